"""Several callers of one service, by any of its fronts: the last word wins, a call is whole, and nobody starves."""

import contextlib
import itertools
import random
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from projector import Emulator, Projector, ProjectorError
from service import BASE, Listener, Plain, address_of
from support import MENU, STATUS, Journal, ending, linux_only, run, until

STATES = {"on": "on", "off": "standby"}


@pytest.fixture
def unit():
    """Its warm-up and its cooling last until the test ends them."""
    with Emulator("4210x", warm_up=600, cool_down=600) as unit:
        yield unit


def at(unit):
    return "--port", unit.port, "--model", "4210x"


# Each of these seeds uses all three fronts, and has the last wish contradict one that still waits.
@pytest.mark.parametrize("seed", [43, 72, 247])
def test_the_lamp_ends_as_the_last_accepted_wish_asked(serve, start, broker, seed):
    def by_http(wish):
        return service.change(power=wish)[0] in (200, 202)

    def by_mqtt(wish):
        mqtt.publish(f"{BASE}/power/set", wish)
        # A wish gets no answer, but a mistake does, and they are heard in order.
        mqtt.publish(f"{BASE}/command", "no-such-key")
        until(lambda: "no-such-key" in mqtt.take(f"{BASE}/error"))
        return True

    def by_command_line(wish):
        return ending(start(*at(unit), wish))[0] == 0

    chance = random.Random(seed)
    wishes = [(chance.choice([by_http, by_mqtt, by_command_line]), chance.choice(["on", "off"])) for _ in range(4)]
    with Emulator("4210x", warm_up=6, cool_down=3) as unit, contextlib.closing(Listener(broker)) as mqtt:
        unit.power = chance.choice(["on", "standby"])
        service, journal = serve(unit.port, "--mqtt", broker.url), Journal(unit)
        mqtt.sees(f"{BASE}/availability", "online")
        accepted = [wish for ask, wish in wishes if ask(wish)]
        until(lambda: unit.power in STATES.values() and service.pending() == {})
        journal.await_polls()
        assert (unit.power, service.pending()) == (STATES[accepted[-1]], {}), (accepted, journal.changes())


@pytest.mark.parametrize(("phase", "earlier", "later"), [("cooling", "on", "off"), ("warming-up", "off", "on")])
def test_the_command_line_replaces_a_pending_wish(serve, unit, phase, earlier, later):
    unit.power = phase
    service, journal = serve(unit.port), Journal(unit)
    assert service.change(power=earlier)[0] == 202
    run(*at(unit), later)
    unit.power = STATES[later]
    journal.await_polls()
    assert (journal.changes(), service.pending()) == ([], {})


def test_python_replaces_a_wish_that_came_by_pjlink(serve, unit):
    unit.power = "cooling"
    service, journal = serve(unit.port, "--pjlink", "127.0.0.1:0"), Journal(unit)
    with Plain(address_of(service.process)) as controller, Projector(unit.port, "4210x") as projector:
        assert controller.ask("POWR 1") == "OK"
        projector.power_off()
    unit.power = "standby"
    journal.await_polls()
    assert (journal.changes(), service.pending()) == ([], {})


def test_a_waiting_apply_is_pending_and_is_told_when_it_is_replaced(serve, start, unit):
    unit.power = "cooling"
    service, journal = serve(unit.port), Journal(unit)
    apply = start(*at(unit), "apply", "power=on")
    until(lambda: service.pending() == {"power": "on"})
    assert service.change(power="off")[0] in (200, 202)
    status, printed = ending(apply)
    assert status == 1 and "replaced" in printed
    unit.power = "standby"
    journal.await_polls()
    assert journal.changes() == []


def test_apply_replaces_a_value_that_waits_behind_a_refused_input(serve, start, unit):
    unit.power = "warming-up"
    unit.set_faults(["refuse=0x50"])
    service, journal = serve(unit.port), Journal(unit)
    assert service.change(source="hdmi", volume=20)[0] == 202
    unit.power = "on"
    until(lambda: journal.count("source-hdmi"))
    apply = start(*at(unit), "apply", "volume=2")
    until(lambda: apply.poll() is not None or service.pending().get("volume") == 2)
    unit.set_faults([])
    assert ending(apply)[0] == 0
    until(lambda: service.pending() == {})
    assert unit.volume == 2


def test_calls_in_the_hold_keep_their_order(serve):
    with Emulator("4210x", warm_up=6) as unit:
        unit.power = "standby"
        service, journal = serve(unit.port), Journal(unit)
        service.change(power="on")
        until(lambda: journal.count("power-on"))
        with contextlib.closing(service.connect()) as earlier:
            earlier.request("POST", f"{service.path}/commands/power-off")
            # Its answer may wait for the hold to end. Another's shows that the service has got this far.
            service.state()
            assert service.change(power="on", source="hdmi")[0] == 202
            earlier.getresponse()
        until(lambda: unit.power == "on" and service.pending() == {})
        assert unit.source == "hdmi"


