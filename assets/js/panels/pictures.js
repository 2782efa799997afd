// A chart as a picture file: on white, with its title and the run's settings.

import { fromBase64 } from "../core/bytes.js";
import { save } from "../core/downloads.js";
import { $, around, onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { lastResult } from "../scenario/result.js";
import { forPaper } from "./charts.js";

const PICTURE = { width: 960, height: 560 };
const PNG_SCALE = 2;
const LINE = /(.{1,125})(?:, |$)/g;

// As `literal` in dermviz/figures/style.py.
/** @param {string} text */
const literal = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

onAction("save-chart", async (pressed) => {
  const { chart = "", format } = pressed.dataset;
  const figure = forPaper(chart);
  if (!figure) return warn("There is no chart to save yet.");
  const { scenario, slots } = lastResult();
  const heading = $("h2", around(pressed, ".chart")).textContent;
  /** @type {Record<string, string>} */
  const whose = { compare: "The present run: ", imbalance: "Scenario: ", race: "Scenario: " };
  const settings = [...`${whose[chart] ?? ""}${slots.settings}`.matchAll(LINE)];
  const layout = {
    ...figure.layout,
    paper_bgcolor: "#ffffff",
    title: {
      text: literal([heading, scenario.name.slice(0, 80)].filter(Boolean).join(": ")),
      subtitle: {
        text: settings.map(([, line]) => literal(line)).join("<br>"),
        font: { size: 12 },
      },
      x: 0.02,
      y: 0.965,
      yanchor: "top",
    },
    margin: { ...figure.layout.margin, t: 104 },
    legend: {
      ...figure.layout.legend,
      orientation: "v",
      x: 1.01,
      y: 1,
      yref: "paper",
      maxheight: 1,
    },
  };
  const options = { ...PICTURE, format, scale: format === "png" ? PNG_SCALE : 1 };
  const image = await window.Plotly.toImage(
    { data: figure.data, layout },
    { ...options, imageDataOnly: true },
  );
  save(`dermviz-${chart}.${format}`, format === "png" ? fromBase64(image) : image);
});
