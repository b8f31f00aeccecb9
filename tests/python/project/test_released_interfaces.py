"""What users store still works, and no interface has a break that the changelog does not name.

`tests/run guard` does the same for the Rust and Python APIs.
"""

import json
import re
import shutil
import subprocess
import sys

import pytest
from changelog import complaint
from record_release import INTERFACES, STORED, SURFACES, folder_of
from support import linux_only, out, python, write_rooms
from surface import RELEASED, command_line, extends_another, rows
from surface_service import new_broker, serving

RELEASES = sorted(path for path in RELEASED.iterdir() if path.is_dir())
# Each fact under these keys is an item of its own, so that naming one flag or topic does not excuse all the others.
LISTS = {"flags", "faults", "GET /api/openapi.json", "GET /metrics", "retained", "not retained", "requests"}


def read(path):
    return json.loads(path.read_text("utf-8"))


def each(*names):
    """Runs a test with these files of every release that has them."""
    paths = [path for folder in RELEASES for name in names for path in sorted(folder.glob(name))]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.relative_to(RELEASED).as_posix())


def missing(recorded, now):
    return [(key, fact) for key, facts in recorded.items() for fact in facts if fact not in now.get(key, ())]


def assert_nothing_has_gone(recorded, now):
    gone = [f"{key}: {fact}" for key, fact in missing(recorded, now)]
    assert not gone, "\n".join(["users have stored this, so the changelog cannot excuse its loss:", *gone])


def assert_each_break_is_named(recorded, now):
    breaks = [(fact, f"was in {key}") if key in LISTS else (key, f"had {fact}") for key, fact in missing(recorded, now)]
    unnamed = complaint(breaks)
    assert not unnamed, unnamed


def test_the_last_release_is_recorded_whole():
    folder = folder_of((RELEASED / "commit").read_text())
    assert [name for name in [*SURFACES, "state.json"] if not read(folder / name)] == []


@each("command-line.json")
def test_no_flag_exit_status_or_json_key_has_changed(path):
    recorded = read(path)
    runs = [words for words in recorded if words != "flags"]
    assert_each_break_is_named(recorded, command_line(path.parent, runs))


@each(*(name for name in INTERFACES if name != "command-line.json"))
def test_no_other_interface_has_changed(path):
    assert_each_break_is_named(read(path), INTERFACES[path.name](path.parent))


@each(*STORED)
def test_what_is_stored_means_what_it_did(path):
    assert_nothing_has_gone(read(path), STORED[path.name](path.parent))


@each("spec/*.yaml")
def test_a_released_spec_file_opens_whole(path):
    # The rows of one that extends another are in specs.json.
    count = "" if extends_another(path) else f"{path.read_text('utf-8').count(' code: 0x')} rows"
    assert f": ok: {count}" in out("spec", "check", path)
    assert_nothing_has_gone(rows("--spec", path), rows("--model", path.stem))
    assert out("--spec", path, "--port", "emulator", "get", "lamp-hours") == "800"


USE_OF_A_MODULE = """
import asyncio
from x100 import AsyncDellX100, DellX100, FanSpeed

p = DellX100("emulator")
p.fan_speed = "high-altitude"
p.apply(power="on", volume=30)
p.send("menu")
print(p.fan_speed is FanSpeed.HIGH_ALTITUDE, p.volume, asyncio.run(AsyncDellX100("emulator").get("volume")))
"""


@each("x100.py")
def test_a_released_module_drives_a_projector_and_keeps_its_types(path, tmp_path):
    shutil.copy(path, tmp_path)
    assert python(USE_OF_A_MODULE, cwd=tmp_path) == "True 30 7"
    subprocess.run([sys.executable, "-m", "mypy", "--strict", "-c", USE_OF_A_MODULE], cwd=tmp_path, check=True)


