"""Which of a script's calls wait for each other, and which do not."""

import asyncio
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from projector import AsyncDell4210X, BadValueError, Change, Dell2400MP, Dell4210X, Emulator, Projector, SupersededError
from support import Journal, commands, ending, linux_only, out, python, until

KEYS = ["menu", "up", "down", "left", "right", "enter"]


@pytest.fixture(params=["direct", "through a service"])
def unit(request, serve):
    """It is in standby, and its warm-up lasts until the test ends it."""
    with Emulator("4210x", warm_up=600) as unit:
        unit.power = "standby"
        if request.param != "direct":
            serve(unit.port)
        yield unit


def test_reads_and_watches_pass_a_call_that_waits_for_the_lamp(unit):
    with Dell4210X(unit) as p, ThreadPoolExecutor() as pool:
        changes = p.watch("power")
        assert next(changes) == Change("power", "standby")
        waiting = pool.submit(p.power_on, wait=True)
        assert next(changes) == Change("power", "warming-up")
        until(lambda: unit.power == "warming-up")
        assert (p.power, p.status(), waiting.done()) == ("warming-up", {"power": "warming-up"}, False)
        unit.power = "on"
        waiting.result()


def test_a_read_that_the_unit_cannot_answer_yet_keeps_its_place(unit):
    async def main():
        async with AsyncDell4210X(unit) as p:
            switching = asyncio.ensure_future(p.power_on(wait=True))
            await asyncio.to_thread(until, lambda: unit.power == "warming-up")
            await asyncio.sleep(0.2)
            results = asyncio.gather(switching, p.get("brightness"), p.set("brightness", 3), p.get("brightness"))
            await asyncio.to_thread(until, lambda: journal.count("brightness-read"))
            unit.power = "on"
            return await results

    journal = Journal(unit)
    assert asyncio.run(main()) == [None, 50, None, 3]


def test_changes_that_are_started_together_all_run_in_order(unit):
    async def main():
        async with AsyncDell4210X(unit) as p:
            volumes = [p.set("volume", volume) for volume in (1, 2, 3)]
            return await asyncio.gather(*volumes, p.adjust("volume", 1), p.adjust("volume", 1), p.power_off())

    unit.power = "on"
    assert asyncio.run(main()) == [None, None, None, 4, 5, None]
    assert commands(unit) == ["volume-write"] * 5 + ["power-off"]


def test_the_objects_of_one_process_do_not_supersede_each_other(unit):
    async def main():
        await asyncio.gather(*[AsyncDell4210X(unit).set("volume", volume) for volume in (1, 2, 3)])

    unit.power = "on"
    unit.set_faults(["slow=0.05"])
    asyncio.run(main())
    assert [record.value for record in unit.take_records() if record.value] == [b"\x01", b"\x02", b"\x03"]


def test_a_status_that_is_started_with_a_change_shows_its_result():
    async def main():
        async with AsyncDell4210X(unit) as p:
            return await asyncio.gather(
                p.apply(power="on", source="hdmi"), p.status(), p.apply(power="on", dry_run=True)
            )

    with Emulator("4210x", warm_up=6) as unit:
        unit.power = "standby"
        _, status, dry_run = asyncio.run(main())
    assert (status["source"], dry_run["power"].result) == ("hdmi", "same")


def test_hundreds_of_calls_that_are_started_together_keep_their_order(unit):
    async def main():
        async with AsyncDell4210X(unit) as p:
            pairs = [(p.set("brightness", count % 100), p.get("brightness")) for count in range(400)]
            return await asyncio.gather(*[call for pair in pairs for call in pair])

    unit.power = "on"
    assert asyncio.run(main())[1::2] == [count % 100 for count in range(400)]


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_the_keys_that_a_stopped_service_had_not_started_still_go_out_once(serve, end):
    async def main():
        async with AsyncDell4210X(unit) as p:
            keys = asyncio.gather(*[p.send(key) for key in KEYS], return_exceptions=True)
            await asyncio.to_thread(until, lambda: journal.count("up"))
            getattr(service.process, end)()
            return await keys

    with Emulator("4210x", faults=["slow=0.3"]) as unit:
        service, journal = serve(unit.port), Journal(unit)
        results, sent = asyncio.run(main()), journal.changes()
    failed = [key for key, result in zip(KEYS, results) if result is not None]
    assert len(failed) <= 1 and all(result is None or result.may_have_run for result in results), results
    assert sent in (KEYS, [key for key in KEYS if key not in failed])


def test_another_programs_power_off_supersedes_queued_calls_but_no_power_off(serve):
    async def main():
        async with AsyncDell4210X(unit) as p:
            calls = asyncio.gather(p.power_on(wait=True), p.send("menu"), p.power_off(), return_exceptions=True)
            await asyncio.to_thread(until, lambda: service.pending() == {"power": "on"})
            await asyncio.to_thread(service.change, power="off")
            return await calls

    with Emulator("4210x", cool_down=600) as unit:
        unit.power = "cooling"
        service = serve(unit.port)
        assert [type(result) for result in asyncio.run(main())] == [SupersededError, SupersededError, type(None)]


