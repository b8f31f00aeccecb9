"""What the modules from `projector spec python` import. It is not for other use, but it stays compatible with them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._async import AsyncProjector
from ._choice import Choice, enum_of
from ._client import Projector
from ._model_class import make_class
from ._native import Table

if TYPE_CHECKING:
    from typing_extensions import Never as Never
    from typing_extensions import NotRequired as NotRequired
    from typing_extensions import TypeAlias as TypeAlias
    from typing_extensions import TypedDict as TypedDict

    from ._typed import AsyncKnown as AsyncKnown
    from ._typed import Awaited as Awaited
    from ._typed import ChangeOf as ChangeOf
    from ._typed import Known as Known
    from ._typed import Lacking as Lacking
    from ._typed import OutcomeOf as OutcomeOf
    from ._typed import ReadOnly as ReadOnly
    from ._typed import Report as Report
    from ._typed import Saved as Saved
    from ._typed import Switch as Switch
    from ._typed import WriteOnly as WriteOnly


def make_classes(spec: str, name: str, module: str) -> tuple[type, type]:
    """The blocking and the async class for the text of a spec."""
    return make_class(name, Projector, spec, module), make_class("Async" + name, AsyncProjector, spec, module)


def make_enum(spec: str, setting: str) -> type[Choice]:
    """The enum of a setting with values that no built-in model has."""
    [choices] = [row[-1] for row in Table.from_source(spec).settings() if row[0] == setting]
    return enum_of(setting, [name for name, _ in choices])
