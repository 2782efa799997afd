"""A cost that is written out as a formula."""

import re
import unicodedata
from typing import Any

_TERM = re.compile(
    r"(?P<sign>^[-+]?|[-+])(?P<size>[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,2})?)?"
    r"(?:[*·×]?(?P<power>[PpxzQq](?:_?[gGi])?)(?:\^(?P<degree>[0-9]))?)?(?<![-+])"
)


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
