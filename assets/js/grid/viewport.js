// Where the buses are on the screen: fitting, dragging, the wheel and pinching.

import { given } from "../core/given.js";
import { observable } from "../core/observable.js";
import { $, onAction } from "../core/page.js";
import { solved } from "./state.js";

const MOST_ZOOM = 60;
const DRAG_FROM = 4;
const HOME = { zoom: 1, x: 0, y: 0 };

export const stage = $("#grid-stage");
export const viewport = observable(HOME);

/**
 * Each bus's point in pixels. At a zoom of 1 the grid is stretched to fill the stage.
 * @param {number[]} margin
 */
export function busPoints(margin) {
  const { places } = given(solved.value);
  const { zoom, x, y } = viewport.value;
  const [across, down] = [stage.clientWidth, stage.clientHeight].map((size, axis) => {
    const most = Math.max(...places.map((place) => place[axis]));
    const room = size - 2 * margin[axis];
    return (/** @type {Place} */ place) => margin[axis] + room * (most ? place[axis] / most : 0.5);
  });
  return places.map((place) => ({ x: x + zoom * across(place), y: y + zoom * down(place) }));
}

/** @param {MouseEvent} pointer */
export function pointerAt({ clientX, clientY }) {
  const { left, top } = stage.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/**
 * @param {Point} point
 * @param {number} factor
 */
function zoomAbout(point, factor) {
  const { zoom, x, y } = viewport.value;
  const by = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM) / zoom;
  if (zoom * by === 1) return viewport.set(HOME);
  viewport.set({
    zoom: zoom * by,
    x: point.x + by * (x - point.x),
    y: point.y + by * (y - point.y),
  });
}

/**
 * Zoom in at least this far, with this point in the middle.
 * @param {Point} point
 * @param {number} least
 */
export function centreOn(point, least) {
  zoomAbout(point, Math.max(least / viewport.value.zoom, 1));
  const { zoom, x, y } = viewport.value;
  const [right, down] = [stage.clientWidth / 2 - point.x, stage.clientHeight / 2 - point.y];
  if (zoom > 1) viewport.set({ zoom, x: x + right, y: y + down });
}

/** @type {Map<number, Point>} */
const fingers = new Map();
/** @type {(one: Point, other: Point) => number} */
const gap = (one, other) => Math.hypot(one.x - other.x, one.y - other.y) || 1;
let travelled = 0;
export const wasDragged = () => travelled > DRAG_FROM;

stage.addEventListener("pointerdown", (press) => {
  stage.setPointerCapture(press.pointerId);
  fingers.set(press.pointerId, pointerAt(press));
  travelled = 0;
});

stage.addEventListener("pointermove", (move) => {
  const [from, to] = [fingers.get(move.pointerId), pointerAt(move)];
  if (!from) return;
  fingers.set(move.pointerId, to);
  travelled += Math.hypot(to.x - from.x, to.y - from.y);
  const other = [...fingers].find(([id]) => id !== move.pointerId)?.[1];
  const { zoom, x, y } = viewport.value;
  if (other) zoomAbout(other, gap(to, other) / gap(from, other));
  else if (zoom > 1) viewport.set({ zoom, x: x + to.x - from.x, y: y + to.y - from.y });
});

for (const event of /** @type {const} */ (["pointerup", "pointercancel"]))
  stage.addEventListener(event, ({ pointerId }) => fingers.delete(pointerId));

stage.addEventListener("wheel", (turn) => {
  // With nothing to zoom out of, the wheel scrolls on to the tables.
  if (turn.deltaY > 0 && viewport.value.zoom === 1) return;
  turn.preventDefault();
  zoomAbout(pointerAt(turn), Math.exp(-turn.deltaY / 400));
});

onAction("fit-grid", () => viewport.set(HOME));
solved.watch((now, before) => now?.places.length !== before?.places.length && viewport.set(HOME));
viewport.watch(({ zoom }) => (stage.style.touchAction = zoom > 1 ? "none" : ""));
