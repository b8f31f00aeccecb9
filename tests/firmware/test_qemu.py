"""The example firmware on an emulated Cortex-M4, against the emulated projector. `tests/run firmware` builds it."""

import subprocess
from pathlib import Path

import pytest
from projector import Emulator

PROGRAMS = Path(__file__).parents[2] / "target" / "firmware" / "thumbv7em-none-eabihf" / "release"


def console_of(program, unit):
    board = ["qemu-system-arm", "-M", "mps2-an386", "-nic", "none", "-display", "none", "-no-reboot"]
    uarts = ["-serial", unit.port.replace("://", ":") + ",nodelay=on", "-serial", "stdio"]
    command = [*board, *uarts, "-kernel", PROGRAMS / program]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120).stdout.strip()


@pytest.mark.parametrize("faults", [["lose-next-reply"], ["lose-replies=2", "power-toggles", "echo", "settling=3"]])
def test_on_and_then_hdmi_from_standby(faults):
    with Emulator("4210x", listen="127.0.0.1:0", warm_up=6, faults=faults) as unit:
        unit.power = "standby"
        assert console_of("show", unit) == "on, with HDMI, after 800 lamp hours"
        assert (unit.power, unit.source) == ("on", "hdmi")
        assert [record.command for record in unit.take_records()].count("power-on") == 1


def test_frames_alone():
    with Emulator("4210x", listen="127.0.0.1:0", faults=["echo"]) as unit:
        assert console_of("frames", unit) == "the menu is up, after 800 lamp hours"


@pytest.mark.parametrize(("program", "kilobytes"), [("frames", 64), ("show", 160)])
def test_it_fits_and_has_only_its_own_model(program, kilobytes):
    sizes = subprocess.run(["size", PROGRAMS / program], capture_output=True, text=True, check=True).stdout
    code, initial_data = map(int, sizes.splitlines()[1].split()[:2])
    print(f"\n{program} takes {code + initial_data} bytes of flash")
    assert code + initial_data <= kilobytes * 1024
    image = (PROGRAMS / program).read_bytes()
    assert b"Dell 4210X RS232" in image
    assert b"Dell 1609WX" not in image
