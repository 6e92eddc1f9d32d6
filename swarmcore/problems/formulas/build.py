"""Makes nodes, and checks that their vectors fit together."""

import math
from collections.abc import Sequence
from dataclasses import replace

from swarmcore.problems.formulas.faults import UnfitError
from swarmcore.problems.formulas.tree import ANY_LENGTH, SCALAR, SERIES, Kind, Node

MAX_NODES, MAX_HEIGHT, MAX_LENGTH = 6000, 260, 100_000


def number(value: float) -> Node:
    if value < 0:
        return Node("negate", operands=(number(-value),))
    return Node("number", value=float(value), name=f"{value:.15g}")


ZERO, ONE, UNDEFINED = number(0), number(1), number(math.nan)


def count(value: int, dim: int) -> Node:
    return Node("number", value=float(value), name="D" if value == dim else str(value))


def bounded(node: Node) -> Node:
    """Definitions and some functions use a part twice, so a short text could unfold without end."""
    if node.size > MAX_NODES or node.height > MAX_HEIGHT:
        raise UnfitError("written out in full, it is too long")
    return node


def common_length(operands: Sequence[Node]) -> int:
    lengths = {operand.length for operand in operands} - {SCALAR}
    if SERIES in lengths and len(lengths) > 1:
        raise UnfitError("a list made with 'for', or a slice that moves, cannot be combined with another vector")
    fixed = sorted(lengths - {ANY_LENGTH})
    if len(fixed) > 1:
        raise UnfitError(f"vectors of {fixed[0]} and {fixed[-1]} numbers do not fit together", fixed[-1])
    return fixed[0] if fixed else min(lengths, default=SCALAR)


def make(kind: Kind, *operands: Node, name: str = "") -> Node:
    return bounded(Node(kind, common_length(operands), operands, name))


def call(name: str, *operands: Node) -> Node:
    return make("call", *operands, name=name)


def applied(name: str, *operands: Node) -> Node:
    """As `call`, for what we add to a finished formula, which must not make it too long."""
    return Node("call", common_length(operands), operands, name)


def minus(left: Node, right: Node) -> Node:
    return make("add", left, right, name="+-")


def times(left: Node, right: Node) -> Node:
    return make("multiply", left, right, name="**")


def over(left: Node, right: Node) -> Node:
    return make("multiply", left, right, name="*/")


def squared(node: Node) -> Node:
    return make("power", node, number(2))


def plus(node: Node, amount: int) -> Node:
    return make("add", node, number(abs(amount)), name="++" if amount > 0 else "+-") if amount else node


def logic(name: str, *operands: Node) -> Node:
    """As in Python, the second operand of `and` or `or` counts only if the first leaves the answer open."""
    if not all(each.is_truth for each in operands):
        raise UnfitError(f"{name!r} works on comparisons such as (x1 > 0), but has a number here")
    first, last = operands[0], operands[-1]
    return make("choose", first, *{"and": (last, ZERO), "or": (ONE, last), "not": (ZERO, ONE)}[name], name=name)


def as_vector(node: Node, dim: int) -> Node:
    if node.length == SCALAR:
        raise UnfitError("a vector such as x is needed, but this is one number")
    if node.length == SERIES:
        raise UnfitError("a list made with 'for', or a slice that moves, can only go into sum, prod, mean, min or max")
    return replace(node, length=dim) if node.length == ANY_LENGTH else node


def as_scalar(node: Node) -> Node:
    """A vector of one number is that number."""
    return bounded(Node("reduce", operands=(node,))) if node.length == 1 else node


def progression(values: range) -> Node:
    if not values:
        raise UnfitError("this range is empty", 1)
    if len(values) > MAX_LENGTH:
        raise UnfitError(f"this range has more than {MAX_LENGTH:,} numbers")
    places = Node("index", len(values))
    return plus(places if values.step == 1 else times(number(values.step), places), values.start - values.step)


def listed(elements: Sequence[Node]) -> Node:
    scalars = tuple(map(as_scalar, elements))
    if any(each.length != SCALAR for each in scalars):
        raise UnfitError("a list holds single numbers; matrices cannot be read")
    return bounded(Node("list", len(scalars), scalars))


def pick(vector: Node, place: Node) -> Node:
    """The caller has made sure that `place`, which counts from 1, lies within the vector."""
    return bounded(Node("pick", place.length, (vector, place)))


def element(vector: Node, offset: int) -> Node:
    if vector.kind == "slice":
        return Node("coordinate", start=vector.start + vector.step * offset)
    return vector.operands[offset] if vector.kind == "list" else pick(vector, number(offset + 1))


def part(vector: Node, offsets: range) -> Node:
    if vector.kind == "slice":
        start = vector.start + vector.step * offsets.start
        return replace(vector, length=len(offsets), start=start, step=vector.step * offsets.step)
    return pick(vector, progression(range(offsets.start + 1, offsets.stop + 1, offsets.step)))
