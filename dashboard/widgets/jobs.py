"""A job on a page: when it may start, its progress, Cancel and Resume, and results that fill in live."""

import itertools
import logging
from collections.abc import Callable

import streamlit as st

from dashboard.live import spare_time
from dashboard.visitor import Work, shared
from dashboard.widgets import browser, display
from dashboard.widgets.form import EndPage, Form
from swarmcore import wording
from swarmcore.errors import InputError
from swarmcore.studies.job import Job
from swarmcore.tuning.search import SearchJob

FREE_SECONDS, TOUCHED_SECONDS = 6.0, 30.0
"""Core seconds up to which a job starts unasked: after a link, and after a changed widget."""
VERDICT_SECONDS = 30.0
"""The same after a link to Papers. Its runs are few and stored, so they are paid for once, by the first visitor."""
REFRESH_SECONDS, FIRST_RESULT_SECONDS = 0.6, 0.3
COMPILING = "Compiling this algorithm. That takes a few seconds, the first time only."


def start_if_allowed(
    work: Work,
    form: Form,
    touched_seconds: float = TOUCHED_SECONDS,
    patience: float = 0.3,
    free_seconds: float = FREE_SECONDS,
) -> None:
    """A link never starts an expensive job, and nothing but a button restarts a cancelled one."""
    job = work.job
    cheap = job.core_seconds <= (touched_seconds if form.touched and not work.offered else free_seconds)
    if form.confirmed or (cheap and not job.cancelled):
        work.start()
        work.job.wait(patience)
    work.offered = True


def _counted(job: Job) -> str:
    if isinstance(job, SearchJob):
        return f"{len(job.progress.trials):,} of {wording.count(job.plan.trials, 'trial')}"
    return f"{len(job.results):,} of {job.size:,} runs" if job.size > 1 else f"{job.share_done:.0%}"


def _status(job: Job) -> str:
    if job.is_compiling:
        return COMPILING
    stage = f"{job.stage}: " if isinstance(job, SearchJob) else ""
    return f"{stage}{_counted(job)}, about {wording.duration(job.seconds_left)} left"


def controls(work: Work, key: str, start: str = "Run") -> None:
    job = work.job
    with st.container(horizontal=True, vertical_alignment="center", key=f"job-{key}"):
        if job.running:
            st.progress(job.share_done, _status(job))
            if st.button("Cancel", key=f"cancel {key}"):
                job.cancel()
                st.rerun()
        elif job.error:
            display.refusal(job.error)
        elif not job.complete:
            done = len(job.results)
            if st.button("Resume" if done else start, type="primary", icon=":material/play_arrow:", key=f"start {key}"):
                work.start()
                work.job.wait_for_a_result(FIRST_RESULT_SECONDS)
                st.rerun()
            whole = "It" if isinstance(job, SearchJob) else wording.count(job.size, "run")
            counted = f"{_counted(job)} are done. The rest" if done else whole
            display.say(f"{counted} will take about {wording.duration(job.seconds_left)}.", "body")
            browser.preload(key)
        if job.store and job.store.trouble:
            st.warning(display.plain(shared()[1].trouble))


def guarded(body: Callable[[], None]) -> None:
    """No traceback reaches a visitor; the unexpected goes to the server's log."""
    try:
        body()
    except EndPage:
        pass
    except Exception as error:
        if not isinstance(error, InputError):
            logging.getLogger("swarmlab").exception("A page failed")
        display.refusal(error)


def live(body: Callable[[], None], *works: Work) -> None:
    """Draws `body`, and again and again while any of the work runs."""
    running = [work.job for work in works if work.job.running]
    draws = itertools.count()

    @st.fragment(run_every=REFRESH_SECONDS if running else None)
    def refresh() -> None:
        if next(draws) and running:
            spare_time.give_way()
        if not all(job.running for job in running):
            st.rerun()  # only a whole run can stop the timer
        guarded(body)

    refresh()
