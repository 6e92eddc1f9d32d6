"""A run in Explore's player, as a notebook's output or a file."""

import html
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from dashboard import subscripts
from dashboard.exports.animation import as_gif
from dashboard.exports.pages import player_frame, player_page
from dashboard.live.page import is_quick
from dashboard.player.records import Playback, PlayerData
from swarmcore.engine.driver import Budget, Driver
from swarmcore.engine.run import Result, Run, Step, hand_over, keeping_the_best, result_of, status_of
from swarmcore.errors import refuse
from swarmcore.files.disk import write_atomically
from swarmcore.plugins import look_afresh
from swarmcore.problems.problem import Problem
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunRecord, RunSpec
from swarmcore.studies.spec import labelled
from swarmcore.summaries import AS_TEXT
from swarmcore.waiting import progress_shown
from swarmcore.watching.landscape.tiles import checked_axes
from swarmcore.watching.recording import Recording, RecordingTask, with_other_seeds

# A notebook that is not trusted drops the player's frame, and then this line shows.
_IF_UNTRUSTED = (
    "<style>.swarmlab-untrusted:has(+ iframe) { display: none; }</style>"
    '<p class="swarmlab-untrusted">To see the player, run this cell or trust the notebook.</p>'
)


class Animation:
    """A recorded run, which plays when it is the last thing in a cell. `result` is what `optimize` returns for it."""

    def __init__(self, recording: Recording, others: list[RunRecord], result: Result) -> None:
        playback = Playback([recording])
        self.result, self._notes, self._sentence = result, recording.notes, recording.sentence(others)
        self._player_data = PlayerData(playback, playback.record(others))

    def save(self, path: str | Path) -> None:
        """Writes a web page that plays offline, or a GIF, by the name's ending."""
        kind = Path(path).suffix.lower() if isinstance(path, str | Path) else ""
        if kind not in (".html", ".htm", ".gif"):
            raise refuse("path", path, "a file name that ends in .html or .gif")
        player_data = self._player_data
        write_atomically(
            path, as_gif(player_data.playback) if kind == ".gif" else player_page(self._sentence, player_data)
        )

    @cached_property
    def _html(self) -> str:
        def paragraph(words: str, style: str) -> str:
            return f'<p style="margin: 0.3em 0; {style}">{subscripts.as_tags(html.escape(words))}</p>'

        head = paragraph(self._sentence, "font-weight: 600")
        notes = "".join(paragraph(note, "font-size: 0.9em") for note in self._notes)
        return f"<div {AS_TEXT}>{head}{_IF_UNTRUSTED}{player_frame(self._sentence, self._player_data)}{notes}</div>"

    def _repr_html_(self) -> str:
        return self._html

    def __repr__(self) -> str:
        return f"<Animation: {subscripts.as_letters(self._sentence)} To watch it outside a notebook, .save('run.html')>"


def _recorded(recording_task: RecordingTask, callback: Callable[[Step], Any] | None) -> tuple[Recording, Result]:
    drivers: list[Driver] = []

    def watch(driver: Driver) -> None:
        drivers.append(driver)
        if callback:
            driver.on_iteration = lambda: hand_over(driver, [], callback)

    def status() -> tuple[float, str]:
        if not drivers:
            return 0.0, "Copying the problem"
        return (1.0, "Drawing the map") if drivers[0].finished else status_of(drivers[0])

    with progress_shown(status), keeping_the_best(drivers):
        recording = recording_task.execute(watch)
    drivers[0].on_iteration = None
    return recording, result_of(drivers[0])


def animate(
    problem: Problem,
    algorithm: str,
    params: Mapping[str, Any] | None = None,
    *,
    max_evals: int | None = None,
    max_iters: int | None = None,
    target: float | None = None,
    seed: int | np.random.Generator | None = None,
    x0: Any = None,
    callback: Callable[[Step], Any] | None = None,
    max_seconds: float | None = None,
    stall: int | None = None,
    axes: tuple[int, int] | None = None,
) -> Animation:
    """Runs an algorithm, and returns the run as an animation to watch in a notebook or to save.

    It shows the very run that `optimize` makes of the same arguments. The run calls a copy of your objective. The map
    calls another copy, for a second or so and at least 84 times.

    Args:
        problem: The problem to solve.
        algorithm: The algorithm's key, such as `"pso"`.
        params: The algorithm's parameters, by name. Those left out have their defaults.
        max_evals: Stop after this many evaluations.
        max_iters: Stop after this many iterations.
        target: Stop once the best value is at least this good.
        seed: Makes the run repeatable.
        x0: A start point, or several as rows.
        callback: Is called with each `Step`, as in `optimize`.
        max_seconds: Stop after this much time. Such a run cannot be repeated.
        stall: Stop after this many evaluations without a better point.
        axes: Above two dimensions the map is a slice through the best point. These are its two coordinates, counted
            from 0, such as `(0, 3)`.

    Returns:
        An animation, which plays when it is the last thing in a cell.

        - `result`: What `optimize` returns for the same run.
        - `save(path)`: Writes a web page that plays offline (`"run.html"`), or a GIF (`"run.gif"`).

    Examples:
        >>> import swarmcore as sc
        >>> from dashboard import animate
        >>> problem = sc.benchmark("sphere", 2)
        >>> animation = animate(problem, "pso", max_evals=200, seed=1)
        >>> animation.result.best_f == sc.optimize(problem, "pso", max_evals=200, seed=1).best_f
        True
        >>> animation.save("run.html")
    """
    budget = Budget(max_evals, max_iters, target, max_seconds, stall)
    # A run that is never advanced checks the arguments, and settles the seed and the population's size.
    settled = Run(problem, algorithm, params, seed=seed, x0=x0, callback=callback).result
    look_afresh()
    spec = ProblemSpec.from_dict({"function": problem, "x0": x0})
    run = RunSpec(spec, labelled([Config.of(algorithm, settled.params)])[0], budget, settled.seed)
    recording, result = _recorded(RecordingTask(run, (0, 1) if axes is None else checked_axes(axes, problem)), callback)
    # Other seeds show what luck does. They are never worth more calls of the user's Python.
    seeds = [] if callback or max_seconds or run.python_parts else with_other_seeds(run)
    return Animation(recording, [each.execute() for each in seeds] if is_quick(seeds) else [], result)
