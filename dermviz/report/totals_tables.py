"""A whole day's totals as tables of text, each with what matters most first."""

from dermviz.accounts.totals import Totals
from dermviz.model.numbers import fixed
from dermviz.model.scale import scale_of
from dermviz.model.scenario import Scenario
from dermviz.report.table import NOTHING, Table, bus_labels, facts


class Measures:
    """The units in which amounts are read: over a day, or else per hour."""

    def __init__(self, scenario: Scenario, per_hour: bool = False) -> None:
        self.scale = scale = scale_of(scenario)
        day = None if per_hour else scenario.day
        self.money, self.energy = ("$", scale.energy) if day else ("$/h", scale.power)
        self.mass = scale.mass if day else f"{scale.mass}/h"
        self.over = f" over the {day.noun}" if day else ""


def table_of(
    title: str, columns: dict[str, list[str]], most: int | None, *notes: str, words: int = 1
) -> Table:
    """From cells by heading. The first `words` columns are text. Rows past `most` are counted."""
    rows = list(zip(*columns.values(), strict=True))
    rest = [f"The first {most} of {len(rows):,} are listed."] if most and len(rows) > most else []
    align = ("<" * words).ljust(len(columns), ">")
    return Table(title, tuple(columns), align, rows[:most], (*filter(None, notes), *rest))


def loading_words(loading: float | None) -> str:
    return NOTHING if loading is None else f"{loading:.1%}"


def totals_tables(scenario: Scenario, totals: Totals, most: int | None = None) -> list[Table]:
    """The money, then up to `most` units, lines and buses."""
    tables = [_summary(scenario, totals), _units(scenario, totals, most)]
    tables += [_lines(scenario, totals, most), _buses(scenario, totals, most)]
    return [table for table in tables if table.rows]


def _summary(scenario: Scenario, totals: Totals) -> Table:
    per, price = Measures(scenario), totals.price
    amounts = {"Cost": totals.cost, "Loads pay": totals.loads_pay, "Units earn": totals.units_earn}
    notes = []
    if scenario.enforces_lines:
        amounts["Congestion rent"] = totals.congestion_rent
        notes.append("The congestion rent is what loads pay, less what units earn.")
    elif scenario.grid:
        notes.append(
            "The line limits are ignored, so all buses have one price and there is no rent."
        )
    if round(totals.shifter_rent, 2):
        notes.append(
            f"Phase shifters account for {fixed(totals.shifter_rent)} {per.money} of it, and "
            "the lines for the rest."
        )
    rows = {name: f"{fixed(amount)} {per.money}" for name, amount in amounts.items()}
    spread = f" on average, from {fixed(price.lowest)} to {fixed(price.highest)}"
    rows["Price of energy"] = f"{fixed(price.mean)} $/MWh{spread if scenario.day else ''}"
    if any(unit.co2 for unit in scenario.units):
        rows["CO₂"] = f"{per.scale.fixed(totals.emissions)} {per.mass}"
    return facts(f"In all{per.over}", rows, *notes)


def _units(scenario: Scenario, totals: Totals, most: int | None) -> Table:
    per, labels = Measures(scenario), {unit.id: unit.label for unit in scenario.units}
    units, sized = sorted(totals.units, key=lambda e: -max(e.supplied, e.taken)), per.scale.fixed
    columns = {
        "Unit": [labels[unit.id] for unit in units],
        f"Supplies\n({per.energy})": [sized(unit.supplied) for unit in units],
    }
    if any(unit.supply_range[0] < 0 for unit in scenario.units):
        columns[f"Takes\n({per.energy})"] = [sized(unit.taken) for unit in units]
    columns[f"Revenue\n({per.money})"] = [fixed(unit.revenue) for unit in units]
    columns[f"Cost\n({per.money})"] = [fixed(unit.cost) for unit in units]
    columns[f"Margin\n({per.money})"] = [fixed(unit.revenue - unit.cost) for unit in units]
    if any(unit.co2 for unit in scenario.units):
        columns[f"CO₂\n({per.mass})"] = [sized(unit.emissions) for unit in units]
    if any(unit.starts for unit in units):
        columns["Starts"] = [str(unit.starts) for unit in units]
    note = "A unit is paid the price where it stands, and pays that for what it takes."
    return table_of("Units, the busiest first", columns, most, note)


def _lines(scenario: Scenario, totals: Totals, most: int | None) -> Table:
    per, peak = Measures(scenario), ("Peak flow", "Peak\nloading")
    flow, loading = peak if scenario.day else ("Flow", "Loading")
    lines = sorted(totals.lines, key=lambda e: (-round(e.rent, 2), -(e.peak_loading or 0)))
    columns = {"Line": [line.id for line in lines]}
    if scenario.day:
        full = "At limit" if scenario.enforces_lines else "At or over\nlimit"
        columns[f"{full}\n(h)"] = [f"{round(line.hours_at_limit, 2):g}" for line in lines]
    columns[f"{flow}\n({per.scale.power})"] = [per.scale.fixed(line.peak_flow) for line in lines]
    columns[loading] = [loading_words(line.peak_loading) for line in lines]
    if scenario.enforces_lines:
        columns[f"Rent\n({per.money})"] = [fixed(line.rent) for line in lines]
    return table_of("Lines, the most congested first", columns, most)


def _buses(scenario: Scenario, totals: Totals, most: int | None) -> Table:
    per, labels = Measures(scenario), bus_labels(scenario)
    buses = sorted(totals.buses if scenario.enforces_lines else (), key=lambda e: -e.price.mean)
    shown = {key: key.capitalize() for key in totals.price} if scenario.day else {"mean": "Price"}
    columns = {
        "Bus": [labels[bus.id] for bus in buses],
        **{f"{name}\n($/MWh)": [fixed(e.price[key]) for e in buses] for key, name in shown.items()},
        f"Load\n({per.energy})": [per.scale.fixed(bus.load) for bus in buses],
        f"Load pays\n({per.money})": [fixed(bus.payment) for bus in buses],
    }
    return table_of("Prices by bus, the dearest first", columns, most)
