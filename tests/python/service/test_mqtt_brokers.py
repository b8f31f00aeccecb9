"""Brokers that turn the service away, and other services on the same broker. The broker is the real mosquitto."""

import contextlib
import json
import re
import signal
import socket
import subprocess
import threading
import time

import pytest
from projector import Emulator
from service import Broker, Listener
from support import ROOT, commands, linux_only, run, system_program, until, write_rooms

BASE = "projector/4210x"
MANUAL = (ROOT / "docs" / "home-assistant.md").read_text("utf-8")
RIGHTS = re.search(r"```acl\n(.*?)```", MANUAL, re.S)[1]


@pytest.fixture
def ruled(tmp_path):
    """Starts a broker with settings and rules. Gives its URL for the user `av`, and a client with every right."""
    with contextlib.ExitStack() as stack:

        def start(settings="", rights=RIGHTS):
            (tmp_path / "acl").write_text(f"topic readwrite #\n{rights}")
            broker = Broker(tmp_path, f"allow_anonymous true\nacl_file {tmp_path}/acl\n{settings}")
            stack.callback(broker.start().stop)
            return broker.url.replace("//", "//av@"), stack.enter_context(contextlib.closing(Listener(broker)))

        yield start


def obeys(listener, projector, volume):
    listener.sees(f"{BASE}/availability", "online")
    listener.publish(f"{BASE}/volume/set", str(volume))
    until(lambda: projector.volume == volume)


def test_the_manuals_rights_are_enough(serve, ruled, unit):
    url, listener = ruled("max_packet_size 32000\nmax_qos 0")
    service = serve(unit.port, "--mqtt", url)
    listener.sees(f"{BASE}/availability", "online")
    listener.client.publish(f"{BASE}/volume/set", "3")
    until(lambda: unit.volume == 3)
    until(listener.devices)
    assert service.stop() == ""


@pytest.mark.parametrize(
    ("rule", "topic"),
    [
        ("topic write projector/#", "availability/claim"),
        ("topic readwrite projector/#\ntopic deny projector/+/+/set", "+/set"),
        ("topic readwrite projector/#\ntopic deny projector/+/power/set", "power/set"),
        ("topic readwrite projector/#\ntopic deny projector/+/power", "power"),
        ("topic readwrite projector/#\ntopic deny projector/+/command", "command"),
        ("topic readwrite projector/#\ntopic deny projector/+/availability", "availability"),
    ],
)
def test_a_projector_that_cannot_be_controlled_is_not_online(serve, ruled, unit, rule, topic):
    url, listener = ruled(rights=RIGHTS.replace("topic readwrite projector/#", rule))
    service = serve(unit.port, "--mqtt", url)
    warning = service.process.stderr.readline()
    assert warning.startswith("warning: 4210x: ") and f"{BASE}/{topic};" in warning and "read and write" in warning
    assert listener.latest.get(f"{BASE}/availability") != b"online" and service.stop() == ""


@pytest.mark.parametrize(
    ("settings", "rights", "mend"),
    [
        ("", RIGHTS.replace("readwrite homeassistant", "read homeassistant"), "read and write that topic"),
        ("message_size_limit 5000", RIGHTS, "allow messages of"),
        ("max_packet_size 5000", RIGHTS, "max_packet_size"),
    ],
    ids=["rule", "message", "packet"],
)
def test_a_dropped_announcement_is_named_and_the_rest_works(serve, ruled, unit, settings, rights, mend):
    url, listener = ruled(settings, rights)
    service = serve(unit.port, "--mqtt", url)
    warning = service.process.stderr.readline()
    assert warning.startswith("warning: 4210x: ") and "homeassistant/device/" in warning and mend in warning
    obeys(listener, unit, 3)
    assert service.stop() == ""


def test_a_broker_that_retains_nothing_is_named(serve, ruled):
    url, _ = ruled("retain_available false")
    assert "retain_available" in serve("emulator", "--mqtt", url).process.stderr.readline()


