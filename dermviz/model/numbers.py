"""Numbers as people read them."""

import math

from dermviz.model.fields import LARGEST_NUMBER, SMALLEST_POSITIVE


def significant(value: float, digits: int = 3) -> str:
    """`digits` significant digits, without rounding the whole part; exponents only at extremes."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(float(f"{value:.{digits}g}"))
    if size == 0:
        return "0"
    if not 1e-4 <= size < 1e9:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:,.0f}" if size >= 10 ** (digits - 1) else f"{value:,.{digits}g}"


def rounded(value: float, digits: int = 3) -> float:
    """A positive value that is short to read, and that a scenario accepts."""
    return float(f"{min(max(value, SMALLEST_POSITIVE), LARGEST_NUMBER):.{digits}g}")


def fixed(value: float, decimals: int = 2) -> str:
    """A set number of decimals, for columns and money; never "-0.00"."""
    if not abs(value) < 1e12:
        return significant(value)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def gap_words(gap: float) -> str:
    """The share of a cost that a search may have left unsaved."""
    if not math.isfinite(gap):
        return "unknown"
    return "below 0.01%" if gap < 1e-4 else f"{significant(100 * gap, 2)}%"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    """A length of time, in the unit that suits it."""
    for length, unit in ((3600, "h"), (60, "min")):
        if seconds >= 2 * length:
            return f"{significant(seconds / length)} {unit}"
    return f"{significant(seconds * 1000)} ms" if 0 < seconds < 1 else f"{significant(seconds)} s"
