// The table of who supplies what.

import { gridApi } from "../core/grids.js";
import { unitCalled } from "../scenario/edits.js";
import { result } from "../scenario/result.js";
import { select } from "../scenario/selection.js";
import { scenario } from "../scenario/store.js";
import { fillGrid } from "./tables.js";

const table = gridApi("dispatch");

result.watch(async ({ dispatch, colours }) => {
  if (!dispatch) return;
  const rows = dispatch.map((row, index) => ({ ...row, colour: colours[index] }));
  fillGrid(await table, rows);
});

table.then((api) => {
  api.addEventListener(
    "rowClicked",
    ({ data }) => unitCalled(scenario(), data.id) && select(data.id),
  );
});
