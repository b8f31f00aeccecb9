"""Bridges that are shared, busy, wedged or cut off, and ports that are left in a bad way."""

import asyncio
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import projector
import pytest
from ports import OUTAGE
from projector import AsyncProjector, Emulator, Projector
from support import (
    PROJECTOR,
    STATUS,
    VOLUME,
    as_nobody,
    commands,
    linux_only,
    locked,
    out,
    run,
    system_program,
    until,
)

pytestmark = linux_only


def connect(address):
    host, port = address.removeprefix("tcp://").split(":")
    return socket.create_connection((host, int(port)))


@pytest.mark.parametrize("scenario", ["toggle", "off", "killed"])
def test_nothing_is_delivered_after_an_outage(scenario):
    namespace = [system_program("unshare"), "--map-root-user", "--net"]
    if subprocess.run([*namespace, "true"], capture_output=True).returncode != 0:
        pytest.skip("network namespaces are not allowed here")
    program = [sys.executable, OUTAGE, system_program("ip"), scenario]
    done = subprocess.run([*namespace, *program], capture_output=True, text=True, timeout=100)
    assert done.returncode == 0, done.stderr


def test_a_bridge_that_passes_nothing_is_dialled_again():
    def serve():
        with listener.accept()[0], listener.accept()[0] as working:
            while working.recv(12):
                working.sendall(b"\x03")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        with Projector(f"tcp://127.0.0.1:{listener.getsockname()[1]}", "2400mp", timeout=0.3) as p:
            until(lambda: p.power == "on")


def test_a_run_that_does_not_get_its_turn_says_busy_and_sends_nothing(ser2net):
    with Emulator("4210x") as unit:
        unit.power = "standby"
        on_unit = ("--port", "tcp://" + ser2net("tcp", unit.port, 19200, connections=3), "--model", "4210x")
        with locked(on_unit[1]):
            assert "busy" in run(*on_unit, "--timeout", 0.1, "send", "menu", status=3).stderr
        assert "menu" not in [record.command for record in unit.take_records()]


@pytest.mark.parametrize(("scheme", "accepter"), [("tcp", "tcp"), ("rfc2217", "telnet(rfc2217),tcp")])
def test_the_bridges_own_words_are_quoted_and_a_busy_one_is_waited_for(pty_device, ser2net, scheme, accepter):
    address = ser2net(accepter, pty_device({VOLUME: "00 4f 07"}).port, 19200)
    on_unit = ("--port", f"{scheme}://{address}", "--model", "4210x")
    with connect(address) as other:
        said = run(*on_unit, "--timeout", 0.5, "send", "menu", status=3).stderr
        assert "already in use" in said and "may have run" not in said
        threading.Timer(1, other.close).start()
        assert out(*on_unit, "--timeout", 20, "get", "volume") == "7"
    on_nothing = ("--port", f"{scheme}://{ser2net(accepter, '/dev/no-such-tty', 19200)}", "--model", "4210x")
    assert "Device open failure" in run(*on_nothing, "get", "volume", status=3).stderr


def test_pyserials_urls(pty_device, ser2net):
    unit = pty_device({STATUS: "00 ff 03"})
    for accepter, url in [
        ("tcp", "socket://{}?logging=debug"),
        ("telnet(rfc2217),tcp", "rfc2217://{}?ign_set_control"),
    ]:
        assert (
            out("--port", url.format(ser2net(accepter, unit.port, 19200)), "--model", "4210x", "get", "power") == "on"
        )


def test_a_killed_run_does_not_leave_a_pty_busy(pty_device, start):
    unit = pty_device({STATUS: "00 ff 01"})
    os.chmod(unit.port, 0o666)
    killed = start("--port", unit.port, "--model", "4210x", "watch")
    assert killed.stdout.readline() == "power standby\n"
    killed.kill()
    killed.wait()
    with as_nobody(), Projector(unit.port, "4210x") as p:
        assert p.power == "standby"


@pytest.mark.parametrize("listen", [None, "127.0.0.1:0"])
@pytest.mark.timeout(60)
def test_opening_a_busy_port_heeds_ctrl_c_cancel_and_close(listen, ctrl_c):
    async def cancel_and_close():
        for how in ("cancel", "close"):
            waiting = AsyncProjector(unit.port, "4210x", timeout=3600)
            call = asyncio.ensure_future(waiting.send("menu"))
            await asyncio.sleep(0.3)
            if how == "cancel":
                call.cancel()
                await asyncio.wait([call])
            await asyncio.gather(call, waiting.close(), return_exceptions=True)

    with Emulator("4210x", listen=listen) as unit, locked(unit.port), ThreadPoolExecutor() as pool:
        pool.submit(lambda: (time.sleep(0.5), os.kill(os.getpid(), signal.SIGINT)))
        with pytest.raises(KeyboardInterrupt):
            Projector(unit.port, "4210x", timeout=3600)
        asyncio.run(cancel_and_close())
        assert commands(unit) == []


@pytest.mark.parametrize("command", [["watch"], ["pjlink", "--listen", "127.0.0.1:0"], ["emulate"]])
def test_an_ignored_sighup_stays_ignored(command):
    arguments = ["nohup", PROJECTOR, "--port", "emulator", "--model", "4210x", *command]
    with subprocess.Popen(
        arguments, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.terminate()
        assert process.wait() == 0


def test_an_unknown_option_in_a_url_is_named():
    with pytest.raises(projector.BadValueError, match="baud"):
        Projector("socket://127.0.0.1:4001?baud=9600", "4210x")
