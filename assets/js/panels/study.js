// Jobs about the present run: studies that follow it, and searches that a button starts.

import { job } from "../core/job.js";
import { watchAll } from "../core/observable.js";
import { onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { isRefused, refusal } from "../scenario/result.js";
import { isPresent, onNewRun, scenario, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";

/**
 * @typedef {object} Study
 * @property {HTMLElement} area Shows the answer. It is marked while that is out of date or refused.
 * @property {() => { key: string, request: JobRequest } | false | null} question Nothing while the
 *   study is not wanted.
 * @property {Parameters<typeof watchAll>[0]} [inputs] What else can change the question.
 */

/**
 * Runs while its view is open, and again whenever its question changes.
 * @template {JobName} Name
 * @param {Name} name
 * @param {JobHandlers<Name> & Study} handlers
 */
export function study(name, { area, question, show, next, inputs = [] }) {
  /** @type {string | null} */
  let asked = null;
  const running = job(name, {
    next,
    show(answer, request) {
      area.dataset.refusal = answer.error ?? "";
      area.dataset.outdated = String(Boolean(answer.error));
      if (!answer.error) show(answer, request);
    },
  });

  watchAll([work, view, refusal, ...inputs], () => {
    const wanted = work.value.origin && !isRefused() && question();
    if (!wanted) {
      if (running.state.value !== "idle") asked = null;
      running.stop();
    } else if (wanted.key !== asked) {
      asked = wanted.key;
      area.dataset.outdated = "true";
      running.start(wanted.request);
    }
  });
}

/**
 * Starts with the button of its name, and is dropped if the run changes before it has `found`.
 * @template {JobName} Name
 * @param {Name} name
 * @param {Pick<JobHandlers<Name>, "next"> & { found(answer: Answer<Name>): void }} handlers
 */
export function search(name, { next, found }) {
  const running = job(name, {
    next,
    show(answer, request) {
      if (answer.passing || !isPresent(request.scenario)) return;
      if (answer.error) warn(answer.error);
      else if (answer.finished) found(answer);
    },
  });
  onAction(name, () => running.start({ scenario: scenario() }));
  onNewRun(running.stop);
}
