"""The MQTT front, with the real mosquitto."""

import contextlib
import json
import subprocess

import pytest
from projector import Emulator
from service import BASE, Broker, Listener
from support import Journal, commands, run, system_program, until, write_rooms


@pytest.fixture
def service(serve, unit, broker, mqtt):
    service = serve(unit.port, "--mqtt", broker.url)
    mqtt.sees(f"{BASE}/availability", "online")
    return service


def test_values_are_retained_and_changes_and_keys_arrive(service, unit, broker, mqtt):
    mqtt.publish(f"{BASE}/volume/set", "7")
    mqtt.sees(f"{BASE}/volume", "7")
    mqtt.publish(f"{BASE}/command", "menu")
    mqtt.publish(f"{BASE}/mute/set", "ON")
    mqtt.sees(f"{BASE}/mute", "on")
    assert commands(unit) == ["volume-write", "menu", "mute-on"]
    with contextlib.closing(Listener(broker)) as latecomer:
        latecomer.sees(f"{BASE}/lamp-hours", "800")


@pytest.mark.parametrize("order", [("power", "source"), ("source", "power")])
def test_on_and_hdmi_in_either_order(service, unit, mqtt, order):
    unit.power = "standby"
    mqtt.sees(f"{BASE}/power", "standby")
    for setting in order:
        mqtt.publish(f"{BASE}/{setting}/set", {"power": "on", "source": "hdmi"}[setting])
    mqtt.sees(f"{BASE}/source", "hdmi")
    assert commands(unit) == ["power-on", "source-hdmi"]


def test_bad_and_withheld_requests_get_an_error_and_send_nothing(service, unit, mqtt):
    requests = [
        ("volume/set", "99", "0 to 20"),
        ("volume/set", "12.5", "volume"),
        ("volume/set", b"\xff\x00", "volume"),
        ("volume/set", "9" * 200_000, "volume"),
        ("volme/set", "1", "volume"),
        ("lamp-hours/set", "0", "lamp-hours"),
        ("command", "factory-reset", "not offered"),
        ("command", "power-on", "not offered"),
        ("command", "mneu", "menu"),
    ]
    for topic, payload, cause in requests:
        mqtt.publish(f"{BASE}/{topic}", payload)
        error = mqtt.take(f"{BASE}/error")
        assert cause in error
        assert len(error) < 2000
    assert commands(unit) == []


def outcome(mqtt, base=BASE):
    published = json.loads(mqtt.take(f"{base}/outcome"))
    return published["id"], published["outcome"], published["cause"]


def test_a_change_that_is_not_done_does_not_look_done(service, unit, mqtt):
    unit.set_faults(["clamp=0x68"])
    mqtt.publish(f"{BASE}/volume/set", "18")
    assert outcome(mqtt) == ("volume=18", "failed", "not-reached")
    assert mqtt.take(f"{BASE}/error").startswith("volume: failed: ")
    assert mqtt.latest[f"{BASE}/volume"] == b"10"
    unit.set_faults(["replies-cut"])
    mqtt.publish(f"{BASE}/command", "menu")
    assert outcome(mqtt) == ("command=menu", "unconfirmed", "no-answer")
    assert mqtt.take(f"{BASE}/error").startswith("unconfirmed: ")


def test_the_power_key_waits_out_a_warm_up_and_what_it_supersedes_is_no_error(serve, broker, mqtt):
    with Emulator("4210x", warm_up=600, cool_down=600) as unit:
        unit.power = "warming-up"
        service = serve(unit.port, "--mqtt", broker.url)
        mqtt.sees(f"{BASE}/availability", "online")
        mqtt.publish(f"{BASE}/volume/set", "3")
        mqtt.publish(f"{BASE}/command", "power-off")
        assert outcome(mqtt) == ("volume=3", "superseded", "superseded")
        assert service.pending() == {"power": "standby"}
        unit.power = "on"
        mqtt.sees(f"{BASE}/power", "cooling")
        unit.power = "standby"
        assert outcome(mqtt) == ("command=power-off", "done", None)
        assert f"{BASE}/error" not in mqtt.latest


