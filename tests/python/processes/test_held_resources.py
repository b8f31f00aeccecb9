"""What a program holds while it has the port, and what it leaves behind: descriptors, flags, threads and records."""

import contextlib
import os
import random
import shutil
import struct
import subprocess
from pathlib import Path

import pytest
from ports import as_user, at, public_folder, script, with_mounts
from projector import Emulator
from support import STATUS, ending, linux_only, out, python, run, until, write_rooms

pytestmark = linux_only

ANY_PORT = pytest.mark.parametrize("listen", [None, "127.0.0.1:0"], ids=["serial", "bridge"])
# Python's termios lacks it.
TIOCGEXCL = 0x80045440


def is_exclusive(descriptor):
    import fcntl

    return struct.unpack("i", fcntl.ioctl(descriptor, TIOCGEXCL, bytes(4))) != (0,)


def holdings(process):
    """Its terminals, sockets and locked files."""
    found = []
    for link in Path(f"/proc/{process.pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            target, details = os.readlink(link), (link.parent.with_name("fdinfo") / link.name).read_text()
            if target.startswith(("/dev/pts/", "socket:")) or "lock:" in details:
                found.append(target)
    return found


IDLE = """
import sys, time, projector
p = projector.Projector(sys.argv[1], "4210x")
p.volume = 3
print(p.volume, flush=True)
time.sleep(60)
"""


@ANY_PORT
def test_an_idle_client_holds_nothing(start, listen):
    with Emulator("4210x", listen=listen) as unit:
        idle = start(unit.port, program=script(IDLE))
        assert idle.stdout.readline() == "3\n"
        until(lambda: not holdings(idle), seconds=10)
        assert idle.poll() is None


def test_closing_a_serial_port_does_not_hang_up(pty_device):
    import termios

    unit, control_flags = pty_device({STATUS: "00 ff 03"}), 2
    attributes = termios.tcgetattr(unit.slave)
    attributes[control_flags] |= termios.HUPCL
    termios.tcsetattr(unit.slave, termios.TCSANOW, attributes)
    assert termios.tcgetattr(unit.slave)[control_flags] & termios.HUPCL
    assert out(*at(unit.port), "get", "power") == "on"
    assert not termios.tcgetattr(unit.slave)[control_flags] & termios.HUPCL


def test_a_killed_run_does_not_leave_a_pty_busy_under_another_name(pty_device, start):
    unit = pty_device({STATUS: "00 ff 01"})
    os.chmod(unit.port, 0o666)
    with public_folder() as folder:
        port = folder / "ttyUSB0"
        port.touch()
        program = with_mounts({port: unit.port}, as_user())
        killed = start(*at(port), "watch", "power", program=program)
        assert "standby" in killed.stdout.readline()
        killed.kill()
        killed.wait()
        assert ending(start(*at(port), "get", "power", program=program)) == (0, "standby\n")
        assert not is_exclusive(unit.slave)


def test_a_port_that_another_program_has_made_exclusive_is_busy(pty_device):
    import fcntl
    import termios

    unit = pty_device({STATUS: "00 ff 03"})
    fcntl.ioctl(unit.slave, termios.TIOCEXCL)
    assert "busy" in run(*at(unit.port), "--timeout", 0.1, "get", "power", status=3).stderr
    assert (unit.frames, is_exclusive(unit.slave)) == ([], True)


DAEMON = """
import os, sys, projector

def go_on_in_a_child():
    if child := os.fork():
        os._exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))

p = projector.Projector(sys.argv[1], "4210x")
p.volume
go_on_in_a_child()
os.closerange(3, 1024)
files = [os.open(sys.argv[2], os.O_WRONLY | os.O_APPEND | os.O_CREAT) for _ in range(32)]
go_on_in_a_child()
for file in files:
    os.write(file, b".")
os._exit(0)
"""


@ANY_PORT
def test_the_files_of_a_daemons_worker_are_left_alone(listen, tmp_path):
    with Emulator("4210x", listen=listen) as unit:
        python(DAEMON, unit.port, tmp_path / "log")
    assert (tmp_path / "log").read_text() == "." * 32


def test_all_starts_no_idle_thread_for_a_room(start, tmp_path):
    count, faults = 20, ["replies-cut"]
    with contextlib.ExitStack() as stack:
        units = [stack.enter_context(Emulator("4210x", listen="127.0.0.1:0", faults=faults)) for _ in range(count)]
        rooms = {f"r{number}": {"port": unit.port, "model": "4210x"} for number, unit in enumerate(units)}
        config = write_rooms(tmp_path / "rooms.toml", **rooms)
        reading = start("--config", config, "--all", "--timeout", 60, "get", "power")
        for unit in units:
            until(unit.take_records)
        # Each room is awaiting its reply, for which it may have a thread.
        assert len(os.listdir(f"/proc/{reading.pid}/task")) < count * 1.5
        assert reading.poll() is None


def records_in(folder):
    return list(Path(folder).rglob("*.record"))


@ANY_PORT
def test_a_run_that_only_reads_writes_no_record(listen, tmp_path):
    with Emulator("4210x", listen=listen) as unit:
        run(*at(unit.port), "status")
        assert records_in(tmp_path) == []
        run(*at(unit.port), "set", "volume", 3)
        assert len(records_in(tmp_path)) == 1


def test_the_folder_that_is_named_for_the_records_is_made(unit, tmp_path):
    folder = tmp_path / "not" / "there"
    run(*at(unit.port), "set", "volume", 3, env={"PROJECTOR_RUNTIME_DIR": str(folder)})
    assert len(records_in(folder)) == 1


@pytest.mark.parametrize("may_use_run_lock", [True, False], ids=["run-lock", "tmp"])
def test_the_records_are_where_a_logout_does_not_delete_them(start, unit, monkeypatch, may_use_run_lock):
    monkeypatch.delenv("PROJECTOR_RUNTIME_DIR")
    os.chmod(unit.port, 0o666)
    # No real user has this id, so the folder in /tmp is the test's own.
    user = random.randrange(1_000_000, 2_000_000)
    name = f"projector-rs232-{user}"
    with public_folder() as run_lock, public_folder() as shared_memory, contextlib.ExitStack() as stack:
        assert not Path("/tmp", name).exists()
        stack.callback(shutil.rmtree, Path("/tmp", name), ignore_errors=True)
        run_lock.chmod(0o1777 if may_use_run_lock else 0o755)
        shared_memory.chmod(0o1777)
        program = with_mounts({"/run/lock": run_lock, "/dev/shm": shared_memory}, as_user(user=user))
        status, printed = ending(start(*at(unit.port), "set", "volume", 3, program=program))
        assert status == 0, printed
        assert list(shared_memory.iterdir()) == []
        counts = [len(records_in(Path(parent, name))) for parent in (run_lock, "/tmp")]
        assert counts == ([1, 0] if may_use_run_lock else [0, 1])


def test_a_deadline_waits_for_an_adapter_that_appears_later(start, unit, tmp_path):
    port = tmp_path / "ttyUSB0"
    on = start(*at(port), "on", "--deadline", 30)
    with pytest.raises(subprocess.TimeoutExpired):
        on.wait(3)
    port.symlink_to(unit.port)
    status, printed = ending(on)
    assert status == 0, printed
    assert unit.take_records()


def test_without_a_deadline_a_missing_adapters_error_names_it(tmp_path_factory):
    # The error quotes the path, and this test's own folder has the word in its name.
    port = tmp_path_factory.mktemp("dev") / "ttyUSB0"
    assert "deadline" in run(*at(port), "on", status=3).stderr


@pytest.mark.parametrize("command", ["ports", "get power"])
def test_with_no_serial_port_the_hint_names_dmesg_and_brltty(start, tmp_path, command):
    (tmp_path / "empty").mkdir()
    program = with_mounts({"/sys/class/tty": tmp_path / "empty"})
    which = () if command == "ports" else at(tmp_path / "ttyUSB0")
    printed = ending(start(*which, *command.split(), program=program))[1]
    assert "dmesg" in printed and "brltty" in printed, printed
