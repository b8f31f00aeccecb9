"""What a newcomer meets in a shell: setup, wrong guesses, scenes, the terminal and completion."""

import json
import os
import shlex
from pathlib import Path

import pytest
from projector import BadValueError, Emulator, Projector
from support import PROJECTOR, VOLUME, VOLUME_12, commands, linux_only, out, run, system_program, until, write_rooms
from terminal import Terminal, on_terminal, without_colour

pytestmark = linux_only

EMULATED = ("--port", "emulator", "--model", "4210x")
FILM = '[scenes.film]\npower = "on"\nsource = "hdmi"\nvolume = 12\nmute = false\n'


@pytest.fixture
def rooms():
    path = Path(os.environ["XDG_CONFIG_HOME"]) / "projector" / "rooms.toml"
    path.parent.mkdir(parents=True)
    return path


def entry(name, port, model="4210x"):
    return f'[projectors."{name}"]\nport = "{port}"\nmodel = "{model}"\n'


def test_setup_leads_from_a_port_to_a_working_on():
    with Emulator("1609wx") as unit:
        unit.power = "standby"
        dialogue = [("Which port", unit.port), ("on its case", "1609WX"), ("be called", "")]
        status, shown = on_terminal(["setup"], dialogue)
        assert status == 0 and "\n  projector on\n" in shown and commands(unit) == []
        run("on")
        assert commands(unit) == ["power-on"]
        assert json.loads(out("rooms", "--json")) == {"main": {"port": unit.port, "model": "1609wx", "scenes": []}}


def test_setup_asks_for_the_model_only_if_several_fit():
    with Emulator("7700fullhd") as unit:
        assert json.loads(out("setup", "--port", unit.port, "--name", "a", "--json"))["model"] == "7700fullhd"


@pytest.mark.parametrize(
    ("typed", "saved"), [("s320", "s320"), ("Dell S320wi", "s320wi"), ("Generic", "generic"), ("Dell 4210X", "4210x")]
)
def test_setup_keeps_the_name_of_a_model_without_a_table(rooms, typed, saved):
    run("setup", "--port", "emulator", "--model", typed, "--name", "hall")
    assert f'model = "{saved}"' in rooms.read_text()
    assert out("get", "power") == "on"


def test_setup_chooses_no_port_by_itself_and_saves_no_dead_one(rooms):
    assert "--port" in run("setup", status=2).stderr
    with Emulator("4210x", faults=["silent"]) as unit:
        given = ("setup", "--port", unit.port, "--model", "4210x", "--name", "hall", "--timeout", "0.1")
        assert "--yes" in run(*given, status=3).stderr and not rooms.exists()
        run(*given, "--yes")
    assert "hall" in out("rooms")
    # The next pty may get the same name.
    rooms.unlink()
    with Emulator("4210x") as unit:
        assert "4210x" in run("setup", "--port", unit.port, "--model", "2400mp", "--name", "lab", status=1).stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
def test_setup_keeps_every_byte_and_every_entry(rooms, encoding):
    mark = "\ufeff" if "16" in encoding else ""
    before = f"{mark}# café\n{entry('hall', '/dev/none')}\n{FILM}# no line end".replace("\n", "\r\n").encode(encoding)
    rooms.write_bytes(before)
    assert "already the projector on /dev/none" in run("setup", *EMULATED, "--name", "Hall", status=2).stderr
    assert "already the 4210X" in run("setup", "--port", "/dev/none", "--name", "b", status=2).stderr
    assert rooms.read_bytes() == before
    for said in ("is now in", "is already in"):
        assert said in out("setup", *EMULATED, "--name", 'Aula "Ω"')
    assert rooms.read_bytes().startswith(before) and list(json.loads(out("rooms", "--json"))) == ["hall", 'Aula "Ω"']


def test_setup_knows_a_bridge_by_any_spelling_and_does_not_drop_a_new_protocol(rooms):
    rooms.write_text(entry("hall", "tcp://localhost:9"))
    assert "is already in" in out("setup", "--port", "socket://LOCALHOST:9", "--name", "hall")
    assert "to change its port" in run("setup", "--port", "rfc2217://localhost:9", "--name", "hall", status=2).stderr


