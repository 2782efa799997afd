"""Every claim that a built-in lesson makes, checked on the lesson's own scenarios."""

import math
from collections import Counter

import numpy as np
import pytest
from pytest import approx

from dermviz import bounds, simulate
from dermviz.accounts.curtailment import curtailed
from dermviz.figures.look import shared_axes
from dermviz.presets import load_preset
from dermviz.presets.lessons import lessons
from dermviz.studies import stability
from tests import oracles
from tests.oracles import to_a_thousandth


def play(slug, *quoted):
    """The lesson's run, then its tries', once the figures that a test checks are found in it."""
    lesson = lessons()[slug]
    words = " ".join([lesson.text, *(f"{each.label} {each.outcome}" for each in lesson.tries)])
    assert [figure for figure in quoted if figure not in words] == []
    return [simulate(each.scenario()) for each in (lesson, *lesson.tries)]


def pinned(slug):
    return {pin.label: simulate(pin.scenario) for pin in lessons()[slug].pins()}


def to_settle(run):
    assert run.status == "converged"
    return run.last.steps_to_settle


def assert_cheapest(run):
    assert run.status == "converged"
    assert run.power == approx(oracles.solve(run.scenario.units, run.demand).power, abs=0.01)


def test_every_lesson_has_a_test():
    assert [slug for slug in lessons() if f"test_{slug.replace('-', '_')}" not in globals()] == []


def test_prices():
    run, higher, cut = play("prices", "320 MW", "9.07", "130 MW", "10.60", "15 MW", "40 MW", "90")
    assert Counter(unit.role for unit in run.scenario.units) == {"generator": 5, "battery": 1}
    for each, demand, price, charge in ((run, 320, 9.07, 40), (higher, 420, 10.60, 15)):
        assert_cheapest(each)
        assert each.demand == demand
        assert each.last.prices[-1] == approx(price, abs=0.005)
        assert each.power["Battery"] == approx(charge, abs=0.5)
    hydro = run.scenario.units[0]
    assert run.power["Hydro"] == approx(hydro.max, abs=0.01) and hydro.max == 130
    assert 2 * hydro.gamma * 130 + hydro.beta < 9.07
    assert (cut.status, cut.power["Diesel"]) == ("stalled", 90)
    assert cut.last.prices[-1, -1] > cut.last.prices[-1, :-1].max()
    assert cut.cost > run.cost + 1


def test_balance():
    run, swinging, runaway, lossy = runs = play("balance", "millions", "millionth", "30%")
    for each in runs:
        assert each.last.power @ oracles.signs(each.scenario.units) == approx(320, abs=1e-6)
        assert each.balance_error < 1e-6
    assert (swinging.status, swinging.worst_limit_excess) == ("oscillating", approx(0, abs=1e-9))
    assert runaway.scenario == swinging.scenario.replace(limits={"kind": "penalty"})
    assert runaway.status == "diverged" and max(map(abs, runaway.power.values())) > 2e6
    assert lossy.scenario.loss == 0.3 and to_settle(lossy) > to_settle(run)
    assert_cheapest(lossy)


def test_topology():
    ring, star, hasty = play("topology", "0.098", "0.38", "1.76", "10 when", "λ2 = 1 ")
    runs = pinned("topology")
    second = [np.linalg.eigvalsh(oracles.laplacian(run.scenario))[1] for run in runs.values()]
    assert second == approx([0.098, 0.38, 1.76, 10], rel=0.01)
    assert star.bounds.lambda_2 == approx(1)
    assert len(star.scenario.links) == len(runs["Path"].scenario.links)
    for measure in (to_settle, to_a_thousandth):
        steps = [measure(run) for run in runs.values()]
        assert steps == sorted(steps, reverse=True)
        assert measure(ring) / 1.3 < measure(star) < 1.3 * measure(ring)
        assert measure(star) < measure(runs["Path"]) / 2
    assert (hasty.status, len(hasty.scenario.links)) == ("oscillating", 45)
    assert simulate(ring.scenario.replace(step_rate=1)).status == "converged"


def test_figure_1():
    _, slower, on_links = play("figure-1", "100 times", "rate 0.25")
    assert slower.step_rate == 0.25
    runs = pinned("figure-1")
    assert {run.step_rate for run in runs.values()} == {1}
    order = sorted(runs, key=lambda label: to_a_thousandth(runs[label]))
    assert order == ["Sign-based", "Accelerated", "Linear", "Saturated"]
    sign = runs.pop("Sign-based")
    assert sign.status == "oscillating"
    assert all(run.last.residual[-1] < 1e-3 * sign.last.residual[-1] for run in runs.values())
    assert to_a_thousandth(slower) > to_a_thousandth(sign)
    assert slower.last.residual[-20:].max() < sign.last.residual[-20:].min() / 100
    assert to_settle(on_links) < to_settle(runs["Linear"])


