// Files that the browser makes or has been sent.

import { element } from "./page.js";

const KEPT_FOR = 60_000;

export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}

function csvCell(value) {
  if (typeof value === "number") return String(value);
  // As in dermviz/formats/tables/delimited.py: a spreadsheet must not take text for a formula.
  const text = String(value ?? "").replace(/^[=+\-@\t\r']/, "'$&");
  return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvOf = (rows) =>
  `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("")}`;
