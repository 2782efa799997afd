"""What the units of measure in a table's headers say: kW or MW, and which cost term is which."""

import re
import unicodedata
from collections.abc import Collection, Mapping

from dermviz.formats.tables.fields import COSTS, POWERS
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.numbers import POWER_OF_TEN
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted

TERMS = ("alpha", "beta", "gamma")
_KINDS = ("constant", "linear", "quadratic")
_USUAL_DEGREE = {"alpha": 0, "beta": 1, "b": 1, "gamma": 2}
_WATTS = re.compile(
    r"(?<![a-z])([kmg]?)(?:w(?:h|hr|el?|p|ac|dc|atts?)?|va)(?![a-z])|([kmg])(?:ilo|ega|iga)watts?"
)
_POWER = re.compile(
    # A prefix and a watt, which may end a word, as in LoadMW.
    r"(?:(?:(?<![a-z])|(?=[kmg]wh?$))(?P<prefix>万k|[kmgt]|kilo|mega|giga|tera)"
    r"(?:w|va| ?watts?|(?<=[kmg]) w)"
    # Plain watts. A lone W counts only where a unit would stand.
    r"|(?<![a-z])(?:watts?|w(?=h))|(?:^(?=w$)|(?<=[(\[_])|(?<= in ))w)"
    r"(?:h/h|(?P<hours>[ -]?h(?:ours?|rs?)?)|el?|p|ac|dc|med)?(?![a-z])"
)
_MONEY = re.compile(r"[$€£¥₹¢]|(?<![a-z])(?:eur|usd|gbp)(?![a-z])|(?:/|per)[ _]?gwh")
_SHARE = re.compile(r"(?<![a-z])(?:p\.?u|per.?unit|percent|share|factor|cf)(?![a-z])|w/[km]?wp")
_SQUARED = re.compile(r"(?<![0-9])2(?![0-9])|sq")
_NOT_POWER = re.compile(r"w ?h(?:r|our)?\b|[$€£/]")
_MILLIONS = re.compile(r"\bm ?(?:[$€£]|eur|usd)|[$€£] ?m\b")
_UNDERSTOOD = re.compile(
    r"(?<![a-z])(?:k?(?:eur|usd)|euros?|gbp|us|rs|inr|rmb|cny|yuan|chf|aud|cad|dollars?|"
    r"nok|sek|dkk|pln|czk|jpy|krw|brl|mxn|zar|nzd|try|rub|idr|myr|thb|pkr|[a-z]{1,2}(?=\$)|nameplate|c|ct|cents?"
    r"|p|pence|k(?=[$€£])|h|hr|hour|per|in|sq|net|gross|summer|winter|rated|nominal|el|real|active"
    r"|linear|quadratic|constant|cost|[abc]|alpha|beta|gamma|p?m(?:in|ax))(?![a-z])"
    r"|(?<![0-9])(?:2|(?:19|20)[0-9]{2})(?![0-9])|^1000|[$€£¥₹¢αβγ/^*·()\s_.,-]"
)
# Only a factor below 1 is clear: "× 10³" may say what was done to the numbers, or what to do.
_FACTOR = re.compile(
    r"[x×*·]? ?(?:10 ?(?:\^|\*\*)? ?[({]?|1e)[-−]0?([0-9]{1,2})(?:(?<=\{-[0-9])\})?"
)
_CENT = "c|cts?|(?:euro ?)?cents?|¢|p|pence|[öø]re|rp|rappen|paise|gr"
_CENTS = re.compile(rf"^(?:[$€]|eur|us)? ?(?:{_CENT}) ?(?:/|per)")
_HUNDREDTHS = re.compile(rf"(?:(?<![a-z])(?:eur|us)?(?:{_CENT})|¢)(?:[ _.]?(?:€|eur|usd))?[ _.]*$")
_PER_ENERGY = re.compile(
    r"(?:/|per|pro|(?<=[$€£])|(?<=eur)|(?<=usd)|(?<=gbp)|(?<=[ _]ct))[ _]?([km]) ?wh"
)
_THOUSANDS = re.compile(r"^(?:k[$€£]|keur|kusd|1000)")


def is_measure(cell: object) -> bool:
    """Whether a cell under a header is its unit, such as MW or $/h."""
    text = str(cell).casefold().strip("()[] ")
    return not text[:1].isdigit() and bool(_WATTS.search(text) or re.search("/ ?h", text))


def watts(measure: str) -> int | None:
    """The power of ten from the watts named here to MW."""
    found = _WATTS.search(measure)
    return POWER_OF_TEN.get(found[1] or found[2], -6) if found else None


def measure_in(text: str) -> str:
    """The unit of a series that this text names, such as "kW", "MWh", "%", "p.u." or, for any
    money, "$". Empty if it names none."""
    text = unicodedata.normalize("NFKC", text[:300]).casefold()
    if _MONEY.search(text) or _PER_ENERGY.search(text):
        return "$"
    if "%" in text or _SHARE.search(text):
        return "%" if re.search("%|percent", text) else "p.u."
    if not (found := _POWER.search(text)):
        return ""
    prefix = (found["prefix"] or "")[:1]
    return prefix.upper().replace("K", "k").replace("万", "万k") + "W" + "h" * bool(found["hours"])


def price_measure_in(text: str) -> str:
    """Such as "$/MWh" or "ct/kWh", for any currency. Empty if the text names no price of energy."""
    text = unicodedata.normalize("NFKC", text[:300]).casefold()
    if not (found := _PER_ENERGY.search(text)):
        return ""
    money = "ct" if _HUNDREDTHS.search(text[: found.start()]) else "$"
    return f"{money}/{'k' if found[1] == 'k' else 'M'}Wh"


