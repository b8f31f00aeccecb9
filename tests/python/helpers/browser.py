"""Chromium as a phone or a desktop, and a finger on its screen."""

import contextlib
import os
import time
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from support import system_program, until

expect.set_options(timeout=30_000)

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1440, "height": 900}}
# A ring and a message both go by themselves, so they are recorded as they come.
RECORD_OUTCOMES = """() => {
    Object.assign(window, { outcomes: {}, messages: new Set() });
    new MutationObserver(() => {
        for (const control of document.querySelectorAll("[data-progress]")) {
            if (!["busy", "pending"].includes(control.dataset.progress)) {
                outcomes[control.textContent] = control.dataset.progress;
            }
        }
        for (const message of document.querySelectorAll("#failures .failure")) {
            messages.add(message.querySelector("p").textContent);
        }
    }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-progress"] });
}"""


@contextlib.contextmanager
def chromium(device, *flags):
    """A page. Its script may not fail, and it may ask nothing of another computer."""
    errors, requests = [], []
    with sync_playwright() as playwright:
        # The test's own folder is too long a path for Chromium's socket.
        env = {name: value for name, value in os.environ.items() if name != "TMPDIR"}
        browser = playwright.chromium.launch(executable_path=system_program("chromium"), env=env, args=flags)
        context = browser.new_context(**device, ignore_https_errors=True)
        context.on("weberror", lambda error: errors.append(error.error))
        context.on("request", lambda request: requests.append(request.url))
        yield context.new_page()
        browser.close()
    assert errors == []
    is_local = {url: urlsplit(url).hostname in ("127.0.0.1", "localhost") for url in requests}
    assert [url for url in requests if not is_local[url] or "s3cret" in url] == []


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def assert_usable(page):
    found = Axe().run(page)
    assert found.violations_count == 0, found.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")


def changes_asked(page):
    """A list that grows with each request by which the page changes something."""
    asked = []
    page.on("request", lambda request: request.method in ("POST", "PATCH") and asked.append(request.post_data))
    return asked


class Finger:
    """Its touches go in where a screen's do, so the browser decides what is a scroll, a drag or a tap.

    Each carries the time at which it was meant, so that a flick is as fast on a busy machine.
    """

    def __init__(self, page):
        self._page, self._session = page, page.context.new_cdp_session(page)
        self._time = time.time()

    def _touch(self, kind, *points):
        self._session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points, "timestamp": self._time})

    def land(self, locator, across=0.5):
        box = locator.bounding_box()
        self.land_at(box["x"] + across * box["width"], box["y"] + box["height"] / 2)

    def land_at(self, x, y):
        self._time = time.time()
        self._land(x, y)

    def land_again(self, after_ms, at=None):
        """So long after it was lifted, and by default in the same place."""
        self.rest(after_ms)
        self._land(*(at or (self._x, self._y)))

    def _land(self, x, y):
        self._x, self._y = x, y
        self._touch("touchStart", {"x": x, "y": y})

    def rest(self, ms):
        self._time += ms / 1000
        if (ahead := self._time - time.time()) > 0:
            self._page.wait_for_timeout(1000 * ahead)

    def move(self, right=0, down=0, steps=10, ms_each=16):
        for _ in range(steps):
            self.rest(ms_each)
            self._x, self._y = self._x + right / steps, self._y + down / steps
            self._touch("touchMove", {"x": self._x, "y": self._y})

    def lift(self):
        self._touch("touchEnd")

    def cancel(self):
        """The system takes the touch away, as it does for a call."""
        self._touch("touchCancel")


def watch_outcomes(page):
    """Gives a function that waits for the outcome that the button with this label shows."""
    page.evaluate(RECORD_OUTCOMES)
    return lambda label: until(lambda: page.evaluate("label => outcomes[label]", label), 60)


def names(page):
    return page.get_by_role("rowheader")


def agree(page, question, answer):
    expect(page.get_by_role("dialog")).to_contain_text(question)
    button(page.get_by_role("dialog"), answer).click()
