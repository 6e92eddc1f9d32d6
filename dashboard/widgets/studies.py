"""A study on a page: run here or opened from a file, with its runs and its exports."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import DeletedFile

from dashboard import links, subscripts
from dashboard.exports.pages import report_page
from dashboard.views.blocks import Blocks, Table
from dashboard.views.solution import solution_html
from dashboard.visitor import Work, visitor
from dashboard.widgets import display, jobs
from dashboard.widgets.changes import watched
from dashboard.widgets.form import Form
from swarmcore.analysis.suite import pages_of
from swarmcore.convergence import measure_of
from swarmcore.errors import InputError
from swarmcore.studies import names, spec_file, study_file
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study, outcomes_table, points_of, points_table, solution_of

MORE_VIEWS = {"runs": "Runs", "export": "Export"}
_MOST_COORDINATES = 6


def begin(
    slot: str, spec: StudySpec, form: Form, by_setting: bool = False, free_seconds: float = jobs.FREE_SECONDS
) -> Work:
    """With `by_setting`, one configuration is finished before the next begins."""
    work = visitor().work(
        slot, spec, spec, lambda: [spec.tasks[at] for at in (sorted if by_setting else list)(spec.tasks)]
    )
    jobs.start_if_allowed(work, form, free_seconds=free_seconds)
    return work


def so_far(work: Work) -> Study:
    study: Study = work.derived("study", lambda: Study.collect(work.plan, work.job.snapshot()))
    return study


def current(works: Sequence[Work]) -> Study | None:
    """The running study, under its controls."""
    if not works:
        return None
    jobs.controls(works[0], "study")
    return so_far(works[0])


def held(key: str) -> tuple[str, Any]:
    """The name of the file that `upload` last read under this key, and what it made of it or its error."""
    return st.session_state.get(f"read {key}") or ("", None)


def file_field(label: str, key: str, megabytes: int, text: str, on_file: Callable[[Any], None]) -> Any:
    """A new `key` empties it. `on_file` gets each new file, and None when the visitor removes one."""
    key = f"uploader {key} {visitor().live.token}"  # A restarted server must not show a file that it never got.
    taken: dict[str, str] = st.session_state.setdefault("taken uploads", {})

    def changed() -> None:
        if not isinstance(file := st.session_state[key], DeletedFile):  # That stands for one being replaced.
            on_file(file)
            taken[key] = file.file_id if file else ""

    # The browser drops a file over its limit without a word, so the readers get it and say why it is refused.
    more = {"max_upload_size": max(megabytes, 200), "help": f"{text} At most {megabytes:,} MB.".strip()}
    file = watched(st.file_uploader, label, key=key, on_change=changed, **more)
    if file and taken.get(key) != file.file_id:  # A second message from the browser can interrupt the callback.
        changed()
        st.rerun()
    return file


def read_file(file: Any, read: Callable[[bytes], Any]) -> tuple[str, Any]:
    """As `held` gives it."""
    try:
        return (file.name, read(file.getvalue())) if file else ("", None)
    except InputError as error:
        return file.name, error


def close_button(name: str, key: str, close: Callable[[], None]) -> None:
    st.button(display.plain(f"Close {name}"), key=f"close {key}", icon=":material/close:", on_click=close)


def upload(label: str, key: str, megabytes: int, read: Callable[[bytes], Any], text: str = "") -> Any:
    """What `read` makes of an uploaded file. It stays in this visitor's session, and is read once."""

    def keep(file: Any = None) -> None:
        st.session_state[f"upload {key}"] = file
        st.session_state[f"read {key}"] = read_file(file, read)
        # As the visitor's change, so that an old address that the browser sends with it is not taken for a link.
        visitor().live.amendments[f"{key}-file"] = held(key)[0]

    file = file_field(label, key, megabytes, text, keep)
    name, content = held(key)
    if name and file is None:  # the visitor has been to another page, which empties the widget
        close_button(name, key, keep)
    if isinstance(content, InputError):
        display.refusal(content)
        return None
    return content


