"""`spec verify` as an owner uses it. The runs on virtual time are in the command's own Rust tests."""

import json
import re
import signal
import subprocess

import pytest
from projector import Emulator, model
from scripted_s500 import AT_FIRST, PICTURE_WRITES, PICTURES, SOURCE, VOLUME, ScriptedS500
from support import PROJECTOR, ROOT, commands, linux_only, out, run, until
from terminal import Terminal

FIXTURE = ROOT / "tests" / "fixtures" / "emulated-s500.txt"


def test_a_unit_that_departs_from_its_table_is_found_out_restored_and_described(tmp_path):
    recording, spec = tmp_path / "my-s500.txt", tmp_path / "my-s500.yaml"
    with ScriptedS500() as unit:
        arguments = ["--port", unit.port, "--model", "s500", "--yes", "--json", "spec", "verify"]
        done = run(*arguments, "--record", recording, "--write-spec", spec, status=1)
        assert (unit.values, unit.pictures, unit.loudest_unmuted) == (AT_FIRST, PICTURES, AT_FIRST[VOLUME])
        listed = {row.code: row for row in model("s500").commands}
        sent = {listed[code].name for code, _ in unit.frames}
        assert not sent & {"menu", "enter", "factory-reset", "password", "password-off", "power-on", "power-off"}
        assert all(value[0] <= 20 for code, value in unit.frames if code == 0x68)

        run("--port", unit.port, "--spec", spec, "set", "volume", "11", status=2)

    report = json.loads(done.stdout)
    rows = {row["command"]: row for row in report["rows"]}
    assert (report["firmware"], report["source"]) == ("B204", "projector")
    assert (rows["source-composite"]["expected"], rows["source-composite"]["received"]) == (
        "05 (composite)",
        "03 (hdmi)",
    )
    assert "`--only source` at a terminal" in rows["source-composite"]["reason"]
    assert (rows["volume-write"]["expected"], rows["volume-write"]["received"]) == ("0 to 20", "0 to 10")
    assert (rows["zoom-read"]["received"], rows["brightness-write"]["verdict"]) == ("14", "confirmed")
    assert (rows["menu"]["verdict"], rows["freeze-on"]["verdict"]) == ("not-tried", "not-tried")
    assert "source=composite video-mode=custom brightness=81 contrast=33" in done.stderr
    assert "volume=7" in done.stderr and "127.0.0.1" not in recording.read_text()

    assert json.loads(out("--json", "spec", "verify", "--from", recording, status=1)) == report
    assert 'extends: "s500"' in spec.read_text() and "brightness" not in spec.read_text()
    assert "# review: source-composite is not corrected" in spec.read_text()
    assert "1 different" in out("--spec", spec, "spec", "verify", "--from", recording, status=1)


def test_without_a_terminal_it_needs_yes_and_a_file_is_never_overwritten(tmp_path):
    (tmp_path / "old.txt").write_text("mine")
    with Emulator("s500") as unit:
        verify = ["--port", unit.port, "--model", "s500", "spec", "verify"]
        assert "--yes" in run(*verify, status=2).stderr
        assert "exists" in run(*verify, "--yes", "--record", tmp_path / "old.txt", status=2).stderr
        assert "cannot write" in run(*verify, "--yes", "--record", tmp_path / "no" / "new.txt", status=2).stderr
        assert unit.take_records() == []
        assert "sourc" in run(*verify, "--yes", "--only", "sourc", status=2).stderr
        assert "--power" in run(*verify, "--yes", "--only", "power", status=2).stderr
        assert unit.take_records() == []
        unit.power = "standby"
        assert "switch it on" in run(*verify, "--yes", status=1).stderr
        assert commands(unit) == []


def test_a_recording_of_the_emulator_says_so(tmp_path):
    with Emulator("1200mp") as unit:
        unit.power = "on"
        report = out("--port", unit.port, "--model", "1200mp", "--yes", "spec", "verify", "--record", tmp_path / "r")
    assert "confirms nothing" in report and "source: emulator" in (tmp_path / "r").read_text()


