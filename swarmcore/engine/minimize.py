"""`minimize`: the way in for someone who calls SciPy's `differential_evolution`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.engine import scipy_forms
from swarmcore.engine.driver import MAX_BUDGET, Driver
from swarmcore.engine.polish import PROBES, allowance, can_be_polished, has_thin_band, local_search
from swarmcore.engine.run import Result, Run, keeping_the_best
from swarmcore.errors import InputError, check_keys, refuse, true_or_false, whole_number
from swarmcore.problems.problem import Problem

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_LIMITS = ("max_iters", "target", "max_seconds", "stall")
_ONE_AT_A_TIME = "One run evaluates one point at a time."
_ENDING = "A run ends at maxfev, or earlier with options={'stall': N} or {'target': f}."
_INSTEAD = {
    "seed": "Use rng, as SciPy now does.",
    "maxiter": "Use maxfev, a budget of evaluations, or options={'max_iters': N}.",
    "popsize": "Use options={'members': N}, which lshade also multiplies by the dimension.",
    "strategy": "Use method='de' and options={'strategy': 'best1bin'}.",
    "mutation": "Use method='de' and options={'F': 0.7}. lshade tunes its own.",
    "recombination": "Use method='de' and options={'CR': 0.9}. lshade tunes its own.",
    "init": "The start is uniform. x0 takes a whole starting population.",
    "polish": "Give it as an argument of minimize itself.",
    "disp": "Print from a callback.",
    **dict.fromkeys(("tol", "atol"), _ENDING),
    **dict.fromkeys(("workers", "vectorized", "updating"), _ONE_AT_A_TIME),
}
_MESSAGES = {
    "max_evals": "The budget of evaluations is spent.",
    "max_iters": "The budget of iterations is spent.",
    "max_seconds": "The time is up.",
    "target": "The target is reached.",
    "stall": "The search has stalled.",
    "callback": "The callback asked to stop.",
    "returned": "The algorithm ended by itself.",
    "interrupted": "The run was interrupted.",
    "failed": "The run ended with an error.",
}
_UNPOLISHED = "The feasible region is thin, and a swarm may stop short of the minimum there; polish=True searches on."
_UNCONFIRMED = (
    "x is feasible, but may be far from the minimum: the feasible region is thin, and the polish did not converge."
)


def _not_taken(name: str) -> InputError:
    taken = "Its arguments are args, method, x0, constraints, integrality, callback, maxfev, rng, options and polish."
    return InputError(f"minimize does not take {name}. {_INSTEAD.get(name, taken)}", name)


def _verdict(result: Result, driver: Driver, doubt: str) -> tuple[bool, str]:
    """SciPy's `success` and `message`. `doubt` is a warning from the polish, if there is one."""
    if not result.feasible:
        return False, result.sentence
    sentences = [_MESSAGES[str(result.stop_reason)], result._caution, doubt]
    if (driver.starts == result.best_x).all(axis=1).any():
        sentences.append("Nothing better than x0 was found.")
    is_sound = result.stop_reason not in ("callback", "interrupted", "failed") and not result._caution
    return is_sound and doubt != _UNCONFIRMED, " ".join(filter(None, sentences))


def _as_scipy(result: Result, driver: Driver, doubt: str = "") -> "OptimizeResult":
    from scipy.optimize import OptimizeResult

    success, message = _verdict(result, driver, doubt)
    return OptimizeResult(
        x=result.best_x,
        fun=result.best_f,
        success=success,
        message=message,
        nfev=result.evaluations,
        nit=result.iterations,
        constr_violation=result.violation,
        seed=result.seed,
        **scipy_forms.population_fields(*driver.population(), result.best_x, result.best_f),
    )


def _finish(run: Run, polish_evaluations: int, is_thin: bool) -> tuple[Result, str]:
    """The result, polished if there are evaluations for that, and any doubt that is left."""
    result, problem = run._finish(), run._driver.problem
    if not polish_evaluations or result.stop_reason not in ("max_evals", "max_iters", "stall", "returned"):
        was_hard_to_enter = len(result._history) and result._history[0, 0] > PROBES and problem.constraints
        is_open = result.stop_reason != "target" and can_be_polished(problem)
        return result, _UNPOLISHED if (is_thin or was_hard_to_enter) and is_open else ""
    with keeping_the_best([run._driver]):
        polished = local_search(problem, result.best_x, polish_evaluations)
    result = replace(result, evaluations=result.evaluations + polished.evaluations)
    if polished.f < result.best_f:
        result = replace(result, best_x=polished.x, best_f=polished.f, violation=0.0)
    return result, _UNCONFIRMED if is_thin and not polished.converged else ""


