// The search for a unit by its name.

import { $ } from "../core/page.js";
import { tell } from "../core/toast.js";
import { labelOf, unitCalled } from "../scenario/edits.js";
import { select } from "../scenario/selection.js";
import { scenario, work } from "../scenario/store.js";
import { cy } from "./graph.js";

const OFFERED_FROM = 9;
const CLOSE_ENOUGH = 1;

const [field, names] = [$("input#find"), $("#unit-names")];

field.addEventListener("focus", () => {
  names.replaceChildren(...scenario().units.map((unit) => new Option("", labelOf(unit))));
});

field.addEventListener("change", () => {
  const typed = field.value.trim();
  if (!typed) return;
  /** @param {(id: string, part: string) => boolean} test */
  const matching = (test) =>
    scenario().units.find((unit) =>
      [labelOf(unit), unit.id].some((name) => test(name.toLowerCase(), typed.toLowerCase())),
    );
  const unit =
    unitCalled(scenario(), typed) ??
    matching((id, part) => id === part) ??
    matching((id, part) => id.includes(part));
  if (!unit) return tell(`No unit has "${typed}" in its name.`);
  field.value = labelOf(unit);
  select(unit.id);
  cy.zoom(Math.max(cy.zoom(), CLOSE_ENOUGH)).center(cy.getElementById(unit.id));
});

work.watch((now, before) => {
  field.hidden = now.scenario.units.length < OFFERED_FROM;
  if (now.origin !== before.origin) field.value = "";
});
