"""The blocking client."""

from __future__ import annotations

from ._names import BySetting
from ._open import Options, choose
from ._settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping
    from os import PathLike
    from typing import Any, Literal

    from typing_extensions import Self

    from ._emulator import Emulator
    from ._models import Model
    from ._native import Client
    from ._open import Target
    from ._report import Outcome
    from ._transport import SerialLike
    from ._watch import Change

    _overridable = property
else:
    from ._properties import Overridable as _overridable


def _changes(client: Client, names: list[str]) -> Iterator[Change]:
    from ._watch import Change, is_wanted

    watch = client.watch(names)
    while watch and (fields := watch.next().wait()):
        if is_wanted(change := Change(*fields), names):
            yield change
        if watch.is_inherited():
            watch = client.watch(names)


class Projector(Settings):
    """A projector on a port. Each setting is a property. One object may serve many threads.

    Args:
        port: A serial port, `tcp://host:port`, `rfc2217://host:port`, `emulator`, an `Emulator`, or an open
            pyserial-like object.
        model: A built-in model, such as `"4210x"`.
        spec: A model's YAML file, in place of `model`.
        name: A projector in the rooms file, in place of the port and the model.
        config: That file, if it is not the usual one.
        timeout: Seconds to wait for one reply, or for a busy port. The default is the room's, or else 1.
        crc: The only form of CRC to use. By default the others are tried when a write is rejected.
        assume_standby: Count silence as off, on a model that is silent in standby. The default is the room's.
        allow_partial: The default for `apply`'s argument of that name. Its own default is the room's.

    Opening sends nothing. Objects on the same port share it, and other programs can use it between calls.
    """

    __slots__ = ("__dict__", "__weakref__", "_core", "_port", "_room", "_table")

    def __init__(
        self,
        port: str | PathLike[str] | SerialLike | Emulator | None = None,
        model: str | int | Model | None = None,
        *,
        spec: str | PathLike[str] | None = None,
        name: str | None = None,
        config: str | PathLike[str] | None = None,
        timeout: float | None = None,
        crc: Literal["head", "whole", "printed"] | None = None,
        assume_standby: bool | None = None,
        allow_partial: bool | None = None,
    ) -> None:
        self._prepare(choose(port, model, spec, name, config, Options(timeout, crc, assume_standby, allow_partial)))
        try:
            self._core.connect().wait()
        except BaseException:
            self._core.close().wait()
            raise

    def _prepare(self, target: Target) -> None:
        self._table, self._room = target.table, (target.name, target.config)
        self._port, self._core = target.make_client()

    @_overridable
    def is_on(self) -> bool:
        """Whether the lamp is lit and has warmed up. `power` gives the state by name."""
        return bool(self._core.read("power") == "on")

    @_overridable
    def port(self) -> str:
        """The name of its port."""
        return self._port

    @_overridable
    def name(self) -> str | None:
        """Its name in the rooms file, if it was opened by that."""
        # A user's spec may have a setting of this name.
        return self._core.read("name") if self._table.has_property("name") else self._room[0]

    @property
    def model(self) -> Model:
        """The model's table."""
        from ._models import describe

        return describe(self._table)

    def get(self, setting: str) -> Any:
        """Reads a setting: an `int`, a `bool`, a choice or a `str`."""
        return self._core.read(setting)

    def set(self, setting: str, value: int | str) -> None:
        """Changes a setting, by whichever commands the model has for it, and reads it back if the model can."""
        self._core.write(setting, value)

    def apply(
        self,
        saved: Mapping[str, object] | str | PathLike[str] | None = None,
        /,
        *,
        scene: str | None = None,
        dry_run: bool = False,
        deadline: float | None = None,
        allow_partial: bool | None = None,
        **settings: int | str,
    ) -> dict[str, Outcome]:
        """Reaches a state from any other: `p.apply(power="on", source="hdmi")`.

        It checks everything first, waits for warm-up and cooling for up to `deadline` seconds, and changes only
        what differs. `saved` is a dict such as `status()` gives, or a file with one, whose read-only and `None`
        entries ask for nothing. `scene` names one in the rooms file. Keywords override both.

        If a setting fails, the others are still done, and the error has their outcomes as its `report`. What the model
        lacks of `saved` or `scene` fails in that way, unless `allow_partial` is true.
        """
        from ._report import make_report, start_apply

        call = start_apply(self._core, self._room, saved, scene, settings, dry_run, deadline, allow_partial)
        return make_report(*call.wait())

    def adjust(self, setting: str, by: int) -> int | None:
        """Adds to a number, stopping at its limit. Gives the new value, or `None` if the model cannot report it."""
        value: int | None = self._core.adjust(setting, by).wait()
        return value

    def toggle(self, setting: str) -> Any:
        """Turns a switch over. Gives the new value, or `None` if the model cannot report it."""
        return self._core.toggle(setting).wait()

    def send(self, command: str, *values: int | str | bytes) -> Any:
        """Sends one row of the table, and gives the value if it is a read. It does not ask first, or read back.

        `"power-on"` is sent only if it is needed, as by `power_on`.
        """
        return self._core.send(command, values).wait()

    def status(self) -> dict[str, Any]:
        """Every readable setting, with `None` for one that is unavailable. Only `power` unless the unit is awake.

        A read that gets no usable reply is named in a warning of the log.
        """
        return BySetting(self._core.status().wait())

    def watch(self, *settings: str) -> Iterator[Change]:
        """The present values of these settings, or of all, and then each change, until the projector is closed.

        It outlasts a dead line, which it gives as a change of `reachable`. Other calls can be made meanwhile.
        """
        from ._watch import readable_names

        return _changes(self._core, readable_names(self._table, settings))

    def power_on(self, *, wait: bool = False, deadline: float | None = None) -> None:
        """Switches on, after any cooling; safe to repeat. It returns when the projector shows that it is warming up.

        With `wait` or a `deadline` in seconds, it returns when the projector is on. Without a deadline it gives up
        after 120 s, or after up to 10 minutes while the projector reports warming up or cooling.
        """
        self._core.power(True, bool(wait), deadline).wait()

    def power_off(self, *, wait: bool = False, deadline: float | None = None) -> None:
        """Switches to standby, after any warm-up; safe to repeat. The options are those of `power_on`."""
        self._core.power(False, bool(wait), deadline).wait()

    def raw(self, code: int, value: bytes = b"") -> bytes:
        """Sends a code, and gives the whole reply. The factory reset and the password commands need `send`."""
        return bytes(self._core.raw(code, value).wait())

    def close(self) -> None:
        """Lets go of the port at once, ending its calls in progress. An object given as the port is left open."""
        self._core.close().wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._port!r}, model={self._table.names()[0]!r})"
