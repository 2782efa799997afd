// What the canvas, the inspector and the table can all do to units and links.

import { given } from "../core/given.js";
import { asText, count } from "../core/numbers.js";
import { config } from "../core/page.js";
import { tell, warn } from "../core/toast.js";
import { asCoefficients, asCurve, costAt } from "./costs.js";
import {
  labelOf,
  linked,
  removed,
  roleOf,
  unitCalled,
  valueAt,
  withCostOf,
  withField,
  without,
  withReferencesRenamed,
  withUnit,
  withValue,
} from "./edits.js";
import { lossesBetween } from "./losses.js";
import { freeNames, typicalFields } from "./new_units.js";
import { result } from "./result.js";
import { select, selection } from "./selection.js";
import { edit, scenario, work } from "./store.js";
import { objectionTo, OPERATING_FIELDS, ROLES } from "./unit_fields.js";

/** What a unit keeps when its role is switched. */
const OF_EITHER_ROLE = ["name", "bus", "price", "export_price", "on"];

/** The last optimal price, if it was found for this fleet and not for one since replaced. */
function presentPrice() {
  const known = result.value?.scenario.units ?? [];
  /** @param {Unit} unit */
  const stays = (unit) => unit.beta === (unitCalled(scenario(), unit.id) ?? { beta: NaN }).beta;
  return known.some(stays) ? (result.value?.price ?? undefined) : undefined;
}

/**
 * @param {Role} role
 * @param {Place} position
 */
export function addUnit(role, position) {
  const now = scenario();
  if (now.units.length >= config.mostUnits) {
    return warn(`The page holds up to ${count(config.mostUnits, "unit")}.`);
  }
  const [id] = freeNames(now, role);
  const unit = { id, ...typicalFields(now, role, presentPrice()), position };
  edit({ ...now, units: [...now.units, unit] });
  select(id);
}

/**
 * @param {string} source
 * @param {string} target
 */
export function addLink(source, target) {
  const changed = linked(scenario(), source, target);
  if (changed === scenario() && source !== target) tell("Those two are already linked.");
  edit(changed);
}

/**
 * Say what else a change is about to remove.
 * @param {Scenario} changed
 */
export function tellOfLosses(changed) {
  const losses = lossesBetween(scenario(), changed);
  if (losses) tell(losses);
}

/** @param {string[]} ids */
export function remove(ids) {
  const changed = removed(scenario(), ids);
  tellOfLosses(changed);
  edit(changed);
}

/**
 * Returns the reason if the name cannot be used.
 * @param {string} id
 * @param {string} name
 */
function rename(id, name) {
  if (name === id) return null;
  if (!name) return "A unit needs a name.";
  if (unitCalled(scenario(), name)) return `Another unit is already called "${name}".`;
  const wasSelected = selection.value.includes(id);
  const changed = withUnit(scenario(), id, (unit) => ({ ...unit, id: name }));
  edit(withReferencesRenamed(changed, new Map([[id, name]])));
  if (wasSelected) select(name);
  return null;
}

/** @param {Unit} unit */
const kindOf = (unit) => ("capacity" in unit ? "store" : roleOf(unit));
/** @param {Unit} unit */
const slotOf = (unit) => work.value.slots[scenario().units.indexOf(unit)];
/** @param {Unit} unit */
const formerSelvesOf = (unit) => work.value.formerSelves[slotOf(unit)] ?? {};

/**
 * Replace a unit. One that becomes another kind remembers what it was, so that it can go back.
 * @param {Unit} unit
 * @param {Unit} changed
 * @param {string} [gesture]
 */
function replaceUnit(unit, changed, gesture) {
  const earlier = without(formerSelvesOf(unit), kindOf(changed), "store");
  const own = { ...earlier, [kindOf(unit)]: unit };
  const formerSelves = { ...work.value.formerSelves, [slotOf(unit)]: own };
  const more = kindOf(changed) === kindOf(unit) ? {} : { formerSelves };
  edit(
    withUnit(scenario(), unit.id, () => changed),
    gesture,
    more,
  );
}

/**
 * Returns the reason if the role is none.
 * @param {string} id
 * @param {string} typed
 */
export function setRole(id, typed) {
  if (!ROLES.includes(typed)) return "A unit is a generator or a battery.";
  const [unit, role] = [given(unitCalled(scenario(), id)), /** @type {Role} */ (typed)];
  if (role === roleOf(unit)) return null;
  const { generator, battery, store } = formerSelvesOf(unit);
  const former = role === "generator" ? generator : (store ?? battery);
  const fields = former ?? typicalFields(scenario(), role, presentPrice());
  const switched = OF_EITHER_ROLE.reduce(
    (so, field) => withValue(so, field, valueAt(unit, field)),
    { ...fields, id, position: unit.position },
  );
  replaceUnit(unit, switched);
  const now = `${labelOf(unit)} is now a ${role}, with a cost and limits to suit.`;
  const setAside = OPERATING_FIELDS.some((field) => field in unit && !(field in switched));
  if (!former) tell(setAside ? `${now} Switch back for its fuel, carbon and other settings.` : now);
  return null;
}

/**
 * Set any of a unit's `UNIT_FIELDS`. Returns the reason if the value cannot be used.
 * @param {string} id
 * @param {string} field
 * @param {unknown} value
 * @param {string} [gesture]
 */
export function setField(id, field, value, gesture) {
  if (field === "id") return rename(id, String(value));
  if (field === "role") return setRole(id, String(value));
  const unit = given(unitCalled(scenario(), id));
  const objection = objectionTo(unit, field, value);
  if (objection || asText(value) === asText(valueAt(unit, field))) return objection;
  let changed = withField(unit, field, value);
  tellOfLosses(withUnit(scenario(), id, () => changed));
  const { battery } = formerSelvesOf(unit);
  // Without its capacity, a battery needs the cost that it gave up for it.
  if (battery && kindOf(changed) === "battery" && !changed.beta && !changed.curve)
    changed = withCostOf(battery, changed);
  replaceUnit(unit, changed, gesture);
  return null;
}

/** @param {Cost} cost */
const costKey = ({ gamma = 0, beta = 0, alpha = 0, curve }) => String([gamma, beta, alpha, curve]);
/** By a cost that was converted from the other kind, what it was. @type {Map<string, Cost>} */
const unconverted = new Map();

/**
 * Turn a unit's cost into a "curve", or into coefficients. Returns the reason if it cannot be.
 * @param {string} id
 * @param {string} kind
 */
export function setKindOfCost(id, kind) {
  const unit = given(unitCalled(scenario(), id));
  const converted = kind === "curve" ? { curve: asCurve(unit) } : asCoefficients(given(unit.curve));
  const numbers = [costAt(unit, 0), ...Object.values(converted).flat(2)];
  if (!numbers.every(Number.isFinite)) return "Mend the cost's numbers first.";
  const former = unconverted.get(`${slotOf(unit)} ${costKey(unit)}`);
  if (!former) unconverted.set(`${slotOf(unit)} ${costKey(converted)}`, unit);
  replaceUnit(unit, withCostOf(former ?? converted, unit));
  return null;
}
