"""The programs in the `examples` folders do their tasks."""

import subprocess
import sys

import pytest
from projector import Emulator
from support import ROOT, commands, free_port, write_rooms

pytestmark = [pytest.mark.timeout(1800), pytest.mark.xdist_group("cargo")]


def lines(*command, failing=None):
    """`failing` is what the program must name on stderr as it fails."""
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if failing is None:
        assert done.returncode == 0, done
    else:
        assert done.returncode == 1 and f"{failing}: " in done.stderr, done
    return done.stdout.splitlines()


def rust(example, *arguments, features="std", failing=None):
    cargo = ("cargo", "run", "-q", "-p", "projector-core", "--no-default-features", f"--features={features}")
    return lines(*cargo, "--example", example, "--", *arguments, failing=failing)


def python(example, *arguments, failing=None):
    return lines(sys.executable, f"projector-py/examples/{example}.py", *arguments, failing=failing)


@pytest.fixture
def unit():
    with Emulator("4210x", listen="127.0.0.1:0") as unit:
        yield unit


@pytest.fixture
def rooms(unit, tmp_path):
    """The lab cannot be reached."""
    (tmp_path / "rooms.toml").write_text(
        f'format = 1\n[projectors.lab]\nport = "tcp://127.0.0.1:{free_port()}"\nmodel = "s500"\n'
        f'[projectors.hall]\nport = "{unit.port}"\nmodel = "4210x"\n'
    )
    return tmp_path / "rooms.toml"


def test_the_timetables(unit, rooms):
    unit.power = "standby"
    assert rust("timetable", unit.port, "4210x", "0:power=on,source=hdmi", "1:power=off")[-1] == "1 s: power changed"
    assert commands(unit) == ["power-on", "source-hdmi", "power-off"]
    assert (
        python("timetable", "--config", rooms, "hall", "00:00,volume=1", "00:00,power=on,volume=2")[-1]
        == "00:00 volume changed"
    )
    assert (commands(unit), unit.volume) == (["power-on", "volume-write"], 2)


def test_the_lamp_hours_reports(unit, rooms):
    unit.lamp_hours, nowhere = 1234, f"tcp://127.0.0.1:{free_port()}"
    assert rust("lamp_hours", nowhere, unit.port, failing=nowhere) == ["port,hours", f"{unit.port},1234"]
    _, lab, hall = python("lamp_hours", rooms, failing="lab")
    assert (lab.startswith("lab,,"), hall) == (True, "hall,1234,")


def test_a_room_that_cannot_be_reached_keeps_no_other_from_going_off(unit, rooms):
    done = subprocess.run([sys.executable, ROOT / "projector-py/examples/all_off.py", rooms], capture_output=True)
    assert (done.returncode, done.stdout.splitlines(), done.stderr[:5]) == (1, [b"hall: off"], b"lab: ")
    assert commands(unit) == ["power-off"]


def test_a_dead_mp_model_is_not_taken_for_one_that_is_off(tmp_path):
    with Emulator("2400mp", faults=["silent"]) as dead:
        rooms = write_rooms(tmp_path / "rooms.toml", lab={"port": dead.port, "model": "2400mp", "timeout": 0.2})
        assert python("all_off", rooms, failing="lab: unconfirmed") == []
        assert python("lamp_hours", rooms, failing="lab")[1].startswith("lab,,")


def test_the_uart_loop_without_std():
    after_the_lost_reply = ["Up: Some(Done)", "LampHoursRead: Some(Value(Number(800)))"]
    assert rust("uart", features="") == ["Menu: Some(Done)", "Down: None", *after_the_lost_reply]
