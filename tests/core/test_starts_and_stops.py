import copy
import itertools
import pickle
import types

import cloudpickle
import numpy as np
import pytest

import swarmcore as sc
from swarmcore.engine import outbox
from swarmcore.engine.driver import Budget, Driver
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching.trace import record_trace
from tests.core.test_constraints import KEYS, plugin  # noqa: F401

SPHERE = sc.benchmark("sphere", 3)


def watched(seen, function=SPHERE):
    return sc.Problem(lambda x: seen.append(x) or function(x), SPHERE.bounds)


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("count", [1, 3, 130])
def test_the_start_points_are_evaluated_first(key, count):
    seen, x0 = [], np.random.default_rng(0).uniform(-1, 1, (count, 3))
    run = sc.Run(watched(seen), key, x0=x0.squeeze(), max_evals=400, seed=1)
    assert np.array_equal([move.candidate for move in next(run).moves[:count]], x0)
    assert np.array_equal(seen[:count], x0) and run.result.best_f <= SPHERE.evaluate_many(x0).min()


def test_a_start_leaves_the_other_agents_where_they_were_and_centres_cma_es():
    plain, started = [], []
    sc.optimize(watched(plain), "pso", max_evals=10, seed=1)
    sc.optimize(watched(started), "pso", max_evals=10, seed=1, x0=[1, 2, 3])
    assert np.array_equal(plain[1:], started[1:])
    sc.optimize(watched(started := []), "cma-es", {"sigma": 1e-4}, max_evals=8, seed=1, x0=[[50, 50, 50], [1, 2, 3]])
    assert np.abs(np.array(started[2:]) - [1, 2, 3]).max() < 0.1


def test_the_population_grows_only_as_far_as_it_must():
    assert sc.optimize(SPHERE, "abc", x0=np.zeros((130, 3)), max_evals=9).params["colony"] == 260


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"x0": [0, 101, 0]}, "x0 has 101 in coordinate 2, which is outside"),
        ({"x0": [0, 0]}, "x0 .* 3 numbers"),
        ({"x0": [0, 0, np.nan]}, "x0 .* finite"),
        ({"x0": np.zeros((9, 3)), "params": {"colony": 8}}, "x0 has 9 points.*raise colony to 18"),
        ({"stall": 0}, "stall"),
        ({"max_seconds": -1}, "max_seconds"),
        ({"callback": True}, "callback"),
    ],
)
def test_bad_input_names_its_field(more, words):
    with pytest.raises(sc.InputError, match=words) as caught:
        sc.optimize(SPHERE, "abc", **more)
    assert caught.value.field == next(iter(more))


@pytest.mark.parametrize("key", KEYS)
def test_a_stall_is_counted_from_the_last_gain(key):
    problem = sc.benchmark("rastrigin", 3)
    start = Driver(problem, sc.ALGORITHMS[key], {}, Budget(), 1)
    start.advance(0)
    result = sc.optimize(problem, key, stall=40, seed=1)
    moments = result.curve.evaluations.to_numpy()
    moments = moments[moments > start.evaluations]
    assert result.stop_reason == "stall" and result.iterations > 0
    if result.best_f < start.best_f:
        assert moments[-1] - moments[-2] == 40 == np.diff(moments).max()
    else:
        assert result.evaluations >= start.evaluations + 40


@pytest.mark.parametrize("key", ["lshade", "de", "pso", "abc", "cma-es", "acor"])
def test_a_good_start_does_not_make_the_search_stall(key):
    problem, x0 = sc.benchmark("sphere", 10), [0.1] * 10
    result = sc.optimize(problem, key, x0=x0, stall=1500, target=1e-6, seed=1)
    assert result.best_f < problem(x0) / 100


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("x0", [None, [1, 2, 3]])
def test_a_search_that_can_never_gain_still_stalls(key, x0):
    needle = sc.formula("if(x1 == 1 and x2 == 2 and x3 == 3, 0, 1)")
    result = sc.optimize(needle, key, x0=x0, stall=100, seed=1)
    assert result.stop_reason == "stall" and result.iterations > 0 and result.evaluations < 1000


@pytest.mark.parametrize("key", ["abc", "pso", "lshade", "cma-es"])
@pytest.mark.parametrize("x0", [(), ((0.1, 0.1, 0.1),)])
def test_a_stall_comes_at_the_same_evaluation_however_the_run_is_advanced(key, x0):
    spec = RunSpec(ProblemSpec("rastrigin", 3, x0=x0), Config.of(key), Budget(20_000, stall=150), 1)
    stepped = sc.Run(spec.problem.build(), key, max_evals=20_000, stall=150, seed=1, x0=x0 or None)
    *_, last = stepped
    whole, trace = spec.execute(), record_trace(spec)
    assert whole.evaluations == last.evaluations == trace.frames[-1].evaluations < 20_000
    assert whole.best_f == last.best_f == trace.best_f


def test_a_stall_that_is_short_for_the_population_is_said():
    problem = sc.benchmark("sphere", 10)
    assert "short for 180 agents" in sc.optimize(problem, "lshade", stall=20, seed=1).sentence
    settled = sc.optimize(sc.benchmark("rastrigin", 2), "de", stall=5000, max_evals=10**5, seed=1)
    assert settled.stop_reason == "stall" and "short" not in settled.sentence


