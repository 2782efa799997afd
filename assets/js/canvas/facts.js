// The words on and under the canvas: its key, λ2, islands, weak points, and what to do next.

import { count, figure } from "../core/numbers.js";
import { observable, watchAll } from "../core/observable.js";
import { $, config, element } from "../core/page.js";
import { shot } from "../scenario/closeups.js";
import { isLargeFleet } from "../scenario/colours.js";
import { unitCalled } from "../scenario/edits.js";
import { playhead, result, structure } from "../scenario/result.js";
import { factor, power, relabelled } from "../scenario/scale.js";
import { scenario, work } from "../scenario/store.js";
import { hovered, linkMode, preview } from "./linking.js";

/** Whether the pointer is on the count of weak points, which shows where they are. */
export const askedForWeakPoints = observable(false);

/** @type {(className: string, title: string, text: string) => HTMLElement} */
const fact = (className, title, text) => element("span", { className, title }, text);

structure.watch((found) => {
  const facts = [];
  if (found) {
    const meaning = "How well connected the links are. Higher is faster; 0 means in pieces.";
    facts.push(fact("", meaning, `connectivity λ₂ = ${found.lambda_2}`));
    if (found.islands > 1) {
      const cutOff = "Ringed units cannot exchange messages with the rest.";
      facts.push(fact("islands", cutOff, count(found.islands, "island")));
    }
    const weak = found.weak_units.length + found.weak_links.length;
    if (weak) {
      const text = count(weak, "single point of failure", "single points of failure");
      facts.push(fact("weak", "Without a marked unit or link, some messages have no way.", text));
    }
  }
  $("#network-facts").replaceChildren(...facts);
  $("#facts").style.visibility = found ? "" : "hidden";
});

for (const event of /** @type {const} */ (["pointerover", "pointerout"])) {
  $("#facts").addEventListener(event, ({ target }) => {
    askedForWeakPoints.set(event === "pointerover" && target.matches(".weak"));
  });
}

/**
 * @param {string} className
 * @param {string} text
 * @param {string} [colour]
 */
function keyed(className, text, colour) {
  const entry = element("span", { className }, text);
  if (colour) entry.style.setProperty("--colour", colour);
  return entry;
}

watchAll([work, factor], () => {
  const { delay, loss, grid } = scenario();
  const states = Object.entries(config.stateColours).slice(0, 3);
  const entries = isLargeFleet()
    ? states.map(([state, colour], at) =>
        keyed("swatch", at ? state.replace(/.* /, "") : state, colour),
      )
    : [keyed("", relabelled(grid?.enforce ? "MW and energy price" : "MW and price"))];
  entries.push(keyed("cheap", "cheap"), keyed("dear", "dear"));
  if (delay?.max > 0) entries.push(keyed("late", "on its way"));
  if (loss > 0) entries.push(keyed("lost", "lost"));
  $("#canvas-key").replaceChildren(...entries);
});

/**
 * @param {string} id
 * @param {UnitState} state
 */
function reading(id, { out, power: mw, price, level }) {
  if (out) return `${id} has tripped.`;
  const place = level < 0 ? ", below its min" : level > 100 ? ", above its max" : "";
  return `${id}: ${power(mw, 5)} at ${figure(price, 5)} $/MWh${place}`;
}

function advice() {
  if (linkMode.value)
    return preview.value ? "Now tap the other unit." : "Tap a unit to link from. Esc ends.";
  if (scenario().units.length > 1 && !scenario().links.length) {
    return "Point at a unit and drag its + to another to link them.";
  }
  const id = hovered.value;
  const output = id && shot()?.unit(id);
  return output ? reading(unitCalled(scenario(), id)?.name ?? id, output) : "";
}

watchAll([work, hovered, linkMode, preview, playhead, result], () => {
  $("#canvas-hint").textContent = advice();
  $("#canvas-empty").hidden = scenario().units.length > 0;
});
