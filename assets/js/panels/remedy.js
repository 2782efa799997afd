// Looks for a change that makes the run converge, once the verdict says that it does not.

import { job } from "../core/job.js";
import { watchAll } from "../core/observable.js";
import { $, $$, onAction } from "../core/page.js";
import { isSolved, lastResult, result } from "../scenario/result.js";
import { edit, isPresent, runKey, scenario, work } from "../scenario/store.js";

// A slider that is being dragged passes through many runs that nobody wants mended.
const REST = 300;

/** @type {string | null} */
let asked = null;
/** @type {Partial<Scenario> | undefined} */
let changes;
let timer = 0;

/**
 * @param {string} text
 * @param {Partial<Scenario>} [found]
 */
function tellOf(text, found) {
  changes = found;
  $("#remedy-text").textContent = text;
  for (const each of $$('[data-action="apply-remedy"]')) each.hidden = !found;
  for (const each of $$(".shortcut")) each.textContent = `Apply: ${text}`;
}

const search = job("remedy", {
  next: (request, { known }) => ({ ...request, known }),
  show(answer, request) {
    if (!asked || !isPresent(request.scenario)) return;
    if (answer.error || answer.finished) tellOf(answer.error ?? answer.text, answer.changes);
  },
});

watchAll([work, result], () => {
  const troubled = isSolved() && lastResult().finished && lastResult().status !== "converged";
  const wanted = troubled ? runKey(scenario()) : null;
  if (wanted === asked) return;
  asked = wanted;
  clearTimeout(timer);
  search.stop();
  $("#remedy").hidden = !wanted;
  tellOf("Trying changes that may help…");
  if (wanted) timer = setTimeout(() => search.start({ scenario: scenario() }), REST);
});

onAction("apply-remedy", (pressed) => {
  // The button is about to go, and would take the keyboard's place on the page with it.
  const neighbour = pressed.matches(".shortcut") ? pressed.previousSibling : $("#verdict .words");
  /** @type {HTMLElement} */ (neighbour).focus({ preventScroll: true });
  edit({ ...scenario(), ...changes });
});
