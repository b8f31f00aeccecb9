"""The programs in the `examples` folders do their tasks."""

import subprocess
import sys

import pytest
from projector import Emulator
from support import ROOT, commands, free_port

pytestmark = [pytest.mark.timeout(1800), pytest.mark.xdist_group("cargo")]


def lines(*command):
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def rust(example, *arguments, features="std"):
    cargo = ("cargo", "run", "-q", "-p", "projector-core", "--no-default-features", f"--features={features}")
    return lines(*cargo, "--example", example, "--", *arguments)


def python(example, *arguments):
    return lines(sys.executable, f"projector-py/examples/{example}.py", *arguments)


@pytest.fixture
def unit():
    with Emulator("4210x", listen="127.0.0.1:0") as unit:
        yield unit


def test_the_timetables(unit):
    unit.power = "standby"
    assert rust("timetable", unit.port, "4210x", "0:power=on,source=hdmi", "1:power=off")[-1] == "1 s: power changed"
    assert commands(unit) == ["power-on", "source-hdmi", "power-off"]
    assert (
        python("timetable", unit.port, "4210x", "00:00,volume=1", "00:00,power=on,volume=2")[-1]
        == "00:00 volume changed"
    )
    assert (commands(unit), unit.volume) == (["power-on", "volume-write"], 2)


def test_the_lamp_hours_reports(unit, tmp_path):
    unit.lamp_hours, nowhere = 1234, f"tcp://127.0.0.1:{free_port()}"
    assert rust("lamp_hours", nowhere, unit.port) == ["port,hours", f"{unit.port},1234"]
    (tmp_path / "rooms.csv").write_text(f"room,port,model\nLab,{nowhere},s500\nHall,{unit.port},4210x\n")
    _, lab, hall = python("lamp_hours", tmp_path / "rooms.csv")
    assert (lab.startswith("Lab,,"), hall) == (True, "Hall,1234,")


def test_the_uart_loop_without_std():
    after_the_lost_reply = ["Up: Some(Done)", "LampHoursRead: Some(Value(Number(800)))"]
    assert rust("uart", features="") == ["Menu: Some(Done)", "Down: None", *after_the_lost_reply]
