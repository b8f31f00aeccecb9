"""What scripts can depend on in the command: its flags, and each kind of run's exit status and JSON keys.

A surface maps a name to a set of facts, each a line of text. It is compatible with another if it has all of its facts.
"""

import contextlib
import json
import re
import shlex
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor

from projector import Emulator
from support import PROJECTOR, ROOT

RELEASED = ROOT / "tests" / "released"
UNIT = "--port emulator --model 4210x"
ROOMS = "--config rooms.toml"
RUNS = [
    *(f"{UNIT} --json {words}" for words in ("status", "get volume", "get mute", "set volume 3", "send menu")),
    *(f"{UNIT} --json {words}" for words in ("on", "off --wait", "raw 2f", "doctor", "encode menu", "settings")),
    *(f"{UNIT} --json {words}" for words in ("adjust volume -2", "toggle mute", "apply status.json")),
    *(f"{UNIT} {words}" for words in ("set volume 21", "raw 99", "off --deadline 0.1", "send factory-reset")),
    *(f"{UNIT} {words}" for words in ("apply volume=21", "apply status-all.json")),
    *(f"{UNIT} {words}" for words in ("adjust mute 1", "toggle volume", "doctor --write-spec rooms.toml")),
    *(f"{ROOMS} --all --json {words}" for words in ("status", "get volume", "send menu", "apply status-all.json")),
    f"{UNIT} --json apply power=on source=hdmi volume=8",
    f"{UNIT} --json apply volume=8 --dry-run",
    f"{UNIT} --json apply power=off --deadline 0.1",
    f"{UNIT} --json commands --format hex",
    f"{UNIT} serve --listen 127.0.0.1:0 --mqtt-prefix without-a-broker",
    f"{ROOMS} --name nowhere status",
    "--port emulator --model 2400mp --json apply source=s-video",
    "--port emulator --model generic --json get power",
    "--port ./no-such-port --model 4210x status",
    "--port ./no-such-port --model 4210x apply volume=8",
    "--port ./no-such-port --json doctor",
    "--json models",
    "--json spec check spec/4210x.yaml",
    "--json spec check rooms.toml",
    "--json decode be ef 10 06 00 18 db 11 11 02 00 68 0c 00",
    "--json decode ef be 10 00 05 ff c6 11 11 00 01 01",
    "spec import rooms.toml --id x",
    "man",
    "no-such-command",
    *(f"{UNIT} --json {words}" for words in ("get volume source", "set volume 0x08", "set volume 8.0")),
    *(f"{UNIT} {words}" for words in ("take-over", "serve --listen 127.0.0.1:0 --allow-frame not-a-site")),
    *(f"{ROOMS} --name hall --json apply --scene {scene}" for scene in ("film volume=4", "'Früh #1'", "nowhere")),
    f"{ROOMS} --all --json apply --scene film",
    f"{ROOMS} --json rooms",
    f"{ROOMS} --name annex {UNIT} --json setup",
    f"{ROOMS} --name hall --port ./no-such-port --model 4210x setup",
    "--config new.toml --name annex --port ./no-such-port --model 4210x setup",
    "--config new.toml --name annex --port ./no-such-port --model 4210x --yes --json setup",
    "--config setup.toml --json get firmware",
    "--json spec diff 4210x spec/1609wx.yaml",
    "spec check --strict spec/4210x.yaml",
    "spec import spec/4210x.yaml --id x --output rooms.toml",
    *(f"completions {shell}" for shell in ("bash", "zsh", "fish", "powershell", "elvish")),
    *(f"{UNIT} --json {words}" for words in ("set source hdmi", "off", "on --wait")),
    f"{UNIT} spec verify",
    "--json spec verify --from recording.txt",
    "spec verify --from rooms.toml",
    "spec python spec/4210x.yaml --output new.py",
    "spec python spec/4210x.yaml --output rooms.toml",
]
FAULTS = """
    echo mixed-echo paced gaps chatter text stale old-status lossy late lose-next-request lose-next-reply
    lose-replies=2 delay-next-reply=1 silent loopback wrong-baud babble telnet booting=1 settling=1 slow=0.1 lag=1
    late-power=1 deaf-after-off=1 unframed-standby stores-password power-toggles confirm-off full-status
    silent-warm-up forget-power-on missing=2f refuse=2f crc=head silent-on-reject narrow
"""
# Scripts branch on the values of these keys.
ENUMERATED = (".result", ".verdict", ".kind", ".severity", ".section", ".status", ".outcome", ".cause")


