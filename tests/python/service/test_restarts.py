"""What the service has accepted outlasts a restart, or is shown as not done."""

import contextlib
import json
import os
import re
import socket
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from browser import agree, assert_usable, button
from playwright.sync_api import expect
from projector import Emulator
from service import ended
from support import commands, free_port, linux_only, run, until, write_rooms

ROOMS = ("hall", "lab", "shed")
STOPS = ["terminate", "kill"]


class School:
    """Rooms whose service can be stopped and started again at one address."""

    def __init__(self, serve, folder, units):
        self._serve, self.units, self.pjlink, self._http = serve, units, free_port(), free_port()
        rooms = {name: {"port": unit.port, "model": "4210x"} for name, unit in units.items()}
        rooms["hall"]["pjlink"] = f"127.0.0.1:{self.pjlink}"
        self.file = write_rooms(folder / "rooms.toml", **rooms)

    def start(self):
        self.service = self._serve(self.file, "--listen", f"127.0.0.1:{self._http}")
        return self

    def stop(self, how):
        """What the service has logged."""
        getattr(self.service.process, how)()
        return self.service.process.communicate()[1]

    def change(self, request_id, **settings):
        return self.service.ask("PATCH", "/api/projectors/hall", settings, X_Projector_Request=request_id)[0]

    def outcome(self, request_id):
        outcome = ended(self.service, request_id)["hall"]
        return outcome["outcome"], outcome["cause"], [it["setting"] for it in outcome["not_done"]]

    def hall(self):
        return self.service.ask("GET", "/api/projectors/hall")[1]

    def end_warm_up(self):
        for unit in self.units.values():
            if unit.power == "warming-up":
                unit.power = "on"


@pytest.fixture
def school(serve, tmp_path):
    with contextlib.ExitStack() as stack:
        units = {name: stack.enter_context(Emulator("4210x", warm_up=600, cool_down=1)) for name in ROOMS}
        for unit in units.values():
            unit.power = "warming-up"
        yield School(serve, tmp_path, units).start()


def records(folder):
    return list(folder.glob("projector-rs232*/*.record"))


@pytest.mark.parametrize("how", STOPS)
def test_all_off_during_warm_up_runs_after_two_restarts_under_its_id(school, how):
    batch = {"projectors": ROOMS, "settings": {"power": "off"}}
    answers = school.service.ask("POST", "/api/batch", batch, X_Projector_Request="mine")[1]
    assert [it["status"] for it in answers.values()] == [202] * 3
    for _ in range(2):
        school.stop(how)
        school.start()
        assert (school.hall()["pending"], "failure" in school.hall()) == ({"power": "standby"}, False)
    [listed] = school.service.ask("GET", "/api/batches")[1]
    assert (listed["id"], listed["pending"], listed["switches_on"], listed["projectors"]) == ("mine", True, False, 3)
    school.end_warm_up()
    assert [it["outcome"] for it in ended(school.service, "mine").values()] == ["done"] * 3
    assert [unit.power for unit in school.units.values()] == ["standby"] * 3
    assert "hall: power off, asked for by HTTP from 127.0.0.1, was pending" in school.stop(how)

    school.units["hall"].power = "on"
    assert school.start().hall()["pending"] == {}
    assert school.service.ask("GET", "/api/requests/mine")[0] == 404


def test_an_ok_over_pjlink_outlasts_a_kill(school):
    with socket.create_connection(("127.0.0.1", school.pjlink), timeout=30) as client:
        assert client.recv(100) == b"PJLINK 0\r"
        client.sendall(b"%1POWR 0\r")
        assert client.recv(100) == b"%1POWR=OK\r"
    school.stop("kill")
    school.start().end_warm_up()
    until(lambda: school.units["hall"].power == "standby")


def test_only_what_was_left_of_a_request_runs_and_the_rest_is_still_reported(school):
    assert [school.change("first", source="hdmi", volume=3), school.change("second", volume=9)] == [202, 202]
    assert [school.change("gone", mute="on"), school.change("latest", mute="off")] == [202, 202]
    school.stop("kill")
    school.start().end_warm_up()
    assert school.outcome("first") == ("partly-done", "superseded", ["volume"])
    assert [school.outcome(name)[0] for name in ("second", "latest")] == ["done"] * 2
    assert sorted(commands(school.units["hall"])) == ["source-hdmi", "volume-write"]
    assert school.units["hall"].volume == 9


def test_another_programs_change_through_the_service_outdates_no_other_setting(school, start):
    school.change("mine", volume=3)
    other = start("--port", school.units["hall"].port, "--model", "4210x", "apply", "mute=on")
    until(lambda: "mute" in school.hall()["pending"])
    other.kill()
    school.stop("kill")
    school.start().end_warm_up()
    assert (school.outcome("mine")[0], school.units["hall"].volume) == ("done", 3)


