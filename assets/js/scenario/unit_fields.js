// A unit's fields, as they are typed or pasted.

import { parseCurve, parseNumber } from "../core/numbers.js";
import { COEFFICIENTS } from "./edits.js";

export const ROLES = ["generator", "battery"];
/** These count only in a day. */
export const DAY_FIELDS = ["ramp", "capacity", "stored", "efficiency"];
/** These too, and they matter where units start and stop. */
export const START_FIELDS = ["ramp_down", "start_cost", "min_up", "min_down"];
/** Those that may hold a value for each period. */
export const BY_PERIOD = ["available", "price", "export_price", "on", "direction"];
/** Those that came with format 3. */
export const OPERATING_FIELDS = ["name", "fuel", "co2", ...BY_PERIOD.slice(1), ...START_FIELDS];
export const TEXT_FIELDS = ["id", "name", "bus", "fuel"];
/** In the order of the table's columns. */
export const UNIT_FIELDS = [
  ...["id", "name", "role", "gamma", "beta", "alpha", "min", "max", "start"],
  ...DAY_FIELDS,
  ...["bus", "fuel", "co2", ...START_FIELDS, "curve"],
];

/**
 * @param {string} field
 * @param {string} text
 * @param {string} [decimalMark]
 */
export function parseField(field, text, decimalMark) {
  if (field === "id") return text.replace(/\s+/g, " ").trim();
  if (TEXT_FIELDS.includes(field)) return text.trim() || undefined;
  if (field === "curve") return parseCurve(text);
  if (field !== "role") return parseNumber(text, decimalMark);
  const typed = text.trim();
  return typed && (ROLES.find((role) => role.startsWith(typed.toLowerCase())) ?? typed);
}

/** @param {unknown} points */
const isCurve = (points) =>
  Array.isArray(points) &&
  points.length > 1 &&
  points.every((point) => point.length === 2 && point.every(Number.isFinite)) &&
  points.every(([power], at) => !at || power > points[at - 1][0]);

/**
 * Why a value cannot go in a unit's field, or null. The server refuses most mistakes, but these
 * would take the unit's cost with them before it could.
 * @param {Unit} unit
 * @param {string} field
 * @param {unknown} value
 */
export function objectionTo(unit, field, value) {
  const stays = `${unit.id} keeps its cost.`;
  if (field === "curve" && (value || unit.curve) && !isCurve(value))
    return `A curve needs two or more points by rising power, such as "20 100; 80 700". ${stays}`;
  const replacesCost = unit.curve && COEFFICIENTS.includes(field);
  const makesAStore = field === "capacity" && !("capacity" in unit);
  if ((replacesCost || makesAStore) && typeof value === "string")
    return `"${value}" is not a number. ${stays}`;
  return null;
}