@linux_only
def test_ctrl_c_puts_the_settings_back():
    with ScriptedS500() as unit:
        command = [PROJECTOR, "--port", unit.port, "--model", "s500", "--yes", "spec", "verify"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            until(lambda: any(code in PICTURE_WRITES for code, _ in unit.frames))
            process.send_signal(signal.SIGINT)
        assert (process.returncode, unit.values, unit.pictures) == (130, AT_FIRST, PICTURES)


def test_no_other_command_gets_the_port_during_a_run(start):
    with Emulator("4210x") as unit:
        process = start(
            "--port", unit.port, "--model", "4210x", "--yes", "spec", "verify", "--only", "hide,mute,source"
        )
        until(lambda: commands(unit))
        assert (
            "busy"
            in run("--port", unit.port, "--model", "4210x", "--timeout", "0.5", "set", "volume", "3", status=3).stderr
        )
        assert (process.wait(), unit.volume) == (0, 10)


@linux_only
def test_on_a_terminal_it_asks_what_no_read_can_show(tmp_path):
    recording, spec, questions = tmp_path / "r", tmp_path / "mine.yaml", []
    with ScriptedS500() as unit:
        verify = ("spec", "verify", "--only", "freeze,source", "--record", recording, "--write-spec", spec)
        with Terminal(PROJECTOR, "--port", unit.port, "--model", "s500", "--yes", *verify) as terminal:
            while terminal.process.poll() is None:
                if question := re.search(
                    r"(?s)(Nothing has|\S+ has been sent|The reply|That is no).*: $", terminal.read()
                ):
                    terminal.shown = ""
                    questions.append(" ".join(question[0].split()))
                    if len(questions) == 1:
                        terminal.type("frozen\n")
                    elif "auto-source" in question[0]:
                        terminal.type("\n")
                    elif "freeze" in question[0]:
                        terminal.type("on\n" if unit.is_frozen else "off\n")
                    else:
                        terminal.type({0x05: "hdmi\n", 0x03: "composite\n"}[unit.values[SOURCE]])
        assert (unit.is_frozen, unit.values) == (False, AT_FIRST)
        assert out("--port", unit.port, "--spec", spec, "get", "source") == "hdmi"
        run("--port", unit.port, "--spec", spec, "apply", "source=composite")
        assert unit.values[SOURCE] == 0x03
    run("spec", "check", "--strict", spec)
    assert "0 different" in out("--spec", spec, "spec", "verify", "--from", recording)
    del questions[2]
    assert [question.split(".")[0] for question in questions[:3]] == [
        "Nothing has been changed yet",
        "That is no value of freeze, and nothing has been sent since",
        "freeze-off has been sent",
    ]
    assert "about 3 more to come" in questions[0] and "about 2 more to come" in questions[2]
    rows = json.loads(out("--json", "spec", "verify", "--from", recording, status=1))["rows"]
    assert [row["verdict"] for row in rows if row["command"].startswith("freeze")] == ["confirmed"] * 2


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2].rpartition("\n")[0], "no `end` line"),
        (lambda text: text.replace(" -> ", " ", 1), "line 6 is damaged"),
        (lambda text: text.replace("be ef", "be zz", 1), "`zz` is not a byte"),
        (lambda text: text.replace("recording 1", "recording 2"), "later release"),
        (lambda text: text + "#" * (1 << 20), "1 MiB"),
        (lambda text: "format: 1\n", "does not begin with"),
    ],
)
def test_a_damaged_recording_gets_a_clear_error(damage, message, tmp_path):
    (tmp_path / "r.txt").write_text(damage(FIXTURE.read_text()))
    assert message in run("spec", "verify", "--from", tmp_path / "r.txt", status=2).stderr
