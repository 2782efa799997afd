// The editor by keyboard.

import { $ } from "../core/page.js";
import { remove } from "../scenario/commands.js";
import { moved } from "../scenario/edits.js";
import { select, selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario } from "../scenario/store.js";
import { bringIntoView, cy, stage } from "./graph.js";
import { linkMode, pickEnd } from "./linking.js";

const NUDGE = 10;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };

/** @param {number} factor */
function zoomBy(factor) {
  cy.zoom({
    level: factor * cy.zoom(),
    renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 },
  });
}

/** @param {number} way */
function selectNext(way) {
  const { units } = scenario();
  const index = units.findIndex(({ id }) => id === selectedUnit()?.id);
  const next = units.at(index < 0 ? 0 : (index + way) % units.length);
  if (!next) return;
  select(next.id);
  bringIntoView(cy.getElementById(next.id));
}

/**
 * @param {Unit} unit
 * @param {number[]} way
 */
function nudge({ id, position: [x, y] }, [right, down]) {
  edit(moved(scenario(), new Map([[id, [x + NUDGE * right, y + NUDGE * down]]])), `move ${id}`);
}

stage.addEventListener("keydown", (press) => {
  if (press.target !== stage) return;
  const [arrow, unit] = [ARROWS[press.key], selectedUnit()];
  if (arrow && press.shiftKey && unit) nudge(unit, arrow);
  else if (arrow) selectNext(arrow[0] + arrow[1]);
  else if (press.key === "Enter" && linkMode.value) pickEnd(unit?.id);
  else if (press.key === "Enter") $("#inspector > :not([hidden]) input")?.focus();
  else if (press.key in ZOOMS && !press.ctrlKey && !press.metaKey) zoomBy(ZOOMS[press.key]);
  else return;
  press.preventDefault();
});

document.addEventListener("keydown", (press) => {
  if (press.key === "Escape" && !press.target.closest(".grid")) {
    if (press.target.closest("#inspector")) stage.focus();
    linkMode.set(false);
    select();
  }
  const onCanvas = press.target.matches("#stage, #drawing-tools > button");
  const deletes = ["Delete", "Backspace"].includes(press.key) && onCanvas;
  if (deletes && selection.value.length) remove(selection.value);
});
