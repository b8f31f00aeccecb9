"""What a script can do beyond single calls: share a port within its process, watch, and find projectors."""

import asyncio
import dataclasses
import json
import os
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import projector
import pytest
from jupyter_client.manager import start_new_kernel
from projector import AsyncDell4210X, Change, Dell2400MP, Dell4210X, Emulator, Projector
from support import Journal, commands, free_port, linux_only, out, until


@pytest.fixture(params=[None, "127.0.0.1:0"], ids=["pty", "tcp"])
def unit(request):
    with Emulator("4210x", listen=request.param) as unit:
        yield unit


def at(unit):
    return "--port", unit.port, "--model", "4210x"


def test_a_notebooks_cell_runs_twice(unit):
    manager, kernel = start_new_kernel()
    cell = f"from projector import Dell4210X\np = Dell4210X({unit.port!r})\np.volume += 1\np"
    try:
        replies = [kernel.execute_interactive(cell, timeout=60)["content"] for _ in range(2)]
    finally:
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)
    assert ([reply["status"] for reply in replies], unit.volume) == (["ok", "ok"], 12)


def test_closing_one_object_leaves_another_working(unit):
    first, second = Dell4210X(unit.port), Projector(unit.port, "4210x", timeout=2)
    first.volume = 3
    first.close()
    with pytest.raises(projector.LinkError, match="closed"):
        first.get("volume")
    assert second.volume == 3
    second.close()
    assert out(*at(unit), "get", "volume") == "3"


def test_those_that_share_a_port_get_their_own_replies(unit):
    def read(setting):
        with Dell4210X(unit.port) as p:
            return {p.get(setting) for _ in range(20)}

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(read, ["volume", "lamp_hours", "brightness"])) == [{10}, {800}, {50}]


def test_objects_with_different_timeouts_keep_one_connection():
    with socket.create_server(("127.0.0.1", 0)) as bridge:
        port = f"tcp://127.0.0.1:{bridge.getsockname()[1]}"
        with Dell4210X(port) as first, bridge.accept()[0] as only, Dell4210X(port, timeout=2) as second:
            answering = threading.Thread(target=lambda: [only.sendall(b"\0") for _ in range(4) if only.recv(12)])
            answering.start()
            for p in (first, second, first, second):
                p.send("menu")
            answering.join()


def test_opening_does_not_wait_for_another_objects_call():
    with Emulator("4210x", warm_up=600) as unit, Dell4210X(unit.port) as first, ThreadPoolExecutor() as pool:
        unit.power = "standby"
        waiting = pool.submit(first.power_on, wait=True)
        until(lambda: unit.power == "warming-up")
        Dell4210X(unit.port).close()
        assert not waiting.done()
        unit.power = "on"


def test_through_a_service_one_objects_power_off_replaces_anothers_wait(serve):
    with Emulator("4210x", warm_up=600) as unit, ThreadPoolExecutor() as pool:
        unit.power = "standby"
        service = serve(unit.port)
        until(lambda: service.setting("power") == "standby")
        with Dell4210X(unit.port) as first, Dell4210X(unit.port) as second:
            waiting = pool.submit(first.apply, power="on", source="hdmi")
            until(lambda: unit.power == "warming-up")
            going_off = pool.submit(second.power_off, wait=True)
            assert "replaced" in str(waiting.exception())
            unit.power = "on"
            going_off.result()
        assert commands(unit) == ["power-on", "power-off"]


def test_two_objects_do_not_toggle_the_lamp_between_them():
    with Emulator("2400mp", faults=["late-power=3"]) as unit:
        unit.power = "standby"
        with Dell2400MP(unit.port) as first, Dell2400MP(unit.port, timeout=2) as second:
            first.power_on()
            second.power_on()
        assert commands(unit) == ["power-on"]


def test_watch_gives_the_present_values_and_then_changes(unit):
    with Dell4210X(unit.port) as p:
        changes = p.watch("mute", "volume")
        assert [next(changes), next(changes)] == [Change("mute", False), Change("volume", 10)]
        unit.volume = 4
        assert next(changes) == Change("volume", 4)
        p.mute = True
        assert next(changes) == Change("mute", True)
        with pytest.raises(projector.UnsupportedError, match="volume"):
            p.watch("volme")


def test_watch_without_names_gives_all_that_a_status_has():
    p = Dell4210X("emulator")
    status = p.status()
    assert {change.setting: change.value for _, change in zip(status, p.watch())} == status


def test_watch_outlasts_a_dead_line():
    address = f"127.0.0.1:{free_port()}"
    with Emulator("4210x", listen=address) as unit:
        changes = Dell4210X(unit.port).watch("volume")
        assert next(changes) == Change("volume", 10)
    lost = next(changes)
    assert (lost.setting, lost.value, type(lost.error)) == ("reachable", False, projector.LinkError)
    with Emulator("4210x", listen=address) as unit:
        unit.volume = 2
        assert [next(changes), next(changes)] == [Change("reachable", True), Change("volume", 2)]


