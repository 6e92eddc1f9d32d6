"""An identification as tasks: each algorithm's repeats, and least squares as the classical baseline."""

import contextlib
import functools
import hashlib
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.engine.driver import Budget, Driver
from swarmcore.errors import InputError, NeverFiniteError, real_number, whole_number
from swarmcore.identify.model import SEARCHED_SAMPLES, Auto, Wiener
from swarmcore.identify.records import SHORTEST, Measurements, plant_record
from swarmcore.identify.stability import stabilised
from swarmcore.problems.box import as_box
from swarmcore.problems.problem import Problem
from swarmcore.problems.wiener import Structure
from swarmcore.studies.runs import Config, run_seed
from swarmcore.studies.spec import MAX_CORE_HOURS, MAX_STUDY_SEED, labelled

if TYPE_CHECKING:
    from swarmcore.identify.automatic import ChosenStructure

BASELINE = "least squares"
AUTO_ITERATIONS, AUTO_REPEATS = 40, 3
MAX_REPEATS, MAX_ITERATIONS = 1000, 100_000
PATH_STEPS, LATER_PATH_STEPS = 200, 20  # only the first repeat's path is drawn
_HUGE = 1e30  # stands in for the error of a model that has overflowed

Watch = Callable[[Driver], None]


class Plant(NamedTuple):
    """The paper's plant as the source of data. With `fresh`, each repeat gets a record of its own."""

    length: int
    noise: float
    seed: int
    fresh: bool = False


@dataclass(frozen=True, eq=False)
class Estimate:
    """The result of one repeat. `path` has rows of (iteration, coefficients of the best so far).

    An automatic fit adds three things. `unpolished` is a swarm's fit in per cent before its polish. `linear`, for the
    baseline, is the best linear model. `without_input` is the output of the same model fitted with b = 0.
    """

    wiener: Wiener
    cost: float
    path: Floats = field(repr=False)
    unpolished: float | None = None
    linear: Wiener | None = None
    without_input: Floats | None = field(default=None, repr=False)

    @property
    def theta(self) -> Floats:
        return np.array(self.wiener.a + self.wiener.b)


@dataclass(frozen=True, eq=False)
class Identification:
    """The plan of a fit.

    `holdout` is the share at the end of the record that is kept out of the fit. `Auto` needs no `bounds`.
    """

    source: Measurements | Plant
    structure: Structure | Auto
    configs: tuple[Config, ...]
    bounds: tuple[tuple[float, ...], ...] = ((-2.0, 2.0),)
    iterations: int = 200
    repeats: int = 5
    holdout: float = 0.0
    seed: int = 1

    def __post_init__(self) -> None:
        whole_number("iterations", self.iterations, 1, MAX_ITERATIONS)
        whole_number("repeats", self.repeats, 1, MAX_REPEATS)
        whole_number("seed", self.seed, 0, MAX_STUDY_SEED)
        real_number("holdout", self.holdout, 0.0, 0.9)
        object.__setattr__(self, "configs", labelled(self.configs))
        if isinstance(self.structure, Auto):
            n, m, delay = self.structure.orders()
            needed = max(SHORTEST, 3 * n + 2 * m + delay + 3)
        else:
            needed = 2 * len(self.box) + self.structure.delay + 1
        if self.fitted < needed:
            raise InputError(f"This model needs at least {needed:,} samples to fit, but has {self.fitted:,}.", "length")
        if self.automatic:
            self._check_for_automatic_fit()
        seconds = sum(task.seconds for task in self.tasks)
        if seconds > MAX_CORE_HOURS * 3600:
            raise InputError(
                f"This would take about {wording.duration(seconds)} on one core, and the limit is "
                f"{MAX_CORE_HOURS} hours: lower the repeats or the iterations.",
                "repeats",
            )

    def _check_for_automatic_fit(self) -> None:
        if self.fresh:
            raise InputError("An automatic fit chooses one structure for one record, not for fresh ones.", "fresh")
        record = self._first_record
        for name, series in (("input", record.x), ("output", record.y)):
            if not np.ptp(series[: self.fitted]):
                where = "in the fitted part, so hold out less" if np.ptp(series) else "so check the columns"
                hint = " A step test needs some rows from before the step." if name == "input" else ""
                raise InputError(f"The {name} never changes{' ' if np.ptp(series) else ', '}{where}.{hint}", "columns")

    @property
    def automatic(self) -> bool:
        return isinstance(self.structure, Auto)

    @property
    def given(self) -> Structure:
        assert isinstance(self.structure, Structure)
        return self.structure

    @property
    def box(self) -> Floats:
        return as_box(self.bounds[0] if len(self.bounds) == 1 else list(self.bounds), len(self.given.names))

    @property
    def fresh(self) -> bool:
        return isinstance(self.source, Plant) and self.source.fresh

    @cached_property
    def _first_record(self) -> Measurements:
        return self.source if isinstance(self.source, Measurements) else plant_record(*self.source[:3])

    def record(self, repeat: int) -> Measurements:
        if isinstance(self.source, Plant) and self.source.fresh and repeat:
            return plant_record(self.source.length, self.source.noise, run_seed(self.source.seed, repeat))
        return self._first_record

    @property
    def fitted(self) -> int:
        """How many samples the fit sees."""
        return round(len(self._first_record.x) * (1 - self.holdout))

    def problem(self, repeat: int) -> Problem:
        record = self.record(repeat)
        return self.given.problem(record.x[: self.fitted], record.y[: self.fitted], self.box)

    @cached_property
    def key(self) -> str:
        source = self.source.digest if isinstance(self.source, Measurements) else self.source
        parts = source, self.structure, self.bounds, self.iterations, self.holdout, self.seed
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    @cached_property
    def tasks(self) -> list["Fit"]:
        task = functools.partial(AutomaticFit, shared=_SharedStructure()) if self.automatic else Fit
        swarms = [task(self, config, repeat) for repeat in range(self.repeats) for config in self.configs]
        return [task(self, None, repeat) for repeat in range(self.repeats if self.fresh else 1)] + swarms


