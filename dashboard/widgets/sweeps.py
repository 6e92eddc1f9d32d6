"""Fields for the parameters to sweep, and their levels."""

from dataclasses import replace

import streamlit as st

from dashboard.widgets import display
from dashboard.widgets.form import Form
from swarmcore.algorithms import REGISTRY
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Choice, Integer, Parameter, Real, Switch, Value
from swarmcore.studies import names
from swarmcore.studies.levels import Range, every_level, levels_in, read_levels, suggested_range

NONE = "none"
MOST_LEVELS = 20
_RANGE_KEYS = ("from", "to", "count", "log")


def _range(form: Form, parameter: Integer | Real, suffix: str, scope: str) -> Range:
    usual = suggested_range(parameter)
    fields = {
        "From": replace(parameter, default=usual.low, help=""),  # type: ignore[arg-type]
        "To": replace(parameter, default=usual.high, help=""),  # type: ignore[arg-type]
        "Count": Integer("count", usual.levels, 2, MOST_LEVELS),
    }
    values = []
    for column, (label, spec) in zip(st.columns(3, gap="xsmall"), fields.items(), strict=True):
        with column:
            values.append(form.value(spec, label, label.lower() + suffix, scope))
    log = Switch("log", usual.log, "Levels in equal ratios, such as 10, 20, 40, in place of equal steps.")
    low, high, count = values
    return Range(low, high, count, form.value(log, "Log scale", f"log{suffix}", scope))


def _untyped(form: Form, parameter: Parameter, suffix: str, scope: str) -> list[Value]:
    if isinstance(parameter, Choice | Switch):
        return every_level(parameter)
    span = _range(form, parameter, suffix, scope)
    with form.checking(fallback=f"log{suffix}"):  # under the whole range, where a message has room
        return levels_in(parameter, span)
    return []


def _typed(form: Form, parameter: Parameter, suffix: str, scope: str) -> list[Value] | None:
    """None if the field is empty, and no levels if it is refused."""
    allowed, numeric = parameter.allowed, isinstance(parameter, Integer | Real)
    if isinstance(parameter, Choice) and parameter.option_titles:
        allowed = " or ".join(f"{each!r} ({parameter.title_of(each)})" for each in parameter.options)
    text = display.plain(f"{parameter.help} Each level must be {allowed}.")
    placeholder = "In place of the range" if numeric else "In place of all options"

    def read(typed: str) -> list[Value] | None:
        return read_levels(replace(parameter, name=parameter.caption), typed) if typed.strip() else None

    refused: list[Value] = []
    return form.text(f"levels{suffix}", "Typed levels", "", read, refused, scope, help=text, placeholder=placeholder)


def _factor(
    form: Form, algorithm: str, suffix: str, label: str, options: dict[str, Parameter | None]
) -> dict[str, list[Value]]:
    titles = {key: each.caption if each else "None" for key, each in options.items()}
    name = form.choice(f"parameter{suffix}", label, titles, scope=algorithm)
    parameter, scope = options[name], f"{algorithm} {name}"
    if parameter is None:
        return {}
    above = st.container()
    chosen = _typed(form, parameter, suffix, scope)
    if chosen is None:
        with above:
            chosen = _untyped(form, parameter, suffix, scope)
            if not form.errors:
                display.say("Levels: " + ", ".join(names.level(algorithm, name, each) for each in chosen))
    form.passed_over(*(key + suffix for key in _RANGE_KEYS))
    return {name: chosen or [parameter.default]}


def levels(form: Form, algorithm: str) -> dict[str, list[Value]]:
    parameters: dict[str, Parameter | None] = {each.name: each for each in REGISTRY[algorithm].parameters}
    if not parameters:
        form.refuse(InputError(f"{algorithm} has no parameters to tune."), "algorithm")
        return {}
    first = _factor(form, algorithm, "", "Parameter", parameters)
    others = {NONE: None} | {name: each for name, each in parameters.items() if name not in first}
    return first | _factor(form, algorithm, "2", "And also", others)
