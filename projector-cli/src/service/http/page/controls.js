// A control for each kind of setting. Each shows the value that is pending, or else the one that was read.

import { box, button, element, icon, setText } from "./dom.js";

/**
 * @import { Client, Key, Projector, Setting, Value } from "./service.js"
 * @typedef {{node: HTMLElement, update: (projector: Projector) => void}} Control
 */

/**
 * @param {Setting} setting
 * @param {Value | null | undefined} value
 */
export function valueText(setting, value) {
  if (value === null || value === undefined) return "–";
  const text = setting.choices.find((choice) => choice.name === value)?.label ?? String(value);
  return setting.unit && /^\d+$/.test(text) ? `${text} ${setting.unit}` : text;
}

/**
 * @param {Setting} setting
 * @param {HTMLElement} node
 * @param {(value: Value | null, isPending: boolean) => void} show
 * @returns {Control}
 */
function control(setting, node, show) {
  return {
    node,
    update(projector) {
      const isPending = Object.hasOwn(projector.pending, setting.name);
      const values = isPending ? projector.pending : projector.settings;
      node.classList.toggle("pending", isPending);
      show(Object.hasOwn(values, setting.name) ? values[setting.name] : null, isPending);
    },
  };
}

/**
 * @param {Setting} setting
 * @param {HTMLElement} input
 */
function labelFor(setting, input) {
  input.id = `setting-${setting.name}`;
  return element("label", { htmlFor: input.id, title: setting.description }, setting.label);
}

/**
 * A button for each value.
 * @param {Client} client
 * @param {Setting} setting
 */
export function chooser(client, setting) {
  const buttons = setting.choices.map(({ name, label }) =>
    button(label, () => client.change({ [setting.name]: name }), { value: name }),
  );
  return control(setting, box("tiles", ...buttons), (value) => {
    buttons.forEach((choice) => (choice.ariaPressed = String(choice.value === value)));
  });
}

/**
 * A switch, as a button that stays down.
 * @param {Client} client
 * @param {Setting} setting
 */
export function latch(client, setting) {
  const node = button(setting.label, () => client.change({ [setting.name]: node.ariaPressed === "true" ? "off" : "on" }));
  return control(setting, node, (value) => (node.ariaPressed = String(value === "on")));
}

/**
 * @param {Client} client
 * @param {Key} key
 */
export function keyButton(client, key) {
  return button(key.label, () => client.press(key.name));
}

/**
 * @param {Client} client
 * @param {Setting} setting
 */
function slider(client, setting) {
  const input = element("input", { type: "range", min: String(setting.min), max: String(setting.max) });
  const shown = element("span", { className: "value" });
  /** @type {{value: Value | null, isHeld: boolean}} What was last known, and whether the user's value stands instead. */
  const now = { value: null, isHeld: false };
  const show = () => {
    if (!now.isHeld) input.value = String(now.value ?? setting.min);
    setText(shown, valueText(setting, now.isHeld ? input.valueAsNumber : now.value));
    const share = (input.valueAsNumber - Number(input.min)) / (Number(input.max) - Number(input.min));
    input.style.setProperty("--filled", `${100 * share}%`);
  };
  input.oninput = () => {
    now.isHeld = true;
    show();
  };
  input.onchange = async () => {
    const asked = input.valueAsNumber;
    const answer = await client.change({ [setting.name]: asked });
    if (answer) now.value = asked;
    now.isHeld = input.valueAsNumber !== asked;
    show();
  };
  /**
   * @param {number} by
   * @param {string} direction
   */
  const stepper = (by, direction) => {
    const step = () => client.adjust(setting.name, by);
    return button(icon(by > 0 ? "plus" : "minus"), step, { ariaLabel: `${setting.label} ${direction}` });
  };
  const steppers = setting.readable ? [stepper(-1, "down"), stepper(1, "up")] : [];
  const track = box("track", ...steppers.slice(0, 1), input, ...steppers.slice(1));
  return control(setting, box("row slider", labelFor(setting, input), shown, track), (value) => {
    now.value = value;
    show();
  });
}

/**
 * @param {Client} client
 * @param {Setting} setting
 */
function dropDown(client, setting) {
  const unknown = element("option", { value: "", disabled: true, hidden: true });
  const options = setting.choices.map(({ name }) => element("option", { value: name }, valueText(setting, name)));
  const input = element("select", {}, unknown, ...options);
  let known = "";
  input.onchange = async () => {
    if (!(await client.change({ [setting.name]: input.value }))) input.value = known;
  };
  return control(setting, box("row", labelFor(setting, input), input), (value) => {
    const listed = options.find((option) => option.value === value)?.value ?? "";
    setText(unknown, valueText(setting, listed ? null : value));
    if (listed !== known || !listed) input.value = known = listed;
  });
}

/**
 * @param {Client} client
 * @param {Setting} setting
 */
function toggle(client, setting) {
  const flip = () => client.change({ [setting.name]: input.ariaChecked === "true" ? "off" : "on" });
  const input = button("", flip, { role: "switch" });
  return control(setting, box("row", labelFor(setting, input), input), (value) => {
    input.ariaChecked = String(value === "on");
  });
}

/** @param {Setting} setting */
function reading(setting) {
  const shown = element("span", { className: "value" });
  const node = box("row", element("span", { title: setting.description }, setting.label), shown);
  return control(setting, node, (value) => setText(shown, valueText(setting, value)));
}

/**
 * A line with a setting's name and the control that suits it.
 * @param {Client} client
 * @param {Setting} setting
 */
export function row(client, setting) {
  if (!setting.writable) return reading(setting);
  if (setting.kind === "number") return slider(client, setting);
  // A toggle would claim to know a state that cannot be read.
  return setting.kind === "switch" && setting.readable ? toggle(client, setting) : dropDown(client, setting);
}
