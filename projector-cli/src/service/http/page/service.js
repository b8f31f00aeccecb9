// The service's API: requests, the stream of events, and the token.

import { capitalised, showFailure } from "./dom.js";

/**
 * @typedef {string | number} Value
 * @typedef {{
 *   model: string, reachable: boolean, trouble: string | null,
 *   settings: Record<string, Value | null>, pending: Record<string, Value>,
 * }} Projector
 * @typedef {Map<string, Projector>} Projectors
 * @typedef {{
 *   name: string, label: string, description: string, group: string, kind: string, readable: boolean,
 *   writable: boolean, unit: string | null, min: number | null, max: number | null,
 *   choices: {name: string, label: string}[],
 * }} Setting
 * @typedef {{name: string, label: string, group: string, setting: string | null}} Key
 * @typedef {{title: string, settings: Setting[], keys: Key[]}} Controls
 */

const TOKEN = "projector-token";
/** The service sends a heartbeat every 5 s. */
const GONE_AFTER_MS = 12_000;

/** @param {string} token */
export function keepToken(token) {
  localStorage.setItem(TOKEN, token);
}

export function hasToken() {
  return localStorage.getItem(TOKEN) !== null;
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
function ask(path, options) {
  const headers = new Headers({ "Content-Type": "application/json" });
  if (hasToken()) headers.set("Authorization", `Bearer ${localStorage.getItem(TOKEN)}`);
  return fetch(`api/${path}`, { ...options, headers });
}

/** One projector's routes. A request that fails is shown, and gives nothing. */
export class Client {
  /** How many changes have been asked for. */
  #changes = 0;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
  }

  /** @returns {Promise<Controls | undefined>} */
  controls() {
    return this.#request("GET", "/controls");
  }

  /** @param {Record<string, Value>} wishes */
  change(wishes) {
    const number = ++this.#changes;
    // A slider's value is replaced by its next, which is no news to the one who is moving it.
    const isOwnDoing = (/** @type {string} */ error) => number < this.#changes && error.includes("replaced it");
    return this.#request("PATCH", "", wishes, isOwnDoing);
  }

  /** @param {string} key */
  press(key) {
    return this.#request("POST", `/commands/${key}`);
  }

  /**
   * @param {string} setting
   * @param {number} by
   */
  adjust(setting, by) {
    return this.#request("POST", `/adjust/${setting}`, { by });
  }

  /** @param {string} error */
  showFailure(error) {
    showFailure(`${this.name}: ${capitalised(error)}`);
  }

  /**
   * @param {string} method
   * @param {string} path
   * @param {object} [body]
   * @param {(error: string) => boolean} [isExpected]
   */
  async #request(method, path, body, isExpected) {
    try {
      const url = `projectors/${encodeURIComponent(this.name)}${path}`;
      const response = await ask(url, { method, body: JSON.stringify(body) });
      const answer = await response.json();
      if (response.ok) return answer;
      if (!isExpected?.(answer.error)) this.showFailure(answer.error);
    } catch {
      this.showFailure("the service did not answer");
    }
  }
}

/**
 * Follows the events until the stream ends. An EventSource could not send the token.
 * @param {(kind: string, data: any) => void} onEvent
 * @returns {Promise<"gone" | "unauthorised">}
 */
export async function follow(onEvent) {
  const abort = new AbortController();
  let watchdog = 0;
  const expectMore = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => abort.abort(), GONE_AFTER_MS);
  };
  try {
    expectMore();
    const response = await ask("events", { signal: abort.signal });
    if (response.status === 401) return "unauthorised";
    if (!response.ok || !response.body) return "gone";
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      expectMore();
      const events = (unfinished + chunk.value).split("\n\n");
      unfinished = events.pop() ?? "";
      for (const event of events) {
        const [, kind, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event) ?? [];
        if (kind) onEvent(kind, JSON.parse(data));
      }
    }
  } catch {
    // However it ended, the caller connects again.
  } finally {
    clearTimeout(watchdog);
    abort.abort();
  }
  return "gone";
}
