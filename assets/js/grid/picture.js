// The grid as operators draw it: bars for buses, coloured by price, and lines by loading.

import { enlarged } from "../core/enlarge.js";
import { given } from "../core/given.js";
import { brief, figure } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, element, oncePerFrame } from "../core/page.js";
import { theme, themeColour } from "../core/theme.js";
import { labelOf } from "../scenario/edits.js";
import { playhead } from "../scenario/result.js";
import { factor, power } from "../scenario/scale.js";
import { limitOf, loadingOf, LOADINGS, PRICE_COLOURS, priceColour, priceRange } from "./scales.js";
import { gridNow, picked, solved } from "./state.js";
import { busPoints, centreOn, pointerAt, stage, viewport, wasDragged } from "./viewport.js";

// The pixels between buses from which there is room for names, and for all numbers.
const NAMED_FROM = 46;
const NUMBERED_FROM = 95;
const PARALLEL_GAP = 9;
const REACH = 9;

const canvas = $("canvas#grid-canvas");
const pen = given(canvas.getContext("2d"));
/**
 * @typedef {{ from: Point, to: Point, twins: number }} Segment
 * @typedef {Point & { width: number, height: number }} Box
 * @typedef {Point & { text: string, rank: number, bold: boolean }} Label
 * @typedef {{ points: Point[], segments: Segment[], room: number, labels: Label[], taken: Box[] }} Shapes
 */

/** @type {Shapes} */
const NOTHING = { points: [], segments: [], room: 0, labels: [], taken: [] };
/** What was painted last, in pixels. */
let shapes = NOTHING;

const typeSize = () => (enlarged.value ? 18 : 12);
/** @param {number} price */
const dollars = (price) => `${price < -0.005 ? "−" : ""}$${Math.abs(price).toFixed(2)}`;

/**
 * The median distance to the nearest bus, over a sample.
 * @param {Point[]} points
 */
function usualGap(points) {
  const stride = Math.ceil(points.length / 60);
  /** @param {Point} one */
  const nearest = (one) =>
    points.reduce(
      (least, other) =>
        other === one ? least : Math.min(least, (other.x - one.x) ** 2 + (other.y - one.y) ** 2),
      Infinity,
    );
  const gaps = points.filter((_, at) => at % stride === 0).map(nearest);
  return Math.sqrt(gaps.sort((a, b) => a - b)[Math.floor(gaps.length / 2)]);
}

function measure() {
  const { places, ends } = given(solved.value);
  const evenly = Math.sqrt((stage.clientWidth * stage.clientHeight) / places.length);
  const points = busPoints(evenly >= NAMED_FROM ? [5.5 * typeSize(), 2.7 * typeSize()] : [12, 10]);
  const room = Math.min(viewport.value.zoom * evenly, 1.2 * usualGap(points));
  const seen = new Map();
  const segments = ends.map((pair) => {
    const [low, high] = pair.toSorted((a, b) => a - b);
    const twins = seen
      .set(`${low} ${high}`, (seen.get(`${low} ${high}`) ?? -1) + 1)
      .get(`${low} ${high}`);
    const [dx, dy] = [points[high].x - points[low].x, points[high].y - points[low].y];
    const side = Math.ceil(twins / 2) * (-1) ** twins * Math.min(PARALLEL_GAP, room / 10);
    const aside = side / (Math.hypot(dx, dy) || 1);
    const [from, to] = pair.map((bus) => ({
      x: points[bus].x - aside * dy,
      y: points[bus].y + aside * dx,
    }));
    return { from, to, twins };
  });
  return { points, segments, room, labels: [], taken: [] };
}

/** @type {(segment: Segment, share: number) => Point} */
const between = ({ from, to }, share) => ({
  x: from.x + share * (to.x - from.x),
  y: from.y + share * (to.y - from.y),
});
/** @param {Point} point */
const inView = ({ x, y }) =>
  x > -40 && y > -40 && x < stage.clientWidth + 40 && y < stage.clientHeight + 40;

