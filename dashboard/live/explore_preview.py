"""Explore's run, and what it would be with a slider, the optimum or the start moved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.live.page import Changes, Quickly, is_quick
from dashboard.live.sliders import Slider
from dashboard.player.records import Playback, PlayerData
from dashboard.views.blocks import Block, finding
from dashboard.views.solution import solution_html
from swarmcore.files.numerals import read_numbers, read_points
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import RunRecord, RunSpec
from swarmcore.studies.spec import labelled
from swarmcore.watching.recording import Ghost, Recording, RecordingTask, with_other_seeds

PLAYER = "run"


def _handle(problem: ProblemSpec) -> dict[str, Any] | None:
    """For dragging the optimum: its shift so far, and the other fields that then say the same thing."""
    plain = problem.plainly_shifted()
    if plain is None:
        return None
    fields = {"placement": plain.placement, "rotation": "" if plain.rotation is None else str(plain.rotation)}
    return {"shift": plain.shift, "fields": fields}


def _start(recording: Recording) -> dict[str, Any]:
    """For placing the start. With none yet, its other coordinates are the slice's, to about four digits."""
    problem, axes = recording.landscape.problem, list(recording.trace.axes)
    low, high = problem.bounds.T
    bounds = np.where(problem.integrality, [np.ceil(low), np.floor(high)], [low, high]).T
    places = np.ceil(4 - np.log10(np.where(low < high, high - low, 1e-99))).astype(int).tolist()
    on_slice = np.clip(list(map(round, recording.trace.best_x.tolist(), places)), *bounds.T)
    return {"rows": recording.trace.run.problem.x0 or [on_slice.tolist()], "bounds": bounds[axes].tolist()}


@dataclass(frozen=True, eq=False)
class ExplorePreview:
    """`sliders` are drawn in the player, for when the sidebar is hidden."""

    recording: Recording
    sliders: Sequence[Slider] = ()
    player = PLAYER

    def run_with(self, changes: Changes) -> RunSpec:
        run = self.recording.trace.run
        values = {key.removeprefix("p."): value for key, value in changes.items() if key.startswith("p.")}
        problem = run.problem
        if "shift" in changes and (plain := problem.plainly_shifted()):
            problem = replace(plain, shift=read_numbers("shift", str(changes["shift"])))
        if "x0" in changes:
            problem = replace(problem, x0=read_points("x0", str(changes["x0"]), problem.dim))
        return replace(run, problem=problem, config=labelled([run.config.with_values(values)])[0])

    def player_data(
        self, playback: Playback, others: Sequence[RunRecord], ghost: Ghost | None
    ) -> tuple[str, PlayerData]:
        recording = playback.recordings[0]
        more: dict[str, Any] = {
            "optimum": _handle(recording.trace.run.problem),
            "sliders": [each.record | {"label": each.spec.symbol or each.spec.name} for each in self.sliders],
            "start": _start(recording),
            "solution": solution_html(recording.solution),
            "linked": playback.can_be_linked,
        }
        return recording.sentence(others), PlayerData(playback, playback.record(others, ghost) | more)

    def parts_with(self, changes: Changes, quickly: Quickly) -> Iterator[Block | PlayerData]:
        run = self.run_with(changes)
        recording_task, seeds = RecordingTask(run, self.recording.trace.axes), with_other_seeds(run)
        seeds = seeds if is_quick([recording_task, *seeds]) else []
        results = quickly([recording_task, *seeds])
        recording = results[recording_task.key]
        ghost = None if run == self.recording.trace.run else self.recording.as_ghost_of(recording)
        sentence, player_data = self.player_data(Playback([recording]), [results[each.key] for each in seeds], ghost)
        yield from (finding(sentence), player_data)
