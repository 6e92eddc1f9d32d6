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
    """Make a problem from a formula. The text is parsed and compiled, and never run as Python.

    Args:
        text: The formula, such as "x^2 + y^2" or "sum(x^2 - 10*cos(2*pi*x))".
        dim: The number of coordinates. By default it is the number of pairs in `bounds`, or the least that the
            named coordinates need. If none is named, it is 1 for a formula in a plain x, and 2 for any other.
        bounds: One (low, high) pair for all coordinates, or one for each.
        maximize: Whether a higher value is better.
        optimum_x: The best point, if it is known.
        optimum_f: The best value, if it is known. The default is the value at `optimum_x`.
        variable: The letter that stands for the point.
        constraints: As in `Problem`, such as ["x + y <= 1"].
        integrality: True for each coordinate that must be a whole number.
        tolerance: An equality holds if its two sides differ by no more than this.

    Returns:
        A `Problem`. Its `latex` is the formula, typeset.

    Examples:
        >>> import swarmcore as sc
        >>> problem = sc.formula("(x - 1)^2 + y^2", bounds=(-2, 2))
        >>> problem.dim, problem([0, 2])
        (2, 5.0)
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
