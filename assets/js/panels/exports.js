// Downloads: files from the server, and pictures of the charts.

import { fromBase64 } from "../core/bytes.js";
import { job } from "../core/job.js";
import { $, element, onAction } from "../core/page.js";
import { themeColour } from "../core/theme.js";
import { warn } from "../core/toast.js";
import { versioned } from "../scenario/link.js";
import { isRefused } from "../scenario/result.js";
import { scenario } from "../scenario/store.js";
import { plotOf } from "./charts.js";

const PICTURE = { width: 900, height: 500 };
const PNG_SCALE = 2;
const KEPT_FOR = 60_000;

function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}

const wanted = [];

const exports = job("export", {
  show({ error, passing, finished, name, content }) {
    if (!error && !finished) return;
    if (!error) save(name, fromBase64(content));
    else if (!passing) warn(error);
    if (wanted.length) exports.start(wanted.shift());
  },
});

export function download(kind) {
  // Half-finished work can be kept too, though the server would refuse it.
  if (kind === "scenario.json" && isRefused())
    return save("unfinished-scenario.json", JSON.stringify(versioned(scenario()), null, 1));
  const request = { kind, scenario: scenario() };
  if (exports.state.value === "running") wanted.push(request);
  else exports.start(request);
}

onAction("export", ({ dataset }) => {
  $("#exports").open = false;
  download(dataset.kind);
});

onAction("save-chart", async ({ dataset: { chart, format } }) => {
  const { data, layout } = plotOf(chart);
  if (!data) return warn("There is no chart to save yet.");
  // On the page a chart is transparent, which other programs would show as black or white.
  const figure = { data, layout: { ...layout, paper_bgcolor: themeColour("--card") } };
  const scale = format === "png" ? PNG_SCALE : 1;
  const image = await window.Plotly.toImage(figure, {
    ...PICTURE,
    format,
    scale,
    imageDataOnly: true,
  });
  save(`dermviz-${chart}.${format}`, format === "png" ? fromBase64(image) : image);
});
