"""Fields for what limits a solution, and for where the search begins."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.widgets import display
from dashboard.widgets.form import Form
from dashboard.widgets.settings import optional
from swarmcore import wording
from swarmcore.files.numerals import read_coordinates, read_points, split_statements
from swarmcore.kernels.parameters import Real
from swarmcore.problems.constraints import TOLERANCE
from swarmcore.problems.problem import Problem
from swarmcore.studies.problem_spec import options_of

_TOLERANCE = Real("Equality tolerance", TOLERANCE, 0, 1e100)
_MOST_UNFOLDED, _LONGEST_UNBROKEN = 3, 90
_HELP = {
    "constraints": "Such as `x^2 + y^2 <= 4; x + y = 1`, with semicolons between them. A feasible point beats an "
    "infeasible one, and of two infeasible points the smaller violation wins.",
    "tolerance": "An equality counts as met when its two sides differ by no more than this.",
    "integrality": "The coordinates that are rounded before the function sees them: `x1, x3`, or `all`.",
    "x0": "The first point evaluated: `1, 2`, or one number for every coordinate. For several, `1, 2; 0, 3`.",
}


def restrictions(form: Form, functions: Sequence[str], dim: int, scope: str) -> dict[str, Any]:
    """As a spec has them. A start belongs to its functions and dimension, so it does not follow a change of either."""

    def text(key: str, label: str, parse: Any, placeholder: str, scope: str = scope) -> Any:
        return form.text(key, label, "", parse, None, scope, placeholder=placeholder, help=_HELP[key])

    given: dict[str, Any] = {}
    open_to_them = [key for key in functions if "constraints" in options_of(key)]
    with form.folded("Constraints and start point" if open_to_them else "Start point"):
        if open_to_them:
            if len(open_to_them) < len(functions):
                display.say("Constraints and whole numbers apply only to the classic functions and your formula.")
            given["constraints"] = text("constraints", "Constraints", split_statements, "None")
            given["tolerance"] = text("tolerance", _TOLERANCE.name, optional(_TOLERANCE), f"{TOLERANCE:g}")
            given["integrality"] = text(
                "integrality", "Whole numbers", lambda typed: read_coordinates("integrality", typed, dim), "None"
            )
        own = f"{functions} {dim}"
        given["x0"] = text("x0", "Start point", lambda typed: read_points("x0", typed, dim), "Drawn at random", own)
    return {name: value for name, value in given.items() if value not in (None, ())}


def typeset(problem: Problem) -> None:
    """The formula, and under it whatever restricts it."""
    if problem.latex:
        st.latex(rf"\textstyle f={problem.latex}")
    lines = [each.latex for each in problem.constraints if each.latex]
    if len(lines) > _MOST_UNFOLDED:
        with st.expander(f"Subject to {len(lines)} constraints"):
            for each in (each for each in problem.constraints if each.latex):
                if problem.variables:
                    display.say(each.label.capitalize())
                st.latex(rf"\textstyle {each.latex}")
    elif lines:
        kept_whole = (f"{{{line}}}" if len(line) < _LONGEST_UNBROKEN else line for line in lines)
        st.latex(r"\textstyle\text{subject to }\allowbreak " + r",\quad\allowbreak ".join(kept_whole))
    notes = []
    if any(each.is_equality.any() for each in problem.constraints):
        notes.append(f"Equalities hold to within {problem.tolerance:g}.")
    if whole := [f"x₍{d + 1}₎" for d in problem.integrality.nonzero()[0]]:
        some = wording.listing(whole) if len(whole) <= 5 else f"{len(whole):,} coordinates"
        notes.append(f"Whole numbers: {'all' if problem.integrality.all() else some}.")
    if notes:
        display.say(" ".join(notes))
