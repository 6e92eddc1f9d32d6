"""What belongs to one visitor, and the workers and store that all of them share."""

import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard import presence
from dashboard.live import spare_time
from dashboard.live.page import LivePage, is_quick
from swarmcore.studies.job import Job, Task, snapshots_of
from swarmcore.studies.pool import Pool, start_alone
from swarmcore.studies.store import Store
from swarmcore.tuning.plan import Plan
from swarmcore.tuning.search import SearchJob
from swarmcore.watching.recording import Recording

SHORT_SECONDS = 1.0
QUICK_JOB_WAITS = 25

_shared: list[tuple[Pool, Store]] = []
_sharing = threading.Lock()


def shared() -> tuple[Pool, Store]:
    with _sharing:
        if not _shared:
            _shared.append((Pool(give_way=spare_time.give_way), Store()))
        return _shared[0]


def shut_down() -> None:
    with _sharing:
        while _shared:
            pool, store = _shared.pop()
            pool.close()
            store.close()


@dataclass
class Work:
    """A job, with the plan it was made from. `offered` says that a page has shown it before.

    A search makes its runs up as it goes, and so has no `tasks`.
    """

    identity: Hashable
    plan: Any
    tasks: list[Task]
    job: Job
    offered: bool = False
    memo: dict[Any, Any] = field(default_factory=dict)

    def start(self) -> None:
        """Also resumes. A short job skips the queue, so that nobody's study can hold up an Explore page."""
        if self.job.cancelled:
            self.job = self.job.resumed()
        if self.job.started is None and not self.job.complete:
            (start_alone if self.job.core_seconds < SHORT_SECONDS else shared()[0].submit)(self.job)
            if self.tasks and is_quick(self.tasks) and not any(map(snapshots_of, self.tasks)):
                self._see_through()

    def _see_through(self) -> None:
        """On a crowded server, a progress bar and a second run of the page would cost more than these runs."""
        for _ in range(QUICK_JOB_WAITS):
            if self.job.wait(0.2) or self.job.is_compiling:
                return

    def derived(self, key: Hashable, make: Callable[[], Any]) -> Any:
        """`make()`, remembered until the key changes or another run finishes."""
        stamp = key, len(self.job.results)
        if stamp not in self.memo:
            self.memo = {stamp: make()}
        return self.memo[stamp]


class Visitor:
    """Each slot holds one piece of work, so that a visitor's memory is bounded."""

    def __init__(self) -> None:
        self.slots: dict[str, Work] = {}
        self.watched: deque[Recording] = deque(maxlen=2)
        self.live = LivePage()

    def work(
        self, slot: str, identity: Hashable, plan: Any, tasks: Callable[[], Iterable[Task]], stored: bool = True
    ) -> Work:
        def make(known: dict[str, Any]) -> Work:
            listed = list(tasks())
            return Work(identity, plan, listed, Job(listed, shared()[1] if stored else None, known))

        return self._in_slot(slot, identity, make)

    def search(self, slot: str, plan: Plan) -> Work:
        return self._in_slot(slot, plan, lambda known: Work(plan, plan, [], SearchJob(plan, shared()[1], known)))

    def _in_slot(self, slot: str, identity: Hashable, make: Callable[[dict[str, Any]], Work]) -> Work:
        """The slot's work, if it has this identity; else that is cancelled, and new work takes its place."""
        current = self.slots.get(slot)
        if current is None or current.identity != identity:
            current = make(self.live.previewed | (current.job.reusable() if current else {}))
            self.leave(slot)
            self.slots[slot] = current
        return current

    def leave(self, *slots: str) -> None:
        for slot in slots:
            if work := self.slots.pop(slot, None):
                work.job.cancel()

    def release(self) -> None:
        self.leave(*self.slots)
        self.watched.clear()
        self.live.clear()


def visitor() -> Visitor:
    """Outlasts a lost connection, as the session does."""
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = Visitor()
    found: Visitor = st.session_state["visitor"]
    return found


def arrive() -> None:
    """At the start of each run of a page."""
    presence.when_gone(visitor().release)
    visitor().live.begin()
