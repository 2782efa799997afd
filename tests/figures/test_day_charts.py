import base64

import numpy as np
from pytest import approx

import dermviz
from dermviz.figures.day_charts import day_figures, day_frames
from dermviz.figures.look import Look
from dermviz.studies.planning import as_a_day, with_new_unit
from tests import builders
from tests.kinds import KINDS


def test_a_band_of_the_schedule_has_its_units_colour_and_no_other_has_it():
    scenario = with_new_unit(as_a_day(dermviz.load("ieee39")), "storage", (0, 0))
    run = dermviz.simulate(scenario.replace(steps=5))
    on_canvas = dict(zip((unit.id for unit in scenario.units), Look().colours(run), strict=True))
    traces = day_figures(run).figures["schedule"]["data"]
    bands = {each["name"]: each["fillcolor"] for each in traces if each["name"] in on_canvas}
    assert "Storage" in bands and len(set(bands.values())) == len(bands) == 8
    assert bands.items() <= on_canvas.items()


def test_the_hours_count_from_midnight_when_the_day_starts_later():
    day = {"start": "06:30", "hours": 0.5, "profile": [1, 0.9, 1.1]}
    figure = day_figures(dermviz.simulate(builders.scenario(day=day))).figures["schedule"]
    assert figure["layout"]["xaxis"]["range"] == [6.5, 8]


def test_playback_goes_from_the_first_draft_to_the_charts_as_drawn():
    run = dermviz.simulate(KINDS["day"])
    figures, readings = day_figures(run)
    frames = day_frames(run, readings)
    assert (frames["moments"][0], frames["moments"][-1]) == ((0, 0), (run.steps, 0))
    moving = [trace for each in figures.values() for trace in each["data"] if "uid" in trace]
    played = {
        trace["uid"]: numbers(frames["y"][trace["uid"]]).reshape(len(frames["moments"]), -1)
        for trace in moving
    }
    for trace in moving:
        assert played[trace["uid"]][-1] == approx(numbers(trace["y"]))
    supply = sum(played[t["uid"]] for t in moving if "stackgroup" in t and t["name"] != "curtailed")
    demands = run.scenario.demand * np.array(run.scenario.day.profile)
    assert supply[:, 1:-1] == approx(np.tile(demands, (len(supply), 1)), rel=1e-5)


def test_a_battery_at_rest_shows_no_rounding():
    traces = day_figures(dermviz.simulate(dermviz.load("duck-curve"))).figures["schedule"]["data"]
    sizes = np.abs([numbers(each["y"]) for each in traces if each["name"].startswith("Storage")])
    assert (sizes == 0).any() and sizes[sizes > 0].min() > 1e-3


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), "<f4")
