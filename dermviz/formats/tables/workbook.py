"""Sheets as a fleet, a network or a whole scenario, told apart by their content."""

from collections.abc import Callable
from typing import Any

from dermviz.formats.asking.choices import Choices
from dermviz.formats.draft import Draft
from dermviz.formats.fleet.table import read_units, unit_rows
from dermviz.formats.imported import IsProfile, Quadratic
from dermviz.formats.network import Network, rewire
from dermviz.formats.own_grid import add_own_grid, take_own_grid
from dermviz.formats.profiles.layout import looks_like_a_profile, runs_in_time
from dermviz.formats.saved.sheets import (
    SCHEDULE,
    add_further_sheets,
    further_sheets,
    take_further_sheets,
)
from dermviz.formats.tables import settings
from dermviz.formats.tables.columns import EXPECTED, any_header, unit_header
from dermviz.formats.tables.fields import UNIT_HEADERS
from dermviz.formats.tables.networks import link_header, read_network
from dermviz.formats.tables.numbers import is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.formats.tables.xlsx_writer import write_xlsx
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed
from dermviz.model.omissions import LeftOut
from dermviz.model.scenario import FORMAT_VERSION, Scenario

_NETWORK_TITLES = ("link", "edge", "network", "adjacency", "graph", "topology", "connection")


def read_sheets(
    sheets: list[Sheet], quadratic: Quadratic | None, caps: Caps, choices: Choices
) -> tuple[Draft | None, Network | None]:
    """The fleet with any links of its own, or else the network."""
    unused = [sheet for sheet in sheets if sheet.rows]
    if not unused:
        raise InputError(f"The file is empty. {EXPECTED}")

    def take(title: str, find_header: Callable[[Sheet], Row | None]) -> tuple[Sheet, Row] | None:
        for sheet in sorted(unused, key=lambda sheet: sheet.title.lower() != title):
            if header := find_header(sheet):
                unused.remove(sheet)
                return sheet, header
        return None

    events = len(sheets) > 1 and take("events", _events_header)
    options = len(sheets) > 1 and take("settings", _settings_header)
    saved = settings.read_settings(*options) if options else {}
    # In any other workbook, a sheet called Lines may be the list of links.
    newer = saved.get("version") in range(2, FORMAT_VERSION + 1)
    further = take_further_sheets(unused) if newer or saved.keys() & {"grid", "day"} else {}
    kinds = {each.label: choices.kind_of(each) for each in unused}
    own_grid = None if saved else take_own_grid(unused, kinds)

    def fleet_header(sheet: Sheet) -> Row | None:
        if kind := kinds[sheet.label]:
            return unit_header(sheet) or any_header(sheet) if kind == "units" else None
        return None if runs_in_time(sheet) and not saved else _fleet_header(sheet)

    def chosen_header(sheet: Sheet) -> Row | None:
        named = not kinds[sheet.label] and choices.name_units(sheet) and not link_header(sheet)
        return any_header(sheet) if named else None

    def is_profile(sheet: Sheet) -> bool:
        guessed = runs_in_time(sheet) or (not link_header(sheet) and looks_like_a_profile(sheet))
        return kinds[sheet.label] == "profile" or (guessed and not kinds[sheet.label])

    units = take("units", fleet_header) or take("units", chosen_header)
    if not units and any(map(is_profile, unused)):
        raise IsProfile
    network = _take_network(unused, caps, Choices() if saved else choices, alone=not units)
    if not units and network:
        if not network.names:
            raise InputError("The list of links has a header and no links below it. Add some.")
        network.notes += _not_used(unused)
        return None, network
    units = units or _unknown_table(unused or sheets)
    draft = read_units(*units, quadratic, caps, choices, ask="version" not in saved)
    if own_grid:
        network = add_own_grid(draft, own_grid, network, caps, choices)
    draft.notes += _not_used([each for each in unused if each is not units[0]])
    if options:
        draft.data |= saved
        draft.whole = "version" in draft.data
        add_further_sheets(draft.data, further)
    # A saved scenario may have no links; any other empty list of links was never filled in.
    if network and (network.names or draft.whole):
        rewire(draft, network)
    if events:
        draft.data["events"] = settings.read_events(*events)
    return draft, None


def write_workbook(scenario: Scenario, results: dict[str, list[list[Any]]] | None = None) -> bytes:
    links = [[link.source, link.target, link.weight] for link in scenario.links]
    sheets: dict[str, list[list[Any]]] = {
        "Units": unit_rows(scenario.units, positions=True),
        "Links": [["source", "target", "weight"], *links],
        "Settings": settings.setting_rows(scenario),
        "Events": settings.event_rows(scenario),
        **further_sheets(scenario),
        **(results or {}),
    }
    return write_xlsx(sheets, {"role": ("generator", "battery"), "kind": settings.EVENT_KINDS})


def _events_header(sheet: Sheet) -> Row | None:
    return settings.EVENT_HEADERS.find(sheet, "step", "kind")


def _settings_header(sheet: Sheet) -> Row | None:
    return settings.SETTING_HEADERS.find(sheet, "setting", "value")


def _fleet_header(sheet: Sheet) -> Row | None:
    """The header of a table of units, unless one of links comes first: units may be named min."""
    header, of_links = unit_header(sheet), link_header(sheet)
    if header and of_links and of_links.number <= header.number:
        has_costs = UNIT_HEADERS.fields(of_links.cells).keys() & {"gamma", "beta", "a", "curve"}
        return header if has_costs else None
    return header


def _take_network(unused: list[Sheet], caps: Caps, choices: Choices, alone: bool) -> Network | None:
    def titled(sheet: Sheet) -> bool:
        return any(word in sheet.title.lower() for word in _NETWORK_TITLES)

    for sheet in sorted(unused, key=titled, reverse=True):
        if network := read_network(sheet, caps, choices, headerless=alone or titled(sheet)):
            unused.remove(sheet)
            return network
        if titled(sheet):
            raise InputError(
                f'Sheet "{sheet.title}" is neither a list of links nor an adjacency matrix. '
                "Give it the header source, target, weight, or rename it to leave it out."
            )
    return None


def _not_used(sheets: list[Sheet]) -> list[str]:
    names = [sheet.title or sheet.file for sheet in sheets]
    note = f"Sheets not used: {listed(names)}."
    # The schedule in an exported workbook is a result.
    return [note if names == [SCHEDULE] else LeftOut(note)] if sheets else []


def _unknown_table(sheets: list[Sheet]) -> tuple[Sheet, Row]:
    """Any table of numbers can be opened, once the user has said what its columns hold."""
    sheet = next(sheet for sheet in sheets if sheet.rows)
    first_column = [row.filled[0] for row in sheet.rows[:60]]
    fields = UNIT_HEADERS.fields(first_column).keys()
    if len(fields) > 2 and fields - {"id", "a", "b", "c"}:
        raise InputError(f"The headers run down a column. Put one unit in each row. {EXPECTED}")
    if any(row.filled[1:] and any(map(is_number, row.cells)) for row in sheet.rows):
        return sheet, any_header(sheet)
    row = max(sheet.rows[:10], key=lambda row: len(row.filled))
    raise InputError(
        f"{sheet.place(row)} ({listed(row.filled)}) starts neither a table of units nor a network. "
        f"{EXPECTED} A network is rows of source, target and weight, or a square matrix."
    )
