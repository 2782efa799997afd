// Help where it is asked for: on the control in use, under a chart's title, and in full.

import { $, $$, around, onAction } from "../core/page.js";

const controls = $("#controls");
const box = $("#control-help");
const dialog = $("dialog#help");

/** @param {EventTarget | null} part */
function explain(part) {
  const control = part instanceof Element && part.closest("#controls .control");
  const hints = control ? $$(".hint", control).filter((hint) => !hint.closest("[hidden]")) : [];
  box.textContent = hints.map((hint) => hint.textContent).join(" ");
}

for (const event of ["focusin", "pointerover", "change"])
  controls.addEventListener(event, ({ target }) => explain(target));
// A narrow page shows help under the control. It stays until another is used, as its going
// would move what the user is about to press.
controls.addEventListener("click", ({ target }) => {
  const used = target.closest("#other-settings .control");
  if (used)
    for (const each of $$(".control", controls)) each.classList.toggle("used", each === used);
});
controls.addEventListener("pointerleave", () => explain(document.activeElement));
controls.addEventListener("focusout", ({ relatedTarget }) => explain(relatedTarget));

onAction("explain", (pressed) => {
  pressed.ariaPressed = String(around(pressed, ".heading").classList.toggle("explained"));
});

$('[data-action="help"]').addEventListener("click", (click) => {
  click.preventDefault();
  dialog.showModal();
});
onAction("close-help", () => dialog.close());
dialog.addEventListener("click", ({ target, offsetX, offsetY }) => {
  const outside =
    Math.min(offsetX, offsetY, dialog.offsetWidth - offsetX, dialog.offsetHeight - offsetY) < 0;
  if (target === dialog && outside) dialog.close();
});
