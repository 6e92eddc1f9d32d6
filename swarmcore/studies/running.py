"""Runs tasks to their end while the caller waits."""

import contextlib
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from swarmcore.errors import true_or_false
from swarmcore.files.disk import read_bytes
from swarmcore.files.text import MAX_TOML_MEGABYTES
from swarmcore.plugins import look_afresh
from swarmcore.studies.cluster import Cluster
from swarmcore.studies.job import Job, Task
from swarmcore.studies.pool import SLOW_SECONDS, Pool
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.spec_file import read_spec
from swarmcore.studies.store import Store
from swarmcore.studies.study import Study
from swarmcore.waiting import COMPILING, attach, progress_shown

AnyJob = TypeVar("AnyJob", bound=Job)
Salvage = Callable[[AnyJob], tuple[Any, str]]
"""What an interrupted job has to show, if anything, and a sentence on that."""


@contextlib.contextmanager
def _keeping_the_finished(job: AnyJob, salvage: Salvage[AnyJob] | None) -> Iterator[None]:
    """As in a single run, Ctrl-C goes on to stop the caller's program, and takes the result with it."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        result, sentence = salvage(job) if salvage and job.results else (None, "")
        attach(interrupt, result, f"{sentence} {job.store_note}".strip())
        raise


def run_job(
    make: Callable[[Store | None], AnyJob],
    workers: int | None,
    scheduler: str | None,
    store: bool,
    on_progress: Callable[[AnyJob], None],
    salvage: Salvage[AnyJob] | None = None,
) -> AnyJob:
    """The job, complete. An exception in a task reaches the caller."""
    look_afresh()
    with contextlib.ExitStack() as stack:
        kept = stack.enter_context(contextlib.closing(Store())) if store else None
        job = make(kept)
        stack.enter_context(_keeping_the_finished(job, salvage))
        stack.enter_context(progress_shown(lambda: (job.share_done, COMPILING if job.is_compiling else job.counted)))
        pool: Pool | Cluster = Cluster(scheduler) if scheduler else Pool(workers)
        stack.callback(pool.close)
        stack.callback(job.cancel)
        pool.submit(job)
        said: set[str] = set()
        started = time.monotonic()
        while not job.wait(0.1):
            unsaid = {name: why for name, why in dict(job.obstacles).items() if name not in said and workers != 1}
            while unsaid and time.monotonic() - started > SLOW_SECONDS:
                name, obstacle = unsaid.popitem()
                said.add(name)
                text = f"The runs of {name} take turns on one core of this machine: it cannot be copied ({obstacle})."
                warnings.warn(text, stacklevel=4)
            on_progress(job)
        on_progress(job)
        if job.error:
            raise job.error
    if kept and kept.trouble:
        warnings.warn(kept.trouble, stacklevel=4)
    return job


def run_tasks(
    tasks: Iterable[Task],
    workers: int | None = None,
    scheduler: str | None = None,
    store: bool = True,
    on_progress: Callable[[Job], None] = lambda job: None,
    salvage: Salvage[Job] | None = None,
) -> dict[str, Any]:
    """Each task's result by its key."""
    return run_job(lambda kept: Job(tasks, kept), workers, scheduler, store, on_progress, salvage).results


def run_study(
    spec: Mapping[str, Any] | str | Path | StudySpec,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: bool = True,
) -> Study:
    """Run several algorithms or settings on several problems, each on many seeds.

    After Ctrl-C, the `KeyboardInterrupt` has a `result`: a study of the finished runs, or None if there are none.

    Args:
        spec: A study spec, as a mapping or the path of a TOML file. Its `problems` may include your own `Problem`s.
        workers: How many runs are done at once. The default is one for each core. It changes no result.
        scheduler: The address of a Dask scheduler, whose cluster then does the runs.
        store: Whether finished runs are kept on disk, and reused.

    Returns:
        The study, for `compare`, `sensitivity`, `confirm`, `success_table` and `save_study`.

        - `table`: a DataFrame with a row for each run: its result, its best point, and the slacks of its constraints.
        - `complete`: whether every run has finished.
        - `spec`: what was asked for, which `run_study` accepts again.

    Examples:
        >>> import swarmcore as sc
        >>> spec = {"algorithms": ["abc", "random"], "problems": ["sphere"], "dim": 2, "runs": 8, "max_evals": 4000}
        >>> study = sc.run_study(spec)
        >>> study.complete, len(study.table), int(study.table.evaluations.max())
        (True, 16, 4000)
    """
    if isinstance(spec, str | Path):
        spec = read_spec(read_bytes(spec, MAX_TOML_MEGABYTES))
    elif isinstance(spec, StudySpec):
        spec = replace(spec)  # without the tasks that it remembers, which hold the user's code as it was
    else:
        spec = StudySpec.from_dict(spec)
    planned = spec

    def so_far(job: Job) -> tuple[Study, str]:
        where = "The exception's `result` is a study of them: at a prompt, `sys.last_value.result`."
        return Study.collect(planned, job.snapshot()), f"{job.counted} had finished. {where}"

    results = run_tasks(spec.tasks.values(), workers, scheduler, true_or_false("store", store), salvage=so_far)
    return Study.collect(spec, results)
