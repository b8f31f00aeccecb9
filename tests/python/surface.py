"""What scripts can depend on in the command: its flags, and each kind of run's exit status and JSON keys.

`python tests/python/surface.py PROGRAM > tests/released/command-line.json` records a release.
"""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

RELEASED = Path(__file__).resolve().parents[1] / "released"
UNIT = "--port emulator --model 4210x"
ROOMS = "--config rooms.toml"
RUNS = [
    *(f"{UNIT} --json {words}" for words in ("status", "get volume", "get mute", "set volume 3", "send menu")),
    *(f"{UNIT} --json {words}" for words in ("on", "off --wait", "raw 2f", "doctor", "encode menu", "settings")),
    *(f"{UNIT} {words}" for words in ("set volume 21", "raw 99", "off --deadline 0.1", "send factory-reset")),
    *(f"{ROOMS} --all --json {words}" for words in ("status", "get volume", "send menu")),
    f"{UNIT} --json commands --format hex",
    f"{ROOMS} --name nowhere status",
    "--port ./no-such-port --model 4210x status",
    "--port ./no-such-port --json doctor",
    "--json models",
    "--json spec check spec/4210x.yaml",
    "--json spec check rooms.toml",
    "--json decode be ef 10 06 00 18 db 11 11 02 00 68 0c 00",
    "--json decode ef be 10 00 05 ff c6 11 11 00 01 01",
    "spec import rooms.toml --id x",
    "no-such-command",
]


def run(program, *arguments):
    return subprocess.run([program, *arguments], cwd=RELEASED, input="", capture_output=True, encoding="utf-8")


def flags(program, *command):
    """Every command with each of its flags, as in `spec import --like`."""
    text = run(program, *command, "-h").stdout
    found = {" ".join(command)}
    for spellings in re.findall(r"^ +((?:-\w, )?--[\w-]+(?: <)?)", text, re.M):
        found |= {" ".join([*command, spelling.replace(" <", " VALUE")]) for spelling in spellings.split(", ")}
    listed = re.search(r"Commands:\n(.*?)\n\n", text, re.S)
    for name in re.findall(r"^  ([\w-]+)", listed[1], re.M) if listed else []:
        found |= flags(program, *command, name) if name != "help" else set()
    return found


def keys(value, path=""):
    """The path and the type of everything in a JSON value."""
    if isinstance(value, dict):
        return {key for name, inner in value.items() for key in keys(inner, f"{path}.{name}")}
    if isinstance(value, list):
        return {key for inner in value for key in keys(inner, f"{path}[]")}
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def outcome(program, words):
    done = run(program, *shlex.split(words))
    return {f"exit {done.returncode}", *(keys(json.loads(done.stdout)) if "--json" in words else [])}


def surface(program):
    found = {"flags": flags(program), **{words: outcome(program, words) for words in RUNS}}
    return {name: sorted(facts) for name, facts in found.items()}


if __name__ == "__main__":
    print(json.dumps(surface(sys.argv[1]), indent=1, ensure_ascii=False))
