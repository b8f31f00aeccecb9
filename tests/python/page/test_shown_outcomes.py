"""The service decides what came of a request, and the page shows only that."""

import contextlib
import os
import random
import re

import pytest
from browser import agree, assert_usable, button, watch_outcomes
from playwright.sync_api import expect
from projector import Emulator
from service import ended
from support import Journal, commands, free_port, until, write_rooms

SCENES = """
[scenes.film]
power = "on"
source = "hdmi"
volume = 12
[scenes.loud]
mute = "off"
volume = 25
[scenes.bye]
volume = 3
power = "off"
[scenes.night]
lamp-mode = "eco"
power = "off"
[scenes.typo]
volum = 3
"""
SET_HIDDEN = """hidden => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


def messages(page):
    """Every message since `watch_outcomes`."""
    return page.evaluate("[...messages]")


@pytest.fixture
def school(serve, tmp_path):
    """Each room is a model, its power, and perhaps its warm-up. Gives the service and the units."""
    with contextlib.ExitStack() as stack:

        def school(**rooms):
            units = {}
            for name, (model, power, *warm_up) in rooms.items():
                units[name] = stack.enter_context(Emulator(model, warm_up=(warm_up or [1])[0], cool_down=1))
                units[name].power = power
            file = write_rooms(
                tmp_path / "rooms.toml", **{it: {"port": units[it].port, "model": rooms[it][0]} for it in rooms}
            )
            file.write_text(file.read_text() + SCENES)
            service = serve(file, "--listen", f"127.0.0.1:{free_port()}")
            until(lambda: all(it["reachable"] for it in service.ask("GET", "/api/projectors")[1].values()))
            return service, units

        yield school


def brief(outcome):
    return outcome["outcome"], outcome["cause"], [it["setting"] for it in outcome["not_done"]]


def test_a_change_a_scene_and_a_batch_report_alike(school):
    service, units = school(new=("4210x", "standby"), old=("1609wx", "on"), mp=("1100mp", "standby"))
    batch = {"projectors": ["new", "old", "mp"], "scene": "film"}
    verdicts = service.ask("POST", "/api/batch", batch, X_Projector_Request="mine-1")[1]
    assert verdicts["new"]["request"]["outcome"] == "pending"
    assert {room: brief(it) for room, it in ended(service, "mine-1").items()} == {
        "new": ("done", None, []),
        "old": ("partly-done", "unsupported", ["source"]),
        "mp": ("failed", "unsupported", []),
    }
    assert commands(units["mp"]) == []
    status, alone = service.ask("POST", "/api/projectors/old/scenes/film")
    assert (status, brief(alone["request"])) == (409, ("partly-done", "unsupported", ["source"]))
    assert (alone["outcome"], alone["results"]["volume"]["result"]) == ("partly-done", "same")
    status, verdicts = service.ask("POST", "/api/batch", {"projectors": ["new", "old"], "scene": "film"})
    assert (status, verdicts["new"]["status"], verdicts["old"]["status"]) == (200, 200, 409)
    status, mistake = service.ask("POST", "/api/projectors/new/scenes/loud")
    assert (status, brief(mistake["request"])) == (400, ("failed", "bad-scene", []))
    units["old"].set_faults(["refuse=0x68"])
    status, refused = service.ask("PATCH", "/api/projectors/old", {"power": "on", "volume": 1})
    assert (status, refused["cause"], brief(refused["request"])) == (409, "refused", ("failed", "refused", ["volume"]))
    assert ended(service, refused["request"]["id"]) == {"old": refused["request"]}
    assert service.ask("POST", "/api/projectors/new/scenes/typo")[1]["cause"] == "bad-scene"
    assert service.ask("GET", "/api/requests/other")[0] == 404
    assert service.ask("PATCH", "/api/projectors/new", {"volume": 1}, X_Projector_Request="a/b")[0] == 400


def test_a_pending_request_is_superseded_by_another_value_and_not_by_the_same(school):
    service, units = school(hall=("4210x", "warming-up", 600))
    for name, source in [("first", "vga-b"), ("second", "hdmi"), ("third", "hdmi")]:
        service.ask("PATCH", "/api/projectors/hall", {"source": source}, X_Projector_Request=name)
    assert ended(service, "first")["hall"]["outcome"] == "superseded"
    assert service.ask("GET", "/api/requests/second")[1]["hall"]["outcome"] == "pending"
    units["hall"].power = "on"
    assert [ended(service, name)["hall"]["outcome"] for name in ("second", "third")] == ["done", "done"]


@pytest.mark.parametrize(
    ("faults", "then", "outcome"), [(["refuse=0x68"], {}, "failed"), ([], {"power": "off"}, "superseded")]
)
def test_a_repeated_request_ends_as_its_repetition_does_whatever_is_remembered(school, faults, then, outcome):
    service, units = school(hall=("4210x", "on", 600))
    until(lambda: service.ask("GET", "/api/projectors/hall")[1]["settings"]["volume"] == 10)
    units["hall"].power = "warming-up"
    until(lambda: service.ask("GET", "/api/projectors/hall")[1]["settings"]["power"] == "warming-up")
    units["hall"].volume = 3
    units["hall"].set_faults(faults)
    for name in ("first", "second"):
        service.ask("PATCH", "/api/projectors/hall", {"volume": 10}, X_Projector_Request=name)
    if then:
        service.ask("PATCH", "/api/projectors/hall", then)
    units["hall"].power = "on"
    assert [ended(service, name)["hall"]["outcome"] for name in ("first", "second")] == [outcome] * 2


def test_two_callers_who_switch_a_silent_model_off_are_both_done(school):
    service, _ = school(hall=("2400mp", "on"))
    for name in ("first", "second"):
        service.ask("PATCH", "/api/projectors/hall", {"power": "off"}, X_Projector_Request=name)
    assert [ended(service, name)["hall"]["outcome"] for name in ("first", "second")] == ["done"] * 2


def test_a_partly_done_scene_names_each_room_and_setting(school, phone):
    service, _ = school(new=("4210x", "on"), old=("1609wx", "on"))
    phone.goto(service.url)
    button(phone, "Film").tap()
    agree(phone, "2 projectors", "Film")
    summary = phone.locator(".summary")
    expect(summary).to_contain_text(re.compile("1 done, 1 partly done.*old: Partly done. Input: This model cannot"))
    assert_usable(phone)
    phone.get_by_role("link", name="old").tap()
    button(phone, "Film").tap()
    expect(phone.locator("#failures")).to_contain_text("Film: Partly done. Input:")
    assert_usable(phone)
    button(phone, "Typo").tap()
    expect(phone.locator("#failures")).to_contain_text("The scene has a mistake")


def test_a_silent_model_with_its_cable_out_is_never_shown_as_done(school, phone):
    service, units = school(cut=("2400mp", "standby"), lit=("2400mp", "on"))
    units["cut"].set_faults(["silent"])
    phone.goto(service.url)
    button(phone, "All off").tap()
    agree(phone, "2 projectors", "Power off")
    summary = phone.locator(".summary")
    expect(summary).to_contain_text(
        re.compile("1 done, 1 not confirmed.*cut: Not confirmed. No answer since"), timeout=60_000
    )
    phone.get_by_role("link", name="cut").tap()
    button(phone, "Power off").tap()
    expect(phone.locator("#failures")).to_contain_text("Power off: Not confirmed")
    button(phone, "Power on").tap()
    expect(phone.get_by_role("status")).to_contain_text("Sent, no answer yet")
    expect(button(phone, "Power on")).to_have_attribute("data-progress", "pending")
    assert service.ask("GET", "/api/projectors/cut")[1]["presumed"] == ["power"]
    assert_usable(phone)


def test_a_scene_that_finds_the_unit_off_names_what_it_could_not_set(school, phone):
    service, _ = school(hall=("4210x", "standby"))
    phone.goto(service.url)
    outcome_of = watch_outcomes(phone)
    button(phone, "Bye").tap()
    assert (outcome_of("Bye"), messages(phone)) == ("failed", ["Bye: Not done. Volume: The projector is off."])


def test_a_scene_for_a_silent_model_with_its_cable_out_is_unconfirmed_once(school, phone):
    service, units = school(hall=("2400mp", "standby"))
    units["hall"].set_faults(["silent"])
    phone.goto(service.url)
    outcome_of = watch_outcomes(phone)
    button(phone, "Night").tap()
    assert outcome_of("Night") == "unconfirmed"
    [message] = messages(phone)
    assert message.startswith("Night: Not confirmed. No answer since")


def test_a_tap_that_a_later_one_supersedes_has_no_message(school, phone):
    service, units = school(hall=("4210x", "on"))
    unit, journal = units["hall"], Journal(units["hall"])
    phone.goto(service.url)
    outcome_of = watch_outcomes(phone)
    unit.set_faults(["lag=2"])
    for first, command, second in [("Mute", "mute-on", "Mute"), ("VGA B", "source-vga-b", "HDMI")]:
        button(phone, first).tap()
        until(lambda command=command: journal.count(command))
        button(phone, second).tap()
        assert outcome_of(second) == "done"
    assert (outcome_of("VGA B"), messages(phone), unit.mute, unit.source) == ("superseded", [], False, "hdmi")


def test_power_off_is_offered_for_a_unit_that_does_not_answer(school, phone):
    service, units = school(hall=("4210x", "on"))
    phone.goto(service.url)
    units["hall"].set_faults(["replies-cut"])
    expect(phone.get_by_role("status")).to_contain_text("Unreachable")
    button(phone, "Power off").tap()
    expect(phone.locator("#failures")).to_contain_text("Power off: Not confirmed")
    assert units["hall"].power != "on"


def test_a_failure_of_somebody_elses_request_is_shown(school, phone):
    service, units = school(hall=("4210x", "on"))
    phone.goto(service.url)
    expect(phone.get_by_role("slider", name="Volume")).to_have_value("10")
    units["hall"].set_faults(["refuse=0x68"])
    service.ask("PATCH", "/api/projectors/hall", {"volume": 3})
    expect(phone.locator("#failures")).to_contain_text("Volume: The projector does not allow that just now.")


def test_a_hidden_page_learns_the_true_outcome(school, phone):
    service, units = school(hall=("4210x", "warming-up", 600), lab=("4210x", "on"))
    phone.goto(service.url)
    button(phone, "Film").tap()
    agree(phone, "2 projectors", "Film")
    expect(phone.locator(".summary h2")).to_contain_text("waiting for 1 of 2")
    phone.evaluate(SET_HIDDEN, True)
    units["hall"].set_faults(["refuse=0x50"])
    units["hall"].power = "on"
    until(lambda: not service.ask("GET", "/api/projectors/hall")[1]["pending"], 60)
    phone.evaluate(SET_HIDDEN, False)
    expect(phone.locator(".summary")).to_contain_text(re.compile("1 done, 1 partly done.*hall.*does not allow"))


def test_a_batch_whose_answer_is_lost_is_unknown_and_then_corrected(school, phone):
    service, units = school(hall=("4210x", "on"), lab=("4210x", "on"))
    phone.goto(service.url)
    phone.route("**/api/batch", lambda route: (route.fetch(), route.abort()))
    phone.route("**/api/requests/*", lambda route: route.abort())
    button(phone, "All off").tap()
    agree(phone, "2 projectors", "Power off")
    expect(phone.locator(".summary h2")).to_contain_text("unknown so far")
    phone.unroute("**/api/requests/*")
    expect(phone.locator(".summary h2")).to_have_text("Power off: 2 projectors done")
    assert [unit.power for unit in units.values()] == ["standby"] * 2


def test_overheating_leaves_a_trace(school, desktop):
    service, units = school(hall=("4210x", "on"), lab=("4210x", "on"))
    desktop.goto(service.url)
    units["hall"].temperature_alert = True
    expect(desktop.get_by_role("row", name="hall")).to_contain_text("Too hot")
    units["hall"].temperature_alert, units["hall"].power = False, "standby"
    expect(desktop.get_by_role("row", name="hall")).to_contain_text(re.compile(r"Off.*Too hot at \d\d:\d\d"))
    assert "hall: the projector is too hot" in service.stop()


def test_a_pending_power_on_shows_while_unreachable_and_can_be_called_off(school, phone):
    service, units = school(hall=("4210x", "on"))
    phone.goto(service.url)
    units["hall"].set_faults(["silent"])
    phone.get_by_role("button", name="Details").tap()
    expect(phone.locator("#failures")).to_contain_text("Unreachable")
    units["hall"].power = "standby"
    units["hall"].set_faults([])
    expect(phone.locator("#failures")).to_be_empty()
    button(phone, "Power on").tap()
    until(lambda: units["hall"].power != "standby")
    units["hall"].set_faults(["silent"])
    expect(phone.get_by_role("status")).to_contain_text(re.compile("Unreachable.*Next: power on"))
    button(phone, "Power off").tap()
    until(lambda: not service.ask("GET", "/api/projectors/hall")[1]["pending"])


def test_on_a_slow_unit_quick_taps_all_run_and_an_input_after_power_off_switches_on(school, phone):
    service, units = school(hall=("4210x", "on"))
    unit = units["hall"]
    phone.goto(service.url)
    expect(phone.get_by_role("slider", name="Volume")).to_have_value("10")
    unit.set_faults(["slow=0.3"])
    for name in ("HDMI", "Mute", "Hide picture", "Volume up"):
        button(phone, name).tap()
    until(
        lambda: (
            phone.wait_for_timeout(50) or (unit.source, unit.mute, unit.hide, unit.volume) == ("hdmi", True, True, 11)
        )
    )
    button(phone, "Power off").tap()
    button(phone, "VGA B").tap()
    until(lambda: phone.wait_for_timeout(50) or (unit.power, unit.source) == ("on", "vga-b"), 60)
    expect(phone.locator("#failures")).to_be_empty()


def test_a_remembered_value_in_a_list_is_marked(school, desktop):
    service, _ = school(hall=("2400mp", "on"))
    desktop.goto(service.url)
    desktop.get_by_label("Lamp mode").select_option("eco")
    expect(desktop.get_by_label("Lamp mode").locator("option:checked")).to_have_text("Eco")
    expect(desktop.locator(".row", has_text="Lamp mode").get_by_text("as remembered")).to_be_visible()


@pytest.mark.parametrize("seed", range(int(os.environ.get("PAGE_SEEDS", "3"))))
def test_of_random_taps_and_restarts_every_room_is_done_or_shown_as_not_done(school, serve, tmp_path, phone, seed):
    chance = random.Random(seed)
    service, units = school(
        new=("4210x", "on", 4), old=("1609wx", "standby"), wall=("s500", "on", 4), mp=("2400mp", "on")
    )
    is_true = {
        "Power on": lambda unit: unit.power in ("on", "warming-up"),
        "Power off": lambda unit: unit.power in ("standby", "cooling"),
        "Film": lambda unit: (unit.power, unit.source, unit.volume) == ("on", "hdmi", 12),
    }
    phone.goto(service.url)
    summary, green = phone.locator(".summary"), 0
    for _ in range(5):
        action, rooms = chance.choice(list(is_true)), chance.sample(list(units), 2)
        # A request to a model that is silent in standby would wait minutes for a cut line.
        cut = [room for room in rooms if chance.random() < 0.3 and (room != "mp" or action == "Power off")]
        for room, unit in units.items():
            unit.set_faults(["silent"] if room in cut else [])
            phone.get_by_label(f"Select {room}").set_checked(room in rooms)
        until(
            lambda cut=cut, service=service: all(
                it["reachable"] or room in cut for room, it in service.ask("GET", "/api/projectors")[1].items()
            )
        )
        for room in {"new", "wall"} & set(rooms):
            if units[room].power == "on" and chance.random() < 0.5:
                units[room].power = "warming-up"
        button(phone, action).tap()
        with phone.expect_response("**/api/batch", timeout=60_000):
            agree(phone, "2 projectors", action)
        for event in chance.sample(["hide", "terminate", "kill", "reload"], chance.randrange(4)):
            phone.evaluate(SET_HIDDEN, event == "hide")
            phone.wait_for_timeout(chance.randrange(2000))
            phone.evaluate(SET_HIDDEN, False)
            if event == "reload":
                phone.reload()
            elif event != "hide":
                getattr(service.process, event)()
                service.process.wait()
                service = serve(tmp_path / "rooms.toml", "--listen", f"127.0.0.1:{service.port}")
        until(lambda service=service: not any(it["pending"] for it in service.ask("GET", "/api/batches")[1]), 150)
        expect(phone.locator("#gone")).to_be_hidden()
        expect(phone.locator('.summary[data-outcome="busy"]')).to_have_count(0)
        phone.wait_for_timeout(500)
        named = ", ".join(summary.locator("strong").all_inner_texts()).split(", ")
        for room in set(rooms) - set(named):
            if is_true[action](units[room]):
                green += 1
            else:
                # Only a page that has not seen its end leaves a room to its line.
                assert "projectors done" not in "".join(summary.all_inner_texts()), (action, room)
                expect(phone.get_by_role("row", name=room)).to_contain_text(
                    re.compile("failed|not confirmed|Unreachable|No answer")
                )
        phone.keyboard.press("Escape")
    assert green > 0


def test_a_scene_that_finds_rooms_off_marks_none_as_trouble_and_its_summary_leaves_the_list_in_view(school, phone):
    service, units = school(**{f"r{at}": ("4210x", "standby") for at in range(12)}, sick=("4210x", "on"))
    units["sick"].set_faults(["refuse=0x68"])
    phone.goto(service.url)
    button(phone, "Bye").tap()
    agree(phone, "13 projectors", "Bye")
    expect(phone.locator(".summary strong")).to_have_text(["sick", "r0, r1, r2, r3, r4 and 7 more"])
    expect(phone.locator(".troubles")).to_have_text("1\N{NO-BREAK SPACE}failed")
    assert phone.locator(".summary").bounding_box()["height"] < 844 / 3
    assert_usable(phone)
    phone.reload()
    expect(phone.locator(".summary")).to_contain_text("and 7 more")
    button(phone, "Dismiss").tap()
    with phone.expect_response("**/api/batches"):
        phone.reload()
    phone.wait_for_timeout(500)
    expect(phone.locator(".summary")).to_have_count(0)


@pytest.mark.parametrize("width", [320, 390])
def test_a_message_covers_no_control_of_the_first_screen(school, phone, width):
    service, _ = school(hall=("1609wx", "on"))
    phone.set_viewport_size({"width": width, "height": 700})
    phone.goto(service.url)
    button(phone, "Film").tap()
    expect(phone.locator("#failures")).to_contain_text("Partly done")
    message = phone.locator("#failures").bounding_box()
    assert message["y"] + message["height"] <= button(phone, "Power off").bounding_box()["y"]
    assert_usable(phone)


def test_a_lit_model_that_falls_silent_shows_since_when_and_is_not_under_off(school, desktop):
    service, units = school(cut=("2400mp", "on"), off=("2400mp", "on"), lab=("4210x", "standby"))
    until(lambda: service.ask("GET", "/api/projectors/cut")[1]["settings"]["power"] == "on")
    units["cut"].set_faults(["silent"])
    service.ask("PATCH", "/api/projectors/off", {"power": "off"})
    desktop.goto(service.url)
    expect(desktop.get_by_role("row", name="cut")).to_contain_text(re.compile(r"No answer since \d\d:\d\d"))
    since = service.ask("GET", "/api/projectors/cut")[1]["silent_since"]
    desktop.get_by_label("Show", exact=True).select_option("Off")
    expect(desktop.get_by_role("rowheader")).to_have_text(["off", "lab"])
    service.ask("PATCH", "/api/projectors/cut", {"power": "off"}, X_Projector_Request="mine")
    assert ended(service, "mine")["cut"]["silent_since"] == since
    assert service.ask("GET", "/api/projectors/cut")[1]["silent_since"] == since


def test_the_search_knows_the_power_and_ignores_accents_and_the_keyboard_reaches_the_summary(school, desktop):
    service, _ = school(**{"Hörsaal": ("4210x", "on"), "lab": ("4210x", "standby")})
    desktop.goto(service.url)
    for words, room in [("horsaal", "Hörsaal"), ("off", "lab"), ("HÖRS", "Hörsaal")]:
        desktop.get_by_label("Search").fill(words)
        expect(desktop.get_by_role("rowheader")).to_have_text([room])
    for keys in (["Tab", "Enter", "Enter"], ["Escape"]):
        button(desktop, "Typo").press("Enter")
        agree(desktop, "1 projector", "Typo")
        expect(desktop.locator(".summary")).to_contain_text("mistake")
        assert_usable(desktop)
        for key in keys:
            desktop.keyboard.press(key)
        expect(desktop.locator(".summary")).to_have_count(0)
        expect(button(desktop, "Typo")).to_be_focused()


def test_signing_out_forgets_the_token_in_every_tab(serve, unit, phone):
    service = serve(unit.port, env={"PROJECTOR_TOKEN": "s3cret"})
    phone.goto(service.url)
    phone.get_by_label("Token").fill("s3cret")
    button(phone, "Connect").tap()
    other = phone.context.new_page()
    other.goto(service.url)
    expect(button(other, "Power off")).to_be_visible()
    assert_usable(other)
    button(other, "Sign out").tap()
    for page in (other, phone):
        expect(page.get_by_label("Token")).to_be_visible()
        assert "s3cret" not in page.evaluate("JSON.stringify(localStorage)")
