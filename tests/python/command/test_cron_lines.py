"""The manual's cron lines, run as they are written."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from projector import Emulator
from support import PROJECTOR, ROOT, linux_only, write_rooms

pytestmark = linux_only

MANUAL = (ROOT / "docs" / "command-line.md").read_text("utf-8")
MORNING, EVENING, BOOT = re.findall(r"^(?:@reboot|(?:[\d*-]+ ){4}[\d*-]+) /usr/bin/projector (.*)", MANUAL, re.M)


def cron(line, **rooms):
    """Gives the exit status, and what cron would mail."""
    write_rooms(Path(os.environ["XDG_CONFIG_HOME"]) / "projector" / "rooms.toml", **rooms)
    done = subprocess.run(["sh", "-c", f'"$0" {line}', PROJECTOR], input="", capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def test_a_day_without_trouble_sends_no_mail():
    with Emulator("4210x") as hall, Emulator("2400mp") as lab:
        hall.power = lab.power = "standby"
        rooms = {"hall": {"port": hall.port, "model": "4210x"}, "lab": {"port": lab.port, "model": "2400mp"}}
        assert (cron(MORNING, **rooms), hall.power, lab.power) == ((0, ""), "on", "on")
        assert (cron(EVENING, **rooms), hall.power, lab.power) == ((0, ""), "standby", "standby")


@pytest.mark.parametrize(
    ("keys", "ending"), [({}, (3, "error: 1 of 1 unconfirmed: lab\n")), ({"assume-standby": True}, (0, ""))]
)
def test_the_evening_line_reaches_a_lit_unit_whose_replies_are_cut(keys, ending):
    with Emulator("2400mp", faults=["replies-cut"]) as lab:
        assert cron(EVENING, lab={"port": lab.port, "model": "2400mp", **keys}) == ending
        assert lab.power == "standby"


def test_the_boot_line_waits_for_a_projector_that_does_not_answer_yet():
    with Emulator("4210x", faults=["booting=4"]) as hall:
        hall.power = "standby"
        assert cron(BOOT, hall={"port": hall.port, "model": "4210x"}) == (0, "")
        assert (hall.power, hall.source) == ("on", "hdmi")
