"""The tables, with no device."""

from __future__ import annotations

from dataclasses import dataclass, field
from os import PathLike
from typing import Literal, SupportsIndex, overload

from ._find_table import find_table
from ._native import Table


@dataclass(frozen=True)
class Command:
    """One row of a model's table."""

    name: str
    code: int
    kind: str
    """`key`, `read`, `write`, `set`, `cycle`, `step` or `password`."""
    label: str
    """Its description in the maker's table."""
    setting: str | None
    destructive: bool
    """Whether it cannot be undone: it erases the settings or a counter, or changes or removes the password."""
    assumed: bool = False
    """Whether it is taken from a related model, and is not in this one's own document."""


@dataclass(frozen=True)
class Setting:
    """Something that can be read or set, whichever commands it takes."""

    name: str
    kind: str
    """`number`, `switch`, `choice` or `text`."""
    description: str
    unit: str | None
    readable: bool
    writable: bool
    min: int | None
    max: int | None
    choices: dict[str, int | None] = field(hash=False)
    """From a name to its byte, if it travels as one."""
    step: int = 1
    """The distance between the numbers from `min` to `max`."""


class Settings(tuple[Setting, ...]):
    """A model's settings in their order. One can be had by its name too: `settings["volume"]`."""

    __slots__ = ()

    def __contains__(self, which: object, /) -> bool:
        if not isinstance(which, str):
            return super().__contains__(which)
        return any(setting.name == which.replace("_", "-") for setting in self)

    @overload
    def __getitem__(self, which: SupportsIndex | str, /) -> Setting: ...

    @overload
    def __getitem__(self, which: slice, /) -> tuple[Setting, ...]: ...

    def __getitem__(self, which: SupportsIndex | str | slice, /) -> Setting | tuple[Setting, ...]:
        if not isinstance(which, str):
            return super().__getitem__(which)
        return {setting.name: setting for setting in self}[which.replace("_", "-")]


@dataclass(frozen=True)
class Erratum:
    """A place where the spec departs from the maker's document."""

    command: str
    code: int
    kind: str
    """The column: `crc`, `size`, `value`, `comment` or `description`."""
    note: str
    listed: int | None
    """For a CRC, the word as the table prints it."""
    computed: int | None


@dataclass(frozen=True)
class Model:
    """A projector model. Get one from `models()` or `model()`."""

    id: str
    name: str
    maker: str
    commands: tuple[Command, ...] = field(repr=False)
    settings: Settings = field(repr=False)
    errata: tuple[Erratum, ...] = field(repr=False)
    # Plain text, so that a model can be pickled, copied and turned into JSON.
    _table: str = field(repr=False, compare=False)


@dataclass(frozen=True)
class Request:
    """What a frame asks for, as `encode` and `Projector.send` take it."""

    command: str
    values: tuple[int | str | bytes, ...]
    """A setting's value is as a read gives it. A password is its bytes."""

    def __repr__(self) -> str:
        shown = tuple("****" if isinstance(value, bytes) else value for value in self.values)
        return f"Request(command={self.command!r}, values={shown!r})"


def describe(table: Table) -> Model:
    settings = (
        Setting(name, kind, description, unit, readable, writable, least, most, dict(choices), step)
        for name, kind, description, unit, readable, writable, (least, most, step), choices in table.settings()
    )
    commands = (Command(*row) for row in table.commands())
    errata = (Erratum(*row) for row in table.errata())
    return Model(*table.names(), tuple(commands), Settings(settings), tuple(errata), table.source())


def models() -> list[Model]:
    """The built-in models."""
    return [describe(table) for table in Table.all()]


def model(name: str | int | None = None, *, spec: str | PathLike[str] | None = None) -> Model:
    """A built-in model by its name, or the one in a YAML file."""
    return describe(find_table(name, spec))


def encode(
    command: str,
    *values: int | str | bytes,
    model: str | int | Model | None = None,
    spec: str | PathLike[str] | None = None,
    crc: Literal["head", "whole", "printed"] | None = None,
) -> bytes:
    """The bytes of a command: `encode("volume-write", 12, model="4210x")`."""
    return find_table(model, spec).encode(command, values, crc)


def decode(
    frame: bytes | bytearray | memoryview,
    *,
    model: str | int | Model | None = None,
    spec: str | PathLike[str] | None = None,
) -> Request:
    """The request in one whole frame, with any form of CRC. It is the reverse of `encode`.

    It raises `GarbledError` if the bytes are not one request with a right CRC, `UnsupportedError` if the model lacks
    the code, and `BadValueError` if the command cannot carry the value.
    """
    command, values = find_table(model, spec).decode(memoryview(frame).tobytes())
    return Request(command, tuple(values))
