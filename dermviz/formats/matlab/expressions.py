"""The value of a MATLAB expression of numbers and matrices."""

import math

import numpy as np

from dermviz.formats.matlab.library import CONSTANTS, FUNCTIONS, OPERATORS, PRECEDENCE
from dermviz.formats.matlab.tokens import Token, split
from dermviz.formats.matlab.workspace import Index, Unclear, Variable, Workspace
from dermviz.model.names import quoted

# The time that a token takes, in cells.
TOKEN_EFFORT = 100
_LEVELS = {mark: level for level, marks in enumerate(PRECEDENCE) for mark in marks}
_FAULTS = (ValueError, IndexError, KeyError, TypeError, OverflowError, RecursionError)


def evaluate(
    tokens: list[Token], workspace: Workspace, end: int | None = None, pad: bool = False
) -> np.ndarray:
    """A 2-D array. `end` is the value of that word; `pad` fills a matrix's short rows with NaN."""
    parser = _Parser(tokens, workspace, end, pad)
    try:
        with np.errstate(all="ignore"):
            value = parser.expression()
        parser.take("")
    except _FAULTS:
        raise Unclear("its sizes or indices do not fit", parser.line) from None
    except Unclear as unclear:
        unclear.line = unclear.line or parser.line
        raise
    return value


def index(tokens: list[Token], workspace: Workspace, extent: int) -> Index:
    if [token.kind for token in tokens] == [":"]:
        return None
    values = evaluate(tokens, workspace, extent).ravel(order="F")
    if values.dtype == bool:
        return np.flatnonzero(values)
    if not ((values >= 1) & (values <= workspace.most_cells) & (values == np.floor(values))).all():
        raise Unclear("an index is not a whole number of ordinary size")
    return values.astype(int) - 1


def _array(value: object) -> np.ndarray:
    array = np.atleast_2d(np.asarray(value))
    return array if array.dtype == bool else array.astype(float, copy=False)