def test_figure_2():
    run, lower, gentler = play("figure-2", "11, 11.5 and 12", "11.8", "200 MW", "falls to 11 ")
    batteries = [unit for unit in run.scenario.units if unit.role == "battery"]
    assert [-unit.beta for unit in batteries] == [11, 11.5, 12]
    assert (len(run.power), run.demand, run.price) == (10, 700, approx(11.8, abs=0.05))
    # The penalty lets a battery settle a few MW outside its limits.
    assert [run.power[unit.id] for unit in batteries] == approx([0, 0, 200], abs=3)
    runs = pinned("figure-2")
    linear = to_a_thousandth(runs.pop("Linear"))
    assert all(to_a_thousandth(each) < linear for each in runs.values())
    assert lower.price == approx(11, abs=0.01)
    assert [lower.power["B2"], lower.power["B3"]] == approx([200, 200], abs=3)
    assert 10 < lower.power["B1"] < 190
    assert (run.status, gentler.status) == ("oscillating", "converged")
    assert to_a_thousandth(run) < to_a_thousandth(gentler) < 1.5 * to_a_thousandth(run)


def stable_delays(scenario, kind, most=6):
    delays = [{"kind": kind, "max": delay} for delay in range(most + 1)]
    return [simulate(scenario.replace(delay=each)).status == "converged" for each in delays]


def test_figure_3():
    run, longer, redrawn = play("figure-3", "τ = 5", "τ = 2", "seed 21", "one seed in four")
    assert (run.step_rate, run.scenario.seed, run.status) == (0.5, 21, "converged")
    assert stable_delays(run.scenario, "varying") == [True] * 5 + [False] * 2
    assert stable_delays(run.scenario, "fixed") == [True] * 2 + [False] * 5
    stable = [label for label, each in pinned("figure-3").items() if each.status == "converged"]
    assert stable == ["Varying, τ = 1", "Varying, τ = 4", "Fixed, τ = 1"]
    assert (longer.status, redrawn.status) == ("oscillating", "converged")
    first_lost = Counter(
        [*stable_delays(run.scenario.replace(seed=seed), "fixed", 4), False].index(False)
        for seed in range(100)
    )
    assert 20 <= first_lost[2] <= 30
    assert first_lost[3] + first_lost[4] > (100 - first_lost[2]) / 2


def test_figure_4():
    run, longer, halved = play("figure-4", "0.25", "τ = 5", "up to 3", "twice", "0.125")
    assert run.step_rate == 0.25
    assert all(stable_delays(run.scenario, "varying", 5) + stable_delays(run.scenario, "fixed", 3))
    before = pinned("figure-3").values()
    for earlier in before:
        now = simulate(earlier.scenario.replace(step_rate=0.25))
        assert to_settle(now) == approx(to_settle(run), rel=0.03)
        if earlier.scenario.delay.max == 1:
            assert to_settle(now) == approx(2 * to_settle(earlier), rel=0.15)
    thick, *others = pinned("figure-4").values()
    assert thick.scenario == run.scenario
    assert all(each.scenario in [earlier.scenario for earlier in before] for each in others)
    assert [each.status for each in others] == ["oscillating", "oscillating", "converged"]
    assert not shared_axes([run, longer, halved, *others], of_units=False).log_steps
    assert longer.status == "oscillating"
    assert to_settle(halved) == approx(2 * to_settle(run), rel=0.15)


def test_figure_5():
    swinging, lowered = runs = play("figure-5", "5 steps", "0.5", "it is 1", "0.25")
    assert (swinging.scenario.delay.max, swinging.step_rate) == (5, 1)
    assert (swinging.status, lowered.status) == ("oscillating", "converged")
    for rate in (1, 0.5):
        longer = swinging.scenario.replace(step_rate=rate, steps=100_000)
        assert simulate(longer).status == "oscillating"

    def share_of_the_chart(run):
        power = run.last.power
        return np.ptp(power[run.last.steps > 450], axis=0).max() / np.ptp(power)

    at_the_papers = simulate(swinging.scenario.replace(step_rate=0.5))
    assert share_of_the_chart(at_the_papers) < 0.05 and share_of_the_chart(swinging) > 0.12
    for run in runs:
        assert run.last.power @ oracles.signs(run.scenario.units) == approx(700, abs=1e-9)


