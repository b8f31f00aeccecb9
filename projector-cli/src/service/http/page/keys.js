// The projector's own keys, and the menu pad.

import { box, button, capitalised, element, icon } from "./dom.js";
import { track } from "./feedback.js";
import { nameOf } from "./words.js";

/** @import { Answer, Client, Key } from "./fetch.js" */

const REPEAT_AFTER_MS = 450;
const REPEAT_EVERY_MS = 150;
/** A finger that is back on a button this soon after tapping it means to hold it. */
const HOLD_AFTER_TAP_MS = 300;
/** A key that has waited this long for its turn would surprise whoever pressed it. */
const STALE_AFTER_MS = 3000;
const ARROWS = /** @type {const} */ (["up", "left", "right", "down"]);
export const PAD_KEYS = ["menu", ...ARROWS, "enter"];
const KEYBOARD = new Map([
  ...ARROWS.map((name) => /** @type {[string, string]} */ ([`arrow${name}`, name])),
  ["enter", "enter"],
  ["m", "menu"],
]);

/**
 * A button that acts when it is let go, so that a scroll which starts on it does nothing, and again and again while it
 * is held. A finger has to tap and then hold, because one that only rests on it may be about to scroll.
 * It never runs on: a repeat waits until the one before it is over.
 * @param {Node | string} face
 * @param {string} ariaLabel
 * @param {() => unknown} act
 */
export function repeatingButton(face, ariaLabel, act) {
  let [timer, hasRepeated, clickedAt] = [0, false, -Infinity];
  const made = button(face, () => hasRepeated || act(), { ariaLabel });
  made.addEventListener("click", (event) => (clickedAt = hasRepeated ? -Infinity : event.timeStamp));
  const stop = () => clearTimeout(timer);
  const repeat = () => {
    if (made.matches(":disabled") || made.closest("[inert]") || !made.isConnected) return;
    hasRepeated = true;
    if (!made.ariaBusy) act();
    timer = setTimeout(repeat, REPEAT_EVERY_MS);
  };
  made.onpointerdown = (event) => {
    stop();
    hasRepeated = false;
    const mayRepeat = event.pointerType === "mouse" || event.timeStamp - clickedAt < HOLD_AFTER_TAP_MS;
    if (event.button !== 0 || !mayRepeat) return;
    timer = setTimeout(repeat, REPEAT_AFTER_MS);
    addEventListener("pointerup", stop, { once: true });
  };
  made.onkeydown = (event) => (hasRepeated = event.repeat && Boolean(made.ariaBusy));
  made.onpointercancel = made.onpointerleave = stop;
  made.oncontextmenu = (event) => event.preventDefault();
  return made;
}

/** Sends keys one after another, so that they keep their order. */
export class Keypad {
  /** @type {Promise<Answer | void>} */
  #last = Promise.resolve();
  /** @type {Map<string, HTMLButtonElement>} */
  #padButtons = new Map();

  /** @param {Client} client */
  constructor(client) {
    this.client = client;
  }

  /**
   * @param {string} name
   * @returns {Promise<Answer>}
   */
  #press(name) {
    const pressedAt = Date.now();
    const dropped = {
      ok: false,
      status: 503,
      body: { cause: "busy" },
      error: "The key could not be sent within 3 s, and was dropped.",
    };
    const send = async () => (Date.now() - pressedAt > STALE_AFTER_MS ? dropped : this.client.press(name));
    const answer = this.#last.then(send);
    this.#last = answer;
    return answer;
  }

  /**
   * @param {Key} key
   * @param {Node | string} face
   */
  button(key, face = nameOf(key)) {
    const act = () => track(made, nameOf(key), this.#press(key.name));
    /** @type {HTMLButtonElement} */
    const made = /\b(up|down|left|right|in|out)$/.test(key.name)
      ? repeatingButton(face, nameOf(key), act)
      : button(face, act);
    return made;
  }

  /** @param {Key[]} keys */
  pad(keys) {
    for (const key of PAD_KEYS.flatMap((name) => keys.filter((key) => key.name === name))) {
      const arrow = ARROWS.find((name) => name === key.name);
      const made = this.button(key, arrow ? icon(arrow) : capitalised(key.name));
      made.className = key.name;
      this.#padButtons.set(key.name, made);
    }
    const hint = element("p", { className: "quiet hint" }, "The arrow keys, Enter and M work too.");
    return [box("pad", ...this.#padButtons.values()), hint];
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const name = KEYBOARD.get(event.key?.toLowerCase()) ?? "";
    const target = this.#padButtons.get(name);
    const ownUsers = name === "enter" ? "input, select, a, summary, button" : "input, select";
    const isNeededThere = event.target instanceof Element && event.target.matches(ownUsers);
    if (!target || target.matches(":disabled") || isNeededThere || event.altKey || event.ctrlKey || event.metaKey)
      return;
    event.preventDefault();
    // Otherwise Enter would next press whichever button was last clicked.
    this.#padButtons.get("enter")?.focus({ preventScroll: true });
    if (!event.repeat || (name !== "menu" && !target.ariaBusy)) track(target, capitalised(name), this.#press(name));
  }
}
