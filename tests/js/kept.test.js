import assert from "node:assert/strict";
import { test } from "node:test";
import { keep, kept, MOST_KEPT } from "../../assets/js/scenario/kept.js";

function storageFor(letters) {
  let held = null;
  const setItem = (_, text) => {
    if (text.length > letters) throw new Error("full");
    held = text;
  };
  globalThis.window = { localStorage: { getItem: () => held, setItem } };
}

const piece = (name, more) => ({ name, mark: 0, own: true, fragment: "v1=", ...more });
const names = (entries) => entries.map(({ name }) => name);

test("edited examples never push out other work, and what goes is reported", () => {
  storageFor(Infinity);
  keep([piece("mine")]);
  const dropped = [];
  for (let at = 0; at <= MOST_KEPT; at++)
    dropped.push(...keep([piece(`example ${at}`, { example: true }), ...kept()]));
  assert.equal(kept().at(-1).name, "mine");
  assert.deepEqual(names(dropped), ["example 0", "example 1"]);
});

test("work that fits nowhere pushes nothing out", () => {
  storageFor(200);
  keep([piece("small")]);
  const dropped = keep([piece("huge", { fragment: "x".repeat(200) }), ...kept()]);
  assert.deepEqual([names(dropped), names(kept())], [["huge"], ["small"]]);
});
