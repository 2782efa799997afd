// A day's periods and profiles.

import { given } from "../core/given.js";
import { rounded } from "../core/numbers.js";
import { unitCalled, withUnit, withValue } from "./edits.js";
import { result } from "./result.js";
import { scenario } from "./store.js";
import { period } from "./view.js";

/** @param {Scenario} of A scenario that has a day. */
export const dayOf = (of) => given(of.day);

/** @param {Day} day @returns {number} When its first period begins, in hours after midnight. */
export const startHour = ({ start = "00:00" }) =>
  String(start)
    .split(":")
    .reduce((sum, part, place) => sum + Number(part) / 60 ** place, 0) || 0;

/**
 * The period that holds this time, in hours from the midnight before the first.
 * @param {Day} day
 * @param {number} hour
 */
export function periodAt(day, hour) {
  const number = Math.floor((hour - startHour(day)) / (day.hours ?? 1));
  return Math.min(Math.max(number, 0), day.profile.length - 1);
}

export const periodShown = () =>
  Math.min(period.value ?? result.value?.period ?? 0, dayOf(scenario()).profile.length - 1);

/**
 * As `name_of` in dermviz/model/day.py.
 * @param {Day} day
 * @param {number} number
 */
export function hoursOf(day, number) {
  const [first, hours] = [startHour(day), day.hours ?? 1];
  const [from, to] = [number, number + 1].map((at) => Number((first + at * hours).toFixed(2)));
  return `hour ${from} to ${to}`;
}

/**
 * The shares of the unit with this id, or with no id those of the demand.
 * @param {Scenario} of
 * @param {string} id
 */
export function profileOf(of, id) {
  if (!id) return dayOf(of).profile;
  const { available } = given(unitCalled(of, id));
  return dayOf(of).profile.map((_, at) => available?.[at] ?? 1);
}

/**
 * @param {Scenario} of
 * @param {string} id
 * @param {number[]} values
 */
export function withProfile(of, id, values) {
  if (!id) return withValue(of, "day.profile", values);
  const varies = values.some((share) => share !== 1);
  return withUnit(of, id, (unit) => withValue(unit, "available", varies ? values : undefined));
}

/**
 * The profile with a straight line from one `[period, share]` to another.
 * @param {number[]} values
 * @param {number[]} first
 * @param {number[]} last
 */
export function withStroke(values, [from, start], [to, end]) {
  return values.map((share, at) =>
    at < Math.min(from, to) || at > Math.max(from, to)
      ? share
      : rounded(from === to ? end : start + ((end - start) * (at - from)) / (to - from), 3),
  );
}
