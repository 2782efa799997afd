// The chart of units by periods, in which a click or a drag switches a unit on or off.

import { given } from "../core/given.js";
import { watchAll } from "../core/observable.js";
import { $, actionButton, element, onAction } from "../core/page.js";
import { startHour } from "../scenario/clock.js";
import { isLargeFleet, unitColours } from "../scenario/colours.js";
import { costAt } from "../scenario/costs.js";
import { dayOf, hoursOf, periodShown } from "../scenario/day.js";
import { labelOf, unitCalled, withUnit } from "../scenario/edits.js";
import { result } from "../scenario/result.js";
import {
  choicesOf,
  isSwitchable,
  nextState,
  spellsOf,
  statesOf,
  withChoices,
  withState,
} from "../scenario/schedules.js";
import { edit, scenario, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";

// More rows than this are narrow, and stand in blocks side by side.
const FEW_ROWS = 14;
const MOST_ROWS_IN_A_BLOCK = 26;
const MOST_TICKS = 4;
const HOURS_BETWEEN_TICKS = [1, 2, 3, 6, 12, 24, 48, 168];
/** @type {Record<State, string>} */
const WORDS = {
  on: "on",
  off: "off",
  either: "either way",
  supply: "may only supply",
  take: "may only take",
};

const area = $("#on-off-chart");
const reading = $("#on-off-reading");

/** The cell that the pointer or the keyboard is on. @type {{ id: string, at: number } | null} */
let cursor = null;
/**
 * While the pointer is down: the unit as it would become, and what is painted from where.
 * @type {{ unit: Unit, from: number, state: State } | null}
 */
let stroke = null;
/** By unit id, in the order shown. @type {Map<string, HTMLElement>} */
let strips = new Map();

const periods = () => dayOf(scenario()).profile.length;

/** @param {Unit} unit */
const isDirected = (unit) => Array.isArray(unit.direction);

/** Those that the chart has a row for. */
export const scheduledUnits = () =>
  scenario().units.filter((unit) => isSwitchable(unit) || "on" in unit || isDirected(unit));

/** $/MWh at full output, so that the units that run most stand first. @param {Unit} unit */
function merit(unit) {
  const power = Number(unit.max ?? unit.min);
  return isDirected(unit) ? Number.MAX_VALUE : costAt(unit, power) / power || 0;
}

/** @param {Unit} unit */
const bars = (unit) =>
  spellsOf(unit, dayOf(scenario())).map(({ state, periods, short }) => {
    const bar = element("span", { className: short ? `${state} short` : state });
    bar.style.flexGrow = String(periods);
    return bar;
  });

/** @param {Day} day */
function axis(day) {
  const [first, length] = [startHour(day), day.hours * day.profile.length];
  const step =
    HOURS_BETWEEN_TICKS.find((each) => length / each <= MOST_TICKS) ??
    Math.ceil(length / MOST_TICKS);
  const ticks = element("div", { className: "ticks" });
  for (let hour = Math.ceil(first / step) * step; hour <= first + length; hour += step) {
    const tick = ticks.appendChild(element("span", {}, `${hour} h`));
    tick.style.left = `${(100 * (hour - first)) / length}%`;
  }
  return [element("span"), ticks];
}

/** By unit id, the first shade of its fuel: among many rows, a pale one would look as if off. */
function fuelColours() {
  const shades = new Map(Object.entries(result.value?.fuel_colours ?? {}));
  const { units } = scenario();
  const firsts = new Map([...units].reverse().map(({ id, fuel }) => [fuel, id]));
  return new Map(units.map(({ id, fuel }) => [id, shades.get((fuel && firsts.get(fuel)) ?? id)]));
}

function draw() {
  const { day } = scenario();
  if (!day || view.value !== "day") return;
  const units = scheduledUnits().sort((one, other) => merit(one) - merit(other));
  const colours = isLargeFleet() ? fuelColours() : unitColours();
  strips = new Map();
  /** @param {Unit} unit */
  function rowOf(unit) {
    const { id } = unit;
    const strip = element("div", { className: "strip", dataset: { id } }, ...bars(unit));
    strip.style.setProperty("--colour", colours.get(id) ?? "var(--accent)");
    strips.set(id, strip);
    return [element("span", { className: "name", title: labelOf(unit) }, labelOf(unit)), strip];
  }
  const many = units.length > FEW_ROWS;
  const count = Math.max(Math.ceil(units.length / MOST_ROWS_IN_A_BLOCK), Math.min(units.length, 1));
  const size = Math.ceil(units.length / count);
  const blocks = Array.from({ length: count }, (_, number) => {
    const rows = units.slice(number * size, (number + 1) * size).flatMap(rowOf);
    return element("div", { className: "block" }, ...rows, ...axis(day));
  });
  area.replaceChildren(...blocks);
  area.hidden = !units.length;
  area.classList.toggle("many", many);
  area.classList.toggle("fine", periods() > 96);
  area.style.setProperty("--periods", String(periods()));
  $("#on-off-key").textContent = keyFor(units);
  actionButton("all-on").hidden = !units.some((unit) => "on" in unit || isDirected(unit));
  showCursor();
}

/** @param {Unit[]} units */
function keyFor(units) {
  const sentences = [
    !units.every(isDirected) && "Filled is on, with the cheapest units first.",
    units.some(isDirected) && "In a row of directions, the top is supply and the bottom is take.",
    units.length && "Click or drag to switch.",
    $(".short", area) && "A red outline breaks a minimum time.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function showCursor() {
  $(".chosen", area)?.classList.remove("chosen");
  const unit =
    cursor && strips.has(cursor.id) && (stroke?.unit ?? unitCalled(scenario(), cursor.id));
  reading.textContent = "";
  if (!cursor || !unit || cursor.at >= periods()) return;
  given(strips.get(cursor.id)).classList.add("chosen");
  area.style.setProperty("--cursor", String(cursor.at));
  const state = WORDS[statesOf(unit, periods())[cursor.at]];
  reading.textContent = `${labelOf(unit)}, ${hoursOf(dayOf(scenario()), cursor.at)}: ${state}`;
}

/** @param {string} id @param {PointerEvent} pointer */
function pointAt(id, { clientX }) {
  const { left, width } = given(strips.get(id)).getBoundingClientRect();
  const at = Math.floor((periods() * (clientX - left)) / width);
  return { id, at: Math.min(Math.max(at, 0), periods() - 1) };
}

/** @param {{ id: string, at: number }} cell */
function strokeFrom({ id, at }) {
  const unit = given(unitCalled(scenario(), id));
  const state = nextState(statesOf(unit, periods())[at]);
  return { unit: withState(unit, periods(), [at], state), from: at, state };
}

/** @param {Unit} changed */
const keep = (changed) => edit(withUnit(scenario(), changed.id, () => changed));

/** @param {PointerEvent} pointer */
function follow(pointer) {
  const id = stroke?.unit.id ?? pointer.target.closest("div.strip")?.getAttribute("data-id");
  cursor = id ? pointAt(id, pointer) : null;
  if (stroke && cursor) {
    const unit = given(unitCalled(scenario(), id));
    stroke.unit = withState(unit, periods(), [stroke.from, cursor.at], stroke.state);
    given(strips.get(unit.id)).replaceChildren(...bars(stroke.unit));
  }
  showCursor();
}

area.addEventListener("pointerdown", (pointer) => {
  follow(pointer);
  if (pointer.button || !cursor) return;
  area.setPointerCapture(pointer.pointerId);
  stroke = strokeFrom(cursor);
  follow(pointer);
});
area.addEventListener("pointermove", follow);
area.addEventListener("pointerup", () => {
  const painted = stroke?.unit;
  stroke = null;
  if (painted) keep(painted);
});
// A finger that turns out to be scrolling switches nothing.
area.addEventListener("pointercancel", () => {
  stroke = cursor = null;
  draw();
});
for (const leaving of ["pointerleave", "blur"])
  area.addEventListener(leaving, () => {
    if (!stroke) cursor = null;
    showCursor();
  });

area.addEventListener("keydown", (press) => {
  const moves = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
  const move = moves[/** @type {keyof typeof moves} */ (press.key)];
  if (!move && press.key !== " " && press.key !== "Enter") return;
  press.preventDefault();
  press.stopPropagation();
  const ids = [...strips.keys()];
  if (!cursor || !strips.has(cursor.id)) cursor = { id: ids[0], at: periodShown() };
  else if (!move) keep(strokeFrom(cursor).unit);
  else {
    const id = ids[ids.indexOf(cursor.id) + move[0]] ?? cursor.id;
    cursor = { id, at: Math.min(Math.max(cursor.at + move[1], 0), periods() - 1) };
  }
  showCursor();
  strips.get(cursor.id)?.scrollIntoView({ block: "nearest" });
});

onAction("all-on", () => {
  const fixed = choicesOf(scenario()).map(({ direction }) =>
    Array.isArray(direction) ? {} : { direction },
  );
  edit(withChoices(scenario(), fixed));
});

watchAll([work, view, result], () => stroke || draw());
