// What all tables can do: show whole names, hide empty columns, sort, and be saved.

import { csvOf, save } from "../core/downloads.js";
import { enlarged } from "../core/enlarge.js";
import { given } from "../core/given.js";
import { gridApi, hasFocus } from "../core/grids.js";
import { $, $$, around, button, element, onAction, page } from "../core/page.js";
import { warn } from "../core/toast.js";
import { factor, relabelled } from "../scenario/scale.js";
import { work } from "../scenario/store.js";

const WIDEST_NAME = 320;
const WIDEST_WRAPPED = 110;
const BESIDE_A_NAME = 36;
const NUMBER = /^[+-]?[\d,]*\.?\d+(e[+-]?\d+)?$/;

const ruler = given(document.createElement("canvas").getContext("2d"));
/** @param {unknown} value */
const isBlank = (value) => (value ?? "") === "";

/**
 * @param {Table} api
 * @param {string} field
 * @param {Row[]} rows
 */
function fitNames(api, field, rows) {
  ruler.font = `${enlarged.value ? 17 : 13}px system-ui, sans-serif`;
  const widest = Math.max(0, ...rows.map((row) => ruler.measureText(row[field]).width));
  const wraps = api.getColumnDef(field)?.wrapText && !enlarged.value;
  const width = Math.min(
    Math.max(widest + BESIDE_A_NAME, 80),
    wraps ? WIDEST_WRAPPED : WIDEST_NAME,
  );
  api.applyColumnState({ state: [{ colId: field, width, flex: null }] });
}

/** @type {Map<Table, () => void>} */
const filled = new Map();
enlarged.watch(() => filled.forEach((refit) => refit()));

/** The tables whose rows are held out of their order. @type {Set<Table>} */
const heldStill = new Set();

// An editor that closes loses the focus for a moment, so this looks again afterwards.
page.addEventListener("focusout", () =>
  setTimeout(() => {
    for (const api of heldStill) if (!hasFocus(api) && heldStill.delete(api)) api.onSortChanged();
  }),
);

// Other work has other rows.
work.watch((now, before) => {
  if (now.origin !== before.origin && document.activeElement.closest(".grid"))
    document.activeElement.blur();
});

/**
 * Replace the rows, and leave each where it is shown. Any new ones go last.
 * @param {Table} api
 * @param {Row[]} rows
 */
function replaceInPlace(api, rows) {
  const places = new Map(shownRows(api).map(({ row }, at) => [row, at]));
  /** @param {{ data?: Row }} node */
  const placeOf = ({ data }) => places.get(data?.row) ?? places.size;
  let holding = true;
  api.updateGridOptions({
    postSortRows: ({ nodes }) => holding && nodes.sort((a, b) => placeOf(a) - placeOf(b)),
    rowData: rows,
  });
  holding = false;
  heldStill.add(api);
}

/**
 * Puts the headings in the units on show, and gives the rows with their numbers in those too.
 * @param {Table} api
 * @param {Row[]} rows
 */
function inUnitsShown(api, rows) {
  const columns = /** @type {import("ag-grid-community").ColDef[]} */ (api.getColumnDefs());
  /** @param {string} heading */
  const rescaled = (heading) =>
    relabelled(heading).replace(/\((t|kg)\/h\)/, factor.value > 1 ? "(kg/h)" : "(t/h)");
  const headed = columns.map((each) => ({ ...each, headerName: rescaled(each.headerName ?? "") }));
  if (headed.some((each, at) => each.headerName !== columns[at].headerName))
    api.setGridOption("columnDefs", headed);
  if (factor.value === 1) return rows;
  const sized = headed.filter(({ headerName }) => /kW|kg/.test(headerName));
  /** @param {Row} row */
  const sizesOf = (row) =>
    sized.flatMap(({ field = "" }) =>
      typeof row[field] === "number" ? [[field, factor.value * row[field]]] : [],
    );
  return rows.map((row) => ({ ...row, ...Object.fromEntries(sizesOf(row)) }));
}

/**
 * The first column holds the names. Columns that are empty are hidden, but for those `kept`.
 * While the user is working in an editable table, no row moves and no column goes.
 * @param {Table} api
 * @param {Row[]} inMW Its numbers are in MW and tonnes. Text is shown as it is.
 * @param {string[]} [kept]
 */