@each("rooms.toml")
def test_a_released_rooms_file_opens_whole(path):
    firmware = json.loads(out("--config", path, "--all", "--json", "get", "firmware"))
    assert len(firmware) == path.read_text("utf-8").count("[projectors.")
    assert (firmware["hall"], firmware["Salle café"]) == ("M0R001", "V1.5")


def assert_restored(report, saved):
    """The last release's `command-line.json` has the result of each setting, and so tells which may be skipped."""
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


def assert_values_are_served(service, entry):
    shown = service.ask("GET", f"/api/projectors/{entry['name'] or entry['model']}")[1]
    assert entry["values"]
    for setting, saved in entry["values"].items():
        assert (shown["settings"][setting], shown["remembered"][setting]) == (saved["value"], saved["at"])
    if entry["unreachable_since"]:
        assert shown["unreachable_since"] == entry["unreachable_since"]


def assert_topics_are_held(client, entry, saved_mark):
    topic = f"projector/{entry['name']}"
    mark = json.loads(client.take(f"{topic}/availability/owner"))
    assert (mark["since"], mark["is_handed_over"]) == (saved_mark["since"], saved_mark["is_handed_over"])
    remembered = json.loads(client.take(f"{topic}/availability/remembered"))
    for setting, saved in entry["values"].items():
        assert (client.take(f"{topic}/{setting}"), remembered[setting]) == (str(saved["value"]), saved["at"])


def assert_rooms_are_served(entries, folder, broker, client):
    rooms = {entry["name"]: {"port": entry["port"], "model": entry["model"]} for entry in entries}
    options = ("--config", write_rooms(folder / "rooms.toml", **rooms), "--all", "--mqtt", broker.url)
    lost_to = {}
    with serving(*options, cwd=folder) as service:
        for entry in entries:
            assert_values_are_served(service, entry)
            [standing] = entry["topics"].values()
            if "held" in standing:
                assert_topics_are_held(client, entry, json.loads(standing["held"]["mark"]))
            else:
                lost_to[f"projector/{entry['name']}"] = standing["lost"]["computer"]
        log = service.stop().splitlines()
    for topic, computer in lost_to.items():
        assert [line for line in log if topic in line and computer in line]
        assert [published for published in client.latest.copy() if published.startswith(topic)] == []


@linux_only
@each("state.json")
def test_a_released_state_file_opens_whole(path, tmp_path, monkeypatch):
    """No port exists and the broker is new, so all that is served comes from the file."""
    entries = read(path)["projectors"]
    [unnamed] = [entry for entry in entries if entry["name"] is None]
    entries.remove(unnamed)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    (tmp_path / "projector").mkdir()
    with new_broker() as (broker, client):
        # The file names the broker by its address.
        text = re.sub(r"127\.0\.0\.1:\d+", f"127.0.0.1:{broker.port}", path.read_text("utf-8"))
        (tmp_path / "projector" / "state.json").write_text(text, "utf-8")
        assert_rooms_are_served(entries, tmp_path, broker, client)
    # That service has rewritten the file, and must have kept the projector that it did not serve.
    with serving("--port", unnamed["port"], "--model", unnamed["model"], cwd=tmp_path) as service:
        assert_values_are_served(service, unnamed)


@pytest.mark.parametrize(("settings", "first"), [((), ("power", "on")), (("volume",), ("volume", 10))])
def test_a_line_of_watch_has_its_keys(start, settings, first):
    line = json.loads(start("--port", "emulator", "--model", "4210x", "--json", "watch", *settings).stdout.readline())
    assert (line["setting"], line["value"], type(line["time"])) == (*first, float)


@pytest.mark.parametrize(
    ("shell", "arguments"),
    [("bash", ("projector take-o", "take-o")), ("zsh", ("projector", "take-o")), ("fish", ("projector", "take-o"))],
)
def test_a_saved_completion_script_gets_its_answer(shell, arguments):
    assert out(*arguments, env={"PROJECTOR_COMPLETE": shell}).startswith("take-over")
