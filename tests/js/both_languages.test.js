// The browser's half of the rules that Python has too. test_both_languages.py is the other.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { csvOf } from "../../assets/js/core/downloads.js";
import { limitOf } from "../../assets/js/grid/scales.js";
import { costAt } from "../../assets/js/scenario/costs.js";
import { hoursOf } from "../../assets/js/scenario/day.js";
import { loadsInMW, withLineField } from "../../assets/js/scenario/grid_edits.js";
import { decodeLink, versioned } from "../../assets/js/scenario/link.js";
import { factorOf } from "../../assets/js/scenario/scale.js";
import { fleet, onAStar } from "./samples.js";

const textOf = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const cases = JSON.parse(textOf("both_languages.json"));

test("loads are scaled to the demand, or shifted where they cancel", () => {
  for (const { given, demand, drawn } of cases.bus_loads) {
    const loads = loadsInMW(onAStar(given, demand));
    assert.deepEqual(
      loads.map((load) => Number(load.toFixed(5))),
      drawn,
    );
  }
});

test("a line's limit each way, by its rating and its angles", () => {
  for (const { line, back, forth } of cases.line_limits) {
    const limits = [-1, 1].map((flow) => limitOf({ reactance: 0.1, ...line }, flow));
    assert.deepEqual(
      limits.map((limit) => (limit ? Number(limit.toFixed(3)) : null)),
      [back, forth],
    );
  }
});

test("the oldest version is written", () => {
  for (const { changes, line, version } of cases.versions) {
    const scenario = line
      ? withLineField(onAStar([1, 0], 1), 0, ...Object.entries(line)[0])
      : fleet({ limits: { kind: "exact" }, ...changes });
    assert.equal(versioned(scenario).version, version, JSON.stringify(changes ?? line));
  }
});

test("which sites read in kW", () => {
  for (const { factor, ...parts } of cases.scales) assert.equal(factorOf(parts), factor);
});

test("the names of periods", () => {
  for (const { day, period, name } of cases.period_names) assert.equal(hoursOf(day, period), name);
});

test("the cost of a unit", () => {
  for (const { unit, power, cost } of cases.costs) assert.equal(costAt(unit, power), cost);
});

test("text stays text in CSV", () => {
  for (const { text, written } of cases.csv_cells) assert.equal(csvOf([[text]]).trim(), written);
});

test("a link of every format version opens, and keeps its version", async () => {
  for (const version of [1, 2, 3]) {
    const link = textOf(`../fixtures/link-v${version}.txt`).trim();
    const { scenario } = await decodeLink(link.slice(link.indexOf("#") + 1));
    assert.equal(versioned(scenario).version, version);
  }
});
