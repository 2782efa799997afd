// The Tune button. Its account stays for as long as the page shows the run that it is about.

import { $, actionButton, onAction } from "../core/page.js";
import { valueAt } from "../scenario/edits.js";
import { edit, isPresent, scenario, work } from "../scenario/store.js";
import { search } from "./study.js";

/**
 * The scenario that the account is about, and the values that Tune replaced in it.
 * @type {{ scenario: Scenario, replaced: Partial<Scenario> } | null}
 */
let tuned = null;

search("tune", {
  next: (request, { known }) => ({ ...request, known }),
  found({ summary, changes }) {
    const present = Object.keys(changes).map((key) => [key, valueAt(scenario(), key)]);
    // After several tunings in a row, the way back leads to what the user had set.
    const earlier = tuned && isPresent(tuned.scenario) ? tuned.replaced : {};
    const replaced = { ...Object.fromEntries(present), ...earlier };
    tuned = { scenario: { ...scenario(), ...changes }, replaced };
    $("#tune-summary").textContent = summary;
    actionButton("untune").hidden = !Object.keys(replaced).length;
    if (present.length) edit(tuned.scenario);
    showAccount();
  },
});

function showAccount() {
  $("#tune-account").hidden = !tuned || !isPresent(tuned.scenario);
}

onAction("untune", () => edit({ ...scenario(), ...tuned?.replaced }));

work.watch(showAccount);
