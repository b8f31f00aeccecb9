"""What clients can depend on in the service, as surfaces like those of `surface.py`."""

import contextlib
import hashlib
import json
import os
import re
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from projector import Emulator
from service import Broker, Listener, Service
from support import PROJECTOR, until, write_rooms
from surface import keys, run, spec_files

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
    ("GET", "/api/requests/nowhere"),
]
# For a release's rooms file. The 2400MP of "Salle café" has no HDMI, no volume and no brightness.
ROOM_REQUESTS = [
    ("GET", "/api/projectors/hall/controls"),
    ("POST", "/api/projectors/hall/scenes/film"),
    ("POST", "/api/projectors/hall/scenes/Fr%C3%BCh%20%231"),
    ("POST", "/api/projectors/hall/scenes/nowhere"),
    ("POST", "/api/projectors/Salle%20caf%C3%A9/scenes/quiet"),
    ("POST", "/api/batch", {"projectors": ["hall", "Hörsaal #1"], "settings": {"volume": 5}}),
    ("POST", "/api/batch", {"projectors": ["hall", "Hörsaal #1"], "scene": "film", "settings": {"volume": 6}}),
    ("POST", "/api/batch", {"projectors": ["hall", "Salle café"], "scene": "quiet"}),
    ("POST", "/api/batch", {"projectors": ["hall"], "settings": {"volume": 99}}),
    ("POST", "/api/batch", {"projectors": ["nowhere"], "scene": "film"}),
    ("POST", "/api/batch", {"projectors": ["hall"]}),
]
FRAMING_SITES = ("https://ha.example:8123", "http://wall.example")
HALL = "campus/north/hall"
LAST_VOLUME = 17
# A stream that never brings the last event is given up after this many.
MAX_HEARTBEATS = 6


@contextlib.contextmanager
def serving(*options, cwd=None, **env):
    command = [PROJECTOR, "serve", "--listen", "127.0.0.1:0", *options]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, cwd=cwd, encoding="utf-8", env={**os.environ, **env}) as process:
        try:
            yield Service(process)
        finally:
            process.kill()


def shape(value):
    """As `keys`, without the names of settings: which of them are known at a given moment is a matter of timing."""
    return {re.sub(r"\.(settings|remembered)\.[\w-]+", r".\1.*", key) for key in keys(value)}


def answer(service, *request, **headers):
    """Even the types of the settings are left out, since a unit in trouble may have none that is known."""
    status, body = service.ask(*request, **headers)
    return {f"status {status}", *(re.sub(r"\*: \w+$", "*", key) for key in shape(body))}


def without_failure(facts):
    """Whether an earlier failure is still shown is a matter of timing."""
    return {fact for fact in facts if not fact.startswith(".failure")}


@contextlib.contextmanager
def response_to(service, path):
    with contextlib.closing(service.connect()) as connection:
        connection.request("GET", path)
        yield connection.getresponse()


def media_type(service, path):
    with response_to(service, path) as response:
        return {f"status {response.status}", response.headers.get_content_type()}


def metrics(service):
    """Every sample with its labels and its value, and every metric's type."""
    with response_to(service, "/metrics") as response:
        lines = response.read().decode().splitlines()
    return media_type(service, "/metrics") | {line for line in lines if not line.startswith("# HELP")}


def frame_ancestors(service):
    with response_to(service, "/") as response:
        return set(re.findall(r"frame-ancestors [^;]*", response.headers["Content-Security-Policy"]))


def own_headers(service):
    with response_to(service, ONE) as response:
        clock = int(response.headers.get("X-Projector-Clock", 0))
    minute = 60_000
    is_now = abs(clock - time.time() * 1000) < minute
    proxied = {"Origin": "https://av.example"}
    return {
        "X-Projector-Clock": {"milliseconds since 1970" if is_now else "something else"},
        "X-Projector-Arrive-By in time": answer(service, "GET", ONE, X_Projector_Arrive_By=str(clock + minute)),
        "X-Projector-Arrive-By too late": answer(service, "GET", ONE, X_Projector_Arrive_By=str(clock - minute)),
        "GET through a proxy with X-Projector-Page": answer(service, "GET", ONE, **proxied, X_Projector_Page="1"),
        "GET through a proxy without it": answer(service, "GET", ONE, **proxied),
    }


