// Work that a lesson, an example or a file has replaced, and the button that brings it back.

import { given } from "../core/given.js";
import { $, onAction } from "../core/page.js";
import { recall, remember } from "../core/storage.js";
import { tell, warn } from "../core/toast.js";
import { runKey, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { linkOf, openFragment } from "./address.js";

/** @typedef {{ name: string, mark: number, own: boolean, fragment: string }} Kept */

const MOST_KEPT = 5;

const back = $("#return");
let returning = false;
let viewBefore = view.value;

/**
 * The latest first. Other tabs may have added to them.
 * @returns {Kept[]}
 */
function kept() {
  try {
    return JSON.parse(recall("localStorage", "kept") ?? "[]").filter(
      (/** @type {Kept} */ each) => each.fragment,
    );
  } catch {
    return [];
  }
}

/**
 * As many as there is room for. Returns how many that is.
 * @param {Kept[]} entries
 */
function keep(entries) {
  let count = Math.min(entries.length, MOST_KEPT);
  while (count >= 0 && !remember("localStorage", "kept", JSON.stringify(entries.slice(0, count))))
    count--;
  offer();
  return Math.max(count, 0);
}

/** @param {Work} work */
function markOf({ scenario }) {
  let mark = 0;
  for (const letter of scenario.name + runKey(scenario))
    mark = (Math.imul(mark, 31) + given(letter.codePointAt(0))) | 0;
  return mark;
}

/** @param {Work} work */
const isOwn = ({ lesson, preset, borrowed, scenario }) =>
  !lesson && !preset && !borrowed && scenario.units.length > 0;

function offer() {
  const [latest] = kept();
  back.hidden = !latest;
  if (latest) back.textContent = back.title = `← Back to ${latest.name}`;
}

/**
 * @param {Work} before
 * @param {Work} now
 */
async function replaced(before, now) {
  const entry = {
    name: before.scenario.name || "my work",
    mark: markOf(before),
    own: isOwn(before),
  };
  const [onReturn, arrived] = [returning, !now.lesson && markOf(now)];
  // An untouched example is worth a way back only from a lesson, and never in place of real work.
  const worthKeeping =
    entry.own || (now.lesson && !before.lesson && before.preset && !kept().some(({ own }) => own));
  /** @type {Kept[]} */
  const added = [];
  if (before.origin && worthKeeping && entry.mark !== arrived)
    added.push({ ...entry, fragment: await linkOf(before, viewBefore) });
  const others = kept().filter(
    ({ mark, own }) =>
      mark !== arrived &&
      !added.some((each) => each.mark === mark) &&
      (own || now.lesson) &&
      (own || !added.length),
  );
  // What is left on returning goes last, so that pressing again reaches all that is kept.
  const saved = keep(
    onReturn ? [...others.slice(0, MOST_KEPT - 1), ...added] : [...added, ...others],
  );
  if (!entry.own || !added.length) return;
  if (!saved)
    warn("This browser has no room to keep your work. Undo brings it back, until a reload.");
  else if (now.lesson) tell(`Your work is kept. "${back.textContent.slice(2)}" brings it back.`);
}

work.watch((now, before) => now.visit !== before.visit && replaced(before, now));
view.watch(() => queueMicrotask(() => (viewBefore = view.value)));

onAction("return", async () => {
  const [latest] = kept();
  returning = true;
  if (latest) await openFragment(latest.fragment);
  returning = false;
  offer();
});
