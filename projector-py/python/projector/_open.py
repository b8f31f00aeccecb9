"""From the arguments that name a model and a port to the native objects."""

from __future__ import annotations

import os

from ._native import Client, Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._models import Model
    from ._transport import SerialLike


def find_table(model: str | Model | None, spec: str | os.PathLike[str] | None) -> Table:
    if spec is not None and model is None:
        return Table.load(spec)
    if spec is None and isinstance(model, str):
        return _named(model)
    source = getattr(model, "_table", None)
    if spec is None and isinstance(source, str):
        return Table.from_source(source)
    raise TypeError(f"give either model= or spec= (the path of a YAML file). {Table.advice()}")


def _named(name: str) -> Table:
    table = Table.find(name)
    model_id = table.names()[0]
    if table.stands_in() and model_id not in name.lower():
        import warnings

        warnings.warn(f"there is no table for the {name}, so the model {model_id!r} stands in for it", stacklevel=4)
    return table


def make_client(
    port: str | os.PathLike[str] | SerialLike, table: Table, timeout: float, crc: str | None
) -> tuple[str, Client]:
    """The port's name, and a client that has not opened it yet."""
    if isinstance(port, (str, os.PathLike)):
        name, adapter = os.fspath(port), None
    else:
        from ._transport import Adapter

        adapter = Adapter(port)
        name = str(getattr(port, "name", None) or type(port).__name__)
    return name, Client(name, adapter, table, timeout, crc)
