"""From the arguments that name a projector to its native client."""

from __future__ import annotations

import os

from ._errors import BadValueError
from ._find_table import find_table
from ._native import Client, Table, rooms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Union

    from ._emulator import Emulator
    from ._models import Model
    from ._transport import SerialLike

    Port = Union[str, os.PathLike[str], SerialLike, Emulator]


class Options:
    """The keyword arguments that a room can give too. `None` stands for one that is not given."""

    __slots__ = ("allow_partial", "assume_standby", "crc", "timeout")

    def __init__(
        self,
        timeout: float | None = None,
        crc: str | None = None,
        assume_standby: bool | None = None,
        allow_partial: bool | None = None,
    ) -> None:
        self.timeout, self.crc, self.assume_standby, self.allow_partial = timeout, crc, assume_standby, allow_partial

    def override_with(self, given: Options) -> None:
        for option in self.__slots__:
            if getattr(given, option) is not None:
                setattr(self, option, getattr(given, option))


class Target:
    """Which projector is meant, and how it is reached."""

    __slots__ = ("config", "name", "options", "port", "table")

    def __init__(self, port: Port, table: Table, options: Options, name: str | None) -> None:
        self.port, self.table, self.options, self.name = port, table, options, name
        self.config: str | None = None

    def make_client(self) -> tuple[str, Client]:
        """The port's name, and a client that has not opened it yet."""
        if isinstance(self.port, (str, os.PathLike)):
            name, link = os.fspath(self.port), None
        else:
            name, link = _name_and_link(self.port)
        given = self.options
        return name, Client(name, link, self.table, given.timeout, given.crc, given.assume_standby, given.allow_partial)


def _name_and_link(port: SerialLike | Emulator) -> tuple[str, object]:
    from ._emulator import Emulator
    from ._transport import Adapter

    if not isinstance(port, Emulator):
        return str(getattr(port, "name", None) or type(port).__name__), Adapter(port)
    # Virtual time cannot pass through a real port.
    return ("emulator", port._core) if port._port is None else (port._port, None)


def in_rooms_file(config: str | os.PathLike[str] | None, name: str | None) -> list[Target]:
    found = []
    for own_name, port, model, spec, options in rooms(config, name):
        found.append(Target(port, Table.load(spec) if spec else Table.find(model), Options(*options), own_name))
        # Scenes are read later, perhaps from another working folder.
        found[-1].config = None if config is None else os.path.abspath(config)
    return found


def choose(
    port: Port | None,
    model: str | int | Model | None,
    spec: str | os.PathLike[str] | None,
    name: str | None,
    config: str | os.PathLike[str] | None,
    options: Options,
) -> Target:
    if name is None and config is None and port is not None:
        return Target(port, find_table(model, spec), options, None)
    if name is None or port is not None:
        raise TypeError("give either a port, or name= for a projector in the rooms file (config= says which file)")
    [room] = in_rooms_file(config, name)
    if model is not None or spec is not None:
        (given_id, given, _), (own_id, own, _) = find_table(model, spec).names(), room.table.names()
        if given_id != own_id:
            raise BadValueError(f"the rooms file says that {room.name} is a {own}, not a {given}")
    room.options.override_with(options)
    return room
