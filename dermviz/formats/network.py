"""A network from a file, and how it is joined to a fleet."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from dermviz.formats.draft import Draft
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError, suggestion
from dermviz.model.events import LinkEvent
from dermviz.model.fields import LARGEST_NUMBER, SMALLEST_POSITIVE
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.typical import typical_generator
from dermviz.model.units import Link, Unit

_FEWER = "Use a smaller network."


@dataclass
class Network:
    caps: Caps
    names: dict[str, str] = field(default_factory=dict)
    """Each name, with the place where it first appears."""
    links: dict[frozenset[str], tuple[str, str, float]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unnamed: bool = False
    """A bare matrix, whose rows stand for units by position."""

    def add_unit(self, name: str, place: str) -> None:
        if name not in self.names:
            try:
                Unit(id=name)
            except ValueError:
                raise InputError(
                    f"{place}: {quoted(name)} cannot be a unit's name. Use one short line of text."
                ) from None
            self.names[name] = place
            self.caps.require(
                "the number of units, so far,", len(self.names), self.caps.units, _FEWER
            )

    def add_link(self, source: str, target: str, weight: float, place: str) -> None:
        self.add_unit(source, place)
        self.add_unit(target, place)
        ends, label = frozenset((source, target)), f"{quoted(source)} – {quoted(target)}"
        if source == target:
            self.note("Links from a unit to itself are left out.")
        elif weight == 0:
            self.note("A weight of 0 means no link.")
        elif not SMALLEST_POSITIVE <= weight <= LARGEST_NUMBER:
            raise InputError(f"{place}: the link {label} has weight {weight:g}. Use one above 0.")
        elif ends not in self.links:
            self.links[ends] = (source, target, weight)
            self.caps.require(
                "the number of links, so far,", len(self.links), self.caps.links, _FEWER
            )
        elif math.isclose(earlier := self.links[ends][2], weight):
            self.note("Links are two-way, so those listed twice count once.")
        else:
            raise InputError(
                f"{place}: the link {label} has weight {weight:g} here and {earlier:g} before. "
                "Links are two-way: give it one weight."
            )

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def matching(self, ids: Sequence[str]) -> dict[str, str] | None:
        """The unit that each name stands for, if all of them stand for one."""
        if self.unnamed:
            return dict(zip(self.names, ids, strict=True)) if len(self.names) == len(ids) else None
        unit_of = _by_name(self.names, ids)
        return unit_of if len(unit_of) == len(self.names) else None


def loosely(name: str) -> str:
    """A name without differences that are easily missed: case, spacing, how accents are stored."""
    return _as_seen(name).casefold()


def _as_seen(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).split())


def _by_name(names: Iterable[str], ids: Sequence[str]) -> dict[str, str]:
    counts, exact = Counter(map(loosely, ids)), set(ids)
    alike = {loosely(id): id for id in ids if counts[loosely(id)] == 1}
    found = {name: name if name in exact else alike.get(loosely(name)) for name in names}
    return {name: id for name, id in found.items() if id is not None}


def rewire(draft: Draft, network: Network) -> None:
    """Give the draft this network in place of its own links."""
    ids = [unit.id for unit in draft.data["units"]]
    unit_of = network.matching(ids)
    if unit_of is None:
        unit_of = _by_number(network, ids)
    links = [
        Link(source=unit_of[source], target=unit_of[target], weight=weight)
        for source, target, weight in network.links.values()
    ]
    draft.data["links"] = links
    draft.summary += f" Read {count(len(links), 'link')}."
    draft.link_notes = list(network.notes)
    if network.unnamed or not _by_name(network.names, ids):
        first = next(iter(unit_of), None)
        if first and unit_of[first] != first:
            draft.link_notes.append(
                f"The network is matched to the units by position: its {first} is "
                f"{quoted(unit_of[first])}."
            )
    linked = {end for link in links for end in (link.source, link.target)}
    if lone := [id for id in ids if id not in linked and len(ids) > 1]:
        draft.link_notes.append(f"Units with no link: {listed(lone)}.")
    ends = {link.ends for link in links}
    events = draft.data.get("events", ())
    kept = [e for e in events if not isinstance(e, LinkEvent) or {e.source, e.target} in ends]
    if len(kept) < len(events):
        draft.data["events"] = kept
        draft.link_notes.append("Events on links that are gone are left out.")


def _by_number(network: Network, ids: Sequence[str]) -> dict[str, str]:
    """Names that count from 0 or 1 stand for positions. Any other mismatch is an error."""
    if network.unnamed:
        raise InputError(
            f"The matrix has {count(len(network.names), 'row')} for {count(len(ids), 'unit')}. "
            "Give it a row and a column for each unit, or put the units' names on both."
        )
    known = _by_name(network.names, ids)
    by_number = {str(n): id for n, id in enumerate(ids, start=int("0" not in network.names))}
    if network.names.keys() <= by_number.keys() and not known:
        return {name: by_number[name] for name in network.names}
    name = next(name for name in network.names if name not in known)
    hint = suggestion(name, ids) or f" The units are {listed(ids)}."
    raise InputError(f"{network.names[name]}: there is no unit {quoted(name)}.{hint}")


def typical_fleet(network: Network) -> Draft:
    """Made-up generators for a network that came without any, at half of their range."""
    # Spellings that differ only in case stay apart, since that difference can be seen.
    spellings: dict[str, str] = {}
    for name in network.names:
        spellings.setdefault(_as_seen(name), name)
    names = list(spellings.values())
    # A cost is drawn from the name as it is seen, cut to a length that is always valid.
    units = [
        typical_generator(seen[:60]).model_copy(update={"id": id}) for seen, id in spellings.items()
    ]
    demand = sum(sum(unit.supply_range) / 2 for unit in units)
    low, high = units[0].supply_range
    notes = [
        f"The file holds only a network, so each unit is a typical generator of {low:g} to "
        f"{high:g} MW with a made-up cost. Add a table of units to use your own."
    ]
    counts = Counter(map(loosely, names))
    if twins := [name for name in names if counts[loosely(name)] > 1]:
        notes.append(f"Names that look alike are separate units: {listed(twins)}.")
    summary = f"Read {count(len(units), 'unit')}: {listed(names)}."
    return Draft({"units": units, "demand": demand}, summary, notes)
