// Runs pinned for comparison: the user's own, and those that a button or a lesson brings.

import { tell } from "../core/toast.js";
import { work } from "./store.js";

const OWN_LABELS = [..."ABCDEFG"].map((letter) => `Run ${letter}`);

export const pins = () => work.value.pins;
/** @param {string} [label] */
export const pinCalled = (label) => pins().find((pin) => pin.label === label);
export const freeLabel = () => OWN_LABELS.find((label) => !pinCalled(label));

const ownPins = () => pins().filter((pin) => OWN_LABELS.includes(pin.label));

/**
 * The user's own pins stay, unless there is a ready-made set to take their place.
 * @param {Pin[]} readyMade
 */
export function pinsWith(readyMade) {
  if (!readyMade.length) return ownPins();
  if (ownPins().length)
    tell("These runs replace the ones that you pinned. Undo brings yours back.");
  return readyMade;
}

/** The changes that go with turning to another fleet: no lesson, and no ready-made pins. */
export const afresh = () => ({ lesson: null, pins: ownPins() });
