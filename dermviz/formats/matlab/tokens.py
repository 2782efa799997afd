"""MATLAB text, split into statements of tokens."""

import re
from typing import NamedTuple

import numpy as np

from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

_BYTES_PER_TOKEN = 25
_DEEPEST = 30
_CLOSERS = {"(": ")", "[": "]", "{": "}"}

_TOKEN = re.compile(
    r"""(?P<skip>[^\S\n]+|[%\#].*|\.\.\..*\n?(?:[ \t]*%.*\n)*+)
      | (?P<number>(?:[0-9]++(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?(?!\w))
      | (?P<name>[A-Za-z_]\w*(?:\.[A-Za-z]\w*)*)
      | (?P<text>"(?:[^"\n]|"")*+")
      | (?P<mark>[-+*/=~!<>]=|&&|\|\||\.[*/^']|\w+|.|\n)""",
    re.VERBOSE,
)
_TEXT = re.compile(r"(?P<text>'(?:[^'\n]|'')*+')")
_NUMBERS = r"(?:[-+0-9.eE \t,]++|Inf)++"
_PLAIN_ROW = re.compile(rf"{_NUMBERS}(?=[;\n%\]])")
# Enough lines to be worth reading together, and few enough that an odd one slows down little.
_PLAIN_LINES = re.compile(rf"(?:{_NUMBERS}(?:;[ \t]*+)?(?:%.*+)?\n){{8,2000}}+")
_ROW_END = re.compile(r"[;%].*")
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)


class Token(NamedTuple):
    kind: str
    """number, name, text, rows (of plain numbers), or the mark itself."""
    text: str
    line: int
    spaced: bool = False
    rows: np.ndarray | None = None


def statements(source: str, caps: Caps) -> list[list[Token]]:
    source = _without_block_comments(source).replace("\u2212", "-") + "\n"
    found: list[list[Token]] = [[]]
    opened: list[Token] = []
    position, line, spaced, count = 0, 1, False, 0
    one_by_one_until = 0
    most = caps.file_bytes // _BYTES_PER_TOKEN
    while position < len(source):
        if (count := count + 1) > most:
            caps.require("the number of symbols in the case", count, most, "Save it as .mat.")
        current = found[-1]
        inside = opened[-1].kind if opened else ""
        starts_row = inside == "[" and not spaced and current[-1].kind in ("[", ";")
        tries_block = starts_row and position >= one_by_one_until
        if tries_block and (lines := _PLAIN_LINES.match(source, position)):
            one_by_one_until = lines.end()
            if block := _plain_rows(lines.group(), line):
                current += [block, Token(";", "\n", line)]
                height = block.text.count("\n")
                # As if read one by one: each row, its semicolon and its line's end.
                count += 2 * height + min(block.text.count(";"), height) - 1
                position, line = lines.end(), line + height
                continue
        single = starts_row and _PLAIN_ROW.match(source, position)
        if single and (row := _plain_rows(single.group(), line)):
            current.append(row)
            position += len(row.text)
            continue
        transposes = current and _is_value(current[-1]) and not spaced
        match = (not transposes and _TEXT.match(source, position)) or _TOKEN.match(source, position)
        assert match and match.lastgroup
        text, position = match.group(), match.end()
        kind = text if match.lastgroup == "mark" else match.lastgroup
        if kind in ("\n", ";", ",") and not opened:
            found.append([])
        elif kind != "skip":
            current.append(Token(";" if kind == "\n" else kind, text, line, spaced))
            _track_brackets(current[-1], opened)
        spaced = kind == "skip"
        line += text.count("\n")
    if opened:
        raise InputError(
            f'Line {opened[0].line}: the "{opened[0].text}" is never closed. '
            "Close it, or copy the file again if it was cut short."
        )
    return [statement for statement in found if statement]


def split(tokens: list[Token], *marks: str) -> list[list[Token]]:
    """The parts between those marks that are outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.kind in _CLOSERS) - (token.kind in _CLOSERS.values())
        if depth == 0 and token.kind in marks:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _plain_rows(text: str, line: int) -> Token | None:
    """Rows of numbers of one length at once, which is nearly all of a large case."""
    lines = _ROW_END.sub("", text).replace(",", " ").splitlines()
    try:
        rows = np.array([list(map(float, each.split())) for each in lines])
    except ValueError:
        return None
    return Token("rows", text, line, rows=rows) if rows.size else None


def _is_value(token: Token) -> bool:
    return token.kind in ("number", "name", ")", "]", "}", "'", ".'")


def _track_brackets(token: Token, opened: list[Token]) -> None:
    if token.kind in _CLOSERS:
        opened.append(token)
        if len(opened) > _DEEPEST:
            raise InputError(f"Line {token.line}: brackets are nested too deeply. Simplify it.")
    elif token.kind in _CLOSERS.values():
        if not opened:
            raise InputError(f'Line {token.line}: the "{token.text}" closes nothing. Remove it.')
        if _CLOSERS[(opener := opened.pop()).kind] != token.kind:
            raise InputError(
                f'Line {token.line}: the "{token.text}" does not match the "{opener.text}" of '
                f"line {opener.line}. Correct the brackets."
            )


def _without_block_comments(source: str) -> str:
    kept, depth, start = [], 0, 0
    for mark in _BLOCK_COMMENT.finditer(source):
        if mark[1] == "{":
            if depth == 0:
                kept.append(source[start : mark.start()])
                start = mark.start()
            depth += 1
        elif depth and (depth := depth - 1) == 0:
            kept.append("%\n" * source.count("\n", start, mark.end()) + "%")
            start = mark.end()
    if depth:
        line = source.count("\n", 0, start) + 1
        raise InputError(f"Line {line}: the block comment is never closed. Add a line with %}}.")
    return "".join(kept) + source[start:]
