// Editing the grid: its two tables, its buttons, and whether the run respects it.

import { given } from "../core/given.js";
import { gridApi } from "../core/grids.js";
import { asText, parseNumber } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, actionButton, around, onAction, setChoices } from "../core/page.js";
import { tell, warn } from "../core/toast.js";
import { goTo } from "../grid/picture.js";
import { limitOf } from "../grid/scales.js";
import { picked, solved } from "../grid/state.js";
import { tellOfLosses } from "../scenario/commands.js";
import { periodShown } from "../scenario/day.js";
import { labelOf, unitCalled, valueAt, withUnit, withValue } from "../scenario/edits.js";
import { isSolved, lastResult, result } from "../scenario/result.js";
import { asShown, asStored, factor } from "../scenario/scale.js";
import { selectedUnit, selection } from "../scenario/selection.js";
import { edit, isPresent, scenario, work } from "../scenario/store.js";
import { period, view } from "../scenario/view.js";
import { fillGrid } from "./tables.js";
import * as edits from "../scenario/grid_edits.js";

const NAMES = ["id", "source", "target"];
const LABELS = ["name", "area"];
const LINE_NUMBERS = ["limit", "reactance", "shift", "min_angle", "max_angle"];

const enforce = $("input#enforce");
const unitList = $("select#placed-unit");
const busList = $("select#placed-bus");
const tables = { line: gridApi("lines"), bus: gridApi("buses") };
/** @type {unknown[]} */
let shown = [];

const presentGrid = () => edits.gridOf(scenario());
/** The results, while they are those of the present scenario. */
const presentResults = () =>
  solved.value && isPresent(solved.value.scenario) ? solved.value : null;

function lineRows() {
  const found = presentResults();
  const rows = presentGrid().lines.map((line, index) => {
    const [flow, toll, state] = found?.lines[index] ?? [];
    const limit = flow === undefined ? undefined : limitOf(line, flow);
    const loading = limit ? (100 * Math.abs(given(flow))) / limit : undefined;
    const typed = LINE_NUMBERS.map((field) => [
      field,
      asText(asShown(field, valueAt(line, field))),
    ]);
    return {
      ...line,
      ...Object.fromEntries(typed),
      flow,
      loading,
      toll: toll || undefined,
      state: state === "at limit" && limit !== line.limit ? "at angle limit" : state,
      row: String(index),
    };
  });
  return rows.sort(
    (a, b) =>
      (b.loading ?? -1) - (a.loading ?? -1) || Math.abs(b.flow ?? 0) - Math.abs(a.flow ?? 0),
  );
}

/** In MW: at the end of the run, and in the period on show. */
function demandShown() {
  const { day, demand, events } = scenario();
  const changes = events.filter(({ kind }) => kind === "demand").sort((a, b) => a.step - b.step);
  return (changes.at(-1)?.value ?? demand) * (day ? day.profile[periodShown()] : 1);
}

/** By bus, the cells of its load. What is typed is a base, if a day or an event scales it. */
function loadCells() {
  const typed = edits.loadsInMW(scenario()).map((load) => asText(asShown("load", load)));
  const demand = demandShown();
  if (!scenario().day && demand === scenario().demand) return typed.map((load) => ({ load }));
  const drawn = edits.loadsInPeriod(scenario(), scenario().day ? periodShown() : 0, demand);
  return typed.map((base_load, at) => ({ base_load, load_shown: drawn[at] }));
}

function busRows() {
  const [found, loads] = [presentResults(), loadCells()];
  const hosted = Map.groupBy(scenario().units, (unit) => unit.bus);
  const rows = presentGrid().buses.map(({ id, name, area }, index) => {
    const price = found?.final_prices[index];
    const units = (hosted.get(id) ?? []).map(labelOf).join(", ");
    const split = found && { energy: found.energy, congestion: given(price) - found.energy };
    return { id, name, area, price, ...split, ...loads[index], units, row: String(index) };
  });
  return rows.sort((a, b) => Math.round(1000 * ((b.price ?? 0) - (a.price ?? 0))));
}

