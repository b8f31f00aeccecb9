"""What the release offered is still there. `tests/run guard` does the same for the Rust and Python APIs."""

import json

import pytest
from support import PROJECTOR, out
from surface import RELEASED, flags, outcome

RECORDED = json.loads((RELEASED / "command-line.json").read_text("utf-8"))


def test_no_flag_has_gone():
    assert set(RECORDED["flags"]) - flags(PROJECTOR) == set()


@pytest.mark.parametrize("words", [words for words in RECORDED if words != "flags"])
def test_no_exit_status_or_json_key_has_changed(words):
    assert set(RECORDED[words]) - outcome(PROJECTOR, words) == set()


@pytest.mark.parametrize("path", sorted((RELEASED / "spec").glob("*.yaml")), ids=lambda path: path.stem)
def test_a_released_spec_file_opens_whole(path):
    def frames(*model):
        return set(" ".join(line.split()) for line in out(*model, "commands", "--format", "hex").splitlines())

    assert f": ok: {path.read_text('utf-8').count(' code: 0x')} rows" in out("spec", "check", path)
    assert frames("--spec", path) <= frames("--model", path.stem)
    assert out("--spec", path, "--port", "emulator", "get", "lamp-hours") == "800"


def test_a_released_rooms_file_opens_whole():
    printed = out("--config", RELEASED / "rooms.toml", "--all", "--json", "get", "firmware")
    assert json.loads(printed) == {"hall": "M0R001", "Salle café": "V1.5"}


def test_a_line_of_watch_has_its_keys(start):
    line = json.loads(start("--port", "emulator", "--model", "4210x", "--json", "watch").stdout.readline())
    assert (line["setting"], line["value"], type(line["time"])) == ("power", "on", float)
