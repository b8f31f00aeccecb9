"""The promises hold while commands, scripts and a service are paused, interrupted, killed and restarted.

`HISTORY_SEEDS=300` runs that many histories, and `HISTORY_SEEDS=17-17` runs one. With `-s` a summary is printed.
"""

import os
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from histories import judge
from histories.bench import Libraries
from histories.generator import run_history
from histories.history import ON, POWER, STANDBY, Frame, History, Job, Outcome
from ports import build_no_tiocoutq, public_folder
from support import lacking, linux_only

# A history mostly waits for its unit.
AT_ONCE = 48
# A unit that the machine keeps from answering for seconds is beyond what the protocol can protect against.
LONGEST_STALL = 2.0
TIMELINES_SHOWN = 5


def chosen_seeds():
    first, dash, last = os.environ.get("HISTORY_SEEDS", "32").partition("-")
    return range(int(first), int(last) + 1) if dash else range(int(first))


SEEDS = chosen_seeds()


def find_faketime():
    libraries = sorted(Path("/usr").glob("lib*/*/faketime/libfaketimeMT.so.1"))
    return str(libraries[0]) if libraries else lacking("faketime")


@linux_only
@pytest.mark.timeout(400 + 3 * len(SEEDS))
def test_the_promises_hold_between_processes(tmp_path):
    libraries = Libraries(find_faketime(), build_no_tiocoutq(tmp_path))
    runs = {}
    with public_folder() as folder, ThreadPoolExecutor(AT_ONCE) as pool:
        for seed in SEEDS:
            runs[seed] = pool.submit(run_history, seed, folder / str(seed), libraries)
            # So that their processes do not all start at the same moment.
            time.sleep(0.25)

    judged, summaries, details = [], [], []
    for seed, run in runs.items():
        if error := run.exception():
            summaries.append(f"seed {seed} broke off: {error.__cause__ or error!r}")
            details.append("".join(traceback.format_exception(type(error), error, error.__traceback__)))
        elif (history := run.result()).longest_stall < LONGEST_STALL:
            judged.append(history)
            if faults := judge.faults(history):
                summaries += [f"seed {seed} at {fault}" for fault in faults]
                details.append("\n".join([history.timeline(), *faults]))

    changes = [job for history in judged for job in history.jobs if job.verb != "get"]
    done = sum(job.outcome is Outcome.DONE for job in changes)
    summary = f"{len(judged)} of {len(SEEDS)} histories were judged, and {done} of {len(changes)} changes succeeded"
    print(summary)
    if summaries:
        pytest.fail("\n\n".join(["\n".join(summaries), *details[:TIMELINES_SHOWN]]), pytrace=False)
    assert len(judged) >= len(SEEDS) / 2, f"the machine stalled too often: {summary}"
    # A product that fails every call breaks no promise. A few histories are too small a sample.
    assert len(SEEDS) < 8 or done >= len(changes) / 3, summary


def job(verb, name, value, started, ended, outcome=Outcome.DONE, **more):
    return Job("caller", verb, name, value, started, ended=ended, outcome=outcome, **more)


def volume(time, value, ran=True):
    return Frame(time, time, "volume-write", ran, "volume", value)


def menu(time):
    return Frame(time, time, "menu", True, "menu")


def power(time, state, earliest=None):
    return Frame(time, earliest or time, "power-on" if state == ON else "power-off", True, POWER, state)


def read(time):
    return Frame(time, time, "power-read")


def failed_checks(jobs, frames, pauses=()):
    history = History({POWER: STANDBY, "volume": 7}, jobs, frames, pauses=list(pauses))
    assert history.timeline()
    return [check for check in judge.CHECKS if list(check(history))]


