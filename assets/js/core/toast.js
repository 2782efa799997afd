// One short message at the foot of the page.

import { $, button, element } from "./page.js";

const SHOWN_FOR = 6000;
const TIME_PER_LETTER = 70;
const toast = $("#toast");
/** @type {number | undefined} */
let timer;

export function dismiss() {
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

/** What one action has told so far. @type {string[]} */
let news = [];

/**
 * All that one action tells is shown together, and for long enough to be read.
 * @param {string} text
 */
export function tell(text) {
  if (news.push(text) === 1) queueMicrotask(() => (news = []));
  const whole = news.join(" ");
  show("news", element("span", {}, whole));
  timer = setTimeout(dismiss, Math.max(SHOWN_FOR, TIME_PER_LETTER * whole.length));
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
