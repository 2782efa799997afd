// Pop-over menus close on Escape, and on a press anywhere else.

import { $, $$ } from "../core/page.js";

const openMenus = () => $$("details.menu[open]");

for (const event of /** @type {const} */ (["pointerdown", "focusin"])) {
  document.addEventListener(event, ({ target }) => {
    for (const menu of openMenus()) menu.open = menu.contains(target);
  });
}

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    $("summary", menu).focus();
  }
});
