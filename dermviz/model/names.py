"""Users' names in messages."""

from collections import Counter
from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Text from a file or its name, made safe for a message."""
    return "".join(c if c.isprintable() else " " for c in text)


def quoted(value: object) -> str:
    text = str(value)
    return f'"{printable(text[:60])}{"…" if len(text) > 60 else ""}"'


def numbered(names: Sequence[str], form: str = "{} ({})") -> list[str]:
    """Names that repeat get their turn, counted from 1."""
    totals, seen, found = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        found.append(name if totals[name] == 1 else form.format(name, seen[name]))
    return found


def listed(names: Iterable[object], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    found = list(names)
    more = f" and {len(found) - most:,} more" if len(found) > most else ""
    return ", ".join(map(quoted, found[:most])) + more
