// The pieces of work that the browser keeps after something else has replaced them.

import { given } from "../core/given.js";
import { recall, remember } from "../core/storage.js";

/**
 * @typedef {object} Kept
 * @property {string} name
 * @property {number} mark Equal for two that hold the same scenario.
 * @property {string} fragment Its share link.
 * @property {boolean} own False for an untouched example, which is kept only during a lesson.
 * @property {boolean} [example] Whether it still has the name of the example that it began as.
 * @property {number} [time] When it was put aside, in milliseconds since 1970.
 */

export const MOST_KEPT = 20;

/** @param {Scenario} scenario */
export function markOf(scenario) {
  let mark = 0;
  for (const letter of JSON.stringify(scenario))
    mark = (Math.imul(mark, 31) + given(letter.codePointAt(0))) | 0;
  return mark;
}

/**
 * The latest first. Other tabs may have added to them.
 * @returns {Kept[]}
 */
export function kept() {
  try {
    return JSON.parse(recall("localStorage", "kept") ?? "[]").filter(
      (/** @type {Kept} */ each) => each.fragment,
    );
  } catch {
    return [];
  }
}

/**
 * Keep these in place of all others. Returns those that there is no room for: edited examples
 * go before other work, and older ones first. If the latest fits nowhere, nothing changes.
 * @param {Kept[]} entries The latest first.
 */
export function keep(entries) {
  const staying = [...entries];
  /** @type {Kept[]} */
  const dropped = [];
  const store = () => remember("localStorage", "kept", JSON.stringify(staying));
  while (staying.length > MOST_KEPT || !store()) {
    if (staying.length <= 1) return staying;
    const example = staying.findLastIndex((each) => each.example);
    dropped.push(...staying.splice(example > 0 ? example : -1, 1));
  }
  return dropped;
}
