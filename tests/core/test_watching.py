import numpy as np
import pytest

import swarmcore as sc
from swarmcore.algorithms import BUILT_IN
from swarmcore.convergence import Goal, scale_for
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching.recording import RecordingTask, with_other_seeds
from swarmcore.watching.trace import MAX_FRAMES


def recording(key, evaluations, dim=2, axes=(0, 1)):
    return RecordingTask(RunSpec(ProblemSpec("sphere", dim), Config.of(key), Budget(evaluations), 3), axes).execute()


@pytest.mark.parametrize("key", [algorithm.key for algorithm in BUILT_IN])
def test_a_recording_shows_the_run_that_optimize_makes(key):
    trace = recording(key, 700, dim=5, axes=(3, 1)).trace
    result = sc.optimize(sc.benchmark("sphere", 5), key, max_evals=700, seed=3)
    assert list(trace.frames[-1].after.best) == [result.best_x[3], result.best_x[1], result.best_f]
    assert trace.frames[-1].evaluations == 700 and not trace.thinning


def test_a_long_run_is_thinned_says_so_and_keeps_its_result():
    long = recording("abc", 300_000)
    assert len(long.trace.frames) <= MAX_FRAMES + 2 and long.notes
    assert long.trace.best_f == sc.optimize(sc.benchmark("sphere"), "abc", max_evals=300_000, seed=3).best_f


def test_the_camera_closes_in_and_never_loses_the_best_point():
    shot = recording("pso", 6000)
    windows = np.array([shot.picture.windows[each] for each in shot.picture.shots])
    best = np.array([frame.after.best[:2] for frame in shot.trace.frames])
    assert ((windows[:, ::2] <= best) & (best <= windows[:, 1::2])).all()
    assert windows[-1, 1] - windows[-1, 0] < 2


def test_curves_are_logarithmic_only_where_that_is_true():
    known = scale_for(Goal("F", 0.0), [[100.0, 0.01, 0.0]])
    assert list(known([100, 0.01, 0])) == [2, -2, known.floor] and known.floor < -2
    assert scale_for(Goal("F"), [[1.0, 2.0]]).log
    assert not scale_for(Goal("F"), [[-1.0, 2.0]]).log


def test_lambda_shrinks_with_whichever_budget_runs_out():
    *_, last = sc.Run(sc.benchmark("sphere"), "cabc-memetic", max_iters=50, max_evals=10**6, seed=1)
    assert {move.numbers["shrink"] for move in last.moves if move.phase == "Chaotic search"} == {1 / 50}


def test_with_a_target_luck_is_counted_in_evaluations():
    run = RunSpec(ProblemSpec("sphere"), Config.of("abc"), Budget(9000, None, 0.01), 3)
    shot, others = RecordingTask(run).execute(), [each.execute() for each in with_other_seeds(run)]
    quicker = sum(each.evaluations < shot.trace.frames[-1].evaluations for each in others)
    assert f"{quicker} did better" in shot.sentence(others)


def test_an_earlier_curve_names_what_changed_and_never_mixes_errors_with_values():
    def on(problem):
        return RecordingTask(RunSpec(problem, Config.of("abc"), Budget(99), 3)).execute()

    before = recording("abc", 99)
    assert before.curve_before(recording("abc", 98)).label == "before: evaluation limit = 99"
    assert before.curve_before(recording("pso", 99)).label == "before: ABC"
    assert before.curve_before(recording("pso", 99, dim=9)).label == "before: ABC, 2-D"
    assert before.curve_before(on(ProblemSpec("ackley", 2))).label == "before: Sphere"
    assert before.curve_before(on(ProblemSpec("formula", 2, formula="x + y", bounds=((-1, 1),)))) is None
