import pytest
from pytest import approx

from dermviz import load, simulate
from dermviz.studies.controls import Controls
from dermviz.studies.events import impacts
from dermviz.studies.playing import with_event
from tests import builders, oracles

EVENTS = [
    {"kind": "trip", "unit": "G1"},
    {"kind": "demand", "value": 300},
    {"kind": "change", "unit": "G0", "beta": 3.5},
    {"kind": "cut", "source": "G3", "target": "G4"},
    {"kind": "return", "unit": "G1"},
]


def timeline(*events, **settings):
    spaced = [event | {"step": 20_000 * n} for n, event in enumerate(events, start=1)]
    return builders.scenario(demand=350, events=spaced, **settings)


@pytest.mark.parametrize("delay", [0, 3])
def test_each_impact_is_the_difference_between_two_cvxpy_solutions(delay):
    scenario = timeline(*EVENTS, links=builders.complete(6), delay={"max": delay})
    solved = [oracles.solve(each.units.values(), each.demand) for each in scenario.stretches()]
    found = impacts(simulate(scenario))
    assert [(each.step, each.label) for each in found] == [
        (e.step, e.label) for e in scenario.events
    ]
    for impact, was, now in zip(found, solved[:-1], solved[1:], strict=True):
        assert impact.status == "converged"
        assert impact.cost_change == approx(now.cost - was.cost, abs=1e-5)
        assert impact.price_change == approx(now.price - was.price, abs=1e-5)
        assert impact.cost_above_optimum == approx(0, abs=0.01)
        moves = {u.id: now.power.get(u.id, 0) - was.power.get(u.id, 0) for u in scenario.units}
        largest = [size for size in sorted(map(abs, moves.values()), reverse=True) if size > 0.01]
        assert [abs(move) for _, move in impact.movers] == approx(largest[:3], abs=0.01)
        assert all(move == approx(moves[name], abs=0.01) for name, move in impact.movers)
    assert [each.steps_to_settle > 0 for each in found] == [True, True, True, False, True]


def test_the_limit_excess_is_that_of_the_events_own_stretch():
    cheap = {"kind": "change", "unit": "G2", "beta": -5}
    first, second = impacts(run := simulate(timeline(cheap, EVENTS[3])))
    assert first.worst_limit_excess == approx(run.stretches[1].power.max() - 80, rel=0.01)
    assert first.worst_limit_excess > 1 and second.worst_limit_excess < 0.01


def test_an_event_that_leaves_islands_does_not_settle_and_has_a_cost():
    (impact,) = impacts(simulate(timeline(EVENTS[0], links=builders.path(6))))
    assert (impact.status, impact.steps_to_settle) == ("stalled", None)
    assert impact.cost_above_optimum > 0.1


def test_events_that_the_run_did_not_reach_have_no_impact():
    assert len(impacts(simulate(timeline(*EVENTS, steps=30_000)))) == 1


@pytest.mark.parametrize("kind", ["hard", "exact"])
def test_left_over_start_up_is_not_the_events_doing(kind):
    grid = load("ieee118", limits=kind)
    link = grid.links[0]
    cut = {"step": 100, "kind": "cut", "source": link.source, "target": link.target}
    (impact,) = impacts(simulate(grid.replace(events=[cut])))
    assert impact.movers == [] and impact.status == "converged"
    assert impact.without.steps_to_settle == approx(simulate(grid).steps_to_settle - 100, rel=0.03)


@pytest.mark.parametrize("kind", ["hard", "exact"])
def test_moves_are_those_against_a_real_run_without_the_event(kind):
    events = [EVENTS[1] | {"step": 6}, EVENTS[0] | {"step": 11}, EVENTS[2] | {"step": 19}]
    settings = {"limits": {"kind": kind, "epsilon": 0.05}, "delay": {"max": 3}, "step_rate": 0.2}
    given = builders.scenario(demand=350, events=events, steps=30, **settings)
    sliced = Controls(run := simulate(given))
    while not sliced.advance(seconds=0).finished:
        pass
    for number, (impact, end) in enumerate(zip(impacts(run, sliced), (11, 19, 30), strict=True)):
        without, with_it = (
            simulate(given.replace(events=events[:n], steps=end)).power
            for n in (number, number + 1)
        )
        assert len(impact.movers) == 3
        assert dict(impact.movers) == approx({n: with_it[n] - without[n] for n, _ in impact.movers})


def test_a_new_event_falls_after_the_run_and_its_earlier_events_have_settled():
    tripped = with_event(load("ieee118", limits="exact"), {"kind": "trip", "unit": "G65"}).scenario
    scenario, settled = with_event(tripped, {"kind": "demand", "value": 4600})
    assert settled and scenario.events[1].step > 70_000
    assert [each.status for each in simulate(scenario).stretches[:2]] == ["converged"] * 2


def test_a_new_event_allows_for_the_lower_rate_that_it_brings_and_for_a_set_length():
    stiffer = {"kind": "change", "unit": "G0", "gamma": 4}
    scenario, settled = with_event(builders.scenario(steps=100), stiffer)
    assert settled and simulate(scenario).stretches[0].status == "converged"
    assert scenario.steps == 2 * scenario.events[0].step
    assert not with_event(builders.scenario(links=[]), stiffer).settled
