"""The service as Docker and systemd run it, and what other tools send it."""

import json
import os
import socket
import subprocess
from pathlib import Path

import pytest
from support import PROJECTOR, linux_only, run, until, write_rooms

SERVE = ["--port", "emulator", "--model", "4210x", "serve", "--listen", "127.0.0.1:0"]


def test_the_token_can_come_from_a_file(serve, unit, tmp_path, monkeypatch):
    (tmp_path / "token").write_bytes(b"a\\b\r\n")
    monkeypatch.setenv("PROJECTOR_TOKEN_FILE", str(tmp_path / "token"))
    service = serve(unit.port)
    assert service.ask("GET", service.path)[0] == 401
    assert service.ask("GET", service.path, Authorization="Bearer a\\b")[0] == 200


@pytest.mark.parametrize("variable", ["PROJECTOR_TOKEN_FILE", "PROJECTOR_MQTT_PASSWORD_FILE"])
@pytest.mark.parametrize(("content", "said"), [(None, "cannot be read"), ("\n", "is empty"), ("s3cret\nb", "several")])
def test_a_secrets_file_that_cannot_be_used_stops_the_service(variable, content, said, tmp_path):
    if content is not None:
        (tmp_path / "secret").write_text(content)
    error = run(*SERVE, "--mqtt", "mqtt://me@127.0.0.1:1", env={variable: str(tmp_path / "secret")}, status=2).stderr
    assert variable in error and said in error and "s3cret" not in error


@linux_only
def test_the_journal_gets_a_priority_with_each_line():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        stream = os.fstat(theirs.fileno())
        env = {"JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"}
        subprocess.run([PROJECTOR, "--model", "nothing", "settings"], stderr=theirs, env=os.environ | env, check=False)
        assert ours.recv(100).startswith(b"<3>error: ")
        assert run("--model", "nothing", "settings", env=env, status=2).stderr.startswith("error: ")


def test_a_byte_order_mark_is_taken_and_a_wrong_method_is_named(serve, unit):
    service = serve(unit.port)
    assert service.ask("PATCH", service.path, b'\xef\xbb\xbf{"volume": 3}')[0] == 200 and unit.volume == 3
    status, body = service.ask("POST", service.path, {"volume": 4})
    assert (status, "use PATCH" in body["error"], unit.volume) == (405, True, 3)


def test_a_quoted_mqtt_payload_is_taken(serve, broker, mqtt, unit):
    serve(unit.port, "--mqtt", broker.url)
    mqtt.sees("projector/4210x/availability", "online")
    mqtt.publish("projector/4210x/volume/set", '"9"')
    until(lambda: unit.volume == 9)
    mqtt.publish("projector/4210x/power/set", '"OFF"')
    until(lambda: unit.power != "on")


def state_file():
    [path] = (Path(os.environ["XDG_STATE_HOME"])).rglob("state.json")
    return path


@linux_only
def test_the_state_folder_keeps_the_topics_under_a_new_host_name(serve, broker, mqtt, unit):
    service = serve(unit.port, "--mqtt", broker.url)
    mqtt.sees("projector/4210x/availability", "online")
    service.stop()
    mqtt.sees("projector/4210x/availability", "offline")
    # Both records now name another computer, as they do for a container that has been made again.
    state_file().write_text(state_file().read_text().replace(socket.gethostname(), "earlier-container"))
    record = json.loads(mqtt.latest["projector/4210x/availability/owner"]) | {
        "computer": "earlier-container",
        "machine": "0",
    }
    mqtt.publish("projector/4210x/availability/owner", json.dumps(record), retain=True)
    serve(unit.port, "--mqtt", broker.url)
    mqtt.sees("projector/4210x/availability", "online")


def test_a_service_that_overlaps_with_its_predecessor_follows_it(serve, broker, mqtt):
    old = serve("emulator", "--mqtt", broker.url)
    mqtt.sees("projector/4210x/availability", "online")
    new = serve("emulator", "--mqtt", broker.url)
    until(lambda: "has the same topics" in new.process.stderr.readline())
    old.stop()
    mqtt.sees("projector/4210x/availability", "offline")
    until(lambda: mqtt.latest["projector/4210x/availability"] == b"online", 60)


@linux_only
def test_a_room_keeps_its_topics_with_another_port_and_host_name(serve, broker, mqtt, unit, tmp_path):
    rooms = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": "4210x"})
    service = serve(rooms, "--mqtt", broker.url)
    mqtt.sees("projector/hall/availability", "online")
    service.stop()
    mqtt.sees("projector/hall/availability", "offline")
    record = json.loads(mqtt.latest["projector/hall/availability/owner"]) | {"computer": "earlier-container"}
    mqtt.publish("projector/hall/availability/owner", json.dumps(record), retain=True)
    serve(write_rooms(rooms, hall={"port": "emulator", "model": "4210x"}), "--mqtt", broker.url)
    mqtt.sees("projector/hall/availability", "online")


@linux_only
def test_a_saved_value_that_no_unit_could_report_is_dropped_and_an_unreadable_file_is_not_damaged(serve, unit):
    service = serve(unit.port)
    until(lambda: service.setting("volume") and service.setting("lamp-hours"))
    service.stop()
    saved = json.loads(state_file().read_text())
    saved["projectors"][0]["values"]["volume"]["value"] = "loud"
    saved["projectors"][0]["values"]["tint"] = {"value": None, "at": 1}
    state_file().write_text(json.dumps(saved))
    unit.power = "standby"
    service = serve(unit.port)
    assert (service.setting("volume"), service.setting("lamp-hours")) == (None, 800)
    service.stop()
    path = state_file()
    path.unlink()
    path.mkdir()
    log = serve(unit.port).stop()
    assert "cannot read" in log and "damaged" not in log


def test_a_format_in_quotes_is_not_a_newer_one(tmp_path):
    rooms = write_rooms(tmp_path / "rooms.toml", hall={"port": "emulator", "model": "4210x"})
    rooms.write_text('format = "1"\n' + rooms.read_text().replace("format = 1", ""))
    error = run("--config", rooms, "rooms", status=2).stderr
    assert "without quotes" in error and "upgrade" not in error
