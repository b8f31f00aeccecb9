"""Ports, bridges, one run after another, and the doctor."""

import json
import os

import projector
import pytest
from projector import Emulator, Projector
from support import CHATTER, LAMP, MENU, POWER_ON, STATUS, UP, VOLUME, free_port, linux_only, locked, out, run


def test_the_hold_outlasts_the_run(device):
    unit = device({POWER_ON: "00 01", VOLUME: "00 4f 07"})
    run("--port", unit.port, "--model", "4210x", "raw", "01")
    assert out("--port", unit.port, "--model", "4210x", "get", "volume") == "7"
    assert unit.frames == [POWER_ON, VOLUME]
    assert unit.times[1] - unit.times[0] >= 5


def test_on_ends_with_a_read_after_the_hold(pty_device):
    unit = pty_device({STATUS: ["00 ff 01", "00 ff 02"], POWER_ON: "00 01"})
    run("--port", unit.port, "--model", "4210x", "on")
    assert unit.frames == [STATUS, POWER_ON, STATUS]
    assert unit.times[2] - unit.times[1] >= 5


def test_a_late_acknowledgement_does_not_reach_the_next_run(pty_device):
    unit = pty_device({UP: "+1200 00", STATUS: "00 ff 03", MENU: "01"})
    on_unit = ("--port", unit.port, "--model", "4210x")
    assert "may have run" in run(*on_unit, "--timeout", 0.1, "send", "up", status=3).stderr
    run(*on_unit, "--timeout", 5, "send", "menu", status=1)
    assert unit.frames.count(UP) == 1


def test_stale_bytes_and_chatter(pty_device):
    unit = pty_device({MENU: f"{CHATTER} 4f 46 46 0d 0a 01"})
    unit.say(b"\x00\x00")
    run("--port", unit.port, "--model", "4210x", "send", "menu", status=1)


