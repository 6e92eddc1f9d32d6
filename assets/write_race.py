"""Makes the manual's animation with the pages' own GIF export: `python assets/write_race.py`."""

from pathlib import Path

from dashboard.exports.animation import as_gif
from dashboard.player.records import Playback
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching.recording import RecordingTask

runs = [RunSpec(ProblemSpec("rastrigin"), Config.of(key, label=key), Budget(2400), 1) for key in ("abc", "pso")]
Path(__file__).with_name("race.gif").write_bytes(as_gif(Playback([RecordingTask(run).execute() for run in runs])))
