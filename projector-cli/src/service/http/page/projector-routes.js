// One projector's routes, and the queue that keeps a connection free for the power.

import { FollowedRequest } from "./outcomes.js";
import { request } from "./fetch.js";

/**
 * @import { Answer, Value } from "./fetch.js"
 * @typedef {(outcome: "failed" | "superseded", cause: string, error: string) => void} Drop Ends an unsent request.
 */

/** A browser has six connections to a site. The stream, the check and the power must each find one free. */
const MAX_UNANSWERED = 3;
/** A tap that has waited this long for its turn would surprise whoever made it. */
const STALE_AFTER_MS = 8000;

let unanswered = 0;
/** @type {{client: Client, start: () => void, drop: Drop}[]} The oldest first. */
const waiting = [];

/**
 * @param {Client} client
 * @param {() => Promise<Answer>} send
 * @returns {Promise<Answer>}
 */
function inTurn(client, send) {
  return new Promise((resolve) => {
    const dropAsStale = () => turn.drop("failed", "busy", "Earlier requests are unanswered, so it was not sent.");
    const timer = setTimeout(dropAsStale, STALE_AFTER_MS);
    const turn = {
      client,
      async start() {
        clearTimeout(timer);
        unanswered++;
        resolve(await send());
        unanswered--;
        waiting.shift()?.start();
      },
      /** @type {Drop} */
      drop(outcome, cause, error) {
        clearTimeout(timer);
        waiting.splice(waiting.indexOf(turn), 1);
        resolve({ ok: false, status: 503, body: { outcome, cause }, error });
      },
    };
    if (unanswered < MAX_UNANSWERED) turn.start();
    else waiting.push(turn);
  });
}

export class Client {
  #name;
  #path;
  /** @type {{text: string, answer: Promise<Answer>} | undefined} The last request, while it is an unanswered change. */
  #lastChange;

  /** @param {string} name */
  constructor(name) {
    this.#name = name;
    this.#path = `projectors/${encodeURIComponent(name)}`;
  }

  /**
   * An impatient second tap waits for the first one's answer.
   * @param {object} change
   * @param {() => Promise<Answer>} send
   */
  #once(change, send) {
    const text = JSON.stringify(change);
    if (this.#lastChange?.text === text) return this.#lastChange.answer;
    const made = (this.#lastChange = { text, answer: send() });
    made.answer.then(() => this.#lastChange === made && (this.#lastChange = undefined));
    return made.answer;
  }

  /**
   * @param {string} method
   * @param {string} path
   * @param {object} body
   * @returns {Promise<Answer>}
   */
  async #sendFollowed(method, path, body) {
    const followed = new FollowedRequest([this.#name]);
    return { ...(await followed.send(method, path, body)), followed };
  }

  /** @param {Record<string, Value>} settings */
  change(settings) {
    const send = () => this.#sendFollowed("PATCH", this.#path, settings);
    if (settings.power === "off") {
      // It goes ahead of the queue, so an earlier tap that followed it would switch the lamp on again.
      for (const turn of waiting.filter(({ client }) => client.#name === this.#name)) {
        turn.drop("superseded", "superseded", "Power off was asked for.");
      }
    }
    const isOnlyPower = "power" in settings && Object.keys(settings).length === 1;
    return this.#once(settings, isOnlyPower ? send : () => inTurn(this, send));
  }

  /**
   * @param {string} scene
   * @param {Record<string, Value>} [settings] What is asked for with it.
   */
  reach(scene, settings) {
    const send = () => this.#sendFollowed("POST", "batch", { projectors: [this.#name], scene, settings });
    return this.#once([scene], () => inTurn(this, send));
  }

  /**
   * @param {string} route
   * @param {object} [body]
   */
  #post(route, body) {
    this.#lastChange = undefined;
    return inTurn(this, () => request("POST", `${this.#path}/${route}`, body));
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
