import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settled } from "node:timers/promises";
import { job } from "../../assets/js/core/job.js";

test("the last slice of a cancelled job takes no effect", async () => {
  let answer;
  const promise = new Promise((resolve) => (answer = resolve));
  globalThis.fetch = () => promise;
  const shown = [];
  const tuning = job("tune", { show: (found) => shown.push(found) });
  tuning.start({});
  tuning.state.set("paused");
  answer({ ok: true, json: async () => ({ finished: true }) });
  await settled();
  assert.deepEqual([shown, tuning.state.value], [[], "paused"]);

  tuning.start({});
  await settled();
  assert.deepEqual([shown, tuning.state.value], [[{ finished: true }], "idle"]);
});
