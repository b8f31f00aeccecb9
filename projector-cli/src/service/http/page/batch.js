// One action on many rooms, and the summary of what came of it.

import { box, element, icon, setText } from "./dom.js";
import { details } from "./feedback.js";
import { FollowedRequest, randomId } from "./outcomes.js";
import { outcomeText } from "./words.js";

/**
 * @import { Outcome } from "./outcomes.js"
 * @typedef {{id: string, pending: boolean, scene: string | null, switches_on: boolean | null, projectors: number}} ListedBatch
 * @typedef {{title: string, question: (rooms: string) => string, body: object}} Action
 */

/** Tells the overview's batches from those of other clients. The id of each part adds a number to its batch's. */
export const ID_PREFIX = "overview-";
/** More names would cover the list of rooms. The details have them all. */
const MAX_NAMES = 5;
/** Somebody chose these, so they need the least attention. */
const HARMLESS_CAUSES = ["power-off", "superseded"];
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

/** @param {string[]} names */
function namesText(names) {
  const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "";
  return names.slice(0, MAX_NAMES).join(", ") + more;
}

export class Batch {
  #title;
  #size;
  #parts;
  #heading = element("h2");
  #list = box("failed-rooms");
  /** What the list was drawn from. Drawing it again would close its details. */
  #listed = "";
  dismissButton = element("button", { type: "button", ariaLabel: "Dismiss" }, icon("close"));
  node = element("section", { className: "card summary", role: "status" }, this.#heading, this.dismissButton, this.#list);

  /**
   * @param {string} id
   * @param {string} title
   * @param {number} size How many rooms it is for.
   * @param {FollowedRequest[]} parts
   */
  constructor(id, title, size, parts) {
    this.id = id;
    this.#title = title;
    this.#size = size;
    this.#parts = parts;
    this.#draw();
  }

  /**
   * @param {Action} action
   * @param {string[]} names
   */
  static start(action, names) {
    const id = ID_PREFIX + randomId();
    const parts = inParts(names).map((rooms, at) => new FollowedRequest(rooms, `${id}-${at}`));
    const batch = new Batch(id, action.title, names.length, parts);
    for (const part of parts) {
      part.send("POST", "batch", { ...action.body, projectors: part.rooms }).then(() => batch.#follow(part));
    }
    return batch;
  }

  /**
   * Follows a batch that another page has started.
   * @param {string} id
   * @param {string} title
   * @param {ListedBatch[]} listed Its parts.
   */
  static async join(id, title, listed) {
    const parts = await Promise.all(listed.map((part) => FollowedRequest.join(part.id, part.scene !== null)));
    const size = listed.reduce((sum, part) => sum + part.projectors, 0);
    const batch = new Batch(id, title, size, parts);
    parts.forEach((part) => batch.#follow(part));
    return batch;
  }

  get hasEnded() {
    return this.#parts.every((part) => part.hasEnded);
  }

  get isDone() {
    return this.node.dataset.outcome === "done";
  }

  /** @param {FollowedRequest} part */
  #follow(part) {
    this.#draw();
    part.follow(() => this.#draw());
  }

  #draw() {
    const outcomes = new Map(this.#parts.flatMap((part) => [...part.outcomes]));
    const count = (/** @type {string} */ name) => [...outcomes.values()].filter(({ outcome }) => outcome === name).length;
    const [all, done, pending] = [this.#size, count("done"), count("pending")];
    let [text, look] = [`${roomsText(all)} done`, "done"];
    if (pending > 0) {
      [text, look] = [`waiting for ${pending} of ${all}…`, "busy"];
    } else if (!this.hasEnded) {
      [text, look] = ["unknown so far; asking the service…", "busy"];
    } else if (done < all) {
      const others = [...SHORTFALLS].filter(([name]) => count(name) > 0).map(([name, word]) => `${count(name)} ${word}`);
      look = count("failed") > 0 ? "failed" : "doubtful";
      // The service has forgotten those outcomes, but each room's line still shows a failure.
      if (outcomes.size < all) others.push(`${all - outcomes.size} ended before a restart`);
      text = [`${done} done`, ...others].join(", ");
    }
    setText(this.#heading, `${this.#title}: ${text}`);
    this.node.dataset.outcome = look;
    this.#drawList(outcomes);
  }

  /** @param {Map<string, Outcome>} outcomes */
  #drawList(outcomes) {
    const isHarmless = (/** @type {Outcome} */ { cause }) => Number(HARMLESS_CAUSES.includes(cause ?? ""));
    const shortfalls = [...outcomes].filter(([, { outcome }]) => SHORTFALLS.has(outcome));
    shortfalls.sort(([, a], [, b]) => isHarmless(a) - isHarmless(b));
    /** @type {Map<string, [string, string | null][]>} The rooms and their errors, by what is said of them. */
    const groups = new Map();
    for (const [name, outcome] of shortfalls) {
      const text = outcomeText(outcome, this.#parts[0].isScene);
      if (!groups.has(text)) groups.set(text, []);
      groups.get(text)?.push([name, outcome.error]);
    }
    const listed = JSON.stringify([...groups]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    const entries = [...groups].map(([text, rooms]) => {
      const names = element("strong", {}, namesText(rooms.map(([name]) => name)));
      const errors = rooms.map(([name, error]) => `${name}: ${error}`).join("\n");
      return box("", element("p", {}, names, `: ${text}`), details(errors));
    });
    this.#list.replaceChildren(...entries);
  }
}
