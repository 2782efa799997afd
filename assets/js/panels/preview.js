// Tables before they are opened: what each, and each column, is taken for, and what follows.
// Every correction is one more choice, written as for `--column`.

import { given } from "../core/given.js";
import { asText, parseNumber } from "../core/numbers.js";
import {
  $,
  $$,
  actionButton,
  around,
  button,
  config,
  element,
  onAction,
  setChoices,
} from "../core/page.js";
import { drawn } from "./preview_picture.js";

const dialog = $("dialog#preview");
const [area, account, demand] = [
  $("#preview-table"),
  $("#preview-account"),
  $("input#preview-demand"),
];
const [kindList, dayList] = [$("select#preview-kind"), $("select#preview-day")];

/**
 * @typedef {object} Actions What the user can do with the table on show.
 * @property {(...choices: string[]) => unknown} choose
 * @property {(scope: string, kind: string) => unknown} setKind
 * @property {(scope: string) => unknown} show
 * @property {(day: string) => unknown} setDay
 * @property {(demand: Typed) => unknown} setDemand
 * @property {() => unknown} accept
 */

/** @type {Actions} */
let actions;
/** @type {PreviewTable} */
let shown;
/** @type {string[][]} The id and the name of each unit. */
let owners = [];

/**
 * @param {string} label
 * @param {string[][]} choices
 * @param {string} chosen
 * @param {(value: string) => void} onchange
 */
function list(label, choices, chosen, onchange) {
  const made = element("select", { ariaLabel: label, onchange: () => onchange(made.value) });
  setChoices(made, choices);
  made.value = chosen;
  return made;
}

/**
 * @param {PreviewColumn} column
 * @param {number} at
 */
function heading({ title, field, unit, units, factor, owner, doubtful }, at) {
  const name = title || `column ${at + 1}`;
  /** @type {(meaning: string, measure?: string, times?: number | string, of?: string) => void} */
  const choose = (meaning, measure, times, of = owner ?? "") => {
    const id = meaning === "available" ? of || freeOwner() : isPrice(meaning) && of;
    const whose = id ? `[${id}]` : "";
    const choice = `${meaning}${whose}${measure ? `(${measure})` : ""}=#${at + 1}`;
    // The columns of a load are added up, so correcting one must not drop the others.
    const beside = shown.columns.flatMap((other, place) =>
      meaning === "load" && field === "load" && other.field === "load" && place !== at
        ? [`load${other.unit ? `(${other.unit})` : ""}=#${place + 1}*${other.factor}`]
        : [],
    );
    const choices = [...beside, `${choice}${times === undefined ? "" : `*${times}`}`];
    actions.choose(...choices.map((each) => shown.scope + each));
  };
  const meanings = Object.entries(shown.meanings ?? config.meanings);
  /** @type {HTMLElement[]} */
  const parts = [list(`Meaning of ${name}`, meanings, field, (meaning) => choose(meaning))];
  if (owner || isPrice(field)) {
    const ids = isPrice(field) ? [["", "the grid"], ...owners] : owners;
    const chosen = list(`Owner of ${name}`, ids, owner ?? "", (id) =>
      choose(field, unit, factor, id),
    );
    parts.push(element("div", {}, "of", chosen));
  }
  if (units.length) {
    const measures = [...new Set([unit, ...units])].map((each) => [each, each || "not given"]);
    const times = element("input", {
      type: "text",
      ariaLabel: `Factor of ${name}`,
      value: asText(factor),
      onchange: () => choose(field, unit, parseNumber(times.value) ?? 1),
    });
    /** @param {string} measure */
    const inUnit = (measure) => choose(field, measure, factor === 1 ? undefined : factor);
    parts.push(element("div", {}, list(`Unit of ${name}`, measures, unit, inUnit), "×", times));
  }
  const className = doubtful ? "doubtful" : field === "ignore" ? "unused" : "";
  return element("td", { className }, ...parts);
}

/** The first unit that no column stands for yet. */
const freeOwner = () =>
  (owners.find(([id]) => shown.columns.every(({ owner }) => owner !== id)) ?? owners[0])[0];

/** @param {string} field */
const isPrice = (field) => shown.kind === "profile" && field.endsWith("price");

/** @param {PreviewTable} table */
function tableOf({ scope, kind, columns, rows, more_rows: more }) {
  const isMatrix = kind === "matrix";
  /** @type {(text: string, at: number) => HTMLElement} */
  const cell = (text, at) =>
    element("td", { className: columns[at].field === "ignore" && !isMatrix ? "unused" : "" }, text);
  /** @param {PreviewRow} row */
  const line = ({ number, cells, used, doubtful }) => {
    const onchange = () => actions.choose(`${scope}${used ? "drop" : "keep"}-rows=${number}`);
    const tick = element("input", {
      type: "checkbox",
      checked: used,
      disabled: isMatrix,
      ariaLabel: `Row ${number}`,
      onchange,
    });
    const className = doubtful ? "doubtful" : used ? "" : "unused";
    const label = element("label", {}, tick, String(number));
    return element("tr", { className }, element("td", {}, label), ...cells.map(cell));
  };
  const titles = columns.map(({ title }, at) => element("th", {}, title || `#${at + 1}`));
  const head = [
    element("tr", {}, element("td"), ...columns.map(heading)),
    element("tr", {}, element("th", {}, "Row"), ...titles),
  ];
  const table = element(
    "table",
    {},
    element("thead", {}, ...(isMatrix ? [] : head)),
    element("tbody", {}, ...rows.map(line)),
  );
  return more ? [table, element("p", { className: "hint" }, `And ${more} more rows.`)] : [table];
}

