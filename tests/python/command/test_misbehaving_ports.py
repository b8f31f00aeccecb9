"""One caller, and a unit, a port or a folder that is not as it seems."""

import json
import os

import pytest
from projector import Emulator
from support import Journal, commands, ending, linux_only, out, run, until, write_rooms


@pytest.mark.parametrize(
    ("model", "fault", "warm_up"), [("2400mp", "silent-warm-up", 12), ("1609wx", "late-power=8", 1)]
)
def test_off_after_on_ends_off_though_the_unit_shows_no_sign_of_starting(model, fault, warm_up):
    with Emulator(model, faults=[fault], warm_up=warm_up) as unit:
        unit.power = "standby"
        # A short timeout only spares the test the wait for each silence.
        options = ("--port", unit.port, "--model", model, "--timeout", 0.5)
        run(*options, "on")
        run(*options, "off", "--wait")
        assert commands(unit) == ["power-on", "power-off"]
        until(lambda: unit.power == "standby")


def test_two_who_say_on_cause_one_frame_though_the_unit_goes_on_reporting_standby(serve, start):
    with Emulator("1609wx", faults=["late-power=8"]) as unit:
        unit.power = "standby"
        service, journal = serve(unit.port, model="1609wx"), Journal(unit)
        shells = [start("--port", unit.port, "--model", "1609wx", "on") for _ in range(2)]
        assert [ending(shell)[0] for shell in shells] == [0, 0]
        until(lambda: service.setting("power") == "on")
        assert (journal.count("power-on"), unit.power) == (1, "on")


def test_on_is_pending_while_the_unit_is_deaf_after_our_off(serve, unit):
    unit.set_faults(["deaf-after-off=4"])
    service, journal = serve(unit.port), Journal(unit)
    # `off` might wait for the unit to answer again, and the silence would then be over.
    run("--port", unit.port, "--model", "4210x", "send", "power-off")
    status, body = service.change(power="on")
    assert status == 202, body
    until(lambda: unit.power == "on")
    assert journal.changes() == ["power-off", "power-on"]


def test_a_value_that_the_remote_control_has_just_set_is_the_same(serve, unit):
    service = serve(unit.port)
    # It is polled seldom, so the service has not seen the change.
    until(lambda: service.setting("brightness") == 50)
    unit.brightness = 44
    status, body = service.change(brightness=44)
    assert (status, body["results"]["brightness"]["result"], commands(unit)) == (200, "same", [])


def test_a_saved_value_that_only_the_table_rules_out_is_not_done(unit, tmp_path):
    def apply(position, status):
        saved = tmp_path / "saved.json"
        saved.write_text(json.dumps({"power": "on", "h-position": position, "volume": 3, "lamp-hours": 800}))
        return run("--port", unit.port, "--model", "4210x", "--json", "apply", saved, status=status)

    # The table ends at 100. A unit can report 120 all the same, but its one byte cannot hold 500.
    assert "h-position" in apply(500, status=2).stderr
    assert commands(unit) == []
    outcome = json.loads(apply(120, status=1).stdout)["h-position"]
    assert outcome["outcome"] == "failed" and "0 to 100" in outcome["error"]
    assert commands(unit) == ["volume-write"]


@pytest.mark.parametrize("which", ["--name=hall", "--all"])
def test_a_status_saved_in_standby_comes_with_a_note(unit, tmp_path, which):
    rooms = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": "4210x"})
    assert run("--config", rooms, which, "--json", "status").stderr == ""
    unit.power = "standby"
    done = run("--config", rooms, which, "--json", "status")
    saved = json.loads(done.stdout)
    assert saved.get("hall", saved) == {"power": "standby"}
    assert "only the power" in done.stderr


def test_doctor_finds_a_unit_that_is_deaf_at_first(unit):
    unit.set_faults(["booting=3"])
    assert json.loads(out("--port", unit.port, "--json", "doctor"))["verdict"] == "live"


@linux_only
def test_the_service_reopens_a_serial_port_that_passes_nothing(serve, unit):
    import termios

    speeds, stuck = slice(4, 6), [termios.B50, termios.B50]
    service = serve(unit.port)
    until(lambda: service.setting("volume") == 10)
    unit.set_faults(["silent"])
    unit.volume = 4
    # Opening a port sets its speed, so that shows when this adapter is opened again.
    with open(os.open(unit.port, os.O_RDONLY | os.O_NOCTTY), "rb") as adapter:
        attributes = termios.tcgetattr(adapter)
        attributes[speeds] = stuck
        termios.tcsetattr(adapter, termios.TCSANOW, attributes)
        until(lambda: termios.tcgetattr(adapter)[speeds] != stuck)
    unit.set_faults([])
    until(lambda: service.setting("volume") == 4)


def test_an_idle_service_writes_no_file_about_a_silent_standby(serve, tmp_path):
    def times_of_change():
        return {path: path.stat().st_mtime_ns for path in [tmp_path, *tmp_path.rglob("*")]}

    with Emulator("2400mp") as unit:
        unit.power = "standby"
        service, journal = serve(unit.port, model="2400mp"), Journal(unit)
        until(lambda: service.setting("power") == "standby")
        journal.await_polls(1)
        before = times_of_change()
        journal.await_polls(3)
        assert times_of_change() == before


@linux_only
def test_on_warns_when_it_cannot_write_the_ports_record(unit, tmp_path):
    not_a_folder = tmp_path / "file"
    not_a_folder.touch()
    unit.power = "standby"
    done = run("--port", unit.port, "--model", "4210x", "on", env={"PROJECTOR_RUNTIME_DIR": str(not_a_folder)})
    assert commands(unit) == ["power-on"]
    assert "PROJECTOR_RUNTIME_DIR" in done.stderr
