"""A parsed formula. Nothing but these nodes can come out of a user's text."""

from dataclasses import dataclass
from typing import Literal

SCALAR, ANY_LENGTH = 0, -1
"""Lengths besides a vector's own. The index i is as long as whatever it meets."""

ELEMENTWISE = (
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
    *("exp", "ln", "log10", "log2", "sqrt", "abs", "floor", "ceil", "round", "sign"),
)
REDUCTIONS = ("sum", "prod", "mean", "min", "max")


@dataclass(frozen=True, eq=False)
class Node:
    """`add` and `multiply` take any number of operands, and `name` has the sign before each: "+-+".

    A `slice` starts at coordinate `start`, in strides of `step`. `number` keeps its spelling in `name`.
    """

    kind: Literal["number", "coordinate", "slice", "index", "negate", "add", "multiply", "power", "call", "reduce"]
    length: int = SCALAR
    operands: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    start: int = 0
    step: int = 1
