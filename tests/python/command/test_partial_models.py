"""Models with a partial table or none, and what people paste."""

import json

import pytest
from projector import Emulator, Projector, model
from support import commands, out, run

LATER = ["1409x", "1609wx", "4210x", "4220", "4350", "7609wu", "7700fullhd", "s500", "s520"]


@pytest.mark.parametrize("real", LATER)
def test_the_generic_model_drives_every_later_one(real):
    with Emulator(real, faults=["power-toggles"]) as unit:
        for _ in range(2):
            run("--port", unit.port, "--model", "generic", "apply", "power=on", "source=s-video", "volume=3", "mute=on")
        assert (unit.power, unit.source, unit.volume, unit.mute) == ("on", "s-video", 3, True)
        assert "power-on" not in commands(unit)
        with Projector(unit.port, "generic") as projector:
            assert projector.lamp_hours == 800
            assert real == "1409x" or str(projector.source).startswith("unknown")


def test_a_model_without_a_table_gets_the_generic_one_with_a_note():
    done = run("--port", "emulator", "--model", "Dell 1610HD", "get", "volume")
    assert (done.stdout, "1610HD" in done.stderr, "generic" in done.stderr) == ("10\n", True, True)
    with pytest.warns(UserWarning, match="1610hd"):
        assert model("1610hd").id == "generic"
    for arguments in ([], ["--model", "9999"]):
        error = run("--port", "emulator", *arguments, "status", status=2).stderr
        assert "generic" in error and "doctor" in error


def test_assumed_rows_are_shown_as_such():
    rows = {row["name"]: row["assumed"] for row in json.loads(out("--model", "4350", "--json", "commands"))}
    assert (rows["mute-off"], rows["menu"]) == (False, True)
    assert rows == {command.name: command.assumed for command in model("4350").commands}
    marked = {line.split()[0] for line in out("--model", "4350", "commands").splitlines() if "(assumed)" in line}
    assert marked == {name for name, assumed in rows.items() if assumed}


def test_the_doctor_ends_with_the_model():
    with Emulator("7700fullhd") as unit:
        assert out("--port", unit.port, "doctor").endswith("\nUse: --model 7700fullhd")
    with Emulator("4320") as unit:
        assert "--model 4320" in out("--port", unit.port, "doctor").splitlines()[-1]


def test_the_doctor_writes_a_spec_for_a_unit_that_fits_no_table(tmp_path):
    spec = tmp_path / "mine.yaml"
    with Emulator("7700fullhd", faults=["missing=0x36", "missing=0x44"]) as unit:
        assert out("--port", unit.port, "doctor").endswith("--model generic")
        assert out("--port", unit.port, "doctor", "--write-spec", spec).endswith(f"--spec {spec}")
        assert commands(unit) == []
        status = json.loads(out("--port", unit.port, "--spec", spec, "--json", "status"))
        assert (status["operating-hours"], "brightness" in status, None in status.values()) == (1200, False, False)
        written = spec.read_text()
        assert 'extends: "7700fullhd"' in written and "- brightness-read  # expected a value, received 02" in written
        assert "contrast" not in written
        run("--port", unit.port, "--spec", spec, "set", "contrast", "40")
        assert out("--port", unit.port, "--spec", spec, "doctor").endswith(f"\nUse: --spec {spec}")
        assert "brightness (36): expected a value, received 02" in out("--port", unit.port, "doctor")
        run("--port", unit.port, "doctor", "--write-spec", spec, status=2)
        assert spec.read_text() == written


def test_the_doctor_reads_the_input_only_where_that_code_cannot_be_a_key():
    for name, is_read in [("s500", True), ("4100mp", False), ("2400mp", False)]:
        with Emulator(name) as unit:
            unit.power = "on"
            run("--port", unit.port, "doctor")
            assert (0x26 in [record.code for record in unit.take_records()]) == is_read


def test_decode_reads_a_log_and_says_what_it_skipped():
    done = run("decode", stdin="[10:00:00][I][app:29]: Running\n[10:00:01][D][uart_debug:114]: <<< 00:FF:03\n")
    assert ("power is on" in done.stdout, "line 1" in done.stderr) == (True, True)
    assert "another maker" in out("decode", "be ef 03 06 00 ba d2 01 00 00 60 01 00", status=1)


def test_decode_finds_a_frame_after_a_players_prefix_and_notes_a_byte_too_many():
    frame = "be ef 10 05 00 c6 ff 11 11 01 00 01"
    decimal = ",".join(str(byte) for byte in bytes.fromhex(frame))
    for spelling in [
        frame,
        frame.replace(" ", ""),
        frame.replace(" ", ","),
        "\\x" + frame.replace(" ", "\\x"),
        decimal,
    ]:
        done = run("decode", f"rs232|COM3,19200|{spelling}")
        assert (done.stdout.startswith("request: power-on"), done.stderr) == (True, ""), spelling
    assert "this frame has 12 bytes" in run("decode", f"{frame} 00").stderr
