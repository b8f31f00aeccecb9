"""The package in web frameworks, frozen programs and other people's tests."""

import asyncio
import contextlib
import errno
import json
import logging
import os
import signal
import subprocess
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import projector
import pytest
from projector import AsyncDell4210X, Dell4210X, Emulator, Projector
from support import free_port, linux_only, locked, until, write_rooms

FLASK = """
import os, flask, projector
p = projector.Dell4210X(os.environ["PORT"])
app = flask.Flask(__name__)
app.get("/power", endpoint="power")(lambda: {"power": p.power})
app.post("/on", endpoint="on")(lambda: p.apply(power="on"))
"""
FASTAPI = """
import os, fastapi, projector
p = projector.AsyncDell4210X(os.environ["PORT"])
app = fastapi.FastAPI()

@app.get("/power")
async def power() -> dict[str, str]:
    return {"power": await p.get("power")}

@app.post("/on")
async def on() -> dict[str, projector.Outcome]:
    return await p.apply(power="on")
"""
SERVERS = {
    "flask's reloader": (FLASK, "flask --app app run --reload --port {}"),
    "gunicorn --preload": (FLASK, "gunicorn --preload --threads 4 --bind 127.0.0.1:{} app:app"),
    "fastapi": (FASTAPI, "uvicorn --port {} app:app"),
}


@contextlib.contextmanager
def web_app(folder, code, command, unit):
    """Gives a function that makes a request, and gives its JSON."""

    def request(method, path):
        with urllib.request.urlopen(urllib.request.Request(f"http://127.0.0.1:{port}{path}", method=method)) as answer:
            return json.load(answer)

    def is_up():
        assert server.poll() is None
        with contextlib.suppress(OSError):
            return request("GET", "/power")

    port = free_port()
    (folder / "app.py").write_text(code)
    arguments = [sys.executable, "-m", *command.format(port).split()]
    with subprocess.Popen(
        arguments, cwd=folder, env={**os.environ, "PORT": unit.port}, start_new_session=True
    ) as server:
        try:
            until(is_up, 60)
            yield request
        finally:
            os.killpg(server.pid, signal.SIGKILL)


@linux_only
@pytest.mark.parametrize("server", SERVERS)
def test_a_web_app_answers_while_the_lamp_warms_up(server, tmp_path):
    with Emulator("4210x", warm_up=600) as unit, web_app(tmp_path, *SERVERS[server], unit) as request:
        unit.power = "standby"
        with ThreadPoolExecutor() as pool:
            switching = pool.submit(request, "POST", "/on")
            until(lambda: unit.power == "warming-up")
            assert request("GET", "/power") == {"power": "warming-up"}
            unit.power = "on"
            outcome = switching.result()["power"]
        assert (outcome["result"], outcome["was"], outcome["value"]) == ("changed", "standby", "on")


@linux_only
def test_the_workers_of_a_web_app_take_turns(unit, tmp_path):
    command = "gunicorn --preload --workers 2 --bind 127.0.0.1:{} app:app"
    with web_app(tmp_path, FLASK, command, unit) as request, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(request, ["GET"] * 40, ["/power"] * 40)) == [{"power": "on"}] * 40


FROZEN = """
import asyncio, projector
with projector.Dell4210X("emulator") as p:
    print(p.source, p.apply(volume=3)["volume"].result, next(p.watch("volume")).value, p.model.id)
print(asyncio.run(projector.AsyncDell4210X(projector.Emulator("4210x", virtual_time=True)).get("volume")))
print(projector.doctor("emulator").verdict, projector.choices.Source.HDMI)
"""


@pytest.mark.timeout(400)
def test_pyinstaller_finds_every_module(tmp_path):
    (tmp_path / "show.py").write_text(FROZEN)
    subprocess.run([sys.executable, "-m", "PyInstaller", "--log-level=ERROR", "show.py"], cwd=tmp_path, check=True)
    printed = subprocess.check_output([tmp_path / "dist" / "show" / "show"], text=True)
    assert printed.split() == ["vga-a", "changed", "3", "4210x", "10", "live", "hdmi"]


def test_a_method_can_be_mocked_but_a_misspelt_name_is_still_an_error():
    p, a = Dell4210X("emulator"), AsyncDell4210X("emulator")
    with mock.patch.object(p, "power_off") as blocking, mock.patch.object(a, "power_off") as asynchronous:
        p.power_off()
        asyncio.run(a.power_off())
    assert (blocking.call_count, asynchronous.await_count, p.power) == (1, 1, "on")
    p.power_off()
    assert p.power == "cooling"
    for client, name in [(p, "volumme"), (p, "is_on"), (p, "port"), (a, "volume"), (a, "name")]:
        with pytest.raises(AttributeError):
            setattr(client, name, 3)


@pytest.mark.parametrize("client", [Dell4210X, AsyncDell4210X])
def test_a_value_does_not_replace_a_method(client):
    p = client("emulator")
    with pytest.raises(AttributeError, match=r"call it: power_on\("):
        p.power_on = True
    assert callable(p.power_on)


def test_it_says_which_port_and_room_it_is(unit, tmp_path):
    class Room(Dell4210X):
        def __init__(self, port, name):
            super().__init__(port)
            self.port, self.name = "its own", name

    config = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": "4210x"})
    clients = [Projector(name="hall", config=config), AsyncDell4210X(unit.port), Room(unit.port, "lab")]
    assert [(p.port, p.name) for p in clients] == [(unit.port, "hall"), (unit.port, None), ("its own", "lab")]


@pytest.mark.parametrize(("options", "used"), [({}, "0.1"), ({"timeout": 1.0}, "1")])
def test_an_explicit_timeout_overrides_the_rooms(unit, tmp_path, options, used):
    config = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": "4210x", "timeout": 0.1})
    unit.set_faults(["silent"])
    with Projector(name="hall", config=config, **options) as p, pytest.raises(TimeoutError, match=f"within {used} s"):
        p.send("menu")


def test_skips_retries_and_power_changes_are_logged_above_debug(unit, caplog):
    caplog.set_level(logging.INFO, logger="projector")
    with Dell4210X(unit, timeout=0.5) as p:
        p.apply(p.status())
        assert caplog.records == []
        p.apply({**p.status(), "tint": None})
        unit.set_faults(["lose-next-reply"])
        assert p.volume == 10
        p.power_off()
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO", "INFO"]
    for message, words in zip(caplog.messages, ["no value was saved: tint", "volume-read again", "power-off"]):
        assert words in message


@linux_only
def test_a_link_error_has_an_errno(unit, tmp_path):
    def number(port):
        with pytest.raises(projector.LinkError) as raised:
            Dell4210X(port, timeout=0.1)
        assert "Errno" not in str(raised.value)
        return raised.value.errno

    assert (number(tmp_path / "none"), number(f"tcp://127.0.0.1:{free_port()}")) == (errno.ENOENT, errno.ECONNREFUSED)
    with locked(unit.port):
        assert number(unit.port) == errno.EBUSY
