// What each battery saves, worked out when the user asks.

import { job } from "../core/job.js";
import { onAction } from "../core/page.js";
import { warn } from "../core/toast.js";
import { lastResult } from "../scenario/result.js";
import { onNewRun, sameRun } from "../scenario/store.js";
import { present } from "./charts.js";

// They are those of the run in the table, which stays on show while an edit is refused.
const savings = job("savings", {
  show(answer, request) {
    if (answer.passing || !sameRun(request.scenario, lastResult().scenario)) return;
    if (answer.error) warn(answer.error);
    else present(answer);
  },
});

onAction("savings", () => savings.start({ scenario: lastResult().scenario }));
onNewRun(savings.stop);
