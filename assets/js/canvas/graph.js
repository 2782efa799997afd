// The cytoscape graph, kept equal to the scenario's units, links and selection.

import { enlarged } from "../core/enlarge.js";
import { $, onAction, until } from "../core/page.js";
import { theme, themeColour } from "../core/theme.js";
import { isLargeFleet, unitColours } from "../scenario/colours.js";
import { labelOf, linkId, roleOf } from "../scenario/edits.js";
import { result } from "../scenario/result.js";
import { select, selection } from "../scenario/selection.js";
import { scenario, work } from "../scenario/store.js";

export const RADIUS = 20;
// Pixels around the network, and the room above a unit for its price.
const FIT_PADDING = 10;
const PRICE_ROOM = 22;
const CLOSEST_FIT = { plain: 1.3, enlarged: 2.6 };
const MOST_STRETCH = 2.5;
const WEIGHTS_SHOWN_UP_TO = 24;
const FAR_OUT = 0.72;
const LABEL_LENGTH = 32;

export const stage = $("#stage");

// dash-cytoscape's instance writes its elements back to Dash, which makes dragged units snap
// back. A second one on the same element replaces it, without those listeners.
const original = await until(() => /** @type {Row | null} */ ($("#network"))?._cyreg?.cy);
/** @type {import("cytoscape").Core} */
export const cy = new original.constructor({
  container: $("#network"),
  layout: { name: "preset", fit: false },
  minZoom: 0.01,
  maxZoom: 3,
  wheelSensitivity: 0.25,
});

// A large or enlarged network is drawn stretched, by these factors across and down, to fill the canvas.
let stretch = [1, 1];

/** @param {Point} point */
export const placeOf = ({ x, y }) => [Math.round(x / stretch[0]), Math.round(y / stretch[1])];
/** @param {Place} place */
export const pointAt = ([x, y]) => ({ x: x * stretch[0], y: y * stretch[1] });

/** Text is drawn larger from afar, so that it can still be read. */
export const isFarOut = () => cy.zoom() < FAR_OUT;

function restyle() {
  const [ink, accent, paper] = ["--ink", "--accent", "--tint"].map(themeColour);
  const text = {
    label: "data(label)",
    color: ink,
    "font-family": "system-ui, sans-serif",
    "font-size": isFarOut() ? 22 : 14,
    "min-zoomed-font-size": 9,
    "text-outline-color": paper,
    "text-outline-width": 2,
  };
  const unit = {
    ...text,
    width: 2 * RADIUS,
    height: 2 * RADIUS,
    // The overlay behind the graph fills each unit to its output.
    "background-opacity": 0,
    "border-width": 3,
    "border-color": "data(colour)",
    "text-valign": /** @type {const} */ ("bottom"),
    "text-margin-y": 4,
  };
  const halo = { "overlay-color": accent, "overlay-opacity": 0.22, "overlay-padding": 7 };
  cy.style([
    { selector: "node", style: unit },
    { selector: 'node[role = "battery"]', style: { shape: "round-rectangle" } },
    // The overlay draws the links too; these are there to be picked.
    { selector: "edge", style: { ...text, width: 6, "line-opacity": 0 } },
    { selector: ":selected", style: halo },
  ]);
}

/** @param {string} name */
const shortened = (name) =>
  name.length > LABEL_LENGTH ? `${name.slice(0, LABEL_LENGTH - 1)}…` : name;

/** @param {Scenario} scenario */
function wanted({ units, links }) {
  const elements = new Map();
  const colours = unitColours();
  units.forEach((unit) => {
    const data = {
      id: unit.id,
      label: shortened(labelOf(unit)),
      role: roleOf(unit),
      colour: colours.get(unit.id),
    };
    elements.set(unit.id, { group: "nodes", data, position: pointAt(unit.position) });
  });
  for (const link of links) {
    const { source, target, weight = 1 } = link;
    // One edge to a missing node would freeze the canvas for good.
    if (!elements.has(source) || !elements.has(target)) continue;
    const plain = weight === 1 || links.length > WEIGHTS_SHOWN_UP_TO;
    const label = plain ? "" : String(Number(Number(weight).toPrecision(2)));
    elements.set(linkId(link), {
      group: "edges",
      data: { id: linkId(link), source, target, label },
    });
  }
  return elements;
}

