"""The title of each column, from a header that may take several rows."""

import re
from itertools import zip_longest

from dermviz.formats.tables.fields import MORE_HEADERS, POWERS, UNIT_HEADERS
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import is_measure
from dermviz.formats.tables.sheet import Row

_WATTS = {unit.lower(): unit for unit in ("W", "kW", "MW", "GW")}
_DATA = re.compile(r"[\[( ]*[-+$€£]?[.,]?\d")


def column_titles(above: list[Row], header: Row, below: list[Row]) -> tuple[list[str], list[Row]]:
    """The titles, and the rows below them. A row of groups or of units joins the header."""
    titles = _texts(header)
    if titles[:1] in (["#"], ["%"], ["//"]) and all(len(r.cells) < len(titles) for r in below[:1]):
        titles = titles[1:]
    if below and len(titles) > len(below[0].cells):
        titles = _rejoined(titles, len(below[0].cells))
    if above and above[-1].number == header.number - 1 and _holds_groups(above[-1]):
        titles = _joined(_texts(above[-1]), titles, titles)
    for row in below[:2]:
        if not _continues(titles, row):
            break
        titles, below = _joined(titles, _texts(row), titles), below[1:]
    widths = {len(row.cells) for row in below[:3]}
    if not titles:
        return [""] * max((len(row.cells) for row in below), default=1), below
    # Programs leave the corner above the rows' names blank, and then the blank is not seen.
    names = [str(row.cells[0]) for row in below[:3]]
    labelled = not all(map(_DATA.match, names)) or names in (["1", "2", "3"], ["0", "1", "2"])
    if widths == {len(titles) + 1} and labelled and _field(titles[0]) not in ("id", None):
        return ["", *titles], below
    return titles, below


def _rejoined(titles: list[str], width: int) -> list[str]:
    """A file that is split at spaces splits "P min" too. Joins such pairs, if the rows then fit."""
    joined: list[str] = []
    for title in titles:
        pair = " ".join([*joined[-1:], title])
        if joined and title and joined[-1] and (_field(pair) or MORE_HEADERS.fields([pair])):
            joined[-1] = pair
        else:
            joined.append(title)
    return joined if len(joined) == width else titles


def _texts(row: Row) -> list[str]:
    return [str(cell) for cell in row.cells]


def _field(title: str) -> str | None:
    return next(iter(UNIT_HEADERS.fields([title])), None)


def _holds_groups(row: Row) -> bool:
    return len(row.filled) > 1 and not any(map(_DATA.match, _texts(row)))


def _continues(titles: list[str], row: Row) -> bool:
    if any(map(_DATA.match, _texts(row))):
        return False
    pairs = zip_longest(titles, _texts(row), fillvalue="")
    completed = sum(bool(bottom and _field(f"{top} {bottom}")) for top, bottom in pairs)
    return completed > 1 or any(map(is_measure, row.filled))


def _joined(upper: list[str], lower: list[str], header: list[str]) -> list[str]:
    """A merged cell is saved as one filled cell and blanks, so a group reaches to the right."""
    titles, group = [], ""
    for top, bottom, own in zip_longest(upper, lower, header, fillvalue=""):
        group = top or group
        measure = parts(group[:80])[1]
        if not bottom:
            title = top
        elif top and not _field(bottom) and is_measure(bottom):
            title = f"{top} ({bottom.strip('()[]')})"
        else:
            whole = bottom if measure else f"{group} {bottom}".strip()
            title = next(filter(_field, (whole, bottom)), own or bottom)
        if measure in _WATTS and _field(title) in POWERS and not parts(title)[1]:
            title += f" ({_WATTS[measure]})"
        titles.append(title)
    return titles
