"""What each release offered is still there. `tests/run guard` does the same for the Rust and Python APIs."""

import json

import pytest
from record_release import SURFACES, folder_of
from support import out
from surface import RELEASED, command_line, extends_another, rows

RELEASES = sorted(path for path in RELEASED.iterdir() if path.is_dir())


def read(path):
    return json.loads(path.read_text("utf-8"))


def each(*names):
    """Runs a test with these files of every release that has them."""
    paths = [path for folder in RELEASES for name in names for path in sorted(folder.glob(name))]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.relative_to(RELEASED).as_posix())


def assert_nothing_has_gone(recorded, now):
    gone = [f"{name}: {fact}" for name, facts in recorded.items() for fact in facts if fact not in now.get(name, ())]
    assert not gone, "\n".join(["this was released, and has gone or changed:", *gone])


def test_the_last_release_is_recorded_whole():
    folder = folder_of((RELEASED / "commit").read_text())
    assert [name for name in SURFACES if not read(folder / name)] == []


@each("command-line.json")
def test_no_flag_exit_status_or_json_key_has_changed(path):
    recorded = read(path)
    assert_nothing_has_gone(recorded, command_line(path.parent, [words for words in recorded if words != "flags"]))


@each(*(name for name in SURFACES if name != "command-line.json"))
def test_nothing_else_that_was_recorded_has_changed(path):
    assert_nothing_has_gone(read(path), SURFACES[path.name](path.parent))


@each("spec/*.yaml")
def test_a_released_spec_file_opens_whole(path):
    # The rows of one that extends another are in specs.json.
    count = "" if extends_another(path) else f"{path.read_text('utf-8').count(' code: 0x')} rows"
    assert f": ok: {count}" in out("spec", "check", path)
    assert_nothing_has_gone(rows("--spec", path), rows("--model", path.stem))
    assert out("--spec", path, "--port", "emulator", "get", "lamp-hours") == "800"


@each("rooms.toml")
def test_a_released_rooms_file_opens_whole(path):
    firmware = json.loads(out("--config", path, "--all", "--json", "get", "firmware"))
    assert len(firmware) == path.read_text("utf-8").count("[projectors.")
    assert (firmware["hall"], firmware["Salle café"]) == ("M0R001", "V1.5")


def assert_restored(report, saved):
    """`command-line.json` has the result of each setting, and so tells which may be skipped."""
    restored = {setting: entry["value"] for setting, entry in report.items() if entry["result"] != "skipped"}
    assert restored
    assert restored == {setting: saved[setting] for setting in restored}


@each("status.json")
def test_a_saved_status_applies(path):
    assert_restored(json.loads(out("--port", "emulator", "--model", "4210x", "--json", "apply", path)), read(path))


@each("status-all.json")
def test_a_saved_status_of_all_rooms_applies(path):
    reports = json.loads(out("--config", path.parent / "rooms.toml", "--all", "--json", "apply", path))
    for room, saved in read(path).items():
        assert_restored(reports[room], saved)


def test_a_line_of_watch_has_its_keys(start):
    line = json.loads(start("--port", "emulator", "--model", "4210x", "--json", "watch").stdout.readline())
    assert (line["setting"], line["value"], type(line["time"])) == ("power", "on", float)
