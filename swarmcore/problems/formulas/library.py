"""The functions that a formula may call, under the names that NumPy, MATLAB and textbooks give them."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

from swarmcore.problems.formulas import build
from swarmcore.problems.formulas.build import ONE, as_vector, call, make, number, over, squared, times
from swarmcore.problems.formulas.counters import Counters
from swarmcore.problems.formulas.faults import UnfitError
from swarmcore.problems.formulas.tree import ELEMENTWISE, FURTHER_ELEMENTWISE, REDUCTIONS, SCALAR, Node

MANY = 10_000


class Function(NamedTuple):
    """A function that a formula may call. `make` takes the formula's counters, then the arguments."""

    least: int
    most: int
    make: Callable[..., Node]


def _plain(count: int, make: Callable[..., Node]) -> Function:
    return Function(count, count, lambda _, *arguments: make(*arguments))


def _reduction(name: str, counters: Counters, *arguments: Node) -> Node:
    return call(name, *arguments) if arguments[1:] else counters.reduce(name, arguments[0])


def dot(counters: Counters, left: Node, right: Node) -> Node:
    product = times(left, right)
    return product if SCALAR in (left.length, right.length) else counters.reduce("sum", product)


def norm(counters: Counters, vector: Node, order: Node | None = None) -> Node:
    if order is not None and (order.kind != "number" or not order.value > 0):
        raise UnfitError("the order of a norm must be a positive number, or inf")
    if vector.length == SCALAR:
        return call("abs", vector)
    if order is None or order.value == 2:
        return call("sqrt", counters.reduce("sum", squared(vector)))
    if order.value in (1, math.inf):
        return counters.reduce("sum" if order.value == 1 else "max", call("abs", vector))
    return make("power", counters.reduce("sum", make("power", call("abs", vector), order)), over(ONE, order))


def length(counters: Counters, vector: Node) -> Node:
    return build.count(as_vector(vector, counters.dim).length, counters.dim)


def _size(counters: Counters, vector: Node, axis: Node | None = None) -> Node:
    if axis is not None and counters.whole(axis) not in (1, 2):
        raise UnfitError("a vector has no such axis")
    return length(counters, vector)


def _range(counters: Counters, *arguments: Node) -> Node:
    limits = [counters.whole(each) for each in arguments]
    if limits[2:] == [0]:
        raise UnfitError("a range cannot have a step of 0")
    return build.progression(range(*limits))


def _linspace(counters: Counters, low: Node, high: Node, count: Node) -> Node:
    steps = build.progression(range(counters.whole(count)))
    return make("add", low, over(times(build.minus(high, low), steps), number(max(steps.length - 1, 1))), name="++")


def _filled(value: int, counters: Counters, *shape: Node) -> Node:
    sizes = sorted(counters.whole(each) for each in shape)
    if sizes[1:] and sizes[0] != 1:
        raise UnfitError("matrices cannot be read")
    return Node("number", build.progression(range(sizes[-1])).length, name=str(value), value=float(value))


def _differences(counters: Counters, vector: Node) -> Node:
    vector = as_vector(vector, counters.dim)
    if vector.length == 1:
        raise UnfitError("diff needs at least two numbers", 1)
    return build.minus(build.part(vector, range(1, vector.length)), build.part(vector, range(vector.length - 1)))


def _reversed(counters: Counters, vector: Node) -> Node:
    vector = as_vector(vector, counters.dim)
    return build.part(vector, range(vector.length)[::-1])


def _rolled(counters: Counters, vector: Node, shift: Node) -> Node:
    vector = as_vector(vector, counters.dim)
    offsets = build.plus(Node("index", vector.length), -1 - counters.whole(shift))
    return build.pick(vector, build.plus(call("mod", offsets, length(counters, vector)), 1))


def _running(name: str, counters: Counters, vector: Node) -> Node:
    return counters.running(name, as_vector(vector, counters.dim))


def _holds(name: str, counters: Counters, tests: Node) -> Node:
    tests = tests if tests.is_truth else make("compare", tests, build.ZERO, name="!=")
    return make("compare", counters.reduce(name, tests), ONE, name="==")


def _hypot(left: Node, right: Node) -> Node:
    return call("sqrt", make("add", squared(left), squared(right), name="++"))


FUNCTIONS = {name: _plain(1, functools.partial(call, name)) for name in (*ELEMENTWISE, *FURTHER_ELEMENTWISE)}
FUNCTIONS |= {
    name: Function(1, MANY if name in ("min", "max") else 1, functools.partial(_reduction, name)) for name in REDUCTIONS
}
FUNCTIONS |= {name: _plain(2, functools.partial(call, name)) for name in ("mod", "fmod", "atan2")}
FUNCTIONS |= {
    "pow": _plain(2, functools.partial(make, "power")),
    "square": _plain(1, squared),
    "hypot": _plain(2, _hypot),
    "cot": _plain(1, lambda angle: over(ONE, call("tan", angle))),
    "sec": _plain(1, lambda angle: over(ONE, call("cos", angle))),
    "csc": _plain(1, lambda angle: over(ONE, call("sin", angle))),
    "minimum": _plain(2, functools.partial(call, "min")),
    "maximum": _plain(2, functools.partial(call, "max")),
    "clip": _plain(3, lambda value, low, high: call("min", call("max", value, low), high)),
    "array": _plain(1, lambda same: same),
    "if": _plain(3, functools.partial(make, "choose")),
    "logical_and": _plain(2, functools.partial(build.logic, "and")),
    "logical_or": _plain(2, functools.partial(build.logic, "or")),
    "logical_not": _plain(1, functools.partial(build.logic, "not")),
    "any": Function(1, 1, functools.partial(_holds, "max")),
    "all": Function(1, 1, functools.partial(_holds, "min")),
    "dot": Function(2, 2, dot),
    "norm": Function(1, 2, norm),
    "len": Function(1, 1, length),
    "size": Function(1, 2, _size),
    "arange": Function(1, 3, _range),
    "linspace": Function(3, 3, _linspace),
    "ones": Function(1, 2, functools.partial(_filled, 1)),
    "zeros": Function(1, 2, functools.partial(_filled, 0)),
    "diff": Function(1, 1, _differences),
    "flip": Function(1, 1, _reversed),
    "roll": Function(2, 2, _rolled),
    "cumsum": Function(1, 1, functools.partial(_running, "sum")),
    "cumprod": Function(1, 1, functools.partial(_running, "prod")),
}

_FIRST_SYNONYMS = {"log": "ln", "lg": "log10", "sgn": "sign", "product": "prod"}
_FIRST_SYNONYMS |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")}
RESERVED = {*ELEMENTWISE, *REDUCTIONS, "pow", *_FIRST_SYNONYMS}
"""Any other function gives way to a variable that a heading declares under its name."""

SPELLINGS = {name: name for name in FUNCTIONS} | _FIRST_SYNONYMS
SPELLINGS |= {f"arc{name}": f"a{name}" for name in ("sinh", "cosh", "tanh", "tan2")}
SPELLINGS |= {"fabs": "abs", "absolute": "abs", "power": "pow", "rint": "round", "fix": "trunc", "int": "trunc"}
SPELLINGS |= {"amin": "min", "amax": "max", "fsum": "sum", "average": "mean", "rem": "fmod", "inner": "dot"}
SPELLINGS |= {"where": "if", "ifelse": "if", "numel": "len", "length": "len", "range": "arange", "circshift": "roll"}
SPELLINGS |= dict.fromkeys(("asarray", "float", "double", "list"), "array")