def test_a_limit_of_connections_names_the_room_that_is_left_out(serve, ruled, tmp_path):
    url, listener = ruled("max_connections 3")
    until(listener.client.is_connected)
    rooms = write_rooms(tmp_path / "rooms.toml", **{name: {"port": "emulator", "model": "4210x"} for name in "abcdef"})
    service, warned = serve(rooms, "--mqtt", url), set()
    until(lambda: b"online" in listener.latest.values())
    while any(listener.latest.get(f"projector/{name}/availability") != b"online" for name in set("abcdef") - warned):
        _, room, cause = service.process.stderr.readline().split(": ", 2)
        assert "max_connections" in cause and f"projector/{room} is not served" in cause and room not in warned
        warned.add(room)
    assert warned


@contextlib.contextmanager
def tampering(broker, change):
    """A proxy in front of the broker, as another make of broker. `change` gives a packet from it and its delay."""

    def packets(source):
        while kind := source.read(1):
            size = source.read(1)
            while size[-1] & 0x80:
                size += source.read(1)
            yield kind + size + source.read(sum((byte & 0x7F) << 7 * at for at, byte in enumerate(size)))

    def send_late(sink, packet):
        with contextlib.suppress(OSError):
            sink.sendall(packet)

    def carry(source, sink, change):
        with contextlib.suppress(OSError):
            for packet, delay in map(change, packets(source.makefile("rb"))):
                threading.Timer(delay, send_late, [sink, packet]).start() if delay else sink.sendall(packet)
            sink.shutdown(socket.SHUT_RDWR)

    def accept():
        with contextlib.suppress(OSError):
            while client := listener.accept()[0]:
                server = socket.create_connection(("127.0.0.1", broker.port))
                for way in [(client, server, lambda packet: (packet, 0)), (server, client, change)]:
                    threading.Thread(target=carry, args=way, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, daemon=True).start()
        yield f"mqtt://127.0.0.1:{listener.getsockname()[1]}"
        # Closing alone would leave the thread in `accept`.
        with contextlib.suppress(OSError):
            listener.shutdown(socket.SHUT_RDWR)


def test_a_refused_subscription_is_named(serve, broker, mqtt, unit):
    with tampering(broker, lambda packet: (packet[:-1] + b"\x80" if packet[0] == 0x90 else packet, 0)) as url:
        assert f"refuses a subscription to {BASE}/" in serve(unit.port, "--mqtt", url).process.stderr.readline()
    assert mqtt.latest.get(f"{BASE}/availability") != b"online"


def test_a_name_stays_with_its_owner_until_it_is_taken_over(serve, broker, mqtt, unit, tmp_path):
    elsewhere = {"XDG_STATE_HOME": str(tmp_path / "lab")}
    hall = serve(unit.port, "--mqtt", broker.url)
    obeys(mqtt, unit, 1)
    hall.stop()
    mqtt.sees(f"{BASE}/availability", "offline")
    retained_late = tampering(broker, lambda packet: (packet, 0.3 if packet[0] == 0x31 else 0))
    with Emulator("4210x") as other, retained_late as url:
        lab = serve(other.port, "--mqtt", url, env=elsewhere)
        assert "same topics" in lab.process.stderr.readline()
        lab.stop()
        assert mqtt.latest[f"{BASE}/volume"] == b"1"

        # Neither its own restart nor a broker that has forgotten everything hands them over.
        broker.stop()
        broker.start()
        lab = serve(other.port, "--mqtt", url, env=elsewhere)
        assert "take-over" in lab.process.stderr.readline()
        time.sleep(3)
        assert mqtt.latest[f"{BASE}/availability"] == b"offline"
        hall = serve(unit.port, "--mqtt", broker.url)
        obeys(mqtt, unit, 2)
        assert commands(other) == []

        run("--port", other.port, "--model", "4210x", "take-over", "--mqtt", broker.url, env=elsewhere)
        assert "same topics" in hall.process.stderr.readline()
        assert "served over MQTT now" in lab.process.stderr.readline()
        obeys(mqtt, other, 3)
        assert unit.volume == 2


