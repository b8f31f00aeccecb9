import json
import os
import re
import signal
import subprocess

import pytest
from projector import Emulator, models
from support import (
    CODE_50,
    FIRMWARE,
    LAMP,
    MENU,
    PROJECTOR,
    ROOT,
    SOURCE,
    STATUS,
    VOLUME,
    VOLUME_12,
    linux_only,
    out,
    run,
)
from terminal import on_terminal

EMULATED = ("--port", "emulator", "--model", "4210x")


@pytest.mark.parametrize(
    ("model", "words", "frame", "reply", "printed"),
    [
        ("4210x", "get lamp-hours", LAMP, "00 2f 20 03", "800"),
        ("Dell 4210X", "GET Lamp Hours", LAMP, "00 +16 2f 20 +16 03", "800"),
        ("S500wi", "get firmware", FIRMWARE, "00 30 4d 30 52 30 30 31", "M0R001"),
        ("2400mp", "get firmware", FIRMWARE, "00 30 56 31 2e 35", "V1.5"),
        ("2400mp", "get power", STATUS, "03", "on"),
        ("1609wx", "get source", SOURCE, "00 26 03", "dvi"),
        ("4210x", "get source", SOURCE, "00 26 03", "hdmi"),
        ("4210x", "get source", SOURCE, "00 26 07", "unknown (0x07)"),
        ("1609wx", "get v_keystone", "be ef 10 05 00 18 3e 11 11 01 00 28", "00 28 dd", "-35"),
        ("4210x", "get keypad-lock", "be ef 10 05 00 ff ff 11 11 01 00 5d", "00 5d 02", "off"),
        ("1609wx", "get video-mode", "be ef 10 05 00 37 be 11 11 01 00 42", "00 42 01", "movie"),
        ("2400mp", "send mute", "be ef 10 05 00 c3 ff 11 11 01 00 0d", "00", ""),
        ("4210x", "send menu", MENU, "00 02", ""),
        ("4210x", "send volume-write 12", VOLUME_12, "00", ""),
        ("2400mp", "raw 0x68 0c", VOLUME_12, "00 68", "00 68"),
        ("s500", "raw 36", "be ef 10 05 00 10 be 11 11 01 00 36", "00 36 32 00", "00 36 32 00"),
    ],
)
def test_literal_bytes(device, model, words, frame, reply, printed):
    unit = device({frame: reply})
    assert out(*words.split(), "--port", unit.port, "--model", model) == printed
    assert unit.frames == [frame]


AUTO_KEYSTONE = "be ef 10 05 00 d2 ff 11 11 01 00 31"
PROJECTOR_MODE = "be ef 10 05 00 d1 3f 11 11 01 00 34"
SHARPNESS = "be ef 10 05 00 d6 bf 11 11 01 00 3e"
V_POSITION = "be ef 10 05 00 f3 3f 11 11 01 00 4c"


@pytest.mark.parametrize(
    ("model", "words", "write", "acknowledgement", "read", "value"),
    [
        ("1609wx", "source DVI", CODE_50, "00", SOURCE, "03"),
        ("7700fullhd", "source hdmi", CODE_50, "00 50", SOURCE, "03"),
        ("4210x", "auto-keystone 1", "be ef 10 06 00 28 1b 11 11 02 00 29 00", "00", AUTO_KEYSTONE, "00"),
        ("7700fullhd", "auto-keystone true", "be ef 10 06 00 28 1b 11 11 02 00 29 01", "00", AUTO_KEYSTONE, "01"),
        ("4210x", "v-position -5", "be ef 10 06 00 c1 9a 11 11 02 00 4b fb", "00", V_POSITION, "fb"),
        ("7700fullhd", "sharpness 100", "be ef 10 06 00 27 1b 11 11 02 00 3d 64", "00", SHARPNESS, "64"),
        ("4210x", "projector mode front ceiling", "be ef 10 06 00 e3 9a 11 11 02 00 33 02", "00", PROJECTOR_MODE, "02"),
    ],
)
def test_set_is_one_write_and_one_read(device, model, words, write, acknowledgement, read, value):
    unit = device({write: acknowledgement, read: f"00 {read[-2:]} {value}"})
    assert out("set", *words.split(), "--port", unit.port, "--model", model) == ""
    assert unit.frames == [write, read]


