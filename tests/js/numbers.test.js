import assert from "node:assert/strict";
import { test } from "node:test";
import { csvOf } from "../../assets/js/core/downloads.js";
import { decimalMark, figure, parseNumber } from "../../assets/js/core/numbers.js";
import { reworded } from "../../assets/js/core/wording.js";

test("numbers are read as people type them", () => {
  const numbers = {
    ...{ 1.5: 1.5, "1,5": 1.5, "0,125": 0.125, 1.234: 1.234, "1234,567": 1234.567 },
    ...{ "1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5, "1'234.5": 1234.5 },
    ...{ "1,234,567": 1234567, "1.234.567": 1234567, "−2": -2, ",5": 0.5, "1,5E-03": 0.0015 },
  };
  for (const [text, number] of Object.entries(numbers)) assert.equal(parseNumber(text), number);
});

test("what is no number, or could be two, is left as typed", () => {
  for (const text of ["1,234", "1,2,3", "12 34", "0x10", "1e999", "-", ".", "e5"])
    assert.equal(parseNumber(text), text);
  assert.equal(parseNumber(" "), undefined);
});

test("a block's other cells settle its decimal mark", () => {
  assert.equal(parseNumber("1,234", decimalMark(["1,234", "0,5"])), 1.234);
  assert.equal(parseNumber("1,234", decimalMark(["1,234", "0.5"])), 1234);
  assert.equal(decimalMark(["0,5", "0.5"]), undefined);
});

test("a figure keeps its whole digits", () => {
  assert.deepEqual(
    [12345.6, 0.012345, 1e-5, -0].map((value) => figure(value)),
    ["12,346", "0.0123", "1.00e-5", "0"],
  );
});

test("a refusal reads as the labels do, with advice on a doubtful comma", () => {
  assert.equal(
    reworded('step_rate must be a number, not "1,234".'),
    'Step rate must be a number, not "1,234". Write 1234 or 1.234.',
  );
});

test("each sentence of a refusal reads as the labels do, and a file keeps its name", () => {
  assert.equal(
    reworded("demand must be a number. step_rate must be above 0. delay.max is missing; add it."),
    "Demand must be a number. Step rate must be above 0. Delay max is missing; add it.",
  );
  assert.equal(reworded("my_case.m is empty."), "my_case.m is empty.");
});

test("no cell is a formula for a spreadsheet that splits on semicolons", () => {
  assert.equal(csvOf([["a", "x;=4+4;"]]).trim(), `a,"x;'=4+4;"`);
});
