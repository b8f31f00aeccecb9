"""While the service holds a port, other programs open it as ever, and go through the service."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from projector import Emulator, Projector, ProjectorError
from support import as_nobody, commands, linux_only, out, run, until


@pytest.fixture(params=[None, "127.0.0.1:0"], ids=["serial", "bridge"])
def listen(request):
    return request.param


def test_the_command_and_python_work_unchanged(serve, listen):
    with Emulator("4210x", listen=listen) as unit:
        service = serve(unit.port)
        run("--port", unit.port, "--model", "4210x", "apply", "source=hdmi", "volume=3")
        assert (service.setting("source"), service.setting("volume")) == ("hdmi", 3)
        with Projector(unit.port, "4210x") as projector:
            assert projector.status()["lamp_hours"] == 800


def test_text_reaches_the_service_as_it_was_given(serve, unit):
    serve(unit.port)
    run("--port", unit.port, "--model", "4210x", "apply", "source=hdmi\r")
    with Projector(unit.port, "4210x") as projector:
        projector.set("volume\n", "\t7\r\n")
    assert (unit.source, unit.volume) == ("hdmi", 7)


def test_each_client_gets_its_own_replies(serve, listen):
    def read(setting):
        with Projector(unit.port, "4210x") as projector:
            return {projector.get(setting) for _ in range(100)}

    with Emulator("4210x", listen=listen) as unit, ThreadPoolExecutor(4) as pool:
        unit.volume, unit.brightness, unit.contrast = 3, 44, 55
        serve(unit.port)
        assert list(pool.map(read, ["volume", "brightness", "contrast", "lamp-hours"])) == [{3}, {44}, {55}, {800}]


@pytest.mark.parametrize("model", ["4210x", "2400mp"])
def test_many_who_say_on_cause_one_power_on(serve, model):
    with Emulator(model, faults=["power-toggles"]) as unit, ThreadPoolExecutor(4) as pool:
        unit.power = "standby"
        service = serve(unit.port, model=model)
        shells = [pool.submit(run, "--port", unit.port, "--model", model, "on", "--wait") for _ in range(3)]
        service.change(power="on")
        for shell in shells:
            shell.result()
        assert (unit.power, commands(unit)) == ("on", ["power-on"])


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_clients_go_back_to_the_port(serve, listen, end):
    with Emulator("4210x", listen=listen) as unit:
        service = serve(unit.port)
        with Projector(unit.port, "4210x") as projector:
            assert projector.volume == 10
            getattr(service.process, end)()
            service.process.wait()
            projector.volume = 4
        assert out("--port", unit.port, "--model", "4210x", "get", "volume") == "4"


def test_a_second_service_is_a_client_of_the_first(serve):
    with Emulator("4210x") as unit:
        first, second = serve(unit.port), serve(unit.port)
        assert second.change(volume=2)[0] == 200
        assert first.setting("volume") == 2
        first.stop()
        unit.volume = 6
        until(lambda: second.setting("volume") == 6)


@linux_only
def test_only_a_user_who_could_open_the_port_is_served(serve):
    def press_as_nobody(*groups):
        with as_nobody(*groups), Projector(unit.port, "4210x") as projector:
            projector.send("menu")

    dialout = 20
    with Emulator("4210x") as unit:
        if os.geteuid() == 0:
            os.chown(unit.port, 0, dialout)
        os.chmod(unit.port, 0o660)
        serve(unit.port)
        with pytest.raises(ProjectorError, match=r"(?i)permission"):
            press_as_nobody()
        assert commands(unit) == []
        press_as_nobody(dialout)
        assert commands(unit) == ["menu"]
