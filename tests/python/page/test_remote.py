"""The remote, in Chromium."""

import re
import signal

import pytest
from browser import Finger, assert_usable, button, changes_asked
from playwright.sync_api import expect
from projector import Emulator, models
from support import Journal, commands, free_port, linux_only, until, write_rooms

SCENES = '[scenes.film]\nsource = "hdmi"\nvolume = 12\n[scenes.leave]\npower = "off"\n'
PLACES = "[...document.querySelectorAll('.everyday :is(button, input)')].filter(it => !it.matches('.why'))"
PLACES += ".map(it => JSON.stringify(it.getBoundingClientRect()))"


@pytest.fixture
def visit(serve, tmp_path):
    def visit(page, unit, model="4210x"):
        rooms = write_rooms(tmp_path / "rooms.toml", hall={"port": unit.port, "model": model})
        rooms.write_text(rooms.read_text() + SCENES)
        service = serve(rooms, model="hall")
        page.goto(service.url)
        expect(button(page, "Power on")).to_be_enabled()
        return service

    return visit


def volume(page):
    return page.get_by_role("slider", name="Volume")


def state(page):
    return page.get_by_role("status")


@pytest.mark.parametrize("tapped", ["HDMI", "Film"])
def test_in_standby_a_tap_switches_on_and_goes_there_and_nothing_moves(visit, phone, tapped):
    with Emulator("4210x", warm_up=4) as unit:
        unit.power = "standby"
        visit(phone, unit)
        expect(state(phone)).to_contain_text("Off")
        assert_usable(phone)
        places = phone.evaluate(PLACES)
        button(phone, tapped).tap()
        expect(state(phone)).to_contain_text(re.compile("Warming up.*Next: .*HDMI"))
        expect(button(phone, "Volume up")).to_be_disabled()
        assert phone.evaluate(PLACES) == places
        expect(state(phone)).to_have_text(re.compile("On.*Lamp hours: 800"))
        assert unit.source == "hdmi"
        unit.temperature_alert = True
        expect(state(phone)).to_contain_text("Too hot")
        assert phone.evaluate(PLACES) == places
        assert_usable(phone)
        unit.set_faults(["silent"])
        expect(state(phone)).to_contain_text(re.compile("Unreachable.*Since"))
        assert phone.evaluate(PLACES) == places
        assert_usable(phone)


def test_a_scene_that_switches_off_never_switches_on(visit, phone, unit):
    unit.power = "standby"
    visit(phone, unit)
    with phone.expect_response("**/batch"):
        button(phone, "Leave").tap()
    assert commands(unit) == []


def test_a_scroll_sends_nothing_wherever_it_starts(visit, phone, unit):
    unit.volume = 3
    visit(phone, unit)
    expect(volume(phone)).to_have_value("3")
    finger, asked = Finger(phone), changes_asked(phone)
    starts = [
        (volume(phone), 0.9),
        (volume(phone), 0.17),
        (button(phone, "Volume up"), 0.5),
        (button(phone, "HDMI"), 0.5),
    ]
    for start, across in starts:
        phone.evaluate("scrollTo(0, 0)")
        finger.land(start, across)
        finger.move(right=12, down=-120)
        finger.rest(600)
        finger.lift()
        assert phone.evaluate("scrollY") > 50
    phone.wait_for_timeout(600)
    assert (asked, volume(phone).input_value(), unit.volume) == ([], "3", 3)


def test_a_slider_works_when_a_drag_pauses_and_ends_at_the_units_value(visit, phone, unit):
    visit(phone, unit)
    expect(volume(phone)).to_have_value("10")
    finger = Finger(phone)
    finger.land(volume(phone))
    finger.move(right=130)
    until(lambda: unit.volume == 20)
    finger.move(right=-130)
    finger.lift()
    until(lambda: unit.volume == 10)
    unit.volume = 4
    expect(volume(phone)).to_have_value("4")


def test_a_key_that_is_tapped_and_then_held_repeats_until_it_is_let_go(visit, phone, unit):
    visit(phone, unit)
    button(phone, "Down").scroll_into_view_if_needed()
    finger, journal, asked = Finger(phone), Journal(unit), changes_asked(phone)
    finger.land(button(phone, "Down"))
    finger.rest(60)
    finger.lift()
    finger.land_again(after_ms=120)
    until(lambda: journal.count("down") >= 4)
    finger.lift()
    phone.wait_for_timeout(300)
    presses = len(asked)
    phone.wait_for_timeout(1000)
    until(lambda: journal.count("down") == len(asked) == presses)


