// The selected unit's buying and selling prices, typed as a number or as time bands.

import { onEdit, showReason, showValue } from "../core/fields.js";
import { watchAll } from "../core/observable.js";
import { $, $$, around } from "../core/page.js";
import { hasTariff, withUnit, withValue } from "../scenario/edits.js";
import { canTake } from "../scenario/profiles.js";
import { refusal } from "../scenario/result.js";
import { factor } from "../scenario/scale.js";
import { selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { BANDS_EXAMPLE, BandsError, parseTariff, spanOf, tariffText } from "../scenario/tariffs.js";

const fields = $$("input[data-price]");
/** @param {HTMLInputElement} field */
const nameOf = (field) => /** @type {PriceField} */ (field.dataset.price);

/** @type {(name: PriceField, text: string) => void} */
function setPrice(name, text) {
  const { id } = selectedUnit() ?? {};
  if (!id) return;
  try {
    const tariff = parseTariff(text, scenario().day);
    edit(withUnit(scenario(), id, (unit) => withValue(unit, name, tariff)));
    showReason(refusal.value?.reason);
  } catch (error) {
    if (!(error instanceof BandsError)) throw error;
    showReason(`${error.message} The price stays as it was.`);
  }
}

for (const field of fields)
  onEdit(field, (text) => setPrice(nameOf(field), text), { parse: String, whileTyping: false });

/** What stands in an empty field. @type {(name: PriceField, tariff?: Tariff) => string} */
function placeholderOf(name, tariff) {
  if (!Array.isArray(tariff)) return name === "price" ? "none" : "the same";
  return `by period, ${spanOf(tariff)}`;
}

function show() {
  const [unit, { day }] = [selectedUnit(), scenario()];
  if (!unit) return;
  for (const field of fields) {
    const tariff = unit[nameOf(field)];
    showValue(field, tariffText(tariff, day));
    field.placeholder = placeholderOf(nameOf(field), tariff);
    around(field, "label").hidden =
      nameOf(field) !== "price" && !canTake(unit) && tariff === undefined;
  }
  $("#tariff-note").textContent = [
    day
      ? `A price, and any hours that differ: ${BANDS_EXAMPLE}.`
      : "It adds to the unit's other cost.",
    factor.value > 1 ? "170 $/MWh is 17 cents a kWh." : "",
  ].join(" ");
}

selection.watch(() => {
  const unit = selectedUnit();
  if (unit) $(hasTariff(unit) ? "#unit-tariff" : "#unit-no-tariff").append($("#tariff"));
});
watchAll([selection, work, factor], show);