@pytest.mark.parametrize(("reply", "status"), [("01", 1), ("01 4f", 1), ("02", 1), ("", 3), ("f8 80", 3)])
def test_exit_status(device, reply, status):
    done = run(
        "--port", device({VOLUME: reply}).port, "--model", "s500", "--timeout", 0.3, "get", "volume", status=status
    )
    assert done.stdout == "" and done.stderr.startswith("error: ")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("set volume 21", "0 to 20"),
        ("set volume", "0 to 20"),
        ("set volme 3", "did you mean volume?"),
        ("set source hmdi", "did you mean hdmi?"),
        ("set source dvi", "vga-a, vga-b, hdmi"),
        ("set lamp-hours 0", "only be read"),
        ("get freeze", "s500"),
        ("send mneu", "did you mean menu?"),
        ("send factory-reset", "--yes"),
        ("send password-delete", "--yes"),
        ("send change-password 1234 5678", "--yes"),
        ("raw 2e", "--yes"),
        ("raw 100", "digits"),
        ("send password 123", "4 ASCII"),
        ("--timeout 0 status", "timeout"),
        ("--timeout nan status", "seconds"),
    ],
)
def test_a_mistake_sends_nothing(pty_device, words, said):
    unit = pty_device({})
    assert said in run("--port", unit.port, "--model", "4210x", *words.split(), status=2).stderr
    assert unit.frames == []


def test_status_and_the_environment():
    status = json.loads(out("status", "--json", env={"PROJECTOR_PORT": "emulator", "PROJECTOR_MODEL": "4210x"}))
    assert [status[name] for name in ("power", "mute", "lamp-hours", "firmware")] == ["on", "off", 800, "M0R001"]
    assert [line.split()[0] for line in out(*EMULATED, "status").splitlines()] == list(status)
    assert "--model" in run("--port", "emulator", "status", status=2).stderr


def test_status_shows_what_is_unavailable():
    with Emulator("4210x", faults=["missing=0x26"]) as unit:
        assert "unavailable" in out("--port", unit.port, "--model", "4210x", "status")
        assert json.loads(out("--port", unit.port, "--model", "4210x", "--json", "status"))["source"] is None


def test_passwords_come_from_arguments_or_standard_input_and_are_masked():
    with Emulator("s500") as unit:
        on_unit = ("--port", unit.port, "--model", "s500", "-v", "--yes", "send")
        shown = run(*on_unit, "change-password", stdin="qrst\r\nwxyz\n").stderr
        shown += run(*on_unit, "password", "wxyz").stderr
        run(*on_unit, "password", "0x01020304", status=1)
        assert [record.value for record in unit.take_records()] == [b"qrstwxyz", b"wxyz", b"\1\2\3\4"]
    assert "56 ** ** ** **" in shown and "<- 00" in shown and "77" not in shown and "wxyz" not in shown


@linux_only
def test_a_terminal_is_asked_and_shown_progress():
    with Emulator("4210x") as unit:
        on_unit = ("--port", unit.port, "--model", "4210x")
        assert on_terminal([*on_unit, "send", "factory-reset"], [("[y/N]", "")])[0] == 2
        assert on_terminal([*on_unit, "send", "factory-reset"], [("[y/N]", "y")])[0] == 0
        status, shown = on_terminal([*on_unit, "send", "password"], [("Password", "qrst"), ("[y/N]", "y")])
        assert status == 0 and "qrst" not in shown and "may lock" in shown
        assert [record.command for record in unit.take_records()] == ["factory-reset", "password"]
        assert "power: cooling" in on_terminal([*on_unit, "off", "--wait"], [])[1]


def test_tables_as_json():
    commands = {row["name"]: row for row in json.loads(out("--model", "4210x", "--json", "commands"))}
    assert [commands["volume-write"][key] for key in ("code", "kind", "min", "max")] == [0x68, "write", 0, 20]
    assert commands["auto-keystone-write"]["choices"] == {"on": 0, "off": 1}
    assert [row["id"] for row in json.loads(out("models", "--json"))] == [model.id for model in models()]
    menu = next(f for f in json.loads(out("spec", "check", "--json")) if (f["model"], f["code"]) == ("4210x", 2))
    assert [menu[key] for key in ("kind", "listed", "computed", "acknowledged")] == ["crc", 0xBF7C, 0xBFC7, True]
    assert isinstance(json.loads(out("ports", "--json")), list)
    assert "pjlink" in out("completions", "powershell")


