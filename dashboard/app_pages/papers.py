"""Do the published results reproduce, and do they survive moving the optimum?"""

import math

import streamlit as st

from dashboard.views import replication as views
from dashboard.views.blocks import Table, Text, heading
from dashboard.visitor import visitor
from dashboard.widgets import display, jobs, player, settings, studies
from dashboard.widgets.form import Form
from swarmcore import wording
from swarmcore.algorithms import ALGORITHMS
from swarmcore.analysis import stress
from swarmcore.kernels.parameters import Switch
from swarmcore.papers.catalogue import papers
from swarmcore.papers.replication import Rerun
from swarmcore.studies import names
from swarmcore.studies.runs import Config

MODES = {"replicate": "Rerun a paper", "stress": "Stress-test an algorithm", "matrix": "Stress-test them all"}


@st.cache_data(show_spinner=False)
def full_seconds(key: str) -> float:
    return sum(task.seconds for task in Rerun(papers()[key]).tasks)


def size(form: Form, full: str, core_seconds: float = math.inf) -> bool:
    """Asks for the size, and returns True for the quick one.

    The default is the full size, which gives verdicts, if that takes only seconds. `core_seconds` leaves out flips and
    changed parameters, so that they never change the size.
    """
    default = "full" if core_seconds <= jobs.VERDICT_SECONDS else "quick"
    quick = form.choice("size", "Size", {"quick": "Quick", "full": "Full"}, default, "segments", default) == "quick"
    if quick:
        st.button(full, type="primary", on_click=form.preset, args=({"size": "full"},), width="stretch")
    return quick


def replicate(form: Form) -> None:
    with st.sidebar:
        paper = papers()[form.choice("paper", "Paper", {key: each.name for key, each in papers().items()})]
        display.show([heading(paper.title), Text(paper.idea)])
        flips = {"none": "Nothing"} | {flip.key: flip.label for flip in paper.flips}
        flip = form.choice(
            "flip", "Flip one thing", flips, scope=paper.key, help="Shows which mechanism earns the result."
        )
        quick = size(form, "Rerun at the paper's size", full_seconds(paper.key))
    titles = {} if flip == "none" else {"flip": "The flip"}
    titles |= {each.key: each.short_title for each in paper.experiments} | {"claims": "Claims", "readings": "Readings"}
    # With a scope of its own, a first flip opens on its tab.
    view = form.choice("view", "View", titles, style="tabs", scope=f"{paper.key} {'flip' in titles}")
    form.close()
    rerun = Rerun(paper, quick, paper.flip(None if flip == "none" else flip))
    work = visitor().work("paper", (paper.key, quick, flip), rerun, lambda: rerun.tasks)
    jobs.start_if_allowed(work, form, free_seconds=jobs.VERDICT_SECONDS)

    def results() -> None:
        jobs.controls(work, "paper")
        if view == "readings":
            display.show(views.readings(paper))
        elif work.job.complete:
            found = work.derived("found", lambda: work.plan.collect(work.job.results))
            if view == "flip":
                display.show(views.flip(found))
                return
            display.show(views.summary(found))
            display.show(views.claims(found) if view == "claims" else views.experiment(found, view), work.identity)
        else:
            display.show([heading("What the runs will test"), *(Text(claim.text, "body") for claim in paper.claims)])

    jobs.live(results, work)


def stress_one(form: Form) -> None:
    with st.sidebar:
        algorithm = settings.choose_algorithm(form, "vabc")
        with st.expander("Parameters"):
            config = settings.parameter_boxes(form, algorithm)
        seed = form.value(settings.SEED, "Seed")
        quick = size(form, "Run the full test", stress.stress_spec([Config.of(algorithm)]).core_seconds)
        display.say(stress.METHOD)
    form.close()
    work = studies.begin("stress", stress.stress_spec([config], quick, seed), form, free_seconds=jobs.VERDICT_SECONDS)
    race = player.recording("stress-race", form, stress.placement_race(config, seed))

    def results() -> None:
        jobs.controls(work, "stress")
        for found in stress.stress_results(names.shown(studies.so_far(work))):
            display.show(views.stress_test(found), work.identity)

    jobs.live(results, work)
    display.show([heading("The same seed in two dimensions, with the optimum in three places")])
    jobs.live(lambda: player.race(race, "stress-race", headline=False), race)
    if work.job.complete:
        title = heading(f"Geometric mean errors, floored at {wording.number(stress.FLOOR)}")
        display.show([title, Table("stress", stress.stress_results(studies.so_far(work))[0].table)])


def stress_all(form: Form) -> None:
    with st.sidebar:
        quick = size(form, "Run the full test")
        text = "Plugins run in Python, and can take longer than all the others together."
        has_plugins = not all(algorithm.compiled for algorithm in ALGORITHMS.values())
        slow = has_plugins and form.value(Switch("python", True, text), "Include plugins")
        form.passed_over("python")
    form.close()
    configs = [Config.of(key) for key, algorithm in ALGORITHMS.items() if slow or algorithm.compiled]
    work = studies.begin("matrix", stress.stress_spec(configs, quick), form, by_setting=True)

    def results() -> None:
        jobs.controls(work, "matrix")
        study = studies.so_far(work)
        if found := stress.stress_results(names.shown(study)):
            display.show(views.stress_matrix(found, work.job.complete, stress.stress_results(study)))

    jobs.live(results, work)


page = Form("papers")
with st.sidebar:
    mode = page.choice("mode", "Question", MODES)
with st.container(key="papers"):  # for the style sheet, which folds wide tables on a phone
    {"replicate": replicate, "stress": stress_one, "matrix": stress_all}[mode](page)
