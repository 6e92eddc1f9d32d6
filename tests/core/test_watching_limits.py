import io
import math

import numpy as np
import pytest
from PIL import Image

import swarmcore as sc
from dashboard.exports.animation import as_gif
from dashboard.player.records import Playback
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching.landscape.tiles import Landscape
from swarmcore.watching.recording import TIMED, RecordingTask, with_other_seeds

SIDE = 41


def tile_of(problem):
    landscape = Landscape(problem, problem.lower, (0, 1))
    tile = landscape.tile(landscape.box, SIDE, 100.0)
    return tile, *np.meshgrid(np.linspace(*tile.window[:2], SIDE), np.linspace(*tile.window[2:], SIDE))


def recording_of(problem, budget=None, algorithm="de"):
    return RecordingTask(
        RunSpec(ProblemSpec.from_dict(problem), Config.of(algorithm), budget or Budget(150), 1)
    ).execute()


def test_the_borders_forbid_just_what_the_gate_does_and_python_is_never_asked_there():
    def objective(x):
        assert x[1] >= x[0] ** 2 - 1
        return x[0]

    problem = sc.Problem(objective, [(-2, 2)] * 2, constraints=[lambda x: x[0] ** 2 - 1 - x[1], "sqrt(x1) <= 1.2"])
    tile, x, y = tile_of(problem)
    infeasible = problem.violations(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape) > 0
    assert ((np.max(tile.limits.borders, axis=0) > 0) == infeasible).all() and 0 < infeasible.mean() < 1
    assert tile.blind and np.isfinite(tile.heights[~infeasible]).all() and np.isnan(tile.heights[0]).all()


def test_an_equality_is_a_curve_but_not_at_a_pole_and_a_band_once_it_is_wide():
    tile, x, y = tile_of(sc.formula("x + y", bounds=(-2, 2), constraints="1/(x - 0.03) = y"))
    (curve,) = tile.limits.curves
    crossed = curve[:, 1:] * curve[:, :-1] < 0
    assert crossed.sum() > 20 and np.abs((x - 0.03) * y - 1)[:, 1:][crossed].max() < 0.25
    tile, x, y = tile_of(sc.formula("x + y", bounds=(-2, 2), constraints="x = y", tolerance=0.55))
    assert not tile.limits.curves and ((np.max(tile.limits.borders, axis=0) > 0) == (np.abs(x - y) > 0.55)).all()


def test_whole_numbers_get_terraces_of_equal_width():
    tile, _, _ = tile_of(sc.formula("x + y", bounds=[(0, 3), (0, 1)], integrality=[True, False]))
    assert tile.window == pytest.approx((-0.5, 3.5, 0, 1)) and tile.terraced == (True, False)
    assert len(set(tile.heights[0])) == 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("more", "axes"),
    [
        ({"bounds": [(1, 1), (-2, 2)], "constraints": "x2 >= 1"}, (1, 1)),
        ({"bounds": [(0, 1), (1, 1), (0, 1), (0, 1)], "x0": [0, 1, 0, 0]}, (0, 2)),
        ({"bounds": [(0.5, 1.2), (0.5, 1.2)], "integrality": True}, (0, 1)),
    ],
)
def test_a_fixed_coordinate_is_no_axis_and_breaks_nothing(more, axes):
    recording = recording_of({"function": "sphere", **more})
    assert recording.picture.axes == axes and all(math.isfinite(frame.diversity) for frame in recording.trace.frames)
    assert Playback([recording]).everything({}) and as_gif(Playback([recording]))


def test_without_a_feasible_point_nothing_is_worded_or_marked_as_a_solution():
    recording = recording_of({"formula": "x + y", "constraints": "x1 >= 7"}, Budget(400), "pso")
    others = [run.execute() for run in with_other_seeds(recording.trace.run)[:2]]
    assert recording.sentence(others) == (
        "PSO finds no feasible point on x + y in 400 evaluations; "
        f"the least violation is {7 - recording.trace.best_x[0]:.3g}. Of 2 other seeds, none found one."
    )

    def yellow(recording):
        picture = Image.open(io.BytesIO(as_gif(Playback([recording]))))
        return (np.abs(np.asarray(picture.convert("RGB"), int) - (255, 216, 61)).max(axis=2) < 25).any()

    assert not yellow(recording) and yellow(
        recording_of({"formula": "x + y", "constraints": "x >= 0"}, algorithm="pso")
    )


def test_two_recordings_of_a_timed_run_are_not_taken_for_each_other():
    timed, counted = (
        [recording_of({"function": "sphere"}, Budget(99, max_seconds=s)) for _ in "ab"] for s in (60, None)
    )
    assert [len({Playback([recording]).id for recording in recordings}) for recordings in (timed, counted)] == [2, 1]
    assert TIMED in timed[0].notes and not counted[0].notes