/** @type {(one: Row, other: Row) => boolean} */
const differs = (one, other) => Object.keys(one).some((key) => one[key] !== other[key]);

function mirror() {
  const elements = wanted(scenario());
  cy.batch(() => {
    cy.filter((drawn) => !elements.has(drawn.id())).remove();
    cy.elements().forEach((drawn) => {
      const { data, position } = elements.get(drawn.id());
      if (differs(data, drawn.data())) drawn.data(data);
      if (position && !drawn.grabbed() && differs(position, drawn.position()))
        drawn.position(position);
      elements.delete(drawn.id());
    });
    cy.add([...elements.values()]);
  });
}

function stretchToFill() {
  const { units } = scenario();
  const [width, height] = [0, 1].map((axis) => {
    const places = units.map((unit) => unit.position[axis]);
    return Math.max(...places) - Math.min(...places) + 4 * RADIUS;
  });
  const taller =
    isLargeFleet() || enlarged.value ? (cy.height() / cy.width()) * (width / height) || 1 : 1;
  const wanted = [1 / taller, taller].map((each) => Math.min(Math.max(each, 1), MOST_STRETCH));
  if (String(wanted) === String(stretch)) return;
  stretch = wanted;
  mirror();
}

function fitOnce() {
  const { x1, y1, w, h } = cy.elements().boundingBox();
  const [top, height] = [y1 - PRICE_ROOM, h + PRICE_ROOM];
  // A unit near an upper corner would otherwise lie under the search field or the buttons.
  /** @param {Point} point */
  const inACorner = ({ x, y }) => y < y1 + 0.2 * h && Math.abs(x - x1 - w / 2) > 0.25 * w;
  const reaches =
    isLargeFleet() ||
    cy
      .nodes()
      .toArray()
      .some((node) => inACorner(node.position()));
  const clear = reaches ? $("#canvas-tools").offsetHeight : 0;
  const zoom = Math.min(
    (cy.width() - 2 * FIT_PADDING) / w,
    (cy.height() - 2 * FIT_PADDING - clear) / height,
    CLOSEST_FIT[enlarged.value ? "enlarged" : "plain"],
  );
  const x = cy.width() / 2 - zoom * (x1 + w / 2);
  cy.viewport({ zoom, pan: { x, y: (cy.height() + clear) / 2 - zoom * (top + height / 2) } });
}

export function fit() {
  cy.resize();
  stretchToFill();
  if (cy.nodes().empty() || !cy.width()) return cy.reset();
  // Twice, because the labels' size follows the zoom.
  fitOnce();
  fitOnce();
}

/** @param {GraphNode} node */
export function bringIntoView(node) {
  const { x, y } = node.renderedPosition();
  const margin = RADIUS * cy.zoom();
  const inside = Math.min(x, y, cy.width() - x, cy.height() - y) > margin;
  if (!inside) cy.center(node);
}

work.watch(({ scenario: { units, links }, origin }, before) => {
  if (units !== before.scenario.units || links !== before.scenario.links) mirror();
  if (origin !== before.origin) fit();
});

result.watch((now, before) => {
  if (String(now.colours) !== String(before?.colours)) mirror();
});

selection.watch((ids) => {
  const wanted = new Set(ids);
  const chosen = cy.filter((each) => wanted.has(each.id()));
  cy.elements(":selected").difference(chosen).unselect();
  chosen.select();
});

// A box or a click changes several elements in a row; they are read once all have changed.
let reading = false;
cy.on("select unselect", () => {
  if (reading) return;
  reading = true;
  queueMicrotask(() => {
    reading = false;
    select(...cy.elements(":selected").map((each) => each.id()));
  });
});

// cytoscape remembers where it is on the page, and misses moves that are not scrolls.
stage.addEventListener("pointerenter", () => cy.resize());

new ResizeObserver(fit).observe(stage);

let wasFarOut = false;
cy.on("zoom", () => {
  if (isFarOut() !== wasFarOut) restyle();
  wasFarOut = isFarOut();
});

onAction("fit", fit);
theme.watch(restyle);
restyle();
