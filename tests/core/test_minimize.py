import inspect

import numpy as np
import pytest
from scipy import optimize

import swarmcore as sc

BOX = [(-3, 3)] * 2


def bowl(x, centre=1.0):
    return np.sum((x - centre) ** 2)


@pytest.mark.parametrize(
    "call",
    [
        {"func": optimize.rosen, "bounds": BOX},
        {"func": bowl, "bounds": optimize.Bounds([-3, 0], [3, 0.5]), "args": (2.0,), "x0": [0, 0]},
        {"func": bowl, "bounds": BOX, "args": [1.4], "integrality": [True, False]},
        {"func": bowl, "bounds": [(2, 2), (-3, 3)]},
        {"func": bowl, "bounds": BOX, "constraints": optimize.LinearConstraint([[1, 1]], -np.inf, 1)},
        {"func": bowl, "bounds": BOX, "constraints": (optimize.NonlinearConstraint(np.linalg.norm, 0, 1),)},
    ],
)
@pytest.mark.filterwarnings("ignore:delta_grad")
def test_changing_the_name_finds_what_scipy_finds(call):
    theirs, ours = (f(**call, rng=np.random.default_rng(1)) for f in (optimize.differential_evolution, sc.minimize))
    assert isinstance(ours, optimize.OptimizeResult) and ours.success and ours.nfev == 20_000
    assert ours.x == pytest.approx(theirs.x, abs=5e-3) and ours.fun == pytest.approx(theirs.fun, abs=5e-3)


def test_every_other_argument_of_scipys_says_what_to_do_instead():
    theirs, ours = (inspect.signature(f).parameters.keys() for f in (optimize.differential_evolution, sc.minimize))
    assert "popsize" in theirs - ours
    for name in theirs - ours:
        for given in ({name: 1}, {"options": {name: 1}}):
            with pytest.raises(sc.InputError, match=f"does not take {name}\\. (?!Its arguments)"):
                sc.minimize(bowl, BOX, **given)


def test_callbacks_get_what_their_signature_asks_for():
    seen = []

    def old(xk, convergence=None):
        return seen.append(bowl(xk)) or True

    def new(*, intermediate_result):
        seen.append(intermediate_result.fun)
        raise StopIteration

    for callback in (old, new, lambda state: new(intermediate_result=state)):
        found = sc.minimize(bowl, BOX, callback=callback, rng=1)
        assert (found.nit, found.success, found.fun) == (1, False, seen[-1]) and "callback" in found.message


def test_options_reach_the_algorithm_and_the_budget():
    found = sc.minimize(bowl, BOX, method="de", rng=3, maxfev=999, options={"F": 0.3, "target": 1e-3})
    plain = sc.optimize(sc.Problem(bowl, BOX), "de", {"F": 0.3}, max_evals=999, target=1e-3, seed=3)
    assert (found.fun, found.nfev, found.message) == (plain.best_f, plain.evaluations, "The target is reached.")


def test_no_feasible_point_is_no_success():
    found = sc.minimize(bowl, BOX, constraints=optimize.Bounds(4, 5), maxfev=2000, rng=np.random.RandomState(1))
    assert not found.success and found.fun == np.inf and found.constr_violation == pytest.approx(2, abs=1e-3)
    assert found.message.startswith("No feasible point")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"method": "best1bin"}, "Unknown method.*a strategy"),
        ({"options": {"stal": 3}}, "Did you mean 'stall'"),
        ({"maxfev": 0}, "maxfev"),
        ({"rng": "one"}, "rng"),
        ({"jac": True}, "does not take jac"),
    ],
)
def test_bad_input_is_named(given, words):
    with pytest.raises(sc.InputError, match=words):
        sc.minimize(bowl, BOX, **given)


@pytest.mark.parametrize(
    ("call", "x"),
    [
        ({"func": lambda x, a, b: bowl(x, [a, b]), "args": np.array([1, 2])}, [1, 2]),
        ({"func": lambda x, a, b: bowl(x, a + b), "args": np.eye(2)}, [1, 1]),
        ({"func": lambda x, centre: bowl(x, centre), "args": np.array([1, 2])}, [1, 2]),
        ({"func": lambda x, given: bowl(x, given["at"]), "args": {"at": 2}}, [2, 2]),
        ({"args": None}, [1, 1]),
        ({"constraints": {optimize.LinearConstraint([1, 0], 2), optimize.LinearConstraint([0, 1], 2)}}, [2, 2]),
        ({"constraints": optimize.NonlinearConstraint(lambda x: x.reshape(2, 1), 2, 3)}, [2, 2]),
        ({"bounds": optimize.Bounds(-3, 3), "x0": [0, 0, 0]}, [1, 1, 1]),
    ],
)
def test_scipys_looser_forms_are_taken(call, x):
    assert sc.minimize(**{"func": bowl, "bounds": BOX} | call, maxfev=1500, rng=1).x == pytest.approx(x, abs=1e-2)


