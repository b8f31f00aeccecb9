// A number: a slider between two steps. A finger taps its track or drags its thumb, and a scroll changes nothing.

import { box, element, icon, setText } from "./dom.js";
import { track } from "./feedback.js";
import { repeatingButton } from "./keys.js";
import { nameOf, valueText } from "./words.js";

/**
 * @import { Answer, Client, Setting, Value } from "./fetch.js"
 * @typedef {{to: number} | {by: number}} Move
 * @typedef {{x: number, y: number}} Point
 * @typedef {object} SliderActions
 * @property {(number: number) => void} choose Sends a value.
 * @property {(number?: number) => void} preview Shows a value without sending it, or the setting's own again.
 */

const THUMB_WIDTH = 24;
/** A fingertip is wider than the thumb, and holds it from this many pixels off its centre. */
const THUMB_REACH = 22;
/** A finger has to take the thumb this many pixels sideways to drag it. One that stops a flick slips less. */
const DRAG_FROM = 16;
/** A finger scrolls once it is this many pixels up or down, and half as far as it has been sideways. */
const SCROLL_FROM = 24;
/** A finger has paused when it stays within this many pixels for this long. */
const PAUSE = { pixels: 4, ms: 300 };
/** The browser's own events for a touch go on for a moment after it. */
const AFTER_TOUCH_MS = 400;

/**
 * Has one request under way at a time, so that the browser's connections stay free for other taps. What is asked for
 * meanwhile is merged into the next.
 * @param {(move: Move) => Promise<Answer>} send
 * @param {(waiting: Move, later: Move) => Move} merge
 * @returns {(move: Move) => Promise<Answer>}
 */
function merging(send, merge) {
  /** @type {{move: Move, answer: Promise<Answer>} | undefined} */
  let waiting;
  /** @type {Promise<Answer | undefined> | undefined} */
  let last;
  return (move) => {
    if (waiting) {
      waiting.move = merge(waiting.move, move);
      return waiting.answer;
    }
    const answer = Promise.resolve(last).then((earlier) => {
      const merged = waiting?.move ?? move;
      waiting = undefined;
      // After a lost connection it would come late.
      return earlier?.status === 0 ? earlier : send(merged);
    });
    waiting = { move, answer };
    last = answer;
    answer.then(() => last === answer && (last = undefined));
    return answer;
  };
}

/**
 * One touch of a slider, from where it lands. A curved scroll may begin just as a drag does, so a drag sends its value
 * only when the finger pauses or lifts.
 */
class SliderTouch {
  /** @type {"on track" | "on thumb" | "dragging" | "over"} */
  #state;
  #farthestSideways = 0;
  #pauseTimer = 0;
  /** @type {Point | undefined} */
  #pausingAt;

  /**
   * @param {HTMLInputElement} input
   * @param {Point} start
   * @param {SliderActions} actions
   */
  constructor(input, { x, y }, actions) {
    this.input = input;
    this.start = { x, y };
    this.actions = actions;
    const { left, width } = input.getBoundingClientRect();
    this.min = Number(input.min);
    this.max = Number(input.max);
    this.step = Number(input.step);
    this.pixelsPerUnit = (width - THUMB_WIDTH) / (this.max - this.min);
    this.thumbValue = this.draggedValue = input.valueAsNumber;
    this.offThumb = x - (left + THUMB_WIDTH / 2 + (this.thumbValue - this.min) * this.pixelsPerUnit);
    this.#state = Math.abs(this.offThumb) <= THUMB_REACH ? "on thumb" : "on track";
  }

