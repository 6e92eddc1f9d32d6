"""The last step of `minimize`: a local search. It matters most along equalities, which a swarm follows poorly."""

import contextlib
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.problems.problem import Problem

PROBES = 100
"""A feasible region counts as thin if so many random points all miss it."""

_EVALUATIONS_PER_DIM, _SHARE_OF_BUDGET = 300, 0.2
_MARGIN = 1e-8  # The solver may end just past a limit, so it aims this far inside.
_AT_A_MINIMUM = (0, 8)  # SLSQP's statuses for convergence, and for finding no way downhill.


class Polished(NamedTuple):
    """The best feasible point that was seen, or the start with an infinite `f`."""

    x: Floats
    f: float
    evaluations: int
    converged: bool


class _OutOfEvaluationsError(Exception):
    pass


def _movable(problem: Problem) -> Any:
    return (problem.lower < problem.upper) & ~problem.integrality


def can_be_polished(problem: Problem) -> bool:
    return bool(_movable(problem).any())


def has_thin_band(problem: Problem) -> bool:
    """Whether it has an equality, or limits on both sides and hardly any feasible points, and coordinates to move."""
    bands = [each for each in problem.constraints if np.isfinite(each.upper - each.lower).any()]
    if not bands or not can_be_polished(problem):
        return False
    if any(each.is_equality.any() for each in bands):
        return True
    low, high = problem.search_box.T
    points = problem.rounded(np.random.default_rng(0).uniform(low, high, (PROBES, problem.dim)))
    return all(any(each.violation(point, problem.tolerance) for each in bands) for point in points)


def allowance(dim: int, max_evals: int | None) -> int:
    """The evaluations that a polish may take, out of `max_evals` if there is such a limit."""
    wanted = _EVALUATIONS_PER_DIM * (dim + 1)
    return wanted if max_evals is None else min(wanted, int(_SHARE_OF_BUDGET * max_evals))


def _room(problem: Problem, x: Floats) -> Floats:
    """How far x is inside each finite limit."""
    distances = [np.empty(0)]
    for each in problem.constraints:
        values, widening = each.values(x[None])[0], problem.tolerance * each.is_equality
        lower, upper = (np.broadcast_to(end, values.shape) for end in (each.lower - widening, each.upper + widening))
        margin = np.minimum(_MARGIN, (upper - lower) / 4)
        distances += [(values - lower - margin)[np.isfinite(lower)], (upper - values - margin)[np.isfinite(upper)]]
    return np.concatenate(distances)


class _Points:
    """Evaluates each point once, in shares of the box's sides, and keeps the best that is feasible."""

    def __init__(self, problem: Problem, start: Floats, limit: int) -> None:
        self.problem, self.limit, self.free = problem, limit, _movable(problem)
        self.best_x, self.best_f = start, math.inf
        self.seen: dict[bytes, tuple[float, Floats]] = {}

    def at(self, shares: Floats) -> tuple[float, Floats]:
        """The objective's value, and the room inside each limit."""
        problem, key = self.problem, shares.tobytes()
        if key not in self.seen:
            if len(self.seen) >= self.limit:
                raise _OutOfEvaluationsError
            x, (low, high) = self.best_x.copy(), problem.bounds[self.free].T
            x[self.free] = (low + shares * (high - low)).clip(low, high)
            is_feasible = not problem.violation_at(x)
            f = problem(x) if is_feasible else _unless_it_fails(problem, x)
            self.seen[key] = f, _room(problem, x)
            if is_feasible and -math.inf < f < self.best_f:
                self.best_x, self.best_f = x, f
        return self.seen[key]


def _unless_it_fails(objective: Callable[[Floats], float], x: Floats) -> float:
    """An objective need not have a value at an infeasible point."""
    try:
        return objective(x)
    except (ArithmeticError, ValueError):
        return math.nan


def local_search(problem: Problem, start: Floats, limit: int) -> Polished:
    """By SciPy's SLSQP, in at most `limit` evaluations. Whole numbers stay as they are."""
    from scipy.optimize import minimize

    points, converged = _Points(problem, start, limit), False
    low, high = problem.bounds[points.free].T
    first = (start[points.free] - low) / (high - low)
    with contextlib.suppress(_OutOfEvaluationsError), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        # The solver's tolerance is absolute, so the objective is scaled to a slope of one.
        zero, steps = points.at(first)[0], np.diag(np.where(first < 0.5, 1e-6, -1e-6))
        slope = math.hypot(*(points.at(first + step)[0] - zero for step in steps)) / 1e-6 or 1.0
        found = minimize(
            lambda shares: (points.at(shares)[0] - zero) / slope,
            first,
            method="SLSQP",
            bounds=[(0, 1)] * len(first),
            constraints={"type": "ineq", "fun": lambda shares: points.at(shares)[1]},
            options={"ftol": 1e-10, "maxiter": limit},
        )
        # At a kink it may give up with another status, after trying several steps of which none led downhill.
        has_settled = found.status in _AT_A_MINIMUM or (found.nit > 1 and found.fun == 0)
        converged = has_settled and points.best_f <= zero + slope * (found.fun + 1e-6)
    return Polished(points.best_x, points.best_f, len(points.seen), bool(converged))
