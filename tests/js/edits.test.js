import assert from "node:assert/strict";
import { test } from "node:test";
import { asCoefficients, asCurve } from "../../assets/js/scenario/costs.js";
import { linked, removed, withValue } from "../../assets/js/scenario/edits.js";
import { withBusField } from "../../assets/js/scenario/grid_edits.js";
import { decodeLink, encodeLink, LinkError } from "../../assets/js/scenario/link.js";
import { slotsAfter } from "../../assets/js/scenario/slots.js";
import { edit, redo, scenario, undo, visit } from "../../assets/js/scenario/store.js";
import { fleet, onAStar } from "./samples.js";

test("a value is set or removed on a copy", () => {
  const before = { delay: { kind: "fixed", max: 2 } };
  assert.deepEqual(withValue(before, "delay.max", 3), { delay: { kind: "fixed", max: 3 } });
  assert.deepEqual(withValue(before, "delay.max", undefined), { delay: { kind: "fixed" } });
  assert.equal(before.delay.max, 2);
});

test("two units are linked only once, and none to itself", () => {
  const before = fleet();
  assert.equal(linked(before, "B", "A"), before);
  assert.equal(linked(before, "A", "A"), before);
  assert.equal(linked(before, "A", "C").links.length, 3);
});

test("a unit takes its links and its events with it", () => {
  const events = [
    { step: 1, kind: "trip", unit: "A" },
    { step: 2, kind: "cut", source: "B", target: "A" },
    { step: 3, kind: "demand", value: 5 },
  ];
  const after = removed(fleet({ events }), ["A"]);
  assert.deepEqual([after.links, after.events], [[{ source: "B", target: "C" }], [events[2]]]);
});

test("a cost turned into a curve and back is the same", () => {
  const cost = { gamma: 0.04, beta: 2, alpha: 7 };
  assert.deepEqual(asCoefficients(asCurve({ ...cost, min: 10, max: 80 })), cost);
});

test("a renamed bus keeps its lines and its units", () => {
  const { grid, units } = withBusField(onAStar([1, 2], 3), 0, "id", "Hub");
  assert.deepEqual([grid.buses[0].id, grid.lines[0].source, units[0].bus], ["Hub", "Hub", "Hub"]);
});

test("units keep their colours as others come and go", () => {
  const work = { scenario: fleet(), slots: [0, 1, 2] };
  const named = (ids) => [...ids].map((id) => ({ id }));
  assert.deepEqual(slotsAfter(work, named("BC")), [1, 2]);
  assert.deepEqual(slotsAfter(work, named("AXC")), [0, 1, 2]);
  assert.deepEqual(slotsAfter(work, named("BCXY")), [1, 2, 0, 3]);
});

test("one gesture is one step of undo", () => {
  visit(fleet());
  for (const demand of [1, 2, 3]) edit({ ...scenario(), demand }, "demand");
  undo();
  assert.equal(scenario().demand, 90);
  redo();
  assert.equal(scenario().demand, 3);
});

test("a link survives a mail program, and one that is cut short is refused", async () => {
  const link = await encodeLink({ scenario: fleet() });
  assert.deepEqual(
    (await decodeLink(`${link.replace("=", "%3D")}).`)).scenario.units,
    fleet().units,
  );
  await assert.rejects(decodeLink(link.slice(0, -9)), LinkError);
});
