"""Single steps, and what they show, against the engine's numbers."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

import dermviz
from tests import builders

_MESSAGES = """async () => {
  const main = document.querySelector('script[type="module"]').src;
  const { messagesOn } = await import(new URL("canvas/messages.js", main));
  const { shot } = await import(new URL("scenario/closeups.js", main));
  return messagesOn("G0\\nG1", [{ x: 0, y: 0 }, { x: 440, y: 0 }], shot(), 3, 0.5);
}"""


def numbers(text):
    return [float(each.replace(",", "")) for each in re.findall(r"-?\d[\d,.]*(?:e-?\d+)?", text)]


def shown_step(app):
    return int(numbers(app.text("#playhead"))[0])


def at_step(scenario, step):
    run = dermviz.simulate(scenario.replace(steps=step))
    return run.power, dict(zip(run.last.problem.ids, run.last.prices[-1], strict=True))


def test_single_steps_both_ways_show_the_engines_numbers_between_recorded_frames(app):
    slow = dermviz.load("starter").replace(step_rate=0.002, delay={"max": 2}, loss=0.1, seed=4)
    recorded = dermviz.simulate(slow).last.steps
    app.open(slow).page.locator("#scrubber").fill("130")
    start = shown_step(app.settle())
    assert start == recorded[130] and start + 2 < recorded[131]
    for button, step in (("on", 1), ("on", 2), ("back", 1), ("back", 0), ("back", -1)):
        app.press(f"One step {button}").page.mouse.move(*app.unit("Gas"))
        assert shown_step(app) == start + step
        power, price = at_step(slow, start + step)
        assert numbers(app.settle().text("#canvas-hint")) == [
            float(f"{each['Gas']:.5g}") for each in (power, price)
        ]


def test_a_step_crosses_an_event_in_two_parts(app):
    trip = {"step": 2, "kind": "trip", "unit": "Gas"}
    app.open(dermviz.load("starter").replace(events=[trip])).page.focus("#scrubber")
    app.keys("Home")
    seen = []
    for _ in range(4):
        app.press("One step on").page.mouse.move(*app.unit("Gas"))
        seen.append((shown_step(app.settle()), "tripped" in app.text("#canvas-hint")))
    assert seen == [(1, False), (2, False), (2, True), (3, True)]


@pytest.mark.parametrize("cap", [80, 71])
def test_a_links_arithmetic_is_what_moves_the_powers(app, cap):
    maps = {
        "link_map": {"kind": "uniform_quantizer", "resolution": 0.5},
        "node_map": {"kind": "saturation", "level": 0.4},
    }
    units = builders.generators(2, max=cap)
    links = [builders.path(2)[0] | {"weight": 2}]
    pair = builders.scenario(
        2, units=units, links=links, step_rate=3, limits={"kind": "hard"}, **maps
    )
    app.open(pair).page.focus("#scrubber")
    app.keys("Home").click(app.between("G0", "G1"))
    sums = app.page.locator("#arithmetic p")
    expect(sums.first).to_have_text("Prices: G0 7.6, G1 7.2 $/MWh")
    moved = at_step(pair, 1)[0]["G1"] - 70
    assert sums.all_inner_texts()[1:] == [
        "Sent as 7.5 and 7",
        "Gap 0.5, which counts as 0.4",
        "× step rate 3 × weight 2 = 2.4 MW",
        *["The limits allow 1 MW"] * (cap == 71),
        f"G1 takes over {moved:.3g} MW from G0.",
    ]


def test_delayed_exchanges_travel_and_lost_ones_drop(app):
    faults = {"delay": {"kind": "constant", "max": 3}, "loss": 0.4, "steps": 30}
    pair = builders.scenario(2, links=builders.path(2), **faults)
    stretch = dermviz.simulate(pair).last
    lost = np.isnan([stretch.flows(step)[0] for step in range(9)])
    app.open(pair).page.focus("#scrubber")
    app.keys("Home")
    assert lost[1:].any() and not lost[1:].all()
    for step in range(1, 9):
        messages = app.press("One step on").page.evaluate(_MESSAGES)
        ages = [age for age in range(min(step, 3) + 1) if not lost[step - age]]
        assert [each["x"] for each in messages if not each.get("lost")] == approx(
            [22 + 396 * (age + 0.5) / 4 for age in ages]
        )
        assert sum(each.get("lost", False) for each in messages) == lost[step]


def test_a_slow_speed_plays_every_step(app):
    app.open("preset=ieee118").page.locator("#scrubber").fill("200")
    start = shown_step(app.choose("#speed", "10"))
    app.page.evaluate(
        """() => {
          const label = document.getElementById("playhead");
          window.seen = [];
          const note = () => seen.push(label.textContent);
          new MutationObserver(note).observe(label, { childList: true });
        }"""
    )
    app.press("Play").page.wait_for_function("() => new Set(seen).size > 4")
    seen = app.press("Pause").choose("#speed", "whole").page.evaluate("[...new Set(seen)]")
    steps = [numbers(each)[0] for each in seen]
    assert steps[0] <= start + 1 and set(np.diff(steps)) == {1}