BROKEN = {
    "a refused write succeeds": (
        judge.success_means_effect,
        [job("set", "volume", 5, 1, 2)],
        [volume(1.5, 7, ran=False)],
    ),
    "an increment starts from an old value": (
        judge.success_means_effect,
        [job("set", "volume", 12, 1, 2), job("adjust", "volume", 1, 3, 4)],
        [volume(1.5, 12), volume(3.5, 8)],
    ),
    "a key succeeds unsent": (judge.success_means_effect, [job("send", "menu", None, 1, 2)], []),
    "a write that ran is reported as not run": (
        judge.every_change_has_a_caller,
        [job("set", "volume", 3, 1, 2, Outcome.NOT_RUN)],
        [volume(1.5, 3)],
    ),
    "a killed call runs much later": (
        judge.every_change_has_a_caller,
        [job("wait", POWER, ON, 1, 2, Outcome.UNKNOWN)],
        [power(12, ON)],
    ),
    "an earlier call resumes and wins": (
        judge.earlier_calls_do_not_win,
        [job("apply", "volume", 18, 1, 10, accepted=2), job("apply", "volume", 2, 3, 10)],
        [volume(8, 2), volume(9, 18)],
    ),
    "a pending request vanishes": (
        judge.pending_requests_run,
        [job("apply", POWER, ON, 1, 2, Outcome.PENDING, is_drained=True)],
        [],
    ),
    "a key is resent": (judge.no_key_goes_out_twice, [job("send", "menu", None, 1, 3)], [menu(1.5), menu(2.5)]),
    "an increment is resent": (
        judge.no_increment_goes_out_twice,
        [job("adjust", "volume", 1, 1, 3)],
        [volume(1.5, 8), volume(2.5, 9)],
    ),
    "power-on is resent": (
        judge.no_power_on_goes_out_twice,
        [job("wait", POWER, ON, 1, 20)],
        [power(2, ON), power(8, ON)],
    ),
    "a read in the hold": (judge.nothing_is_sent_in_the_hold, [job("wait", POWER, ON, 1, 9)], [power(2, ON), read(3)]),
    "a short caller is turned away": (
        judge.short_callers_get_their_turn,
        [job("get", POWER, None, 1, 2, Outcome.NOT_RUN, error="the port is busy", is_owed_a_turn=True)],
        [],
    ),
}

ALLOWED = {
    "either of two calls wins if their order is unknown": (
        [job("apply", "volume", 18, 1, 10), job("apply", "volume", 2, 3, 10)],
        [volume(8, 2), volume(9, 18)],
    ),
    "an earlier call wins if the later one was told that it failed": (
        [job("apply", "volume", 18, 1, 10, accepted=2), job("apply", "volume", 2, 3, 4, Outcome.NOT_RUN)],
        [volume(9, 18)],
    ),
    "the port is busy with a long call": ([job("get", POWER, None, 1, 2, Outcome.NOT_RUN, error="it is busy")], []),
    "a killed call has run": ([job("send", "menu", None, 1, 2, Outcome.UNKNOWN)], [menu(2.5)]),
    "a value that is already there is not sent": ([job("apply", "volume", 7, 1, 2)], []),
    "the tap sees power-on late": ([job("wait", POWER, ON, 1, 9)], [power(3.5, ON, earliest=2), read(7.1)]),
}


@pytest.mark.parametrize(("check", "jobs", "frames"), BROKEN.values(), ids=list(BROKEN))
def test_the_judge_finds(check, jobs, frames):
    assert failed_checks(jobs, frames) == [check]


@pytest.mark.parametrize(("jobs", "frames"), ALLOWED.values(), ids=list(ALLOWED))
def test_the_judge_allows(jobs, frames):
    assert failed_checks(jobs, frames) == []


def test_the_judge_allows_only_the_frame_that_a_pause_has_held_back():
    pauses, late = [(2, 12)], [judge.every_change_has_a_caller]
    before, during = (job("set", "volume", 3, started, 4, Outcome.UNKNOWN) for started in (1, 3))
    assert failed_checks([before], [volume(12.1, 3)], pauses) == []
    assert failed_checks([before], [read(12.1), volume(12.2, 3)], pauses) == late
    assert failed_checks([during], [volume(12.1, 3)], pauses) == late
    assert failed_checks([job("wait", POWER, ON, 1, 20)], [power(12.1, ON), read(12.2)], pauses) == []
