"""Runs a job's tasks on a Dask cluster."""

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from swarmcore.engine.driver import ENGINE_VERSION
from swarmcore.errors import InputError
from swarmcore.plugins import LOADED
from swarmcore.studies.job import Job, Task
from swarmcore.studies.pool import execute_elsewhere

CONNECT_SECONDS = 10


def _execute(task: Task, plugins: Sequence[Path], engine: int) -> Any:
    if engine != ENGINE_VERSION:
        raise InputError(f"A worker has engine version {ENGINE_VERSION}, but the study needs {engine}.", "scheduler")
    return execute_elsewhere(task, plugins)


class Cluster:
    """Takes the place of a `Pool`. Dask runs a lost worker's tasks again on the others."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("A scheduler needs Dask: install Swarm Lab with its extra, '.[cluster]'.") from None
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}", "scheduler") from None
        self._as_completed = distributed.as_completed

    def submit(self, job: Job) -> Job:
        job.start()
        threading.Thread(target=self._collect, args=(job,), daemon=True).start()
        return job

    def _collect(self, job: Job) -> None:
        try:
            tasks = list(iter(job.take, None))
            futures = self._client.map(_execute, tasks, plugins=list(LOADED), engine=ENGINE_VERSION, pure=False)
            by_key = {future.key: task for future, task in zip(futures, tasks, strict=True)}
            for future in self._as_completed(futures, loop=self._client.loop):
                job.finish(by_key[future.key], future.result())
                future.release()
        except BaseException as error:
            job.fail(error)

    def close(self) -> None:
        self._client.close()
