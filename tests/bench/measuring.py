"""What the measures share: running the command, timing, and a tap on the wire."""

from __future__ import annotations

import contextlib
import os
import queue
import resource
import select
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import tty
from collections.abc import Iterator
from pathlib import Path
from typing import Callable

import serial

ROOT = Path(__file__).resolve().parents[2]
BINARY = str(ROOT / "target" / "release" / "projector")
# The last release's command.
RELEASED = os.environ.get("RELEASED_BINARY", str(ROOT / "target" / "released" / "release" / "projector"))
TIMED_DECODING = str(ROOT / "target" / "release" / "examples" / "timed_decoding")
TIMED_SETS = str(ROOT / "target" / "release" / "examples" / "timed_sets")
MODEL = ("--model", "4210x")
# What the services remember of emulators must not go among the user's own projectors.
STATE = tempfile.TemporaryDirectory()
os.environ["XDG_STATE_HOME"] = STATE.name


def report(what: str, figure: float, limit: float, detail: str, is_valid: bool = True) -> None:
    """A figure that was reached by leaving work out is not valid, and misses however low it is."""
    verdict = "" if is_valid and figure <= limit else " MISSED"
    print(f"| {what} | {figure:.3g} | {limit:g} | {detail} |{verdict}", flush=True)


def medians(rounds: int, *jobs: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> list[float]:
    """The jobs take turns, so that they share whatever else the machine is doing."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds):
        for job, taken in zip(jobs, times):
            start = clock()
            job()
            taken.append(clock() - start)
    return [statistics.median(taken) for taken in times]


@contextlib.contextmanager
def started(*arguments: str) -> Iterator[tuple[int, str]]:
    """The command in a process of its own: its id, and the first line that it prints."""
    with subprocess.Popen(
        [BINARY, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            assert process.stdout
            yield process.pid, process.stdout.readline().strip()
        finally:
            process.terminate()


@contextlib.contextmanager
def serving(*arguments: str) -> Iterator[str]:
    with started(*arguments) as (_, line):
        yield line


def run(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True)


def peak_megabytes(*command: str) -> float:
    # A child of this process would start with this process's peak.
    return int(run("/usr/bin/time", "-f", "%M", *command).stderr) * 1024 / 1e6


def percentile_99(times: list[float]) -> float:
    return statistics.quantiles(times, n=100)[98]


@contextlib.contextmanager
def paced_unit(*options: str) -> Iterator[str]:
    with serving(*MODEL, "emulate", "--fault", "paced", *options) as port:
        yield port


@contextlib.contextmanager
def rooms_files() -> Iterator[tuple[str, str]]:
    """A file with one paced emulator on loopback TCP, and one with 500."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 8192), most))
    # In this process they would use up the descriptors below 1,024, and paho and pyserial can `select` no others.
    command = [sys.executable, str(Path(__file__).with_name("run_emulators.py")), "500"]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as units,
        tempfile.TemporaryDirectory() as name,
    ):
        assert units.stdout
        folder, ports = Path(name), units.stdout.readline().split()
        rooms = [f'[projectors.r{at}]\nport = "{port}"\nmodel = "4210x"\n' for at, port in enumerate(ports)]
        (folder / "1").write_text(rooms[0])
        (folder / "500").write_text("".join(rooms))
        yield str(folder / "1"), str(folder / "500")


@contextlib.contextmanager
def relayed(port: str, on_request: Callable[[bytes], None], on_reply: Callable[[bytes], None]) -> Iterator[str]:
    """A pty that leads to `port`, and tells of the bytes that pass through it."""
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    stop = threading.Event()

    def relay(unit: int) -> None:
        while not stop.is_set():
            for source in select.select([ours, unit], [], [], 0.1)[0]:
                data = os.read(source, 256)
                (on_request if source == ours else on_reply)(data)
                os.write(unit if source == ours else ours, data)

    with serial.Serial(port, 19200) as line:
        thread = threading.Thread(target=relay, args=(line.fileno(),))
        thread.start()
        try:
            yield os.ttyname(theirs)
        finally:
            stop.set()
            thread.join()
            os.close(ours)
            os.close(theirs)


@contextlib.contextmanager
def tapped(port: str, *frames: bytes) -> Iterator[tuple[str, queue.Queue[float]]]:
    """A pty that leads to `port`, and the times at which any of `frames` passes through it."""
    times: queue.Queue[float] = queue.Queue()

    def on_request(data: bytes) -> None:
        if any(frame in data for frame in frames):
            times.put(time.perf_counter())

    with relayed(port, on_request, on_reply=lambda _: None) as tap:
        yield tap, times
