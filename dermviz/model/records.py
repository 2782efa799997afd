"""Results that are part of `run --json`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class Record(Mapping[str, Any]):
    """Its fields can be read as attributes, or like a dictionary with the keys of the JSON."""

    def __getitem__(self, key: str) -> Any:
        return {name: getattr(self, name) for name in self}[key]

    def __iter__(self) -> Iterator[str]:
        return (field.name for field in fields(self))

    def __len__(self) -> int:
        return len(fields(self))