def test_lshade_takes_more_starts_than_its_slider_reaches():
    seen, x0 = [], np.random.default_rng(0).uniform(-1, 1, (400, 3))
    sc.optimize(watched(seen), "lshade", x0=x0, max_evals=500, seed=1)
    assert np.array_equal(seen[:400], x0)


@pytest.mark.parametrize(
    ("call", "digits"),
    [
        (lambda: sc.minimize(sum, [(0, 0.3)], x0=[0.1 + 0.2]), r"0.30000000000000004 in .* 0 to 0.3\."),
        (lambda: sc.Problem(sum, [(0.1 + 0.2, 0.3)]), r"\(0.30000000000000004, 0.3\)"),
        (lambda: sc.Problem(sum, [(1.0000001, 1.9999999)], integrality=True), "1.0000001 and 1.9999999"),
        (lambda: sc.Real("share", 0.1, 0, 2 / 3).check(0.666667), "to 0.6666666666666666"),
        (lambda: sc.formula("x[1.0000001]"), "this is 1.0000001"),
    ],
)
def test_a_refusal_shows_the_digits_that_cause_it(call, digits):
    with pytest.raises(sc.InputError, match=digits):
        call()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickle.dumps, cloudpickle.dumps])
@pytest.mark.parametrize("problem", [SPHERE, watched([])])
def test_a_run_refuses_to_be_copied_and_goes_on(duplicate, problem):
    run = sc.Run(problem, "de", max_evals=200, seed=1)
    next(run)
    with pytest.raises(TypeError, match="A Run cannot be copied"):
        duplicate([run] if duplicate is not copy.copy else run)
    duplicate(run.result)
    *_, last = run
    assert last.best_f == sc.optimize(problem, "de", max_evals=200, seed=1).best_f


@pytest.mark.parametrize("key", ["abc", "wander"])
@pytest.mark.parametrize("kind", [ZeroDivisionError, SystemExit])
def test_an_error_carries_the_best_point_so_far(key, kind):
    seen, error = [], kind("diverged")
    error.add_note("The user's note.")

    def objective(x):
        if len(seen) > 100:
            raise error
        return SPHERE(x)

    with pytest.raises(kind) as caught:
        sc.optimize(watched(seen, objective), key, seed=1, callback=lambda step: False)
    assert caught.value is error and (error.result.stop_reason, error.result.evaluations) == ("failed", 100)
    assert np.array_equal(error.result.best_x, min(seen[:100], key=SPHERE))
    assert len(error.__notes__) == 2 and error.__notes__[0] == "The user's note."


def test_an_errors_own_result_is_kept():
    error = RuntimeError()
    error.result = "the solver's"

    def callback(step):
        raise error

    with pytest.raises(RuntimeError):
        sc.optimize(SPHERE, "de", callback=callback)
    assert error.result == "the solver's"


def test_a_callback_ends_the_run_and_changes_nothing_before():
    steps = []
    result = sc.optimize(SPHERE, "pso", seed=1, callback=lambda step: steps.append(step) or step.best_f < 1e-3)
    assert result.stop_reason == "callback" and steps[-2].best_f >= 1e-3 > steps[-1].best_f == result.best_f
    assert sc.optimize(SPHERE, "pso", seed=1, target=result.best_f).best_f == result.best_f


@pytest.mark.parametrize("key", ["pso", "lshade"])
def test_time_ends_the_run_and_paces_it_when_nothing_else_does(key, monkeypatch):
    seen = []
    monkeypatch.setattr(outbox, "time", types.SimpleNamespace(perf_counter=lambda: len(seen) / 512))
    run = sc.Run(watched(seen), key, max_seconds=2, seed=1)
    sizes = [len(step.values) for step in run]
    assert run.result.stop_reason == "max_seconds" and len(seen) == 1024
    assert (sizes[-1] < sizes[0] / 4) == (key == "lshade")


def test_time_ends_a_compiled_run():
    assert sc.optimize(SPHERE, "abc", max_evals=10**15, max_seconds=0.01).stop_reason == "max_seconds"


@pytest.mark.parametrize("key", ["abc", "wander"])
@pytest.mark.parametrize("callback", [None, lambda step: False])
def test_ctrl_c_carries_the_best_point_so_far(key, callback):
    seen, calls = [], itertools.count(1)

    def objective(x):
        if next(calls) > 100:
            raise KeyboardInterrupt
        return SPHERE(x)

    with pytest.raises(KeyboardInterrupt) as caught:
        sc.optimize(watched(seen, objective), key, seed=1, callback=callback)
    result = caught.value.result
    assert (result.stop_reason, result.evaluations) == ("interrupted", 100)
    assert np.array_equal(result.best_x, min(seen[:100], key=SPHERE)) and result.sentence in caught.value.__notes__[0]


def test_a_generator_gives_a_seed_that_repeats_the_run():
    first, second = (sc.optimize(SPHERE, "de", max_evals=99, seed=np.random.default_rng(5)) for _ in range(2))
    assert first.best_f == second.best_f == sc.optimize(SPHERE, "de", max_evals=99, seed=first.seed).best_f
