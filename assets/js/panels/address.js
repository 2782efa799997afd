// Keeps the user's work in the address, and opens what an address holds.

import { watchAll } from "../core/observable.js";
import { button, config, element, onAction, pause } from "../core/page.js";
import { ask } from "../core/server.js";
import { recall, remember } from "../core/storage.js";
import { tell, warn } from "../core/toast.js";
import { decodeLink, encodeLink, isDraft, LinkError } from "../scenario/link.js";
import { load, work } from "../scenario/store.js";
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
import { isLesson, openLesson } from "./lessons.js";

// Longer addresses are cut by mail programs and by some browsers.
const LONGEST_LINK = 32_000;
// Browsers limit how often the address may change.
const REST = 120;
const KEPT_IN_TAB = "too-large-for-a-link";

let writing = null;
let outdated = false;

const OPTIONS = { logSteps, logComparison, comparingLimits, racing };

function linkNow() {
  const { scenario, pins, lesson, preset } = work.value;
  const options = Object.entries(OPTIONS).map(([name, option]) => [name, option.value]);
  return encodeLink({
    scenario,
    pins,
    lesson,
    preset,
    view: view.value,
    ...Object.fromEntries(options),
  });
}

function offerFile(text) {
  warn(
    text,
    button("Download the scenario", () => download("scenario.json")),
  );
}

async function write() {
  while (outdated) {
    outdated = false;
    let fragment = await linkNow();
    if (fragment.length > LONGEST_LINK) {
      const kept = remember("sessionStorage", "scenario", fragment);
      if (!kept) offerFile("This scenario is too large for a link, and a reload would lose it.");
      else if (location.hash !== `#${KEPT_IN_TAB}`)
        offerFile("Too large for a link: share it as a file. A reload still keeps it.");
      fragment = KEPT_IN_TAB;
    }
    history.replaceState(null, "", `#${fragment}`);
    await pause(REST);
  }
  writing = null;
}

function keep() {
  if (!work.value.origin) return;
  outdated = true;
  writing ??= write();
}

watchAll([work, view, ...Object.values(OPTIONS)], keep);

/** A scenario that is invalid but sound opens as it is, for the user to mend. */
async function readLink(fragment) {
  const state = await decodeLink(fragment);
  const answer = await ask("open", { scenario: state.scenario });
  if (!answer) return null;
  const scenario = answer.scenario ?? { ...config.blank, demand: undefined, ...state.scenario };
  if (!answer.error || isDraft(scenario)) return { ...state, scenario };
  throw new LinkError(`This link cannot be opened. ${answer.error}`);
}

async function openLink(fragment) {
  const state = await ifLatest(readLink(fragment));
  if (!state) return;
  load(state.scenario, {
    pins: state.pins ?? [],
    lesson: isLesson(state.lesson) ? state.lesson : null,
    preset: typeof state.preset === "string" ? state.preset : null,
  });
  for (const [name, option] of Object.entries(OPTIONS)) {
    if (typeof state[name] === "boolean") option.set(state[name]);
  }
  if (isView(state.view)) view.set(state.view);
}

function keptLink() {
  const kept = recall("sessionStorage", "scenario");
  if (kept) return kept;
  throw new LinkError("This scenario was too large for a link. Ask for it as a file.");
}

export async function openAddress() {
  const fragment = location.hash.slice(1);
  const named = new URLSearchParams(fragment);
  try {
    if (named.has("lesson")) await openLesson(named.get("lesson"));
    else if (named.has("preset")) await openPreset(named.get("preset"));
    else if (fragment) await openLink(fragment === KEPT_IN_TAB ? keptLink() : fragment);
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    warn(error.message);
  }
  // After a link that failed, the address goes back to the work that is on the page.
  if (work.value.origin) keep();
  else if (!isLoading()) await openPreset(config.defaultPreset);
}

window.addEventListener("hashchange", openAddress);

async function share(fragment, news) {
  const address = `${location.origin}${location.pathname}#${fragment}`;
  try {
    await navigator.clipboard.writeText(address);
    tell(news);
  } catch {
    const field = element("input", {
      type: "text",
      value: address,
      readOnly: true,
      ariaLabel: "Link",
    });
    warn("Copy this link:", field);
    field.select();
  }
}

onAction("share", async () => {
  const fragment = await linkNow();
  if (fragment.length > LONGEST_LINK)
    offerFile("This scenario is too large for a link. Share it as a file.");
  else
    share(fragment, "Link copied. It holds the whole scenario; nothing is stored on the server.");
});

onAction("share-lesson", () => {
  share(`lesson=${encodeURIComponent(work.value.lesson)}`, "Link to this lesson copied.");
});
