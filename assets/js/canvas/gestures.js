// Adding, moving and deleting, by pointer and by button.

import { actionButton, onAction } from "../core/page.js";
import { addUnit, remove } from "../scenario/commands.js";
import { moved } from "../scenario/edits.js";
import { freePlace } from "../scenario/new_units.js";
import { selection } from "../scenario/selection.js";
import { edit, scenario } from "../scenario/store.js";
import { cy, fit, placeOf, pointAt, RADIUS, stage } from "./graph.js";

const SAME_SPOT = 12;

// cytoscape takes any two quick taps for a double tap, however far apart.
/** @type {GraphTap[]} */
let taps = [];
cy.on("tap", (tap) => {
  taps = [taps[1], tap];
  stage.focus({ preventScroll: true });
});
cy.on("boxend dragfree", () => stage.focus({ preventScroll: true }));
cy.on("dbltap", () => {
  const [first, second] = taps;
  if (first?.target !== cy || second.target !== cy) return;
  const [from, to] = [first.renderedPosition, second.renderedPosition];
  if (Math.hypot(from.x - to.x, from.y - to.y) > SAME_SPOT) return;
  // The tap goes on to clear the selection, so the new unit comes after it.
  setTimeout(() => addUnit("generator", placeOf(second.position)));
});

cy.on("dragfreeon", "node", ({ target }) => {
  /** @type {import("cytoscape").NodeCollection} */
  const dragged = target.selected() ? cy.nodes(":selected") : target;
  edit(moved(scenario(), new Map(dragged.map((node) => [node.id(), placeOf(node.position())]))));
});

function isAllInView() {
  const { x1, y1, x2, y2 } = cy.nodes().renderedBoundingBox();
  return Math.min(x1, y1, cy.width() - x2, cy.height() - y2) >= 0;
}

// With nothing to pan to, one finger on empty space scrolls the page.
stage.addEventListener(
  "touchstart",
  ({ touches }) => cy.userPanningEnabled(touches.length > 1 || !isAllInView()),
  { capture: true, passive: true },
);
for (const event of ["touchend", "touchcancel"]) {
  stage.addEventListener(event, (end) => {
    cy.userPanningEnabled(true);
    // cytoscape tries to cancel even the end of a scroll, which the browser logs as an error.
    if (!end.cancelable) end.preventDefault = () => {};
  });
}

export function freePlaceInView() {
  const { x1, x2, y1, y2 } = cy.extent();
  return freePlace(scenario(), placeOf({ x: (x1 + x2) / 2, y: (y1 + y2) / 2 }));
}

/** @param {Place} place */
export function bringIntoView(place) {
  const [{ x1, x2, y1, y2 }, { x, y }] = [cy.extent(), pointAt(place)];
  if (Math.min(x - x1, x2 - x, y - y1, y2 - y) < 2 * RADIUS) fit();
}

for (const role of /** @type {const} */ (["generator", "battery"])) {
  onAction(`add-${role}`, () => {
    const place = freePlaceInView();
    addUnit(role, place);
    bringIntoView(place);
  });
}

onAction("delete", () => {
  stage.focus({ preventScroll: true });
  remove(selection.value);
});
selection.watch((ids) => (actionButton("delete").disabled = !ids.length));
actionButton("delete").disabled = true;
