// The Tune button. Its account stays for as long as the page shows the run that it is about.

import { job } from "../core/job.js";
import { $, actionButton, onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { edit, sameRun, scenario, work } from "../scenario/store.js";

/** The scenario that the account is about, and the values that Tune replaced in it. */
let tuned = null;

const search = job("tune", {
  next: (request, { known }) => ({ ...request, known }),
  show({ error, passing, finished, summary, changes }, request) {
    if (passing || !sameRun(request.scenario, scenario())) return;
    if (error) return warn(error);
    if (!finished) return;
    const replaced = Object.keys(changes).map((key) => [key, scenario()[key]]);
    tuned = { scenario: { ...scenario(), ...changes }, replaced: Object.fromEntries(replaced) };
    $("#tune-summary").textContent = summary;
    actionButton("untune").hidden = !replaced.length;
    if (replaced.length) edit(tuned.scenario);
    showAccount();
  },
});

function showAccount() {
  $("#tune-account").hidden = !tuned || !sameRun(tuned.scenario, scenario());
}

onAction("tune", () => search.start({ scenario: scenario() }));
onAction("untune", () => edit({ ...scenario(), ...tuned.replaced }));

work.watch((now, before) => {
  if (!sameRun(now.scenario, before.scenario)) search.stop();
  showAccount();
});
