"""What a kind of constraint provides. It is rows, lower ≤ value ≤ upper, in one of two shapes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.problem.problem import Problem


class Constraint(ABC):
    """All rows of one kind, in one stretch. Each row's value is linear in the supplies."""

    noun: ClassVar[str]
    """What one row limits, as a refusal names it."""
    unit: ClassVar[str] = "MW"
    advice: ClassVar[str]
    """What to do if the rows cannot be kept."""
    per_value = 1.0
    """The `unit`s in a value of 1."""

    names: Sequence[str]
    keys: Places
    """What tells a row from the others of its kind, in every stretch."""
    lower: Floats
    """By row, or by period and row. It is infinite where there is no limit."""
    upper: Floats
    tolerance: Floats
    """By row, how far outside its limits it may be in a run that has settled."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @staticmethod
    @abstractmethod
    def applies(problem: Problem) -> bool:
        """Whether the scenario asks for this kind."""

    @abstractmethod
    def values(self, supply: Floats) -> Floats:
        """By period and row, from MW by period and power."""


class SharedRows(Constraint):
    """Rows that span the units of one period. A monitor measures them, and sets their tolls."""

    breaks: ClassVar[str] = "breaks"
    broken: ClassVar[str] = "broken"

    @abstractmethod
    def matrix(self, rows: Places) -> Floats:
        """By row and power, what a MW adds to each of these rows. It is asked for a few at once."""


class Chains(Constraint):
    """Rows that tie one unit's periods together. The unit sets their tolls itself.

    A row follows a sequence: in each period, a weighted sum of two of that period's powers.
    """

    sums: ClassVar[bool]
    """Whether the sequence's running sum is limited, or else its step from the period before. A
    running sum's limits are finite."""
    cause: ClassVar[str]
    """How a refusal blames these limits, with {} for the units."""

    columns: Places
    """By row, its two powers."""
    weights: Floats

    def __init__(self, problem: Problem, owners: Places) -> None:
        """A row for each of these units, which follows the sum of the unit's powers."""
        super().__init__(problem)
        self.units = [problem.units[place] for place in owners.tolist()]
        self.names, self.keys = [unit.id for unit in self.units], problem.members[owners]
        first, split = problem.first[owners], problem.split[owners]
        self.columns = np.column_stack([first, first + split])
        self.weights = np.column_stack([np.ones(owners.size), split])

    def values(self, supply: Floats) -> Floats:
        sequence = (supply[:, self.columns] * self.weights).sum(axis=2)
        return np.cumsum(sequence, axis=0) if self.sums else np.diff(sequence, axis=0, prepend=0)
