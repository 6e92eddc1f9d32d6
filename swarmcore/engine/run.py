"""The two ways to run an algorithm: in one call, or an iteration at a time."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.engine.driver import TOO_COSTLY, Budget, Driver
from swarmcore.engine.moves import Move, decode
from swarmcore.errors import NeverFiniteError, refuse
from swarmcore.kernels.gate import CALLED_OFF, INTERRUPTED
from swarmcore.kernels.parameters import Value, as_text
from swarmcore.problems.problem import Problem
from swarmcore.summaries import Summary, summarised
from swarmcore.waiting import COMPILING, attach, progress_shown

if TYPE_CHECKING:
    import pandas as pd


class Origin(NamedTuple):
    """What a result needs in order to show itself. It is plain data, so a result can be pickled whatever was run."""

    algorithm: str
    problem: str
    is_ours: bool
    optimum: float | None
    maximize: bool


def _best_of(found: "Result | Step") -> str:
    point = np.array2string(
        found.best_x, max_line_width=1000, separator=", ", threshold=20, formatter={"all": "{:.10g}".format}
    )
    spent = wording.count(found.evaluations, "evaluation")
    if found.feasible:
        return f"The best of {spent} is {found._measure} = {found.best_f:.10g}, at x = {point}."
    return f"No feasible point was found in {spent}. The least violation is {found.violation:.3g}, at x = {point}."


@summarised
@dataclass(frozen=True, eq=False)
class Result:
    """What a run found. `iterations` includes a last one that the budget cut short.

    If it is not `feasible`, `best_x` is no solution, only the point of least `violation`, and `best_f` is the worst
    possible value.
    """

    best_x: Floats
    best_f: float
    evaluations: int
    iterations: int
    stop_reason: str | None
    bad_points: int
    seed: int
    params: dict[str, Value]
    _history: Floats
    _origin: Origin
    violation: float = 0.0
    _caution: str = ""
    _leeway: float = 0.0
    _measure: str = "f"

    @property
    def feasible(self) -> bool:
        return not self.violation

    @property
    def sentence(self) -> str:
        sentences = [_best_of(self), self._caution]
        if self.bad_points and not self.feasible:
            sentences.append(
                f"At {wording.count(self.bad_points, 'point')}, some perhaps feasible, the objective or a constraint "
                f"had no value, or there was {TOO_COSTLY}."
            )
        return " ".join(filter(None, sentences))

    @cached_property
    def curve(self) -> "pd.DataFrame":
        """The best feasible value at each improvement and at the last evaluation; thinned past 4,096 rows."""
        import pandas as pd  # slow to import, and many runs never ask

        return pd.DataFrame({"evaluations": self._history[:, 0].astype(int), "best_f": self._history[:, 2]})

    def _summary(self) -> Summary:
        algorithm, problem, _, optimum, maximize = self._origin
        yield f"Result of {algorithm} on {problem}"
        yield self.sentence
        facts: dict[str, object] = {}
        if optimum is not None and self.feasible:
            gap = self.best_f - optimum
            side = "beyond" if gap and (gap > 0) == maximize else "from"
            facts["Error"] = f"{wording.number(abs(gap))} {side} the stated optimum, {optimum:.10g}"
        yield facts | {
            "Stopped by": self.stop_reason or "nothing yet",
            "Iterations": f"{self.iterations:,}",
            "Bad points": f"{self.bad_points:,}, at which f was undefined or infinite" if self.bad_points else "",
            "Seed": self.seed,
            "Parameters": ", ".join(f"{name}={as_text(value)}" for name, value in self.params.items()),
        }


@summarised
@dataclass(frozen=True, eq=False)
class Step:
    """The population after an iteration. The first step's moves include the start."""

    iteration: int
    evaluations: int
    positions: Floats
    values: Floats
    best_x: Floats
    best_f: float
    moves: list[Move]
    violation: float = 0.0
    _measure: str = field(default="f", repr=False)

    @property
    def feasible(self) -> bool:
        """Whether the best point meets the constraints."""
        return not self.violation

    def _summary(self) -> Summary:
        yield f"Step {self.iteration:,}, with {wording.count(len(self.positions), 'agent')}"
        yield _best_of(self)


