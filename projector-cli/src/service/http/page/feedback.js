// What a tap shows: that it is under way, and then that it is done or why not.

import { box, button, element, icon } from "./dom.js";
import { reasonOf } from "./words.js";

/** @import { Answer } from "./service.js" */

const MAX_FAILURES = 2;
const FAILURE_SHOWN_MS = 10_000;
const OUTCOME_SHOWN_MS = 700;

const list = /** @type {HTMLElement} */ (document.getElementById("failures"));
/** @type {WeakMap<HTMLElement, object>} The last request that each control has made. */
const latest = new WeakMap();

/**
 * The service's own words, one tap away.
 * @param {string} error
 */
export function details(error) {
  return element("details", { className: "cause" }, element("summary", {}, "Details"), element("p", {}, error));
}

/**
 * @param {string} subject
 * @param {{status?: number, error: string}} failure
 * @param {boolean} [wantsDetails]
 */
export function showFailure(subject, failure, wantsDetails = false) {
  const cause = Object.assign(details(failure.error), { open: wantsDetails });
  const dismiss = button(icon("close"), () => message.remove(), { ariaLabel: "Dismiss" });
  const message = box("failure", box("", element("p", {}, `${subject}: ${reasonOf(failure)}`), cause), dismiss);
  // One failure comes both as the answer and as an event.
  message.dataset.reason = reasonOf(failure);
  const others = [...list.querySelectorAll("div.failure")].filter(
    (other) => other.getAttribute("data-reason") !== message.dataset.reason,
  );
  list.replaceChildren(...others.slice(1 - MAX_FAILURES), message);
  const expire = () => (cause.open && message.isConnected ? setTimeout(expire, FAILURE_SHOWN_MS) : message.remove());
  setTimeout(expire, FAILURE_SHOWN_MS);
}

export function clearFailures() {
  list.replaceChildren();
}

/**
 * Shows a request on the control that made it.
 * @param {HTMLElement} control
 * @param {string} subject What it is called in a failure.
 * @param {Promise<Answer>} request
 */
export async function track(control, subject, request) {
  latest.set(control, request);
  control.dataset.progress = "busy";
  control.ariaBusy = "true";
  const answer = await request;
  // Whoever replaces their own request knows it.
  if (!answer.ok && !answer.error.includes("replaced it")) showFailure(subject, answer);
  if (latest.get(control) === request) {
    control.dataset.progress = answer.ok ? "done" : "failed";
    control.ariaBusy = null;
    setTimeout(() => latest.get(control) === request && delete control.dataset.progress, OUTCOME_SHOWN_MS);
  }
  return answer;
}

/**
 * @param {string} label
 * @param {() => Promise<Answer>} makeRequest
 */
export function actionButton(label, makeRequest) {
  const made = button(label, () => track(made, label, makeRequest()));
  return made;
}
