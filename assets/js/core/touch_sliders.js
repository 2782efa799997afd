// A finger that lands on a slider may be about to scroll, but the browser moves the slider at
// once. So that move is held back until the finger goes sideways or is lifted.

const SIDEWAYS = 8;

/** @type {{ slider: HTMLInputElement, value: string, x: number } | null} */
let held = null;

function release() {
  const slider = held?.slider;
  const moved = slider?.value !== held?.value;
  held = null;
  if (moved) slider?.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("pointerdown", ({ target, pointerType, clientX }) => {
  if (pointerType === "touch" && target instanceof HTMLInputElement && target.type === "range")
    held = { slider: target, value: target.value, x: clientX };
});
document.addEventListener(
  "input",
  (move) => move.target === held?.slider && move.stopPropagation(),
  {
    capture: true,
  },
);
document.addEventListener("pointermove", ({ clientX }) => {
  if (held && Math.abs(clientX - held.x) > SIDEWAYS) release();
});
document.addEventListener("pointerup", release);
document.addEventListener("pointercancel", () => {
  if (held) held.slider.value = held.value;
  held = null;
});
