// A day's periods.

import { given } from "../core/given.js";
import { startHour } from "./clock.js";
import { result } from "./result.js";
import { scenario } from "./store.js";
import { period } from "./view.js";

/** @param {Scenario} of A scenario that has a day. */
export const dayOf = (of) => given(of.day);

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