/** @param {Answer<"import">} answer */
function accountOf({ table, tables = [], error, summary, assumptions }) {
  const asked = given(table).questions.map(({ text, answers }) =>
    element(
      "p",
      { className: "question" },
      answers.length ? text : `${text.split(" A table of")[0]} Choose the columns' meanings above.`,
      ...answers.map(({ label, choices }) => button(label, () => actions.choose(...choices))),
    ),
  );
  if (asked.length) return asked;
  const first = element("p", { id: "preview-first" }, given(table).first);
  const doubtful = tables.find((each) => each.doubtful);
  const fault = error && doubtful ? `${doubtful.title} has a question for you.` : error;
  if (fault) return [first, element("p", { className: "fault" }, fault)];
  // The columns above say what these notes would.
  const notes = assumptions.filter((note) => !/^Columns not used|^Rows skipped/.test(note));
  const points = notes.map((note) => element("li", {}, note.replace(/ To change it.*/, "")));
  return [first, element("p", {}, summary), element("ul", {}, ...points)];
}

/** @param {NonNullable<ImportAnswer["tables"]>} tables */
function showTabs(tables) {
  const hadFocus = $("#preview-tabs").contains(document.activeElement);
  const tabs = tables.map(({ scope, title, doubtful }) => {
    const tab = button(doubtful ? `${title} ?` : title, () => actions.show(scope));
    tab.ariaPressed = String(scope === shown.scope);
    return tab;
  });
  $("#preview-tabs").hidden = tabs.length < 2;
  $("#preview-tabs").replaceChildren(...tabs);
  if (hadFocus) tabs.find((tab) => tab.ariaPressed === "true")?.focus();
}

/**
 * Offers the days of a longer series, or hides the list if there are none.
 * @param {HTMLSelectElement} choice
 * @param {string[] | undefined} days
 * @param {string} chosen
 */
export function showDays(choice, days = [], chosen) {
  around(choice, "label").hidden = !days.length;
  setChoices(choice, [["", "Choose…"], ["all", "All of them"], ...days.map((day) => [day, day])]);
  choice.value = chosen;
}

/**
 * @param {string} name
 * @param {Answer<"import">} answer
 * @param {Actions} chosen
 */
export function showPreview(name, answer, chosen) {
  actions = chosen;
  const [focused, { scrollLeft, scrollTop }] = [document.activeElement.ariaLabel, area];
  $("#preview-title").textContent = name;
  [shown, owners] = [given(answer.table), answer.owners ?? []];
  showTabs(answer.tables ?? []);
  setChoices(kindList, shown.kinds);
  kindList.value = shown.kind;
  showDays(dayList, answer.days, answer.day ?? "");
  area.replaceChildren(...tableOf(shown));
  const picture = answer.scenario && shown.picture;
  $("#preview-picture").hidden = !picture;
  $("#preview-picture").replaceChildren(...(picture ? drawn(picture) : []));
  $("#preview-demand-title").textContent = answer.profile
    ? "Scale the peak to (MW)"
    : "Demand (MW)";
  account.replaceChildren(...accountOf(answer));
  $("#preview-range").textContent = given(answer.table).range;
  if (answer.scenario && !answer.profile && document.activeElement !== demand)
    demand.value = String(answer.scenario.demand);
  actionButton("accept-preview").disabled = !answer.scenario;
  if (dialog.open) {
    $$("[aria-label]", area)
      .find((each) => each.ariaLabel === focused)
      ?.focus();
    area.scrollTo(scrollLeft, scrollTop);
    return;
  }
  if (!answer.scenario || answer.profile) demand.value = "";
  dialog.showModal();
  if (answer.scenario) actionButton("accept-preview").focus();
}

export const closePreview = () => dialog.close();
export const isPreviewing = () => dialog.open;

kindList.addEventListener("change", () => {
  if (kindList.value !== "matrix") actions.setKind(shown.scope, kindList.value);
});
dayList.addEventListener("change", () => dayList.value && actions.setDay(dayList.value));
demand.addEventListener("change", () => actions.setDemand(parseNumber(demand.value)));
// A demand that was typed last is applied first, so the button must not wait for it.
demand.addEventListener("input", () => (actionButton("accept-preview").disabled = false));
demand.addEventListener("keydown", ({ key }) => {
  if (key !== "Enter") return;
  actions.setDemand(parseNumber(demand.value));
  actions.accept();
});
onAction("accept-preview", () => actions.accept());
onAction("close-preview", closePreview);
