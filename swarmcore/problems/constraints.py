"""Constraints in every form that users bring, as one: lower ≤ g(x) ≤ upper."""

import functools
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief, check_keys, refuse
from swarmcore.problems.box import as_floats, is_scipy_bounds
from swarmcore.problems.formulas.conditions import read_conditions
from swarmcore.problems.formulas.rounding import rounding_error
from swarmcore.problems.native import Native

TOLERANCE = 1e-4
"""How far from equal an equality's sides may be, unless the problem says otherwise. CEC 2006 uses the same."""

_FORMS = "a function g with g(x) <= 0, text such as 'x + y <= 1', or one of SciPy's constraints"


def _holds_a_truth(returned: Any) -> bool:
    """Beside a number in a list, NumPy would turn true into 1, which breaks g(x) <= 0."""
    if isinstance(returned, list | tuple):
        return any(_holds_a_truth(each) for each in returned if not isinstance(each, float))
    return bool(np.asarray(returned).dtype.kind == "b")


class Constraint:
    """The constraint lower ≤ function(x) ≤ upper.

    `function` gives one number or a vector. Where `lower` equals `upper`, it is an equality.
    If it is `forgiving`, a value at whole numbers that misses a limit only by rounding error counts as on it.
    """

    forgiving = False

    def __init__(
        self, label: str, function: Callable[[Floats], Any] | Native, lower: Any = -math.inf, upper: Any = 0.0
    ) -> None:
        self.label, self.function, self.latex = label, function, ""
        self.native = function if isinstance(function, Native) else None
        limits = [np.atleast_1d(as_floats("constraints", each, "limits that are numbers")) for each in (lower, upper)]
        sizes = {each.size for each in limits} - {1}
        if len(sizes) > 1 or any(each.ndim > 1 for each in limits) or not (limits[0] <= limits[1]).all():
            found = f"{label} has the limits {brief(lower)} and {brief(upper)}"
            raise InputError(f"{found}, but they must come in pairs, with lb at most ub.", "constraints")
        self.lower, self.upper = (np.array(each) for each in np.broadcast_arrays(*limits))
        self.is_equality = self.lower == self.upper

    def _fault(self, found: str, allowed: str) -> InputError:
        return InputError(f"{self.label} returned {found}, but must return {allowed}.", "constraints")

    def _call(self, point: Floats) -> Any:
        return self.function.at(point[None])[0] if isinstance(self.function, Native) else self.function(point.copy())

    def _as_vector(self, returned: Any) -> Floats:
        try:
            kind = "b" if _holds_a_truth(returned) else np.asarray(returned).dtype.kind
        except ValueError:
            kind = "O"
        if kind == "b":
            raise self._fault(brief(returned), "a number that says how far off x is, such as x[0] - 1")
        size = len(self.lower)
        is_vector = kind in "iuf" and np.size(returned) and np.size(returned) == max(np.shape(returned), default=1)
        if not is_vector or size not in (1, np.size(returned)):
            allowed = "a number or a flat vector of them" if size == 1 else f"{size} numbers, as its limits have"
            shown = f"shape {np.shape(returned)}" if kind in "iuf" else brief(returned)
            raise self._fault(shown, allowed)
        return as_floats("constraints", returned, "numbers").ravel()

    def _magnitude(self, point: Floats, values: Floats) -> Floats:
        """The size of the terms behind each value, as far as it is known. NaN if they are not from whole numbers."""
        return np.abs(values) if (point == np.rint(point)).all() else np.full(len(values), math.nan)

    def _vector_at(self, point: Floats, returned: Any) -> Floats:
        values = self._as_vector(returned)
        if self.forgiving:
            error = rounding_error(self._magnitude(point, values), len(point))
            with np.errstate(invalid="ignore"):
                for limit in (self.lower, self.upper):
                    values = np.where(np.abs(values - limit) <= error, limit, values)
        return values

    def values(self, points: Floats) -> Floats:
        """A row of g's values for each point."""
        if self.native:
            return self.native.at(points)[:, None]
        rows = [self._vector_at(point, self._call(point)) for point in points]
        if len({len(row) for row in rows}) > 1:
            raise self._fault("vectors of several lengths", "the same length each time")
        return np.array(rows) if rows else np.empty((0, 1))

    def _beyond(self, values: Floats, tolerance: float) -> Floats:
        with np.errstate(invalid="ignore"):  # an infinite value less an infinite limit, which fmax passes over
            return np.asarray(np.fmax(self.lower - values, values - self.upper) - tolerance * self.is_equality)

    def excess(self, points: Floats, tolerance: float) -> Floats:
        """How far each of those values is past its limits: zero or less where it holds, NaN where g is undefined."""
        return self._beyond(self.values(points), tolerance)

    def violation(self, point: Floats, tolerance: float) -> float:
        """The sum of one point's excesses. A lone number skips NumPy, which costs more than most constraints."""
        value = self._call(point)
        if isinstance(value, float) and math.isfinite(value) and len(self.lower) == 1 and not self.forgiving:
            lower, upper = self.lower.item(), self.upper.item()
            return max(max(lower - value, value - upper) - tolerance * (lower == upper), 0.0)
        total = float(np.maximum(self._beyond(self._vector_at(point, value), tolerance), 0.0).sum())
        return math.inf if math.isnan(total) else total


