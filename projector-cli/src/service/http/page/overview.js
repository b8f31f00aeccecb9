// Every room in a table, with trouble first. A change redraws only its own line, and lines are added a few at a time.

import { roomsText } from "./batch.js";
import { confirmed } from "./confirm.js";
import { box, button, element, setText } from "./dom.js";
import { LineFocus, catchLostFocus, returnFocus } from "./focus.js";
import { RoomRow, TROUBLES, factsOf } from "./room-row.js";

/**
 * @import { Controls, Projector, Projectors, Scene } from "./fetch.js"
 * @import { Action } from "./batch.js"
 * @import { Summaries } from "./summaries.js"
 * @typedef {(a: RoomRow, b: RoomRow) => number} Order
 */

const LINES_PER_FRAME = 15;
/** @type {Intl.Collator | undefined} It is slow to make. */
let collator;

/** @type {(a: string, b: string) => number} */
const compare = (a, b) => (collator ??= new Intl.Collator(undefined, { numeric: true })).compare(a, b);

/** @param {RoomRow} row */
const gravity = (row) => (row.facts.trouble ? TROUBLES.indexOf(row.facts.trouble) : TROUBLES.length);
/** @type {[string, string, Order][]} Each column's class, title and order. */
const COLUMNS = [
  ["name", "Room", (a, b) => compare(a.name, b.name)],
  ["state", "Power", (a, b) => compare(b.facts.stateText, a.facts.stateText)],
  ["trouble", "Trouble", (a, b) => gravity(a) - gravity(b)],
  ["input", "Input", (a, b) => compare(a.facts.input || "zz", b.facts.input || "zz")],
  ["hours", "Lamp hours", (a, b) => (a.facts.hours ?? -1) - (b.facts.hours ?? -1)],
  ["model", "Model", (a, b) => compare(a.facts.model, b.facts.model)],
];
/** @type {Map<string, (row: RoomRow) => boolean>} */
const FILTERS = new Map([
  ["All rooms", (row) => Boolean(row)],
  ["In trouble", (row) => row.facts.trouble !== undefined],
  ["On", (row) => row.facts.isOn],
  ["Off", (row) => !row.facts.isOn && !row.facts.isPowerUnknown],
]);

/**
 * Without case and accents.
 * @param {string} text
 */
function searchable(text) {
  return text.toLowerCase().normalize("NFD").replace(/\p{Mark}/gu, "");
}

/**
 * @param {"on" | "off"} power
 * @returns {Action}
 */
function switching(power) {
  return { title: `Power ${power}`, question: (rooms) => `Switch ${rooms} ${power}?`, body: { settings: { power } } };
}

/**
 * @param {Scene} scene
 * @returns {Action}
 */
function reaching(scene) {
  return { title: scene.label, question: (rooms) => `Set ${rooms} to “${scene.label}”?`, body: { scene: scene.name } };
}