  /** @param {Point} to */
  move({ x, y }) {
    const [right, down] = [x - this.start.x, y - this.start.y];
    this.#farthestSideways = Math.max(this.#farthestSideways, Math.abs(right));
    if (Math.abs(down) > Math.max(SCROLL_FROM, this.#farthestSideways / 2)) this.end();
    if (this.#state === "on thumb" && Math.abs(right) > Math.max(DRAG_FROM, 2 * Math.abs(down)))
      this.#state = "dragging";
    if (this.#state !== "dragging") return;
    this.draggedValue = this.#valueFromThumb(right);
    this.actions.preview(this.draggedValue);
    if (this.#pausingAt && Math.hypot(x - this.#pausingAt.x, y - this.#pausingAt.y) <= PAUSE.pixels) return;
    this.#pausingAt = { x, y };
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = setTimeout(() => this.#choose(this.draggedValue), PAUSE.ms);
  }

  lift() {
    if (this.#state !== "dragging") return;
    this.#choose(this.draggedValue);
    this.end();
  }

  /** Only the browser can tell a tap from a touch that stops a flick. It gives the second no click. */
  click() {
    const isBesideThumb = Math.abs(this.offThumb) > THUMB_WIDTH / 2;
    if (this.#state !== "over" && isBesideThumb) this.#choose(this.#valueFromThumb(this.offThumb));
    this.end();
  }

  /** Nothing more is sent. What a pause has sent stays, since the user has seen or heard it. */
  end() {
    this.#state = "over";
    clearTimeout(this.#pauseTimer);
    this.actions.preview();
  }

  /** @param {number} pixels */
  #valueFromThumb(pixels) {
    const steps = Math.round((this.thumbValue - this.min + pixels / this.pixelsPerUnit) / this.step);
    return Math.min(this.max, Math.max(this.min, this.min + steps * this.step));
  }

  /** @param {number} number */
  #choose(number) {
    if (!this.input.matches(":disabled")) this.actions.choose(number);
  }
}

/**
 * A browser moves a slider to wherever a finger lands, so its values count only for the mouse and the keyboard.
 * @param {HTMLInputElement} input
 * @param {SliderActions} actions
 * @param {() => void} redraw
 */
function watchSlider(input, actions, redraw) {
  /** @type {SliderTouch | undefined} */
  let touch;
  const forgetTouch = () => {
    touch?.end();
    touch = undefined;
  };
  input.onpointerdown = (event) => {
    forgetTouch();
    if (event.pointerType === "mouse") return;
    touch = new SliderTouch(input, event, actions);
    if (!event.isPrimary || input.matches(":disabled")) touch.end();
  };
  input.onpointermove = (event) => event.pointerType !== "mouse" && event.buttons !== 0 && touch?.move(event);
  input.onpointerup = () => touch?.lift();
  input.onpointercancel = () => touch?.end();
  input.onclick = () => touch?.click();
  input.onkeydown = forgetTouch;
  // A screen reader sets a value without any pointer or key, so a touch must not be remembered for ever.
  for (const type of ["touchend", "touchcancel"])
    input.addEventListener(type, (event) => {
      const ended = /** @type {TouchEvent} */ (event).targetTouches.length === 0 && touch;
      setTimeout(() => touch === ended && forgetTouch(), AFTER_TOUCH_MS);
    });
  input.oninput = () => (touch ? redraw() : actions.choose(input.valueAsNumber));
}

/**
 * @param {Client} client
 * @param {Setting} setting
 */
export function slider(client, setting) {
  const name = nameOf(setting);
  const input = element("input", {
    id: `setting-${setting.name}`,
    type: "range",
    min: String(setting.min),
    max: String(setting.max),
    step: String(setting.step),
  });
  const shown = element("span", { className: "value" });
  /** @type {Value | null} */
  let known = null;
  /** @type {number | undefined} It is shown in place of the known value until the projector has answered. */
  let asked;
  /** @type {number | undefined} Where a finger holds the thumb. */
  let previewed;

  function draw() {
    input.value = String(previewed ?? asked ?? known ?? setting.min);
    setText(shown, valueText(setting, previewed ?? asked ?? known));
    const share = (input.valueAsNumber - Number(input.min)) / (Number(input.max) - Number(input.min));
    input.style.setProperty("--filled", `${100 * share}%`);
  }

  const withinRange = (/** @type {number} */ number) =>
    Math.min(Number(input.max), Math.max(Number(input.min), number));
  const move = merging(
    (move) => ("to" in move ? client.change({ [setting.name]: move.to }) : client.adjust(setting.name, move.by)),
    (waiting, later) => {
      if ("to" in later) return later;
      return "to" in waiting ? { to: withinRange(waiting.to + later.by * setting.step) } : { by: waiting.by + later.by };
    },
  );
  /** @type {Promise<Answer> | undefined} */
  let lastWrite;
  async function ask(/** @type {number} */ number) {
    if (number === (asked ?? known)) return draw();
    asked = number;
    draw();
    const request = (lastWrite = move({ to: number }));
    const { ok, body } = await track(shown, name, request);
    if (ok) known = body.pending[setting.name] ?? body.settings[setting.name];
    if (lastWrite === request) asked = undefined;
    draw();
  }
  function preview(/** @type {number | undefined} */ number) {
    previewed = number;
    draw();
  }
  watchSlider(input, { choose: ask, preview }, draw);

  const stepper = (/** @type {number} */ by) => {
    /** @type {HTMLButtonElement} */
    const made = repeatingButton(icon(by > 0 ? "plus" : "minus"), `${name} ${by > 0 ? "up" : "down"}`, () =>
      track(made, name, move({ by })),
    );
    return made;
  };
  const steppers = setting.readable ? [stepper(-1), stepper(1)] : [];
  const label = element("label", { htmlFor: input.id }, name);
  return {
    node: box("row slider", label, shown, box("track", ...steppers.slice(0, 1), input, ...steppers.slice(1))),
    /**
     * @param {Value | null} value
     * @param {boolean} canStep A step cannot wait for the lamp, as a value can.
     */
    show(value, canStep) {
      known = value;
      steppers.forEach((step) => (step.disabled = !canStep));
      draw();
    },
  };
}