class Linear(Constraint):
    """lower ≤ matrix · x ≤ upper."""

    def __init__(self, label: str, matrix: Floats, lower: Any, upper: Any) -> None:
        super().__init__(label, functools.partial(np.dot, matrix), lower, upper)
        self._weights = np.abs(matrix)

    def _magnitude(self, point: Floats, values: Floats) -> Floats:
        return np.where(self._weights @ (point != np.rint(point)), math.nan, self._weights @ np.abs(point))


class Typed(Constraint):
    """One comparison of a typed constraint. A chain such as 0 <= x <= 1 has several `part`s."""

    def __init__(
        self, text: str, dim: int, variable: str, beside: tuple[str, ...], part: int, forgiving: bool = False
    ) -> None:
        native, is_equality, latex = _conditions(text, dim, variable, beside, forgiving)[part]
        super().__init__(text, native, 0.0 if is_equality else -math.inf)
        self.latex, self._recipe = latex, (text, dim, variable, beside, part, forgiving)

    def __reduce__(self) -> Any:
        """Compiled code cannot be copied, so it is made again."""
        return Typed, self._recipe, {"label": self.label, "latex": self.latex}


_conditions = functools.lru_cache(maxsize=256)(read_conditions)


def _with_arguments(function: Callable[..., Any], arguments: tuple[Any, ...], x: Floats) -> Any:
    return function(x, *arguments)


def _from_table(label: str, table: Mapping[str, Any]) -> Constraint:
    """SciPy's older form, in which an inequality holds where the function is at least zero."""
    try:
        check_keys("key", table, ("type", "fun", "jac", "args"), required=("type", "fun"))
    except InputError as error:
        raise InputError(f"{label}: {error}", "constraints") from None
    if table["type"] not in ("eq", "ineq") or not callable(table["fun"]):
        raise InputError(f"{label} must have the type 'eq' or 'ineq', and a function as its 'fun'.", "constraints")
    function = functools.partial(_with_arguments, table["fun"], tuple(table.get("args", ())))
    return Constraint(label, function, 0.0, 0.0 if table["type"] == "eq" else math.inf)


def _misfit(found: str, dim: int) -> InputError:
    return InputError(f"{found}, but the problem has {wording.count(dim, 'coordinate')}.", "constraints")


def _from_scipy(label: str, given: Any, dim: int, forgiving: bool) -> Constraint:
    if hasattr(given, "fun"):
        constraint = Constraint(label, given.fun, given.lb, given.ub)
    elif hasattr(given, "A"):
        matrix = np.atleast_2d(np.asarray(given.A.toarray() if hasattr(given.A, "toarray") else given.A, dtype=float))
        if matrix.shape[1] != dim:
            raise _misfit(f"{label} has {wording.count(matrix.shape[1], 'column')}", dim)
        constraint = Linear(label, matrix, given.lb, given.ub)
    else:
        return Constraint(label, np.asarray, given.lb, given.ub)
    constraint.forgiving = forgiving
    return constraint


def _read(
    label: str, given: Any, dim: int, variable: str, beside: tuple[str, ...], forgiving: bool
) -> Iterator[Constraint]:
    if isinstance(given, Constraint):
        if given.native and given.native.dim != dim:
            raise _misfit(f"{label} is for {wording.count(given.native.dim, 'coordinate')}", dim)
        yield given
    elif isinstance(given, str):
        parts = range(len(_conditions(given, dim, variable, beside, forgiving)))
        yield from (Typed(given, dim, variable, beside, part, forgiving) for part in parts)
    elif isinstance(given, Mapping):
        yield _from_table(label, given)
    elif is_scipy_bounds(given):
        yield _from_scipy(label, given, dim, forgiving)
    elif callable(given):
        yield Constraint(label, given)
    else:
        raise InputError(str(refuse(label, given, _FORMS)), "constraints")


def as_list(given: Any) -> list[Any]:
    """A list of constraints, from any collection of them or from one alone."""
    if isinstance(given, set | frozenset):  # The order of a set of texts changes from one process to the next.
        return sorted(given, key=str)
    is_several = isinstance(given, Collection) and not isinstance(given, str | Mapping) and not callable(given)
    if is_several and getattr(given, "ndim", None) != 0:
        return list(given)
    return [] if given is None else [given]


def as_constraints(
    given: Any, dim: int, variable: str = "x", formula: str = "", forgiving: bool = False
) -> tuple[Constraint, ...]:
    """Typed ones share their names with `formula` and with each other."""
    listed = as_list(given)
    beside = tuple(text for text in (formula, *listed) if isinstance(text, str) and text)
    return tuple(
        each
        for n, entry in enumerate(listed)
        for each in _read(f"constraints[{n}]", entry, dim, variable, beside, forgiving)
    )


def total_violation(constraints: tuple[Constraint, ...], points: Floats, tolerance: float) -> Floats:
    """The sum of the excesses at each point. It is infinite where some constraint is undefined."""
    total = np.zeros(len(points))
    with np.errstate(over="ignore"):
        for constraint in constraints:
            total += np.maximum(constraint.excess(points, tolerance), 0.0).sum(axis=1)
    return np.where(np.isnan(total), math.inf, total)
