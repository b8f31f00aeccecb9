// The page's words. The table's names are a programmer's, and these are a teacher's.

import { capitalised } from "./dom.js";

/**
 * @import { Outcome, Shortfall } from "./outcomes.js"
 * @import { Projector, Setting, Value } from "./fetch.js"
 */

const TROUBLE_COUNTS_FOR_S = 3600;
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
  ["sent", "Sent, no answer yet"],
  ["switching-on", "Switching on…"],
  ["switching-off", "Switching off…"],
  ["warming-up", "Warming up…"],
  ["cooling", "Cooling down…"],
  ["power-saving", "Asleep"],
]);
/** By the service's codes, and the page's own for what the service cannot have seen. */
const CAUSES = new Map([
  ["bad-request", "The service cannot use this request."],
  ["bad-scene", "The scene has a mistake in the rooms file."],
  ["unauthorized", "The token is not accepted any more."],
  ["forbidden", "The service does not allow that."],
  ["not-found", "The service no longer has this room or scene."],
  ["unsupported", "This model cannot do that."],
  ["busy", "It is busy just now. Try again."],
  ["too-late", "The network was too slow, so nothing was done. Try again."],
  ["withdrawn", "It was called off before it was done."],
  ["superseded", "Somebody asked for something else."],
  ["refused", "The projector does not allow that just now."],
  ["rejected", "The projector does not know that command."],
  ["no-answer", "The projector does not answer. Check its plug and its cable."],
  ["silent", "It is off, or its cable is out."],
  ["deadline", "The projector was not ready in time."],
  ["power-off", "The projector is off."],
  ["power-changing", "The projector is warming up or cooling down."],
  ["power-unknown", "It is not clear whether the projector is on. Try again."],
  ["power-reversed", "The power went back. Somebody switched it, or the lamp did not light."],
  ["power-on-failed", "It was not tried, because the projector is not known to be on."],
  ["not-reached", "The projector took it, but shows something else."],
  ["not-reported", "The projector took it, but does not show it."],
  ["input-lost", "It was not sent, because the projector is not on that input."],
  ["unknown-value", "The projector shows a value that is not in the list. Choose one."],
  ["no-connection", "There is no connection, or it was lost. The request may have arrived."],
  ["no-record", "The service has no record of it. Look, and try again."],
  ["forgotten", "The service has restarted meanwhile. Look, and try again."],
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
 * The power as the projector has shown it, or `unreachable`. A power that is only presumed has a state of its own.
 * @param {Projector} projector
 * @param {boolean} [isSilentInStandby]
 */
export function stateOf(projector, isSilentInStandby) {
  const power = powerOf(projector);
  if (!projector.reachable || !projector.presumed?.includes("power")) return power;
  if (power === "warming-up") return isSilentInStandby ? "sent" : "switching-on";
  if (power === "cooling") return "switching-off";
  return isSilentInStandby ? "silent" : `presumed ${stateText(power).toLowerCase()}`;
}

/** @param {Projector} projector */
function powerOf(projector) {
  return projector.reachable ? String(projector.settings.power ?? "on") : "unreachable";
}

/** @param {string} state */
export function stateText(state) {
  return STATES.get(state) ?? (state.startsWith("unknown") ? "Unknown" : capitalised(state));
}

/** @param {Projector} projector */
export function isComingOn(projector) {
  return projector.pending.power ? projector.pending.power === "on" : ["on", "warming-up"].includes(powerOf(projector));
}

/** @param {Projector} projector */
export function isAwake(projector) {
  return ["on", "power-saving"].includes(powerOf(projector));
}

/**
 * It is empty unless the projector was too hot when it last said.
 * @param {Projector} projector
 */
export function heatText({ too_hot_since: since }) {
  return since ? `Too hot since ${timeText(since)}` : "";
}

/**
 * It is empty unless a lit model that is silent in standby has stopped answering unasked.
 * @param {Projector} projector
 */
export function silenceText({ silent_since: since }) {
  return since ? `No answer since ${timeText(since)}` : "";
}

/**
 * Whether something happened recently enough to be shown as trouble.
 * @param {number | null | undefined} seconds Since 1970.
 */
export function isRecent(seconds) {
  return typeof seconds === "number" && Date.now() / 1000 - seconds <= TROUBLE_COUNTS_FOR_S;
}

/** @param {Projector} projector */
export function wasTooHot(projector) {
  return isRecent(projector.too_hot_at);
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
 * Why a request is not done, from the code for its cause.
 * @param {{cause: string | null, silent_since?: number}} failure
 */
export function reasonOf({ cause, silent_since: since }) {
  if (since) return `No answer since ${timeText(since)}. It is off, or its cable is out.`;
  return CAUSES.get(cause ?? "") ?? "It did not work.";
}

/**
 * The same for a whole request.
 * @param {Outcome} outcome
 * @param {boolean} [isScene] The name of a scene does not tell which setting has failed.
 */
export function outcomeText(outcome, isScene = false) {
  const notDone = outcome.not_done ?? [];
  if (outcome.outcome === "unconfirmed") return `Not confirmed. ${reasonOf(outcome)}`;
  if (outcome.outcome === "partly-done") return `Partly done. ${shortfallsText(notDone)}`;
  if (outcome.outcome === "failed" && isScene && notDone.length > 0) return `Not done. ${shortfallsText(notDone)}`;
  return reasonOf(outcome);
}

/**
 * Names the settings that are not done, grouped by their reason.
 * @param {Shortfall[]} notDone
 */
function shortfallsText(notDone) {
  /** @type {Map<string, string[]>} */
  const settings = new Map();
  for (const { setting, cause } of notDone) {
    const name = nameOf({ name: setting, label: setting.replaceAll("-", " ") });
    settings.set(reasonOf({ cause }), [...(settings.get(reasonOf({ cause })) ?? []), name]);
  }
  return [...settings].map(([reason, names]) => `${names.join(", ")}: ${reason}`).join(" ");
}
