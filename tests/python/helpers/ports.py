"""What the tests of the port share: other users, mount namespaces, pauses, and a bridge that takes one client."""

import contextlib
import os
import re
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from support import PROJECTOR, free_port, lacking, system_program, until

NOBODY = 65534
# It imports first, because the package may be where only root can read.
AS_USER = """
import os, sys
from projector.__main__ import main
os.setgroups({groups})
os.setgid({user})
os.setuid({user})
sys.exit(main())
"""
HOLD_SECONDS = 5
# A busy machine may be slow to free a port, or to reply.
OUTAGE = Path(__file__).with_name("outage.py")
PATIENT = ("--timeout", 10)


def at(port, model="4210x"):
    return "--port", port, "--model", model


def script(code):
    return sys.executable, "-c", code


def is_root():
    return sys.platform == "linux" and os.geteuid() == 0


def group_id(name):
    import grp

    try:
        return grp.getgrnam(name).gr_gid
    except KeyError:
        return lacking(f"the group {name}")


def as_user(*groups, user=NOBODY):
    """The command, run by an unprivileged member of these groups."""
    if not is_root():
        pytest.skip("only root can become another user")
    return script(AS_USER.format(user=user, groups=[group_id(name) for name in groups]))


@contextlib.contextmanager
def public_folder():
    """Unlike pytest's folders, every user can reach it."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        os.chmod(name, 0o755)
        yield Path(name)


def with_mounts(mounts, program=(PROJECTOR,)):
    """The program in a mount namespace of its own, where each key of `mounts` shows what its value names."""
    enter = [system_program("unshare"), "--mount"]
    for target, source in mounts.items():
        enter += ["sh", "-c", 'mount --bind "$0" "$1" && shift && exec "$@"', str(source), str(target)]
    if subprocess.run([*enter, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not make a mount namespace")
    return (*enter, *program)


def build_no_tiocoutq(folder):
    """A library for LD_PRELOAD, with which bridges are handled as on Windows and macOS."""
    library, source = folder / "no_tiocoutq.so", Path(__file__).with_name("no_tiocoutq.c")
    subprocess.run([system_program("cc"), "-shared", "-fPIC", "-o", library, source], check=True)
    return str(library)


def is_in_queue(bridge, place):
    name = re.sub("[^0-9]", "-", bridge.removeprefix("tcp://"))
    return f"@projector-rs232-lock/{name}-waiting-{place}\n" in Path("/proc/net/unix").read_text()


def await_stop(process):
    def states():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            stats = [path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/stat")]
            return {stat.rpartition(") ")[2][0] for stat in stats}

    until(lambda: states() == {"T"})


def pause(process):
    process.send_signal(signal.SIGSTOP)
    await_stop(process)


class Bridge:
    """Leads to an emulator on loopback, and takes one client. With a `rest`, it refuses others until that long after.

    Each frame is given to `passes` once it is in `connections`, and is lost unless that returns true. A reply that
    is still due when its connection ends is lost too.
    """

    def __init__(self, unit, rest=0.3):
        self.passes, self.connections = lambda frame: True, []
        self._rest, self._is_stopping = rest, False
        self._address, self._unit_address = ("127.0.0.1", free_port()), ("127.0.0.1", urlsplit(unit.port).port)
        self.port = f"tcp://127.0.0.1:{self._address[1]}"
        self._thread = threading.Thread(target=self._run, args=(socket.create_server(self._address),))
        self._thread.start()

    def frames(self):
        return [frame for frames in self.connections for frame in frames]

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._is_stopping = True
        self._thread.join()

    def _run(self, listener):
        while not self._is_stopping:
            if select.select([listener], [], [], 0.05)[0]:
                with listener.accept()[0] as peer, socket.create_connection(self._unit_address) as line:
                    if self._rest:
                        listener.close()
                    self.connections.append([])
                    with contextlib.suppress(ConnectionError):
                        self._serve(peer, line)
                if self._rest:
                    time.sleep(self._rest)
                    listener = socket.create_server(self._address)
        listener.close()

    def _serve(self, peer, line):
        for connection in (peer, line):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        pending = b""
        while not self._is_stopping:
            ready = select.select([peer, line], [], [], 0.05)[0]
            if peer in ready:
                if not (data := peer.recv(4096)):
                    return
                pending += data
            if line in ready:
                peer.sendall(line.recv(4096))
            while len(pending) >= 12 and len(pending) >= (size := 7 + pending[3]):
                frame, pending = pending[:size], pending[size:]
                self.connections[-1].append(frame.hex(" "))
                if self.passes(frame.hex(" ")):
                    line.sendall(frame)


def record_files():
    return list(Path(os.environ["PROJECTOR_RUNTIME_DIR"], f"projector-rs232-{os.geteuid()}").glob("*.record"))


def assert_hold_is_kept(journal, began):
    """Waits for a frame after power-on. `began` is earlier than power-on, so no delay can make this fail."""
    until(lambda: "power-on" in [record.command for record in journal.records()[:-1]])
    assert time.monotonic() - began >= HOLD_SECONDS