def test_only_a_lone_room_is_used_unasked(rooms):
    rooms.write_text(entry("hall", "emulator", "2400mp"))
    assert out("get", "firmware") == "V1.5" and "2400mp" in out("doctor")
    assert out(*EMULATED, "get", "firmware") == "M0R001"
    assert "which port" in run("get", "firmware", env={"PROJECTOR_MODEL": "4210x"}, status=2).stderr
    rooms.write_text(entry("hall", "emulator") + entry("lab", "emulator"))
    assert "--name with one of hall, lab" in run("off", status=2).stderr


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("power on", "on"),
        ("power off", "off"),
        ("source hdmi", "set source hdmi"),
        ("hdmi", "set source hdmi"),
        ("menu", "send menu"),
        ("volume", "get volume"),
        ("volume -2", "adjust volume -2"),
        ("volume up", "adjust volume 1"),
        ("mute", "toggle mute"),
        ("lamp hours", "get lamp-hours"),
        ("film", "apply --scene film"),
        ("source=hdmi volume=5", "apply source=hdmi volume=5"),
        ("set input hdmi", "set source hdmi"),
        ("set volume=5", "set volume 5"),
        ("set menu", "send menu"),
        ("get input", "get source"),
        ("send volume 5", "set volume 5"),
        ("apply source hdmi", "apply source=hdmi"),
        ("apply input=hdmi --deadline 5", "apply source=hdmi --deadline 5"),
        ("apply film volume=3", "apply --scene film volume=3"),
        ("source hdmi --dry-run", "apply source=hdmi --dry-run"),
        ("power on --wait", "on --wait"),
        ("volume 5 --timeout 3", "--timeout 3 set volume 5"),
        ("menu up", "send up"),
        ("unmute", "set mute off"),
    ],
)
def test_a_wrong_guess_gets_a_command_that_works_when_pasted(rooms, typed, meant):
    with Emulator("4210x") as unit:
        rooms.write_text(entry("big hall", unit.port) + entry("lab", "emulator") + FILM)
        offered = run("--name", "big hall", *typed.split(), status=2).stderr.splitlines()[-1]
        assert offered == f"  projector --name 'big hall' {meant}" and unit.take_records() == []
        run(*shlex.split(offered)[1:])


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("set source", "vga-a, vga-b, hdmi"),
        ("set input", "vga-a, vga-b, hdmi"),
        ("set hide", "off, on"),
        ("source hmdi", "did you mean hdmi?"),
        ("volume 50", "0 to 20"),
        ("send sleep", "no command"),
        ("get =", "no setting"),
    ],
)
def test_a_guess_that_is_not_whole_is_offered_no_command(typed, said):
    message = run(*EMULATED, *typed.split(), status=2).stderr
    assert said in message and "Try:" not in message


def test_a_room_among_the_words_becomes_its_option(rooms):
    rooms.write_text(entry("hall", "emulator") + entry("lab", "emulator") + "[scenes.unfinished]\n")
    for typed, meant in [("off all", "--all off"), ("hall on", "--name hall on"), ("menu lab", "--name lab send menu")]:
        assert run(*typed.split(), status=2).stderr.endswith(f"  projector {meant}\n")
    assert "the scene is empty" in run("rooms", status=2).stderr


def test_several_settings_are_read_and_watched(start):
    assert out(*EMULATED, "get", "volume", "lamp", "hours").split() == ["volume", "10", "lamp-hours", "800"]
    assert json.loads(out(*EMULATED, "--json", "get", "volume", "source")) == {"volume": 10, "source": "vga-a"}
    with Emulator("4210x") as unit:
        watch = start("--port", unit.port, "--model", "4210x", "watch", "volume", "--interval", "0.02")
        assert watch.stdout.readline() == "volume 10\n"
        unit.brightness, unit.volume = 3, 4
        assert watch.stdout.readline() == "volume 4\n"


@pytest.mark.parametrize("twelve", ["12.0", "12.00000000", "1.2E+1", "0x0c"])
def test_a_whole_number_is_taken_however_it_is_written(pty_device, twelve):
    unit = pty_device({VOLUME_12: "00", VOLUME: "00 4f 0c"})
    run("--port", unit.port, "--model", "4210x", "set", "volume", twelve)
    with Projector(unit.port, "4210x") as p:
        p.set("volume", twelve)
        p.set("volume", 12.0)
    assert unit.frames == [VOLUME_12, VOLUME] * 3