export class Overview {
  /** @type {Map<string, RoomRow>} */
  #rows = new Map();
  /** @type {RoomRow[]} Those that the search and the filter leave, in their order. */
  #shown = [];
  #sort = { column: "trouble", sign: 1 };
  #frame = 0;
  /** Which line the room that was opened last had then. */
  #leftAt = 0;
  /** @type {string | undefined} The room whose link gets the focus, once the lines are drawn. */
  #returningFrom;
  #lineFocus;
  #summaries;
  #troubles = element("span", { className: "troubles" });
  #title = element("h1", { tabIndex: -1 }, "Projectors ", this.#troubles);
  #count = element("p", { className: "quiet" });
  #scope = element("span", { className: "quiet" });
  #clear = button("Clear", () => this.#setTicks([...this.#rows.values()], false), { ariaLabel: "Clear the selection" });
  #search = element("input", {
    type: "search",
    placeholder: "Search",
    ariaLabel: "Search",
    oninput: () => this.#redraw(),
  });
  #filter = element(
    "select",
    { ariaLabel: "Show", onchange: () => this.#redraw() },
    ...[...FILTERS.keys()].map((name) => element("option", {}, name)),
  );
  #tickAll = element("input", { type: "checkbox", ariaLabel: "Select all that are shown" });
  #body = element("tbody", { onchange: () => this.#redraw() });
  #nothing = element("p", { className: "quiet nothing", hidden: true }, "No room matches.");
  #on = this.#actionButton("", switching("on"));
  #off = this.#actionButton("", switching("off"));
  /** The focus returns to it from a summary. */
  #lastPressed = this.#on;
  #headings = COLUMNS.map(([name, title]) =>
    element(
      "th",
      { scope: "col", className: name },
      button(title, () => this.#sortBy(name)),
    ),
  );

  /**
   * @param {() => Projectors} current
   * @param {Map<string, Controls>} tables By model.
   * @param {Summaries} summaries
   */
  constructor(current, tables, summaries) {
    this.#summaries = summaries;
    this.current = current;
    this.tables = tables;
    [...current()].forEach(([name, projector], place) =>
      this.#rows.set(name, new RoomRow(name, place, this.#factsOf(projector))),
    );
    this.#tickAll.onchange = () => this.#setTicks(this.#shown, this.#tickAll.checked);
    const scenes = ([...tables.values()][0]?.scenes ?? []).map((scene) =>
      this.#actionButton(scene.label, reaching(scene)),
    );
    this.buttons = [this.#on, this.#off, ...scenes];
    this.actions = element("fieldset", { className: "actions" }, box("scope", this.#scope, this.#clear));
    this.actions.append(...this.buttons);
    const tools = box("tools", box("finding", this.#search, this.#filter), this.actions);
    const skip = element("a", { href: "#", className: "skip" }, "Skip to the summary");
    skip.onclick = (event) => {
      event.preventDefault();
      summaries.focusLast();
    };
    const header = element("header", {}, this.#title, this.#count);
    const head = element(
      "thead",
      {},
      element("tr", {}, element("td", { className: "tick" }, element("label", {}, this.#tickAll)), ...this.#headings),
    );
    const table = element("table", { ariaLabel: "Projectors" }, head, this.#body);
    this.node = box("overview", header, tools, skip, table, this.#nothing, summaries.node);
    // The head sticks below the tools, whose height depends on how the scenes wrap.
    new ResizeObserver(() => (head.style.top = `${tools.offsetHeight}px`)).observe(tools);
    this.#lineFocus = new LineFocus(this.#body, { above: [this.actions, head], below: summaries.node }, this.#search);
    catchLostFocus(summaries.node, () => this.#lastPressed);
    this.#redraw();
  }

  /** @param {string | undefined} name The room that is opened. */
  leaveFor(name) {
    this.#leftAt = this.#shown.findIndex((row) => row.name === name);
  }

  /** @param {string} name */
  returnFrom(name) {
    this.#returningFrom = name;
    this.#redraw();
  }

  /** @param {KeyboardEvent} event */
  onKey({ key, target }) {
    // There Escape has a meaning already.
    const isTaken = target instanceof Element && (target.closest("dialog") || (target === this.#search && this.#search.value));
    if (key === "Escape" && !isTaken) this.#summaries.dismissLast();
  }

  /** @param {string} name */
  update(name) {
    const [row, projector] = [this.#rows.get(name), this.current().get(name)];
    if (!row || !projector) return;
    const facts = this.#factsOf(projector);
    if (JSON.stringify(facts) === JSON.stringify(row.facts)) return;
    row.facts = facts;
    this.#redraw();
  }

  updateAll() {
    this.#rows.forEach((_, name) => this.update(name));
  }

  /** @param {Projector} projector */
  #factsOf(projector) {
    return factsOf(projector, this.tables.get(projector.model));
  }

  /** Those that are ticked, shown or not, or else all that are shown. */
  #chosen() {
    const ticked = this.#ticked();
    return ticked.length > 0 ? ticked : this.#shown;
  }

  #ticked() {
    return [...this.#rows.values()].filter((row) => row.isTicked);
  }

  /** The names of those that are ticked, but hidden by the search or the filter. */
  #unseen() {
    const shown = new Set(this.#shown);
    return this.#ticked().flatMap((row) => (shown.has(row) ? [] : [row.name]));
  }

  /**
   * @param {RoomRow[]} rows
   * @param {boolean} isTicked
   */
  #setTicks(rows, isTicked) {
    rows.forEach((row) => (row.isTicked = isTicked));
    this.#redraw();
  }

  /**
   * @param {string} label
   * @param {Action} action
   */
  #actionButton(label, action) {
    const made = button(label, () => {
      this.#lastPressed = made;
      this.#act(action);
    });
    return made;
  }

  /** @param {Action} action */
  async #act(action) {
    const names = this.#chosen().map((row) => row.name);
    if (names.length === 0) return;
    const isConfirmed = await confirmed(action, names.length, this.#unseen());
    returnFocus(this.#lastPressed);
    if (isConfirmed) this.#summaries.start(action, names);
  }

  /** @param {string} column */
  #sortBy(column) {
    this.#sort = { column, sign: column === this.#sort.column ? -this.#sort.sign : column === "hours" ? -1 : 1 };
    this.#redraw();
  }

  #redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      this.#choose();
      this.#drawHeader();
      this.#drawActions();
      this.#lineFocus.keepDuring(() => this.#drawLines());
      if (!this.#frame) this.#finishReturn();
    });
  }

  #finishReturn() {
    const name = this.#returningFrom;
    this.#returningFrom = undefined;
    // Its user may have gone on while the lines were drawn.
    if (name === undefined || document.activeElement !== this.#title) return;
    this.#lineFocus.returnTo(this.#rows.get(name)?.node, this.#leftAt);
  }

  #choose() {
    const words = searchable(this.#search.value).split(/\s+/);
    const matches = (/** @type {RoomRow} */ { name, facts }) => {
      const text = searchable(`${name} ${facts.model} ${facts.stateText} ${facts.troubleText} ${facts.input}`);
      return words.every((word) => text.includes(word));
    };
    const order = COLUMNS.find(([name]) => name === this.#sort.column)?.[2] ?? (() => 0);
    this.#shown = [...this.#rows.values()].filter(FILTERS.get(this.#filter.value) ?? Boolean).filter(matches);
    this.#shown.sort((a, b) => this.#sort.sign * order(a, b) || a.place - b.place);
  }

  #drawHeader() {
    const all = [...this.#rows.values()];
    const counts = TROUBLES.map((kind) => [all.filter((row) => row.facts.trouble === kind).length, kind]);
    setText(
      this.#troubles,
      counts
        .filter(([count]) => count)
        .map((count) => count.join("\u00a0"))
        .join(" · "),
    );
    setText(this.#count, `${all.filter((row) => row.facts.isOn).length} of ${all.length} on`);
    const ticked = this.#shown.filter((row) => row.isTicked).length;
    this.#nothing.hidden = this.#shown.length > 0;
    this.#tickAll.checked = ticked > 0 && ticked === this.#shown.length;
    this.#tickAll.indeterminate = ticked > 0 && !this.#tickAll.checked;
    const direction = this.#sort.sign > 0 ? "ascending" : "descending";
    this.#headings.forEach(
      (heading) => (heading.ariaSort = heading.className === this.#sort.column ? direction : null),
    );
  }

  #drawActions() {
    const [chosen, ticked, unseen] = [this.#chosen().length, this.#ticked().length, this.#unseen().length];
    const isAll = chosen === this.#rows.size;
    const selection = unseen > 0 ? `${ticked} selected, ${unseen} not shown` : `${ticked} selected`;
    setText(this.#scope, ticked > 0 ? selection : isAll ? roomsText(chosen) : `${chosen} shown`);
    setText(this.#on, isAll ? "All on" : "Power on");
    setText(this.#off, isAll ? "All off" : "Power off");
    this.actions.dataset.scope = ticked > 0 ? "ticked" : "shown";
    // A button that is `disabled` would lose the focus.
    this.buttons.forEach((button) => (button.ariaDisabled = String(chosen === 0)));
    this.#clear.ariaDisabled = String(ticked === 0);
  }

  #drawLines() {
    const wanted = new Set(this.#shown.map((row) => row.node));
    [...this.#body.rows].filter((node) => !wanted.has(node)).forEach((node) => node.remove());
    let [next, moves] = [this.#body.firstElementChild, 0];
    for (const [at, row] of this.#shown.entries()) {
      const line = row.draw();
      // A line that has to go further down waits at the end, so that all the others need not move past it.
      if (next && next !== line && next.nextElementSibling === line) {
        this.#body.append(next);
        next = line;
        moves++;
      }
      if (next === line) {
        next = next.nextElementSibling;
      } else {
        this.#body.insertBefore(line, next);
        moves++;
      }
      if (moves >= LINES_PER_FRAME && at + 1 < this.#shown.length) return this.#redraw();
    }
  }
}
