// New units, sized and priced so that they visibly take part in the fleet that they join.

import { rounded } from "../core/numbers.js";
import { roleOf } from "./edits.js";

const USUAL_SIZE = 200;
const USUAL_PRICE = 9;
// Successive units differ, so that their lines do not hide each other.
const VARIETY = [0.45, 0.35, 0.55, 0.4, 0.5];
const PITCH = 100;

/** @param {Scenario} scenario */
function typicalSize({ units }) {
  const generators = units.filter((unit) => roleOf(unit) === "generator" && Number(unit.max) > 0);
  const sizes = generators.map((unit) => Number(unit.max)).sort((a, b) => a - b);
  return sizes.length ? rounded(sizes[sizes.length >> 1], 2) : USUAL_SIZE;
}

/** @param {Scenario} scenario */
const canStore = ({ day, limits, time }) =>
  day && time !== "continuous" && ["hard", "exact"].includes(limits?.kind ?? "exact");

/**
 * As `with_new_unit` makes one: four hours of storage, and a little wear.
 * @param {number} max
 * @param {number} price
 */
const storeOf = (max, price) => ({
  capacity: 4 * max,
  efficiency: 0.95,
  gamma: rounded((0.03 * Math.abs(price)) / (2 * max), 1),
});

/**
 * Cost and limits that put a unit well inside its range when power costs `price`.
 * @param {Scenario} scenario
 * @param {Role} role
 * @param {number} [price]
 * @returns {Omit<Unit, "id" | "position">}
 */
export function typicalFields(scenario, role, price = USUAL_PRICE) {
  const size = typicalSize(scenario);
  const share = VARIETY[scenario.units.length % VARIETY.length];
  const spread = share * (Math.abs(price) || USUAL_PRICE);
  if (role === "generator") {
    const gamma = rounded(spread / (2 * 0.3 * size), 2);
    return { gamma, beta: rounded(price - spread, 3), min: 0, max: size };
  }
  const max = rounded(size / 4, 2);
  const gamma = rounded(spread / (2 * max), 2);
  if (canStore(scenario)) return { role, min: -max, max, ...storeOf(max, price) };
  return { role, gamma, beta: rounded(-price - spread / 2, 3), min: -max, max };
}

/**
 * @param {Scenario} scenario
 * @param {Role} role
 * @returns {Generator<string, never>}
 */
export function* freeNames({ units }, role) {
  const taken = new Set(units.map((unit) => unit.id));
  for (let number = 1; ; number++) {
    const name = (role === "battery" ? "B" : "G") + number;
    if (!taken.has(name)) yield name;
  }
}

/**
 * Places for this many units, in rows under the present ones.
 * @param {Scenario} scenario
 * @param {number} number
 */
export function placesBelow({ units }, number) {
  const [xs, ys] = [0, 1].map((axis) =>
    units.length ? units.map((unit) => unit.position[axis]) : [0],
  );
  const [left, top] = [Math.min(...xs), Math.max(...ys) + PITCH];
  const columns = Math.ceil(Math.sqrt(1.5 * number));
  /** @type {(_: unknown, at: number) => Place} */
  const placeOf = (_, at) => [
    left + PITCH * (at % columns),
    top + PITCH * Math.floor(at / columns),
  ];
  return Array.from({ length: number }, placeOf);
}

/**
 * @param {Place} place
 * @param {Place} from
 * @param {Place} to
 */
function distanceToLine([x, y], [x0, y0], [x1, y1]) {
  const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
  const share = Math.min(Math.max(along || 0, 0), 1);
  return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
}

/**
 * The place nearest to `[x, y]`, along a spiral, that is clear of units and links.
 * @param {Scenario} scenario
 * @param {Place} place
 */
export function freePlace({ units, links }, [x, y]) {
  const places = new Map(units.map((unit) => [unit.id, unit.position]));
  const lines = links.map(({ source, target }) => [places.get(source), places.get(target)]);
  /** @param {Place} place */
  const crowded = (place) =>
    units.some(({ position }) => distanceToLine(place, position, position) < 0.8 * PITCH) ||
    lines.some(([from, to]) => from && to && distanceToLine(place, from, to) < 0.3 * PITCH);
  for (let turn = 0; ; turn += 1 + Math.floor(turn / 50)) {
    const [radius, angle] = [0.5 * PITCH * Math.sqrt(turn), 2.4 * turn];
    const place = [x + 1.3 * radius * Math.cos(angle), y + radius * Math.sin(angle)];
    if (!crowded(place)) return place.map(Math.round);
  }
}
