"""A service starts, stops or restarts during other programs' calls, and nothing outside the line blocks it."""

import contextlib
import os
import re
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import projector
import pytest
from ports import PATIENT, assert_hold_is_kept, at, record_files, script
from projector import Emulator
from service import Service
from support import PROJECTOR, Journal, ending, linux_only, system_program, until, write_rooms

pytestmark = linux_only


@pytest.fixture
def unit():
    """Its warm-up and its cooling last until the test ends them."""
    with Emulator("4210x", warm_up=600, cool_down=600) as unit:
        yield unit


@pytest.fixture
def serve_apart(serve, tmp_path_factory):
    """Starts a service that shares no folder with its clients or with an earlier service, as under systemd."""

    def serve_apart(unit):
        folder = str(tmp_path_factory.mktemp("service"))
        return serve(unit.port, env={"TMPDIR": folder, "PROJECTOR_RUNTIME_DIR": folder})

    return serve_apart


def stop(service, end="terminate"):
    getattr(service.process, end)()
    service.process.wait(30)


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_a_superseded_off_is_not_resumed(serve_apart, start, unit, end):
    service, journal = serve_apart(unit), Journal(unit)
    # The keystone moves a step at a time, so the call is still running when the service stops.
    unit.set_faults(["slow=0.1"])
    applying = start(*at(unit.port), "apply", "v-keystone=120", "power=off")
    until(journal.changes)
    assert service.change(power="on")[0] == 200
    stop(service, end)
    # This only spares a call that resumes the remaining steps.
    unit.v_keystone = 120
    until(lambda: applying.poll() is not None or journal.count("power-off"))
    assert (journal.count("power-off"), unit.power) == (0, "on")
    status, printed = ending(applying)
    assert status == 1 and "may have run" in printed, printed


@pytest.mark.parametrize("first_to_resume", ["earlier", "later"])
def test_the_later_of_two_waiting_scripts_wins_after_a_restart(serve_apart, start, unit, first_to_resume):
    unit.power = "warming-up"
    service, scripts = serve_apart(unit), {}
    for name, volume in [("earlier", 18), ("later", 2)]:
        scripts[name] = start(*at(unit.port), "apply", "power=on", f"volume={volume}")
        until(lambda volume=volume: service.pending().get("volume") == volume)
    # The two would race to resume, so one is paused until the other has ended.
    first = scripts[first_to_resume]
    [second] = [process for process in scripts.values() if process is not first]
    second.send_signal(signal.SIGSTOP)
    stop(service)
    serve_apart(unit)
    unit.power = "on"
    first.wait(30)
    second.send_signal(signal.SIGCONT)
    earlier, later = ending(scripts["earlier"]), ending(scripts["later"])
    assert (unit.volume, earlier[0], later[0]) == (2, 1, 0), (earlier, later)


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_a_lone_script_finishes_its_apply_after_a_restart(serve_apart, start, unit, end):
    unit.power = "standby"
    service, journal = serve_apart(unit), Journal(unit)
    applying = start(*at(unit.port), "apply", "power=on", "source=hdmi", "volume=3")
    until(lambda: unit.power == "warming-up")
    stop(service, end)
    serve_apart(unit)
    unit.power = "on"
    status, printed = ending(applying)
    assert (status, unit.source, unit.volume, journal.count("power-on")) == (0, "hdmi", 3, 1), printed


POWER_ON_AND_WAIT = "import sys, projector; projector.Dell4210X(sys.argv[1]).power_on(wait=True)"


@pytest.mark.parametrize("end", ["terminate", "kill"])
def test_a_script_does_not_repeat_the_power_on_of_a_lost_service(serve_apart, start, end):
    with Emulator("4210x", faults=["power-toggles", "late-power=8"], cool_down=600) as unit:
        # The script waits first, so that no answer to its call can tell it of the power-on.
        unit.power = "cooling"
        service, journal = serve_apart(unit), Journal(unit)
        waiting = start(unit.port, program=script(POWER_ON_AND_WAIT))
        until(lambda: service.pending() == {"power": "on"})
        unit.power = "standby"
        until(lambda: journal.count("power-on"))
        stop(service, end)
        until(lambda: waiting.poll() is not None or journal.count("power-on") > 1)
        assert (journal.count("power-on"), unit.power) == (1, "on")
        assert ending(waiting) == (0, "")


def test_off_supersedes_a_wait_that_has_outlasted_a_restart(serve_apart, start, unit):
    unit.power = "cooling"
    service, journal = serve_apart(unit), Journal(unit)
    waiting = start(*at(unit.port), "on", "--wait")
    until(lambda: service.pending() == {"power": "on"})
    stop(service)
    # These reads are the script's, so it has the port.
    journal.await_polls()
    service = serve_apart(unit)
    status, body = service.change(power="off")
    assert status in (200, 202), body
    unit.power = "standby"
    assert ending(waiting)[0] == 1
    journal.await_polls()
    assert journal.changes() == []


PRIVATE_TMP = """
set -e
mount -t tmpfs tmpfs "$NEW_TMP"
echo "$KEPT" | while read -r folder; do
    case "$folder" in /tmp/*)
        mkdir -p "$NEW_TMP/${folder#/tmp/}"
        mount --bind "$folder" "$NEW_TMP/${folder#/tmp/}"
    esac
done
mount --rbind "$NEW_TMP" /tmp
exec "$@"
"""


