"""The page's overview with 500 rooms, in Chromium."""

from __future__ import annotations

import shutil
from pathlib import Path

from measuring import report, rooms_files, serving
from playwright.sync_api import Page, expect, sync_playwright

# Chromium tells only of tasks that take at least this many milliseconds.
LONG_TASK = 50
# Until then the service and its emulators leave the browser no core.
FIRST_READS_SECONDS = 10
OBSERVER = """
window.tasks = [];
new PerformanceObserver((list) => tasks.push(...list.getEntries().map((task) => task.duration)))
  .observe({ type: "longtask", buffered: true });
"""


def work_through(page: Page, url: str) -> dict[str, float]:
    """The longest task of each step. It finds elements by CSS, because a search by role is a long task itself."""
    longest: dict[str, float] = {}

    def note(step: str) -> None:
        page.wait_for_timeout(2000)
        longest[step] = page.evaluate("Math.max(0, ...tasks.splice(0))")

    page.goto(url)
    expect(page.locator("tbody tr")).to_have_count(500)
    note("opening")
    page.click("th.name button")
    page.click("th.name button")
    note("sorting")
    for text in ("r49", ""):
        page.fill("[type=search]", text)
        note(f"search {text}".strip())
    page.click(".actions button:nth-of-type(2)")
    page.click("dialog .primary")
    expect(page.locator(".summary h2")).to_have_text("Power off: 495 done, 5 failed")
    note("All off")
    return longest


def overview() -> None:
    expect.set_options(timeout=120_000)
    with rooms_files() as (_, rooms), sync_playwright() as playwright:
        Path(rooms).write_text(Path(rooms).read_text().replace("tcp://", "/dev/missing-", 5))
        with serving("--config", rooms, "--all", "serve", "--listen", "127.0.0.1:0") as url:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.add_init_script(OBSERVER)
            page.wait_for_timeout(1000 * FIRST_READS_SECONDS)
            longest = work_through(page, url)
            browser.close()
    step, worst = max(longest.items(), key=lambda pair: pair[1])
    detail = f"in {step}" if worst else "none was long enough to be reported"
    report("Page with 500 rooms, longest task, ms", max(worst, LONG_TASK), 100, detail)