class _Parser:
    def __init__(self, tokens: list[Token], space: Workspace, end: int | None, pad: bool) -> None:
        self.line = tokens[0].line if tokens else 0
        self.tokens = [*tokens, *[Token("", "", self.line)] * 2]
        self.space, self.end, self.pad = space, end, pad
        self.at = 0
        self.in_matrix = False

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self, *kinds: str) -> Token:
        token = self.next
        self.line = token.line if token.kind else self.line
        if token.kind not in kinds:
            raise Unclear(f"{quoted(token.text)} is unexpected" if token.kind else "it ends early")
        self.space.spend(1 if token.kind in ("rows", ";") else TOKEN_EFFORT)
        self.at += 1
        return token

    def expression(self, loosest: int = 0) -> np.ndarray:
        value = self._signed()
        while (level := _LEVELS.get(self.next.kind, -1)) >= loosest and not self._new_element():
            mark = self.take(self.next.kind).kind
            right = self.expression(level + 1)
            if mark != ":":
                value = self._combine(mark, value, right)
            elif self.next.kind == ":":
                self.take(":")
                value = self._range(value.item(), right.item(), self.expression(level + 1).item())
            else:
                value = self._range(value.item(), 1, right.item())
        return value

    def _new_element(self) -> bool:
        """In a matrix, [1 -2] has two elements and [1 - 2] has one."""
        tight_sign = self.next.kind in ("+", "-") and not self.tokens[self.at + 1].spaced
        return self.in_matrix and self.next.spaced and tight_sign

    def _signed(self, exponent: bool = False) -> np.ndarray:
        if self.next.kind in ("+", "-", "~", "!"):
            mark, value = self.take(self.next.kind).kind, self._signed(exponent)
            self.space.spend(value.size)
            return value == 0 if mark in "~!" else value * (-1.0 if mark == "-" else 1.0)
        value = self._operand()
        while not exponent and self.next.kind in ("^", ".^", "'", ".'"):
            mark = self.take(self.next.kind).kind
            value = value.T if "'" in mark else self._combine(mark, value, self._signed(True))
        return value

    def _combine(self, mark: str, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        left, right = left.astype(float, copy=False), right.astype(float, copy=False)
        if mark == "*" and left.size != 1 and right.size != 1:
            self.space.spend(*left.shape, right.shape[1])
            return left @ right
        if (mark in ("/", "^") and right.size != 1) or (mark == "^" and left.size != 1):
            raise Unclear(f'"{mark}" on matrices is not supported')
        self.space.spend(*np.broadcast_shapes(left.shape, right.shape))
        return OPERATORS[mark](left, right)

    def _range(self, first: float, step: float, last: float) -> np.ndarray:
        count = max(math.floor((last - first) / step + 1e-10) + 1, 0) if step else 0
        self.space.spend(count)
        return _array(first + step * np.arange(count))

    def _operand(self) -> np.ndarray:
        token = self.take("number", "name", "(", "[")
        if token.kind == "number":
            return _array(float(token.text.lower().replace("d", "e")))
        if token.kind == "name":
            return self._named(token.text)
        outer, self.in_matrix = self.in_matrix, token.kind == "["
        value = self._matrix() if self.in_matrix else self.expression()
        self.take("]" if self.in_matrix else ")")
        self.in_matrix = outer
        return value

    def _matrix(self) -> np.ndarray:
        blocks: list[tuple[int, np.ndarray]] = []
        while self.next.kind != "]":
            line, parts = self.next.line, []
            while self.next.kind not in (";", "]"):
                if self.next.kind == ",":
                    self.take(",")
                elif (plain := self.next.rows) is not None:
                    self.take("rows")
                    parts.append(plain)
                elif (part := self.expression()).size:
                    parts.append(part)
            if parts:
                blocks.append((line, np.hstack(parts) if len(parts) > 1 else parts[0]))
            if self.next.kind == ";":
                self.take(";")
        return self._stacked(blocks) if blocks else np.empty((0, 0))

    def _stacked(self, blocks: list[tuple[int, np.ndarray]]) -> np.ndarray:
        widths = [block.shape[1] for _, block in blocks]
        heights = [len(block) for _, block in blocks]
        width = max(widths) if self.pad else int(np.bincount(widths, heights).argmax())
        self.space.spend(sum(heights), width)
        rows = []
        for (line, block), own in zip(blocks, widths, strict=True):
            if own != width and not self.pad:
                raise Unclear(f"the row has {own} numbers where others have {width}", line)
            filler = [] if own == width else [np.full((len(block), width - own), np.nan)]
            rows.append(np.hstack([block, *filler]) if filler else block)
        return np.vstack(rows)

    def _named(self, name: str) -> np.ndarray:
        called = self.next.kind == "(" and not (self.in_matrix and self.next.spaced)
        arguments = self._arguments() if called else []
        if variable := self.space.find(name):
            return self._indexed(variable, arguments)
        if not arguments and (name in CONSTANTS or (name == "end" and self.end is not None)):
            return _array(CONSTANTS.get(name, self.end))
        paired, filled = name in ("min", "max") and len(arguments) == 2, name in ("zeros", "ones")
        if not (paired or filled or (name, len(arguments)) in FUNCTIONS):
            raise Unclear(f"{quoted(name)} is not known")
        values = [evaluate(argument, self.space, self.end) for argument in arguments]
        if paired:
            return self._combine(name, *values)
        if filled:
            sides = [int(side) for side in np.hstack(values).ravel()[:3]]
            height, width = sides * 2 if len(sides) == 1 else sides
            self.space.spend(height, width)
            return np.full((height, width), float(name == "ones"))
        self.space.spend(values[0].size)
        return _array(FUNCTIONS[name, len(values)](*(value.astype(float) for value in values)))

    def _arguments(self) -> list[list[Token]]:
        start, depth = self.at + 1, 0
        while depth := depth + {"(": 1, ")": -1}.get(self.next.kind, 0):
            self.at += 1
        inner = self.tokens[start : self.at]
        self.take(")")
        return split(inner, ",") if inner else []

    def _indexed(self, variable: Variable, arguments: list[list[Token]]) -> np.ndarray:
        if len(arguments) == 2:
            sizes = zip(arguments, variable.values.shape, strict=True)
            return self.space.read(variable, *(index(a, self.space, n) for a, n in sizes))
        values = self.space.read(variable)
        if not arguments:
            return values
        (argument,) = arguments
        picked = index(argument, self.space, values.size)
        if picked is None:
            return values.reshape(-1, 1, order="F")
        if 1 not in values.shape and len(picked) != 1:
            raise Unclear("a matrix needs a row and a column index")
        found = values.ravel(order="F")[picked]
        return found[None, :] if len(values) == 1 else found[:, None]
