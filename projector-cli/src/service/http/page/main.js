// Keeps the state up to date, and shows the view that the address asks for.

import { ID_PREFIX } from "./batch.js";
import { Client } from "./projector-routes.js";
import { clearFailures } from "./feedback.js";
import { Overview } from "./overview.js";
import { Remote } from "./remote.js";
import { ignoreLateCatches } from "./scrolling.js";
import { follow, open } from "./stream.js";
import { Summaries } from "./summaries.js";
import { signOutButton, token, tokenForm } from "./token.js";

/**
 * @import { Controls, Projectors } from "./fetch.js"
 * @import { News } from "./stream.js"
 */

/** The overview's failures grow old without any event. */
const REFRESH_EVERY_MS = 60_000;
/** The key of each projector in the state, as the service writes it. */
const NAMES = /[{,]("(?:[^"\\]|\\.)*"):\{"model":/g;

const holder = /** @type {HTMLElement} */ (document.getElementById("view"));
const banner = /** @type {HTMLElement} */ (document.getElementById("gone"));
const summaries = new Summaries();
const signOut = signOutButton();

/** @type {Projectors} */
let all = new Map();
/** @type {Map<string, Controls>} By model. */
let tables = new Map();
/** The rooms and the tables that the views were built for. */
let builtFor = "";
/** @type {Overview | undefined} It is kept while a room is open, with its search and its selection. */
let overview;
/** @type {Remote | undefined} */
let remote;
let overviewScroll = 0;
/** @type {Element | null} An inert view loses the focus. */
let focusBeforeGone = null;

function showView() {
  if (!builtFor) return;
  const names = [...all.keys()];
  const name = names.length === 1 ? names[0] : names.find((name) => location.hash === `#${encodeURIComponent(name)}`);
  const table = tables.get(all.get(name ?? "")?.model ?? "");
  const roomLeft = remote?.name;
  if (overview?.node.isConnected) {
    overviewScroll = scrollY;
    overview.leaveFor(name);
  }
  remote = name !== undefined && table ? new Remote(name, table, all.size > 1) : undefined;
  const view = remote ?? (overview ??= new Overview(() => all, tables, summaries));
  holder.replaceChildren(view.node, ...(token() ? [signOut] : []));
  update(name ?? "");
  clearFailures();
  document.title = name ?? "Projectors";
  view.node.querySelector("h1")?.focus({ preventScroll: true });
  scrollTo(0, remote ? 0 : overviewScroll);
  if (!remote && roomLeft !== undefined) overview?.returnFrom(roomLeft);
}

/** @param {string} name */
function update(name) {
  const projector = all.get(name);
  if (projector && remote?.name === name) remote.update(projector);
  overview?.update(name);
}

/** @param {string} text */
async function takeState(text) {
  // An object would put names such as 101 and 20 in the order of their numbers.
  const state = JSON.parse(text);
  const names = [...text.matchAll(NAMES)].map(([, name]) => JSON.parse(name));
  const rooms = (all = new Map(names.map((name) => [name, state[name]])));
  names.forEach(update);
  setGone(false);

  // A service that has restarted may have other rooms, scenes or tables.
  const roomOfModel = new Map(names.map((name) => [state[name].model, name]));
  const answers = await Promise.all([...roomOfModel.values()].map((name) => new Client(name).controls()));
  if (all !== rooms) return;
  if (!answers.every((answer) => answer.ok)) return setTimeout(open, 1000);
  const wanted = JSON.stringify([names.map((name) => [name, state[name].model]), answers.map((answer) => answer.body)]);
  if (wanted !== builtFor) {
    tables = new Map([...roomOfModel.keys()].map((model, at) => [model, answers[at].body]));
    [builtFor, overview] = [wanted, undefined];
    showView();
  }
  refreshSummaries();
}

function refreshSummaries() {
  if (builtFor && all.size > 1) summaries.refresh([...tables.values()][0].scenes);
}

/** @param {any} change */
function takeChange({ projector: name, setting, outcome, error, cause, may_have_run: mayHaveRun, ...members }) {
  const projector = all.get(name);
  if (!projector) return;
  const settings = { ...projector.settings, ...members.settings };
  Object.assign(projector, members, { settings, remembered: { ...projector.remembered, ...members.remembered } });
  update(name);
  if (mayHaveRun !== undefined && remote && remote.name === name) remote.showFailure({ setting, outcome, cause, error });
}

/** @param {boolean} isGone */
function setGone(isGone) {
  if (isGone && !holder.inert) focusBeforeGone = document.activeElement;
  const hasReturned = holder.inert && !isGone;
  banner.hidden = !isGone;
  holder.inert = isGone;
  if (hasReturned && focusBeforeGone instanceof HTMLElement) focusBeforeGone.focus({ preventScroll: true });
}

function askForToken() {
  setGone(false);
  // Waking the page must not empty the field: its user may have gone to copy the token.
  if (holder.querySelector("form:not([data-is-sent])")) return;
  const form = tokenForm(() => {
    holder.querySelector("form")?.toggleAttribute("data-is-sent", true);
    open();
  });
  [builtFor, overview, remote] = ["", undefined, undefined];
  holder.replaceChildren(form.node);
  form.focus();
}

/** @param {News} news */
function takeIn({ kind, text = "" }) {
  if (kind === "state") takeState(text);
  else if (kind === "change" || kind === "failure") takeChange(JSON.parse(text));
  else if (kind === "batch" && JSON.parse(text).id.startsWith(ID_PREFIX)) refreshSummaries();
  else if (kind === "gone") setGone(true);
  else if (kind === "unauthorised") askForToken();
}

history.scrollRestoration = "manual";
addEventListener("hashchange", showView);
addEventListener("keydown", (event) => {
  if (holder.inert) return;
  if (event.key === "Escape") clearFailures();
  (remote?.keypad ?? overview)?.onKey(event);
});
setInterval(() => overview?.updateAll(), REFRESH_EVERY_MS);
ignoreLateCatches();
follow(takeIn);
