// The units that the page reads in: kW for a small site, as in dermviz/model/scale.py.
// The scenario and the server's numbers are always in MW.

import { figure, rounded } from "../core/numbers.js";
import { observable } from "../core/observable.js";
import { hasTariff } from "./edits.js";
import { scenario, work } from "./store.js";

const KILO = 1000;
// Not after a stroke: prices stay in $/MWh.
const MEASURE = /(?<!\/)\b[kM]W(?=h?\b)/g;
const SIZES = [
  ...["demand", "value", "min", "max", "start", "ramp", "ramp_down", "capacity", "stored"],
  ...["load", "limit"],
];

/** What takes MW to the units on show. */
export const factor = observable(1);

/** @param {Scenario} of */
export function factorOf({ demand, day, units }) {
  /** @param {unknown[]} values */
  const largest = (values) => Math.max(0, ...values.map((each) => Math.abs(Number(each)) || 0));
  /** @param {Unit[]} some */
  const limitsOf = (some) => some.flatMap(({ min, max }) => [min, max]);
  const own = limitsOf(units.filter((unit) => !hasTariff(unit)));
  const size = largest([demand * largest(day?.profile ?? [1]), ...own]) || largest(limitsOf(units));
  return size > 0 && size < 1 ? KILO : 1;
}

// A field must not change its unit while a number is being typed into it.
const isTyping = () => Boolean(document.activeElement?.closest('input[type="text"], .grid'));
const follow = () => factor.set(factorOf(scenario()));
work.watch((now, before) => (now.origin !== before.origin || !isTyping()) && follow());
document.addEventListener("focusout", () => setTimeout(() => isTyping() || follow()));

/** @param {string} label Such as "Min (MW)", in either scale. */
export const relabelled = (label) => label.replace(MEASURE, factor.value > 1 ? "kW" : "MW");

/** @type {(mw: number, digits?: number) => string} */
export const power = (mw, digits) => `${figure(factor.value * mw, digits)} ${relabelled("MW")}`;

/** @type {(field: string, value: unknown, by: number) => unknown} */
function scaled(field, value, by) {
  /** @param {unknown} size What is no number stays as it was typed. */
  const times = (size) => (typeof size === "number" ? rounded(size * by, 12) : size);
  if (by === 1) return value;
  if (field === "curve" && Array.isArray(value))
    return value.map(([size, ...cost]) => [times(size), ...cost]);
  return SIZES.includes(field) ? times(value) : value;
}

/** A field's value as it is shown and typed. @type {(field: string, value: unknown) => unknown} */
export const asShown = (field, value) => scaled(field, value, factor.value);
/** @type {(field: string, value: unknown) => unknown} */
export const asStored = (field, value) => scaled(field, value, 1 / factor.value);

/**
 * A refusal of the server's, with its sizes in the units on show. Names, in quotes, stay.
 * @param {string} refusal
 */
export function inUnitsShown(refusal) {
  if (factor.value === 1) return refusal;
  const number = String.raw`-?\d[\d,]*(?:\.\d+)?(?:e[+-]?\d+)?`;
  const sizes = new RegExp(
    String.raw`"[^"]*"|(?:(?:${number}|-inf) to )?(?:${number}|inf) MW`,
    "g",
  );
  /** @param {string} text */
  const converted = (text) => figure(KILO * Number(text.replaceAll(",", "")), 7);
  return refusal.replace(sizes, (found) =>
    found[0] === '"' ? found : relabelled(found.replace(new RegExp(number, "g"), converted)),
  );
}