def test_a_service_with_a_private_tmp_waits_its_turn_on_a_bridge(start, tmp_path_factory):
    # The command itself may be installed under /tmp.
    kept = "\n".join([sys.prefix, str(Path(projector.__file__).parents[1])])
    env = {"NEW_TMP": str(tmp_path_factory.mktemp("tmp")), "KEPT": kept, "TMPDIR": "/tmp"}
    env["PROJECTOR_RUNTIME_DIR"] = "/tmp"
    private = (system_program("unshare"), "--mount", "sh", "-c", PRIVATE_TMP, "-")
    if subprocess.run([*private, "true"], env={**os.environ, **env}, capture_output=True).returncode != 0:
        pytest.skip("this user may not mount a private /tmp")
    with Emulator("4210x", listen="127.0.0.1:0") as unit:
        unit.power = "standby"
        journal, began = Journal(unit), time.monotonic()
        waiting = start(*at(unit.port), "on", "--wait")
        until(lambda: journal.count("power-on"))
        # The service may not print its URL until it has had its turn.
        starting = start(*at(unit.port), "serve", "--listen", "127.0.0.1:0", program=(*private, PROJECTOR), env=env)
        assert_hold_is_kept(journal, began)
        service = Service(starting)
        assert (ending(waiting)[0], journal.changes()) == (0, ["power-on"])
        until(lambda: service.setting("power") == "on")


FORKED = """
import os, sys, time, projector
p = projector.Dell4210X(sys.argv[1])
p.get("power")
child = os.fork()
if child == 0:
    time.sleep(60)
    os._exit(0)
print(child, flush=True)
p.power_on(wait=True)
"""


def test_a_killed_scripts_call_is_withdrawn_though_its_forked_child_lives(serve, start, unit):
    unit.power = "cooling"
    service, journal = serve(unit.port), Journal(unit)
    parent = start(unit.port, program=script(FORKED))
    child = int(parent.stdout.readline())
    try:
        until(lambda: service.pending() == {"power": "on"})
        parent.kill()
        parent.wait()
        until(lambda: service.pending() == {})
        unit.power = "standby"
        journal.await_polls()
        assert journal.changes() == []
    finally:
        os.kill(child, signal.SIGKILL)


def test_an_idle_service_does_not_touch_its_record(serve, unit):
    service, journal = serve(unit.port), Journal(unit)
    assert service.change(volume=3)[0] == 200
    # These outlast the 3 s for which a write may be unconfirmed.
    journal.await_polls(5)
    [record] = record_files()
    before = record.stat().st_mtime_ns
    journal.await_polls(4)
    assert record.stat().st_mtime_ns == before


def fill_stderr(process):
    # Opening the pipe anew keeps O_NONBLOCK from the process's own descriptor.
    pipe = os.open(f"/proc/{process.pid}/fd/2", os.O_WRONLY | os.O_NONBLOCK)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(pipe, b"\n")
    os.close(pipe)


def test_a_full_stderr_pipe_blocks_neither_power_off_nor_sigterm(serve, start, unit):
    service = serve(unit.port)
    fill_stderr(service.process)
    assert ending(start(*at(unit.port), *PATIENT, "off"))[0] == 0
    assert (unit.power, service.change(power="on")[0]) == ("cooling", 202)
    stop(service)


def test_lines_that_a_full_stderr_pipe_cannot_take_are_dropped_and_counted(serve, start, unit):
    service, log = serve(unit.port, "-v"), bytearray()
    fill_stderr(service.process)
    # Each read logs two lines, and together they are more than the service keeps.
    reads = "import sys, projector; p = projector.Dell4210X(sys.argv[1]); [p.volume for _ in range(2000)]"
    assert ending(start(unit.port, program=script(reads))) == (0, "")

    def has_reported_count():
        while select.select([service.process.stderr], [], [], 0)[0]:
            chunk = os.read(service.process.stderr.fileno(), 65536)
            assert chunk, "the service has ended"
            log.extend(chunk)
        return any(b"dropped" in line and re.search(rb"[1-9]", line) for line in log.splitlines())

    until(has_reported_count)


def test_a_lock_on_the_state_file_blocks_neither_power_off_nor_sigterm(serve, unit):
    import fcntl

    folder = Path(os.environ["XDG_STATE_HOME"]) / "projector"
    folder.mkdir(parents=True)
    with open(folder / "state.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        service = serve(unit.port)
        until(lambda: service.setting("volume") == 10)
        # The first save is due after 2 s.
        Journal(unit).await_polls(4)
        assert service.change(power="off")[0] in (200, 202)
        until(lambda: unit.power == "cooling")
        stop(service)


def test_too_many_rooms_for_the_descriptor_limit_are_refused_at_the_start(start, tmp_path):
    rooms = {f"room-{number}": {"port": str(tmp_path / f"port-{number}"), "model": "4210x"} for number in range(360)}
    config = write_rooms(tmp_path / "rooms.toml", **rooms)
    limited = (system_program("prlimit"), "--nofile=1024:1024", PROJECTOR)
    service = start("--config", config, "--all", "serve", "--listen", "127.0.0.1:0", program=limited)
    assert service.stdout.readline() == ""
    status, printed = ending(service)
    assert status == 2 and re.search(r"\b1,?024\b", printed), printed
