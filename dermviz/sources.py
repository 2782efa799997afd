"""A scenario from whatever names one: a preset, a file, a share link or plain data."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike, fspath, fstat
from pathlib import Path
from typing import Any, get_args

from dermviz.formats.asking.choices import Choices, Columns, choices_of
from dermviz.formats.draft import Draft
from dermviz.formats.imported import DemandNeeded, Imported, Quadratic, naming
from dermviz.formats.link import decode_link, is_link
from dermviz.formats.profiles.reading import Profiles
from dermviz.formats.reading import (
    Upload,
    as_pypsa,
    check_file_size,
    check_options,
    read,
    read_links,
)
from dermviz.formats.scenario_json import scenario_draft
from dermviz.formats.tools import OtherTool, draft_of_tool
from dermviz.formats.tools.pypsa_network import network_draft
from dermviz.model.caps import LOCAL
from dermviz.model.errors import InputError, suggestion
from dermviz.model.names import printable, quoted
from dermviz.model.options import LimitKind
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import before_commit
from dermviz.presets import PRESETS, load_preset
from dermviz.search.commit import Commitment
from dermviz.search.commit import commit as committed
from dermviz.search.tune import tune as tuned
from dermviz.search.weights import for_congestion

FilePath = str | PathLike[str]
Source = FilePath | Mapping[str, Any] | Scenario | OtherTool

_LOG = logging.getLogger("dermviz")


def load(
    source: Source,
    *,
    demand: float | None = None,
    links: FilePath | None = None,
    quadratic: Quadratic | None = None,
    limits: LimitKind | None = None,
    tune: bool = False,
    lines: bool = False,
    profile: FilePath | Sequence[FilePath] | None = None,
    day: str | date | None = None,
    column: Columns | None = None,
    commit: bool = False,
) -> Scenario:
    """The scenario of a preset's name, a file, a PyPSA folder, a share link, a dict, a pandapower
    net or a PyPSA network.

    `demand` (MW) replaces the source's own, and `links` names a network file to use in place of its
    links. `quadratic` says whether a table's column a or c is the quadratic cost term. `limits` is
    the kind of limits to use, `lines` enforces the line limits, and `tune` applies `dermviz.tune`.
    `profile` names one or more tables of load and availability that make it a day, and `day`
    chooses from a longer series: a date, "peak" or "all". `column` says what a table's columns
    hold, as texts like "max=Rating" or as a dict of headers by field. `commit` applies
    `dermviz.commit`, and so also opens a day whose demand falls below the sum of all minimums.
    Whatever had to be assumed is logged as a warning on the "dermviz" logger, and what Tune did
    as information.
    """
    imported = read_source(
        source,
        demand=demand,
        links=links,
        quadratic=quadratic,
        limits=limits,
        lines=lines,
        profile=profile,
        day=day,
        column=column,
        commit=committed if commit else None,
    )
    for assumption in imported.assumptions:
        _LOG.warning("%s", assumption)
    if not tune:
        return imported.scenario
    tuning = tuned(imported.scenario)
    _LOG.info("%s", tuning.summary)
    return tuning.scenario


def read_source(
    source: Source,
    *,
    demand: float | None = None,
    links: FilePath | None = None,
    quadratic: Quadratic | None = None,
    limits: LimitKind | None = None,
    lines: bool = False,
    profile: FilePath | Sequence[FilePath] | None = None,
    day: str | date | None = None,
    column: Columns | None = None,
    commit: Callable[[Scenario], Commitment] | None = None,
) -> Imported:
    """As `load` without Tune, and with the account of what was read and assumed."""
    with before_commit(commit is not None):
        imported = _read(source, demand, links, quadratic, limits, lines, profile, day, column)
    if commit:
        chosen = commit(imported.scenario)
        assumptions = (*imported.assumptions, chosen.summary)
        imported = replace(imported, scenario=chosen.scenario, assumptions=assumptions)
    return _ready_for_congestion(imported) if lines and not imported.saved else imported


def _read(
    source: Source,
    demand: float | None,
    links: FilePath | None,
    quadratic: Quadratic | None,
    limits: LimitKind | None,
    lines: bool,
    profile: FilePath | Sequence[FilePath] | None,
    day: str | date | None,
    column: Columns | None,
) -> Imported:
    check_options(demand, quadratic)
    if limits not in (None, *(kinds := get_args(LimitKind))):
        raise InputError(f"The limits must be one of {', '.join(kinds)}, not {quoted(limits)}.")
    paths = [profile] if isinstance(profile, str | PathLike) else profile or []
    if day is not None and not paths:
        raise InputError("A day is chosen from a profile. Give one with --profile.")
    tables, chosen = [_upload(path) for path in paths], None if day is None else str(day)
    choices = choices_of(column)
    try:
        imported = _as_it_is(source, demand, links, quadratic, choices)
    except DemandNeeded as needed:
        if not tables:
            raise
        # Any demand will do to learn the units' names, which the profiles need.
        fleet = _as_it_is(source, needed.usual, links, quadratic, choices).scenario
        if not (peak := Profiles(tables, fleet, choices).peak(chosen)):
            raise
        # A profile may add the grid connection that lets the fleet meet its peak.
        peak = peak if needed.low <= peak <= needed.high else needed.usual
        imported = _as_it_is(source, peak, links, quadratic, choices)
    scenario = imported.scenario
    if limits not in (None, scenario.limits.kind):
        scenario = scenario.replace(limits={"kind": limits})
    if lines and imported.no_grid:
        raise InputError(f"The line limits cannot be enforced. {imported.no_grid}")
    if tables:
        found = Profiles(tables, scenario, choices, spare=imported.spare).applied(chosen)
        assumptions = (*imported.assumptions, found.summary, *found.assumptions)
        scenario, imported = found.scenario, replace(imported, assumptions=assumptions)
    choices.require_all_used()
    return replace(imported, scenario=scenario.with_lines(True) if lines else scenario)


def _ready_for_congestion(imported: Imported) -> Imported:
    if not (scenario := for_congestion(imported.scenario)):
        return imported
    note = (
        "Lines can fill, so the links were then weighted by the units' curvature, and the "
        f"momentum set to {scenario.momentum:g}."
    )
    return replace(imported, scenario=scenario, assumptions=(*imported.assumptions, note))


def _as_it_is(
    source: Source,
    demand: float | None,
    links: FilePath | None,
    quadratic: Quadratic | None,
    choices: Choices,
) -> Imported:
    if isinstance(source, str) and source in PRESETS:
        source = load_preset(source)
    elif isinstance(source, str) and is_link(source) and not _exists(source, Path.is_file):
        source = decode_link(source).scenario
    draft: Draft | None
    if not isinstance(source, str | PathLike):
        draft, name = draft_of_tool(source, LOCAL), str(getattr(source, "name", "") or "")
    elif _exists(source, Path.is_dir):
        draft, name = _folder_draft(source), Path(source).resolve().name
    else:
        uploads = [_upload(source, could_be_preset=True), *([_upload(links)] if links else [])]
        return read(uploads, demand=demand, quadratic=quadratic, choices=choices)
    if not draft:
        data = dict(source) if isinstance(source, Scenario) else source
        draft, name, demand = scenario_draft(data, demand, LOCAL), "", None
    if links:
        read_links(_upload(links), draft, choices)
    return draft.finish(name, demand, LOCAL)


def _exists(name: FilePath, kind: Callable[[Path], bool]) -> bool:
    try:
        return bool(fspath(name)) and kind(Path(name).expanduser())
    except (OSError, RuntimeError):  # Most links are too long for a file's name.
        return False


def _folder_draft(path: FilePath) -> Draft:
    folder = Path(path).expanduser()
    with naming(printable(folder.name)):
        paths = [each for each in folder.glob("*.csv") if each.is_file()]
        if folder / "buses.csv" in paths:
            size = sum(path.stat().st_size for path in paths)
            LOCAL.require("the size of its tables in bytes", size, LOCAL.unpacked_bytes)
            if files := as_pypsa([_upload(path) for path in paths]):
                return network_draft(files, LOCAL, [])
    raise InputError(f"Cannot read {quoted(path)}: this folder is no PyPSA network. Name a file.")


def _upload(path: FilePath, could_be_preset: bool = False) -> Upload:
    name = fspath(path)
    shown = f'"{printable(name)[:200]}"'
    try:
        with Path(name).expanduser().open("rb") as file:
            check_file_size(fstat(file.fileno()).st_size, LOCAL)
            # A pipe has no size until it is read.
            content = file.read(LOCAL.file_bytes + 1)
        check_file_size(len(content), LOCAL)
    except InputError as error:
        raise InputError(f"{shown}: {error}") from None
    except (FileNotFoundError, NotADirectoryError, ValueError, RuntimeError):
        if not could_be_preset:
            raise InputError(f"There is no file {shown}. Check the path.") from None
        hint = suggestion(Path(name).stem, PRESETS) or ' Check the path, or see "dermviz presets".'
        raise InputError(f"There is no file or preset {shown}.{hint}") from None
    except OSError as error:
        raise InputError(f"Cannot read {shown}: {error.strerror}. Name a readable file.") from None
    return Upload(name, content)
