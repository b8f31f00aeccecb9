// One room's line in the overview.

import { element, setText } from "./dom.js";
import {
  heatText,
  isAwake,
  isComingOn,
  isRecent,
  nameOf,
  silenceText,
  stateOf,
  stateText,
  timeText,
  valueText,
  wasTooHot,
} from "./words.js";

/** @import { Controls, Projector } from "./fetch.js" */

/** The gravest first. */
export const TROUBLES = /** @type {const} */ (["too hot", "unreachable", "failed"]);

/**
 * @param {Projector} projector
 * @param {Controls | undefined} table
 * @returns {[typeof TROUBLES[number] | undefined, string]}
 */
function troubleOf(projector, table) {
  const { failure, unreachable_since: since } = projector;
  const unreachable = since ? `Unreachable since ${timeText(since)}` : "Unreachable";
  if (heatText(projector)) return ["too hot", heatText(projector) + (projector.trouble ? `. ${unreachable}` : "")];
  if (!projector.reachable) return projector.trouble ? ["unreachable", unreachable] : [undefined, ""];
  if (wasTooHot(projector)) return ["too hot", `Too hot at ${timeText(projector.too_hot_at ?? 0)}`];
  // Nothing is wrong with a room that is off. The summary says that a setting has found it so.
  if (!failure || !isRecent(failure.time) || failure.cause === "power-off") return [undefined, ""];
  const setting = table?.settings.find(({ name }) => name === failure.setting);
  const outcome = failure.outcome === "unconfirmed" ? "not confirmed" : "failed";
  return ["failed", `${setting ? nameOf(setting) : "A request"} ${outcome} at ${timeText(failure.time)}`];
}

/**
 * The power, with a change that has to wait.
 * @param {Projector} projector
 * @param {string} state
 */
function powerText(projector, state) {
  const next = projector.pending.power && (projector.pending.power === "on" ? "on" : "off");
  if (!projector.reachable) return next ? `Power ${next} pending` : "–";
  const hasToWait = state === (next === "on" ? "cooling" : "warming-up");
  return next && hasToWait ? `${stateText(state).replace("…", "")}, then ${next}` : stateText(state);
}

/**
 * What a room's line says.
 * @param {Projector} projector
 * @param {Controls | undefined} table
 */
export function factsOf(projector, table) {
  const [trouble, troubleText] = troubleOf(projector, table);
  const state = stateOf(projector, table?.silent_in_standby);
  const source = table?.settings.find(({ name }) => name === "source");
  const hasInput = source && isAwake(projector) && projector.settings.source;
  const silence = state === "silent" ? silenceText(projector) : "";
  const hours = projector.settings["lamp-hours"];
  return {
    trouble,
    troubleText: troubleText || silence,
    cause: (trouble === "failed" ? projector.failure?.error : projector.trouble) ?? "",
    state,
    stateText: silence && !troubleText && !projector.pending.power ? "–" : powerText(projector, state),
    isOn: projector.reachable && isComingOn(projector),
    isPowerUnknown: !projector.reachable || silence !== "",
    input: hasInput ? `${valueText(source, projector.settings.source)}${source.readable ? "" : " (remembered)"}` : "",
    hours: typeof hours === "number" ? hours : undefined,
    hoursKnownAt: projector.remembered?.["lamp-hours"],
    model: table?.title ?? projector.model,
  };
}

export class RoomRow {
  /** @type {ReturnType<typeof factsOf> | undefined} What the cells show. */
  #drawn;
  /** @type {{node: HTMLTableRowElement, tick: HTMLInputElement, cells: Record<string, HTMLElement>} | undefined} */
  #line;

  /**
   * @param {string} name
   * @param {number} place In the rooms file.
   * @param {ReturnType<typeof factsOf>} facts
   */
  constructor(name, place, facts) {
    this.name = name;
    this.place = place;
    this.facts = facts;
    this.isTicked = false;
  }

  /** It is made when it is first drawn, so that the lines of many rooms are not all made at once. */
  get node() {
    return this.#line?.node;
  }

  #build() {
    const cell = (/** @type {string} */ className) => element("td", { className });
    const cells = {
      state: cell("state"),
      trouble: cell("trouble"),
      input: cell("input"),
      hours: cell("hours"),
      model: cell("model"),
    };
    const link = element(
      "th",
      { scope: "row", className: "name" },
      element("a", { href: `#${encodeURIComponent(this.name)}` }, this.name),
    );
    const tick = element("input", { type: "checkbox", ariaLabel: `Select ${this.name}` });
    tick.onchange = () => (this.isTicked = tick.checked);
    const tickCell = element("td", { className: "tick" }, element("label", {}, tick));
    return { cells, tick, node: element("tr", {}, tickCell, link, ...Object.values(cells)) };
  }

  draw() {
    const { facts } = this;
    const { node, tick, cells } = (this.#line ??= this.#build());
    tick.checked = this.isTicked;
    if (this.#drawn === facts) return node;
    this.#drawn = facts;
    Object.assign(node.dataset, { state: facts.state, trouble: facts.trouble ?? "" });
    setText(cells.state, facts.stateText);
    setText(cells.trouble, facts.troubleText);
    setText(cells.input, facts.input);
    setText(cells.hours, facts.hours === undefined ? "" : `${facts.hours} h`);
    setText(cells.model, facts.model);
    cells.trouble.title = facts.cause;
    cells.hours.title = facts.hoursKnownAt ? `Last known at ${timeText(facts.hoursKnownAt)}` : "";
    return node;
  }
}
