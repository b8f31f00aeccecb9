"""These tests have an interpreter of their own, without our package. They use the command that cargo built."""

import json
import logging
import subprocess

import pytest
from home import Home
from service import Broker, Service
from support import ROOT


class Programs:
    binary = ROOT / "target" / "debug" / "projector"

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        self.processes.append(subprocess.Popen([self.binary, *arguments], stdout=subprocess.PIPE, text=True))
        return self.processes[-1]

    def json(self, *arguments):
        return json.loads(subprocess.check_output([self.binary, "--json", *arguments]))

    def emulate(self, model, *options):
        """The process, and its port."""
        process = self.start("--model", model, "emulate", "--warm-up=3", "--cool-down=5", *options)
        return process, process.stdout.readline().strip()

    def serve(self, rooms, *options):
        """`rooms` has a port and a model for each name."""
        path = self.folder / f"rooms-{len(self.processes)}.toml"
        tables = (
            f'[projectors."{name}"]\nport = "{port}"\nmodel = "{model}"\n' for name, (port, model) in rooms.items()
        )
        path.write_text("".join(tables) + '[scenes."film & tea"]\npower = "on"\nvolume = 17\n', "utf-8")
        which = ("--name", *rooms) if len(rooms) == 1 else ("--all",)
        return Service(self.start("--config", path, *which, "serve", "--listen=0", *options), next(iter(rooms)))


@pytest.fixture
def programs(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    programs = Programs(tmp_path)
    yield programs
    for process in programs.processes:
        process.kill()
        process.wait()


@pytest.fixture
def broker(tmp_path):
    broker = Broker(tmp_path).start()
    yield broker
    broker.stop()


@pytest.fixture
def home(tmp_path):
    home = Home(tmp_path / "home")
    yield home
    home.stop()


@pytest.fixture
def warnings(caplog):
    """What Home Assistant has complained of so far."""

    def complaints():
        own = (record for record in caplog.records if record.name.startswith("homeassistant"))
        return [record.getMessage() for record in own if record.levelno >= logging.WARNING]

    return complaints
