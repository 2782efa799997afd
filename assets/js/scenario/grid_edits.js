// Changes to a scenario's grid, each as a function that returns a new scenario.

import { given } from "../core/given.js";
import { rounded } from "../core/numbers.js";
import { multiplierOf, withoutEmptyAreas } from "./areas.js";
import { without, withValue } from "./edits.js";

const USUAL_REACTANCE = 0.1;
const MOST_FIRST_BUSES = 8;
// As in Python: loads whose sum is within this share of their sizes cannot be scaled.
const CANCELLING = 1e-9;

/** @param {Scenario} scenario One that has a grid. */
export const gridOf = (scenario) => given(scenario.grid);

/** @type {(scenario: Scenario, parts: Partial<Grid>) => Scenario} */
const withGrid = (scenario, parts) => ({ ...scenario, grid: { ...gridOf(scenario), ...parts } });
/** @param {Bus[]} buses */
const totalLoad = (buses) => buses.reduce((sum, { load }) => sum + (Number(load) || 0), 0);

/**
 * @param {{ id: string }[]} parts
 * @param {(number: number) => string} name
 */
function freeName(parts, name) {
  const taken = new Set(parts.map(({ id }) => id));
  for (let number = 1; ; number++) if (!taken.has(name(number))) return name(number);
}

/**
 * @param {Line[]} lines
 * @param {string} source
 * @param {string} target
 */
function lineBetween(lines, source, target) {
  const id = freeName(lines, (n) => `${source}-${target}${n > 1 ? ` (${n})` : ""}`);
  return { id, source, target, reactance: USUAL_REACTANCE };
}

/**
 * A ring of a bus for each unit, or of a few buses for many, with equal loads and no limits.
 * @param {Scenario} scenario
 */
export function withFirstGrid(scenario) {
  const size = Math.min(Math.max(scenario.units.length, 2), MOST_FIRST_BUSES);
  const load = rounded((Number(scenario.demand) || 0) / size, 6);
  const buses = Array.from({ length: size }, (_, at) => ({ id: `${at + 1}`, load }));
  const lines = buses
    .slice(0, size > 2 ? size : 1)
    .map(({ id }, at) => lineBetween([], id, buses[(at + 1) % size].id));
  const units = scenario.units.map((unit, at) => ({ ...unit, bus: buses[at % size].id }));
  return { ...scenario, units, grid: { enforce: false, buses, lines } };
}

/** @param {Scenario} scenario */
export const withoutGrid = (scenario) =>
  withoutEmptyAreas({
    ...without(scenario, "grid"),
    units: scenario.units.map((unit) => without(unit, "bus")),
    events: scenario.events.filter((event) => !("line" in event)),
  });

/**
 * Lines can be respected only in discrete time, and not under the paper's soft limits.
 * @param {Scenario} scenario
 * @param {boolean} enforce
 * @returns {Scenario}
 */
export function withEnforcement(scenario, enforce) {
  const soft = enforce && ["penalty", "softplus"].includes(scenario.limits.kind);
  const needed = {
    ...(soft && { limits: { kind: "hard" } }),
    ...(enforce && { time: /** @type {const} */ ("discrete") }),
  };
  return { ...withGrid(scenario, { enforce }), ...needed };
}

/**
 * @param {Scenario} scenario
 * @param {string} [neighbour]
 */
export function withNewBus(scenario, neighbour) {
  const { buses, lines } = gridOf(scenario);
  const id = freeName(buses, String);
  const joining = neighbour ? [lineBetween(lines, neighbour, id)] : [];
  return withGrid(scenario, { buses: [...buses, { id }], lines: [...lines, ...joining] });
}

/**
 * From this bus to one that it has no line to yet, if there is one.
 * @param {Scenario} scenario
 * @param {string} source
 */
export function withNewLine(scenario, source) {
  const { buses, lines } = gridOf(scenario);
  const near = new Set(
    lines.flatMap((line) =>
      [line.source, line.target].includes(source) ? [line.source, line.target] : [],
    ),
  );
  const others = buses.filter(({ id }) => id !== source);
  const target = others.find(({ id }) => !near.has(id)) ?? others[0];
  return withGrid(scenario, { lines: [...lines, lineBetween(lines, source, target.id)] });
}

/**
 * @param {Scenario} scenario
 * @param {(line: Line) => boolean} test
 */
