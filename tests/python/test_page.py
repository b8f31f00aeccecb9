"""The page, in Chromium."""

import os
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from projector import Emulator, models
from support import commands, free_port, system_program, until
from test_rooms import write_rooms

expect.set_options(timeout=30_000)


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        # The test's own folder is too long a path for Chromium's socket.
        env = {name: value for name, value in os.environ.items() if name != "TMPDIR"}
        browser = playwright.chromium.launch(executable_path=system_program("chromium"), env=env)
        page, errors, requests = browser.new_page(viewport={"width": 360, "height": 740}), [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        yield page
        browser.close()
    assert errors == []
    assert [url for url in requests if not url.startswith("http://127.0.0.1:") or "s3cret" in url] == []


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def assert_usable(page):
    found = Axe().run(page)
    assert found.violations_count == 0, found.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_from_standby_to_the_menu(serve, page):
    with Emulator("4210x", warm_up=4) as unit:
        unit.power = "standby"
        page.goto(serve(unit.port).url)
        expect(button(page, "HDMI")).to_be_disabled()
        assert_usable(page)
        button(page, "Power on").click()
        button(page, "HDMI").click()
        expect(page.get_by_role("status")).to_contain_text(re.compile("Warming up.*Pending.*HDMI"))
        expect(page.get_by_role("status")).to_have_text(re.compile("On.*Lamp hours: 800"))
        assert unit.source == "hdmi"
        commands(unit)
        for key, command in [("m", "menu"), ("ArrowDown", "down"), ("Enter", "enter")]:
            page.keyboard.press(key)
            assert until(lambda: commands(unit)) == [command]
        button(page, "Volume up").click()
        until(lambda: unit.volume == 11)
        unit.mute = True
        expect(button(page, "Mute")).to_have_attribute("aria-pressed", "true")


def test_it_says_what_failed_and_what_is_gone(serve, page):
    with Emulator("4210x", faults=["refuse=0x68"]) as unit:
        listen = ("--listen", f"127.0.0.1:{free_port()}")
        service = serve(unit.port, *listen)
        page.goto(service.url)
        page.get_by_role("slider", name="Volume").fill("3")
        expect(page.locator("#failures")).to_contain_text("refused")
        expect(page.get_by_role("slider", name="Volume")).to_have_value("10")
        unit.set_faults(["silent"])
        expect(page.get_by_role("status")).to_contain_text("Unreachable")
        assert_usable(page)
        service.stop()
        expect(page.locator("#gone")).to_be_visible()
        unit.set_faults([])
        serve(unit.port, *listen)
        expect(button(page, "Menu")).to_be_enabled()
        expect(page.locator("#gone")).to_be_hidden()


def test_rooms_open_on_an_overview_and_their_names_stay_text(serve, page, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    with Emulator("4210x") as hall, Emulator("s500") as lab:
        rooms = {markup: {"port": hall.port, "model": "4210x"}, "Lab 2": {"port": lab.port, "model": "s500"}}
        page.goto(serve(write_rooms(tmp_path / "rooms.toml", **rooms)).url)
        page.get_by_role("link", name=markup).click()
        expect(page.get_by_role("heading", level=1)).to_have_text(markup)
        page.get_by_role("link", name="All projectors").click()
        expect(page.get_by_text("2 of 2 on")).to_be_visible()
        assert page.locator("img").count() == 0
        assert_usable(page)
        button(page, "All off").click()
        until(lambda: hall.power == lab.power == "standby")


def test_the_token_is_asked_for_once(serve, page):
    page.goto(serve("emulator", env={"PROJECTOR_TOKEN": "s3cret"}).url)
    for token, then in [("wrong", "That token is wrong."), ("s3cret", "Lamp hours: 800")]:
        page.get_by_label("Token").fill(token)
        assert_usable(page)
        page.keyboard.press("Enter")
        expect(page.get_by_text(then)).to_be_visible()
    page.reload()
    expect(page.get_by_text("Lamp hours: 800")).to_be_visible()


@pytest.mark.timeout(300)
def test_every_model_passes_axe(serve, page, tmp_path):
    rooms = {model.id: {"port": "emulator", "model": model.id} for model in models()}
    url = serve(write_rooms(tmp_path / "rooms.toml", **rooms)).url
    for name in rooms:
        page.goto(f"{url}#{name}")
        expect(page).to_have_title(name)
        page.evaluate("document.querySelectorAll('details').forEach(group => group.open = true)")
        assert_usable(page)