def described_routes(service):
    paths = service.ask("GET", "/api/openapi.json")[1]["paths"]
    operations = [(method, path, operation) for path in paths for method, operation in paths[path].items()]
    return {f"{method} {path} {status}" for method, path, operation in operations for status in operation["responses"]}


def outcome_by_id(service, name, wishes):
    service.ask("PATCH", ONE, wishes, X_Projector_Request=name)
    return answer(service, "GET", f"/api/requests/{name}")


def plain_answers(service):
    until(lambda: None not in service.state()["settings"].values())
    return {
        "GET /": media_type(service, "/"),
        "GET /api/events": media_type(service, "/api/events"),
        "GET /api/openapi.json": described_routes(service),
        "GET /metrics": metrics(service),
        "frames by default": frame_ancestors(service),
        **own_headers(service),
        f"GET {ONE}": keys(service.state()) | answer(service, "GET", ONE),
        **{" ".join(map(str, request)): answer(service, *request) for request in REQUESTS},
        "GET /api/requests/ID when done": outcome_by_id(service, "done", {"volume": 9}),
        "GET from another site": answer(service, "GET", ONE, Origin="null"),
        "PATCH that is too large": answer(service, "PATCH", ONE, Content_Length="1000000"),
    }


def answers_in_trouble(service, unit):
    """It leaves the unit on and answering."""
    found = {}
    unit.set_faults(["refuse=0x68"])
    found["PATCH that is refused"] = answer(service, "PATCH", ONE, {"volume": 5})
    found["GET /api/requests/ID when partly done"] = outcome_by_id(service, "partly", {"volume": 5, "brightness": 7})
    found["GET after a failure"] = answer(service, "GET", ONE)

    unit.set_faults(["silent"])
    until(lambda: not service.state()["reachable"])
    found["GET while unreachable"] = without_failure(answer(service, "GET", ONE))
    found["PATCH while unreachable"] = answer(service, "PATCH", ONE, {"volume": 5})

    unit.power = "warming-up"
    unit.set_faults([])
    until(lambda: service.setting("power") == "warming-up")
    found["PATCH while warming up"] = without_failure(answer(service, "PATCH", ONE, {"volume": 5}))
    found["GET /api/requests/ID when pending"] = outcome_by_id(service, "pending", {"brightness": 8})
    batch = {"projectors": ["4210x"], "settings": {"volume": 6}}
    found["batch while warming up"] = answer(service, "POST", "/api/batch", batch)
    unit.power = "on"
    until(lambda: not service.state()["pending"])
    return found


def events_so_far(service, events):
    # A change clears its setting's failure only if that is 2 s old.
    until(lambda: service.state().get("failure", {}).get("time", 0) + 2 <= time.time())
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


def answers_with_a_token_and_frames():
    frames = [word for site in FRAMING_SITES for word in ("--allow-frame", site)]
    with serving("--port", "emulator", "--model", "4210x", *frames, PROJECTOR_TOKEN="s3cret-token") as service:
        status, _ = service.ask("GET", ONE, Authorization="Bearer s3cret-token")
        return {
            "GET with the token": {f"status {status}"},
            "GET without the token": answer(service, "GET", ONE),
            "GET /metrics without the token": answer(service, "GET", "/metrics"),
            "frames with --allow-frame": frame_ancestors(service),
        }


def http():
    """The routes with their statuses and JSON, and the server-sent events."""
    # The warm-up ends only when it is told to.
    unit = Emulator("4210x", listen="127.0.0.1:0", warm_up=3600)
    with unit, serving("--port", unit.port, "--model", "4210x") as service:
        found = plain_answers(service)
        with service.events() as events:
            found |= answers_in_trouble(service, unit)
            found |= events_so_far(service, events)
    return found | answers_with_a_token_and_frames()


