"""Control Dell projectors over RS232.

>>> with Dell4210X("emulator") as p:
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
    SupersededError,
    UnconfirmedError,
    UnsupportedError,
)
from ._native import VERSION as _VERSION
from ._native import Table as _Table

__version__: str = _VERSION

__all__ = [
    "BadValueError",
    "DeadlineError",
    "GarbledError",
    "LinkError",
    "NoReplyError",
    "Projector",
    "ProjectorError",
    "RefusedError",
    "RejectedError",
    "SpecError",
    "SupersededError",
    "UnconfirmedError",
    "UnsupportedError",
]

_CLASSES = [prefix + name for name, _ in _Table.classes() for prefix in ("", "Async")]

# asyncio, enum and dataclasses each take longer to import than this package does. The stub is generated.
_HOMES = {
    "_async": ["AsyncProjector"],
    "_classes": _CLASSES,
    "_emulator": ["Emulator", "Record"],
    "_finding": ["Diagnosis", "Read", "doctor", "ports", "rooms"],
    "_models": ["Command", "Erratum", "Model", "Request", "Setting", "decode", "encode", "model", "models"],
    "_report": ["Outcome"],
    "_watch": ["Change"],
    "choices": ["choices"],
}
__all__.extend(name for names in _HOMES.values() for name in names)


def _imports_for_freezers() -> None:
    """Never called. PyInstaller and its like bundle only the modules that an import statement names."""
    import atexit  # noqa: F401
    import errno  # noqa: F401
    import logging  # noqa: F401

    from . import _async, _choice, _classes, _emulator, _finding, _models, _report, _watch, choices  # noqa: F401


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            import importlib

            home = importlib.import_module("." + module, __name__)
            return globals().setdefault(name, home if name == module else getattr(home, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> "list[str]":
    return [*__all__, "__version__"]
