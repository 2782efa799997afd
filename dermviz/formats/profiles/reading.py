"""Profiles' files as the day of a scenario."""

from collections.abc import Sequence

from dermviz.formats.asking.choices import Choices
from dermviz.formats.asking.reading import Answer
from dermviz.formats.imported import naming
from dermviz.formats.profiles.applying import Profiled, peak_in_mw, with_series
from dermviz.formats.profiles.columns import USED, Columns
from dermviz.formats.profiles.layout import EXPECTED, looks_like_a_profile
from dermviz.formats.profiles.load import beside_the_load, find_load
from dermviz.formats.profiles.periods import periods_of
from dermviz.formats.profiles.prices import settle_prices
from dermviz.formats.profiles.series import Track, series_of
from dermviz.formats.reading import Upload, check_options, check_rows, check_several, sheets_in
from dermviz.formats.saved.sheets import PROFILES
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted
from dermviz.model.omissions import LeftOut
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit


class Profiles:
    """Tables of load, availability and prices, read as far as their periods, for a scenario's
    units and for any `spare` ones that they name."""

    def __init__(
        self,
        uploads: Sequence[Upload],
        scenario: Scenario,
        choices: Choices,
        caps: Caps = LOCAL,
        spare: Sequence[Unit] = (),
    ) -> None:
        check_several(uploads, caps)
        self._scenario, self._caps, self._spare = scenario, caps, spare
        areas = {bus.area for bus in scenario.grid.buses if bus.area} if scenario.grid else set()
        found = [
            _columns(upload, [*scenario.units, *spare], areas, choices, caps) for upload in uploads
        ]
        check_rows(sum(len(each.table.rows) for each in found), caps)
        choices.require_all_used()
        find_load(found, has_day=bool(scenario.day))
        self._tables = [each.table for each in found]
        for each in found:
            settle_prices(each, scenario)
            each.finish(beside_the_load(each))
        tracks = []
        for each, table in zip(found, self._tables, strict=True):
            with naming(table.sheet.file):
                table.require_answers()
                if table.columns(*USED):
                    tracks.append(Track(table, *periods_of(table, each.layout.remarks)))
        if not tracks:
            notes = (note for table in self._tables for note in table.notes)
            raise InputError(" ".join(["No column holds a load, availability or a price.", *notes]))
        self._tracks = sorted(_joined(tracks), key=lambda track: not track.table.columns("load"))
        _require_one_load([track for track in self._tracks if track.table.columns("load")])
        self.days = self._tracks[0].choices
        """Those that can be chosen."""

    def applied(self, day: str | None = None, peak: float | None = None) -> Profiled:
        """The scenario with this day of the series. `peak` (MW) scales the load."""
        check_options(peak, None)
        if peak is not None and peak <= 0:
            raise InputError(f"The peak must be above 0 MW, not {peak:g}.")
        series = series_of(self._tracks, day, self._scenario.day, self._caps)
        series.notes[:0] = [note for table in self._tables for note in table.notes]
        files = [table.sheet.file for table in self._tables]
        with naming(files[0] if len(files) == 1 else "The profiles"):
            return with_series(
                self._scenario, series, self.days, files, self._caps, peak, self._spare
            )

    def peak(self, day: str | None) -> float | None:
        """The highest load in MW, if the tables tell that by themselves."""
        load = series_of(self._tracks, day, None, self._caps).load
        return peak_in_mw(load) if load else None


def read_profile(
    upload: Upload,
    scenario: Scenario,
    *,
    day: str | None = None,
    peak: float | None = None,
    caps: Caps = LOCAL,
) -> Profiled:
    """The scenario with the day in this table. `day` chooses one of a longer series."""
    return Profiles([upload], scenario, Choices(), caps).applied(day, peak)


def _columns(
    upload: Upload, units: list[Unit], areas: set[str], choices: Choices, caps: Caps
) -> Columns:
    sheets, notes = sheets_in(upload, caps)
    with naming(upload.file):
        if not (filled := [sheet for sheet in sheets if sheet.rows]):
            raise InputError(f"The file is empty. {EXPECTED}")
        sheet = max(
            filled,
            key=lambda s: (
                choices.kind_of(s) == "profile",
                s.title == PROFILES,
                looks_like_a_profile(s),
            ),
        )
        check_rows(len(sheet.rows) - 1, caps)
        if filled[1:]:
            notes.append(f"The profile is taken from the sheet {quoted(sheet.title)}.")
        if more := [s.title for s in filled if s is not sheet and looks_like_a_profile(s)]:
            notes.append(LeftOut(f"{upload.file}: left out the sheets {listed(more)}."))
        found = Columns(sheet, units, areas, choices, caps)
    found.table.notes += notes
    return found


def _joined(tracks: list[Track]) -> list[Track]:
    """Files of one layout for different dates, such as one for each day, are one series."""
    joined: list[Track] = []
    for track in sorted(tracks, key=lambda each: each.moments[0].local):
        layout, first = (track.table.titles, track.used), track.moments[0]
        earlier = (t for t in joined if (t.table.titles, t.used) == layout and t.moments[0].date)
        if before := next((t for t in earlier if t.moments[-1].instant < first.instant), None):
            before.moments += track.moments
        else:
            joined.append(track)
    return joined


def _require_one_load(tracks: list[Track]) -> None:
    tables = [track.table for track in tracks]
    if tables[1:] and not any(choice.field == "load" for choice in tables[0].told):
        each = [t.answer(f"Use {t.sheet.file}", "load", *t.columns("load")) for t in tables]
        both = Answer("Add them up", tuple(text for answer in each for text in answer.choices))
        files = listed(table.sheet.file for table in tables)
        tables[0].ask(f"Each of {files} holds a load.", tables[0].columns("load"), both, *each[:5])
        tables[0].require_answers()
