// The ids of the selected units and links.

import { observable } from "../core/observable.js";
import { linkCalled, linkId, unitCalled } from "./edits.js";
import { scenario, work } from "./store.js";

/** @type {Observable<string[]>} */
export const selection = observable([]);

/** @param {...string} ids */
export function select(...ids) {
  if (JSON.stringify(ids) !== JSON.stringify(selection.value)) selection.set(ids);
}

const only = () => (selection.value.length === 1 ? selection.value[0] : null);

export const selectedUnit = () => unitCalled(scenario(), only());
export const selectedLink = () => (only() ? linkCalled(scenario(), only()) : undefined);

work.watch(({ scenario: { units, links }, origin }, before) => {
  if (!selection.value.length) return;
  const present = new Set([...units.map((unit) => unit.id), ...links.map(linkId)]);
  select(...selection.value.filter((id) => origin === before.origin && present.has(id)));
});
