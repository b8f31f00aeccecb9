"""The command line and Python, on a line of their own."""

from __future__ import annotations

import itertools
import json
import re
import resource
import statistics
import sys
import time
from pathlib import Path
from typing import Callable

import serial
from measuring import (
    BINARY,
    MODEL,
    RELEASED,
    TIMED_DECODING,
    TIMED_SETS,
    medians,
    paced_unit,
    peak_megabytes,
    report,
    rooms_files,
    run,
    serving,
    tapped,
)
from projector import Emulator, Projector, encode

POWER_ON = bytes.fromhex("be ef 10 05 00 c6 ff 11 11 01 00 01")
READ_VOLUME = bytes.fromhex("be ef 10 05 00 f2 7f 11 11 01 00 4f")
SECONDS_A_BYTE = 10 / 19200
# The write, its acknowledgement, the read and its reply.
BYTES_OF_A_SET = 13 + 1 + 12 + 3
SETS = 501
HOLD_SECONDS = 5


def status_at_wire_speed() -> None:
    with paced_unit() as port:
        # A port's first run may send a read more, if the last process on that pty was killed.
        run(BINARY, *MODEL, "--port", port, "status")
        traffic = run(BINARY, *MODEL, "--port", port, "-v", "status").stderr
        wire = len(re.findall(r" [0-9a-f]{2}", traffic)) * SECONDS_A_BYTE
        with Projector(port, "4210x") as p:
            (taken,) = medians(21, p.status)
    report("`status` / its bytes' time on the wire", taken / wire, 1.05, f"{taken * 1e3:.1f} ms / {wire * 1e3:.1f} ms")


def seconds_a_read(port: str, rounds: int, reads: int) -> list[float]:
    """Ours, and bare pyserial's."""

    def ours() -> None:
        with Projector(port, "4210x") as p:
            assert all(p.volume == 10 for _ in range(reads))

    def bare() -> None:
        with serial.Serial(port, 19200, timeout=1) as line:
            assert all(line.write(READ_VOLUME) and line.read(3) == b"\x00\x4f\x0a" for _ in range(reads))

    return [taken / reads for taken in medians(rounds, ours, bare)]


def paced_read_against_pyserial() -> None:
    with paced_unit() as port:
        mine, theirs = seconds_a_read(port, rounds=15, reads=100)
    report("Python read / bare pyserial, paced", mine / theirs, 1.02, f"{mine * 1e3:.2f} ms / {theirs * 1e3:.2f} ms")


def unpaced_read_against_pyserial() -> None:
    with serving(*MODEL, "emulate") as port:
        mine, theirs = seconds_a_read(port, rounds=31, reads=2000)
    report("Python read / bare pyserial, unpaced", mine / theirs, 3, f"{mine * 1e6:.1f} µs / {theirs * 1e6:.1f} µs")


def confirmed_set(language: str, seconds_a_set: Callable[[str], float]) -> None:
    # An emulator in this process tells what it was sent, without the delay of a tap.
    with Emulator("4210x", faults=["paced"]) as unit:
        taken = seconds_a_set(unit.port)
        sent = [record.command for record in unit.take_records()]
    wire = BYTES_OF_A_SET * SECONDS_A_BYTE
    detail = f"{taken * 1e3:.2f} ms / {wire * 1e3:.2f} ms"
    is_valid = sent == ["volume-write", "volume-read"] * SETS
    if not is_valid:
        writes, reads = sent.count("volume-write"), sent.count("volume-read")
        detail += f", but {SETS} sets took {writes} writes, {reads} reads and {len(sent) - writes - reads} other frames"
    report(f"Confirmed `set` from {language} / a write and a read on the wire", taken / wire, 1.05, detail, is_valid)


def set_from_python() -> None:
    def seconds_a_set(port: str) -> float:
        volumes = itertools.cycle(range(20))
        with Projector(port, "4210x") as p:
            return medians(SETS, lambda: p.set("volume", next(volumes)))[0]

    confirmed_set("Python", seconds_a_set)


