"""Profiles in the layouts of operators' exports and meters. The numbers are made up."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

import dermviz
from dermviz import InputError
from dermviz.sources import read_source
from tests.formats.samples import first_answer, said, workbook

FLEET = {
    "demand": 100,
    "units": [
        {"id": "Gas", "gamma": 0.01, "min": 0, "max": 90_000},
        {"id": "Sun", "min": 0, "max": 40},
    ],
    "links": [{"source": "Gas", "target": "Sun"}],
}
TUESDAY, SPRING, AUTUMN = datetime(2030, 7, 2), datetime(2030, 3, 31), datetime(2030, 10, 27)


def load_at(period):
    return 1000 + 7 * period + 20 * (period % 3)


class Period:
    """What a row's pattern can name."""

    def __init__(self, n, hours, first):
        self.n, self.mw = n, load_at(n)
        self.at, self.end = (first + timedelta(hours=hours * k) for k in (n, n + 1))
        self.utc = self.at + timedelta(hours=5)
        self.number = round((self.at.hour + self.at.minute / 60) / hours) + 1
        self.kw, self.mwh, self.kwh = 1000 * self.mw, self.mw * hours, 1000 * self.mw * hours
        self.north, self.south, self.west = 300 + n, 200 - n % 5, self.mw - 500 - n + n % 5
        self.tens, self.sun, self.quarter = self.mw / 10, 10 * (n % 4), n % 4 + 1
        self.hour = self.at.hour + 1


