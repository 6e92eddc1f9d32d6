"""The last step of `minimize`: a local search. It matters most along equalities, which a swarm follows poorly."""

import contextlib
import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.problems.problem import Problem

PROBES = 100
"""A feasible region counts as thin if so many random points all miss it."""

_EVALUATIONS_PER_DIM, _SHARE_OF_BUDGET = 300, 0.2
_MARGIN = 1e-8  # The solver may end just past a limit, so it aims this far inside.
_NO_GAIN = 1e-6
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
    bands = [each for each in problem.constraints if np.isfinite([each.lower, each.upper]).all(axis=0).any()]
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
    """Evaluates each point once, and keeps the best that is feasible."""

    def __init__(self, problem: Problem, start: Floats, limit: int) -> None:
        self.problem, self._limit = problem, limit
        self.best_x, self.best_f = start, math.inf
        self.seen: dict[bytes, tuple[float, Floats]] = {}

    def _objective(self, x: Floats) -> float:
        if not self.problem.violation_at(x):
            f = self.problem(x)
            if -math.inf < f < self.best_f:
                self.best_x, self.best_f = x, f
            return f
        try:
            return self.problem(x)
        except Exception:  # An objective may refuse an infeasible point in any way.
            return math.nan

    def at(self, x: Floats) -> tuple[float, Floats]:
        """The objective's value, and the room inside each limit."""
        key = x.tobytes()
        if key not in self.seen:
            if len(self.seen) >= self._limit:
                raise _OutOfEvaluationsError
            self.seen[key] = self._objective(x), _room(self.problem, x)
        return self.seen[key]


def _descend(points: _Points) -> tuple[bool, bool]:
    """One call of the solver from the best point. Returns whether it converged, and whether it gained anything."""
    from scipy.optimize import minimize

    problem, start, before = points.problem, points.best_x, points.best_f
    free = _movable(problem)
    low, high = problem.bounds[free].T
    # The solver's steps and tolerance are absolute, so coordinates are scaled to about one, and so is the slope.
    units = np.clip(np.maximum(np.abs(start[free]), 1.0), 1e-6 * (high - low), high - low)

    def at(steps: Floats) -> tuple[float, Floats]:
        x = start.copy()
        x[free] = (x[free] + steps * units).clip(low, high)
        return points.at(x)

    origin, inward = np.zeros(len(units)), np.diag(np.where(start[free] < (low + high) / 2, 1e-6, -1e-6))
    zero = at(origin)[0]
    slope = math.hypot(*(at(step)[0] - zero for step in inward)) / 1e-6 or 1.0
    if not math.isfinite(slope):
        return False, False
    found = minimize(
        lambda steps: (at(steps)[0] - zero) / slope,
        origin,
        method="SLSQP",
        bounds=np.column_stack([(end - start[free]) / units for end in (low, high)]),
        constraints={"type": "ineq", "fun": lambda steps: at(steps)[1]},
        options={"ftol": 1e-10, "maxiter": 20 + 5 * len(units)},
    )
    # At a kink it may give up with another status, after trying several steps of which none led downhill.
    has_settled = found.status in _AT_A_MINIMUM or (found.nit > 1 and found.fun == 0)
    is_feasible = points.best_f <= zero + slope * (found.fun + _NO_GAIN)
    return bool(has_settled and is_feasible), bool(points.best_f < before - slope * _NO_GAIN)


def local_search(problem: Problem, start: Floats, limit: int) -> Polished:
    """By SciPy's SLSQP, in at most `limit` evaluations. Whole numbers stay as they are.

    The solver can stop early where the scale of the function changes, so it starts again for as long as it gains.
    """
    points, converged, gained = _Points(problem, start, limit), False, True
    with contextlib.suppress(_OutOfEvaluationsError), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        points.at(start)
        while gained:
            has_converged, gained = _descend(points)
            converged = has_converged or (converged and not gained)
    return Polished(points.best_x, points.best_f, len(points.seen), converged)
