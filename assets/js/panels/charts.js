// Draws the server's figures in the page's theme, with the selection and the playhead on them.

import { unpacked } from "../core/bytes.js";
import { enlarged } from "../core/enlarge.js";
import { given } from "../core/given.js";
import { watchAll } from "../core/observable.js";
import { $, $$, config, fillSlots, oncePerFrame, page } from "../core/page.js";
import { theme, themeColour } from "../core/theme.js";
import { unitCalled } from "../scenario/edits.js";
import { isAtEnd, playhead, result } from "../scenario/result.js";
import { select, selectedUnit, selection } from "../scenario/selection.js";
import { scenario } from "../scenario/store.js";
import { limitLines } from "./limit_lines.js";
import { built } from "./tables.js";

const OVER_TIME = ["power", "price", "residual", "timeline"];
const NARROW = 420;
const FADED = 0.33;
// Type and lines, on a chart that fills the window.
const LARGER = 1.5;
const ON_WHITE = { ink: config.chartColours["--ink"], paper: "#ffffff" };
const OPTIONS = {
  displayModeBar: false,

  showTips: false,
  typesetMath: false,
};

/** @type {Map<string, Figure>} */
const figures = new Map();
/** @type {Map<string, unknown[]>} */
const drawn = new Map();

/** @param {string} name */
export const plotOf = (name) => /** @type {Plot} */ ($(`#chart-${name}`).firstChild);

/**
 * @param {Figure} figure
 * @returns {Figure}
 */
function themed(figure) {
  if (theme.value === "light") return structuredClone(figure);
  const colours = Object.entries(config.chartColours);
  const dark = new Map(colours.map(([name, light]) => [light, themeColour(name)]));
  return JSON.parse(JSON.stringify(figure), (key, value) =>
    key.endsWith("color") ? (dark.get(value) ?? value) : value,
  );
}

/**
 * A trace can hold several units' lines, end to end and of equal length.
 * @param {Trace} trace
 */
function withHoverNames(trace) {
  const labels = trace.meta?.labels;
  if (!labels) return trace;
  const [x, y] = [unpacked(trace.x), unpacked(trace.y)];
  const length = y.length / labels.length;
  const text = Array.from(y, (_, at) => labels[Math.floor(at / length)]);
  return { ...trace, x, y, text, hoverinfo: "all", hovertemplate: config.unitHover };
}

/**
 * @param {Trace[]} traces
 * @param {string} [id]
 */
function withHighlight(traces, id) {
  const holder = traces.find((trace) => trace.meta?.units.includes(id));
  if (!holder) return traces;
  const { units } = holder.meta;
  const length = holder.y.length / units.length;
  const start = units.indexOf(id) * length;
  /** @param {unknown[]} values */
  const own = (values) => values.slice(start, start + length);
  const bold = { ...holder, x: own(holder.x), y: own(holder.y), text: own(holder.text) };
  Object.assign(bold, {
    meta: { highlight: id },
    showlegend: false,
    line: { ...holder.line, width: 3.5 },
  });
  return [...traces.map((trace) => (trace.meta ? { ...trace, opacity: FADED } : trace)), bold];
}

/**
 * Every size of type and width of line in a part of a figure, times `LARGER`.
 * @param {Trace} part
 */
function magnify(part) {
  for (const [key, value] of Object.entries(part)) {
    if (["size", "width"].includes(key) && typeof value === "number") part[key] = LARGER * value;
    else if (value?.constructor === Object || key === "annotations") magnify(value);
  }
}

/**
 * @param {Figure} figure
 * @param {string | undefined} id
 * @param {Inks} inks
 * @returns {Figure}
 */
function withSelection({ data, layout }, id, inks) {
  const traces = withHighlight(data.map(withHoverNames), id);
  const limits = limitLines(layout, traces, id, inks);
  const annotations = [...(layout.annotations ?? []), ...limits.annotations];
  return { data: traces.toSpliced(-1, 0, ...limits.traces), layout: { ...layout, annotations } };
}

/**
 * A chart in the light theme, as far as the user has zoomed it.
 * @param {string} name
 */
export function forPaper(name) {
  if (!drawn.has(name)) return null;
  const figure = withSelection(
    structuredClone(given(figures.get(name))),
    selectedUnit()?.id,
    ON_WHITE,
  );
  for (const axis of ["xaxis", "yaxis"])
    figure.layout[axis].range = [...plotOf(name).layout[axis].range];
  return figure;
}

