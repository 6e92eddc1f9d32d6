"""Arguments and results in the forms that SciPy's `differential_evolution` has them."""

import inspect
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.engine.driver import MAX_SEED
from swarmcore.engine.run import Step
from swarmcore.errors import whole_number
from swarmcore.problems.box import as_box, as_floats, is_scipy_bounds
from swarmcore.problems.problem import Problem

_SCIPYS_TOL = 0.01


def _takes(function: Callable[..., Any], count: int) -> bool | None:
    """Whether it can be called with so many arguments. None if it has no signature to tell."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:
        return None
    return True


def as_extras(func: Callable[..., Any], args: Any) -> tuple[Any, ...]:
    """The further arguments for `func`.

    SciPy unpacks any sequence, and takes None for none. Where `func` cannot take that, `args` is one argument.
    """
    if isinstance(args, tuple | list):
        return tuple(args)
    is_array = isinstance(args, np.ndarray) and args.ndim > 0
    is_flat = isinstance(args, Collection) and getattr(args, "ndim", 1) == 1
    if args is None or is_array or (is_flat and not isinstance(args, str | bytes | Mapping)):
        unpacked = () if args is None else tuple(args)
        if _takes(func, 1 + len(unpacked)) is not False:
            return unpacked
    return (args,)


def bounds_for(bounds: Any, x0: Any) -> Any:
    """`Bounds` with one low and one high stands for every coordinate of `x0`."""
    if x0 is None or not is_scipy_bounds(bounds) or np.size(bounds.lb) > 1 or np.size(bounds.ub) > 1:
        return bounds
    start = np.atleast_1d(as_floats("x0", x0, "a point, or rows of points"))
    return np.tile(as_box(bounds), (max(start.shape[-1], 1), 1)).tolist()


def as_seed(rng: Any) -> Any:
    """A seed from SciPy's `rng`. None draws from NumPy's global state, so that `np.random.seed` repeats the run."""
    if rng is None or isinstance(rng, np.random.RandomState):
        return int((rng or np.random).randint(2**48, dtype=np.int64))
    if isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return np.random.default_rng(rng)
    return whole_number("rng", rng, 0, MAX_SEED)


def population_fields(positions: Floats, values: Floats, best_x: Floats, best_f: float) -> dict[str, Floats]:
    """Best first. If no agent stands on the best point, that takes the place of the worst."""
    order = np.argsort(values, kind="stable")
    on_best = np.flatnonzero((positions[order] == best_x).all(axis=1))
    others = np.delete(order, on_best[0]) if len(on_best) else order[:-1]
    return {
        "population": np.vstack([best_x, positions[others]]),
        "population_energies": np.append(best_f, values[others]),
    }


def constraint_fields(problem: Problem, x: Floats) -> dict[str, Any]:
    """By how much x breaks each part of each constraint, and the most of these."""
    broken = [np.maximum(each.excess(x[None], problem.tolerance)[0], 0.0) for each in problem.constraints]
    return {"constr": broken, "maxcv": float(np.concatenate([[0.0], *broken]).max())}


def _convergence(values: Floats) -> float:
    """SciPy's measure, which passes 1 where its default test of convergence would end the run."""
    if len(values) < 2 or not np.isfinite(values).all():
        return 0.0
    tiny = math.ulp(1.0)
    with np.errstate(over="ignore", invalid="ignore"):
        return float(np.nan_to_num(_SCIPYS_TOL / (values.std() / (abs(values.mean()) + tiny) + tiny)))


def for_steps(callback: Callable[..., Any], problem: Problem) -> Callable[[Step], Any]:
    """Adapt a SciPy callback to take a `Step`. As in SciPy, its signature says what it gets."""
    from scipy.optimize import OptimizeResult

    if _takes(callback, 2):
        return lambda step: callback(step.best_x, _convergence(step.values))
    by_place = _takes(callback, 1)

    def tell(step: Step) -> Any:
        state = OptimizeResult(
            x=step.best_x,
            fun=step.best_f,
            success=step.feasible,
            message="in progress",
            nit=step.iteration,
            nfev=step.evaluations,
            convergence=_convergence(step.values),
            constr_violation=step.violation,
            **population_fields(step.positions, step.values, step.best_x, step.best_f),
            **constraint_fields(problem, step.best_x),
        )
        return callback(state) if by_place else callback(intermediate_result=state)

    return tell
