"""usage: soak.py [MINUTES]    100 rooms, while the broker, the bridges and the service are killed at random.

Half of the units are in standby. Streams of events, the metrics and changes of the volume keep the service busy. Ten
more rooms are switched off again and again while they warm up. It fails if one of those requests is accepted and then
neither done nor shown as not done, if any other unit gets a power frame, or if the service's memory, threads or
descriptors grow within its longest life.
"""

from __future__ import annotations

import contextlib
import json
import logging
import os
import random
import resource
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections import Counter
from pathlib import Path

from measuring import BINARY
from paho.mqtt import MQTTException, publish
from projector import Emulator

ROOMS = 100
MODELS = ("4210x", "1609wx", "2400mp", "7700fullhd", "s500")
ROOMS_ON_A_BRIDGE = 10
LESSON_ROOMS = 10
# A request expires after two minutes, and the service may be down then.
LONGEST_PENDING = 150
DOWN_FOR = (1, 15)
BRIDGE = """
import asyncio, sys
async def carry(source, sink):
    try:
        while data := await source.read(256):
            sink.write(data)
    finally:
        sink.close()
async def main():
    for pair in sys.argv[1:]:
        outer, inner = pair.split(":")
        async def link(reader, writer, inner=inner):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", inner)
            await asyncio.gather(carry(reader, far_writer), carry(far_reader, writer))
        await asyncio.start_server(link, "127.0.0.1", outer)
    await asyncio.Future()
asyncio.run(main())
"""


class Victim:
    """A process that is killed, and started again a little later."""

    def __init__(self, *command: str, env: dict[str, str] | None = None) -> None:
        self.command, self.env, self.kills = command, {**os.environ, **(env or {})}, 0
        self.process: subprocess.Popen[bytes] | None = None
        self.due = 0.0

    def revive(self) -> None:
        if self.process is None and time.monotonic() >= self.due:
            quiet = subprocess.DEVNULL
            self.process = subprocess.Popen(self.command, env=self.env, stdout=quiet, stderr=quiet)

    def kill(self) -> None:
        if self.process:
            assert self.process.poll() is None, f"{self.command[0]} has ended by itself"
            random.choice([self.process.kill, self.process.terminate])()
            self.process.wait()
            self.process, self.due, self.kills = None, time.monotonic() + random.uniform(*DOWN_FOR), self.kills + 1


class Lessons:
    """A room that warms up, and is asked to switch off meanwhile."""

    def __init__(self, url: str, unit: Emulator) -> None:
        self.url, self.unit = url, unit
        self.accepted_at: float | None = None

    def advance(self, outcomes: Counter[str]) -> None:
        if self.accepted_at is None:
            self.unit.power = "warming-up"
            off = urllib.request.Request(self.url, b'{"power": "off"}', method="PATCH")
            with contextlib.suppress(OSError), urllib.request.urlopen(off, timeout=5) as answer:
                self.accepted_at = time.time() if answer.status == 202 else None
        elif outcome := self.outcome(self.accepted_at):
            outcomes[outcome] += 1
            self.accepted_at = None

    def outcome(self, accepted_at: float) -> str | None:
        if self.unit.power == "standby":
            return "done"
        with contextlib.suppress(OSError), urllib.request.urlopen(self.url, timeout=2) as answer:
            failure = json.load(answer).get("failure")
            if failure and failure["setting"] == "power" and failure["time"] >= int(accepted_at):
                return "shown as not done"
        return "lost" if time.time() > accepted_at + LONGEST_PENDING else None


def free_ports(count: int) -> list[int]:
    """Below the ports that the system gives to outgoing connections, so that none is taken while its server is down."""

    def is_free(port: int) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) != 0

    return [port for port in range(21000, 21000 + 2 * count) if is_free(port)][:count]


def footprint(process: int) -> tuple[float, int, int]:
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").read_text().splitlines())
    return int(status["VmRSS"].split()[0]) / 1000, int(status["Threads"]), len(os.listdir(f"/proc/{process}/fd"))


def use(url: str, broker: int) -> None:
    room = f"r{random.randrange(ROOMS)}"
    change = urllib.request.Request(
        f"{url}api/projectors/{room}", b'{"volume": %d}' % random.randrange(20), method="PATCH"
    )
    for request in (change, f"{url}metrics", f"{url}api/events"):
        with contextlib.suppress(OSError), urllib.request.urlopen(request, timeout=2) as answer:
            answer.read(100)
    with contextlib.suppress(OSError, MQTTException):
        publish.single(f"projector/{room}/volume/set", "5", hostname="127.0.0.1", port=broker)


