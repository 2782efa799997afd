// A day's periods and profiles.

import { rounded } from "../core/numbers.js";
import { unitCalled, withUnit, withValue } from "./edits.js";
import { result } from "./result.js";
import { scenario } from "./store.js";
import { period } from "./view.js";

export const periodShown = () =>
  Math.min(period.value ?? result.value?.period ?? 0, scenario().day.profile.length - 1);

/** As `name_of` in dermviz/model/day.py. */
export function hoursOf({ hours = 1 }, number) {
  const [start, end] = [number, number + 1].map((at) => Number((at * hours).toFixed(2)));
  return `hour ${start} to ${end}`;
}

/** The shares of the unit with this id, or with no id those of the demand. */
export function profileOf(of, id) {
  if (!id) return of.day.profile;
  const { available } = unitCalled(of, id);
  return of.day.profile.map((_, at) => available?.[at] ?? 1);
}

export function withProfile(of, id, values) {
  if (!id) return withValue(of, "day.profile", values);
  const varies = values.some((share) => share !== 1);
  return withUnit(of, id, (unit) => withValue(unit, "available", varies ? values : undefined));
}

/** The profile with a straight line from one `[period, share]` to another. */
export function withStroke(values, [from, start], [to, end]) {
  return values.map((share, at) =>
    at < Math.min(from, to) || at > Math.max(from, to)
      ? share
      : rounded(from === to ? end : start + ((end - start) * (at - from)) / (to - from), 3),
  );
}
