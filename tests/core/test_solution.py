"""The best point by name: what is copied is what was found."""

import math

import numpy as np
import pytest

import swarmcore as sc
from swarmcore.files.numerals import read_numbers
from swarmcore.problems.solution import solution_at, variable_names
from swarmcore.studies.study import solution_of
from swarmcore.studies.study_file import study_from_bytes, study_to_bytes

RELEASED = ["algorithm", "function", "run", "seed", "best_f", "evaluations", "iterations", "feasible", "violation"]


def solved(problem, evaluations=2000, seed=1):
    result = sc.optimize(problem, "abc", max_evals=evaluations, seed=seed)
    return solution_at(problem, result.best_x, result.best_f, result.violation), result


def study_of(*problems):
    return sc.run_study({"algorithms": ["abc"], "problems": list(problems), "runs": 2, "max_evals": 500}, store=False)


@pytest.mark.parametrize(
    ("text", "dim", "names"),
    [
        ("x^2 + y^2", None, "x y"),
        ("x^2 + y^2", 3, "x y x3"),
        ("X*Y*Z", None, "X Y Z"),
        ("sin(x)", None, "x"),
        ("x1 + x2", None, "x1 x2"),
        ("sum(x^2)", 3, "x1 x2 x3"),
        ("x[0] + x[1]**2", None, "x[0] x[1]"),
        ("f(Kp, Ki) = Kp^2 + Ki", None, "Kp Ki"),
        ("lambda p: p[0]*p[1]", None, "p[0] p[1]"),
        ("f(t) = t^2", None, "t"),
        ("w, h = x; w*h", 2, "w h"),
        ("r = x(2); area = r^2; area*x(1)", None, "x1 r"),
        ("x1 = x[1]; x1 + sum(x)", 2, "x[0] x1"),
        ("x1 = x(2); x1 + sum(x)", 2, "x1 x2"),
    ],
)
def test_variables_have_the_names_that_the_formula_gives_them(text, dim, names):
    assert variable_names(sc.formula(text, dim)) == tuple(names.split())


@pytest.mark.parametrize("key", ["spring", "welded-beam", "pressure-vessel", "gear-train", "rosenbrock", "schwefel"])
def test_the_copied_point_is_feasible_and_has_the_stated_value(key):
    problem = sc.benchmark(key)
    for seed in range(10):
        solution, result = solved(problem, 300 * 2 ** (seed % 7), seed)
        copied = np.array(read_numbers("x0", solution.numbers))
        assert (problem.violations(copied[None])[0] == 0) == result.feasible
        assert ((problem.lower <= copied) & (copied <= problem.upper)).all()
        assert all(slack >= 0 for slack in solution.slacks.values()) == result.feasible
        if result.feasible:
            assert f"{problem(copied):.6g}" == f"{result.best_f:.6g}"
    assert list(solution.point) == list(problem.variables or ["x1", "x2"])


def test_a_point_has_only_the_digits_that_it_needs():
    problem, x = sc.formula("x + y", constraints="x^2 + y^2 <= 1"), np.array([1 / 3, -0.0])
    assert solution_at(problem, x, 1 / 3).with_names == "x = 0.333333, y = 0"
    x = np.full(2, math.sqrt(0.5) - 1e-10)  # With six digits it would be outside the circle.
    assert solution_at(problem, x, x.sum()).numbers.startswith("0.707106781086")
    narrow = sc.formula("x", bounds=(0, 0.12345678))
    assert solution_at(narrow, narrow.upper, 0.12345678).numbers == "0.12345678"


def test_each_part_of_a_constraint_has_its_slack():
    calls = []
    constraints = ["x + y = 3", lambda x: [x[0] - 5, x[1] - 2.5], "0 <= x1 <= 3"]
    problem = sc.Problem(calls.append, [(0, 5)] * 2, constraints=constraints, tolerance=0.5)
    assert solution_at(problem, np.array([1.0, 2.25]), 7.0).slacks == pytest.approx(
        {
            "x + y = 3 (within 0.5)": 0.25,
            "constraints[1] (part 1)": 4,
            "constraints[1] (part 2)": 0.25,
            "0 <= x1 <= 3 (part 1)": 1,
            "0 <= x1 <= 3 (part 2)": 2,
        }
    )
    assert not calls


def test_a_run_without_a_solution_says_so():
    solution, result = solved(sc.formula("x*y", constraints=["x^2 + y^2 <= 1", "x + y >= 3"]))
    assert solution.sentence.startswith("No feasible point was found") and solution.exists
    assert sum(min(slack, 0) for slack in solution.slacks.values()) == pytest.approx(-result.violation, rel=0.01)
    study = study_of({"formula": "ln(-1 - x^2)"})
    assert "no best point" in solution_of(study, (0, 0, 0)).sentence and study.table.x.isna().all()


def test_a_study_s_table_has_each_run_s_point_and_slacks():
    typed = {"formula": "f(run, y) = run + y", "constraints": ["run + 2*y >= 1"]}
    study = study_of(typed, "spring", {"function": "sphere", "dim": 1000})
    table = study.table
    assert list(table)[:12] == [*RELEASED, "run (variable)", "y", "wire diameter"] and table.shape == (6, 1019)
    mine, spring, sphere = (rows.dropna(axis=1) for _, rows in table.groupby("function", sort=False))
    assert list(mine["run (variable)"] + mine.y) == list(mine.best_f)
    assert list(mine["slack: run + 2*y >= 1"]) == pytest.approx(list(mine.best_f + mine.y - 1))
    outer = (spring["wire diameter"] + spring["coil diameter"]) / 1.5
    assert list(spring["slack: outer diameter"]) == pytest.approx(list(1 - outer))
    assert list((sphere.loc[:, "x1":] ** 2).sum(axis=1)) == pytest.approx(list(sphere.best_f))
    assert len(solution_of(study, (0, 2, 1)).point) == 1000


def test_a_file_keeps_the_names_and_slacks_of_a_problem_given_in_python():
    study = study_of("sphere", sc.benchmark("spring"))
    saved = study_from_bytes(study_to_bytes(study_from_bytes(study_to_bytes(study))))
    assert saved.table.equals(study.table) and "slack: deflection" in saved.table
    assert solution_of(saved, (0, 1, 1)) == solution_of(study, (0, 1, 1))
