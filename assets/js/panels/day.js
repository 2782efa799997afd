// The Day view: making a day, choosing its period, and playing the schedule as it takes shape.

import { bringIntoView, freePlaceInView } from "../canvas/gestures.js";
import { unpacked } from "../core/bytes.js";
import { onChoice, onEdit, showValue } from "../core/fields.js";
import { given } from "../core/given.js";
import { watchAll } from "../core/observable.js";
import { $, onAction, oncePerFrame, setChoices } from "../core/page.js";
import { askOrWarn } from "../core/server.js";
import { tell } from "../core/toast.js";
import { picked } from "../grid/state.js";
import { tellOfLosses } from "../scenario/commands.js";
import { dayOf, hoursOf, periodAt, periodShown } from "../scenario/day.js";
import { without, withValue } from "../scenario/edits.js";
import { lastReached } from "../scenario/frames.js";
import {
  choicesOfPeriods,
  lossOfPeriods,
  rememberOriginal,
  withOriginalProfiles,
} from "../scenario/periods.js";
import { playhead, result } from "../scenario/result.js";
import { select } from "../scenario/selection.js";
import { edit, scenario, work } from "../scenario/store.js";
import { period, view } from "../scenario/view.js";
import { ifUnchanged } from "../scenario/waiting.js";
import { plotOf, present } from "./charts.js";

const CHARTS = ["schedule", "day-price", "stored"];

const [slider, lengths, start] = [$("input#period"), $("select#day-length"), $("input#day-start")];

/**
 * Resolves to whether the day was changed.
 * @param {object} request
 */
async function change(request) {
  const before = scenario();
  const answer = await ifUnchanged(askOrWarn("day", { scenario: before, ...request }));
  if (!answer) return false;
  edit(answer.scenario);
  const { limits, time, step_rate, steps, units } = answer.scenario;
  if (limits.kind !== before.limits.kind || time !== before.time)
    tell("For ramps and stored energy, the run now has discrete steps and no soft limits.");
  if (step_rate !== before.step_rate || steps !== before.steps)
    tell("The step rate and the number of steps are automatic again.");
  if (before.units.some((unit, at) => "start" in unit && !("start" in units[at])))
    tell("The units' starts were removed, as a start suits only one demand.");
  return true;
}

onAction("add-day", async () => (await change({ change: "start" })) && view.set("day"));
onAction("remove-day", () => {
  const changed = without(scenario(), "day");
  tellOfLosses(changed);
  edit(changed);
});
onAction("typical-co2", async () => {
  if (await change({ change: "co2" })) tell("The settings now have a carbon price to try.");
});
onAction("add-to-day", async ({ dataset: { kind } }) => {
  const position = freePlaceInView();
  const bus = picked.value?.kind === "bus" ? picked.value.id : undefined;
  if (!(await change({ change: kind, position, bus }))) return;
  bringIntoView(position);
  // Its size and its bus are guesses, which the inspector shows.
  select(given(scenario().units.at(-1)).id);
});

onChoice(lengths, async () => {
  const [hours, periods] = lengths.value.split(" ").map(Number);
  const original = withOriginalProfiles(scenario());
  if (await change({ scenario: original, change: "periods", hours, periods })) {
    rememberOriginal(original, scenario());
    const lost = lossOfPeriods(dayOf(original), dayOf(scenario()));
    if (lost) tell(lost);
  }
  showPeriods();
});

onEdit(start, (time) => edit(withValue(scenario(), "day.start", time || undefined)), {
  parse: (text) => text.trim().replace(/^\d\d?$/, "$&:00"),
  whileTyping: false,
});

slider.addEventListener("input", () => period.set(Number(slider.value)));

for (const name of CHARTS) {
  plotOf(name).addEventListener("point", ({ detail: { x } }) =>
    period.set(periodAt(dayOf(scenario()), x)),
  );
}

function showPeriods() {
  const { day, units } = scenario();
  $("#day-setting").hidden = Boolean(day);
  $("#periods").hidden = !day;
  if (!day) return;
  slider.max = String(day.profile.length - 1);
  slider.value = String(periodShown());
  slider.ariaValueText = `${periodShown() + 1}, ${hoursOf(day, periodShown())}`;
  $("#period-name").textContent = slider.ariaValueText;
  setChoices(lengths, choicesOfPeriods(dayOf(withOriginalProfiles(scenario())), day));
  lengths.value = `${day.hours} ${day.profile.length}`;
  showValue(start, day.start);
  const stores = units.some((unit) => "capacity" in unit);
  for (const part of [".chart.stored", ".sheet-batteries"]) $(part).hidden = !stores;
}

watchAll([work, result, period], showPeriods);
result.watch(() => ($(".sheet-fuels").hidden = !$("#fuels").hasChildNodes()));

/**
 * The latest answer for this view, and which of its frames is on show.
 * @type {{ moments: Moments, y: Record<string, Numbers>, figures: Record<string, Figure>, frame: number } | undefined}
 */
let playing;

const showFrame = oncePerFrame(() => {
  if (!playing) return;
  const { moments, y, figures } = playing;
  const frame = lastReached(moments, playhead.value);
  if (frame === playing.frame) return;
  playing.frame = frame;
  /** @param {Trace} trace */
  const inFrame = (trace) => {
    const length = y[trace.uid]?.length / moments.length;
    return length
      ? { ...trace, y: [...y[trace.uid].subarray(frame * length, (frame + 1) * length)] }
      : trace;
  };
  const moved = Object.entries(figures).map(([name, figure]) => [
    name,
    { ...figure, data: figure.data.map(inFrame) },
  ]);
  present({ figures: Object.fromEntries(moved) });
});

result.watch(({ day_frames: frames, figures = {} }) => {
  const y = Object.entries(frames?.y ?? {}).map(([uid, values]) => [uid, unpacked(values)]);
  const last = (frames?.moments.length ?? 0) - 1;
  playing = frames && { moments: frames.moments, y: Object.fromEntries(y), figures, frame: last };
  showFrame();
});
playhead.watch(showFrame);
