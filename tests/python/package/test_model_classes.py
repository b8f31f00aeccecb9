"""The class of each model: what it does, what it shows of itself, and what the type checkers make of it."""

import abc
import asyncio
import dataclasses
import json
import pickle
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import projector
import pytest
from projector import AsyncDell4210X, Dell2400MP, Dell4210X, Emulator, Projector
from support import CHECKERS, VOLUME, VOLUME_12, out

CLASSES = [name for name in projector.__all__ if name.startswith("Dell")]

OPENING = """\
from __future__ import annotations

from pathlib import Path

from typing_extensions import assert_type

import projector
from projector import AsyncDell4210X, Dell1100MP, Dell2400MP, Dell4210X, Projector, choices


async def use(p: Dell4210X, old: Dell2400MP, tiny: Dell1100MP, a: AsyncDell4210X) -> None:
"""
RIGHT = [
    'p.power = "off"',
    'assert p.power == "standby"',
    'p.source = "hdmi"',
    "p.source = choices.Source.VGA_A",
    "p.source = p.source",
    "p.volume += 1",
    "old.auto_source = True",
    'p.set("video-mode", "movie")',
    'p.set("video_mode", p.get("video_mode"))',
    'p.set("mute", True)',
    'p.send("menu")',
    'p.send("volume-write", 3)',
    'p.apply(power="on", source="hdmi", volume=3, dry_run=True)["volume"].result',
    'p.apply(p.status(), mute="on")',
    'p.apply(Path("saved.json"))',
    "assert_type(p.is_on, bool)",
    "assert_type(p.lamp_hours, int)",
    'assert_type(p.get("volume"), int)',
    'assert_type(p.get("mute"), bool)',
    'assert_type(p.get("firmware"), str)',
    'assert_type(await a.get("lamp_hours"), int)',
    'change: projector.Change = next(p.watch("source", "volume")); print(change)',
    '[assert_type(it.value, int) for it in p.watch() if it.setting == "lamp_hours"]',
    '[assert_type(it.value, bool) async for it in a.watch() if it.setting == "reachable"]',
    'assert_type(p.status().get("volume"), "int | None")',
    'assert_type((await a.status()).get("mute"), "bool | None")',
    'status: Dell4210X.Status = p.status(); p.power = status["power"] or "off"',
    'show: Dell4210X.Settings = {"source": "hdmi", "mute": True}; p.apply(show); await a.apply(**show)',
    "p.apply(Dell4210X.Settings(volume=3))",
    'config: dict[str, str] = {"source": input()}; p.apply(config)',
    'assert_type(p.apply(volume=3)["volume"].was, "int | None")',
    'assert_type((await a.apply(mute=True))["mute"].value, "bool | None")',
    "report: dict[str, projector.Outcome] = p.apply(volume=3); print(report)",
    'assert_type(p.toggle("mute"), "bool | None")',
    'assert_type(await a.toggle("mute"), "bool | None")',
    'projector.encode("menu", *projector.decode(b"", model="4210x").values, model="4210x")',
    '[change.value async for change in a.watch("volume")]',
    'await a.set("volume", 3)',
    'await a.apply(power="off")',
    'assert_type(Dell4210X(name="hall").__enter__(), Dell4210X)',
    "any_model: list[Projector] = [p, old, tiny, *projector.rooms().values()]; print(any_model)",
    'assert_type(projector.doctor("COM3").reads[0].code, int)',
    "[each.is_on for each in [p, old, tiny]]",
    '[p.send(key) for key in ("menu", "down")]',
    "assert_type(projector.ports(), list[str])",
]
WRONG = [
    "p.volumme = 3",
    "print(p.volumme)",
    'p.volume = "loud"',
    'p.source = "hdmii"',
    "p.source = choices.Source.DVI",
    'p.power = "cooling"',
    "p.lamp_hours = 0",
    "p.apply(volme=3)",
    'p.apply(source="hdmii")',
    'p.apply(volume="loud")',
    "p.apply(lamp_hours=0)",
    'p.send("mneu")',
    'p.get("volme")',
    'p.get("volume").upper()',
    'p.set("volme", 3)',
    'p.set("source", "hdmii")',
    'p.set("lamp_hours", 3)',
    'p.adjust("source", 1)',
    'p.toggle("volume")',
    'p.watch("volme")',
    'p.status()["volme"]',
    'old.status()["brightness"]',
    'misspelt: Dell4210X.Settings = {"volme": 3}',
    'lacking: Dell2400MP.Settings = {"source": "hdmi"}',
    "Dell4210X.Settings(lamp_hours=0)",
    '[it for it in p.watch() if it.setting == "volme"]',
    '[it.value.upper() for it in p.watch() if it.setting == "volume"]',
    'p.apply(volume=3)["volume"].result == "chagned"',
    "p.power_on = True",
    "old.brightness = 50",
    "print(old.brightness)",
    "print(old.auto_source)",
    'old.source = "hdmi"',
    "old.apply(brightness=50)",
    'old.get("brightness")',
    'await a.set("volume", "loud")',
    'await a.get("volme")',
    'await a.send("mneu")',
    "await a.apply(volme=3)",
    "a.volume = 3",
    'Dell4210X("COM3", model="s500")',
]


