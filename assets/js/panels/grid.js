// Editing the grid: its two tables, its buttons, and whether the run respects it.

import { asText, parseNumber } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { gridApi } from "../core/grids.js";
import { $, actionButton, onAction, setChoices } from "../core/page.js";
import { tell, warn } from "../core/toast.js";
import { goTo } from "../grid/picture.js";
import { picked, solved } from "../grid/state.js";
import { tellOfLostEvents } from "../scenario/commands.js";
import { unitCalled, withUnit, withValue } from "../scenario/edits.js";
import * as edits from "../scenario/grid_edits.js";
import { isSolved, result } from "../scenario/result.js";
import { selectedUnit, selection } from "../scenario/selection.js";
import { edit, isPresent, scenario, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { fillGrid } from "./tables.js";

const NAMES = ["id", "source", "target"];

const [enforce, unitList, busList] = ["#enforce", "#placed-unit", "#placed-bus"].map((id) => $(id));
const tables = { line: gridApi("lines"), bus: gridApi("buses") };
let shown = [];

/** Results by id, while they are those of the present scenario. */
function resultsOf(list, values) {
  if (!solved.value || !isPresent(solved.value.scenario)) return new Map();
  return new Map(scenario().grid[list].map(({ id }, at) => [id, solved.value[values][at]]));
}

function lineRows() {
  const found = resultsOf("lines", "lines");
  const rows = scenario().grid.lines.map((line, index) => {
    const [flow, toll, state] = found.get(line.id) ?? [];
    const loading = line.limit > 0 && found.size ? (100 * Math.abs(flow)) / line.limit : undefined;
    const typed = ["limit", "reactance", "shift"].map((field) => [field, asText(line[field])]);
    return {
      ...line,
      ...Object.fromEntries(typed),
      flow,
      loading,
      toll: toll || undefined,
      state,
      row: String(index),
    };
  });
  return rows.sort(
    (a, b) => (b.loading ?? -1) - (a.loading ?? -1) || Math.abs(b.flow) - Math.abs(a.flow) || 0,
  );
}

function busRows() {
  const [found, loads] = [resultsOf("buses", "final_prices"), edits.loadsInMW(scenario())];
  const hosted = Map.groupBy(scenario().units, (unit) => unit.bus);
  const rows = scenario().grid.buses.map(({ id }, index) => {
    const [price, { energy } = {}] = [found.get(id), found.size ? solved.value : undefined];
    const units = (hosted.get(id) ?? []).map((unit) => unit.id).join(", ");
    const split = found.size ? { price, energy, congestion: price - energy } : {};
    return { id, ...split, load: asText(loads[index]), units, row: String(index) };
  });
  return rows.sort((a, b) => Math.round(1000 * (b.price - a.price)) || 0);
}

async function refresh() {
  const { grid, units, demand } = scenario();
  if (!grid || view.value !== "grid") return;
  const inputs = [grid, units, demand, solved.value];
  if (inputs.every((each, at) => each === shown[at])) return;
  shown = inputs;
  const [lines, buses] = [await tables.line, await tables.bus];
  if (scenario().grid !== grid) return;
  fillGrid(lines, lineRows(), ["limit", "flow", "loading"]);
  fillGrid(buses, busRows(), ["price", "energy", "congestion"]);
  for (const [table, { length }] of [
    [lines, grid.lines],
    [buses, grid.buses],
  ])
    $(table === lines ? ".sheet-lines" : ".sheet-buses").style.setProperty("--rows", length);
  setChoices(
    unitList,
    units.map(({ id }) => [id, id]),
  );
  setChoices(busList, edits.busChoices(grid));
  showBus();
}

const showBus = () => (busList.value = unitCalled(scenario(), unitList.value)?.bus ?? "");
unitList.addEventListener("change", showBus);
busList.addEventListener("change", () =>
  edit(
    withUnit(scenario(), unitList.value, (unit) =>
      withValue(unit, "bus", busList.value || undefined),
    ),
  ),
);
selection.watch(() => {
  if (selectedUnit()) unitList.value = selectedUnit().id;
  showBus();
});

function applyEdit(kind, { data, colDef: { field }, newValue }) {
  const text = (newValue ?? "").trim();
  const parts = scenario().grid[kind === "bus" ? "buses" : "lines"];
  if (field === "id" && text !== data.id && (!text || parts.some(({ id }) => id === text)))
    return warn(text ? `Another ${kind} is already called "${text}".` : `A ${kind} needs a name.`);
  const change = kind === "bus" ? edits.withBusField : edits.withLineField;
  edit(
    change(scenario(), Number(data.row), field, NAMES.includes(field) ? text : parseNumber(text)),
  );
  if (field === "id") picked.set({ kind, id: text });
}

for (const [kind, table] of Object.entries(tables)) {
  table.then((api) => {
    api.addEventListener("cellEditRequest", (request) => applyEdit(kind, request));
    api.addEventListener("cellClicked", ({ data: { id } }) => {
      picked.set({ kind, id });
      goTo({ kind, id });
    });
    picked.watch((part) => {
      api.deselectAll();
      api.forEachNode((row) => {
        if (part?.kind !== kind || row.data.id !== part.id) return;
        row.setSelected(true);
        api.ensureNodeVisible(row);
      });
    });
  });
}

const pickedBus = () =>
  scenario().grid.buses.find(({ id }) => picked.value?.kind === "bus" && picked.value.id === id) ??
  scenario().grid.buses.at(-1);

onAction("add-grid", () => {
  edit(edits.withFirstGrid(scenario()));
  view.set("grid");
  tell("Here is a first grid, with equal loads and no limits. Change it in the tables.");
});

onAction("add-bus", () => {
  edit(edits.withNewBus(scenario(), pickedBus()?.id));
  picked.set({ kind: "bus", id: scenario().grid.buses.at(-1).id });
});

onAction("add-line", () => {
  if (scenario().grid.buses.length < 2) return warn("A line needs two buses. Add a bus first.");
  edit(edits.withNewLine(scenario(), pickedBus().id));
  tell(
    `Added line ${scenario().grid.lines.at(-1).id}. Change its ends and its limit in the table.`,
  );
});

function remove(changed) {
  tellOfLostEvents(changed);
  edit(changed);
  picked.set(null);
}

onAction("remove-from-grid", () => {
  const { kind, id } = picked.value;
  const there = scenario().grid[kind === "bus" ? "buses" : "lines"].some((part) => part.id === id);
  if (there) remove((kind === "bus" ? edits.withoutBus : edits.withoutLine)(scenario(), id));
});
onAction("remove-grid", () => remove(edits.withoutGrid(scenario())));

function setEnforcement(on) {
  const [before, changed] = [scenario(), edits.withEnforcement(scenario(), on)];
  edit(changed);
  if (changed.limits !== before.limits || changed.time !== before.time)
    tell("To respect the lines, the run now has discrete steps and no soft limits.");
}

enforce.addEventListener("change", () => setEnforcement(enforce.checked));
onAction("respect-lines", () => setEnforcement(true));

watchAll([work, result, picked], () => {
  const { grid } = scenario();
  actionButton("add-grid").hidden = Boolean(grid);
  enforce.closest("label").hidden = !grid;
  enforce.checked = Boolean(grid?.enforce);
  actionButton("respect-lines").hidden = !(isSolved() && result.value.overloaded && !grid.enforce);
  actionButton("remove-from-grid").disabled = !picked.value;
});
watchAll([work, view, solved], refresh);
