"""The player on a page: makes its recordings, and shows them or their progress."""

import math
from collections.abc import Sequence

import streamlit as st

from dashboard.charts import comparison
from dashboard.charts.style import looks
from dashboard.exports.animation import as_gif
from dashboard.exports.pages import player_page
from dashboard.player.records import Playback, PlayerData
from dashboard.views import blocks
from dashboard.views.blocks import Chart
from dashboard.visitor import Work, visitor
from dashboard.widgets import browser, display, jobs
from dashboard.widgets.form import Form
from swarmcore import wording
from swarmcore.convergence import Curves, Goal, band
from swarmcore.errors import InputError
from swarmcore.studies import names
from swarmcore.studies.runs import RunSpec
from swarmcore.watching.recording import EarlierCurve, Recording, RecordingTask, race_notes, race_sentence

LONGEST_SECONDS = 3600


def recording(slot: str, form: Form, runs: Sequence[RunSpec], axes: tuple[int, int] = (0, 1)) -> Work:
    tasks = tuple(RecordingTask(run, axes) for run in runs)
    seconds = sum(task.seconds for task in tasks)
    if seconds > LONGEST_SECONDS:
        raise InputError(
            f"This would take about {wording.duration(seconds)}, and the limit is an hour. Lower the budget."
        )
    work = visitor().work(slot, tasks, tasks, lambda: tasks, stored=False)
    jobs.start_if_allowed(work, form, math.inf, patience=0.8)
    return work


def playback_of(work: Work) -> Playback | None:
    if not work.job.complete:
        return None
    playback: Playback = work.derived("playback", lambda: Playback([work.job.results[task.key] for task in work.plan]))
    return playback


def earlier_curve(current: Recording) -> EarlierCurve | None:
    """The curve of the last different run that this visitor watched."""
    seen = visitor().watched
    if not seen or seen[-1].trace.run != current.trace.run:
        seen.append(current)
    return seen[0].curve_before(current) if len(seen) > 1 else None


def show_progress(work: Work, key: str) -> None:
    """The curves of long runs, while they compute."""
    jobs.controls(work, key)
    drivers, results = dict(work.job.drivers), work.job.snapshot()
    run: RunSpec = work.plan[0].run
    problem, bands = run.problem.build(), {}
    goal = Goal.of(problem, run.problem.title)
    configs = names.shown_configs([task.run.config for task in work.plan])
    for task, config in zip(work.plan, configs, strict=True):
        if task.key not in results and task.key not in drivers:
            continue
        history = results[task.key].trace.history if task.key in results else drivers[task.key].history()
        if len(history):
            bands[config.label] = band([history], goal)
    if bands:
        figure = comparison.convergence(Curves(goal, bands), looks(configs))
        display.show([Chart(f"{key}-so-far", [figure])], work.identity)


def as_in_link(player_data: PlayerData) -> PlayerData:
    """The player's data, set to open on the view that the link names, and to keep the link up to date."""
    playback = player_data.playback
    if not playback.can_be_linked:
        return player_data
    return PlayerData(playback, player_data.record | playback.opening(st.query_params) | {"linked": True})


def show(player_data: PlayerData, key: str, title: str) -> None:
    browser.mount(key, visitor().live.to_send(key, player_data))
    display.rewritable(player_data.notes)
    with st.container(horizontal=True, key=f"downloads-{key}"):
        button = {"type": "tertiary", "icon": ":material/download:"}
        display.download(
            "Web page that plays offline", lambda: player_page(title, player_data), f"{key}.html", **button
        )
        display.download("GIF for slides", lambda: as_gif(player_data.playback), f"{key}.gif", **button)


def race(work: Work, key: str, headline: bool = True) -> None:
    """A finished race, or its progress. With a `headline` it is the page's subject, and the link follows its view."""
    playback = playback_of(work)
    if playback is None:
        show_progress(work, key)
        return
    sentence, player_data = race_sentence(playback.recordings), PlayerData(playback, playback.record())
    if headline:
        display.show(blocks.headline(sentence, race_notes(playback.recordings)))
    show(as_in_link(player_data) if headline else player_data, key, sentence)
