// The user's work, with undo and redo. It is never changed in place.

import { observable } from "../core/observable.js";
import { config } from "../core/page.js";
import { dismissProblem } from "../core/toast.js";

const MOST_UNDO_STEPS = 500;
// Edits of one field that follow each other this closely are undone as one.
const GESTURE_PAUSE = 800;

/** `preset` names the example while it is unedited. A new `origin` makes the canvas fit itself. */
export const work = observable({
  scenario: config.blank,
  pins: [],
  lesson: null,
  preset: null,
  origin: 0,
});

const past = [];
const future = [];
let lastGesture = { name: null, time: 0 };
let lastOrigin = 0;

export const scenario = () => work.value.scenario;
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

export function commit(changes, gesture = null) {
  const time = performance.now();
  const continues =
    gesture && gesture === lastGesture.name && time - lastGesture.time < GESTURE_PAUSE;
  lastGesture = { name: gesture, time };
  if (!continues && work.value.origin) past.push(work.value);
  if (past.length > MOST_UNDO_STEPS) past.shift();
  future.length = 0;
  work.set({ ...work.value, ...changes });
}

export function edit(changed, gesture) {
  if (changed !== scenario()) commit({ scenario: changed, preset: null }, gesture);
}

/** Put a whole new scenario in place of the present one. */
export function load(loaded, more = {}) {
  commit({ scenario: loaded, preset: null, origin: ++lastOrigin, ...more });
}

function travel(from, to) {
  if (!from.length) return;
  lastGesture = { name: null, time: 0 };
  to.push(work.value);
  work.set(from.pop());
}

work.watch((now, before) => before.origin && dismissProblem());

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

const DRAWING_ONLY = new Set(["position", "name", "description", "version"]);
const runKeys = new WeakMap();

/** Equal for two scenarios that give the same run. */
export function runKey(of) {
  if (!runKeys.has(of)) {
    runKeys.set(
      of,
      JSON.stringify(of, (key, value) => (DRAWING_ONLY.has(key) ? undefined : value)),
    );
  }
  return runKeys.get(of);
}

export const sameRun = (one, other) => runKey(one) === runKey(other);