def lost(form: Form, key: str) -> str:
    """Keeps an upload's name in the link. Returns that name if the file is gone, as after a reload."""
    name = held(key)[0]
    linked = form.hidden(f"{key}-file", name or None)
    return "" if name else linked


def page_of_functions(form: Form, problems: Sequence[ProblemSpec], drawn: bool = True) -> str | None:
    """Which of many functions to chart. The choice is kept while a view that has no use for it is open."""
    titles = {str(number): title for number, title in enumerate(pages_of(problems), 1)}
    if not titles:
        form.passed_over("part")
        return None
    style = "menu" if drawn else "none"
    return titles[form.choice("part", "Functions shown", titles, style=style, label_visibility="collapsed", width=230)]


def _shown_runs(study: Study) -> Any:
    """An infeasible run has no value to show. Coordinates are shown only where they fit beside the rest."""
    table = outcomes_table(names.shown(study)).astype({"seed": str})
    if "feasible" in table:
        table.loc[~table["feasible"], [name for name in ("best_f", "error") if name in table]] = math.nan
        table["violation"] = table["violation"].replace(math.inf, math.nan)
        table["feasible"] = table["feasible"].map({True: "yes", False: "no"})
    table = table.rename(columns=str.title).rename(columns={"Best_F": f"Best {measure_of(study.goals)}"})
    if max(problem.dim for problem in study.spec.problems) > _MOST_COORDINATES:
        return table
    count = len({name for problem in range(len(study.goals)) for name in points_of(study, problem).variables})
    if count > _MOST_COORDINATES:
        return table
    points = points_table(study).iloc[:, :count]
    return table.join(points.rename(columns={name: f"{name} (variable)" for name in table}))


def _run_picker(study: Study) -> None:
    spec, labels = study.spec, [subscripts.as_letters(label) for label in names.labels(study.spec.configs)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        config = st.selectbox("Setting", range(len(spec.configs)), format_func=labels.__getitem__)
        problem = st.selectbox("Function", range(len(study.goals)), format_func=lambda place: study.goals[place].label)
        number = st.number_input("Run", 1, spec.runs)
        if not spec.problems[problem].is_given:  # no link can hold Python
            query = links.explore(spec.run(config, problem, number - 1))
            st.page_link(links.EXPLORE, label="Open in Explore", icon=":material/open_in_new:", query_params=query)
    if (place := (config, problem, number - 1)) in study.records:
        st.html(solution_html(solution_of(study, place)))
    else:
        display.say("This run has not finished.")
    display.show([Table("runs", _shown_runs(study), lambda: study.table.astype({"seed": str}))])
    display.say("The downloads have each run's best point and slacks. Only the CSV has every digit.")


def _exports(study: Study, report: Callable[[], Blocks]) -> None:
    spec = study.spec
    with st.container(horizontal=True):
        display.download(
            "Study file", lambda: study_file.study_to_bytes(study), "study.json", help="Compare and Tune open it again."
        )
        display.download(
            "HTML report", lambda: report_page(spec, report()), "report.html", help="One file that works offline."
        )
        display.download("Spec", lambda: spec_file.as_toml(spec), "spec.toml", help="For `swarmcore study spec.toml`.")
        display.download("Python", lambda: spec_file.as_python(spec), "study.py")
        display.download(
            "IOHprofiler", lambda: ioh_archive(study), "iohprofiler.zip", help="For IOHanalyzer and iohinspector."
        )
    display.say("Each table has its downloads under it, and each chart has PNG and SVG buttons when you point at it.")
    st.code(spec_file.as_python(spec))


def more(view: str, study: Study, report: Callable[[], Blocks]) -> None:
    """One of MORE_VIEWS."""
    if view == "runs":
        _run_picker(study)
    else:
        _exports(study, report)
