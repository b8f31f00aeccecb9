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

/** It gets the event `silent` when a request finds the service gone. */
export const connection = new EventTarget();

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export function ask(path, options) {
  const headers = new Headers({ "Content-Type": "application/json", "X-Projector-Page": "1" });
  if (token()) headers.set("Authorization", `Bearer ${token()}`);
  return fetch(`api/${path}`, { ...options, headers });
}

/** @type {Promise<boolean> | undefined} The requests that wait together share one check. */
let check;

function isAlive() {
  check ??= ask("openapi.json", { method: "HEAD", signal: AbortSignal.timeout(CHECK_WITHIN_MS) })
    .then((response) => response.ok, () => false)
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

/** One projector's routes. */
export class Client {
  #path;

  /** @param {string} name */
  constructor(name) {
    this.#path = `projectors/${encodeURIComponent(name)}`;
  }

  /** @param {Record<string, Value>} wishes */
  change(wishes) {
    return request("PATCH", this.#path, wishes);
  }

  /** @param {string} scene */
  reach(scene) {
    return request("POST", `${this.#path}/scenes/${encodeURIComponent(scene)}`);
  }

  /** @param {string} key */
  press(key) {
    return request("POST", `${this.#path}/commands/${key}`);
  }

  /**
   * @param {string} setting
   * @param {number} by
   */
  adjust(setting, by) {
    return request("POST", `${this.#path}/adjust/${setting}`, { by });
  }

  controls() {
    return request("GET", `${this.#path}/controls`);
  }
}
