/**
 * A value that cannot be missing where it is used, though its type allows that.
 * @template Value
 * @param {Value | null | undefined} value
 * @returns {Value}
 */
export function given(value) {
  if (value === null || value === undefined) throw new TypeError("A value is missing.");
  return value;
}