def tens_of(measure: str) -> int:
    """The power of ten from a unit of `measure_in` or `price_measure_in` to MW, MWh, $/MWh or a
    share."""
    money, _, energy = measure.partition("/")
    if energy:
        return -2 * (money == "ct") - tens_of(energy)
    return {"%": -2, "W": -6, "k": -3, "万": 1, "G": 3, "T": 6}.get(measure[:1], 0)


def _degree(measure: str) -> int | None:
    if watts(measure) is not None:
        return 2 if _SQUARED.search(measure) or len(_WATTS.findall(measure)) > 1 else 1
    return 0 if re.search(r"(/|per)[ _]?h", measure) else None


def degrees(headers: Mapping[str, str], fixed: Collection[str] = ()) -> dict[str, int]:
    """The power of z that each cost column multiplies. Columns a and c may be left open.

    The `fixed` terms are what the user said, whatever their units.
    """
    told = {f: _degree(parts(headers[f])[1]) for f in COSTS if f in headers}
    told |= {field: TERMS.index(field) for field in TERMS if field in fixed}
    found = {f: _USUAL_DEGREE.get(f) if d is None else d for f, d in told.items()}
    for one, other in (("a", "c"), ("c", "a"), ("alpha", "gamma"), ("gamma", "alpha")):
        if other in told and told[other] is None and told.get(one) in (0, 2):
            found[other] = 2 - (told[one] or 0)
    for field, degree in found.items():
        if field in TERMS and degree is not None and abs(degree - TERMS.index(field)) == 1:
            raise InputError(
                f"The column {quoted(headers[field])} is named as the {_KINDS[TERMS.index(field)]} "
                f"cost term but has the unit of the {_KINDS[degree]} one. Correct its name or unit."
            )
    for degree in found.values():
        rivals = [f for f in found if found[f] == degree]
        if degree is not None and len(rivals) > 1:
            raise InputError(
                f"The columns {listed(headers[f] for f in rivals)} all stand for the "
                f"{_KINDS[degree]} cost term. Keep one, or correct their units: "
                "$/MW²h for quadratic, $/MWh for linear, $/h for constant."
            )
    return {field: degree for field, degree in found.items() if degree is not None}


def without_factor(title: str) -> tuple[str, float]:
    """ "gamma (x10^-3)" gives ("gamma", 0.001)."""
    plain = unicodedata.normalize("NFKC", title[:200])
    if not (found := _FACTOR.search(plain)):
        return title, 1.0
    rest = plain[: found.start()] + plain[found.end() :]
    return re.sub(r"[(\[][ ,]*[)\]]", "", rest).strip(), float(f"1e-{found[1]}")


def money(measure: str) -> int:
    """The power of ten from the money named here to $."""
    return -2 if _CENTS.match(measure) else 3 if _THOUSANDS.match(measure) else 0


def unknown_text(measure: str, is_cost: bool) -> str:
    """What is wrong with a cost's or a power's unit, to follow the column's name; else empty."""
    foreign = (_MILLIONS if is_cost else _NOT_POWER).search(measure)
    if not foreign and not _UNDERSTOOD.sub("", _WATTS.sub(" ", measure)):
        return ""
    wanted = "$/h, $/MWh or $/MW²h" if is_cost else "MW or kW"
    return f"says {quoted(measure)}, which is not understood, and must be converted to {wanted}"


def scales(
    headers: Mapping[str, str], degree: Mapping[str, int], told: Collection[str] = ()
) -> tuple[dict[str, int], list[str]]:
    """By field, the power of ten that gives MW and $/h; and what had to be assumed."""
    measures = {f: parts(headers[f])[1] for f in (*POWERS, *degree) if f in headers}
    powers = {f: watts(measures[f]) for f in POWERS if f in measures}
    costs = {f: watts(measures[f]) for f in degree if degree[f]}
    tens: dict[str, int] = {}
    notes = []
    for group, phrase in ((powers, "in"), (costs, "per")):
        # What the user says of one column is no sign of what its neighbours are in.
        stated = {scale for f, scale in group.items() if scale is not None and f not in told}
        fallback = stated.pop() if len(stated) == 1 else 0
        tens |= {f: fallback if scale is None else scale for f, scale in group.items()}
        silent = [headers[f] for f, scale in group.items() if scale is None]
        if silent and any([*powers.values(), *costs.values()]):
            unit = {-6: "W", -3: "kW", 0: "MW", 3: "GW"}[fallback]
            notes.append(
                f"No unit is given for {listed(silent)}: read as {phrase} {unit}. "
                "If that is wrong, put the unit in the header, in brackets."
            )
    if apparent := [headers[f] for f in powers if re.search(r"\b[kmg]?va\b", measures[f])]:
        notes.append(f"The power factor is taken as 1 for {listed(apparent)}.")
    found = {f: tens[f] for f in powers}
    for field, power in degree.items():
        found[field] = money(measures[field]) - power * tens.get(field, 0)
    if converted := [headers[field] for field, scale in found.items() if scale]:
        notes.insert(0, f"Converted to MW and $/h: {listed(converted)}.")
    if any(re.search("[€£]|eur|gbp", measures[field]) for field in degree):
        notes.append("Money is shown as $, with no exchange rate applied.")
    return found, notes