class Run:
    """A run that advances one iteration at a time, as you iterate over it.

    Each iteration gives a `Step`, with `iteration`, `evaluations`, the agents' `positions` and `values`, `best_x`,
    `best_f`, `feasible`, `violation` and `moves`. Stepping and recording never change a result.

    A run cannot be copied or pickled, but its `result` can. If your function raises `StopIteration`, the run raises a
    `RuntimeError` in its place, since your loop would otherwise end without a word.

    Args:
        problem: The `Problem` to solve.
        algorithm: An algorithm's key, such as "pso". `algorithms_for(problem)` lists those that fit.
        params: Values for the algorithm's parameters, by name. The others keep their defaults.
        max_evals: The most evaluations of the function. The limits and their default are as in `optimize`.
        max_iters: The most iterations.
        target: Stop when a feasible point has this value, or a better one.
        seed: A whole number or a NumPy generator. With the same seed, `optimize` gives the same result.
        record: Whether each step lists its `moves`. A run is faster without them.
        x0: A start point, or rows of them.
        callback: Called with each `Step`. It returns True to stop the run.
        max_seconds: The longest time.
        stall: Stop after this many evaluations in a row without a better point.

    Attributes:
        result: The result so far, as `optimize` returns it.

    Examples:
        >>> import swarmcore as sc
        >>> run = sc.Run(sc.benchmark("sphere"), "pso", {"particles": 10}, max_iters=3, seed=1)
        >>> [(step.iteration, step.evaluations) for step in run]
        [(1, 20), (2, 30), (3, 40)]
        >>> run.result.stop_reason
        'max_iters'
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: str,
        params: Mapping[str, Any] | None = None,
        *,
        max_evals: int | None = None,
        max_iters: int | None = None,
        target: float | None = None,
        seed: int | np.random.Generator | None = None,
        record: bool = True,
        x0: Any = None,
        callback: Callable[[Step], Any] | None = None,
        max_seconds: float | None = None,
        stall: int | None = None,
    ) -> None:
        if callback is not None and not callable(callback):
            raise refuse("callback", callback, "a function that takes a Step, and returns True to stop")
        budget = Budget(max_evals, max_iters, target, max_seconds, stall)
        self._driver = Driver(problem, find_algorithm(algorithm), params, budget, seed, x0)
        self._record, self._callback = record, callback

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Even a shallow copy is refused, since stepping it would move the original too."""
        return self._driver.__reduce_ex__(protocol)

    def __iter__(self) -> "Run":
        return self

    def __next__(self) -> Step:
        driver = self._driver
        if driver.finished:
            raise StopIteration
        logged: list[Floats] = []
        with keeping_the_best([self._driver]):
            try:
                driver.advance(driver.iteration + 1, on_moves=logged.append if self._record else None)
            except StopIteration as error:  # it would end the caller's loop without a word
                cause = f"The objective raised StopIteration at evaluation {driver.evaluations + 1}."
                raise RuntimeError(cause) from error
            moves = [move for rows in logged for move in decode(rows, driver.algorithm, driver.problem)]
            return hand_over(driver, moves, self._callback)

    def _finish(self) -> Result:
        with keeping_the_best([self._driver]), progress_shown(lambda: status_of(self._driver)):
            if self._callback:
                for _ in self:
                    pass
            self._driver.advance()
        return self.result

    @property
    def result(self) -> Result:
        """The result so far."""
        return result_of(self._driver)

    def __repr__(self) -> str:
        driver = self._driver
        spent = wording.count(driver.evaluations, "evaluation")
        return f"<Run of {driver.algorithm.key} on {driver.problem.name}, after {spent}>"


def hand_over(driver: Driver, moves: list[Move], callback: Callable[[Step], Any] | None) -> Step:
    """Make the `Step` of the iteration just run, and call the callback, which may end the run."""
    best, measure = (driver.best_x, driver.best_f), driver.problem.measure
    step = Step(driver.iteration, driver.evaluations, *driver.population(), *best, moves, driver.violation, measure)
    try:
        called_off = callback and callback(step)
    except StopIteration:  # SciPy's other way to say so
        called_off = True
    if called_off and not driver.finished:
        driver.end(CALLED_OFF)
    return step