@dataclass(frozen=True, eq=False)
class Fit:
    """A task: one repeat of one algorithm or, without a `config`, of least squares."""

    plan: Identification
    config: Config | None
    repeat: int

    @property
    def label(self) -> str:
        return self.config.label if self.config else BASELINE

    @property
    def key(self) -> str:
        return f"fit {self.plan.key} {self.config} {self.repeat}"

    @property
    def seconds(self) -> float:
        evaluations = self.config.evaluations_per_iteration * self.plan.iterations if self.config else 1000
        own = find_algorithm(self.config.algorithm).nanoseconds[0] if self.config else 30_000
        return evaluations * (own + self.plan.given.nanoseconds(self.plan.fitted)) * 1e-9 + 0.005

    @property
    def python_parts(self) -> set[str]:
        return set()  # the cost dominates, and it releases the GIL

    def execute(self, watch: Watch | None = None) -> Estimate:
        plan = self.plan
        if self.config is None:
            return _least_squares(plan, self.repeat)
        driver, path = self._run_swarm(self.config, plan.problem(self.repeat), watch)
        return Estimate(Wiener.of(plan.given, driver.best_x), driver.best_f, path)

    def _run_swarm(self, config: Config, problem: Problem, watch: Watch | None) -> tuple[Driver, Floats]:
        plan = self.plan
        algorithm, seed = find_algorithm(config.algorithm), run_seed(plan.seed, self.repeat)
        driver = Driver(problem, algorithm, config.values, Budget(None, plan.iterations), seed)
        if watch:
            watch(driver)
        path, steps = [], LATER_PATH_STEPS if self.repeat else PATH_STEPS
        with contextlib.suppress(NeverFiniteError):
            for iteration in np.unique(np.linspace(0, plan.iterations, steps + 1).round()):
                driver.advance(int(iteration))
                path.append([driver.iteration, *driver.best_x])
        return driver, np.array(path)


class _CancelledError(Exception):
    pass


class _Progress:
    """What the job watches in place of a driver. An automatic fit also works, and can be cancelled, outside a swarm."""

    def __init__(self) -> None:
        self.stop_reason: str | None = None
        self.driver: Driver | None = None
        self.surveyed = 0.0

    @property
    def is_compiling(self) -> bool:
        return self.driver is not None and self.driver.is_compiling

    @property
    def share_done(self) -> float:
        return 0.9 * self.driver.share_done if self.driver else self.surveyed

    def cancel(self) -> None:
        self.stop_reason = "cancelled"

    def check(self) -> None:
        if self.stop_reason:
            raise _CancelledError


class _SharedStructure:
    """The structure that the first task to run chooses for all.

    Tasks run one at a time under the `lock`, since threads gain nothing under the GIL.
    """

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.choice: ChosenStructure | None = None


