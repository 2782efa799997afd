// Downloads: files from the server.

import { fromBase64 } from "../core/bytes.js";
import { save } from "../core/downloads.js";
import { given } from "../core/given.js";
import { job } from "../core/job.js";
import { $, $$, onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { reworded } from "../core/wording.js";
import { versioned } from "../scenario/link.js";
import { isRefused } from "../scenario/result.js";
import { scenario, work } from "../scenario/store.js";

/** @type {JobRequest[]} */
const wanted = [];

const exports = job("export", {
  show({ error, passing, finished, name, content }) {
    if (!error && !finished) return;
    if (!error) save(name, fromBase64(content));
    else if (!passing) warn(reworded(error));
    if (wanted.length) exports.start(given(wanted.shift()));
  },
});

/** @param {string} kind */
export function download(kind) {
  // Half-finished work can be kept too, though the server would refuse it.
  if (kind === "scenario.json" && isRefused())
    return save("unfinished-scenario.json", JSON.stringify(versioned(scenario()), null, 1));
  const request = { kind, scenario: scenario() };
  if (exports.state.value === "running") wanted.push(request);
  else exports.start(request);
}

onAction("export", ({ dataset }) => {
  $("details#exports").open = false;
  download(given(dataset.kind));
});

work.watch(({ scenario: { grid, day } }) => {
  for (const choice of $$('#exports :is([data-kind="flows"], [data-kind="prices"])'))
    choice.hidden = !grid;
  for (const choice of $$('#exports [data-kind^="schedule"]')) choice.hidden = !day;
});
