"""Results that are part of `run --json`."""

from typing import Any


class Record:
    """Its fields can be read as attributes, or by the keys that they have in the JSON."""

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]
