"""The client for asyncio."""

from __future__ import annotations

import asyncio
import weakref
from collections.abc import AsyncIterator, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from ._errors import LinkError
from ._models import Model, describe
from ._names import BySetting
from ._open import choose
from ._report import Outcome, apply
from ._transport import SerialLike
from ._watch import Change, Watch
from ._worker import Worker

if TYPE_CHECKING:
    from typing_extensions import Self


class AsyncProjector:
    """The methods of `Projector` as coroutines, with the same arguments. Tasks take turns in order.

    The port is opened by `async with`, or else by the first call. A cancelled call that has not begun sends
    nothing; one that has begun stops waiting, and its reply is kept from later calls.
    """

    __slots__ = ("__weakref__", "_client", "_port", "_room", "_table", "_worker")

    def __init__(
        self,
        port: str | PathLike[str] | SerialLike | None = None,
        model: str | int | Model | None = None,
        *,
        spec: str | PathLike[str] | None = None,
        name: str | None = None,
        config: str | PathLike[str] | None = None,
        timeout: float = 1.0,
        crc: Literal["head", "whole", "printed"] | None = None,
    ) -> None:
        target = choose(port, model, spec, name, config, timeout, crc)
        self._table, self._room = target.table, (target.name, target.config)
        self._port, self._client = target.make_client()
        self._worker = Worker(self._client)
        # Not at exit, when a handler of the program's may still need it.
        weakref.finalize(self, self._worker.stop).atexit = False

    @property
    def model(self) -> Model:
        """The model's table."""
        return describe(self._table)

    async def get(self, setting: str) -> Any:
        """See `Projector.get`."""
        return await self._worker.run(partial(self._client.get, setting))

    async def set(self, setting: str, value: int | str) -> None:
        """See `Projector.set`."""
        await self._worker.run(partial(self._client.set, setting, value))

    async def apply(
        self,
        saved: Mapping[str, object] | str | PathLike[str] | None = None,
        /,
        *,
        scene: str | None = None,
        dry_run: bool = False,
        deadline: float | None = None,
        **settings: int | str,
    ) -> dict[str, Outcome]:
        """See `Projector.apply`."""
        return await self._worker.run(
            partial(apply, self._client, self._room, saved, scene, settings, dry_run, deadline)
        )

    async def adjust(self, setting: str, by: int) -> int | None:
        """See `Projector.adjust`."""
        return await self._worker.run(partial(self._client.adjust, setting, by))

    async def toggle(self, setting: str) -> Any:
        """See `Projector.toggle`."""
        return await self._worker.run(partial(self._client.toggle, setting))

    async def send(self, command: str, *values: int | str | bytes) -> Any:
        """See `Projector.send`."""
        return await self._worker.run(partial(self._client.send, command, values))

    async def status(self) -> dict[str, Any]:
        """See `Projector.status`."""
        return BySetting(await self._worker.run(self._client.status))

    async def is_on(self) -> bool:
        """See `Projector.is_on`."""
        return bool(await self.get("power") == "on")

    def watch(self, *settings: str) -> AsyncIterator[Change]:
        """See `Projector.watch`. Use it with `async for`."""
        return self._changes(Watch(self._client, self._table, settings))

    async def _changes(self, watch: Watch) -> AsyncIterator[Change]:
        while True:
            try:
                changes = await self._worker.run(watch.read_next)
            except LinkError:
                return
            for change in changes:
                yield change
            await asyncio.sleep(watch.pause())

    async def power_on(self, *, wait: bool = False, deadline: float | None = None) -> None:
        """See `Projector.power_on`."""
        await self._worker.run(partial(self._client.power, True, bool(wait), deadline))

    async def power_off(self, *, wait: bool = False, deadline: float | None = None) -> None:
        """See `Projector.power_off`."""
        await self._worker.run(partial(self._client.power, False, bool(wait), deadline))

    async def raw(self, code: int, value: bytes = b"") -> bytes:
        """See `Projector.raw`."""
        return await self._worker.run(partial(self._client.raw, code, value))

    async def close(self) -> None:
        """See `Projector.close`."""
        self._worker.stop()
        await self._worker.stopped()

    async def __aenter__(self) -> Self:
        try:
            await self._worker.run(self._client.connect)
        except BaseException:
            self._worker.stop()
            raise
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._port!r}, model={self._table.names()[0]!r})"
