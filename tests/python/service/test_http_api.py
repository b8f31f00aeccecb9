"""The service's state and its HTTP API."""

import contextlib
import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from projector import Emulator
from service import Plain, address_of, ended
from support import Journal, commands, free_port, linux_only, out, run, until, write_rooms

TOKEN = {"PROJECTOR_TOKEN": "s3cret-token"}


def test_the_state_has_the_values_of_status(serve, unit):
    status = json.loads(out("--port", unit.port, "--model", "4210x", "--json", "status"))
    service = serve(unit.port)
    expected = {"model": "4210x", "reachable": True, "trouble": None, "settings": status, "pending": {}}
    until(lambda: service.ask("GET", "/api/projectors") == (200, {"4210x": expected}))
    assert service.state() == expected


def test_changes_keys_adjusting_and_toggling(serve, unit):
    service = serve(unit.port)
    status, body = service.change(source="hdmi", volume=8, hide=True)
    assert (status, body["settings"]["source"], unit.source, unit.volume, unit.hide) == (200, "hdmi", "hdmi", 8, True)
    assert service.post("adjust/volume", {"by": -20}) == (200, {"value": 0})
    assert (service.post("toggle/mute")[0], unit.mute) == (200, True)
    commands(unit)
    assert (service.post("commands/menu")[0], commands(unit)) == (200, ["menu"])


@pytest.mark.parametrize(
    "body",
    [{"source": "hdmi", "volume": 99}, {"volme": 1}, {"lamp-hours": 1}, {"volume": None}, [], b"{", b"\xff", b""],
    ids=repr,
)
def test_a_bad_request_sends_nothing(serve, unit, body):
    service = serve(unit.port)
    status, problem = service.ask("PATCH", service.path, body)
    assert (status, problem["may_have_run"], bool(problem["error"]), commands(unit)) == (400, False, True, [])


def test_dangerous_commands_are_withheld(serve):
    with Emulator("7700fullhd") as unit:
        service = serve(unit.port, model="7700fullhd")
        names = [line.split()[0] for line in out("--model", "7700fullhd", "commands").splitlines()]
        withheld = ["power-on", "Power_On", *(name for name in names if "password" in name or "factory" in name)]
        assert len(withheld) >= 4
        assert {service.post(f"commands/{name}")[0] for name in withheld} == {403}
        assert commands(unit) == []


def test_a_refusal_is_a_conflict(serve, unit):
    unit.power = "standby"
    status, problem = serve(unit.port).change(volume=3)
    assert (status, problem["may_have_run"]) == (409, False)
    assert "standby" in problem["error"]


@pytest.mark.parametrize(("model", "source"), [("4210x", "hdmi"), ("2400mp", "s-video")])
def test_a_request_is_pending_until_the_unit_is_warm(serve, model, source):
    with Emulator(model, warm_up=2) as unit:
        unit.power = "standby"
        service = serve(unit.port, model=model)
        until(lambda: service.setting("power") == "standby")
        status, body = service.change(power="on", source="composite")
        assert (status, body["pending"]["source"]) == (202, "composite")
        assert service.change(source=source)[0] == 202
        until(lambda: service.state()["pending"] == {})
        assert (unit.power, unit.source) == ("on", source)
        assert len(commands(unit)) == 2


def test_a_power_off_drops_what_is_pending(serve):
    with Emulator("4210x", warm_up=3) as unit:
        unit.power = "standby"
        service = serve(unit.port)
        service.change(power="on", volume=3)
        assert service.change(power="off")[1]["pending"] == {"power": "standby"}
        until(lambda: service.setting("power") == "standby")
        assert commands(unit) == ["power-on", "power-off"]


@pytest.mark.parametrize(("route", "value"), [("commands/power-off", None), ("toggle/power", "standby")])
def test_the_power_key_and_a_toggle_are_pending_during_warm_up(serve, route, value):
    with Emulator("4210x", warm_up=600, cool_down=0.2) as unit:
        unit.power = "warming-up"
        service = serve(unit.port)
        until(lambda: service.setting("power") == "warming-up")
        status, body = service.post(route)
        assert (status, body["value"], body["request"]["outcome"]) == (202, value, "pending")
        unit.power = "on"
        assert (ended(service, body["request"]["id"])["4210x"]["outcome"], unit.power) == ("done", "standby")


def test_two_toggles_of_the_power_at_once_undo_each_other(serve, unit):
    service = serve(unit.port)
    until(lambda: service.setting("power") == "on")
    with ThreadPoolExecutor(2) as pool:
        answers = [body for _, body in pool.map(lambda _: service.post("toggle/power"), range(2))]
    # If the second comes before the power-off has gone out, it replaces that, and the lamp is spared.
    assert sorted(body.get("value") or body["cause"] for body in answers) in (["on", "standby"], ["on", "superseded"])
    until(lambda: unit.power == "on" and not service.pending())
    assert commands(unit) in ([], ["power-off", "power-on"])