def set_from_rust() -> None:
    def seconds_a_set(port: str) -> float:
        return statistics.median(map(float, run(TIMED_SETS, port, str(SETS)).stdout.split()))

    confirmed_set("Rust", seconds_a_set)


def decoding() -> None:
    seconds = statistics.median(float(run(TIMED_DECODING).stdout) for _ in range(5))
    report("Decoding a frame in Rust, µs", seconds * 1e6, 5, "a byte takes 521 µs on the wire")


def start_up() -> None:
    with serving(*MODEL, "emulate") as port:
        get = (BINARY, *MODEL, "--port", port, "get", "volume")
        mine, python = medians(101, lambda: run(*get), lambda: run(sys.executable, "-c", "pass"))
        report(
            "`get volume` process / empty Python", mine / python, 0.5, f"{mine * 1e3:.1f} ms / {python * 1e3:.1f} ms"
        )
        report("`get volume` process, MB", peak_megabytes(*get), 12, "peak resident")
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
    with rooms_files() as files:
        one, all_ = ((BINARY, "--config", file, "--all", "--json", "get", "power") for file in files)
        assert list(json.loads(run(*all_).stdout).values()) == ["on"] * 500
        single, many = medians(11, lambda: run(*one), lambda: run(*all_))
        report("`--all get power`, 500 / 1", many / single, 10, f"{many * 1e3:.0f} ms / {single * 1e3:.0f} ms")
        report("`--all get power`, 500, MB", peak_megabytes(*all_), 100, "peak resident")


def many_rooms_against_the_release() -> None:
    def cpu_of_ended_children() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def read_all(binary: str) -> None:
        printed = run(binary, "--config", rooms, "--all", "--json", "get", "power").stdout
        assert list(json.loads(printed).values()) == ["on"] * 500

    with rooms_files() as (_, rooms):
        mine, released = medians(21, lambda: read_all(BINARY), lambda: read_all(RELEASED), clock=cpu_of_ended_children)
    detail = f"{mine * 1e3:.0f} ms / {released * 1e3:.0f} ms"
    report("`--all get power`, 500, CPU / the last release's", mine / released, 0.67, detail)


def apply_without_a_change() -> None:
    with paced_unit() as port, Projector(port, "4210x") as p:
        saved = p.status()
        assert {outcome.result for outcome in p.apply(saved).values()} == {"same", "skipped"}
        applying, status = medians(21, lambda: p.apply(saved), p.status)
    detail = f"{applying * 1e3:.0f} ms / {status * 1e3:.0f} ms"
    report("`apply` with nothing to change / `status`", applying / status, 1, detail)


def on_from_standby() -> None:
    def lateness() -> float:
        with paced_unit("--set=power=standby", "--warm-up=30") as unit, tapped(unit, POWER_ON) as (port, power_ons):
            run(BINARY, *MODEL, "--port", port, "on")
            return time.perf_counter() - (power_ons.get_nowait() + HOLD_SECONDS)

    late = [lateness() for _ in range(6)]
    is_valid = min(late) >= 0
    detail = f"the worst of {len(late)}" + ("" if is_valid else ", but it ended before the unit could show the change")
    report("`on` from standby, s after the hold", max(late), 0.5, detail, is_valid)


def apply_from_standby() -> None:
    frames = (POWER_ON, encode("source-hdmi", model="4210x"), encode("volume-write", 8, model="4210x"))

    def lateness(warm_up: float) -> tuple[float, float]:
        """Of the plan's last command, and of the end of the process."""
        with (
            paced_unit("--set=power=standby", f"--warm-up={warm_up}") as unit,
            tapped(unit, *frames) as (port, arrivals),
        ):
            run(BINARY, *MODEL, "--port", port, "apply", "power=on", "source=hdmi", "volume=8")
            ended = time.perf_counter()
        power_on, *changes = arrivals.queue
        assert len(changes) >= 2
        warm = power_on + warm_up
        return changes[-1] - warm, ended - warm

    commands, ends = zip(*(lateness(6 + step * 0.05) for step in range(6)))
    detail = f"the worst of {len(commands)}; the process ends after {max(ends):.2f} s"
    report("`apply` from standby, s after the warm-up", max(commands), 0.5, detail)
