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
        return Table.find(model)
    source = getattr(model, "_table", None)
    if spec is None and isinstance(source, str):
        return Table.from_source(source)
    ids = ", ".join(table.names()[0] for table in Table.all())
    raise TypeError(f"give either model= ({ids}) or spec= (the path of a YAML file)")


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
