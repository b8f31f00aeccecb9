// One projector's remote control, built from its model's table. What a lesson needs comes first.

import { Client } from "./projector-routes.js";
import { inputs, latch, row, scenes } from "./controls.js";
import { box, element, icon } from "./dom.js";
import { showFailureEvent } from "./feedback.js";
import { Keypad, PAD_KEYS } from "./keys.js";
import { powerPanel } from "./power.js";
import { groupName, isAwake, isComingOn, nameOf } from "./words.js";

/**
 * @import { Controls, Key, Projector } from "./fetch.js"
 * @import { Control } from "./controls.js"
 * @import { Outcome } from "./outcomes.js"
 * @typedef {"reachable" | "coming on" | "awake"} Need What the projector has to be, for a control to work.
 */

const GROUPS = ["picture", "geometry", "sound", "setup", "information"];
const IS_WIDE = "(min-width: 64rem)";

/**
 * @param {string} title
 * @param {(Node | string)[]} content
 */
function card(title, ...content) {
  return element("section", { className: "card" }, element("h2", {}, title), ...content);
}

export class Remote {
  /** @type {Control[]} */
  #controls = [];
  /** @type {[HTMLFieldSetElement, Need][]} */
  #panels = [];

  /**
   * @param {string} name
   * @param {Controls} table
   * @param {boolean} hasOthers
   */
  constructor(name, table, hasOthers) {
    this.name = name;
    this.table = table;
    this.client = new Client(name);
    this.keypad = new Keypad(this.client);
    const lesson = box("stack", this.#keep(powerPanel(this.client, table)), ...this.#inputCard());
    const show = box("stack", ...this.#sceneCard(), ...this.#showCard());
    const groups = box("groups", ...GROUPS.flatMap((group) => this.#groupCard(group)));
    this.node = box("remote", this.#header(hasOthers), box("everyday", lesson, show, this.#menuCard()), groups);
  }

  /** @param {Projector} projector */
  update(projector) {
    const met = {
      reachable: projector.reachable,
      awake: isAwake(projector),
      "coming on": isAwake(projector) || isComingOn(projector),
    };
    this.#panels.forEach(([panel, need]) => (panel.disabled = !projector.reachable || !met[need]));
    this.#controls.forEach((control) => control.update(projector));
  }

  /** @param {Outcome & {setting: string}} failure Of any request, whoever has made it. */
  showFailure(failure) {
    const setting = this.table.settings.find(({ name }) => name === failure.setting);
    showFailureEvent(setting ? nameOf(setting) : "Projector", failure);
  }

  /** @param {Control} control */
  #keep(control) {
    this.#controls.push(control);
    return control.node;
  }

  /**
   * @param {Need} need
   * @param {Node[]} children
   */
  #panel(need, ...children) {
    const panel = element("fieldset", {}, ...children);
    this.#panels.push([panel, need]);
    return panel;
  }

  /** @param {boolean} hasOthers */
  #header(hasOthers) {
    const isNamedAfterModel = this.table.title.toLowerCase().endsWith(` ${this.name}`);
    const title = element("h1", { tabIndex: -1 }, isNamedAfterModel ? this.table.title : this.name);
    const back = element("a", { href: "#", className: "back", ariaLabel: "All projectors" }, icon("left"));
    const model = element("p", { className: "quiet" }, isNamedAfterModel ? "" : this.table.title);
    return element("header", {}, ...(hasOthers ? [back] : []), title, model);
  }

  /**
   * The keys of a group that no other control makes needless, with opposites side by side.
   * @param {string} group
   */
  #looseKeys(group) {
    const hasControl = (/** @type {Key} */ key) =>
      PAD_KEYS.includes(key.name) ||
      this.table.settings.some((setting) => setting.name === key.setting && setting.writable);
    const keys = this.table.keys.filter((key) => key.group === group && !hasControl(key));
    return keys.sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
  }

  #inputCard() {
    const source = this.table.settings.find((setting) => setting.name === "source" && setting.writable);
    if (!source) return [];
    const made = card("Input", this.#panel("reachable", this.#keep(inputs(this.client, source))));
    if (!source.readable)
      made.firstElementChild?.append(element("span", { className: "quiet" }, " as remembered; this model cannot tell"));
    return [made];
  }

  #sceneCard() {
    if (this.table.scenes.length === 0) return [];
    return [card("Scenes", this.#panel("reachable", this.#keep(scenes(this.client, this.table.scenes))))];
  }

  #showCard() {
    const everyday = this.table.settings.filter(
      ({ name, group, writable }) => group === "everyday" && writable && !["power", "source"].includes(name),
    );
    const rows = everyday
      .filter(({ kind }) => kind !== "switch")
      .map((setting) => this.#keep(row(this.client, setting)));
    const latches = everyday
      .filter(({ kind }) => kind === "switch")
      .map((setting) => this.#keep(latch(this.client, setting)));
    const keys = this.#looseKeys("everyday").filter(isForTheShow);
    const place = (/** @type {Key} */ key) => this.table.settings.findIndex(({ name }) => name === key.setting);
    const keyRows = [
      keys.filter((key) => !key.setting),
      keys.filter((key) => key.setting).sort((a, b) => place(a) - place(b)),
    ]
      .filter((some) => some.length > 0)
      .map((some) => this.#panel("awake", box("tiles even", ...some.map((key) => this.keypad.button(key)))));
    const parts = [...rows, ...keyRows, ...(latches.length > 0 ? [box("tiles even", ...latches)] : [])];
    const made = element(
      "section",
      { className: "card", ariaLabel: "Sound and picture" },
      this.#panel("coming on", ...parts),
    );
    return parts.length > 0 ? [made] : [];
  }

  #menuCard() {
    const others = this.#looseKeys("everyday").filter((key) => !isForTheShow(key));
    const [pad, hint] = this.keypad.pad(this.table.keys);
    const panel = this.#panel("awake", pad, box("tiles even", ...others.map((key) => this.keypad.button(key))), hint);
    return element("section", { className: "card", ariaLabel: "The projector's menu" }, panel);
  }

  /** @param {string} group */
  #groupCard(group) {
    const settings = this.table.settings.filter(
      (setting) => setting.group === group && (setting.readable || setting.writable),
    );
    /** @type {Node[]} */
    const parts = settings.map((setting) => this.#keep(row(this.client, setting)));
    const keys = this.#looseKeys(group).map((key) => this.keypad.button(key));
    if (keys.length > 0) parts.push(this.#panel("awake", box("tiles pairs", ...keys)));
    if (parts.length === 0) return [];
    const content = group === "information" ? box("stack", ...parts) : this.#panel("coming on", ...parts);
    const summary = element("summary", {}, groupName(group), icon("down"));
    return [element("details", { className: "card", open: matchMedia(IS_WIDE).matches }, summary, content)];
  }
}

/** @param {Key} key */
function isForTheShow(key) {
  return key.setting !== null || key.name.startsWith("volume-");
}
