// The service's token: keeping it, asking for it, and forgetting it.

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

export function signOutButton() {
  // The other tabs share a stream of events, which would go on without the token.
  addEventListener("storage", ({ key, newValue }) => {
    if ((key === KEY || key === SHARED_KEY) && newValue === null) location.reload();
  });
  const signOut = () => {
    try {
      [KEY, SHARED_KEY].forEach((key) => localStorage.removeItem(key));
    } catch {
      // Then it was not stored.
    }
    location.reload();
  };
  return button("Sign out", signOut, { className: "sign-out" });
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
  const hint = token() ? "That token is wrong." : "Whoever set this up has it. This browser remembers it until you sign out.";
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
