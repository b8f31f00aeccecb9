"""What clients can depend on in the service, as surfaces like those of `surface.py`."""

import contextlib
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from projector import Emulator
from service import Broker, Service
from support import PROJECTOR, until
from surface import keys, spec_files
from test_mqtt import Listener
from test_rooms import write_rooms

ONE = "/api/projectors/4210x"
REQUESTS = [
    ("GET", "/api/projectors"),
    ("GET", f"{ONE}/controls"),
    ("PATCH", ONE, {"power": "on", "source": "hdmi", "volume": 8, "hide": True}),
    ("POST", f"{ONE}/commands/menu"),
    ("POST", f"{ONE}/adjust/volume", {"by": -2}),
    ("POST", f"{ONE}/toggle/mute"),
    ("PATCH", ONE, {"volume": 99}),
    ("POST", f"{ONE}/commands/factory-reset"),
    ("GET", "/api/projectors/nowhere"),
    ("GET", "/api/nowhere"),
    ("DELETE", ONE),
]
HALL = "campus/north/hall"
LAST_VOLUME = 17
# A stream that never brings the last event is given up after this many.
MAX_HEARTBEATS = 6


@contextlib.contextmanager
def serving(*options, **env):
    command = [PROJECTOR, "serve", "--listen", "127.0.0.1:0", *options]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, encoding="utf-8", env={**os.environ, **env}) as process:
        try:
            yield Service(process)
        finally:
            process.kill()


def shape(value):
    """As `keys`, without the names of settings: which of them are known at a given moment is a matter of timing."""
    return {re.sub(r"\.settings\.[\w-]+", ".settings.*", key) for key in keys(value)}


def answer(service, *request, **headers):
    """Even the types of the settings are left out, since a unit in trouble may have none that is known."""
    status, body = service.ask(*request, **headers)
    return {f"status {status}", *(re.sub(r"\*: \w+$", "*", key) for key in shape(body))}


def media_type(service, path):
    with contextlib.closing(service.connect()) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return {f"status {response.status}", response.headers.get_content_type()}


def described_routes(service):
    paths = service.ask("GET", "/api/openapi.json")[1]["paths"]
    operations = [(method, path, operation) for path in paths for method, operation in paths[path].items()]
    return {f"{method} {path} {status}" for method, path, operation in operations for status in operation["responses"]}


def plain_answers(service):
    until(lambda: None not in service.state()["settings"].values())
    return {
        "GET /": media_type(service, "/"),
        "GET /api/events": media_type(service, "/api/events"),
        "GET /api/openapi.json": described_routes(service),
        f"GET {ONE}": keys(service.state()) | answer(service, "GET", ONE),
        **{" ".join(map(str, request)): answer(service, *request) for request in REQUESTS},
        "GET from another site": answer(service, "GET", ONE, Origin="null"),
        "PATCH that is too large": answer(service, "PATCH", ONE, Content_Length="1000000"),
    }


def answers_in_trouble(service, unit):
    """It leaves the unit on and answering."""
    found = {}
    unit.set_faults(["refuse=0x68"])
    found["PATCH that is refused"] = answer(service, "PATCH", ONE, {"volume": 5})

    unit.set_faults(["silent"])
    until(lambda: not service.state()["reachable"])
    found["GET while unreachable"] = answer(service, "GET", ONE)
    found["PATCH while unreachable"] = answer(service, "PATCH", ONE, {"volume": 5})

    unit.power = "warming-up"
    unit.set_faults([])
    until(lambda: service.setting("power") == "warming-up")
    found["PATCH while warming up"] = answer(service, "PATCH", ONE, {"volume": 5})
    unit.power = "on"
    until(lambda: not service.state()["pending"])
    return found


def events_so_far(service, events):
    service.change(volume=LAST_VOLUME)
    found, heartbeats = {}, 0
    for name, data in events:
        if name == "heartbeat":
            heartbeats += 1
        else:
            found.setdefault(f"event {name}", set()).update(shape(data))
        if heartbeats == MAX_HEARTBEATS or (data or {}).get("settings") == {"volume": LAST_VOLUME}:
            break
    return found


def answers_with_a_token():
    with serving("--port", "emulator", "--model", "4210x", PROJECTOR_TOKEN="s3cret-token") as service:
        status, _ = service.ask("GET", ONE, Authorization="Bearer s3cret-token")
        return {"GET with the token": {f"status {status}"}, "GET without the token": answer(service, "GET", ONE)}


