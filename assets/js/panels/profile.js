// The profile of the demand or of a unit, which can be dragged, keyed and pasted into shape.

import { given } from "../core/given.js";
import { figure } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, $$, element, setChoices } from "../core/page.js";
import { unitColours } from "../scenario/colours.js";
import {
  dayOf,
  hoursOf,
  periodShown,
  profileOf,
  withProfile,
  withStroke,
} from "../scenario/day.js";
import { roleOf, unitCalled } from "../scenario/edits.js";
import { cellsOf, headingRows } from "../scenario/paste.js";
import { result } from "../scenario/result.js";
import { selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { period, view } from "../scenario/view.js";
import { importFiles } from "./imports.js";

const HEADROOM = 1.25;
const NUDGE = 0.02;

const area = $("#profile");
const owner = $("select#profile-of");
const byTouch = $("input#profile-touch");
const reading = $("#profile-reading");
/**
 * While the pointer is down: the `values` so far, its `last` point, and the `top` of the scale.
 * @type {{ values: number[], last: number[], top: number } | null}
 */
let stroke = null;

const values = () => stroke?.values ?? profileOf(scenario(), owner.value);
const top = () => stroke?.top ?? (owner.value ? 1 : HEADROOM * Math.max(...values(), 0.1));

/** @param {number} at */
function describe(at) {
  const whole = owner.value ? Number(unitCalled(scenario(), owner.value)?.max) : scenario().demand;
  const share = values()[at];
  reading.textContent = `${hoursOf(dayOf(scenario()), at)}: ${figure(share * whole)} MW, ${figure(100 * share)}%`;
}

function draw() {
  const { day, units } = scenario();
  if (!day || view.value !== "day") return;
  const limited = units.filter((unit) => roleOf(unit) === "generator" && Number(unit.max) > 0);
  limited.sort((one, other) => Number(!one.available) - Number(!other.available));
  setChoices(owner, [["", "the demand"], ...limited.map(({ id }) => [id, id])]);
  const [shares, scale] = [values(), top()];
  if (area.children.length !== shares.length)
    area.replaceChildren(...shares.map(() => element("div")));
  $$("div", area).forEach((bar, at) => {
    bar.style.height = `${(100 * Math.max(shares[at], 0)) / scale}%`;
    bar.classList.toggle("shown", at === periodShown());
  });
  area.style.setProperty("--colour", unitColours().get(owner.value) ?? "var(--muted)");
  area.style.gap = shares.length > 60 ? "0" : "";
  describe(stroke?.last[0] ?? periodShown());
}

/** @param {PointerEvent} pointer */
function pointOf({ clientX, clientY }) {
  const box = area.getBoundingClientRect();
  /** @param {number} share */
  const within = (share) => Math.min(Math.max(share, 0), 1);
  const { length } = values();
  const at = Math.min(Math.floor(length * within((clientX - box.left) / box.width)), length - 1);
  return [at, top() * within((box.bottom - clientY) / box.height)];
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
  stroke = { values: values(), last: pointOf(pointer), top: top() };
  extend(pointer);
});
area.addEventListener("pointermove", extend);
area.addEventListener("pointerup", () => {
  const drawn = stroke?.values;
  stroke = null;
  if (drawn) edit(withProfile(scenario(), owner.value, drawn));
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
  const point = [at, Math.min(Math.max(values()[at] + up * NUDGE, 0), top())];
  edit(withProfile(scenario(), owner.value, withStroke(values(), point, point)), "profile");
});

document.addEventListener("paste", (paste) => {
  if (view.value !== "day" || document.activeElement.closest('input[type="text"]')) return;
  const rows = cellsOf(given(paste.clipboardData).getData("text/plain"));
  if (!rows.length) return;
  paste.preventDefault();
  // Bare numbers, in a row or a column, are for the profile on show.
  const cells = rows.length === 1 ? rows[0].map((cell) => [cell]) : rows;
  const bare = !headingRows(cells) && cells.every((row) => row.length === 1);
  const table = bare
    ? [["period", owner.value || "load"], ...cells.map(([cell], at) => [at + 1, cell])]
    : rows;
  /** @param {string | number} cell */
  const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
  const text = table.map((row) => row.map(quoted).join("\t")).join("\n");
  importFiles([new File([text], "Pasted profile.tsv")]);
});

owner.addEventListener("change", draw);
selection.watch(() => {
  if (selectedUnit()?.available) owner.value = given(selectedUnit()).id;
  draw();
});
watchAll([work, view, result, period], draw);
