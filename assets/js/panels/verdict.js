// How the run ended, and whether what is on screen is stale.

import { showReason } from "../core/fields.js";
import { reworded } from "../core/wording.js";
import { watchAll } from "../core/observable.js";
import { $, page } from "../core/page.js";
import { isSolved, lagging, refusal, result, runs, waitingFor } from "../scenario/result.js";
import { factor, inUnitsShown } from "../scenario/scale.js";
import { scenario } from "../scenario/store.js";
import "./charts.js";

const chip = $("#verdict .status");

// A blank canvas is a fresh start, so the result from before it is put away.
/** @type {Scenario | undefined} */
let putAway;

function showsResult() {
  if (!scenario().units.length) putAway = result.value?.scenario;
  return result.value !== null && !(result.value.scenario === putAway && !isSolved());
}

function statusNow() {
  if (waitingFor.value) return "starting";
  if (refusal.value && !lagging.value) return showsResult() ? "stale" : "waiting";
  if (runs.state.value === "paused") return "paused";
  return result.value?.finished && !lagging.value ? result.value.status : "running";
}

watchAll(
  [result, refusal, lagging, runs.state, waitingFor],
  () => (chip.textContent = chip.dataset.status = statusNow()),
);

watchAll([result, refusal, lagging, waitingFor, factor], () => {
  const reason = lagging.value || !refusal.value ? undefined : inUnitsShown(refusal.value.reason);
  const kept = showsResult() ? " The last good result is still shown." : "";
  page.dataset.stale = String(Boolean(reason) || lagging.value);
  page.dataset.solved = String(showsResult());
  $("#stale-reason").textContent = reason ? reworded(reason) + kept : (waitingFor.value ?? "");
  page.dataset.compiling = String(Boolean(waitingFor.value));
  showReason(reason);
});

result.watch(({ slots }) => ($("#verdict-emissions").hidden = !slots?.emissions));

// On a phone, the verdict follows the user to the settings that come after the charts.
new IntersectionObserver(
  (sightings) => $("#verdict").classList.toggle("following", sightings.at(-1)?.isIntersecting),
  { rootMargin: "0px 0px -100px" },
).observe($("#other-settings"));