def text(header, row, periods=24, hours=1.0, first=TUESDAY):
    rows = (row.format(**vars(Period(n, hours, first))) for n in range(periods))
    return "\n".join([header, *rows]) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(*contents, source=FLEET, **options):
        paths = [tmp_path / f"{n}.csv" for n in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_source(source, profile=paths, **options)

    return read


def loads(imported):
    return [imported.scenario.demand * share for share in imported.scenario.day.profile]


def expected(periods=24, first=0):
    return approx([load_at(n) for n in range(first, first + periods)])


LAYOUTS = [
    ("Zeit;Gesamt (Netzlast) [MWh] Berechnete Auflösungen", "{at:%d.%m.%Y %H:%M};{mwh}"),
    ("Date,Time,kWh", "{at:%Y/%m/%d},{at:%H:%M},{kwh}"),
    ("DATE,TIME,実績(万kW)", "{at:%Y/%m/%d},{at:%H:%M},{tens}"),
    ("id,tariff,DateTime,KWH/hh (per half hour)", "M1,Std,{at},{kwh}"),
    ("Site 4\nAll values in kW\n\ntime,demand", "{at},{kw}"),
    ("# A roof of 500 kW\n# time in UTC, demand in kW, sun in MW\ntime,demand", "{at},{kw}"),
    ("Load of the site (kW)\nwhen,how much", "{at},{kw}"),
    ("time,value,unit", "{at},{kwh},kilowatt-hours"),
    ("time,Consumption", "{at},{kwh} kWh"),
    ("HourUTC,HourDK,PriceArea,GrossConsumptionMWh", "{utc},{at},DK1,{mwh}"),
    ("Datetime,AEP_MW", "{at},{mw}"),
    ("# Exported: today\n# Meter ID: 7\ntime,Usage (K Wh)", "{at},{kwh}"),
    ("time,Load (MWh/h)", "{at},{mw}"),
    ("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP", "N1,{end:%Y/%m/%d %H:%M:%S},{mw},{north}"),
    (
        "startTime,endTime,Electricity consumption",
        "{at:%Y-%m-%dT%H:%M:%S}.000Z,{end:%Y-%m-%dT%H:%M:%S}.000Z,{mw}",
    ),
    ("From,To,MW", "{at},{end},{mw}"),
    ("Start,End,Usage (kWh),Cost", "{at},{end},{kwh},${north}"),
    ("Interval End,Load,Price,Capacity", "{end},{mw},{north},5000"),
    ("Date,Time,Load", "{at:%Y-%m-%d},{at:%H%M},{mw}"),
    ("Date,Time,Load", "{at:%Y-%m-%d},{end:%H:%M},{mw}"),
    ("Date;Time;Load", "{at:%d.%m.%Y};{at:%H:%M} - {end:%H:%M};{mw}"),
    ("Aika;Load", "{at:%d.%m.%Y %H.%M};{mw}"),
    ("Date,Hour,Minute,Load", "{at:%Y-%m-%d},{at.hour},{at.minute},{mw}"),
    ("Trading Date,Settlement Period,National Demand,Wind", "{at:%d-%b-%Y},{number},{mw},{sun}"),
    (
        "datetime_beginning_utc,datetime_beginning_ept,zone,mw",
        "{utc:%m/%d/%Y %I:%M:%S %p},{at:%m/%d/%Y %I:%M:%S %p},AE,{mw}",
    ),
    ("time,Temperature,Solar,Price (€/MWh),Site", "{at},{sun},{sun},{north},{mw}"),
    ("time,NORTH,SOUTH,WEST,GRIDCO", "{at},{north},{south},{west},{mw}"),
    ("time,North load,South load,West load,Total", "{at},{north},{south},{west},{mw}"),
    ("time,Zone A,Zone B,Zone C", "{at},{north},{south},{west}"),
    ("time,zone,MW", "{at},N,{north}\n{at},S,{south}\n{at},W,{west}"),
    ("time,area,load", "{at},N,{north}\n{at},S,{south}\n{at},W,{west}\n{at},ISO,{mw}"),
    (
        "period,type,type-name,value,units",
        "{at},D,Demand,{kw},kW\n{at},DF,Demand forecast,{north},kW",
    ),
    ("time,Residual load,Load forecast,Load", "{at},{north},{west},{mw}"),
    ("time,Demand (MW)", '{at},"{mw:,}"'),
]


@pytest.mark.parametrize("hours", [1, 0.25])
@pytest.mark.parametrize(("header", "row"), LAYOUTS, ids=range(len(LAYOUTS)))
def test_a_day_of_a_series_in_any_layout_and_order(read, header, row, hours):
    periods = round(24 / hours)
    content = text(header, row, 2 * periods, hours)
    top = header.count("\n") + 1
    lines = content.splitlines()
    for form in (lines, lines[:top] + lines[top:][::-1]):
        found = read("\n".join(form), day="2030-07-03")
        assert loads(found) == expected(periods, periods)
        assert (found.scenario.day.hours, found.scenario.day.start) == (hours, "00:00")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,load", "{at:%H:%M}"),
        ("time,load", "{at:%Y-%m-%dT%H}"),
        ("Hour Ending,MW", "{hour}"),
        ("Hour ending,MW", "{end:%m/%d/%Y %H:%M}"),
        ("hour,load", "{at.hour}"),
        ("Date/Time,load", "{at:%m/%d  %H:%M:%S}"),
        ("Date,Hours,load", "{at:%Y-%m-%d},{at:%H}-{end:%H}"),
    ],
)
def test_the_start_is_kept_and_the_sun_stays_at_its_hours(read, header, row):
    sunny = read(text("hour,load,Sun", "{n},50,{sun}")).scenario
    found = read(text(header, row + ",{mw}", 12, first=TUESDAY.replace(hour=6)), source=sunny)
    assert (found.scenario.day.start, loads(found)) == ("06:00", expected(12))
    assert found.scenario.units[1].available == sunny.units[1].available[6:18]


def test_a_report_with_a_row_of_units_and_a_last_row_that_counts_the_others(read):
    content = text("C,Demand\nH,Date,Hour Ending,Total\nH,Date,HE,kW", "D,{at:%D},{hour},{kw}")
    assert loads(read(content + "T,24 lines\n")) == expected()