export function fillGrid(api, inMW, kept = []) {
  const rows = inUnitsShown(api, inMW);
  const [names, ...fields] = given(api.getColumns()).map((column) => column.getColId());
  const inUse = api.getGridOption("readOnlyEdit") && hasFocus(api);
  /** @param {string} field */
  const stays = (field) => kept.includes(field) || (inUse && api.getColumn(field)?.isVisible());
  /** @param {string} field */
  const hide = (field) => !stays(field) && rows.every((row) => isBlank(row[field]));
  if (inUse) replaceInPlace(api, rows);
  else api.setGridOption("rowData", rows);
  api.applyColumnState({ state: fields.map((colId) => ({ colId, hide: hide(colId) })) });
  filled.set(api, () => fitNames(api, names, rows));
  fitNames(api, names, rows);
}

/**
 * The rows' data in the order shown.
 * @param {Table} api
 */
export function shownRows(api) {
  /** @type {Row[]} */
  const rows = [];
  api.forEachNodeAfterFilterAndSort(({ data }) => rows.push(data));
  return rows;
}

/**
 * The server's plain elements, as Dash describes them. Text stays text.
 * @param {Markup} part
 * @returns {(HTMLElement | string)[]}
 */
export function built(part) {
  if (Array.isArray(part)) return part.flatMap(built);
  if (typeof part !== "object" || part === null) return part === null ? [] : [String(part)];
  const { children = null, style = {}, disable_n_clicks: _, ...attributes } = part.props;
  const made = element(
    /** @type {keyof HTMLElementTagNameMap} */ (part.type.toLowerCase()),
    {},
    ...built(children),
  );
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) made.setAttribute(name === "className" ? "class" : name, String(value));
  }
  for (const [name, value] of Object.entries(style)) made.style.setProperty(name, value);
  if (made.matches("th")) made.replaceChildren(button(made.textContent, null, { title: "Sort" }));
  return [made];
}

/** @param {HTMLElement} cell */
function valueOf(cell) {
  const text = cell.innerText.trim();
  return NUMBER.test(text) && !cell.matches(":has(.swatch, .words)")
    ? Number(text.replaceAll(",", ""))
    : text;
}

/**
 * @param {string | number} one
 * @param {string | number} other
 */
function inOrder(one, other) {
  const [a, b] = [one, other].map((value) => parseFloat(String(value).replaceAll(",", "")));
  if (Number.isNaN(a) !== Number.isNaN(b)) return Number.isNaN(a) ? 1 : -1;
  return a - b || String(one).localeCompare(String(other), "en", { numeric: true });
}

page.addEventListener("click", ({ target }) => {
  const heading = target.closest("th");
  if (!heading?.closest(".table")) return;
  const table = around(heading, "table");
  const way = heading.ariaSort === "ascending" ? -1 : 1;
  for (const each of $$("th", table)) each.ariaSort = null;
  heading.ariaSort = way > 0 ? "ascending" : "descending";
  /** @param {HTMLTableSectionElement} body */
  const value = (body) => valueOf(body.rows[0].cells[heading.cellIndex]);
  table.append(...[...table.tBodies].sort((a, b) => way * inOrder(value(a), value(b))));
});

/** @param {string} name */
async function gridRows(name) {
  const api = await gridApi(name);
  const columns = api.getAllDisplayedColumns().map((column) => column.getColDef());
  /** @type {(row: Row, column: import("ag-grid-community").ColDef) => unknown} */
  const cell = (row, { field = "", type }) =>
    type === "rightAligned" && NUMBER.test(row[field]) ? Number(row[field]) : row[field];
  const rows = shownRows(api).map((row) => columns.map((column) => cell(row, column)));
  return [columns.map((column) => column.headerName), ...rows];
}

onAction("save-table", async (pressed) => {
  const [name, sheet] = [given(pressed.dataset.table), around(pressed, ".sheet")];
  const rows = $(".grid", sheet)
    ? await gridRows(name)
    : $$("tr:first-child", sheet).map((row) => $$("th, td", row).map(valueOf));
  if (rows.length < 2) warn("There is nothing in this table yet.");
  else save(`dermviz-${name}.csv`, csvOf(rows));
});
