import asyncio
import contextlib
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import aiopjlink
import pypjlink
import pytest
from projector import Emulator
from service import Plain, address_of
from support import Journal, commands, free_port, linux_only, run, until, write_rooms

MODELS = pytest.mark.parametrize("model", ["4210x", "2400mp"])
PASSWORD = "JBMIAProjectorLink"
PASSWORDS = pytest.mark.parametrize("password", [None, PASSWORD])


@pytest.fixture
def bridge(start):
    def bridge(port, model="4210x", password=None, *options):
        env = {"PJLINK_PASSWORD": password or ""}
        return address_of(
            start("--port", port, "--model", model, "pjlink", "--listen", "127.0.0.1:0", *options, env=env)
        )

    return bridge


@pytest.mark.parametrize(("model", "password"), [("4210x", None), ("2400mp", PASSWORD)])
def test_pypjlink2_through_a_power_cycle(bridge, model, password):
    def call(method, *arguments):
        # Home Assistant connects anew for each poll.
        with pypjlink.Projector.from_address("127.0.0.1", port) as client:
            client.authenticate(password)
            return getattr(client, method)(*arguments)

    with Emulator(model, warm_up=6) as unit:
        unit.power = "standby"
        port = bridge(unit.port, model, password)
        assert (call("get_name"), call("get_manufacturer")) == (f"Dell {model.upper()}", "Dell")
        assert ("VIDEO", 1) in call("get_inputs") and call("get_power") == "off"
        call("set_power", "on")
        call("set_power", "on")
        assert (call("get_power"), call("get_mute"), call("get_input")) == ("warm-up", (False, False), ("RGB", 1))
        until(lambda: unit.power == "on" and call("get_power") == "on")
        call("set_input", "VIDEO", 1)
        call("set_mute", pypjlink.MUTE_AUDIO, True)
        call("set_mute", pypjlink.MUTE_AUDIO, True)
        # An MP model reports on before its warm-up is known to be over, so these may still be pending.
        until(lambda: (unit.source, unit.mute, unit.hide) == ("s-video", True, False))
        assert (call("get_input"), call("get_mute")) == (("VIDEO", 1), (False, True))
        until(lambda: call("get_lamps") == [(800, True)])
        call("set_power", "off")
        assert call("get_power") in ("cooling", "off")
        until(lambda: unit.power == "standby" and call("get_power") == "off")
        assert [record.command for record in unit.take_records()].count("power-on") == 1


@pytest.mark.parametrize(("model", "password"), [("4210x", PASSWORD), ("2400mp", None)])
def test_aiopjlink_through_a_power_cycle(bridge, model, password):
    async def main(port):
        async with aiopjlink.PJLink(address="127.0.0.1", port=port, password=password) as link:
            state = aiopjlink.Power.State

            async def reach(wanted):
                while await link.power.get() != wanted:
                    await asyncio.sleep(0.1)

            assert await link.power.get() == state.ON
            assert await link.info.product_name() == model.upper()
            assert await link.info.other() == unit.firmware
            await link.mute.both(True)
            assert (await link.mute.status(), unit.mute, unit.hide) == ((True, True), True, True)
            await link.mute.both(False)
            await link.power.turn_off()
            await reach(state.OFF)
            await link.power.turn_off()
            assert await link.lamps.hours() == 800
            await link.power.turn_on()
            assert await link.power.get() == state.WARMING
            await reach(state.ON)
            await link.sources.set(aiopjlink.Sources.Mode.VIDEO, 2)
            until(lambda: (unit.power, unit.source) == ("on", "composite"))

    with Emulator(model) as unit:
        asyncio.run(main(bridge(unit.port, model, password)))


@PASSWORDS
def test_companions_habits(bridge, password):
    with Emulator("4210x", cool_down=600, faults=["echo", "chatter"]) as unit:
        unit.temperature_alert = True
        with Plain(bridge(unit.port, "4210x", password, "--strict"), password) as client:
            for command, answer in [
                ("CLSS ?", "1"),
                ("INST ?", "11 12 21 22 31"),
                ("ERST ?", "002000"),
                ("LAMP ?", "800 1"),
                ("INPT 31", "OK"),
                ("INPT ?", "31"),
                ("INPT 32", "ERR2"),
                ("AVMT 11", "OK"),
                ("avmt ?", "11"),
                ("AVMT 21", "OK"),
                ("AVMT ?", "31"),
                ("AVMT 10", "OK"),
                ("AVMT ?", "21"),
                ("AVMT 41", "ERR2"),
                ("NAME x", "ERR2"),
                ("POWR", "ERR2"),
                ("FREZ ?", "ERR1"),
                ("POWR 1", "OK"),
                ("POWR 0", "OK"),
                ("POWR ?", "2"),
                ("POWR 0", "OK"),
                ("POWR 1", "ERR3"),
                ("INPT 11", "ERR3"),
                ("LAMP ?", "800 0"),
            ]:
                assert (command, client.ask(command)) == (command, answer)
        assert (unit.source, unit.power) == ("hdmi", "cooling")