def test_on_a_slow_unit_mute_does_not_wait_for_ten_steps(visit, phone, unit):
    visit(phone, unit)
    expect(volume(phone)).to_have_value("10")
    unit.set_faults(["slow=0.3"])
    # In one go, so that the order does not depend on this machine's speed.
    button(phone, "Volume up").evaluate("it => { for (let n = 0; n < 10; n++) it.click() }")
    button(phone, "Mute").evaluate("it => { it.click(); window.shown = it.dataset.progress }")
    assert phone.evaluate("shown") == "busy"
    until(lambda: unit.mute and unit.volume == 20)
    assert commands(unit).index("mute-on") <= 2
    expect(button(phone, "Mute")).to_have_attribute("aria-pressed", "true")


def test_on_a_slow_unit_the_last_tap_wins(visit, phone, unit):
    unit.power = "standby"
    service = visit(phone, unit)
    unit.set_faults(["slow=0.3"])
    button(phone, "Film").tap()
    button(phone, "VGA B").tap()
    until(lambda: unit.volume == 12 and not service.pending())
    assert unit.source == "vga-b"
    for _ in range(4):
        button(phone, "Volume up").tap()
    volume(phone).fill("0")
    button(phone, "Hide picture").evaluate("it => { it.click(); setTimeout(() => it.click(), 300) }")
    phone.wait_for_timeout(400)
    expect(phone.locator("[aria-busy]")).to_have_count(0)
    assert (unit.volume, unit.hide) == (0, False)


def test_impatient_taps_leave_a_connection_for_the_power(visit, phone, unit):
    visit(phone, unit)
    held = []
    phone.route("**/api/{batch,projectors/hall}", lambda route: held.append(route.request.post_data))
    for name in ["Film", "Film", "Mute", "Hide picture", "HDMI", "VGA B", "Power off", "Power off"]:
        button(phone, name).tap()
    until(lambda: phone.wait_for_timeout(50) or len(held) == 4)
    expect(button(phone, "VGA B")).not_to_have_attribute("aria-busy", "true")
    assert len(held) == 4 and held[-1] == '{"power":"off"}'


def test_mute_shows_while_the_unit_sleeps(visit, phone, unit):
    unit.mute = True
    visit(phone, unit)
    expect(button(phone, "Mute")).to_have_attribute("aria-pressed", "true")
    unit.power = "power-saving"
    expect(state(phone)).to_contain_text("Asleep")
    expect(button(phone, "Mute")).to_have_attribute("aria-pressed", "true")


def test_the_keyboard_works_the_menu_and_a_list_sends_one_value(visit, desktop, unit):
    visit(desktop, unit)
    for key, command in [("m", "menu"), ("M", "menu"), ("ArrowDown", "down"), ("Enter", "enter")]:
        desktop.keyboard.press(key)
        assert until(lambda: commands(unit)) == [command]
    modes = desktop.get_by_label("Picture mode")
    expect(modes).not_to_have_value("")
    modes.focus()
    asked = changes_asked(desktop)
    for key in ["End", "ArrowUp", "ArrowUp", "Enter"]:
        desktop.keyboard.press(key)
    until(lambda: unit.video_mode == modes.input_value())
    assert len(asked) == 1


def test_a_failure_is_in_plain_words_with_its_cause_one_tap_away_and_expires(visit, phone):
    with Emulator("4210x", faults=["refuse=0x68"]) as unit:
        visit(phone, unit)
        expect(volume(phone)).to_have_value("10")
        volume(phone).fill("3")
        failures = phone.locator("#failures")
        expect(failures).to_contain_text("Volume: The projector does not allow that just now.")
        expect(volume(phone)).to_have_value("10")
        assert not re.search(r"`|\(01\)|volume-", phone.locator("body").inner_text())
        failures.get_by_text("Details").tap()
        expect(failures.get_by_text("refused")).to_be_visible()
        assert_usable(phone)
        failures.get_by_text("Details").tap()
        expect(failures).to_be_empty()


def test_what_a_2400mp_cannot_tell_is_not_shown_as_a_fact(visit, phone):
    with Emulator("2400mp") as unit:
        visit(phone, unit, "2400mp")
        expect(phone.get_by_text("as remembered; this")).to_be_visible()
        unit.power = "standby"
        expect(state(phone)).to_contain_text("No answer")
        button(phone, "Film").tap()
        expect(phone.locator("#failures")).to_contain_text("This model cannot do that.")
        assert unit.power == "standby"


