"""The classes that the generated stub describes."""

from ._properties import make_class

Settings = make_class("Settings")
EmulatorSettings = make_class("EmulatorSettings")
