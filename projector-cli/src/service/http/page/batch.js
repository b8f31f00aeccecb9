// One action on many rooms, and the summary of what came of it.

import { box, button, element, icon, setText } from "./dom.js";
import { details } from "./feedback.js";
import { request } from "./service.js";
import { lostWish, reasonOf } from "./words.js";

/**
 * @import { Projectors, Value } from "./service.js"
 * @typedef {{title: string, question: (rooms: string) => string, body: object}} Action
 * @typedef {{status?: number, error: string}} Failure
 */

/** The service takes a body of 16 KiB. */
const NAMES_PER_REQUEST_BYTES = 15_000;
/** That a room is pending comes as an event, which may be this much later than the answer. */
const EVENTS_WITHIN_MS = 1000;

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
  /** @type {Set<string>} Those that have neither succeeded nor failed. */
  #open;
  /** @type {Map<string, Failure>} */
  #failures = new Map();
  /** @type {Map<string, {wishes: Record<string, Value>, at: number}>} Those that were answered as pending, and when. */
  #pending = new Map();
  /** @type {Map<string, {setting: string, error: string}[]>} By room, whoever had asked for the setting. */
  #heard = new Map();
  #heading = element("h2");
  #list = box("failed-rooms");

  /**
   * @param {Action} action
   * @param {string[]} names
   * @param {(name: string) => boolean} isSilent Whether a room gives no answer, as some models do when they are off.
   */
  constructor(action, names, isSilent) {
    this.isSilent = isSilent;
    this.action = action;
    this.names = names;
    this.#open = new Set(names);
    const dismiss = button(icon("close"), () => this.node.remove(), { ariaLabel: "Dismiss" });
    this.node = element("section", { className: "card summary", role: "status" }, this.#heading, dismiss, this.#list);
    this.#draw();
  }

  /** @param {() => Projectors} current */
  async run(current) {
    await Promise.all(inParts(this.names).map((part) => this.#send(part)));
    while (this.#open.size > 0) {
      await new Promise((resolve) => setTimeout(resolve, 250));
      this.#judge(current());
      this.#draw();
    }
  }

  /** @param {Projectors} all */
  #judge(all) {
    for (const [name, { wishes, at }] of this.#pending) {
      const projector = all.get(name);
      const told = this.#heard.get(name)?.find(({ setting }) => Object.hasOwn(wishes, setting));
      const isWaiting = Object.keys(wishes).some((setting) => projector?.pending[setting] === wishes[setting]);
      if (isWaiting || Date.now() - at < EVENTS_WITHIN_MS) continue;
      const lost = projector ? lostWish(wishes, projector) : { error: "The service no longer has this room." };
      this.#end(name, told ?? lost);
    }
  }

  /**
   * @param {string} name
   * @param {{setting: string, error: string}} failure
   */
  noteFailure(name, failure) {
    if (this.#open.has(name)) this.#heard.set(name, [...(this.#heard.get(name) ?? []), failure]);
  }

  /**
   * @param {string} name
   * @param {Failure} [failure]
   */
  #end(name, failure) {
    if (this.#open.delete(name) && failure) this.#failures.set(name, failure);
  }

  /** @param {string[]} names */
  async #send(names) {
    const answer = await request("POST", "batch", { ...this.action.body, projectors: names });
    for (const name of names) {
      const verdict = answer.ok ? answer.body[name] : answer;
      if (verdict.status === 202) this.#pending.set(name, { wishes: verdict.pending, at: Date.now() });
      else this.#end(name, verdict.status === 200 ? undefined : verdict);
    }
    this.#draw();
  }

  #draw() {
    const [all, failed] = [this.names.length, this.#failures.size];
    const ending = failed > 0 ? `${all - failed} done, ${failed} failed` : `${roomsText(all)} done`;
    setText(
      this.#heading,
      `${this.action.title}: ${this.#open.size > 0 ? `waiting for ${this.#open.size} of ${all}…` : ending}`,
    );
    this.node.dataset.outcome = this.#open.size > 0 ? "busy" : failed > 0 ? "failed" : "done";
    if (this.#open.size > 0) return;
    const silent = this.names.filter((name) => !this.#failures.has(name) && this.isSilent(name));
    const doubt = element(
      "p",
      { className: "doubt" },
      `${silent.join(", ")}: No answer. It is off, or its cable is out.`,
    );
    this.#list.replaceChildren(...this.#byReason(), ...(silent.length > 0 ? [doubt] : []));
  }

  #byReason() {
    /** @type {Map<string, [string, Failure][]>} */
    const groups = new Map();
    for (const name of this.names) {
      const failure = this.#failures.get(name);
      if (failure) groups.set(reasonOf(failure), [...(groups.get(reasonOf(failure)) ?? []), [name, failure]]);
    }
    return [...groups].map(([reason, rooms]) => {
      const names = element("strong", {}, rooms.map(([name]) => name).join(", "));
      return box(
        "",
        element("p", {}, names, `: ${reason}`),
        details(rooms.map(([name, { error }]) => `${name}: ${error}`).join("\n")),
      );
    });
  }
}
