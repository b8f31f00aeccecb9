"""Success means that the projector has shown it, through the command and through Python."""

import asyncio
import json
import os
import pickle
import signal
import subprocess
import sys

import projector
import pytest
from in_process import error_of, virtual
from projector import AsyncDell2400MP, Dell2400MP, Dell4210X, Emulator, Projector
from support import PROJECTOR, Journal, commands, ending, linux_only, out, run, until, write_rooms
from terminal import Terminal, on_terminal, without_colour

# The codes are from Dell's table for the 4210X.
IGNORES_VOLUME, IGNORES_POWER_ON, IGNORES_POWER_OFF = "ignore=68", "ignore=01", "ignore=18"
REFUSES_VOLUME_READ = "refuse=4f"


def code(command):
    return next(f"{row.code:02x}" for row in projector.model("4210x").commands if row.name == command)


def on(unit, model="4210x"):
    return ("--port", unit.port, "--model", model)


@pytest.mark.parametrize(
    ("fault", "method", "arguments", "reported"),
    [
        (f"ignore={code('source-composite')}", "set", ("source", "composite"), "vga-a"),
        ("clamp=3d", "set", ("sharpness", 30), "15"),
        (IGNORES_VOLUME, "adjust", ("volume", 2), "10"),
        (f"ignore={code('mute-on')}", "toggle", ("mute",), "off"),
        (IGNORES_POWER_OFF, "power_off", (), "on"),
    ],
)
def test_what_is_acknowledged_and_not_done_raises(fault, method, arguments, reported):
    with virtual("4210x", fault) as unit, Dell4210X(unit) as p:
        error = error_of(getattr(p, method), *arguments)
    assert (type(error), error.outcome) == (projector.RefusedError, "failed") and reported in str(error)


def test_what_is_acknowledged_and_not_done_exits_with_1(start):
    cases = {
        "set source composite": f"ignore={code('source-composite')}",
        "set sharpness 30": "clamp=3d",
        "adjust volume 2": IGNORES_VOLUME,
        "toggle mute": f"ignore={code('mute-on')}",
        "apply volume=3": IGNORES_VOLUME,
        "off": IGNORES_POWER_OFF,
    }
    units = {words: Emulator("4210x", faults=[fault]) for words, fault in cases.items()}
    processes = {words: start(*on(unit), *words.split()) for words, unit in units.items()}
    assert {words: ending(process)[0] for words, process in processes.items()} == dict.fromkeys(cases, 1)


@pytest.mark.parametrize("fault", [IGNORES_POWER_ON, "no-strike"])
def test_a_lamp_that_does_not_come_on_raises(fault):
    with virtual("4210x", fault, warm_up=20) as unit, Dell4210X(unit) as p:
        unit.power = "standby"
        assert error_of(p.power_on, wait=True).outcome == "failed"


def test_a_lagging_unit_gives_no_false_failure():
    with virtual("4210x", "lag=2") as unit, Dell4210X(unit) as p:
        p.volume = 3
        assert (p.adjust("volume", 2), p.toggle("mute"), unit.volume) == (5, True, 5)


def test_a_change_that_cannot_be_read_back_now_is_unconfirmed():
    with virtual("4210x", REFUSES_VOLUME_READ) as unit, Dell4210X(unit) as p:
        error = pickle.loads(pickle.dumps(error_of(p.set, "volume", 3)))
    assert (type(error), error.outcome, error.may_have_run) == (projector.UnconfirmedError, "unconfirmed", True)


def test_the_command_calls_it_unconfirmed_in_every_form(tmp_path, start):
    forms = [("set", "volume", 3), ("apply", "volume=3")]
    forms += [("--all", *words) for words in forms]
    forms += [("--all", "--json", "set", "volume", 3)]
    units, processes = [Emulator("4210x", faults=[REFUSES_VOLUME_READ]) for _ in forms], []
    for at, (unit, words) in enumerate(zip(units, forms)):
        config = write_rooms(tmp_path / f"{at}.toml", hall={"port": unit.port, "model": "4210x"})
        processes.append(start("--config", config, *words))
    printed = [process.communicate() for process in processes]
    assert [process.returncode for process in processes] == [3] * len(forms)
    assert printed[1][0].startswith("volume  unconfirmed  ")
    assert printed[2][0].startswith("hall  unconfirmed: ") and printed[3][0].startswith("hall  unconfirmed: volume")
    assert printed[2][1] == "error: 1 of 1 unconfirmed: hall\n"
    assert json.loads(printed[4][0])["hall"]["outcome"] == "unconfirmed"


