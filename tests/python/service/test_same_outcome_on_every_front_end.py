"""One scene for a misbehaving unit has the same outcome by every way in, and succeeds only if the unit shows it."""

from __future__ import annotations

import contextlib
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

import projector
import pytest
from browser import button, watch_outcomes
from playwright.sync_api import Page, Route
from projector import Emulator, ProjectorError
from service import Broker, Listener, Service, ended
from support import PROJECTOR, until, write_rooms

Settings = dict[str, Any]


@dataclass
class Case:
    faults: list[str]
    scene: Settings
    outcome: str
    model: str = "4210x"
    power: str = "on"
    # What the unit must show afterwards, although the scene is not done.
    then: Settings = field(default_factory=dict)


OFF = {"power": "standby"}
CASES = {
    "ignore": Case(["ignore=0x50"], {"source": "hdmi"}, "failed"),
    "clamp": Case(["clamp=0x68"], {"volume": 18, "mute": True}, "partly-done", then={"mute": True}),
    "side-effect": Case(["side-effect=0x35:0x42"], {"video-mode": "movie", "brightness": 40}, "partly-done"),
    "input falls back": Case(
        ["input-falls-back=1"], {"source": "hdmi", "brightness": 40}, "failed", then={"brightness": 50}
    ),
    "no strike": Case(["no-strike"], {"power": "on"}, "failed", power="standby"),
    "replies cut, 2400MP": Case(["replies-cut"], OFF, "unconfirmed", model="2400mp", then={"power": "cooling"}),
    "replies cut, 4210X": Case(["replies-cut"], OFF, "unconfirmed", then={"power": "cooling"}),
    "partly lacking": Case(
        [], {"source": "s-video", "volume": 3}, "partly-done", model="2400mp", then={"source": "s-video"}
    ),
    "slow and lagging": Case(["slow=0.1", "lag=1.5"], {"source": "hdmi", "volume": 3, "brightness": 40}, "done"),
}


def write_scene(path: Path, case: Case, units: dict[str, Emulator]) -> Path:
    write_rooms(path, **{name: {"port": unit.port, "model": case.model} for name, unit in units.items()})
    lines = "".join(f"{name} = {json.dumps(value)}\n" for name, value in case.scene.items())
    path.write_text(f"{path.read_text()}[scenes.trial]\n{lines}")
    return path


def by_command(rooms: Path) -> str:
    """The exit status does not tell partly done from failed, but the report does."""
    command = [PROJECTOR, "--config", rooms, "--all", "--json", "apply", "--scene", "trial"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode in (0, 1, 2, 3), done
    if done.returncode in (0, 3):
        return "done" if done.returncode == 0 else "unconfirmed"
    results = {entry["result"] for entry in json.loads(done.stdout)["command"].values()}
    return "failed" if results == {"failed"} else "partly-done"


def by_python(rooms: Path) -> str:
    with projector.rooms(rooms)["python"] as client:
        try:
            client.apply(scene="trial")
        except ProjectorError as error:
            return error.outcome
    return "done"


def by_http(service: Service) -> str:
    status, body = service.ask("POST", "/api/projectors/http/scenes/trial")
    assert (status == 200) == (body["request"]["outcome"] == "done"), body
    return ended(service, body["request"]["id"])["http"]["outcome"]


def by_mqtt(mqtt: Listener) -> str:
    mqtt.publish("projector/mqtt/scene/set", "trial")
    return json.loads(mqtt.take("projector/mqtt/outcome"))["outcome"]


def by_page(page: Page) -> str:
    outcome_of = watch_outcomes(page)
    button(page, "Trial").tap()
    return outcome_of("Trial")


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_outcome_is_the_same_and_true(
    serve: Callable[..., Service], broker: Broker, mqtt: Listener, phone: Page, tmp_path: Path, case: Case
) -> None:
    with contextlib.ExitStack() as stack:
        units = {}
        for way in ("command", "python", "http", "mqtt", "page"):
            units[way] = stack.enter_context(Emulator(case.model, warm_up=1, cool_down=600))
            units[way].power = case.power
        for way in ("command", "python"):
            write_scene(tmp_path / f"{way}.toml", case, {way: units[way]})
        served = {way: units[way] for way in ("http", "mqtt", "page")}
        service = serve(write_scene(tmp_path / "served.toml", case, served), "--mqtt", broker.url)
        mqtt.sees("projector/mqtt/availability", "online")
        until(lambda: all(it["reachable"] for it in service.ask("GET", "/api/projectors")[1].values()))
        phone.goto(f"{service.url}#page")
        button(phone, "Trial").wait_for()

        def judge(way: str, outcome: str) -> tuple[str, Settings]:
            wanted = case.scene if outcome == "done" else case.then
            return outcome, {name: getattr(units[way], name.replace("-", "_")) for name in wanted}

        def attempt(way: str, ask: Callable[[], str]) -> tuple[str, Settings]:
            units[way].set_faults(case.faults)
            return judge(way, ask())

        def misbehave_after_the_tap(route: Route) -> None:
            """The page offers no scene for a unit that it knows to be unreachable."""
            units["page"].set_faults(case.faults)
            route.continue_()

        phone.route("**/api/batch", misbehave_after_the_tap)
        others = {
            "command": lambda: by_command(tmp_path / "command.toml"),
            "python": lambda: by_python(tmp_path / "python.toml"),
            "http": lambda: by_http(service),
            "mqtt": lambda: by_mqtt(mqtt),
        }
        with ThreadPoolExecutor(len(others)) as pool:
            attempts = {way: pool.submit(attempt, way, ask) for way, ask in others.items()}
            found = {"page": judge("page", by_page(phone))}
            found |= {way: running.result() for way, running in attempts.items()}
        assert found == dict.fromkeys(units, (case.outcome, case.scene if case.outcome == "done" else case.then))
