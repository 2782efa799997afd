"""A line's limits and a day's clock."""

from math import inf, radians

import pytest
from pydantic import ValidationError

from dermviz.model.day import Day, on_periods_of
from dermviz.model.grid import Line
from dermviz.model.units import Unit

PER_DEGREE = 1000 * radians(1)


def line(**fields):
    return Line(**{"id": "L", "source": "A", "target": "B", "reactance": 0.1} | fields)


@pytest.mark.parametrize(
    ("fields", "limits"),
    [
        ({}, (-inf, inf)),
        ({"limit": 50, "min_angle": -360, "max_angle": 400}, (-50, 50)),
        ({"min_angle": 0, "max_angle": 0}, (-inf, inf)),
        ({"min_angle": 0, "max_angle": 360}, (0, inf)),
        ({"limit": 50, "min_angle": -30, "max_angle": 1}, (-50, PER_DEGREE)),
        ({"max_angle": 3, "shift": 1, "reactance": -0.1}, (-2 * PER_DEGREE, inf)),
    ],
)
def test_flow_limits(fields, limits):
    assert line(**fields).flow_limits == pytest.approx(limits)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"min_angle": 5, "max_angle": 2}, "swap"), ({"min_angle": 5, "limit": 50}, "87.2665 MW")],
)
def test_limits_that_leave_no_flow_are_refused(fields, cause):
    with pytest.raises(ValidationError, match=cause):
        line(**fields)


def test_a_day_starts_at_a_clock_time():
    day = Day(start="6:30", profile=(1, 1))
    assert (day.start, day.name_of(1)) == ("06:30", "period 2 (hour 7.5 to 8.5)")
    for wrong in ("24:00", "6", 6, "noon"):
        with pytest.raises(ValidationError, match="clock time"):
            Day(start=wrong, profile=(1,))


def test_availability_keeps_its_clock_time_on_a_day_that_starts_later():
    sun = Unit(id="Sun", max=10, available=(0, 0.5, 1, 0.25))
    before, day = (Day(hours=6, start=start, profile=(1,) * 4) for start in ("00:00", "06:00"))
    (later,) = on_periods_of(day, [sun], before)
    assert later.available == (0.5, 1, 0.25, 0)
    assert on_periods_of(before, [later], day) == [sun]


@pytest.mark.parametrize(("periods", "noun"), [(23, "day"), (168, "week"), (48, "48 hours")])
def test_a_week_is_not_called_a_day(periods, noun):
    day = Day(start="06:00", profile=(1,) * periods)
    assert (day.noun, day.clock(19.5)) == (noun, "01:30")
