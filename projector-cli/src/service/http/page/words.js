// The page's words. The table's names are a programmer's, and these are a teacher's.

import { capitalised } from "./dom.js";

/** @import { Projector, Setting, Value } from "./service.js" */

const NAMES = new Map([
  ["hide", "Hide picture"],
  ["resync", "Auto adjust"],
  ["source-search", "Find input"],
  ["auto-source", "Find input automatically"],
  ["audio-source", "Sound input"],
  ["video-mode", "Picture mode"],
  ["projector-mode", "Mounting"],
  ["temperature-alert", "Too hot"],
  ["exit-lockup", "Clear lockup"],
]);
const GROUPS = new Map([["geometry", "Shape and position"]]);
const STATES = new Map([
  ["standby", "Off"],
  ["silent", "No answer"],
  ["warming-up", "Warming up…"],
  ["cooling", "Cooling down…"],
  ["power-saving", "Asleep"],
]);
/** The sockets that are used most come first. */
const INPUT_ORDER = [/hdmi/, /displayport|dvi|digital/, /^vga-[ab]$/, /wireless|usb|card/, /vga|m1|bnc/];

/** @param {{name: string, label: string}} thing A setting or a key. */
export function nameOf({ name, label }) {
  const plain = label
    .replace(/\bsource\b/i, "input")
    .replace("OSD", "Menu")
    .replace("PIP", "Inset picture");
  return NAMES.get(name) ?? capitalised(plain);
}

/** @param {string} group */
export function groupName(group) {
  return GROUPS.get(group) ?? capitalised(group);
}

/** @param {Setting} source */
export function inputsInOrder(source) {
  const rank = (/** @type {string} */ name) => [...INPUT_ORDER, /./].findIndex((kind) => kind.test(name));
  return [...source.choices].sort((a, b) => rank(a.name) - rank(b.name) || a.name.localeCompare(b.name));
}

/**
 * @param {Setting} setting
 * @param {Value | null | undefined} value
 */
export function valueText(setting, value) {
  if (value === null || value === undefined) return "–";
  const unlisted = String(value).startsWith("unknown (") ? "Other" : capitalised(String(value));
  const text = setting.choices.find((choice) => choice.name === value)?.label ?? unlisted;
  return setting.unit && /^\d+$/.test(text) ? `${text} ${setting.unit}` : text;
}

/**
 * The power, `unreachable`, or `silent` where standby cannot be told from a missing cable.
 * @param {Projector} projector
 * @param {boolean} [isSilentInStandby]
 */
export function stateOf(projector, isSilentInStandby) {
  const power = projector.reachable ? String(projector.settings.power ?? "on") : "unreachable";
  return isSilentInStandby && power === "standby" ? "silent" : power;
}

/** @param {string} state */
export function stateText(state) {
  return STATES.get(state) ?? (state.startsWith("unknown") ? "Unknown" : capitalised(state));
}

/** @param {Projector} projector */
export function isComingOn(projector) {
  return projector.pending.power ? projector.pending.power === "on" : ["on", "warming-up"].includes(stateOf(projector));
}

/** @param {Projector} projector */
export function isAwake(projector) {
  return ["on", "power-saving"].includes(stateOf(projector));
}

/** @param {Projector} projector */
export function isTooHot(projector) {
  return projector.settings["temperature-alert"] === "on";
}

/**
 * One of the wishes that is neither pending any more nor true.
 * @param {Record<string, Value>} wishes
 * @param {Projector} projector
 */
export function lostWish(wishes, projector) {
  const isMet = (/** @type {string} */ name) =>
    name === "power" ? isComingOn(projector) === (wishes.power === "on") : projector.settings[name] === wishes[name];
  // A request that ends in standby skips its settings if the lamp is out already.
  const judged = wishes.power === "standby" ? ["power"] : Object.keys(wishes);
  const lost = judged.filter((name) => projector.pending[name] !== wishes[name] && !isMet(name));
  const setting = lost.find((name) => name !== "power") ?? lost[0];
  if (!setting) return undefined;
  return { setting, error: `The request for ${setting} was replaced, or lost in a restart of the service.` };
}

/**
 * It does without `Intl`, whose first use can block the page for 100 ms.
 * @param {number} seconds Since 1970.
 */
export function timeText(seconds) {
  const time = new Date(1000 * seconds);
  const [day, clock] = [time.toDateString(), time.toTimeString().slice(0, 5)];
  return day === new Date().toDateString() ? clock : `${day.slice(4)}, ${clock}`;
}

/**
 * Why something failed, from the service's own account.
 * @param {{status?: number, error: string}} failure
 */
export function reasonOf({ status, error }) {
  if (status === 0) return "There is no connection. Check the Wi-Fi, and try again.";
  if (/too late|still unanswered/.test(error)) return "It is busy just now. Try again.";
  if (error.includes("lost in a restart")) return "It was called off before it was done.";
  if (error.includes("nothing of this scene")) return "This model cannot do that.";
  if (status === 401) return "The token is not accepted any more.";
  if (error.includes("replaced it")) return "Somebody asked for something else.";
  if (/unreachable|no reply|garbled/.test(error)) return "The projector does not answer. Check its plug and its cable.";
  if (/power is (standby|cooling)|switched off/.test(error)) return "The projector is off.";
  if (/within \d/.test(error)) return "The projector was not ready in time.";
  if (/refused|rejected/.test(error)) return "The projector does not allow that just now.";
  return "It did not work.";
}
