"""Enums for the settings that are choices, made from the tables when they are first needed."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from typing import TYPE_CHECKING, Any

from ._native import Table

if TYPE_CHECKING:
    from typing_extensions import Self


class Choice(str, Enum):
    """A named value. It prints as its plain name, and equals every word that would set it.

    The power is true only when it is on. Another choice is true unless it is `off`.
    """

    _setting: str

    def __new__(cls, value: str) -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        return member

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        return next((member for member in cls if member == value), None)

    def __eq__(self, other: object, /) -> bool:
        if isinstance(other, Choice) or not isinstance(other, (str, int)):
            return str.__eq__(self, other)
        return str(self) == other or Table.is_word_for(self._setting, self, other)

    def __ne__(self, other: object, /) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return str.__hash__(self)

    def __bool__(self) -> bool:
        return str(self) == "on" if self._setting == "power" else str(self) != "off"

    def __str__(self) -> str:
        return str.__str__(self)

    def __format__(self, format_spec: str) -> str:
        return format(str(self), format_spec)


class Unknown(str):
    """A byte that the projector reported and its table lacks. It reads as `unknown (0x07)`."""

    byte: int

    def __new__(cls, text: str, byte: int) -> Unknown:
        self = super().__new__(cls, text)
        self.byte = byte
        return self

    def __reduce__(self) -> tuple[type[Unknown], tuple[str, int]]:
        return Unknown, (str(self), self.byte)

    def __bool__(self) -> bool:
        # A switch in an unknown state is not known to be on.
        return False


_BUILT_IN: dict[str, dict[str, None]] = {}
for _setting, _name in Table.choices():
    _BUILT_IN.setdefault(_setting, {})[_name] = None

_made: dict[tuple[str, ...], type[Choice]] = {}


def enum_of(setting: str, names: Iterable[str]) -> type[Choice]:
    key = (setting, *names)
    if key not in _made:
        functional: Any = Choice
        members = {Table.identifiers(name)[1]: name for name in key[1:]}
        enum = functional(Table.identifiers(setting)[0], members, module="projector.choices")
        enum._setting = setting
        _made.setdefault(key, enum)
    return _made[key]


def built_in_enums() -> dict[str, type[Choice]]:
    return {enum.__name__: enum for enum in (enum_of(setting, names) for setting, names in _BUILT_IN.items())}


def member(setting: str, name: str, own_names: list[str]) -> Choice:
    """From the enum that the built-in models share, or for a value that only a spec file has, from one of its own."""
    shared = _BUILT_IN.get(setting, {})
    return enum_of(setting, shared if name in shared else own_names)(name)
