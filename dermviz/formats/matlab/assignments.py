"""What an assignment does to the workspace."""

from contextlib import suppress

import numpy as np

from dermviz.formats.matlab.expressions import evaluate, index
from dermviz.formats.matlab.library import INDEX_FUNCTIONS
from dermviz.formats.matlab.tokens import Token, split
from dermviz.formats.matlab.workspace import Index, Texts, Unclear, Variable, Workspace


def assign(
    target: list[Token], source: list[Token], space: Workspace, doubt: Unclear | None
) -> None:
    """Assign, or record that the target is unknown. With `doubt`, the statement may not run."""
    deletes = _spelling(source) == "[]"
    try:
        if doubt:
            raise Unclear(doubt.reason, doubt.line)
        if target[0].kind == "[":
            _assign_several(target, source, space)
        elif len(target) == 1:
            _assign_whole(target[0].text, source, space)
        else:
            variable = space.find(target[0].text) or Variable(np.empty((0, 0)), {})
            rows, columns = _cells(target, variable, space)
            if deletes:
                space.delete(variable, rows, columns)
            else:
                space.write(variable, rows, columns, evaluate(source, space))
            space.variables[target[0].text] = variable
    except (IndexError, Unclear) as error:
        unclear = error if isinstance(error, Unclear) else Unclear("an index is out of range")
        unclear.line = unclear.line or target[0].line
        if deletes or not _doubt_columns(target, space, unclear):
            names = target if target[0].kind == "[" else target[:1]
            for token in names:
                if token.kind == "name":
                    space.set(token.text, unclear)


def _spelling(tokens: list[Token]) -> str:
    """A short expression as it is written, for comparing with a known one."""
    return "".join(token.text for token in tokens) if len(tokens) <= 3 else "…"


def _assign_whole(name: str, source: list[Token], space: Workspace) -> None:
    spelling = _spelling(source)
    if spelling in ("struct", "struct()"):
        space.clear(name)
    elif spelling in space.variables or (len(source) == 1 and space.fields(spelling)):
        space.copy(spelling, name)
    elif rows := _rows_of_text(source):
        space.set(name, Texts(rows, source[0].line))
    else:
        # Cost rows state their own length, so a short one cannot be misread.
        space.set(name, evaluate(source, space, pad=name.endswith("gencost")))


def _rows_of_text(source: list[Token]) -> list[list[str]]:
    """Empty unless this is {'a' 'b'; 'c' 'd'}, perhaps transposed."""
    kinds = [token.kind for token in source]
    end = -2 if kinds[-1:] == ["'"] else -1
    if kinds[:1] != ["{"] or kinds[end] != "}" or {*kinds[1:end]} - {"text", "number", ",", ";"}:
        return []

    def cell(text: str) -> str:
        return text[1:-1].replace(2 * text[0], text[0]) if text[0] in "'\"" else text

    rows = [
        [cell(t.text) for t in row if t.kind != ","] for row in split(source[1:end], ";") if row
    ]
    return rows if len({*map(len, rows)}) == 1 else []


def _assign_several(target: list[Token], source: list[Token], space: Workspace) -> None:
    names = [token for token in target[1:-1] if token.kind != ","]
    function = _spelling(source).removesuffix("()")
    if function in INDEX_FUNCTIONS:
        values = list(INDEX_FUNCTIONS[function].values())
    elif source and source[0].text == "size" and len(split(source, "(", "*", "/", "+", "-")) == 1:
        values = evaluate(source, space).ravel().tolist()
    else:
        raise Unclear("only MATPOWER's idx functions and size can give several values")
    if len(names) > len(values) or any(token.kind not in ("name", "~") for token in names):
        raise Unclear("the names on the left do not match the values")
    for token, value in zip(names, values, strict=False):
        space.set(token.text, np.array([[float(value)]]))


def _subscripts(target: list[Token]) -> list[list[Token]]:
    """The parts between the commas of name(…), or none if the target has another form."""
    if (
        len(target) < 4
        or target[0].kind != "name"
        or (target[1].kind, target[-1].kind) != ("(", ")")
    ):
        return []
    depth = 0
    for token in target[1:-1]:
        if (depth := depth + {"(": 1, ")": -1}.get(token.kind, 0)) == 0:
            return []
    return split(target[2:-1], ",")


def _cells(target: list[Token], variable: Variable, space: Workspace) -> tuple[Index, Index]:
    subscripts = _subscripts(target)
    height, width = variable.values.shape
    if len(subscripts) == 2 and variable.values.size:
        return index(subscripts[0], space, height), index(subscripts[1], space, width)
    if len(subscripts) == 1 and 1 in (height, width):
        along = index(subscripts[0], space, height * width)
        return (None, along) if height == 1 else (along, None)
    raise Unclear("only name(rows, columns) of an existing matrix can be assigned to")


def _doubt_columns(target: list[Token], space: Workspace, unclear: Unclear) -> bool:
    """Confine the doubt to the columns assigned to, if it is clear which they are."""
    subscripts = _subscripts(target)
    with suppress(Unclear):
        if len(subscripts) == 2 and (variable := space.find(target[0].text)):
            width = variable.values.shape[1]
            columns = index(subscripts[1], space, width)
            if columns is not None and len(columns) < width < 1000:
                variable.doubts = dict.fromkeys(columns.tolist(), unclear) | variable.doubts
                return True
    return False
