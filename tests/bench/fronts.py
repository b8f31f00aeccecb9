"""The service and its fronts."""

from __future__ import annotations

import asyncio
import contextlib
import http.client
import multiprocessing
import queue
import random
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Callable
from urllib.parse import urlsplit

from measuring import MODEL, medians, paced_unit, percentile_99, report, rooms_files, serving, started, tapped
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from projector import Projector

MENU = bytes.fromhex("be ef 10 05 00 c7 bf 11 11 01 00 02")
SERVE = ("serve", "--listen", "127.0.0.1:0")
PATH = "/api/projectors/4210x"
# Enough to meet a round of all the slow polls.
PRESSES = 600


def time_to_wire(what: str, press: Callable[[], object], arrivals: queue.Queue[float]) -> None:
    latencies, chance = [], random.Random(1)
    for _ in range(PRESSES):
        time.sleep(chance.uniform(0.01, 0.07))
        start = time.perf_counter()
        press()
        latencies.append(arrivals.get(timeout=5) - start)
    assert arrivals.empty()
    report(f"{what}, 99th percentile, ms", percentile_99(latencies) * 1e3, 25, f"slowest {max(latencies) * 1e3:.0f} ms")


def read_the_state(port: int) -> None:
    """Fifty clients, each of which asks again as soon as it has its answer."""

    async def client() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while True:
            writer.write(f"GET {PATH} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(head.split(b"content-length: ")[1].split()[0]))

    async def clients() -> None:
        await asyncio.wait_for(asyncio.gather(*(client() for _ in range(50))), 120)

    asyncio.run(clients())


def key_among_readers() -> None:
    def press() -> None:
        connection.request("POST", f"{PATH}/commands/menu")
        assert connection.getresponse().read() == b'{"value":null}'

    with (
        paced_unit() as unit,
        tapped(unit, MENU) as (port, arrivals),
        serving(*MODEL, "--port", port, *SERVE) as url,
        contextlib.closing(http.client.HTTPConnection(urlsplit(url).netloc)) as connection,
    ):
        readers = multiprocessing.get_context("spawn").Process(target=read_the_state, args=(urlsplit(url).port,))
        readers.start()
        try:
            time.sleep(1)
            time_to_wire("HTTP key to the wire among 50 readers", press, arrivals)
            assert readers.is_alive()
        finally:
            readers.terminate()


def read_through_the_service() -> None:
    with (
        paced_unit() as own_port,
        paced_unit() as shared_port,
        serving(*MODEL, "--port", shared_port, *SERVE),
        Projector(own_port, "4210x") as own,
        Projector(shared_port, "4210x") as shared,
    ):
        through, direct = medians(1001, lambda: shared.volume, lambda: own.volume)
    detail = f"{through * 1e3:.2f} ms / {direct * 1e3:.2f} ms"
    report("Read through the service / direct", through / direct, 1.15, detail)


def cpu_seconds(process: int) -> float:
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{process}/task").glob("*/schedstat")) / 1e9


def footprint(*arguments: str) -> tuple[float, float]:
    """The peak megabytes, and the percent of a core, of a service that nobody asks anything."""
    seconds = 40
    with started(*arguments, *SERVE) as (process, _):
        before = cpu_seconds(process)
        time.sleep(seconds)
        load = (cpu_seconds(process) - before) / seconds
        peak = Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]
    return int(peak) * 1024 / 1e6, load * 100


def idle_service() -> None:
    with paced_unit() as port:
        megabytes, load = footprint(*MODEL, "--port", port)
    report("`serve`, one projector, MB", megabytes, 20, "peak resident")
    report("`serve`, one projector, % of a core", load, 1, "idle")
    with rooms_files() as (_, rooms):
        megabytes, load = footprint("--config", rooms, "--all")
    report("`serve`, 500 projectors, MB", megabytes, 150, f"at {load:.0f}% of a core")


@contextlib.contextmanager
def broker(wanted: str) -> Iterator[tuple[str, Client, queue.Queue[bytes]]]:
    """mosquitto's URL, a client of it, and the payloads that come under the topics that are wanted."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    payloads: queue.Queue[bytes] = queue.Queue()
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_message = lambda _client, _data, message: payloads.put(bytes(message.payload))
    with contextlib.ExitStack() as stack:
        config = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "mosquitto.conf"
        config.write_text(f"log_dest none\nset_tcp_nodelay true\nlistener {port} 127.0.0.1\nallow_anonymous true\n")
        process = subprocess.Popen([shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", config])
        stack.callback(process.terminate)
        time.sleep(0.5)
        client.connect("127.0.0.1", port)
        client.subscribe(wanted)
        client.loop_start()
        stack.callback(client.disconnect)
        yield f"mqtt://127.0.0.1:{port}", client, payloads


def mqtt_command() -> None:
    with (
        broker("projector/4210x/availability") as (url, client, payloads),
        paced_unit() as unit,
        tapped(unit, MENU) as (port, arrivals),
        serving(*MODEL, "--port", port, *SERVE, "--mqtt", url),
    ):
        assert payloads.get(timeout=10) == b"online"
        time_to_wire("MQTT command to the wire", lambda: client.publish("projector/4210x/command", "menu"), arrivals)


def mqtt_announcements() -> None:
    with rooms_files() as (_, rooms), broker("homeassistant/device/+/config") as (url, _, payloads):
        start, devices = time.perf_counter(), set[bytes]()
        with serving("--config", rooms, "--all", *SERVE, "--mqtt", url):
            while len(devices) < 500:
                devices.add(payloads.get(timeout=30))
            taken = time.perf_counter() - start
    report("MQTT, 500 projectors announced, s", taken, 5, f"{sum(map(len, devices)) / 1e6:.0f} MB in all")


def busy_bridge() -> None:
    polls = {"POWR ?": "1", "INPT ?": "11", "AVMT ?": "30", "LAMP ?": "800 1", "ERST ?": "000000", "INFO ?": "M0R001"}
    latencies: list[float] = []
    wrong: list[bytes] = []

    async def client(port: int, number: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        await reader.readuntil(b"\r")
        for turn in range(100):
            change = {"INPT 11": "OK"} if turn == 2 * number else {}
            for command, answer in {**polls, **change}.items():
                start = time.perf_counter()
                writer.write(f"%1{command}\r".encode())
                reply = await reader.readuntil(b"\r")
                latencies.append(time.perf_counter() - start)
                if reply != f"%1{command[:4]}={answer}\r".encode():
                    wrong.append(reply)
            await asyncio.sleep(0.1)
        writer.close()

    async def clients(port: int) -> None:
        await asyncio.gather(*(client(port, number) for number in range(50)))

    with (
        paced_unit() as port,
        serving(*MODEL, "--port", port, "pjlink", "--listen", "127.0.0.1:0") as line,
    ):
        asyncio.run(clients(int(line.rsplit(":", 1)[1])))
    slowest = f"slowest {max(latencies) * 1e3:.0f} ms"
    report("PJLink, 50 clients, 99th percentile, ms", percentile_99(latencies) * 1e3, 100, slowest)
    report("PJLink, 50 clients, wrong replies", len(wrong), 0, f"of {len(latencies):,}")
