// Every room in a table, with trouble first. A change redraws only its own line, and lines are added a few at a time.

import { Batch, roomsText } from "./batch.js";
import { confirmed } from "./confirm.js";
import { box, button, element, setText } from "./dom.js";
import { RoomRow, TROUBLES, factsOf } from "./room-row.js";

/**
 * @import { Controls, Projector, Projectors, Scene } from "./service.js"
 * @import { Action } from "./batch.js"
 * @typedef {(a: RoomRow, b: RoomRow) => number} Order
 */

const LINES_PER_FRAME = 30;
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
  ["Off", (row) => !row.facts.isOn && row.facts.state !== "unreachable"],
]);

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
  /** @type {Batch[]} */
  #batches = [];
  #troubles = element("span", { className: "troubles" });
  #count = element("p", { className: "quiet" });
  #scope = element("span", { className: "quiet scope" });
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
  #summary = box("summaries");
  #on = button("", () => this.#act(switching("on")));
  #off = button("", () => this.#act(switching("off")));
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
   */
  constructor(current, tables) {
    this.current = current;
    this.tables = tables;
    [...current()].forEach(([name, projector], place) =>
      this.#rows.set(name, new RoomRow(name, place, this.#factsOf(projector))),
    );
    this.#tickAll.onchange = () => {
      this.#rows.forEach((row) => (row.tick.checked = false));
      this.#shown.forEach((row) => (row.tick.checked = this.#tickAll.checked));
      this.#redraw();
    };
    const scenes = ([...tables.values()][0]?.scenes ?? []).map((scene) =>
      button(scene.label, () => this.#act(reaching(scene))),
    );
    this.actions = element("fieldset", { className: "actions" }, this.#scope, this.#on, this.#off, ...scenes);
    const header = element("header", {}, element("h1", { tabIndex: -1 }, "Projectors ", this.#troubles), this.#count);
    const head = element(
      "thead",
      {},
      element("tr", {}, element("td", { className: "tick" }, element("label", {}, this.#tickAll)), ...this.#headings),
    );
    const table = element("table", { ariaLabel: "Projectors" }, head, this.#body);
    this.node = box(
      "overview",
      header,
      box("tools", this.#search, this.#filter, this.actions),
      table,
      this.#nothing,
      this.#summary,
    );
    this.#redraw();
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

  /** Those that are ticked, or else all that are shown. A room that cannot be seen is never meant. */
  #chosen() {
    return this.#hasTicks() ? this.#shown.filter((row) => row.tick.checked) : this.#shown;
  }

  #hasTicks() {
    return [...this.#rows.values()].some((row) => row.tick.checked);
  }

  /** @param {Action} action */
  async #act(action) {
    const names = this.#chosen().map((row) => row.name);
    if (!(await confirmed(action, names.length))) return;
    const batch = new Batch(action, names);
    this.#batches = [...this.#batches.filter(({ node }) => node.dataset.outcome === "busy"), batch];
    this.#summary.replaceChildren(...this.#batches.map(({ node }) => node));
    batch.run();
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
      this.#drawLines();
    });
  }

  #choose() {
    const words = this.#search.value.toLowerCase().split(/\s+/);
    const matches = (/** @type {RoomRow} */ { name, facts }) => {
      const text = `${name} ${facts.model} ${facts.troubleText} ${facts.input}`.toLowerCase();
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
    const [chosen, ticked] = [this.#chosen().length, this.#shown.filter((row) => row.tick.checked).length];
    const selection = ticked > 0 ? `${ticked} selected` : "The selection is not shown";
    setText(this.#scope, this.#hasTicks() ? selection : chosen < all.length ? `${chosen} shown` : roomsText(chosen));
    setText(this.#on, chosen < all.length ? "Power on" : "All on");
    setText(this.#off, chosen < all.length ? "Power off" : "All off");
    this.actions.disabled = chosen === 0;
    this.#nothing.hidden = this.#shown.length > 0;
    this.#tickAll.checked = ticked > 0 && ticked === this.#shown.length;
    this.#tickAll.indeterminate = ticked > 0 && !this.#tickAll.checked;
    const direction = this.#sort.sign > 0 ? "ascending" : "descending";
    this.#headings.forEach(
      (heading) => (heading.ariaSort = heading.className === this.#sort.column ? direction : null),
    );
  }

  #drawLines() {
    const wanted = new Set(this.#shown.map((row) => row.node));
    [...this.#body.rows].filter((node) => !wanted.has(node)).forEach((node) => node.remove());
    let [next, moves] = [this.#body.firstElementChild, 0];
    for (const [at, row] of this.#shown.entries()) {
      const line = row.draw();
      // A line that has to go further down steps out, so that all the others need not move past it.
      if (next && next !== line && next.nextElementSibling === line) {
        next.remove();
        next = line;
      }
      if (next === line) {
        next = next.nextElementSibling;
        continue;
      }
      this.#body.insertBefore(line, next);
      if (++moves === LINES_PER_FRAME && at + 1 < this.#shown.length) return this.#redraw();
    }
  }
}
