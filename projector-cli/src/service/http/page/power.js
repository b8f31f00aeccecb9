// The power state and its two buttons. They are two, so that a tap never does the opposite of what was meant.

import { box, element, icon, setText } from "./dom.js";
import { actionButton, showFailure } from "./feedback.js";
import { heatText, isComingOn, nameOf, stateOf, stateText, timeText, valueText, wasTooHot } from "./words.js";

/** @import { Client, Controls, Projector } from "./fetch.js" */

/** More would make the panel grow, and move the controls below it. */
const MAX_NAMED = 2;

/** @param {string[]} changes */
function nextText(changes) {
  const more = changes.length > MAX_NAMED ? ` and ${changes.length - MAX_NAMED} more` : "";
  return `Next: ${changes.slice(0, MAX_NAMED).join(", ")}${more}`;
}

/**
 * The line below the state.
 * @param {Projector} projector
 * @param {Controls} table
 * @param {string} state
 */
function remark(projector, table, state) {
  const waiting = table.settings.filter(({ name }) => name !== "power" && Object.hasOwn(projector.pending, name));
  const changes = waiting.map((setting) => {
    const value = valueText(setting, projector.pending[setting.name]);
    return setting.name === "source" ? value : `${nameOf(setting)} ${value}`;
  });
  const hours = projector.settings["lamp-hours"];
  if (state === "unreachable") {
    if (projector.pending.power) changes.unshift(projector.pending.power === "on" ? "power on" : "power off");
    if (changes.length > 0) return nextText(changes);
    const since = projector.unreachable_since ? `Since ${timeText(projector.unreachable_since)}` : "Check its plug and cable.";
    return heatText(projector) ? `${since}. ${heatText(projector)}.` : since;
  }
  if (projector.too_hot_since) return `Since ${timeText(projector.too_hot_since)}. Check its vents and filter.`;
  if (state === "cooling" && isComingOn(projector)) changes.unshift("power on");
  if (state === "warming-up" && !isComingOn(projector)) changes.unshift("power off");
  if (changes.length > 0) return nextText(changes);
  if (wasTooHot(projector)) return `Too hot at ${timeText(projector.too_hot_at ?? 0)}`;
  if (state === "sent") return "It may be warming up, or its cable is out.";
  if (state === "silent" && projector.silent_since) return `Since ${timeText(projector.silent_since)}. It is off, or its cable is out.`;
  if (state === "silent") return "It is off, or its cable is out.";
  return typeof hours === "number" ? `Lamp hours: ${hours}` : "";
}

/**
 * @param {Client} client
 * @param {Controls} table
 */
export function powerPanel(client, table) {
  let trouble = "";
  /** @type {HTMLElement | undefined} */
  let troubleMessage;
  const [words, detail] = [element("p", { className: "state" }), element("p", { className: "quiet detail" })];
  const on = actionButton("Power on", () => client.change({ power: "on" }));
  const off = actionButton("Power off", () => client.change({ power: "off" }));
  const explain = () => {
    troubleMessage = showFailure("Unreachable", { outcome: "failed", cause: "no-answer", error: trouble }, { wantsDetails: true });
  };
  const why = element("button", { className: "why", onclick: explain }, "Details");
  const status = element("div", { className: "status", role: "status" }, words, detail);
  const node = element(
    "section",
    { className: "card power", ariaLabel: "Power" },
    box("lamp", icon("power"), icon("alert")),
    status,
    why,
    box("pair", on, off),
  );

  /** @param {Projector} projector */
  function update(projector) {
    const state = stateOf(projector, table.silent_in_standby);
    const isHot = projector.reachable && projector.too_hot_since;
    node.dataset.state = isHot ? "hot" : state;
    setText(words, isHot ? `Too hot · ${stateText(state)}` : stateText(state));
    setText(detail, remark(projector, table, state));
    [trouble, why.hidden] = [projector.trouble ?? "", !projector.trouble];
    if (projector.reachable) troubleMessage?.remove();
    // Power off stays available, because a projector that does not answer may still hear it.
    on.disabled = !projector.reachable;
    on.classList.toggle("primary", projector.reachable && !isComingOn(projector));
  }
  return { node, update };
}
