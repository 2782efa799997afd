// The editor of the selected unit or link.

import { stage } from "../canvas/graph.js";
import { onEdit, showReason, showValue } from "../core/fields.js";
import { watchAll } from "../core/observable.js";
import { $, $$, onAction, setChoices } from "../core/page.js";
import { unitColours } from "../scenario/colours.js";
import { asCoefficients, asCurve } from "../scenario/costs.js";
import { addLink, rename, setRole } from "../scenario/commands.js";
import {
  COEFFICIENTS,
  linkId,
  linkLabel,
  roleOf,
  withField,
  withLink,
  without,
  withUnit,
  withValue,
} from "../scenario/edits.js";
import { busChoices } from "../scenario/grid_edits.js";
import { liveFrames, refusal, result } from "../scenario/result.js";
import { select, selectedLink, selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { addEvent, EVENT_VERBS, outageKind } from "../scenario/timeline.js";
import { parseField } from "../scenario/unit_fields.js";
import { costPlot } from "./cost_plot.js";

const NOTES = {
  generator: "Its price, the cost of one more MW, is the slope of this cost.",
  battery:
    "A battery's power z is what it absorbs: a negative min lets it discharge. β is negative, " +
    "since −β is what stored power is worth to it. It charges while the price is below that.",
  store:
    "A battery's power z is what it absorbs. With a capacity it needs no β: it buys when power " +
    "is cheap and sells when it is dear, and ends the day no lower than it began.",
};

const panel = $("#inspector");
const fields = $$("[data-unit]", panel);
const [linkTo, ownLinks, busList] = [$("#unit-link-to"), $("#unit-links"), $("#unit-bus")];

function editUnit(change, gesture) {
  const { id } = selectedUnit() ?? {};
  if (id) edit(withUnit(scenario(), id, change), gesture && `${gesture} of ${id}`);
}

for (const field of fields) {
  const name = field.dataset.unit;
  const apply = (value) => {
    if (name !== "id") editUnit((unit) => withField(unit, name, value), name);
    else if (selectedUnit()) showReason(rename(selectedUnit().id, value) ?? refusal.value?.reason);
  };
  onEdit(field, apply, {
    parse: (text) => parseField(name, text),
    whileTyping: name !== "id" && name !== "curve",
  });
}

const withCoefficients = (unit) => ({ ...without(unit, "curve"), ...asCoefficients(unit.curve) });
const withCurve = (unit) => ({ ...without(unit, ...COEFFICIENTS), curve: asCurve(unit) });

onEdit($("#unit-role"), (role) => setRole(selectedUnit().id, role), { parse: String });
onEdit($("#unit-cost"), (kind) => editUnit(kind === "curve" ? withCurve : withCoefficients), {
  parse: String,
});
onEdit(busList, (bus) => editUnit((unit) => withField(unit, "bus", bus)), {
  parse: (text) => text || undefined,
});
onEdit($("#link-weight"), (weight) => {
  const id = selectedLink() && linkId(selectedLink());
  if (id)
    edit(
      withLink(scenario(), id, (link) => withValue(link, "weight", weight)),
      id,
    );
});

linkTo.addEventListener("change", () => addLink(selectedUnit().id, linkTo.value));
ownLinks.addEventListener("change", () => {
  select(JSON.parse(ownLinks.value));
  $("#link-weight").focus();
});
onAction("deselect", () => {
  select();
  stage.focus({ preventScroll: true });
});
onAction("fail-selected", () => {
  const target = selectedUnit() ?? selectedLink();
  addEvent(outageKind(target), target);
});

function showUnit(unit) {
  const { units, links, day, grid } = scenario();
  busList.closest("label").hidden = !grid;
  setChoices(busList, busChoices(grid));
  showValue(busList, unit.bus);
  for (const field of fields) showValue(field, unit[field.dataset.unit]);
  showValue($("#unit-role"), roleOf(unit));
  showValue($("#unit-cost"), unit.curve ? "curve" : "quadratic");
  $("#unit-coefficients").hidden = Boolean(unit.curve);
  $("#unit-curve").hidden = !unit.curve;
  const stores = day && "capacity" in unit;
  $("#unit-store").hidden = !("capacity" in unit) && !(day && roleOf(unit) === "battery");
  $('[data-unit="efficiency"]').closest("label").hidden = !("capacity" in unit);
  $("#unit-ramp").hidden = !day && !("ramp" in unit);
  $("#unit-note").textContent = NOTES[stores ? "store" : roleOf(unit)] ?? "";

  const frames = liveFrames();
  const power = frames?.shot(frames.last).unit(unit.id)?.power;
  $("#unit-plot").replaceChildren(...costPlot(unit, unitColours().get(unit.id), power));

  const own = links.filter(({ source, target }) => source === unit.id || target === unit.id);
  const near = new Set([unit.id, ...own.flatMap(({ source, target }) => [source, target])]);
  const strangers = units.filter(({ id }) => !near.has(id));
  offer(
    linkTo,
    "Link to…",
    strangers.map(({ id }) => [id, id]),
  );
  offer(
    ownLinks,
    "Edit a link…",
    own.map((link) => [JSON.stringify(linkId(link)), linkLabel(link)]),
  );
}

function offer(list, prompt, choices) {
  setChoices(list, [["", prompt], ...choices]);
  list.disabled = !choices.length;
}

let shown = null;

watchAll([selection, work, result], () => {
  const [unit, link] = [selectedUnit(), selectedLink()];
  panel.hidden = !unit && !link;
  if (!panel.hidden && shown !== selection.value) panel.parentElement.scrollTop = 0;
  shown = selection.value;
  $("#unit-editor").hidden = !unit;
  $("#link-editor").hidden = !link;
  if (panel.hidden) return;
  for (const each of $$('[data-action="fail-selected"]'))
    each.textContent = EVENT_VERBS[outageKind(unit ?? link)];
  if (unit) return showUnit(unit);
  $("#link-name").textContent = `Link ${linkLabel(link)}`;
  showValue($("#link-weight"), link.weight ?? 1);
});

// What was typed belongs to the unit on show, so it is applied before another is selected.
document.addEventListener(
  "pointerdown",
  ({ target }) => {
    if (!panel.contains(target) && panel.contains(document.activeElement))
      document.activeElement.blur();
  },
  { capture: true },
);