def test_any_number_of_tabs_work_and_one_takes_over_from_another(visit, desktop, unit):
    service = visit(desktop, unit)
    tabs = [desktop, *(desktop.context.new_page() for _ in range(8))]
    for tab in tabs[1:]:
        tab.goto(service.url)
        expect(button(tab, "Mute")).to_be_enabled()
    for value in (3, 4):
        volume(tabs[0]).fill(str(value))
        for tab in tabs:
            expect(volume(tab)).to_have_value(str(value))
        tabs.pop().close()
    button(tabs[0], "Power off").click()
    until(lambda: unit.power != "on")


@linux_only
def test_a_tap_gets_an_answer_when_the_connection_has_died_in_silence(visit, phone, unit):
    service = visit(phone, unit)
    service.process.send_signal(signal.SIGSTOP)
    button(phone, "Power off").tap()
    expect(phone.locator("#failures")).to_contain_text("There is no connection")
    expect(phone.locator("#gone")).to_be_visible()
    service.process.send_signal(signal.SIGCONT)
    expect(phone.locator("#gone")).to_be_hidden()
    journal = Journal(unit)
    journal.await_polls(3)
    assert journal.changes() == []


def test_a_pending_input_outlasts_a_kill_and_is_named_if_its_record_is_lost(serve, phone, tmp_path):
    with Emulator("4210x", warm_up=600) as unit:
        unit.power, listen = "standby", ("--listen", f"127.0.0.1:{free_port()}")
        service = serve(unit.port, *listen)
        phone.goto(service.url)
        button(phone, "HDMI").tap()
        expect(state(phone)).to_contain_text("Next: HDMI")
        service.process.kill()
        service.process.wait()
        expect(phone.locator("#gone")).to_be_visible()
        service = serve(unit.port, *listen)
        expect(phone.locator("#gone")).to_be_hidden()
        expect(state(phone)).to_contain_text("Next: HDMI")
        service.process.kill()
        service.process.wait()
        (record,) = tmp_path.glob("projector-rs232*/*.record")
        record.unlink()
        serve(unit.port, *listen)
        expect(phone.locator("#failures")).to_contain_text("HDMI: Not confirmed. The service has restarted")


def test_it_outlasts_a_restart_of_the_service(serve, phone, unit):
    listen = ("--listen", f"127.0.0.1:{free_port()}")
    service = serve(unit.port, *listen)
    phone.goto(service.url)
    expect(volume(phone)).to_have_value("10")
    service.stop()
    expect(phone.locator("#gone")).to_be_visible()
    unit.volume = 5
    serve(unit.port, *listen)
    expect(volume(phone)).to_have_value("5")
    expect(phone.locator("#gone")).to_be_hidden()


def test_the_token_can_be_shown_and_is_asked_for_once(serve, phone):
    phone.goto(serve("emulator", env={"PROJECTOR_TOKEN": "s3cret"}).url)
    for token, then in [("wrong", "That token is wrong."), ("s3cret", "Lamp hours: 800")]:
        phone.get_by_label("Token").fill(token)
        button(phone, "Show").tap()
        expect(phone.get_by_label("Token")).to_have_attribute("type", "text")
        assert_usable(phone)
        phone.keyboard.press("Enter")
        expect(phone.get_by_text(then)).to_be_visible()
    phone.reload()
    expect(phone.get_by_text("Lamp hours: 800")).to_be_visible()


def test_chromium_would_put_it_on_a_home_screen(visit, phone, unit):
    visit(phone, unit)
    session = phone.context.new_cdp_session(phone)
    assert session.send("Page.getAppManifest")["errors"] == []
    objections = {error["errorId"] for error in session.send("Page.getInstallabilityErrors")["installabilityErrors"]}
    assert objections <= {"in-incognito"}


@pytest.mark.timeout(300)
def test_every_model_has_a_lesson_on_the_first_screen_and_passes_axe(serve, phone, tmp_path):
    rooms = write_rooms(tmp_path / "rooms.toml", **{it.id: {"port": "emulator", "model": it.id} for it in models()})
    rooms.write_text(rooms.read_text() + SCENES)
    url = serve(rooms).url
    for model in models():
        phone.goto(f"{url}#{model.id}")
        expect(phone).to_have_title(model.id)
        expect(phone.get_by_label("Sound and picture")).to_be_in_viewport(ratio=1)
        expect(button(phone, "Menu")).to_be_visible()
        keys = [key.bounding_box() for key in phone.locator(".pad button").all()]
        assert len({(key["x"], key["y"]) for key in keys}) == len(keys) >= 5
        phone.evaluate("document.querySelectorAll('details').forEach(group => group.open = true)")
        assert_usable(phone)
