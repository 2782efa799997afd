// The share link's format: "v", a version, "=" and compressed JSON. dermviz/formats/link.py reads it too.

import { fromBase64, toBase64 } from "../core/bytes.js";
import { config } from "../core/page.js";
import { valueAt } from "./edits.js";
import { DAY_FIELDS, OPERATING_FIELDS } from "./unit_fields.js";

const NEWEST_VERSION = 3;
const ASK_AGAIN = "Copy the whole link again, or ask for the scenario file.";

export class LinkError extends Error {}

const damaged = () => new LinkError(`This link is damaged or cut short. ${ASK_AGAIN}`);
/** @type {(content: BlobPart, through: GenericTransformStream) => ReadableStream} */
const piped = (content, through) => new Blob([content]).stream().pipeThrough(through);

/** @param {Line} line */
const hasAngleLimit = (line) => (line?.min_angle ?? line?.max_angle ?? null) !== null;

/** @param {Unit} unit */
const isNewer = (unit) => ["bus", "available", ...DAY_FIELDS].some((field) => field in unit);

/** A field at its default needs no newer format. @param {Unit} unit */
const isNewest = (unit) =>
  OPERATING_FIELDS.some((field) => {
    const value = valueAt(unit, field) ?? true;
    const zeroCounts = ["price", "export_price", "ramp_down"].includes(field);
    return (
      value !== true && (value !== "either" || field !== "direction") && (value !== 0 || zeroCounts)
    );
  });

/**
 * With the oldest format version that can hold it, which an edit may have changed.
 * @param {Scenario} scenario
 */
export function versioned(scenario) {
  const { limits, grid, day, units } = scenario;
  const newer =
    limits?.kind === "hard" || grid || day || (isListOf(units, Boolean) && units.some(isNewer));
  const lines = Array.isArray(grid?.lines) ? grid.lines : [];
  const buses = Array.isArray(grid?.buses) ? grid.buses : [];
  const newest =
    (day?.start ?? "00:00") !== "00:00" ||
    Object.keys(day?.areas ?? {}).length ||
    scenario.carbon_price ||
    lines.some(hasAngleLimit) ||
    buses.some((bus) => bus?.name || bus?.area) ||
    (isListOf(units, Boolean) && units.some(isNewest));
  return { ...scenario, version: newest ? 3 : newer ? 2 : 1 };
}

/** @param {Shared} shared */
export async function encodeLink({ scenario, pins = [], ...rest }) {
  const state = {
    scenario: versioned(scenario),
    pins: pins.map((pin) => ({ ...pin, scenario: versioned(pin.scenario) })),
    ...rest,
  };
  const version = Math.max(...[state, ...state.pins].map((each) => each.scenario.version));
  const packed = piped(JSON.stringify(state), new CompressionStream("deflate"));
  const text = toBase64(new Uint8Array(await new Response(packed).arrayBuffer()));
  return `v${version}=${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/**
 * @param {string} fragment
 * @returns {Promise<Shared>}
 */
export async function decodeLink(fragment) {
  // Mail programs wrap long lines, escape the equals sign and add punctuation.
  const bare = fragment.replace(/%3D/gi, "=").replace(/%(20|0A|0D|3E|22)|[.,)']+$/gi, "");
  const [, version, payload] = bare.match(/^v(\d+)=([\w-]*)=*$/) ?? [];
  if (Number(version) > NEWEST_VERSION) {
    throw new LinkError(`This link was made by a newer dermviz. Ask for the scenario file.`);
  }
  try {
    const packed = fromBase64(payload.replaceAll("-", "+").replaceAll("_", "/"));
    const state = JSON.parse(await inflated(packed));
    if (isObject(state.scenario) && (state.pins ?? []).every(isPin)) return state;
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  throw damaged();
}

/** @param {BlobPart} packed */
function inflated(packed) {
  let size = 0;
  let tooLarge = false;
  const guard = new TransformStream({
    transform(chunk, onward) {
      tooLarge = (size += chunk.length) > config.linkBytes;
      if (tooLarge) onward.error();
      else onward.enqueue(chunk);
    },
  });
  const stream = piped(packed, new DecompressionStream("deflate")).pipeThrough(guard);
  return new Response(stream).text().catch(() => {
    const limit = `${config.linkBytes / 1e6} MB`;
    throw tooLarge
      ? new LinkError(`This link unpacks to more than the limit of ${limit}.`)
      : damaged();
  });
}

/** @param {unknown} value */
const isObject = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
/** @param {Pin} pin */
const isPin = (pin) => typeof pin.label === "string" && isObject(pin.scenario);
/** @type {<Item>(list: Item[], test: (item: Item) => unknown) => boolean} */
const isListOf = (list, test) => Array.isArray(list) && list.every((x) => isObject(x) && test(x));
/** @param {unknown} value */
const isText = (value) => typeof value === "string" && value !== "";
/** @param {Place} place */
const isPlace = (place) => place?.length === 2 && [...place].every(Number.isFinite);

/** @param {Grid} grid */
const isGrid = ({ buses, lines }) =>
  isListOf(buses, (bus) => isText(bus.id)) &&
  isListOf(lines, (line) => isText(line.id)) &&
  buses.length <= config.mostBuses &&
  lines.length <= config.mostLines;

/** @param {unknown} values */
const isProfile = (values) =>
  Array.isArray(values) && values.length <= config.mostPeriods && values.every(Number.isFinite);

/** @param {unknown} prices */
const isTariff = (prices) => isProfile([prices ?? 0].flat());

/**
 * Whether an invalid scenario is sound enough to be drawn and mended in the editor.
 * @param {Scenario} draft
 */
export function isDraft(draft) {
  return (
    isListOf(draft.units, (unit) => isText(unit.id) && isPlace(unit.position)) &&
    isListOf(draft.units, (unit) => !unit.curve || unit.curve.every?.(Array.isArray)) &&
    isListOf(draft.links, (link) => isText(link.source) && isText(link.target)) &&
    isListOf(draft.events, (event) => isText(event.kind)) &&
    (!draft.grid || isGrid(draft.grid)) &&
    (!draft.day || isProfile(draft.day.profile)) &&
    draft.units.every((unit) => !unit.available || isProfile(unit.available)) &&
    draft.units.every((unit) => [unit.price, unit.export_price].every(isTariff)) &&
    [...draft.units, ...(draft.grid?.buses ?? [])].every(({ name }) => !name || isText(name)) &&
    Object.values(draft.day?.areas ?? {}).every(isProfile) &&
    draft.units.length <= config.mostUnits &&
    draft.links.length <= config.mostLinks &&
    draft.events.length <= 2 * config.mostEvents &&
    Object.entries(config.blank).every(
      ([key, part]) => !isObject(part) || isObject(valueAt(draft, key)),
    )
  );
}