async function refresh() {
  const { grid, units, demand, day } = scenario();
  if (!grid || view.value !== "grid") return;
  const inputs = [
    grid,
    units,
    demand,
    day,
    day && periodShown(),
    demandShown(),
    solved.value,
    factor.value,
  ];
  if (inputs.every((each, at) => each === shown[at])) return;
  shown = inputs;
  const [lines, buses] = [await tables.line, await tables.bus];
  if (scenario().grid !== grid) return;
  fillGrid(lines, lineRows(), ["flow", "loading", ...LINE_NUMBERS]);
  fillGrid(buses, busRows(), ["price", "energy", "congestion", day ? "area" : ""]);
  $(".sheet-lines").style.setProperty("--rows", String(grid.lines.length));
  $(".sheet-buses").style.setProperty("--rows", String(grid.buses.length));
  setChoices(
    unitList,
    units.map((unit) => [unit.id, labelOf(unit)]),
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
  unitList.value = selectedUnit()?.id ?? unitList.value;
  showBus();
});

/** @type {(field: string, text: string) => unknown} */
function typedValue(field, text) {
  if (NAMES.includes(field)) return text;
  return LABELS.includes(field) ? text || undefined : asStored(field, parseNumber(text));
}

/**
 * @param {GridPart["kind"]} kind
 * @param {CellEdit} edit
 */
function applyEdit(kind, { data, colDef: { field = "" }, newValue }) {
  const text = (newValue ?? "").trim();
  const parts = presentGrid()[kind === "bus" ? "buses" : "lines"];
  if (field === "id" && text !== data.id && (!text || parts.some(({ id }) => id === text)))
    return warn(text ? `Another ${kind} is already called "${text}".` : `A ${kind} needs a name.`);
  const change = kind === "bus" ? edits.withBusField : edits.withLineField;
  const name = field.replace("base_", "");
  const changed = change(scenario(), Number(data.row), name, typedValue(name, text));
  tellOfLosses(changed);
  edit(changed);
  if (field === "id") picked.set({ kind, id: text });
}

for (const kind of /** @type {const} */ (["line", "bus"])) {
  tables[kind].then((api) => {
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
  presentGrid().buses.find(({ id }) => picked.value?.kind === "bus" && picked.value.id === id) ??
  presentGrid().buses.at(-1);

onAction("add-grid", () => {
  edit(edits.withFirstGrid(scenario()));
  view.set("grid");
  tell("Here is a first grid, with equal loads and no limits. Change it in the tables.");
});

onAction("add-bus", () => {
  edit(edits.withNewBus(scenario(), pickedBus()?.id));
  picked.set({ kind: "bus", id: given(presentGrid().buses.at(-1)).id });
});

onAction("add-line", () => {
  if (presentGrid().buses.length < 2) return warn("A line needs two buses. Add a bus first.");
  edit(edits.withNewLine(scenario(), given(pickedBus()).id));
  tell(`Added line ${presentGrid().lines.at(-1)?.id}. Change its ends and its limit in the table.`);
});

/** @param {Scenario} changed */
function remove(changed) {
  tellOfLosses(changed);
  edit(changed);
  picked.set(null);
}

onAction("remove-from-grid", () => {
  const { kind, id } = given(picked.value);
  const there = presentGrid()[kind === "bus" ? "buses" : "lines"].some((part) => part.id === id);
  if (there) remove((kind === "bus" ? edits.withoutBus : edits.withoutLine)(scenario(), id));
});
onAction("remove-grid", () => remove(edits.withoutGrid(scenario())));

/** @param {boolean} on */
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
  around(enforce, "label").hidden = !grid;
  enforce.checked = Boolean(grid?.enforce);
  actionButton("respect-lines").hidden = !(isSolved() && lastResult().overloaded && !grid?.enforce);
  actionButton("remove-from-grid").disabled = !picked.value;
});
watchAll([work, view, solved, period, factor], refresh);
