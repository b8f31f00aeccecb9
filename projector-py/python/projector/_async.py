"""The client for asyncio."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from ._models import Model, describe
from ._names import BySetting
from ._native import Call, Client
from ._open import Options, choose
from ._properties import Overridable, may_set_attribute, protect_method
from ._report import Outcome, make_report, start_apply
from ._transport import SerialLike
from ._watch import Change, is_wanted, readable_names

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._emulator import Emulator

    _overridable = property
else:
    _overridable = Overridable


async def _finish(call: Call) -> Any:
    """Waits for a call without blocking the event loop. Cancelling the task cancels the call."""
    woken = asyncio.Event()
    call.on_wake(partial(asyncio.get_running_loop().call_soon_threadsafe, woken.set))
    try:
        while not call.is_done():
            await woken.wait()
            woken.clear()
        return call.result()
    finally:
        call.cancel()


# The loops that have started a change in their present iteration. `gather` starts all of its calls in one.
_changing: set[asyncio.AbstractEventLoop] = set()


async def _finish_change(call: Call) -> Any:
    loop = asyncio.get_running_loop()
    if loop not in _changing:
        _changing.add(loop)
        loop.call_soon(_changing.discard, loop)
    return await _finish(call)


def _follows_change() -> bool:
    return asyncio.get_running_loop() in _changing


async def _changes(client: Client, names: list[str]) -> AsyncIterator[Change]:
    watch = client.watch(names)
    while watch and (fields := await _finish(watch.next())):
        if is_wanted(change := Change(*fields), names):
            yield change
        if watch.is_inherited():
            watch = client.watch(names)


class AsyncProjector:
    """The methods of `Projector` as coroutines, with the same arguments. Calls run in the order of their start.

    The port is opened by `async with`, or else by the first call. A cancelled call that has not begun sends
    nothing; one that has begun stops waiting, and its reply is kept from later calls.
    """

    __slots__ = ("__dict__", "__weakref__", "_client", "_port", "_room", "_table")

    def __init__(
        self,
        port: str | PathLike[str] | SerialLike | Emulator | None = None,
        model: str | int | Model | None = None,
        *,
        spec: str | PathLike[str] | None = None,
        name: str | None = None,
        config: str | PathLike[str] | None = None,
        timeout: float | None = None,
        crc: Literal["head", "whole", "printed"] | None = None,
        assume_standby: bool | None = None,
        allow_partial: bool | None = None,
    ) -> None:
        target = choose(port, model, spec, name, config, Options(timeout, crc, assume_standby, allow_partial))
        self._table, self._room = target.table, (target.name, target.config)
        self._port, self._client = target.make_client()

    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: object) -> None:
            if not may_set_attribute(self, name):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}; use `await set(...)`")
            protect_method(self, name, value)
            object.__setattr__(self, name, value)

    @_overridable
    def port(self) -> str:
        """See `Projector.port`."""
        return self._port

    @_overridable
    def name(self) -> str | None:
        """See `Projector.name`."""
        return self._room[0]

    @property
    def model(self) -> Model:
        """The model's table."""
        return describe(self._table)

    async def get(self, setting: str) -> Any:
        """See `Projector.get`."""
        return await _finish(self._client.get(setting, _follows_change()))

    async def set(self, setting: str, value: int | str) -> None:
        """See `Projector.set`."""
        await _finish_change(self._client.set(setting, value))

    async def apply(
        self,
        saved: Mapping[str, object] | str | PathLike[str] | None = None,
        /,
        *,
        scene: str | None = None,
        dry_run: bool = False,
        deadline: float | None = None,
        allow_partial: bool | None = None,
        **settings: int | str,
    ) -> dict[str, Outcome]:
        """See `Projector.apply`."""
        call = start_apply(self._client, self._room, saved, scene, settings, dry_run, deadline, allow_partial)
        return make_report(*await _finish_change(call))

    async def adjust(self, setting: str, by: int) -> int | None:
        """See `Projector.adjust`."""
        value: int | None = await _finish_change(self._client.adjust(setting, by))
        return value

    async def toggle(self, setting: str) -> Any:
        """See `Projector.toggle`."""
        return await _finish_change(self._client.toggle(setting))

    async def send(self, command: str, *values: int | str | bytes) -> Any:
        """See `Projector.send`."""
        return await _finish_change(self._client.send(command, values))

    async def status(self) -> dict[str, Any]:
        """See `Projector.status`."""
        return BySetting(await _finish(self._client.status(_follows_change())))

    async def is_on(self) -> bool:
        """See `Projector.is_on`."""
        return bool(await self.get("power") == "on")

    def watch(self, *settings: str) -> AsyncIterator[Change]:
        """See `Projector.watch`. Use it with `async for`."""
        return _changes(self._client, readable_names(self._table, settings))

    async def power_on(self, *, wait: bool = False, deadline: float | None = None) -> None:
        """See `Projector.power_on`."""
        await _finish_change(self._client.power(True, bool(wait), deadline))

    async def power_off(self, *, wait: bool = False, deadline: float | None = None) -> None:
        """See `Projector.power_off`."""
        await _finish_change(self._client.power(False, bool(wait), deadline))

    async def raw(self, code: int, value: bytes = b"") -> bytes:
        """See `Projector.raw`."""
        return bytes(await _finish_change(self._client.raw(code, value)))

    async def close(self) -> None:
        """See `Projector.close`."""
        await _finish(self._client.close())

    async def __aenter__(self) -> Self:
        try:
            await _finish(self._client.connect())
        except BaseException:
            self._client.close()
            raise
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._port!r}, model={self._table.names()[0]!r})"
