// The stream of events. A browser has only six connections to a site, so its tabs share one stream.
//
// A tab that opens, wakes or hears nothing opens a stream of its own, and passes on all that it hears. The tab that had
// one until then closes it. A tab that is hidden may be frozen, so it never keeps one.

import { ask, connection } from "./fetch.js";

/**
 * @typedef {{kind: string, text?: string}} News The service's events, and `heartbeat`, `gone` and `unauthorised`.
 * @typedef {{since: number, news?: News[], isLeaving?: boolean}} Message
 */

/** The service sends a heartbeat every 5 s. */
const GONE_AFTER_MS = 7000;
const OPEN_WITHIN_MS = 3000;
const RECONNECT_AFTER_MS = 1000;
/** So that the tabs do not all take over at once. */
const SCATTER_MS = 300;

const tabs = new BroadcastChannel(`projector ${location.pathname}`);
/** @type {{since: number, abort: AbortController} | undefined} This tab's own stream. */
let own;
let nextAttempt = 0;
/** @type {(news: News) => void} */
let listener = () => {};

function close() {
  own?.abort.abort();
  own = undefined;
  clearTimeout(nextAttempt);
}

/** @param {number} delay */
function openIn(delay) {
  clearTimeout(nextAttempt);
  nextAttempt = setTimeout(open, delay);
}

/** @param {string} block */
function parse(block) {
  const [, kind = "heartbeat", text] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
  return { kind, text };
}

/**
 * Gives how the stream has ended.
 * @param {AbortController} abort
 * @param {(news: News[]) => void} tell
 */
async function read(abort, tell) {
  let watchdog = setTimeout(() => abort.abort(), OPEN_WITHIN_MS);
  try {
    const response = await ask("events", { signal: abort.signal });
    if (response.status === 401) return "unauthorised";
    if (!response.ok || !response.body) return "gone";
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => abort.abort(), GONE_AFTER_MS);
      const blocks = (unfinished + chunk.value).split("\n\n");
      unfinished = blocks.pop() ?? "";
      tell(blocks.map(parse));
    }
  } catch {
    // However it has ended, it is opened again.
  } finally {
    clearTimeout(watchdog);
    abort.abort();
  }
  return "gone";
}

export async function open() {
  close();
  if (document.hidden) return;
  const stream = (own = { since: Date.now() + Math.random(), abort: new AbortController() });
  const tell = (/** @type {News[]} */ news) => {
    tabs.postMessage({ since: stream.since, news });
    news.forEach(listener);
  };
  tell([]);
  const kind = await read(stream.abort, tell);
  if (own !== stream) return;
  tell([{ kind }]);
  own = undefined;
  if (kind === "gone") openIn(RECONNECT_AFTER_MS);
}

/** @param {MessageEvent<Message>} event */
function hear({ data: { since, news = [], isLeaving } }) {
  if (own && since < own.since) return;
  close();
  news.forEach(listener);
  if (news.at(-1)?.kind === "unauthorised") return;
  const patience = news.at(-1)?.kind === "gone" ? 2 * RECONNECT_AFTER_MS : GONE_AFTER_MS + SCATTER_MS;
  openIn((isLeaving ? 0 : patience) + Math.random() * SCATTER_MS);
}

function leave() {
  if (own) tabs.postMessage({ since: own.since, isLeaving: true });
  close();
}

/** @param {(news: News) => void} onNews */
export function follow(onNews) {
  listener = onNews;
  tabs.onmessage = hear;
  document.addEventListener("visibilitychange", () => (document.hidden ? leave() : open()));
  addEventListener("pagehide", leave);
  addEventListener("pageshow", (event) => event.persisted && open());
  addEventListener("online", open);
  connection.addEventListener("silent", open);
  open();
}
