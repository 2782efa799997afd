// Guards against an answer that comes after the user has moved on.

import { tell } from "../core/toast.js";
import { scenario } from "./store.js";

let lastLoad = 0;
let loadsUnderWay = 0;

export const isLoading = () => loadsUnderWay > 0;

/**
 * What `loading` gives, or null if something else has begun to load since.
 * @template Loaded
 * @param {Promise<Loaded>} loading
 */
export async function ifLatest(loading) {
  const mine = ++lastLoad;
  loadsUnderWay++;
  const loaded = await loading.finally(() => loadsUnderWay--);
  return mine === lastLoad ? loaded : null;
}

/**
 * An answer about the present scenario, or null if that has changed by the time it comes.
 * @template Found
 * @param {Promise<Found>} asking
 */
export async function ifUnchanged(asking) {
  const before = scenario();
  const answer = await asking;
  if (!answer || scenario() === before) return answer;
  tell("The scenario changed while that was being worked out, so it was not applied.");
  return null;
}