@contextlib.contextmanager
def keeping_the_best(drivers: Sequence[Driver]) -> Iterator[None]:
    """Attach the result so far to any error or Ctrl-C, as its `result`, and let it go on to the caller."""
    try:
        yield
    except BaseException as error:
        is_interrupt = isinstance(error, KeyboardInterrupt)
        for driver in drivers:
            if is_interrupt:
                driver.end(INTERRUPTED)
            if driver.evaluations and not isinstance(error, NeverFiniteError):
                result = result_of(driver)
                result = result if is_interrupt else replace(result, stop_reason="failed")
                attach(error, result, f"{result.sentence} The exception's `result` has the rest.")
        raise


def status_of(driver: Driver) -> tuple[float, str]:
    """The share done and a line of text, for a progress bar. Safe from any thread."""
    if driver.is_compiling:
        return 0.0, COMPILING
    value = f"best {driver.problem.measure} = {wording.number(driver.best_f, 6)}"
    best = "no feasible point yet" if driver.violation else value
    return driver.share_done, f"{wording.count(driver.evaluations, 'evaluation')}, {best}"


def result_of(driver: Driver) -> Result:
    problem = driver.problem
    return Result(
        driver.best_x,
        driver.best_f,
        driver.evaluations,
        driver.iteration,
        driver.stop_reason,
        driver.bad_points,
        driver.seed,
        driver.params,
        driver.history(),
        Origin(driver.algorithm.key, problem.name, bool(problem.rebuild), problem.optimum_f, problem.maximize),
        driver.violation,
        driver.caution,
        problem._leeway,
        problem.measure,
    )


def optimize(
    problem: Problem,
    algorithm: str,
    params: Mapping[str, Any] | None = None,
    *,
    max_evals: int | None = None,
    max_iters: int | None = None,
    target: float | None = None,
    seed: int | np.random.Generator | None = None,
    x0: Any = None,
    callback: Callable[[Step], Any] | None = None,
    max_seconds: float | None = None,
    stall: int | None = None,
) -> Result:
    """Run one algorithm on one problem, and return the best point that it found.

    The run ends at the first limit that it meets. `max_evals`, `max_iters` and `target` end it exactly there, even in
    the middle of a phase. With none of `max_evals`, `max_iters` and `max_seconds`, the budget is 10,000 evaluations
    for each dimension.

    Args:
        problem: The `Problem` to solve.
        algorithm: An algorithm's key, such as "pso". `algorithms_for(problem)` lists those that fit.
        params: Values for the algorithm's parameters, by name. The others keep their defaults.
        max_evals: The most evaluations of the function.
        max_iters: The most iterations.
        target: Stop when a feasible point has this value, or a better one.
        seed: A whole number or a NumPy generator. The same seed repeats the run. The default is a random seed.
        x0: A start point, or rows of them. They are evaluated first.
        callback: Called with a `Step` after each iteration. It returns True to stop the run.
        max_seconds: The longest time. The evaluation in hand is finished first. A seed does not repeat such a run.
        stall: Stop after this many evaluations in a row without a better point.

    Returns:
        The result of the run.

        - `best_x`, `best_f`: The best point and its value.
        - `feasible`, `violation`: Whether that point meets the constraints, and by how much it breaks them. If it is
          not feasible, `best_x` is only the point of least violation, and `best_f` is the worst possible value.
        - `evaluations`, `iterations`: How many the run made.
        - `stop_reason`: "max_evals", "max_iters", "target", "stall", "max_seconds" or "callback". It is "returned" if
          a plugin ended by itself, and "interrupted" or "failed" on the `result` of an exception.
        - `bad_points`: How many points gave NaN or an infinitely bad value. They count as the worst.
        - `curve`: A DataFrame of the best value at each improvement.
        - `sentence`: The outcome in words.
        - `seed`, `params`: What repeats the run.

    Examples:
        >>> import swarmcore as sc
        >>> result = sc.optimize(sc.benchmark("sphere", dim=2), "abc", max_evals=5000, seed=1)
        >>> result.best_f < 1e-6, result.evaluations, result.stop_reason
        (True, 5000, 'max_evals')
    """
    limits: dict[str, Any] = {"max_evals": max_evals, "max_iters": max_iters, "target": target, "stall": stall}
    limits |= {"max_seconds": max_seconds, "callback": callback}
    return Run(problem, algorithm, params, seed=seed, x0=x0, record=False, **limits)._finish()
