"""Runs a job's tasks on a Dask cluster."""

import logging
import os
import threading
import time
from concurrent.futures import CancelledError
from typing import Any

from swarmcore.engine.driver import ENGINE_VERSION
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Real
from swarmcore.studies.job import Job, Task, can_be_copied
from swarmcore.studies.pool import WORKER_DIED, work_through
from swarmcore.studies.runs import RunSpec

CONNECT_SECONDS = 10
PATIENCE = Real("SWARMLAB_WORKER_WAIT", 20.0, 0.0, 1e7)
_POLL_SECONDS = 1.0


def _versions(task: Task) -> list[str]:
    """The versions of the engine and of the library behind the task's function. Snapshots check their own."""
    libraries = task.problem.kind.libraries() if isinstance(task, RunSpec) else []
    return [f"engine version {ENGINE_VERSION}", *libraries]


def _execute(task: Task, versions: list[str]) -> Any:
    for own, needed in zip(_versions(task), versions, strict=False):
        if own != needed:
            raise InputError(f"A worker has {own}, but the study needs {needed}.", "scheduler")
    return task.execute()


class Cluster:
    """Takes the place of a `Pool`. Dask runs a lost worker's tasks again on the others."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("A scheduler needs Dask: install Swarm Lab with its extra, '.[cluster]'.") from None
        self._address = address
        self._patience = PATIENCE.parse(os.environ.get(PATIENCE.name, str(PATIENCE.default)))
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}", "scheduler") from None
        self._dask = distributed

    def submit(self, job: Job) -> Job:
        job.start(self.submit)
        tasks = list(iter(job.take, None))
        work_through(job, [task for task in tasks if not can_be_copied(task)])
        if sent := list(filter(can_be_copied, tasks)):
            collected = threading.Event()
            threading.Thread(target=self._collect, args=(job, sent, collected), daemon=True).start()
            threading.Thread(target=self._watch_workers, args=(job, collected), daemon=True).start()
        return job

    def _lost(self) -> InputError:
        return InputError(f"The Dask scheduler at {self._address} has stopped answering.", "scheduler")

    def _collect(self, job: Job, tasks: list[Task], collected: threading.Event) -> None:
        try:
            futures = self._client.map(_execute, tasks, list(map(_versions, tasks)), pure=False)
            by_key = {future.key: task for future, task in zip(futures, tasks, strict=True)}
            for future in self._dask.as_completed(futures, loop=self._client.loop):
                job.finish(by_key[future.key], future.result())
                future.release()
        except self._dask.KilledWorker:
            job.fail(InputError(WORKER_DIED, "scheduler"))
        except CancelledError:
            job.fail(self._lost())
        except BaseException as error:
            job.fail(error)
        finally:
            collected.set()

    def _watch_workers(self, job: Job, collected: threading.Event) -> None:
        """Fails the job if the cluster stays without workers, since Dask itself would wait for ever."""
        last_seen = time.monotonic()
        while not collected.wait(_POLL_SECONDS) and job.running:
            try:
                if self._client.nthreads():
                    last_seen = time.monotonic()
                    continue
                trouble = InputError(
                    f"The Dask scheduler at {self._address} has had no workers for {self._patience:g} s. Start one "
                    f"with `dask worker {self._address}`, or set {PATIENCE.name} to the seconds to wait.",
                    "scheduler",
                )
            except Exception:  # a closed connection shows itself in many ways
                trouble = self._lost()
            if time.monotonic() - last_seen > self._patience:
                job.fail(trouble)

    def close(self) -> None:
        log = logging.getLogger("distributed.client")  # it prints tracebacks if closed while it tries to reconnect
        disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = disabled
