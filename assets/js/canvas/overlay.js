// The run, painted behind the graph: outputs, prices, flows, weak points and the link being drawn.

import { given } from "../core/given.js";
import { brief } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, oncePerFrame } from "../core/page.js";
import { theme, themeColour } from "../core/theme.js";
import { closeUps, shot } from "../scenario/closeups.js";
import { linkId } from "../scenario/edits.js";
import { lagging, lastResult, playhead, refusal, result, structure } from "../scenario/result.js";
import { factor } from "../scenario/scale.js";
import { view } from "../scenario/view.js";
import { askedForWeakPoints } from "./facts.js";
import { cy, isFarOut, RADIUS } from "./graph.js";
import { preview } from "./linking.js";
import { messagesOn } from "./messages.js";
import { phase } from "./player.js";

const WEAKEST_ARROW = 4;
const SMALLEST_NUMBERED_ZOOM = 0.45;
// A ring of price fades out over this many decades of distance from the mean.
const PRICE_DECADES = 2.5;

const canvas = $("canvas#network-overlay");
const pen = given(canvas.getContext("2d"));
/** @type {Record<string, string>} */
let colours;
let weak = new Set();
let cutOff = new Set();

function readColours() {
  const names = ["ink", "muted", "card", "accent", "caution", "danger", "cheap", "dear"];
  colours = Object.fromEntries(names.map((name) => [name, themeColour(`--${name}`)]));
}

/**
 * A length on the canvas that is at least this many pixels on the screen.
 * @type {(length: number, pixels: number) => number}
 */
const atLeast = (length, pixels) => Math.max(length, pixels / cy.zoom());

/**
 * @param {Path2D} path
 * @param {string} colour
 * @param {number} width
 * @param {number[]} [dashes]
 */
function stroke(path, colour, width, dashes = []) {
  pen.setLineDash(dashes);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.stroke(path);
}

/**
 * @param {Path2D} path
 * @param {Point} from
 * @param {Point} to
 */
function addLine(path, from, to) {
  path.moveTo(from.x, from.y);
  path.lineTo(to.x, to.y);
  return path;
}

/**
 * @param {Path2D} path
 * @param {Point} from
 * @param {Point} to
 * @param {number} size
 */
function addArrow(path, from, to, size) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const [along, across] = [((to.x - from.x) * size) / length, ((to.y - from.y) * size) / length];
  const [x, y] = [(from.x + to.x) / 2, (from.y + to.y) / 2];
  path.moveTo(x + along, y + across);
  path.lineTo(x - along - 0.8 * across, y - across + 0.8 * along);
  path.lineTo(x - along + 0.8 * across, y - across - 0.8 * along);
}

// Weak points are no fault of a run, so they are marked only where they are asked about.
/** @param {string} id */
const isMarkedWeak = (id) => weak.has(id) && (askedForWeakPoints.value || view.value === "outages");

/** @param {FullShot} now */
function paintMessages(now) {
  const longest = lastResult().scenario.time === "discrete" ? lastResult().scenario.delay.max : 0;
  cy.edges().forEach((edge) => {
    const ends = [edge.source().position(), edge.target().position()];
    for (const { x, y, size, lost, fade } of messagesOn(
      edge.id(),
      ends,
      now,
      longest,
      phase.value,
    )) {
      const [path, arm] = [new Path2D(), atLeast(size, 2)];
      pen.globalAlpha = fade;
      if (lost) stroke(addCross(path, { x, y }, arm), colours.danger, atLeast(2.5, 1));
      else {
        path.arc(x, y, arm, 0, 2 * Math.PI);
        stroke(path, colours.card, atLeast(2, 1));
        pen.fillStyle = colours.accent;
        pen.fill(path);
      }
    }
  });
  pen.globalAlpha = 1;
}

/**
 * @param {Path2D} path
 * @param {Point} point
 * @param {number} arm
 */
function addCross(path, { x, y }, arm) {
  addLine(path, { x: x - arm, y: y - arm }, { x: x + arm, y: y + arm });
  return addLine(path, { x: x - arm, y: y + arm }, { x: x + arm, y: y - arm });
}

/** @param {Shot | null} now */
function paintLinks(now) {
  // Where exchanges are seen travelling, an arrow would only hide them.
  const travelling = now && "exchange" in now && lastResult().scenario.delay.max > 0;
  const [up, down, marked, arrows] = Array.from({ length: 4 }, () => new Path2D());
  cy.edges().forEach((edge) => {
    const [from, to] = [edge.target().position(), edge.source().position()];
    if (isMarkedWeak(edge.id())) addLine(marked, from, to);
    const flow = now ? now.flow(edge.id()) : 0;
    addLine(flow === null ? down : up, from, to);
    if (travelling || flow === null || Math.abs(flow) < WEAKEST_ARROW) return;
    const [tail, head] = flow > 0 ? [from, to] : [to, from];
    addArrow(arrows, tail, head, 3 + Math.abs(flow) / 13);
  });
  pen.globalAlpha = 0.4;
  stroke(marked, colours.caution, atLeast(8, 1.5));
  stroke(down, colours.muted, atLeast(1.2, 0.4), [3, 6]);
  pen.globalAlpha = 0.8;
  stroke(up, colours.muted, atLeast(1.8, 0.5));
  pen.globalAlpha = 1;
  pen.fillStyle = colours.accent;
  pen.fill(arrows);
}