def test_ramp_limits():
    run, uncapped, halved = runs = play("ramp-limits", "3 MW", "2 MW", "25 MW", "1.5 MW")
    moves = np.abs(np.diff(simulate(run.scenario.replace(steps=400)).last.power, axis=0))
    assert (moves.max(axis=0) <= np.array([3, 2, 2, 3, 2, 2]) + 1e-12).all()
    assert moves[:5, [0, 5]] == approx(np.tile([3, 2], (5, 1)))
    assert uncapped.fastest_ramp == approx(25, abs=0.5)
    assert halved.fastest_ramp == approx(1.5)
    assert to_settle(halved) > to_settle(run)
    for each in runs:
        assert_cheapest(each)


def test_stalling():
    run, fine, saturated, at_node = play("stalling", "7.5 and 8.5", "11 $/h", "0.01 $/h")
    best, prices = oracles.solve(run.scenario.units, 700).cost, run.last.prices[-1]
    assert run.status == "stalled" and prices == approx(8, abs=0.5 + 1e-9) and np.ptp(prices) > 0.5
    assert run.cost - best == approx(11, abs=0.5)
    assert np.ptp(fine.last.prices[-1]) <= 0.01 and fine.cost - best < 0.01
    assert saturated.last.prices.min() > 5
    assert (saturated.status, saturated.fastest_ramp) == ("stalled", 0)
    assert_cheapest(at_node)


def test_penalty():
    run, steeper, exact = play("penalty", "130 MW", "142 MW", "1.8 MW", "0.05")
    penalised = oracles.solve(run.scenario.units, 320, run.scenario.limits)
    assert run.power["Hydro"] == approx(penalised.power["Hydro"], abs=0.01) == approx(142, abs=0.5)
    assert run.cost < run.optimum.cost
    assert steeper.scenario.limits.epsilon == 10 * run.scenario.limits.epsilon
    assert steeper.limit_violation == approx(1.8, abs=0.05)
    assert steeper.step_rate < run.step_rate and to_settle(steeper) > to_settle(run)
    assert_cheapest(exact)
    assert exact.last.power[:, 0].max() > 131 and exact.power["Hydro"] == approx(130, abs=0.01)


def test_three_limits():
    run, faulty, hasty = play("three-limits", "36 MW", "38 MW", "4 steps", "30%")
    penalty, exact, hard = pinned("three-limits").values()
    assert hard.scenario == run.scenario
    assert penalty.limit_violation == approx(36, abs=0.5)
    assert (exact.limit_violation, exact.worst_limit_excess) == approx((0, 38), abs=0.5)
    for each in (exact, hard, faulty):
        assert_cheapest(each)
    for each in (hard, faulty, hasty):
        assert each.worst_limit_excess < 1e-9 and each.balance_error < 1e-9
    assert (faulty.scenario.delay.max, faulty.scenario.loss) == (4, 0.3)
    assert to_settle(faulty) > to_settle(hard) and hasty.status == "oscillating"


