"""Helpers that need the Python package. The jobs that test only the command do not install it."""

import pytest
from projector import Emulator, ProjectorError


def virtual(model="4210x", *faults, **options):
    return Emulator(model, faults=faults, virtual_time=True, **options)


def error_of(call, *arguments, **keywords):
    with pytest.raises(ProjectorError) as caught:
        call(*arguments, **keywords)
    return caught.value
