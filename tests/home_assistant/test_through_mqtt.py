import re

import pytest
import yaml
from support import ROOT, free_port, until

POWER, STATE, SOURCE, VOLUME = (
    "switch.hall_power",
    "sensor.hall_power_state",
    "select.hall_source",
    "number.hall_volume",
)


def example(beginning):
    manual = (ROOT / "docs" / "home-assistant.md").read_text("utf-8")
    return next(
        yaml.safe_load(block) for block in re.findall(r"```yml\n(.*?)```", manual, re.S) if block.startswith(beginning)
    )


def entity_of(home, model, setting):
    pattern = rf"projector_{model}_\w{{12}}_(switch|select|number|sensor|binary_sensor)_{setting.replace('-', '_')}"
    return until(lambda: [name for name, entry in home.entities().items() if re.fullmatch(pattern, entry.unique_id)])[0]


def test_every_model_is_discovered_whole_and_without_a_warning(programs, broker, home, warnings):
    models = [model["id"] for model in programs.json("models")]
    home.start()
    home.connect(broker)
    programs.serve({model: ("emulator", model) for model in models}, "--mqtt", broker.url)
    for model in models:
        home.shows(f"switch.{model}_power", "on")
        status = programs.json("--port=emulator", f"--model={model}", "status")
        for setting in programs.json("--model", model, "settings"):
            if setting["readable"] or setting["writable"]:
                entity = entity_of(home, model, setting["name"])
                if status.get(setting["name"]) not in (None, "none"):
                    home.shows(entity, str(status[setting["name"]]))
    assert home.devices() == sorted(models)
    entities = home.entities()
    assert entities["number.4210x_volume"].entity_category is None
    assert entities["number.4210x_brightness"].entity_category == "config"
    assert entities["sensor.4210x_lamp_hours"].entity_category == "diagnostic"
    assert warnings() == []


@pytest.mark.parametrize("state", ["standby", "cooling"])
def test_the_manuals_film_night_and_dashboard(programs, broker, home, warnings, state):
    home.start(automation=[example("alias: Film night")])
    home.connect(broker)
    service = programs.serve({"hall": (programs.emulate("4210x")[1], "4210x")}, "--mqtt", broker.url)
    home.shows(POWER, "on")
    home.call("switch.turn_off", POWER)
    home.shows(STATE, state)
    home.call("automation.trigger", "automation.film_night")
    home.shows(STATE, "warming-up")
    home.shows(VOLUME, "12")
    assert (home.state(STATE), home.state(SOURCE), service.setting("source")) == ("on", "hdmi", "hdmi")
    assert set(example("type: entities")["entities"]) <= set(home.entities())
    assert warnings() == []


@pytest.mark.parametrize("model", ["4210x", "2400mp"])
def test_the_source_before_on_and_off_while_warming(programs, broker, home, model):
    home.start()
    home.connect(broker)
    port = programs.emulate(model, "--set=power=standby")[1]
    service = programs.serve({"hall": (port, model)}, "--mqtt", broker.url)
    home.shows(STATE, "standby")
    home.call("select.select_option", SOURCE, option="s-video")
    home.call("switch.turn_on", POWER)
    home.shows(SOURCE, "s-video")
    home.call("switch.turn_off", POWER)
    home.shows(STATE, "standby")
    home.call("switch.turn_on", POWER)
    # A 2400MP neither acknowledges power-on nor reports its warm-up.
    home.shows(STATE, "warming-up" if model == "4210x" else "on")
    home.call("switch.turn_off", POWER)
    home.shows(STATE, "standby")
    until(lambda: not service.pending())


def test_an_unplugged_unit_and_each_restart(programs, broker, home):
    def obeys(volume):
        home.shows(POWER, "on")
        home.call("number.set_value", VOLUME, value=volume)
        home.shows(VOLUME, str(volume))

    listen = f"--listen=127.0.0.1:{free_port()}"
    unit, port = programs.emulate("4210x", listen)
    rooms = {"hall": (port, "4210x")}
    service = programs.serve(rooms, "--mqtt", broker.url)
    home.start()
    home.connect(broker)
    obeys(1)
    entities = set(home.entities())

    unit.kill()
    home.shows(POWER, "unavailable")
    programs.emulate("4210x", listen)
    obeys(2)

    service.process.kill()
    home.shows(POWER, "unavailable")
    programs.serve(rooms, "--mqtt", broker.url)
    obeys(3)

    broker.stop()
    home.shows(POWER, "unavailable")
    broker.start()
    obeys(4)

    home.stop()
    home.start()
    obeys(5)
    assert set(home.entities()) == entities


def test_two_services_and_awkward_names_share_one_home(programs, broker, home, warnings):
    home.start()
    home.connect(broker)
    names = ["Lab 2", "a/b", "Hörsaal #1"]
    for prefix in ("north", "south"):
        programs.serve(dict.fromkeys(names, ("emulator", "1800mp")), "--mqtt", broker.url, "--mqtt-prefix", prefix)
    until(lambda: home.devices() == sorted(names * 2))
    home.shows("switch.lab_2_power_2", "on")
    assert warnings() == []


def test_a_scene_is_a_button(programs, broker, home, warnings):
    home.start()
    home.connect(broker)
    programs.serve({"hall": (programs.emulate("4210x", "--set=power=standby")[1], "4210x")}, "--mqtt", broker.url)
    home.shows(STATE, "standby")
    home.call("button.press", until(lambda: [name for name in home.entities() if name == "button.hall_film_tea"])[0])
    home.shows(VOLUME, "17")
    assert warnings() == []
