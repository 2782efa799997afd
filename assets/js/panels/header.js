// The example picker, undo and redo.

import { $, actionButton, isTyping, onAction } from "../core/page.js";
import { askOrWarn } from "../core/server.js";
import { afresh } from "../scenario/pins.js";
import { canRedo, canUndo, redo, undo, visit, work } from "../scenario/store.js";
import { view } from "../scenario/view.js";
import { ifLatest } from "../scenario/waiting.js";

const picker = $("select#preset");

/** @param {string} name */
export const isExample = (name) => [...picker.options].slice(1).some(({ text }) => text === name);

/** @param {string} name */
export async function openPreset(name) {
  const answer = await ifLatest(askOrWarn("open", { preset: name }));
  if (!answer) return;
  const { day, grid } = answer.scenario;
  visit(answer.scenario, { ...afresh(), preset: name });
  // An example of a day or of congestion opens on what it is about.
  if (day || grid?.enforce) view.set(day ? "day" : "grid");
}

picker.addEventListener("change", () => openPreset(picker.value));

onAction("undo", undo);
onAction("redo", redo);

document.addEventListener("keydown", (press) => {
  const key = press.key?.toLowerCase();
  if (!(press.ctrlKey || press.metaKey) || !["z", "y"].includes(key)) return;
  if (isTyping(press) && press.target.matches("input")) return;
  press.preventDefault();
  if (key === "y" || press.shiftKey) redo();
  else undo();
});

work.watch(({ scenario, preset }) => {
  const name = scenario.name || "Untitled";
  picker.options[0].text = isExample(name) ? `${name} (edited)` : name;
  picker.value = preset ?? "";
  if (picker.selectedIndex < 0) picker.value = "";
  picker.options[0].hidden = picker.value !== "";
  document.title = `${name} · dermviz`;
  actionButton("undo").disabled = !canUndo();
  actionButton("redo").disabled = !canRedo();
});
