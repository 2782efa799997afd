// Text fields that apply as the user types, and the reason beside the one that was refused.

import { given } from "./given.js";
import { asText, parseNumber } from "./numbers.js";
import { $, $$, page } from "./page.js";
import { reworded } from "./wording.js";

const TYPING_PAUSE = 600;
/** @type {WeakMap<Field, { parse: (text: string) => unknown, typing: boolean, text?: string }>} */
const bound = new WeakMap();
/** @type {Field | null} */
let lastEdited = null;

/**
 * Call `apply(value)` when a text field, slider or list changes.
 * @template [Value=Typed]
 * @param {Field} field
 * @param {(value: Value) => void} apply
 * @param {{ parse?: (text: string) => Value, whileTyping?: boolean }} [options]
 */
export function onEdit(field, apply, options = {}) {
  const { parse = /** @type {(text: string) => Value} */ (parseNumber), whileTyping = true } =
    options;
  const binding = { parse, typing: false, text: /** @type {string | undefined} */ (undefined) };
  bound.set(field, binding);
  /** @type {number | undefined} */
  let timer;
  const finish = () => {
    clearTimeout(timer);
    binding.typing = false;
    if (field.value === binding.text) return;
    binding.text = field.value;
    lastEdited = field;
    apply(parse(field.value));
  };
  field.addEventListener("change", finish);
  field.addEventListener("blur", () => binding.typing && finish());
  field.addEventListener("input", () => {
    if (field.type !== "text") return finish();
    binding.typing = true;
    clearTimeout(timer);
    if (whileTyping) timer = setTimeout(finish, TYPING_PAUSE);
  });
}

/**
 * Call `act()` when an entry of a list is chosen for good. Keys go through a closed list
 * without acting, until Enter; leaving the list takes such a choice back.
 * @param {HTMLSelectElement} list
 * @param {() => unknown} act
 */
export function onChoice(list, act) {
  let [keyIsDown, pending, former] = [false, false, list.value];
  const choose = () => {
    pending = false;
    act();
  };
  list.addEventListener("keydown", (press) => {
    if (pending && press.key === "Enter") {
      press.preventDefault();
      return choose();
    }
    if (!pending) former = list.value;
    // These open the list, in which a choice is final.
    keyIsDown = !press.altKey && ![" ", "Enter", "F4"].includes(press.key);
  });
  for (const event of ["keyup", "pointerdown"])
    list.addEventListener(event, () => (keyIsDown = false));
  list.addEventListener("change", () => (keyIsDown ? (pending = true) : choose()));
  list.addEventListener("blur", () => {
    if (pending) list.value = former;
    keyIsDown = pending = false;
  });
}

/**
 * Show a value, unless the user is typing it or has written it in their own way.
 * @param {Field} field
 * @param {unknown} value
 */
export function showValue(field, value) {
  const binding = given(bound.get(field));
  if (binding.typing) return;
  const text = asText(value);
  if (asText(binding.parse(field.value)) !== text) field.value = text;
  binding.text = field.value;
}

/**
 * Put the reason beside the field that was edited last; with none, take it away.
 * @param {string | null} [reason]
 */
export function showReason(reason) {
  for (const place of $$(".reason")) place.textContent = "";
  for (const field of $$("[aria-invalid]")) field.removeAttribute("aria-invalid");
  const control = reason && lastEdited?.closest(".control");
  if (!control) return;
  $(".reason", control).textContent = reworded(reason);
  lastEdited?.setAttribute("aria-invalid", "true");
}

// A refusal that follows a button or a gesture is no field's fault.
page.addEventListener("pointerup", ({ target }) => {
  if (target.closest("button, #stage")) lastEdited = null;
});