def test_a_superseded_command_exits_with_1(serve, start):
    with Emulator("4210x", warm_up=600) as unit:
        unit.power = "warming-up"
        service = serve(unit.port)
        first = start(*on(unit), "apply", "volume=3")
        until(lambda: service.pending().get("volume") == 3)
        second = start(*on(unit), "apply", "volume=4")
        status, printed = ending(first)
        assert status == 1 and printed.startswith("volume  superseded  ")
        unit.power = "on"
        assert (ending(second)[0], unit.volume) == (0, 4)


def test_a_power_call_waits_out_the_opposite_change():
    with Emulator("4210x", warm_up=1.5, cool_down=600) as unit:
        unit.power = "warming-up"
        run(*on(unit), "off")
        assert (unit.power, commands(unit)) == ("cooling", ["power-off"])
    with virtual(warm_up=30, cool_down=60) as unit, Dell4210X(unit) as p:
        unit.power = "cooling"
        p.power_on()
        assert (unit.power, commands(unit)) == ("warming-up", ["power-on"])


HANDLER = """
import signal, sys, projector
p = projector.Dell4210X(sys.argv[1])
signal.signal(signal.SIGINT, lambda *_: (print(flush=True), p.power_off(), sys.exit(0)))
p.power_on(wait=True)
"""


@linux_only
def test_power_off_in_a_handler_of_ctrl_c_waits_for_the_warm_up(start):
    with Emulator("4210x", warm_up=600, cool_down=600) as unit:
        unit.power, journal = "warming-up", Journal(unit)
        script = start(unit.port, program=(sys.executable, "-c", HANDLER))
        journal.await_polls(1)
        script.send_signal(signal.SIGINT)
        script.stdout.readline()
        journal.await_polls(3)
        unit.power = "on"
        assert (ending(script), unit.power) == ((0, ""), "cooling")


def test_a_silent_mp_model_gets_power_off_and_is_unconfirmed():
    with virtual("2400mp", "replies-cut") as unit, Dell2400MP(unit) as p:
        assert (error_of(p.power_off).outcome, unit.power) == ("unconfirmed", "standby")
        assert error_of(p.apply, power="off").report["power"].outcome == "unconfirmed"
        assert error_of(p.power_on).outcome == "unconfirmed"


def test_assume_standby_is_an_option_of_each_object():
    with virtual("2400mp") as unit, Dell2400MP(unit, assume_standby=True) as assuming, Dell2400MP(unit) as strict:
        unit.power = "standby"
        assuming.power_off()
        asyncio.run(AsyncDell2400MP(unit, assume_standby=True).power_off())
        assert error_of(strict.power_off).outcome == "unconfirmed"


def test_python_takes_both_options_from_a_room(tmp_path):
    room = {"port": "emulator", "model": "2400mp", "allow-partial": True}
    with Emulator("2400mp") as dark:
        dark.power = "standby"
        quiet = {"port": dark.port, "model": "2400mp", "assume-standby": True, "timeout": 0.2}
        config = write_rooms(tmp_path / "rooms.toml", lab=room, dark=quiet)
        projector.rooms(config)["dark"].power_off()
    for p in (projector.rooms(config)["lab"], Dell2400MP(name="lab", config=config)):
        assert p.apply({"mute": True})["mute"].result == "skipped"
        assert error_of(p.apply, {"mute": True}, allow_partial=False).outcome == "failed"
    assert error_of(Projector(name="lab", config=config, allow_partial=False).apply, {"mute": True}).outcome == "failed"


