// What goes along with a change, in words: the user asked for the change, but may not expect these.

import { count } from "../core/numbers.js";
import { COEFFICIENTS, labelOf, valueAt } from "./edits.js";
import { power } from "./scale.js";

/** @type {(before?: unknown[], after?: unknown[]) => number} */
const fewer = (before = [], after = []) => Math.max(before.length - after.length, 0);
/** @param {Unit} unit */
const hasCoefficients = (unit) => COEFFICIENTS.some((field) => valueAt(unit, field));
/** @param {Unit[]} units */
const named = (units) => (units.length === 1 ? labelOf(units[0]) : count(units.length, "unit"));

/** What a unit can lose through another of its fields. @type {[string, (before: Unit, after: Unit) => unknown][]} */
const OF_UNITS = [
  ["cost curve", (before, after) => before.curve && !after.curve],
  ["γ, β and α", (before, after) => hasCoefficients(before) && after.curve],
  ["γ and β", (before, after) => before.beta && !("beta" in after) && becameAStore(before, after)],
  ["efficiency", (before, after) => "efficiency" in before && ceasedToStore(before, after)],
  ["stored energy", (before, after) => "stored" in before && ceasedToStore(before, after)],
];

/** @type {(before: Unit, after: Unit) => boolean} */
const becameAStore = (before, after) => "capacity" in after && !("capacity" in before);
/** @type {(before: Unit, after: Unit) => boolean} */
const ceasedToStore = (before, after) => becameAStore(after, before);

/**
 * @param {Scenario} before
 * @param {Scenario} after
 */
function ofUnits(before, after) {
  const now = new Map(after.units.map((unit) => [unit.id, unit]));
  return OF_UNITS.flatMap(([what, isLost]) => {
    const losers = before.units.filter((unit) => isLost(unit, now.get(unit.id) ?? unit));
    return losers.length ? [`the ${what} of ${named(losers)}`] : [];
  });
}

/**
 * @param {Scenario} before
 * @param {Scenario} after
 */
function ofABus(before, after) {
  if (!after.grid || !fewer(before.grid?.buses, after.grid.buses)) return [];
  const lines = fewer(before.grid?.lines, after.grid.lines);
  const load = before.demand - after.demand;
  return [
    lines && count(lines, "line"),
    Math.abs(load) > 1e-6 &&
      `${power(load, 6)} of load (the demand is now ${power(after.demand, 6)})`,
  ];
}

/** @type {(before: Scenario, after: Scenario) => string[]} */
function ofAreas(before, after) {
  const [had, has] = [before, after].map(({ day }) => Object.keys(day?.areas ?? {}));
  const gone = fewer(had, has) ? had.filter((area) => !has.includes(area)) : [];
  if (!gone.length) return [];
  return [
    gone.length > 1 ? `the profiles of ${gone.length} areas` : `the profile of area ${gone[0]}`,
  ];
}

/**
 * A sentence or two, or "" if the change takes nothing else with it.
 * @param {Scenario} before
 * @param {Scenario} after
 */
export function lossesBetween(before, after) {
  const events = fewer(before.events, after.events);
  const lost = [
    ...ofUnits(before, after),
    ...ofABus(before, after),
    ...ofAreas(before, after),
    events && count(events, "event"),
  ].filter((each) => typeof each === "string");
  if (!lost.length) return "";
  const list = new Intl.ListFormat("en-GB").format(lost);
  return `That also removed ${list}. Undo brings everything back.`;
}
