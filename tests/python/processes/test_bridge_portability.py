"""Bridges as Windows and macOS see them, without TIOCOUTQ, and bridges that speak only a part of RFC 2217."""

import contextlib
import os
import re
import select
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from ports import OUTAGE, Bridge, at, build_no_tiocoutq, script
from projector import Emulator, Projector
from support import LAMP, POWER_ON, Journal, ending, linux_only, out, run, system_program, until

pytestmark = linux_only

# A connection that has never answered is dialled again no more often than this.
REDIAL_SECONDS = 20
# This many unanswered frames in a row show that an MP model is in standby.
SILENT_FRAMES = 8


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return build_no_tiocoutq(tmp_path_factory.mktemp("library"))


@pytest.fixture
def no_tiocoutq(library, tmp_path):
    """The environment of a program that cannot ask what its connection has yet to deliver."""
    return {"LD_PRELOAD": library, "NO_TIOCOUTQ_MARK": str(tmp_path / "asked")}


@pytest.fixture
def unit():
    with Emulator("2400mp", listen="127.0.0.1:0", faults=["power-toggles"]) as unit:
        yield unit


@pytest.fixture
def bridge(unit):
    with Bridge(unit) as bridge:
        yield bridge


def test_a_silence_does_not_reset_the_connection(unit, bridge, no_tiocoutq):
    unit.power = "standby"
    assert out(*at(bridge.port, "2400mp"), "--timeout", 0.5, "get", "power", env=no_tiocoutq) == "standby"
    assert len(bridge.connections) == 1
    assert Path(no_tiocoutq["NO_TIOCOUTQ_MARK"]).exists(), "the library is bypassed, so these tests show nothing"


def test_on_works_through_a_bridge_that_is_slow_to_listen_again(start, unit, bridge, no_tiocoutq):
    unit.power = "standby"
    journal, began = Journal(unit), time.monotonic()
    on = start(*at(bridge.port, "2400mp"), "on", env=no_tiocoutq)
    until(lambda: POWER_ON in bridge.frames() or on.poll() is not None)
    assert len(bridge.connections) <= 1 + (time.monotonic() - began) / REDIAL_SECONDS
    status, printed = ending(on)
    assert (status, journal.changes()) == (0, ["power-on"]), printed


def test_on_does_not_switch_off_a_unit_that_answers_after_the_timeout(start, unit, no_tiocoutq):
    unit.set_faults(["power-toggles", "slow=1.5"])
    # A client that dialled again after each silence would get through at once, and never hear a reply.
    with Bridge(unit, rest=0) as bridge:
        on = start(*at(bridge.port, "2400mp"), "--timeout", 0.7, "on", "--deadline", 15, env=no_tiocoutq)
        until(lambda: POWER_ON in bridge.frames() or on.poll() is not None, seconds=60)
        assert bridge.frames() and POWER_ON not in bridge.frames()
    assert unit.power == "on"


READ_AND_THEN = """
import sys, projector
with projector.Projector(sys.argv[1], "2400mp") as p:
    assert p.power == "on"
    {}
"""


def wedge_after_one_frame(bridge, and_then_lose=0):
    """The first connection passes one frame and no more. Some frames of later connections may be lost too."""

    def passes(_):
        first, *later = [frames for frames in bridge.connections if frames]
        return sum(map(len, later)) > and_then_lose if later else len(first) == 1

    bridge.passes = passes


def test_a_connection_that_stops_answering_is_dialled_again(start, bridge, no_tiocoutq):
    wedge_after_one_frame(bridge)
    reading = start(bridge.port, program=script(READ_AND_THEN.format("print(p.lamp_hours)")), env=no_tiocoutq)
    assert ending(reading) == (0, "800\n")
    wedged, _ = bridge.connections
    assert len(wedged) == 1 + 2


