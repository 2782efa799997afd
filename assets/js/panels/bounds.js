// The bounds of the stretch that the playhead is in.

import { watchAll } from "../core/observable.js";
import { $, $$, fillSlots } from "../core/page.js";
import { playhead, result } from "../scenario/result.js";

const panel = $("details#bounds");
const roomy = matchMedia("(height >= 780px), (width < 1000px)");

const fold = () => (panel.open = roomy.matches);
roomy.addEventListener("change", fold);
fold();

function show() {
  if (!result.value) return;
  fillSlots(result.value.bounds[playhead.value.stretch], panel);
  // A rate above a bound is worth a warning only if the run is the worse for it.
  const troubled = ["oscillating", "diverged"].includes(result.value.status);
  for (const standing of $$(".standing", panel)) {
    standing.classList.toggle("warning", troubled && standing.textContent.startsWith("above"));
  }
}

watchAll([result, playhead], show);