def test_steps_from_several_callers_add_up(serve, start, unit):
    unit.volume = 7
    serve(unit.port)
    unit.set_faults(["slow=0.1"])
    # Callers do not collide every time.
    for expected in (10, 13, 16):
        shells = [start(*at(unit), "adjust", "volume", 1) for _ in range(3)]
        assert [ending(shell)[0] for shell in shells] == [0, 0, 0]
        assert unit.volume == expected


@pytest.fixture
def crowded_service(serve, unit):
    """Two scripts write the volume through it without a pause, and the unit is slow."""

    def write(volumes):
        with Projector(unit.port, "4210x") as projector:
            for volume in itertools.takewhile(lambda _: not stop.is_set(), itertools.cycle(volumes)):
                # The other's value may replace this one, and a unit that is off refuses it.
                with contextlib.suppress(ProjectorError):
                    projector.volume = volume

    service, journal, stop = serve(unit.port), Journal(unit), threading.Event()
    unit.set_faults(["slow=0.1"])
    with ThreadPoolExecutor(2) as pool:
        scripts = [pool.submit(write, volumes) for volumes in (range(10), range(10, 20))]
        try:
            until(lambda: journal.count("volume-write") >= 4)
            yield service
        finally:
            stop.set()
    for script in scripts:
        script.result()


def test_off_gets_past_scripts_that_loop(crowded_service, start, unit):
    assert (ending(start(*at(unit), "off"))[0], unit.power) == (0, "cooling")


def test_the_state_follows_the_remote_control_while_scripts_loop(crowded_service, unit):
    unit.source = "hdmi"
    until(lambda: crowded_service.setting("source") == "hdmi")


@linux_only
def test_a_call_whose_deadline_passes_in_a_suspend_does_not_run(serve, start, unit):
    deadline = 4
    unit.power = "warming-up"
    service, journal = serve(unit.port), Journal(unit)
    apply = start(*at(unit), "apply", "volume=3", "--deadline", deadline)
    until(lambda: service.pending() == {"volume": 3})
    # The caller sleeps too, and longer, so that it cannot withdraw the call.
    apply.send_signal(signal.SIGSTOP)
    service.process.send_signal(signal.SIGSTOP)
    time.sleep(deadline)
    unit.power = "on"
    service.process.send_signal(signal.SIGCONT)
    journal.await_polls()
    assert (journal.changes(), service.pending()) == ([], {})
    apply.send_signal(signal.SIGCONT)
    assert (ending(apply)[0], journal.changes()) == (3, [])


# It outlives the interrupt with its port open, so its connection's end cannot be what withdraws the call.
NOTEBOOK = """
import sys, time, projector
p = projector.Projector(sys.argv[1], "4210x")
try:
    p.power_on(wait=True)
except KeyboardInterrupt:
    time.sleep(60)
"""


@linux_only
@pytest.mark.parametrize(("caller", "end"), [("shell", "SIGKILL"), ("shell", "SIGINT"), ("notebook", "SIGINT")])
def test_a_caller_who_leaves_withdraws_its_call(serve, start, unit, ctrl_c, caller, end):
    unit.power = "cooling"
    service, journal = serve(unit.port), Journal(unit)
    if caller == "shell":
        process = start(*at(unit), "on", "--wait")
    else:
        process = start(unit.port, program=(sys.executable, "-c", NOTEBOOK))
    until(lambda: service.pending() == {"power": "on"})
    process.send_signal(signal.Signals[end])
    until(lambda: service.pending() == {})
    unit.power = "standby"
    journal.await_polls()
    assert journal.changes() == []


def test_a_callers_long_timeout_is_honoured(serve, pty_device):
    unit = pty_device({STATUS: "00 ff 03", MENU: "+4000 00"})
    serve(unit.port)
    run(*at(unit), "--timeout", 10, "send", "menu")
    assert unit.frames.count(MENU) == 1


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_a_waiting_apply_outlasts_its_service(serve, start, unit, end):
    unit.power = "warming-up"
    service = serve(unit.port)
    applying = start(*at(unit), "apply", "power=on", "source=hdmi")
    until(lambda: "source" in service.pending())
    getattr(service.process, end)()
    service.process.wait()
    unit.power = "on"
    assert (ending(applying)[0], unit.source) == (0, "hdmi")


def test_opening_does_not_wait_for_the_line(serve, start, unit):
    serve(unit.port)
    unit.set_faults(["missing=0x4f", "silent-on-reject"])
    reading = start(*at(unit), "-v", "--timeout", "30", "get", "volume")
    assert reading.stderr.readline().startswith("->")
    with Projector(unit.port, "4210x") as projector:
        assert reading.poll() is None
        projector.power_off()
    assert unit.power == "cooling"
