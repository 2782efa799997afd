// A unit's prices by period, and the time bands that people type them as.

import { figure, parseNumber, rounded } from "../core/numbers.js";
import { startHour } from "./clock.js";

const MINUTES_A_DAY = 1440;
const MOST_BANDS_SHOWN = 8;
const TIME = String.raw`(\d\d?)(?::([0-5]\d))?`;
const BAND = new RegExp(String.raw`^${TIME}\s*(?:-|–|to)\s*${TIME}(?:\s*[=:]\s+|\s*=|\s+)(\S+)$`);

export const BANDS_EXAMPLE = '"170; 22-7 90; 17:30-21 320"';
export class BandsError extends Error {}

/** @type {(unit: Unit, field: PriceField, period: number) => number} */
export function priceIn(unit, field, period) {
  const price = unit[field] ?? unit.price ?? 0;
  return Array.isArray(price) ? price[period] : price;
}

/** One number, if all periods have the same. @param {number[]} prices */
export const asTariff = (prices) =>
  prices.every((each) => each === prices[0]) ? prices[0] : prices;

/** The price, or the lowest and the highest. @param {Tariff} tariff */
export function spanOf(tariff) {
  const ends = [Math.min, Math.max].map((pick) => figure(pick(...[tariff].flat()), 4));
  return [...new Set(ends)].join(" to ");
}

/** @param {number} minute */
function clock(minute) {
  const [hours, minutes] = [Math.floor(minute / 60), minute % 60];
  return minutes ? `${hours}:${String(minutes).padStart(2, "0")}` : String(hours);
}

/** The minutes after midnight that a period holds. @type {(day: Day, period: number) => number[]} */
function minutesOf(day, period) {
  const [from, to] = [period, period + 1].map((at) =>
    Math.round(60 * (startHour(day) + at * day.hours)),
  );
  const length = Math.min(Math.max(to - from, 1), 7 * MINUTES_A_DAY);
  return Array.from({ length }, (_, at) => (from + at) % MINUTES_A_DAY);
}

/** @param {string} text */
function priceOf(text) {
  const price = parseNumber(text);
  if (typeof price === "number") return price;
  throw new BandsError(
    `"${text}" is neither a price nor a time band. Write, say, ${BANDS_EXAMPLE}.`,
  );
}

/**
 * The price in each minute of the day. One without times holds wherever no band does.
 * @param {string[]} parts
 */
function byMinute(parts) {
  /** @type {(number | undefined)[]} */
  const prices = Array(MINUTES_A_DAY).fill(undefined);
  const usual = parts.filter((part) => !BAND.test(part)).map(priceOf);
  if (usual.length > 1)
    throw new BandsError(`Only one price can be without times, as in ${BANDS_EXAMPLE}.`);
  for (const band of parts.map((part) => part.match(BAND)).filter((found) => found !== null)) {
    const [from, to] = [1, 3].map((at) => 60 * Number(band[at]) + Number(band[at + 1] ?? 0));
    if (Math.max(from, to) > MINUTES_A_DAY)
      throw new BandsError(`"${band[0]}" has a time past 24.`);
    const price = priceOf(band[5]);
    for (let minute = from; minute < (to > from ? to : to + MINUTES_A_DAY); minute++) {
      const at = minute % MINUTES_A_DAY;
      if (prices[at] !== undefined)
        throw new BandsError(`Two time bands overlap at ${clock(at)} h.`);
      prices[at] = price;
    }
  }
  return prices.map((price) => price ?? usual[0]);
}

/**
 * The tariff that a text describes; undefined for no text. Bands repeat daily, and a period that
 * spans several gets their mean. Throws a `BandsError` that says what to mend.
 * @param {string} text
 * @param {Day} [day]
 * @returns {Tariff | undefined}
 */
export function parseTariff(text, day) {
  const parts = text
    .split(";")
    .map((part) => part.trim())
    .filter(Boolean);
  if (!parts.length) return undefined;
  const prices = byMinute(parts);
  if (!parts.some((part) => BAND.test(part))) return prices[0];
  if (!day) throw new BandsError("Time bands need a day. Press Plan a whole day first.");
  const means = day.profile.map((_, period) => {
    const minutes = minutesOf(day, period);
    const gap = minutes.find((minute) => prices[minute] === undefined);
    if (gap !== undefined)
      throw new BandsError(
        `There is no price at ${clock(gap)} h. Add a band, or a price without times.`,
      );
    const sum = minutes.reduce((so, minute) => so + Number(prices[minute]), 0);
    return rounded(sum / minutes.length, 10);
  });
  return asTariff(means);
}

/**
 * The text that `parseTariff` reads back as this tariff, or "" if it takes more than a few bands.
 * @param {Tariff | undefined} tariff
 * @param {Day} [day]
 */
export function tariffText(tariff, day) {
  if (!Array.isArray(tariff)) return String(tariff ?? "");
  if (tariff.length !== day?.profile.length || day.hours > 24) return "";
  const first = tariff.slice(0, Math.ceil(24 / day.hours - 1e-6));
  const starts = [...first.keys()].filter((at) => first[at] !== first[at - 1]);
  if (starts.length > MOST_BANDS_SHOWN) return "";
  const bands = starts.map((period, at) => {
    const [from, to] = [period, starts[at + 1] ?? first.length].map(
      (each) => minutesOf(day, each)[0],
    );
    return `${clock(from)}-${clock(to || MINUTES_A_DAY)} ${first[period]}`;
  });
  // A price that comes back is written once, without times.
  const prices = starts.map((period) => first[period]);
  const usual = prices.find((price, at) => prices.indexOf(price) < at);
  const others = bands.filter((_, at) => prices[at] !== usual);
  const text = (usual === undefined ? bands : [usual, ...others]).join("; ");
  try {
    return String(parseTariff(text, day)) === String(asTariff(tariff)) ? text : "";
  } catch (error) {
    if (error instanceof BandsError) return "";
    throw error;
  }
}

/**
 * The $/h that prices and carbon add to a unit's cost at this power. Without a day, a list of
 * prices counts as its mean.
 * @param {Scenario} of
 * @param {Unit} unit
 * @param {number} period
 * @param {number} power
 */
export function tariffCost({ day, carbon_price = 0 }, unit, period, power) {
  const supply = unit.role === "battery" ? -power : power;
  const field = supply < 0 ? "export_price" : "price";
  const prices = day ? [priceIn(unit, field, period)] : [unit[field] ?? unit.price ?? 0].flat();
  const price = prices.reduce((sum, each) => sum + each, 0) / prices.length;
  return price * supply + carbon_price * (unit.co2 ?? 0) * Math.max(supply, 0);
}
