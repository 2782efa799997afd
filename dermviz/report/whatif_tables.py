"""A comparison, a variation and a placement, each as an answer and tables of text."""

from collections import Counter

from dermviz.accounts.totals import Prices
from dermviz.model.numbers import count, fixed, significant
from dermviz.model.scenario import Scenario
from dermviz.report.table import NOTHING, Table, bus_labels, facts, rounded, signed
from dermviz.report.totals_tables import Measures, loading_words, table_of
from dermviz.studies.whatif.comparison import Comparison
from dermviz.studies.whatif.edits import value_words
from dermviz.studies.whatif.paths import members
from dermviz.studies.whatif.placement import Placement
from dermviz.studies.whatif.variation import Variation

# In $/MWh: less does not show in two decimals.
_PRICE_MOVES = 0.01


def comparison_answer(found: Comparison, after: Scenario) -> str:
    per, saving, cost = Measures(after, found.per_hour), found.saving, abs(found.before.cost)
    amount = f"{fixed(abs(saving))} {per.money}"
    share = f" ({significant(100 * abs(saving) / cost)}%)" if round(cost, 2) else ""
    words = f"saves {amount}" if saving > 0 else f"costs {amount} more"
    words = f"The change {words}{per.over}{share}."
    if not round(saving, 2):
        words = "The change leaves the cost as it is."
    elif abs(saving) <= found.precision:
        words = (
            f"The two costs differ by {amount}{per.over}, which is within the precision of "
            "the runs."
        )
    if round(per.scale.factor * found.emissions_saving, 2):
        way = "falls" if found.emissions_saving > 0 else "rises"
        words += f" CO₂ {way} by {per.scale.fixed(abs(found.emissions_saving))} {per.mass}."
    return words


def comparison_tables(
    found: Comparison, before: Scenario, after: Scenario, most: int | None = None
) -> list[Table]:
    """A table without rows has a note that says so, or is left out."""
    tables = [
        _edits(found, most),
        _both_sides(found, before, after),
        _units(found, before, after, most),
    ]
    if before.grid and after.grid:
        tables.append(_lines(found, after, most))
        if before.enforces_lines or after.enforces_lines:
            tables.append(_buses(found, after, most))
    return tables


def _edits(found: Comparison, most: int | None) -> Table:
    rows = {f"{number}.": edit.text for number, edit in enumerate(found.edits[:most], start=1)}
    rest = Counter(edit.path.partition(".")[0] for edit in found.edits[len(rows) :])
    more = ", ".join(f"{number:,} of {group}" for group, number in rest.items())
    note = f"Edits not listed: {more}." if rest else "" if rows else "Nothing."
    return facts("What was changed", rows, note)


def _both_sides(found: Comparison, before: Scenario, after: Scenario) -> Table:
    per, old, new = Measures(after, found.per_hour), found.before, found.after
    figures = {f"Cost ({per.money})": (old.cost, new.cost)}
    if any(unit.co2 for unit in (*before.units, *after.units)):
        factor = per.scale.factor
        figures[f"CO₂ ({per.mass})"] = factor * old.emissions, factor * new.emissions
    if before.enforces_lines or after.enforces_lines:
        figures[f"Congestion rent ({per.money})"] = old.congestion_rent, new.congestion_rent
    for key in old.price if before.day or after.day else ["mean"]:
        name = f"{key.capitalize()} price" if before.day or after.day else "Price"
        figures[f"{name} of energy ($/MWh)"] = old.price[key], new.price[key]
    rows: list[tuple[str, ...]] = [
        (name, fixed(was), fixed(now), signed(now - was)) for name, (was, now) in figures.items()
    ]
    title = f"In all{per.over}" + ", at the central optimum" * found.central
    return Table(title, ("", "Before", "After", "Change"), "<>>>", rows)


def _units(found: Comparison, before: Scenario, after: Scenario, most: int | None) -> Table:
    per = Measures(after, found.per_hour)
    known = members(before, "units") | members(after, "units")
    moved = [unit for unit in found.units if round(per.scale.factor * unit.change, 1)]
    columns = {
        "Unit": [known[unit.id].label for unit in moved],
        f"Before\n({per.energy})": [per.scale.fixed(unit.before, 1) for unit in moved],
        f"After\n({per.energy})": [per.scale.fixed(unit.after, 1) for unit in moved],
        f"Change\n({per.energy})": [signed(per.scale.factor * unit.change, 1) for unit in moved],
    }
    note = "" if moved else "No unit's total changes."
    if any(min(unit.before, unit.after) * per.scale.factor < -0.05 for unit in moved[:most]):
        note = "Below 0, a unit takes more than it supplies."
    return table_of("Who supplies more and less", columns, most, note)


