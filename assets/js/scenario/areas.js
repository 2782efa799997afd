// Loads by area. The day multiplies an area's loads, and then scales all loads to the demand.

import { rounded } from "../core/numbers.js";
import { without } from "./edits.js";

/** @param {Scenario} of */
const busesOf = ({ grid }) => grid?.buses ?? [];
/** @param {Scenario} of */
export const areasOf = (of) => [...new Set(busesOf(of).flatMap(({ area }) => area ?? []))];

/** @type {(day: Day | undefined, area: string | undefined, period: number) => number} */
export const multiplierOf = (day, area, period) =>
  (area !== undefined && Object.hasOwn(day?.areas ?? {}, area) ? day?.areas?.[area][period] : 1) ??
  1;

/**
 * The sum of these buses' loads as they are written, times their multipliers in a period.
 * @type {(buses: Bus[], day?: Day, period?: number) => number}
 */
const loadOf = (buses, day, period = 0) =>
  buses.reduce((sum, { load = 0, area }) => sum + load * multiplierOf(day, area, period), 0);

/**
 * What scales the multiplied loads of a period to its demand, in shares of the base loads.
 * @type {(buses: Bus[], day: Day, period: number) => number}
 */
function scalingIn(buses, day, period) {
  const multiplied = loadOf(buses, day, period);
  return multiplied ? (day.profile[period] * loadOf(buses)) / multiplied : 1;
}

/** The MW of an area's base loads. @type {(of: Scenario, area: string) => number} */
export const baseLoadOf = (of, area) =>
  (of.demand * loadOf(busesOf(of).filter((bus) => bus.area === area))) / loadOf(busesOf(of));

/** By period, the share of its base load that an area draws. @type {(of: Scenario, day: Day, area: string) => number[]} */
export const sharesOf = (of, day, area) =>
  day.profile.map((_, at) => multiplierOf(day, area, at) * scalingIn(busesOf(of), day, at));

/**
 * The day in which an area draws these shares and all other buses what they did, so that the
 * demand follows. A period with no demand stays so.
 * @type {(of: Scenario, day: Day, area: string, shares: number[]) => Day}
 */
export function withShares(of, day, area, shares) {
  const [buses, before] = [busesOf(of), sharesOf(of, day, area)];
  const scalings = day.profile.map((_, at) => scalingIn(buses, day, at));
  /** @param {number} at */
  const stays = (at) => shares[at] === before[at] || !scalings[at];
  const multipliers = shares.map((share, at) =>
    stays(at) ? multiplierOf(day, area, at) : rounded(share / scalings[at], 9),
  );
  const changed = { ...day, areas: { ...day.areas, [area]: multipliers } };
  const profile = day.profile.map((share, at) =>
    stays(at) ? share : rounded((scalings[at] * loadOf(buses, changed, at)) / loadOf(buses), 9),
  );
  return { ...changed, profile };
}

/**
 * Without the multipliers of areas that no bus is in any more.
 * @param {Scenario} of
 * @param {[string | undefined, string | undefined]} [move] A bus's old area and its new one. If it
 *   was the old one's last bus and the new one has no others, that is a change of name.
 */
export function withoutEmptyAreas(of, [from, to] = [undefined, undefined]) {
  if (!of.day?.areas) return of;
  const left = areasOf(of);
  const renames = to && busesOf(of).filter(({ area }) => area === to).length === 1;
  const entries = Object.entries(of.day.areas).flatMap(([area, values]) =>
    left.includes(area) ? [[area, values]] : renames && area === from ? [[to, values]] : [],
  );
  const day = without(of.day, "areas");
  return { ...of, day: entries.length ? { ...day, areas: Object.fromEntries(entries) } : day };
}
