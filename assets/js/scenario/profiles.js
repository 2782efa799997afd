// All that can be drawn by period: the demand, an area's load, an availability and a price.

import { figure, rounded } from "../core/numbers.js";
import { areasOf, baseLoadOf, sharesOf, withShares } from "./areas.js";
import { dayOf } from "./day.js";
import { hasTariff, labelOf, roleOf, withUnit, withValue } from "./edits.js";
import { power } from "./scale.js";
import { asTariff, priceIn } from "./tariffs.js";

const HEADROOM = 1.25;
const LEAST_PRICE_RANGE = 10;

/** @param {number[]} shares */
const rangeOfLoads = (shares) => [0, HEADROOM * Math.max(...shares, 0.1)];
/** @type {(whole: number) => (share: number) => string} */
const asShareOf = (whole) => (share) => `${power(share * whole)}, ${figure(100 * share)}%`;

/** @type {(of: Scenario) => Profile} */
const ofDemand = (of) => ({
  key: "",
  title: "the demand",
  heading: "load",
  values: () => dayOf(of).profile,
  range: rangeOfLoads,
  reading: asShareOf(of.demand),
  changed: (values) => withValue(of, "day.profile", values),
});

// No id begins with a space, so these keys are never a unit's.
/** @type {(of: Scenario, area: string) => Profile} */
const ofArea = (of, area) => ({
  key: ` area ${area}`,
  title: `area ${area}`,
  values: () => sharesOf(of, dayOf(of), area),
  range: rangeOfLoads,
  reading: (share) => asShareOf(baseLoadOf(of, area))(share),
  changed: (values) => ({ ...of, day: withShares(of, dayOf(of), area, values) }),
  fromPasted: (mw) => mw / baseLoadOf(of, area),
});

/** @type {(of: Scenario, unit: Unit) => Profile} */
const ofAvailability = (of, unit) => ({
  key: unit.id,
  title: labelOf(unit),
  unit: unit.id,
  heading: unit.id,
  values: () => dayOf(of).profile.map((_, at) => unit.available?.[at] ?? 1),
  range: () => [0, 1],
  reading: asShareOf(Number(unit.max)),
  changed(values) {
    const shares = values.some((share) => share !== 1) ? values : undefined;
    return withUnit(of, unit.id, (each) => withValue(each, "available", shares));
  },
});

/** @type {(field: PriceField, id: string) => string} */
export const keyOfPrice = (field, id) => ` ${field} ${id}`;

/** @type {(of: Scenario, unit: Unit, field: PriceField) => Profile} */
const ofPrice = (of, unit, field) => ({
  key: keyOfPrice(field, unit.id),
  title: `${labelOf(unit)}, ${field === "price" ? "buying" : "selling"} price`,
  unit: unit.id,
  isPrice: true,
  values: () => dayOf(of).profile.map((_, at) => priceIn(unit, field, at)),
  // There is always room below 0, to draw a negative price.
  range(prices) {
    const size = Math.max(...prices.map(Math.abs), LEAST_PRICE_RANGE);
    const room = (HEADROOM - 1) * size;
    return [Math.min(...prices, 0) - room, Math.max(...prices, LEAST_PRICE_RANGE) + room];
  },
  reading: (price) => `${figure(price, 4)} $/MWh`,
  changed: (prices) => withUnit(of, unit.id, (each) => withValue(each, field, asTariff(prices))),
  fromPasted: (price) => price,
});

/** @param {Unit} unit */
export const canTake = (unit) => roleOf(unit) === "battery" || !(Number(unit.min) >= 0);

/**
 * In the order in which they are offered.
 * @param {Scenario} of One that has a day.
 */
export function profilesOf(of) {
  const limited = of.units.filter((unit) => roleOf(unit) === "generator" && Number(unit.max) > 0);
  limited.sort((one, other) => Number(!one.available) - Number(!other.available));
  const loaded = areasOf(of).filter(
    (area) => Number.isFinite(1 / baseLoadOf(of, area)) && Number.isFinite(baseLoadOf(of, area)),
  );
  return [
    ofDemand(of),
    ...loaded.map((area) => ofArea(of, area)),
    ...of.units
      .filter(hasTariff)
      .flatMap((unit) => [
        ofPrice(of, unit, "price"),
        ...(canTake(unit) ? [ofPrice(of, unit, "export_price")] : []),
      ]),
    ...limited.map((unit) => ofAvailability(of, unit)),
  ];
}

/**
 * The values with a straight line from one `[period, value]` to another.
 * @param {number[]} values
 * @param {number[]} first
 * @param {number[]} last
 */
export function withStroke(values, [from, start], [to, end]) {
  return values.map((value, at) =>
    at < Math.min(from, to) || at > Math.max(from, to)
      ? value
      : rounded(from === to ? end : start + ((end - start) * (at - from)) / (to - from), 3),
  );
}
