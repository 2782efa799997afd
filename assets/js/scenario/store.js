// The user's work, with undo and redo. It is never changed in place.

import { given } from "../core/given.js";
import { observable } from "../core/observable.js";
import { config } from "../core/page.js";
import { dismiss, dismissProblem } from "../core/toast.js";
import { without } from "./edits.js";
import { slotsAfter, slotsInOrder } from "./slots.js";

const MOST_UNDO_STEPS = 500;
// Edits of one field that follow each other this closely are undone as one.
const GESTURE_PAUSE = 800;

/** @type {Observable<Work>} */
export const work = observable({
  scenario: config.blank,
  slots: [],
  formerSelves: {},
  pins: [],
  lesson: null,
  preset: null,
  borrowed: false,
  origin: 0,
  visit: 0,
});

/** @type {Work[]} */
const past = [];
/** @type {Work[]} */
const future = [];
/** @type {{ name?: string, time: number, drag?: object | null }} */
let lastGesture = { time: 0 };
let lastOrigin = 0;

// However long it pauses, one drag is one gesture, and the next drag is another.
/** @type {object | null} */
let drag = null;
document.addEventListener(
  "pointerdown",
  ({ target }) => (drag = target.matches('[type="range"]') ? {} : null),
);
for (const event of ["pointerup", "pointercancel"])
  document.addEventListener(event, () => setTimeout(() => (drag = null)));

export const scenario = () => work.value.scenario;
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/**
 * @param {Partial<Work>} changes
 * @param {string} [gesture]
 */
export function commit(changes, gesture) {
  const time = performance.now();
  const soon = drag || time - lastGesture.time < GESTURE_PAUSE;
  const continues = gesture && gesture === lastGesture.name && drag === lastGesture.drag && soon;
  lastGesture = { name: gesture, time, drag };
  if (!continues && work.value.origin) past.push(work.value);
  if (past.length > MOST_UNDO_STEPS) past.shift();
  future.length = 0;
  const slots = slotsAfter(work.value, (changes.scenario ?? scenario()).units);
  const staying = Object.entries(work.value.formerSelves).filter(([slot]) =>
    slots.includes(Number(slot)),
  );
  work.set({ ...work.value, slots, formerSelves: Object.fromEntries(staying), ...changes });
}

/**
 * @param {Scenario} changed
 * @param {string} [gesture]
 * @param {Partial<Work>} [more]
 */
export function edit(changed, gesture, more = {}) {
  if (changed === scenario()) return;
  commit({ scenario: changed, preset: null, borrowed: false, ...more }, gesture);
}

/**
 * Put a variant of the present scenario in its place.
 * @param {Scenario} loaded
 * @param {Partial<Work>} [more]
 */
export function load(loaded, more = {}) {
  commit({ scenario: loaded, preset: null, borrowed: false, origin: ++lastOrigin, ...more });
}

/**
 * Turn to other work: an example, a lesson, a file or a link.
 * @param {Scenario} loaded
 * @param {Partial<Work>} [more]
 */
export function visit(loaded, more = {}) {
  const slots = slotsInOrder(loaded.units);
  load(loaded, { slots, formerSelves: {}, visit: lastOrigin + 1, ...more });
}

/**
 * @param {Work[]} from
 * @param {Work[]} to
 */
function travel(from, to) {
  if (!from.length) return;
  lastGesture = { time: 0 };
  // What was told of a change no longer holds.
  dismiss();
  to.push(work.value);
  work.set(given(from.pop()));
}

work.watch((now, before) => before.origin && dismissProblem());

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

const runKeys = new WeakMap();

/**
 * Equal for two scenarios that give the same run.
 * @param {Scenario} of
 * @returns {string}
 */
export function runKey(of) {
  if (!runKeys.has(of)) {
    const units = of.units.map((unit) => without(unit, "position"));
    runKeys.set(of, JSON.stringify({ ...without(of, "name", "description", "version"), units }));
  }
  return runKeys.get(of);
}

/** @type {(one: Scenario, other: Scenario) => boolean} */
export const sameRun = (one, other) => runKey(one) === runKey(other);

/**
 * Whether a scenario, such as that of a late answer, still gives the run that is wanted.
 * @param {Scenario} of
 */
export const isPresent = (of) => sameRun(of, scenario());

/**
 * Calls back after each change to the work that makes it another run.
 * @param {() => unknown} react
 */
export const onNewRun = (react) =>
  work.watch((now, before) => sameRun(now.scenario, before.scenario) || react());
