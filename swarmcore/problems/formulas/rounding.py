"""Forgives rounding error in a constraint, so that 0.1*1 + 0.1*2 <= 0.3 holds as it does on paper.

It acts only at whole numbers. A continuous coordinate can step back from the limit, and would otherwise creep past it.
"""

import math
from dataclasses import replace

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.problems.formulas import build
from swarmcore.problems.formulas.tree import Node

_LARGEST_ERROR = 1e-3  # However large the terms are, a gap of a whole unit or a cent is never forgiven.


def _share(dim: int) -> float:
    """Of the terms' magnitude. Each addition in a sum may add an error."""
    return (dim + 8) * math.ulp(1.0) / 2


def rounding_error(magnitude: Floats, dim: int) -> Floats:
    """How far off a sum may be, if the sizes of its terms add up to `magnitude`."""
    return np.minimum(_share(dim) * magnitude, _LARGEST_ERROR)


def _only_at_whole_numbers(node: Node) -> Node:
    """The same value, but undefined where a coordinate that it uses is not whole."""
    if node.kind in ("coordinate", "slice"):
        return build.applied("if whole", node)
    return replace(node, operands=tuple(map(_only_at_whole_numbers, node.operands))) if node.varies else node


def _magnitude(node: Node) -> Node:
    """The value that it would have if no terms cancelled."""
    if node.kind == "negate":
        return replace(_magnitude(node.operands[0]), length=node.length)
    if node.kind == "add":
        return replace(node, operands=tuple(map(_magnitude, node.operands)), name="+" * len(node.operands))
    if node.kind == "multiply":
        factors = zip(node.name, node.operands, strict=True)
        sizes = (_magnitude(each) if sign == "*" else build.applied("abs", each) for sign, each in factors)
        return replace(node, operands=tuple(sizes))
    if node.kind in ("reduce", "loop") and node.name in ("sum", "mean", ""):
        return replace(node, operands=(*node.operands[:-1], _magnitude(node.operands[-1])))
    return build.applied("abs", node)


def forgiven(gap: Node, dim: int) -> Node:
    """`gap`, or exactly zero where it is within its `rounding_error` of zero."""
    magnitude = _only_at_whole_numbers(_magnitude(gap))
    error = Node("multiply", gap.length, (build.number(_share(dim)), magnitude), "**")
    return build.applied("zero within", gap, build.applied("min", error, build.number(_LARGEST_ERROR)))
