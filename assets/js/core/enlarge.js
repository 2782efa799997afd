// One canvas, chart or table filling the window. assets/css/9-enlarged.css keeps the sliders by it.

import { observable } from "./observable.js";
import { $, onAction, page } from "./page.js";

/** The element that fills the window, or null. @type {Observable<HTMLElement | null>} */
export const enlarged = observable(null);

onAction("enlarge", (pressed) => {
  enlarged.set(enlarged.value ? null : pressed.closest(".enlargeable"));
});

enlarged.watch((now, before) => {
  for (const part of [before, now].filter((each) => each !== null)) {
    part.classList.toggle("enlarged", part === now);
    $('[data-action="enlarge"]', part).ariaPressed = String(part === now);
  }
  page.dataset.enlarged = String(now !== null);
});

// Ahead of other uses of Escape, which a cell that is being edited keeps.
document.addEventListener(
  "keydown",
  ({ key, target }) => key === "Escape" && !target.closest(".ag-cell-editor") && enlarged.set(null),
  { capture: true },
);
