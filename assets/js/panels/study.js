// Jobs about the present run: studies that follow it, and searches that a button starts.

import { job } from "../core/job.js";
import { watchAll } from "../core/observable.js";
import { onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { isRefused, refusal } from "../scenario/result.js";
import { isPresent, onNewRun, scenario, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";

/**
 * Runs while its view is open, and again whenever its question changes. `question()` gives
 * `{ key, request }`, or nothing while the study is not wanted. `area` is the element that shows
 * the answer; it is marked while that is out of date, or with the refusal.
 */
export function study(name, { area, question, show, next, inputs = [] }) {
  let asked = null;
  const running = job(name, {
    next,
    show(answer, request) {
      area.dataset.refusal = answer.error ?? "";
      area.dataset.outdated = Boolean(answer.error);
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
      area.dataset.outdated = true;
      running.start(wanted.request);
    }
  });
}

/** Starts with the button of its name, and is dropped if the run changes before it has `found`. */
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
