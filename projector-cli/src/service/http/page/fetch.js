// The service's API. Every request ends in an answer, and none is sent late.

import { token } from "./token.js";

/**
 * @import { FollowedRequest } from "./outcomes.js"
 * @typedef {string | number} Value
 * @typedef {{
 *   model: string, reachable: boolean, trouble: string | null,
 *   settings: Record<string, Value | null>, pending: Record<string, Value>,
 *   remembered?: Record<string, number | null>, unreachable_since?: number | null,
 *   failure?: {setting: string, outcome: string, cause: string, error: string, time: number} | null,
 *   presumed?: string[] | null, too_hot_at?: number | null, too_hot_since?: number | null, silent_since?: number | null,
 * }} Projector
 * @typedef {Map<string, Projector>} Projectors
 * @typedef {{
 *   name: string, label: string, description: string, group: string, kind: string, readable: boolean,
 *   writable: boolean, unit: string | null, min: number | null, max: number | null, step: number,
 *   choices: {name: string, label: string}[],
 * }} Setting
 * @typedef {{name: string, label: string, group: string, setting: string | null}} Key
 * @typedef {{name: string, label: string, switches_on: boolean | null}} Scene
 * @typedef {{title: string, settings: Setting[], keys: Key[], scenes: Scene[], silent_in_standby: boolean}} Controls
 * @typedef {{ok: boolean, status: number, body: any, error: string, followed?: FollowedRequest}} Answer
 *   The status is 0 if none came.
 */

/** A request that takes longer may be a slow projector's, or may have met a dead connection. A quick one tells which. */
const CHECK_AFTER_MS = 1500;
const CHECK_WITHIN_MS = 2500;

/** The service drops a change that takes longer to get there, since the page may have reported it as failed. */
export const ARRIVE_WITHIN_MS = 3800;

/** @type {number | undefined} How far the service's clock is ahead of ours. */
let clockLead;

/** It gets the event `silent` when a request finds the service gone. */
export const connection = new EventTarget();

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export async function ask(path, options) {
  const headers = new Headers({ "Content-Type": "application/json", "X-Projector-Page": "1", ...options.headers });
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
 * @param {Record<string, string>} [headers]
 * @returns {Promise<Answer>}
 */
export async function request(method, path, body, headers) {
  const abort = new AbortController();
  const watch = setInterval(async () => (await isAlive()) || abort.abort(), CHECK_AFTER_MS);
  try {
    const response = await ask(path, { method, headers, body: JSON.stringify(body), signal: abort.signal });
    const answer = await response.json();
    return { ok: response.ok, status: response.status, body: answer, error: answer.error ?? "" };
  } catch {
    connection.dispatchEvent(new Event("silent"));
    return { ok: false, status: 0, body: {}, error: "The service did not answer. The request may have arrived." };
  } finally {
    clearInterval(watch);
  }
}

/** @typedef {import("./projector-routes.js").Client} Client */
