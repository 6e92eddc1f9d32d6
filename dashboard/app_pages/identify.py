"""Can a swarm fit a Wiener model to my measurements?"""

import json
import math

import streamlit as st

from dashboard.views import identification as views
from dashboard.visitor import visitor
from dashboard.widgets import display, jobs, settings, wiener
from dashboard.widgets.form import EndPage, Form
from swarmcore.errors import InputError
from swarmcore.identify import stretches, writing
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import AUTO_ITERATIONS, AUTO_REPEATS, MAX_ITERATIONS, MAX_REPEATS, Identification
from swarmcore.kernels.parameters import Integer
from swarmcore.studies.runs import Config

HOLDOUT = Integer("holdout", 20, 0, 90, "The end of the record, kept out of the fit to test it.")

form = Form("identify")
plan: Identification | None = None
with st.sidebar:
    source = wiener.source(form)
    automatic = wiener.is_automatic(form, source)
    with st.expander("Orders, delay and g"):
        overrides = wiener.Overrides(form, source) if automatic else None
        structure = overrides.auto if overrides else wiener.structure(form)
        bounds = Identification.bounds if automatic else wiener.bounds(form)
    scope, usual = ("auto", (AUTO_ITERATIONS, AUTO_REPEATS)) if automatic else ("", (200, 10))
    swarms = ("acmpso",) if automatic else ("acmpso", "qpso")
    names = settings.choose_algorithms(form, swarms, scope)
    with st.expander("Search"):
        iterations_field = Integer("iters", usual[0], 1, MAX_ITERATIONS, "Iterations of each repeat.")
        iterations = form.value(iterations_field, "Iterations", scope=scope)
        repeats_field = Integer("repeats", usual[1], 1, MAX_REPEATS, "How often each algorithm is run.")
        repeats = form.value(repeats_field, "Repeats", scope=scope)
        held_out = form.value(HOLDOUT, "Held out, %") / 100
        seed = form.value(settings.SEED, "Seed")
    with form.checking(fallback="algorithms"):
        configs = tuple(Config.of(name) for name in names)
        if source.data and structure:
            try:
                plan = Identification(source.data, structure, configs, bounds, iterations, repeats, held_out, seed)
            except InputError as error:
                if source.kind != "file" or error.field not in ("columns", "length"):
                    raise
                source = source._replace(refusal=str(error))
with st.container(horizontal=True, horizontal_alignment="distribute"):
    view = form.choice("view", "View", {key: title for key, (title, _) in views.VIEWS.items()}, style="tabs")
    place = wiener.place(form, view == "fit" and plan is not None and stretches.is_long(plan.record(0).y))
form.close()
if source.note:
    display.say(source.note)
if plan is None:
    if source.refusal:
        st.error(display.plain(source.refusal))
    else:
        display.say(source.missing, "body")
    raise EndPage

tasks = plan.tasks
work = visitor().work("identify", (plan.key, plan.configs, repeats), plan, lambda: tasks, stored=False)
if automatic and source.kind == "file" and iterations <= AUTO_ITERATIONS and repeats <= AUTO_REPEATS:
    jobs.start_if_allowed(work, form, math.inf, free_seconds=math.inf)  # no link can bring a record with it
else:
    jobs.start_if_allowed(work, form)


def so_far() -> views.FitView:
    shown: views.FitView = work.derived(
        (source.columns, place, view),
        lambda: views.FitView(FitResults.collect(work.plan, work.job.snapshot()), source.columns, place, view),
    )
    return shown


def results() -> None:
    jobs.controls(work, "identify")
    complete, shown = work.job.complete, so_far()
    findings = shown.findings
    if not findings.estimates or not (complete or findings.any_finite):
        return
    display.show(views.headline(shown, complete))
    for warning in views.warnings(shown) if complete else ():
        st.warning(display.plain(warning))
    wiener.equations(shown.equations)
    display.show(shown.blocks, (work.identity, place))
    with st.container(horizontal=True, key="downloads-model"):
        for label, make, name in (
            ("The model, as Python", lambda: writing.as_python(findings.best.wiener, source.columns), "model.py"),
            ("As JSON", lambda: json.dumps(shown.keyed.as_dict(), indent=1), "model.json"),
        ):
            display.download(label, make, name, type="tertiary", icon=":material/download:")


jobs.live(results, work)
if overrides and work.job.complete and so_far().findings.any_finite:
    overrides.report(views.chosen(so_far().findings))