@pytest.mark.parametrize("wishes", [{"volume": 25}, {"source": "dvi"}, {"freeze": True}])
def test_a_dict_a_file_and_a_scene_are_strict(wishes, tmp_path):
    saved, config = tmp_path / "saved.json", tmp_path / "rooms.toml"
    saved.write_text(json.dumps(wishes))
    [(setting, value)] = wishes.items()
    with Emulator("4210x") as unit:
        write_rooms(config, hall={"port": unit.port, "model": "4210x"})
        config.write_text(f"{config.read_text()}[scenes.film]\n{setting} = {json.dumps(value)}\n")
        with Projector(name="hall", config=config) as p:
            errors = [error_of(p.apply, wishes), error_of(p.apply, saved), error_of(p.apply, scene="film")]
        assert [(error.outcome, isinstance(error, ValueError)) for error in errors] == [("failed", True)] * 3
        for words in ([saved], ["--scene", "film"]):
            run("--config", config, "apply", *words, status=2 if setting == "volume" else 1)
        assert commands(unit) == []
    assert "rooms.toml:5:1: no room's model takes this" in run("--config", config, "rooms", status=2).stderr


def test_what_the_model_lacks_leaves_a_scene_partly_done(tmp_path):
    rooms = {"lab": {"port": "emulator", "model": "2400mp"}, "hall": {"port": "emulator", "model": "4210x"}}
    config = write_rooms(tmp_path / "rooms.toml", **rooms)
    config.write_text(config.read_text() + '[scenes.pause]\nmute = true\nhide = true\nsource = "s-video"\n')
    assert run("--config", config, "--name", "lab", "rooms").stderr == ""
    pause = ("--config", config, "apply", "--scene", "pause")
    assert "partly done; not reached: mute, hide" in run(*pause, "--name", "lab", status=1).stderr
    assert run(*pause, "--all", status=1).stderr == "error: 1 of 2 partly done: lab\n"
    allowed = run(*pause, "--all", "--allow-partial")
    assert "skipped: mute, hide" in allowed.stdout and allowed.stderr == ""

    error = pickle.loads(pickle.dumps(error_of(Projector(name="lab", config=config).apply, scene="pause")))
    outcomes = {setting: entry.outcome for setting, entry in error.report.items()}
    assert (error.outcome, outcomes) == ("partly-done", {"mute": "failed", "hide": "failed", "source": "done"})
    assert json.loads(json.dumps(error.report))["mute"]["outcome"] == "failed"
    lab = projector.AsyncProjector(name="lab", config=config)
    assert asyncio.run(lab.apply(scene="pause", allow_partial=True))["hide"].result == "skipped"


def test_allow_partial_excuses_nothing_else(unit):
    unit.set_faults(["refuse=68"])
    run(*on(unit), "--allow-partial", "apply", "-", stdin='{"volume": 3, "freeze": true}', status=1)
    run(*on(unit), "--allow-partial", "apply", "freeze=on", status=2)


def test_a_setting_beside_power_off_is_not_done_in_standby(unit):
    unit.power = "standby"
    assert "not reached: volume" in run(*on(unit), "apply", "volume=3", "power=off", status=1).stderr
    assert error_of(Dell4210X(unit).apply, volume=3, power="off").report["volume"].outcome == "failed"


def test_a_setting_that_another_undoes_has_failed(unit):
    unit.set_faults([f"side-effect={code('brightness-write')}:{code('video-mode-read')}"])
    rows = out(*on(unit), "apply", "video-mode=movie", "brightness=40", status=1).splitlines()
    assert [row.split()[:2] for row in rows] == [["video-mode", "failed"], ["brightness", "changed"]]


def test_no_picture_value_goes_to_an_input_that_was_not_asked_for():
    with virtual("4210x", "input-falls-back=2") as unit, Dell4210X(unit) as p:
        error = error_of(p.apply, source="s-video", brightness=40, contrast=40)
        assert ({entry.outcome for entry in error.report.values()}, commands(unit)) == ({"failed"}, ["source-s-video"])


def test_an_input_that_is_dropped_after_power_on_is_sent_again():
    with virtual("4210x", "drops-input=4", warm_up=20) as unit, Dell4210X(unit) as p:
        unit.power = "standby"
        p.apply(power="on", source="hdmi")
        assert (unit.source, commands(unit)) == ("hdmi", ["power-on", "source-hdmi", "source-hdmi"])


def test_power_on_by_name_is_safe_and_by_code_is_bare():
    with Emulator("4210x", faults=["power-toggles"], cool_down=600) as unit:
        run(*on(unit), "send", "power-on")
        Dell4210X(unit).send("power-on")
        assert (unit.power, commands(unit)) == ("on", [])
        run(*on(unit), "raw", "01")
        assert [record.command for record in unit.take_records()] == ["power-on"]


