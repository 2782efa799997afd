// New events, placed where they will be seen.

import { count, rounded } from "../core/numbers.js";
import { ask } from "../core/server.js";
import { tell } from "../core/toast.js";
import { roleOf, samePair } from "./edits.js";
import { isSolved, playhead, result } from "./result.js";
import { edit, scenario } from "./store.js";
import { view } from "./view.js";
import { ifUnchanged } from "./waiting.js";

/** What a button that adds each kind of event says. */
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

const concerns = (event, target) =>
  "id" in target ? event.unit === target.id : "source" in event && samePair(event, target);

/** Whether the unit has tripped, or the link is cut, once all events have happened. */
function endsOut(target) {
  const outages = scenario().events.filter((e) => e.kind !== "change" && concerns(e, target));
  return outages.length % 2 === 1;
}

const lastEventStep = () => Math.max(0, ...scenario().events.map(({ step }) => Number(step) || 0));

/** The step that the user has scrubbed to, if a new event can go there. */
export function chosenStep() {
  const shown = isSolved() && playhead.value.step;
  return shown > lastEventStep() && shown < result.value.steps ? shown : undefined;
}

/** The changes that add an event after the run has settled, which the server finds out. */
async function afterSettling(event) {
  const { events } = scenario();
  const answer = await ifUnchanged(ask("event", { scenario: scenario(), event }));
  if (!answer) return null;
  // An event that is refused is added all the same, so that it can be mended in the list.
  const { step = lastEventStep() + USUAL_STRETCH, steps = scenario().steps } = answer;
  if (answer.settled === false)
    tell(`The run has not settled by step ${step.toLocaleString("en")}, where this event falls.`);
  else if (steps !== scenario().steps)
    tell(`The run now has ${count(steps, "step")}, so that the event falls after it has settled.`);
  return { events: [...events, { step, ...event }], steps };
}

/** A change that the user can see at once, and then edit: a higher cost. */
function dearer(unit) {
  const factor = roleOf(unit) === "battery" ? 0.8 : 1.5;
  if (unit.curve) return { curve: unit.curve.map(([x, y]) => [x, rounded(factor * y, 12)]) };
  return { beta: rounded(factor * (Number(unit.beta) || 1), 3) };
}

function detailsOf(kind, target) {
  if (kind === "demand") {
    const demands = scenario().events.filter((event) => event.kind === kind);
    return { value: rounded(1.1 * Number(demands.at(-1)?.value ?? scenario().demand) || 0, 3) };
  }
  if (kind === "open" || kind === "close") return { line: target.id };
  if (!("id" in target)) return { source: target.source, target: target.target };
  return { unit: target.id, ...(kind === "change" && dearer(target)) };
}

/** `target` is a unit, a link or a line, or nothing for a new demand. */
export function addEvent(kind, target) {
  const step = chosenStep();
  if (kind === "demand" || kind === "change") view.set("events");
  // One at a time, as each is placed after the one before.
  adding = adding.then(async () => {
    const event = { kind, ...detailsOf(kind, target) };
    const changes = step
      ? { events: [...scenario().events, { step, ...event }] }
      : await afterSettling(event);
    if (changes) edit({ ...scenario(), ...changes });
  });
}

/** The kind of event that takes a unit or link out, or brings it back. */
export function outageKind(target) {
  const [out, back] = "id" in target ? ["trip", "return"] : ["cut", "restore"];
  return endsOut(target) ? back : out;
}
