import numpy as np
import pytest
from pytest import approx

from dermviz import InputError, simulate
from dermviz.presets import load_preset
from dermviz.studies.fastest import Search, search_fastest, summary
from tests import builders, oracles


def test_on_a_linear_case_it_finds_the_rate_that_theory_gives():
    units = [
        unit | {"beta": n} for n, unit in enumerate(builders.generators(8, min=None, max=None))
    ]
    scenario = builders.scenario(8, units=units, links=builders.path(8))
    root = np.sqrt([2 * unit.gamma for unit in scenario.units])
    modes = np.linalg.eigvalsh(root[:, None] * oracles.laplacian(scenario) * root)
    assert search_fastest(scenario).best_rate == approx(2 / (modes[1] + modes[-1]), rel=0.03)


@pytest.mark.parametrize("name", ["starter", "paper-delay", "ieee14"])
def test_the_rate_settles_as_promised_and_a_scan_finds_none_much_faster(name):
    scenario = load_preset(name)
    found = search_fastest(scenario)
    assert (
        simulate(scenario.replace(step_rate=found.best_rate)).last.steps_to_settle
        == found.best_steps
    )
    scan = [
        simulate(scenario.replace(step_rate=rate)) for rate in np.geomspace(0.05, 10, 40).tolist()
    ]
    fewest = min(run.last.steps_to_settle for run in scan if run.status == "converged")
    assert found.best_steps <= min(1.1 * fewest, simulate(scenario).last.steps_to_settle)


def test_a_search_resumed_from_plain_data_gives_the_same_answer():
    scenario, search, progress = load_preset("paper-delay"), Search(), []
    while not search.done:
        search = search_fastest(scenario, Search(**search.model_dump()), seconds=0)
        progress.append(search.progress)
    assert search == search_fastest(scenario)
    assert progress == sorted(set(progress)) and progress[0] < 0.1 and progress[-1] == 1


def test_where_nothing_settles_there_is_no_best_rate():
    found = search_fastest(builders.scenario(links=builders.path(3)))
    assert (found.done, found.best_rate, found.best_steps) == (True, None, None)


def test_continuous_time_is_refused():
    with pytest.raises(InputError, match="Switch to discrete time"):
        search_fastest(builders.scenario(time="continuous"))


def test_running_out_of_work_is_not_called_failing_to_converge(monkeypatch):
    scenario = load_preset("ieee118")
    for name in ("_FIRST_TRIAL_SECONDS", "_TRIAL_SECONDS"):
        monkeypatch.setattr(f"dermviz.studies.fastest.{name}", 1e-4)
    assert "ran out of work" in summary(scenario, search_fastest(scenario))
    monkeypatch.undo()
    islands = builders.scenario(links=[])
    assert summary(islands, search_fastest(islands)).startswith("None of the step rates")


def test_a_harmless_event_does_not_hide_the_start():
    cut = {"step": 5000, "kind": "cut", "source": "G0", "target": "G1"}
    found, calm = (search_fastest(builders.scenario(events=each)) for each in ([cut], []))
    assert found.best_steps == approx(calm.best_steps, rel=0.1) and found.best_steps > 0


def test_it_says_that_its_answer_holds_for_one_seed():
    scenario = load_preset("ieee14").replace(loss=0.3, switching=2, momentum=0.5, limits={})
    found = search_fastest(scenario)
    others = [simulate(scenario.replace(step_rate=found.best_rate, seed=n)) for n in range(1, 5)]
    converged = sum(run.status == "converged" for run in others)
    assert f"seed 0 only: of 4 other seeds, {converged} converged" in summary(scenario, found)
    steady = load_preset("ieee14")
    assert "seed" not in summary(steady, search_fastest(steady))


def test_it_says_when_the_set_steps_end_before_the_fastest_run_settles():
    short = load_preset("paper-delay").replace(steps=20)
    found = search_fastest(short)
    needed = simulate(short.replace(step_rate=found.best_rate, steps="auto")).steps_to_settle
    assert f"end at step 20, before that. Give it at least {needed} steps." in summary(short, found)
    assert "set to end" not in summary(short.replace(steps=10 * needed), found)
