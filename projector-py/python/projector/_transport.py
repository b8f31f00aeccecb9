"""A pyserial-like object as a link."""

from __future__ import annotations

import select
import time
from typing import Any, Protocol

_POLL_SECONDS = 0.001


class SerialLike(Protocol):
    """An open port. It should also have `in_waiting`, or a `timeout` that can be set."""

    def read(self, size: int, /) -> bytes | None: ...

    def write(self, data: bytes, /) -> object: ...


class Adapter:
    def __init__(self, port: SerialLike) -> None:
        if not (callable(getattr(port, "read", None)) and callable(getattr(port, "write", None))):
            kind = type(port).__name__
            raise TypeError(f"the port must be a name, or an open object with read() and write(), not {kind}")
        self._port: Any = port

    def send(self, data: bytes) -> None:
        while data:
            written = self._port.write(data)
            if written == 0:
                raise OSError("the port takes no bytes")
            data = data[written:] if isinstance(written, int) else b""

    def receive(self, size: int, timeout: float) -> bytes:
        """What has arrived, after waiting for it no longer than `timeout`. The caller asks again if it is empty."""
        waiting = getattr(self._port, "in_waiting", None)
        if waiting is None:
            return self._read_within(timeout)
        if not waiting and timeout > 0:
            self._wait(timeout)
            waiting = self._port.in_waiting
        return bytes(self._port.read(min(size, waiting)) or b"") if waiting else b""

    def _wait(self, timeout: float) -> None:
        # Setting pyserial's timeout would reconfigure the port, which over RFC 2217 takes a round trip.
        try:
            ready = select.select([self._port], [], [], timeout)[0]
        except (OSError, TypeError, ValueError):
            ready = [self._port]
        if ready and not self._port.in_waiting:
            time.sleep(min(timeout, _POLL_SECONDS))

    def _read_within(self, timeout: float) -> bytes:
        if hasattr(self._port, "timeout"):
            original, self._port.timeout = self._port.timeout, timeout
            try:
                data = self._port.read(1)
            finally:
                self._port.timeout = original
        else:
            data = self._port.read(1)
        if not data:
            time.sleep(min(timeout, _POLL_SECONDS))
        return bytes(data or b"")