def test_a_take_over_outranks_one_from_a_computer_whose_clock_is_ahead(broker, mqtt):
    owner, tomorrow = f"{BASE}/availability/owner", int(time.time() + 24 * 3600) * 1000
    theirs = {"computer": "other", "machine": "m", "port": "p", "since": tomorrow, "is_handed_over": True}
    mqtt.publish(owner, json.dumps(theirs), retain=True)
    mqtt.take(owner)
    run("--port", "/dev/none", "--model", "4210x", "take-over", "--mqtt", broker.url)
    mqtt.sees(f"{BASE}/availability", "offline")
    assert json.loads(mqtt.latest[owner])["since"] > tomorrow


def test_a_take_over_outlasts_a_broker_that_forgets(serve, broker, mqtt, unit, tmp_path):
    elsewhere, hall = {"XDG_STATE_HOME": str(tmp_path / "lab")}, serve(unit.port, "--mqtt", broker.url)
    obeys(mqtt, unit, 1)
    with Emulator("4210x") as other:
        lab = serve(other.port, "--mqtt", broker.url, env=elsewhere)
        assert "same topics" in lab.process.stderr.readline()
        lab.stop()
        run("--port", other.port, "--model", "4210x", "take-over", "--mqtt", broker.url, env=elsewhere)
        assert "same topics" in hall.process.stderr.readline()
        broker.stop()
        broker.start()
        serve(other.port, "--mqtt", broker.url, env=elsewhere)
        obeys(mqtt, other, 3)
    assert unit.volume == 1


@linux_only
@pytest.mark.parametrize("is_restarted", [True, False])
def test_a_take_over_reaches_a_service_that_has_missed_its_mark(serve, broker, mqtt, unit, tmp_path, is_restarted):
    elsewhere, hall = {"XDG_STATE_HOME": str(tmp_path / "lab")}, serve(unit.port, "--mqtt", broker.url)
    obeys(mqtt, unit, 1)
    with Emulator("4210x") as other:
        lab = serve(other.port, "--mqtt", broker.url, env=elsewhere)
        assert "same topics" in lab.process.stderr.readline()
        lab.process.send_signal(signal.SIGSTOP)
        broker.stop()
        broker.start()
        run("--port", other.port, "--model", "4210x", "take-over", "--mqtt", broker.url, env=elsewhere)
        assert any("same topics" in line for line in hall.process.stderr)
        broker.stop()
        lab.process.send_signal(signal.SIGCONT)
        if is_restarted:
            lab.stop()
            serve(other.port, "--mqtt", broker.url, env=elsewhere)
        broker.start()
        other.volume = 9
        mqtt.sees(f"{BASE}/volume", "9")
        obeys(mqtt, other, 3)
    assert unit.volume == 1


def test_the_owner_gets_its_name_back_from_one_that_came_while_the_broker_had_forgotten(serve, broker, mqtt, unit):
    hall = serve(unit.port, "--mqtt", broker.url)
    obeys(mqtt, unit, 1)
    hall.stop()
    broker.stop()
    broker.start()
    with Emulator("4210x") as other:
        lab = serve(other.port, "--mqtt", broker.url)
        mqtt.sees(f"{BASE}/volume", "10")
        serve(unit.port, "--mqtt", broker.url)
        assert "same topics" in lab.process.stderr.readline()
        mqtt.sees(f"{BASE}/volume", "1")
        obeys(mqtt, unit, 2)
        assert commands(other) == []


def test_another_port_is_another_projector_unless_the_rooms_file_says_so(serve, broker, mqtt, unit, tmp_path):
    rooms = write_rooms(tmp_path / "rooms.toml", **{"4210x": {"port": unit.port, "model": "4210x"}})
    hall = serve(rooms, "--mqtt", broker.url)
    obeys(mqtt, unit, 1)
    with Emulator("4210x") as other:
        run("--config", rooms, "take-over", "--mqtt", broker.url, env={"XDG_STATE_HOME": str(tmp_path / "root")})
        hall.stop()
        mqtt.sees(f"{BASE}/availability", "offline")
        lab = serve(other.port, "--mqtt", broker.url)
        assert "same topics" in lab.process.stderr.readline()
        lab.stop()
        rooms.write_text(rooms.read_text().replace(unit.port, other.port))
        serve(rooms, "--mqtt", broker.url)
        obeys(mqtt, other, 2)


