// One projector's remote control, built from its model's table.

import { chooser, keyButton, latch, row, valueText } from "./controls.js";
import { box, button, capitalised, element, icon } from "./dom.js";
import { isComingOn, powerPanel, stateOf } from "./power.js";
import { Client } from "./service.js";

/**
 * @import { Controls, Key, Projector, Projectors } from "./service.js"
 * @import { Control } from "./controls.js"
 * @import { View } from "./main.js"
 */

const ARROWS = /** @type {const} */ (["up", "left", "right", "down"]);
const PAD_KEYS = [...ARROWS, "enter", "menu"];
const KEYBOARD = new Map([
  ["ArrowUp", "up"],
  ["ArrowDown", "down"],
  ["ArrowLeft", "left"],
  ["ArrowRight", "right"],
  ["Enter", "enter"],
  ["m", "menu"],
]);
const GROUPS = ["picture", "geometry", "sound", "setup", "information"];

class Remote {
  /** @type {Control[]} */
  controls = [];
  /** @type {HTMLFieldSetElement[]} Their changes can wait for warm-up. */
  settingPanels = [];
  /** @type {Map<string, HTMLButtonElement>} */
  padButtons = new Map();
  keysUnderWay = 0;

  /**
   * @param {Client} client
   * @param {Controls} table
   */
  constructor(client, table) {
    this.client = client;
    this.table = table;
    this.power = powerPanel(client, "Power");
    this.menuPanel = this.menuCard();
  }

  /** @param {Control} control */
  keep(control) {
    this.controls.push(control);
    return control.node;
  }

  /** @param {HTMLElement[]} children */
  panel(...children) {
    const panel = element("fieldset", {}, ...children);
    this.settingPanels.push(panel);
    return panel;
  }

  /**
   * The keys of a group that no other control makes needless.
   * @param {string} group
   */
  looseKeys(group) {
    const hasControl = (/** @type {Key} */ key) =>
      PAD_KEYS.includes(key.name) || this.table.settings.some((setting) => setting.name === key.setting && setting.writable);
    return this.table.keys.filter((key) => key.group === group && !hasControl(key));
  }

  inputCard() {
    const source = this.table.settings.find((setting) => setting.name === "source" && setting.writable);
    return source ? [card("Input", this.panel(this.keep(chooser(this.client, source))))] : [];
  }

  showCard() {
    const everyday = this.table.settings.filter(
      ({ name, group, writable }) => group === "everyday" && writable && !["power", "source"].includes(name),
    );
    const rows = everyday.filter(({ kind }) => kind !== "switch").map((setting) => row(this.client, setting));
    const latches = everyday.filter(({ kind }) => kind === "switch").map((setting) => latch(this.client, setting));
    const keys = this.looseKeys("everyday").filter(isForTheShow).map((key) => keyButton(this.client, key));
    const tiles = box("tiles", ...latches.map((control) => this.keep(control)), ...keys);
    return card("Sound and picture", this.panel(...rows.map((control) => this.keep(control)), tiles));
  }

  /**
   * @param {string} name
   * @param {Node | string} face
   * @param {string} ariaLabel
   */
  padButton(name, face, ariaLabel) {
    if (!this.table.keys.some((key) => key.name === name)) return [];
    const made = button(face, () => this.press(name), { className: name, ariaLabel });
    this.padButtons.set(name, made);
    return [made];
  }

  menuCard() {
    const arrows = ARROWS.flatMap((name) => this.padButton(name, icon(name), capitalised(name)));
    const pad = box("pad", ...arrows, ...this.padButton("enter", "Enter", "Enter"));
    const others = this.looseKeys("everyday").filter((key) => !isForTheShow(key));
    const keys = box("tiles", ...this.padButton("menu", "Menu", "Menu"), ...others.map((key) => keyButton(this.client, key)));
    const hint = element("p", { className: "quiet hint" }, "The arrow keys, Enter and M work too.");
    return element("fieldset", {}, pad, keys, hint);
  }

