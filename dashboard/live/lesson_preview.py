"""A lesson as it would be with a control moved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from dashboard.lessons.activity import PLAYER, Activity
from dashboard.live.page import Changes, Quickly
from dashboard.player.records import Playback, PlayerData
from dashboard.views.blocks import Block
from swarmcore.studies.runs import RunSpec
from swarmcore.studies.study import Study
from swarmcore.watching.recording import RecordingTask


@dataclass(frozen=True, eq=False)
class LessonPreview:
    activity: Activity
    guess: int
    player = PLAYER

    def _with(self, changes: Changes) -> Activity:
        values = {key.removeprefix("c."): value for key, value in changes.items()}
        return replace(self.activity, values={**self.activity.values, **values})

    def run_with(self, changes: Changes) -> RunSpec | None:
        spec = self._with(changes).spec
        return spec.run(0, 0, 0) if spec else None

    def parts_with(self, changes: Changes, quickly: Quickly) -> Iterator[Block | PlayerData]:
        activity = self._with(changes)
        spec, recording_tasks = activity.spec, [RecordingTask(run) for run in activity.watched]
        results = quickly([*recording_tasks, *(spec.tasks.values() if spec else ())])
        playback = Playback([results[each.key] for each in recording_tasks]) if recording_tasks else None
        yield activity.question
        yield from activity.parts(self.guess, Study.collect(spec, results) if spec else None, playback)
