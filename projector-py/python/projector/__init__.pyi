# Generated from spec/ by `cargo regenerate`. Do not edit.
from . import choices
from ._async import AsyncProjector
from ._client import Projector
from ._emulator import Emulator, Record
from ._errors import BadValueError, DeadlineError, GarbledError, LinkError, NoReplyError, ProjectorError, RefusedError, RejectedError, SpecError, SupersededError, UnconfirmedError, UnsupportedError
from ._finding import Diagnosis, Read, doctor, ports, rooms
from ._models import Command, Erratum, Model, Request, Setting, decode, encode, model, models
from ._report import Outcome
from ._watch import Change
from ._classes import AsyncDell1100MP, Dell1100MP, AsyncDell1200MP, Dell1200MP, AsyncDell1201MP, Dell1201MP, AsyncDell1409X, Dell1409X, AsyncDell1609WX, Dell1609WX, AsyncDell1800MP, Dell1800MP, AsyncDell2300MP, Dell2300MP, AsyncDell2400MP, Dell2400MP, AsyncDell4100MP, Dell4100MP, AsyncDell4210X, Dell4210X, AsyncDell4220, Dell4220, AsyncDell4320, Dell4320, AsyncDell4350, Dell4350, AsyncDell5100MP, Dell5100MP, AsyncDell7609WU, Dell7609WU, AsyncDell7700FullHD, Dell7700FullHD, AsyncDellGeneric, DellGeneric, AsyncDellS500, DellS500, AsyncDellS520, DellS520

__version__: str
__all__ = ["choices", "AsyncProjector", "Projector", "Emulator", "Record", "BadValueError", "DeadlineError", "GarbledError", "LinkError", "NoReplyError", "ProjectorError", "RefusedError", "RejectedError", "SpecError", "SupersededError", "UnconfirmedError", "UnsupportedError", "Diagnosis", "Read", "doctor", "ports", "rooms", "Command", "Erratum", "Model", "Request", "Setting", "decode", "encode", "model", "models", "Outcome", "Change", "AsyncDell1100MP", "Dell1100MP", "AsyncDell1200MP", "Dell1200MP", "AsyncDell1201MP", "Dell1201MP", "AsyncDell1409X", "Dell1409X", "AsyncDell1609WX", "Dell1609WX", "AsyncDell1800MP", "Dell1800MP", "AsyncDell2300MP", "Dell2300MP", "AsyncDell2400MP", "Dell2400MP", "AsyncDell4100MP", "Dell4100MP", "AsyncDell4210X", "Dell4210X", "AsyncDell4220", "Dell4220", "AsyncDell4320", "Dell4320", "AsyncDell4350", "Dell4350", "AsyncDell5100MP", "Dell5100MP", "AsyncDell7609WU", "Dell7609WU", "AsyncDell7700FullHD", "Dell7700FullHD", "AsyncDellGeneric", "DellGeneric", "AsyncDellS500", "DellS500", "AsyncDellS520", "DellS520"]
