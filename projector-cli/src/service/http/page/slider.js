// A number: a slider that works while it is dragged sideways and ignores a scroll, between two steps.

import { box, element, icon, setText } from "./dom.js";
import { track } from "./feedback.js";
import { repeatingButton } from "./keys.js";
import { nameOf, valueText } from "./words.js";

/**
 * @import { Answer, Client, Setting, Value } from "./service.js"
 * @typedef {{to: number} | {by: number}} Move
 */

/** A finger has to go this many pixels before its direction is known. */
const SLOP = 8;
const THUMB_WIDTH = 24;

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
 * A browser moves a slider to wherever a finger lands, so a finger's moves are judged here instead.
 * @param {HTMLInputElement} input
 * @param {(number: number) => void} onValue
 * @param {() => void} onIdle The slider should show the last value again.
 */
function watchSlider(input, onValue, onIdle) {
  /** @type {{x: number, y: number, way: "unknown" | "sideways" | "scroll"} | undefined} */
  let finger;
  const takeFrom = (/** @type {PointerEvent} */ event) => {
    const { left, width } = input.getBoundingClientRect();
    const share = Math.min(1, Math.max(0, (event.clientX - left - THUMB_WIDTH / 2) / (width - THUMB_WIDTH)));
    onValue(Math.round(Number(input.min) + share * (Number(input.max) - Number(input.min))));
  };
  input.onpointerdown = (event) => {
    const isFinger = event.pointerType !== "mouse" && !input.matches(":disabled");
    finger = isFinger ? { x: event.clientX, y: event.clientY, way: "unknown" } : undefined;
  };
  input.onpointermove = (event) => {
    if (finger?.way === "unknown") {
      const [across, down] = [Math.abs(event.clientX - finger.x), Math.abs(event.clientY - finger.y)];
      if (Math.max(across, down) > SLOP) finger.way = across > 1.5 * down ? "sideways" : "scroll";
    }
    if (finger?.way === "sideways" && event.pointerType !== "mouse") takeFrom(event);
  };
  input.onpointerup = (event) => finger?.way === "unknown" && takeFrom(event);
  input.onpointercancel = () => finger && (finger.way = "scroll");
  input.onkeydown = () => (finger = undefined);
  // The browser's own events for a touch go on for a moment after it.
  input.addEventListener("touchend", () => {
    const ended = finger;
    setTimeout(() => finger === ended && (finger = undefined), 400);
  });
  input.oninput = () => (finger ? onIdle() : onValue(input.valueAsNumber));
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
  });
  const shown = element("span", { className: "value" });
  /** @type {Value | null} */
  let known = null;
  /** @type {number | undefined} It is shown in place of the known value until the projector has answered. */
  let asked;

  function draw() {
    input.value = String(asked ?? known ?? setting.min);
    setText(shown, valueText(setting, asked ?? known));
    const share = (input.valueAsNumber - Number(input.min)) / (Number(input.max) - Number(input.min));
    input.style.setProperty("--filled", `${100 * share}%`);
  }

  const withinRange = (/** @type {number} */ number) =>
    Math.min(Number(input.max), Math.max(Number(input.min), number));
  const move = merging(
    (move) => ("to" in move ? client.change({ [setting.name]: move.to }) : client.adjust(setting.name, move.by)),
    (waiting, later) => {
      if ("to" in later) return later;
      return "to" in waiting ? { to: withinRange(waiting.to + later.by) } : { by: waiting.by + later.by };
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
  watchSlider(input, ask, draw);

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