/** @type {(text: string, point: Point, rank: number, bold?: boolean) => unknown} */
const label = (text, point, rank, bold = false) =>
  text && shapes.labels.push({ text, ...point, rank, bold });

/** The most important first. One that would cover another, or a bus, is left out. */
function paintLabels() {
  const { labels, taken } = shapes;
  for (const { text, x, y, bold } of labels.sort((a, b) => b.rank - a.rank)) {
    pen.font = `${bold ? 600 : 400} ${typeSize()}px system-ui, sans-serif`;
    const [width, height] = [pen.measureText(text).width + 4, 1.1 * typeSize()];
    /** @param {Box} box */
    const covers = (box) =>
      2 * Math.abs(box.x - x) < box.width + width && 2 * Math.abs(box.y - y) < box.height + height;
    if (taken.some(covers)) continue;
    taken.push({ x, y, width, height });
    pen.fillStyle = themeColour("--card");
    pen.fillRect(x - width / 2, y - height / 2, width, height);
    Object.assign(pen, { fillStyle: themeColour("--ink") }).fillText(text, x, y);
  }
}

/**
 * @param {Segment[]} segments
 * @param {string} colour
 * @param {number} width
 * @param {number[]} [dashes]
 */
function stroke(segments, colour, width, dashes = []) {
  pen.beginPath();
  for (const { from, to } of segments) {
    pen.moveTo(from.x, from.y);
    pen.lineTo(to.x, to.y);
  }
  pen.setLineDash(dashes);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
  pen.setLineDash([]);
}

/**
 * @param {Segment} segment
 * @param {number} flow
 * @param {string} colour
 * @param {number} size
 */
function paintArrow(segment, flow, colour, size) {
  const { x, y } = between(segment, flow > 0 ? 0.74 : 0.26);
  const angle = Math.atan2(segment.to.y - segment.from.y, segment.to.x - segment.from.x);
  pen.beginPath();
  for (const corner of [0, 2.4, -2.4]) {
    const turned = angle + corner + (flow < 0 ? Math.PI : 0);
    pen.lineTo(x + size * Math.cos(turned), y + size * Math.sin(turned));
  }
  Object.assign(pen, { fillStyle: colour }).fill();
}

/**
 * @param {Line[]} lines
 * @param {Numbers} flows
 * @param {typeof LOADINGS} loadings
 */
function paintLines(lines, flows, loadings) {
  const { segments, room } = shapes;
  const thickness = Math.min(Math.max(room / 40, 0.7), 2.2);
  const chosen = segments.filter((_, at) => isPicked("line", lines[at].id));
  stroke(chosen, `${themeColour("--accent")}55`, 14);
  stroke(
    segments.filter((_, at) => Number.isNaN(flows[at])),
    LOADINGS[0].colour,
    1,
    [4, 5],
  );
  for (const loading of loadings) {
    const own = segments.filter(
      (_, at) =>
        !Number.isNaN(flows[at]) && loadingOf(flows[at], limitOf(lines[at], flows[at])) === loading,
    );
    stroke(own, loading.colour, loading.width * Math.max(thickness, loading.width / 2.4));
  }
}

/**
 * @param {Line[]} lines
 * @param {Numbers} flows
 */
function paintFlows(lines, flows) {
  shapes.segments.forEach((segment, at) => {
    const [flow, limit] = [flows[at], limitOf(lines[at], flows[at])];
    const middle = between(
      segment,
      0.45 + 0.16 * Math.ceil(segment.twins / 2) * (-1) ** segment.twins,
    );
    if (!inView(middle)) return;
    const loading = loadingOf(flow, limit);
    if (factor.value * Math.abs(flow) > 0.005)
      paintArrow(segment, flow, loading.colour, 5 + 2.2 * loading.width);
    if (shapes.room < NUMBERED_FROM) return;
    const carried = `${brief(factor.value * Math.abs(flow))}${limit ? ` / ${brief(factor.value * limit)}` : ""}`;
    const rank = isPicked("line", lines[at].id) ? 9 : LOADINGS.indexOf(loading);
    const ends = [segment.from, segment.to];
    if (rank || ends.every(inView)) label(Number.isNaN(flow) ? "open" : carried, middle, rank);
  });
}

