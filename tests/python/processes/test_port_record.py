"""One process ends or falls idle, and the next takes the port: it knows what the last one knew, and gets its turn."""

import re
import signal
import time
from pathlib import Path

import pytest
from ports import PATIENT, assert_hold_is_kept, at, record_files, script
from projector import Dell4210X, Emulator, LinkError
from support import PROJECTOR, Journal, commands, ending, linux_only, out, run, system_program, until

pytestmark = linux_only

# For this long after a power command, a unit that still reports the earlier state counts as changing.
LATE_POWER_SECONDS = 15


@pytest.fixture(params=[None, "127.0.0.1:0"], ids=["serial", "bridge"])
def any_unit(request):
    with Emulator("4210x", listen=request.param) as unit:
        yield unit


def start_with_clock(start, offset, *arguments):
    program = (system_program("faketime"), "-f", offset, PROJECTOR)
    return start(*arguments, program=program, env={"FAKETIME_DONT_FAKE_MONOTONIC": "1"})


@pytest.mark.parametrize("end", ["SIGINT", "SIGKILL"])
def test_the_reply_to_an_interrupted_command_reaches_no_later_one(start, unit, ctrl_c, end):
    # It is slower than a real unit, so that the reply is still due when the next command has started.
    unit.set_faults(["slow=1", "refuse=0x3f"])
    journal = Journal(unit)
    interrupted = start(*at(unit.port), *PATIENT, "send", "menu")
    until(lambda: journal.count("menu"))
    interrupted.send_signal(signal.Signals[end])
    interrupted.wait()
    run(*at(unit.port), *PATIENT, "set", "tint", 5, status=1)
    run(*at(unit.port), *PATIENT, "set", "volume", 3)
    assert journal.changes() == ["menu", "volume-write"]


def test_apply_does_not_trust_a_read_that_lags_behind_the_last_command(unit):
    unit.source = "hdmi"
    unit.set_faults(["lag=2"])
    run(*at(unit.port), "set", "source", "composite")
    run(*at(unit.port), "apply", "source=hdmi")
    assert unit.source == "hdmi"


def test_adjust_starts_from_the_value_that_the_last_command_set(unit):
    unit.volume = 7
    unit.set_faults(["lag=2"])
    run(*at(unit.port), "set", "volume", 12)
    assert (out(*at(unit.port), "adjust", "volume", 1), unit.volume) == ("13", 13)


def test_on_is_sent_after_the_clock_steps_back(start, unit):
    unit.power = "standby"
    run(*at(unit.port), "on")
    time.sleep(LATE_POWER_SECONDS + 1)
    unit.power = "standby"
    assert ending(start_with_clock(start, "-1h", *at(unit.port), "on"))[0] == 0
    assert commands(unit) == ["power-on", "power-on"]


def test_a_step_forward_of_the_clock_does_not_end_the_hold(start, unit):
    unit.power = "standby"
    journal, began = Journal(unit), time.monotonic()
    run(*at(unit.port), "on")
    reading = start_with_clock(start, "+1h", *at(unit.port), "get", "power")
    assert_hold_is_kept(journal, began)
    assert ending(reading) == (0, "on\n")


def test_commands_that_start_together_all_wait_out_the_hold(start, any_unit):
    any_unit.power = "standby"
    journal, began = Journal(any_unit), time.monotonic()
    run(*at(any_unit.port), "on")
    # They keep the default timeout, which is shorter than the hold.
    readings = [start(*at(any_unit.port), "get", "power") for _ in range(3)]
    assert_hold_is_kept(journal, began)
    assert [ending(reading) for reading in readings] == [(0, "on\n")] * 3


