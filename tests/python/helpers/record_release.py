"""usage: record_release.py COMMIT    Records a release in tests/released, for project/test_released_interfaces.py.

Run it on Linux, with the Python of an environment in which that release is installed. The new folder gets the rooms
file of the last release, unless you have put one there. The last release keeps only what users store.
"""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from projector import Emulator
from support import INVENTED, PROJECTOR, ROOT, out, until, write_rooms
from surface import RELEASED, command_line, emulator_faults, run, specs, verdicts
from surface_service import http, mqtt, new_broker, ownership, scenes, serving, unique_ids
from terminal import Terminal

# What scripts and clients call. Only the last release keeps these.
INTERFACES = {
    "command-line.json": command_line,
    "http.json": lambda _: http(),
    "mqtt.json": mqtt,
    "scenes.json": scenes,
    "emulator.json": lambda _: emulator_faults(),
}
# What is made of the things that users store: in files, on a broker, or in Home Assistant. Every release keeps these.
STORED = {
    "specs.json": specs,
    "verdicts.json": verdicts,
    "ownership.json": ownership,
    "unique-ids.json": unique_ids,
}
SURFACES = INTERFACES | STORED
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


def save_setup(folder):
    (folder / "setup.toml").unlink(missing_ok=True)
    options = ("--port", "emulator", "--model", "4210x", "--name", "Hörsaal #1", "--timeout", "2", "--crc", "head")
    out("--config", folder / "setup.toml", *options, "setup")


def save_recording(folder):
    """Has `spec verify` write every kind of line: the 2400MP is silent in standby, and a person must read its input."""
    path = folder / "recording.txt"
    path.unlink(missing_ok=True)
    verify = ("--model", "2400mp", "--yes", "spec", "verify", "--power", "--record", path)
    with Emulator("2400mp") as unit, Terminal(PROJECTOR, "--port", unit.port, *verify) as terminal:
        while terminal.process.poll() is None:
            if question := re.search(r"show for (\S+) now\?[^:]*: $", terminal.read()):
                terminal.shown = ""
                value = unit.get(question[1])
                terminal.type({True: "on", False: "off"}.get(value, str(value)) + "\n")
        assert terminal.process.returncode == 0, terminal.read()


def save_state(folder, scratch):
    """Has the service write a state file with every kind of content.

    The ports are relative paths of links to ptys, so that the file holds no path of this computer.
    """
    models = {"held": "4210x", "taken": "2400mp", "lost": "4220"}
    rooms = {name: {"port": f"./{name}", "model": model} for name, model in models.items()}
    config = ("--config", write_rooms(scratch / "state-rooms.toml", **rooms))
    rival = write_rooms(scratch / "rival.toml", lost={"port": "./elsewhere", "model": "4220"})
    with contextlib.ExitStack() as stack:
        units = {name: stack.enter_context(Emulator(model)) for name, model in {**models, "unnamed": "s500"}.items()}
        for name, unit in units.items():
            (scratch / name).symlink_to(unit.port)
        broker, client = stack.enter_context(new_broker())
        out("--config", rival, "--name", "lost", "take-over", "--mqtt", broker.url)
        state = {"STATE_DIRECTORY": str(scratch / "saved")}

        with serving(*config, "--all", "--mqtt", broker.url, cwd=scratch, **state) as service:
            for name in ("held", "taken"):
                client.sees(f"projector/{name}/availability", "online")
            run(scratch, *config, "--name", "taken", "take-over", "--mqtt", broker.url).check_returncode()
            assert service.ask("PATCH", "/api/projectors/held", {"source": "hdmi", "volume": 8, "mute": "on"})[0] == 200
            assert service.ask("PATCH", "/api/projectors/taken", {"source": "s-video"})[0] == 200
            until(lambda: None not in service.ask("GET", "/api/projectors/held")[1]["settings"].values())
            units["held"].set_faults(["silent"])
            until(lambda: "unreachable_since" in service.ask("GET", "/api/projectors/held")[1])
            service.stop()
        with serving("--port", "./unnamed", "--model", "s500", cwd=scratch, **state) as service:
            service.stop()

    # The recording computer's name is all that is replaced.
    text = (scratch / "saved" / "state.json").read_text("utf-8")
    write(folder / "state.json", re.sub(r'(computer\\?":\\?")[^"\\]*', r"\1av-pi", text))


def record(commit, scratch):
    folder, previous = folder_of(commit), folder_of((RELEASED / "commit").read_text())
    if any((folder / name).exists() for name in SURFACES):
        sys.exit(f"{folder} is recorded already")
    folder.mkdir(exist_ok=True)
    if not (folder / "rooms.toml").exists():
        shutil.copy(previous / "rooms.toml", folder)
    copy_specs(commit, folder)
    save_statuses(folder, scratch)
    save_setup(folder)
    save_state(folder, scratch)
    save_recording(folder)
    out("spec", "python", INVENTED, "--output", folder / "x100.py")
    # All are taken before any is written, so that a run that fails can be repeated.
    for name, surface in {name: take(folder) for name, take in SURFACES.items()}.items():
        write(folder / name, json.dumps(surface, indent=1, ensure_ascii=False, sort_keys=True, default=sorted))
    write(RELEASED / "commit", commit)
    for name in INTERFACES:
        (previous / name).unlink()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    # As in the tests, neither the user's settings nor the notes of earlier runs may reach the command.
    for variable in [name for name in os.environ if name.startswith(("PROJECTOR_", "PJLINK_"))]:
        del os.environ[variable]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(TMPDIR=scratch, PROJECTOR_RUNTIME_DIR=scratch)
        os.environ.update(XDG_CONFIG_HOME=scratch, XDG_STATE_HOME=scratch)
        record(git("rev-parse", "--verify", f"{sys.argv[1]}^{{commit}}").decode().strip(), Path(scratch))
