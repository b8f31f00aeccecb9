"""The line between the clients and the emulator, which records each frame with its time."""

import contextlib
import os
import selectors
import socket
import threading
import time
from urllib.parse import urlsplit

import projector

from .history import ON, POWER, STANDBY, Frame

IDLE_WAKE = 0.25
SHORTEST_FRAME = 12


class Tap:
    """Offers a pty or a bridge on loopback. As on a real line, a late reply goes to whoever has the port by then."""

    def __init__(self, unit, model, is_bridge, history, now):
        self._unit, self._history, self._now = unit, history, now
        self._commands = {command.name: command for command in projector.model(model).commands}
        self._arrival = threading.Condition()
        self._is_stopping, self._error = False, None
        self._input = b""
        self._empty_at = now()
        self._peers = []
        self._listener = self._pty = None
        self._closers = contextlib.ExitStack()
        self._selector = self._closers.enter_context(selectors.DefaultSelector())

        address = ("127.0.0.1", urlsplit(unit.port).port)
        self._line = self._watch(self._closers.enter_context(socket.create_connection(address)))
        if is_bridge:
            self._listener = self._closers.enter_context(socket.create_server(("127.0.0.1", 0)))
            self._selector.register(self._listener, selectors.EVENT_READ)
            self.port = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        else:
            self.port = self._open_pty()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def await_frame(self, since, is_wanted, seconds):
        """Whether such a frame arrives in time. It must have been seen after `since`."""

        def has_arrived():
            return any(frame.time > since and is_wanted(frame) for frame in self._history.frames)

        with self._arrival:
            return self._arrival.wait_for(has_arrived, seconds)

    def close(self):
        self._is_stopping = True
        self._thread.join()
        for peer in self._peers:
            peer.close()
        self._closers.close()
        if self._error:
            raise self._error

    def _open_pty(self):
        import tty

        self._pty, client_end = os.openpty()
        self._closers.callback(os.close, self._pty)
        self._closers.callback(os.close, client_end)
        tty.setraw(client_end)
        os.fchmod(client_end, 0o666)
        self._selector.register(self._pty, selectors.EVENT_READ)
        return os.ttyname(client_end)

    def _watch(self, connection):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._selector.register(connection, selectors.EVENT_READ)
        return connection

    def _run(self):
        try:
            while not self._is_stopping:
                began = self._now()
                ready = [key.fileobj for key, _ in self._selector.select(IDLE_WAKE)]
                for source in ready:
                    self._serve(source)
                if not ready or ready == [self._line]:
                    self._empty_at = began
                self._history.longest_stall = max(self._history.longest_stall, self._now() - began - IDLE_WAKE)
        except Exception as error:
            self._error = error

    def _serve(self, source):
        if source is self._line:
            self._reply(source.recv(4096))
        elif source is self._listener:
            self._peers.append(self._watch(source.accept()[0]))
        elif source == self._pty:
            self._take(os.read(source, 4096))
        else:
            self._read_peer(source)

    def _read_peer(self, peer):
        with contextlib.suppress(ConnectionError):
            if data := peer.recv(4096):
                return self._take(data)
        self._selector.unregister(peer)
        self._peers.remove(peer)
        peer.close()

    def _reply(self, data):
        if self._pty is not None:
            os.write(self._pty, data)
        for peer in self._peers:
            with contextlib.suppress(ConnectionError):
                peer.sendall(data)

    def _take(self, data):
        self._input += data
        while len(self._input) >= SHORTEST_FRAME and len(self._input) >= (size := 7 + self._input[3]):
            self._forward(self._input[:size])
            self._input = self._input[size:]

    def _forward(self, data):
        seen = self._now()
        self._line.sendall(data)
        # The emulator's records have no times, so each is fetched before the next frame goes on.
        while not (records := self._unit.take_records()):
            assert self._now() < seen + 30, f"the emulator has no record of {data.hex(' ')}"
            time.sleep(0.002)
        (record,) = records
        frame = Frame(seen, self._empty_at, record.command, record.ran, *self._effect(record.command))
        with self._arrival:
            self._history.frames.append(frame)
            self._arrival.notify_all()

    def _effect(self, name):
        command = self._commands[name]
        if command.kind == "read":
            return None, None
        if command.setting == POWER:
            return POWER, ON if name == "power-on" else STANDBY
        if command.setting is None:
            return name, None
        return command.setting, plain_value(self._unit, command.setting)


def plain_value(unit, setting):
    value = unit.get(setting)
    return value if isinstance(value, int) else str(value)
