// A control for each kind of setting. Each shows the value that is pending, or else the last that is known.

import { box, button, element, setText } from "./dom.js";
import { actionButton, track } from "./feedback.js";
import { slider } from "./slider.js";
import { inputsInOrder, isAwake, isComingOn, nameOf, timeText, valueText } from "./words.js";

/**
 * @import { Client, Projector, Scene, Setting, Value } from "./fetch.js"
 * @typedef {{node: HTMLElement, update: (projector: Projector) => void}} Control
 */

/** A list that is gone through with the keys sends its value after this long, or on Enter. */
const LIST_SETTLES_MS = 1200;

/**
 * @param {Setting} setting
 * @param {HTMLElement} node
 * @param {(value: Value | null, projector: Projector) => void} show
 * @returns {Control}
 */
function control(setting, node, show) {
  return {
    node,
    update(projector) {
      const isPending = Object.hasOwn(projector.pending, setting.name);
      const values = isPending ? projector.pending : projector.settings;
      const since = projector.remembered?.[setting.name];
      node.classList.toggle("pending", isPending);
      node.classList.toggle("remembered", !isPending && (!setting.readable || typeof since === "number"));
      node.title = typeof since === "number" ? `Last known at ${timeText(since)}` : "";
      show(Object.hasOwn(values, setting.name) ? values[setting.name] : null, projector);
    },
  };
}

/**
 * @param {Setting} setting
 * @param {HTMLElement} input
 */
function labelFor(setting, input) {
  input.id = `setting-${setting.name}`;
  return element("label", { htmlFor: input.id }, nameOf(setting));
}

/**
 * A button for each input. It switches the projector on if it is off.
 * @param {Client} client
 * @param {Setting} source
 */
export function inputs(client, source) {
  const buttons = inputsInOrder(source).map(({ name, label }) => {
    // The page's idea of the power may be a moment old, so it is always asked for.
    const choose = () => client.change({ power: "on", source: name });
    return Object.assign(actionButton(label, choose), { value: name });
  });
  return control(source, box(buttons.length > 9 ? "tiles many" : "tiles", ...buttons), (value, projector) => {
    const isLit = isComingOn(projector);
    buttons.forEach((choice) => (choice.ariaPressed = String(isLit && choice.value === value)));
  });
}

/**
 * A button for each scene. One that does not name the power switches the projector on too.
 * @param {Client} client
 * @param {Scene[]} all
 * @returns {Control}
 */
export function scenes(client, all) {
  const reach = (/** @type {Scene} */ scene) =>
    client.reach(scene.name, scene.switches_on === null ? { power: "on" } : undefined);
  const node = box("tiles", ...all.map((scene) => actionButton(scene.label, () => reach(scene))));
  return { node, update: () => {} };
}

/**
 * A switch, as a button that stays down.
 * @param {Client} client
 * @param {Setting} setting
 */
export function latch(client, setting) {
  /** @type {HTMLButtonElement} */
  const node = actionButton(
    nameOf(setting),
    flipper(client, setting, () => node.ariaPressed === "true"),
  );
  return control(setting, node, (value, projector) => {
    node.ariaPressed = String(value === "on" && (isAwake(projector) || isComingOn(projector)));
  });
}

/**
 * Turns a switch over. A second tap undoes the first, even before that is answered.
 * @param {Client} client
 * @param {Setting} setting
 * @param {() => boolean} isShownOn
 */
function flipper(client, setting, isShownOn) {
  /** @type {{isOn: boolean} | undefined} */
  let unanswered;
  return async () => {
    const asked = (unanswered = { isOn: !(unanswered?.isOn ?? isShownOn()) });
    const answer = await client.change({ [setting.name]: asked.isOn ? "on" : "off" });
    if (unanswered === asked) unanswered = undefined;
    return answer;
  };
}

/**
 * @param {Client} client
 * @param {Setting} setting
 */
function dropDown(client, setting) {
  const unknown = element("option", { value: "", disabled: true, hidden: true });
  const options = setting.choices.map(({ name }) => element("option", { value: name }, valueText(setting, name)));
  const input = element("select", {}, unknown, ...options);
  /** @type {"known" | "choosing" | "sending"} What the list shows. */
  let phase = "known";
  let [known, timer, isByKeys] = ["", 0, false];

  async function send() {
    clearTimeout(timer);
    if (phase !== "choosing") return;
    phase = "sending";
    const asked = input.value;
    if ((await track(input, nameOf(setting), client.change({ [setting.name]: asked }))).ok && setting.readable) known = asked;
    if (phase === "sending" && input.value === asked) [phase, input.value] = ["known", known];
  }
  input.onpointerdown = () => (isByKeys = false);
  input.onkeydown = (event) => {
    isByKeys = event.key !== "Enter";
    if (!isByKeys && phase === "choosing") event.preventDefault();
    if (!isByKeys) send();
  };
  input.onblur = send;
  input.onchange = () => {
    phase = "choosing";
    clearTimeout(timer);
    timer = setTimeout(send, isByKeys ? LIST_SETTLES_MS : 0);
  };
  const mark = element("p", { className: "quiet", hidden: true }, "as remembered");
  return control(setting, box("row", box("", labelFor(setting, input), mark), input), (value, projector) => {
    // A remembered value is no fact, so it is marked, and can be chosen again.
    const isRemembered = value !== null && !setting.readable && !Object.hasOwn(projector.pending, setting.name);
    known = isRemembered ? "" : (options.find((option) => option.value === value)?.value ?? "");
    setText(unknown, valueText(setting, known ? null : value));
    mark.hidden = !isRemembered;
    if (phase === "known" && (input.value !== known || !known)) input.value = known;
  });
}

/**
 * @param {Client} client
 * @param {Setting} setting
 */
function toggle(client, setting) {
  const flip = flipper(client, setting, () => input.ariaChecked === "true");
  /** @type {HTMLButtonElement} */
  const input = button("", () => track(input, nameOf(setting), flip()), { role: "switch" });
  return control(setting, box("row", labelFor(setting, input), input), (value) => {
    input.ariaChecked = String(value === "on");
  });
}

/** @param {Setting} setting */
function reading(setting) {
  const shown = element("span", { className: "value" });
  const text = (/** @type {Value | null} */ value) =>
    setting.kind === "switch" && value ? (value === "on" ? "Yes" : "No") : valueText(setting, value);
  return control(setting, box("row", element("span", {}, nameOf(setting)), shown), (value) =>
    setText(shown, text(value)),
  );
}

/**
 * A line with a setting's name and the control that suits it.
 * @param {Client} client
 * @param {Setting} setting
 */
export function row(client, setting) {
  if (!setting.writable) return reading(setting);
  if (setting.kind === "number") {
    const { node, show } = slider(client, setting);
    return control(setting, node, (value, projector) => show(value, stepsNow(projector, setting)));
  }
  // A toggle would claim to know a state that cannot be read.
  return setting.kind === "switch" && setting.readable ? toggle(client, setting) : dropDown(client, setting);
}

/**
 * @param {Projector} projector
 * @param {Setting} setting
 */
function stepsNow(projector, setting) {
  return isAwake(projector) && !Object.hasOwn(projector.pending, setting.name);
}
