// The step rate: a number, an "auto" box, and a logarithmic slider with both bounds marked.

import { onEdit, showValue } from "../core/fields.js";
import { given } from "../core/given.js";
import { rounded } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, $$, onAction } from "../core/page.js";
import { withValue } from "../scenario/edits.js";
import { lastResult, result } from "../scenario/result.js";
import { edit, scenario, work } from "../scenario/store.js";

const DECADES_BELOW = 4;
const DECADES_ABOVE = 1.7;
const ROOM_FOR_A_MARK = 0.2;
const SHARE_OF_BOUND = 0.95;

const slider = $("input#step-rate");
const field = $("input#step-rate-value");
const auto = $("input#step-rate-auto");
let dragging = false;

/** @param {unknown} rate */
const setRate = (rate) => edit(withValue(scenario(), "step_rate", rate ?? "auto"), "step_rate");
const isAuto = () => scenario().step_rate === "auto";
const rateNow = () =>
  isAuto() ? result.value && rounded(result.value.step_rate, 3) : scenario().step_rate;

onEdit(field, setRate);
onEdit(slider, (power) => setRate(rounded(10 ** Number(power), 3)));
auto.addEventListener("change", () => setRate(auto.checked ? "auto" : rateNow()));
onAction("step-rate-mark", ({ dataset }) => {
  setRate(rounded(SHARE_OF_BOUND * lastResult().marks[given(dataset.mark)], 3));
});

slider.addEventListener("pointerdown", () => (dragging = true));
for (const event of ["pointerup", "pointercancel"])
  document.addEventListener(event, () => (dragging = false));

/**
 * The slider's ends, as powers of ten: around the bounds, and wide enough for the rate.
 * @param {Result} result
 * @param {number} rate
 */
function span({ marks, step_rate: used }, rate) {
  const centre = Math.log10(marks.safe || used);
  const lowest = Math.max(Math.log10(marks.paper || Infinity) - 0.4, centre - DECADES_BELOW);
  const power = rate > 0 ? Math.log10(rate) : centre;
  const ends = [Math.min(lowest, centre - 2, power), Math.max(centre + DECADES_ABOVE, power)];
  return [Math.floor(10 * ends[0]) / 10, Math.ceil(10 * ends[1]) / 10];
}

/** @param {Result} result */
function placeMarks({ marks }) {
  const [low, high] = [Number(slider.min), Number(slider.max)];
  const least = Math.min(marks.paper, marks.safe);
  for (const mark of $$("[data-mark]")) {
    const bound = marks[given(mark.dataset.mark)];
    mark.hidden = !bound;
    const share = (Math.log10(bound) - low) / (high - low);
    mark.style.setProperty("--at", String(Math.min(Math.max(share, 0), 1)));
    mark.classList.toggle("off-scale", share < 0);
    mark.classList.toggle("leftwards", share > ROOM_FOR_A_MARK && bound === least);
  }
}

watchAll([work, result], () => {
  const rate = rateNow();
  auto.checked = isAuto();
  // An emptied field means "auto", and must stay empty while the user types a new number.
  showValue(field, isAuto() && field.matches(":focus") && !field.value ? "" : rate);
  if (!result.value || dragging) return;
  // With no safe bound the scale follows the rate, so it holds still while the slider is in use.
  if (!slider.matches(":focus"))
    [slider.min, slider.max] = span(result.value, Number(rate)).map(String);
  if (Number(rate) > 0) showValue(slider, Number(Math.log10(Number(rate)).toFixed(2)));
  slider.ariaValueText = String(rate);
  placeMarks(result.value);
});
