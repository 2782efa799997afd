// Files that the browser makes or has been sent.

import { element } from "./page.js";

const KEPT_FOR = 60_000;

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}

/** @param {unknown} value */
function csvCell(value) {
  if (typeof value === "number") return String(value);
  // As in dermviz/formats/tables/delimited.py: a spreadsheet must not take text for a formula,
  // whichever separator it splits on.
  const text = String(value ?? "")
    .replace(/^[=+\-@\t\r']/, "'$&")
    .replace(/([;\t\r\n][ "]*)(?=[=+\-@])/g, "$1'");
  return /[",;\t\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {unknown[][]} rows */
export const csvOf = (rows) =>
  `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("")}`;
