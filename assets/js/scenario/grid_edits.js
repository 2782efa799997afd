// Changes to a scenario's grid, each as a function that returns a new scenario.

import { rounded } from "../core/numbers.js";
import { without, withValue } from "./edits.js";

const USUAL_REACTANCE = 0.1;
const MOST_FIRST_BUSES = 8;

const withGrid = (scenario, parts) => ({ ...scenario, grid: { ...scenario.grid, ...parts } });
const totalLoad = (buses) => buses.reduce((sum, { load }) => sum + (Number(load) || 0), 0);

function freeName(parts, name) {
  const taken = new Set(parts.map(({ id }) => id));
  for (let number = 1; ; number++) if (!taken.has(name(number))) return name(number);
}

function lineBetween(lines, source, target) {
  const id = freeName(lines, (n) => `${source}-${target}${n > 1 ? ` (${n})` : ""}`);
  return { id, source, target, reactance: USUAL_REACTANCE };
}

/** A ring of a bus for each unit, or of a few buses for many, with equal loads and no limits. */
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

export const withoutGrid = (scenario) => ({
  ...without(scenario, "grid"),
  units: scenario.units.map((unit) => without(unit, "bus")),
  events: scenario.events.filter((event) => !("line" in event)),
});

/** Lines can be respected only in discrete time, and not under the paper's soft limits. */
export function withEnforcement(scenario, enforce) {
  const soft = enforce && ["penalty", "softplus"].includes(scenario.limits.kind);
  const needed = {
    ...(soft && { limits: { kind: "hard" } }),
    ...(enforce && { time: "discrete" }),
  };
  return { ...withGrid(scenario, { enforce }), ...needed };
}

export function withNewBus(scenario, neighbour) {
  const { buses, lines } = scenario.grid;
  const id = freeName(buses, String);
  const joining = neighbour ? [lineBetween(lines, neighbour, id)] : [];
  return withGrid(scenario, { buses: [...buses, { id }], lines: [...lines, ...joining] });
}

/** From this bus to one that it has no line to yet, if there is one. */
export function withNewLine(scenario, source) {
  const { buses, lines } = scenario.grid;
  const near = new Set(
    lines.flatMap((line) =>
      [line.source, line.target].includes(source) ? [line.source, line.target] : [],
    ),
  );
  const others = buses.filter(({ id }) => id !== source);
  const target = others.find(({ id }) => !near.has(id)) ?? others[0];
  return withGrid(scenario, { lines: [...lines, lineBetween(lines, source, target.id)] });
}

function keepingLines(scenario, test) {
  const lines = scenario.grid.lines.filter(test);
  const ids = new Set(lines.map(({ id }) => id));
  const events = scenario.events.filter((event) => !("line" in event) || ids.has(event.line));
  return { ...withGrid(scenario, { lines }), events };
}

export const withoutLine = (scenario, id) => keepingLines(scenario, (line) => line.id !== id);

/** Its lines and its load go with it, and its units are left without a bus. */
export function withoutBus(scenario, id) {
  const index = scenario.grid.buses.findIndex((bus) => bus.id === id);
  const unloaded = withBusField(scenario, index, "load", 0);
  const rest = keepingLines(unloaded, ({ source, target }) => source !== id && target !== id);
  const units = rest.units.map((unit) => (unit.bus === id ? without(unit, "bus") : unit));
  return { ...withGrid(rest, { buses: rest.grid.buses.toSpliced(index, 1) }), units };
}

/** What each bus draws: the loads, scaled as the run scales them. */
export function loadsInMW({ demand, grid: { buses } }) {
  const total = totalLoad(buses);
  const scaled = (load) => (total ? (load * demand) / total : load + demand / buses.length);
  // What is no number stays as it was typed, to be mended.
  return buses.map(({ load = 0 }) =>
    Number.isFinite(scaled(load)) ? rounded(scaled(load), 10) : load,
  );
}

export function withLineField(scenario, index, field, value) {
  const { lines } = scenario.grid;
  const follow = (event) =>
    field === "id" && event.line === lines[index].id ? { ...event, line: value } : event;
  const changed = lines.with(index, withValue(lines[index], field, value));
  return { ...withGrid(scenario, { lines: changed }), events: scenario.events.map(follow) };
}

export function withBusField(scenario, index, field, value) {
  const { buses, lines } = scenario.grid;
  if (field === "load") {
    // A load is typed in MW, so the others are written as MW too and the demand is their sum.
    const loads = loadsInMW(scenario).with(index, value ?? 0);
    const loaded = buses.map((bus, at) => withValue(bus, "load", loads[at] || undefined));
    return { ...withGrid(scenario, { buses: loaded }), demand: rounded(totalLoad(loaded), 10) };
  }
  const follow = (part, ...keys) =>
    keys.reduce((so, key) => (so[key] === buses[index].id ? { ...so, [key]: value } : so), part);
  const parts = {
    buses: buses.with(index, { ...buses[index], id: value }),
    lines: lines.map((line) => follow(line, "source", "target")),
  };
  return { ...withGrid(scenario, parts), units: scenario.units.map((unit) => follow(unit, "bus")) };
}

/** For a list in which a unit's bus is chosen. */
export const busChoices = (grid) => [
  ["", "no bus"],
  ...(grid?.buses ?? []).map(({ id }) => [id, id]),
];
