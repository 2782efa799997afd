"""Follows the statements of a case file, to find what its variables hold at the end."""

from contextlib import suppress

import numpy as np

from dermviz.formats.matlab.assignments import assign
from dermviz.formats.matlab.blocks import Block, Body, nested
from dermviz.formats.matlab.expressions import TOKEN_EFFORT, evaluate
from dermviz.formats.matlab.library import COLUMN_NAMES, HARMLESS_COMMANDS, REACH_ANYWHERE
from dermviz.formats.matlab.tokens import Token, split, statements
from dermviz.formats.matlab.workspace import Unclear, Workspace
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import quoted


class _Return(Exception):
    pass


class _Break(Exception):
    pass


class _Continue(_Break):
    pass


_JUMPS = {"return": _Return, "break": _Break, "continue": _Continue}


def follow(source: str, caps: Caps) -> tuple[Workspace, list[str]]:
    """The workspace at the end of the file's first function, and the names that it returns."""
    found = statements(source, caps)
    outputs: list[str] = []
    if found and found[0][0].text == "function":
        *left, _ = split(found.pop(0)[1:], "=")
        outputs = [token.text for part in left for token in part if token.kind == "name"]
    program = _Program(caps)
    program.space.set("nargout", np.array([[float(len(outputs))]]))
    # A break outside any loop ends the file, as a return does.
    with suppress(_Return, _Break):
        program.run(nested(found), None)
    return program.space, outputs


class _Program:
    def __init__(self, caps: Caps) -> None:
        self.space = Workspace(caps)
        self.may_have_left: Unclear | None = None

    def run(self, body: Body, doubt: Unclear | None) -> None:
        for item in body:
            first = item.branches[0][0][0] if isinstance(item, Block) else item[0]
            self.space.effort_left -= TOKEN_EFFORT
            if self.space.effort_left < 0:
                raise InputError(
                    f"Line {first.line}: the case takes too much computing. "
                    "Save its plain numbers with MATPOWER's savecase."
                )
            if isinstance(item, Block):
                self._block(item, doubt or self.may_have_left)
            else:
                self._statement(item, doubt or self.may_have_left)

    def _block(self, block: Block, doubt: Unclear | None) -> None:
        heading, body = block.branches[0]
        if doubt is None:
            try:
                if heading[0].text == "if":
                    return self.run(self._chosen(block), None)
                if heading[0].text == "for":
                    return self._loop(heading[1:], body)
                raise Unclear(f'"{heading[0].text}" blocks are not supported')
            except Unclear as unclear:
                doubt = Unclear(unclear.reason, unclear.line or heading[0].line)
        # Twice, as a later statement in a loop can change the columns that an earlier one writes.
        for heading, body in block.branches * (1 if block.branches[0][0][0].text == "if" else 2):
            self._check_reach(heading)
            if heading[0].text in ("for", "parfor"):
                for token in [token for token in heading[1:3] if token.kind == "name"][:1]:
                    self.space.set(token.text, doubt)
            self.run(body, doubt)
        return None

    def _chosen(self, block: Block) -> Body:
        for heading, body in block.branches:
            if heading[0].text == "else":
                return body
            condition = evaluate(heading[1:], self.space)
            if condition.size and condition.all():
                return body
        return []

    def _loop(self, heading: list[Token], body: Body) -> None:
        if heading and (heading[0].kind, heading[-1].kind) == ("(", ")"):
            heading = heading[1:-1]
        if [token.kind for token in heading[:2]] != ["name", "="]:
            raise Unclear("the loop has no variable")
        values = evaluate(heading[2:], self.space)
        if values.shape[1] * 10 * TOKEN_EFFORT > self.space.effort_left:
            raise Unclear("the loop is too long")
        for column in values.T:
            self.space.effort_left -= TOKEN_EFFORT
            self.space.set(heading[0].text, column[:, None].copy())
            try:
                self.run(body, None)
            except _Continue:
                continue
            except _Break:
                break

    def _statement(self, statement: list[Token], doubt: Unclear | None) -> None:
        self.space.effort_left -= len(statement)
        first = statement[0]
        target, *sources = split(statement, "=", "+=", "-=", "*=", "/=")
        if self._check_reach(statement):
            return
        if len(sources) == 1 and target and first.kind in ("name", "["):
            source, mark = sources[0], statement[len(target)]
            if mark.kind != "=":
                sign, left, right = (Token(kind, kind, mark.line) for kind in mark.kind[0] + "()")
                source = [*target, sign, left, *source, right]
            assign(target, source, self.space, doubt)
        elif first.text in _JUMPS:
            if doubt is None:
                raise _JUMPS[first.text]
            self.may_have_left = doubt
        elif first.text == "define_constants":
            for name in COLUMN_NAMES:
                self.space.variables.pop(name, None)
        elif sources or not self._is_harmless(statement):
            self._doubt_everything(first)

    def _is_harmless(self, statement: list[Token]) -> bool:
        """A call with brackets or a value on show; a bare word could be a script."""
        name, kinds = statement[0].text, [token.kind for token in statement]
        shown = name in self.space.variables or bool(self.space.fields(name))
        called = kinds[:2] == ["name", "("] and name not in ("clear", "clearvars", "error")
        changes = kinds[-2:] in (["+", "+"], ["-", "-"])
        return name in HARMLESS_COMMANDS or ((shown or called) and not changes)

    def _check_reach(self, statement: list[Token]) -> bool:
        for token in statement:
            if token.text in REACH_ANYWHERE and token.text not in self.space.variables:
                if token is statement[0] and len(split(statement, "=")) > 1:
                    continue
                self._doubt_everything(token)
                return True
        return False

    def _doubt_everything(self, token: Token) -> None:
        unclear = Unclear(f"{quoted(token.text)} could change anything", token.line)
        self.space.effort_left -= len(self.space.variables)
        for name, value in self.space.variables.items():
            if not isinstance(value, Unclear):
                self.space.variables[name] = unclear
