// The service's API. Every request ends in an answer, and none is sent late.

import { token } from "./token.js";

/**
 * @typedef {string | number} Value
 * @typedef {{
 *   model: string, reachable: boolean, trouble: string | null,
 *   settings: Record<string, Value | null>, pending: Record<string, Value>,
 *   remembered?: Record<string, number | null>, unreachable_since?: number | null,
 *   failure?: {setting: string, error: string, time: number} | null,
 * }} Projector
 * @typedef {Map<string, Projector>} Projectors
 * @typedef {{
 *   name: string, label: string, description: string, group: string, kind: string, readable: boolean,
 *   writable: boolean, unit: string | null, min: number | null, max: number | null,
 *   choices: {name: string, label: string}[],
 * }} Setting
 * @typedef {{name: string, label: string, group: string, setting: string | null}} Key
 * @typedef {{name: string, label: string, switches_on: boolean | null}} Scene
 * @typedef {{title: string, settings: Setting[], keys: Key[], scenes: Scene[], silent_in_standby: boolean}} Controls
 * @typedef {{ok: boolean, status: number, body: any, error: string}} Answer The status is 0 if none came.
 */

/** A request that takes longer may be a slow projector's, or may have met a dead connection. A quick one tells which. */
const CHECK_AFTER_MS = 1500;
const CHECK_WITHIN_MS = 2500;

/** The service drops a change that takes longer to get there, since the page may have reported it as failed. */
const ARRIVE_WITHIN_MS = 3800;
/** A browser has six connections to a site. The stream, the check and the power must each find one free. */
const MAX_UNANSWERED = 3;

/** @type {number | undefined} How far the service's clock is ahead of ours. */
let clockLead;

/** It gets the event `silent` when a request finds the service gone. */
export const connection = new EventTarget();

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export async function ask(path, options) {
  const headers = new Headers({ "Content-Type": "application/json", "X-Projector-Page": "1" });
  if (token()) headers.set("Authorization", `Bearer ${token()}`);
  if (["POST", "PATCH"].includes(options.method ?? "") && clockLead !== undefined) {
    headers.set("X-Projector-Arrive-By", String(Date.now() + clockLead + ARRIVE_WITHIN_MS));
  }
  const response = await fetch(`api/${path}`, { ...options, headers });
  const clock = Number(response.headers.get("X-Projector-Clock"));
  if (clock) clockLead = clock - Date.now();
  return response;
}

/** @type {Promise<boolean> | undefined} The requests that wait together share one check. */
let check;

function isAlive() {
  check ??= ask("openapi.json", { method: "HEAD", signal: AbortSignal.timeout(CHECK_WITHIN_MS) })
    .then(
      (response) => response.ok,
      () => false,
    )
    .finally(() => (check = undefined));
  return check;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<Answer>}
 */
export async function request(method, path, body) {
  const abort = new AbortController();
  const watch = setInterval(async () => (await isAlive()) || abort.abort(), CHECK_AFTER_MS);
  try {
    const response = await ask(path, { method, body: JSON.stringify(body), signal: abort.signal });
    const answer = await response.json();
    return { ok: response.ok, status: response.status, body: answer, error: answer.error ?? "" };
  } catch {
    connection.dispatchEvent(new Event("silent"));
    return { ok: false, status: 0, body: {}, error: "The service did not answer. The request may have arrived." };
  } finally {
    clearInterval(watch);
  }
}

/** @type {Set<Promise<Answer>>} */
const unanswered = new Set();

/** @param {() => Promise<Answer>} send */
function ifThereIsRoom(send) {
  const error = "Earlier requests are still unanswered, so this one was not sent.";
  if (unanswered.size >= MAX_UNANSWERED) return Promise.resolve({ ok: false, status: 503, body: {}, error });
  const answer = send().finally(() => unanswered.delete(answer));
  unanswered.add(answer);
  return answer;
}

/** One projector's routes. */
export class Client {
  #name;
  #path;
  /** @type {{text: string, answer: Promise<Answer>} | undefined} The last request, while it is an unanswered wish. */
  #lastWish;

  /** @param {string} name */
  constructor(name) {
    this.#name = name;
    this.#path = `projectors/${encodeURIComponent(name)}`;
  }

  /**
   * An impatient second tap waits for the first one's answer.
   * @param {object} wish
   * @param {() => Promise<Answer>} send
   */
  #once(wish, send) {
    const text = JSON.stringify(wish);
    if (this.#lastWish?.text === text) return this.#lastWish.answer;
    const made = (this.#lastWish = { text, answer: send() });
    made.answer.then(() => this.#lastWish === made && (this.#lastWish = undefined));
    return made.answer;
  }

  /** @param {Record<string, Value>} wishes */
  change(wishes) {
    const send = () => request("PATCH", this.#path, wishes);
    return this.#once(wishes, "power" in wishes && !("source" in wishes) ? send : () => ifThereIsRoom(send));
  }

  /**
   * @param {string} scene
   * @param {Record<string, Value>} [settings] What is asked for with it.
   */
  reach(scene, settings) {
    const send = async () => {
      const answer = await request("POST", "batch", { projectors: [this.#name], scene, settings });
      const { status, error } = answer.ok ? answer.body[this.#name] : answer;
      return { ...answer, ok: !error, status, error: error ?? "" };
    };
    return this.#once([scene], () => ifThereIsRoom(send));
  }

  /**
   * @param {string} route
   * @param {object} [body]
   */
  #post(route, body) {
    this.#lastWish = undefined;
    return ifThereIsRoom(() => request("POST", `${this.#path}/${route}`, body));
  }

  /** @param {string} key */
  press(key) {
    return this.#post(`commands/${key}`);
  }

  /**
   * @param {string} setting
   * @param {number} by
   */
  adjust(setting, by) {
    return this.#post(`adjust/${setting}`, { by });
  }

  controls() {
    return request("GET", `${this.#path}/controls`);
  }
}
