"""The overview's selection, the keyboard's place in it, and what a phone shows of it."""

import pytest
from browser import agree, assert_usable, button, changes_asked, names
from playwright.sync_api import expect
from support import dead_port, write_rooms

IS_UNCOVERED = """() => {
  const line = document.activeElement.closest("tr"), { left, top, bottom } = line.getBoundingClientRect();
  return [top + 3, bottom - 3].every((y) => line.contains(document.elementFromPoint(left + innerWidth / 2, y)));
}"""


@pytest.fixture
def visit(serve, unit, tmp_path):
    """Opens the overview of the rooms r0 to r59, of which `unit` is r50."""

    def visit(page, address="", **others):
        ports = {f"r{number}": "emulator" for number in range(60)} | {"r50": unit.port} | others
        rooms = write_rooms(tmp_path / "rooms.toml", **{it: {"port": ports[it], "model": "4210x"} for it in ports})
        page.goto(serve(rooms).url + address)
        if not address:
            expect(page.get_by_text(f"60 of {len(ports)} on")).to_be_visible()
            expect(names(page)).to_have_count(len(ports))
        return page

    return visit


@pytest.fixture(params=["phone", "desktop"])
def page(request):
    return request.getfixturevalue(request.param)


def link(page, room):
    return page.get_by_role("link", name=room, exact=True)


def tick(page, room):
    return page.get_by_label(f"Select {room}", exact=True)


def assert_at(page, control):
    expect(control).to_be_focused()
    assert page.evaluate(IS_UNCOVERED)


def test_rooms_ticked_one_search_at_a_time_are_all_changed(visit, desktop, unit):
    visit(desktop)
    for room, control in [("r50", tick(desktop, "r50")), ("r51", desktop.get_by_label("Select all"))]:
        desktop.get_by_label("Search").fill(room)
        expect(names(desktop)).to_have_text([room])
        control.check()
    expect(desktop.get_by_text("2 selected, 1 not shown")).to_be_visible()
    button(desktop, "Power off").click()
    agree(desktop, "Selected, but not shown: r50", "Power off")
    expect(desktop.get_by_text("58 of 60 on")).to_be_visible()
    assert unit.power != "on"
    button(desktop, "Clear the selection").click()
    expect(desktop.get_by_text("1 shown")).to_be_visible()


def test_back_from_a_room_the_focus_is_on_its_link(visit, desktop, unit):
    visit(desktop, "#r55")
    expect(desktop.get_by_role("heading", level=1)).to_have_text("r55")
    desktop.locator(".back").press("Enter")
    assert_at(desktop, link(desktop, "r55"))
    desktop.get_by_label("Show", exact=True).select_option("On")
    link(desktop, "r50").press("Enter")
    unit.power = "standby"
    expect(desktop.locator(".power .state")).to_have_text("Off")
    desktop.go_back()
    assert_at(desktop, link(desktop, "r51"))


def test_the_focus_follows_a_line_that_moves_and_outlives_one_that_goes(visit, desktop, unit):
    visit(desktop).get_by_label("Show", exact=True).select_option("On")
    link(desktop, "r50").press("Shift+Tab")
    unit.temperature_alert = True
    expect(names(desktop).first).to_have_text("r50")
    assert_at(desktop, tick(desktop, "r50"))
    # Unlike a click, this sorts without taking the focus.
    desktop.get_by_role("button", name="Room").dispatch_event("click")
    expect(names(desktop).nth(50)).to_have_text("r50")
    assert_at(desktop, tick(desktop, "r50"))
    unit.power = "standby"
    assert_at(desktop, tick(desktop, "r51"))


def test_no_bar_covers_the_focused_line_and_a_summary_gives_the_focus_back(visit, page):
    tick(visit(page), "r59").press("Space")
    off = button(page, "Power off")
    expect(off).to_be_in_viewport(ratio=1)
    for keys in (["Escape"], ["Tab", "Enter"]):
        off.press("Enter")
        for key in keys:
            page.keyboard.press(key)
        expect(page.get_by_role("dialog")).to_have_count(0)
        expect(off).to_be_focused()
    expect(page.locator(".scrim")).to_have_count(0)
    link(page, "r59").focus()
    for key in ["Shift+Tab"] * 80 + ["Tab"] * 80:
        page.keyboard.press(key)
        assert page.evaluate(IS_UNCOVERED), key
    assert_usable(page)
    button(page, "Dismiss").press("Enter")
    expect(off).to_be_focused()


def test_a_button_with_no_room_left_keeps_the_focus(visit, desktop, unit):
    visit(desktop).get_by_label("Show", exact=True).select_option("On")
    desktop.get_by_label("Search").fill("r50")
    button(desktop, "Power off").focus()
    unit.power = "standby"
    expect(button(desktop, "Power off")).to_be_disabled()
    desktop.keyboard.press("Enter")
    expect(button(desktop, "Power off")).to_be_focused()
    expect(desktop.get_by_role("dialog")).to_have_count(0)


def test_a_double_tap_neither_closes_nor_answers_the_question(visit, phone):
    asked = changes_asked(visit(phone))

    def centre(locator):
        box = locator.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    all_off = centre(button(phone, "All off"))
    button(phone, "All off").tap()
    for second in (all_off, centre(button(phone, "Power off"))):
        button(phone, "Cancel").tap()
        button(phone, "All off").tap()
        phone.touchscreen.tap(*second)
        phone.wait_for_timeout(600)
        expect(button(phone, "Cancel")).to_be_focused()
    assert asked == []


@pytest.mark.parametrize("width", [320, 900])
def test_a_long_trouble_is_not_cut_off(visit, desktop, width):
    desktop.set_viewport_size({"width": width, "height": 700})
    desktop.clock.set_fixed_time("2099-01-01")
    trouble = visit(desktop, attic=dead_port()).get_by_text("Unreachable since")
    assert trouble.evaluate("it => it.scrollWidth <= it.clientWidth && it.scrollHeight <= it.clientHeight")
    expect(trouble).to_be_in_viewport(ratio=1)
    assert_usable(desktop)