/**
 * @param {Window["Plotly"]} Plotly
 * @param {string} name
 * @param {Figure} figure
 */
function drawOne(Plotly, name, figure) {
  const plot = plotOf(name);
  const { clientWidth: width, clientHeight: height } = given(plot.parentElement);
  const highlighted = figure.data.some((trace) => trace.meta) ? selectedUnit()?.id : undefined;
  const large = Boolean(enlarged.value?.contains(plot)) && width > 2 * NARROW;
  const inputs = [figure, theme.value, highlighted, width, height, large];
  const before = drawn.get(name);
  if (!width || inputs.every((each, at) => each === before?.[at])) return;
  drawn.set(name, inputs);
  // The user's zoom lasts for as long as the figure does.
  const uirevision = figure === before?.[0] ? plot.layout.uirevision : performance.now();
  const inks = { ink: themeColour("--ink"), paper: themeColour("--card") };
  const { data, layout } = withSelection(themed(figure), highlighted, inks);
  // Where it is narrow, the canvas has to serve as the key to the units' colours.
  if (width < NARROW)
    for (const trace of data) trace.showlegend = trace.meta ? false : trace.showlegend;
  if (large) [layout, ...data].forEach(magnify);
  Plotly.react(plot, data, { ...layout, width, height, uirevision }, OPTIONS);
  if (before) return;
  plot.on("plotly_afterplot", placeCursors);
  plot.on("plotly_click", ({ points }) => {
    plot.dispatchEvent(new CustomEvent("point", { detail: points[0] }));
  });
}

function drawVisible() {
  for (const [name, figure] of figures) {
    const isFirst = !drawn.size;
    drawOne(window.Plotly, name, figure);
    // The very first chart is slow to draw, and need not wait for the second.
    if (isFirst && drawn.size) return setTimeout(drawVisible);
  }
  page.dataset.drawing = "false";
}

const drawInNextFrame = oncePerFrame(drawVisible);

function draw() {
  page.dataset.drawing = "true";
  drawInNextFrame();
}

/**
 * Show the parts of an answer that say where they go: figures, text and tables.
 * @param {Presentable} answer
 */
export function present({ figures: fresh = {}, slots = {}, children = {} }) {
  for (const [name, figure] of Object.entries(fresh)) figures.set(name, figure);
  for (const [id, content] of Object.entries(children)) {
    $(`#${id}`).replaceChildren(...built(content));
  }
  fillSlots(slots);
  draw();
  // An answer does not wait for the next frame, only for the other panels to make their changes.
  queueMicrotask(drawVisible);
}

const placeCursors = oncePerFrame(() => {
  const frames = result.value?.frames;
  for (const name of OVER_TIME) {
    const cursor = $(`.chart.${name} .cursor`);
    const { xaxis, yaxis } = plotOf(name)._fullLayout ?? {};
    const x =
      frames &&
      xaxis?.d2p?.(
        Math.max(playhead.value.step, xaxis.type === "log" ? config.logOrigin : 0) *
          frames.axisScale,
      );
    cursor.hidden = !(x >= -1 && x <= xaxis._length) || isAtEnd();
    if (cursor.hidden) continue;
    const box = { left: xaxis._offset + x, top: yaxis._offset, height: yaxis._length };
    for (const [side, pixels] of Object.entries(box)) cursor.style.setProperty(side, `${pixels}px`);
  }
});

// A chart also changes size when its view opens.
const resizes = new ResizeObserver(draw);
for (const area of $$(".plot")) resizes.observe(area);

// A finger scrolls the page, and zooms only a chart that fills the window. A tap still arrives,
// as the mouse events that the browser makes of it.
for (const area of $$(".plot")) {
  const options = { capture: true, passive: true };
  area.addEventListener(
    "touchstart",
    (touch) => enlarged.value || touch.stopPropagation(),
    options,
  );
}

// A click on a unit's line selects that unit.
for (const name of OVER_TIME) {
  plotOf(name).addEventListener("point", ({ detail: { data, pointIndex } }) => {
    const units = data.meta?.units;
    const id = units?.[Math.floor((pointIndex * units.length) / data.y.length)];
    if (unitCalled(scenario(), id)) select(id);
  });
}

result.watch(present);
playhead.watch(placeCursors);
watchAll([selection, theme, enlarged], draw);