def test_what_is_taken_over_is_offline_until_it_is_served_and_a_loss_stays_on_its_broker(
    serve, broker, mqtt, ruled, unit
):
    hall = serve(unit.port, "--mqtt", broker.url)
    obeys(mqtt, unit, 1)
    run("--port", "/dev/none", "--model", "4210x", "take-over", "--mqtt", broker.url)
    mqtt.sees(f"{BASE}/availability", "offline")
    assert "same topics" in hall.process.stderr.readline()
    hall.stop()
    url, listener = ruled()
    serve(unit.port, "--mqtt", url)
    obeys(listener, unit, 2)


@pytest.fixture
def serve_in_standby(serve, broker, unit, tmp_path):
    def serve_in_standby(scenes):
        rooms = write_rooms(tmp_path / "rooms.toml", **{"4210x": {"port": unit.port, "model": "4210x"}})
        rooms.write_text(rooms.read_text() + scenes)
        unit.power = "standby"
        return serve(rooms, "--mqtt", broker.url)

    return serve_in_standby


@pytest.fixture
def waiting_for_hdmi(serve_in_standby, mqtt):
    service = serve_in_standby("")
    mqtt.sees(f"{BASE}/power", "standby")
    mqtt.publish(f"{BASE}/source/set", "hdmi")
    until(service.pending)
    return service


def test_a_later_request_replaces_a_part_of_a_scene_that_waits(serve_in_standby, mqtt, unit):
    service = serve_in_standby('[scenes.a]\nbrightness = 77\n[scenes.b]\nvolume = 3\nsource = "vga-b"\n')
    mqtt.sees(f"{BASE}/availability", "online")
    for setting, value in [("scene", "a"), ("scene", "b"), ("source", "hdmi"), ("power", "on")]:
        mqtt.publish(f"{BASE}/{setting}/set", value)
    until(lambda: unit.volume == 3 and not service.pending())
    assert (unit.source, unit.brightness) == ("hdmi", 77)


def test_what_waits_for_a_power_on_stands_in_one_order_with_http(serve_in_standby, mqtt, unit):
    service = serve_in_standby('[scenes.a]\nvolume = 2\n[scenes.b]\nsource = "hdmi"\n')
    mqtt.sees(f"{BASE}/availability", "online")
    mqtt.publish(f"{BASE}/scene/set", "a")
    until(lambda: service.pending() == {"volume": 2})
    assert service.change(power="off")[1]["pending"] == {}
    mqtt.publish(f"{BASE}/source/set", "vga-b")
    mqtt.publish(f"{BASE}/scene/set", "b")
    until(lambda: service.pending() == {"source": "hdmi"})
    service.change(power="on")
    until(lambda: not service.pending())
    assert commands(unit) == ["power-on", "source-hdmi"]


def test_a_scene_does_not_shorten_the_wait_of_an_input_that_it_repeats(serve_in_standby, mqtt, unit):
    service = serve_in_standby('[scenes.quiet]\nsource = "hdmi"\nvolume = 3\n')
    mqtt.sees(f"{BASE}/power", "standby")
    mqtt.publish(f"{BASE}/source/set", "hdmi")
    mqtt.publish(f"{BASE}/scene/set", "quiet")
    assert "volume" in mqtt.take(f"{BASE}/error")
    mqtt.publish(f"{BASE}/power/set", "on")
    until(lambda: unit.power == "on" and not service.pending())
    assert commands(unit) == ["power-on", "source-hdmi"]


def test_what_is_refused_in_standby_supersedes_only_its_own_setting(waiting_for_hdmi, unit):
    service = waiting_for_hdmi
    assert (service.change(volume=4)[0], service.pending()) == (409, {"source": "hdmi"})
    for wishes in ({"source": "vga-b"}, {"source": "vga-b", "volume": 4}):
        assert (service.change(**wishes)[0], service.pending()) == (409, {}), wishes
    for verb in (["apply", "source=vga-b"], ["set", "source", "vga-b"]):
        done = run("--port", unit.port, "--model", "4210x", *verb, status=1)
        assert "standby" in done.stdout + done.stderr
    service.change(power="on")
    until(lambda: unit.power == "on" and not service.pending())
    assert commands(unit) == ["power-on"]


