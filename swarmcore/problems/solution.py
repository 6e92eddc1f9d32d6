"""The best point of a run as people read it: by name, and with the slack of each constraint."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.problems.constraints import Constraint
from swarmcore.problems.formulas.variables import written_names
from swarmcore.problems.problem import Problem

F_DIGITS, SLACK_DIGITS = 6, 3
_POINT_DIGITS = range(6, 17)


def numbered_names(dim: int) -> tuple[str, ...]:
    return tuple(f"x{d + 1}" for d in range(dim))


def variable_names(problem: Problem) -> tuple[str, ...]:
    """The problem's own names, or those that its formula uses, or x1, x2, …"""
    if problem.variables:
        return problem.variables
    if problem._formula:
        text, variable = problem._formula
        return written_names(text, problem.dim, variable)
    return numbered_names(problem.dim)


def slacks_of(constraints: Sequence[Constraint], points: Floats, tolerance: float) -> dict[str, Floats]:
    """How far each point is inside each constraint: negative where it is broken, NaN where it is undefined.

    A chain such as 0 <= x <= 1, or a function that gives a vector, has a slack for each part.
    """
    parts = [
        (each.label, is_equality, 0.0 - excess)
        for each in constraints
        for is_equality, excess in _parts(each, points, tolerance)
    ]
    total, seen = Counter(label for label, _, _ in parts), Counter[str]()
    slacks = {}
    for label, is_equality, slack in parts:
        seen[label] += 1
        asides = [f"part {seen[label]}"] if total[label] > 1 else []
        if is_equality:
            asides.append(f"within {tolerance:g}")
        slacks[f"{label} ({', '.join(asides)})" if asides else label] = slack
    return slacks


def _parts(constraint: Constraint, points: Floats, tolerance: float) -> list[tuple[bool, Floats]]:
    excess = constraint.excess(points, tolerance).T
    return list(zip(np.broadcast_to(constraint.is_equality, len(excess)).tolist(), excess, strict=True))


@dataclass(frozen=True)
class Solution:
    """A run's best point.

    `point` has the coordinates by name. With a `violation` it is only the point that came nearest to feasible.
    """

    point: Mapping[str, float]
    f: float
    violation: float = 0.0
    slacks: Mapping[str, float] = field(default_factory=dict)

    @property
    def exists(self) -> bool:
        """False if every point of the run was bad, so that none is better than another."""
        return math.isfinite(self.violation or self.f)

    @property
    def texts(self) -> dict[str, str]:
        """Each coordinate as text that Python, MATLAB and a spreadsheet read as the same number."""
        return {name: repr(value + 0.0).removesuffix(".0") for name, value in self.point.items()}

    @property
    def with_names(self) -> str:
        return ", ".join(f"{name} = {text}" for name, text in self.texts.items())

    @property
    def numbers(self) -> str:
        """The coordinates as one text, in the form that the field for a start point takes."""
        return ", ".join(self.texts.values())

    @property
    def sentence(self) -> str:
        """The sentence that introduces the coordinates, or says that there are none."""
        if not self.exists:
            return "There is no best point: every point that was tried had an undefined or infinite value."
        if self.violation:
            return "No feasible point was found. This point came nearest, but it is not a solution:"
        return f"The best point found has f = {wording.number(self.f, F_DIGITS)}:"


def _shortest(problem: Problem, x: Floats) -> Floats:
    """The point with the fewest digits at which f, its error and every slack still read the same."""
    rows = np.array([*([float(f"{value:.{digits}g}") for value in x.tolist()] for digits in _POINT_DIGITS), x])
    values = problem.evaluate_many(rows)
    figures = [(values, F_DIGITS)]
    if problem.optimum_f is not None:
        figures.append((values - problem.optimum_f, SLACK_DIGITS))
    figures += [(each, SLACK_DIGITS) for each in slacks_of(problem.constraints, rows, problem.tolerance).values()]
    same = ((problem.lower <= rows) & (rows <= problem.upper) & (problem.rounded(rows) == rows)).all(axis=1)
    for column, digits in figures:
        texts = np.array([f"{value:.{digits}g}" for value in column])
        same &= texts == texts[-1]
    return np.asarray(rows[same.argmax()]) if same.any() else x


def solution_at(problem: Problem, x: Floats, f: float, violation: float = 0.0) -> Solution:
    """Make a `Solution`.

    From a run's `best_x`, `best_f` and `violation`. Of the user's Python it calls only the constraints, once.
    """
    if not math.isfinite(violation or f):
        return Solution({}, f, violation)
    point = _shortest(problem, x) if problem.is_predictable else x
    slacks = slacks_of(problem.constraints, point[None], problem.tolerance)
    named = dict(zip(variable_names(problem), point.tolist(), strict=True))
    return Solution(named, f, violation, {label: float(each[0]) for label, each in slacks.items()})
