// A unit's cost against its power, as a small picture.

import { brief } from "../core/numbers.js";
import { UNLIMITED_SPAN } from "../scenario/costs.js";
import { factor, relabelled } from "../scenario/scale.js";

const [WIDTH, HEIGHT, MARGIN] = [130, 92, 15];
const SAMPLES = 40;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * `power` gets a dot. Gives nothing for a cost that is not yet made of numbers.
 * @param {Unit} unit
 * @param {(power: number) => number} costAt In $/h, with any prices and carbon.
 * @param {string} colour
 * @param {number} [power]
 */
export function costPlot(unit, costAt, colour, power) {
  const unlimited = UNLIMITED_SPAN / factor.value;
  const low = unit.min ?? unit.curve?.[0][0] ?? Math.min(0, (unit.max ?? Infinity) - unlimited);
  const high = unit.max ?? unit.curve?.at(-1)?.[0] ?? Math.max(low + unlimited, power ?? low);
  const powers = Array.from(
    { length: SAMPLES + 1 },
    (_, at) => low + ((high - low) * at) / SAMPLES,
  );
  const costs = powers.map(costAt);
  if (![low, high, ...costs].every(Number.isFinite)) return [];
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  /** @param {number} value */
  const x = (value) => 4 + ((WIDTH - 8) * (value - low)) / (high - low || 1);
  /** @param {number} value */
  const y = (value) =>
    HEIGHT - MARGIN - ((HEIGHT - 2 * MARGIN) * (value - least)) / (most - least || 1);
  const points = powers.map((each, at) => `${x(each)},${y(costs[at])}`).join(" ");
  /** @type {(text: string, left: number, top: number, anchor: string) => SVGElement} */
  const label = (text, left, top, anchor) =>
    shape("text", { x: left, y: top, "text-anchor": anchor }, text);
  const span = `${brief(least)} to ${brief(most)} $/h`;
  const parts = [
    shape("polyline", { points, fill: "none", stroke: colour, "stroke-width": 2.5 }),
    label(span, 0, 9, "start"),
    label(brief(factor.value * low), 0, HEIGHT - 1, "start"),
    label(`${brief(factor.value * high)} ${relabelled("MW")}`, WIDTH, HEIGHT - 1, "end"),
  ];
  if (power !== undefined && Math.max(low - power, power - high) * factor.value <= 0.01) {
    parts.push(shape("circle", { cx: x(power), cy: y(costAt(power)), r: 4, fill: "currentColor" }));
  }
  const description = { role: "img", "aria-label": `Cost from ${span}` };
  return [shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, ...description }, ...parts)];
}