def test_a_change_that_the_projector_does_not_take_is_not_ok(bridge):
    with Emulator("4210x", faults=["missing=0x50"]) as unit, Plain(bridge(unit.port)) as client:
        assert client.ask("INPT 31") == "ERR2"
        unit.set_faults(["silent"])
        assert client.ask("AVMT 21").startswith("ERR")
        assert (unit.source, unit.mute) == ("vga-a", False)


@MODELS
@pytest.mark.parametrize("is_noticed", [False, True])
def test_power_off_reaches_a_lit_unit_whose_replies_are_cut(bridge, model, is_noticed):
    with Emulator(model, cool_down=600) as unit, Plain(bridge(unit.port, model, None, "--strict")) as client:
        until(lambda: client.ask("POWR ?") == "1")
        unit.set_faults(["replies-cut"])
        if is_noticed:
            until(lambda: client.ask("POWR ?") == "0")
        assert client.ask("POWR 0") == "OK"
        until(lambda: unit.power == "cooling")


def test_a_change_that_a_lagging_unit_has_not_shown_in_time_is_ok(bridge):
    with Emulator("4210x", faults=["lag=2.5"]) as unit, Plain(bridge(unit.port)) as client:
        until(lambda: client.ask("AVMT ?") == "30")
        assert (client.ask("INPT 31"), client.ask("AVMT 31")) == ("OK", "OK")
        until(lambda: (client.ask("INPT ?"), client.ask("AVMT ?")) == ("31", "31"))
        assert commands(unit) == ["source-hdmi", "mute-on", "hide-on"]


def test_a_change_is_still_read_back_after_its_ok(serve):
    with Emulator("4210x", faults=["ignore=0x50"]) as unit:
        service = serve(unit.port, "--pjlink", "127.0.0.1:0")
        with Plain(address_of(service.process)) as client:
            assert client.ask("INPT 31") == "OK"
        assert until(lambda: service.state().get("failure"))["cause"] == "not-reached"


def test_the_strict_mode_defers_nothing_during_warm_up(bridge):
    with Emulator("4210x", warm_up=600) as unit:
        unit.power = "warming-up"
        with Plain(bridge(unit.port, "4210x", None, "--strict")) as client:
            answers = [client.ask(command) for command in ("POWR 1", "POWR 0", "INPT 31", "AVMT 21")]
            assert answers == ["OK", "ERR3", "ERR3", "ERR3"]
            unit.power = "on"
            until(lambda: client.ask("POWR ?") == "1")
            Journal(unit).await_polls()
        assert (unit.power, unit.source, unit.mute) == ("on", "vga-a", False)


def test_it_starts_unplugged_and_recovers(bridge):
    address = f"127.0.0.1:{free_port()}"
    with Plain(bridge(f"tcp://{address}")) as client:
        answers = [client.ask(command) for command in ("POWR ?", "NAME ?", "ERST ?", "POWR 1", "INPT ?")]
        assert answers == ["0", "Dell 4210X", "000002", "ERR4", "ERR4"]
        with Emulator("4210x", listen=address):
            until(lambda: client.ask("POWR ?") == "1")
            assert client.ask("ERST ?") == "000000"


def test_nothing_gets_through_without_the_password(bridge):
    with Emulator("4210x") as unit:
        port, tokens = bridge(unit.port, password="right"), set()
        for password in (None, "wrong"):
            with Plain(port, password) as client:
                assert re.fullmatch("PJLINK 1 [0-9a-f]{8}", client.greeting)
                tokens.add(client.greeting)
                client.socket.sendall(f"{client.digest}%1POWR 0\r%1POWR 0\r".encode())
                assert (client.line(), client.line()) == ("PJLINK ERRA", "")
        assert len(tokens) == 2 and unit.power == "on"


