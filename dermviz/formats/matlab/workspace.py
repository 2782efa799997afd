"""The variables of a case file, and which of their cells cannot be trusted."""

import math
from dataclasses import dataclass

import numpy as np

from dermviz.model.caps import Caps

Index = np.ndarray | None
"""Positions counted from 0, or None for all."""

# The time that comparing a name takes, in cells.
_CELLS_PER_NAME = 5


class Unclear(Exception):
    """Something that is not understood. It matters only if it reaches data that is used."""

    def __init__(self, reason: str, line: int = 0) -> None:
        super().__init__(reason)
        self.reason, self.line = reason, line


class Texts(Unclear):
    """A cell array of plain texts. It can be read whole, but nothing is computed from it."""

    def __init__(self, rows: list[list[str]], line: int) -> None:
        super().__init__("cell arrays are not computed with", line)
        self.cells = np.array(rows, dtype=object)


@dataclass
class Variable:
    values: np.ndarray
    doubts: dict[int, Unclear]
    """By column: why its values are unknown."""


class Workspace:
    """Fields of a struct are kept under dotted names, such as mpc.bus."""

    def __init__(self, caps: Caps) -> None:
        self.variables: dict[str, Variable | Unclear] = {}
        self.most_cells = caps.unpacked_bytes // 8
        self.effort_left = caps.unpacked_bytes // 2

    def spend(self, *shape: float) -> None:
        """Count cells before they are made, so that no file can exhaust time or memory."""
        cells = math.prod(max(side, 1) for side in shape)
        if not cells <= min(self.most_cells, self.effort_left):
            raise Unclear("it takes too much computing")
        self.effort_left -= int(cells)

    def find(self, name: str) -> Variable | None:
        """The variable, if there is one. Raises where it, or a struct around it, is unknown."""
        found = self.variables.get(name)
        while found is None and "." in name:
            name = name.rpartition(".")[0]
            if isinstance(outer := self.variables.get(name), Unclear):
                found = outer
        if isinstance(found, Unclear):
            raise Unclear(found.reason, found.line)
        return found

    def read(self, variable: Variable, rows: Index = None, columns: Index = None) -> np.ndarray:
        for column, doubt in variable.doubts.items():
            if columns is None or column in columns:
                raise Unclear(doubt.reason, doubt.line)
        rows, columns = self._spelt_out(variable, rows, columns)
        return variable.values[np.ix_(rows, columns)]

    def fields(self, name: str) -> list[str]:
        self.effort_left -= _CELLS_PER_NAME * len(self.variables)
        return [key for key in self.variables if key.startswith(f"{name}.")]

    def clear(self, name: str) -> None:
        for key in (name, *self.fields(name)):
            self.variables.pop(key, None)

    def set(self, name: str, values: np.ndarray | Unclear) -> None:
        self.clear(name)
        self.variables[name] = values if isinstance(values, Unclear) else Variable(values, {})

    def copy(self, source: str, name: str) -> None:
        """Assign a variable or a whole struct, doubts and all."""
        copies: dict[str, Variable | Unclear] = {}
        for key in (source, *self.fields(source)):
            if isinstance(found := self.variables.get(key), Variable):
                self.spend(found.values.size + 100)
                found = Variable(found.values.copy(), dict(found.doubts))
            if found:
                copies[name + key.removeprefix(source)] = found
        self.clear(name)
        self.variables |= copies

    def write(self, variable: Variable, rows: Index, columns: Index, values: np.ndarray) -> None:
        whole_columns = rows is None
        rows, columns = self._spelt_out(variable, rows, columns)
        shape = (len(rows), len(columns))
        if values.size != 1 and values.shape != shape:
            if 1 not in shape or 1 not in values.shape or values.size != math.prod(shape):
                raise Unclear("the two sides differ in size")
            values = values.reshape(shape)
        old = variable.values
        needed = np.maximum(old.shape, (rows.max(initial=-1) + 1, columns.max(initial=-1) + 1))
        if (needed > old.shape).any():
            self.spend(*needed.tolist())
            old = np.pad(old, [(0, more) for more in needed - old.shape])
        variable.values = old.astype(np.result_type(old, values), copy=False)
        variable.values[np.ix_(rows, columns)] = values
        if whole_columns:
            variable.doubts = {c: d for c, d in variable.doubts.items() if c not in columns}

    def delete(self, variable: Variable, rows: Index, columns: Index) -> None:
        self.spend(variable.values.size)
        if rows is not None and columns is None:
            variable.values = np.delete(variable.values, rows, axis=0)
        elif rows is None and columns is not None:
            variable.values = np.delete(self.read(variable), columns, axis=1)
        else:
            raise Unclear("only whole rows or columns can be deleted")

    def _spelt_out(
        self, variable: Variable, rows: Index, columns: Index
    ) -> tuple[np.ndarray, np.ndarray]:
        height, width = variable.values.shape
        self.spend(
            height if rows is None else len(rows), width if columns is None else len(columns)
        )
        return (
            np.arange(height) if rows is None else rows,
            np.arange(width) if columns is None else columns,
        )