def test_watch_reads_a_setting_again_in_the_round_after_a_dropout():
    with Emulator("4210x") as unit, Dell4210X(unit.port, timeout=0.2) as p:
        changes = p.watch("power", "volume")
        assert next(changes) == Change("power", "on")
        unit.set_faults(["lose-replies=3"])
        assert next(changes) == Change("volume", 10)
        assert Journal(unit).count("power-read") < 15


def test_closing_ends_a_watch(unit):
    p, seen = Dell4210X(unit.port), []
    watcher = threading.Thread(target=lambda: [seen.append(change) for change in p.watch("volume")])
    watcher.start()
    until(lambda: seen)
    p.close()
    watcher.join()
    assert seen == [Change("volume", 10)]


@linux_only
def test_ctrl_c_ends_a_watch(ctrl_c):
    p = Dell4210X("emulator")
    with pytest.raises(KeyboardInterrupt):
        for _ in p.watch("volume"):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    assert p.volume == 10


def test_an_async_watch_lets_other_calls_in_and_ends_on_close(unit):
    async def main():
        a, seen = AsyncDell4210X(unit.port), []
        async for change in a.watch("volume"):
            seen.append(change.value)
            await (a.set("volume", 3) if change.value == 10 else a.close())
        return seen

    assert asyncio.run(main()) == [10, 3]


def test_a_watch_through_a_service_follows_a_setting_that_the_service_polls_seldom(unit, serve):
    service, journal = serve(unit.port), Journal(unit)
    until(lambda: service.setting("brightness") == 50)
    with Dell4210X(unit.port) as p:
        changes = p.watch("brightness", "volume")
        assert [next(changes), next(changes)] == [Change("brightness", 50), Change("volume", 10)]
        polls = journal.count("power-read")
        unit.brightness = 4
        assert next(changes) == Change("brightness", 4)
    # The service itself reads the brightness once in 20 polls of the power.
    assert journal.count("power-read") - polls < 5


def test_watching_all_through_a_service_adds_nothing_to_its_polls(unit, serve, start):
    service, journal = serve(unit.port), Journal(unit)
    until(lambda: service.setting("brightness") == 50)
    polls, reads = journal.count("power-read"), journal.count("brightness-read")
    watch = start(*at(unit), "watch", "--interval", 0.1)
    assert "brightness 50\n" in iter(watch.stdout.readline, "")
    journal.await_polls(4)
    assert journal.count("brightness-read") - reads <= 1 + (journal.count("power-read") - polls) // 20


def test_a_read_that_the_unit_ignores_hides_no_other_setting(start):
    with Emulator("4210x") as unit:
        code = next(row.code for row in projector.model("4210x").commands if row.name == "brightness-read")
        unit.set_faults([f"missing={code:#x}", "silent-on-reject"])
        watch = start(*at(unit), "--timeout", 0.3, "watch", "brightness", "volume")
        assert watch.stdout.readline() == "volume 10\n"
        unit.volume = 4
        assert watch.stdout.readline() == "volume 4\n"
        watch.terminate()
        assert watch.stderr.read() == ""


@pytest.fixture
def config(unit, tmp_path):
    (tmp_path / "rooms.toml").write_text(
        f'format = 1\n[projectors.hall]\nport = "{unit.port}"\nmodel = "4210x"\n'
        f'[projectors.lab]\nport = "tcp://127.0.0.1:{free_port()}"\nmodel = "2400mp"\n'
    )
    return tmp_path / "rooms.toml"


def test_each_room_is_opened_when_it_is_first_used(unit, config):
    rooms = projector.rooms(config)
    assert {name: room.model.id for name, room in rooms.items()} == {"hall": "4210x", "lab": "2400mp"}
    assert out(*at(unit), "get", "volume") == "10"
    assert rooms["hall"].volume == 10
    with pytest.raises(projector.LinkError):
        rooms["lab"].get("power")


@linux_only
def test_a_room_is_found_by_name(config, monkeypatch):
    assert Projector(name="hall", config=config).volume == 10
    (config.parent / "projector").mkdir()
    config.rename(config.parent / "projector" / "rooms.toml")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(config.parent))
    assert Dell4210X(name="hall").volume == 10
    with pytest.raises(projector.BadValueError, match="hall"):
        Projector(name="hal")
    with pytest.raises(projector.BadValueError, match="is a 4210X, not a 2400MP"):
        Dell2400MP(name="hall")
    with pytest.raises(TypeError, match="either a port, or name="):
        Projector("emulator", name="hall")


def test_the_doctor_gives_the_commands_json(unit):
    def timeless(fields):
        return {**fields, "reads": [{**read, "latency_ms": None} for read in fields["reads"]]}

    printed = json.loads(out("--port", unit.port, "--json", "doctor"))
    with Dell4210X(unit.port):
        found = projector.doctor(unit.port)
    assert (found.verdict, timeless(dataclasses.asdict(found))) == ("live", timeless(printed))
    assert projector.doctor(f"tcp://127.0.0.1:{free_port()}").verdict == "cannot-open"


def test_the_ports_are_the_commands():
    assert projector.ports() == json.loads(out("--json", "ports"))
