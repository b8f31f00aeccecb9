"""The page's overview of many rooms, and the request that it acts with."""

import contextlib
import re

import pytest
from browser import agree, assert_usable, button, names
from playwright.sync_api import expect
from projector import Emulator
from support import commands, dead_port, until, write_rooms


@pytest.fixture
def units():
    with contextlib.ExitStack() as stack:
        yield {name: stack.enter_context(Emulator("4210x", warm_up=2)) for name in ("101", "20", "3")}


@pytest.fixture
def school(serve, units, tmp_path):
    def school(**others):
        ports = {name: unit.port for name, unit in units.items()} | others
        rooms = write_rooms(tmp_path / "rooms.toml", **{it: {"port": ports[it], "model": "4210x"} for it in ports})
        rooms.write_text(rooms.read_text() + '[scenes.film]\npower = "on"\nvolume = 12\n')
        return serve(rooms)

    return school


def test_trouble_comes_first_and_is_counted(school, units, desktop):
    service = school(attic=dead_port())
    desktop.goto(service.url)
    expect(names(desktop)).to_have_text(["attic", "101", "20", "3"])
    units["3"].temperature_alert = True
    units["20"].set_faults(["refuse=0x68"])
    service.ask("PATCH", "/api/projectors/20", {"volume": 1})
    expect(names(desktop)).to_have_text(["3", "attic", "20", "101"])
    expect(desktop.get_by_role("heading", level=1)).to_have_text(re.compile(r"1\stoo hot · 1\sunreachable · 1\sfailed"))
    expect(desktop.get_by_role("row", name="attic")).to_contain_text("Unreachable since")
    assert_usable(desktop)


def test_it_is_searched_filtered_and_sorted(school, units, desktop):
    units["20"].lamp_hours, units["3"].lamp_hours = 2500, 7
    desktop.goto(school().url)
    expect(desktop.get_by_text("2500 h")).to_be_visible()
    units["20"].power = "standby"
    for column, order in [("Room", ["3", "20", "101"]), ("Lamp hours", ["20", "101", "3"])]:
        desktop.get_by_role("button", name=column).click()
        expect(names(desktop)).to_have_text(order)
    desktop.get_by_label("Search").fill("101")
    expect(names(desktop)).to_have_text(["101"])
    desktop.get_by_label("Search").fill("")
    desktop.get_by_label("Show", exact=True).select_option("Off")
    expect(names(desktop)).to_have_text(["20"])
    expect(desktop.get_by_text("2500 h")).to_be_visible()


def test_all_off_asks_first_and_names_every_failure(school, units, phone):
    phone.goto(school(**{f"dead {number}": dead_port() for number in range(5)}).url)
    button(phone, "All off").tap()
    assert_usable(phone)
    agree(phone, "Switch 8 projectors off?", "Cancel")
    for key in ("Escape", "Enter"):
        button(phone, "All off").tap()
        expect(button(phone, "Cancel")).to_be_focused()
        phone.keyboard.press(key)
        expect(phone.get_by_role("dialog")).to_have_count(0)
    phone.wait_for_timeout(500)
    assert [commands(unit) for unit in units.values()] == [[], [], []]
    button(phone, "All off").tap()
    agree(phone, "Switch 8 projectors off?", "Power off")
    expect(phone.get_by_role("status")).to_contain_text("3 done, 5 failed")
    expect(phone.get_by_role("status")).to_contain_text("dead 0, dead 1, dead 2, dead 3, dead 4")
    assert all(unit.power != "on" for unit in units.values())
    assert_usable(phone)


def test_a_scene_reaches_the_selection_and_the_summary_waits_for_the_lamps(school, units, desktop):
    for unit in units.values():
        unit.power = "standby"
    units["3"].set_faults(["refuse=0x68"])
    desktop.goto(school().url)
    desktop.get_by_label("Select 20").check()
    desktop.get_by_label("Select 3").check()
    button(desktop, "Film").click()
    agree(desktop, "Set 2 projectors", "Film")
    expect(desktop.get_by_role("status")).to_contain_text("1 done, 1 partly done")
    assert (units["20"].volume, units["101"].power) == (12, "standby")


def test_a_request_that_is_replaced_is_not_done_and_a_later_one_keeps_its_summary(school, desktop):
    with Emulator("4210x", warm_up=600) as slow:
        slow.power = "standby"
        service = school(hall=slow.port)
        service.ask("PATCH", "/api/projectors/hall", {"power": "on"})
        desktop.goto(service.url)
        for room in ("hall", "101"):
            desktop.get_by_label("Search").fill(room)
            button(desktop, "Power off").click()
            agree(desktop, "Switch 1 projector off?", "Power off")
        expect(desktop.get_by_role("status")).to_contain_text(["waiting for 1 of 1", "1 projector done"])
        service.ask("PATCH", "/api/projectors/hall", {"power": "on"})
        expect(desktop.get_by_role("status").first).to_contain_text("0 done, 1 replaced")


