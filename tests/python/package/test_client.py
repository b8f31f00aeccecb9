import json
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import projector
import pytest
import serial
from projector import Emulator, Projector
from support import CODE_50, FIRMWARE, INVENTED, LAMP, MENU, SOURCE, STATUS, VOLUME, VOLUME_12, linux_only, until


def test_literal_bytes(device):
    replies = {LAMP: "00 2f 20 03", FIRMWARE: "00 30 4d 30 52 30 30 31", SOURCE: ["00 26 03", "00 26 03", "00 26 07"]}
    unit = device({**replies, VOLUME_12: "00 68", VOLUME: "00 4f 0c", CODE_50: "00", MENU: "00", STATUS: "00 ff 03"})
    with Projector(unit.port, model="4210x") as p:
        p.power_on(wait=True)
        p.source = "hdmi"
        p.volume = 12
        assert (p.lamp_hours, p.get("firmware"), p.send("menu")) == (800, "M0R001", None)
        assert p.source is projector.choices.Source.HDMI
        unknown = p.source
    assert isinstance(unknown, projector.choices.Unknown) and unknown.byte == 7
    assert unit.frames == [STATUS, CODE_50, SOURCE, VOLUME_12, VOLUME, LAMP, FIRMWARE, MENU, SOURCE, SOURCE]


def test_values_are_natural():
    with Projector("emulator", model="4210x") as p:
        p.mute, p.power_saving, p.aspect_ratio = True, 30, projector.choices.AspectRatio.V16_9
        assert p.mute is True and p.get("power-saving") == p.get("power_saving") == "30"
        assert f"{p.source} {p.aspect_ratio!s}" == "vga-a 16:9"
        assert pickle.loads(pickle.dumps(p.source)) is p.source
        status = json.loads(json.dumps(p.status()))
        assert [status[key] for key in ("power", "mute", "lamp_hours")] == ["on", True, 800]
        assert p.raw(0x2F) == bytes.fromhex("00 2f 20 03")


def test_raw_gives_more_than_the_table_lists(device):
    unit = device({"be ef 10 05 00 10 be 11 11 01 00 36": "00 36 32 00"})
    with Projector(unit.port, model="s500") as p:
        assert p.raw(0x36) == bytes.fromhex("00 36 32 00")


@pytest.mark.parametrize("model", projector.models(), ids=lambda model: model.id)
def test_every_setting_and_command_is_reachable(model):
    with Projector("emulator", model) as p:
        for setting in model.settings:
            name = setting.name.replace("-", "_")
            assert isinstance(getattr(Projector, name), property)
            if setting.readable and setting.writable and name != "power":
                shown = [choice for choice, byte in setting.choices.items() if byte is not None]
                wanted = {"number": setting.max, "switch": True}.get(setting.kind, shown[1] if shown else None)
                setattr(p, name, wanted)
                assert getattr(p, name) == wanted
        for command in model.commands:
            setting = next((setting for setting in model.settings if setting.name == command.setting), None)
            values = [next(iter(setting.choices), setting.min)] if command.kind == "write" else []
            values = {"password": ["1234"], "change-password": ["1234", b"1234"]}.get(command.name, values)
            assert projector.encode(command.name, *values, model=model)[11] == command.code
            if command.name not in ("power-on", "power-off"):
                assert (p.send(command.name, *values) is not None) == (command.kind == "read")


@pytest.mark.parametrize(
    ("name", "value", "error", "said"),
    [
        *[("volume", value, ValueError, "0 to 20") for value in (21, -1, 2**70, True, "loud", b"\x05", "\ud800")],
        *[("volume", value, TypeError, "0 to 20") for value in (None, 1.5, [3])],
        ("source", "dvi", ValueError, "vga-a, vga-b, hdmi"),
        ("mute", 2, ValueError, "off, on"),
        ("volumme", 3, AttributeError, "did you mean 'volume'"),
        ("lamp_hours", 0, AttributeError, "only be read"),
        ("freeze", True, AttributeError, "no setting"),
    ],
)
def test_a_wrong_value_sends_nothing(name, value, error, said):
    with Emulator("4210x") as unit, Projector(unit.port, "4210x") as p:
        with pytest.raises(error, match=said):
            setattr(p, name, value)
        assert p.volume == 10
        assert [record.command for record in unit.take_records()] == ["volume-read"]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({}, TypeError),
        ({"model": "4210x", "spec": INVENTED}, TypeError),
        ({"model": "4211x"}, projector.BadValueError),
        ({"spec": "absent.yaml"}, projector.SpecError),
        ({"model": "4210x", "crc": "best"}, ValueError),
        *[({"model": "4210x", "timeout": bad}, ValueError) for bad in (0, -1, 1e300, float("nan"), float("inf"))],
    ],
)
def test_wrong_arguments(options, error):
    with pytest.raises(error):
        Projector("emulator", **options)


@pytest.mark.parametrize(
    ("reply", "error", "built_in", "may_have_run"),
    [
        ("01", projector.RefusedError, RuntimeError, False),
        ("02", projector.RejectedError, RuntimeError, False),
        ("", projector.NoReplyError, TimeoutError, True),
        ("f8 f8", projector.GarbledError, OSError, True),
    ],
)
def test_failures(pty_device, reply, error, built_in, may_have_run):
    with Projector(pty_device({MENU: reply}).port, "4210x", timeout=0.3) as p, pytest.raises(error) as raised:
        p.send("menu")
    assert isinstance(raised.value, built_in) and isinstance(raised.value, projector.ProjectorError)
    assert raised.value.may_have_run is may_have_run


