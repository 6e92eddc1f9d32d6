"""Explore's run, and what it would be with a slider or a part of its picture moved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dashboard.live.page import Changes, Quickly, is_quick
from dashboard.live.sliders import Slider
from dashboard.player.pictures import PICTURES
from dashboard.player.records import Playback, PlayerData
from dashboard.views.blocks import Block, finding
from dashboard.views.solution import solution_html
from swarmcore.studies.runs import RunRecord, RunSpec
from swarmcore.studies.spec import labelled
from swarmcore.watching.recording import EarlierCurve, Recording, RecordingTask, with_other_seeds

PLAYER = "run"


@dataclass(frozen=True, eq=False)
class ExplorePreview:
    """A `Preview` of one run. `sliders` are drawn in the player, for when the sidebar is hidden."""

    recording: Recording
    sliders: Sequence[Slider] = ()
    player = PLAYER

    def run_with(self, changes: Changes) -> RunSpec:
        run, picture = self.recording.trace.run, self.recording.picture
        values = {key.removeprefix("p."): value for key, value in changes.items() if key.startswith("p.")}
        problem = PICTURES[picture.name](picture).dragged(changes)
        return replace(run, problem=problem, config=labelled([run.config.with_values(values)])[0])

    def player_data(
        self, playback: Playback, others: Sequence[RunRecord], earlier: EarlierCurve | None
    ) -> tuple[str, PlayerData]:
        recording = playback.recordings[0]
        more = {
            "handles": playback.pictures[0].handles(),
            "sliders": [each.record | {"label": each.spec.symbol or each.spec.name} for each in self.sliders],
            "solution": solution_html(recording.solution),
            "linked": playback.can_be_linked,
        }
        return recording.sentence(others), PlayerData(playback, playback.record(others, earlier) | more)

    def parts_with(self, changes: Changes, quickly: Quickly) -> Iterator[Block | PlayerData]:
        run = self.run_with(changes)
        recording_task, seeds = RecordingTask(run, self.recording.axes), with_other_seeds(run)
        seeds = seeds if is_quick([recording_task, *seeds]) else []
        results = quickly([recording_task, *seeds])
        recording = results[recording_task.key]
        earlier = None if run == self.recording.trace.run else self.recording.curve_before(recording)
        sentence, player_data = self.player_data(Playback([recording]), [results[each.key] for each in seeds], earlier)
        yield from (finding(sentence), player_data)