def http():
    """The routes with their statuses and JSON, and the server-sent events."""
    # The warm-up ends only when it is told to.
    unit = Emulator("4210x", listen="127.0.0.1:0", warm_up=3600)
    with unit, serving("--port", unit.port, "--model", "4210x") as service:
        found = plain_answers(service)
        with service.events() as events:
            found |= answers_in_trouble(service, unit)
            found |= events_so_far(service, events)
    return found | answers_with_a_token()


def catch_up(client):
    """Once a client has its own message back, it has subscribed and has all that the broker retains."""

    def is_back():
        client.publish("ready", "yes")
        return "ready" in client.latest

    until(is_back)


@contextlib.contextmanager
def announced(rooms):
    """Serves a rooms file until all of it is online. Gives the service, the broker and a client of the broker."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        broker = Broker(Path(folder))
        stack.callback(broker.stop)
        client = stack.enter_context(contextlib.closing(Listener(broker.start())))
        catch_up(client)
        service = stack.enter_context(serving("--config", rooms, "--all", "--mqtt", broker.url))
        count = len(service.ask("GET", "/api/projectors")[1])
        until(lambda: list(client.latest.values()).count(b"online") == count)
        yield service, broker, client


def payload_shape(topic, payload):
    text = payload.decode()
    if topic.endswith("/config"):
        return "JSON"
    if topic.endswith("/claim") and re.fullmatch(r"\d{16} \S+ .*", text):
        return "time, number and computer"
    return "number" if re.fullmatch(r"-?\d+", text) else "switch" if text in ("on", "off") else "text"


def topics(client):
    """What the service has published. Of the values, only the hall's are sure to have come."""
    wanted = re.compile(rf"{HALL}/(?!command$)[^/]+|.*/(availability|claim|config)")
    messages = [(topic, payload) for topic, payload in client.latest.copy().items() if wanted.fullmatch(topic)]
    return {f"{topic}: {payload_shape(topic, payload)}" for topic, payload in messages if payload}


def device_facts(device):
    """What Home Assistant knows a device by, and the keys of each kind of entity."""
    found = keys({key: value for key, value in device.items() if key != "components"})
    found |= {f"identifier {identifier}" for identifier in device["device"]["identifiers"]}
    for component in device["components"].values():
        found |= keys(component, component["platform"])
        for key in component.keys() & {"state_topic", "command_topic", "payload_press"}:
            found.add(f"{component['unique_id']} {key} {component[key]}")
    return found


def exchange(client, topic, payload, reply_topic, reply):
    client.publish(topic, payload)
    client.sees(reply_topic, reply)
    return f"{topic} {payload} -> {reply_topic} {reply}"


def mqtt(folder):
    """The topics and payloads of a release's rooms file, which has prefixes of its own."""
    with announced(folder / "rooms.toml") as (service, broker, client):
        until(lambda: None not in service.ask("GET", "/api/projectors/hall")[1]["settings"].values())
        requests = {
            exchange(client, f"{HALL}/volume/set", "7", f"{HALL}/volume", "7"),
            exchange(client, f"{HALL}/command", "volume-up", f"{HALL}/volume", "8"),
            exchange(client, f"{HALL}/mute/set", "on", f"{HALL}/mute", "on"),
            exchange(client, f"{HALL}/source/set", "hdmi", f"{HALL}/source", "hdmi"),
        }
        client.publish(f"{HALL}/volume/set", "99")
        until(lambda: f"{HALL}/error" in client.latest)
        with contextlib.closing(Listener(broker)) as latecomer:
            catch_up(latecomer)
            retained = topics(latecomer)
        found = {
            "requests": requests,
            "retained": retained,
            "not retained": topics(client) - retained,
            "discovery of hall": device_facts(next(one for one in client.devices() if one["device"]["name"] == "hall")),
        }
        service.process.kill()
        client.sees(f"{HALL}/availability", "offline")
    return found


def unique_ids(folder):
    """Home Assistant keeps a user's names, history and automations under these. Every released model is served."""
    rooms = {path.stem: {"port": "emulator", "model": path.stem} for path in spec_files(folder)}
    with tempfile.TemporaryDirectory() as name, announced(write_rooms(Path(name) / "rooms.toml", **rooms)) as running:
        *_, client = running
        devices = {topic: json.loads(text) for topic, text in client.latest.copy().items() if topic.endswith("/config")}
    return {
        f"{topic} {device['availability_topic']}": {entity["unique_id"] for entity in device["components"].values()}
        for topic, device in devices.items()
    }