def test_the_error_of_a_step_a_toggle_and_a_key_has_its_outcome(serve, unit):
    def brief(status, problem):
        return status, problem["outcome"], problem["cause"]

    service = serve(unit.port)
    unit.set_faults(["ignore=0x68", "ignore=0x0d"])
    with ThreadPoolExecutor(2) as pool:
        answers = [pool.submit(service.post, "adjust/volume", {"by": 2}), pool.submit(service.post, "toggle/mute")]
        assert [brief(*answer.result()) for answer in answers] == [(409, "failed", "not-reached")] * 2
    unit.set_faults(["replies-cut"])
    assert brief(*service.post("commands/menu")) == (503, "unconfirmed", "no-answer")
    until(lambda: not service.state()["reachable"])
    assert brief(*service.post("toggle/power")) == (503, "failed", "no-answer")


def test_a_flood_of_repeats_does_not_fill_the_queue_and_each_gets_the_result(serve):
    with Emulator("4210x", warm_up=600) as unit:
        unit.power = "warming-up"
        service = serve(unit.port)
        until(lambda: service.setting("power") == "warming-up")
        answers = [service.change(volume=3) for _ in range(300)]
        assert {status for status, _ in answers} == {202}
        unit.power = "on"
        assert {ended(service, body["request"]["id"])["4210x"]["outcome"] for _, body in answers} == {"done"}
        assert commands(unit) == ["volume-write"]


def test_a_pending_value_does_not_win_over_a_later_one_that_was_refused(serve):
    with Emulator("4210x", cool_down=600) as unit:
        unit.power = "cooling"
        service = serve(unit.port)
        until(lambda: service.setting("power") == "cooling")
        status, earlier = service.change(volume=20)
        unit.power = "standby"
        until(lambda: service.setting("power") == "standby")
        assert (status, service.change(volume=3)[0]) == (202, 409)
        assert ended(service, earlier["request"]["id"])["4210x"]["outcome"] == "superseded"
        unit.power = "on"
        Journal(unit).await_polls()
        assert unit.volume == 10


@pytest.mark.parametrize(("flags", "keys"), [(["--allow-partial"], {}), ([], {"allow-partial": True})])
def test_allow_partial_counts_a_scene_as_done_without_what_the_model_lacks(serve, broker, mqtt, tmp_path, flags, keys):
    rooms = write_rooms(tmp_path / "rooms.toml", old={"port": "emulator", "model": "2400mp", **keys})
    rooms.write_text(f'{rooms.read_text()}[scenes.quiet]\npower = "on"\nvolume = 2\n')
    service = serve(rooms, "--mqtt", broker.url, *flags, model="old")
    mqtt.sees("projector/old/availability", "online")
    status, body = service.post("scenes/quiet")
    assert (status, body["request"]["outcome"], body["results"]["volume"]["result"]) == (200, "done", "skipped")
    assert service.ask("POST", "/api/batch", {"projectors": ["old"], "scene": "quiet"})[1]["old"]["status"] == 200
    mqtt.publish("projector/old/scene/set", "quiet")
    assert json.loads(mqtt.take("projector/old/outcome"))["outcome"] == "done"
    assert service.change(volume=2)[0] == 400


def test_assume_standby_counts_silence_as_off(serve, tmp_path):
    with Emulator("2400mp", faults=["silent"]) as plain, Emulator("2400mp", faults=["silent"]) as assumed:
        rooms = {"plain": {"port": plain.port}, "assumed": {"port": assumed.port, "assume-standby": True}}
        rooms = {name: room | {"model": "2400mp"} for name, room in rooms.items()}
        service = serve(write_rooms(tmp_path / "rooms.toml", **rooms))
        batch = {"projectors": list(rooms), "settings": {"power": "off"}}
        assert service.ask("POST", "/api/batch", batch, X_Projector_Request="off")[0] == 200
        outcomes = {name: it["outcome"] for name, it in ended(service, "off").items()}
        assert outcomes == {"plain": "unconfirmed", "assumed": "done"}


def test_events_tell_of_the_remote_control_of_failures_and_of_the_cable(serve, unit):
    service = serve(unit.port)
    with service.events() as events:
        kind, everything = next(events)
        assert (kind, everything["4210x"]["settings"]["volume"]) == ("state", 10)
        unit.volume = 4
        assert ("change", {"settings": {"volume": 4}, "projector": "4210x"}) in events
        assert ("heartbeat", None) in events
        unit.set_faults(["refuse=0x68"])
        assert service.change(volume=5)[0] == 409
        failure = next(data for kind, data in events if kind == "failure")
        assert (failure["setting"], failure["outcome"]) == ("volume", "failed")
        unit.set_faults(["silent"])
        assert any(data and data.get("reachable") is False for _, data in events)
        status, problem = service.change(mute=True)
        assert (status, problem["may_have_run"], service.setting("power")) == (503, False, None)
        unit.set_faults([])
        assert any(data and data.get("reachable") for _, data in events)
    assert not unit.mute


