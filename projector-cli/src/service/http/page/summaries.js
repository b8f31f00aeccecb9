// The summaries of the overview's batches. The service lists those, so that every browser shows the same.

import { Batch, ID_PREFIX } from "./batch.js";
import { box } from "./dom.js";
import { request } from "./fetch.js";

/**
 * @import { Action, ListedBatch } from "./batch.js"
 * @import { Scene } from "./fetch.js"
 */

const DISMISSED_KEY = `projector-dismissed ${location.pathname}`;
const MAX_DISMISSED = 20;

/** @returns {string[]} */
function savedDismissals() {
  try {
    return JSON.parse(localStorage.getItem(DISMISSED_KEY) ?? "[]");
  } catch {
    return [];
  }
}

/**
 * @param {ListedBatch} batch
 * @param {Scene[]} scenes
 */
function titleOf({ scene, switches_on: switchesOn }, scenes) {
  if (scene === null) return switchesOn ? "Power on" : "Power off";
  return scenes.find(({ name }) => name === scene)?.label ?? scene;
}

export class Summaries {
  node = box("summaries");
  /** @type {Batch[]} Those that are shown, the oldest first. */
  #shown = [];
  /** The batches that this page has dealt with, or that this browser has dismissed. */
  #known = new Set(savedDismissals());

  /**
   * @param {Action} action
   * @param {string[]} names
   */
  start(action, names) {
    const batch = Batch.start(action, names);
    this.#known.add(batch.id);
    this.#show(batch);
  }

  /**
   * Shows the batches that are pending, and the last one if something of it is not done.
   * @param {Scene[]} scenes
   */
  async refresh(scenes) {
    const { ok, body } = await request("GET", "batches");
    /** @type {Map<string, ListedBatch[]>} */
    const partsById = new Map();
    for (const part of /** @type {ListedBatch[]} */ (ok ? body : [])) {
      const id = part.id.replace(/-\d+$/, "");
      if (id.startsWith(ID_PREFIX)) partsById.set(id, [...(partsById.get(id) ?? []), part]);
    }
    const lastId = [...partsById.keys()].at(-1);
    for (const [id, parts] of partsById) {
      if (this.#known.has(id) || (id !== lastId && !parts.some(({ pending }) => pending))) continue;
      this.#known.add(id);
      const batch = await Batch.join(id, titleOf(parts[0], scenes), parts);
      if (!batch.isDone || this.#shown.length > 0) this.#show(batch);
    }
  }

  dismissLast() {
    this.#shown.at(-1)?.dismissButton.click();
  }

  focusLast() {
    this.#shown.at(-1)?.dismissButton.focus();
  }

  /** @param {Batch} batch It takes the place of those that have ended. */
  #show(batch) {
    batch.dismissButton.onclick = () => this.#dismiss(batch);
    this.#shown = [...this.#shown.filter((earlier) => !earlier.hasEnded), batch];
    this.node.replaceChildren(...this.#shown.map(({ node }) => node));
  }

  /** @param {Batch} batch */
  #dismiss(batch) {
    this.#shown = this.#shown.filter((other) => other !== batch);
    batch.node.remove();
    try {
      localStorage.setItem(DISMISSED_KEY, JSON.stringify([...savedDismissals(), batch.id].slice(-MAX_DISMISSED)));
    } catch {
      // It comes back after a reload.
    }
  }
}