@pytest.mark.parametrize("listen", [None, "127.0.0.1:0"])
def test_overlapping_runs_take_turns(start, listen):
    with Emulator("4210x", faults=["paced"], listen=listen) as unit:
        runs = [start("--port", unit.port, "--model", "4210x", "--timeout", 30, "status") for _ in range(4)]
        assert len({(process.communicate(), process.returncode) for process in runs}) == 1
        assert runs[0].returncode == 0
        codes = [record.code for record in unit.take_records()]
    assert codes == codes[: len(codes) // 4] * 4


@linux_only
def test_a_port_that_cannot_be_opened_says_why(tmp_path):
    def said(port, status=3):
        return run("--port", port, "--model", "4210x", "--timeout", 0.1, "status", status=status).stderr

    assert "no such port" in said(tmp_path / "ttyUSB9")
    assert "cannot connect" in said(f"tcp://127.0.0.1:{free_port()}")
    assert "lacks tcp://" in said("127.0.0.1:4001", status=2)
    with Emulator("4210x") as unit, locked(unit.port):
        assert "busy" in said(unit.port)
    if os.geteuid() != 0:
        (tmp_path / "locked").touch(mode=0)
        assert "permission denied" in said(tmp_path / "locked")


@linux_only
def test_a_replugged_adapter_is_reopened(tmp_path):
    path = tmp_path / "ttyUSB0"
    with Emulator("4210x") as first:
        path.symlink_to(first.port)
        p = Projector(path, "4210x")
        assert p.volume == 10
        path.unlink()
    with pytest.raises(projector.LinkError, match="no such port"):
        p.get("volume")
    with Emulator("4210x") as second, p:
        second.volume = 3
        path.symlink_to(second.port)
        assert p.volume == 3


@linux_only
def test_through_ser2net_in_raw_mode(pty_device, ser2net):
    unit = pty_device({STATUS: "00 ff 03", LAMP: "00 2f ff ff"})
    with Projector("tcp://" + ser2net("tcp", unit.port, 19200), "4210x") as p:
        assert (p.power, p.lamp_hours) == ("on", 65535)
    assert unit.frames == [STATUS, LAMP]


@linux_only
def test_through_ser2net_in_rfc2217_mode(pty_device, ser2net):
    import termios

    unit = pty_device({STATUS: "00 ff 03", LAMP: "00 2f ff ff"})
    address = ser2net("telnet(rfc2217),tcp", unit.port, 9600)
    with Projector(f"rfc2217://{address}", "4210x", timeout=5) as p:
        assert (p.power, p.lamp_hours) == ("on", 65535)
        assert termios.tcgetattr(unit.slave)[4] == termios.B19200
    assert unit.frames == [STATUS, LAMP]
    assert "rfc2217://" in run("--port", f"tcp://{address}", "--model", "4210x", "status", status=3).stderr


def doctor(port, *options, status=3):
    return json.loads(out("--port", port, *options, "--timeout", 0.5, "--json", "doctor", status=status))


@pytest.mark.parametrize(
    ("fault", "listen", "verdict"),
    [
        ("silent", None, "silence"),
        ("loopback", None, "loopback"),
        ("wrong-baud", None, "garbage"),
        ("babble", None, "garbage"),
        ("telnet", "127.0.0.1:0", "telnet"),
        ("telnet", None, "telnet"),
    ],
)
def test_the_doctor_tells_faults_apart(fault, listen, verdict):
    with Emulator("4210x", faults=[fault], listen=listen) as unit:
        assert doctor(unit.port)["verdict"] == verdict


@linux_only
def test_the_doctor_on_silence_and_on_no_port(tmp_path):
    assert doctor(tmp_path / "none")["verdict"] == "no-port"
    with Emulator("2400mp") as unit:
        unit.power = "standby"
        assert "in standby answers nothing" in str(doctor(unit.port, "--model", "2400mp")["advice"])
        assert "pin 2 to 5, pin 3 to 3" in str(doctor(unit.port, "--model", "4210x")["advice"])
        assert "pin 2 to 3, pin 3 to 2" in str(doctor(unit.port, "--model", "7700fullhd")["advice"])


@linux_only
@pytest.mark.parametrize("is_noted", [True, False], ids=["after a timeout", "after a kill"])
@pytest.mark.parametrize(("earlier", "frame"), [("volume", VOLUME), ("power", STATUS)])
def test_the_doctor_is_not_misled_by_the_reply_to_an_earlier_run(earlier, frame, is_noted):
    with Emulator("4210x", faults=["slow=0.1", "delay-next-reply=2"]) as unit:
        on_unit = ("--port", unit.port, "--model", "4210x")
        if is_noted:
            run(*on_unit, "--timeout", 0.01, "get", earlier, status=3)
        else:
            with open(unit.port, "wb") as port:
                port.write(bytes.fromhex(frame))
        report = json.loads(out(*on_unit, "--timeout", 4, "--json", "doctor"))
    assert [read["reply"] for read in report["reads"][:2]] == ["00 2f 20 03", "00 ff 03"]
    assert report["models"] == ["4210x"]


@linux_only
def test_the_doctor_gives_a_late_reply_to_no_other_read(pty_device):
    unit = pty_device({LAMP: "+700 00 2f 20 03", STATUS: "+100 00 ff 03"})
    reads = json.loads(out("--port", unit.port, "--timeout", 0.5, "--json", "doctor"))["reads"]
    assert reads[1]["reply"] == "00 ff 03"


@linux_only
def test_the_doctor_asks_again_for_a_reply_that_is_lost(pty_device):
    firmware = "be ef 10 05 00 12 3e 11 11 01 00 30"
    unit = pty_device({LAMP: ["", "00 2f 20 03"], STATUS: "00 ff 03", firmware: ["", "00 30 41 42 43 44 45 46"]})
    reads = doctor(unit.port, status=0)["reads"]
    assert [read["meaning"] for read in reads[:3]] == ["800", "on", "ABCDEF"]


@linux_only
@pytest.mark.parametrize("earlier", ["00 2f 20 03", "00 4f 07", "01"])
def test_the_doctor_parts_its_reply_from_one_that_comes_just_before(pty_device, earlier):
    unit = pty_device({LAMP: f"{earlier} 00 2f 20 03", STATUS: "00 ff 03"})
    reads = json.loads(out("--port", unit.port, "--timeout", 0.5, "--json", "doctor"))["reads"]
    assert reads[0]["reply"] == "00 2f 20 03"


@pytest.mark.parametrize("fault", ["text", "stale", "old-status"])
def test_the_doctor_names_the_model_on_a_noisy_line(fault):
    with Emulator("4210x", faults=[fault]) as unit:
        assert doctor(unit.port, status=0)["models"] == ["4210x"]


@pytest.mark.parametrize("model", [model.id for model in projector.models()])
def test_the_doctor_names_the_model_with_reads_only(model):
    with Emulator(model, faults=["echo", "chatter"]) as unit:
        report = doctor(unit.port, "--model", "4210x", status=0)
        sent = {record.code for record in unit.take_records()}
    assert model in report["models"]
    assert model not in ("4210x", "7700fullhd") or report["models"] == [model]
    assert report["reads"][0]["reply"].endswith("2f 20 03") and report["reads"][0]["latency_ms"] >= 0
    assert all(row.kind == "read" for row in projector.model(model).commands if row.code in sent)