def _lines(found: Comparison, after: Scenario, most: int | None) -> Table:
    per, lines = Measures(after), found.lines
    columns = {"Line": [line.id for line in lines], "": [line.change for line in lines]}
    if after.day:
        columns["At limit (h)"] = [
            " → ".join(f"{round(side.hours_at_limit, 2):g}" for side in (line.before, line.after))
            for line in lines
        ]
    columns["Peak loading" if after.day else "Loading"] = [
        f"{loading_words(e.before.peak_loading)} → {loading_words(e.after.peak_loading)}"
        for e in lines
    ]
    if any(line.before.rent or line.after.rent for line in lines):
        rents = [f"{fixed(line.before.rent)} → {fixed(line.after.rent)}" for line in lines]
        columns[f"Rent ({'$' if found.per_hour and after.day else per.money})"] = rents
    note = "" if lines else "No line that both sides have reaches its limit."
    return table_of("Lines that fill or clear", columns, most, note, words=2)


def _buses(found: Comparison, after: Scenario, most: int | None) -> Table:
    moved, labels = [e for e in found.buses if e.largest_move >= _PRICE_MOVES], bus_labels(after)
    columns = {
        "Bus": [labels[bus.id] for bus in moved],
        "Before": [fixed(bus.before.mean) for bus in moved],
        "After": [fixed(bus.after.mean) for bus in moved],
        "Change": [signed(bus.change) for bus in moved],
    }
    if after.day:
        columns["Range before"] = [_range(bus.before) for bus in moved]
        columns["Range after"] = [_range(bus.after) for bus in moved]
    title = f"{'Mean prices' if after.day else 'Prices'} that move ($/MWh)"
    return table_of(title, columns, most, "" if moved else "None moves by as much as a cent.")


def _range(prices: Prices) -> str:
    return f"{fixed(prices.lowest)} to {fixed(prices.highest)}"


def variation_table(found: Variation, scenario: Scenario) -> Table:
    per, rows = Measures(scenario), found.rows
    values = [value_words(found.path, row.value, per.scale) for row in rows]
    ran = any(row.status not in ("optimal", "infeasible") for row in rows)
    columns = {
        "Value": values,
        "Result": [row.status + ", central figures" * (ran and row.central) for row in rows],
        f"Cost\n({per.money})": [rounded(row.cost) for row in rows],
        f"Saves\n({per.money})": [rounded(row.saving) for row in rows],
    }
    if any(row.emissions for row in rows):
        columns[f"CO₂\n({per.mass})"] = [_weight(row.emissions, per) for row in rows]
    price = "Mean price" if scenario.day else "Price"
    columns[f"{price}\n($/MWh)"] = [rounded(row.price) for row in rows]
    if ran:
        columns["Steps to\nsettle"] = [rounded(row.steps_to_settle, 0) for row in rows]
    present = value_words(found.path, found.present, per.scale)
    notes = [f"Savings are against the present value, {present}."]
    notes += [f"At {value}: {e.reason}" for value, e in zip(values, rows, strict=True) if e.reason]
    return table_of(f"Cost{per.over} by {found.path}", columns, None, *notes, words=2)


def _weight(tonnes: float | None, per: Measures) -> str:
    return NOTHING if tonnes is None else per.scale.fixed(tonnes)


def placement_answer(found: Placement, scenario: Scenario) -> str:
    per, name = Measures(scenario), members(scenario, "units")[found.unit].label
    costs = [site.cost for site in found.buses if site.cost is not None]
    if not costs:
        return f"The scenario cannot be met with {name} at any bus that was tried."
    best, alike = found.buses[0], sum(cost - costs[0] < 0.005 for cost in costs) - 1
    where = f"at bus {bus_labels(scenario)[best.id]}"
    where += f" and {count(alike, 'other')}" * bool(alike)
    if best.saving is None:
        return f"The cost is least with {name} {where}: {fixed(costs[0])} {per.money}{per.over}."
    if round(best.saving, 2) <= 0:
        return f"{name} saves nothing at any bus that was tried."
    if alike and alike == len(found.buses) - 1:
        return (
            f"{name} saves {fixed(best.saving)} {per.money}{per.over} at every bus that was tried."
        )
    return f"{name} saves most {where}: {fixed(best.saving)} {per.money}{per.over}."


def placement_table(found: Placement, scenario: Scenario, most: int | None = None) -> Table:
    per, labels, sites = Measures(scenario), bus_labels(scenario), found.buses
    columns = {
        "Bus": [labels[site.id] for site in sites],
        f"Saves\n({per.money})": [rounded(site.saving) for site in sites],
        f"Cost\n({per.money})": [rounded(site.cost) for site in sites],
    }
    if any(site.emissions_saving for site in sites):
        columns[f"CO₂ saved\n({per.mass})"] = [_weight(e.emissions_saving, per) for e in sites]
    notes = [f"At bus {site.id}: {site.reason}" for site in sites[:most] if site.reason]
    if found.cost_without is not None:
        notes.insert(0, f"Without it, the cost is {fixed(found.cost_without)} {per.money}.")
    return table_of("Buses, the best first", columns, most, *notes)
