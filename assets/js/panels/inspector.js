// The editor of the selected unit or link.

import { stage } from "../canvas/graph.js";
import { onChoice, onEdit, showReason, showValue } from "../core/fields.js";
import { given } from "../core/given.js";
import { watchAll } from "../core/observable.js";
import { $, $$, around, onAction, setChoices } from "../core/page.js";
import { unitColours } from "../scenario/colours.js";
import { addLink, setField, setKindOfCost } from "../scenario/commands.js";
import { costAt } from "../scenario/costs.js";
import { periodShown } from "../scenario/day.js";
import {
  hasTariff,
  labelOf,
  linkId,
  linkLabel,
  roleOf,
  valueAt,
  withLink,
  withValue,
} from "../scenario/edits.js";
import { busChoices } from "../scenario/grid_edits.js";
import { canTake } from "../scenario/profiles.js";
import { liveFrames, refusal, result } from "../scenario/result.js";
import { asShown, asStored, factor } from "../scenario/scale.js";
import { select, selectedLink, selectedUnit, selection } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { tariffCost } from "../scenario/tariffs.js";
import { addEvent, EVENT_VERBS, outageKind } from "../scenario/timeline.js";
import { OPERATING_FIELDS, parseField } from "../scenario/unit_fields.js";
import { costPlot } from "./cost_plot.js";
import "./tariff.js";

const NOTES = {
  generator: "Its price, the cost of a little more power, is the slope of this cost.",
  battery:
    "A battery's power z is what it absorbs: a negative min lets it discharge. β is negative, " +
    "since −β is what stored power is worth to it. It charges while the price is below that.",
  connection: "Above 0 the site buys, up to the max. Below 0 it sells, down to the min.",
  store:
    "A battery's power z is what it absorbs. With a capacity it needs no β: it buys when power " +
    "is cheap and sells when it is dear, and ends the day no lower than it began.",
};

const selectedId = () => given(selectedUnit()).id;

const panel = $("#inspector");
const fields = $$("input[data-unit]", panel);
const [linkTo, ownLinks, busList] = [
  $("select#unit-link-to"),
  $("select#unit-links"),
  $("select#unit-bus"),
];
/** @param {string} name */
const labelFor = (name) => around($(`[data-unit="${name}"]`), "label");

// On the way to their value, these would pass through others that cannot be taken back.
const APPLIED_WHEN_DONE = ["id", "name", "fuel", "curve", "capacity"];

/**
 * @param {string} name
 * @param {unknown} value
 */
function setOwnField(name, value) {
  const { id } = selectedUnit() ?? {};
  const gesture = ["role", "bus"].includes(name) ? undefined : `${name} of ${id}`;
  if (id) showReason(setField(id, name, value, gesture) ?? refusal.value?.reason);
}

for (const field of fields) {
  const name = given(field.dataset.unit);
  /** @param {unknown} value */
  const apply = (value) => setOwnField(name, asStored(name, value));
  onEdit(field, apply, {
    parse: (text) => parseField(name, text),
    whileTyping: !APPLIED_WHEN_DONE.includes(name),
  });
}

/** @param {string} kind */
function chooseKindOfCost(kind) {
  const reason = setKindOfCost(selectedId(), kind);
  if (!reason) return;
  showUnit(given(selectedUnit()));
  showReason(reason);
}

onEdit($("select#unit-role"), (role) => setOwnField("role", role), { parse: String });
onEdit($("select#unit-cost"), chooseKindOfCost, { parse: String });
onEdit(busList, (bus) => setOwnField("bus", bus), { parse: (text) => text || undefined });
onEdit($("input#link-weight"), (weight) => {
  const link = selectedLink();
  const id = link && linkId(link);
  if (id)
    edit(
      withLink(scenario(), id, (each) => withValue(each, "weight", weight)),
      id,
    );
});

onChoice(linkTo, () => linkTo.value && addLink(selectedId(), linkTo.value));
onChoice(ownLinks, () => {
  if (!ownLinks.value) return;
  select(JSON.parse(ownLinks.value));
  $("input#link-weight").focus();
});
onAction("deselect", () => {
  select();
  stage.focus({ preventScroll: true });
});
onAction("fail-selected", () => {
  const target = selectedUnit() ?? given(selectedLink());
  addEvent(outageKind(target), target);
});

