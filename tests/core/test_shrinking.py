"""L-SHADE's population under each kind of budget, and in what is recorded of it."""

import itertools

import numpy as np
import pytest

import swarmcore as sc
from dashboard.player import traces
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.watching.trace import MAX_FRAMES, record_trace


def steps_of(dim=2, **budget):
    return list(sc.Run(sc.benchmark("rastrigin", dim), "lshade", seed=1, **budget))


@pytest.mark.parametrize("budget", [{"max_evals": 2000}, {"max_evals": 2000, "max_iters": 10**6}, {"target": -1}])
def test_the_population_falls_linearly_with_the_evaluations(budget):
    steps, whole = steps_of(record=False, **budget), budget.get("max_evals", 20_000)
    expected = [36, *(int(36.5 - 32 * step.evaluations / whole) for step in steps[:-1])]
    assert [len(step.values) for step in steps] == expected and expected[-1] == 4


def test_with_iterations_alone_it_falls_with_those_and_each_leaver_has_a_move():
    steps = steps_of(max_iters=9)
    assert [len(step.positions) for step in steps] == list(range(36, 3, -4))
    for earlier, later in itertools.pairwise(steps):
        left = [move.value for move in later.moves if move.phase == "Shrinking"]
        assert left == sorted(earlier.values, reverse=True)[:4]


@pytest.mark.parametrize(("evaluations", "first"), [(3, 3), (12, 4), (100, 25), (720, 180), (5000, 180)])
def test_the_start_leaves_most_of_a_small_budget_for_evolving(evaluations, first):
    assert len(steps_of(10, max_evals=evaluations, record=False)[0].values) == first


def test_a_thinned_trace_stays_bounded_and_its_members_keep_their_numbers():
    run = RunSpec(ProblemSpec("rastrigin", 5), Config.of("lshade"), Budget(60_000), 1)
    trace, driver = record_trace(run), run.driver()
    assert len(trace.frames) <= MAX_FRAMES + 10 and len(trace.frames[-1].after.population) == 4
    both = zip(trace.frames, traces.record(trace, lambda frame: {})["extras"], strict=True)
    sent = [(frame, extras["before"]) for frame, extras in both if frame.before]
    frame, before = sent[len(sent) // 2]
    driver.advance(frame.iteration - 1)
    costs = before["population"][2::3]
    assert np.isnan(costs).any() and np.isnan(driver.state.f[len(costs) :]).all()
    np.testing.assert_array_equal(costs, driver.state.f[: len(costs)])