def soak(minutes: float, folder: Path, stack: contextlib.ExitStack) -> None:
    http, mqtt, *outer = free_ports(ROOMS + LESSON_ROOMS + 2)
    models = [MODELS[at % len(MODELS)] for at in range(ROOMS)]
    units = [stack.enter_context(Emulator(model, faults=["paced"], listen="127.0.0.1:0")) for model in models]
    for unit in units[::2]:
        unit.power = "standby"
    lessons = []
    for at in range(ROOMS, ROOMS + LESSON_ROOMS):
        unit = stack.enter_context(Emulator("4210x", warm_up=15, faults=["paced"], listen="127.0.0.1:0"))
        lessons.append(Lessons(f"http://127.0.0.1:{http}/api/projectors/r{at}", unit))
        models.append("4210x")
    rooms = (
        f'[projectors.r{at}]\nport = "tcp://127.0.0.1:{outer[at]}"\nmodel = "{model}"\n'
        for at, model in enumerate(models)
    )
    (folder / "rooms.toml").write_text("".join(rooms))
    (folder / "mosquitto.conf").write_text(f"listener {mqtt} 127.0.0.1\nallow_anonymous true\n")
    pairs = [f"{port}:{unit.port.rsplit(':', 1)[1]}" for port, unit in zip(outer, units + [it.unit for it in lessons])]
    bridges = [
        Victim(sys.executable, "-c", BRIDGE, *pairs[at : at + ROOMS_ON_A_BRIDGE])
        for at in range(0, len(models), ROOMS_ON_A_BRIDGE)
    ]
    broker = Victim(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", str(folder / "mosquitto.conf"))
    options = (f"--config={folder}/rooms.toml", "--all", "serve", f"--listen={http}", f"--mqtt=mqtt://127.0.0.1:{mqtt}")
    service = Victim(BINARY, *options, env={"XDG_STATE_HOME": str(folder), "PROJECTOR_RUNTIME_DIR": str(folder)})
    for victim in (*bridges, broker, service):
        stack.callback(victim.kill)

    start, frames, power_frames = time.monotonic(), 0, 0
    outcomes: Counter[str] = Counter()
    samples: list[tuple[float, int, int]] = []
    while (passed := (time.monotonic() - start) / (60 * minutes)) < 1:
        for victim in (*bridges, broker, service):
            victim.revive()
        time.sleep(1)
        use(f"http://127.0.0.1:{http}/", mqtt)
        for room in lessons:
            room.advance(outcomes)
        records = [record for unit in units for record in unit.take_records()]
        frames += len(records)
        power_frames += sum(record.command in ("power-on", "power-off") for record in records)
        # The service is spared in the later part, in which it is measured.
        for victim, every in [(random.choice(bridges), 10), (broker, 45), (service, 40 if passed < 0.35 else None)]:
            if every and random.randrange(every) == 0:
                victim.kill()
        if passed > 0.45 and service.process:
            samples.append(footprint(service.process.pid))

    third = len(samples) // 3
    early, late = ([statistics.median(column) for column in zip(*part)] for part in (samples[:third], samples[-third:]))
    kills = (
        f"the service {service.kills} times, the broker {broker.kills} and bridges {sum(it.kills for it in bridges)}"
    )
    print(f"{minutes:g} minutes, {frames:,} frames, {power_frames} for the power; killed: {kills}")
    for name, before, after in zip(("MB", "threads", "descriptors"), early, late):
        print(f"{name}: {before:g}, then {after:g}")
    print(f"power-offs that were accepted during warm-up: {dict(outcomes)}")
    assert outcomes["done"] > 0 and outcomes["lost"] == 0
    assert power_frames == 0 and frames > 0
    assert [unit.power for unit in units] == ["standby", "on"] * (ROOMS // 2)
    assert all(after <= 1.1 * before for before, after in zip(early, late))


if __name__ == "__main__":
    # paho logs the end of every connection as an error.
    logging.disable()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 8192), most))
    with contextlib.ExitStack() as stack:
        soak(
            float(sys.argv[1]) if sys.argv[1:] else 20, Path(stack.enter_context(tempfile.TemporaryDirectory())), stack
        )