def test_python_takes_whole_numbers_however_they_are_written():
    with Projector("emulator", model="4210x") as projector:
        assert [projector.adjust("volume", by) for by in (2.0, "-3.0", "1E+1")] == [12, 9, 19]
        projector.volume = 8.0
        for call in (projector.set, projector.adjust):
            with pytest.raises(TypeError, match="not a fraction"):
                call("volume", 7.4)
        assert projector.volume == 8


def test_messages_name_the_cause():
    assert "fraction" in run(*EMULATED, "set", "volume", "7.4", status=2).stderr
    assert "fraction" in run(*EMULATED, "apply", "-", stdin='{"volume": 7.4}', status=2).stderr
    assert "10 -> 9" in out(*EMULATED, "apply", "-", stdin='{"volume": "9.0"}')
    assert out(*EMULATED, "adjust", "volume", "-2.0") == "8"
    said = run("--port", "192.168.1.20", "--model", "4210x", "on", status=3).stderr
    assert "tcp://192.168.1.20:PORT" in said and "own network port is not supported" in said
    assert run(*EMULATED, "get", "volme", status=2).stderr.count(",") < 6
    assert "none" not in run(*EMULATED, "set", "source", status=2).stderr
    assert "cooling" not in out("--model", "4210x", "settings")
    assert "may lock" in run(*EMULATED, "send", "password", "1234", status=2).stderr
    assert "capitals and digits" in run(*EMULATED, "--yes", "send", "change-password", "1234", "abcd").stderr
    for model in ("S320wi", "7700HD"):
        run("--model", model, "encode", "menu")


@pytest.mark.parametrize("faults", [[], ["unframed-standby"]])
def test_a_setting_in_standby_says_so(faults):
    with Emulator("4210x", faults=faults) as unit:
        unit.power = "standby"
        said = run("--port", unit.port, "--model", "4210x", "set", "volume", "5", status=3 if faults else 1).stderr
    assert "it is in standby" in said and "cable" not in said


def test_the_doctor_does_not_ask_to_switch_on_what_is_on():
    reads = [row for row in json.loads(out("--model", "7700fullhd", "--json", "commands")) if row["kind"] == "read"]
    with Emulator("7700fullhd", faults=[f"refuse={row['code']:x}" for row in reads if row["code"] != 0xFF]) as unit:
        said = out("--port", unit.port, "doctor")
    assert "it is on" in said and "switch it on" not in said


def test_a_scene_is_reached_by_every_way(rooms):
    with Emulator("4210x", warm_up=0.2) as hall, Emulator("2400mp") as lab:
        rooms.write_text(entry("hall", hall.port) + entry("lab", lab.port, "2400mp") + FILM)
        hall.power = "standby"
        assert "failed: lab" in run("--all", "apply", "--scene", "Film", status=1).stderr
        assert (hall.power, hall.source, hall.volume) == ("on", "hdmi", 12)
        with Projector(name="hall") as p:
            assert p.apply(scene="film", volume=3)["volume"].value == hall.volume == 3
            with pytest.raises(BadValueError, match="did you mean film"):
                p.apply(scene="flim")
        run("--port", hall.port, "--model", "4210x", "apply", "--scene", "film")
        assert hall.volume == 12

        rooms.write_text(rooms.read_text().replace("volume", "volme"))
        hall.take_records()
        assert "rooms.toml:10:1: " in run("--all", "apply", "--scene", "film", status=2).stderr
        assert hall.take_records() == [] and "did you mean volume" in run("rooms", status=2).stderr
        run("--name", "hall", "off")


@pytest.mark.parametrize("words", ["status", "settings", "doctor", "set language x", "get volme", "--help", "models"])
def test_a_terminal_gets_whole_words_within_its_width(words):
    # A spinner erases its line before it draws it again.
    shown = without_colour(on_terminal([*EMULATED, *words.split()])[1].replace("\x1b[2K", "\n"))
    assert max(map(len, shown.splitlines())) <= 80
    piped = run(*EMULATED, *words.split(), status=2 if words[:3] in ("set", "get") and " " in words else 0)
    assert {word for word in (piped.stdout + piped.stderr).split() if not word[0].isdigit()} <= set(shown.split())


