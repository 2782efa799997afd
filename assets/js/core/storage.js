// The browser's storage, which may be full or switched off.

/**
 * @param {"localStorage" | "sessionStorage"} place
 * @param {string} key
 */
export function recall(place, key) {
  try {
    return window[place].getItem(`dermviz-${key}`);
  } catch {
    return null;
  }
}

/**
 * Returns whether the text was kept.
 * @param {"localStorage" | "sessionStorage"} place
 * @param {string} key
 * @param {string} text
 */
export function remember(place, key, text) {
  try {
    window[place].setItem(`dermviz-${key}`, text);
    return true;
  } catch {
    return false;
  }
}
