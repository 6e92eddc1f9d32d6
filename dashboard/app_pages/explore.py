"""What does this algorithm do, move by move, and what does this parameter change?"""

import streamlit as st

from dashboard.live.explore_preview import PLAYER, ExplorePreview
from dashboard.views.blocks import Text, as_html, finding
from dashboard.visitor import visitor
from dashboard.widgets import display, jobs, player, settings
from dashboard.widgets.form import Form
from dashboard.widgets.problems import ProblemFields
from swarmcore.algorithms import REGISTRY
from swarmcore.convergence import Goal
from swarmcore.studies.catalogue import entry_of
from swarmcore.studies.runs import RunSpec
from swarmcore.studies.spec import labelled
from swarmcore.watching.recording import with_other_seeds
from swarmcore.watching.response import SEEDS

form, presenting = Form("explore"), st.query_params.get("present") == "1"
with st.sidebar:
    algorithm = REGISTRY[settings.choose_algorithm(form, "abc", fits="function", compact=True)]
    display.say(f"{algorithm.name}. {algorithm.summary}")
    settings.named_settings(form, algorithm)
    sliders = st.container(key="sliders")
    fields = ProblemFields(form, "rastrigin")
    left, middle, right = st.columns([4, 4, 3], gap="xsmall")
    with left:
        fields.dimension(2)
    with middle:
        max_evals = settings.evaluations(form, 3000)
    with right:
        seed = form.value(settings.SEED, "Seed")
    slice_place = st.container(key="slice")
    (config,) = labelled([settings.parameter_sliders(form, algorithm.key, sliders)])
    with form.folded("Box, optimum and stopping"):
        fields.details()
        budget = settings.budget_limits(form, max_evals, function=fields.scope)
    fields.restrictions()
    problems = fields.specs([config])
    with slice_place:
        axes = fields.slice(problems)
form.close()
run = RunSpec(problems[0], config, budget, seed)
if visitor().live.sliders and not run.is_timed:
    with sliders:
        quantity = Goal.of(problems[0].build(), "").quantity
        display.say(f"Curves: median final {quantity} of {SEEDS} seeds, with quartiles. Dashed: the default.")

work = player.recording("explore", form, [run], axes)
seeds = [] if run.is_timed else with_other_seeds(run)
luck = visitor().work("explore-seeds", tuple(seeds), seeds, lambda: seeds, stored=False)
if work.job.complete:
    jobs.start_if_allowed(luck, form, patience=0.25)


def picture() -> None:
    playback = player.playback_of(work)
    if playback is None:
        player.show_progress(work, "run")
        return
    others = [luck.job.results[each.key] for each in seeds] if luck.job.complete else []
    leading = settings.presented_sliders(algorithm) if presenting else []
    visitor().live.preview = preview = ExplorePreview(playback.recordings[0], leading)
    sentence, player_data = preview.player_data(playback, others, player.earlier_curve(playback.recordings[0]))
    display.show([finding(sentence)], write=display.rewritable)
    player.show(player.as_in_link(player_data), PLAYER, sentence)
    if not luck.job.complete:
        display.say("Other seeds, to show what luck does:")
        jobs.controls(luck, "seeds")


jobs.live(picture, work, luck)
with st.expander("Source, readings and parameters"):
    described = [f"{run.problem.title}: {line}"] if (line := entry_of(run.problem.function).about) else []
    texts = [Text(text, "body") for text in (f"Source: {algorithm.source}.", *algorithm.readings, *described)]
    texts += [Text(f"{parameter.caption}: {parameter.help}") for parameter in algorithm.parameters]
    st.html("".join(map(as_html, texts)))
