// The selected unit's min and max, on a chart of powers. dermviz/figures/limit_lines.py packs them.

import { unpacked } from "../core/bytes.js";
import { given } from "../core/given.js";
import { rounded } from "../core/numbers.js";

/**
 * The range of all units' lines, widened by itself: a limit beyond that would flatten them.
 * @param {Trace[]} traces
 */
function reach(traces) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of traces.flatMap((trace) => (trace.meta?.units ? [...trace.y] : []))) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  const span = high - low || Math.abs(high);
  return [low - span, high + span];
}

/**
 * Lines and labels to add to the figure. A limit that is too far off gets only its label.
 * @param {Figure["layout"]} layout
 * @param {Trace[]} traces
 * @param {string | undefined} id
 * @param {Inks} inks
 */
export function limitLines({ meta }, traces, id, { ink, paper }) {
  const column = meta?.limits?.units.indexOf(id) ?? -1;
  /** @type {{ traces: Trace[], annotations: object[] }} */
  const added = { traces: [], annotations: [] };
  if (column < 0) return added;
  /** @type {{ units: string[], spans: number[][], measure: string }} */
  const { units, spans, measure } = meta.limits;
  const { color } = given(traces.find((trace) => trace.meta?.highlight)).line;
  const [low, high] = reach(traces);
  for (const side of ["min", "max"]) {
    const all = unpacked(meta.limits[side]);
    const levels = spans.map((_, stretch) => all[stretch * units.length + column]);
    const shown = levels.map((level) => (level >= low && level <= high ? level : NaN));
    const last = levels.findLast(Number.isFinite);
    if (last === undefined) continue;
    added.traces.push({
      type: "scatter",
      mode: "lines",
      name: side,
      meta: { limit: side },
      x: spans.flatMap((span) => [...span, NaN]),
      y: shown.flatMap((level) => [level, level, NaN]),
      line: { color, width: 2, dash: "2px,3px" },
      showlegend: false,
      hovertemplate: `${side} %{y} ${measure}<extra></extra>`,
    });
    const beyond = last > high ? " ↑" : last < low ? " ↓" : "";
    added.annotations.push({
      text: `${side} ${rounded(last, 6).toLocaleString("en", { maximumFractionDigits: 9 })} ${measure}${beyond}`,
      xref: "paper",
      x: side === "max" ? 0.4 : 0.6,
      ...(beyond ? { yref: "paper", y: Number(last > high) } : { y: last, yanchor: "middle" }),
      showarrow: false,
      font: { color: ink },
      bgcolor: paper,
    });
  }
  return added;
}