/**
 * @param {SolvedGrid} solved
 * @param {Numbers} prices
 * @param {number[]} range
 */
function paintBuses({ grid, scenario: { units } }, prices, range) {
  const { points, room } = shapes;
  const width = Math.min(Math.max(room / 2.6, 3.5), 4 * typeSize());
  const height = Math.max(width / 4.5, 3.5);
  const hosted = Map.groupBy(units, (unit) => unit.bus);
  points.forEach(({ x, y }, at) => {
    if (!inView({ x, y })) return;
    const { id, load } = grid.buses[at];
    const bar = /** @type {const} */ ([x - width / 2, y - height / 2, width, height]);
    const chosen = isPicked("bus", id);
    Object.assign(pen, { fillStyle: priceColour(prices[at], range) }).fillRect(...bar);
    Object.assign(pen, { strokeStyle: themeColour(chosen ? "--accent" : "--muted") });
    Object.assign(pen, { lineWidth: chosen ? 3 : Math.min(room / 30, 1) }).strokeRect(...bar);
    if (room < NAMED_FROM) return;
    const offset = height / 2 + 0.75 * typeSize();
    const numbered = room >= NUMBERED_FROM;
    const own = labelOf(grid.buses[at]);
    const name = numbered ? `${own.slice(0, 16)} ${dollars(prices[at])}` : own.slice(0, 8);
    shapes.taken.push({ x, y, width, height });
    label(name, { x, y: y - offset }, chosen ? 9 : 1.5, numbered);
    const names = (hosted.get(id) ?? []).map((unit) => labelOf(unit).slice(0, 12));
    const served = [
      ...(names.length > 2 ? [`${names.length} units`] : names),
      ...(load ? ["load"] : []),
    ];
    if (numbered) label(served.join(", "), { x, y: y + offset }, 0.5);
  });
}

/** @type {(kind: GridPart["kind"], id: string) => boolean} */
const isPicked = (kind, id) => picked.value?.kind === kind && picked.value.id === id;

const paint = oncePerFrame(() => {
  // Measuring a hidden picture would make the browser lay out the whole page early.
  if (stage.closest("[hidden]")) return;
  const scale = devicePixelRatio;
  Object.assign(canvas, { width: stage.clientWidth * scale, height: stage.clientHeight * scale });
  shapes = NOTHING;
  if (!solved.value || !stage.clientWidth) return;
  shapes = measure();
  const [{ grid, final_prices }, { step, flows, prices }] = [solved.value, gridNow()];
  const { lines } = grid;
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" }).scale(
    scale,
    scale,
  );
  // In a crowd, the lines that matter go over the buses.
  const beneath = shapes.room < NAMED_FROM ? 2 : LOADINGS.length;
  paintLines(lines, flows, LOADINGS.slice(0, beneath));
  if (shapes.room >= NAMED_FROM) paintFlows(lines, flows);
  paintBuses(solved.value, prices, priceRange(final_prices));
  if (beneath < LOADINGS.length) paintLines(lines, flows, LOADINGS.slice(beneath));
  paintLabels();
  $("#grid-step").textContent = `at step ${step.toLocaleString("en")}`;
});

/**
 * @param {Segment} segment
 * @param {Point} point
 */
function distanceTo(segment, { x, y }) {
  const [dx, dy] = [segment.to.x - segment.from.x, segment.to.y - segment.from.y];
  const along = ((x - segment.from.x) * dx + (y - segment.from.y) * dy) / (dx * dx + dy * dy) || 0;
  const nearest = between(segment, Math.min(Math.max(along, 0), 1));
  return Math.hypot(nearest.x - x, nearest.y - y);
}

