import json
import shutil

import pytest
from projector import Emulator
from support import INVENTED, linux_only, out, run, until, write_rooms


def test_by_name_and_all(tmp_path):
    shutil.copy(INVENTED, tmp_path)
    with Emulator("4210x") as hall, Emulator(spec=INVENTED) as lab:
        rooms = {"lab": {"port": lab.port, "spec": "invented.yaml"}, "hall": {"port": hall.port, "model": "4210x"}}
        config = ("--config", write_rooms(tmp_path / "rooms.toml", **rooms))
        run(*config, "--name", "Hall", "set", "volume", "3", env={"PROJECTOR_PORT": "ignored"})
        assert (hall.volume, lab.volume) == (3, 7)
        assert [line.split()[:2] for line in out(*config, "--all", "status").splitlines()[1:]] == [
            ["lab", "on"],
            ["hall", "on"],
        ]
        assert json.loads(out(*config, "--all", "--json", "status"))["hall"]["lamp-hours"] == 800
        assert "no setting" in json.loads(out(*config, "--all", "--json", "get", "mute", status=1))["lab"]["error"]
        assert "did you mean hall" in run(*config, "--name", "hal", "on", status=2).stderr
        run(*config, "--all", "set", "volume", "99", status=2)
        run(*config, "--all", "send", "factory-reset", status=2)
        run(*config, "--all", "off", "--wait")
        assert hall.power == lab.power == "standby"


def test_a_dead_projector_delays_no_other(tmp_path, start):
    with Emulator("4210x", faults=["silent"]) as dead, Emulator("4210x") as hall:
        rooms = {
            "dead": {"port": dead.port, "model": "4210x", "timeout": 0.7},
            "hall": {"port": hall.port, "model": "4210x"},
        }
        process = start("--config", write_rooms(tmp_path / "rooms.toml", **rooms), "--all", "off")
        until(lambda: hall.power != "on")
        assert process.poll() is None
        printed, said = process.communicate()
    assert process.returncode == 3 and "unconfirmed: dead" in said
    assert printed.startswith("dead  unconfirmed: power-off was sent") and printed.endswith("hall  ok\n")


@linux_only
def test_the_usual_place(tmp_path):
    env = {"XDG_CONFIG_HOME": str(tmp_path)}
    assert str(tmp_path / "projector" / "rooms.toml") in run("--all", "status", env=env, status=2).stderr
    write_rooms(tmp_path / "projector" / "rooms.toml", hall={"port": "emulator", "model": "s500"})
    assert out("--name", "hall", "get", "power", env=env) == "on"


GOOD = 'format = 1\n[projectors."Salle café"]\nport = "emulator"\nmodel = "4210x"\npjlink-password = "hunter2"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding):
    (tmp_path / "rooms.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert json.loads(out("--config", tmp_path / "rooms.toml", "--all", "--json", "get", "volume")) == {
        "Salle café": 10
    }


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("4210x", "4211x", ":4:9: there is no model"),
        ("port =", "prot =", ':3:1: unknown key "prot": did you mean port?'),
        ('"emulator"', '"tcp://nowhere"', ":3:8: the port"),
        ('model = "4210x"', "", ":2:13: "),
        ('model = "4210x"', 'model = "4210x"\ntimeout = -1', ":5:11: timeout"),
        ('model = "4210x"', 'model = "4210x"\npjlink = "everywhere"', ":5:10: "),
        ('model = "4210x"', 'model = "4210x"\nmodel = "s500"', ":5:1: "),
        ('"hunter2"', '"hunter2', ":5:"),
        ('"hunter2"', "hunter2", ":5:19: "),
        ("format = 1", "format = 2", ":1:10: "),
    ],
)
def test_a_mistake_is_located_and_no_password_is_shown(tmp_path, old, new, said):
    (tmp_path / "rooms.toml").write_text(GOOD.replace(old, new), encoding="utf-8")
    message = run("--config", tmp_path / "rooms.toml", "--all", "status", status=2).stderr
    assert f"rooms.toml{said}" in message and "hunter2" not in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[projectors.".."]\nport = "emulator"\nmodel = "4210x"', "web address"),
        ('[scenes."."]\nvolume = 3', "web address"),
        ('[projectors.hall]\nport = "emulator"\nspec = "C:\\Users\\av\\mine.yaml"', "single quotes"),
        ('[projectors.hall]\nport = "emulator"\nspec = "C:\\temp\\new.yaml"', "single quotes"),
        ('[projectors.hall]\nport = "emulator"\nspec = "C:\\av\\mine.yaml"', "backslash"),
    ],
)
def test_a_name_or_a_path_that_cannot_work_is_explained(tmp_path, text, words):
    (tmp_path / "rooms.toml").write_text(text)
    assert words in run("--config", tmp_path / "rooms.toml", "rooms", status=2).stderr


def test_a_model_without_a_table_is_noted_once_in_setup_and_never_after(tmp_path):
    config = ("--config", tmp_path / "rooms.toml")
    for name in ("hall", "lab"):
        done = run(*config, "--port", "emulator", "--model", "1510x", "--name", name, "setup")
        assert (done.stdout + done.stderr).count("no table for the 1510X") == 1
    assert run(*config, "--all", "get", "power").stderr == ""
