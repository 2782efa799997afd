// Which tab is open, and how its charts count steps.

import { given } from "../core/given.js";
import { observable } from "../core/observable.js";
import { $, $$, onAction } from "../core/page.js";
import { sameRun, work } from "./store.js";

export const view = observable("");
/**
 * Null until the first run of a newly loaded scenario has decided.
 * @type {Observable<boolean | null>}
 */
export const logSteps = observable(null);
/** The same for the Compare view, and whether that shows the race. */
export const logComparison = observable(false);
/** Whether the Compare view charts limits, not residuals. */
export const comparingLimits = observable(false);
export const racing = observable(false);
/**
 * The period of a day that the user has chosen. Null is that of highest demand.
 * @type {Observable<number | null>}
 */
export const period = observable(null);

/**
 * By lesson, the axes that its scenarios share.
 * @type {Map<string | null, { axes: Axes, scenarios: Scenario[] }>}
 */
export const lessonAxes = new Map();

/** @param {Scenario} scenario */
export function axesFor(scenario) {
  const { axes, scenarios } = lessonAxes.get(work.value.lesson) ?? {};
  return scenarios?.some((each) => sameRun(each, scenario)) ? axes : undefined;
}

/** @type {Record<string, (scenario: Scenario) => boolean>} */
const APPLIES = {
  run: () => true,
  units: () => true,
  day: ({ day }) => Boolean(day),
  grid: ({ grid }) => Boolean(grid),
  map: ({ links, time }) => links.length > 0 && time !== "continuous",
  outages: ({ units }) => units.length > 1,
};

const tabs = $$('[role="tab"]');
/** @param {string} [name] */
export const isView = (name) => tabs.some((tab) => tab.dataset.view === name && !tab.hidden);

view.watch((name) => {
  for (const tab of tabs) {
    const open = tab.dataset.view === name;
    tab.ariaSelected = String(open);
    tab.tabIndex = open ? 0 : -1;
    $(`#view-${tab.dataset.view}`).hidden = !open;
  }
});
view.set("run");

work.watch(({ scenario }) => {
  for (const tab of tabs)
    tab.hidden = !(APPLIES[given(tab.dataset.view)]?.(scenario) ?? scenario.units.length);
  if (!isView(view.value)) queueMicrotask(() => isView(view.value) || view.set("run"));
});

onAction("view", (tab) => view.set(given(tab.dataset.view)));

$('[role="tablist"]').addEventListener("keydown", ({ key, target }) => {
  const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!way) return;
  const offered = tabs.filter((tab) => !tab.hidden);
  const next = given(offered.at((offered.indexOf(target) + way) % offered.length));
  next.focus();
  next.click();
});

for (const [name, option] of Object.entries({ logSteps, logComparison })) {
  for (const box of $$(`input[data-option="${name}"]`)) {
    box.addEventListener("change", () => option.set(box.checked));
    option.watch((on) => (box.checked = Boolean(on)));
  }
}