def run(folder, *arguments):
    command = [PROJECTOR, *arguments]
    return subprocess.run(command, cwd=folder, input="", capture_output=True, encoding="utf-8", timeout=60)


def flags_in_help(text):
    found = set()
    for spellings in re.findall(r"^ +((?:-\w, )?--[\w-]+(?: <)?)", text, re.M) + re.findall(r"\[alias\w*: (.*)]", text):
        found |= {spelling.replace(" <", " VALUE") for spelling in spellings.split(", ")}
    return found


def accepts(command, flag):
    words = flag.replace("VALUE", "head" if flag.startswith("--crc") else "1").split()
    return run(RELEASED, *command, *words, "-h").returncode == 0


def flags(*command):
    """Every command with each of its flags, as in `spec import --like`."""
    text = run(RELEASED, *command, "-h").stdout
    shown = flags_in_help(text)
    # A command's help leaves out the global options that have no effect on it, so those are tried.
    not_shown = flags_in_help(run(RELEASED, "-h").stdout) - shown
    hidden = {flag for flag in not_shown if accepts(command, flag)}
    found = {" ".join(command)} | {" ".join([*command, flag]) for flag in shown | hidden}
    listed = re.search(r"Commands:\n(.*?)\n\n", text, re.S)
    for name in re.findall(r"^  ([\w-]+)", listed[1], re.M) if listed else []:
        found |= flags(*command, name) if name != "help" else set()
    return found


def keys(value, path=""):
    """The path and the type of everything in a JSON value."""
    if isinstance(value, dict):
        return {key for name, inner in value.items() for key in keys(inner, f"{path}.{name}")}
    if isinstance(value, list):
        return {key for inner in value for key in keys(inner, f"{path}[]")}
    kind = f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"
    return {kind, f"{path} = {value}"} if path.endswith(ENUMERATED) else {kind}


def outcome(folder, words):
    # Some runs write files, so each gets a copy of the folder.
    with tempfile.TemporaryDirectory() as scratch:
        done = run(shutil.copytree(folder, scratch, dirs_exist_ok=True), *shlex.split(words))
    return {f"exit {done.returncode}", *(keys(json.loads(done.stdout)) if "--json" in words and done.stdout else [])}


def command_line(folder, runs=RUNS):
    """The runs read the files in a release's folder. They overlap, since several wait for an emulator's lamp."""
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(lambda words: outcome(folder, words), runs)
        return {"flags": flags(), **dict(zip(runs, outcomes))}


def emulator_faults():
    """The faults that users' own tests can ask the emulator for."""
    accepted = set()
    with Emulator("4210x", listen="127.0.0.1:0") as unit:
        for fault in FAULTS.split():
            with contextlib.suppress(ValueError):
                unit.set_faults([fault])
                accepted.add(fault)
    return {"faults": accepted}


def rows(*model):
    """The rows of a model, each with its frames."""
    done = run(RELEASED, *model, "--json", "commands", "--format", "hex")
    assert done.returncode == 0, done.stderr
    return {row["name"]: row["frames"] for row in json.loads(done.stdout)}


def specs(folder):
    """The rows of the specs that extend another, most of which their files do not show."""
    return {path.stem: set(rows("--spec", path)) for path in spec_files(folder) if extends_another(path)}


def verdicts(folder):
    """What a release's recording shows of each row, by that release's own spec."""
    done = run(folder, "--spec", "spec/2400mp.yaml", "--json", "spec", "verify", "--from", "recording.txt")
    assert done.returncode == 0, done.stderr
    return {row["command"]: {row["verdict"]} for row in json.loads(done.stdout)["rows"]}


def spec_files(folder):
    return sorted((folder / "spec").glob("*.yaml"))


def extends_another(path):
    return "\nextends:" in path.read_text("utf-8")
