// Commit, and its account, which stays for as long as the page shows the schedule that it chose.

import { job } from "../core/job.js";
import { watchAll } from "../core/observable.js";
import { $, actionButton, onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { isRefused, isSolved, lastResult, refusal, result } from "../scenario/result.js";
import { choicesOf, withChoices } from "../scenario/schedules.js";
import { edit, isPresent, onNewRun, scenario, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { scheduledUnits } from "./on_off.js";

/** The best of the rounds so far. @type {Committed | null} */
let best = null;
/**
 * The scenario that the account is about, and the choices that Commit replaced in it, if any.
 * @type {{ scenario: Scenario, replaced: Choice[] | null } | null}
 */
let committed = null;

const rounds = job("commit", {
  next: (request, { choices }) => ({
    ...request,
    round: Number(request.round) + 1,
    best: choices ? withChoices(request.scenario, choices) : request.best,
  }),
  show(answer, request) {
    if (answer.passing || !isPresent(request.scenario)) return;
    if (answer.error && !best) warn(answer.error);
    // On a busy server, a round can run out of time before it has caught up with the one before.
    if (answer.choices && !(best && best.cost < answer.cost)) best = answer;
    if (answer.finished || answer.error) useBest();
    show();
  },
});

function start() {
  best = null;
  rounds.start({ scenario: scenario(), round: 0 });
}

function useBest() {
  if (!best) return;
  const [before, after] = [scenario(), withChoices(scenario(), best.choices)];
  const changes = JSON.stringify(choicesOf(after)) !== JSON.stringify(choicesOf(before));
  $("#commit-summary").textContent = best.summary;
  committed = changes
    ? { scenario: after, replaced: choicesOf(before) }
    : { scenario: before, replaced: null };
  best = null;
  rounds.stop();
  edit(committed.scenario);
  show();
}

/** Whether the verdict reports waste, or a demand below the minimums. */
function couldMend() {
  if (isRefused()) return Boolean(refusal.value?.reason.includes("let Commit"));
  return isSolved() && lastResult().wasteful;
}

function show() {
  const working = rounds.state.value !== "idle";
  const told = committed !== null && isPresent(committed.scenario);
  const offered = couldMend() && !told;
  $("#on-off").hidden = !scenario().day || !(scheduledUnits().length || offered || told || working);
  actionButton("offer-commit").hidden = !offered || working;
  actionButton("commit").disabled = rounds.state.value === "running";
  $("#commit-working").hidden = !working;
  $("#commit-so-far").textContent = best?.so_far ?? "Looking for a schedule…";
  actionButton("use-best").hidden = !best;
  $("#commit-account").hidden = !told || working;
  actionButton("uncommit").hidden = !committed?.replaced;
}

onAction("commit", start);
onAction("offer-commit", () => {
  view.set("day");
  start();
  $("#on-off").scrollIntoView({ block: "nearest" });
  $("#verdict .words").focus({ preventScroll: true });
});
onAction("use-best", useBest);
onAction(
  "uncommit",
  () => committed?.replaced && edit(withChoices(scenario(), committed.replaced)),
);

onNewRun(rounds.stop);
watchAll([work, result, refusal, rounds.state], show);
