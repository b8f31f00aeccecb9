// What came of a request. The service decides that; the page adds only what the service cannot have seen.

import { ARRIVE_WITHIN_MS, ask, request } from "./fetch.js";

/**
 * @import { Answer } from "./fetch.js"
 * @typedef {{setting: string, outcome: string, cause: string, error: string}} Shortfall
 * @typedef {{
 *   outcome: "pending" | "done" | "partly-done" | "unconfirmed" | "failed" | "superseded",
 *   cause: string | null, error: string | null, not_done?: Shortfall[], silent_since?: number,
 * }} Outcome
 * @typedef {Map<string, Outcome>} Outcomes By room.
 */

const ASK_EVERY_MS = 500;
const ASK_WITHIN_MS = 3000;
const FORGOTTEN = "It was no longer pending when the service started again.";

/**
 * For a request that is not followed: a key, or one that the service has turned away.
 * @param {Answer} answer
 * @returns {Outcome}
 */
export function outcomeOfAnswer({ ok, status, body, error }) {
  if (ok) return { outcome: "done", cause: null, error: null };
  if (status === 0) return { outcome: "unconfirmed", cause: "no-connection", error };
  return { outcome: body.outcome ?? "failed", cause: body.cause ?? null, error };
}

export function randomId() {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("-");
}

/** A change, a scene or a batch, which can be followed to its end even if its answer is lost. */
export class FollowedRequest {
  #id;
  #sentAt = 0;
  /** @type {"unsent" | "lost" | "taken" | "ended"} `lost` means that no answer has come, so it may not have arrived. */
  #phase = "unsent";
  /** @type {Outcomes} */
  outcomes = new Map();
  isScene = false;

  /**
   * @param {string[]} rooms
   * @param {string} id
   */
  constructor(rooms, id = randomId()) {
    this.#id = id;
    this.rooms = rooms;
    this.#setAll({ outcome: "pending", cause: null, error: null });
  }

  /**
   * One that the service has already.
   * @param {string} id
   * @param {boolean} isScene
   */
  static async join(id, isScene) {
    const joined = Object.assign(new FollowedRequest([], id), { isScene });
    joined.#phase = "taken";
    await joined.#ask();
    return joined;
  }

  get hasEnded() {
    return this.#phase === "ended";
  }

  /**
   * @param {string} method
   * @param {string} path
   * @param {object} body
   */
  async send(method, path, body) {
    this.#sentAt = Date.now();
    this.isScene = "scene" in body;
    const answer = await request(method, path, body, { "X-Projector-Request": this.#id });
    const isByRoom = this.rooms.every((room) => answer.body[room]?.request);
    if (isByRoom) {
      this.#take(this.rooms.map((room) => [room, answer.body[room].request]));
    } else if (answer.body.request) {
      this.#take([[this.rooms[0], answer.body.request]]);
    } else {
      this.#setAll(outcomeOfAnswer(answer));
      this.#phase = answer.status === 0 ? "lost" : "ended";
    }
    return answer;
  }

  /**
   * Asks the service until every room has its outcome, however long the page is hidden or cut off.
   * @param {() => void} [onProgress]
   */
  async follow(onProgress) {
    while (!this.hasEnded) {
      await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
      if (document.hidden) continue;
      await this.#ask();
      onProgress?.();
    }
  }

  async #ask() {
    const canStillArrive = Date.now() < this.#sentAt + ARRIVE_WITHIN_MS;
    try {
      const response = await ask(`requests/${this.#id}`, { signal: AbortSignal.timeout(ASK_WITHIN_MS) });
      const body = await response.json();
      if (response.ok) this.#take(Object.entries(body));
      else if (body.cause === "not-found" && (this.#phase === "taken" || !canStillArrive)) this.#giveUp(body.error);
    } catch {
      // The page shows that the connection is gone, and this asks again.
    }
  }

  /** @param {string} error */
  #giveUp(error) {
    const cause = this.#phase === "taken" ? "forgotten" : "no-record";
    for (const [room, { outcome }] of this.outcomes) {
      if (outcome === "pending" || this.#phase === "lost") this.outcomes.set(room, { outcome: "unconfirmed", cause, error });
    }
    this.#phase = "ended";
  }

  /** @param {[string, Outcome][]} outcomes */
  #take(outcomes) {
    const told = new Map(outcomes);
    // After a restart the service knows only of the rooms that were pending.
    for (const [room, { outcome }] of this.outcomes) {
      const isOpen = outcome === "pending" || this.#phase === "lost";
      if (isOpen && !told.has(room)) this.outcomes.set(room, { outcome: "unconfirmed", cause: "forgotten", error: FORGOTTEN });
    }
    told.forEach((outcome, room) => this.outcomes.set(room, outcome));
    this.#phase = outcomes.some(([, { outcome }]) => outcome === "pending") ? "taken" : "ended";
  }

  /** @param {Outcome} outcome */
  #setAll(outcome) {
    this.outcomes = new Map(this.rooms.map((room) => [room, outcome]));
  }
}
