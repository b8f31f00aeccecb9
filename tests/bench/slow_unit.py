"""The service on a unit that takes 100 ms to reply, so that the line is what everyone waits for."""

from __future__ import annotations

import contextlib
import itertools
import queue
import subprocess
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from fronts import SERVE, broker
from measuring import BINARY, MODEL, paced_unit, relayed, report, serving, tapped
from projector import Projector, ProjectorError, encode

SLOW = ("--fault", "slow=0.1")
POWER_OFF = bytes.fromhex("be ef 10 05 00 0c 3e 11 11 01 00 18")
FIRST_READS_SECONDS = 15


@contextlib.contextmanager
def two_writers(port: str) -> Iterator[None]:
    stop = threading.Event()

    def write(volumes: range) -> None:
        with Projector(port, "4210x") as p:
            for volume in itertools.takewhile(lambda _: not stop.is_set(), itertools.cycle(volumes)):
                # The other's value may replace this one, and a unit that is off refuses it.
                with contextlib.suppress(ProjectorError):
                    p.volume = volume

    with ThreadPoolExecutor(2) as pool:
        writers = [pool.submit(write, volumes) for volumes in (range(10), range(10, 20))]
        try:
            yield
        finally:
            stop.set()
    for writer in writers:
        writer.result()


def off_among_writers() -> None:
    give_up_after = 5

    def delay(head_start: float) -> float:
        with (
            paced_unit(*SLOW) as unit,
            tapped(unit, POWER_OFF) as (port, arrivals),
            serving(*MODEL, "--port", port, *SERVE),
            two_writers(port),
        ):
            time.sleep(head_start)
            start = time.perf_counter()
            with subprocess.Popen([BINARY, *MODEL, "--port", port, "off"]) as off:
                try:
                    return arrivals.get(timeout=give_up_after) - start
                except queue.Empty:
                    return give_up_after
                finally:
                    off.kill()

    # The steps make it meet each part of an exchange, and of the second between two polls.
    delays = [delay(1 + step * 0.15) for step in range(8)]
    detail = f"the worst of {len(delays)}" + (", given up" if max(delays) >= give_up_after else "")
    report("Slow unit, off to the wire among 2 writers, s", max(delays), 0.5, detail)


def slider() -> None:
    last = 60

    def lag() -> float:
        for value in range(1, last + 1):
            time.sleep(0.02)
            published_at = time.perf_counter()
            client.publish("projector/4210x/brightness/set", value)
        written_at = arrivals.get(timeout=60)
        while shown.get(timeout=60) != str(last).encode():
            pass
        return written_at - published_at

    with (
        broker("projector/4210x/brightness") as (url, client, shown),
        paced_unit(*SLOW) as unit,
        tapped(unit, encode("brightness-write", last, model="4210x")) as (port, arrivals),
        serving(*MODEL, "--port", port, *SERVE, "--mqtt", url),
    ):
        time.sleep(FIRST_READS_SECONDS)
        lags = [lag() for _ in range(5)]
    report(f"Slow unit, last of {last} slider values to the wire, s", max(lags), 0.5, f"the worst of {len(lags)}")


def idle_polls() -> None:
    # Two rounds of the settings that are read every 20 s.
    seconds = 40
    starts: list[float] = []
    ends: dict[float, float] = {}

    def on_request(_: bytes) -> None:
        starts.append(time.perf_counter())

    def on_reply(_: bytes) -> None:
        ends[starts[-1]] = time.perf_counter()

    with (
        paced_unit(*SLOW) as unit,
        relayed(unit, on_request, on_reply) as port,
        serving(*MODEL, "--port", port, *SERVE),
    ):
        since = time.perf_counter() + FIRST_READS_SECONDS
        time.sleep(FIRST_READS_SECONDS + seconds)
    polls = [end - start for start, end in ends.items() if since <= start < since + seconds]
    assert polls
    report("Slow unit, idle polls / the line's time", sum(polls) / seconds, 0.5, f"{len(polls)} polls in {seconds} s")
