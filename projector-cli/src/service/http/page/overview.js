// Every room at a glance.

import { box, button, element, icon, setText } from "./dom.js";
import { isComingOn, powerPanel, stateOf } from "./power.js";
import { Client } from "./service.js";

/**
 * @import { Projector, Projectors } from "./service.js"
 * @import { View } from "./main.js"
 */

/** @param {Projector} projector */
function summary(projector) {
  const { source, "lamp-hours": hours } = projector.settings;
  const input = stateOf(projector) === "on" && source ? [String(source).toUpperCase()] : [];
  return [...input, ...(typeof hours === "number" ? [`Lamp ${hours} h`] : [])].join(" · ");
}

/**
 * @param {string} name
 * @param {string} model
 */
function room(name, model) {
  const power = powerPanel(new Client(name), name);
  const link = element("a", { href: `#${encodeURIComponent(name)}` }, element("span", {}, name));
  link.append(element("span", { className: "quiet" }, model.toUpperCase()), icon("right"));
  return { name, power, node: element("li", { className: "card room" }, element("h2", {}, link), power.node) };
}

/**
 * @param {Projectors} projectors
 * @returns {View}
 */
export function overview(projectors) {
  const rooms = [...projectors].map(([name, projector]) => room(name, projector.model));
  const count = element("p", { className: "quiet" });
  const allOff = () => rooms.forEach(({ name }) => new Client(name).change({ power: "off" }));
  const header = element("header", {}, box("titles", element("h1", {}, "Projectors"), count), button("All off", allOff));
  const list = element("ul", { className: "rooms" }, ...rooms.map(({ node }) => node));

  /** @param {Projectors} all */
  function update(all) {
    setText(count, `${[...all.values()].filter(isComingOn).length} of ${all.size} on`);
    for (const { name, power } of rooms) {
      const projector = all.get(name);
      if (projector) power.update(projector, summary(projector), Object.entries(projector.pending).map((wish) => wish.join(" ")));
    }
  }
  return { node: box("overview", header, list), update };
}
