"""Control Dell projectors over RS232.

>>> with Projector("emulator", model="4210x") as p:
...     p.source = "hdmi"
...     p.lamp_hours
800

Nothing here has been tried on a real projector: the evidence is Dell's documents and public field reports.
"""

from ._client import Projector
from ._errors import (
    BadValueError,
    DeadlineError,
    GarbledError,
    LinkError,
    NoReplyError,
    ProjectorError,
    RefusedError,
    RejectedError,
    SpecError,
    UnsupportedError,
)
from ._native import VERSION as _VERSION

__version__: str = _VERSION

__all__ = [
    "AsyncProjector",
    "BadValueError",
    "Command",
    "DeadlineError",
    "Emulator",
    "Erratum",
    "GarbledError",
    "LinkError",
    "Model",
    "NoReplyError",
    "Outcome",
    "Projector",
    "ProjectorError",
    "Record",
    "RefusedError",
    "RejectedError",
    "Setting",
    "SpecError",
    "UnsupportedError",
    "choices",
    "encode",
    "model",
    "models",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import choices
    from ._async import AsyncProjector
    from ._emulator import Emulator, Record
    from ._models import Command, Erratum, Model, Setting, encode, model, models
    from ._report import Outcome
else:
    # asyncio, enum and dataclasses each take longer to import than this package does.
    _HOMES = {
        "AsyncProjector": "_async",
        "Emulator": "_emulator",
        "Outcome": "_report",
        "Record": "_emulator",
        "choices": "choices",
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import importlib

        home = importlib.import_module("." + _HOMES.get(name, "_models"), __name__)
        return globals().setdefault(name, home if name == "choices" else getattr(home, name))

    def __dir__() -> "list[str]":
        return [*__all__, "__version__"]