def test_an_object_of_another_model_waits_for_its_turn():
    with Emulator("4210x", cool_down=3) as unit, Dell4210X(unit) as p, ThreadPoolExecutor() as pool:
        other = Projector(unit, "generic", timeout=0.5)
        waiting = pool.submit(p.power_off, wait=True)
        until(lambda: unit.power == "cooling")
        assert (other.power, waiting.result(), p.power) == ("standby", None, "standby")


def test_a_watch_has_its_own_objects_timeout():
    with Emulator("4210x", faults=["slow=0.4"]) as unit, Dell4210X(unit, timeout=0.05), Dell4210X(unit, timeout=5) as p:
        changes = p.watch("volume")
        assert next(changes) == Change("volume", 10)
        unit.volume = 3
        assert next(changes) == Change("volume", 3)


@linux_only
def test_a_watch_goes_on_in_a_forked_child():
    code = """
        import os, projector
        changes = projector.Dell4210X("emulator").watch("volume")
        next(changes)
        if os.fork() == 0:
            print(next(changes).value, flush=True)
            os._exit(0)
        os.wait()
    """
    assert python(code) == "10"


def test_threads_that_never_pause_let_another_program_in():
    def read():
        while not done.is_set():
            assert p.volume == 10

    done = threading.Event()
    with (
        Emulator("4210x", faults=["slow=0.05"]) as unit,
        Dell4210X(unit, timeout=10) as p,
        ThreadPoolExecutor() as pool,
    ):
        readers = [pool.submit(read) for _ in range(3)]
        try:
            assert out("--port", unit.port, "--model", "4210x", "--timeout", 5, "get", "power") == "on"
        finally:
            done.set()
        assert [reader.result() for reader in readers] == [None] * 3


@linux_only
def test_a_signal_handlers_power_off_supersedes_the_wait_that_it_interrupts():
    with Emulator("4210x", cool_down=600) as unit, Dell4210X(unit) as p:
        unit.power = "cooling"
        before = signal.signal(signal.SIGUSR1, lambda *_: p.power_off())
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGUSR1)).start()
        try:
            with pytest.raises(SupersededError) as caught:
                p.power_on(wait=True)
            assert caught.value.outcome == "superseded"
        finally:
            signal.signal(signal.SIGUSR1, before)
        assert commands(unit) == []


def test_virtual_time_stands_still_between_calls():
    with Emulator("4210x", warm_up=9, virtual_time=True) as unit, Dell4210X(unit) as p:
        unit.power = "standby"
        p.power_on()
        time.sleep(0.2)
        assert unit.power == "warming-up"


def test_advance_lets_virtual_time_pass():
    with Emulator("4210x", warm_up=100, virtual_time=True) as unit, Dell4210X(unit) as p:
        unit.power = "standby"
        p.power_on()
        unit.advance(50)
        assert not p.is_on
        unit.advance(50)
        assert p.is_on
        with pytest.raises(BadValueError, match="a day at most"):
            unit.advance(100_000)
    with Emulator("4210x") as unit, pytest.raises(BadValueError, match="virtual_time=True"):
        unit.advance(1)


LOOP = """
import logging, signal, sys, projector
logging.basicConfig(level=logging.DEBUG, filename=sys.argv[2])
p = projector.Dell4210X(sys.argv[1])
signal.signal(signal.SIGTERM, lambda *_: (p.power_off(), sys.exit(0)))
print(flush=True)
while True:
    p.status()
"""


@linux_only
def test_a_signal_handler_can_switch_off_in_the_middle_of_a_call(start, tmp_path):
    for _ in range(6):
        with Emulator("4210x", faults=["paced"], cool_down=600) as unit:
            script, journal = start(unit.port, tmp_path / "log", program=(sys.executable, "-c", LOOP)), Journal(unit)
            script.stdout.readline()
            journal.await_polls(1)
            script.send_signal(signal.SIGTERM)
            assert (ending(script), unit.power) == ((0, ""), "cooling")


@pytest.mark.parametrize(("model", "client"), [("4210x", Dell4210X), ("2400mp", Dell2400MP)])
def test_virtual_time_passes_at_once(model, client):
    # On real time this would outlast the test's timeout.
    with Emulator(model, warm_up=100, cool_down=100, virtual_time=True) as unit, client(unit) as p:
        unit.power = "standby"
        p.apply(power="on", source="s-video")
        assert (unit.power, unit.source) == ("on", "s-video")
        p.power_off(wait=True)
        assert commands(unit) == ["power-on", "source-s-video", "power-off"]


def test_virtual_time_has_no_port():
    with pytest.raises(BadValueError, match="itself"):
        Dell4210X(Emulator("4210x", virtual_time=True).port)
    with pytest.raises(BadValueError, match="cannot listen"):
        Emulator("4210x", virtual_time=True, listen="127.0.0.1:0")