@pytest.mark.parametrize(
    ("form", "begins"),
    [
        ("hex", "be ef 10"),
        ("crestron", r"\xBE\xEF\x10"),
        ("amx", "$BE,$EF,$10"),
        ("extron", "%BE%EF%10"),
        ("decimal", "190,239,16"),
        ("c", "{0xbe, 0xef, 0x10"),
        ("python", r'b"\xbe\xef\x10'),
    ],
)
def test_each_format_decodes_again(form, begins):
    spelt = out("--model", "4210x", "encode", "volume-write", "12", "--format", form)
    assert spelt.startswith(begins)
    assert [part["bytes"] for part in json.loads(out("decode", "--json", stdin=spelt))] == [VOLUME_12]
    assert begins in out("--model", "2400mp", "commands", "--format", form)


def test_decode_fails_on_a_mistake():
    assert "right frame: be ef 10 05 00 c6 ff" in out("decode", "EF BE 10 00 05 FF C6 11 11 00 01 01", status=1)
    run("decode", "hello", status=2)


@pytest.mark.parametrize("model", [model.id for model in models()])
def test_a_built_in_models_file_gives_identical_output(model):
    for words in ("commands", "commands --json --format c", "settings --json", "encode menu", "--port emulator status"):
        assert out("--spec", ROOT / "spec" / f"{model}.yaml", *words.split()) == out("--model", model, *words.split())


def test_import_check_and_try(tmp_path):
    imported = run("spec", "import", ROOT / "tests" / "fixtures" / "invented.tsv", "--id", "X200")
    assert "12 rows" in imported.stderr and "4 wrong CRCs" in imported.stderr
    spec = tmp_path / "x200.yaml"
    spec.write_text(imported.stdout, encoding="utf-8")
    assert "disagrees with other models" in out("spec", "check", spec)
    assert out("--spec", spec, "--port", "emulator", "get", "fan-level") == "quiet-caf"
    spec.write_text(imported.stdout.replace("0x7ff2", "0x7ff3"), encoding="utf-8")
    assert "listed 0x7ff3, computed 0x7ff2" in out("spec", "check", spec, status=1)
    assert "listed 0x7ff3, computed 0x7ff2" in run("--spec", spec, "commands", status=2).stderr


@linux_only
@pytest.mark.parametrize("listen", [(), ("--listen", "127.0.0.1:0")])
def test_emulate_serves_many_runs_and_stops_cleanly(start, listen):
    emulator = start("--model", "4210x", "emulate", "--set", "volume=3", "--fault", "echo,stale", *listen)
    on_unit = ("--port", emulator.stdout.readline().strip(), "--model", "4210x")
    assert out(*on_unit, "get", "volume") == "3"
    run(*on_unit, "set", "volume", "4")
    assert out(*on_unit, "get", "volume") == "4"
    emulator.send_signal(signal.SIGINT)
    assert emulator.wait() == 0


def test_watch_prints_changes_and_leaves_a_dark_unit_alone(start):
    with Emulator("4210x") as unit:
        watch = start("--port", unit.port, "--model", "4210x", "watch", "--json", "--interval", "0.02")
        changes = ((line["setting"], line["value"]) for line in map(json.loads, watch.stdout))
        assert ("firmware", "M0R001") in changes
        unit.volume = 2
        assert next(changes) == ("volume", 2)
        unit.power = "standby"
        assert next(changes) == ("power", "standby")
        unit.take_records()
        unit.power = "power-saving"
        assert next(changes) == ("power", "power-saving")
        assert {record.command for record in unit.take_records()} == {"power-read"}


@linux_only
def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([PROJECTOR, "models"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_manual_page_has_every_command_with_its_options():
    page = out("man")
    assert ".TH projector 1" in page and ".SS serve" in page and r"\-\-dry\-run" in page


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("spec import", "id like output"),
        ("spec python", "output"),
        ("spec check", "strict model spec json"),
        ("models", "json"),
        ("man", ""),
        ("encode", "format model spec name config crc json"),
        ("status", "port model spec name all config timeout crc assume-standby allow-partial json yes verbose"),
    ],
)
def test_help_shows_only_the_options_that_apply(command, options):
    for words in ([*command.split(), "--help"], ["help", *command.split()]):
        shown = re.findall(r"^ +(?:-\w, )?--([\w-]+)", out(*words), re.M)
        assert set(shown) == {"help", *options.split()}


def test_an_option_that_does_not_apply_is_still_accepted():
    unused = ["--port", "emulator", "--timeout", "1", "--crc", "head", "-y", "-v"]
    words = ["spec", "diff", "4220", "4350"]
    for at in (0, 1, 2, 4):
        assert json.loads(out(*words[:at], *unused, "--json", *words[at:]))
