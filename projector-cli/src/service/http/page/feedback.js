// What a tap shows: that it is under way, and then that it is done or why not.

import { box, button, element, icon } from "./dom.js";
import { outcomeOfAnswer } from "./outcomes.js";
import { outcomeText } from "./words.js";

/**
 * @import { Outcome } from "./outcomes.js"
 * @import { Answer } from "./fetch.js"
 */

const MAX_FAILURES = 2;
const FAILURE_SHOWN_MS = 10_000;
const OUTCOME_SHOWN_MS = 700;

const list = /** @type {HTMLElement} */ (document.getElementById("failures"));
/** @type {WeakMap<HTMLElement, object>} The last request that each control has made. */
const latest = new WeakMap();
/** @type {WeakMap<Element, (string | null)[]>} The service's errors that each message stands for. */
const errorsOf = new WeakMap();

/**
 * The service's own words, one tap away.
 * @param {string} error
 */
export function details(error) {
  return element("details", { className: "cause" }, element("summary", {}, "Details"), element("p", {}, error));
}

/**
 * Gives the message, which goes by itself after a while.
 * @param {string} subject
 * @param {Outcome} failure
 * @param {{isScene?: boolean, wantsDetails?: boolean}} [options]
 */
export function showFailure(subject, failure, { isScene = false, wantsDetails = false } = {}) {
  const text = outcomeText(failure, isScene);
  const cause = Object.assign(details(failure.error ?? ""), { open: wantsDetails });
  const dismiss = button(icon("close"), () => message.remove(), { ariaLabel: "Dismiss" });
  const message = box("failure", box("", element("p", {}, `${subject}: ${text}`), cause), dismiss);
  Object.assign(message.dataset, { cause: failure.cause, outcome: failure.outcome });
  errorsOf.set(message, [failure.error, ...(failure.not_done ?? []).map(({ error }) => error)]);
  // One message for each cause is enough.
  const others = [...list.children].filter((other) => other.getAttribute("data-cause") !== message.dataset.cause);
  list.replaceChildren(...others.slice(1 - MAX_FAILURES), message);
  let wasHidden = false;
  const expire = () => {
    const isUnread = cause.open || document.hidden || wasHidden;
    wasHidden = document.hidden;
    if (isUnread && message.isConnected) setTimeout(expire, FAILURE_SHOWN_MS);
    else message.remove();
  };
  setTimeout(expire, FAILURE_SHOWN_MS);
  return message;
}

/**
 * Shows the failure of one setting, whoever has asked for it. This page's own requests come as such events too, but
 * their outcomes tell of them as a whole.
 * @param {string} subject
 * @param {Outcome} failure
 */
export function showFailureEvent(subject, failure) {
  const isOutcomeAwaited = document.querySelector('[data-progress="busy"], [data-progress="pending"]');
  const isShown = [...list.children].some((message) => errorsOf.get(message)?.includes(failure.error));
  if (!isOutcomeAwaited && !isShown) showFailure(subject, failure);
}

export function clearFailures() {
  list.replaceChildren();
}

/**
 * Shows a request on the control that made it, until it has ended. It returns as soon as the request is answered.
 * @param {HTMLElement} control
 * @param {string} subject What it is called in a failure.
 * @param {Promise<Answer>} request
 */
export async function track(control, subject, request) {
  latest.set(control, request);
  control.dataset.progress = "busy";
  control.ariaBusy = "true";
  const answer = await request;
  if (latest.get(control) === request) control.ariaBusy = null;

  const { followed } = answer;
  /** @type {HTMLElement | undefined} */
  let message;
  const show = () => {
    const [room, outcome] = followed ? [...followed.outcomes][0] : ["", outcomeOfAnswer(answer)];
    message?.remove();
    // Its user may have gone on to another room.
    const fullSubject = control.isConnected || !room ? subject : `${room}: ${subject}`;
    if (needsMessage(outcome)) message = showFailure(fullSubject, outcome, { isScene: followed?.isScene });
    if (latest.get(control) !== request) return;
    control.dataset.progress = outcome.outcome;
    if (outcome.outcome === "pending") return;
    setTimeout(() => latest.get(control) === request && delete control.dataset.progress, OUTCOME_SHOWN_MS);
  };
  show();
  if (followed && !followed.hasEnded) followed.follow().then(show);
  return answer;
}

/**
 * Whoever supersedes their own request knows it, and the controls show what anybody else has asked for.
 * @param {Outcome} outcome
 */
function needsMessage({ outcome, not_done: notDone = [] }) {
  if (outcome === "partly-done") return notDone.some(({ cause }) => cause !== "superseded");
  return outcome === "failed" || outcome === "unconfirmed";
}

/**
 * @param {string} label
 * @param {() => Promise<Answer>} makeRequest
 */
export function actionButton(label, makeRequest) {
  const made = button(label, () => track(made, label, makeRequest()));
  return made;
}
