"""A place in a formula's tokens, and what is known there. The parts of the grammar share it."""

import abc
import contextlib
from collections.abc import Iterator

from swarmcore.problems.formulas.counters import Counters
from swarmcore.problems.formulas.faults import FormulaError, UnfitError
from swarmcore.problems.formulas.names import Names
from swarmcore.problems.formulas.tokens import Token, is_latex
from swarmcore.problems.formulas.tree import Node

MAX_DEPTH = 50
DECIMAL_COMMA = "a comma stands inside a number; write decimals with a point, and thousands without a separator"
_OUT_OF_PLACE = {
    "=": "an objective is an expression, and this is an equation, which belongs among the constraints",
    "for": "'for' is read only inside a sum, as in sum(v^2 for v in x); bounds are given apart from the formula",
    "…": "dots cannot be filled in; write a sum with limits",
    "!": "factorials cannot be read",
    ":": "':' is read only in a slice or a range, as in x[1:] or (1:D)",
    "?": "write a condition as if(x1 < 0, a, b)",
}


class Reader(abc.ABC):
    """A position in a formula's tokens, with the state of the parse.

    With `matlab`, doubtful text is read as MATLAB would: x(n) is a coordinate, and [1 -2] has two numbers.
    """

    def __init__(self, text: str, names: Names, dim: int, matlab: bool) -> None:
        self.text, self.names, self.dim, self.matlab, self.latex = text, names, dim, matlab, is_latex(text)
        self.tokens: list[Token] = []
        self.position = self.depth = 0
        self.fence = ""  # the bar that would close what is being read, or " " in a list that spaces divide
        self.counters = Counters(dim)
        self.locals: dict[str, Node] = {}
        self.closed: set[str] = set()  # counters whose sums have ended
        self.lengths: list[int] = []  # of the vectors that are being indexed
        self.is_surely_matlab = self.may_be_matlab = self.treats_x_as_vector = self.uses_the_dimension = False

    @abc.abstractmethod
    def expression(self, is_term: bool = False) -> Node:
        """`is_term` stops it before the `for` of a comprehension."""

    @abc.abstractmethod
    def sum(self) -> Node: ...

    @abc.abstractmethod
    def product(self) -> Node: ...

    @abc.abstractmethod
    def factor(self) -> Node: ...

    @abc.abstractmethod
    def script(self) -> Node:
        """One number, name or bracket, as LaTeX takes it after _, ^ or \\frac."""

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def peek(self, offset: int) -> Token:
        return self.tokens[max(0, min(self.position + offset, len(self.tokens) - 1))]

    def sees(self, *signs: str) -> bool:
        return self.next.kind == "sign" and self.next.text in signs

    def take(self, *signs: str) -> Token | None:
        return self.advance() if self.sees(*signs) else None

    def advance(self) -> Token:
        token = self.next
        self.position += token.kind != "end"
        return token

    def error(self, cause: str, token: Token | None = None, wanted_dim: int = 0) -> FormulaError:
        wanted_dim = wanted_dim and max(wanted_dim, self.dim + 1)
        return FormulaError(cause, self.text, (token or self.next).place, wanted_dim)

    def decimal_comma(self, position: int) -> FormulaError | None:
        """The error, if a comma with digits on both sides stands here."""
        token = self.tokens[position]
        before, after = self.text[: token.place].removesuffix("{"), self.text[token.place + 1 :].removeprefix("}")
        is_number = any(each.kind == "number" for each in self.tokens[max(position - 2, 0) : position])
        found = token.text == "," and is_number and before[-1:].isdigit() and after[:1].isdigit()
        return self.error(DECIMAL_COMMA, token) if found else None

    def unexpected(self, otherwise: str = "") -> FormulaError:
        token = self.next
        cause = _OUT_OF_PLACE.get(token.typed if token.text == "not" else token.text) if token.kind == "sign" else ""
        if token.kind == "number":
            cause = "a sign such as * is missing before this number"
        cause = cause or otherwise or f"{token.typed or token.text!r} is not expected here"
        return self.decimal_comma(self.position) or self.error(cause)

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            is_stray = self.next.kind != "end" and not self.sees(")", "]") and sign in ")]"
            raise self.unexpected("" if is_stray else f"{sign!r} is missing")

    @contextlib.contextmanager
    def at(self, token: Token) -> Iterator[None]:
        try:
            yield
        except UnfitError as fault:
            raise self.error(fault.cause, token, fault.wanted_dim) from None

    @contextlib.contextmanager
    def deeper(self, fence: str | None = "") -> Iterator[None]:
        """None keeps the fence."""
        self.depth, outer = self.depth + 1, self.fence
        self.fence = outer if fence is None else fence
        if self.depth > MAX_DEPTH:
            raise self.error(f"it is nested more than {MAX_DEPTH} levels deep")
        yield
        self.depth, self.fence = self.depth - 1, outer

    @contextlib.contextmanager
    def scope(self) -> Iterator[None]:
        outer = dict(self.locals)
        yield
        self.closed |= self.locals.keys() - outer.keys()
        self.locals = outer
