import assert from "node:assert/strict";
import { test } from "node:test";
import { remove, setField, setKindOfCost } from "../../assets/js/scenario/commands.js";
import { withoutBus } from "../../assets/js/scenario/grid_edits.js";
import { lossesBetween } from "../../assets/js/scenario/losses.js";
import { pasted, PasteError } from "../../assets/js/scenario/paste.js";
import { edit, scenario, undo, visit } from "../../assets/js/scenario/store.js";
import { parseField } from "../../assets/js/scenario/unit_fields.js";
import { fleet, onAStar } from "./samples.js";

const CURVE = [
  [0, 0],
  [60, 300],
];
const [A, B, C] = fleet().units;
const curved = { id: "B", curve: CURVE, max: 60, position: B.position };
const battery = { ...C, role: "battery", beta: -4, min: -60 };
const mixed = () => fleet({ units: [A, curved, battery] });
const type = (id, field, text) => setField(id, field, parseField(field, text));

test("an emptied, mistyped or unchanged role leaves the unit as it is", () => {
  visit(mixed());
  for (const id of "AC") for (const text of ["", "wind"]) assert.ok(type(id, "role", text));
  type("A", "role", "generator");
  assert.deepEqual(scenario(), mixed());
});

test("a role switched back restores the numbers, whatever the unit is called by then", () => {
  visit(mixed());
  type("A", "role", "battery");
  type("A", "id", "Renamed");
  type("Renamed", "role", "generator");
  assert.deepEqual(scenario().units[0], { ...A, id: "Renamed" });
  undo();
  undo();
  type("A", "role", "generator");
  assert.deepEqual(scenario().units[0], A);
});

test("a new unit does not inherit from a deleted one of its name", () => {
  visit(mixed());
  type("C", "role", "generator");
  remove(["C"]);
  edit({ ...scenario(), units: [...scenario().units, C] });
  type("C", "role", "battery");
  assert.notEqual(scenario().units[2].beta, battery.beta);
});

test("no slip of the keys makes a unit free", () => {
  visit(mixed());
  for (const text of ["", "20", "20 100", "20 100; 50", "a b; c d", "20 100; 20 200"])
    assert.match(type("B", "curve", text), /B keeps its cost/);
  assert.match(type("A", "curve", "5"), /A keeps its cost/);
  assert.match(type("B", "beta", "x"), /B keeps its cost/);
  assert.match(type("C", "capacity", "x"), /C keeps its cost/);
  assert.deepEqual(scenario(), mixed());
});

test("a battery that loses its capacity gets back the cost that it gave up", () => {
  visit(mixed());
  type("C", "capacity", "100");
  assert.equal(scenario().units[2].beta, undefined);
  type("C", "capacity", "");
  assert.deepEqual(scenario().units[2], battery);
});

test("a curve turned into coefficients and back keeps every point", () => {
  const bent = { ...curved, curve: [...CURVE, [70, 400], [80, 900], [90, 2000]] };
  visit(fleet({ units: [{ ...A, beta: "x" }, bent] }));
  setKindOfCost("B", "quadratic");
  assert.equal(scenario().units[1].curve, undefined);
  setKindOfCost("B", "curve");
  assert.deepEqual(scenario().units[1], bent);
  assert.match(setKindOfCost("A", "curve"), /Mend/);
});

test("blank pasted cells keep roles and curves, and a broken curve is refused", () => {
  const block = [
    ["", ""],
    ["", ""],
    ["", ""],
  ];
  const { changed } = pasted(mixed(), block.with(0, ["gen", "0 0; 60 300"]), 0, ["role", "curve"]);
  assert.deepEqual(changed.units.slice(1), [curved, battery]);
  assert.throws(() => pasted(mixed(), [["7"]], 0, ["curve"]), PasteError);
});

test("what goes along with a change is named", () => {
  const grid = onAStar([10, 20, 60], 90);
  assert.equal(
    lossesBetween(grid, withoutBus(grid, "1")),
    "That also removed 1 line and 20 MW of load (the demand is now 70 MW). " +
      "Undo brings everything back.",
  );
  assert.match(lossesBetween(mixed(), fleet()), /the cost curve of B/);
  assert.match(lossesBetween(fleet(), mixed()), /the γ, β and α of B/);
  assert.equal(lossesBetween(grid, { ...grid, demand: 5 }), "");
});
