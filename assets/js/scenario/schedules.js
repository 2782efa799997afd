// Who is on in each period, and which way it may go. As dermviz/model/schedules.py.

import { roleOf, withValue, without } from "./edits.js";

/** @type {Direction[]} */
const DIRECTIONS = ["either", "supply", "take"];

/** @param {Unit} unit */
export const isSwitchable = (unit) =>
  roleOf(unit) === "generator" && Number(unit.min) > 0 && !unit.available;

/**
 * Of a unit with directions by period, those; of any other, whether it is on.
 * @param {Unit} unit
 * @param {number} periods
 * @returns {State[]}
 */
export function statesOf({ on = true, direction }, periods) {
  return Array.from({ length: periods }, (_, at) => {
    if (!(Array.isArray(on) ? (on[at] ?? true) : on)) return "off";
    return Array.isArray(direction) ? (direction[at] ?? "either") : "on";
  });
}

/**
 * What a click makes of this state.
 * @param {State} state
 * @returns {State}
 */
export function nextState(state) {
  if (state === "on" || state === "off") return state === "on" ? "off" : "on";
  return DIRECTIONS[(DIRECTIONS.indexOf(state) + 1) % DIRECTIONS.length];
}

/**
 * The unit in this state from one period to another, both included and in either order.
 * @param {Unit} unit
 * @param {number} periods
 * @param {number[]} ends
 * @param {State} state
 */
export function withState(unit, periods, ends, state) {
  /** @param {number} at */
  const within = (at) => Math.min(...ends) <= at && at <= Math.max(...ends);
  if (state === "on" || state === "off") {
    const on = statesOf(unit, periods).map((now, at) => (within(at) ? state : now) !== "off");
    return withValue(unit, "on", on.every(Boolean) ? undefined : on);
  }
  const now = statesOf(without(unit, "on"), periods);
  const ways = now.map((way, at) => (within(at) ? state : way));
  return withValue(unit, "direction", ways);
}

/**
 * The runs of periods in one state. `short` marks those that break a minimum time.
 * @param {Unit} unit
 * @param {Day} day
 */
export function spellsOf(unit, { hours, profile }) {
  const states = statesOf(unit, profile.length);
  const firsts = [...states.keys()].filter((at) => states[at] !== states[at - 1]);
  return firsts.map((first, number) => {
    const [state, periods] = [states[first], (firsts[number + 1] ?? states.length) - first];
    const needed = Number(state === "on" ? unit.min_up : state === "off" ? unit.min_down : 0);
    const inside = number > 0 && number < firsts.length - 1;
    return { state, first, periods, short: inside && periods < needed / hours - 1e-9 };
  });
}

/** @param {Scenario} of @returns {Choice[]} */
export const choicesOf = (of) => of.units.map(({ on, direction }) => ({ on, direction }));

/**
 * @param {Scenario} of
 * @param {Choice[]} choices By the units' places.
 * @returns {Scenario}
 */
export function withChoices(of, choices) {
  const units = of.units.map((unit, at) =>
    withValue(withValue(unit, "on", choices[at].on), "direction", choices[at].direction),
  );
  return { ...of, units };
}
