"""A process is paused, as by Ctrl-Z or with its virtual machine, and does not act on the past when it wakes."""

import contextlib
import json
import signal
import socket
import threading
import time

import pytest
from ports import Bridge, at, await_stop, pause, script
from projector import Emulator
from support import POWER_ON, Journal, ending, free_port, linux_only, until

pytestmark = linux_only

# Longer than any reply is waited for, and than the shortest pause that a service must notice.
PAUSE = 6
# For less than this after it wakes, a service refuses changes.
WAKING = 2


@contextlib.contextmanager
def bridged_in_standby(model):
    with Emulator(model, listen="127.0.0.1:0", faults=["power-toggles"]) as unit, Bridge(unit, rest=0) as bridge:
        unit.power = "standby"
        yield unit, bridge


@pytest.mark.parametrize("model", ["4210x", "2400mp"])
def test_power_on_is_not_sent_on_a_reading_from_before_a_pause(start, model):
    def start_on(bridge):
        return start(*at(bridge.port, model), "--timeout", 0.7, "on")

    with bridged_in_standby(model) as (_, bridge):
        rehearsal = start_on(bridge)
        until(lambda: POWER_ON in bridge.frames())
        rehearsal.kill()
        reads = bridge.frames().index(POWER_ON)

    def pause_at_the_last_read(frame):
        if len(bridge.frames()) == reads and frame != POWER_ON:
            pause(until(lambda: on))
            is_paused.set()
        return True

    with bridged_in_standby(model) as (unit, bridge):
        on, journal, is_paused = None, Journal(unit), threading.Event()
        bridge.passes = pause_at_the_last_read
        on = start_on(bridge)
        until(lambda: is_paused.is_set() and len(journal.records()) == reads)
        unit.power = "on"
        time.sleep(PAUSE)
        on.send_signal(signal.SIGCONT)
        status, printed = ending(on)
        assert (status, journal.count("power-on"), unit.power) == (0, 0, "on"), printed


def test_what_came_over_the_network_during_a_services_pause_is_refused(serve, unit, broker, mqtt):
    pjlink_port = free_port()
    service = serve(unit.port, "--mqtt", broker.url, "--pjlink", f"127.0.0.1:{pjlink_port}")
    journal = Journal(unit)
    mqtt.sees("projector/4210x/volume", "10")
    with (
        contextlib.closing(service.connect()) as patient,
        socket.create_connection(("127.0.0.1", pjlink_port), timeout=30) as pjlink,
    ):
        assert pjlink.recv(64) == b"PJLINK 0\r"
        pjlink.sendall(b"%1POWR ?\r")
        assert pjlink.recv(64) == b"%1POWR=1\r"
        pause(service.process)
        with contextlib.closing(service.connect()) as impatient:
            impatient.request("PATCH", service.path, json.dumps({"power": "standby"}))
        patient.request("POST", f"{service.path}/commands/menu")
        mqtt.publish("projector/4210x/volume/set", "7")
        pjlink.sendall(b"%1AVMT 21\r")
        time.sleep(PAUSE)
        service.process.send_signal(signal.SIGCONT)
        status, reply = patient.getresponse().status, b""
        with contextlib.suppress(ConnectionResetError):
            reply = pjlink.recv(64)
    time.sleep(WAKING)
    journal.await_polls()
    assert (journal.changes(), status) == ([], 503)
    assert not reply or reply.startswith(b"%1AVMT=ERR"), reply
    assert service.change(brightness=30)[0] == 200
    assert journal.changes() == ["brightness-write"]


# It pauses the service itself, so that it is still connected when it sends the key.
PAUSES_THE_SERVICE = """
import os, signal, sys, time, projector
p = projector.Projector(sys.argv[1], "4210x", timeout=30)
p.volume
os.kill(int(sys.argv[2]), signal.SIGSTOP)
time.sleep(0.05)
p.send("menu")
"""


def test_a_local_call_that_waited_through_a_services_pause_is_withdrawn(serve, start, unit):
    service, journal = serve(unit.port), Journal(unit)
    until(lambda: service.setting("volume") == 10)
    caller = start(unit.port, service.process.pid, program=script(PAUSES_THE_SERVICE))
    await_stop(service.process)
    time.sleep(1)
    # So it can neither withdraw the call nor make it again.
    pause(caller)
    time.sleep(PAUSE - 1)
    service.process.send_signal(signal.SIGCONT)
    time.sleep(WAKING)
    journal.await_polls()
    assert journal.changes() == []
    status, printed = ending(start(*at(unit.port), "set", "volume", 3))
    assert (status, journal.changes()) == (0, ["volume-write"]), printed
