"""Reads a whole formula into a tree, choosing between the notations that it could be in."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from swarmcore.kernels.gate import MAX_DIM
from swarmcore.problems.formulas import build
from swarmcore.problems.formulas.faults import FormulaError, UnfitError
from swarmcore.problems.formulas.grammar import Grammar
from swarmcore.problems.formulas.names import Names
from swarmcore.problems.formulas.statements import Script, Statement, read_script
from swarmcore.problems.formulas.tokens import Token, is_matlab
from swarmcore.problems.formulas.tree import ANY_LENGTH, SCALAR, SERIES, Node, nanoseconds

MAX_NANOSECONDS = 1e8
_DIMENSIONS_TRIED = 6
Read = TypeVar("Read")


def _with_norm_bars(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    for token in tokens:
        if result and token.text == "|" == result[-1].text and result[-1].touches(token):
            result[-1] = result[-1]._replace(text="‖", typed="||")
        else:
            result.append(token)
    return result


def check_cost(tree: Node) -> Node:
    if nanoseconds(tree) > MAX_NANOSECONDS:
        raise UnfitError("its sums have so many terms that one evaluation would take more than a tenth of a second")
    return tree


def _define(reader: Grammar, statement: Statement) -> None:
    values, count = [reader.expression()], len(statement.targets)
    while count > 1 and reader.take(","):
        values.append(reader.expression())
    if reader.next.kind != "end":
        raise reader.unexpected()
    if len(values) == 1 < count:
        vector, reader.treats_x_as_vector = build.as_vector(values[0], reader.dim), True
        values = [build.element(vector, offset) for offset in range(min(vector.length, count + 1))]
    if len(values) != count:
        cause = f"{count} names are given {'more' if len(values) > count else 'fewer'} values than that"
        raise reader.error(cause, statement.tokens[0], count)
    reader.locals |= dict(zip(statement.targets, values, strict=True))


def _objective(reader: Grammar) -> Node:
    first, tree = reader.next, reader.expression()
    if reader.next.kind != "end":
        raise reader.unexpected()
    length = reader.dim if tree.length == ANY_LENGTH else tree.length
    if length == SERIES:
        raise reader.error("it gives a list, not one number; wrap it in sum(…)", first)
    if length > 1:
        commas = filter(None, map(reader.decimal_comma, range(len(reader.tokens))))
        if not reader.treats_x_as_vector and (mistake := next(commas, None)):  # [x - 0,5]^2 reads as a list
            raise mistake
        hint = "use x1, x2" if reader.treats_x_as_vector else "use x1, x2, or set the dimension to 1"
        raise reader.error(f"it gives {length} numbers, not one; wrap it in sum(…), or {hint}", first)
    with reader.at(first):
        return check_cost(tree if length == SCALAR else Node("reduce", operands=(replace(tree, length=1),)))


class Parser:
    def __init__(self, text: str, vector: str = "x", script: Script | None = None) -> None:
        self.text, self.script = text, script or read_script(text, vector)
        self.names = Names(self.script, vector)
        self.treats_x_as_vector = self.uses_the_dimension = False

    def parse(self, dim: int) -> Node:
        return self.read(dim, _objective)

    def _read_as(self, reader: Grammar, rule: Callable[[Grammar], Read], bars: Callable[..., list[Token]]) -> Read:
        try:
            for statement in self.script.definitions:
                reader.tokens, reader.position, reader.closed = bars(statement.tokens), 0, set()
                _define(reader, statement)
            reader.tokens, reader.position, reader.closed = bars(self.script.result), 0, set()
            return rule(reader)
        except UnfitError as fault:
            raise reader.error(fault.cause, None, fault.wanted_dim) from None
        except RecursionError:
            raise reader.error("it is nested too deeply") from None
        finally:
            self.treats_x_as_vector, self.uses_the_dimension = reader.treats_x_as_vector, reader.uses_the_dimension

    def _read_with(self, dim: int, rule: Callable[[Grammar], Read], bars: Callable[..., list[Token]]) -> Read:
        if not is_matlab(self.text):
            reader = Grammar(self.text, self.names, dim, matlab=False)
            try:
                result = self._read_as(reader, rule, bars)
                if not reader.is_surely_matlab:
                    return result
            except FormulaError:
                if not (reader.is_surely_matlab or reader.may_be_matlab):
                    raise
        return self._read_as(Grammar(self.text, self.names, dim, matlab=True), rule, bars)

    def read(self, dim: int, rule: Callable[[Grammar], Read]) -> Read:
        """The plain reading wins wherever it makes sense: x(n) is then a product, and ||a|| two absolute values."""
        try:
            return self._read_with(dim, rule, list)
        except FormulaError as plain:
            if "||" not in self.text:
                raise
            try:
                return self._read_with(dim, rule, _with_norm_bars)
            except FormulaError as as_norm:
                raise max(plain, as_norm, key=lambda error: error.place) from None

    def fitting_dim(self, dim: int, rule: Callable[[Grammar], object]) -> int:
        """`dim`, or the next in which every index, slice and limit fits."""
        tried = dim
        for _ in range(_DIMENSIONS_TRIED):
            try:
                self.read(tried, rule)
            except FormulaError as error:
                if error.wanted_dim > MAX_DIM:
                    break
                if error.wanted_dim:
                    tried = error.wanted_dim
                    continue
            return tried
        return dim

    def natural_dim(self) -> int:
        """The coordinates that the formula names; else 1 if its x is a plain number; else 2."""
        if not self.names.least_dim:
            try:
                if self.parse(1).varies and not (self.treats_x_as_vector or self.uses_the_dimension):
                    return 1
            except FormulaError:
                pass
        return self.fitting_dim(min(self.names.least_dim, MAX_DIM) or 2, _objective)
