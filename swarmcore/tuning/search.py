"""A search in progress. It is a job that makes its runs up as it goes, and hands them to the workers in batches."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError
from typing import Any

from swarmcore.errors import true_or_false
from swarmcore.studies.job import Job, is_certain
from swarmcore.studies.running import run_job
from swarmcore.studies.runs import RunSpec
from swarmcore.studies.store import Store
from swarmcore.tuning.found import Found, Progress
from swarmcore.tuning.plan import RUNS, TRIALS, Plan
from swarmcore.tuning.procedure import Procedure

STAGES = {
    "search": "Trying settings",
    "final": "Running the best few again",
    "check": "Checking on fresh seeds",
    "ablation": "Finding the changes that earn the gain",
}


class SearchJob(Job):
    """A search that is under way. `progress` grows with each batch, and `found` is set at the end.

    Until then `size` is the most runs that it can take.
    To resume is to start again with the finished runs known: the same seed asks for the same runs.
    """

    def __init__(self, plan: Plan, store: Store | None = None, known: Mapping[str, Any] | None = None) -> None:
        super().__init__([], store)
        self._ended.clear()
        self.plan, self.size, self.core_seconds = plan, plan.size, plan.core_seconds
        self.progress, self.stage = Progress(), STAGES["search"]
        self.found: Found | None = None
        self._known = dict(known or {})
        self._batch = Job([])
        self._passed = self._passing = self._passed_before = 0
        self._submit: Callable[[Job], object] = lambda job: None

    @property
    def complete(self) -> bool:
        return self.found is not None

    @property
    def is_compiling(self) -> bool:
        return self._batch.is_compiling

    @property
    def counted(self) -> str:
        trials, planned = len(self.progress.trials), self.plan.trials
        return self.stage if trials == planned and not self.complete else f"{trials} of {planned} trials"

    @property
    def _runs_passed(self) -> float:
        return self._passed + self._passing * self._batch.share_done

    @property
    def own_share(self) -> float:
        return min(0.99, max(0.0, self._runs_passed - self._passed_before) / max(1, self.size - self._passed_before))

    @property
    def share_done(self) -> float:
        return 1.0 if self.complete else min(0.99, max(self._runs_passed, self._passed_before) / self.size)

    @property
    def seconds_left(self) -> float:
        share, elapsed = self.own_share, time.monotonic() - (self.started or 0.0)
        if not self.running or share < 0.1:
            return (1.0 - self.share_done) * self.plan.seconds
        return elapsed * (1.0 - share) / share

    def start(self, submit: Callable[[Job], object]) -> None:
        super().start(submit)
        self._submit = submit
        threading.Thread(target=self._run, daemon=True).start()

    def resumed(self) -> "SearchJob":
        again = SearchJob(self.plan, self.store, self._known | self.snapshot() | self._batch.snapshot())
        again.results, again._doubtful, again.progress = self.snapshot(), set(self._doubtful), self.progress
        again._passed_before = max(self._passed, self._passed_before)
        return again

    def cancel(self) -> None:
        super().cancel()
        self._batch.cancel()

    def _run(self) -> None:
        try:
            found = Procedure(self.plan, self).carry_out()
        except BaseException as error:
            self.fail(error)
            return
        with self._lock:
            if not self.cancelled:
                self.found, self.size, self._known = found, len(self.results), {}
        self._ended.set()

    def enter(self, stage: str) -> None:
        sizes = self.plan.stage_sizes
        self.stage, self._passed = STAGES[stage], sum(list(sizes.values())[: list(sizes).index(stage)])

    def report(self, progress: Progress) -> None:
        if len(progress.trials) >= len(self.progress.trials):
            self.progress = progress
        self._delivered.set()

    def results_of(self, runs: Sequence[RunSpec]) -> list[Any]:
        known = {run.key: self._known[run.key] for run in runs if run.key in self._known}
        batch = Job(runs, self.store, known)
        batch.seconds_after = (1.0 - self.share_done) * (self.core_seconds - self.plan.serial_seconds)
        with self._lock:
            if self.cancelled:
                raise CancelledError
            self._batch, self._passing = batch, len(runs)
            self._doubtful |= {run.key for run in runs if not is_certain(run)}
            self.obstacles |= batch.obstacles
        if not batch.complete:
            self._submit(batch)
            batch.wait()
        done = batch.snapshot()
        with self._lock:
            self.results |= done
            self._known |= done
            if batch.complete:
                self._passed, self._passing = self._passed + len(runs), 0
        if not batch.complete:
            raise batch.error or CancelledError
        return [done[run.key] for run in runs]


def _so_far(search: SearchJob) -> tuple[Progress, str]:
    return search.progress, search.progress.sentence


def run_search(
    plan: Plan,
    workers: int | None = None,
    scheduler: str | None = None,
    store: bool = True,
    on_progress: Callable[[SearchJob], None] = lambda search: None,
) -> Found:
    found = run_job(lambda kept: SearchJob(plan, kept), workers, scheduler, store, on_progress, _so_far).found
    assert found is not None  # or it would have raised
    return found


def tune(
    algorithm: str,
    problems: Any,
    *,
    dim: int | None = None,
    max_evals: int | None = None,
    trials: int = TRIALS,
    seed: int = 1,
    params: Mapping[str, Any] | None = None,
    runs: int = RUNS,
    workers: int | None = None,
    scheduler: str | None = None,
    store: bool = True,
) -> Found:
    """Search an algorithm's parameters for the least error, and check the best setting on fresh seeds.

    After Ctrl-C, the `KeyboardInterrupt` has a `result`, whose `trials` are those that were scored.

    Args:
        algorithm: The algorithm's key.
        problems: One problem or a list, as in a study's spec. Your own `Problem`s are allowed.
        dim: The dimension of the problems that do not give their own.
        max_evals: The budget of every run. The default is 500 for each dimension.
        trials: How many settings are tried.
        seed: The seed of the search. One seed gives one answer on any number of cores.
        params: Limits on the search, by parameter. A value holds a parameter, a pair `(low, high)` sets a number's
            range, and a list narrows a choice.
        runs: The runs of each trial on each problem.
        workers: How many runs are done at once. The default is one for each core. It changes no result.
        scheduler: The address of a Dask scheduler, whose cluster then does the runs.
        store: Whether finished runs are kept on disk, and reused.

    Returns:
        What the search found.

        - `params`: a value for every parameter, for `optimize`. They are the defaults if nothing beat them.
        - `improved`: whether the best setting beat the default on fresh seeds.
        - `sentence`: the main finding.
        - `notes`: exceptions, feasible runs, whether the gain carries over to other problems, and caveats.
        - `importance`: each searched parameter's share, largest first. All are 0 if the trials show no clear pattern.
        - `trials`: a DataFrame with each trial's score, its setting, and its `trouble` if it was illegal.
        - `confirmation`: as from `confirm`. Its `table` has the gains with their intervals.
        - `ablation`: the steps from the default to the best setting, each with its `changes`, its `score` and its
          `share` of the gain.
        - `along(name)`: the modelled score along one parameter.
        - `map(x, y)`: the modelled score over two parameters.
        - `spec`: a study of the best setting against the default, for `run_study`.
        - `snippet`: Python that repeats the search.

    Examples:
        >>> import swarmcore as sc
        >>> found = sc.tune("abc", "sphere", dim=2, max_evals=300, trials=8, params={"colony": (6, 12)})
        >>> found.improved, 6 <= found.params["colony"] <= 12, len(found.trials)
        (True, True, 8)
    """
    plan = Plan.of(
        algorithm, problems, dim=dim, max_evals=max_evals, trials=trials, runs=runs, seed=seed, params=params
    )
    return run_search(plan, workers, scheduler, true_or_false("store", store))
