"""`projector spec python`: typed classes for a user's own spec."""

import json
import re
import subprocess
import sys

import pytest
from support import CHECKERS, INVENTED, ROOT, python, run

EXTENDING = ROOT / "tests" / "fixtures" / "extending.yaml"

OPENING = """\
from typing_extensions import assert_type

from projector import Projector, choices
from x100 import AsyncDellX100, DellX100, FanSpeed
from x300 import DellX300


async def use(p: DellX100, a: AsyncDellX100, loud: DellX300) -> None:
"""
RIGHT = [
    "assert_type(p.volume, int)",
    'p.fan_speed = "quiet"',
    "p.fan_speed = FanSpeed.HIGH_ALTITUDE",
    "p.fan_speed = p.fan_speed",
    'p.apply(power="on", fan_speed="high-altitude")',
    'assert_type(await a.get("volume"), int)',
    "loud.source = choices.Source.HDMI",
    "_: Projector = loud",
    'assert_type(p.status().get("volume"), "int | None")',
    'quiet: DellX100.Settings = {"fan_speed": FanSpeed.QUIET}; p.apply(quiet)',
    'assert_type(p.apply(volume=3)["volume"].was, "int | None")',
    '[assert_type(it.value, int) for it in p.watch() if it.setting == "volume"]',
]
WRONG = [
    'p.fan_speed = "loud"',
    "p.brightness = 3",
    'p.status()["brightness"]',
    'DellX100.Settings(fan_speed="loud")',
    'p.send("up")',
    'await a.set("fan-speed", 3)',
    'loud.apply(fan_speed="quiet")',
]


@pytest.fixture
def folder(tmp_path):
    run("spec", "python", INVENTED, "--output", tmp_path / "x100.py")
    run("spec", "python", EXTENDING, "--output", tmp_path / "x300.py")
    return tmp_path


def test_the_classes_work_without_the_spec_file(folder):
    code = """
        import asyncio, pickle, x100, x300
        p, loud = x100.DellX100("emulator"), x300.DellX300("emulator")
        p.fan_speed, loud.volume = "high-altitude", 30
        assert p.fan_speed is x100.FanSpeed.HIGH_ALTITUDE and "brightness" not in dir(p)
        assert pickle.loads(pickle.dumps(x100.DellX100)) is x100.DellX100
        print(loud.volume, asyncio.run(x100.AsyncDellX100("emulator").get("volume")), p)
    """
    assert python(code, cwd=folder) == "30 7 DellX100('emulator')"


@pytest.mark.parametrize("checker", CHECKERS)
def test_a_strict_checker_takes_the_modules_and_catches_each_mistake(checker, folder):
    script = OPENING + "".join(f"    {line}\n" for line in RIGHT + WRONG)
    (folder / "use.py").write_text(script)
    strict = {"typeCheckingMode": "strict", "reportMissingModuleSource": False}
    (folder / "pyrightconfig.json").write_text(json.dumps(strict))
    command = [sys.executable, "-m", *CHECKERS[checker], "use.py", "x100.py", "x300.py"]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    assert re.findall(r"x[13]00\.py:\d+:.*error:.*", printed) == []
    blamed = {script.splitlines()[int(at) - 1].strip() for at in re.findall(r"use\.py:(\d+):.*error:", printed)}
    assert blamed == set(WRONG), printed


def test_a_specs_text_stays_text(tmp_path):
    doc = 'A \\"""quote\\ $ é \U0001f3a5'
    spec = INVENTED.read_text().replace('"How hard the fan works"', json.dumps(doc, ensure_ascii=False))
    (tmp_path / "x100.yaml").write_text(spec, "utf-8")
    run("spec", "python", tmp_path / "x100.yaml", "--output", tmp_path / "x100.py")
    assert json.loads(
        python("import json, x100; print(json.dumps(x100.DellX100.fan_speed.__doc__))", cwd=tmp_path)
    ).startswith(doc)


def test_a_mistake_gives_no_file(tmp_path):
    (tmp_path / "bad.yaml").write_text(INVENTED.read_text().replace("0xbfc7", "0xbf7c"))
    assert "0xbfc7" in run("spec", "python", tmp_path / "bad.yaml", "-o", tmp_path / "bad.py", status=1).stderr
    assert not (tmp_path / "bad.py").exists()


def test_it_replaces_its_own_module_and_no_other_file(folder):
    run("spec", "python", INVENTED, "--output", folder / "x300.py")
    assert "DellX100" in (folder / "x300.py").read_text()
    (folder / "mine.py").write_text("mine")
    assert "exists" in run("spec", "python", INVENTED, "--output", folder / "mine.py", status=2).stderr
    assert (folder / "mine.py").read_text() == "mine"
