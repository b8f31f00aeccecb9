"""No gesture of scrolling changes anything on the remote, and a deliberate one does."""

import math
import random

import pytest
from browser import Finger, button, changes_asked
from playwright.sync_api import expect
from support import Journal, commands, until

THUMB_WIDTH = 24
CONTROLS = ".remote :is(button, select, label):visible"
NOTE_LANDINGS = """addEventListener("pointerdown", ({ target, clientY }) => {
    window.landing = { target, pageY: clientY + scrollY };
}, true)"""


class Remote:
    """The remote of a unit at volume 4, with every group open."""

    def __init__(self, page, unit, url):
        self.page, self.unit, self.finger = page, unit, Finger(page)
        self.volume = page.get_by_role("slider", name="Volume")
        page.goto(url)
        expect(self.volume).to_have_value("4")
        expect(button(page, "Volume up")).to_be_enabled()
        page.evaluate("document.querySelectorAll('details').forEach(group => group.open = true)")
        page.evaluate(NOTE_LANDINGS)
        self.asked = changes_asked(page)

    def await_stillness(self):
        self.page.evaluate("""async () => {
            for (let before; before !== scrollY; ) {
                before = scrollY;
                for (let n = 0; n < 3; n++) await new Promise(requestAnimationFrame);
            }
        }""")

    def centre(self, control):
        """Scrolls it to the middle of the screen, and gives its place."""
        self.await_stillness()
        control.evaluate("it => it.scrollIntoView({ block: 'center' })")
        self.await_stillness()
        box = control.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def place_on(self, slider, share=None):
        """That share of the way along a slider, or else its thumb."""
        x, y = self.centre(slider)
        if share is None:
            share = slider.evaluate("it => (it.value - it.min) / (it.max - it.min)")
        return x + (share - 0.5) * (slider.bounding_box()["width"] - THUMB_WIDTH), y

    def flick_and_catch(self, start, catch, down=-192, after_ms=120, touch_ms=90):
        self.finger.land_at(*start)
        self.finger.move(down=down, steps=8, ms_each=14)
        self.finger.lift()
        self.finger.land_again(after_ms, catch)
        self.finger.rest(touch_ms)
        self.finger.lift()

    def assert_unchanged(self):
        self.page.wait_for_timeout(500)
        assert (self.asked, commands(self.unit), self.volume.input_value()) == ([], [], "4")


@pytest.fixture
def remote(serve, phone, unit):
    unit.volume = 4
    return Remote(phone, unit, serve(unit.port).url)


def test_a_finger_that_stops_a_flick_sends_nothing(remote):
    page = remote.page
    targets = [
        (page.get_by_role("slider", name="Brightness"), 0.9),
        (button(page, "Brightness up"), 0.5),
        (button(page, "Down"), 0.5),
        (page.get_by_label("Picture mode"), 0.5),
    ]
    for target, across in targets:
        # The page is moving, so each try aims by how far the last one missed.
        y = 200
        for _ in range(12):
            page.evaluate("scrollTo(0, 0)")
            box = target.bounding_box()
            middle = box["y"] + box["height"] / 2
            page.evaluate("y => scrollTo(0, y)", middle - 700)
            remote.await_stillness()
            remote.flick_and_catch((195, 700), (box["x"] + across * box["width"], y))
            if target.evaluate("it => it.contains(landing.target)"):
                break
            y = min(800, max(20, y + middle - page.evaluate("landing.pageY")))
        else:
            pytest.fail(f"the finger never landed on {target}")
    remote.assert_unchanged()


def test_a_finger_that_comes_to_stop_a_flick_at_the_end_of_the_page_sends_nothing(remote):
    hdmi = button(remote.page, "HDMI")
    for place in [remote.place_on(remote.volume, 0.9), remote.centre(hdmi)]:
        remote.page.evaluate("scrollTo(0, 100)")
        remote.await_stillness()
        remote.flick_and_catch((195, 300), place, down=192)
    assert hdmi.evaluate("it => it === landing.target")
    remote.assert_unchanged()
    hdmi.tap()
    until(lambda: remote.unit.source == "hdmi")


def test_a_finger_that_lands_just_after_a_long_flick_has_stopped_sends_nothing(remote):
    page, place = remote.page, remote.centre(button(remote.page, "Power off"))
    page.evaluate("addEventListener('scroll', (event) => (window.scrolledAt = event.timeStamp))")
    page.evaluate("addEventListener('touchend', (event) => (window.liftedAt ??= event.timeStamp))")
    page.evaluate("scrollTo(0, 900)")
    remote.await_stillness()
    remote.finger.land_at(195, 300)
    remote.finger.move(down=256, steps=8, ms_each=14)
    remote.finger.lift()
    until(lambda: page.evaluate("scrollY === 0"))
    after_ms = page.evaluate("scrolledAt - liftedAt") + 100
    assert after_ms > 400, "the flick was too short to show anything"
    remote.finger.land_again(after_ms, place)
    remote.finger.lift()
    remote.assert_unchanged()


