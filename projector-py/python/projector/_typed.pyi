"""What the stubs of the models' classes have in common. It exists only for type checkers."""
# mypy: disable-error-code="override"

from abc import ABCMeta
from collections.abc import AsyncIterator, Coroutine, Iterator, Mapping
from os import PathLike
from typing import Any, Generic, Literal, TypeVar, overload

from typing_extensions import TypeAlias

from ._async import AsyncProjector
from ._client import Projector
from ._emulator import Emulator
from ._report import Outcome
from ._transport import SerialLike
from ._watch import Change

_T = TypeVar("_T")
_Key = TypeVar("_Key", bound=str)
_Write = TypeVar("_Write", bound=str)
_Number = TypeVar("_Number", bound=str)
_Toggle = TypeVar("_Toggle", bound=str)
_Readable = TypeVar("_Readable", bound=str)

Awaited: TypeAlias = Coroutine[Any, Any, _T]
Report: TypeAlias = dict[str, Outcome]
Saved: TypeAlias = Mapping[str, object] | str | PathLike[str] | None
Switch: TypeAlias = bool | Literal["on", "off"]

class NotOnThisModel:
    """No value is one, so a checker names this class when it rejects the use of a setting."""

class WriteOnly(Generic[_T]):
    def __get__(self, instance: NotOnThisModel | None, owner: type) -> Any: ...
    def __set__(self, instance: object, value: _T) -> None: ...

class ReadOnly(Generic[_T]):
    def __get__(self, instance: object, owner: type) -> _T: ...
    def __set__(self, instance: object, value: NotOnThisModel) -> None: ...

Lacking: TypeAlias = WriteOnly[NotOnThisModel]

class _ModelClass(ABCMeta): ...

class _Opening(metaclass=_ModelClass):
    def __init__(
        self,
        port: str | PathLike[str] | SerialLike | Emulator | None = None,
        *,
        name: str | None = None,
        config: str | PathLike[str] | None = None,
        timeout: float | None = None,
        crc: Literal["head", "whole", "printed"] | None = None,
        assume_standby: bool | None = None,
        allow_partial: bool | None = None,
    ) -> None: ...

class Known(_Opening, Projector, Generic[_Key, _Write, _Number, _Toggle, _Readable]):
    @overload
    def send(self, command: _Key) -> Any: ...
    @overload
    def send(self, command: _Write, value: int | str | bytes, /, *values: str | bytes) -> None: ...
    def adjust(self, setting: _Number, by: int) -> int | None: ...
    def toggle(self, setting: _Toggle) -> Any: ...
    def watch(self, *settings: _Readable) -> Iterator[Change]: ...

class AsyncKnown(_Opening, AsyncProjector, Generic[_Key, _Write, _Number, _Toggle, _Readable]):
    @overload
    async def send(self, command: _Key) -> Any: ...
    @overload
    async def send(self, command: _Write, value: int | str | bytes, /, *values: str | bytes) -> None: ...
    async def adjust(self, setting: _Number, by: int) -> int | None: ...
    async def toggle(self, setting: _Toggle) -> Any: ...
    def watch(self, *settings: _Readable) -> AsyncIterator[Change]: ...
