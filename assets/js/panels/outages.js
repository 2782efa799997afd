// Outage screening: the ranked table, and playing one of its rows.

import { playWhenReady } from "../canvas/player.js";
import { count } from "../core/numbers.js";
import { gridApi } from "../core/grids.js";
import { $ } from "../core/page.js";
import { askOrWarn } from "../core/server.js";
import { tell, warn } from "../core/toast.js";
import { edit, runKey, scenario } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { ifUnchanged } from "../scenario/waiting.js";
import { study } from "./study.js";
import { fillGrid } from "./tables.js";

const [table, lineTable] = ["outages", "line-outages"].map(gridApi);
/** @type {OutageRow[]} */
let rows = [];
/** @type {OutageRow[]} */
let lineRows = [];

/**
 * @param {OutageRow} one
 * @param {OutageRow} other
 */
function worstFirst(one, other) {
  const at = one.severity.findIndex((value, place) => value !== (other.severity[place] ?? 0));
  return at < 0 ? 0 : (other.severity[at] ?? 0) - one.severity[at];
}

/** @param {boolean} finished */
function summary(finished) {
  const [unmet, splitting] = [
    rows.filter((row) => !row.feasible),
    rows.filter((row) => row.splits),
  ];
  const screened = `${count(rows.length, "outage")} screened${finished ? "" : " so far"}`;
  const split = `${count(splitting.length, "leaves", "leave")} the communication network in islands`;
  return `${screened}: ${count(unmet.length, "leaves", "leave")} no dispatch within the limits, and ${split}.`;
}

function lineSummary() {
  const [overloading, splitting] = ["overloading", "splits"].map(
    (what) => lineRows.filter((row) => row[what]).length,
  );
  const overloaded = `${count(overloading, "leaves", "leave")} a line overloaded`;
  return `Of ${count(lineRows.length, "line")} lost in turn, ${overloaded}, and ${count(splitting, "splits", "split")} the grid.`;
}

study("outages", {
  area: $("#screening"),
  next: (request, answer) => ({ ...request, start: answer.next, pending: answer.pending }),
  async show(answer, request) {
    rows = [...(request.start ? rows : []), ...answer.rows].sort(worstFirst);
    $("#outage-summary").textContent = `${summary(answer.screened)} ${answer.note}`.trim();
    lineRows = [...(request.start ? lineRows : []), ...answer.line_rows].sort(worstFirst);
    const more = new Map(answer.redispatched.map((row) => [row.lost, row]));
    lineRows = lineRows.map((row) => ({ ...row, ...more.get(row.lost) }));
    $("#line-screening").hidden = !lineRows.length;
    $("#line-outage-summary").textContent = lineSummary();
    fillGrid(await table, rows);
    fillGrid(await lineTable, lineRows);
  },
  question() {
    /** @type {Scenario} */
    const calm = { ...scenario(), events: [], steps: "auto" };
    return view.value === "outages" && { key: runKey(calm), request: { scenario: calm } };
  },
});

/** @param {{ data?: OutageRow }} row */
async function play({ data }) {
  if (!data) return;
  if (data.obstacle) return warn(`${data.lost}: ${data.obstacle}.`);
  const answer = await ifUnchanged(askOrWarn("outage", { scenario: scenario(), ...data.outage }));
  if (!answer) return;
  if (answer.notice) tell(answer.notice);
  view.set(data.outage.line ? "grid" : "run");
  edit(answer.scenario);
  playWhenReady();
}

for (const each of [table, lineTable]) {
  each.then((api) => {
    api.addEventListener("rowClicked", play);
    api.addEventListener(
      "cellKeyDown",
      (press) => press.event instanceof KeyboardEvent && press.event.key === "Enter" && play(press),
    );
  });
}
