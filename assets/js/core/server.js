// Calls to the server. The other end is dermviz/web/calls.py.

import { $, page, pause } from "./page.js";
import { warn } from "./toast.js";
import { reworded } from "./wording.js";

const BUSY = 503;
const GATEWAY_ERRORS = [502, BUSY, 504];
const MOST_ATTEMPTS = 4;
const RECONNECT_EVERY = 700;
const NO_ANSWER = "The server could not answer. Your work is safe; try again in a moment.";

/**
 * By name, the latest call that has no answer yet.
 * @type {Map<CallName, { resolve: (answer: null) => void }>}
 */
const waiting = new Map();

/**
 * The server's answer, or null if the same call was made again before it came.
 * @template {CallName} Name
 * @param {Name} name
 * @param {object} request
 * @returns {Promise<Answer<Name> | null>}
 */
export function ask(name, request) {
  waiting.get(name)?.resolve(null);
  return new Promise((resolve) => {
    const call = { resolve };
    const isWanted = () => waiting.get(name) === call;
    waiting.set(name, call);
    page.dataset.asking = "true";
    answerTo(name, JSON.stringify(request), isWanted).then((answer) => {
      if (!isWanted()) return;
      waiting.delete(name);
      page.dataset.asking = String(waiting.size > 0);
      $("#busy").hidden = true;
      resolve(answer);
    });
  });
}

/**
 * The same, but a refusal is shown to the user and gives null.
 * @template {CallName} Name
 * @param {Name} name
 * @param {object} request
 * @returns {Promise<Answers[Name] | null>}
 */
export async function askOrWarn(name, request) {
  const answer = await ask(name, request);
  if (!answer?.error) return answer;
  warn(reworded(answer.error));
  return null;
}

/** @type {(url: string, options: RequestInit) => Promise<Response | null>} */
const tryFetch = (...request) => fetch(...request).catch(() => null);

/**
 * Calls keep no state, so one that fails on the way is made again.
 * @param {CallName} name
 * @param {string} body
 * @param {() => boolean} isWanted
 */
async function answerTo(name, body, isWanted) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  let failures = 0;
  while (isWanted()) {
    const response = await tryFetch(`/calls/${name}`, options);
    const answer = await response?.json().catch(() => null);
    if (response?.ok && answer) return answer;
    const turnIn = response?.status === BUSY && Number(response.headers.get("Retry-After"));
    if (turnIn) {
      await waitForATurn(turnIn);
      continue;
    }
    const passing = !response || response.ok || GATEWAY_ERRORS.includes(response.status);
    if (!passing || ++failures === MOST_ATTEMPTS)
      return { error: answer?.error ?? NO_ANSWER, passing };
    await reconnected();
  }
}

/** @param {number} seconds */
function waitForATurn(seconds) {
  $("#busy").hidden = false;
  return pause(1000 * seconds);
}

/** @type {Promise<void> | null} */
let reconnecting = null;

function reconnected() {
  reconnecting ??= (async () => {
    $("#offline").hidden = false;
    do await pause(RECONNECT_EVERY);
    while (!(await tryFetch("/healthz", { cache: "no-store" }))?.ok);
    $("#offline").hidden = true;
    reconnecting = null;
  })();
  return reconnecting;
}
