// The server's refusals name the fields of a file. On the page they should read as its labels do.

import { AMBIGUOUS } from "./numbers.js";

// The path of a field begins a sentence, and a refusal may have several.
const FIELD = /(?<=^|[.?] )[a-z][\w.]*(?= must | is missing| has no | needs |: )/g;

/** @param {string} path */
const asLabel = (path) => path[0].toUpperCase() + path.slice(1).replace(/[._]/g, " ");

/**
 * Also gives advice on a number whose comma could mean two things.
 * @param {string} refusal
 */
export function reworded(refusal) {
  const message = refusal.replace(FIELD, asLabel);
  const quoted = message.match(/not "([^"]*,[^"]*)"/)?.[1];
  if (!quoted || !AMBIGUOUS.test(quoted)) return message;
  const asDecimal = message.includes("whole number") ? "" : ` or ${quoted.replace(",", ".")}`;
  return `${message} Write ${quoted.replace(",", "")}${asDecimal}.`;
}