@dataclass(frozen=True, eq=False)
class AutomaticFit(Fit):
    """A task of an automatic fit."""

    shared: _SharedStructure = field(kw_only=True)

    @property
    def seconds(self) -> float:
        searched, polish = min(self.plan.fitted, SEARCHED_SAMPLES), 0.06 + 2.5e-5 * self.plan.fitted
        if self.config is None:
            return 0.5 + 6e-4 * searched + polish
        return self.config.evaluations_per_iteration * self.plan.iterations * (1e-4 + 6e-8 * searched) + polish

    def execute(self, watch: Watch | None = None) -> Estimate:
        from swarmcore.identify.automatic import one_thread  # slow to import

        progress = _Progress()
        if watch:
            watch(cast(Driver, progress))
        try:
            with self.shared.lock, one_thread(), np.errstate(all="ignore"):
                return self._estimate(progress)
        except _CancelledError:
            return Estimate(Wiener((), (0.0,)), math.inf, np.empty((0, 2)))  # the job drops it

    def _estimate(self, progress: _Progress) -> Estimate:
        from swarmcore.identify import automatic, descent

        plan, shared = self.plan, self.shared
        assert isinstance(plan.structure, Auto)
        x, y = plan.record(0).x[: plan.fitted], plan.record(0).y[: plan.fitted]
        record = descent.ScaledRecord.of(x, y, progress.check, plan.structure.offsets)
        if shared.choice is None:
            shared.choice = automatic.choose(record, plan.structure, functools.partial(setattr, progress, "surveyed"))
        start, rows, unpolished, linear = shared.choice.chosen, [], None, None
        search = automatic.SwarmProblem(record.head(shared.choice.length), start)
        if self.config is None:
            linear = None if start is shared.choice.linear else automatic.polished(record, shared.choice.linear)[0]
        elif search.dim:
            driver, path = self._run_swarm(self.config, search.problem, functools.partial(setattr, progress, "driver"))
            unpolished = automatic.SwarmProblem(record, start).alone(driver.best_x)
            start = search.candidate(driver.best_x)
            rows = [[row[0], *search.coefficients(row[1:])] for row in path]
        wiener, final = automatic.polished(record, start)
        idle = automatic.without_input(record, final, len(plan.record(0).y))
        cost = float(np.square(y - wiener.simulate(x)).sum())
        return Estimate(wiener, cost if math.isfinite(cost) else math.inf, np.array(rows), unpolished, linear, idle)


def _least_squares(plan: Identification, repeat: int) -> Estimate:
    """SciPy's trust-region least squares, from a linear (ARX) fit made stable. It gets no help from the swarms."""
    from scipy.optimize import least_squares  # slow to import

    structure, record, (lower, upper) = plan.given, plan.record(repeat), plan.box.T
    x, y = record.x[: plan.fitted], record.y[: plan.fitted]

    def errors(theta: Floats) -> Floats:
        return np.asarray(np.nan_to_num(structure.simulate(theta, x) - y, nan=_HUGE).clip(-_HUGE, _HUGE))

    def delayed(series: Floats, lag: int) -> Floats:
        return np.concatenate([np.zeros(lag), series])[: len(series)]

    past = [-delayed(y, 1 + lag) for lag in range(structure.n)]
    past += [delayed(x, 1 + structure.delay + lag) for lag in range(structure.m)]
    start = np.linalg.lstsq(np.column_stack(past), y)[0].clip(lower, upper)
    a, inside = stabilised(start[: structure.n]), slice(structure.n)
    for _ in range(100):  # clipping to the bounds can unsettle it again, so draw the poles in until it does not
        start[inside] = a.clip(lower[inside], upper[inside])
        if (abs(np.roots([1.0, *start[inside]])) < 1).all():
            break
        a = a * 0.95 ** np.arange(1, structure.n + 1)
    with np.errstate(all="ignore"):
        # A square root's slope is unbounded at zero, which a fine difference would mistake for the trend.
        theta = least_squares(errors, start, bounds=(lower, upper), diff_step=1e-3, max_nfev=100).x
        theta = least_squares(errors, theta, bounds=(lower, upper), max_nfev=100).x
    cost, no_path = plan.problem(repeat)(theta), np.empty((0, 1 + len(theta)))
    return Estimate(Wiener.of(structure, theta), cost if math.isfinite(cost) else math.inf, no_path)
