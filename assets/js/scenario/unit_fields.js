// A unit's fields, as they are typed or pasted.

import { parseCurve, parseNumber } from "../core/numbers.js";

/** These count only in a day. */
export const DAY_FIELDS = ["ramp", "capacity", "stored", "efficiency"];
/** In the order of the table's columns. */
export const UNIT_FIELDS = [
  ...["id", "role", "gamma", "beta", "alpha", "min", "max", "start"],
  ...DAY_FIELDS,
  ...["bus", "curve"],
];

/**
 * @param {string} field
 * @param {string} text
 * @param {string} [decimalMark]
 */
export function parseField(field, text, decimalMark) {
  if (field === "id") return text.replace(/\s+/g, " ").trim();
  if (field === "bus") return text.trim() || undefined;
  if (field === "curve") return parseCurve(text);
  if (field !== "role") return parseNumber(text, decimalMark);
  const role = ["generator", "battery"].find((each) => each.startsWith(text.trim().toLowerCase()));
  return role ?? text.trim();
}
