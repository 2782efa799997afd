// The menu that a right-click, or a long press, opens on the canvas.

import { $, button, element } from "../core/page.js";
import { addUnit, remove, setRole } from "../scenario/commands.js";
import { linkCalled, linkLabel, roleOf, unitCalled } from "../scenario/edits.js";
import { scenario, work } from "../scenario/store.js";
import { addEvent, chosenStep, EVENT_VERBS, outageKind } from "../scenario/timeline.js";
import { cy, placeOf, stage } from "./graph.js";

const menu = $("#context-menu");

const eventChoice = (kind, target) => [
  `${EVENT_VERBS[kind]} ${chosenStep() ? `at step ${chosenStep().toLocaleString("en")}` : "after the run"}`,
  () => addEvent(kind, target),
];

function contents({ target, position }) {
  if (target === cy) {
    const add = (role) => [`Add a ${role} here`, () => addUnit(role, placeOf(position))];
    return ["", add("generator"), add("battery"), eventChoice("demand")];
  }
  const deletion = ["Delete", () => remove([target.id()])];
  const unit = unitCalled(scenario(), target.id());
  if (!unit) {
    const link = linkCalled(scenario(), target.id());
    return [linkLabel(link), eventChoice(outageKind(link), link), deletion];
  }
  const other = roleOf(unit) === "battery" ? "generator" : "battery";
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
cy.on("taphold", (tap) => tap.originalEvent?.touches && open(tap));
cy.on("viewport", close);
work.watch(close);
stage.addEventListener("contextmenu", (request) => request.preventDefault());
menu.addEventListener("click", close);
document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
document.addEventListener("pointerdown", ({ target }) => menu.contains(target) || close());
