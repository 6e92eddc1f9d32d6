"""Tune's sweep: does K, or any parameter, matter, and which of some levels is best?"""

from collections.abc import Callable

import streamlit as st

from dashboard.views.blocks import Table
from dashboard.views.sensitivity import Swept, views_for
from dashboard.visitor import Work
from dashboard.widgets import display, jobs, saved_study, settings, studies, sweeps
from dashboard.widgets.form import Form
from dashboard.widgets.problems import ProblemFields, diagonal_hint
from swarmcore.analysis import confirmation
from swarmcore.analysis.stress import FUNCTIONS
from swarmcore.studies.problem_spec import ProblemSpec, in_suite
from swarmcore.studies.spec import StudySpec, sweep, varied

PAPER_SIZE = {"dim": 30, "evals": 150_000, "iters": "", "runs": 30}


def _fields(form: Form) -> tuple[int, list[ProblemSpec], Callable[[], StudySpec]]:
    """How many parameters are swept, the problems, and the spec for once the form has closed."""
    with st.sidebar:
        algorithm = settings.choose_algorithm(form, "cabc-memetic", fits="functions")
        levels = sweeps.levels(form, algorithm)
        fields = ProblemFields(form, FUNCTIONS)
        runs, max_evals = fields.study_size(dim=30, evals=150_000, runs=12)
        if not any(map(in_suite, fields.functions)):
            label, text = "Run at the paper's full size", "30 runs of 150,000 evaluations in 30 dimensions."
            st.button(label, on_click=form.preset, args=(PAPER_SIZE,), help=text, width="stretch")
        with st.expander("The other parameters"):
            base = settings.parameter_boxes(form, algorithm, without=levels)
        with st.expander("Box, optimum, stopping and seed"):
            fields.details()
            budget, seed = settings.budget_limits(form, max_evals), form.value(settings.SEED, "Seed")
        fields.restrictions()
        problems = fields.specs()
        with st.expander("Open a study"):
            saved_study.uploader(form)
        with form.checking(fallback="levels"):
            configs = sweep(base, levels)
    return len(levels), problems, lambda: StudySpec(tuple(configs), tuple(problems), runs, budget, seed)


def show(form: Form) -> None:
    if saved := saved_study.opened(form):
        swept_count, problems, make_spec = len(varied(saved.study.spec.configs)), list(saved.study.spec.problems), None
    else:
        swept_count, problems, make_spec = _fields(form)
    views = views_for(swept_count)
    with st.container(horizontal=True, vertical_alignment="center"):
        titles = {key: title for key, (title, _) in views.items()} | {"best": "Recommendation"} | studies.MORE_VIEWS
        view = form.choice("view", "View", titles, style="tabs", scope=str(len(views)))
        log = form.choice("scale", "Scale", {"log": "log10 errors", "raw": "Raw, as the paper"}, style="tabs") == "log"
        page = studies.page_of_functions(form, problems, view in views)
    form.close()

    works = saved.works() if saved else []
    if make_spec:
        works = [studies.begin("tune", spec := make_spec(), form)]
        diagonal_hint(form, spec.configs, problems)

    def recommend(swept: Swept) -> Work | None:
        """Returns the work of confirming the recommendation, if that needs any."""
        display.show(swept.recommendation())
        check = swept.found.best.declared and confirmation.confirmation_spec(swept.study.spec, swept.found)
        if not check:
            return None
        work = studies.begin("confirm", check, form)

        def verdict() -> None:
            jobs.controls(work, "confirm")
            if work.job.complete:
                blocks = swept.confirmed(studies.so_far(work))
                display.show(block for block in blocks if view == "best" or not isinstance(block, Table))

        jobs.live(verdict, work)
        return work

    def results() -> None:
        study = saved.current() if saved else studies.current(works)
        if study is None or not (swept := Swept(study.evened(), log, page=page)).study.records:
            return
        display.show(swept.verdict(study))
        if view in views:
            display.show(views[view][1](swept), (study.spec, log, page))
        check = recommend(swept) if study.complete and view in ("best", "anom", "map", "export") else None
        if view in studies.MORE_VIEWS:
            studies.more(view, study, lambda: swept.everything(studies.so_far(check) if check else None))

    jobs.live(results, *works)
