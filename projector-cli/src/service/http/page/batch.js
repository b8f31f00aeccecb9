// One action on many rooms, and the summary of what came of it.

import { box, button, element, icon, setText } from "./dom.js";
import { details } from "./feedback.js";
import { FollowedRequest } from "./outcomes.js";
import { outcomeText } from "./words.js";

/**
 * @import { Outcome } from "./outcomes.js"
 * @typedef {{title: string, question: (rooms: string) => string, body: object}} Action
 */

/** The service takes a body of 16 KiB. */
const NAMES_PER_REQUEST_BYTES = 15_000;
/** What the heading calls each outcome but `done`. */
const SHORTFALLS = new Map([
  ["partly-done", "partly done"],
  ["unconfirmed", "not confirmed"],
  ["superseded", "replaced"],
  ["failed", "failed"],
]);

/** @param {number} count */
export function roomsText(count) {
  return `${count} ${count === 1 ? "projector" : "projectors"}`;
}

/** @param {string[]} names */
function inParts(names) {
  /** @type {string[][]} */
  const parts = [];
  let room = 0;
  for (const name of names) {
    const size = new TextEncoder().encode(JSON.stringify(name)).length + 1;
    if (size > room) {
      parts.push([]);
      room = NAMES_PER_REQUEST_BYTES;
    }
    room -= size;
    parts.at(-1)?.push(name);
  }
  return parts;
}

export class Batch {
  /** @type {FollowedRequest[]} */
  #parts;
  #heading = element("h2");
  #list = box("failed-rooms");
  /** What the list was drawn from. Drawing it again would close its details. */
  #listed = "";

  /**
   * @param {Action} action
   * @param {string[]} names
   */
  constructor(action, names) {
    this.action = action;
    this.names = names;
    this.#parts = inParts(names).map((rooms) => new FollowedRequest(rooms));
    const dismiss = button(icon("close"), () => this.node.remove(), { ariaLabel: "Dismiss" });
    this.node = element("section", { className: "card summary", role: "status" }, this.#heading, dismiss, this.#list);
    this.#draw();
  }

  async run() {
    const runPart = async (/** @type {FollowedRequest} */ part) => {
      await part.send("POST", "batch", { ...this.action.body, projectors: part.rooms });
      this.#draw();
      await part.follow(() => this.#draw());
    };
    await Promise.all(this.#parts.map(runPart));
  }

  #draw() {
    const outcomes = new Map(this.#parts.flatMap((part) => [...part.outcomes]));
    const count = (/** @type {string} */ name) => [...outcomes.values()].filter(({ outcome }) => outcome === name).length;
    const [all, done, pending] = [this.names.length, count("done"), count("pending")];
    let [text, look] = [`${roomsText(all)} done`, "done"];
    if (pending > 0) {
      [text, look] = [`waiting for ${pending} of ${all}…`, "busy"];
    } else if (this.#parts.some((part) => !part.hasEnded)) {
      [text, look] = ["unknown so far; asking the service…", "busy"];
    } else if (done < all) {
      const others = [...SHORTFALLS].filter(([name]) => count(name) > 0).map(([name, word]) => `${count(name)} ${word}`);
      [text, look] = [[`${done} done`, ...others].join(", "), count("failed") > 0 ? "failed" : "doubtful"];
    }
    setText(this.#heading, `${this.action.title}: ${text}`);
    this.node.dataset.outcome = look;
    this.#drawList(outcomes);
  }

  /** @param {Map<string, Outcome>} outcomes */
  #drawList(outcomes) {
    /** @type {Map<string, [string, string | null][]>} The rooms and their errors, by what is said of them. */
    const groups = new Map();
    for (const name of this.names) {
      const outcome = outcomes.get(name);
      if (!outcome || !SHORTFALLS.has(outcome.outcome)) continue;
      const text = outcomeText(outcome, "scene" in this.action.body);
      if (!groups.has(text)) groups.set(text, []);
      groups.get(text)?.push([name, outcome.error]);
    }
    const listed = JSON.stringify([...groups]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    const entries = [...groups].map(([text, rooms]) => {
      const names = element("strong", {}, rooms.map(([name]) => name).join(", "));
      const errors = rooms.map(([name, error]) => `${name}: ${error}`).join("\n");
      return box("", element("p", {}, names, `: ${text}`), details(errors));
    });
    this.#list.replaceChildren(...entries);
  }
}
