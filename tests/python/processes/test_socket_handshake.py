"""How a client and the service find and greet each other."""

import os
import re
import socket
import subprocess
import sys

import pytest
from projector import Emulator, Projector
from support import PROJECTOR, Journal, commands, ending, linux_only, run, until

# The objects of one process share a connection, and an idle one has none.
CROWD = """
import os, sys, projector
for _ in range(128):
    ready, say = os.pipe()
    if os.fork() == 0:
        with projector.Projector(sys.argv[1], "4210x") as p:
            watch = p.watch("volume")
            os.write(say, b"." if next(watch).value == 10 else b"?")
            os.read(0, 1)
        os._exit(0)
    os.close(say)
    os.write(1, os.read(ready, 1) or b"!")
"""
# It imports first, because the package may be where only root can read.
AS_NOBODY = """
import os, sys
from projector.__main__ import main
os.setgroups([])
os.setgid(65534)
os.setuid(65534)
sys.exit(main())
"""


@pytest.fixture
def container(tmp_path):
    """Gives a device a name in a mount namespace, on our network: that port, and the program that runs there."""

    def container(device, name):
        port = tmp_path / name
        port.touch()
        enter = ("unshare", "--mount", "sh", "-c", 'mount --bind "$0" "$1" && shift && exec "$@"', device, str(port))
        if subprocess.run([*enter, "true"], capture_output=True).returncode != 0:
            pytest.skip("this user may not make a mount namespace")
        return str(port), (*enter, PROJECTOR)

    return container


@pytest.mark.parametrize("listen", [None, "127.0.0.1:0"], ids=["serial", "bridge"])
def test_a_restarted_service_gets_the_port_back_from_an_idle_script(serve, listen):
    with Emulator("4210x", listen=listen) as unit:
        service = serve(unit.port)
        with Projector(unit.port, "4210x") as script:
            assert script.volume == 10
            service.stop()
            script.volume = 4
            service = serve(unit.port)
            until(lambda: service.setting("volume") == 4)
            script.volume = 5
            assert service.change(mute=True)[0] == 200
            assert (unit.volume, script.mute) == (5, True)


def test_a_client_of_another_model_is_warned_and_its_call_goes_by_name(serve):
    # The two models have different codes for this input.
    with Emulator("1800mp") as unit:
        serve(unit.port, model="1800mp")
        warning = run("--port", unit.port, "--model", "4210x", "send", "source-vga-b").stderr.lower()
        assert "4210x" in warning and "1800mp" in warning
        assert commands(unit) == ["source-vga-b"]


@pytest.mark.parametrize("call", ["send password Zq7x", "raw 56 5a 71 37 78"])
def test_a_service_whose_model_has_no_password_still_keeps_one_out_of_its_log(serve, start, call):
    with Emulator("2400mp") as unit:
        service, journal = serve(unit.port, "-v", model="2400mp"), Journal(unit)
        ending(start("--port", unit.port, "--model", "4210x", *call.split(), "--yes"))
        log = service.stop()
        if call.startswith("raw"):
            assert b"Zq7x" in [record.value for record in journal.records()]
    assert "be ef 10" in log
    assert not re.search(r"Zq7x|5a\W*71\W*37\W*78|90\W+113\W+55\W+120", log, re.IGNORECASE)


@linux_only
def test_one_path_that_names_two_devices_is_two_ports(serve, start, container):
    with Emulator("4210x") as hall, Emulator("4210x") as lab:
        port, by_the_hall = container(hall.port, "ttyUSB0")
        _, by_the_lab = container(lab.port, "ttyUSB0")
        service = serve(port, program=by_the_hall)
        until(lambda: service.setting("power") == "on")
        assert ending(start("--port", port, "--model", "4210x", "off", program=by_the_lab))[0] == 0
        assert (commands(hall), commands(lab)) == ([], ["power-off"])
        service.stop()


@linux_only
def test_one_device_under_two_paths_is_shared(serve, start, container, unit):
    port, program = container(unit.port, "ttyUSB0")
    service = serve(port, program=program)
    until(lambda: service.setting("power") == "on")
    port, program = container(unit.port, "ttyProjector")
    status, printed = ending(start("--port", port, "--model", "4210x", "set", "volume", 3, program=program))
    assert (status, unit.volume) == (0, 3), printed
    until(lambda: service.setting("volume") == 3)


@linux_only
def test_a_service_that_may_not_open_the_port_leaves_the_sharing_to_one_that_may(serve, unit):
    if os.geteuid() != 0:
        pytest.skip("only root can become another user")
    os.chmod(unit.port, 0o600)
    unprivileged = serve(unit.port, program=(sys.executable, "-c", AS_NOBODY))
    until(lambda: "permission" in (unprivileged.state()["trouble"] or ""))
    service = serve(unit.port)
    until(lambda: service.setting("volume") == 10)
    run("--port", unit.port, "--model", "4210x", "set", "volume", 3)
    assert unit.volume == 3


@linux_only
def test_a_client_too_many_is_told_so_and_logged(serve, start, unit):
    def one_more():
        return ending(start("--port", unit.port, "--model", "4210x", "get", "volume"))

    service = serve(unit.port)
    with subprocess.Popen([sys.executable, "-c", CROWD, unit.port], stdin=-1, stdout=-1) as crowd:
        assert crowd.stdout.read(128) == b"." * 128
        status, printed = one_more()
        assert status != 0 and "clients" in printed, printed
    until(lambda: one_more() == (0, "10\n"))
    assert "clients" in service.stop()


@linux_only
@pytest.mark.parametrize("greeting", ["3\t0.1.0, protocol 3\t4210X\t{}\t0\t", "4\t1\t4210X\t{}\t0\t"])
def test_a_service_of_another_release_is_sent_nothing(start, greeting):
    with Emulator("4210x", listen="127.0.0.1:0") as unit, socket.socket(socket.AF_UNIX) as service:
        name = re.sub("[^0-9]", "-", unit.port.removeprefix("tcp://"))
        service.bind(f"\0projector-rs232/{name}")
        service.listen()
        service.settimeout(30)
        client = start("--port", unit.port, "--model", "4210x", "off")
        with service.accept()[0] as peer:
            peer.sendall(f"projector 1 {greeting.format(name)}\n".encode())
            assert peer.recv(256) == b""
        status, printed = ending(client)
        assert status == 3 and "upgrade" in printed, printed
        assert unit.take_records() == []


def test_what_a_script_once_knew_does_not_mislead_the_service(serve):
    with Emulator("4210x", cool_down=0) as unit:
        unit.power = "standby"
        with Projector(unit.port, "4210x") as script:
            script.power_on()
            service = serve(unit.port)
            until(lambda: service.setting("power") == "on")
            unit.power = "standby"
            until(lambda: service.setting("power") == "standby")
            commands(unit)
            script.power_on()
        assert commands(unit) == ["power-on"]
