"""A projector in software."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import BadValueError
from ._find_table import find_table
from ._models import Model
from ._settings import EmulatorSettings

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class Record:
    """One frame that reached the emulator."""

    command: str | None
    """Its name, if the table has the code."""
    code: int
    value: bytes
    ran: bool


class Emulator(EmulatorSettings):
    """An emulated projector for your tests. It starts switched on. Each setting is a property, seen from inside.

    Args:
        model: A built-in model, such as `"4210x"`.
        spec: A model's YAML file, in place of `model`.
        warm_up: Seconds that warming up takes.
        cool_down: Seconds that cooling down takes.
        faults: Ways to misbehave, such as `"echo"` or `"missing=0x26"`.
        listen: A TCP address such as `"127.0.0.1:0"`. The default is a pty on Linux, and loopback elsewhere.
        virtual_time: Time passes at once, and only while a client waits or by `advance`. Give the emulator itself as
            the port.
    """

    __slots__ = ("__weakref__", "_core", "_port", "_table")

    def __init__(
        self,
        model: str | int | Model | None = None,
        *,
        spec: str | PathLike[str] | None = None,
        warm_up: float = 1.0,
        cool_down: float = 1.0,
        faults: Iterable[str] = (),
        listen: str | None = None,
        virtual_time: bool = False,
    ) -> None:
        if virtual_time and listen is not None:
            raise BadValueError("an emulator on virtual time cannot listen, since its clients would keep real time")
        self._table = find_table(model, spec)
        self._core = _native.Emulator(self._table, warm_up, cool_down, bool(virtual_time))
        self.set_faults(faults)
        self._port = None if virtual_time else self._core.serve(listen)

    @property
    def port(self) -> str:
        """What a `Projector` or the `projector` command opens."""
        if self._port is None:
            raise BadValueError("an emulator on virtual time has no port; give the emulator itself: Dell4210X(unit)")
        return self._port

    def get(self, setting: str) -> Any:
        """A setting, even one that the model cannot report."""
        return self._core.read(setting)

    def set(self, setting: str, value: int | str) -> None:
        """Changes a setting, as the remote control or the passing of time would."""
        self._core.write(setting, value)

    def advance(self, seconds: float) -> None:
        """Lets virtual time pass. It stands in for `time.sleep`, which the emulator does not notice."""
        if self._port is not None:
            raise BadValueError("this emulator is on real time; give it virtual_time=True")
        self._core.advance(seconds)

    def set_faults(self, faults: Iterable[str]) -> None:
        """Replaces the faults in force."""
        self._core.set_faults([faults] if isinstance(faults, str) else list(faults))

    def take_records(self) -> list[Record]:
        """The frames that have arrived since the last call, oldest first: the latest 4,096 at most."""
        return [Record(*row) for row in self._core.take_records()]

    def close(self) -> None:
        """Stops serving. The settings can still be inspected."""
        self._core.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Emulator of a {self._table.names()[1]} on {self._port or 'virtual time'}>"
