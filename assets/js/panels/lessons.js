// The side panel of lessons.

import { $, $$, button, element, onAction, page } from "../core/page.js";
import { askOrWarn } from "../core/server.js";
import { pinsWith } from "../scenario/pins.js";
import { commit, load, runKey, visit, work } from "../scenario/store.js";
import { comparingLimits, lessonAxes, logComparison, view } from "../scenario/view.js";
import { ifLatest } from "../scenario/waiting.js";

const panel = $("#lesson");
const picker = $("select#lesson-choice");
const body = $("#lesson-body");
/** @type {Map<string, Promise<Lesson | null>>} */
const fetched = new Map();
let shown = "";
/** @type {{ key: string, button: HTMLElement, outcome: HTMLElement }[]} */
let tries = [];

/** @param {string} slug */
export async function lessonCalled(slug) {
  if (!fetched.has(slug)) fetched.set(slug, askOrWarn("lesson", { slug }));
  const lesson = await fetched.get(slug);
  if (!lesson) fetched.delete(slug);
  else
    lessonAxes.set(slug, {
      axes: lesson.axes,
      scenarios: [lesson, ...lesson.tries].map((each) => each.scenario),
    });
  return lesson;
}

/**
 * @param {unknown} slug
 * @returns {slug is string}
 */
export const isLesson = (slug) => [...picker.options].some((option) => option.value === slug);

/** @param {string} slug */
export async function openLesson(slug) {
  const lesson = await ifLatest(lessonCalled(slug));
  if (!lesson) return;
  const more = { lesson: slug, pins: pinsWith(lesson.pins) };
  logComparison.set(lesson.axes.log_steps);
  (slug === work.value.lesson ? load : visit)(lesson.scenario, more);
  comparingLimits.set(lesson.measure === "limits");
  view.set(lesson.view);
  await refresh();
  panel.scrollIntoView({ block: "start" });
}

/** @param {Lesson} lesson */
function build(lesson) {
  tries = lesson.tries.map(({ label, outcome, scenario }) => ({
    key: runKey(scenario),
    button: button(label, () => load(scenario)),
    outcome: element("p", { className: "outcome" }, outcome),
  }));
  const again = button("Start this lesson again", () => openLesson(shown), { className: "quiet" });
  body.replaceChildren(
    element(
      "div",
      { className: "text", tabIndex: 0 },
      element("h2", {}, lesson.title),
      ...lesson.paragraphs.map((text) => element("p", {}, text)),
    ),
    element("h3", { hidden: !tries.length }, "Try this"),
    ...tries.flatMap((each) => [each.button, each.outcome]),
    again,
  );
}

async function refresh() {
  const slug = work.value.lesson;
  const lesson = slug && (await lessonCalled(slug));
  if (slug !== work.value.lesson) return;
  panel.hidden = !lesson;
  page.dataset.lesson = String(Boolean(lesson));
  if (lesson && slug !== shown) build(lesson);
  if (!lesson) return;
  shown = slug;
  picker.value = slug;
  for (const turn of $$('button[data-action="turn-lesson"]')) turn.disabled = !neighbour(turn);
  // An outcome is told only while the page shows the very run that it describes.
  for (const each of tries) {
    const active = each.key === runKey(work.value.scenario);
    each.button.ariaPressed = String(active);
    each.outcome.hidden = !active;
  }
}

/** @param {HTMLElement} turn */
const neighbour = ({ dataset }) => picker.options[picker.selectedIndex + Number(dataset.by)];

onAction("lessons", async () => {
  if (!work.value.lesson) await openLesson(picker.value);
  else panel.scrollIntoView({ block: "start" });
});
onAction("close-lesson", () => commit({ lesson: null, borrowed: true }));
onAction("turn-lesson", (turn) => openLesson(neighbour(turn).value));
picker.addEventListener("change", () => openLesson(picker.value));
work.watch(refresh);
