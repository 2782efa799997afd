// Each unit's colour: its fuel's or its own in a small fleet, and that of its state in a large one.

import { config } from "../core/page.js";
import { lastResult, result } from "./result.js";
import { scenario, work } from "./store.js";

const NOT_YET_KNOWN = "#8c8c8c";

export const isLargeFleet = () => scenario().units.length > config.ownColoursUpTo;

/** By unit id. */
export function unitColours() {
  const { units } = scenario();
  const { palette } = config;
  const ofFuels = new Map(Object.entries(result.value?.fuel_colours ?? {}));
  /** @param {number} at */
  const own = (at) => palette[work.value.slots[at] % palette.length];
  if (!isLargeFleet()) return new Map(units.map(({ id }, at) => [id, ofFuels.get(id) ?? own(at)]));
  const ran = result.value?.scenario.units ?? [];
  const known = ran.length > config.ownColoursUpTo ? ran : [];
  const colours = new Map(units.map(({ id }) => [id, NOT_YET_KNOWN]));
  known.forEach(({ id }, at) => colours.set(id, lastResult().colours[at]));
  return colours;
}