@pytest.mark.parametrize("damage", ["empty", "cut short", "noise"])
def test_a_damaged_record_does_no_harm(unit, damage):
    run(*at(unit.port), "set", "volume", 3)
    [record] = record_files()
    whole = record.read_bytes()
    record.write_bytes({"empty": b"", "cut short": whole[: len(whole) // 2], "noise": b"\xff\0" * 4096}[damage])
    run(*at(unit.port), "set", "volume", 7)
    # The record must work again too, or this would start from the lagging value.
    unit.set_faults(["lag=2"])
    run(*at(unit.port), "set", "volume", 12)
    assert (out(*at(unit.port), "adjust", "volume", 1), unit.volume) == ("13", 13)


def test_without_a_record_a_read_precedes_the_first_change(unit, tmp_path):
    not_a_folder = tmp_path / "file"
    not_a_folder.touch()
    run(*at(unit.port), "send", "menu", env={"PROJECTOR_RUNTIME_DIR": str(not_a_folder), "TMPDIR": str(not_a_folder)})
    *reads, change = [record.command for record in unit.take_records()]
    assert change == "menu"
    assert reads and all(read.endswith("-read") for read in reads)


def test_a_constructor_fails_on_a_port_that_does_not_exist(tmp_path):
    with pytest.raises(LinkError, match="no-such-port"):
        Dell4210X(str(tmp_path / "no-such-port"))


IDLE = """
import signal, sys, projector
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
p = projector.Dell4210X(sys.argv[1])
for _ in range(2):
    print("idle", flush=True)
    signal.sigtimedwait([signal.SIGUSR1], 60)
    print(p.volume, flush=True)
"""


def test_an_idle_script_frees_the_port_and_takes_it_again(start, any_unit):
    idle = start(any_unit.port, program=script(IDLE))
    # It is idle before its first call, and then after one.
    for volume in (3, 4):
        assert idle.stdout.readline() == "idle\n"
        run(*at(any_unit.port), *PATIENT, "set", "volume", volume)
        idle.send_signal(signal.SIGUSR1)
        assert idle.stdout.readline() == f"{volume}\n"


def test_a_watch_whose_reader_has_left_lets_a_command_in(start, any_unit):
    watch = start(*at(any_unit.port), "watch", "volume")
    assert "10" in watch.stdout.readline()
    watch.stdout.close()
    assert out(*at(any_unit.port), *PATIENT, "get", "brightness") == "50"


TIGHT_LOOP = """
import sys, projector
p = projector.Dell4210X(sys.argv[1], timeout=10)
print(p.volume, flush=True)
while p.volume != 3:
    pass
"""


def test_a_script_that_reads_in_a_tight_loop_lets_a_command_in(start, any_unit):
    looping = start(any_unit.port, program=script(TIGHT_LOOP))
    assert looping.stdout.readline() == "10\n"
    run(*at(any_unit.port), *PATIENT, "set", "volume", 3)
    assert ending(looping) == (0, "")


def test_two_shell_loops_do_not_fail_each_other_on_a_lagging_unit(start, unit):
    unit.set_faults(["slow=0.1", "lag=1"])
    loop = 'for volume in $VOLUMES; do "$@" set volume $volume || exit; done'
    loops = [
        start("-c", loop, "sh", PROJECTOR, *at(unit.port), program=("sh",), env={"VOLUMES": volumes})
        for volumes in ("1 2 3 4", "11 12 13 14")
    ]
    for running in loops:
        status, printed = ending(running)
        assert status == 0, printed
    assert unit.volume in (4, 14)


def test_the_next_command_knows_that_a_silent_mp_model_took_a_power_off():
    with Emulator("2400mp") as unit:
        run(*at(unit.port, "2400mp"), "off", "--wait")
        assert unit.power == "standby"
        run(*at(unit.port, "2400mp"), "off")


def start_other_reader(start, unit):
    reader = start("-c", f"exec 3<{unit.port}; echo open; exec cat <&3 >/dev/null", program=("sh",))
    assert reader.stdout.readline() == "open\n"
    until(lambda: Path(f"/proc/{reader.pid}/comm").read_text() == "cat\n")
    # Which of two readers gets a reply is a race. This makes the command lose every time.
    unit.set_faults(["lose-replies=255"])
    return reader


def assert_names_reader(text, reader):
    assert "another program" in text.lower() and {"cat", str(reader.pid)} <= set(re.findall(r"\w+", text)), text


@pytest.mark.parametrize("command", ["get volume", "doctor"])
def test_another_reader_of_the_port_is_named(start, unit, command):
    reader = start_other_reader(start, unit)
    done = run(*at(unit.port), "--timeout", 0.2, *command.split(), status=3)
    assert_names_reader(done.stdout + done.stderr, reader)


def test_on_does_not_take_another_reader_for_a_silent_standby(start):
    with Emulator("2400mp", faults=["power-toggles"]) as unit:
        reader = start_other_reader(start, unit)
        status, printed = ending(start(*at(unit.port, "2400mp"), "--timeout", 0.2, "on"))
        assert (Journal(unit).count("power-on"), unit.power) == (0, "on")
        assert status != 0
        assert_names_reader(printed, reader)
