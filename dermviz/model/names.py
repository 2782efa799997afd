"""Users' names in messages."""

from collections.abc import Iterable


def printable(text: str) -> str:
    """Text from a file or its name, made safe for a message."""
    return "".join(c if c.isprintable() else " " for c in text)


def quoted(value: object) -> str:
    text = str(value)
    return f'"{printable(text[:60])}{"…" if len(text) > 60 else ""}"'


def listed(names: Iterable[object], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    found = list(names)
    more = f" and {len(found) - most:,} more" if len(found) > most else ""
    return ", ".join(map(quoted, found[:most])) + more
