// Numbers as people type and read them.

export const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** @type {Record<string, RegExp>} */
const WRITTEN_WITH = {
  ".": /^[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?$/i,
  ",": /^[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i,
};

/** @param {string} text */
const tidied = (text) =>
  text
    .trim()
    .replace("−", "-")
    .replace(/(\d)[\s'’](?=\d{3}(\D|$))/g, "$1");

/**
 * The decimal mark that these texts prove, if they prove just one.
 * @param {string[]} texts
 * @returns {string | undefined}
 */
export function decimalMark(texts) {
  const proved = new Set();
  for (const text of texts.map(tidied)) {
    const possible = Object.keys(WRITTEN_WITH).filter((mark) => WRITTEN_WITH[mark].test(text));
    if (possible.length === 1 && !AMBIGUOUS.test(text)) proved.add(possible[0]);
  }
  return proved.size === 1 ? [...proved][0] : undefined;
}

/**
 * A number, or undefined for no text. Anything else comes back as it was typed, for the server
 * to refuse by name. So does "1,234", unless `usualMark` says what its comma means.
 * @param {string} text
 * @param {string} [usualMark]
 */
export function parseNumber(text, usualMark) {
  const bare = tidied(text);
  if (!bare) return undefined;
  const mark = decimalMark([bare]) ?? usualMark ?? (bare.includes(",") ? undefined : ".");
  if (!mark || !WRITTEN_WITH[mark].test(bare)) return text.trim();
  const value = Number(bare.replaceAll(mark === "." ? "," : ".", "").replace(",", "."));
  return Number.isFinite(value) ? value : text.trim();
}

/**
 * "20 100; 100 600" as a list of points.
 * @param {string} text
 */
export function parseCurve(text) {
  const points = text.split(";").filter((point) => point.trim());
  /** @param {string} point */
  const numbers = (point) => point.trim().split(/,?\s+/);
  return points.length
    ? points.map((point) => numbers(point).map((n) => parseNumber(n)))
    : undefined;
}

/** @param {unknown} value */
export function asText(value) {
  if (Array.isArray(value)) return value.map((point) => [point].flat().join(" ")).join("; ");
  // In a narrow field, a row of zeros would hide the digits.
  if (typeof value === "number" && value && Math.abs(value) < 1e-4) return value.toExponential();
  return String(value ?? "");
}

/**
 * @param {number} value
 * @param {number} digits
 */
export const rounded = (value, digits) => Number(value.toPrecision(digits));

/**
 * To a few significant digits, with an exponent only where it must be.
 * @param {number} value
 * @param {number} [digits]
 */
export function figure(value, digits = 3) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e9)) return value.toExponential(2).replace("+", "");
  const most = Math.max(digits, Math.ceil(Math.log10(size + 1)));
  return value.toLocaleString("en", { maximumSignificantDigits: most, signDisplay: "negative" });
}

/** @param {number} value */
export function brief(value) {
  const size = Math.abs(value);
  if (size >= 1e5) return value.toExponential(0).replace("+", "");
  return value.toLocaleString("en", {
    maximumFractionDigits: size < 10 ? 1 : 0,
    signDisplay: "negative",
  });
}

/**
 * @param {number} number
 * @param {string} noun
 * @param {string} [plural]
 */
export const count = (number, noun, plural = `${noun}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
