// The settings. A widget's `data-field` is its path in the scenario.

import { onEdit, showValue } from "../core/fields.js";
import { given } from "../core/given.js";
import { parseNumber } from "../core/numbers.js";
import { $, $$, config } from "../core/page.js";
import { valueAt, withValue } from "../scenario/edits.js";
import { asShown, asStored, factor, relabelled } from "../scenario/scale.js";
import { edit, scenario, work } from "../scenario/store.js";

const fields = /** @type {Field[]} */ ($$("#controls [data-field]"));

/** The parameters that each kind of map or limit last had, so that trying another loses none. */
const lastOfKind = new Map();
work.watch((now, before) => now.origin !== before.origin && lastOfKind.clear());

/**
 * @param {string} path
 * @param {unknown} value
 */
function changed(path, value) {
  const [part, key] = path.split(".");
  if (key !== "kind" || part === "delay") return withValue(scenario(), path, value);
  lastOfKind.set(`${part} ${valueAt(scenario(), path)}`, valueAt(scenario(), part));
  const fresh = part === "limits" ? { kind: value } : config.maps[String(value)];
  return withValue(scenario(), part, lastOfKind.get(`${part} ${value}`) ?? fresh);
}

for (const field of fields) {
  const path = given(field.dataset.field);
  const parse = "text" in field.dataset ? String : parseNumber;
  const gesture = field.tagName === "SELECT" ? undefined : path;
  onEdit(field, (value) => edit(changed(path, asStored(path, value)), gesture), { parse });
}

function showFields() {
  for (const field of fields) {
    const path = given(field.dataset.field);
    const value = asShown(path, valueAt(scenario(), path));
    if (field.type === "range") showValue(field, Number(value) || 0);
    else showValue(field, value === "auto" ? "" : value);
  }
}

factor.watch(() => {
  for (const label of $$(":is(#controls, #inspector) .labelled:has(input) > span"))
    label.textContent = relabelled(label.textContent);
  showFields();
});

work.watch(({ scenario: now, origin }, before) => {
  showFields();
  $("#carbon-setting").hidden = !("carbon_price" in now || now.units.some((unit) => unit.co2));
  for (const part of $$("#controls [data-when]")) {
    part.hidden = valueAt(now, given(part.dataset.when)) !== part.dataset.equals;
  }
  $("#description").textContent = now.description ?? "";
  if (origin !== before.origin) $("details#more-settings").open ||= usesRareSettings(now);
});

/**
 * A setting that shapes the run must not stay folded away.
 * @param {Scenario} now
 */
function usesRareSettings(now) {
  const paths = ["momentum", "loss", "switching", "time"];
  return paths.some((path) => valueAt(now, path) !== valueAt(config.blank, path));
}
