"""Tune's search: what should all the parameters be for these problems?"""

from urllib.parse import urlencode

import streamlit as st

from dashboard import links
from dashboard.views import tuning
from dashboard.visitor import visitor
from dashboard.widgets import display, jobs, search_space, settings
from dashboard.widgets.form import Form
from dashboard.widgets.problems import ProblemFields
from swarmcore import wording
from swarmcore.algorithms import REGISTRY
from swarmcore.analysis.stress import FUNCTIONS
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Integer
from swarmcore.studies import names, spec_file
from swarmcore.studies.problem_spec import titles_in_brief
from swarmcore.tuning.found import Found
from swarmcore.tuning.plan import MAX_TRIALS, RUNS, Plan
from swarmcore.tuning.search import SearchJob

SCOPE = "best"
"""Keeps these fields apart from the sweep's, whose budget is far too large for a first search."""
AUTOMATIC = "-"
DIM, EVALS = 5, 2000
TRIALS = Integer("trials", 80, 1, MAX_TRIALS, "How many settings to try. More find better ones, and take longer.")
TRIAL_RUNS = Integer("runs", RUNS, 1, 100, "Runs of each trial on each function. With more, luck counts for less.")
THOROUGH = {"dim": 10, "evals": 5000, "trials": 200}


def _plan(form: Form) -> Plan | None:
    """None if a field was refused."""
    algorithm = settings.choose_algorithm(form, "pso", scope=SCOPE, fits="functions")
    fields = ProblemFields(form, FUNCTIONS)
    left, middle, right = st.columns([4, 4, 3], gap="xsmall")
    with left:
        fields.dimension(DIM, SCOPE)
    with middle:
        max_evals = settings.evaluations(form, EVALS, SCOPE)
    with right:
        trials = form.value(TRIALS, "Trials")
    text = "200 trials of 5,000 evaluations in 10 dimensions."
    st.button("Run a larger search", on_click=form.preset, args=(THOROUGH,), help=text, width="stretch")
    if REGISTRY[algorithm].parameters:
        with form.folded("Hold or narrow parameters"):
            params = search_space.restrictions(form, algorithm)
    else:
        cause = f"{REGISTRY[algorithm].name} has no parameters, so there is nothing to search."
        form.refuse(InputError(cause), "algorithm")
    with st.expander("Box, optimum, runs and seed"):
        fields.details()
        runs, seed = form.value(TRIAL_RUNS, "Runs in a trial", scope=SCOPE), form.value(settings.SEED, "Seed")
    fields.restrictions()
    problems = fields.specs()
    if form.errors:
        return None
    try:
        return Plan.of(algorithm, problems, max_evals=max_evals, trials=trials, runs=runs, seed=seed, params=params)
    except InputError as error:
        form.refuse(error, "trials")
        return None


def _map_axes(form: Form, plan: Plan) -> tuple[str, str]:
    """A parameter's name, or "" for whichever turns out to matter most."""
    chosen: list[str] = []
    for key, label in (("across", "Across"), ("up", "Up")):
        options = {AUTOMATIC: "what matters next" if AUTOMATIC in chosen else "what matters most"} | {
            axis.name: names.caption(plan.algorithm, axis.name) for axis in plan.axes if axis.name not in chosen
        }
        titles = {name: f"{label}: {title}" for name, title in options.items()}
        chosen.append(form.choice(key, label, titles, scope=plan.algorithm, label_visibility="collapsed", width=290))
    across, up = ("" if name == AUTOMATIC else name for name in chosen)
    return across, up


def _problem(form: Form, plan: Plan) -> int:
    """The one on which Explore and the race show a setting."""
    if len(plan.problems) == 1:
        form.passed_over("on")
        return 0
    titles = {each.function: f"Watch on {each.title}" for each in plan.problems}
    return list(titles).index(form.choice("on", "Function to watch", titles, label_visibility="collapsed", width=290))


def _page_links(found: Found, problem: int) -> None:
    """On a fresh seed, since the search's own would flatter the setting."""
    spec = found.spec
    tuned, default = (spec.run(config, problem, 0) for config in range(2))
    race = links.race([tuned, default], ["Tuned" if found.improved else "Best found", "Default"])
    st.page_link(links.COMPARE, label="Race the default", icon=":material/compare_arrows:", query_params=race)
    watch = links.explore(tuned)
    st.page_link(links.EXPLORE, label="Watch it in Explore", icon=":material/travel_explore:", query_params=watch)


def _export(found: Found) -> None:
    with st.container(horizontal=True):
        text = "The study behind the reported gain, for `swarmcore study best-settings.toml`."
        display.download("Spec", lambda: spec_file.as_toml(found.spec), "best-settings.toml", help=text)
        display.download("Python", lambda: found.snippet, "best_settings.py")
    display.say("This link repeats the search, with the same result:")
    st.code(
        f"{st.context.url or 'tune'}?{urlencode(st.query_params.to_dict() | {'view': 'result'})}",
        language=None,
        wrap_lines=True,
    )
    st.code(found.snippet, wrap_lines=True)


def _task(plan: Plan) -> str:
    searched = wording.count(len(plan.axes), "parameter")
    return (
        f"The search will try {wording.count(plan.trials, 'setting')} of {searched} on "
        f"{wording.listing(titles_in_brief(plan.problems))}, and check the best against the default."
    )


def show(form: Form) -> None:
    with st.sidebar:
        plan = _plan(form)
    if plan is None:
        form.passed_over("view", "on", "across", "up")
        form.close()
        return
    views = {key: title for key, (title, _) in tuning.VIEWS.items() if key != "map" or len(plan.axes) > 1}
    views["export"] = "Export"
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        view = form.choice("view", "View", views, style="tabs", scope=SCOPE)
        problem = _problem(form, plan)
    across = up = ""
    if view == "map":
        with st.container(horizontal=True):
            across, up = _map_axes(form, plan)
    form.close()
    work = visitor().search("best settings", plan)
    jobs.start_if_allowed(work, form, touched_seconds=jobs.FREE_SECONDS)

    def results() -> None:
        search = work.job
        assert isinstance(search, SearchJob)
        jobs.controls(work, "search", "Find the best settings")
        if not (found := search.found):
            if search.started is None:
                display.say(_task(plan), "body")
            elif not search.error:
                display.show(tuning.under_way(plan, search.progress, problem), plan)
            return
        tuned = tuning.Tuned(found, problem)
        display.show(tuned.headline())
        if view in ("result", "export"):
            with st.container(horizontal=True, vertical_alignment="center"):
                display.show(tuned.advice())
                _page_links(found, problem)
        if view == "export":
            _export(found)
        else:
            display.show(tuned.map(across, up) if view == "map" else tuning.VIEWS[view][1](tuned), (plan, across, up))

    jobs.live(results, work)
