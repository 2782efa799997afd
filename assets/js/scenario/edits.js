// Changes to a scenario, each as a function that returns a new one.

export const COEFFICIENTS = ["gamma", "beta", "alpha"];

// No name holds a line break, so these never collide with a unit's id.
export const linkId = ({ source, target }) => `${source}\n${target}`;
export const linkLabel = ({ source, target }) => `${source} – ${target}`;
const pairOf = ({ source, target }) => [source, target].sort().join("\n");
export const samePair = (one, other) => pairOf(one) === pairOf(other);

export const unitCalled = (scenario, id) => scenario.units.find((unit) => unit.id === id);
export const linkCalled = (scenario, id) => scenario.links.find((link) => linkId(link) === id);
export const roleOf = (unit) => unit.role ?? "generator";

export const valueAt = (object, path) => path.split(".").reduce((at, key) => at?.[key], object);

/** A copy with one value set; undefined removes it. `path` is like "delay.max". */
export function withValue(object, path, value) {
  const [key, ...deeper] = path.split(".");
  const copy = { ...object };
  copy[key] = deeper.length ? withValue(object[key], deeper.join("."), value) : value;
  if (copy[key] === undefined) delete copy[key];
  return copy;
}

export const without = (object, ...keys) =>
  Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));

/** A unit has a curve or coefficients, so giving one drops the other. */
export function withField(unit, field, value) {
  if (field === "capacity") return withCapacity(unit, value);
  const rivals = field === "curve" ? COEFFICIENTS : COEFFICIENTS.includes(field) ? ["curve"] : [];
  return withValue(value ? without(unit, ...rivals) : unit, field, value);
}

/** The day gives stored energy its worth, so a battery that gets a capacity gives up its cost. */
function withCapacity(unit, capacity) {
  if (capacity === undefined) return without(unit, "capacity", "stored", "efficiency");
  if ("capacity" in unit || roleOf(unit) !== "battery") return { ...unit, capacity };
  const discharges = unit.min >= 0 && unit.max > 0 && { min: -unit.max };
  return { ...without(unit, "beta", "gamma", "curve"), ...discharges, capacity };
}

export const withUnit = (scenario, id, change) => ({
  ...scenario,
  units: scenario.units.map((unit) => (unit.id === id ? change(unit) : unit)),
});

export const withLink = (scenario, id, change) => ({
  ...scenario,
  links: scenario.links.map((link) => (linkId(link) === id ? change(link) : link)),
});

export function linked(scenario, source, target) {
  const link = { source, target };
  if (source === target || scenario.links.some((each) => samePair(each, link))) return scenario;
  return { ...scenario, links: [...scenario.links, link] };
}

/** `positions` maps ids to their new places. */
export function moved(scenario, positions) {
  const place = (unit) => ({ ...unit, position: positions.get(unit.id).map(Math.round) });
  const units = scenario.units.map((unit) => (positions.has(unit.id) ? place(unit) : unit));
  return { ...scenario, units };
}

/** Without these units and links, and without whatever referred to them. */
export function removed(scenario, ids) {
  const gone = new Set(ids);
  const units = scenario.units.filter((unit) => !gone.has(unit.id));
  const links = scenario.links.filter((link) => !gone.has(linkId(link)));
  return withoutLooseEnds({ ...scenario, units, links });
}

export function withoutLooseEnds(scenario) {
  const ids = new Set(scenario.units.map((unit) => unit.id));
  const pairs = new Set();
  const links = scenario.links.filter((link) => {
    const joinsTwo = link.source !== link.target && ids.has(link.source) && ids.has(link.target);
    return joinsTwo && !pairs.has(pairOf(link)) && pairs.add(pairOf(link));
  });
  const events = scenario.events.filter((event) =>
    "source" in event ? pairs.has(pairOf(event)) : !("unit" in event) || ids.has(event.unit),
  );
  return { ...scenario, links, events };
}

/** Links and events that follow `names`, a map from old ids to new ones. */
export function withReferencesRenamed(scenario, names) {
  const follow = (part) => {
    const ends = ["source", "target", "unit"].filter((key) => names.has(part[key]));
    return { ...part, ...Object.fromEntries(ends.map((key) => [key, names.get(part[key])])) };
  };
  return { ...scenario, links: scenario.links.map(follow), events: scenario.events.map(follow) };
}