def test_switching():
    run, single, lossy = runs = play("switching", "two of the ten", "five times", "80%")
    for each, at_once in ((run, 2), (single, 1)):
        up = np.isfinite([each.last.flows(frame) for frame in range(len(each.last.steps))])
        assert set(up.sum(axis=1)) == {at_once}
        assert up[: 10 // at_once].any(axis=0).all()
    always = simulate(run.scenario.replace(switching=1))
    assert to_settle(run) == approx(5 * to_settle(always), rel=0.15)
    assert to_settle(single) > to_settle(run)
    assert run.bounds.lambda_2 == approx(2 - 2 * math.cos(2 * math.pi / 10))
    assert lossy.scenario.loss == 0.8 and lossy.balance_error < 1e-9
    for each in runs:
        assert_cheapest(each)


def test_cautious_bound():
    run, faster, past = play("cautious-bound", "0.189", "0.696", "400 times", "five times")
    assert (run.bounds.paper, run.bounds.safe) == approx((0.189, 0.696), abs=5e-4)
    assert run.step_rate < run.bounds.paper < faster.step_rate / 5
    assert to_settle(faster) < to_settle(run) / 5
    assert past.status == "oscillating"
    grid = stability.grid(run.scenario)
    for cell in stability.cells(run.scenario, grid):
        if cell.status in ("oscillating", "diverged"):
            assert cell.step_rate > 1.4 * max(grid.safe[cell.delay], grid.paper[cell.delay])
    small, large = (bounds(load_preset(name)) for name in ("ieee14", "ieee118"))
    assert small.safe / small.paper < 400 < large.safe / large.paper


def test_bound_fails():
    run, lower, varying = play("bound-fails", "0.667", "0.63", "0.579", "0.370", "0.56")
    mu = 2 * 0.05 * 6
    exact = 2 * math.sin(math.pi / (4 * 4 + 2)) / mu
    assert (run.bounds.paper, exact, run.bounds.safe) == approx((0.667, 0.579, 0.370), abs=5e-4)
    assert (run.step_rate, run.status, len(run.scenario.links)) == (0.63, "diverged", 15)
    assert (lower.step_rate, varying.step_rate, varying.scenario.delay.max) == (0.56, 0.63, 4)
    for each in (lower, varying, simulate(run.scenario.replace(step_rate=0.37))):
        assert_cheapest(each)


@pytest.mark.parametrize(("factor", "status"), [(0.995, "converged"), (1.005, "diverged")])
def test_the_exact_limit_that_the_last_lesson_quotes_is_sharp(factor, status):
    scenario = lessons()["bound-fails"].scenario()
    assert simulate(scenario.replace(step_rate=0.579 * factor)).status == status


def test_bus_prices():
    run, free, light = play("bus-prices", "467", "39.94", "2,670", "30 $/MWh", "283 MW", "550 MW")
    cost, prices = oracles.solve_on_grid(run.scenario)
    assert list(run.grid.prices.values()) == approx(prices, abs=1e-3)
    assert (run.grid.prices["E"], run.grid.prices["D"]) == approx((10, 39.94), abs=5e-3)
    assert (run.power["Brighton"], cost - free.cost) == approx((467, 2670), abs=0.5)
    assert run.power["Solitude"] > free.power["Solitude"]
    assert [line.id for line in run.grid.lines if line.toll] == ["D-E"]
    worst = free.grid.worst_first[0]
    assert (worst.id, abs(worst.flow), worst.limit) == ("D-E", approx(283, abs=0.5), 240)
    assert list(free.grid.prices.values()) == approx([30] * 5, abs=1e-3)
    assert max(line.loading for line in light.grid.lines) < 0.99
    assert list(light.grid.prices.values()) == approx([10] * 5, abs=1e-3)
    # The price is the same for a little more, so it is the only one that holds.
    for demand in (549, 551):
        prices = oracles.solve_on_grid(light.scenario.replace(demand=demand))[1]
        assert prices == approx([10] * 5, abs=1e-3)


def test_odd_prices():
    runs = play("odd-prices", "= 50 $/MWh", "= -10 $/MWh", "10 $/MWh everywhere")
    for run, prices in zip(runs, ([10, 30, 50], [10, 30, -10], [10, 10, 10]), strict=True):
        assert run.status == "converged"
        assert list(run.grid.prices.values()) == approx(prices, abs=1e-3)
        assert oracles.solve_on_grid(run.scenario)[1] == approx(prices, abs=1e-3)
    assert [line.id for line in runs[0].grid.lines if line.toll] == ["North-South"]
    assert runs[2].power["Hydro"] == approx(200, abs=1e-3)


def test_battery():
    runs = play("battery", "at 61 $", "at 94", "hour 15", "121 $", "587 $", "at 76 $", "at 84")
    run, off, large = (each.day for each in runs)
    for each in runs:
        assert each.day.prices == approx(oracles.solve_day(each.scenario).prices, abs=0.02)
    assert run.prices[10:15] + run.prices[17:23] == approx([61] * 5 + [94] * 6, abs=0.5)
    assert run.stored["Battery"][13] < run.stored["Battery"][14] == approx(12, abs=0.01)
    assert (off.prices[12], max(off.prices), off.cost - run.cost) == approx((0, 121, 587), abs=0.5)
    assert off.power["Solar"][12] < 8.5 and max(large.stored["Battery"]) < 30
    assert (large.prices[12], large.prices[19]) == approx((76, 84), abs=0.5)
    assert large.prices[12] / large.prices[19] == approx(0.95**2, abs=1e-3)


def test_ramp_spike():
    runs = play("ramp-spike", "at most 60", "171 $", "from 42 to 60")
    run, quick, sunny = (each.day for each in runs)
    assert run.prices == approx(oracles.solve_day(runs[0].scenario).prices, abs=0.05)
    assert run.prices[12:17] == approx([0] * 5, abs=0.05)
    assert np.diff(run.power["Gas"][12:20]) == approx(1, abs=0.01)
    assert (max(run.prices), run.prices[7]) == approx((171, 151), abs=0.5)
    assert min(run.power["Diesel"][18], run.power["Diesel"][7]) > 0.02
    assert 40 + 2 * 1 * runs[0].scenario.demand <= 60
    assert (min(quick.prices), max(quick.prices)) == approx((42, 60), abs=0.5)
    assert max(quick.power["Diesel"]) < 0.01
    unused = [curtailed(each.last.problem, each.day).sum() for each in runs]
    assert unused[1] < 0.05 < 10 < unused[0]
    more_used = sum(sunny.power["Solar"]) - sum(run.power["Solar"])
    assert unused[2] - unused[0] > 4 * more_used
