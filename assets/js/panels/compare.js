// Pinned runs side by side, and the race against a rival method.

import { given } from "../core/given.js";
import { $, actionButton, config, onAction } from "../core/page.js";
import { askOrWarn } from "../core/server.js";
import { tell, warn } from "../core/toast.js";
import { freeLabel, pinCalled, pins, pinsWith } from "../scenario/pins.js";
import { commit, isPresent, load, runKey, sameRun, scenario, work } from "../scenario/store.js";
import { axesFor, comparingLimits, logComparison, racing, view } from "../scenario/view.js";
import { ifLatest, ifUnchanged } from "../scenario/waiting.js";
import { present } from "./charts.js";
import { study } from "./study.js";

/** @param {Pin[]} pinned */
const setPins = (pinned) => commit({ pins: pinned });

onAction("pin", async () => {
  // The server's check keeps out a scenario that would spoil the whole comparison.
  const pinned = scenario();
  if (!(await askOrWarn("open", { scenario: pinned }))) return;
  const twin = pins().find((pin) => sameRun(pin.scenario, pinned));
  if (twin) tell(`This run is already pinned, as "${twin.label}". Change something first.`);
  else if (pins().length >= config.mostPins)
    warn(`Up to ${config.mostPins} runs fit. Remove one first.`);
  else setPins([...pins(), { label: given(freeLabel()), scenario: pinned }]);
});

onAction("variants", async ({ dataset: { kind } }) => {
  const answer = await ifUnchanged(askOrWarn("variants", { scenario: scenario(), kind }));
  if (answer) setPins(pinsWith(answer.pins));
});

onAction("open-pin", async ({ dataset }) => {
  const pin = pinCalled(dataset.pin);
  const answer = pin && (await ifLatest(askOrWarn("open", { scenario: pin.scenario })));
  if (answer) load(answer.scenario);
});

onAction("unpin", ({ dataset }) => {
  const gone = pinCalled(dataset.pin);
  if (gone) setPins(pins().filter((pin) => pin !== gone));
});
onAction("unpin-all", () => setPins([]));
onAction("rival", () => racing.set(!racing.value));

const measure = $("select#compare-measure");
measure.addEventListener("change", () => comparingLimits.set(measure.value === "limits"));
comparingLimits.watch((on) => (measure.value = on ? "limits" : "residual"));

racing.watch((on) => {
  actionButton("rival").ariaPressed = String(on);
  $("#contest").hidden = !on;
  $("#pinned").hidden = on;
});

work.watch((now, before) => {
  actionButton("unpin-all").disabled = !now.pins.length;
  if (now.pins !== before.pins) racing.set(false);
});

study("compare", {
  area: $("#pinned"),
  inputs: [racing, logComparison, comparingLimits],
  show: present,
  question() {
    if (view.value !== "compare" || racing.value) return null;
    const keys = [runKey(scenario()), ...pins().map((pin) => pin.label + runKey(pin.scenario))];
    const options = {
      log_steps: logComparison.value,
      limits: comparingLimits.value,
      axes: axesFor(scenario()),
    };
    const request = { scenario: scenario(), pins: pins(), ...options };
    return { key: keys.join() + JSON.stringify(options), request };
  },
});

/** @type {Scenario | null} */
let raced = null;

/** A race is shown only with the scenario that it is about. Its charts keep their size. */
function showRace() {
  $("#race-results").style.visibility = raced && isPresent(raced) ? "" : "hidden";
}
work.watch(showRace);

study("rival", {
  area: $("#contest"),
  inputs: [racing],
  show(answer, request) {
    raced = request.scenario;
    present(answer);
    showRace();
  },
  question: () =>
    view.value === "compare" &&
    racing.value && { key: runKey(scenario()), request: { scenario: scenario() } },
});
