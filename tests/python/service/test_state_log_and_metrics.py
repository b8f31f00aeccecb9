"""The service over a long life: its memory, its log, its metrics and its scenes."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest
from projector import Emulator
from service import Plain, address_of, ended
from support import PROJECTOR, ROOT, commands, linux_only, run, system_program, until, write_rooms


@pytest.fixture
def unit():
    with Emulator("4210x", warm_up=0.5, cool_down=0.2) as unit:
        yield unit


@pytest.fixture
def state_file():
    return Path(os.environ["XDG_STATE_HOME"]) / "projector" / "state.json"


def metrics(service, **headers):
    return urllib.request.urlopen(urllib.request.Request(f"{service.url}metrics", headers=headers)).read().decode()


@linux_only
@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_lamp_hours_and_settings_outlast_a_restart_in_standby(serve, unit, state_file, end):
    began, first = int(time.time()), serve(unit.port)
    until(lambda: state_file.exists() and "lamp-hours" in state_file.read_text())
    getattr(first.process, end)()
    first.process.wait()
    unit.power, unit.volume = "standby", 3

    service = serve(unit.port, "--pjlink", "127.0.0.1:0")
    state = service.state()
    assert [state["settings"][name] for name in ("power", "lamp-hours", "volume")] == ["standby", 800, 10]
    assert began <= state["remembered"]["lamp-hours"] <= time.time() and "power" not in state["remembered"]
    assert 'projector_lamp_seconds{room="4210x"} 2880000' in metrics(service)
    with Plain(address_of(service.process)) as client:
        assert client.ask("LAMP ?") == "800 0"
    with service.events() as events:
        next(events)
        unit.power = "on"
        assert ("change", {"settings": {"volume": 3}, "remembered": {"volume": None}, "projector": "4210x"}) in events
    until(lambda: "volume" not in service.state().get("remembered", {}))


@linux_only
@pytest.mark.parametrize("power", ["power-saving", "standby", "cooling", "warming-up", "unreachable"])
def test_values_are_marked_as_remembered_whenever_they_are_not_polled(serve, broker, mqtt, state_file, power):
    topic = "projector/4210x/availability/remembered"
    with Emulator("4210x", warm_up=600, cool_down=600) as unit:
        service = serve(unit.port, "--mqtt", broker.url)
        mqtt.sees("projector/4210x/volume", "10")
        mqtt.sees("projector/4210x/temperature-alert", "off")
        assert "remembered" not in service.state()
        with service.events() as events:
            next(events)
            if power == "unreachable":
                unit.set_faults(["silent"])
            else:
                unit.power = power
            announced = {}
            for change in (data for kind, data in events if kind == "change"):
                announced |= change.get("remembered", {})
                if "power" in change.get("settings", {}):
                    break
        assert "volume" in announced
        unit.volume = 3
        state = service.state()
        known = {name for name, value in state["settings"].items() if value is not None}
        assert set(state["remembered"]) == known - {"power"}
        until(lambda: "volume" in json.loads(mqtt.latest.get(topic) or "{}"))

        unit.set_faults([])
        unit.power = "on"
        until(lambda: service.setting("volume") == 3)
        assert "remembered" not in service.state()
        mqtt.sees(topic, "")
        service.stop()
    assert "temperature-alert" not in state_file.read_text()


@linux_only
def test_a_value_that_cannot_be_read_back_is_marked_as_remembered(serve):
    with Emulator("2400mp") as unit:
        service = serve(unit.port, model="2400mp")
        assert service.change(**{"lamp-mode": "eco"})[0] == 200
        assert service.post("toggle/mute")[0] == 200
        until(lambda: set(service.state().get("remembered", {})) == {"lamp-mode", "mute"})
        assert [service.setting(name) for name in ("power", "lamp-mode", "mute")] == ["on", "eco", "on"]


# This has to open whole in every later release.
FIRST_FORMAT = """{"format":1,"projectors":[
{"name":null,"port":"/dev/no-such-port","model":"4210x","saved_at":1798100000,
"values":{"lamp-hours":{"value":1234,"at":1798000000},"mute":{"value":"on","at":1798000001},
"source":{"value":"hdmi","at":1798000002}},"unreachable_since":1798000003,
"topics":{"a":{"held":{"mark":"{}"}},"b":{"lost":{"computer":"lab","mark":"{}"}}}}]}"""


@linux_only
def test_a_file_of_the_first_format_opens_whole(serve, state_file):
    state_file.parent.mkdir(parents=True)
    state_file.write_text(FIRST_FORMAT)
    service = serve("/dev/no-such-port")
    state = service.state()
    assert [state["settings"][name] for name in ("lamp-hours", "mute", "source")] == [1234, "on", "hdmi"]
    assert state["remembered"] == {"lamp-hours": 1798000000, "mute": 1798000001, "source": 1798000002}
    assert state["unreachable_since"] == 1798000003
    service.stop()
    [before], [after] = (json.loads(text)["projectors"] for text in (FIRST_FORMAT, state_file.read_text()))
    assert after == before | {"saved_at": after["saved_at"]}


@linux_only
def test_unreachable_since_outlasts_a_restart(serve, unit, state_file):
    unit.set_faults(["silent"])
    first = serve(unit.port)
    until(lambda: first.state().get("unreachable_since"))
    first.stop()
    saved = json.loads(state_file.read_text())
    saved["projectors"][0]["unreachable_since"] = 1_700_000_000
    state_file.write_text(json.dumps(saved))
    service = serve(unit.port)
    until(lambda: service.state()["trouble"])
    assert service.state()["unreachable_since"] == 1_700_000_000
    unit.set_faults([])
    until(lambda: "unreachable_since" not in service.state())


@linux_only
@pytest.mark.parametrize("content", [b"", b'{"format": 1, "projectors": [{"po', b"\xff\0", b"[]", b'{"format": 2}'])
def test_a_damaged_or_newer_file_costs_only_the_memory(serve, unit, state_file, content):
    state_file.parent.mkdir(parents=True)
    state_file.write_bytes(content)
    service = serve(unit.port)
    assert service.change(volume=3)[0] == 200
    assert [str(state_file) in line for line in service.stop().splitlines()] == [True]
    assert (state_file.read_bytes() == content) == (b"2" in content)


@linux_only
def test_many_changes_are_few_writes(serve, unit, state_file):
    service, versions = serve(unit.port), set()
    until(state_file.exists)
    began = time.monotonic()
    for volume in range(100):
        service.change(volume=volume % 20)
        versions.add(state_file.stat().st_mtime_ns)
    assert len(versions) <= 2 + (time.monotonic() - began) / 2


def test_a_scene_is_answered_as_a_change_is(serve, unit, tmp_path):
    rooms = write_rooms(tmp_path / "rooms.toml", **{"4210x": {"port": unit.port, "model": "4210x"}})
    rooms.write_text(f'{rooms.read_text()}[scenes."film 2"]\npower = "on"\nvolume = 12\n[scenes.bad]\nvolme = 1\n')
    service = serve(rooms)
    status, body = service.post("scenes/Film%202")
    assert (status, body["results"]["volume"]["result"], unit.volume) == (200, "changed", 12)
    assert [service.post(f"scenes/{name}")[0] for name in ("none", "bad")] == [404, 400]
    unit.power, unit.volume = "standby", 1
    until(lambda: service.setting("power") == "standby")
    assert service.post("scenes/film%202")[0] == 202
    until(lambda: unit.volume == 12)
    assert "did you mean volume" in service.stop()


@linux_only
def test_the_log_says_who_switched_and_little_else(serve, unit):
    service = serve(unit.port, "--pjlink", "127.0.0.1:0")
    assert (service.change(power="on", volume=3)[0], service.change(power="off")[0] in (200, 202)) == (200, True)
    until(lambda: service.setting("power") == "standby" and not service.pending())
    assert service.change(volume=4)[0] == 409
    unit.power = "on"
    until(lambda: service.setting("power") == "on")
    with Plain(address_of(service.process)) as client:
        assert client.ask("POWR 0") == "OK"
    until(lambda: service.setting("power") == "standby" and not service.pending())
    run("--port", unit.port, "--model", "4210x", "on", "--wait")
    for faults in (["silent"], []):
        unit.set_faults(faults)
        until(lambda faults=faults: service.state()["reachable"] == (not faults))
    service.process.send_signal(signal.SIGHUP)
    lines = service.process.communicate()[1].splitlines()
    expected = ["off, asked for by HTTP from 127.0.0.1", "on, by its remote control", "off, asked for by PJLink from 1"]
    expected += ["on, asked for by a program", "is unreachable", "answers again", "SIGHUP"]
    assert len(lines) == len(expected) and all(part in line for part, line in zip(expected, lines)), lines


def test_the_log_says_who_toggled(serve, unit):
    service = serve(unit.port)
    service.post("toggle/power")
    until(lambda: service.setting("power") == "standby" and not service.pending())
    run("--port", unit.port, "--model", "4210x", "toggle", "power")
    until(lambda: service.setting("power") == "on")
    off, on = service.stop().splitlines()
    assert "off, asked for by HTTP" in off and "on, asked for by a program" in on


def test_the_log_takes_silence_for_no_proof_of_a_switch(serve):
    with Emulator("2400mp", cool_down=0.2) as unit:
        service = serve(unit.port, model="2400mp")
        until(lambda: service.setting("power") == "on")
        unit.set_faults(["silent"])
        until(lambda: service.setting("power") == "standby")
        unit.set_faults([])
        until(lambda: service.setting("power") == "on")
        stopped, again = service.stop().splitlines()
    assert ("has stopped answering" in stopped, "answers again" in again) == (True, True)
    assert "remote control" not in stopped + again


def test_the_log_says_that_a_request_is_unconfirmed(serve):
    with Emulator("2400mp", faults=["replies-cut"]) as unit:
        service = serve(unit.port, model="2400mp")
        ended(service, service.change(power="off")[1]["request"]["id"])
        assert service.state()["failure"]["outcome"] == "unconfirmed"
        asked, unconfirmed = service.stop().splitlines()
    assert ("power off, asked for by HTTP" in asked, "power: unconfirmed: " in unconfirmed) == (True, True)


def test_a_unit_that_is_gone_is_not_too_hot_and_who_asks_for_it_is_logged(serve, unit):
    unit.temperature_alert = True
    service = serve(unit.port)
    until(lambda: service.setting("temperature-alert") == "on")
    unit.set_faults(["silent"])
    until(lambda: not service.state()["reachable"])
    assert "projector_temperature_alert{" not in metrics(service)
    service.change(power="on")
    assert "power on, asked for by HTTP" in service.stop()


def test_metrics_need_the_token_and_pass_promtool_with_the_manuals_rules(serve, unit, tmp_path):
    rooms = {'a "b"\\': {"port": unit.port, "model": "4210x"}, "dead": {"port": "/dev/none", "model": "s500"}}
    unit.temperature_alert = True
    service = serve(write_rooms(tmp_path / "rooms.toml", **rooms), env={"PROJECTOR_TOKEN": "s3cret"})
    assert service.ask("GET", "/metrics")[0] == 401
    assert service.ask("PATCH", "/api/projectors/dead", {"volume": 1}, Authorization="Bearer s3cret")[0] == 503
    text, room = metrics(service, Authorization="Bearer s3cret"), r'room="a \"b\"\\"'
    assert {
        f"projector_temperature_alert{{{room}}} 1",
        f'projector_power_state{{{room},state="on"}} 1',
        'projector_reachable{room="dead"} 0',
        'projector_failures_total{room="dead"} 1',
    } <= set(text.splitlines())
    subprocess.run([system_program("promtool"), "check", "metrics"], input=text.encode(), check=True)

    blocks = re.findall(r"```yml\n(.*?)```", (ROOT / "docs" / "serve.md").read_text("utf-8"), re.S)
    for kind, block in zip(("config", "rules"), blocks):
        (tmp_path / "block.yml").write_text(block)
        subprocess.run([system_program("promtool"), "check", kind, tmp_path / "block.yml"], check=True)
    assert all(f"\n{name}{{" in text for name in re.findall(r"expr: (\w+)", blocks[1]))


def test_a_client_that_half_closes_gets_its_answer(serve, unit):
    unit.set_faults(["slow=0.1"])
    service = serve(unit.port)
    for _ in range(3):
        with socket.create_connection(("127.0.0.1", service.port)) as client:
            client.sendall(f"POST {service.path}/commands/menu HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            client.shutdown(socket.SHUT_WR)
            assert client.makefile("rb").read().startswith(b"HTTP/1.1 200")
    assert commands(unit) == ["menu"] * 3


def test_names_frames_and_the_description(serve):
    service = serve("emulator", "--allow-frame", "https://ha.example:8123/")
    assert service.ask("GET", service.path, Host=f"{socket.gethostname().split('.')[0]}.local")[0] == 200
    policy = urllib.request.urlopen(service.url).headers["Content-Security-Policy"]
    assert policy.endswith("frame-ancestors https://ha.example:8123")
    assert "oneOf" not in json.dumps(service.ask("GET", "/api/openapi.json")[1])
    bad = ("--port=emulator", "--model=4210x", "serve", "--allow-frame", "https://a; script-src *")
    assert "is not a site" in run(*bad, status=2).stderr


@linux_only
def test_an_address_that_comes_late_is_served(start, tmp_path):
    if os.geteuid() != 0:
        pytest.skip("only root can make a network namespace")
    ip, enter = system_program("ip"), [system_program("nsenter"), "--net", "--target"]
    options = ("--port=emulator", "--model=4210x", "serve", "--listen=0.0.0.0:0", "--no-token", "--no-password")
    apart = (system_program("unshare"), "--net", "sh", "-c", f'{ip} link set lo up && exec "$@"', "-", PROJECTOR)
    service = start(*options, "--pjlink=192.0.2.1", program=apart)
    assert "does not have the address 192.0.2.1 yet" in service.stderr.readline()
    subprocess.run([*enter, str(service.pid), ip, "address", "add", "192.0.2.1/32", "dev", "lo"], check=True)
    greeting = "import socket; print(socket.create_connection(('192.0.2.1', 4352)).recv(8).decode())"
    assert subprocess.check_output([*enter, str(service.pid), sys.executable, "-c", greeting]) == b"PJLINK 0\n"
