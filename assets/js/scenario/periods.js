// Other periods for a day. Each choice starts from the user's own profiles, so none loses them.

import { count, figure } from "../core/numbers.js";
import { config } from "../core/page.js";
import { dayOf } from "./day.js";
import { withValue } from "./edits.js";
import { BY_PERIOD } from "./unit_fields.js";

const [DAY, WEEK] = [24, 168];
/** By their length in hours. */
const PERIOD_NAMES = new Map([
  [1, "hour"],
  [0.5, "half hour"],
  [0.25, "quarter hour"],
]);

/** @param {Day} day */
const spanOf = ({ hours, profile }) => Number((hours * profile.length).toFixed(6));
/** The fields that hold a value for each period. @param {Unit} unit */
const listsOf = (unit) =>
  Object.fromEntries(
    Object.entries(unit).filter(
      ([field, value]) => BY_PERIOD.includes(field) && Array.isArray(value),
    ),
  );
/** @param {Scenario} of */
const profilesOf = (of) =>
  JSON.stringify([
    of.day?.hours,
    of.day?.profile,
    of.day?.areas,
    of.units.flatMap((unit) => Object.entries(listsOf(unit)).map((list) => [unit.id, list])),
  ]);

/** By a set of resampled profiles, the scenario that they came from. @type {Map<string, Scenario>} */
const originals = new Map();

/**
 * @param {Scenario} original
 * @param {Scenario} resampled
 */
export function rememberOriginal(original, resampled) {
  originals.set(profilesOf(resampled), original);
}

/**
 * With the profiles that the present ones were resampled from, unless they were edited since.
 * @param {Scenario} of
 * @returns {Scenario}
 */
export function withOriginalProfiles(of) {
  const original = originals.size && originals.get(profilesOf(of));
  if (!original) return of;
  const lists = new Map(original.units.map((unit) => [unit.id, listsOf(unit)]));
  const { hours, profile, areas } = dayOf(original);
  const units = of.units.map((unit) => ({ ...unit, ...lists.get(unit.id) }));
  return { ...of, units, day: withValue({ ...dayOf(of), hours, profile }, "areas", areas) };
}

/**
 * For a list: "hours periods" and a title. The whole span comes first, in each usual length.
 * @param {Day} original
 * @param {Day} present
 */
export function choicesOfPeriods(original, present) {
  const whole = spanOf(original);
  /** @type {(span: number) => number[][]} */
  const covering = (span) => [...PERIOD_NAMES.keys()].map((hours) => [hours, span / hours]);
  const usual = [...covering(whole), ...covering(DAY), [1, WEEK]].filter(
    ([, periods]) => Number.isInteger(periods) && periods <= config.mostPeriods,
  );
  const own = [original, present].map(({ hours, profile }) => [hours, profile.length]);
  const choices = [...usual, ...own].map(([hours, periods]) => {
    const name = PERIOD_NAMES.get(hours);
    const title = name ? count(periods, name) : `${periods} of ${figure(Number(hours))} h`;
    const more = Math.sign(Math.round(60 * (hours * periods - whole)));
    const remark = more < 0 ? " (the first only)" : more > 0 ? " (repeated)" : "";
    return /** @type {[string, string]} */ ([`${hours} ${periods}`, title + remark]);
  });
  return [...new Map(choices)];
}

/**
 * What the new periods leave out, or "".
 * @param {Day} original
 * @param {Day} resampled
 */
export function lossOfPeriods(original, resampled) {
  const [before, after] = [original, resampled].map(spanOf);
  const losses = [
    after < before && `Only the first ${figure(after)} of the ${figure(before)} hours are planned.`,
    resampled.hours > original.hours && "Each period is now the mean of shorter ones.",
  ].filter(Boolean);
  return losses.length ? `${losses.join(" ")} Choose the old periods to get everything back.` : "";
}