def test_a_port_that_is_missing_at_the_start_is_found(serve):
    address = f"127.0.0.1:{free_port()}"
    service = serve(f"tcp://{address}")
    assert service.state()["reachable"] is False
    with Emulator("4210x", listen=address):
        until(lambda: service.setting("volume") == 10)


def test_rooms_have_their_names_and_their_pjlink_addresses(serve, unit, tmp_path):
    rooms = {
        "a/b Hörsaal #1": {"port": unit.port, "model": "4210x", "pjlink": "127.0.0.1:0"},
        "lab": {"port": "emulator", "model": "s500"},
    }
    service = serve(write_rooms(tmp_path / "rooms.toml", **rooms))
    assert list(service.ask("GET", "/api/projectors")[1]) == list(rooms)
    assert service.ask("PATCH", "/api/projectors/a%2Fb%20H%C3%B6rsaal%20%231", {"source": "hdmi"})[0] == 200
    assert service.ask("GET", "/api/projectors/lba")[0] == 404
    with Plain(address_of(service.process)) as client:
        assert client.ask("INPT ?") == "31"


def test_the_network_needs_a_token():
    assert "PROJECTOR_TOKEN" in run("--port=emulator", "--model=4210x", "serve", "--listen=0.0.0.0:0", status=2).stderr


def test_a_token_guards_every_route_and_reaches_no_log(serve, unit):
    service = serve(unit.port, "-vv", env=TOKEN)
    for path in (service.path, "/api/events", "/api/openapi.json", f"{service.path}?token=s3cret-token"):
        assert service.ask("GET", path)[0] == service.ask("GET", path, Authorization="Bearer s3cret")[0] == 401
    assert service.change(volume=1)[0] == 401
    assert (
        service.ask("PATCH", service.path, {"volume": 2}, Authorization="Bearer s3cret-token", Host="av.example")[0]
        == 200
    )
    assert commands(unit) == ["volume-write"]
    assert "s3cret" not in service.url + service.stop()


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
    ids=repr,
)
def test_another_site_can_neither_read_nor_change(serve, unit, headers):
    service = serve(unit.port)
    for method, path in [("GET", service.path), ("GET", "/api/events"), ("POST", f"{service.path}/commands/menu")]:
        assert service.ask(method, path, **headers)[0] == 403
    assert commands(unit) == []


@pytest.mark.parametrize(
    ("content_type", "status"),
    [("application/json", 200), ("application/json; charset=utf-8", 200), ("text/plain; application/json", 403)],
)
def test_behind_a_proxy_that_drops_the_port_only_what_no_form_can_send_is_taken(serve, unit, content_type, status):
    service, proxied = serve(unit.port), {"Host": "localhost", "Origin": "http://localhost:8443"}
    assert service.ask("PATCH", service.path, {"volume": 3}, Content_Type=content_type, **proxied)[0] == status
    assert unit.volume == (3 if status == 200 else 10)


def test_a_large_body_is_refused_before_it_is_sent(serve, unit):
    service = serve(unit.port)
    assert service.ask("PATCH", service.path, Content_Length="1000000000")[0] == 413


@linux_only
def test_clients_that_stall_shut_nobody_out(serve, unit):
    service = serve(unit.port)
    with contextlib.ExitStack() as stack, service.events() as events:
        next(events)
        for _ in range(600):
            stack.enter_context(socket.create_connection(("127.0.0.1", service.port))).sendall(b"GET / HT")
        assert service.change(volume=3)[0] == 200
        assert ("change", {"settings": {"volume": 3}, "projector": "4210x"}) in events


def test_every_key_of_many_clients_is_pressed_once(serve, unit):
    service = serve(unit.port)
    with ThreadPoolExecutor(20) as pool:
        assert set(pool.map(lambda _: service.post("commands/up")[0], range(200))) == {200}
    assert commands(unit) == ["up"] * 200


@pytest.mark.timeout(300)
def test_the_api_is_as_its_description_says(serve, tmp_path):
    service = serve("emulator")
    config = tmp_path / "schemathesis.toml"
    config.write_text('[parameters]\n"path.name" = "4210x"\n')
    arguments = [f"--config-file={config}", "run", f"{service.url}api/openapi.json", "--max-examples=25", "--seed=1"]
    # The schema cannot list one model's names and ranges, and the stream of events never ends.
    arguments += ["--checks=all", "--exclude-checks=positive_data_acceptance", "--exclude-path=/api/events"]
    program = [sys.executable, "-c", "from schemathesis.cli import schemathesis; schemathesis()"]
    done = subprocess.run([*program, *arguments], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