def test_hours_with_their_quarters_numbered(read):
    content = text(
        "Delivery Date,Delivery Hour,Delivery Interval,Load",
        "{at:%m/%d/%Y},{hour},{quarter},{mw}",
        96,
        0.25,
    )
    assert loads(read(content)) == expected(96)


@pytest.mark.parametrize(("sunday", "hours"), [(SPRING, 23), (AUTUMN, 25)])
@pytest.mark.parametrize("per_hour", [1, 2, 4])
def test_numbered_periods_on_the_days_that_clocks_change(read, sunday, hours, per_hour):
    days = [
        (sunday + timedelta(n), length * per_hour) for n, length in ((-1, 24), (0, hours), (1, 24))
    ]
    periods = [(day, n + 1) for day, length in days for n in range(length)]
    rows = [f"{day:%Y-%m-%d},{n},{load_at(at)}" for at, (day, n) in enumerate(periods)]
    content = "\n".join(["Date,Period,Load", *rows])
    assert loads(read(content)) == expected(len(rows))
    found = read(content, day=f"{sunday:%Y-%m-%d}")
    assert (found.scenario.day.length, loads(found)) == (
        hours,
        expected(hours * per_hour, 24 * per_hour),
    )


@pytest.mark.parametrize(
    "titles",
    [
        [f"H{n + 1:02}" for n in range(24)],
        [f"Hour {n}" for n in range(24)],
        [f"{n:02}:00" for n in range(24)],
        [f"{(n + 1) % 24}:00" for n in range(24)],
    ],
)
def test_a_day_in_each_row(read, titles, tmp_path):
    rows = [["Meter", "Date", *titles, "Max"]]
    for day in range(3):
        kw = [1000 * load_at(24 * day + n) for n in range(24)]
        rows.append([4711, f"2030-07-0{day + 1}", *kw, max(kw)])
    rows.insert(0, ["Readings in kW"])
    for content in ("\n".join(",".join(map(str, row)) for row in rows), workbook(Site=rows)):
        assert loads(read(content, day="2030-07-02")) == expected(24, 24)
        with pytest.raises(InputError, match="This is a profile"):
            read(content, source=tmp_path / "0.csv")


ASKED = [
    ("time,Day-ahead price", "{at},{north}", "No column is a load", None),
    ("Prices in EUR/MWh\ntime,DE", "{at},{north}", "No column is a load", None),
    ("time,value,unit", "{at},{north},$/MWh", "No column is a load", None),
    ("time,PV output (kW)", "{at},{sun}", "No column is a load", None),
    ("time,Load (A)", "{at},{north}", "No column is a load", None),
    ("# Solar PV\ntime,electricity", "{at},{north}", "Nothing says", None),
    ("time,Coast demand,SYS", "{at},{north},{mw}", "only a part", "load=SYS"),
    ("time,north,south,west", "{at},{north},{south},{west}", "could be", "load=north+south+west"),
    ("time,run,MW", "{at},early,{north}\n{at},late,{mw}", "could be", "load=late"),
    ("time,load (10 MW)", "{at},{tens}", "unit .* in doubt", "load(MW)=#2*10"),
    ("In kW or MW\ntime,load", "{at},{kw}", "unit .* in doubt", "load(kW)=load"),
    ("time;load", "{at};1.{n:03}", "two meanings", None),
]


@pytest.mark.parametrize(("header", "row", "question", "column"), ASKED, ids=range(len(ASKED)))
def test_a_doubt_is_a_question_that_its_answer_settles(read, header, row, question, column):
    with pytest.raises(InputError, match=f"{question}.*--column") as asked:
        read(content := text(header, row))
    if column:
        assert loads(read(content, column=column)) == expected()
    elif "price" not in header.lower() and "$" not in row:
        assert len(loads(read(content, column=first_answer(str(asked.value))))) == 24


