// One short message at the foot of the page.

import { $, button, element } from "./page.js";

const SHOWN_FOR = 6000;
const toast = $("#toast");
/** @type {number | undefined} */
let timer;

function dismiss() {
  toast.replaceChildren();
}

/**
 * @param {"news" | "problem"} kind
 * @param {...HTMLElement} children
 */
function show(kind, ...children) {
  clearTimeout(timer);
  const close = button("✕", null, { className: "quiet", ariaLabel: "Dismiss" });
  toast.replaceChildren(element("div", { className: kind }, ...children, close));
}

/** @param {string} text */
export function tell(text) {
  show("news", element("span", {}, text));
  timer = setTimeout(dismiss, SHOWN_FOR);
}

export function dismissProblem() {
  if ($(".problem", toast)) dismiss();
}

/**
 * Stays until it is dismissed, or the work changes. `offers` are elements that give a way on.
 * @param {string} text
 * @param {...HTMLElement} offers
 */
export function warn(text, ...offers) {
  show("problem", element("span", {}, text), ...offers);
}

toast.addEventListener("click", ({ target }) => target.matches("button") && dismiss(), {
  capture: true,
});
