"""Makes the class of one model from its table."""

from __future__ import annotations

from abc import ABCMeta

from ._client import Projector
from ._native import Table
from ._properties import own_properties, without_lacking

TYPE_CHECKING = False
if TYPE_CHECKING:
    from os import PathLike
    from typing import Any, Literal

    from ._emulator import Emulator
    from ._transport import SerialLike


class _ModelClass(ABCMeta):
    """`dir` and `help` leave out the properties that only other models have."""

    _source: str

    def __dir__(cls) -> list[str]:
        return without_lacking(super().__dir__(), Table.from_source(cls._source))


def make_class(name: str, base: type[Any], source: str, module: str = "projector") -> type:
    """`source` is a built-in model's id, or the text of a spec."""
    table = Table.from_source(source)

    def __init__(
        self: Any,
        port: str | PathLike[str] | SerialLike | Emulator | None = None,
        *,
        name: str | None = None,
        config: str | PathLike[str] | None = None,
        timeout: float | None = None,
        crc: Literal["head", "whole", "printed"] | None = None,
        assume_standby: bool | None = None,
        allow_partial: bool | None = None,
    ) -> None:
        base.__init__(
            self,
            port,
            table,
            name=name,
            config=config,
            timeout=timeout,
            crc=crc,
            assume_standby=assume_standby,
            allow_partial=allow_partial,
        )

    def __repr__(self: Any) -> str:
        return f"{type(self).__name__}({self._port!r})"

    __init__.__qualname__ = f"{name}.__init__"
    _, title, maker = table.names()
    members: dict[str, object] = {
        "__doc__": f"A {maker} {title}. The arguments are those of `{base.__name__}`, without the model.",
        "__init__": __init__,
        "__module__": module,
        "__repr__": __repr__,
        "__slots__": (),
        "_source": source,
        # The stub makes each a `TypedDict`, whose instances are plain dicts too.
        "Settings": dict,
        "Status": dict,
    }
    if base is Projector:
        for setting, own in own_properties(table).items():
            if setting == "name" or setting not in vars(Projector):
                members[setting] = own
    return _ModelClass(name, (base,), members)
