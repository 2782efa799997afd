import assert from "node:assert/strict";
import { test } from "node:test";
import { sharesOf, withShares } from "../../assets/js/scenario/areas.js";
import { setField } from "../../assets/js/scenario/commands.js";
import * as grid from "../../assets/js/scenario/grid_edits.js";
import { lossesBetween } from "../../assets/js/scenario/losses.js";
import { rememberOriginal, withOriginalProfiles } from "../../assets/js/scenario/periods.js";
import { asShown, asStored, inUnitsShown } from "../../assets/js/scenario/scale.js";
import { sameRun, scenario, visit } from "../../assets/js/scenario/store.js";
import { parseTariff, tariffText } from "../../assets/js/scenario/tariffs.js";
import { fleet, onAStar } from "./samples.js";

const dayOf = (hours, periods, start) => ({ hours, start, profile: Array(periods).fill(1) });
const [A, B] = fleet().units;

test("time bands wrap past midnight, repeat daily, and are averaged within a period", () => {
  assert.deepEqual(parseTariff("100; 18-6 -20", dayOf(6, 5)), [-20, 100, 100, -20, -20]);
  assert.deepEqual(parseTariff("0-7:30 40; 07:30–24:00: 80", dayOf(1, 3, "06:00")), [40, 60, 80]);
  assert.equal(parseTariff("-5,5"), -5.5);
  assert.equal(parseTariff(" "), undefined);
});

test("bands that cannot be meant are refused, with the reason", () => {
  const refusals = {
    "0-7 90": /no price at 7 h/,
    "5; 0-8 1; 7-9 2": /overlap at 7 h/,
    "5; 20-25 1": /past 24/,
    "5; 6": /Only one price/,
    "7-17": /neither a price nor a time band/,
  };
  for (const [text, reason] of Object.entries(refusals))
    assert.throws(() => parseTariff(text, dayOf(1, 24)), reason);
  assert.throws(() => parseTariff("0-24 5"), /need a day/);
});

test("a tariff is shown as bands only if they give it back whole", () => {
  assert.equal(tariffText([1, 2, 3, 2], dayOf(6, 4)), "2; 0-6 1; 12-18 3");
  assert.equal(tariffText([1, 2, 1, 2], dayOf(12, 4, "06:00")), "6-18 1; 18-6 2");
  assert.equal(tariffText([1, 2, 1, 3], dayOf(12, 4)), "");
});

function withAreas() {
  const star = onAStar([10, 10, 20], 40);
  const buses = star.grid.buses.map((bus, at) => ({ ...bus, area: ["W", "W", "E"][at] }));
  const day = { hours: 1, profile: [1, 0.5], areas: { E: [1, 3] } };
  return { ...star, day, grid: { ...star.grid, buses } };
}

test("an area's load is drawn without moving the others", () => {
  const before = withAreas();
  assert.deepEqual(grid.loadsInPeriod(before, 1, 20), [2.5, 2.5, 15]);
  assert.deepEqual(sharesOf(before, before.day, "E"), [1, 0.75]);
  const day = withShares(before, before.day, "E", [1, 0.25]);
  assert.deepEqual(day.profile, [1, 0.25]);
  assert.deepEqual(grid.loadsInPeriod({ ...before, day }, 1, 10), [2.5, 2.5, 5]);
});

test("an area's profile follows its name, and goes with its last bus, which is said", () => {
  const before = withAreas();
  assert.deepEqual(grid.withBusField(before, 2, "area", "East").day.areas, { East: [1, 3] });
  assert.deepEqual(grid.withoutBus(before, "1").day.areas, { E: [1, 3] });
  const merged = grid.withBusField(before, 2, "area", "W");
  for (const after of [grid.withoutBus(before, "2"), grid.withoutGrid(before), merged]) {
    assert.equal(after.day.areas, undefined);
    assert.match(lossesBetween(before, after), /the profile of area E/);
  }
});

test("going back to the old periods restores prices, schedules and areas", () => {
  const inPeriods = (day, price, on) => fleet({ day, units: [{ ...A, price, on }] });
  const fine = inPeriods({ ...dayOf(1, 2), areas: { E: [1, 3] } }, [10, 30], [true, false]);
  const coarse = inPeriods({ ...dayOf(2, 1), areas: { E: [2] } }, [20], [true]);
  rememberOriginal(fine, coarse);
  assert.deepEqual(withOriginalProfiles(coarse), fine);
  const edited = inPeriods(coarse.day, [25], [true]);
  assert.equal(withOriginalProfiles(edited), edited);
});

test("another role keeps the name, the tariff and the schedule, and going back keeps all", () => {
  const kept = { name: "Mill", price: [1, 2], on: [true, false] };
  const unit = { ...A, ...kept, fuel: "gas", co2: 0.4, start_cost: 9 };
  visit(fleet({ units: [unit, B] }));
  setField("A", "role", "battery");
  const { name, price, on, fuel } = scenario().units[0];
  assert.deepEqual({ name, price, on, fuel }, { ...kept, fuel: undefined });
  setField("A", "role", "generator");
  assert.deepEqual(scenario().units[0], unit);
});

test("a unit's new name asks for a new result, and the scenario's does not", () => {
  assert.ok(sameRun(fleet(), fleet({ name: "Other" })));
  assert.ok(!sameRun(fleet({ units: [A] }), fleet({ units: [{ ...A, name: "Mill" }] })));
});

test("a small site is typed and refused in kW", () => {
  visit(fleet({ demand: 0.012, units: [{ ...A, max: 0.0192 }] }));
  assert.deepEqual([asShown("max", 0.0192), asStored("max", 7.1)], [19.2, 0.0071]);
  assert.deepEqual([asStored("beta", 7), asStored("max", "seven")], [7, "seven"]);
  assert.equal(
    inUnitsShown('"2 MW": 0.03 MW is outside -0.003 to 0.0192 MW, at 5 $/MWh and 1e-05 MWh.'),
    '"2 MW": 30 kW is outside -3 to 19.2 kW, at 5 $/MWh and 0.01 kWh.',
  );
});