/**
 * @param {GraphNode} node
 * @param {number} radius
 */
function outline(node, radius) {
  const { x, y } = node.position();
  const path = new Path2D();
  const corner = node.data("role") === "battery" ? radius - 12 : radius;
  path.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, corner);
  return path;
}

/**
 * @param {GraphNode} node
 * @param {number} price
 * @param {Shot} shot
 */
function paintPriceRing(node, price, { meanPrice }) {
  const off = (price - meanPrice) / lastResult().frames.widestSpread;
  const strength = Math.min(1 + Math.log10(2 * Math.abs(off)) / PRICE_DECADES, 1);
  if (!(strength > 0)) return;
  const width = atLeast(9, 4) * strength;
  pen.globalAlpha = 0.25 + 0.5 * strength;
  stroke(outline(node, RADIUS + 1.5 + width / 2), off > 0 ? colours.dear : colours.cheap, width);
  pen.globalAlpha = 1;
}

/**
 * @param {Point} point
 * @param {number} price
 */
function paintPrice({ x, y }, price) {
  const size = Math.abs(price);
  const text = `${price < 0 ? "−" : ""}$${size < 1000 ? size.toFixed(size < 100 ? 2 : 1) : brief(size)}`;
  const [width, height] = [pen.measureText(text).width + 8, isFarOut() ? 21 : 16];
  const tag = new Path2D();
  tag.roundRect(x - width / 2, y - RADIUS - height - 3, width, height, 5);
  pen.fillStyle = colours.card;
  pen.fill(tag);
  pen.fillStyle = colours.ink;
  pen.fillText(text, x, y - RADIUS - height / 2 - 2);
}

/**
 * @param {GraphNode} node
 * @param {Shot | null} now
 */
function paintUnit(node, now) {
  const { x, y } = node.position();
  const output = now?.unit(node.id());
  if (now && output && !output.out) paintPriceRing(node, output.price, now);
  const body = outline(node, RADIUS);
  if (cutOff.has(node.id()))
    stroke(outline(node, RADIUS + 7), colours.danger, atLeast(2, 1), [5, 4]);
  if (isMarkedWeak(node.id()))
    stroke(outline(node, RADIUS + 4), `${colours.caution}66`, atLeast(6, 1.5));
  pen.fillStyle = colours.card;
  pen.fill(body);
  if (!output) return;
  if (output.out) return stroke(addCross(new Path2D(), { x, y }, RADIUS / 2), colours.danger, 4);
  const numbered = cy.zoom() >= SMALLEST_NUMBERED_ZOOM;
  const height = (2 * RADIUS * Math.min(Math.max(output.level, 0), 100)) / 100;
  pen.save();
  pen.clip(body);
  Object.assign(pen, { fillStyle: node.data("colour"), globalAlpha: numbered ? 0.42 : 0.9 });
  pen.fillRect(x - RADIUS, y + RADIUS - height, 2 * RADIUS, height);
  pen.restore();
  if (!numbered) return;
  paintPrice({ x, y }, output.price);
  const outside = output.level < 0 || output.level > 100;
  pen.fillStyle = outside ? colours.danger : colours.ink;
  pen.fillText(brief(factor.value * output.power) + (outside ? "!" : ""), x, y + 1, 1.7 * RADIUS);
}

function paint() {
  const scale = devicePixelRatio;
  Object.assign(canvas, { width: cy.width() * scale, height: cy.height() * scale });
  const [{ x, y }, zoom] = [cy.pan(), scale * cy.zoom()];
  pen.setTransform(zoom, 0, 0, zoom, scale * x, scale * y);
  Object.assign(pen, {
    font: `600 ${isFarOut() ? 18 : 13}px system-ui`,
    textAlign: "center",
    textBaseline: "middle",
  });
  const now = shot();
  paintLinks(now);
  const source = preview.value && cy.getElementById(preview.value.source)[0];
  if (preview.value && source) {
    const line = addLine(new Path2D(), source.position(), preview.value.point);
    stroke(line, colours.accent, atLeast(3, 2), [8, 6]);
    stroke(outline(source, RADIUS + 4), colours.accent, 4);
  }
  cy.nodes().forEach((node) => paintUnit(node, now));
  if (now && "exchange" in now) paintMessages(now);
}

structure.watch((found) => {
  const weakUnits = found?.weak_units.map((place) => found.scenario.units[place].id) ?? [];
  const weakLinks = found?.weak_links.map((place) => linkId(found.scenario.links[place])) ?? [];
  weak = new Set([...weakUnits, ...weakLinks]);
  cutOff = new Set(found?.cut_off.map((place) => found.scenario.units[place].id));
});

theme.watch(readColours);
readColours();
cy.on("render", paint);
watchAll(
  [
    factor,
    result,
    refusal,
    lagging,
    structure,
    playhead,
    phase,
    closeUps,
    preview,
    theme,
    view,
    askedForWeakPoints,
  ],
  oncePerFrame(paint),
);