@pytest.mark.parametrize(("words", "outcome"), [(("get", "power"), "done"), (("on", "--wait"), "superseded")])
def test_a_change_while_the_service_is_down_wins_and_a_read_does_not(school, words, outcome):
    unit = school.units["hall"]
    school.change("mine", power="off")
    school.stop("kill")
    school.end_warm_up()
    run("--port", unit.port, "--model", "4210x", *words)
    assert school.start().outcome("mine")[0] == outcome
    assert unit.power == ("standby" if outcome == "done" else "on")
    if outcome == "superseded":
        assert school.hall()["failure"]["setting"] == "power"
        assert "hall: power: superseded" in school.stop("terminate")


def test_a_resumed_request_does_not_outdate_a_later_call_that_is_waiting(school, start):
    unit = school.units["hall"]
    school.change("mine", volume=3)
    other = start("--port", unit.port, "--model", "4210x", "apply", "mute=on")
    until(lambda: "mute" in school.hall()["pending"])
    school.stop("kill")
    school.start()
    until(lambda: "mute" in school.hall()["pending"] or other.poll() is not None)
    school.end_warm_up()
    assert (other.wait(30), school.outcome("mine")[0], unit.mute, unit.volume) == (0, "done", True, 3)


@linux_only
@pytest.mark.parametrize(
    ("before", "power", "later", "after", "outcome", "sent"),
    [
        ("cooling", "on", {"power": "off"}, "standby", "superseded", []),
        ("warming-up", "off", {"volume": 3}, "on", "done", ["power-off"]),
    ],
)
def test_a_request_while_the_port_is_missing_replaces_only_what_it_contradicts(
    serve, tmp_path, before, power, later, after, outcome, sent
):
    with Emulator("4210x", warm_up=600, cool_down=600 if before == "cooling" else 1) as unit:
        unit.power, link = before, tmp_path / "adapter"
        link.symlink_to(unit.port)
        school = School(serve, tmp_path, {"hall": SimpleNamespace(port=str(link))}).start()
        assert school.change("old", power=power) == 202
        school.stop("terminate")
        link.unlink()
        unit.power = after
        assert school.start().change("new", **later) == 503
        link.symlink_to(unit.port)
        until(lambda: school.service.ask("GET", "/api/requests/old")[0] == 200)
        assert (school.outcome("old")[0], commands(unit)) == (outcome, sent)


def test_a_power_on_that_the_unit_has_taken_is_not_sent_again_after_its_remote_control_has_undone_it(school):
    unit = school.units["hall"]
    unit.power = "standby"
    until(lambda: school.hall()["settings"]["power"] == "standby")
    assert school.change("mine", power="on") == 202
    until(lambda: unit.power == "warming-up" and "presumed" not in school.hall())
    school.stop("terminate")
    unit.power = "standby"
    assert school.start().outcome("mine")[:2] == ("failed", "power-reversed")
    assert commands(unit) == ["power-on"]


def test_a_failed_power_off_stays_on_show_when_the_unit_turns_out_to_be_on(school):
    unit = school.units["hall"]
    school.end_warm_up()
    until(lambda: school.hall()["settings"]["power"] == "on")
    unit.set_faults(["requests-cut"])
    school.change("mine", power="off")
    assert school.outcome("mine")[0] == "unconfirmed"
    # A change within a second of a failure never ends it.
    time.sleep(2)
    unit.set_faults([])
    until(lambda: school.hall()["settings"]["power"] == "on" and "presumed" not in school.hall())
    assert school.hall()["failure"]["setting"] == "power"


def test_a_damaged_record_is_logged(school, tmp_path):
    school.change("mine", power="off")
    school.stop("kill")
    edit_records(tmp_path, lambda record: record[:-20])
    assert "any request that was pending is lost" in school.start().stop("terminate")


def edit_records(folder, edit):
    assert records(folder)
    for record in records(folder):
        record.write_bytes(edit(record.read_bytes()))


def as_of_another_boot(record):
    boot = Path("/proc/sys/kernel/random/boot_id").read_bytes().strip()
    return record.replace(boot, boot[::-1])


def with_deadlines_passed(record):
    """In CBOR, a key of 8 letters and an integer of 8 bytes."""
    return re.sub(rb"(?s)\x68deadline\x1b.{8}", b"\x68deadline\x01", record)