def test_a_power_on_that_gets_no_answer_is_not_published_as_the_state(serve, broker, mqtt):
    with Emulator("2400mp", faults=["replies-cut"]) as unit:
        unit.power = "standby"
        service, journal = serve(unit.port, "--mqtt", broker.url, model="2400mp"), Journal(unit)
        mqtt.sees("projector/2400mp/availability", "online")
        mqtt.publish("projector/2400mp/power/set", "on")
        until(lambda: journal.count("power-on"))
        assert (service.setting("power"), mqtt.latest["projector/2400mp/power"]) == ("warming-up", b"standby")
        mqtt.sees("projector/2400mp/availability/presumed", '["power"]')
        unit.set_faults([])
        assert outcome(mqtt, "projector/2400mp") == ("power=on", "done", None)
        mqtt.sees("projector/2400mp/power", "on")
        mqtt.sees("projector/2400mp/availability/presumed", "")


def test_what_a_model_lacks_of_a_scene_is_an_error(serve, broker, mqtt, tmp_path):
    rooms = write_rooms(tmp_path / "rooms.toml", old={"port": "emulator", "model": "2400mp"})
    rooms.write_text(f'{rooms.read_text()}[scenes.film]\nsource = "s-video"\nvolume = 2\n')
    serve(rooms, "--mqtt", broker.url)
    mqtt.sees("projector/old/availability", "online")
    mqtt.publish("projector/old/scene/set", "film")
    assert outcome(mqtt, "projector/old") == ("scene=film", "partly-done", "unsupported")
    assert mqtt.take("projector/old/error").startswith("volume: failed: ")


def test_a_retained_command_is_ignored(serve, unit, broker, mqtt):
    unit.power = "standby"
    mqtt.publish(f"{BASE}/power/set", "on", retain=True)
    serve(unit.port, "--mqtt", broker.url)
    mqtt.sees(f"{BASE}/availability", "online")
    mqtt.publish(f"{BASE}/power/set", "", retain=True)
    # Its error comes after whatever the messages before it would have caused.
    mqtt.publish(f"{BASE}/command", "menu")
    assert "standby" in mqtt.take(f"{BASE}/error")
    assert (unit.power, commands(unit)) == ("standby", [])


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_an_unplugged_unit_and_an_ended_service_are_offline(service, unit, mqtt, end):
    for faults, availability in [(["silent"], "offline"), ([], "online")]:
        unit.set_faults(faults)
        mqtt.sees(f"{BASE}/availability", availability)
    getattr(service.process, end)()
    mqtt.sees(f"{BASE}/availability", "offline")


def test_a_broker_that_is_missing_or_restarts(serve, unit, broker):
    broker.stop()
    service = serve(unit.port, "--mqtt", broker.url)
    for volume in (3, 4):
        assert service.change(volume=volume)[0] == 200
        with contextlib.closing(Listener(broker.start())) as mqtt:
            mqtt.sees(f"{BASE}/availability", "online")
            mqtt.sees(f"{BASE}/volume", str(volume))
            assert len(mqtt.devices()) == 1
        broker.stop()


def test_names_that_are_unfit_for_a_topic(serve, broker, mqtt, tmp_path):
    levels = {
        "Lab 2": "Lab-2",
        "a/b": "a%2Fb",
        "a+b": "a%2Bb",
        "Hörsaal #1": "Hörsaal-%231",
        "Härsaal #1": "Härsaal-%231",
    }
    rooms = write_rooms(tmp_path / "rooms.toml", **{name: {"port": "emulator", "model": "4210x"} for name in levels})
    rooms.write_text(f'{rooms.read_text()}[mqtt]\nurl = "{broker.url}"\nprefix = "campus/north"\n')
    serve(rooms)
    for volume, level in enumerate(levels.values()):
        mqtt.sees(f"campus/north/{level}/availability", "online")
        mqtt.publish(f"campus/north/{level}/volume/set", str(volume))
        mqtt.sees(f"campus/north/{level}/volume", str(volume))
    assert {device["device"]["name"] for device in mqtt.devices()} == set(levels)


def test_a_second_service_with_the_same_name_stands_aside_and_says_so(service, serve, unit, broker, mqtt):
    with Emulator("4210x") as other, Emulator("4210x") as third:
        rival = serve(other.port, "--mqtt", broker.url)
        assert "same topics" in rival.process.stderr.readline()
        serve(third.port, "--mqtt", broker.url, "--mqtt-prefix", "annex")
        mqtt.sees("annex/4210x/availability", "online")
        rival.stop()
        mqtt.publish(f"{BASE}/volume/set", "3")
        mqtt.sees(f"{BASE}/volume", "3")
        assert (unit.volume, other.volume, third.volume) == (3, 10, 10)
        assert (len(mqtt.devices()), mqtt.latest[f"{BASE}/availability"]) == (2, b"online")