/**
 * The bus or line under the pointer, with its place in its list.
 * @param {Point} pointer
 * @returns {GridPart & { at: number } | null}
 */
function partAt(pointer) {
  if (!solved.value || shapes === NOTHING) return null;
  const { grid } = solved.value;
  /** @type {(distances: number[], reach: number) => number} */
  const nearest = (distances, reach) => {
    const least = Math.min(...distances);
    return least <= reach ? distances.indexOf(least) : -1;
  };
  const toBuses = shapes.points.map(({ x, y }) => Math.hypot(x - pointer.x, y - pointer.y));
  const bus = nearest(toBuses, Math.min(shapes.room / 4, 2.5 * REACH));
  if (bus >= 0) return { kind: "bus", id: grid.buses[bus].id, at: bus };
  const line = nearest(
    shapes.segments.map((segment) => distanceTo(segment, pointer)),
    REACH,
  );
  return line < 0 ? null : { kind: "line", id: grid.lines[line].id, at: line };
}

/** @param {GridPart & { at: number }} part */
function reading({ kind, id, at }) {
  const { flows, prices } = gridNow();
  if (kind === "bus") {
    const { name, area } = given(solved.value).grid.buses[at];
    const known = [id, name, area && `area ${area}`].filter(Boolean).join(", ");
    return `Bus ${known}: ${figure(prices[at], 5)} $/MWh`;
  }
  if (Number.isNaN(flows[at])) return `Line ${id} is open.`;
  const line = given(solved.value).grid.lines[at];
  const [{ source, target }, limit] = [line, limitOf(line, flows[at])];
  const way = (flows[at] < 0 ? [target, source] : [source, target]).join(" to ");
  const against = limit ? `limit ${figure(factor.value * limit, 6)}` : "no limit";
  return `Line ${id}: ${power(Math.abs(flows[at]), 4)} from ${way}, ${against}`;
}

stage.addEventListener("pointermove", (move) => {
  const part = partAt(pointerAt(move));
  $("#grid-reading").textContent = part ? reading(part) : "";
});
stage.addEventListener("pointerleave", () => ($("#grid-reading").textContent = ""));
stage.addEventListener("click", (click) => !wasDragged() && picked.set(partAt(pointerAt(click))));

/**
 * Bring a bus or a line to the middle, near enough to be read.
 * @param {GridPart} part
 */
export function goTo({ kind, id }) {
  const parts = solved.value?.grid[kind === "bus" ? "buses" : "lines"];
  const at = parts?.findIndex((part) => part.id === id) ?? -1;
  if (shapes === NOTHING || at < 0) return;
  const point = kind === "bus" ? shapes.points[at] : between(shapes.segments[at], 0.5);
  centreOn(point, (viewport.value.zoom * NUMBERED_FROM * 1.3) / shapes.room);
}

solved.watch((now) => {
  if (!now) return;
  /** @type {(className: string, colour: string, text: string) => HTMLElement} */
  const swatch = (className, colour, text) => {
    const entry = element("span", { className }, text);
    entry.style.setProperty("--colour", colour);
    return entry;
  };
  const [low, middle, high] = priceRange(now.final_prices).map(dollars);
  const onePrice = new Set(now.final_prices.map(dollars)).size === 1;
  const ramp = `linear-gradient(90deg, ${PRICE_COLOURS.map((parts) => `rgb(${parts})`)})`;
  $("#grid-key").replaceChildren(
    ...LOADINGS.slice(1).map(({ name, colour }) => swatch("loading", colour, name)),
    element("span", { className: "gap" }),
    onePrice
      ? `All buses end at ${middle}`
      : element("span", {}, `${low} `, swatch("prices", ramp, high)),
  );
});

new ResizeObserver(paint).observe(stage);
watchAll([solved, playhead, viewport, picked, theme, enlarged, factor], paint);
