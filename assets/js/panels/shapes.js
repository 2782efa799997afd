// Ready-made topologies, weights and costs.

import { given } from "../core/given.js";
import { parseNumber } from "../core/numbers.js";
import { $, around, onAction } from "../core/page.js";
import { ask } from "../core/server.js";
import { tell } from "../core/toast.js";
import { tellOfLosses } from "../scenario/commands.js";
import { withoutLooseEnds } from "../scenario/edits.js";
import { edit, load, scenario } from "../scenario/store.js";
import { ifUnchanged } from "../scenario/waiting.js";

const USUAL_SIZE = 6;

const menu = $("details#shapes");
/** @param {string} name */
const field = (name) => /** @type {Field} */ ($(`#shape-${name}`));
const parameters = JSON.parse(given(field("kind").dataset.parameters));

function offerParameter() {
  const parameter = parameters[field("kind").value];
  const label = around(field("parameter"), "label");
  label.hidden = !parameter;
  $("span", label).textContent = parameter?.label ?? "";
  field("parameter").value = parameter?.default ?? "";
}

field("kind").addEventListener("change", offerParameter);
offerParameter();

$("summary", menu).addEventListener("click", () => {
  field("size").value = String(scenario().units.length || USUAL_SIZE);
  $(".reason", menu).textContent = "";
});

onAction("reshape", async ({ dataset: { change } }) => {
  const [size, parameter, seed] = ["size", "parameter", "seed"].map((name) =>
    parseNumber(field(name).value),
  );
  const { units, links, demand } = scenario();
  const choices = { kind: field("kind").value, weights: field("weights").value };
  const answer = await ifUnchanged(
    ask("reshape", {
      change,
      units,
      links,
      demand,
      ...choices,
      size: size ?? units.length,
      parameter,
      seed,
    }),
  );
  if (!answer) return;
  $(".reason", menu).textContent = answer.error ?? "";
  if (answer.error) return;
  const changed = withoutLooseEnds({ ...scenario(), ...answer.parts });
  if (answer.notice) tell(answer.notice);
  tellOfLosses(changed);
  menu.open = false;
  (change === "wiring" ? load : edit)(changed);
});