def make_certificates(folder):
    def make(name, *options):
        key = ["-newkey", "rsa:2048", "-nodes", "-keyout", f"{name}.key"]
        command = [system_program("openssl"), "req", "-x509", *key, "-out", f"{name}.pem", "-subj", f"/CN={name}"]
        subprocess.run([*command, *options], cwd=folder, check=True, capture_output=True)

    make("ca")
    make("stranger")
    extensions = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"]
    make("broker", "-CA", "ca.pem", "-CAkey", "ca.key", *extensions)


def test_tls_with_ones_own_authority_and_a_password(serve, tmp_path):
    make_certificates(tmp_path)
    subprocess.run([system_program("mosquitto_passwd"), "-b", "-c", tmp_path / "users", "av", "s3cret"], check=True)
    broker = Broker(tmp_path)
    secure = Broker(
        tmp_path, f"certfile {tmp_path}/broker.pem\nkeyfile {tmp_path}/broker.key\npassword_file {tmp_path}/users"
    )
    plain = f"listener {broker.port} 127.0.0.1\nallow_anonymous true\n"
    secure.config.write_text(f"per_listener_settings true\n{secure.config.read_text()}{plain}")

    def connect(authority, password):
        options = ("--mqtt", f"mqtts://av@127.0.0.1:{secure.port}", "--mqtt-ca", tmp_path / f"{authority}.pem")
        return serve("emulator", *options, env={"PROJECTOR_MQTT_PASSWORD": password})

    try:
        secure.start()
        until(broker.is_listening)
        assert "--mqtt-ca" in connect("stranger", "s3cret").process.stderr.readline()
        complaint = connect("ca", "wr0ng").process.stderr.readline()
        assert ("PROJECTOR_MQTT_PASSWORD" in complaint, "wr0ng" in complaint) == (True, False)
        connect("ca", "s3cret")
        with contextlib.closing(Listener(broker)) as mqtt:
            mqtt.sees(f"{BASE}/availability", "online")
    finally:
        secure.stop()


@pytest.mark.parametrize(
    "url", ["127.0.0.1", "http://127.0.0.1", "mqtt://av:s3cret@127.0.0.1:1", "mqtt://127.0.0.1:99999"]
)
def test_a_bad_url_is_named_but_not_repeated(url):
    error = run("--port=emulator", "--model=4210x", "serve", "--listen=0", "--mqtt", url, status=2).stderr
    assert ("mqtt://USER@HOST" in error, "s3cret" in error) == (True, False)


def test_toggle_in_any_case_switches_as_over_http(service, unit, mqtt):
    mqtt.publish(f"{BASE}/mute/set", "TOGGLE")
    mqtt.sees(f"{BASE}/mute", "on")
    mqtt.publish(f"{BASE}/mute/set", '"toggle"')
    mqtt.sees(f"{BASE}/mute", "off")
    mqtt.publish(f"{BASE}/volume/set", "toggle")
    assert "volume" in mqtt.take(f"{BASE}/error")
    mqtt.publish(f"{BASE}/power/set", "Toggle")
    mqtt.sees(f"{BASE}/power", "standby")
    assert commands(unit) == ["mute-on", "mute-off", "power-off"]


def test_a_toggle_inverts_the_request_just_before_it(service, unit, mqtt):
    unit.set_faults(["slow=0.1"])
    for payload in ("toggle", "ON", "toggle"):
        mqtt.client.publish(f"{BASE}/power/set", payload)
    mqtt.sees(f"{BASE}/power", "standby")
    assert commands(unit) == ["power-off"]


def test_a_value_that_replaces_another_needs_no_room(service, unit, mqtt):
    unit.set_faults(["slow=0.1"])
    for value in [50] * 200 + list(range(100)) + [77] * 300 + [33]:
        mqtt.client.publish(f"{BASE}/brightness/set", value)
    mqtt.sees(f"{BASE}/brightness", "33")
    assert f"{BASE}/error" not in mqtt.latest


@pytest.mark.parametrize(("mib", "words"), [(17, f'on "{BASE}/volume/set" is ignored'), (65, "reads at most 64 MiB")])
def test_a_huge_retained_message_is_named_with_our_limit(serve, unit, broker, mqtt, mib, words):
    mqtt.publish(f"{BASE}/volume/set", b"1" * (mib << 20), retain=True)
    service = serve(unit.port, "--mqtt", broker.url)
    assert words in service.process.stderr.readline()
    if mib == 17:
        mqtt.sees(f"{BASE}/availability", "online")
