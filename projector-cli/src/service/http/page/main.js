// Keeps the state up to date, and shows the view that the address asks for.

import { box, element } from "./dom.js";
import { overview } from "./overview.js";
import { remote } from "./remote.js";
import { Client, follow, hasToken, keepToken } from "./service.js";

/**
 * @import { Projectors } from "./service.js"
 * @typedef {{node: HTMLElement, update: (all: Projectors) => void, onKey?: (event: KeyboardEvent) => void}} View
 */

const RECONNECT_AFTER_MS = 1000;
const holder = /** @type {HTMLElement} */ (document.getElementById("view"));
const banner = /** @type {HTMLElement} */ (document.getElementById("gone"));

/** @type {Projectors} */
let all = new Map();
/** @type {View | undefined} */
let view;
/** What the view was built for. */
let builtFor = "";

function chosenName() {
  const names = [...all.keys()];
  return names.length === 1 ? names[0] : names.find((name) => location.hash === `#${encodeURIComponent(name)}`);
}

async function showView() {
  const name = chosenName();
  const wanted = JSON.stringify([name, [...all].map(([name, projector]) => [name, projector.model])]);
  if (wanted !== builtFor) {
    builtFor = wanted;
    const built = name === undefined ? overview(all) : await remote(name, all.size > 1);
    if (builtFor !== wanted) return;
    if (!built) builtFor = "";
    view = built;
    holder.replaceChildren(...(built ? [built.node] : []));
    document.title = name ?? "Projectors";
  }
  view?.update(all);
}

/**
 * @param {string} kind
 * @param {any} data
 */
function takeIn(kind, data) {
  const projector = all.get(data.projector);
  if (kind === "state") {
    all = new Map(Object.entries(data));
    setGone(false);
    showView();
  } else if (kind === "change" && projector) {
    Object.assign(projector, data, { settings: { ...projector.settings, ...data.settings } });
    view?.update(all);
  } else if (kind === "failure" && [undefined, data.projector].includes(chosenName())) {
    new Client(data.projector).showFailure(data.error);
  }
}

/** @param {boolean} isGone */
function setGone(isGone) {
  banner.hidden = !isGone;
  holder.inert = isGone;
}

/** @returns {Promise<void>} */
function askForToken() {
  const input = element("input", { id: "token", type: "password", required: true, pattern: "\\s*[!-~]+\\s*" });
  const hint = hasToken() ? "That token is wrong." : "It is the service's PROJECTOR_TOKEN. This browser remembers it.";
  const form = element("form", { className: "card token" }, element("label", { htmlFor: "token" }, "Token"), input);
  form.append(element("p", { className: "quiet" }, hint), element("button", { className: "primary" }, "Connect"));
  [view, builtFor] = [undefined, ""];
  setGone(false);
  holder.replaceChildren(box("narrow", element("h1", {}, "Projector"), form));
  input.focus();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      keepToken(input.value.trim());
      resolve();
    };
  });
}

async function stayConnected() {
  for (;;) {
    if ((await follow(takeIn)) === "unauthorised") {
      await askForToken();
    } else {
      setGone(true);
      await new Promise((resolve) => setTimeout(resolve, RECONNECT_AFTER_MS));
    }
  }
}

addEventListener("hashchange", showView);
addEventListener("keydown", (event) => holder.inert || view?.onKey?.(event));
stayConnected();
