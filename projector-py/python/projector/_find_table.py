"""From the arguments that name a model to its table."""

from __future__ import annotations

import os
import sys

from ._native import Table


def find_table(model: object, spec: str | os.PathLike[str] | None) -> Table:
    if spec is not None and model is None:
        return Table.load(spec)
    if spec is None and isinstance(model, (str, int)):
        return _named(str(model))
    if isinstance(model, Table):
        return model
    source = getattr(model, "_table", None)
    if spec is None and isinstance(source, str):
        return Table.from_source(source)
    raise TypeError(f"give either model= or spec= (the path of a YAML file). {Table.advice()}")


def _named(name: str) -> Table:
    table = Table.find(name)
    model_id = table.names()[0]
    if table.stands_in() and model_id not in name.lower():
        import warnings

        warnings.warn(
            f"there is no table for the {name}, so the model {model_id!r} stands in for it", stacklevel=_outside()
        )
    return table


def _outside() -> int:
    """The level of the first caller that is not in this package, for a warning."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
