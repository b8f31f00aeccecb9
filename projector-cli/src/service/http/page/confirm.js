// The question before an action on many rooms.

import { roomsText } from "./batch.js";
import { box, button, element } from "./dom.js";

/** @import { Action } from "./batch.js" */

/** The second tap of a double tap, or click of a double click, comes within this time. */
const DOUBLE_TAP_MS = 500;
const MOST_NAMES = 10;

/** @param {string[]} names */
function unseenText(names) {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return `Selected, but not shown: ${names.slice(0, MOST_NAMES).join(", ")}${more}`;
}

/**
 * @param {Action} action
 * @param {number} count
 * @param {string[]} unseen The rooms among them that the search or the filter hides.
 * @returns {Promise<boolean>}
 */
export function confirmed(action, count, unseen) {
  const cancel = button("Cancel", () => dialog.close(), { autofocus: true });
  const agree = button(action.title, () => dialog.close("yes"), { className: "primary" });
  const question = action.question(roomsText(count));
  const dialog = element(
    "dialog",
    { className: "card", ariaLabel: question, ariaModal: "true" },
    element("h2", {}, question),
    ...(unseen.length > 0 ? [element("p", { className: "quiet" }, unseenText(unseen))] : []),
    box("pair", cancel, agree),
  );
  // `showModal` would restyle every line of the table, which takes as long as the page may be blocked.
  const scrim = box("scrim", dialog);
  // Only while it is "open" does a tap count. Before and after, the scrim takes the second half of a double tap.
  scrim.dataset.phase = "opening";
  const opening = setTimeout(() => (scrim.dataset.phase = "open"), DOUBLE_TAP_MS);
  dialog.onkeydown = (event) => {
    // The Enter that opened the question may still be held.
    if (event.repeat) event.preventDefault();
    if (event.key === "Escape") dialog.close();
    if (event.key !== "Tab") return;
    event.preventDefault();
    (document.activeElement === cancel ? agree : cancel).focus();
  };
  scrim.onclick = (event) => event.target === scrim && scrim.dataset.phase === "open" && dialog.close();
  // A press beside the question would take the focus out of it.
  scrim.onmousedown = (event) => {
    if (event.target === scrim) event.preventDefault();
  };
  addEventListener("hashchange", () => dialog.close(), { once: true });
  document.body.append(scrim);
  dialog.show();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      clearTimeout(opening);
      dialog.remove();
      scrim.dataset.phase = "closed";
      setTimeout(() => scrim.remove(), DOUBLE_TAP_MS);
      resolve(dialog.returnValue === "yes");
    };
  });
}
