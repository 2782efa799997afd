// The editable table of units.

import { fit } from "../canvas/graph.js";
import { given } from "../core/given.js";
import { gridApi } from "../core/grids.js";
import { asText } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $ } from "../core/page.js";
import { tell, warn } from "../core/toast.js";
import { isLargeFleet, unitColours } from "../scenario/colours.js";
import { setField, tellOfLosses } from "../scenario/commands.js";
import { roleOf, valueAt } from "../scenario/edits.js";
import { cellsOf, headingRows, pasted, PasteError } from "../scenario/paste.js";
import { result } from "../scenario/result.js";
import { asShown, asStored, factor } from "../scenario/scale.js";
import { select, selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { spanOf } from "../scenario/tariffs.js";
import { DAY_FIELDS, parseField, START_FIELDS, UNIT_FIELDS } from "../scenario/unit_fields.js";
import { view } from "../scenario/view.js";
import { importFiles } from "./imports.js";
import { fillGrid, shownRows } from "./tables.js";

const emptyColumns = $("input#empty-columns");
/** @type {Table} */
let table;
/** @type {unknown[]} */
let shown = [];

/** @param {Unit} unit */
const tariffOf = ({ price, export_price: selling }) =>
  [price !== undefined && spanOf(price), selling !== undefined && `selling ${spanOf(selling)}`]
    .filter(Boolean)
    .join("; ");

function unitRows() {
  const colours = unitColours();
  return scenario().units.map((unit, index) => ({
    ...Object.fromEntries(
      UNIT_FIELDS.map((field) => [field, asText(asShown(field, valueAt(unit, field)))]),
    ),
    role: roleOf(unit),
    tariff: tariffOf(unit),
    colour: colours.get(unit.id),
    row: String(index),
  }));
}

/** A small fleet is often still being typed in, so it keeps its empty columns at first. */
function keptColumns() {
  const { day, grid } = scenario();
  const ofADay = day ? [] : [...DAY_FIELDS, "fuel", "co2"];
  const dropped = ["name", "curve", ...START_FIELDS, ...ofADay, !grid && "bus"];
  return emptyColumns.checked ? UNIT_FIELDS.filter((field) => !dropped.includes(field)) : [];
}

function refresh() {
  if (!table || view.value !== "units") return;
  const { units, day, grid } = scenario();
  const inputs = [
    units,
    !day,
    !grid,
    emptyColumns.checked,
    factor.value,
    String([...unitColours().values()]),
  ];
  if (inputs.some((each, at) => each !== shown[at])) fillGrid(table, unitRows(), keptColumns());
  shown = inputs;
  const row = table.getRowNode(String(units.findIndex(({ id }) => id === selectedUnit()?.id)));
  table.deselectAll();
  if (!row) return;
  row.setSelected(true);
  table.ensureNodeVisible(row);
}

/**
 * As `pasted`, on the rows and columns as they are shown. The units keep their own order.
 * @param {string[][]} block
 * @param {number} firstRow
 * @param {string} field
 */
function pastedAsShown(block, firstRow, field) {
  const { units } = scenario();
  const order = shownRows(table).map(({ row }) => Number(row));
  const columns = UNIT_FIELDS.filter(
    (each) => each === "curve" || table.getColumn(each)?.isVisible(),
  );
  const sorted = { ...scenario(), units: order.map((index) => units[index]) };
  const { changed, fields } = pasted(
    sorted,
    block,
    firstRow,
    columns.slice(columns.indexOf(field)),
  );
  const unsorted = [...changed.units];
  order.forEach((index, at) => (unsorted[index] = changed.units[at]));
  return { changed: { ...changed, units: unsorted }, fields };
}

/** @param {CellEdit} edit */
function applyEdit({ data: { id }, colDef: { field = "" }, newValue }) {
  const reason = setField(id, field, asStored(field, parseField(field, newValue ?? "")));
  if (reason) warn(reason);
}

/** @param {string} text */
function applyPaste(text) {
  const rows = cellsOf(text);
  if (!rows.length) return;
  const { rowIndex = 0, column } = table.getFocusedCell() ?? {};
  const [field, headings] = [column?.getColId() ?? "id", headingRows(rows)];
  if (field === "tariff") return warn("To change a tariff, select its unit. Nothing was pasted.");
  // A whole table is read by its headings, as a file is. A few columns go where they are put.
  if (headings && field === "id" && rows[headings].length > 2) {
    return importFiles([new File([text], "Pasted table.tsv")]);
  }
  try {
    const before = scenario().units.length;
    const first = Math.min(rowIndex, before);
    const { changed, fields } = pastedAsShown(rows.slice(headings), first, field);
    const grew = changed.units.length > before;
    const titles = fields.map((each) => table.getColumnDef(each)?.headerName?.replace(/ \(.*/, ""));
    const linked = grew ? " Each new unit is linked to the one above it." : "";
    tell(`Pasted into ${titles.join(", ")}${headings ? ", without the headings" : ""}.${linked}`);
    tellOfLosses(changed);
    edit(changed);
    if (grew) fit();
  } catch (error) {
    if (!(error instanceof PasteError)) throw error;
    warn(`${error.message} Nothing was pasted.`);
  }
}

document.addEventListener("paste", (paste) => {
  if (!table || view.value !== "units") return;
  const text = given(paste.clipboardData).getData("text/plain");
  const field = document.activeElement.closest("input");
  const blockInCell = $("#view-units").contains(field) && /[\t\n]/.test(text.trim());
  if (field && !blockInCell) return;
  paste.preventDefault();
  table.stopEditing(true);
  applyPaste(text);
});

gridApi("units").then((api) => {
  table = api;
  api.addEventListener("cellEditRequest", applyEdit);
  api.addEventListener("cellClicked", ({ data }) => select(data.id));
  refresh();
});

work.watch((now, before) => {
  if (now.visit === before.visit) return;
  emptyColumns.checked = !isLargeFleet();
  table?.applyColumnState({ defaultState: { sort: null } });
});
emptyColumns.addEventListener("change", refresh);
watchAll([work, view, selection, result, factor], refresh);