def test_the_network_needs_a_password():
    said = run("--port", "emulator", "--model", "4210x", "pjlink", "--listen", "0.0.0.0:4352", status=2).stderr
    assert "PJLINK_PASSWORD" in said and "--no-password" in said


def test_a_burst_of_polls_is_not_a_burst_on_the_line(bridge):
    def poll(_):
        with Plain(port) as client:
            return {tuple(client.ask(f"{name} ?") for name in ("POWR", "INPT", "AVMT", "LAMP")) for _ in range(20)}

    with Emulator("4210x", faults=["paced"]) as unit, ThreadPoolExecutor(30) as pool:
        began, port = time.monotonic(), bridge(unit.port)
        assert set().union(*pool.map(poll, range(30))) == {("1", "11", "30", "800 1")}
        # Each of six settings is read at most once a second.
        assert len(unit.take_records()) <= 6 * (time.monotonic() - began + 1)


def test_stuck_clients_do_not_starve_the_rest(bridge):
    port = bridge("emulator")
    with Plain(port) as regular, contextlib.ExitStack() as stack:
        assert regular.ask("POWR ?") == "1"
        stuck = [stack.enter_context(Plain(port)) for _ in range(200)]
        assert stuck[0].line() == ""
        with Plain(port) as newcomer:
            assert newcomer.ask("POWR ?") == regular.ask("POWR ?") == "1"
            newcomer.socket.sendall(b"x" * 300)
            assert newcomer.line() == ""
        # The rest are dropped once they have been idle for 30 s.
        stuck[-1].socket.settimeout(60)
        assert stuck[-1].line() == ""


@linux_only
def test_all_rooms_from_one_process_until_sigterm(tmp_path, start):
    hall = {"port": "emulator", "model": "4210x", "pjlink": "127.0.0.1:0", "pjlink-password": "hunter2"}
    rooms = {"hall": hall, "lab": {"port": str(tmp_path / "none"), "model": "5100mp", "pjlink": "127.0.0.1:0"}}
    process = start("--config", write_rooms(tmp_path / "rooms.toml", **rooms), "--all", "-v", "pjlink")
    with Plain(address_of(process), "hunter2") as first, Plain(address_of(process)) as second:
        assert [first.ask("NAME ?"), first.ask("POWR ?"), second.ask("NAME ?")] == ["hall", "1", "lab"]
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 0
    printed = process.stdout.read() + process.stderr.read()
    assert "input 31: hdmi" in printed and "hunter2" not in printed


@MODELS
def test_changes_during_warm_up_and_cooling_are_made_later(bridge, model):
    with Emulator(model, warm_up=7, cool_down=3, faults=["settling=2"]) as unit:
        unit.power = "standby"
        with Plain(bridge(unit.port, model)) as client:
            assert [client.ask(command) for command in ("POWR 1", "INPT 22", "INPT ?")] == ["OK", "OK", "22"]
            until(lambda: (unit.power, unit.source) == ("on", "composite"))
            assert [client.ask(command) for command in ("POWR 0", "POWR 1")] == ["OK", "OK"]
            until(lambda: unit.power == "warming-up")
            assert client.ask("POWR 0") == "OK"
            until(lambda: unit.power == "standby")


@pytest.mark.parametrize("pause", [0, 0.3, 0.6, 0.9])
def test_on_during_the_standby_poll_of_a_silent_model_is_ok(bridge, pause):
    with Emulator("2400mp") as unit:
        unit.power = "standby"
        with Plain(bridge(unit.port, "2400mp")) as client:
            assert client.ask("POWR ?") == "0"
            time.sleep(pause)
            assert client.ask("POWR 1") == "OK"
            until(lambda: unit.power == "on")


@pytest.mark.parametrize("listen", [None, "127.0.0.1:0"])
def test_a_restart_does_not_invert_a_remembered_mute(start, listen):
    with Emulator("2400mp", listen=listen) as unit:
        for before in ("30", "21"):
            process = start("--port", unit.port, "--model", "2400mp", "pjlink", "--listen", "127.0.0.1:0")
            with Plain(address_of(process)) as client:
                until(lambda: client.ask("AVMT ?") == before)  # noqa: B023
                assert (client.ask("AVMT 21"), unit.mute) == ("OK", True)
            process.kill()
            process.wait()
