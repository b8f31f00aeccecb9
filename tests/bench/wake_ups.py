"""How often a program that has nothing to do but poll is woken."""

from __future__ import annotations

import subprocess
import sys
import time
from pathlib import Path

from measuring import MODEL, report, started
from projector import Emulator

# Starting, and the first round of all the polls, are over by then.
SETTLING = 3
SECONDS = 20
IDLE = """
import sys, projector
p = projector.Projector(sys.argv[1], "4210x")
print(p.volume, flush=True)
sys.stdin.read()
"""


def voluntary_switches(process: int) -> int:
    statuses = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/status")]
    return sum(int(status.split("\nvoluntary_ctxt_switches:")[1].split()[0]) for status in statuses)


def wake_ups_and_frames(process: int, unit: Emulator) -> tuple[int, int]:
    time.sleep(SETTLING)
    unit.take_records()
    before = voluntary_switches(process)
    time.sleep(SECONDS)
    return voluntary_switches(process) - before, len(unit.take_records())


def idle_client() -> None:
    with Emulator("4210x") as unit:
        command = [sys.executable, "-c", IDLE, unit.port]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
            assert client.stdout and client.stdout.readline() == b"10\n"
            wake_ups, _ = wake_ups_and_frames(client.pid, unit)
    report("Idle Python client, wake-ups a second", wake_ups / SECONDS, 0.1, f"{wake_ups} in {SECONDS} s")


def for_each_poll(what: str, limit: float, *arguments: str) -> None:
    # It is not paced, so that a reply comes whole and wakes its reader once.
    with Emulator("4210x") as unit, started(*MODEL, "--port", unit.port, *arguments) as (process, _):
        wake_ups, polls = wake_ups_and_frames(process, unit)
    detail = f"{wake_ups} for {polls} polls in {SECONDS} s"
    report(f"{what}, wake-ups a poll", wake_ups / max(polls, 1), limit, detail, polls >= SECONDS / 2)


def watch() -> None:
    # One when the poll is due, and one for its reply. As many again may pass it between threads.
    for_each_poll("`watch power`", 4, "watch", "power")


def idle_service() -> None:
    # One for each reply, and at most one for its time: several polls fall due together.
    for_each_poll("Idle `serve`", 2, "serve", "--listen", "127.0.0.1:0")
