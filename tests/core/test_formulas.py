import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import swarmcore as sc

POINT = np.array([0.7, -1.3, 2.1])
X, Y, Z = POINT


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x^2 + y^2", X**2 + Y**2),
        ("x1**2", X**2),
        ("x[0] - x[-1]", X - Z),
        ("sum(x^2 - 10*cos(2*pi*x)) + 10*D", sc.benchmark("rastrigin", 3)(POINT)),
        ("sum(100*(x[1:] - x[:-1]^2)^2 + (1 - x[:-1])^2)", sc.benchmark("rosenbrock", 3)(POINT)),
        ("prod(x) + mean(abs(x))", POINT.prod() + abs(POINT).mean()),
        ("max(x) - min(x1, x2)", Z - Y),
        ("floor(y) + ln(z)", -2 + math.log(Z)),
        ("sum(i*x)", X + 2 * Y + 3 * Z),
        ("2x + 3(y - 1)", 2 * X + 3 * (Y - 1)),
        ("SIN(x) + y", math.sin(X) + Y),
        ("f(x,y) = x*y", X * Y),
        ("f(a, b, c) = c - a", Z - X),
        ("−π × x² + y", -math.pi * X**2 + Y),
        ("-x^2 + 0*y", -(X**2)),
        ("2^3^2", 512),
        ("2ˣ + e⁻ʸ", 2**X + math.exp(-Y)),
        ("sum((-1)ⁱ*x)", -X + Y - Z),
        ("2^-1 + 1e-3", 0.501),
        ("sin(1e9*x1)", math.sin(1e9 * X)),
    ],
)
def test_maths_as_people_type_it(text, value):
    assert sc.formula(text, dim=3)(POINT) == pytest.approx(value, rel=1e-12)


def test_the_typeset_form_shows_how_it_was_read():
    assert sc.formula("1/2*x + y").latex != sc.formula("1/(2*x) + y").latex
    assert r"\sum" in sc.formula("sum(x^2)").latex
    assert sc.formula("(-x)^2 + y").latex != sc.formula("-x^2 + y").latex


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("__import__('os')", 1),
        ("x1 + open(1)", 6),
        ("x1.real", 3),
        ("x1 + 'a'", 6),
        ("x1 + x4", 6),
        ("x1 + x[3]", 8),
        ("x1 + ", 6),
        ("x1; x2", 3),
        ("2ᵃ", 2),
        ("e²ˣ", 2),
        ("lambda: 1", 1),
        ("x1+" * 700 + "1", 2001),
        ("(" * 51 + "x1" + ")" * 51, 52),
    ],
    ids=lambda each: str(each)[:20],
)
def test_anything_else_is_refused_at_its_place(text, place):
    with pytest.raises(sc.InputError, match=f"character {place}:"):
        sc.formula(text, dim=3)


@pytest.mark.parametrize(
    "text", ["", "x^2", "sum(x[1:] + x)", "-" * 1500 + "x1", "2^" * 600 + "2"], ids=lambda t: t[:9]
)
def test_empty_vector_valued_and_deep_formulas_are_refused(text):
    with pytest.raises(sc.InputError):
        sc.formula(text, dim=3)


@pytest.mark.parametrize("text", ["9^9^9", "1/(x1 - x1)", "ln(-1)", "sqrt(-1)", "1/(1/0)", "min(1, sqrt(-1))"])
def test_what_is_undefined_is_a_bad_point(text):
    assert math.isnan(sc.formula(text, dim=3)(POINT))


def test_bad_points_are_counted_and_the_rest_optimised():
    result = sc.optimize(sc.formula("sqrt(x) + y^2"), "abc", max_evals=3000, seed=1)
    assert result.bad_points > 0 and result.best_f < 0.2


def test_bounds_for_each_coordinate_and_maximising():
    problem = sc.formula("x + y", bounds=[(0, 1), (2, 5)], maximize=True, optimum_x=[1, 5])
    assert sc.optimize(problem, "pso", max_evals=2000, seed=1).best_f == problem.optimum_f == 6


def _call(name, function):
    return lambda part: (f"{name}({part[0]})", function(part[1]))


def _combine(sign, function):
    return lambda pair: (f"({pair[0][0]}) {sign} ({pair[1][0]})", function(pair[0][1], pair[1][1]))


def _grow(parts):
    calls = {"sin": np.sin, "cos": np.cos, "abs": np.abs, "tanh": np.tanh, "-": np.negative}
    signs = {"+": np.add, "-": np.subtract, "*": np.multiply}
    return st.one_of(
        *(parts.map(_call(*each)) for each in calls.items()),
        *(st.tuples(parts, parts).map(_combine(*each)) for each in signs.items()),
        parts.map(lambda part: (f"1/(2 + ({part[0]})^2)", 1 / (2 + part[1] ** 2))),
    )


LEAVES = st.sampled_from([("x", POINT), ("x2", Y), ("i", np.arange(1.0, 4)), ("pi", math.pi), ("D", 3), ("1.5", 1.5)])


@given(st.recursive(LEAVES, _grow, max_leaves=8), st.sampled_from(["sum", "prod", "mean", "min", "max"]))
def test_random_formulas_agree_with_numpy(term, reduction):
    text, values = term
    assume(np.abs(values).max() < 1e4)
    expected = getattr(np, reduction)(POINT + values)
    assert sc.formula(f"{reduction}(x + ({text}))", dim=3)(POINT) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@given(st.text("xyi12.e+-*/^()[]:, sumin|²π=_'", max_size=14))
def test_any_text_is_a_formula_or_a_clear_refusal(text):
    try:
        assert isinstance(sc.formula(text, dim=3)(POINT), float)
    except sc.InputError as error:
        assert str(error).startswith("Formula, character")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("xy + y", 9),
        ("x^2 - 2xy^2", -32),
        ("x/2 + xyz", 31),
        ("x1x2 + x3", 11),
        ("f(a, b) = ab + b", 9),
        ("xy = 7; xy*y", 21),
    ],
)
def test_coordinates_side_by_side_are_a_product(text, value):
    assert sc.formula(text, 3)([2, 3, 5]) == value


@pytest.mark.parametrize("text", ["1/xy", "e^-xy", "1/2xy"])
def test_such_a_product_needs_brackets_where_it_could_be_read_in_two_ways(text):
    with pytest.raises(sc.InputError, match=r"write \(x\*y\)"):
        sc.formula(text)
