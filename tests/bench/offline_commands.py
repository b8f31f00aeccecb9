"""The commands that need no projector, each on an input of the usual size and on one ten times as large."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Callable

from measuring import BINARY, ROOT, medians, report, run

ROUNDS = 11
USUAL_ROOMS = 500
# Slower than this, a command no longer feels immediate.
LIMIT_MS = 100
LOGGED_EXCHANGE = "10:00:01.123 TX be ef 10 05 00 da 7f 11 11 01 00 2f\n10:00:01.131 RX 00 2f 20 03\n"


def at_both_sizes(
    what: str, unit: str, usual: int, job_for: Callable[[Path, int], Callable[[], object]], limit: float = LIMIT_MS
) -> None:
    """`job_for` is given an empty folder and a size."""
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        times = medians(ROUNDS, job_for(Path(small), usual), job_for(Path(large), 10 * usual))
    at_usual, at_ten_times = (1e3 * seconds for seconds in times)
    report(f"{what}, {10 * usual:,} {unit}, ms", at_ten_times, limit, f"{at_usual:.0f} ms for {usual:,}")


def written(path: Path, text: str) -> str:
    path.write_text(text)
    return str(path)


def rooms_text(count: int) -> str:
    rooms = [f'[projectors.r{at}]\nport = "tcp://127.0.0.1:{10000 + at}"\nmodel = "4210x"\n' for at in range(count)]
    scenes = [f'[scenes.s{at}]\npower = "on"\nsource = "hdmi"\nvolume = {at % 20}\n' for at in range(count // 50)]
    return "".join(rooms + scenes)


def spec_check() -> None:
    def job_for(folder: Path, count: int) -> Callable[[], object]:
        spec = (ROOT / "spec" / "4210x.yaml").read_text()
        files = [written(folder / f"{at}.yaml", spec) for at in range(count)]
        return lambda: run(BINARY, "spec", "check", *files)

    at_both_sizes("`spec check`", "files", 1, job_for)


def spec_import() -> None:
    """A model has at most 256 codes, so the large input repeats the table."""
    rows = json.loads(run(BINARY, "--model=4210x", "--json", "commands", "--format=hex").stdout)
    table = ""
    for row in rows:
        frame = bytes.fromhex(row["frames"][0]["frame"])
        table += f"{row['label']}\t0x{frame[6]:02x}{frame[5]:02x}\t0x{row['code']:02x}\n"

    def job_for(folder: Path, count: int) -> Callable[[], object]:
        file = written(folder / "table.tsv", table * (count // len(rows)))
        return lambda: run(BINARY, "spec", "import", file, "--id=x")

    at_both_sizes("`spec import`", "rows", len(rows), job_for)


def spec_diff() -> None:
    """The smallest documented table has a tenth of the rows of the largest."""
    jobs = [("1100mp", "1200mp"), ("7700fullhd", "s500")]
    small, large = ([str(ROOT / "spec" / f"{model}.yaml") for model in pair] for pair in jobs)
    times = medians(ROUNDS, lambda: run(BINARY, "spec", "diff", *small), lambda: run(BINARY, "spec", "diff", *large))
    report("`spec diff`, the largest files, ms", 1e3 * times[1], LIMIT_MS, f"{1e3 * times[0]:.0f} ms for the smallest")


def verify_from_a_recording() -> None:
    header, _, body = (ROOT / "tests" / "fixtures" / "emulated-s500.txt").read_text().partition("\n\n")
    events = [line.split(maxsplit=1) for line in body.splitlines() if line[:1].isdigit()]
    duration = float(events[-1][0]) + 1

    def job_for(folder: Path, count: int) -> Callable[[], object]:
        rounds = range(count // len(events))
        lines = [f"{float(time) + at * duration:.3f} {event}\n" for at in rounds for time, event in events]
        file = written(folder / "recording.txt", f"{header}\n\n{''.join(lines)}end\n")
        return lambda: run(BINARY, "--model=s500", "spec", "verify", "--from", file)

    at_both_sizes("`spec verify --from`", "lines", len(events), job_for)


def decode() -> None:
    def job_for(_: Path, count: int) -> Callable[[], object]:
        log = (LOGGED_EXCHANGE * (count // 2)).encode()
        return lambda: subprocess.run([BINARY, "decode"], input=log, capture_output=True, check=True)

    at_both_sizes("`decode`", "lines", 1000, job_for)


def tab() -> None:
    def job_for(folder: Path, count: int) -> Callable[[], object]:
        line = f"projector --config {written(folder / 'rooms.toml', rooms_text(count))} --name r1"
        environment = {**os.environ, "PROJECTOR_COMPLETE": "bash"}

        def complete() -> None:
            assert b"r10" in subprocess.check_output([BINARY, line, "r1"], env=environment)

        return complete

    at_both_sizes("Tab", "rooms", USUAL_ROOMS, job_for)


def setup() -> None:
    """The doctor does not know how long a reply is, so it waits for 50 ms of quiet after each of its reads."""
    reads = len(json.loads(run(BINARY, "--port=emulator", "--json", "doctor").stdout)["reads"])

    def job_for(folder: Path, count: int) -> Callable[[], object]:
        rooms = rooms_text(count)

        def add_room() -> None:
            file = written(folder / "rooms.toml", rooms)
            run(BINARY, "setup", "--config", file, "--port=emulator", "--model=4210x", "--name=new")

        return add_room

    at_both_sizes("`setup`", "rooms", USUAL_ROOMS, job_for, limit=1.05 * reads * 50)


def rooms_file() -> None:
    """There is a scene for every 50 rooms."""

    def job_for(folder: Path, count: int) -> Callable[[], object]:
        file = written(folder / "rooms.toml", rooms_text(count))
        return lambda: run(BINARY, "--config", file, "rooms")

    at_both_sizes("`rooms`", "rooms", USUAL_ROOMS, job_for)
