"""The command for Windows, under Wine. `tests/run windows` builds it first."""

import contextlib
import itertools
import json
import os
import shutil
import subprocess
from pathlib import Path, PureWindowsPath

import pytest
from projector import Emulator
from service import Service
from support import ROOT, Journal, commands, system_program, until

BUILT = ROOT / "target" / "other-systems" / "x86_64-pc-windows-gnu" / "debug" / "projector.exe"
pytestmark = pytest.mark.timeout(300)


class Windows:
    def __init__(self, folder):
        self.prefix, self.program, self.numbers = folder / "prefix", folder / "projector.exe", itertools.count(40)
        # Without those two libraries, Wine downloads nothing.
        self.env = {
            **os.environ,
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=",
        }
        shutil.copy(BUILT, self.program)
        shim = ["-shared", "-o", folder / "bcryptprimitives.dll", Path(__file__).with_name("bcryptprimitives.c")]
        subprocess.run([system_program("x86_64-w64-mingw32-gcc"), *shim, "-ladvapi32"], check=True)
        self.prefix.mkdir()

    def tool(self, name, *arguments):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run([system_program(name), *arguments], env=self.env, check=True, **quiet)

    def com_port(self, unit):
        number = next(self.numbers)
        (self.prefix / "dosdevices" / f"com{number}").symlink_to(unit.port)
        return f"COM{number}"

    def start(self, *arguments, program=None):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(["wine", program or self.program, *arguments], env=self.env, encoding="utf-8", **pipes)

    def start_with_temp(self, name, *arguments):
        """Wine takes TEMP from its registry and not from our environment, so a batch file sets it."""
        drive = self.prefix / "drive_c"
        (drive / name).mkdir()
        lines = ["@echo off", f"set TEMP=C:\\{name}", f"set TMP=C:\\{name}"]
        lines += [subprocess.list2cmdline([f"Z:{PureWindowsPath(self.program)}", *arguments]), "exit %errorlevel%"]
        (drive / f"{name}.bat").write_bytes("".join(f"{line}\r\n" for line in lines).encode())
        return self.start("/c", f"C:\\{name}.bat", program="cmd")

    def run(self, *arguments, status=0):
        process = self.start(*arguments)
        printed, complaint = process.communicate()
        assert process.returncode == status, complaint
        return (printed if status == 0 else complaint).strip()


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    windows = Windows(tmp_path_factory.mktemp("wine"))
    # A link to a pty lasts only while the server does. This one ends a minute after its last program.
    windows.tool("wineserver", "--persistent=60")
    try:
        windows.tool("wineboot", "--init")
        yield windows
    finally:
        windows.tool("wineserver", "--kill")


def test_a_com_port(windows):
    with Emulator("4210x", faults=["gaps"]) as unit:
        unit.power = "standby"
        port = ("--port", windows.com_port(unit), "--model", "4210x")
        windows.run(*port, "apply", "power=on", "source=hdmi", "volume=3")
        assert commands(unit) == ["power-on", "source-hdmi", "volume-write"]
        assert json.loads(windows.run(*port, "--json", "status"))["lamp-hours"] == 800
        assert windows.run(*port[:2], "doctor").endswith("--model 4210x")
        unit.set_faults(["silent"])
        assert "no reply" in windows.run(*port, "get", "volume", status=3)


def test_a_port_that_is_missing_is_called_so(windows):
    assert "no such port" in windows.run("--port", "COM99", "--model", "4210x", "status", status=3)


def test_a_tcp_bridge(windows):
    with Emulator("2400mp", listen="127.0.0.1:0") as unit:
        windows.run("--port", unit.port, "--model", "2400mp", "set", "source", "s-video")
        assert unit.source == "s-video"
    windows.run("--port", unit.port, "--model", "2400mp", "get", "firmware", status=3)


def test_commands_with_different_temporary_folders_take_turns_on_a_bridge(windows):
    # The first has the bridge until the lamp is warm, which is when this test says so.
    with Emulator("4210x", listen="127.0.0.1:0", warm_up=200) as unit:
        unit.power = "warming-up"
        journal, port = Journal(unit), ("--port", unit.port, "--model", "4210x")
        with windows.start_with_temp("task", *port, "on", "--wait") as first:
            try:
                until(journal.records, seconds=60)
                second = windows.start_with_temp("user", *port, "send", "menu")
                complaint = second.communicate(timeout=60)[1]
            finally:
                unit.power = "on"
            assert (second.returncode, journal.count("menu")) == (3, 0) and "busy" in complaint, complaint
            assert first.wait(60) == 0
        later = windows.start_with_temp("later", *port, "send", "menu")
        complaint = later.communicate(timeout=60)[1]
        assert (later.returncode, journal.changes()) == (0, ["menu"]), complaint


def test_the_rooms_file_in_its_usual_place_and_as_notepad_saves_it(windows):
    with Emulator("4210x") as hall, Emulator("s500", listen="127.0.0.1:0") as lab:
        text = f'[projectors."Hörsaal"]\r\nport = "{windows.com_port(hall)}"\r\nmodel = "4210x"\r\n'
        text += f'[projectors.lab]\r\nport = "{lab.port}"\r\nmodel = "s500"\r\n'
        folder = next(windows.prefix.glob("drive_c/users/*/AppData/Roaming")) / "projector"
        folder.mkdir()
        (folder / "rooms.toml").write_bytes(text.encode("utf-16"))
        assert json.loads(windows.run("--all", "--json", "get", "volume")) == {"Hörsaal": 10, "lab": 10}


@pytest.mark.parametrize("listen", [None, "127.0.0.1:0"], ids=["com", "bridge"])
def test_a_second_command_goes_through_the_service_and_back_to_the_port(windows, listen):
    with Emulator("4210x", listen=listen) as unit, contextlib.ExitStack() as stack:
        name = unit.port if listen else windows.com_port(unit)
        process = stack.enter_context(windows.start("--port", name, "--model", "4210x", "serve", "--listen", "0"))
        stack.callback(process.kill)
        service = Service(process)
        windows.run("--port", name.lower(), "--model", "4210x", "set", "brightness", "7")
        # Its own next read of the brightness is 20 s away.
        until(lambda: service.setting("brightness") == 7, seconds=5)
        assert service.change(volume=4)[0] == 200
        process.kill()
        process.wait()
        assert windows.run("--port", name, "--model", "4210x", "get", "volume") == "4"
