"""What the stubs of the models' classes have in common. It exists only for type checkers."""
# mypy: disable-error-code="override"

from abc import ABCMeta
from collections.abc import AsyncIterator, Coroutine, Iterator, Mapping
from os import PathLike
from typing import Any, Generic, Literal, overload

from typing_extensions import TypeAlias, TypeVar

from ._async import AsyncProjector
from ._client import Projector
from ._emulator import Emulator
from ._report import Outcome, _Entry
from ._transport import SerialLike
from ._watch import Change

_T = TypeVar("_T")
_Key = TypeVar("_Key", bound=str)
_Write = TypeVar("_Write", bound=str)
_Number = TypeVar("_Number", bound=str)
_Toggle = TypeVar("_Toggle", bound=str)
_Readable = TypeVar("_Readable", bound=str)
_Name = TypeVar("_Name", bound=str)
# A module that an earlier `projector spec python` wrote does not give these.
_Status = TypeVar("_Status", default=dict[str, Any])
_Change = TypeVar("_Change", default=Change)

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

class ChangeOf(Change, Generic[_Name, _T]):
    setting: _Name
    value: _T

class OutcomeOf(Outcome, Generic[_T]):
    value: _Entry[_T | None]
    was: _Entry[_T | None]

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

class Known(_Opening, Projector, Generic[_Key, _Write, _Number, _Toggle, _Readable, _Status, _Change]):
    @overload
    def send(self, command: _Key) -> Any: ...
    @overload
    def send(self, command: _Write, value: int | str | bytes, /, *values: str | bytes) -> None: ...
    def adjust(self, setting: _Number, by: int) -> int | None: ...
    def toggle(self, setting: _Toggle) -> Any: ...
    def status(self) -> _Status: ...
    def watch(self, *settings: _Readable) -> Iterator[_Change]: ...

class AsyncKnown(_Opening, AsyncProjector, Generic[_Key, _Write, _Number, _Toggle, _Readable, _Status, _Change]):
    @overload
    async def send(self, command: _Key) -> Any: ...
    @overload
    async def send(self, command: _Write, value: int | str | bytes, /, *values: str | bytes) -> None: ...
    async def adjust(self, setting: _Number, by: int) -> int | None: ...
    async def toggle(self, setting: _Toggle) -> Any: ...
    async def status(self) -> _Status: ...
    def watch(self, *settings: _Readable) -> AsyncIterator[_Change]: ...
