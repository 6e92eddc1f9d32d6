"""Which is better here, and is the difference real?"""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard.exports.pages import report_page
from dashboard.views import beside
from dashboard.views.blocks import Blocks
from dashboard.views.comparison import SUITE_FIRST, VIEWS, Compared
from dashboard.widgets import display, jobs, player, saved_study, settings, studies, table_preview
from dashboard.widgets.form import Form
from dashboard.widgets.problems import ProblemFields, diagonal_hint
from swarmcore import wording
from swarmcore.analysis.progress import DECADES
from swarmcore.analysis.suite import is_suite
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Switch
from swarmcore.results.finals import Results
from swarmcore.results.merging import combine, how_read, stand_alone
from swarmcore.results.saving import with_results
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import RunSpec
from swarmcore.studies.spec import StudySpec, labelled

RIVALS = ("abc", "pso", "cabc-memetic", "acor", "gabc", "qpso", "crpso", "random")
WITHOUT_CURVES = ("finals", "tests", "ranks", "export")


def race(form: Form) -> None:
    with st.sidebar:
        configs = labelled(settings.contestants(form, RIVALS, 4, "function"))
        fields = ProblemFields(form, "ackley")
        fields.dimension(2, scope="race")
        max_evals = settings.evaluations(form, 3000, scope="race")
        seed = form.value(settings.SEED, "Seed")
        with st.expander("Box, optimum and stopping"):
            fields.details()
            budget = settings.budget_limits(form, max_evals, scope="race", function=fields.scope)
        fields.restrictions()
        problems = fields.specs(configs)
    form.close()
    diagonal_hint(form, configs, problems)
    work = player.recording("race", form, [RunSpec(problems[0], config, budget, seed) for config in configs])
    jobs.live(lambda: player.race(work, "compare-race"), work)


def study_fields(form: Form) -> tuple[list[ProblemSpec], Callable[[], StudySpec]]:
    """The problems, and the spec for once the form has closed."""
    with st.sidebar:
        configs = settings.contestants(form, RIVALS, len(RIVALS), "functions")
        fields = ProblemFields(form, ("sphere", "rosenbrock", "rastrigin"))
        runs, max_evals = fields.study_size(dim=10, evals=20_000, runs=20)
        with st.expander("Box, optimum, stopping and seed"):
            fields.details()
            budget, seed = settings.budget_limits(form, max_evals), form.value(settings.SEED, "Seed")
        fields.restrictions()
        problems = fields.specs(configs)
    return problems, lambda: StudySpec(tuple(configs), tuple(problems), runs, budget, seed)


def say_what_is_left_out(form: Form) -> None:
    name, content = studies.held("results")
    if isinstance(content, InputError):
        st.error(display.plain(f"“{name}” is left out. {content}"))
    if name := studies.lost(form, "results"):
        with st.container(horizontal=True, vertical_alignment="center"):
            text = f"Your results from “{name}” are left out: a link holds only the name of a file. Upload it again."
            st.warning(display.plain(text))
            st.button("Go on without it", on_click=form.amend, args=({"results-file": ""},))


def many_runs(form: Form) -> None:
    saved = saved_study.opened(form)
    problems, make_spec = (list(saved.study.spec.problems), None) if saved else study_fields(form)
    with st.sidebar, st.expander("Your own results" if saved else "Open a study, or your own results"):
        if not saved:
            saved_study.uploader(form)
        upload, kept = table_preview.uploader(), saved.results if saved else None
        read = upload.outcome if upload else kept
        alone = isinstance(read, Results) and st.toggle("Only mine", not saved and stand_alone(read, problems))
    if kept and upload:
        display.say(f"“{studies.held('results')[0]}” takes the place of the results in the study file.")
    elif kept:
        form.hidden("results-file", "")
    say_what_is_left_out(form)
    theirs = table_preview.settled(upload) if upload else kept
    if upload and theirs is None:
        form.close()
        return
    views = {key: title for key, (title, _) in VIEWS.items()} | studies.MORE_VIEWS
    studied = () if alone else problems
    with st.container(horizontal=True, vertical_alignment="center") if upload else bar:
        ranked = theirs and theirs.are_single and len(theirs.finals) > 1
        functions = [each.function for each in studied]
        if is_suite(functions) or is_suite([*functions, *(theirs.timed if theirs else ())]):
            keys = (*SUITE_FIRST, *(WITHOUT_CURVES if alone else views))
            view = form.choice("view", "View", {key: views[key] for key in keys}, "", "tabs", f"suite {alone}")
        elif theirs and alone:
            first = "ranks" if ranked else "finals"
            view = form.choice("view", "View", {key: views[key] for key in WITHOUT_CURVES}, first, "tabs", "mine")
        else:
            view = form.choice("view", "View", views, "ranks" if ranked else "", "tabs", "ranked" if ranked else "")
        part = studies.page_of_functions(form, studied, view in VIEWS and view not in SUITE_FIRST)
        text = "The papers plot the mean, which one stuck run can dominate."
        mean, target = view == "curves" and form.value(Switch("mean", False, text), "Mean"), None
        if view == "targets":
            targets = {f"{error:g}": f"Target error {wording.number(error)}" for error in DECADES[::-1]}
            target = float(form.choice("error", "Target error", targets, label_visibility="collapsed", width=190))
    form.close()
    works = saved.works() if saved and not alone else []
    if make_spec and not alone:
        works = [studies.begin("compare", spec := make_spec(), form)]
        diagonal_hint(form, spec.configs, problems)

    def results() -> None:
        study = None
        if not alone:
            study = saved.current(with_results=bool(kept and not upload)) if saved else studies.current(works)
        if study and not study.records:
            return
        joined = combine(study, theirs)
        reading = " ".join([how_read(study, theirs), *theirs.notes]) if theirs else ""
        keyed = Compared(study, joined.contests, mean, target, reading=reading, page=part, suite=joined.suite)
        compared = keyed.named()
        apart = joined.beside and combine(compared.study, theirs).beside  # under the labels that people read
        with table_preview.beside_switch(upload, any(each.goal.assumed for each in joined.contests)):
            display.show(beside.verdict(compared, apart))
        if joined.unmatched:
            st.warning(display.plain(joined.unmatched))

        def report() -> Blocks:
            yield from beside.everything(replace(compared, reading=f"{reading} {joined.unmatched}".strip()), apart)

        if view in VIEWS:
            display.show(beside.view(view, compared, apart), (study and study.spec, mean, part))
        elif study is None:
            display.download("HTML report", lambda: report_page(None, report()), "report.html")
            display.say("One file that works offline. Tables and charts have their own downloads too.")
        else:
            studies.more(view, with_results(study, theirs) if theirs and view == "export" else study, report)

    jobs.live(results, *works)


page = Form("compare")
bar = st.container(horizontal=True, vertical_alignment="center")
with st.sidebar:
    mode = page.choice(
        "mode", "Mode", {"race": "Race", "study": "Many runs"}, style="segments", label_visibility="collapsed"
    )
(race if mode == "race" else many_runs)(page)
