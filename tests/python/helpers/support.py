"""Literal frames from the documents, and ways to run the command."""

import contextlib
import itertools
import json
import os
import random
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import textwrap
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
INVENTED = ROOT / "tests" / "fixtures" / "invented.yaml"
PROJECTOR = shutil.which("projector", path=sysconfig.get_path("scripts"))

POWER_ON = "be ef 10 05 00 c6 ff 11 11 01 00 01"
POWER_OFF = "be ef 10 05 00 0c 3e 11 11 01 00 18"
STATUS = "be ef 10 05 00 46 7e 11 11 01 00 ff"
MENU = "be ef 10 05 00 c7 bf 11 11 01 00 02"
UP = "be ef 10 05 00 07 7e 11 11 01 00 03"
LAMP = "be ef 10 05 00 da 7f 11 11 01 00 2f"
FIRMWARE = "be ef 10 05 00 12 3e 11 11 01 00 30"
SOURCE = "be ef 10 05 00 dc bf 11 11 01 00 26"
CODE_50 = "be ef 10 05 00 3a 3e 11 11 01 00 50"
VOLUME = "be ef 10 05 00 f2 7f 11 11 01 00 4f"
VOLUME_12 = "be ef 10 06 00 18 db 11 11 02 00 68 0c"
CHATTER = "be ef 10 09 00 70 17 33 33 05 00 d1 41 31 30 30"

# Below the ports that the system hands out, and apart for each worker, so that no other test takes an idle one.
PORTS_EACH = 500
FIRST_PORT = 12_000 + PORTS_EACH * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
OWN_PORTS = itertools.cycle(random.sample(range(FIRST_PORT, FIRST_PORT + PORTS_EACH), PORTS_EACH))

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs ptys or Unix signals")
CHECKERS = {"mypy": ["mypy", "--strict"], "pyright": ["pyright", "--pythonpath", sys.executable]}


def run(*arguments, status=0, stdin="", env=None):
    done = subprocess.run(
        [PROJECTOR, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, **(env or {})},
    )
    assert done.returncode == status, done
    return done


def out(*arguments, **options):
    return run(*arguments, **options).stdout.strip()


def until(condition, seconds=30):
    """Waits for something that must happen. The limit only ends a test that has failed."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def free_port():
    for port in itertools.islice(OWN_PORTS, PORTS_EACH):
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    pytest.fail("all of this worker's ports are taken")


def lacking(what):
    """Skips a test on a machine that lacks something. In CI on Linux that is a failure."""
    (pytest.fail if os.environ.get("CI") and sys.platform == "linux" else pytest.skip)(f"this needs {what}")


def system_program(name):
    return shutil.which(name, path=os.environ["PATH"] + os.pathsep + "/usr/sbin") or lacking(name)


def python(code, *arguments, **options):
    """Runs a program in an interpreter of its own, and gives what it prints."""
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, **options)
    assert done.returncode == 0, done
    return done.stdout.strip()


@contextlib.contextmanager
def locked(port):
    """Holds the lock of a pty or a bridge, as a program does during a call."""
    import fcntl

    if port.startswith("tcp://"):
        with socket.socket(socket.AF_UNIX) as lock:
            lock.bind("\0projector-rs232-lock/" + re.sub("[^0-9]", "-", port.removeprefix("tcp://")))
            yield
        return
    descriptor = os.open(port, os.O_WRONLY | os.O_NOCTTY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def commands(unit):
    """What has changed something on an emulator since the last call."""
    return [record.command for record in unit.take_records() if record.ran and not record.command.endswith("-read")]


def ending(process):
    """The exit status of a command in the background, and all that it has printed."""
    printed = "".join(process.communicate(timeout=30))
    return process.returncode, printed


class Journal:
    """Keeps the frames that reach an emulator, so that a test can wait for some and still judge them all."""

    def __init__(self, unit):
        self._unit, self._records = unit, []

    def records(self):
        self._records += self._unit.take_records()
        return self._records

    def count(self, command):
        """How often it has arrived, whether or not it ran."""
        return sum(record.command == command for record in self.records())

    def changes(self):
        return [record.command for record in self.records() if record.ran and not record.command.endswith("-read")]

    def await_polls(self, count=2):
        """Whatever a service does about the unit's present state, it has begun by the second poll from now."""
        before = self.count("power-read")
        until(lambda: self.count("power-read") >= before + count)


@contextlib.contextmanager
def as_nobody(*groups):
    """Whatever this process does within, it does as an unprivileged user."""
    if os.geteuid() != 0:
        pytest.skip("only root can become another user")
    before = os.getgroups()
    os.setgroups(groups)
    os.setegid(65534)
    os.seteuid(65534)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)
        os.setgroups(before)


def write_rooms(path, **rooms):
    tables = (
        f"[projectors.{json.dumps(name)}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in room.items())
        for name, room in rooms.items()
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(tables))
    return path


def dead_port():
    return f"tcp://127.0.0.1:{free_port()}"