def test_a_request_that_repeats_a_waiting_input_is_pending_whole_and_has_the_last_word(serve_in_standby, mqtt, unit):
    service = serve_in_standby("")
    mqtt.sees(f"{BASE}/power", "standby")
    mqtt.publish(f"{BASE}/volume/set", "1")
    mqtt.publish(f"{BASE}/source/set", "hdmi")
    until(lambda: "source" in service.pending())
    status, state = service.change(source="hdmi", volume=3)
    assert (status, state["pending"]) == (202, {"source": "hdmi", "volume": 3})
    service.change(power="on")
    until(lambda: unit.power == "on" and not service.pending())
    assert (unit.source, unit.volume) == ("hdmi", 3)


def test_an_input_is_not_refused_just_after_the_remote_has_switched_on(waiting_for_hdmi, unit):
    service = waiting_for_hdmi
    unit.power = "on"
    assert service.change(source="vga-b")[0] in (200, 202)
    until(lambda: not service.pending())
    assert unit.source == "vga-b"


def test_settings_wait_a_little_for_a_power_on_and_scenes_are_reached(serve_in_standby, mqtt, unit):
    service = serve_in_standby("[scenes.film]\nvolume = 12\n")
    mqtt.sees(f"{BASE}/power", "standby")
    mqtt.publish(f"{BASE}/brightness/set", "1")
    assert "standby" in mqtt.take(f"{BASE}/error")
    for setting, value in [("volume", "4.00000000"), ("source", "hdmi"), ("power", "on")]:
        mqtt.publish(f"{BASE}/{setting}/set", value)
    until(lambda: (unit.power, unit.source, unit.volume, unit.brightness) == ("on", "hdmi", 4, 50))
    mqtt.publish(f"{BASE}/scene/set", "film")
    until(lambda: unit.volume == 12)
    assert service.stop() == "4210x: power on, asked for by MQTT\n"


def test_home_assistants_birth_is_heard_with_another_discovery_prefix(serve, broker, mqtt):
    serve("emulator", "--mqtt", broker.url, "--mqtt-discovery", "ha")
    mqtt.sees(f"{BASE}/availability", "online")
    [topic] = [topic for topic in mqtt.latest if topic.startswith("ha/device/")]
    mqtt.take(topic)
    mqtt.publish("homeassistant/status", "online")
    mqtt.take(topic)


AS_MOSQUITTOS_MANUAL = """
openssl req -new -x509 -nodes -days 9 -keyout ca.key -out ca.pem -subj /CN=ca
openssl req -new -nodes -keyout broker.key -out broker.csr -subj /CN=127.0.0.1
openssl x509 -req -in broker.csr -CA ca.pem -CAkey ca.key -CAcreateserial -out broker.pem -days 9
"""


@pytest.mark.parametrize(
    "recipe", [re.search(r"```sh\n(openssl.*?)```", MANUAL, re.S)[1], AS_MOSQUITTOS_MANUAL], ids=["ours", "theirs"]
)
def test_a_certificate_that_is_the_given_one_is_taken(serve, unit, tmp_path, recipe):
    system_program("openssl")
    subprocess.run(["sh", "-ec", AS_MOSQUITTOS_MANUAL + recipe], cwd=tmp_path, check=True, capture_output=True)
    plain, secure = Broker(tmp_path), Broker(tmp_path, f"certfile {tmp_path}/broker.pem\nkeyfile {tmp_path}/broker.key")
    secure.config.write_text(f"{secure.config.read_text()}allow_anonymous true\nlistener {plain.port} 127.0.0.1\n")
    options = ("--mqtt", f"mqtts://127.0.0.1:{secure.port}", "--mqtt-ca")
    try:
        secure.start()
        until(plain.is_listening)
        warning = serve("emulator", *options, tmp_path / "ca.pem").process.stderr.readline()
        assert "its certificate" in warning and "(" not in warning.split("Neither")[0]
        serve(unit.port, *options, tmp_path / "broker.pem")
        with contextlib.closing(Listener(plain)) as listener:
            obeys(listener, unit, 3)
    finally:
        secure.stop()