def test_a_deadline():
    with Emulator("4210x", cool_down=600) as unit, Projector(unit.port, "4210x") as p:
        with pytest.raises(projector.DeadlineError, match="cooling"):
            p.power_off(deadline=0.3)
        assert p.status() == {"power": "cooling"}


def test_thirty_threads_get_their_own_answers():
    expected = {"volume": 7, "brightness": 61, "contrast": 33, "lamp_hours": 4321, "source": "hdmi", "mute": True}
    with Emulator("4210x", faults=["echo"]) as unit, Projector(unit.port, "4210x", timeout=10) as p:
        for name, value in expected.items():
            unit.set(name, value)
        names = list(expected) * 500
        with ThreadPoolExecutor(30) as pool:
            assert list(pool.map(p.get, names)) == [expected[name] for name in names]


def test_close_ends_a_wait_and_frees_the_port():
    with Emulator("4210x", cool_down=600) as unit, ThreadPoolExecutor(1) as pool:
        p = Projector(unit.port, "4210x")
        waiting = pool.submit(p.power_off, wait=True)
        until(lambda: unit.power == "cooling")
        p.close()
        p.close()
        assert isinstance(waiting.exception(), projector.LinkError)
        with pytest.raises(OSError, match="closed"):
            p.status()
        with Projector(unit.port, "4210x") as again:
            assert again.power == "cooling"


@linux_only
def test_ctrl_c_interrupts_a_wait(ctrl_c):
    with Emulator("4210x", warm_up=600) as unit, Projector(unit.port, "4210x") as p:
        unit.power = "standby"

        def press():
            until(lambda: unit.power == "warming-up")
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=press).start()
        with pytest.raises(KeyboardInterrupt):
            p.power_on(wait=True)
        # It came within the hold, before any further read.
        assert [record.command for record in unit.take_records()] == ["power-read", "power-on"]


def test_traffic_is_logged_without_passwords(caplog):
    with Projector("emulator", "4210x") as p:
        p.get("volume")
        assert caplog.messages == []
        caplog.set_level(logging.DEBUG, logger="projector")
        p.get("volume")
        p.send("password", "qrst")
    assert caplog.messages[:2] == [f"emulator: -> {VOLUME}", "emulator: <- 00 4f 0a"]
    assert caplog.messages[2].endswith("56 ** ** ** **")


def test_pyserial_as_the_port(device):
    unit = device({LAMP: "00 2f +16 20 03", VOLUME: ""})
    with serial.serial_for_url(unit.port.replace("tcp", "socket"), 19200, timeout=None) as port:
        with Projector(port, "4210x", timeout=0.3) as p:
            assert p.lamp_hours == 800
            with pytest.raises(TimeoutError):
                p.get("volume")
        assert port.is_open and port.timeout is None


def test_a_minimal_transport_and_its_failure():
    class Transport:
        pending, broken = b"", False

        def write(self, data):
            if self.broken:
                raise ConnectionResetError("gone")
            self.pending = b"\x00\x4f\x0c"

        def read(self, size):
            data, self.pending = self.pending[:size], self.pending[size:]
            return data

    transport = Transport()
    p = Projector(transport, "4210x")
    assert p.volume == 12
    transport.broken = True
    with pytest.raises(projector.LinkError) as raised:
        p.get("volume")
    assert isinstance(raised.value.__cause__, ConnectionResetError)
    with pytest.raises(TypeError, match="read"):
        Projector(3, "4210x")


def test_a_spec_file_brings_its_own_properties():
    with Emulator(spec=INVENTED) as unit, Projector(unit.port, spec=str(INVENTED)) as p:
        p.fan_speed, p.volume = "high altitude", 30
        assert (p.fan_speed, unit.fan_speed, p.model.id) == ("high-altitude", "high-altitude", "x100")
        assert not hasattr(p, "brightness")


def test_tables_without_a_device():
    assert projector.encode("volume_write", 12, model="4210x").hex(" ") == VOLUME_12
    menu = projector.model("Dell 4210X").errata[0]
    assert (menu.command, menu.kind, menu.listed, menu.computed) == ("menu", "crc", 0xBF7C, 0xBFC7)
    assert set(projector.__all__) <= set(dir(projector))


def test_importing_loads_nothing_heavy():
    code = "import sys; before = set(sys.modules); import projector; print(*set(sys.modules) - before)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {name for name in loaded if not name.startswith("projector")} <= {"__future__", "atexit"}


def test_mypy_takes_right_code_and_rejects_wrong(tmp_path):
    lines = [
        "from projector import Emulator, Projector, choices",
        "p = Projector('emulator', model='4210x')",
        "p.source = choices.Source.HDMI; p.source = p.source; p.source = 'hdmi'; p.mute = True",
        "hours: int = p.lamp_hours + p.get('volume'); print(p.source == 'hdmi')",
        "Emulator('4210x').lamp_hours = 5",
        "p.volume = 'loud'",
        "p.volumme = 3",
        "p.source = 'hmdi'",
        "p.lamp_hours = 0",
    ]
    (tmp_path / "use.py").write_text("\n".join(lines))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "use.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert [int(line.split(":")[1]) for line in done.stdout.splitlines() if ": error:" in line] == [6, 7, 8, 9], done
