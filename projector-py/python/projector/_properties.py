"""Settings as properties. They come from the tables, so a new model needs no edit here."""

from __future__ import annotations

from ._errors import UnsupportedError, UnsupportedPropertyError
from ._native import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any


def _property(name: str, doc: str | None = None) -> property:
    def read(self: Any) -> Any:
        try:
            return self._core.read(name)
        except UnsupportedError as error:
            raise UnsupportedPropertyError(str(error)) from None

    def write(self: Any, value: object) -> None:
        try:
            self._core.write(name, value)
        except UnsupportedError as error:
            raise UnsupportedPropertyError(str(error)) from None

    return property(read, write, doc=doc)


class Overridable:
    """A read-only property, but an instance of a subclass may keep an attribute of its own under the name."""

    def __init__(self, read: Callable[[Any], object]) -> None:
        self._read, self.__doc__ = read, read.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> object:
        return self if instance is None else self._read(instance)


class _AnyModels(property):
    """Its documentation names every model, and is put together only when somebody asks for it."""

    def __init__(self, name: str) -> None:
        plain = _property(name)
        super().__init__(plain.fget, plain.fset)
        self._name = name

    def __getattribute__(self, attribute: str) -> Any:
        if attribute == "__doc__":
            return Table.describe_everywhere(self._name)
        return super().__getattribute__(attribute)


_BUILT_IN = {name: _AnyModels(name) for name in Table.every_property()}


def own_properties(table: Table) -> dict[str, property]:
    return {name: _property(name, doc) for name, doc in table.properties()}


def without_lacking(names: Iterable[str], table: Table) -> list[str]:
    return [name for name in names if name not in _BUILT_IN] + [name for name, _ in table.properties()]


def _find(owner: Any, name: str) -> property:
    """Serves the settings that only a spec file has, and turns a misspelt name into an error."""
    if name in _BUILT_IN:
        return _BUILT_IN[name]
    if not name.startswith("_") and hasattr(owner, "_table") and owner._table.has_property(name):
        return _property(name)
    raise _missing(owner, name)


def _missing(owner: Any, name: str) -> AttributeError:
    hint = owner._table.property_hint(name) if not name.startswith("_") and hasattr(owner, "_table") else None
    advice = f"; did you mean {hint!r}?" if hint else ""
    return AttributeError(f"{type(owner).__name__!r} object has no attribute {name!r}{advice}")


def _get_missing(self: Any, name: str) -> Any:
    return _find(self, name).__get__(self)


def _has_attributes_of_its_own(owner: object) -> bool:
    """True of a subclass without slots. Our own classes have a `__dict__` only so that a method can be replaced."""
    return any("__slots__" not in vars(base) for base in type(owner).__mro__[:-1])


def _is_plain_member(owner: object, name: str) -> bool:
    return hasattr(type(owner), name) and not isinstance(getattr(type(owner), name), Overridable)


def protect_method(owner: object, name: str, value: Any) -> None:
    """A method may be replaced, as by a mock, but `p.power_on = True` is a mistake."""
    if not name.startswith("_") and callable(getattr(type(owner), name, None)) and not callable(value):
        raise AttributeError(f"{name!r} is a method, so call it: {name}(...)")


def may_set_attribute(owner: object, name: str) -> bool:
    return _is_plain_member(owner, name) or name.startswith("_") or _has_attributes_of_its_own(owner)


def _set_any(self: Any, name: str, value: object) -> None:
    is_public = not name.startswith("_") and hasattr(self, "_table")
    if is_public and not _is_plain_member(self, name) and self._table.has_property(name):
        _find(self, name).__set__(self, value)
    elif may_set_attribute(self, name):
        protect_method(self, name, value)
        object.__setattr__(self, name, value)
    elif hasattr(type(self), name):
        raise AttributeError(f"{name!r} can only be read")
    else:
        raise _missing(self, name)


def _list_own(self: Any) -> list[str]:
    return without_lacking(object.__dir__(self), self._table)


def make_class(name: str) -> type:
    """A base for a class that has a native `_table`, and a `_core` with `read` and `write`."""
    members = {
        "__slots__": (),
        "__dir__": _list_own,
        "__getattr__": _get_missing,
        "__setattr__": _set_any,
        "__module__": "projector._settings",
    }
    return type(name, (), {**_BUILT_IN, **members})