  /** @param {string} group */
  groupCard(group) {
    const settings = this.table.settings.filter((setting) => setting.group === group && (setting.readable || setting.writable));
    const parts = settings.map((setting) => this.keep(row(this.client, setting)));
    const keys = this.looseKeys(group).map((key) => keyButton(this.client, key));
    if (keys.length > 0) parts.push(box("tiles", ...keys));
    if (parts.length === 0) return [];
    const content = group === "information" ? box("rows", ...parts) : this.panel(...parts);
    return [element("details", { className: "card" }, element("summary", {}, capitalised(group), icon("down")), content)];
  }

  /** @param {string} name */
  async press(name) {
    this.keysUnderWay += 1;
    this.padButtons.get(name)?.classList.add("struck");
    await this.client.press(name);
    this.padButtons.get(name)?.classList.remove("struck");
    this.keysUnderWay -= 1;
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const name = KEYBOARD.get(event.key) ?? "";
    const ownUsers = name === "enter" ? "input, select, a, summary, button" : "input, select";
    const isNeededThere = event.target instanceof Element && event.target.matches(ownUsers);
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (!this.padButtons.has(name) || isNeededThere || isShortcut || this.menuPanel.disabled) return;
    event.preventDefault();
    // Otherwise Enter would next press whichever button was last clicked.
    this.padButtons.get("enter")?.focus({ preventScroll: true });
    // A key that is held must not run on after it is let go.
    if (!event.repeat || this.keysUnderWay === 0) this.press(name);
  }

  /** @param {Projector} projector */
  update(projector) {
    const hours = projector.settings["lamp-hours"];
    const waiting = this.table.settings
      .filter(({ name }) => Object.hasOwn(projector.pending, name))
      .map((setting) => `${setting.label} ${valueText(setting, projector.pending[setting.name])}`);
    this.power.update(projector, typeof hours === "number" ? `Lamp hours: ${hours}` : "", waiting);
    const isAwake = ["on", "power-saving"].includes(stateOf(projector));
    this.menuPanel.disabled = !isAwake;
    this.settingPanels.forEach((panel) => (panel.disabled = !projector.reachable || !(isAwake || isComingOn(projector))));
    this.controls.forEach((control) => control.update(projector));
  }
}

/** @param {Key} key */
function isForTheShow(key) {
  return key.setting !== null || key.name.startsWith("volume-");
}

/**
 * @param {string} title
 * @param {HTMLElement} content
 */
function card(title, content) {
  return element("section", { className: "card" }, element("h2", {}, title), content);
}

/**
 * @param {string} name
 * @param {boolean} hasOthers
 * @returns {Promise<View | undefined>}
 */
export async function remote(name, hasOthers) {
  const client = new Client(name);
  const table = await client.controls();
  if (!table) return undefined;
  const parts = new Remote(client, table);
  const isNamedAfterModel = table.title.toLowerCase().endsWith(` ${name}`);
  const titles = box("titles", element("h1", {}, isNamedAfterModel ? table.title : name));
  if (!isNamedAfterModel) titles.append(element("p", { className: "quiet" }, table.title));
  const back = element("a", { href: "#", className: "back", ariaLabel: "All projectors" }, icon("left"));
  const columns = box(
    "columns",
    box("column", box("card", parts.power.node), ...parts.inputCard(), parts.showCard()),
    box("column", card("Menu", parts.menuPanel)),
    box("column", ...GROUPS.flatMap((group) => parts.groupCard(group))),
  );
  return {
    node: box("remote", element("header", {}, ...(hasOthers ? [back] : []), titles), columns),
    update: (/** @type {Projectors} */ all) => {
      const projector = all.get(name);
      if (projector) parts.update(projector);
    },
    onKey: (event) => parts.onKey(event),
  };
}
