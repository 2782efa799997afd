"""A cost in one cell: a formula, or pairs of MW and $/h such as "20 100; 100 600"."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from dermviz.formats.tables.numbers import Numbers, is_absent
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.units import MAX_CURVE_POINTS

_LONGEST = 10_000
_TERM = re.compile(
    r"(?P<sign>^[-+]?|[-+])(?P<size>[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,2})?)?"
    r"(?:[*·×]?(?P<power>[PpxzQq](?:_?[gGi])?)(?:\^(?P<degree>[0-9]))?)?(?<![-+])"
)


def write_curve(curve: Iterable[Sequence[float]]) -> str:
    return "; ".join(" ".join(repr(n).removesuffix(".0") for n in point) for point in curve)


def curve_cells(cell: Any) -> list[list[str]]:
    """The numbers of each point, still as text."""
    text = str(cell)[:_LONGEST].strip("[]() ")
    points = (point.strip() for point in re.split(r"[;|\n]|[\])] ?,? ?[\[(]", text))
    # One point too many, and one number too many, are enough to refuse the curve.
    return [
        re.split(r",? +|:" if re.search("[ :]", point) else ",", point, maxsplit=2)
        for point in islice(filter(None, points), MAX_CURVE_POINTS + 1)
    ]


def read_formula(cell: Any) -> dict[int, float] | None:
    """The coefficients of "380 + 6.9P + 0.0036P^2", by degree; None for anything else."""
    text = unicodedata.normalize("NFKC", str(cell)[:300].replace("²", "^2")).rpartition("=")[2]
    text, terms = text.replace(" ", "").replace("−", "-").replace("**", "^"), dict[int, float]()
    found = list(_TERM.finditer(text))
    if "".join(term[0] for term in found) != text or not any(term["power"] for term in found):
        return None
    for term in filter(lambda term: term[0], found):
        degree = int(term["degree"] or 1) if term["power"] else 0
        terms[degree] = terms.get(degree, 0.0) + float(term["sign"] + (term["size"] or "1"))
    return terms if max(terms) <= 2 else None


def read_curve(cell: Any, numbers: Numbers, place: str) -> list[list[float | None]] | None:
    if is_absent(cell):
        return None
    points = curve_cells(cell)
    if len(str(cell)) > _LONGEST or any(len(point) != 2 for point in points):
        raise InputError(
            f"{place}: {quoted(cell)} is not a curve. "
            "Write pairs of MW and $/h, such as 20 100; 100 600; 200 1800."
        )
    return [[numbers.read(number, place) for number in point] for point in points]