def test_a_scroll_that_starts_sideways_on_a_slider_sends_nothing(remote):
    for share, sideways in [(0.9, 9), (0.9, -40), (None, 9), (None, 40)]:
        remote.finger.land_at(*remote.place_on(remote.volume, share))
        remote.finger.move(right=sideways, steps=3)
        remote.finger.move(down=-150)
        remote.finger.lift()
    remote.assert_unchanged()


def test_a_finger_that_rests_and_then_scrolls_sends_nothing(remote):
    for name, ms in [("Volume up", 600), ("Down", 1500)]:
        remote.finger.land_at(*remote.centre(button(remote.page, name)))
        remote.finger.rest(ms)
        remote.finger.move(down=-150)
        remote.finger.lift()
    remote.assert_unchanged()


def test_a_drag_from_the_track_or_one_that_is_cancelled_sends_nothing(remote):
    for share, end in [(0.6, remote.finger.lift), (None, remote.finger.cancel)]:
        remote.finger.land_at(*remote.place_on(remote.volume, share))
        remote.finger.move(right=60, steps=4)
        end()
    remote.assert_unchanged()


def anywhere(remote, chance):
    """Half of the places are on sliders, which have the most ways to go wrong."""
    if chance.random() < 0.5:
        slider = chance.choice(remote.page.get_by_role("slider").all())
        return remote.place_on(slider, chance.choice([None, chance.random()]))
    x, y = remote.centre(chance.choice(remote.page.locator(CONTROLS).all()))
    return x + chance.uniform(-15, 15), y + chance.uniform(-10, 10)


def flick(remote, chance):
    remote.finger.land_at(*anywhere(remote, chance))
    remote.finger.move(chance.uniform(-30, 30), chance.choice([-1, 1]) * chance.uniform(50, 120), steps=4, ms_each=25)
    remote.finger.lift()


def curve(remote, chance):
    """It sets off up to 90 degrees from the vertical, and bends towards it."""
    remote.finger.land_at(*anywhere(remote, chance))
    angle = chance.choice([-1, 1]) * math.radians(chance.uniform(45, 90))
    way, length = chance.choice([-1, 1]), chance.uniform(8, 20)
    for step in range(10):
        bent = angle * max(0, 1 - step / 7)
        remote.finger.move(length * math.sin(bent), way * length * math.cos(bent), steps=1)
    remote.finger.rest(chance.choice([0, 350]))
    remote.finger.lift()


def rest(remote, chance):
    remote.finger.land_at(*anywhere(remote, chance))
    remote.finger.move(chance.uniform(-5, 5), chance.uniform(-5, 5), steps=1)
    remote.finger.rest(chance.uniform(200, 800))
    remote.finger.move(chance.uniform(-20, 20), chance.choice([-1, 1]) * chance.uniform(50, 120), steps=5, ms_each=30)
    remote.finger.lift()


def catch(remote, chance):
    start, place = anywhere(remote, chance), (chance.uniform(30, 360), chance.uniform(100, 750))
    down = chance.choice([-1, 1]) * chance.uniform(150, 200)
    remote.flick_and_catch(start, place, down, chance.uniform(60, 150), chance.choice([40, 90, 250, 600]))


@pytest.mark.parametrize("seed", [1, 2])
def test_random_scrolling_changes_nothing(remote, seed):
    chance = random.Random(seed)
    gestures = [flick, curve, rest, catch] * 3
    chance.shuffle(gestures)
    for number, gesture in enumerate(gestures):
        gesture(remote, chance)
        assert remote.asked == [], f"by gesture {number}, a {gesture.__name__}"
    remote.assert_unchanged()


def test_a_tap_or_a_drag_from_the_thumb_works(remote, unit):
    finger = remote.finger
    remote.page.touchscreen.tap(*remote.place_on(remote.volume, 0.75))
    until(lambda: unit.volume == 15)
    button(remote.page, "Volume up").tap()
    expect(remote.volume).to_have_value("16")
    x, y = remote.place_on(remote.volume)
    finger.land_at(x + 15, y)
    # No hand drags in a straight line.
    finger.move(right=remote.place_on(remote.volume, 0.25)[0] - x, down=30)
    finger.lift()
    until(lambda: unit.volume == 5)
    assert len(commands(unit)) == 3


def test_the_mouse_and_the_keyboard_work(serve, desktop, unit):
    unit.volume = 4
    remote, mouse, journal = Remote(desktop, unit, serve(unit.port).url), desktop.mouse, Journal(unit)
    mouse.move(*remote.place_on(remote.volume, 0.75))
    mouse.down()
    until(lambda: unit.volume == 15)
    mouse.move(*remote.place_on(remote.volume, 0.5))
    mouse.up()
    until(lambda: unit.volume == 10)
    desktop.keyboard.press("ArrowRight")
    until(lambda: unit.volume == 11)
    mouse.move(*remote.centre(button(desktop, "Down")))
    mouse.down()
    until(lambda: journal.count("down") >= 3)
    mouse.up()
