"""What an import left out. It is kept in the scenario's description, each on a line of its own,
so that it travels with every file and link, in any format version.

`assets/js/panels/left_out.js` reads the same lines.
"""

from collections.abc import Iterable

from dermviz.model.fields import LONGEST_TEXT
from dermviz.model.names import printable

OF_SOURCE, OF_PROFILE = "On import: ", "In the profile: "
_LONGEST_LINE = 600


class LeftOut(str):
    """A notice of something in the source that is not used, and could change the answer."""


def with_omissions(description: str, heading: str, notes: Iterable[str]) -> str:
    """The description with the `LeftOut` among these notes, in place of any under this heading.

    Where there is too much, the description's own words give way first.
    """
    lines = [line for line in description.split("\n") if not line.startswith(heading)]
    listed = [line for line in lines if line.startswith((OF_SOURCE, OF_PROFILE))]
    words = "\n".join(line for line in lines if line not in listed)
    new = dict.fromkeys(note for note in notes if isinstance(note, LeftOut))
    listed += [_cut(heading + printable(note), _LONGEST_LINE) for note in new]
    ending = _cut("".join(f"\n{line}" for line in listed), LONGEST_TEXT - _LONGEST_LINE)
    return (_cut(words, LONGEST_TEXT - len(ending)) + ending).removeprefix("\n" * (not words))


def omissions(description: str, has_day: bool) -> tuple[str, ...]:
    """Those of a profile lapse when the day is removed."""
    return tuple(omissions_under(description, OF_SOURCE, *[OF_PROFILE] * has_day))


def omissions_under(description: str, *headings: str) -> list[str]:
    return [
        line.partition(": ")[2] for line in description.split("\n") if line.startswith(headings)
    ]


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"
