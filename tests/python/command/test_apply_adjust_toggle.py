"""`apply`, `adjust` and `toggle` from the shell and from Python. tests/rust/apply_adjust_toggle.rs has their logic."""

import asyncio
import json
import os
import subprocess

import projector
import pytest
from projector import AsyncProjector, Emulator, Projector
from support import POWER_ON, PROJECTOR, VOLUME_12, commands, linux_only, out, run, write_rooms


@pytest.fixture
def unit():
    with Emulator("4210x", cool_down=2) as unit:
        yield unit


def on(unit):
    return ("--port", unit.port, "--model", "4210x")


def test_from_cooling_to_hdmi_and_a_second_run_changes_nothing(unit):
    unit.power = "cooling"
    wishes = ("apply", "volume=8", "power=on", "source=HDMI")
    assert "vga-a -> hdmi" in out(*on(unit), *wishes)
    assert commands(unit) == ["power-on", "source-hdmi", "volume-write"]
    assert json.loads(out(*on(unit), "--json", *wishes))["volume"] == {"result": "same", "value": 8, "was": 8}
    assert commands(unit) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_status_is_restored_on_another_model(unit, tmp_path, encoding):
    unit.volume, unit.source, saved = 3, "hdmi", tmp_path / "hall.json"
    saved.write_text(out(*on(unit), "--json", "status"), encoding, newline="\r\n")
    with Emulator("1609wx") as other:
        on_other = ("--port", other.port, "--model", "1609wx")
        assert "differs" in out(*on_other, "apply", saved, "--dry-run", status=1) and commands(other) == []
        done = run(*on_other, "apply", saved, status=1)
        assert "partly done" in done.stderr and "cannot set source to hdmi" in done.stdout and other.volume == 3
        allowed = run(*on_other, "apply", saved, "--allow-partial")
        assert "cannot set source to hdmi" in allowed.stdout and allowed.stderr == ""


@pytest.mark.parametrize(
    "text", ['{"volume": 3, "volme": 1}', '{"volume": 3, "tint": 500}', '{"volume": [3]}', "[]", "volume: 3", ""]
)
def test_a_bad_file_sends_nothing(unit, text):
    run(*on(unit), "apply", "-", stdin=text, status=2)
    assert unit.take_records() == []


def test_a_refused_setting_is_reported_and_the_rest_are_done(unit):
    unit.set_faults(["refuse=3f"])
    report = json.loads(out(*on(unit), "--json", "apply", "tint=9", "volume=1", status=1))
    assert (report["tint"]["result"], report["tint"]["may_have_run"], unit.volume) == ("failed", False, 1)
    with Projector(unit.port, "4210x") as p, pytest.raises(projector.RefusedError) as caught:
        p.apply(tint=9, volume=2)
    assert {name: outcome.result for name, outcome in caught.value.report.items()} == {
        "tint": "failed",
        "volume": "changed",
    }


def test_adjust_toggle_and_step(unit):
    assert [out(*on(unit), "adjust", "volume", by) for by in ("-2", "+99")] == ["8", "20"]
    assert out(*on(unit), "toggle", "mute") == "on"
    run(*on(unit), "set", "v-keystone", -3)
    assert "adjust volume +1" in run(*on(unit), "set", "volume", "+1").stderr
    assert (unit.v_keystone, unit.volume) == (-3, 1)
    assert "can adjust" in run(*on(unit), "adjust", "source", 1, status=2).stderr


def test_raw_takes_a_whole_frame(device):
    unit = device({POWER_ON: "00", VOLUME_12: "00"})
    run("--port", unit.port, "--model", "4210x", "raw", *VOLUME_12.split())
    run("--port", unit.port, "--model", "4210x", "raw", POWER_ON.replace("c6", "c7"), status=2)
    assert unit.frames == [VOLUME_12]


def test_python(unit):
    async def main():
        async with AsyncProjector(unit.port, "4210x") as p:
            assert (await p.apply(saved))["volume"].was == 8
            assert (await p.adjust("volume", 1), await p.toggle("hide")) == (11, True)

    with Projector(unit.port, "4210x") as p:
        saved = p.status()
        unit.power = "standby"
        assert p.apply(power="on", source="hdmi", lamp_mode="eco")["lamp_mode"].result == "changed"
        assert (p.adjust("volume", -2), p.toggle("mute")) == (8, True)
        with pytest.raises(projector.UnsupportedError, match="did you mean volume"):
            p.apply({"volme": 1})
    asyncio.run(main())
    assert (unit.source, unit.mute) == ("vga-a", False)


@linux_only
def test_all_shows_each_result_as_it_comes_on_a_terminal(unit, tmp_path):
    with Emulator("4210x", warm_up=3600) as slow:
        slow.power = "warming-up"
        rooms = {"slow": {"port": slow.port, "model": "4210x"}, "quick": {"port": unit.port, "model": "4210x"}}
        config, (ours, theirs) = write_rooms(tmp_path / "rooms.toml", **rooms), os.openpty()
        command = [PROJECTOR, "--config", config, "--all", "apply", "power=on", "volume=1"]
        with subprocess.Popen(command, stdout=theirs) as process, open(ours) as terminal:
            os.close(theirs)
            assert terminal.readline().split()[:3] == ["quick", "changed:", "volume;"]
            slow.power = "on"
            assert terminal.readline().startswith("slow") and process.wait() == 0
