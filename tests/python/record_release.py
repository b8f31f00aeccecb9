"""usage: record_release.py COMMIT    Records a release in tests/released, for test_released.py.

Run it with the Python of an environment in which that release is installed. The new folder gets the rooms file of the
last release, unless you have put one there.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from projector import Emulator
from support import ROOT, out
from surface import RELEASED, command_line, specs
from surface_service import http, mqtt, unique_ids
from test_rooms import write_rooms

SURFACES = {
    "command-line.json": command_line,
    "specs.json": specs,
    "http.json": lambda _: http(),
    "mqtt.json": mqtt,
    "unique-ids.json": unique_ids,
}
# The rooms of the rooms file, each with values that a new emulator does not have.
SAVED = {
    "hall": ("4210x", "source=hdmi volume=8 mute=on"),
    "Salle café": ("2400mp", "source=s-video"),
    "Hörsaal #1": ("4220", "volume=3"),
}


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def folder_of(commit):
    return RELEASED / commit[:7]


def write(path, text):
    path.write_bytes(f"{text}\n".encode())


def copy_specs(commit, folder):
    (folder / "spec").mkdir(exist_ok=True)
    for name in git("ls-tree", "--name-only", commit, "spec/").decode().splitlines():
        if name.endswith(".yaml"):
            (folder / name).write_bytes(git("show", f"{commit}:{name}"))


def save_statuses(folder, scratch):
    units = {name: Emulator(model, listen="127.0.0.1:0") for name, (model, _) in SAVED.items()}
    rooms = {name: {"port": units[name].port, "model": model} for name, (model, _) in SAVED.items()}
    config = ("--config", write_rooms(scratch / "rooms.toml", **rooms))
    for name, (_, wishes) in SAVED.items():
        out(*config, "--name", name, "apply", *wishes.split())
    write(folder / "status.json", out(*config, "--name", "hall", "--json", "status"))
    write(folder / "status-all.json", out(*config, "--all", "--json", "status"))
    for unit in units.values():
        unit.close()


def record(commit, scratch):
    folder = folder_of(commit)
    if any((folder / name).exists() for name in SURFACES):
        sys.exit(f"{folder} is recorded already")
    folder.mkdir(exist_ok=True)
    if not (folder / "rooms.toml").exists():
        shutil.copy(folder_of((RELEASED / "commit").read_text()) / "rooms.toml", folder)
    copy_specs(commit, folder)
    save_statuses(folder, scratch)
    # All are taken before any is written, so that a run that fails can be repeated.
    for name, surface in {name: take(folder) for name, take in SURFACES.items()}.items():
        write(folder / name, json.dumps(surface, indent=1, ensure_ascii=False, sort_keys=True, default=sorted))
    write(RELEASED / "commit", commit)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    # As in the tests, neither the user's settings nor the notes of earlier runs may reach the command.
    for variable in [name for name in os.environ if name.startswith(("PROJECTOR_", "PJLINK_"))]:
        del os.environ[variable]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TMPDIR"] = scratch
        record(git("rev-parse", "--verify", f"{sys.argv[1]}^{{commit}}").decode().strip(), Path(scratch))
