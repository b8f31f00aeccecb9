"""Errors and log lines name the port once, and give advice that a Python program can follow."""

import logging

import projector
import pytest
from in_process import error_of, virtual
from projector import Dell2400MP, Dell4210X, Emulator, Projector


class Silent:
    name = "silent-port"

    def write(self, data):
        pass

    def read(self, size):
        return b""


def test_advice_is_in_pythons_words():
    with pytest.raises(TypeError, match=r"4210x.*projector\.doctor\(port\)"):
        Projector("emulator")
    assert "projector.doctor(port)" in str(error_of(projector.model, "x1"))
    assert str(error_of(Dell4210X(Silent(), timeout=0.05).get, "volume")).count("projector.doctor(port)") == 1
    unit = virtual("2400mp")
    unit.power = "standby"
    assert "assume_standby=True" in str(error_of(Dell2400MP(unit).power_off))
    assert "assume_standby=True" in error_of(Dell2400MP(unit).apply, power="off").report["power"].reason


@pytest.mark.parametrize("virtual_time", [False, True])
def test_errors_and_log_lines_name_the_port_once(virtual_time, caplog):
    caplog.set_level(logging.DEBUG, logger="projector")
    with Emulator("4210x", virtual_time=virtual_time) as unit, Dell4210X(unit) as p:
        p.apply({"tint": None})
        unit.power = "standby"
        lines = [str(error_of(p.set, "volume", 3)), str(error_of(p.apply, volume=3)), *caplog.messages]
    assert {"DEBUG", "WARNING"} <= {record.levelname for record in caplog.records}
    assert [line for line in lines if not line.startswith(f"{p.port}: ") or line.count(p.port) > 1] == []


def test_a_transport_and_a_missing_port_are_named_once(tmp_path):
    assert str(error_of(Dell4210X(Silent(), timeout=0.05).get, "volume")).count("silent-port") == 1
    assert str(error_of(Dell4210X, tmp_path / "absent")).count("absent") == 1


def test_a_retry_after_a_refusal_does_not_catch_a_superseded_call():
    assert not issubclass(projector.SupersededError, projector.RefusedError)
    assert issubclass(projector.SupersededError, projector.ProjectorError)