def test_no_silence_counts_across_a_redial(start, unit, bridge, no_tiocoutq):
    wedge_after_one_frame(bridge, and_then_lose=SILENT_FRAMES - 1)
    status, printed = ending(start(bridge.port, program=script(READ_AND_THEN.format("p.power_on()")), env=no_tiocoutq))
    assert POWER_ON not in bridge.frames()
    assert (status, unit.power) == (0, "on"), printed


def test_an_outage_does_not_pass_for_standby(no_tiocoutq):
    namespace = [system_program("unshare"), "--map-root-user", "--net"]
    if subprocess.run([*namespace, "true"], capture_output=True).returncode != 0:
        pytest.skip("network namespaces are not allowed here")
    program = [sys.executable, OUTAGE, system_program("ip"), "toggle"]
    environment = {**os.environ, **no_tiocoutq}
    done = subprocess.run([*namespace, *program], capture_output=True, text=True, timeout=100, env=environment)
    assert done.returncode == 0, done.stderr


class TelnetBridge:
    """Speaks RFC 2217, or nearly, for a unit whose lamp has burned 781 hours. The low byte of that is a CR."""

    OFFER_OF_COM_PORT = b"\xff\xfb\x2c"
    SET_BAUD = re.compile(b"\xff\xfa\x2c\x01(....)\xff\xf0", re.DOTALL)

    def __init__(self, is_binary=True, confirms_baud=True):
        self.connections, self.is_connected = 0, False
        # It hangs up on a client that has sent nothing for so long.
        self.patience = 30
        self._is_binary, self._confirms_baud, self._is_stopping = is_binary, confirms_baud, False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"rfc2217://127.0.0.1:{self._listener.getsockname()[1]}"
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def close(self):
        self._is_stopping = True
        self._thread.join()
        self._listener.close()

    def _run(self):
        while not self._is_stopping:
            if select.select([self._listener], [], [], 0.05)[0]:
                self.connections, self.is_connected = self.connections + 1, True
                with self._listener.accept()[0] as peer, contextlib.suppress(OSError):
                    peer.settimeout(self.patience)
                    self._serve(peer)
                self.is_connected = False

    def _serve(self, peer):
        heard = b""
        while data := peer.recv(256):
            heard += data
            if self.OFFER_OF_COM_PORT in heard:
                heard = heard.partition(self.OFFER_OF_COM_PORT)[2]
                # DO and WILL, or DONT and WONT, for BINARY. Then DO for the COM port.
                binary = "ff fd 00 ff fb 00" if self._is_binary else "ff fe 00 ff fc 00"
                peer.sendall(bytes.fromhex(f"{binary} ff fd 2c"))
            if baud := self.SET_BAUD.search(heard):
                heard = heard[baud.end() :]
                if self._confirms_baud:
                    peer.sendall(b"\xff\xfa\x2c\x65" + baud[1] + b"\xff\xf0")
            if bytes.fromhex(LAMP) in heard:
                heard = b""
                # Unless it is binary, telnet puts a NUL after a CR.
                peer.sendall(bytes.fromhex("00 2f 0d 03" if self._is_binary else "00 2f 0d 00 03"))


def test_a_bridge_that_refuses_binary_is_an_error():
    with contextlib.closing(TelnetBridge()) as bridge:
        assert out(*at(bridge.port), "get", "lamp-hours") == "781"
    with contextlib.closing(TelnetBridge(is_binary=False)) as bridge:
        assert "binary" in run(*at(bridge.port), "get", "lamp-hours", status=3).stderr.lower()


def test_a_baud_rate_that_is_never_confirmed_is_waited_for_only_once():
    timeout = 4
    with (
        contextlib.closing(TelnetBridge(confirms_baud=False)) as bridge,
        Projector(bridge.port, "4210x", timeout=timeout) as p,
    ):
        assert p.lamp_hours == 781
        until(lambda: not bridge.is_connected)
        # A client that waited again would be cut off before its request.
        bridge.patience, before = timeout - 1, bridge.connections
        assert p.lamp_hours == 781
        assert bridge.connections == before + 1
