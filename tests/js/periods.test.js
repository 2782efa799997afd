import assert from "node:assert/strict";
import { test } from "node:test";
import { periodAt } from "../../assets/js/scenario/day.js";
import * as periods from "../../assets/js/scenario/periods.js";
import { fleet } from "./samples.js";

const rising = (length) => Array.from({ length }, (_, at) => at / length);
const planned = (length, more) =>
  fleet({
    day: { hours: 1, profile: rising(length), ...more },
    units: fleet().units.with(0, { ...fleet().units[0], available: rising(length) }),
  });

test("a week is offered whole in each length, and a day of it says what it is", () => {
  const { day } = planned(168);
  assert.deepEqual(periods.choicesOfPeriods(day, day).slice(0, 4), [
    ["1 168", "168 hours"],
    ["0.5 336", "336 half hours"],
    ["0.25 672", "672 quarter hours"],
    ["1 24", "24 hours (the first only)"],
  ]);
  assert.match(periods.lossOfPeriods(day, planned(24).day), /first 24 of the 168 hours/);
  assert.equal(periods.lossOfPeriods(planned(24).day, day), "");
});

test("the original profiles come back with later edits, unless those changed a profile", () => {
  periods.rememberOriginal(planned(168), planned(24));
  const edited = { ...planned(24, { start: "06:00" }), demand: 5 };
  assert.deepEqual(periods.withOriginalProfiles(edited), {
    ...planned(168, { start: "06:00" }),
    demand: 5,
  });
  const reshaped = planned(24, { profile: rising(24).with(3, 1) });
  assert.equal(periods.withOriginalProfiles(reshaped), reshaped);
});

test("a time on a chart counts from midnight, not from the day's start", () => {
  const { day } = planned(24, { start: "06:00" });
  assert.deepEqual(
    [6.5, 10.5, 30].map((hour) => periodAt(day, hour)),
    [0, 4, 23],
  );
});
