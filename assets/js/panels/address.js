// Keeps the user's work in the address, and opens what an address holds.

import { given } from "../core/given.js";
import { watchAll } from "../core/observable.js";
import { button, config, element, onAction, pause } from "../core/page.js";
import { ask } from "../core/server.js";
import { tell, warn } from "../core/toast.js";
import { isLargeFleet } from "../scenario/colours.js";
import { valueAt, without } from "../scenario/edits.js";
import { decodeLink, encodeLink, isDraft, LinkError } from "../scenario/link.js";
import { visit, work } from "../scenario/store.js";
import {
  comparingLimits,
  isView,
  logComparison,
  logSteps,
  racing,
  view,
} from "../scenario/view.js";
import { ifLatest, isLoading } from "../scenario/waiting.js";
import { download } from "./exports.js";
import { openPreset } from "./header.js";
import { isLesson, lessonCalled, openLesson } from "./lessons.js";

// Longer addresses are cut by mail programs and by some browsers.
const LONGEST_LINK = 32_000;
// Browsers limit how often the address may change.
const REST = 120;
const REST_AFTER_A_REFUSAL = 2000;
const KEPT_IN_TAB = "too-large-for-a-link";

/** @type {Promise<void> | null} */
let writing = null;
/**
 * The states that are still to be written: the latest of each visit.
 * @type {{ visit: number, state: Shared }[]}
 */
let due = [];
/**
 * The visit that the present entry of the browser's history holds; null while it opens one.
 * @type {number | null}
 */
let written = null;

const OPTIONS = { logSteps, logComparison, comparingLimits, racing };

/**
 * @param {Work} work
 * @param {string} shownView
 * @returns {Shared}
 */
function stateOf({ scenario, pins, lesson, preset, borrowed, slots }, shownView) {
  const options = Object.entries(OPTIONS).map(([name, option]) => [name, option.value]);
  const reordered = !isLargeFleet() && slots.some((slot, at) => slot !== at);
  const extras = { borrowed: borrowed || undefined, slots: reordered ? slots : undefined };
  return {
    scenario,
    pins,
    lesson,
    preset,
    view: shownView,
    ...extras,
    ...Object.fromEntries(options),
  };
}

/** @type {(state: Work, shownView: string) => Promise<string>} */
export const linkOf = (state, shownView) => encodeLink(stateOf(state, shownView));

/** @param {string} text */
function offerFile(text) {
  warn(
    text,
    button("Download the scenario", () => download("scenario.json")),
  );
}

/**
 * A fragment that is too long for an address goes with the history's entry instead.
 * @param {"pushState" | "replaceState"} method
 * @param {string} fragment
 */
function put(method, fragment) {
  if (fragment.length <= LONGEST_LINK) return history[method](null, "", `#${fragment}`);
  const known = method === "replaceState" && location.hash === `#${KEPT_IN_TAB}`;
  try {
    history[method]({ fragment }, "", `#${KEPT_IN_TAB}`);
    if (!known) offerFile("Too large for a link: share it as a file. A reload still keeps it.");
  } catch {
    offerFile("This scenario is too large for a link, and a reload would lose it.");
  }
}

async function write() {
  while (due.length) {
    const [queue, { visit: number, state }] = [due, given(due.shift())];
    const fragment = await encodeLink(state);
    // The user may have gone back meanwhile, to an entry that this must not overwrite.
    if (queue !== due) continue;
    // Undo goes back within the present entry; only newer work gets one of its own.
    try {
      put(written !== null && number > written ? "pushState" : "replaceState", fragment);
    } catch {
      // Safari refuses after 100 changes in 30 s, so the latest state waits and is tried again.
      if (due[0]?.visit !== number) due.unshift({ visit: number, state });
      await pause(REST_AFTER_A_REFUSAL);
      continue;
    }
    written = Math.max(number, written ?? 0);
    await pause(REST);
  }
  writing = null;
}

function keep() {
  if (!work.value.origin) return;
  if (due.at(-1)?.visit === work.value.visit) due.pop();
  due.push({ visit: work.value.visit, state: stateOf(work.value, view.value) });
  writing ??= write();
}

