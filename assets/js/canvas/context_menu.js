// The menu that a right-click, or a long press, opens on the canvas.

import { given } from "../core/given.js";
import { $, button, element } from "../core/page.js";
import { addUnit, remove, setRole } from "../scenario/commands.js";
import { linkCalled, linkLabel, roleOf, unitCalled } from "../scenario/edits.js";
import { scenario, work } from "../scenario/store.js";
import { addEvent, chosenStep, EVENT_VERBS, outageKind } from "../scenario/timeline.js";
import { cy, placeOf, stage } from "./graph.js";

/** @typedef {[title: string, act: () => unknown]} Choice */

const menu = $("#context-menu");

/** @type {(kind: EventKind, target?: Unit | Link) => Choice} */
const eventChoice = (kind, target) => [
  `${EVENT_VERBS[kind]} ${chosenStep() ? `at step ${chosenStep()?.toLocaleString("en")}` : "after the run"}`,
  () => addEvent(kind, target),
];

/**
 * @param {GraphTap} tap
 * @returns {[string, ...Choice[]]}
 */
function contents({ target, position }) {
  if (target === cy) {
    /** @type {(role: Role) => Choice} */
    const add = (role) => [`Add a ${role} here`, () => addUnit(role, placeOf(position))];
    return ["", add("generator"), add("battery"), eventChoice("demand")];
  }
  /** @type {Choice} */
  const deletion = ["Delete", () => remove([target.id()])];
  const unit = unitCalled(scenario(), target.id());
  if (!unit) {
    const link = given(linkCalled(scenario(), target.id()));
    return [linkLabel(link), eventChoice(outageKind(link), link), deletion];
  }
  const other = roleOf(unit) === "battery" ? "generator" : "battery";
  /** @type {Choice} */
  const switching = [`Make it a ${other}`, () => setRole(unit.id, other)];
  return [
    unit.id,
    eventChoice(outageKind(unit), unit),
    eventChoice("change", unit),
    switching,
    deletion,
  ];
}

function close() {
  if (menu.contains(document.activeElement)) stage.focus({ preventScroll: true });
  menu.hidden = true;
}

/** @param {GraphTap} tap */
function open(tap) {
  const [heading, ...choices] = contents(tap);
  const items = choices.map(([title, act]) => button(title, act));
  menu.replaceChildren(element("b", { hidden: !heading }, heading), ...items);
  menu.hidden = false;
  const { x, y } = tap.renderedPosition;
  menu.style.left = `${Math.max(Math.min(x + 4, stage.clientWidth - menu.offsetWidth), 0)}px`;
  menu.style.top = `${Math.max(Math.min(y + 4, stage.clientHeight - menu.offsetHeight), 0)}px`;
  items[0].focus({ preventScroll: true });
}

cy.on("cxttap", open);
cy.on("taphold", (tap) => tap.originalEvent && "touches" in tap.originalEvent && open(tap));
cy.on("viewport", close);
work.watch(close);
stage.addEventListener("contextmenu", (request) => request.preventDefault());
menu.addEventListener("click", close);
document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
document.addEventListener("pointerdown", ({ target }) => menu.contains(target) || close());
