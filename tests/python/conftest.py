"""Fixtures: a scripted device on a real pty or socket, and the installed `projector` command."""

import contextlib
import os
import re
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from projector import Emulator
from service import Broker, Listener, Service
from support import PROJECTOR, free_port, system_program, until

for name in [name for name in os.environ if name.startswith(("PROJECTOR_", "PJLINK_"))]:
    del os.environ[name]

# Under nohup our children would ignore SIGHUP too. They inherit no handler, and this one ignores it for us.
if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


class Device:
    """Answers literal frames with literal bytes. It shares nothing with the emulator.

    A reply is hex, or a list of them that is used up in order. `+16` is a pause of 16 ms.
    """

    def __init__(self, kind, replies):
        self.replies, self.frames, self.times = replies, [], []
        self._stop, self._closers, self._listener, self._fd = False, contextlib.ExitStack(), None, None
        if kind == "tcp":
            self._listener = self._closers.enter_context(socket.create_server(("127.0.0.1", 0)))
            self.port = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        else:
            import tty

            self._fd, self.slave = os.openpty()
            tty.setraw(self.slave)
            self.port = os.ttyname(self.slave)
            self._closers.callback(os.close, self._fd)
            self._closers.callback(os.close, self.slave)
        self._thread = threading.Thread(target=self._accept if self._listener else self._serve_pty)
        self._thread.start()

    def _accept(self):
        while not self._stop:
            if select.select([self._listener], [], [], 0.02)[0]:
                with self._listener.accept()[0] as peer, contextlib.suppress(OSError):
                    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._serve(peer, peer.recv, peer.sendall)

    def _serve_pty(self):
        self._serve(self._fd, lambda size: os.read(self._fd, size), self.say)

    def say(self, data):
        os.write(self._fd, data)

    def _serve(self, source, read, write):
        pending = b""
        while not self._stop:
            if select.select([source], [], [], 0.02)[0]:
                if not (data := read(256)):
                    return
                pending += data
            while len(pending) >= 12 and len(pending) >= (size := 7 + pending[3]):
                frame, pending = pending[:size].hex(" "), pending[size:]
                self.frames.append(frame)
                self.times.append(time.monotonic())
                reply = self.replies.get(frame, "02")
                for word in (reply.pop(0) if isinstance(reply, list) else reply).split():
                    time.sleep(int(word) / 1000) if word[0] == "+" else write(bytes.fromhex(word))

    def close(self):
        self._stop = True
        self._thread.join()
        self._closers.close()


def _devices(kind):
    if kind == "pty" and sys.platform != "linux":
        pytest.skip("serial ports on ptys are known to work only on Linux")
    with contextlib.ExitStack() as stack:
        yield lambda replies: stack.enter_context(contextlib.closing(Device(kind, replies)))


@pytest.fixture(params=["pty", "tcp"])
def device(request):
    yield from _devices(request.param)


@pytest.fixture
def pty_device():
    yield from _devices("pty")


@pytest.fixture
def unit():
    with Emulator("4210x") as unit:
        yield unit


@pytest.fixture
def start():
    """Starts the command in the background, and ends it with the test. `program` is another way to run it."""
    processes, ptys = [], []

    def start(*arguments, env=None, program=(PROJECTOR,)):
        # The process may outlive its emulator by a moment, and must not find another test's under the same name.
        texts = [given.read_text("utf-8") if str(given).endswith(".toml") else str(given) for given in arguments]
        for name in re.findall(r"/dev/pts/\d+", " ".join(texts)):
            with contextlib.suppress(OSError):
                ptys.append(os.open(name, os.O_RDONLY | os.O_NOCTTY))
        process = subprocess.Popen(
            [*program, *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, **(env or {})},
        )
        processes.append(process)
        return process

    yield start
    for process in processes:
        process.kill()
        process.communicate()
    for pty in ptys:
        os.close(pty)


@pytest.fixture
def serve(start):
    """Starts the service for a port, or for every projector of a rooms file."""

    def serve(what, *options, model="4210x", **how):
        which = ("--config", what, "--all") if isinstance(what, Path) else ("--port", what, "--model", model)
        listen = () if "--listen" in options else ("--listen", "127.0.0.1:0")
        return Service(start(*which, "serve", *listen, *options, **how), model)

    return serve


@pytest.fixture
def phone():
    from browser import PHONE, chromium

    with chromium(PHONE) as page:
        yield page


@pytest.fixture
def desktop():
    from browser import DESKTOP, chromium

    with chromium(DESKTOP) as page:
        yield page


@pytest.fixture
def broker(tmp_path):
    broker = Broker(tmp_path).start()
    yield broker
    broker.stop()


@pytest.fixture
def mqtt(broker):
    with contextlib.closing(Listener(broker)) as listener:
        yield listener


@pytest.fixture(autouse=True)
def own_port_records(tmp_path, monkeypatch):
    """What one run records for the next must not reach a test that gets the same port."""
    monkeypatch.setenv("PROJECTOR_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    """No test may find the rooms file of whoever runs it, and so their projector."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))


@pytest.fixture
def ctrl_c():
    """A shell starts a background job with SIGINT ignored, and Python then installs no handler."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def ser2net(tmp_path):
    program, processes = system_program("ser2net"), []

    def serve(accepter, device, baud, connections=1):
        port, config = free_port(), tmp_path / "ser2net.yaml"
        config.write_text(
            f"connection: &one\n  accepter: {accepter},127.0.0.1,{port}\n"
            f"  connector: serialdev(nouucplock),{device},{baud}n81,local\n"
            f"  options:\n    mdns: false\n    max-connections: {connections}\n"
        )
        processes.append(subprocess.Popen([program, "-n", "-c", config], stderr=subprocess.DEVNULL))
        until(lambda: f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text())
        return f"127.0.0.1:{port}"

    yield serve
    for process in processes:
        process.kill()
        process.wait()
