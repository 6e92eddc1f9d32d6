"""Constraints hold where they do on paper: strictly if so written, and whatever the rounding at whole numbers."""

import itertools
import math
import operator
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize

import swarmcore as sc
from swarmcore.convergence import Goal

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
GRID = list(itertools.product(range(-4, 5), repeat=3))
FORMS = (
    "{a}*x1 + {b}*x2 - {c}*x3 {sign} {d}",
    "{a}*x1 + {b}*x2 - {c}*x3 - ({d}) {sign} 0",
    "sum([{a}, {b}, -{c}] * x) {sign} {d}",
    "-(3*({d}) - 3*({a}*x1 + {b}*x2 - {c}*x3))/7 {sign} 0",
)


def feasible(constraints, points=GRID, integrality=True):
    problem = sc.Problem(sum, [(-4, 4)] * 3, constraints=constraints, integrality=integrality, tolerance=0)
    found = (pickle.loads(pickle.dumps(problem)).violations(points) == 0).tolist()
    assert found[:50] == [not problem.violation_at(np.array(x, dtype=float)) for x in points[:50]]
    return found


@pytest.mark.parametrize(("form", "sign"), list(itertools.product(FORMS, SIGNS)))
def test_whole_numbers_are_judged_as_in_exact_arithmetic(form, sign):
    draw = random.Random(form + sign)
    a, b, c = (Fraction(draw.randint(1, 9), 10) for _ in range(3))
    d = a + 2 * b - c
    expected = [SIGNS[sign](a * x + b * y - c * z, d) for x, y, z in GRID]
    assert feasible(form.format(a=float(a), b=float(b), c=float(c), d=float(d), sign=sign)) == expected


@pytest.mark.parametrize(
    ("constraint", "on_paper"),
    [
        (optimize.LinearConstraint([0.1, 0.2, -0.3], ub=0), lambda x, y, z: x + 2 * y <= 3 * z),
        (
            optimize.NonlinearConstraint(operator.methodcaller("dot", [0.1, 0.1, 0]), -0.3, 0.3),
            lambda x, y, z: abs(x + y) <= 3,
        ),
        ("0.1*x <= 0.3", lambda *x: max(x) <= 3),
        ("x > 0", lambda *x: min(x) > 0),
        ("x1 < x2 < x3", lambda x, y, z: x < y < z),
        ("x1 + 1e15 <= 1e15 + 1", lambda x, y, z: x <= 1),
    ],
)
def test_so_are_other_forms(constraint, on_paper):
    assert feasible(constraint) == [on_paper(*x) for x in GRID]


@pytest.mark.parametrize("constraint", ["0.1*x1 + x2 <= 0.3", optimize.LinearConstraint([0.1, 1, 0], ub=0.3)])
def test_a_continuous_coordinate_cannot_creep_past_a_limit(constraint):
    points = [(3, 0, 0.5), (3, 1e-17, 0), (0, math.nextafter(0.3, 1), 0)]
    assert feasible(constraint, points, [True, False, False]) == [True, False, False]


def test_a_run_keeps_off_a_strict_limit():
    whole = sc.formula("x1 + x2", bounds=(0, 5), maximize=True, constraints="x1 < x2", integrality=True)
    assert list(sc.optimize(whole, "lshade", max_evals=500, seed=1).best_x) == [4, 5]
    assert sc.optimize(sc.formula("x", bounds=(0, 1), constraints="x > 0"), "pso", max_evals=500, seed=1).best_f > 0


@pytest.mark.parametrize(
    "returned", [lambda x: [x[0] >= 1, x[1]], lambda x: (1.0, True), lambda x: [[2.0], [x[0] < 1]]]
)
def test_a_comparison_among_numbers_is_refused(returned):
    with pytest.raises(sc.InputError, match="how far off"):
        sc.optimize(sc.Problem(sum, [(-2, 2)] * 2, constraints=returned), "de", max_evals=10)


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e4, 1e4 * math.sqrt(2)), (1e-3, 50)])
def test_only_a_true_optimum_survives_an_equalitys_tolerance(scale, offset):
    def goal_with(optimum):
        more = {"bounds": (-2, 2), "constraints": "x^2 + y^2 = 1", "optimum_f": scale * optimum + offset}
        return Goal.of(sc.formula(f"{scale}*(x + y) + {offset}", **more), "")

    best = -scale * math.sqrt(2 * (1 + 1e-4)) + offset
    assert goal_with(-math.sqrt(2)).checked_against([best]).outcome(best) == "the optimum (within tolerance)"
    assert goal_with(-1.41).checked_against([best]).optimum is None


def test_a_cost_too_large_to_rank_is_named():
    huge = {"text": "1e130*(1 + x^2 + y^2)", "bounds": (-2, 2)}
    assert "above 1e120" in sc.optimize(sc.formula(**huge, constraints="x <= 0"), "de", max_evals=99, seed=1).sentence
    with pytest.raises(sc.InputError, match="above 1e120"):
        sc.optimize(sc.formula(**huge, constraints="x <= 5"), "de", max_evals=99, seed=1)


def test_a_study_keeps_an_optimum_that_runs_pass_by_the_tolerance():
    circle = {"formula": "x + y", "bounds": [-2, 2], "constraints": ["x^2 + y^2 = 1"], "optimum_f": -math.sqrt(2)}
    spec = {"algorithms": ["lshade"], "problems": [circle | {"tolerance": 0.01}], "runs": 2, "max_evals": 3000}
    study = sc.run_study(spec, workers=1, store=False)
    assert study.table.best_f.min() < -1.42 and not sc.success_table(study, 1e-3).empty
