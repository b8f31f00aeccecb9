// The service's token: keeping it, and asking for it.

import { box, button, element } from "./dom.js";

const SHARED_KEY = "projector-token";
/** One site may have several services, each under its path. */
const KEY = location.pathname === "/" ? SHARED_KEY : `${SHARED_KEY} ${location.pathname}`;
/** @type {string | null} For a frame in which the browser allows no storage. */
let unsaved = null;

export function token() {
  try {
    return localStorage.getItem(KEY) ?? localStorage.getItem(SHARED_KEY);
  } catch {
    return unsaved;
  }
}

/** @param {string} text */
function keep(text) {
  unsaved = text;
  try {
    localStorage.setItem(KEY, text);
  } catch {
    // It lasts until the page is closed.
  }
}

/** @param {() => void} onEntered */
export function tokenForm(onEntered) {
  const input = element("input", { id: "token", type: "password", required: true, pattern: "\\s*[!-~]+\\s*" });
  Object.assign(input, { autocapitalize: "none", spellcheck: false, autocomplete: "current-password" });
  const reveal = button("Show", () => {
    input.type = input.type === "password" ? "text" : "password";
    reveal.textContent = input.type === "password" ? "Show" : "Hide";
    input.focus();
  });
  const hint = token() ? "That token is wrong." : "Whoever set this up has it. This browser will remember it.";
  const form = element("form", { className: "card stack" }, element("label", { htmlFor: "token" }, "Token"));
  form.append(box("inline", input, reveal), element("p", { className: "quiet" }, hint));
  form.append(element("button", { className: "primary" }, "Connect"));
  form.onsubmit = (event) => {
    event.preventDefault();
    keep(input.value.trim());
    onEntered();
  };
  return { node: box("narrow", element("h1", {}, "Projector"), form), focus: () => input.focus() };
}