def test_an_irreversible_code_needs_its_name_or_a_yes(unit):
    with Dell4210X(unit) as p:
        assert 'send("factory-reset")' in str(error_of(p.raw, 46))
        assert 'send("password"' in str(error_of(p.raw, int(code("password"), 16), b"1234"))
    assert "--yes" in run(*on(unit), "send", "password", "1234", status=2).stderr
    assert "--yes" in run(*on(unit), "raw", code("password"), "31 32 33 34", status=2).stderr
    assert unit.take_records() == []
    run(*on(unit), "--yes", "raw", "2e")
    assert commands(unit) == ["factory-reset"]


def test_a_read_that_times_out_is_named_by_the_status_and_by_its_restore(tmp_path, caplog):
    faults = ["missing=4f", "silent-on-reject"]
    with Emulator("4210x", faults=faults) as unit:
        config = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": "4210x", "timeout": 0.2})
        saved = run("--config", config, "--json", "status")
        assert json.loads(saved.stdout)["volume"] is None and "warning: the status lacks volume" in saved.stderr
        assert "warning: hall: the status lacks volume" in run("--config", config, "--all", "status").stderr
        unit.set_faults([])
        restored = run("--config", config, "apply", "-", stdin=saved.stdout)
        assert restored.stderr == "warning: not restored, because no value was saved: volume\n"
    with virtual("4210x", *faults) as unit, Dell4210X(unit) as p:
        p.apply(p.status())
    assert [message.count("volume") for message in caplog.messages] == [1, 1]


@pytest.mark.parametrize("model", ["4210x", "2400mp", "s500"])
def test_a_restore_on_its_own_unit_has_nothing_to_say(model):
    emulated = ("--port", "emulator", "--model", model)
    assert run(*emulated, "apply", "-", stdin=out(*emulated, "--json", "status")).stderr == ""


@linux_only
def test_a_standby_from_silence_is_marked_where_there_is_room(tmp_path, start):
    with Emulator("2400mp") as unit:
        unit.power = "standby"
        config = write_rooms(tmp_path / "rooms.toml", lab={"port": unit.port, "model": "2400mp", "timeout": 0.1})
        for words in (["get", "power"], ["status"], ["--all", "status"]):
            assert "standby (presumed)" in without_colour(on_terminal(["--config", config, *words])[1])
            piped = run("--config", config, *words)
            assert ("standby" in piped.stdout, "presumed" in piped.stdout, piped.stderr) == (True, False, "")
        change = json.loads(start("--config", config, "--json", "watch").stdout.readline())
        assert (change["value"], change["presumed"]) == ("standby", True)


@linux_only
@pytest.mark.parametrize(
    ("fault", "words", "progress"),
    [
        ("lag=2", "set volume 3", "changing volume"),
        ("silent", "get volume", "waiting for the projector"),
        ("silent", "--all status", "waiting for hall"),
        ("silent", "doctor", "reading"),
    ],
)
def test_a_long_wait_shows_progress(tmp_path, fault, words, progress):
    with Emulator("4210x", faults=[fault]) as unit:
        config = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": "4210x"})
        with Terminal(PROJECTOR, "--config", config, *words.split()) as terminal:
            until(lambda: f" {progress} (" in terminal.read())


@linux_only
def test_a_quick_command_shows_no_progress():
    assert on_terminal(["--port", "emulator", "--model", "4210x", "set", "volume", 3]) == (0, "")


@linux_only
def test_a_closed_pipe_hides_no_failure(unit):
    unit.set_faults(["refuse=68"])
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([PROJECTOR, *on(unit), "apply", "volume=3"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 1


def test_setup_saves_both_options_and_a_suggestion_keeps_them(tmp_path):
    flags, config = ("--assume-standby", "--allow-partial"), tmp_path / "rooms.toml"
    setup = ("--config", config, "--port", "emulator", "--model", "2400mp", "--name", "lab", "setup")
    run(*setup, *flags)
    assert config.read_text().endswith("assume-standby = true\nallow-partial = true\n")
    assert "to change its timeout" in run(*setup, *flags, "--timeout", 2, status=2).stderr
    assert "--assume-standby --allow-partial off" in run("--config", config, *flags, "power", "off", status=2).stderr
