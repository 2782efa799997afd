// Play, pause, scrub and single steps. The recorded frames need no calls to the server.

import { observable, watchAll } from "../core/observable.js";
import { $, $$, actionButton, onAction } from "../core/page.js";
import { fetchCloseUp, hasCloseUp, isRecorded } from "../scenario/closeups.js";
import { isAtEnd, lastResult, playhead, refusal, result } from "../scenario/result.js";
import { selectedLink, selection } from "../scenario/selection.js";
import { runKey, scenario } from "../scenario/store.js";

const WHOLE_RUN = 8000;
const SLOWEST_FRAME = 200;
// A step that is paused on is drawn half done, so that its exchanges are seen under way.
const PAUSED = 0.5;
const SCRUBBING_REST = 120;

/** How far the step on show has got, from 0 to 1. */
export const phase = observable(PAUSED);

const [scrubber, speed] = [$("input#scrubber"), $("select#speed")];
const playing = observable(false);
/** The run to play once it is there. @type {string | null} */
let awaited = null;
let [animation, resting] = [0, 0];

/** Whether there is more to show than the recorded frames hold. */
function wantsCloseUps() {
  const { delay, loss } = lastResult().scenario;
  return Boolean(selectedLink()) || delay.max > 0 || loss > 0;
}

/**
 * Go to a moment once its numbers are at hand. Resolves to whether it did.
 * @param {Moment} moment
 * @param {boolean} [backwards]
 */
async function goTo(moment, backwards) {
  const [{ frames }, from] = [lastResult(), playhead.value];
  const known = hasCloseUp(moment) || (isRecorded(frames, moment) && !wantsCloseUps());
  if (!known && !(await fetchCloseUp(moment, backwards))) return false;
  if (playhead.value !== from) return false;
  playhead.set(moment);
  return true;
}

/** @param {Frames} frames */
function playFrames(frames) {
  const frameTime = Math.min(WHOLE_RUN / frames.last, SLOWEST_FRAME);
  const [from, began] = [frames.frameAt(playhead.value), performance.now()];
  if (wantsCloseUps()) fetchCloseUp(playhead.value);
  const advance = () => {
    const reached = Math.min(from + (performance.now() - began) / frameTime || 0, frames.last);
    if (Math.floor(reached) > frames.frameAt(playhead.value))
      playhead.set(frames.moment(Math.floor(reached)));
    phase.set(reached % 1);
    if (reached < frames.last) animation = requestAnimationFrame(advance);
    else playing.set(false);
  };
  advance();
}

/**
 * @param {Frames} frames
 * @param {number} stepTime
 */
function playSteps(frames, stepTime) {
  let began = performance.now();
  const advance = async () => {
    const [done, mine] = [(performance.now() - began) / stepTime, animation];
    if (done >= 1) {
      const next = frames.beside(playhead.value, 1);
      const moved = next && (await goTo(next));
      if (animation !== mine) return;
      if (!moved) return playing.set(false);
      began = Math.max(began + stepTime, performance.now() - stepTime / 4);
    }
    phase.set(done >= 1 ? 0 : done);
    animation = requestAnimationFrame(advance);
  };
  animation = requestAnimationFrame(advance);
}

/** @param {Moment} from */
function play(from) {
  const { frames } = lastResult();
  playing.set(false);
  playhead.set(from);
  playing.set(true);
  if (speed.value === "whole") playFrames(frames);
  else playSteps(frames, 1000 / Number(speed.value));
}

/** Play the present scenario's last stretch as soon as its run is there. */
export function playWhenReady() {
  awaited = runKey(scenario());
}

onAction("play", () => {
  if (playing.value) playing.set(false);
  else play(isAtEnd() ? lastResult().frames.moment(0) : playhead.value);
});

/** @type {Promise<unknown>} */
let stepping = Promise.resolve();
onAction("step", ({ dataset }) => {
  playing.set(false);
  // In turn, so that every press counts even while a step is being fetched.
  stepping = stepping.then(() => {
    const moment = lastResult().frames.beside(playhead.value, Number(dataset.by));
    return moment && goTo(moment, Number(dataset.by) < 0);
  });
});

speed.addEventListener("change", () => playing.value && play(playhead.value));

scrubber.addEventListener("input", () => {
  const frame = scrubber.valueAsNumber;
  playing.set(false);
  playhead.set(lastResult().frames.moment(frame));
});

playing.watch((on) => {
  cancelAnimationFrame(animation);
  animation = 0;
  phase.set(PAUSED);
  actionButton("play").textContent = on ? "Pause" : "Play";
});

result.watch((now, before) => {
  if (now.frames !== before?.frames) playing.set(false);
  if (!now.finished || awaited !== runKey(now.scenario)) return;
  awaited = null;
  const { stretches, moment } = now.frames;
  // A few frames before the event, so that it is seen to happen.
  queueMicrotask(() =>
    play(moment(Math.max(stretches.indexOf(stretches[stretches.length - 1]) - 20, 0))),
  );
});

refusal.watch(() => playing.set(false));

watchAll([result, playhead, selection, playing], () => {
  clearTimeout(resting);
  if (playing.value || !result.value?.finished || refusal.value || !wantsCloseUps()) return;
  if (hasCloseUp(playhead.value) || (isAtEnd() && !selectedLink())) return;
  resting = setTimeout(() => fetchCloseUp(playhead.value, isAtEnd()), SCRUBBING_REST);
});

watchAll([result, refusal, playhead], () => {
  const frames = result.value?.frames;
  for (const part of [...$$("#player button"), scrubber])
    part.disabled = !frames || !!refusal.value;
  if (!frames) return;
  const text = `step ${playhead.value.step.toLocaleString("en")}`;
  const value = frames.frameAt(playhead.value);
  Object.assign(scrubber, { max: frames.last, value, ariaValueText: text });
  $("#playhead").textContent = text;
});
