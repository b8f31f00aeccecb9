"""What came of `apply`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from os import PathLike
from typing import Any, Generic, Literal, NoReturn, Optional, TypeVar, cast

from ._errors import ProjectorError
from ._names import BySetting
from ._native import Call, Client

_T = TypeVar("_T")


class _Entry(Generic[_T]):
    """An attribute that gives the dict's entry of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Outcome | None, owner: type | None = None) -> _T:
        return cast(_T, self if instance is None else instance[self._name])

    def __set__(self, instance: Outcome, value: NoReturn) -> None:
        raise AttributeError(f"{self._name!r} can only be read")


class Outcome(dict[str, Any]):
    """What came of one setting: a dict that `json.dumps` takes. Each entry is also an attribute, which has a type."""

    result = _Entry[Literal["changed", "same", "sent", "differs", "skipped", "failed"]]()
    """`sent` if the projector took it but cannot report it; `differs` only in a dry run."""
    value = _Entry[Any]()
    """The value that was asked for."""
    was = _Entry[Any]()
    """The value before, if it was read."""
    reason = _Entry[Optional[str]]()
    """Why it was skipped, or failed."""
    error = _Entry[Optional[str]]()
    """The message of `exception`."""
    outcome = _Entry[Literal["done", "partly-done", "unconfirmed", "failed", "superseded"]]()
    """The result in the terms of a whole call, which tell a `failed` that is only unconfirmed, or was superseded."""
    may_have_run = _Entry[bool]()
    """Whether it failed, and the projector may have changed all the same."""
    exception: ProjectorError | None = None
    """Why it failed. It is no entry, since JSON cannot hold it."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: Any) -> Any:
        """To pydantic, and so to FastAPI, it is the dict."""
        return handler.generate_schema(dict[str, Any])


def start_apply(
    client: Client,
    room: tuple[str | None, str | None],
    saved: Mapping[str, object] | str | PathLike[str] | None,
    scene: str | None,
    asked: Mapping[str, object],
    dry_run: bool,
    deadline: float | None,
    allow_partial: bool | None,
) -> Call:
    if not (saved is None or isinstance(saved, (Mapping, str, PathLike))):
        raise TypeError(f"give a dict of settings, a saved file, or settings as keywords, not {type(saved).__name__}")
    if isinstance(saved, str) and "=" in saved and not os.path.exists(saved):
        raise TypeError('give settings as keywords: apply(power="on")')
    name, config = room
    file = (saved, name) if isinstance(saved, (str, PathLike)) else None
    restored = list(saved.items()) if isinstance(saved, Mapping) else []
    scene_in_file = None if scene is None else (scene, config)
    return client.apply(scene_in_file, file, restored, list(asked.items()), bool(dry_run), deadline, allow_partial)


def _outcome(result: str, value: object, was: object, reason: str | None, exception: ProjectorError | None) -> Outcome:
    outcome = Outcome(
        result=result, value=value, was=was, reason=reason, error=None, outcome="done", may_have_run=False
    )
    if exception is not None:
        outcome.update(error=str(exception), outcome=exception.outcome, may_have_run=exception.may_have_run)
        outcome.exception = exception
    return outcome


def make_report(rows: list[tuple[Any, ...]], failure: ProjectorError | None) -> dict[str, Outcome]:
    report = BySetting({setting: _outcome(*fields) for setting, *fields in rows})
    if failure is not None:
        failure.report = report
        raise failure
    return report
