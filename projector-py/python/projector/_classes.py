"""A class for each built-in model, made when it is first needed. The stub has their types."""

from __future__ import annotations

from ._client import Projector
from ._model_class import make_class
from ._native import Table

_MODELS = dict(Table.classes())


def __getattr__(name: str) -> object:
    blocking = name.removeprefix("Async")
    if blocking not in _MODELS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if blocking == name:
        return globals().setdefault(name, make_class(name, Projector, _MODELS[name]))
    from ._async import AsyncProjector

    return globals().setdefault(name, make_class(name, AsyncProjector, _MODELS[blocking]))


def __dir__() -> list[str]:
    return [prefix + name for name in _MODELS for prefix in ("", "Async")]
