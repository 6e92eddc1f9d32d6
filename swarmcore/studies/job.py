"""A set of tasks in progress: what is done, what is left, and the means to cancel."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

from swarmcore import wording
from swarmcore.engine.driver import Driver
from swarmcore.snapshots.snapshot import Snapshot
from swarmcore.studies.runs import RunRecord
from swarmcore.studies.spec import cores
from swarmcore.studies.store import Store


class Task(Protocol):
    """A piece of work. `execute` shows `watch` each driver before it advances it. `seconds` is an estimate."""

    @property
    def key(self) -> str: ...
    @property
    def seconds(self) -> float: ...
    @property
    def python_parts(self) -> set[str]: ...
    def execute(self, watch: Callable[[Driver], None] | None = None) -> Any: ...


def snapshots_of(task: Task) -> list[Snapshot]:
    """The user's own code in a task. Tasks that can hold some have `snapshots`."""
    return list(getattr(task, "snapshots", {}).values())


def can_be_copied(task: Task) -> bool:
    return not any(snapshot.obstacle for snapshot in snapshots_of(task))


def is_certain(task: Task) -> bool:
    """Whether the same key always means the same result, so that the result may be used again."""
    return not getattr(task, "is_timed", False) and all(each.certain for each in snapshots_of(task))


class Job:
    """Tasks to be done, and their progress. `results` holds each finished task's result by its key.

    It starts with what is `known` or stored.
    Tasks that cannot be copied share their state, so they go in order to whoever takes the first of them.
    """

    def __init__(
        self, tasks: Iterable[Task], store: Store | None = None, known: Mapping[str, Any] | None = None
    ) -> None:
        distinct = {task.key: task for task in tasks}
        self._tasks, self.size, self.store = list(distinct.values()), len(distinct), store
        self.results: dict[str, Any] = {key: result for key, result in (known or {}).items() if key in distinct}
        own_code = {key: snapshots_of(task) for key, task in distinct.items()}
        self._doubtful = {key for key, task in distinct.items() if not is_certain(task)}
        wanted = [key for key in distinct if key not in self.results and key not in self._doubtful]
        self.results |= store.get(wanted) if store else {}
        self.obstacles = {each.name: each.obstacle for some in own_code.values() for each in some if each.obstacle}
        left = [task for key, task in distinct.items() if key not in self.results]
        self._in_order = deque(task for task in left if not can_be_copied(task))
        self.pending = deque([self._in_order.popleft()] if self._in_order else [])
        self.pending.extend(filter(can_be_copied, left))
        self.interpreter = threading.Lock()
        """Held by the one run in Python that is under way in this process."""
        self.error: BaseException | None = None
        self.cancelled = False
        self.started: float | None = None
        self.drivers: dict[str, Driver] = {}
        self._estimates = {task.key: task.seconds for task in left}
        self.core_seconds = sum(self._estimates.values())
        self.seconds_after = 0.0
        """Core seconds of like work that will follow, if this job is one batch of many."""
        self._reused, self._seconds_done = len(self.results), 0.0
        self._lock, self._ended, self._delivered = threading.Lock(), threading.Event(), threading.Event()
        if not self.pending:
            self._ended.set()

    @property
    def complete(self) -> bool:
        return len(self.results) == self.size

    @property
    def running(self) -> bool:
        return self.started is not None and not self._ended.is_set()

    @property
    def is_compiling(self) -> bool:
        with self._lock:
            return any(driver.is_compiling for driver in self.drivers.values())

    @property
    def counted(self) -> str:
        """How far it has come, in words."""
        return f"{len(self.results):,} of {wording.count(self.size, 'run')}"

    @property
    def own_share(self) -> float:
        with self._lock:
            underway = sum(self._estimates[key] * driver.share_done for key, driver in self.drivers.items())
            return min(1.0, (self._seconds_done + underway) / self.core_seconds) if self.core_seconds else 1.0

    @property
    def share_done(self) -> float:
        reused = self._reused / max(self.size, 1)
        return 1.0 if self.complete else reused + (1.0 - reused) * self.own_share

    @property
    def seconds_left(self) -> float:
        """From the estimates at first, and from the pace so far once there is one."""
        share, elapsed = self.own_share, time.monotonic() - (self.started or time.monotonic())
        if share < 0.02 or elapsed < 1.0:
            return (1.0 - share) * self.core_seconds / min(cores(), max(1, self.size - len(self.results)))
        return elapsed * (1.0 - share) / share

    def start(self, submit: Callable[["Job"], object]) -> None:
        """Called by whoever will do the tasks. A job that leads to further jobs gives them to `submit`."""
        self.started = time.monotonic()

    def resumed(self) -> "Job":
        """A job, not yet started, that goes on from where this one was cancelled."""
        return Job(self._tasks, self.store, self.snapshot())

    def snapshot(self) -> dict[str, Any]:
        with self._lock:
            return dict(self.results)

    def reusable(self) -> dict[str, Any]:
        """The results that another job may take as known."""
        return {key: result for key, result in self.snapshot().items() if key not in self._doubtful}

    @property
    def unstored(self) -> int:
        """How many of the finished results no store holds."""
        results = self.snapshot()
        if self.store is None or self.store.trouble:
            return len(results)
        return sum(key in self._doubtful or not isinstance(each, RunRecord) for key, each in results.items())

    @property
    def store_note(self) -> str:
        """A sentence for after Ctrl-C, on which finished runs a second try will find in the store."""
        if not self.results:
            return "No run had finished."
        if self.store is None or self.unstored == len(self.results):
            return "The finished runs are not in the run store, so a second try would start afresh."
        which = f"All but {self.unstored:,} of the finished runs" if self.unstored else "The finished runs"
        return f"{which} are in the run store, {self.store.path}, so a second try goes on from there."

    def take_in_order(self) -> Task | None:
        with self._lock:
            return self._in_order.popleft() if self._in_order else None

    def take(self) -> Task | None:
        with self._lock:
            return self.pending.popleft() if self.pending else None

    def watch(self, task: Task, driver: Driver) -> None:
        with self._lock:
            self.drivers[task.key] = driver
            if self.cancelled:
                driver.cancel()

    def finish(self, task: Task, result: Any) -> None:
        with self._lock:
            driver = self.drivers.pop(task.key, None)
            if driver and driver.stop_reason == "cancelled":
                return
        if self.store and isinstance(result, RunRecord) and task.key not in self._doubtful:
            self.store.put(task.key, result)
        with self._lock:
            self.results[task.key] = result
            self._seconds_done += self._estimates[task.key]
            self._delivered.set()
            if self.complete:
                self._ended.set()

    def fail(self, error: BaseException) -> None:
        if not self.cancelled:
            self.error = error
        self.cancel()

    def cancel(self) -> None:
        with self._lock:
            self.cancelled = not self.complete
            self.pending.clear()
            self._in_order.clear()
            for driver in self.drivers.values():
                driver.cancel()
        self._ended.set()

    def wait_for_a_result(self, seconds: float) -> None:
        self._delivered.wait(seconds)

    def wait(self, seconds: float | None = None) -> bool:
        """True once the job is complete, cancelled or failed."""
        return self._ended.wait(seconds)
