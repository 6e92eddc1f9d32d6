"""Constraints typed as inequalities and equalities."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from swarmcore.errors import InputError, brief
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.problems.formulas import build, rounding
from swarmcore.problems.formulas.compiler import compile_tree
from swarmcore.problems.formulas.faults import FormulaError
from swarmcore.problems.formulas.grammar import Grammar
from swarmcore.problems.formulas.latex import typeset
from swarmcore.problems.formulas.parser import Parser, check_cost
from swarmcore.problems.formulas.statements import read_comparisons
from swarmcore.problems.formulas.tokens import RELATIONS
from swarmcore.problems.formulas.tree import SCALAR, Node
from swarmcore.problems.native import Native

_TYPESET = {"<": "<", "<=": r"\le ", ">": ">", ">=": r"\ge ", "=": "=", "==": "="}


class Condition(NamedTuple):
    """One compiled comparison.

    `native` computes g(x). An inequality holds where g <= 0, and an equality where g = 0.
    """

    native: Native
    is_equality: bool
    latex: str


class _Comparison(NamedTuple):
    left: Node
    sign: str
    right: Node


def _refusal(text: str, cause: str) -> InputError:
    return InputError(f"The constraint {brief(text, 120)} {cause}.", "constraints")


@contextlib.contextmanager
def _quoting(text: str) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise _refusal(text, f"cannot be read at character {error.place + 1}: {error.cause}") from None


def _comparisons(reader: Grammar) -> list[_Comparison]:
    """Several may be joined by commas or "and"."""
    found: list[_Comparison] = []
    while not found or reader.take(",", ";", "and"):
        left = reader.sum()
        if reader.sees(",") or reader.next.kind == "end":
            if mistake := reader.decimal_comma(reader.position) or reader.decimal_comma(reader.position - 2):
                raise mistake
            raise reader.error("a comparison is missing, as in x1 + x2 <= 1")
        if not reader.sees(*RELATIONS):
            raise reader.unexpected()
        while sign := reader.take(*RELATIONS):
            if sign.text == "!=":
                raise reader.error("'not equal' forbids no region; use <=, >= or =", sign)
            right = reader.sum()
            with reader.at(sign):
                found.append(_Comparison(left, sign.text, right))
                check_cost(_gap(found[-1], reader.dim))
            left = right
        if mistake := reader.decimal_comma(reader.position):
            raise mistake
    if reader.sees("or", "|"):
        raise reader.error("'or' cannot join constraints; for a <= 0 or b <= 0, write min(a, b) <= 0")
    if reader.next.kind != "end":
        raise reader.unexpected()
    return found


def _parser(text: str, variable: str, declared: Sequence[str] = ()) -> Parser:
    return Parser(text, variable, read_comparisons(text, variable, list(declared)))


def _read(text: str, dim: int, variable: str, beside: Sequence[str]) -> list[_Comparison]:
    """With the names that a text beside it gives to the coordinates, unless it indexes or sums x itself."""
    own, failure = _parser(text, variable), None
    try:
        found = own.read(dim, _comparisons)
        if own.treats_x_as_vector:
            return found
    except FormulaError as error:
        failure = error
    for other in beside:
        try:
            neighbour = Parser(other, variable)
        except FormulaError:
            try:
                neighbour = _parser(other, variable)
            except FormulaError:
                continue
        if "x" in neighbour.script.own and any(token.text == "x" for token in own.script.result):
            raise _refusal(text, "uses x, which the formula defines anew; write x1, x2 for the coordinates")
        if declared := neighbour.names.coordinates or neighbour.script.declared:
            try:
                return _parser(text, variable, declared).read(dim, _comparisons)
            except FormulaError as error:
                failure = failure and max(failure, error, key=lambda each: each.place)
    if failure:
        raise failure
    return found


def _gap(comparison: _Comparison, dim: int, forgiving: bool = False) -> Node:
    left, sign, right = comparison
    gap = build.minus(right, left) if sign[0] == ">" else build.minus(left, right)
    gap = gap if gap.length == SCALAR else build.as_scalar(build.as_vector(gap, dim))
    if forgiving:
        gap = rounding.forgiven(gap, dim)
    if sign in ("<", ">"):
        gap = build.applied("never zero", gap)
    if gap.length == SCALAR:
        return gap
    if sign[0] == "=":
        return Node("reduce", operands=(build.applied("abs", gap),), name="max")
    excess = Node("reduce", operands=(build.applied("max", gap, build.ZERO),), name="sum")
    slack = build.applied("min", Node("reduce", operands=(gap,), name="max"), build.ZERO)
    return Node("add", operands=(excess, slack), name="++")


def read_conditions(
    text: str, dim: int, variable: str = "x", beside: Sequence[str] = (), forgiving: bool = False
) -> list[Condition]:
    """One condition for each comparison in `text`. A vector equality gives its largest gap.

    `beside` has the problem's other texts, the objective first: beside `x + y`, the x of `x >= 0` is one coordinate.
    If `forgiving`, sides that differ only by rounding error count as equal at whole numbers.
    """
    with _quoting(text):
        comparisons = _read(text, dim, variable, beside)
    return [
        Condition(
            compile_tree(_gap(each, dim, forgiving), dim),
            each.sign[0] == "=",
            typeset(each.left, dim) + _TYPESET[each.sign] + typeset(each.right, dim),
        )
        for each in comparisons
    ]


def least_dim(text: str, variable: str = "x") -> int:
    """How many coordinates `text` names, or 0."""
    with _quoting(text):
        parser = _parser(text, variable)
        fitting = parser.fitting_dim(min(max(parser.names.least_dim, 1), MAX_DIM), _comparisons)
        return fitting if fitting > 1 else parser.names.least_dim
