// A table of units before it is opened: what each column is taken for, and what follows from that.
// Every correction is one more choice, written as for `--column`.

import { given } from "../core/given.js";
import { asText, parseNumber } from "../core/numbers.js";
import {
  $,
  $$,
  actionButton,
  button,
  config,
  element,
  onAction,
  setChoices,
} from "../core/page.js";

const dialog = $("dialog#preview");
const [area, account, demand] = [
  $("#preview-table"),
  $("#preview-account"),
  $("input#preview-demand"),
];

/**
 * @typedef {object} Actions What the user can do with the table on show.
 * @property {(...choices: string[]) => unknown} choose
 * @property {(demand: Typed) => unknown} setDemand
 * @property {() => unknown} accept
 */

/** @type {Actions} */
let actions;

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
function heading({ title, field, unit, units, factor, doubtful }, at) {
  const name = title || `column ${at + 1}`;
  /** @type {(meaning: string, measure?: string, times?: number | string) => void} */
  const choose = (meaning, measure, times) =>
    actions.choose(
      `${meaning}${measure ? `(${measure})` : ""}=#${at + 1}${times === undefined ? "" : `*${times}`}`,
    );
  const meanings = Object.entries(config.meanings);
  /** @type {HTMLElement[]} */
  const parts = [list(`Meaning of ${name}`, meanings, field, (meaning) => choose(meaning))];
  if (units.length) {
    const measures = [...new Set([unit, ...units])].map((each) => [each, each]);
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

/** @param {PreviewTable} table */
function tableOf({ columns, rows, more_rows: more }) {
  /** @type {(text: string, at: number) => HTMLElement} */
  const cell = (text, at) =>
    element("td", { className: columns[at].field === "ignore" ? "unused" : "" }, text);
  /** @param {PreviewRow} row */
  const line = ({ number, cells, used, doubtful }) => {
    const onchange = () => actions.choose(`${used ? "drop" : "keep"}-rows=${number}`);
    const tick = element("input", {
      type: "checkbox",
      checked: used,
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
    element("thead", {}, ...head),
    element("tbody", {}, ...rows.map(line)),
  );
  return more ? [table, element("p", { className: "hint" }, `And ${more} more rows.`)] : [table];
}

/** @param {Answer<"import">} answer */
function accountOf({ table, error, summary, assumptions }) {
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
  if (error) return [first, element("p", { className: "fault" }, error)];
  // The columns above say what these notes would.
  const notes = assumptions.filter((note) => !/^Columns not used|^Rows skipped/.test(note));
  const points = notes.map((note) => element("li", {}, note.replace(/ To change it.*/, "")));
  return [first, element("p", {}, summary), element("ul", {}, ...points)];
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
  area.replaceChildren(...tableOf(given(answer.table)));
  account.replaceChildren(...accountOf(answer));
  $("#preview-range").textContent = given(answer.table).range;
  if (answer.scenario && document.activeElement !== demand)
    demand.value = String(answer.scenario.demand);
  actionButton("accept-preview").disabled = !answer.scenario;
  if (dialog.open) {
    $$("[aria-label]", area)
      .find((each) => each.ariaLabel === focused)
      ?.focus();
    area.scrollTo(scrollLeft, scrollTop);
    return;
  }
  if (!answer.scenario) demand.value = "";
  dialog.showModal();
  if (answer.scenario) actionButton("accept-preview").focus();
}

export const closePreview = () => dialog.close();
export const isPreviewing = () => dialog.open;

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
