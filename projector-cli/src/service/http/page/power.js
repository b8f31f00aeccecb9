// The power state and its two buttons. They are two, so that a tap never does the opposite of what was meant.

import { box, button, capitalised, element, icon, setText } from "./dom.js";

/** @import { Client, Projector } from "./service.js" */

const WORDS = new Map([
  ["warming-up", "Warming up…"],
  ["cooling", "Cooling down…"],
  ["power-saving", "Power saving"],
]);

/** @param {Projector} projector */
export function stateOf(projector) {
  return projector.reachable ? String(projector.settings.power ?? "on") : "unreachable";
}

/** @param {Projector} projector */
export function isComingOn(projector) {
  return projector.pending.power ? projector.pending.power === "on" : ["on", "warming-up"].includes(stateOf(projector));
}

/**
 * @param {Client} client
 * @param {string} subject What the buttons switch, for a screen reader.
 */
export function powerPanel(client, subject) {
  const words = element("p", { className: "state" });
  const detail = element("p", { className: "quiet detail" });
  const progress = element("div", { className: "progress", role: "progressbar", ariaLabel: `${subject} is changing` });
  const on = button("On", () => client.change({ power: "on" }), { ariaLabel: `${subject} on`, className: "on" });
  const off = button("Off", () => client.change({ power: "off" }), { ariaLabel: `${subject} off` });
  const status = element("div", { className: "status", role: "status" }, words, detail);
  const node = box("power", box("lamp", icon("power")), status, box("pair", on, off), progress);

  /**
   * @param {Projector} projector
   * @param {string} summary What to say when nothing is wrong or pending.
   * @param {string[]} waiting
   */
  function update(projector, summary, waiting) {
    const state = stateOf(projector);
    node.dataset.state = state;
    setText(words, WORDS.get(state) ?? capitalised(state));
    const pending = waiting.length > 0 ? `Pending: ${waiting.join(", ")}` : summary;
    setText(detail, projector.reachable ? pending : capitalised(projector.trouble ?? "looking for it"));
    progress.hidden = !["warming-up", "cooling"].includes(state);
    on.disabled = off.disabled = !projector.reachable;
    on.ariaPressed = String(projector.reachable && isComingOn(projector));
    off.ariaPressed = String(projector.reachable && !isComingOn(projector));
  }
  return { node, update };
}
