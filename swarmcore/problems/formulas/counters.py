"""The counters of sums and loops. Every value that an index can take is worked out before any code is made."""

import functools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import in_full
from swarmcore.problems.formulas import build
from swarmcore.problems.formulas.faults import UnfitError
from swarmcore.problems.formulas.tree import SCALAR, SERIES, Node, walk

MAX_ROUNDS, MAX_CHECKING, LARGEST_WHOLE = 2_000_000, 50_000_000, 1e9
NEUTRAL = {"sum": 0.0, "prod": 1.0, "min": math.inf, "max": -math.inf}
_STEPS: dict[str, Callable[..., Any]] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_CALLS: dict[str, Callable[..., Any]] = {"floor": np.floor, "ceil": np.ceil, "trunc": np.trunc, "abs": np.abs}
_CALLS |= {"round": np.rint, "mod": np.mod, "min": np.minimum, "max": np.maximum}
_NOT_WHOLE = "an index or a limit must be a whole number, made of numbers, D and the counters of sums"


def _series_in(node: Node) -> list[Node]:
    if node.kind == "series":
        return [node]
    return [found for each in node.operands if each.length == SERIES for found in _series_in(each)]


def _renumbered(node: Node, old: int, new: int) -> Node:
    if old not in node.counters:
        return node
    if node.kind == "counter":
        return replace(node, start=new)
    return replace(node, operands=tuple([_renumbered(each, old, new) for each in node.operands]))


def _term_of(node: Node, counter: int) -> Node:
    if node.kind == "series":
        return _renumbered(node.operands[2], node.start, counter)
    if node.length != SERIES:
        return node
    return build.make(node.kind, *[_term_of(each, counter) for each in node.operands], name=node.name)


class Counters:
    def __init__(self, dim: int) -> None:
        self.dim, self.checked = dim, 0
        self.limits: list[tuple[Node, Node]] = []
        self.rounds: list[float] = []

    def _evaluate(self, node: Node, grid: dict[int, Floats]) -> Any:
        values = [self._evaluate(each, grid) for each in node.operands]
        if node.kind in ("number", "counter"):
            result = grid[node.start] if node.kind == "counter" else np.float64(node.value)
        elif node.kind == "negate":
            result = -values[0]
        elif node.kind in ("add", "multiply"):
            result = values[0]
            for sign, value in zip(node.name[1:], values[1:], strict=True):
                result = self._small(_STEPS[sign](result, value))
        elif node.kind == "power" and all(np.all((each >= 0) & (each % 1 == 0)) for each in values):
            result = np.rint(np.power(*values))
        elif node.kind == "call" and node.name in _CALLS:
            result = functools.reduce(_CALLS[node.name], values) if values[1:] else _CALLS[node.name](values[0])
        else:
            raise UnfitError(_NOT_WHOLE)
        return self._small(result)

    def _small(self, values: Any) -> Any:
        """Up to this size, the integers of the machine code and these floats agree."""
        self.checked += np.size(values)
        if self.checked > MAX_CHECKING:
            raise UnfitError(f"its sums have too many terms in {self.dim} dimensions")
        if not np.all(np.abs(values) <= LARGEST_WHOLE):
            raise UnfitError("this index or limit is too large, or undefined")
        return values

    def _grid(self, wanted: set[int]) -> tuple[dict[int, Floats], int]:
        """Every combination that these counters take, with those that their limits use."""
        for counter in reversed(range(len(self.limits))):
            if counter in wanted:
                wanted = wanted.union(*(each.counters for each in self.limits[counter]))
        grid: dict[int, Floats] = {}
        size = 1
        for counter in sorted(wanted):
            first, last = (np.broadcast_to(self._evaluate(each, grid), size) for each in self.limits[counter])
            counts = np.maximum(last - first + 1, 0).astype(np.int64)
            if (size := int(counts.sum())) > MAX_ROUNDS:
                raise UnfitError(f"its sums have more than {MAX_ROUNDS:,} terms")
            grid = {other: self._small(np.repeat(values, counts)) for other, values in grid.items()}
            grid[counter] = self._small(np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(size))
        return grid, size

    def values(self, node: Node) -> Floats:
        """All that an index or a limit can be."""
        if node.varies or node.length != SCALAR:
            raise UnfitError(_NOT_WHOLE)
        with np.errstate(all="ignore"):
            grid, size = self._grid(set(node.counters))
            values = np.broadcast_to(self._evaluate(node, grid), size)
        if len(broken := values[values % 1 != 0]):
            if any(each.name == "D" for each in walk(node)):
                raise UnfitError(f"in {self.dim} dimensions this is {in_full(broken[0])}, and not a whole number", 1)
            raise UnfitError(f"an index or a limit must be a whole number, but this is {in_full(broken[0])}")
        return values

    def whole(self, node: Node) -> int:
        if node.counters:
            raise UnfitError("this number cannot depend on the counter of a sum")
        return int(self.values(node)[0])

    def open(self, first: Node, last: Node, name: str = "") -> Node:
        """A counter from `first` to `last`, both included."""
        self.values(first)
        counts = np.maximum(self.values(build.minus(last, first)) + 1, 0)
        if not (first.counters or last.counters or counts.any()):
            raise UnfitError(f"in {self.dim} dimension{'s' if self.dim > 1 else ''} this range is empty", 1)
        self.limits.append((first, last))
        self.rounds.append(float(counts.mean()) if len(counts) else 0.0)
        return Node("counter", name=name, start=len(self.limits) - 1)

    def series(self, counter: Node, term: Node, condition: Node = build.ONE) -> Node:
        term, condition = build.as_scalar(term), build.as_scalar(condition)
        if term.length not in (SCALAR, SERIES) or condition.length != SCALAR:
            raise UnfitError("each term must be one number, but is a vector here; give x an index")
        operands = (*self.limits[counter.start], term, condition)
        return build.bounded(Node("series", SERIES, operands, counter.name, start=counter.start))

    def _loop(self, name: str, terms: Node, counting: bool = False) -> Node:
        lead, *others = _series_in(terms)
        first, last, _, condition = lead.operands
        for other in others:
            gaps = (self.values(build.minus(*pair)) for pair in zip(other.operands, (first, last), strict=False))
            if other is not lead and (any(map(np.any, gaps)) or {condition, other.operands[3]} != {build.ONE}):
                raise UnfitError("these lists or slices run over different ranges, so they do not fit together")
        term = _term_of(terms, lead.start)
        term = self._loop(name, term, counting) if term.length == SERIES else build.ONE if counting else term
        if condition is not build.ONE:
            term = build.make("choose", condition, term, build.number(NEUTRAL[name]))
        return build.bounded(Node("loop", SCALAR, (first, last, term), name, self.rounds[lead.start], lead.start))

    def reduce(self, name: str, terms: Node) -> Node:
        if terms.length == SCALAR:
            raise UnfitError(f"{name} needs a vector such as x, but has one number here")
        if terms.length != SERIES:
            return build.bounded(Node("reduce", operands=(build.as_vector(terms, self.dim),), name=name))
        if name == "mean":
            return build.over(self._loop("sum", terms), self._loop("sum", terms, counting=True))
        return self._loop(name, terms)

    def running(self, name: str, vector: Node) -> Node:
        """The sum or product up to each place."""
        counter = self.open(build.ONE, build.number(vector.length))
        operands = (build.ONE, Node("index", vector.length), build.pick(vector, counter))
        return build.bounded(Node("loop", vector.length, operands, name, (vector.length + 1) / 2, counter.start))
