"""Finding projectors: in the rooms file, among the ports, and on a line."""

from __future__ import annotations

import json
from dataclasses import dataclass
from os import PathLike
from typing import Literal

from . import _native
from ._client import Projector
from ._models import Model
from ._open import Options, choose, in_rooms_file


@dataclass(frozen=True)
class Read:
    """One of the doctor's reads."""

    setting: str
    code: int
    reply: str
    """Every byte that came, in hex."""
    latency_ms: float | None
    meaning: str


@dataclass(frozen=True)
class Diagnosis:
    """What is on a line. The fields are those of `projector --json doctor`."""

    version: str
    port: str
    verdict: Literal["live", "no-port", "cannot-open", "silence", "loopback", "garbage", "telnet"]
    finding: str
    advice: list[str]
    models: list[str]
    """The ids of the models that fit the answers."""
    reads: list[Read]
    model: str | None
    """The one to use."""


def rooms(config: str | PathLike[str] | None = None) -> dict[str, Projector]:
    """Every projector in the rooms file, by its name. Each is opened when it is first used."""
    found = {}
    for target in in_rooms_file(config, None):
        projector = found[str(target.name)] = Projector.__new__(Projector)
        projector._prepare(target)
    return found


def ports() -> list[str]:
    """The names of this computer's serial ports."""
    return _native.ports()


def doctor(
    port: str | PathLike[str] | None = None,
    model: str | int | Model | None = None,
    *,
    spec: str | PathLike[str] | None = None,
    name: str | None = None,
    config: str | PathLike[str] | None = None,
    timeout: float | None = None,
) -> Diagnosis:
    """Finds out what is on a line, with reads only. The arguments are those of `Projector`, but no model is needed."""
    if not isinstance(port, (str, PathLike)) and port is not None:
        raise TypeError("the doctor opens the port itself, so give its name")
    is_model_given = (model, spec, name) != (None, None, None)
    any_model = _native.Table.classes()[0][1]
    target = choose(port, model if is_model_given else any_model, spec, name, config, Options(timeout))
    _, client = target.make_client()
    fields = json.loads(client.diagnose(is_model_given))
    return Diagnosis(**{**fields, "reads": [Read(**read) for read in fields["reads"]]})
