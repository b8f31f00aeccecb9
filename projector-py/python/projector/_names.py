"""A setting is `video_mode` in Python, and `video-mode` in the tables. Results can be asked by either."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    _Dict = dict[str, Any]
else:
    _Dict = dict


def _spelt(name: Any) -> Any:
    return name.replace("-", "_") if isinstance(name, str) else name


class BySetting(_Dict):
    """A dict whose keys have underscores."""

    __slots__ = ()

    def __missing__(self, name: str) -> Any:
        if not super().__contains__(_spelt(name)):
            raise KeyError(name)
        return self[_spelt(name)]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or super().__contains__(_spelt(name))

    def get(self, name: str, default: Any = None, /) -> Any:
        return self[name] if name in self else default  # noqa: SIM401
