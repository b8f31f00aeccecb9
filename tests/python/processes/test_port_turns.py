"""Processes that want one port at once: a call keeps its turn to its end, and each waiter gets one, in order."""

import contextlib
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from ports import Bridge, at, is_in_queue, pause, script
from projector import Emulator
from support import Journal, commands, ending, linux_only, locked, run, until

pytestmark = linux_only

ANY_PORT = pytest.mark.parametrize("listen", [None, "127.0.0.1:0"], ids=["serial", "bridge"])


def test_an_earlier_on_does_not_undo_an_off_that_came_in_a_silent_warm_up(start):
    def on_and_then_off(unit, delay):
        unit.power = "standby"
        journal = Journal(unit)
        on = start(*at(unit.port, "2400mp"), "on", "--wait")
        until(lambda: journal.count("power-on"))
        time.sleep(delay)
        off = start(*at(unit.port, "2400mp"), "off", "--wait")
        said = off.communicate(timeout=60)[1]
        on.communicate(timeout=60)
        if off.returncode == 0:
            assert (journal.count("power-on"), journal.changes()[-1]) == (1, "power-off")
        else:
            assert off.returncode == 3 and "busy" in said, said
            assert (on.returncode, journal.count("power-off"), unit.power) == (0, 0, "on")

    # The port is opened again only now and then, so each unit's `off` comes at another moment.
    delays = [0, 0.3, 0.6, 1, 2, 3, 4, 5, 6, 8]
    with contextlib.ExitStack() as stack, ThreadPoolExecutor(len(delays)) as pool:
        units = [stack.enter_context(Emulator("2400mp", warm_up=20, faults=["silent-warm-up"])) for _ in delays]
        list(pool.map(on_and_then_off, units, delays))


def test_off_ends_although_a_second_one_waits_for_the_port(start):
    with Emulator("2400mp") as unit:
        journal, off = Journal(unit), (*at(unit.port, "2400mp"), "--timeout", 2, "off", "--wait")
        first = start(*off)
        until(lambda: journal.count("power-off"))
        time.sleep(2.3)
        second = start(*off)
        status, printed = ending(first)
        assert (status, unit.power) == (0, "standby"), printed
        status, printed = ending(second)
        assert status == 0 or (status == 3 and "busy" in printed), printed


def test_off_ends_beside_a_watch(start):
    with Emulator("2400mp") as unit:
        watch = start(*at(unit.port, "2400mp"), "watch", "power")
        assert watch.stdout.readline().split()[-1] == "on"
        status, printed = ending(start(*at(unit.port, "2400mp"), "--timeout", 2, "off", "--wait"))
        assert (status, unit.power) == (0, "standby"), printed


# It has done its imports when it says so, and then waits for the signal.
WHEN_TOLD = """
import signal, sys
from projector import Projector
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
print("ready", flush=True)
signal.sigtimedwait([signal.SIGUSR1], 60)
"""
WORKER = """
with Projector(sys.argv[1], "4210x") as p:
    for _ in range(4):
        assert p.volume == 10
"""
ONE_KEY = """
with Projector(sys.argv[1], "4210x", timeout=30) as p:
    p.send(sys.argv[2])
"""


def start_ready(start, code, *arguments):
    process = start(*arguments, program=script(WHEN_TOLD + code))
    assert process.stdout.readline() == "ready\n"
    return process


@ANY_PORT
def test_four_workers_all_get_their_turns(start, listen):
    with Emulator("4210x", listen=listen, faults=["slow=0.3"]) as unit:
        workers = [start_ready(start, WORKER, unit.port) for _ in range(4)]
        for worker in workers:
            worker.send_signal(signal.SIGUSR1)
        assert [ending(worker) for worker in workers] == [(0, "")] * 4


@ANY_PORT
def test_eight_commands_wait_for_as_long_as_the_port_changes_hands(start, listen):
    # Together they take longer than any of them would wait for a port that stays with one holder.
    with Emulator("4210x", listen=listen, faults=["slow=0.6"]) as unit:
        readings = [start(*at(unit.port), "get", "volume") for _ in range(8)]
        assert [ending(reading) for reading in readings] == [(0, "10\n")] * 8


@ANY_PORT
def test_waiters_get_the_port_in_the_order_of_their_coming(start, listen):
    keys = ["up", "down", "left", "right"]
    with Emulator("4210x", listen=listen) as unit:
        # The last to come has the lowest process id.
        waiters = [start_ready(start, ONE_KEY, unit.port, key) for key in reversed(keys)]
        with locked(unit.port):
            for waiter in reversed(waiters):
                waiter.send_signal(signal.SIGUSR1)
                # Nothing outside a process shows that it has joined the queue.
                time.sleep(0.7)
        assert [ending(waiter) for waiter in waiters] == [(0, "")] * 4
        assert commands(unit) == keys


def test_a_stopped_waiter_does_not_hide_later_ones_from_a_watch(start):
    with Emulator("4210x", listen="127.0.0.1:0") as unit:
        stopped = start_ready(start, ONE_KEY, unit.port, "up")
        with locked(unit.port):
            watch = start(*at(unit.port), "--timeout", 30, "watch", "volume")
            until(lambda: is_in_queue(unit.port, 1))
            stopped.send_signal(signal.SIGUSR1)
            until(lambda: is_in_queue(unit.port, 2))
            pause(stopped)
        assert watch.stdout.readline() == "volume 10\n"
        assert ending(start(*at(unit.port), "--timeout", 10, "get", "brightness")) == (0, "50\n")


@pytest.mark.parametrize(
    ("model", "faults", "setting", "value"),
    [
        ("4210x", ["slow=0.5"], "power", "standby"),
        ("4210x", ["slow=0.5"], "volume", 3),
        ("2400mp", [], "power", "standby"),
    ],
)
def test_two_watches_both_notice_the_remote_control(start, model, faults, setting, value):
    with Emulator(model, faults=faults) as unit:
        watches = [start(*at(unit.port, model), "--timeout", 1, "watch", setting) for _ in range(2)]
        for watch in watches:
            assert watch.stdout.readline().startswith(setting)
        unit.set(setting, value)
        assert [watch.stdout.readline() for watch in watches] == [f"{setting} {value}\n"] * 2


def test_the_silence_after_power_off_does_not_end_the_connection():
    with Emulator("2400mp", listen="127.0.0.1:0") as unit, Bridge(unit) as bridge:
        run(*at(bridge.port, "2400mp"), "off", "--wait")
        assert (unit.power, len(bridge.connections)) == ("standby", 1)


def test_a_waiter_that_is_killed_does_not_hold_up_the_next(start, unit):
    first, second = (start_ready(start, ONE_KEY, unit.port, key) for key in ("up", "down"))
    with locked(unit.port):
        for waiter in (first, second):
            waiter.send_signal(signal.SIGUSR1)
            time.sleep(0.5)
        first.kill()
        first.wait()
    assert (ending(second), commands(unit)) == ((0, ""), ["down"])