def test_a_tariff_is_no_availability_and_stays_named_with_what_matched_no_unit(read):
    others = "".join(f",PV {n}" for n in range(80))
    scenario = read(
        text(f"time,load,Sun ($/MWh){others}", "{at},{mw},{sun}" + ",{sun}" * 80)
    ).scenario
    assert scenario.units[1].available is None
    assert scenario.units[1].price == (0, 10, 20, 30) * 6
    (unmatched,) = scenario.left_out
    assert "80 columns that matched no unit" in unmatched
    assert read(text("time,load", "{at},{mw}"), source=scenario).scenario.left_out == ()


def test_several_files_are_brought_onto_the_loads_periods(read):
    load = text("time,load", "{at},{mw}", 48)
    sun = text("time,Sun (MW),Mill", "{at},{sun},3", 3 * 96, 0.25, TUESDAY - timedelta(1))
    prices = text("time,price", "{at},{north}")
    found = read(sun, prices, load, day="2030-07-03")
    assert loads(found) == expected(24, 24)
    assert found.scenario.units[1].available == approx([15 / 40] * 24)
    assert '"Mill"' in found.scenario.left_out[0]
    assert found.scenario.units[2].price == approx(range(300, 324))
    with pytest.raises(InputError, match=r"1.csv covers 12 hours from 00:00, and the load 24"):
        read(load, text("time,Sun", "{at},{sun}", 12), day="2030-07-02")
    with pytest.raises(InputError, match="covers 48 hours from 00:00, and the load 72"):
        later = text("time,Sun", "{at},{sun}", 48, first=TUESDAY + timedelta(1))
        read(text("time,load", "{at},{mw}", 72), later)


def test_a_file_for_each_day_is_one_series_and_two_loads_at_once_are_asked_about(read):
    header, *rows = text("time,load", "{at},{mw}", 48).splitlines()
    first, second = ("\n".join([header, *part]) for part in (rows[:24], rows[24:]))
    assert loads(read(second, first)) == expected(48)
    north, rest = text("time,load", "{at},{north}"), text("time,1,2", "{at},{south},{west}")
    with pytest.raises(InputError, match="holds a load") as asked:
        read(north, rest.replace("time,1,2", "time,Zone 1 load,Zone 2 load"))
    assert "0.csv:load=load" in first_answer(str(asked.value))
    found = read(north, rest, column=["0.csv:load=load", "1:load=#2+#3"])
    assert loads(found) == expected() and "The load is the sum of" in said(found)


def test_a_column_is_given_to_a_unit_and_a_wrong_choice_is_named(read):
    content = text("time,load,roof", "{at},{mw},{sun}")
    found = read(content, column="available[sun](%)=roof")
    assert found.scenario.units[1].available[:4] == approx([0, 0.1, 0.2, 0.3])
    for column, cause in [
        ("load=lod", 'no column "lod". Did you mean "load"'),
        ("available[Moon]=roof", 'no unit "Moon"'),
        ("0.csv:max=load", "only in a table of units"),
        ("other.csv:load=load", "No file or sheet"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(content, column=column)


def test_too_many_files_or_columns_are_refused(read):
    with pytest.raises(InputError, match="Too large: the number of files is 401"):
        read(*["load\n1\n2\n"] * 401)
    with pytest.raises(InputError, match="Too large: the number of columns is 40,001"):
        read(text("time" + ",a" * 40_000, "{at}", 2))


def test_the_public_test_systems_five_profiles_open_together(cases):
    paths = sorted((cases / "rts").glob("*.csv"))
    regions = next(path for path in paths if "Load" in path.name).read_text().splitlines()
    rows = [row.split(",")[4:] for row in regions if row.startswith("2020,7,15,")]
    scenario = dermviz.load(FLEET, profile=paths, day="2020-07-15")
    assert [scenario.demand * share for share in scenario.day.profile] == approx(
        [sum(map(float, row)) for row in rows]
    )
    assert len(scenario.left_out) == 4
