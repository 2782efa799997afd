import dermviz
from dermviz.figures.day_charts import day_figures
from dermviz.figures.look import Look
from dermviz.studies.planning import as_a_day, with_new_unit
from tests import builders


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
