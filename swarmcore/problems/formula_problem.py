"""Objectives typed as mathematics."""

import functools
from typing import Any

import numpy as np

from swarmcore.errors import real_number, refuse, whole_number
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.problems.box import as_box, as_floats, is_scipy_bounds
from swarmcore.problems.constraints import TOLERANCE, as_list
from swarmcore.problems.formulas.compiler import compile_tree
from swarmcore.problems.formulas.conditions import least_dim
from swarmcore.problems.formulas.latex import typeset
from swarmcore.problems.formulas.parser import Parser
from swarmcore.problems.problem import Problem

DEFAULT_BOUNDS = (-5.0, 5.0)


def implied_dim(bounds: Any, text: str = "", variable: str = "x", constraints: Any = ()) -> int:
    pairs = np.squeeze(as_box(bounds)) if is_scipy_bounds(bounds) else as_floats("bounds", bounds, "(low, high) pairs")
    if pairs.ndim == 2:
        return len(pairs)
    named = [least_dim(each, variable) for each in as_list(constraints) if isinstance(each, str)]
    own = Parser(text, variable).natural_dim()
    return min(max([own, *named]), MAX_DIM)


def formula(
    text: str,
    dim: int | None = None,
    bounds: Any = DEFAULT_BOUNDS,
    maximize: bool = False,
    *,
    optimum_x: Any = None,
    optimum_f: float | None = None,
    variable: str = "x",
    constraints: Any = (),
    integrality: Any = None,
    tolerance: float = TOLERANCE,
) -> Problem:
    """A problem from a formula, which is parsed against an allow-list and never run as Python.

    Without `dim`, the dimension is the number of pairs in `bounds`, or of the coordinates named; or else 1 for
    a formula in a plain x, and 2 for any other.
    """
    if not isinstance(text, str):
        raise refuse("formula", text, "text such as 'x^2 + y^2'")
    parser = Parser(text, variable)
    dim = whole_number("dim", implied_dim(bounds, text, variable, constraints) if dim is None else dim, 1, MAX_DIM)
    tree = parser.parse(dim)
    box = as_box(bounds, dim)
    problem = Problem(compile_tree(tree, dim), box, maximize, name=text, optimum_x=optimum_x, optimum_f=optimum_f)
    problem.restrict(constraints, integrality, tolerance, variable, text)
    if problem.optimum_x is not None and problem.violations(problem.optimum_x[None])[0] > 1e-9:
        raise refuse("optimum_x", optimum_x, "a point that meets the constraints")
    if problem.optimum_x is not None and optimum_f is None:
        problem.optimum_f = real_number("the value at optimum_x", problem(problem.optimum_x))
    problem.latex, problem._formula = typeset(tree, dim), (text, variable)
    problem.rebuild = functools.partial(formula, text, dim, box, variable=variable)
    return problem
