// Changes to a scenario, each as a function that returns a new one.

export const COEFFICIENTS = ["gamma", "beta", "alpha"];

// No name holds a line break, so these never collide with a unit's id.
/** @param {Link} link */
export const linkId = ({ source, target }) => `${source}\n${target}`;
/** @param {Ends} ends */
export const linkLabel = ({ source, target }) => `${source} – ${target}`;
/** @param {Ends} ends */
const pairOf = ({ source, target }) => [source, target].sort().join("\n");
/** @type {(one: Ends, other: Ends) => boolean} */
export const samePair = (one, other) => pairOf(one) === pairOf(other);

/** @type {(scenario: Scenario, id: string | null | undefined) => Unit | undefined} */
export const unitCalled = (scenario, id) => scenario.units.find((unit) => unit.id === id);
/** @type {(scenario: Scenario, id: string | null) => Link | undefined} */
export const linkCalled = (scenario, id) => scenario.links.find((link) => linkId(link) === id);
/** @param {Unit} unit */
export const roleOf = (unit) => unit.role ?? "generator";
/** @param {Unit | Bus} part */
export const labelOf = (part) => part.name ?? part.id;
/** @param {Unit} unit */
export const hasTariff = (unit) => "price" in unit || "export_price" in unit;

/** @type {(object: object, path: string) => unknown} */
export const valueAt = (object, path) =>
  path.split(".").reduce((/** @type {Row} */ at, key) => at?.[key], object);

/**
 * A copy with one value set; undefined removes it. `path` is like "delay.max".
 * @template {object} Part
 * @param {Part} object
 * @param {string} path
 * @param {unknown} value
 * @returns {Part}
 */
export function withValue(object, path, value) {
  const [key, ...deeper] = path.split(".");
  const copy = /** @type {Row} */ ({ ...object });
  copy[key] = deeper.length ? withValue(copy[key], deeper.join("."), value) : value;
  if (copy[key] === undefined) delete copy[key];
  return /** @type {Part} */ (copy);
}

/**
 * @template {object} Part
 * @param {Part} object
 * @param {...string} keys
 */
export const without = (object, ...keys) =>
  /** @type {Part} */ (
    Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)))
  );

/**
 * A unit has a curve or coefficients, so giving one drops the other.
 * @param {Unit} unit
 * @param {string} field
 * @param {unknown} value
 */
export function withField(unit, field, value) {
  if (field === "capacity") return withCapacity(unit, /** @type {Unit["capacity"]} */ (value));
  const rivals = field === "curve" ? COEFFICIENTS : COEFFICIENTS.includes(field) ? ["curve"] : [];
  return withValue(value ? without(unit, ...rivals) : unit, field, value);
}

/**
 * @param {Cost} source
 * @param {Unit} unit
 */
export const withCostOf = (source, unit) =>
  [...COEFFICIENTS, "curve"].reduce((so, key) => withValue(so, key, valueAt(source, key)), unit);

/**
 * The day gives stored energy its worth, so a battery that gets a capacity gives up its cost.
 * @param {Unit} unit
 * @param {number | undefined} capacity
 * @returns {Unit}
 */
function withCapacity(unit, capacity) {
  if (capacity === undefined) return without(unit, "capacity", "stored", "efficiency");
  if ("capacity" in unit || roleOf(unit) !== "battery") return { ...unit, capacity };
  const { min = NaN, max = NaN } = unit;
  const discharges = min >= 0 && max > 0 && { min: -max };
  return { ...without(unit, "beta", "gamma", "curve"), ...discharges, capacity };
}

/** @type {(scenario: Scenario, id: string, change: (unit: Unit) => Unit) => Scenario} */
export const withUnit = (scenario, id, change) => ({
  ...scenario,
  units: scenario.units.map((unit) => (unit.id === id ? change(unit) : unit)),
});

/** @type {(scenario: Scenario, id: string, change: (link: Link) => Link) => Scenario} */
export const withLink = (scenario, id, change) => ({
  ...scenario,
  links: scenario.links.map((link) => (linkId(link) === id ? change(link) : link)),
});

/**
 * @param {Scenario} scenario
 * @param {string} source
 * @param {string} target
 */
export function linked(scenario, source, target) {
  const link = { source, target };
  if (source === target || scenario.links.some((each) => samePair(each, link))) return scenario;
  return { ...scenario, links: [...scenario.links, link] };
}

/**
 * `positions` maps ids to their new places.
 * @param {Scenario} scenario
 * @param {Map<string, Place>} positions
 */
export function moved(scenario, positions) {
  const units = scenario.units.map((unit) => {
    const position = positions.get(unit.id)?.map(Math.round);
    return position ? { ...unit, position } : unit;
  });
  return { ...scenario, units };
}

/**
 * Without these units and links, and without whatever referred to them.
 * @param {Scenario} scenario
 * @param {string[]} ids
 */
export function removed(scenario, ids) {
  const gone = new Set(ids);
  const units = scenario.units.filter((unit) => !gone.has(unit.id));
  const links = scenario.links.filter((link) => !gone.has(linkId(link)));
  return withoutLooseEnds({ ...scenario, units, links });
}

/** @param {Scenario} scenario */
export function withoutLooseEnds(scenario) {
  const ids = new Set(scenario.units.map((unit) => unit.id));
  const pairs = new Set();
  const links = scenario.links.filter((link) => {
    const joinsTwo = link.source !== link.target && ids.has(link.source) && ids.has(link.target);
    return joinsTwo && !pairs.has(pairOf(link)) && pairs.add(pairOf(link));
  });
  const events = scenario.events.filter((event) =>
    "source" in event ? pairs.has(pairOf(event)) : event.unit === undefined || ids.has(event.unit),
  );
  return { ...scenario, links, events };
}

/**
 * Links and events that follow `names`, a map from old ids to new ones.
 * @param {Scenario} scenario
 * @param {Map<string | undefined, string>} names
 */
export function withReferencesRenamed(scenario, names) {
  /** @type {<Part extends Ends & { unit?: string }>(part: Part) => Part} */
  const follow = (part) => {
    const ends = /** @type {const} */ (["source", "target", "unit"]).filter((key) =>
      names.has(part[key]),
    );
    return { ...part, ...Object.fromEntries(ends.map((key) => [key, names.get(part[key])])) };
  };
  return { ...scenario, links: scenario.links.map(follow), events: scenario.events.map(follow) };
}
