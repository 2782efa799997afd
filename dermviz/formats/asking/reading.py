"""How one table is read: what its columns are taken for, and what is still in doubt."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.errors import InputError
from dermviz.model.names import quoted

IGNORE = "ignore"
_MOST_ASKED = 6


class Choice(NamedTuple):
    """What a column holds. `owner` is the unit that it is for, or the area of a load."""

    field: str
    column: int
    unit: str | None = None
    factor: float | None = None
    owner: str | None = None


class Answer(NamedTuple):
    label: str
    choices: tuple[str, ...]


class Question(NamedTuple):
    text: str
    answers: tuple[Answer, ...] = ()
    columns: tuple[int, ...] = ()

    def __str__(self) -> str:
        """For the command line."""
        options = [
            " ".join(f"--column {shlex.quote(each)}" for each in choices)
            + f" ({label[0].lower()}{label[1:]})"
            for label, choices in self.answers
        ]
        how = " or ".join(options) or "--column FIELD=HEADER for each column, as in beta=#2"
        return f"{self.text} Add {how}."


@dataclass(eq=False)
class Reading:
    """`body` has every row below the header, and `rows` those that are used."""

    sheet: Sheet
    kind: str
    titles: list[str]
    body: list[Row]
    rows: list[Row]
    told: list[Choice]
    keeps: dict[int, bool]
    """For the rows that the user has spoken of, by number, whether each is used."""
    decimal: str = ""
    """The decimal mark, where it had to be settled."""
    scope: str = ""
    """What a choice begins with, where it must say which table it is for."""
    meanings: dict[int, Choice] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    examined: Any = None
    """For a table of units, its `Examined`."""

    def assign(self, guessed: dict[str, int]) -> None:
        """The user's choices, and then these columns for the fields that are still open."""
        said = {choice.field for choice in self.told}
        self.meanings = {n: Choice(f, n) for f, n in guessed.items() if f not in said}
        self.meanings |= {choice.column: choice for choice in self.told}

    def columns(self, *fields: str) -> list[int]:
        return sorted(n for n, meaning in self.meanings.items() if meaning.field in fields)

    def name(self, column: int) -> str:
        return self.titles[column] or f"#{column + 1}"

    def quoted(self, column: int) -> str:
        return quoted(self.name(column))

    def place(self, row: Row, column: int) -> str:
        return f"{self.sheet.place(row)}, column {self.quoted(column)}"

    def answer(self, label: str, field: str, *columns: int, unit: str = "") -> Answer:
        texts = (self.scope + naming(field, column, self.titles, unit) for column in columns)
        return Answer(label, tuple(texts))

    def use(self, field: str, column: int) -> Answer:
        return self.answer(f"Use {self.quoted(column)}", field, column)

    def leave_out(self, column: int) -> Answer:
        return self.answer("Leave it out", IGNORE, column)

    def in_units(self, field: str, column: int, units: Iterable[str]) -> list[Answer]:
        return [self.answer(f"It is in {unit}", field, column, unit=unit) for unit in units]

    def ask(self, text: str, columns: list[int], *answers: Answer) -> None:
        self.questions.append(Question(text, answers, tuple(columns)))

    def require_answers(self) -> None:
        if self.questions:
            raise InputError(" ".join(map(str, self.questions[:_MOST_ASKED])))


def naming(field: str, column: int, titles: list[str], unit: str = "", factor: str = "") -> str:
    """The choice that gives this column this meaning."""
    title = titles[column]
    plain = title and titles.count(title) == 1 and title.isprintable() and len(title) < 80
    return f"{field}{unit and f'({unit})'}={title if plain else f'#{column + 1}'}{factor}"
