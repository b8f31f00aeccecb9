"""The figures in docs/performance.md. Linux only. `tests/run bench` builds what it needs and runs it."""

from __future__ import annotations

import asyncio
import contextlib
import json
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Callable

import serial
from projector import Emulator, Projector

BINARY = str(Path(__file__).resolve().parents[2] / "target" / "release" / "projector")
MODEL = ("--model", "4210x")
READ_VOLUME = bytes.fromhex("be ef 10 05 00 f2 7f 11 11 01 00 4f")
SECONDS_A_BYTE = 10 / 19200


def report(what: str, figure: float, limit: float, detail: str) -> None:
    print(f"| {what} | {figure:.3g} | {limit:g} | {detail} |{'' if figure <= limit else ' MISSED'}", flush=True)


def medians(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns, so that they share whatever else the machine is doing."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds):
        for job, taken in zip(jobs, times):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


@contextlib.contextmanager
def serving(*arguments: str) -> Iterator[str]:
    """The command in a process of its own, and the first line that it prints."""
    with subprocess.Popen(
        [BINARY, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            assert process.stdout
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def run(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True)


def peak_megabytes(*command: str) -> float:
    # A child of this process would start with this process's peak.
    return int(run("/usr/bin/time", "-f", "%M", *command).stderr) * 1024 / 1e6


def status_at_wire_speed() -> None:
    with serving(*MODEL, "emulate", "--fault", "paced") as port:
        traffic = run(BINARY, *MODEL, "--port", port, "-v", "status").stderr
        wire = len(re.findall(r" [0-9a-f]{2}", traffic)) * SECONDS_A_BYTE
        with Projector(port, "4210x") as p:
            (taken,) = medians(21, p.status)
    report("`status` / its bytes' time on the wire", taken / wire, 1.05, f"{taken * 1e3:.1f} ms / {wire * 1e3:.1f} ms")


def read_against_pyserial() -> None:
    def ours() -> None:
        with Projector(port, "4210x") as p:
            assert all(p.volume == 10 for _ in range(2000))

    def bare() -> None:
        with serial.Serial(port, 19200, timeout=1) as line:
            assert all(line.write(READ_VOLUME) and line.read(3) == b"\x00\x4f\x0a" for _ in range(2000))

    with serving(*MODEL, "emulate") as port:
        mine, theirs = (taken / 2000 * 1e6 for taken in medians(31, ours, bare))
    report("Python read / bare pyserial", mine / theirs, 1, f"{mine:.1f} µs / {theirs:.1f} µs")


def start_up() -> None:
    with serving(*MODEL, "emulate") as port:
        get = (BINARY, *MODEL, "--port", port, "get", "volume")
        mine, python = medians(101, lambda: run(*get), lambda: run(sys.executable, "-c", "pass"))
        report(
            "`get volume` process / empty Python", mine / python, 0.5, f"{mine * 1e3:.1f} ms / {python * 1e3:.1f} ms"
        )
        report("`get volume` process, MB", peak_megabytes(*get), 8, "peak resident")
    timed = "import time; start = time.perf_counter(); import projector; print(time.perf_counter() - start)"
    imports = [float(run(sys.executable, "-c", timed).stdout) for _ in range(21)]
    report("`import projector`, ms", statistics.median(imports) * 1e3, 15, "in a new interpreter")


def flat_memory() -> None:
    def resident_after(commands: int) -> float:
        for number in range(commands // 4):
            p.volume = number % 20
            assert (p.volume, p.source, p.send("up")) == (number % 20, "vga-a", None)
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6

    with serving(*MODEL, "emulate") as port, Projector(port, "4210x") as p:
        before, after = resident_after(10_000), resident_after(1_000_000)
    report("Growth over a million commands, MB", after - before, 0.5, f"from {before:.1f} MB")


def many_rooms() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 8192), most))
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        units = [stack.enter_context(Emulator("4210x", faults=["paced"], listen="127.0.0.1:0")) for _ in range(500)]
        rooms = [f'[projectors.r{at}]\nport = "{unit.port}"\nmodel = "4210x"\n' for at, unit in enumerate(units)]
        (folder / "1").write_text(rooms[0])
        (folder / "500").write_text("".join(rooms))
        one, all_ = (
            (BINARY, "--config", str(folder / name), "--all", "--json", "get", "power") for name in ("1", "500")
        )
        assert list(json.loads(run(*all_).stdout).values()) == ["on"] * 500
        single, many = medians(11, lambda: run(*one), lambda: run(*all_))
        report("`--all get power`, 500 / 1", many / single, 10, f"{many * 1e3:.0f} ms / {single * 1e3:.0f} ms")
        report("`--all get power`, 500, MB", peak_megabytes(*all_), 100, "peak resident")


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
        serving(*MODEL, "emulate", "--fault", "paced") as port,
        serving(*MODEL, "--port", port, "pjlink", "--listen", "127.0.0.1:0") as line,
    ):
        asyncio.run(clients(int(line.rsplit(":", 1)[1])))
    slowest = f"slowest {max(latencies) * 1e3:.0f} ms"
    report("PJLink, 50 clients, 99th percentile, ms", statistics.quantiles(latencies, n=100)[98] * 1e3, 100, slowest)
    report("PJLink, 50 clients, wrong replies", len(wrong), 0, f"of {len(latencies):,}")


if __name__ == "__main__":
    print("| Measure | Figure | Limit | Detail |\n| --- | --- | --- | --- |")
    for measure in (status_at_wire_speed, read_against_pyserial, start_up, flat_memory, many_rooms, busy_bridge):
        if measure.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            measure()
