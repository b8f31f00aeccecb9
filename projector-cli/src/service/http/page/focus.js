// Keeps the keyboard's place in the overview, where lines move, go away and scroll under bars.

/**
 * Focuses `target`. The page scrolls to it only for someone who uses the keyboard.
 * @param {HTMLElement} target
 */
export function returnFocus(target) {
  target.focus({ preventScroll: true });
  if (target.matches(":focus-visible")) target.scrollIntoView({ block: "nearest" });
}

/**
 * The browser forgets the focus when its element is removed. If that happens in `area`, it goes to `fallback()`.
 * @param {HTMLElement} area
 * @param {() => HTMLElement} fallback
 */
export function catchLostFocus(area, fallback) {
  /** @type {Element | null} */
  let focused = null;
  area.addEventListener("focusin", () => (focused = document.activeElement));
  new MutationObserver(() => {
    if (!focused || focused.isConnected) return;
    focused = null;
    if (document.activeElement === document.body) returnFocus(fallback());
  }).observe(area, { childList: true, subtree: true });
}

export class LineFocus {
  /**
   * @param {HTMLTableSectionElement} body
   * @param {{above: HTMLElement[], below: HTMLElement}} bars What may lie over the lines.
   * @param {HTMLElement} fallback It gets the focus when no line is left.
   */
  constructor(body, bars, fallback) {
    this.body = body;
    this.bars = bars;
    this.fallback = fallback;
    body.addEventListener("focusin", this.#onFocus);
  }

  #onFocus = (/** @type {Event} */ event) => this.#uncover(event.target);

  /**
   * Runs `redraw`. The focus stays on its line, or goes to the line that takes its place.
   * @param {() => void} redraw
   */
  keepDuring(redraw) {
    const control = document.activeElement;
    const line = this.body.contains(control) ? control?.closest("tr") : undefined;
    if (!line || !(control instanceof HTMLElement)) return redraw();
    const [at, { top, bottom }] = [line.sectionRowIndex, line.getBoundingClientRect()];
    redraw();
    const heir = line.isConnected ? line : this.#lineNear(at);
    const target = /** @type {HTMLElement | undefined} */ (heir?.querySelector(control.localName));
    if (!target) return returnFocus(this.fallback);
    // Someone who has scrolled away from the line is not pulled back.
    this.body.removeEventListener("focusin", this.#onFocus);
    target.focus({ preventScroll: true });
    this.body.addEventListener("focusin", this.#onFocus);
    if (bottom > 0 && top < innerHeight) this.#uncover(target);
  }

  /**
   * Focuses the link of `line`, or, if that is not shown, of the line that is now at `at`.
   * @param {HTMLTableRowElement | undefined} line
   * @param {number} at
   */
  returnTo(line, at) {
    (line?.isConnected ? line : this.#lineNear(at))?.querySelector("a")?.focus({ preventScroll: true });
  }

  /**
   * @param {number} at
   * @returns {HTMLTableRowElement | undefined}
   */
  #lineNear(at) {
    return this.body.rows[Math.min(at, this.body.rows.length - 1)];
  }

  /**
   * The browser takes a line under a bar to be in view. With `scroll-padding` it would not, but it would then scroll
   * whenever a button in a bar is focused.
   * @param {EventTarget | null} control
   */
  #uncover(control) {
    const line = control instanceof Element && control.matches(":focus-visible") && control.closest("tr");
    if (!line) return;
    // This comes first, because where the bars are depends on it.
    line.scrollIntoView({ block: "nearest" });
    const { top, bottom } = line.getBoundingClientRect();
    const hiddenAbove = Math.max(...this.bars.above.map((bar) => bar.getBoundingClientRect().bottom)) - top;
    const hiddenBelow = this.bars.below.hasChildNodes() ? bottom - this.bars.below.getBoundingClientRect().top : 0;
    if (hiddenAbove > 0) scrollBy(0, -hiddenAbove);
    else if (hiddenBelow > 0) scrollBy(0, hiddenBelow);
  }
}
