// What the canvas, the inspector and the table can all do to units and links.

import { given } from "../core/given.js";
import { count } from "../core/numbers.js";
import { config } from "../core/page.js";
import { tell, warn } from "../core/toast.js";
import {
  linked,
  removed,
  roleOf,
  unitCalled,
  withReferencesRenamed,
  withUnit,
  withValue,
} from "./edits.js";
import { freeNames, typicalFields } from "./new_units.js";
import { result } from "./result.js";
import { select, selection } from "./selection.js";
import { edit, scenario, work } from "./store.js";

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
 * Events go with their units and links, which the user may not expect.
 * @param {Scenario} changed
 */
export function tellOfLostEvents(changed) {
  const lost = scenario().events.length - changed.events.length;
  if (lost) tell(`${count(lost, "event")} went too. Undo brings everything back.`);
}

/** @param {string[]} ids */
export function remove(ids) {
  const changed = removed(scenario(), ids);
  tellOfLostEvents(changed);
  edit(changed);
}

/**
 * Returns the reason if the name cannot be used.
 * @param {string} id
 * @param {string} name
 */
export function rename(id, name) {
  if (name === id) return null;
  if (!name) return "A unit needs a name.";
  if (unitCalled(scenario(), name)) return `Another unit is already called "${name}".`;
  const wasSelected = selection.value.includes(id);
  const changed = withUnit(scenario(), id, (unit) => ({ ...unit, id: name }));
  edit(withReferencesRenamed(changed, new Map([[id, name]])));
  if (wasSelected) select(name);
  return null;
}

// What each unit was before its role was switched, so that switching back loses nothing.
/** @type {Map<string, Unit>} */
const formerSelves = new Map();
work.watch((now, before) => now.origin !== before.origin && formerSelves.clear());

/**
 * @param {string} id
 * @param {Role} role
 */
export function setRole(id, role) {
  const unit = given(unitCalled(scenario(), id));
  const former = formerSelves.get(`${role} ${id}`);
  formerSelves.set(`${roleOf(unit)} ${id}`, unit);
  const fields = former ?? typicalFields(scenario(), role, presentPrice());
  edit(
    withUnit(scenario(), id, () =>
      withValue({ id, ...fields, position: unit.position }, "bus", unit.bus),
    ),
  );
  if (!former) tell(`${id} is now a ${role}, with a cost and limits to suit.`);
}
