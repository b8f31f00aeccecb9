// The question before an action on many rooms.

import { roomsText } from "./batch.js";
import { box, button, element } from "./dom.js";

/** @import { Action } from "./batch.js" */

/**
 * @param {Action} action
 * @param {number} count
 * @returns {Promise<boolean>}
 */
export function confirmed(action, count) {
  const cancel = button("Cancel", () => dialog.close(), { autofocus: true });
  const agree = button(action.title, () => dialog.close("yes"), { className: "primary" });
  const question = action.question(roomsText(count));
  const dialog = element(
    "dialog",
    { className: "card", ariaLabel: question, ariaModal: "true" },
    element("h2", {}, question),
    box("pair", cancel, agree),
  );
  // `showModal` would restyle every line of the table, which takes as long as the page may be blocked.
  const scrim = box("scrim", dialog);
  dialog.onkeydown = (event) => {
    if (event.key === "Escape") dialog.close();
    if (event.key !== "Tab") return;
    event.preventDefault();
    (document.activeElement === cancel ? agree : cancel).focus();
  };
  scrim.onclick = (event) => event.target === scrim && dialog.close();
  addEventListener("hashchange", () => dialog.close(), { once: true });
  document.body.append(scrim);
  dialog.show();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      scrim.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