function keepingLines(scenario, test) {
  const lines = gridOf(scenario).lines.filter(test);
  const ids = new Set(lines.map(({ id }) => id));
  const events = scenario.events.filter((event) => event.line === undefined || ids.has(event.line));
  return { ...withGrid(scenario, { lines }), events };
}

/** @type {(scenario: Scenario, id: string) => Scenario} */
export const withoutLine = (scenario, id) => keepingLines(scenario, (line) => line.id !== id);

/**
 * Its lines and its load go with it, and its units are left without a bus.
 * @param {Scenario} scenario
 * @param {string} id
 */
export function withoutBus(scenario, id) {
  const index = gridOf(scenario).buses.findIndex((bus) => bus.id === id);
  const unloaded = withBusField(scenario, index, "load", 0);
  const rest = keepingLines(unloaded, ({ source, target }) => source !== id && target !== id);
  const units = rest.units.map((unit) => (unit.bus === id ? without(unit, "bus") : unit));
  const buses = gridOf(rest).buses.toSpliced(index, 1);
  return withoutEmptyAreas({ ...withGrid(rest, { buses }), units });
}

/**
 * What each bus draws: the loads, scaled as the run scales them.
 * @param {Scenario} scenario
 */
export function loadsInMW(scenario) {
  const [{ demand }, { buses }] = [scenario, gridOf(scenario)];
  const total = totalLoad(buses);
  const sizes = buses.reduce((sum, { load }) => sum + (Math.abs(Number(load)) || 0), 0);
  const scalable = Math.abs(total) > CANCELLING * sizes;
  /** @param {number} load */
  const scaled = (load) =>
    scalable ? (load * demand) / total : Number(load) + (demand - total) / buses.length;
  // What is no number stays as it was typed, to be mended.
  return buses.map(({ load = 0 }) =>
    Number.isFinite(scaled(load)) ? rounded(scaled(load), 10) : load,
  );
}

/**
 * What each bus draws in a period, with its area's multiplier, when all draw `demand` MW.
 * @param {Scenario} scenario
 * @param {number} period
 * @param {number} demand
 */
export function loadsInPeriod(scenario, period, demand) {
  const buses = gridOf(scenario).buses.map((bus) => ({
    ...bus,
    load: (bus.load ?? 0) * multiplierOf(scenario.day, bus.area, period),
  }));
  return loadsInMW({ ...withGrid(scenario, { buses }), demand });
}

/**
 * @param {Scenario} scenario
 * @param {number} index
 * @param {string} field
 * @param {unknown} value
 */
export function withLineField(scenario, index, field, value) {
  const { lines } = gridOf(scenario);
  /** @param {ScenarioEvent} event */
  const follow = (event) =>
    field === "id" && event.line === lines[index].id ? withValue(event, "line", value) : event;
  const changed = lines.with(index, withValue(lines[index], field, value));
  return { ...withGrid(scenario, { lines: changed }), events: scenario.events.map(follow) };
}

/**
 * @param {Scenario} scenario
 * @param {number} index
 * @param {string} field
 * @param {unknown} value
 */
export function withBusField(scenario, index, field, value) {
  const { buses, lines } = gridOf(scenario);
  if (field === "load") {
    // A load is typed in MW, so the others are written as MW too and the demand is their sum.
    const loads = loadsInMW(scenario).with(index, /** @type {number} */ (value ?? 0));
    const loaded = buses.map((bus, at) => withValue(bus, "load", loads[at] || undefined));
    return { ...withGrid(scenario, { buses: loaded }), demand: rounded(totalLoad(loaded), 10) };
  }
  if (field !== "id") {
    const changed = withGrid(scenario, {
      buses: buses.with(index, withValue(buses[index], field, value)),
    });
    return withoutEmptyAreas(changed, [buses[index].area, gridOf(changed).buses[index].area]);
  }
  /** @type {<Part>(part: Part, ...keys: (keyof Part)[]) => Part} */
  const follow = (part, ...keys) =>
    keys.reduce((so, key) => (so[key] === buses[index].id ? { ...so, [key]: value } : so), part);
  const parts = {
    buses: buses.with(index, withValue(buses[index], "id", value)),
    lines: lines.map((line) => follow(line, "source", "target")),
  };
  return { ...withGrid(scenario, parts), units: scenario.units.map((unit) => follow(unit, "bus")) };
}

/**
 * For a list in which a unit's bus is chosen.
 * @param {Grid} [grid]
 */
export const busChoices = (grid) => [
  ["", "no bus"],
  ...(grid?.buses ?? []).map(({ id, name }) => [id, name ? `${id} (${name})` : id]),
];
