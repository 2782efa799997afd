// Work that a lesson, an example or a file has replaced, and the buttons that bring it back.

import { $, button, element, onAction } from "../core/page.js";
import { tell, warn } from "../core/toast.js";
import { keep, kept, markOf } from "../scenario/kept.js";
import { scenario, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { linkOf, openFragment } from "./address.js";
import { isExample } from "./header.js";

/** @typedef {import("../scenario/kept.js").Kept} Kept */

const [back, menu] = [$("#return"), $("details#kept")];
const clock = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
let viewBefore = view.value;
/** The mark of the scenario as it was opened, which there is no need to go back to. */
let opened = NaN;

/** @param {Work} work */
const isOwn = ({ lesson, preset, borrowed, scenario }) =>
  !lesson && !preset && !borrowed && scenario.units.length > 0;

const latestOther = () => kept().find(({ mark }) => mark !== opened);

/** @param {Kept} entry */
async function bringBack({ fragment }) {
  const before = work.value.visit;
  menu.open = false;
  await openFragment(fragment);
  if (work.value.visit === before) return;
  // The server writes the same scenario in its own way, which has another mark.
  const mark = markOf(scenario());
  keep(kept().map((each) => (each.fragment === fragment ? { ...each, mark } : each)));
  offer();
}

/** @param {Kept} entry */
function rowFor(entry) {
  const open = button(entry.name, () => bringBack(entry));
  open.append(element("span", { className: "hint" }, entry.time ? clock.format(entry.time) : ""));
  const forget = () => {
    keep(kept().filter(({ fragment }) => fragment !== entry.fragment));
    offer();
    warnOfDropped("You removed", entry);
  };
  const label = { className: "quiet", title: "Forget", ariaLabel: `Forget ${entry.name}` };
  return element("div", { className: "row" }, open, button("✕", forget, label));
}

function offer() {
  const [latest, own] = [latestOther(), kept().filter((each) => each.own)];
  back.hidden = !latest;
  if (latest) back.textContent = back.title = `← Back to ${latest.name}`;
  menu.hidden = !own.length;
  $(".popover", menu).replaceChildren(...own.map(rowFor));
}

/**
 * @param {string} cause
 * @param {Kept[]} dropped
 */
function warnOfDropped(cause, ...dropped) {
  warn(
    `${cause} ${dropped.map(({ name }) => `"${name}"`).join(", ")}.`,
    ...dropped.map((entry) => button(`Open ${entry.name}`, () => bringBack(entry))),
  );
}

/**
 * @param {Work} before
 * @param {Work} now
 */
async function replaced(before, now) {
  const name = before.scenario.name || "my work";
  const [mark, own] = [markOf(before.scenario), isOwn(before)];
  opened = now.lesson ? NaN : markOf(now.scenario);
  // An untouched example is worth a way back only from a lesson, and never in place of real work.
  const worthKeeping =
    own || (now.lesson && !before.lesson && before.preset && !kept().some((each) => each.own));
  /** @type {Kept[]} */
  const added = [];
  if (before.origin && worthKeeping && mark !== opened) {
    const fragment = await linkOf(before, viewBefore);
    added.push({ name, mark, own, fragment, example: isExample(name), time: Date.now() });
  }
  const others = kept().filter(
    (each) => each.mark !== added[0]?.mark && (each.own || (now.lesson && !added.length)),
  );
  const dropped = keep([...added, ...others]).filter((each) => each.own);
  offer();
  if (dropped.length) warnOfDropped("This browser has no room to keep", ...dropped);
  else if (own && added.length && now.lesson)
    tell(`Your work is kept. "Back to ${name}" brings it back.`);
}

work.watch((now, before) => now.visit !== before.visit && replaced(before, now));
view.watch(() => queueMicrotask(() => (viewBefore = view.value)));
window.addEventListener("storage", offer);

onAction("return", () => {
  const latest = latestOther();
  return latest ? bringBack(latest) : offer();
});
