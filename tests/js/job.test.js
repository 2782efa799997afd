import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settled } from "node:timers/promises";
import { job } from "../../assets/js/core/job.js";
import { ask } from "../../assets/js/core/server.js";

test("a busy server is asked again for as long as it takes", async () => {
  let asked = 0;
  const busy = () => new Response("{}", { status: 503, headers: { "Retry-After": "0.001" } });
  globalThis.fetch = async () => (++asked < 10 ? busy() : Response.json({ finished: true }));
  assert.deepEqual(await ask("run", {}), { finished: true });
});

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