def test_a_selection_that_is_hidden_never_means_the_others(school, units, desktop):
    desktop.goto(school().url)
    desktop.get_by_label("Show", exact=True).select_option("On")
    desktop.get_by_label("Select 20").check()
    units["20"].power = "standby"
    expect(names(desktop)).to_have_count(2)
    button(desktop, "Power on").click()
    expect(desktop.get_by_role("dialog")).to_contain_text(re.compile("Switch 1 projector on.*not shown: 20"))


def test_many_rooms_fit_and_keep_their_place_and_their_names_stay_text(school, desktop):
    markup = '<img src=x onerror=alert(1)>,"x":{"model":'
    desktop.goto(school(**{f"room {number}": "emulator" for number in range(50)}, **{markup: "emulator"}).url)
    expect(names(desktop)).to_have_count(54)
    expect(names(desktop).nth(24)).to_be_in_viewport(ratio=1)
    link = desktop.get_by_role("link", name=markup)
    link.scroll_into_view_if_needed()
    place = desktop.evaluate("scrollY")
    link.click()
    expect(desktop.get_by_role("heading", level=1)).to_have_text(markup)
    assert desktop.evaluate("scrollY") == 0 < place
    desktop.go_back()
    until(lambda: desktop.evaluate("scrollY") == place)
    assert desktop.locator("img").count() == 0


def test_a_batch_gives_each_rooms_verdict(school, units):
    units["3"].power = "standby"
    batch = {"projectors": ["20", "3", "attic"], "scene": "film"}
    status, verdicts = school(attic=dead_port()).ask("POST", "/api/batch", batch)
    assert (status, {name: it["status"] for name, it in verdicts.items()}) == (200, {"20": 200, "3": 202, "attic": 503})
    assert (units["20"].volume, units["101"].volume) == (12, 10)


@pytest.mark.parametrize(
    ("before", "settings", "sent"),
    [
        ("standby", {"power": "on"}, []),
        ("on", {}, []),
        ("on", {"power": "off"}, ["power-off"]),
        ("on", {"power": "on", "source": "s-video"}, ["source-s-video"]),
    ],
)
def test_a_scene_of_which_a_model_can_do_nothing_lights_no_lamp_and_stops_nothing(
    serve, tmp_path, before, settings, sent
):
    with Emulator("2400mp") as unit:
        unit.power = before
        rooms = write_rooms(tmp_path / "rooms.toml", old={"port": unit.port, "model": "2400mp"})
        rooms.write_text(rooms.read_text() + "[scenes.quiet]\nvolume = 2\n")
        service, batch = serve(rooms), {"projectors": ["old"], "scene": "quiet", "settings": settings}
        verdicts = service.ask("POST", "/api/batch", batch, X_Projector_Request="it")[1]
        assert verdicts["old"]["status"] in ((202, 409) if sent else (409,))
        until(lambda: not service.ask("GET", "/api/projectors/old")[1]["pending"])
        outcome = "partly-done" if sent else "failed"
        until(lambda: service.ask("GET", "/api/requests/it")[1]["old"]["outcome"] == outcome)
        assert commands(unit) == sent


def test_the_summary_judges_only_what_it_asked_for(serve, desktop, tmp_path):
    with Emulator("4210x", warm_up=600, cool_down=600) as hall, Emulator("4210x") as lab:
        ports = {"hall": hall.port, "lab": lab.port}
        rooms = write_rooms(tmp_path / "rooms.toml", **{it: {"port": ports[it], "model": "4210x"} for it in ports})
        rooms.write_text(rooms.read_text() + '[scenes.bye]\npower = "off"\nvolume = 3\n')
        hall.power = "warming-up"
        service, summary = serve(rooms), desktop.locator(".summary h2")
        service.ask("PATCH", "/api/projectors/hall", {"source": "hdmi", "tint": 7})
        desktop.goto(service.url)
        button(desktop, "All on").click()
        agree(desktop, "2 projectors", "Power on")
        expect(summary).to_have_text("Power on: waiting for 1 of 2…")
        service.ask("PATCH", "/api/projectors/hall", {"source": "vga-b"})
        hall.power = "on"
        expect(summary).to_have_text("Power on: 2 projectors done")

        hall.power = "cooling"
        expect(desktop.get_by_text("1 of 2 on")).to_be_visible()
        button(desktop, "Bye").click()
        agree(desktop, "2 projectors", "Bye")
        expect(summary).to_have_text("Bye: waiting for 1 of 2…")
        hall.power = "standby"
        expect(summary).to_have_text("Bye: 1 done, 1 partly done")
        expect(desktop.locator(".summary")).to_contain_text("hall: Partly done. Volume: The projector is off.")


def test_a_wrong_batch_sends_nothing(school, units):
    service, off = school(), {"power": "off"}
    for status, batch in [
        (404, {"projectors": ["20", "21"], "settings": off}),
        (404, {"projectors": ["20"], "scene": "none"}),
        (400, {"projectors": ["20"], "settings": off | {"volume": 99}}),
        (400, {"projectors": ["20"]}),
    ]:
        assert service.ask("POST", "/api/batch", batch)[0] == status, batch
    assert commands(units["20"]) == []
