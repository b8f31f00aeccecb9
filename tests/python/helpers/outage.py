"""Run by the tests of bridges within a network namespace of its own, whose only interface goes down and comes back."""

import socket
import subprocess
import sys
import time

import pytest
from projector import Emulator, LinkError, Projector

IP, SCENARIO = sys.argv[1:]
HOLDER = """
import sys, projector
p = projector.Projector(sys.argv[1], "2400mp", timeout=30)
print(p.power, flush=True)
input()
p.send("power-off")
"""


def network(state):
    subprocess.run([IP, "link", "set", "lo", state], check=True)


def switch_during_outage(port):
    with Projector(port, "2400mp") as p:
        assert p.power == "on"
        network("down")
        with pytest.raises(LinkError):
            p.power_on() if SCENARIO == "toggle" else p.send("power-off")


def kill_during_outage(port):
    with subprocess.Popen([sys.executable, "-c", HOLDER, port], stdin=-1, stdout=-1, bufsize=0) as holder:
        assert holder.stdout.readline() == b"on\n"
        network("down")
        holder.stdin.write(b"\n")
        time.sleep(1)
        holder.kill()


assert [name for _, name in socket.if_nameindex() if name.startswith(("e", "w"))] == [], "not in a namespace"
network("up")
with Emulator("2400mp", listen="127.0.0.1:0") as unit:
    (kill_during_outage if SCENARIO == "killed" else switch_during_outage)(unit.port)
    network("up")
    # The system would have tried again by now.
    time.sleep(8)
    assert [record.command for record in unit.take_records()] == ["power-read"]
    with Projector(unit.port, "2400mp") as again:
        assert again.power == "on"
