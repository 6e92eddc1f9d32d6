"""A study that was opened from a file: its name in the link, its settings, and Resume if it is half done."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import streamlit as st

from dashboard.views.blocks import as_html
from dashboard.views.study_settings import study_settings
from dashboard.visitor import Work, visitor
from dashboard.widgets import display, jobs, studies
from dashboard.widgets.form import EndPage, Form
from swarmcore import wording
from swarmcore.errors import InputError
from swarmcore.results.finals import Results
from swarmcore.results.saving import results_in
from swarmcore.studies import names, study_file
from swarmcore.studies.resuming import Resumption
from swarmcore.studies.study import Study

_FIELD = "file"
_VIEW_FIELDS = ("view", "part", "mean", "error", "scale", "results-file")


@dataclass(eq=False)
class SavedStudy:
    """`results` are the uploaded ones that were saved with it. Its work takes the `slot` of the page's own study."""

    study: Study
    results: Results | None
    slot: str
    resumed: bool = False

    @cached_property
    def _resumption(self) -> Resumption:
        return Resumption(self.study)

    def _work(self) -> Work:
        return visitor().work(self.slot, self, self._resumption, lambda: self._resumption.tasks)

    def _resume(self) -> None:
        self.resumed = True
        work = self._work()
        work.start()
        work.job.wait_for_a_result(jobs.FIRST_RESULT_SECONDS)

    def _offer_to_resume(self) -> None:
        try:
            work, why_afresh = self._work(), self._resumption.why_afresh
        except InputError as error:
            display.say(f"The other runs cannot be made here. {error}")
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Run it all again" if why_afresh else "Resume", type="primary", icon=":material/play_arrow:"):
                self._resume()
                st.rerun()
            lead = f"{why_afresh}, so they cannot be mixed with new ones. All runs" if why_afresh else "The rest"
            display.say(f"{lead} will take about {wording.duration(work.job.seconds_left)}.", "body")

    def works(self) -> list[Work]:
        """For `jobs.live`. The page's own study stops while this one is open."""
        if (work := visitor().slots.get(self.slot)) and work.identity is not self:
            visitor().leave(self.slot)
        return [self._work()] if self.resumed else []

    def current(self, with_results: bool = False) -> Study:
        """The study as far as it has come, under a line that says so and its controls."""
        study = self.study
        if self.resumed:
            work = self._work()
            study = work.derived("study", lambda: self._resumption.study(work.job.snapshot()))
        spec, name = study.spec, f" “{study.spec.name}”" if study.spec.name else ""
        runs = wording.count(spec.size, "run") if study.complete else f"{len(study.records):,} of {spec.size:,} runs"
        uploaded = " and the results that were uploaded beside it" if with_results else ""
        unsaved = " To keep the new runs, download a study file from Export." if self.resumed else ""
        display.say(" ".join([f"Showing the saved study{name}, with {runs}{uploaded}.{unsaved}", *names.notes(spec)]))
        if self.resumed:
            jobs.controls(self._work(), "study", "Resume")
        elif not study.complete:
            self._offer_to_resume()
        return study


@dataclass
class _File:
    """The last study file that a page was given. `turn` counts them."""

    name: str = ""
    content: SavedStudy | InputError | None = None
    turn: int = 0


def _file(form: Form) -> _File:
    found: _File = st.session_state.setdefault(f"study file {form.page}", _File())
    return found


def uploader(form: Form) -> None:
    """It is emptied after each file. Replacing one would first close it, which moves the field and ends the upload."""
    last = _file(form)

    def read(data: bytes) -> SavedStudy:
        study = study_file.study_from_bytes(data)
        if form.page == "tune" and not study.spec.is_sweep:
            raise InputError("This study is no sweep of one algorithm's parameters. Open it in Compare.", "file")
        return SavedStudy(study, results_in(study), form.page)

    def keep(file: Any) -> None:
        if file:
            (last.name, last.content), last.turn = studies.read_file(file, read), last.turn + 1
            form.amend({_FIELD: last.name})

    studies.file_field("Open a saved study", f"{form.page} study {last.turn}", study_file.MAX_MEGABYTES, "", keep)


def _ask_again(form: Form, name: str, error: InputError | None) -> NoReturn:
    """In place of the page, which would otherwise show another study under the same link."""
    for key in _VIEW_FIELDS:
        form.hidden(key)
    if error:
        display.say(f"“{name}” cannot be opened.", "finding")
        display.refusal(error)
    else:
        display.say(f"The study file “{name}” is no longer open.", "finding")
        display.say("A link holds only the name of a file, so after a reload you need to open it again.", "body")
    with st.container(width=480):
        uploader(form)
    st.button("Start a new study", on_click=form.amend, args=({_FIELD: ""},))
    form.close()
    raise EndPage


def opened(form: Form) -> SavedStudy | None:
    """The study that the link names, with its settings in the sidebar. Without its file, the page ends here."""
    name, last = form.hidden(_FIELD), _file(form)
    if not name:
        return None
    saved = last.content if name == last.name else None
    if not isinstance(saved, SavedStudy):
        _ask_again(form, name, saved)
    with st.sidebar:
        studies.close_button(name, f"{form.page} study", lambda: form.amend({_FIELD: ""}))
        display.say("These are the file's settings. Close it to run a study of your own.")
        st.html("".join(map(as_html, study_settings(saved.study.spec))))
        with st.expander("Open another study"):
            uploader(form)
    return saved
