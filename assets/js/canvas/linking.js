// Drawing links: drag from a unit's handle, or press Link and tap two units.

import { given } from "../core/given.js";
import { observable, watchAll } from "../core/observable.js";
import { $, actionButton, onAction } from "../core/page.js";
import { addLink } from "../scenario/commands.js";
import { selectedUnit, selection } from "../scenario/selection.js";
import { work } from "../scenario/store.js";
import { cy, RADIUS, stage } from "./graph.js";

const HANDLE_REACH = 26;
const SMALLEST_TARGET = 12;

/**
 * The link being drawn: its source's id, and the point that it has reached.
 * @type {Observable<{ source: string, point: Point } | null>}
 */
export const preview = observable(null);
/** The id of the unit under the pointer. @type {Observable<string | null>} */
export const hovered = observable(null);
/** False, true, or "once" for a single link. @type {Observable<boolean | "once">} */
export const linkMode = observable(false);

const handle = $("#link-handle");

/** @param {MouseEvent} pointer */
function pointOf({ clientX, clientY }) {
  const { left, top } = stage.getBoundingClientRect();
  const [pan, zoom] = [cy.pan(), cy.zoom()];
  return { x: (clientX - left - pan.x) / zoom, y: (clientY - top - pan.y) / zoom };
}

/** @type {(node: GraphNode, point: Point) => number} */
const distance = (node, { x, y }) => Math.hypot(node.position("x") - x, node.position("y") - y);

/** @param {Point} point */
function unitAt(point) {
  const { value, ele } = cy.nodes().min((node) => distance(node, point));
  return value < Math.max(1.3 * RADIUS, SMALLEST_TARGET / cy.zoom()) ? ele : null;
}

function owner() {
  const node = cy.getElementById(hovered.value ?? selectedUnit()?.id ?? "");
  return node.nonempty() && !node.grabbed() ? node : null;
}

function placeHandle() {
  const node = linkMode.value ? null : owner();
  handle.hidden = !node;
  if (!node) return;
  const { x, y } = node.renderedPosition();
  const offset = 0.72 * RADIUS * cy.zoom() + 7;
  handle.style.translate = `${x + offset}px ${y - offset}px`;
}

/**
 * @param {string} source
 * @param {Point} point
 */
function aim(source, point) {
  preview.set({ source, point: { ...(unitAt(point)?.position() ?? point) } });
}

stage.addEventListener("pointermove", (move) => {
  const point = pointOf(move);
  if (preview.value) return aim(preview.value.source, point);
  if (move.buttons || move.target === handle) return placeHandle();
  // The handle stays while the pointer crosses the gap to it.
  const former = hovered.value && cy.getElementById(hovered.value)[0];
  const near = former && (distance(former, point) - RADIUS) * cy.zoom() < HANDLE_REACH;
  hovered.set(unitAt(point)?.id() ?? (near ? hovered.value : null));
});

stage.addEventListener("pointerleave", () => {
  if (!preview.value) hovered.set(null);
});

handle.addEventListener("pointerdown", (press) => {
  handle.setPointerCapture(press.pointerId);
  aim(given(owner()).id(), pointOf(press));
});

handle.addEventListener("pointerup", (release) => {
  const source = preview.value?.source;
  if (!source) return;
  const target = unitAt(pointOf(release))?.id();
  const stayed = document.elementFromPoint(release.clientX, release.clientY) === handle;
  // A plain click on the handle waits for a click on the other unit.
  if (stayed) return linkMode.set("once");
  preview.set(null);
  if (target) addLink(source, target);
});

handle.addEventListener("pointercancel", () => preview.set(null));

/**
 * In link mode: begin a link at this unit, or end it there. With no unit, drop it.
 * @param {string} [id]
 */
export function pickEnd(id) {
  const source = preview.value?.source;
  if (id && !source) return aim(id, cy.getElementById(id).position());
  preview.set(null);
  if (id && source) addLink(source, id);
  if (linkMode.value === "once") linkMode.set(false);
}

cy.on("tap", ({ position }) => linkMode.value && pickEnd(unitAt(position)?.id()));

onAction("link-mode", () => {
  linkMode.set(!linkMode.value);
  stage.focus({ preventScroll: true });
});

linkMode.watch((on) => {
  actionButton("link-mode").ariaPressed = String(Boolean(on));
  if (!on) preview.set(null);
});

work.watch((now, before) => {
  const otherUnits = now.scenario.units.length !== before.scenario.units.length;
  if (otherUnits || now.origin !== before.origin) linkMode.set(false);
});

cy.on("viewport free", placeHandle);
watchAll([hovered, selection, linkMode, work], placeHandle);
