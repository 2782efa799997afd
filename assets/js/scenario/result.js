// Keeps the result in step with the scenario. An invalid scenario leaves the last good one.

import { given } from "../core/given.js";
import { job } from "../core/job.js";
import { observable, unset, watchAll } from "../core/observable.js";
import { framesOf } from "./frames.js";
import { isPresent, runKey, sameRun, scenario, work } from "./store.js";
import { axesFor, logSteps, period, view } from "./view.js";

const START = { step: 0, stretch: 0 };

/** @type {Observable<Result, null>} */
export const result = unset();
/** The result, where there must be one. */
export const lastResult = () => given(result.value);
/**
 * Why the present scenario has no result.
 * @type {Observable<{ reason: string, key: string } | null>}
 */
export const refusal = observable(null);
/**
 * λ2, islands and weak points at the playhead. A half-finished scenario has them too.
 * @type {Observable<Result["structures"][0] | null>}
 */
export const structure = observable(null);
/** The moment of the result that is on show. */
export const playhead = observable(START);
/** Whether the result has been behind the scenario for long enough to say so. */
export const lagging = observable(false);
/**
 * What the server has to do before it can run anything, in words; else null.
 * @type {Observable<string | null>}
 */
export const waitingFor = observable(null);

const NOTICEABLE = 500;
const VIEWS_OF_A_RUN = ["run", "prices", "day", "dispatch", "grid", "events"];

/** @type {number | undefined} */
let lagTimer;
/** @type {boolean | null} */
let logStepsAsked = null;

export const runs = job("run", {
  show(answer, request) {
    waitingFor.set(answer.waiting ?? null);
    if (answer.waiting) return;
    const key = runKey(request.scenario);
    if (isPresent(request.scenario)) {
      clearTimeout(lagTimer);
      lagging.set(false);
      refusal.set(answer.error ? { reason: answer.error, key } : null);
      if (answer.error)
        structure.set(
          answer.structure ? { ...answer.structure, scenario: request.scenario } : null,
        );
    }
    if (!answer.error) accept(answer, request.scenario);
  },
});

/**
 * @param {RunAnswer} answer
 * @param {Scenario} ran
 */
function accept(answer, ran) {
  const before = result.value;
  const unchanged = before?.steps === answer.steps && sameRun(before.scenario, ran);
  const samePeriod = unchanged && before.period === answer.period;
  const frames = samePeriod ? before.frames : framesOf(ran, answer.playback);
  // Watchers of the result must never see a frame that it lacks.
  if (!unchanged) playhead.set(START);
  const structures = answer.structures.map((each) => ({ ...each, scenario: ran }));
  result.set({ ...answer, scenario: ran, frames, structures });
  if (!unchanged) playhead.set(frames.moment(frames.last));
  const decides = logSteps.value === null && answer.finished && isPresent(ran);
  if (!decides) return;
  logStepsAsked = answer.log_steps;
  logSteps.set(answer.log_steps);
}

export const isRefused = () => refusal.value?.key === runKey(scenario());

export const isSolved = () => result.value !== null && isPresent(result.value.scenario);

export const isAtEnd = () => !result.value?.frames.beside(playhead.value, 1);

/** The frames, unless they may be of other units with the same names. */
export const liveFrames = () => (refusal.value || lagging.value ? null : result.value?.frames);

/** @param {Scenario} of */
function request(of) {
  logStepsAsked = logSteps.value;
  const look = { slots: of === scenario() ? work.value.slots : [], axes: axesFor(of) };
  const shown = { view: view.value, log_steps: logSteps.value, period: period.value };
  runs.start({ scenario: of, ...shown, ...look, impatient: true });
}

const requestAgain = () =>
  request(isRefused() && result.value ? result.value.scenario : scenario());

function requestView() {
  if (work.value.origin && VIEWS_OF_A_RUN.includes(view.value)) requestAgain();
}

work.watch((now, before) => {
  const same = sameRun(now.scenario, before.scenario) && now.lesson === before.lesson;
  if (before.origin && same && String(now.slots) === String(before.slots)) return;
  const firstEvent = now.scenario.events.length && !before.scenario.events.length;
  // Within a lesson the axis stays as it is, so that a try changes only the lines.
  const aTry = now.lesson && now.visit === before.visit;
  if (firstEvent || (now.origin !== before.origin && !aTry))
    logSteps.set((logStepsAsked = axesFor(now.scenario)?.log_steps ?? null));
  if (
    now.visit !== before.visit ||
    now.scenario.day?.profile.length !== before.scenario.day?.profile.length
  )
    period.set(null);
  clearTimeout(lagTimer);
  lagTimer = setTimeout(() => lagging.set(true), NOTICEABLE);
  request(now.scenario);
});

watchAll([result, playhead], () => {
  if (!result.value || refusal.value) return;
  structure.set(result.value.structures[playhead.value.stretch]);
});

view.watch(requestView);
period.watch((chosen) => chosen !== null && requestAgain());
logSteps.watch((on) => on !== null && on !== logStepsAsked && requestView());
