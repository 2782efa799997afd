// A block of spreadsheet cells, laid over the table of units.

import { count, decimalMark, parseNumber } from "../core/numbers.js";
import { config } from "../core/page.js";
import { withField, withoutLooseEnds, withReferencesRenamed } from "./edits.js";
import { freeNames, placesBelow } from "./new_units.js";
import { asStored } from "./scale.js";
import { objectionTo, parseField, TEXT_FIELDS } from "./unit_fields.js";

export class PasteError extends Error {}

/** A blank cell leaves these as they are. */
const NEVER_BLANK = ["id", "role", "curve"];

/** @param {string} [text] */
const isNumber = (text) => typeof parseNumber(text ?? "", ".") === "number";
/** @param {string[]} row */
const widthOf = (row) => row.findLastIndex((cell) => cell.trim()) + 1;

/**
 * Rows of cells. Spreadsheets put tabs between cells, and quotes around awkward ones.
 * @param {string} text
 */
export function cellsOf(text) {
  /** @type {string[][]} */
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/gy;
  for (const [, quoted, plain, end] of text.matchAll(cell)) {
    rows[rows.length - 1].push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows.slice(0, rows.findLastIndex(widthOf) + 1);
}

/**
 * How many rows of titles and headings come before the first row with a number.
 * @param {string[][]} rows
 */
export function headingRows(rows) {
  const above = rows.slice(
    0,
    Math.max(
      rows.findIndex((row) => row.some(isNumber)),
      0,
    ),
  );
  /** @param {string} cell */
  const isHeading = (cell) => /\p{L}/u.test(cell) && !/^\W*(n\/?a|nan|none|inf)\W*$/i.test(cell);
  return above.some((row) => row.some(isHeading)) ? above.length : 0;
}

/**
 * The field that each column of the block fills.
 * @param {string[][]} rows
 * @param {string[]} columns
 */
function fieldsFor(rows, columns) {
  let fields = columns;
  // A sheet of generators seldom has a column for the role.
  const role = fields.indexOf("role");
  if (role > 0 && rows.some((row) => isNumber(row[role]))) fields = fields.toSpliced(role, 1);
  const width = Math.max(...rows.map(widthOf));
  if (width <= fields.length) return fields.slice(0, width);
  throw new PasteError(`The block has ${width} columns, but only ${fields.length} fit from here.`);
}

/**
 * The changed scenario, and the fields that were filled. Rows past the last unit become new
 * units, each linked to the one before it. `columns` are the fields from the first cell on.
 * @param {Scenario} scenario
 * @param {string[][]} block
 * @param {number} firstRow
 * @param {string[]} columns
 */
export function pasted(scenario, block, firstRow, columns) {
  // Among names a blank row is a spacer. Among bare numbers it keeps the rest on their units.
  const rows = columns[0] === "id" ? block.filter(widthOf) : block;
  if (firstRow + rows.length > config.mostUnits) {
    throw new PasteError(`The page holds up to ${count(config.mostUnits, "unit")}.`);
  }
  const fields = fieldsFor(rows, columns);
  const mark = decimalMark(
    rows.flatMap((row) => row.filter((_, at) => !TEXT_FIELDS.includes(fields[at]))),
  );
  const units = [...scenario.units];
  const [names, places] = [freeNames(scenario, "generator"), placesBelow(scenario, rows.length)];
  rows.forEach((row, offset) => {
    let unit = units[firstRow + offset] ?? { id: names.next().value, position: places.shift() };
    row.slice(0, fields.length).forEach((text, at) => {
      const value = asStored(fields[at], parseField(fields[at], text, mark));
      if (!text.trim() && NEVER_BLANK.includes(fields[at])) return;
      const objection = objectionTo(unit, fields[at], value);
      if (objection) throw new PasteError(objection);
      unit = withField(unit, fields[at], value);
    });
    units[firstRow + offset] = unit;
  });
  return { changed: rewired(scenario, units), fields };
}

/**
 * @param {Scenario} scenario
 * @param {Unit[]} units
 */
function rewired(scenario, units) {
  const ids = new Set();
  for (const { id } of units) {
    if (ids.has(id)) throw new PasteError(`The block would give two units the name "${id}".`);
    ids.add(id);
  }
  // A name that is still there keeps its links; those of one that is gone stay with its row.
  const names = new Map(scenario.units.map(({ id }, index) => [id, units[index].id]));
  for (const id of ids) names.delete(id);
  const changed = withReferencesRenamed(scenario, names);
  const chain = units.slice(1).map(({ id }, index) => ({ source: units[index].id, target: id }));
  const links = [...changed.links, ...chain.slice(Math.max(scenario.units.length - 1, 0))];
  return withoutLooseEnds({ ...changed, units, links });
}
