// New events, placed where they will be seen.

import { count, rounded } from "../core/numbers.js";
import { page } from "../core/page.js";
import { ask } from "../core/server.js";
import { tell } from "../core/toast.js";
import { roleOf, samePair } from "./edits.js";
import { isSolved, lastResult, playhead } from "./result.js";
import { edit, scenario } from "./store.js";
import { view } from "./view.js";
import { ifUnchanged } from "./waiting.js";

/** What a button that adds each kind of event says. @type {Record<string, string>} */
export const EVENT_VERBS = {
  trip: "Trip",
  return: "Bring back",
  cut: "Cut",
  restore: "Restore",
  change: "Change cost or limits",
  demand: "Change the demand",
};

const USUAL_STRETCH = 200;

let adding = Promise.resolve();
/** The events that have been asked for and are not yet placed. @type {Set<string>} */
const awaited = new Set();

let isRepeatedClick = false;
page.addEventListener("click", ({ detail }) => (isRepeatedClick = detail > 1), { capture: true });
page.addEventListener("keydown", () => (isRepeatedClick = false), { capture: true });

/** @type {(event: ScenarioEvent, target: Unit | Link) => boolean} */
const concerns = (event, target) =>
  "id" in target ? event.unit === target.id : "source" in event && samePair(event, target);

/**
 * Whether the unit has tripped, or the link is cut, once all events have happened.
 * @param {Unit | Link} target
 */
function endsOut(target) {
  const outages = scenario().events.filter((e) => e.kind !== "change" && concerns(e, target));
  return outages.length % 2 === 1;
}

const lastEventStep = () => Math.max(0, ...scenario().events.map(({ step }) => Number(step) || 0));

/** The step that the user has scrubbed to, if a new event can go there. */
export function chosenStep() {
  const shown = isSolved() ? playhead.value.step : 0;
  return shown > lastEventStep() && shown < lastResult().steps ? shown : undefined;
}

/**
 * The changes that add an event after the run has settled, which the server finds out.
 * @param {Omit<ScenarioEvent, "step">} event
 */
async function afterSettling(event) {
  const { events } = scenario();
  const answer = await ifUnchanged(ask("event", { scenario: scenario(), event }));
  if (!answer) return null;
  // An event that is refused is added all the same, so that it can be mended in the list.
  const { step = lastEventStep() + USUAL_STRETCH, steps = scenario().steps } = answer;
  if (answer.settled === false)
    tell(`The run has not settled by step ${step.toLocaleString("en")}, where this event falls.`);
  else if (steps !== "auto" && steps !== scenario().steps)
    tell(`The run now has ${count(steps, "step")}, so that the event falls after it has settled.`);
  return { events: [...events, { step, ...event }], steps };
}

/**
 * A change that the user can see at once, and then edit: a higher cost.
 * @param {Unit} unit
 */
function dearer(unit) {
  const factor = roleOf(unit) === "battery" ? 0.8 : 1.5;
  if (unit.curve) return { curve: unit.curve.map(([x, y]) => [x, rounded(factor * y, 12)]) };
  return { beta: rounded(factor * (Number(unit.beta) || 1), 3) };
}

/**
 * @param {EventKind} kind
 * @param {Unit | Link | Line} [target]
 */
function detailsOf(kind, target) {
  if (!target) {
    const demands = scenario().events.filter((event) => event.kind === "demand");
    return { value: rounded(1.1 * Number(demands.at(-1)?.value ?? scenario().demand) || 0, 3) };
  }
  if (kind === "open" || kind === "close") return { line: /** @type {Line} */ (target).id };
  if (!("id" in target)) return { source: target.source, target: target.target };
  return { unit: target.id, ...(kind === "change" && dearer(/** @type {Unit} */ (target))) };
}

/**
 * `target` is a unit, a link or a line, or nothing for a new demand. A double click adds one
 * event, and so does asking again while the server is still placing it.
 * @param {EventKind} kind
 * @param {Unit | Link | Line} [target]
 */
export function addEvent(kind, target) {
  const asked = JSON.stringify([kind, target]);
  if (isRepeatedClick || awaited.has(asked)) return;
  awaited.add(asked);
  const step = chosenStep();
  if (kind === "demand" || kind === "change") view.set("events");
  // One at a time, as each is placed after the one before.
  adding = adding.then(async () => {
    const event = { kind, ...detailsOf(kind, target) };
    const changes = step
      ? { events: [...scenario().events, { step, ...event }] }
      : await afterSettling(event);
    awaited.delete(asked);
    if (changes) edit({ ...scenario(), ...changes });
  });
}

/**
 * The kind of event that takes a unit or link out, or brings it back.
 * @param {Unit | Link} target
 * @returns {EventKind}
 */
export function outageKind(target) {
  if ("id" in target) return endsOut(target) ? "return" : "trip";
  return endsOut(target) ? "restore" : "cut";
}
