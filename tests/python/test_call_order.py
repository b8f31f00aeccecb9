"""Which of a script's calls wait for each other, and which do not."""

import asyncio
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from projector import AsyncDell4210X, BadValueError, Change, Dell2400MP, Dell4210X, Emulator
from support import Journal, commands, ending, linux_only, until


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
            calls = [p.power_on(wait=True), p.get("brightness"), p.set("brightness", 3), p.get("brightness")]
            results = asyncio.gather(*calls)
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


def test_objects_on_a_port_of_their_own_process_do_not_supersede_each_other():
    async def main():
        await asyncio.gather(*[AsyncDell4210X(unit).set("volume", volume) for volume in (1, 2, 3)])

    with Emulator("4210x", faults=["slow=0.05"]) as unit:
        asyncio.run(main())
        assert [record.value for record in unit.take_records()] == [b"\x01", b"\x02", b"\x03"]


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