@pytest.mark.parametrize("checker", CHECKERS)
def test_a_strict_checker_takes_what_is_right_and_catches_each_mistake(checker, tmp_path):
    script = OPENING + "".join(f"    {line}\n" for line in RIGHT + WRONG)
    (tmp_path / "use.py").write_text(script)
    strict = {"typeCheckingMode": "strict", "reportUnusedExpression": False, "reportMissingModuleSource": False}
    (tmp_path / "pyrightconfig.json").write_text(json.dumps(strict))
    command = [sys.executable, "-m", *CHECKERS[checker], "use.py"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    blamed = {script.splitlines()[int(at) - 1].strip() for at in re.findall(r"use\.py:(\d+):.*error:", printed)}
    assert blamed == set(WRONG)


def test_every_model_has_both_classes():
    assert {"DellS500", "Dell2400MP", "Dell7700FullHD"} <= set(CLASSES)
    for prefix in ("", "Async"):
        ids = [getattr(projector, prefix + name)("emulator").model.id for name in CLASSES]
        assert sorted(ids) == sorted(model.id for model in projector.models())
    assert pickle.loads(pickle.dumps(Dell4210X)) is Dell4210X


def test_a_class_sends_the_documents_bytes(device):
    async def set_volume():
        async with AsyncDell4210X(unit.port) as a:
            await a.set("volume", 12)

    unit = device({VOLUME_12: "00", VOLUME: "00 4f 0c"})
    with Dell4210X(unit.port) as p:
        p.volume = 12
    asyncio.run(set_volume())
    assert unit.frames == [VOLUME_12, VOLUME] * 2


@pytest.mark.parametrize("power", ["on", "standby", "warming-up", "cooling", "power-saving"])
def test_is_on_only_when_the_lamp_is_lit_and_warm(power):
    async def ask():
        async with AsyncDell4210X(unit.port) as a:
            return await a.is_on()

    with Emulator("4210x", warm_up=600, cool_down=600) as unit, Dell4210X(unit.port) as p:
        unit.power = power
        assert p.is_on is asyncio.run(ask()) is (power == "on")


def test_dir_and_help_show_this_models_settings():
    for shown in (Dell2400MP, Dell2400MP("emulator"), Projector("emulator", "2400mp")):
        assert {"source", "is_on", "apply"} <= set(dir(shown))
        assert "brightness" not in dir(shown)
    page = pydoc.render_doc(Dell2400MP, renderer=pydoc.plaintext)
    assert ("s-video" in page, "hdmi" in page.replace('source="hdmi"', ""), "brightness" in page) == (
        True,
        False,
        False,
    )
    assert "hdmi" in Dell4210X.source.__doc__


def test_a_models_settings_lead_into_a_status():
    p = Dell4210X("emulator")
    status = p.status()
    by_table = {setting.name: status[setting.name] for setting in p.model.settings if setting.readable}
    assert by_table["video-mode"] == status["video_mode"] == p.video_mode
    assert "volume" in p.model.settings and p.model.settings["volume"].max == 20
    assert p.model.settings["video_mode"] == p.model.settings["video-mode"]
    with pytest.raises(KeyError, match="volme"):
        p.model.settings["volme"]


@pytest.mark.parametrize("model", projector.models(), ids=lambda model: model.id)
def test_a_status_has_the_keys_of_its_type(model):
    stub = (Path(projector.__file__).parent / "_classes.pyi").read_text()
    [name] = [name for name in CLASSES if name.lower() == f"dell{model.id}"]
    alias = re.search(rf"class {name}\(.*?Status: TypeAlias = (\w+)", stub, re.S)[1]
    body = re.search(rf"class {alias}\(.*?\n\n", stub, re.S)[0]
    assert set(re.findall(r"^    (\w+):", body, re.M)) == set(getattr(projector, name)("emulator").status())


def test_a_report_is_json():
    report = json.dumps(Dell4210X("emulator").apply(volume=3))
    no_failure = {"reason": None, "error": None, "outcome": "done", "may_have_run": False}
    assert json.loads(report) == {"volume": {"result": "changed", "value": 3, "was": 10, **no_failure}}


def test_an_outcomes_attributes_are_its_entries():
    with Emulator("4210x", faults=["refuse=68"]) as unit, pytest.raises(projector.RefusedError) as caught:
        Dell4210X(unit).apply(volume=3)
    outcome = pickle.loads(pickle.dumps(caught.value.report["volume"]))
    assert (type(outcome.exception), outcome.error) == (projector.RefusedError, str(caught.value))
    outcome["was"] = 1
    assert {key: getattr(outcome, key) for key in outcome} == outcome
    with pytest.raises(AttributeError):
        outcome.was = 2


def test_a_subclass_may_be_abstract_and_have_an_is_on_of_its_own():
    class Tracked(Dell4210X, abc.ABC):
        def forget(self):
            self.is_on = False

    p = Tracked("emulator")
    assert p.is_on
    p.forget()
    assert not p.is_on
    with pytest.raises(AttributeError):
        Dell4210X("emulator").is_on = False


def test_apply_takes_the_file_of_a_saved_status(tmp_path):
    saved, p = tmp_path / "saved.json", Dell4210X("emulator")
    saved.write_text(out("--port", "emulator", "--model", "4210x", "--json", "status"))
    p.volume = 3
    assert (p.apply(saved)["volume"].was, p.volume) == (3, 10)
    saved.write_text("[1")
    for path in (saved, tmp_path / "missing.json"):
        with pytest.raises(projector.BadValueError, match=path.name):
            p.apply(path)


def test_a_model_may_be_a_number():
    assert Projector("emulator", model=4220).model.id == "4220"


def test_a_dataclass_that_holds_a_report_becomes_a_dict():
    with Dell4210X("emulator") as p:
        held = dataclasses.make_dataclass("Held", ["report"])(p.apply(volume=3))
    assert dataclasses.asdict(held)["report"]["volume"]["was"] == 10
