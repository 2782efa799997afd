"""Load profiles, as people have them."""

import io
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from openpyxl import Workbook
from pytest import approx

import dermviz
from dermviz import InputError
from dermviz.formats.profiles.reading import read_profile
from dermviz.formats.reading import Upload, read

FLEET = dermviz.load(
    {
        "demand": 100,
        "units": [
            {"id": "Gas", "gamma": 0.01, "min": 0, "max": 5000},
            {"id": "Solar Farm", "min": 0, "max": 40},
        ],
        "links": [{"source": "Gas", "target": "Solar Farm"}],
    }
)
LOADS = [500.5 + 10 * hour for hour in range(24)]
MIDNIGHT = datetime(2030, 7, 2)
HOURS = [MIDNIGHT + timedelta(hours=hour) for hour in range(24)]


def table(header, *columns, separator=","):
    rows = [separator.join(map(str, row)) for row in zip(*columns, strict=False)]
    return "\n".join([header, *rows]).strip() + "\n"


def opened(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_profile(Upload("load.csv", content), FLEET, **options)


def demands(found):
    return [found.scenario.demand * share for share in found.scenario.day.profile]


def workbook(*rows):
    book, out = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def spelt(form, shift=0):
    return [format(at + timedelta(hours=shift), form) for at in HOURS]


STAMPS = [
    *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S+02:00", "%Y/%m/%d %H:%M:%S.000"),
    *("%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%b-%y %H:%M", "%a %d %B %Y %H:%M", "%Y%m%d%H%M"),
    *("%H:%M", "%H:%M:%S", "%I %p", "%Hh", "%Y%m%dT%H%M%S", "%Y-%m-%d %H:%M CEST"),
]
COMMAS = [str(load).replace(".", ",") for load in LOADS]
SAME_DAY = [
    *(table("time,load", spelt(form), LOADS) for form in STAMPS),
    table("", spelt(STAMPS[0]), LOADS),
    table("time,load", spelt(STAMPS[0], shift=1), LOADS),
    table("time,load", spelt(STAMPS[0])[::-1], LOADS[::-1]),
    table("time,load", [*spelt(STAMPS[0]), "2030-07-03 00:00"], [*LOADS, 1]),
    table("time,load", [f"{hour + 1:02}:00" for hour in range(24)], LOADS),
    table("time,load", [f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)], LOADS),
    table("time,load", [int(at.replace(tzinfo=UTC).timestamp()) for at in HOURS], LOADS),
    table("hour,Demand (MW)", range(24), LOADS),
    table("Hour Ending,System Load", range(1, 25), LOADS),
    table("Date,HE,Load", ["7/2/2030"] * 24, range(1, 25), LOADS),
    table("Date,Time,Region,Load", ["2 July 2030"] * 24, spelt("%H:%M"), ["North"] * 24, LOADS),
    table("Year,Month,Day,Period,MW", [2030] * 24, [7] * 24, [2] * 24, range(1, 25), LOADS),
    table(",load", range(24), LOADS),
    table("", range(1, 25), LOADS),
    table("", LOADS),
    table("Load (MW)", LOADS),
    table("load", COMMAS),
    table("Zeit;Last", spelt(STAMPS[4]), COMMAS, separator=";"),
    table("hour\tload_kW", range(24), [1000 * load for load in LOADS], separator="\t"),
    table("hour,load\nh,GW", range(24), [load / 1000 for load in LOADS]),
    table("Load of the town, 2030\n\nhour,load", [*range(24), "Total"], [*LOADS, sum(LOADS)]),
    table("hour,load (%)", range(24), LOADS),
    ",".join(map(str, LOADS)),
    table("", ["hour", "load"], *zip(range(24), LOADS, strict=True)),
    table(
        "MTU (CET/CEST),Day-ahead Total Load Forecast [MW],Actual Total Load [MW]",
        *(map("{} - {}".format, spelt(STAMPS[4]), spelt(STAMPS[4], 1)), [1] * 24, LOADS),
    ),
    table("time,load", spelt(STAMPS[0]), LOADS).replace("\n", "\r\n").encode("utf-16"),
    workbook(["time", "load"], *zip(HOURS, LOADS, strict=True)),
    workbook(["time", "load"], *zip(map(time, range(24)), LOADS, strict=True)),
    workbook(
        ["A title"], [], ["date", "hour", "load"], *([MIDNIGHT, h + 1, LOADS[h]] for h in range(24))
    ),
]


@pytest.mark.parametrize("content", SAME_DAY, ids=range(len(SAME_DAY)))
def test_one_day_however_it_is_written(content):
    found = opened(content)
    assert (found.scenario.day.hours, demands(found), found.days) == (1, approx(LOADS), [])


