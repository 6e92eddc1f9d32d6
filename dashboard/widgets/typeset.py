"""A problem's formula and constraints, typeset."""

import streamlit as st

from dashboard.widgets import display
from swarmcore import wording
from swarmcore.problems.problem import Problem

_MOST_UNFOLDED, _LONGEST_UNBROKEN = 3, 90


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
