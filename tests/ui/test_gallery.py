import re

import numpy as np

import swarmcore as sc
from dashboard.live import gallery
from swarmcore import plugins
from swarmcore.algorithms import ALGORITHMS, REGISTRY
from swarmcore.problems.benchmarks import BENCHMARKS
from swarmcore.problems.wiener import NONLINEARITIES
from swarmcore.studies.catalogue import function_titles


def picture(**problem):
    (grid,) = gallery.thumbnails([problem])
    return grid and np.frombuffer(grid, np.uint8).reshape(2 * [round(len(grid) ** 0.5)])


def cards():
    return [each for family in gallery.families() for each in family["algorithms"]]


def test_every_algorithm_is_listed_once_in_its_family():
    listed = [(each["key"], family["name"]) for family in gallery.families() for each in family["algorithms"]]
    assert sorted(listed) == sorted((key, each.family) for key, each in ALGORITHMS.items())
    families = ["Bees", "Particles", "Ants", "Evolution", "Other swarms", "Yardsticks"]
    assert [family["name"] for family in gallery.families()] == families
    assert [each["key"] for each in cards() if each["common"]] == ["abc", "pso", "acor", "ga", "de", "lshade", "cma-es"]
    assert "ACMPSO (reconstruction) · Adaptive cloud-model swarm" in [each["title"] for each in cards()]


def test_a_plugin_comes_last_under_its_name_even_with_a_common_key(monkeypatch):
    monkeypatch.setitem(REGISTRY, "ga", plugins.as_algorithm("ga", "My breeder", lambda search: iter(()), ()))
    assert gallery.families()[-1]["name"] == "Yours"
    assert cards()[-1]["title"] == "ga · My breeder" and not cards()[-1]["common"]


def test_every_function_is_listed_once_and_the_common_ones_first():
    keys = [each["key"] for group in gallery.groups() for each in group["functions"]]
    assert sorted(keys) == sorted(function_titles())
    assert keys[:2] == ["sphere", "rastrigin"]


def test_every_benchmark_has_a_picture():
    assert [key for key in [*BENCHMARKS, "bbob-21", "cec2022-6"] if not np.ptp(picture(function=key))] == []


def test_a_thumbnail_lies_as_the_map_does_with_a_gap_where_there_is_no_value():
    grid = picture(formula="sqrt(x) - y")
    assert (grid[:, 0] == gallery.UNDEFINED).all()
    assert grid[0, -1] < grid[-1, -1] < gallery.UNDEFINED


def test_a_function_of_one_coordinate_is_drawn_as_a_curve():
    under = (picture(formula="x^2", dim=1) == 0).sum(axis=0)
    assert under[0] > 10 * under[len(under) // 2]


def test_a_formula_that_cannot_be_read_has_no_picture():
    assert picture(formula="x +") is None


def may_break_in_a_bracket(latex):
    """KaTeX breaks after an operator that is neither in braces nor between \\left and \\right."""
    latex = latex.replace(r"\left(", "{").replace(r"\right)", "}")
    while "{" in latex:
        latex = re.sub(r"\{[^{}]*\}", "a", latex)
    return any(
        latex.count("(", 0, sign.end()) > latex.count(")", 0, sign.end())
        for sign in re.finditer(r"(?<![(,])[-+=]|\\cdot|\\times", latex)
    )


def test_no_formula_can_break_inside_a_bracket():
    typed = sc.formula("sum(100*(x[1:] - x[:-1]^2)^2) + abs(x1 - 2)*max(x1 + 1, 3e5)", dim=3).latex
    formulas = [typed, *NONLINEARITIES.values(), *(each.latex for each in BENCHMARKS.values())]
    assert list(filter(may_break_in_a_bracket, [*formulas, "(a+b)^2"])) == ["(a+b)^2"]