@pytest.mark.parametrize("method", ["lshade", "pso", "cma-es"])
def test_results_and_callbacks_have_scipys_fields(method):
    states = {"ours": [], "theirs": []}
    call = {"func": bowl, "bounds": BOX, "constraints": optimize.LinearConstraint(np.eye(2), 1.5), "rng": 1}

    def keep(whose):
        return lambda intermediate_result: states[whose].append(intermediate_result)

    theirs = optimize.differential_evolution(**call, callback=keep("theirs"), polish=False, maxiter=1)
    ours = sc.minimize(**call, method=method, callback=keep("ours"), maxfev=400)
    assert ours.keys() >= theirs.keys() and states["ours"][0].keys() >= states["theirs"][0].keys()
    for state in (*states["ours"], ours):
        assert np.array_equal(state.population[0], state.x) and state.population_energies[0] == state.fun
        assert state.constr[0] == pytest.approx(np.maximum(1.5 - state.x, 0)) and state.maxcv == state.constr[0].max()
        energies = [bowl(x) if (x >= 1.5).all() else np.inf for x in state.population]
        assert energies == list(state.population_energies) == sorted(energies)


def test_a_callback_can_stop_at_convergence():
    found = sc.minimize(lambda x: 1 + bowl(x), BOX, callback=lambda xk, convergence: convergence > 1, rng=1)
    assert found.nfev < 5000 and found.population_energies.std() < 0.01 * found.population_energies.mean()


def test_numpys_global_seed_repeats_a_call():
    def found_after(seed):
        np.random.seed(seed)
        return sc.minimize(bowl, BOX, maxfev=50).fun

    assert found_after(3) == found_after(3) != found_after(4)


def test_a_short_stall_is_no_success_and_an_unbeaten_start_is_said():
    early = sc.minimize(bowl, [(-100, 100)] * 10, rng=1, options={"stall": 50})
    assert early.nit and not early.success and "ended early" in early.message
    assert "Nothing better than x0" in sc.minimize(bowl, BOX, x0=[1, 1], rng=1, maxfev=200).message
    assert "x0" not in sc.minimize(bowl, BOX, x0=[3, 3], rng=1, maxfev=200).message


def test_an_error_carries_scipys_result():
    values = []

    def failing(x):
        values.append(bowl(x) if len(values) < 50 else 1 // 0)
        return values[-1]

    with pytest.raises(ZeroDivisionError) as caught:
        sc.minimize(failing, BOX, rng=1)
    assert (caught.value.result.fun, caught.value.result.success) == (min(values), False)


def off_the_helix(x):
    return [1000 * (x[0] - np.cos(x[2])), 1000 * (x[1] - np.sin(x[2]))]


HELIX = {"func": lambda x: x[0] + x[1], "bounds": [(-2, 2), (-2, 2), (0, 6)], "maxfev": 1000}


@pytest.mark.parametrize("width", [0, 1e-3])
@pytest.mark.parametrize("seed", range(3))
def test_the_minimum_along_equalities_is_reached_within_the_budget(width, seed):
    found = sc.minimize(**HELIX, constraints=optimize.NonlinearConstraint(off_the_helix, -width, width), rng=seed)
    assert found.success and found.maxcv == 0 and found.nfev <= 1000
    assert found.fun == found.x[0] + found.x[1] == pytest.approx(-np.sqrt(2), abs=1e-5)


def test_a_thin_region_that_is_not_polished_to_the_end_is_said():
    call = HELIX | {"constraints": optimize.NonlinearConstraint(off_the_helix, 0, 0), "x0": [1, 0, 0], "rng": 1}
    short = sc.minimize(**call | {"maxfev": 30})
    assert not short.success and short.nfev == 30 and "did not converge" in short.message
    assert "may stop short" in sc.minimize(**call, polish=False).message


@pytest.mark.parametrize(
    ("constraints", "polish"), [(optimize.NonlinearConstraint(sum, -1, 1), None), ("x = y", False)]
)
def test_without_a_polish_the_objective_sees_only_feasible_points(constraints, polish):
    seen = []
    sc.minimize(lambda x: seen.append(x) or bowl(x), BOX, constraints=constraints, polish=polish, maxfev=1500, rng=1)
    assert not sc.Problem(bowl, BOX, constraints=constraints).violations(seen).any()


def test_a_polish_keeps_whole_numbers_and_can_be_asked_for():
    found = sc.minimize(bowl, BOX, args=(1.4,), integrality=[True, False], polish=True, maxfev=150, rng=1)
    assert found.x == pytest.approx([1, 1.4], abs=1e-6)
