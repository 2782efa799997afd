// The stability map, and the search for the fastest step rate.

import { given } from "../core/given.js";
import { $ } from "../core/page.js";
import { isSolved, lastResult, result } from "../scenario/result.js";
import { edit, onNewRun, runKey, scenario } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { plotOf, present } from "./charts.js";
import { search, study } from "./study.js";

/**
 * The cells so far, and the scenario that set their axes.
 * @type {{ scenario: Scenario } & Pick<MapAnswer, "cells" | "followed" | "axes"> | null}
 */
let mapped = null;

/** @param {Scenario} of */
const apartFromAxes = (of) =>
  runKey({ ...of, step_rate: 0, delay: { kind: of.delay.kind, max: 0 } });

/**
 * @param {Scenario} now
 * @param {number} rate
 */
function isOnTheMap(now, rate) {
  if (!mapped || apartFromAxes(mapped.scenario) !== apartFromAxes(now)) return false;
  const { rates, delays } = mapped.axes;
  return (
    rate >= rates[0] && rate <= given(rates.at(-1)) && (now.delay.max ?? 0) <= given(delays.at(-1))
  );
}

study("map", {
  area: $("#map"),
  inputs: [result],
  next: (request, { cells, followed }) => ({ ...request, cells, followed }),
  show(answer, request) {
    const { cells, followed, axes } = answer;
    mapped = { scenario: request.scenario, cells, followed, axes };
    present(answer);
  },
  question() {
    const now = scenario();
    if (view.value !== "map" || !isSolved()) return null;
    const rate = lastResult().step_rate;
    // Moving within the map only moves its ring.
    const soFar = isOnTheMap(now, rate) ? given(mapped) : { scenario: now };
    return { key: runKey(now), request: { ...soFar, rate, delay: now.delay.max } };
  },
});

plotOf("map").addEventListener("point", ({ detail: { x, y } }) => {
  const cell = mapped?.cells.findLast(
    (each) => Math.abs(each.step_rate / x - 1) < 1e-6 && each.delay === y,
  );
  if (!cell) return;
  const now = scenario();
  edit({
    ...now,
    step_rate: cell.step_rate,
    delay: { ...now.delay, max: cell.delay },
    time: "discrete",
  });
});

search("fastest", {
  next: (request, answer) => ({ ...request, search: answer.search }),
  found({ search: found, summary }) {
    if (found.best_steps) edit({ ...scenario(), step_rate: found.best_rate });
    $("#fastest-summary").textContent = summary;
  },
});

onNewRun(() => ($("#fastest-summary").textContent = ""));