/** @param {Unit} unit */
function showUnit(unit) {
  const { units, links, day, grid } = scenario();
  around(busList, "label").hidden = !grid;
  setChoices(busList, busChoices(grid));
  showValue(busList, unit.bus);
  for (const field of fields) {
    const name = given(field.dataset.unit);
    showValue(field, asShown(name, valueAt(unit, name)));
  }
  // A unit that has a name of its own is renamed by that, and keeps the id that its case gave it.
  labelFor("id").hidden = "name" in unit;
  labelFor("name").hidden = !("name" in unit);
  labelFor("name").title = `In files and messages it is ${unit.id}`;
  labelFor("ramp_down").hidden = !("ramp" in unit || "ramp_down" in unit);
  const operated = units.some((each) => OPERATING_FIELDS.some((field) => field in each));
  $("#unit-operation").hidden = !day && !grid && !operated;
  const commits = day && roleOf(unit) === "generator" && (Number(unit.min) > 0 || "on" in unit);
  $("#unit-starts").hidden = !commits && !(unit.start_cost || unit.min_up || unit.min_down);
  showValue($("select#unit-role"), roleOf(unit));
  showValue($("select#unit-cost"), unit.curve ? "curve" : "quadratic");
  $("#unit-coefficients").hidden = Boolean(unit.curve);
  $("#unit-curve").hidden = !unit.curve;
  const trades = roleOf(unit) === "generator" && hasTariff(unit) && canTake(unit);
  const stores = day && "capacity" in unit;
  $("#unit-store").hidden = !("capacity" in unit) && !(day && roleOf(unit) === "battery");
  labelFor("efficiency").hidden = !("capacity" in unit);
  $("#unit-ramp").hidden = !day && !("ramp" in unit || "ramp_down" in unit);
  $("#unit-note").textContent =
    NOTES[stores ? "store" : trades ? "connection" : roleOf(unit)] ?? "";

  const frames = liveFrames();
  const power = frames?.shot(frames.last).unit(unit.id)?.power;
  /** @param {number} each */
  const cost = (each) =>
    costAt(unit, each) + tariffCost(scenario(), unit, day ? periodShown() : 0, each);
  const colour = given(unitColours().get(unit.id));
  $("#unit-plot").replaceChildren(...costPlot(unit, cost, colour, power));

  const own = links.filter(({ source, target }) => source === unit.id || target === unit.id);
  const near = new Set([unit.id, ...own.flatMap(({ source, target }) => [source, target])]);
  const strangers = units.filter(({ id }) => !near.has(id));
  offer(
    linkTo,
    "Link to…",
    strangers.map((each) => [each.id, labelOf(each)]),
  );
  offer(
    ownLinks,
    "Edit a link…",
    own.map((link) => [JSON.stringify(linkId(link)), linkLabel(link)]),
  );
}

/**
 * @param {HTMLSelectElement} list
 * @param {string} prompt
 * @param {string[][]} choices
 */
function offer(list, prompt, choices) {
  setChoices(list, [["", prompt], ...choices]);
  list.disabled = !choices.length;
}

/** @type {string[] | null} */
let shown = null;

watchAll([selection, work, result, factor], () => {
  const [unit, link] = [selectedUnit(), selectedLink()];
  panel.hidden = !unit && !link;
  if (!panel.hidden && shown !== selection.value) around(panel, ".column").scrollTop = 0;
  shown = selection.value;
  $("#unit-editor").hidden = !unit;
  $("#link-editor").hidden = !link;
  const target = unit ?? link;
  if (!target) return;
  for (const each of $$('[data-action="fail-selected"]'))
    each.textContent = EVENT_VERBS[outageKind(target)];
  if ("id" in target) return showUnit(target);
  $("#link-name").textContent = `Link ${linkLabel(target)}`;
  showValue($("input#link-weight"), target.weight ?? 1);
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
