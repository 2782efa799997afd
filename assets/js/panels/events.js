// The timeline: a form that adds an event, and a list in which each can be edited.

import { onEdit, showValue } from "../core/fields.js";
import { given } from "../core/given.js";
import { watchAll } from "../core/observable.js";
import { $, $$, around, button, element, onAction, setChoices } from "../core/page.js";
import { warn } from "../core/toast.js";
import {
  COEFFICIENTS,
  labelOf,
  linkLabel,
  unitCalled,
  valueAt,
  withValue,
} from "../scenario/edits.js";
import { asShown, asStored, factor, relabelled } from "../scenario/scale.js";
import { edit, scenario, work } from "../scenario/store.js";
import { addEvent } from "../scenario/timeline.js";
import { parseField } from "../scenario/unit_fields.js";
import { view } from "../scenario/view.js";

/** @type {Record<string, string>} */
const LABELS = {
  step: "At step",
  value: "MW",
  gamma: "γ",
  beta: "β",
  alpha: "α",
  curve: "Curve",
  min: "Min",
  max: "Max",
};
/** @type {Record<string, string>} */
const WORDS = {
  trip: "trips",
  return: "returns",
  change: "changes",
  cut: "is cut",
  restore: "is restored",
  open: "opens",
  close: "closes",
};

const OF_LINES = ["open", "close"];

const list = $("#event-list");
const kindList = $("select#event-kind");
const targetList = $("select#event-target");
let outlineShown = "";

/** @returns {(Unit | Link | Line)[]} */
function targets() {
  if (kindList.value === "demand") return [];
  if (OF_LINES.includes(kindList.value)) return scenario().grid?.lines ?? [];
  return scenario()[["cut", "restore"].includes(kindList.value) ? "links" : "units"];
}

function offerTargets() {
  for (const option of kindList)
    option.hidden = OF_LINES.includes(option.value) && !scenario().grid;
  if (kindList.selectedOptions[0].hidden) kindList.selectedIndex = 0;
  setChoices(
    targetList,
    targets().map((each, at) => [String(at), "id" in each ? labelOf(each) : linkLabel(each)]),
  );
  around(targetList, "label").hidden = kindList.value === "demand";
}

/** @param {ScenarioEvent} event */
function describe(event) {
  if (event.kind === "demand") return "Demand becomes";
  if ("line" in event) return `Line ${event.line} ${WORDS[event.kind]}`;
  const unit = unitCalled(scenario(), event.unit);
  return `${unit?.name ?? event.unit ?? `Link ${linkLabel(event)}`} ${WORDS[event.kind]}`;
}

/** @param {ScenarioEvent} event */
function fieldsOf(event) {
  if (event.kind === "demand") return ["value"];
  if (event.kind !== "change") return [];
  const curved = "curve" in event ? event.curve : unitCalled(scenario(), event.unit)?.curve;
  return [...(curved ? ["curve"] : COEFFICIENTS), "min", "max"];
}

/**
 * @param {(events: ScenarioEvent[]) => ScenarioEvent[]} change
 * @param {string} [gesture]
 */
const editEvents = (change, gesture) =>
  edit({ ...scenario(), events: change(scenario().events) }, gesture);

/**
 * @param {number} index
 * @param {string} name
 */
function fieldFor(index, name) {
  const input = element("input", { type: "text", autocomplete: "off", dataset: { name } });
  /** @param {unknown} value */
  const apply = (value) =>
    editEvents(
      (events) => events.with(index, withValue(events[index], name, asStored(name, value))),
      `event ${index} ${name}`,
    );
  onEdit(input, apply, { parse: (text) => parseField(name, text) });
  return element(
    "label",
    { className: `labelled ${name}` },
    element("span", {}, relabelled(LABELS[name])),
    input,
  );
}

/**
 * @param {readonly [string, string[]]} outline
 * @param {number} index
 */
function itemFor([title, names], index) {
  const drop = () => editEvents((events) => events.toSpliced(index, 1));
  return element(
    "li",
    {},
    fieldFor(index, "step"),
    element("b", {}, title),
    ...names.map((name) => fieldFor(index, name)),
    button("✕", drop, { className: "quiet", title: "Remove", ariaLabel: `Remove: ${title}` }),
  );
}

function refresh() {
  if (view.value !== "events") return;
  const { events } = scenario();
  const outline = events.map((event) => /** @type {const} */ ([describe(event), fieldsOf(event)]));
  // Rebuilt only when it must be, so that the field being typed in keeps its focus.
  const wanted = JSON.stringify([outline, factor.value]);
  if (wanted !== outlineShown) list.replaceChildren(...outline.map(itemFor));
  outlineShown = wanted;
  events.forEach((event, index) => {
    for (const input of $$("input", list.children[index])) {
      const value = valueAt(event, given(input.dataset.name));
      input.placeholder = value === null ? "none" : event.kind === "change" ? "same" : "";
      showValue(input, asShown(given(input.dataset.name), value));
    }
  });
  offerTargets();
}

onAction("add-event", () => {
  const target = targets()[targetList.selectedIndex];
  if (target || kindList.value === "demand")
    addEvent(/** @type {EventKind} */ (kindList.value), target);
  else warn("There is nothing for this to happen to yet. Add units and links first.");
});

kindList.addEventListener("change", offerTargets);
watchAll([work, view, factor], refresh);
