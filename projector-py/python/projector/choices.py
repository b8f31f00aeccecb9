"""The values of the settings that are choices. Each equals its plain name."""

from . import _choice

Choice = _choice.Choice
Unknown = _choice.Unknown
globals().update(_choice.built_in_enums())
