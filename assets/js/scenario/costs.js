// A unit's cost, and turning one kind of cost into the other.

import { given } from "../core/given.js";

/** The MW that stand in for a range with an open end. */
export const UNLIMITED_SPAN = 100;

/** @param {number} value */
const tidy = (value) => Number((value || 0).toFixed(9));

/**
 * @param {Cost} cost
 * @param {number} power
 */
export function costAt({ gamma = 0, beta = 0, alpha = 0, curve }, power) {
  if (!curve) return gamma * power ** 2 + beta * power + Number(alpha);
  const end = Math.max(
    curve.findIndex(([x], at) => x >= power || at === curve.length - 1),
    1,
  );
  const [[x0, y0], [x1, y1] = []] = [curve[end - 1], curve[end]];
  return y0 + ((power - x0) * (y1 - y0)) / (x1 - x0);
}

/**
 * Three points on a unit's present cost, as a curve to start from.
 * @param {Unit} unit
 */
export function asCurve(unit) {
  const low = Number(unit.min) || 0;
  const high = Number(unit.max) > low ? Number(unit.max) : low + UNLIMITED_SPAN;
  /** @param {number} power */
  const point = (power) => [power, tidy(costAt(unit, power))];
  return [low, (low + high) / 2, high].map(point);
}

/**
 * The parabola through a curve's first, middle and last points, which undoes `asCurve`.
 * @param {Curve} curve
 */
export function asCoefficients(curve) {
  const [[x0, y0], [x1, y1], [x2, y2]] = [0, curve.length >> 1, -1].map((at) =>
    given(curve.at(at)),
  );
  const slope = (y1 - y0) / (x1 - x0);
  const gamma = ((y2 - y1) / (x2 - x1) - slope) / (x2 - x0) || 0;
  const beta = slope - gamma * (x0 + x1);
  return { gamma: tidy(gamma), beta: tidy(beta), alpha: tidy(y0 - gamma * x0 ** 2 - beta * x0) };
}