@linux_only
@pytest.mark.parametrize(
    ("edit", "cause"), [(as_of_another_boot, "computer restarted"), (with_deadlines_passed, "its deadline")]
)
def test_a_request_that_can_no_longer_run_is_shown_as_failed(school, tmp_path, edit, cause):
    school.change("mine", power="off")
    school.stop("kill")
    edit_records(tmp_path, edit)
    assert school.start().outcome("mine")[:2] == ("failed", "deadline")
    time.sleep(2.5)
    school.end_warm_up()
    until(lambda: school.hall()["settings"]["power"] == "on")
    assert (cause in school.hall()["failure"]["error"], commands(school.units["hall"])) == (True, [])
    assert cause in school.stop("terminate")
    assert cause in school.start().hall()["failure"]["error"]


def test_after_a_reboot_has_emptied_the_records_the_room_still_shows_its_failure(school, tmp_path):
    school.change("mine", power="on", source="hdmi", volume=3)
    school.stop("terminate")
    for record in records(tmp_path):
        record.unlink()
    failure = school.start().hall()["failure"]
    assert (failure["setting"], "stopped while it was pending" in failure["error"]) == ("power", True)


def test_an_idle_service_writes_nothing_and_a_slider_leaves_the_state_file_alone(school, tmp_path):
    state = Path(os.environ["XDG_STATE_HOME"]) / "projector" / "state.json"
    # The pauses between the first writes are 2 s and 6 s, and the next is 18 s.
    until(state.exists)
    school.change("first", volume=0)
    time.sleep(4)
    before = state.stat().st_mtime_ns
    for volume in range(20):
        assert school.change("slider", volume=volume) == 202
    assert state.stat().st_mtime_ns == before
    school.end_warm_up()
    school.outcome("slider")
    time.sleep(6)
    written = [record.stat().st_mtime_ns for record in records(tmp_path)]
    time.sleep(3)
    assert [record.stat().st_mtime_ns for record in records(tmp_path)] == written


def test_a_state_file_that_is_too_large_is_named_with_the_limit_and_left_alone(serve, unit):
    state = Path(os.environ["XDG_STATE_HOME"]) / "projector" / "state.json"
    state.parent.mkdir(parents=True)
    with state.open("wb") as file:
        file.truncate(40 << 20)
    assert "larger than the limit of 32 MiB" in serve(unit.port).stop()
    assert state.stat().st_size == 40 << 20


@pytest.mark.parametrize("how", STOPS)
def test_every_page_shows_the_same_summary_after_a_reload_and_a_changed_rooms_file(school, phone, how):
    school.units["shed"].power = "standby"
    other = phone.context.browser.new_page()
    for page in (other, phone):
        page.goto(school.service.url)
        expect(page.get_by_role("row", name="shed")).to_contain_text("Off")
    button(phone, "All off").tap()
    agree(phone, "3 projectors", "Power off")
    for page in (phone, other):
        expect(page.locator(".summary h2")).to_have_text("Power off: waiting for 2 of 3…")
    school.stop(how)
    school.file.write_text(school.file.read_text() + "[scenes.film]\nvolume = 3\n")
    school.start()
    other.reload()
    for page in (phone, other):
        expect(button(page, "Film")).to_be_visible()
        expect(page.locator(".summary h2")).to_have_text("Power off: waiting for 2 of 3…")
        expect(page.get_by_role("row", name="hall")).to_contain_text("Warming up, then off")
    assert_usable(phone)
    school.end_warm_up()
    expect(phone.locator(".summary h2")).to_have_text("Power off: 3 projectors done")
    expect(other.locator(".summary h2")).to_have_text("Power off: 2 done, 1 ended before a restart")
    expect(other.locator(".summary")).to_have_attribute("data-outcome", "doubtful")


def test_an_overheating_shows_with_its_start_when_unreachable_and_after_a_kill(school, desktop):
    unit, row = school.units["hall"], desktop.get_by_role("row", name="hall")
    unit.power, unit.temperature_alert = "on", True
    desktop.goto(school.service.url)
    expect(row).to_contain_text(re.compile(r"Too hot since \d\d:\d\d"))
    since = school.hall()["too_hot_since"]
    unit.set_faults(["silent"])
    expect(row).to_contain_text(re.compile(r"Too hot since \d\d:\d\d. Unreachable since"))
    state = Path(os.environ["XDG_STATE_HOME"]) / "projector" / "state.json"
    until(lambda: state.exists() and any("overheating" in it for it in json.loads(state.read_text())["projectors"]))
    school.stop("kill")
    assert school.start().hall()["too_hot_since"] == since
    unit.set_faults([])
    until(lambda: school.hall()["settings"]["temperature-alert"] == "on")
    assert school.hall()["too_hot_since"] == since
    unit.temperature_alert = False
    expect(row).to_contain_text("Too hot at")