def test_a_terminal_gets_colour_groups_units_and_times():
    shown = on_terminal([*EMULATED, "status"])[1]
    assert "\x1b[" in shown and "PICTURE" in shown and "800 h" in shown
    assert "\x1b[" in on_terminal([*EMULATED, "get", "x"])[1]
    for words in (["status"], ["get", "x"]):
        assert "\x1b[" not in on_terminal([*EMULATED, *words], env={"NO_COLOR": "1"})[1]
    with Terminal(PROJECTOR, *EMULATED, "watch", "volume") as watch:
        time, *rest = without_colour(until(watch.read)).split()
    assert time.count(":") == 2 and rest == ["volume", "10"]


SHELLS = {
    "bash": (["--norc"], "source <(projector completions bash)"),
    "zsh": (["-f"], "autoload -U compinit; compinit -u -D; source <(projector completions zsh)"),
    "fish": (["--no-config"], "projector completions fish | source"),
}
COMPLETIONS = [
    ("--model 77", ["--model", "7700fullhd"]),
    ("--model=77", ["--model=7700fullhd"]),
    ("--name bi", ["--name", "big hall"]),
    ("--port em", ["--port", "emulator"]),
    ("--name old set source s-", ["--name", "old", "set", "source", "s-video"]),
    ("--name old get f", ["--name", "old", "get", "firmware"]),
    ("--model 1609wx set source d", ["--model", "1609wx", "set", "source", "dvi"]),
    ("--model 4210x set source n", ["--model", "4210x", "set", "source", "n"]),
    ("--model 4210x set aspect-ratio 16:", ["--model", "4210x", "set", "aspect-ratio", "16:9"]),
    ("--name 'big hall' apply sou\th", ["--name", "big hall", "apply", "source=hdmi"]),
    ("send me", ["send", "menu"]),
    ("apply --scene f", ["apply", "--scene", "film"]),
    ("apply save", ["apply", "saved file.json"]),
    ("apply ~/sa", ["apply", "~/saved file.json"]),
    ("togg", ["toggle"]),
]


@pytest.mark.parametrize("shell", SHELLS)
def test_tab_completes_in_the_real_shell_and_touches_no_port(shell, rooms, pty_device, tmp_path):
    unit, (options, loading) = pty_device({}), SHELLS[shell]
    rooms.write_text(entry("big hall", unit.port) + entry("old", unit.port, "2400mp") + FILM)
    (tmp_path / "saved file.json").touch()
    with Terminal(system_program(shell), *options, "-i", cwd=tmp_path, env={"HOME": str(tmp_path)}) as terminal:
        terminal.type(f"{loading}\n")
        for number, (typed, words) in enumerate(COMPLETIONS):
            # After Tab, Ctrl-A goes back to put a command in front that only notes the words.
            terminal.type(f"projector {typed}\t\x01printf '%s\\n' > {number}.txt \n")
            noted = tmp_path / f"{number}.txt"
            until(lambda noted=noted: terminal.read() and noted.exists() and noted.read_text())
            assert noted.read_text().replace(str(tmp_path), "~").splitlines() == ["projector", *words], typed
    assert unit.frames == []


@pytest.mark.parametrize("shell", SHELLS)
def test_a_completed_name_stays_text_in_any_quotes(shell, rooms, tmp_path):
    (options, loading), name = SHELLS[shell], 'a$(touch x) `touch x` it\'s "so" \\ !!b'
    write_rooms(rooms, **{name: {"port": "emulator", "model": "4210x"}})
    with Terminal(system_program(shell), *options, "-i", cwd=tmp_path, env={"HOME": str(tmp_path)}) as terminal:
        terminal.type(f"{loading}\n")
        for number, quote in enumerate(["", '"', "'"]):
            terminal.type(f"projector --name {quote}a\t\x01printf '%s\\n' > {number}.txt \n")
            noted = tmp_path / f"{number}.txt"
            until(lambda noted=noted: terminal.read() and noted.exists() and noted.read_text())
            assert noted.read_text().splitlines() == ["projector", "--name", name], quote
    assert not (tmp_path / "x").exists()