@pytest.mark.parametrize(
    "times",
    [[f"{q // 4:02}:{q % 4 * 15:02}" for q in range(96)], [q / 4 for q in range(96)], range(1, 97)],
)
def test_quarter_hours(times):
    found = opened(table("time,load (MWh)", times, [100] * 96))
    assert (found.scenario.day.hours, demands(found)) == (0.25, approx([400] * 96))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Solar Farm", [0, 20, 40]),
        ("solar_farm", [0, 0.5, 1]),
        ("Solar Farm (kW)", [-100, 20_000, 40_000]),
        ("Solar Farm (%)", [0, 50, 100]),
        ("Solar Farm available", ["0%", "50%", "100%"]),
    ],
)
def test_a_units_column_in_mw_or_as_shares(title, values):
    found = opened(table(f"hour,{title},load", range(3), values, [0.5, 1, 0.7]))
    assert found.scenario.units[1].available == (0, 0.5, 1)
    assert demands(found) == [50, 100, 70]
    assert "shares of the demand of 100 MW" in " ".join(found.assumptions)


def local_hours(zone, first, days):
    start = datetime(*first, tzinfo=ZoneInfo(zone))
    end = (start + timedelta(days)).astimezone(UTC)
    instants = (start.astimezone(UTC) + timedelta(hours=hour) for hour in range(25 * days))
    return [at.astimezone(start.tzinfo) for at in instants if at < end]


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M%z", "%H:%M"])
@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [
        ("Europe/Berlin", (2024, 3, 31), 23),
        ("Europe/Berlin", (2024, 10, 27), 25),
        ("America/New_York", (2024, 3, 10), 23),
        ("America/New_York", (2024, 11, 3), 25),
    ],
)
def test_the_days_of_clock_changes(zone, day, hours, form):
    times = [format(at, form) for at in local_hours(zone, day, 1)]
    found = opened(table("time,load", times, range(100, 200)))
    assert (found.scenario.day.hours, demands(found)) == (1, approx(range(100, 100 + hours)))


@pytest.mark.parametrize(
    ("times", "loads", "words"),
    [
        ([*range(9), *range(11, 24)], LOADS, 'Row 11: there is a gap, as 2 rows .* "8" and "11"'),
        ([*range(9), *range(8, 24)], LOADS, 'Row 11: the time "8" is repeated'),
        (spelt(STAMPS[0])[:2] + spelt(STAMPS[0])[3:], LOADS, "Row 4: there is a gap"),
        (["00:00", "01:00", "02:00", "02:20"], LOADS, "Row 5: .* uneven: 20 min, .* 60 min"),
        (["00:00", "01:00", "noon"], LOADS, 'Row 4, column "time": "noon" is no time'),
        (range(3), [1, "", 2], 'Row 3, column "load": there is a gap'),
        (range(3), [1, "high", 2], '"high" is not a number'),
        (range(3), [9000, 50, 50], r"In period 1 .* shortfall of 3960 MW"),
    ],
)
def test_a_fault_is_named(times, loads, words):
    with pytest.raises(InputError, match=words):
        opened(table("time,load", times, loads))


def test_two_loads_are_asked_about_and_too_much_sun_is_refused():
    with pytest.raises(InputError, match=r'"north", "south" could be the load'):
        opened(table("hour,north,south", range(3), LOADS, LOADS))
    with pytest.raises(InputError, match="gives 55 MW in period 2, but its max is 40 MW"):
        opened(table("hour,load,Solar Farm", range(3), LOADS, [0, 55, 0]))


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_a_day_is_chosen_from_a_longer_series(form):
    times = local_hours("Europe/Berlin", (2024, 3, 1), 40)
    loads = [at.day + 100 * (at.month == 4 and at.day == 2) + 10 for at in times]
    # A gap on another day is no reason to refuse this one.
    del times[30], loads[30]
    content = table("time,load", [format(at, form) for at in times], loads)
    with pytest.raises(InputError, match=r"covers 40 days. Choose one with --day 2024-03-01"):
        opened(content)
    assert demands(opened(content, day="2024-03-31")) == approx([41] * 23)
    assert opened(content, day="peak").chosen == "2024-04-02"
    with pytest.raises(InputError, match='no day "2025-01-01"'):
        opened(content, day="2025-01-01")


def test_up_to_a_week_is_planned_whole_and_availability_is_carried_over():
    sunny = opened(table("hour,load,Solar Farm", [0, 12], [50, 60], [0, 1])).scenario
    week = Upload("week.csv", table("hour,load", range(1, 169), range(10, 178)).encode())
    assert read_profile(week, sunny).scenario.units[1].available == ((0,) * 12 + (1,) * 12) * 7
    assert demands(read_profile(week, sunny, day="2")) == approx(range(34, 58))


def test_a_table_of_units_needs_no_demand_beside_a_load_in_mw(tmp_path):
    (tmp_path / "units.csv").write_text("id,beta,min,max\nA,10,0,900\n")
    (tmp_path / "load.csv").write_text(SAME_DAY[0])
    run = dermviz.simulate(dermviz.load(tmp_path / "units.csv", profile=tmp_path / "load.csv"))
    assert run.day.cost == approx(10 * sum(LOADS))


def test_a_peak_scales_the_load_and_must_be_above_0():
    assert max(demands(opened(SAME_DAY[0], peak=80))) == 80
    with pytest.raises(InputError, match="above 0 MW, not -2"):
        opened(SAME_DAY[0], peak=-2)


def test_a_profile_in_place_of_units_is_named_as_one():
    with pytest.raises(InputError, match=r"This is a profile. Give it with --profile"):
        read([Upload("load.csv", table("hour,load", range(24), LOADS).encode())])
