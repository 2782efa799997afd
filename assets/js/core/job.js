// Work that the server does in slices, with a progress bar, Cancel and Continue.

import { given } from "./given.js";
import { observable } from "./observable.js";
import { $, button, fillSlots, onAction } from "./page.js";
import { ask } from "./server.js";
import { warn } from "./toast.js";

// A new request waits for the answer under way, so that a dragged slider cannot flood the server.
// It waits at least this long, and longer where answers are slow.
const LEAST_PATIENCE = 250;
const MOST_PATIENCE = 4000;

/**
 * @template {JobName} Name
 * @param {Name} name
 * @param {JobHandlers<Name>} handlers
 */
export function job(name, { show, next = (request) => request }) {
  const bar = $(`#${name}-progress`);
  /** @type {Observable<"idle" | "running" | "paused">} */
  const state = observable("idle");
  /** @type {JobRequest | null} */
  let queued = null;
  let asking = false;
  /** @type {number | undefined} */
  let impatience;
  let patience = LEAST_PATIENCE;

  state.watch((now) => (bar.dataset.state = now));

  /** @param {number} share */
  function showProgress(share) {
    $("progress", bar).value = share;
    fillSlots({ progress: `${Math.floor(100 * share)}%` }, bar);
  }

  async function send() {
    clearTimeout(impatience);
    impatience = undefined;
    const request = given(queued);
    queued = null;
    if (asking) patience *= 2;
    asking = true;
    const asked = performance.now();
    const answer = await ask(name, request);
    if (!answer) return;
    patience = LEAST_PATIENCE + performance.now() - asked;
    asking = false;
    if (state.value === "idle") return;
    // The last slice of a cancelled job must not take effect. Continue asks for it again.
    if (state.value === "paused" && answer.finished) {
      queued ??= request;
      return;
    }
    const overtaken = queued !== null;
    if (!overtaken && !answer.error && !answer.finished) {
      queued = next(request, answer);
      showProgress(answer.progress);
    }
    if (!queued) state.set("idle");
    if (state.value === "running") send();
    if (answer.error && answer.passing && !overtaken)
      warn(
        answer.error,
        button("Try again", () => start(request)),
      );
    if (!(overtaken && answer.error)) show(answer, request);
  }

  onAction(`cancel-${name}`, () => state.set("paused"));
  onAction(`continue-${name}`, () => {
    state.set("running");
    if (!asking) send();
  });

  /** @param {JobRequest} request */
  function start(request) {
    queued = request;
    state.set("running");
    showProgress(0);
    if (asking) impatience ??= setTimeout(send, Math.min(patience, MOST_PATIENCE));
    else send();
  }

  function stop() {
    clearTimeout(impatience);
    impatience = undefined;
    queued = null;
    state.set("idle");
  }

  return { state, start, stop };
}
