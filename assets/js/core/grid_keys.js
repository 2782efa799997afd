// The keys of a spreadsheet that the tables' library lacks.

/**
 * The editable cell that Tab leads to. Only an entry that has just been typed goes on to the
 * next row, so that Tab also leads out of a long table.
 * @param {Table} api
 * @param {1 | -1} way
 * @param {boolean} typed
 */
function cellBeside(api, way, typed) {
  const focused = api.getFocusedCell();
  const all = api.getAllDisplayedColumns();
  if (!focused) return null;
  const columns = (way > 0 ? all : all.toReversed()).filter(
    (column) => column === focused.column || column.getColDef().editable,
  );
  const next = columns[columns.indexOf(focused.column) + 1];
  if (next) return { row: focused.rowIndex, column: next };
  const row = focused.rowIndex + way;
  return typed && api.getDisplayedRowAtIndex(row) ? { row, column: columns[0] } : null;
}

/**
 * Tab moves along a row, and Ctrl+C copies a cell.
 * @param {HTMLElement} place
 * @param {Table} api
 */
export function addSpreadsheetKeys(place, api) {
  /** @param {KeyboardEvent} press */
  function onTab(press) {
    if (press.key !== "Tab" || !press.target.closest(".ag-cell")) return;
    const next = cellBeside(api, press.shiftKey ? -1 : 1, api.getEditingCells().length > 0);
    if (!next) return;
    // The library would open the next cell's editor, which loses keys while it is being made.
    press.preventDefault();
    press.stopPropagation();
    api.stopEditing();
    api.ensureIndexVisible(next.row);
    api.ensureColumnVisible(next.column);
    api.setFocusedCell(next.row, next.column);
  }
  place.addEventListener("keydown", onTab, { capture: true });

  document.addEventListener("copy", (copy) => {
    const cell = document.activeElement;
    if (!place.contains(cell) || !cell.matches(".ag-cell")) return;
    copy.preventDefault();
    copy.clipboardData?.setData("text/plain", cell.innerText.trim());
  });
}
