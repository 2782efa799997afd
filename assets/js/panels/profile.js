// A load, an availability or a price by period, which can be dragged, keyed and pasted into shape.

import { given } from "../core/given.js";
import { count, decimalMark, parseNumber } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, $$, element, setChoices } from "../core/page.js";
import { warn } from "../core/toast.js";
import { unitColours } from "../scenario/colours.js";
import { dayOf, hoursOf, periodShown } from "../scenario/day.js";
import { hasTariff } from "../scenario/edits.js";
import { cellsOf, headingRows } from "../scenario/paste.js";
import { keyOfPrice, profilesOf, withStroke } from "../scenario/profiles.js";
import { result } from "../scenario/result.js";
import { factor, relabelled } from "../scenario/scale.js";
import { selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { period, view } from "../scenario/view.js";
import { importFiles } from "./imports.js";

// A share of the whole, or for a price $/MWh.
const [NUDGE, PRICE_NUDGE] = [0.02, 5];

const area = $("#profile");
const owner = $("select#profile-of");
const byTouch = $("input#profile-touch");
const reading = $("#profile-reading");
/**
 * While the pointer is down: the `values` so far, its `last` point, and the `range` of the scale.
 * @type {{ values: number[], last: number[], range: number[] } | null}
 */
let stroke = null;
/** The one on show. @type {Profile} */
let profile;

const values = () => stroke?.values ?? profile.values();
const range = () => stroke?.range ?? profile.range(values());

/** @param {number} at */
function describe(at) {
  reading.textContent = `${hoursOf(dayOf(scenario()), at)}: ${profile.reading(values()[at])}`;
}

/** @param {string} [wanted] The key of the profile to turn to. */
function draw(wanted = owner.value) {
  if (!scenario().day || view.value !== "day") return;
  const profiles = profilesOf(scenario());
  profile = profiles.find(({ key }) => key === wanted) ?? profiles[0];
  setChoices(
    owner,
    profiles.map(({ key, title }) => [key, title]),
  );
  owner.value = profile.key;
  const [heights, [low, high]] = [values(), range()];
  /** @param {number} value */
  const percent = (value) => `${(100 * value) / (high - low)}%`;
  if (area.children.length !== heights.length)
    area.replaceChildren(...heights.map(() => element("div")));
  $$("div", area).forEach((bar, at) => {
    const height = Math.max(heights[at], low);
    bar.style.height = percent(Math.abs(height));
    bar.style.bottom = percent(Math.min(height, 0) - low);
    bar.classList.toggle("shown", at === periodShown());
  });
  area.style.setProperty("--zero", percent(-low));
  area.style.setProperty("--colour", unitColours().get(profile.unit ?? "") ?? "var(--muted)");
  area.style.gap = heights.length > 60 ? "0" : "";
  describe(stroke?.last[0] ?? periodShown());
}

/** @param {PointerEvent} pointer */
function pointOf({ clientX, clientY }) {
  const box = area.getBoundingClientRect();
  /** @param {number} share */
  const within = (share) => Math.min(Math.max(share, 0), 1);
  const [{ length }, [low, high]] = [values(), range()];
  const at = Math.min(Math.floor(length * within((clientX - box.left) / box.width)), length - 1);
  return [at, low + (high - low) * within((box.bottom - clientY) / box.height)];
}

/** @param {PointerEvent} pointer */
function extend(pointer) {
  if (!stroke) return describe(pointOf(pointer)[0]);
  const point = pointOf(pointer);
  stroke = { ...stroke, values: withStroke(stroke.values, stroke.last, point), last: point };
  draw();
}

area.addEventListener("pointerdown", (pointer) => {
  // A finger is more often scrolling, or on its way past.
  if (pointer.button || (pointer.pointerType === "touch" && !byTouch.checked)) return;
  area.setPointerCapture(pointer.pointerId);
  stroke = { values: values(), last: pointOf(pointer), range: range() };
  extend(pointer);
});
area.addEventListener("pointermove", extend);
area.addEventListener("pointerup", () => {
  const drawn = stroke?.values;
  stroke = null;
  if (drawn) edit(profile.changed(drawn));
});
area.addEventListener("pointercancel", () => {
  stroke = null;
  draw();
});

area.addEventListener("keydown", (press) => {
  const [across, up = 0] = [
    { ArrowLeft: -1, ArrowRight: 1 }[press.key],
    { ArrowDown: -1, ArrowUp: 1 }[press.key],
  ];
  if (!across && !up) return;
  press.preventDefault();
  const at = periodShown();
  if (across) return period.set(Math.min(Math.max(at + across, 0), values().length - 1));
  // Left to itself, the period on show would follow the peak as that moves.
  period.set(at);
  const [nudged, [low, high]] = [
    values()[at] + up * (profile.isPrice ? PRICE_NUDGE : NUDGE),
    range(),
  ];
  const point = [at, profile.isPrice ? nudged : Math.min(Math.max(nudged, low), high)];
  edit(profile.changed(withStroke(values(), point, point)), "profile");
});

/**
 * @param {string[]} texts
 * @param {(number: number) => number} valueFor
 */
function pasteNumbers(texts, valueFor) {
  const [mark, { length }] = [decimalMark(texts), values()];
  const numbers = texts
    .map((text) => parseNumber(text, mark))
    .filter((each) => typeof each === "number");
  const by = profile.isPrice ? 1 : factor.value;
  if (numbers.length === length && texts.length === length)
    return edit(profile.changed(numbers.map((each) => valueFor(each / by))));
  const unit = profile.isPrice ? "$/MWh" : relabelled("MW");
  warn(
    `This needs ${count(length, "number")} in ${unit}, one for each period. Nothing was pasted.`,
  );
}

document.addEventListener("paste", (paste) => {
  if (view.value !== "day" || document.activeElement.closest('input[type="text"]')) return;
  const rows = cellsOf(given(paste.clipboardData).getData("text/plain"));
  if (!rows.length) return;
  paste.preventDefault();
  // Bare numbers, in a row or a column, are for the profile on show.
  const cells = rows.length === 1 ? rows[0].map((cell) => [cell]) : rows;
  const bare = !headingRows(cells) && cells.every((row) => row.length === 1);
  if (bare && profile.fromPasted) return pasteNumbers(cells.flat(), profile.fromPasted);
  const heading = profile.heading + (factor.value > 1 && !profile.unit ? " (kW)" : "");
  const table = bare ? [["period", heading], ...cells.map(([cell], at) => [at + 1, cell])] : rows;
  /** @param {string | number} cell */
  const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
  const text = table.map((row) => row.map(quoted).join("\t")).join("\n");
  importFiles([new File([text], "Pasted profile.tsv")]);
});

owner.addEventListener("change", () => draw());
selection.watch(() => {
  const unit = selectedUnit();
  if (unit?.available) draw(unit.id);
  else if (unit && hasTariff(unit)) draw(keyOfPrice("price", unit.id));
});
watchAll([work, view, result, period, factor], draw);
