"""A parsed formula. Nothing but these nodes can come out of a user's text."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

SCALAR, ANY_LENGTH, SERIES = 0, -1, -2
"""Lengths besides a vector's own. The index i is as long as whatever it meets, and a series as its limits say."""

ELEMENTWISE = (
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
    *("exp", "ln", "log10", "log2", "sqrt", "abs", "floor", "ceil", "round", "sign"),
)
FURTHER_ELEMENTWISE = ("asinh", "acosh", "atanh", "expm1", "log1p", "cbrt", "trunc")
REDUCTIONS = ("sum", "prod", "mean", "min", "max")

Kind = Literal[
    "number", "coordinate", "slice", "index", "negate", "add", "multiply", "power", "call", "reduce",
    "compare", "choose", "list", "pick", "counter", "loop", "series",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Node:
    """A node of a formula's parse tree.

    A vector is a rule for its element at each place, and `index` is that place, from 1.
    number    keeps its spelling in `name`
    slice     starts at coordinate `start`, in strides of `step`
    add       like `multiply`, takes any number of operands, and `name` has the sign before each: "+-+"
    choose    (condition, then, otherwise); `name` is "and", "or" or "not" if it stands for one
    pick      (vector, place)
    loop      (first, last, term) reduced by `name` over the `counter` numbered `start`, in `value` rounds on average
    series    (first, last, term, condition): a loop that still waits for its reduction; none is left in a whole tree
    """

    kind: Kind
    length: int = SCALAR
    operands: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    start: int = 0
    step: int = 1
    counters: frozenset[int] = field(init=False)  # those that it uses and does not bind
    varies: bool = field(init=False)  # with x
    size: int = field(init=False)
    height: int = field(init=False)

    def __post_init__(self) -> None:
        counters = frozenset[int]().union(*(each.counters for each in self.operands))
        if self.kind == "counter":
            counters |= {self.start}
        elif self.kind in ("loop", "series"):
            counters -= {self.start}
        vars(self).update(
            counters=counters,
            varies=self.kind in ("coordinate", "slice") or any(each.varies for each in self.operands),
            size=1 + sum(each.size for each in self.operands),
            height=1 + max((each.height for each in self.operands), default=0),
        )

    @property
    def is_truth(self) -> bool:
        return self.kind == "compare" or (self.kind == "choose" and bool(self.name))


def walk(node: Node) -> Iterator[Node]:
    yield node
    for operand in node.operands:
        yield from walk(operand)


def nanoseconds(node: Node, rounds: float = 1.0, elements: float = 1.0) -> float:
    """Roughly what one evaluation takes. What uses no counter and is no vector is computed once."""
    if node.length == SCALAR:
        elements = rounds = rounds if node.counters else 1.0
    total = (8.0 if node.kind in ("call", "power") else 0.3) * elements
    if node.kind == "reduce":
        elements *= node.operands[0].length
    elif node.kind == "loop":
        elements = rounds = elements * max(node.value, 1.0)
        total += rounds
    for operand in node.operands:
        total += nanoseconds(operand, rounds, elements)
    return total