watchAll([work, view, ...Object.values(OPTIONS)], keep);

/**
 * A scenario that is invalid but sound opens as it is, for the user to mend.
 * @param {string} fragment
 */
async function readLink(fragment) {
  const state = await decodeLink(fragment);
  // Its axes are needed for the first chart.
  if (isLesson(state.lesson)) await lessonCalled(state.lesson);
  const answer = await ask("open", { scenario: state.scenario });
  if (!answer) return null;
  const scenario = answer.scenario ?? { ...without(config.blank, "demand"), ...state.scenario };
  if (!answer.error || isDraft(scenario)) return { ...state, scenario };
  throw new LinkError(`This link cannot be opened. ${answer.error}`);
}

/** @type {(slots: number[] | undefined, units: Unit[]) => boolean} */
const areSlots = (slots, units) =>
  slots?.length === units.length && slots.every?.((slot) => Number.isInteger(slot) && slot >= 0);

/** @param {string} fragment */
async function openLink(fragment) {
  const state = await ifLatest(readLink(fragment));
  if (!state) return;
  visit(state.scenario, {
    pins: state.pins ?? [],
    lesson: isLesson(state.lesson) ? state.lesson : null,
    preset: typeof state.preset === "string" ? state.preset : null,
    borrowed: state.borrowed === true,
    ...(areSlots(state.slots, state.scenario.units) && { slots: state.slots }),
  });
  for (const [name, option] of Object.entries(OPTIONS)) {
    const value = valueAt(state, name);
    if (typeof value === "boolean") option.set(value);
  }
  if (state.view && isView(state.view)) view.set(state.view);
}

function keptLink() {
  const kept = history.state?.fragment;
  if (kept) return kept;
  throw new LinkError("This scenario was too large for a link. Ask for it as a file.");
}

/** @param {string} fragment */
export async function openFragment(fragment) {
  const named = new URLSearchParams(fragment);
  try {
    if (named.has("lesson")) await openLesson(given(named.get("lesson")));
    else if (named.has("preset")) await openPreset(given(named.get("preset")));
    else if (fragment) await openLink(fragment === KEPT_IN_TAB ? keptLink() : fragment);
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    warn(error.message);
  }
}

export async function openAddress() {
  [due, written] = [[], null];
  await openFragment(location.hash.slice(1));
  // After a link that failed, the address goes back to the work that is on the page.
  if (work.value.origin) keep();
  else if (!isLoading()) await openPreset(config.defaultPreset);
}

window.addEventListener("popstate", openAddress);

/** @param {string} fragment */
const addressOf = (fragment) => `${location.origin}${location.pathname}#${fragment}`;

/**
 * Safari allows a copy only during the click, so it is given the promise of a text.
 * @param {Promise<string>} text
 */
function copy(text) {
  if (!window.ClipboardItem) return text.then((known) => navigator.clipboard.writeText(known));
  const blob = text.then((known) => new Blob([known], { type: "text/plain" }));
  blob.catch(() => null);
  return navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
}

/**
 * @param {Promise<string>} making
 * @param {string} news
 */
async function share(making, news) {
  const fitting = making.then((fragment) =>
    fragment.length > LONGEST_LINK ? Promise.reject(new LinkError()) : addressOf(fragment),
  );
  try {
    await copy(fitting);
    tell(news);
  } catch {
    const value = await fitting.catch(() => null);
    if (!value) return offerFile("This scenario is too large for a link. Share it as a file.");
    const field = element("input", { type: "text", value, readOnly: true, ariaLabel: "Link" });
    warn("Copy this link:", field);
    field.select();
  }
}

onAction("share", () => {
  const news = "Link copied. It holds the whole scenario; nothing is stored on the server.";
  share(linkOf(work.value, view.value), news);
});

onAction("share-lesson", () => {
  const fragment = `lesson=${encodeURIComponent(given(work.value.lesson))}`;
  share(Promise.resolve(fragment), "Link to this lesson copied.");
});
