"""The thread behind an `AsyncProjector`. It owns the line, so no cancellation can cut a frame."""

from __future__ import annotations

import asyncio
import os
import threading
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, Callable, TypeVar

from ._errors import LinkError
from ._native import Client

_T = TypeVar("_T")


class Worker:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._stopping = False
        self._start()

    def _start(self) -> None:
        self._process = os.getpid()
        self._jobs: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        # Reentrant, because the garbage collector may call `stop` at any point.
        self._lock = threading.RLock()
        self._current: Future[Any] | None = None
        self._stopped: Future[None] = Future()
        threading.Thread(target=self._work, name="projector", daemon=True).start()

    def _restart_if_forked(self) -> None:
        """No thread comes through a fork, and its locks may be held for good."""
        if self._process != os.getpid():
            self._start()

    async def run(self, job: Callable[[], _T]) -> _T:
        self._restart_if_forked()
        future: Future[_T] = Future()
        with self._lock:
            if self._stopping:
                raise LinkError("the projector is closed; open a new one")
            self._jobs.put((future, job))
        try:
            return await asyncio.wrap_future(future)
        except asyncio.CancelledError:
            with self._lock:
                if not future.cancel() and self._current is future:
                    self._client.set_cancelled(True)
            raise

    def stop(self) -> None:
        """Ends the call in progress and those that wait, and frees the port. It does not block."""
        self._restart_if_forked()
        with self._lock:
            self._stopping = True
            self._client.set_cancelled(True)
            self._jobs.put(None)

    async def stopped(self) -> None:
        await asyncio.shield(asyncio.wrap_future(self._stopped))

    def _work(self) -> None:
        while item := self._jobs.get():
            self._run_one(*item)
        self._client.close()
        self._stopped.set_result(None)

    def _run_one(self, future: Future[Any], job: Callable[[], Any]) -> None:
        with self._lock:
            if not future.set_running_or_notify_cancel():
                return
            self._current = future
            self._client.set_cancelled(self._stopping)
        try:
            future.set_result(job())
        except Exception as error:
            future.set_exception(error)
