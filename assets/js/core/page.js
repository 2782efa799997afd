// The page that Dash renders, and small tools for it. Importing this waits for the page.

import { given } from "./given.js";

/**
 * @template {string} Selector
 * @param {Selector} selector
 * @param {ParentNode} [root]
 */
export const $ = (selector, root = document) =>
  /** @type {Selected<Selector>} */ (root.querySelector(selector));

/**
 * @template {string} Selector
 * @param {Selector} selector
 * @param {ParentNode} [root]
 */
export const $$ = (selector, root = document) =>
  /** @type {Selected<Selector>[]} */ ([...root.querySelectorAll(selector)]);

/**
 * The nearest element around this one that fits the selector. There must be one.
 * @template {string} Selector
 * @param {Element} inner
 * @param {Selector} selector
 */
export const around = (inner, selector) =>
  /** @type {Selected<Selector>} */ (given(inner.closest(selector)));

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/**
 * The first truthy value of `find`, for things that Dash loads in its own time.
 * @template Found
 * @param {() => Found | null | undefined} find
 * @returns {Promise<Found>}
 */
export async function until(find) {
  for (;;) {
    const found = find();
    if (found) return found;
    await pause(20);
  }
}

export const page = await until(() => $("#page"));
/** @type {Config} */
export const config = JSON.parse(given(page.dataset.config));

/**
 * Children that are strings stay text, so users' names are safe here.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string)} children
 */
export function element(tag, { dataset, ...properties } = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  Object.assign(made.dataset, dataset);
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {(() => unknown) | null} onclick
 * @param {Partial<HTMLButtonElement>} [properties]
 */
export const button = (label, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, label);

/**
 * Replace a list's choices, which are pairs of a value and a title.
 * @param {HTMLSelectElement} select
 * @param {string[][]} choices
 */
export function setChoices(select, choices) {
  /** @type {(choice: string[], at: number) => boolean} */
  const isThere = ([value, title], at) =>
    select.options[at].value === value && select.options[at].text === title;
  // Rebuilding would close the list under the user's pointer.
  if (choices.length === select.length && choices.every(isThere)) return;
  const chosen = select.value;
  select.replaceChildren(...choices.map(([value, title]) => new Option(title, value)));
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
}

/**
 * @param {Record<string, string>} texts
 * @param {HTMLElement} [root]
 */
export function fillSlots(texts, root = page) {
  for (const slot of $$("[data-slot]", root)) {
    const text = texts[given(slot.dataset.slot)];
    if (text !== undefined && text !== slot.textContent) slot.textContent = text;
  }
}

/**
 * Run `handler(button)` when a button with this `data-action` is pressed.
 * @param {string} name
 * @param {(pressed: HTMLButtonElement) => unknown} handler
 */
export function onAction(name, handler) {
  page.addEventListener("click", ({ target }) => {
    const pressed = target.closest(`[data-action="${name}"]`);
    if (pressed) handler(/** @type {HTMLButtonElement} */ (pressed));
  });
}

/** @param {string} name */
export const actionButton = (name) =>
  /** @type {HTMLButtonElement} */ ($(`[data-action="${name}"]`));

/**
 * Whether a key press is meant for a text field or a table, and not for the page.
 * @param {KeyboardEvent} press
 */
export const isTyping = ({ target }) => Boolean(target.closest('input[type="text"], .grid'));

/**
 * `work`, put off until the next repaint and then done once.
 * @param {() => void} work
 */
export function oncePerFrame(work) {
  let due = false;
  return () => {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      work();
    });
  };
}