def minimize(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    method: str = "lshade",
    x0: Any = None,
    constraints: Any = (),
    integrality: Any = None,
    callback: Callable[..., Any] | None = None,
    maxfev: int | None = None,
    rng: Any = None,
    options: Mapping[str, Any] | None = None,
    *,
    polish: bool | None = None,
    **others: Any,
) -> "OptimizeResult":
    """Minimise a function, with the arguments and the result of SciPy's `differential_evolution`.

    Args:
        func: Called as `func(x, *args)`. It returns one real number.
        bounds: A (low, high) pair for each coordinate, or SciPy's `Bounds`.
        args: Further arguments for `func`.
        method: An algorithm's key.
        x0: A start point, or rows of them.
        constraints: As in `Problem`.
        integrality: True for each coordinate that must be a whole number.
        callback: Called after each iteration, as SciPy calls it. It returns True to stop the run. Its result has the
            fields below, except `seed`, and `convergence`, which passes 1 where SciPy would stop.
        maxfev: The most evaluations. The default is 10,000 for each dimension.
        rng: A seed, or a NumPy generator. Without it, `np.random.seed` repeats a call.
        options: The algorithm's parameters, and any of `max_iters`, `target`, `max_seconds`, `stall` and `tolerance`.
        polish: Whether a local search ends the run. By default it does only where the feasible region is thin, as
            under an equality.
        **others: SciPy's other arguments are refused, with advice on what to use instead.

    Returns:
        SciPy's `OptimizeResult`.

        - `x`, `fun`: The best point and its value.
        - `success`, `message`: `success` is false if x is infeasible, a callback ended the run, the stall was too
          short, or the polish of a thin region did not converge. True does not say that x is the global minimum.
        - `nfev`, `nit`: The points tried, with infeasible ones and those of the polish; and the iterations.
        - `population`, `population_energies`: The last agents, best first. If none is at x, x replaces the worst.
        - `constr`, `maxcv`, `constr_violation`: By how much x breaks each constraint; the largest; and their sum.
        - `seed`: The `rng` that repeats the run.

    Examples:
        >>> import swarmcore as sc
        >>> found = sc.minimize(lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2, [(-5, 5), (-5, 5)], maxfev=3000, rng=1)
        >>> found.x.round(3).tolist(), found.success
        ([1.0, -2.0], True)
    """
    if others:
        raise _not_taken(next(iter(others)))
    for name, function in (("func", func), ("callback", callback)):
        if not callable(function) and (function is not None or name == "func"):
            raise refuse(name, function, "a function")
    try:
        parameters = [each.name for each in find_algorithm(method).parameters]
    except InputError as error:
        hint = " That is a strategy: " + _INSTEAD["strategy"].lower() if str(method).endswith(("bin", "exp")) else ""
        raise InputError(str(error).replace("algorithm", "method", 1) + hint, "method") from None
    given = {} if options is None else options
    if isinstance(given, Mapping) and (scipy_only := given.keys() & _INSTEAD.keys() - set(parameters)):
        raise _not_taken(min(scipy_only))
    check_keys("option", given, [*parameters, *_LIMITS, "tolerance"])
    extras = scipy_forms.as_extras(func, args)

    def objective(x: Floats) -> Any:
        return func(x, *extras)

    limits = {name: value for name, value in given.items() if name not in parameters}
    tolerance = {"tolerance": limits.pop("tolerance")} if "tolerance" in limits else {}
    box = scipy_forms.bounds_for(bounds, x0)
    problem = Problem(objective, box, constraints=constraints, integrality=integrality, **tolerance)
    budget = None if maxfev is None else whole_number("maxfev", maxfev, 1, MAX_BUDGET)
    is_thin = has_thin_band(problem)
    is_polished = is_thin if polish is None else true_or_false("polish", polish) and can_be_polished(problem)
    for_polish = allowance(problem.dim, budget) if is_polished else 0
    run = Run(
        problem,
        method,
        {name: value for name, value in given.items() if name in parameters},
        max_evals=budget and budget - for_polish,
        seed=scipy_forms.as_seed(rng),
        record=False,
        x0=x0,
        callback=None if callback is None else scipy_forms.for_steps(callback, problem),
        **limits,
    )
    try:
        result, doubt = _finish(run, for_polish, is_thin)
    except BaseException as error:
        if run._driver.evaluations and isinstance(so_far := vars(error).get("result"), Result):
            vars(error)["result"] = _as_scipy(so_far, run._driver)
        raise
    found = _as_scipy(result, run._driver, doubt)
    found.update(scipy_forms.constraint_fields(problem, result.best_x))
    return found
