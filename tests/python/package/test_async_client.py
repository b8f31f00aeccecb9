import asyncio
import inspect
import subprocess
import sys

import projector
import pytest
from projector import AsyncProjector, Emulator, Projector
from support import LAMP, MENU, STATUS, UP


def test_it_has_the_same_methods():
    for name, method in vars(Projector).items():
        if inspect.isfunction(method) and not name.startswith("_") and name != "watch":
            assert inspect.iscoroutinefunction(getattr(AsyncProjector, name))
            assert inspect.signature(getattr(AsyncProjector, name)) == inspect.signature(method)


def test_tasks_share_it():
    async def main():
        async with AsyncProjector("emulator", model="4210x") as p:
            await p.set("volume", 3)
            assert await asyncio.gather(*[p.get(name) for name in ["volume", "lamp_hours"] * 100]) == [3, 800] * 100
            with pytest.raises(ValueError, match="0 to 20"):
                await p.set("volume", 21)
            await p.power_off(wait=True)
            assert await p.status() == {"power": "standby"}
        with pytest.raises(projector.LinkError, match="closed"):
            await p.status()

    asyncio.run(main())


def test_a_cancelled_call_shifts_no_reply(device):
    unit = device({UP: "+500 00", STATUS: "00 ff 03", MENU: "01", LAMP: "00 2f 20 03"})

    async def main():
        async with AsyncProjector(unit.port, model="4210x", timeout=10) as p:
            begun, queued = asyncio.ensure_future(p.send("up")), asyncio.ensure_future(p.send("down"))
            # The loop runs while the call waits.
            while not unit.frames:
                await asyncio.sleep(0.01)
            queued.cancel()
            begun.cancel()
            with pytest.raises(projector.RefusedError):
                await p.send("menu")
            assert begun.cancelled() and await p.get("lamp-hours") == 800

    asyncio.run(main())
    assert [frame for frame in unit.frames if frame != STATUS] == [UP, MENU, LAMP]


def test_cancelling_a_wait_frees_the_line():
    async def main(port):
        async with AsyncProjector(port, model="4210x") as p:
            with pytest.raises(asyncio.TimeoutError):
                await asyncio.wait_for(p.power_off(deadline=600), 1)
            assert await p.get("power") == "cooling"

    with Emulator("4210x", cool_down=600) as unit:
        asyncio.run(main(unit.port))


def test_a_missing_port_fails_on_entering(tmp_path):
    async def main():
        async with AsyncProjector(tmp_path / "none", model="4210x"):
            pass

    with pytest.raises(projector.LinkError):
        asyncio.run(main())


ABANDON = """
import asyncio, logging, threading, projector
logging.basicConfig(level=logging.DEBUG, handlers=[logging.NullHandler()])
unit = projector.Emulator("4210x", cool_down=600)
p = projector.AsyncProjector(unit.port, model="4210x")
busy = projector.Projector("emulator", model="4210x")
threading.Thread(target=lambda: [busy.status() for _ in iter(int, 1)], daemon=True).start()
async def main():
    await p.get("volume")
    asyncio.ensure_future(p.power_off(wait=True))
    await asyncio.sleep(0.01)
asyncio.run(main())
"""


def test_the_interpreter_exits_cleanly_with_calls_in_flight():
    for _ in range(20):
        done = subprocess.run([sys.executable, "-c", ABANDON], capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