def catch_up(client):
    """Once a client has its own message back, it has subscribed and has all that the broker retains."""

    def is_back():
        client.publish("ready", "yes")
        return "ready" in client.latest

    until(is_back)


@contextlib.contextmanager
def new_broker():
    """Gives a broker that retains nothing yet, and a client of it."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        broker = Broker(Path(folder))
        stack.callback(broker.stop)
        client = stack.enter_context(contextlib.closing(Listener(broker.start())))
        catch_up(client)
        yield broker, client


@contextlib.contextmanager
def announced(rooms):
    """Serves a rooms file until all of it is online. Gives the service, the broker and a client of the broker."""
    with new_broker() as (broker, client), serving("--config", rooms, "--all", "--mqtt", broker.url) as service:
        count = len(service.ask("GET", "/api/projectors")[1])
        until(lambda: list(client.latest.values()).count(b"online") == count)
        yield service, broker, client


def payload_shape(topic, payload):
    text = payload.decode()
    if topic.endswith(("/config", "/owner", "/claim")):
        return "JSON"
    return "number" if re.fullmatch(r"-?\d+", text) else "switch" if text in ("on", "off") else "text"


def topics(client):
    """What the service has published. Of the values, only the hall's are sure to have come."""
    wanted = re.compile(rf"{HALL}/(?!command$)[^/]+|.*/(availability|claim|config|owner)")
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


def scenes(folder):
    """Scenes and batches by HTTP, and scenes by MQTT."""
    with announced(folder / "rooms.toml") as (service, _, client):
        until(lambda: None not in service.ask("GET", "/api/projectors/hall")[1]["settings"].values())
        found = {"MQTT": {exchange(client, f"{HALL}/scene/set", "Früh #1", f"{HALL}/brightness", "40")}}
        for request in ROOM_REQUESTS:
            found[" ".join(map(str, request))] = without_failure(answer(service, *request))
    return found


def owner_mark(rooms, computer):
    """What release 1334755 leaves on the broker when it serves this rooms file on this machine."""

    def digest(text):
        return hashlib.md5(text.encode()).hexdigest()[:12]

    machine_id = Path("/etc/machine-id")
    mark = {
        "computer": computer,
        "machine": digest(f"projector {machine_id.read_text() if machine_id.exists() else ''}"),
        "rooms_file": digest(str(rooms.resolve())),
        "port": digest("an earlier port"),
        "since": 1_700_000_000_000,
        "is_handed_over": False,
    }
    return json.dumps(mark)


def ownership(folder):
    """A service knows the marks of earlier releases, both its own and another computer's, and `take-over` works."""
    rooms, cafe = folder / "rooms.toml", "campus/north/Salle-café"
    with new_broker() as (broker, client):
        options = ("--config", rooms, "--mqtt", broker.url)
        client.publish(f"{HALL}/availability/owner", owner_mark(rooms, socket.gethostname()), retain=True)
        client.publish(f"{cafe}/availability/owner", owner_mark(rooms, "another-computer"), retain=True)
        with serving(*options, "--all"):
            client.sees(f"{HALL}/availability", "online")
            before = {f"{topic} is served: {f'{topic}/power' in client.latest}" for topic in (HALL, cafe)}
            done = run(folder, "take-over", *options, "--name", "Salle café")
            client.sees(f"{cafe}/availability", "online")
        mark = json.loads(client.latest[f"{cafe}/availability/owner"])
    return {
        "before take-over": before,
        "take-over": {f"exit {done.returncode}", f"is_handed_over = {mark['is_handed_over']}", *keys(mark)},
        "take-over with the broker stopped": {f"exit {run(folder, 'take-over', *options, '--all').returncode}"},
    }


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
