"""Fields that hold a parameter at one value, or narrow the range in which it is searched."""

import functools
import re
from dataclasses import replace
from typing import Any

from dashboard.widgets import display
from dashboard.widgets.form import Form
from swarmcore.algorithms import REGISTRY
from swarmcore.errors import refuse
from swarmcore.kernels.parameters import Choice, Integer, Parameter, Real, Switch, as_text
from swarmcore.tuning.space import axis_or_value, usual_range

PREFIX = "search."
_BETWEEN = re.compile(r"\s*(?:\bto\b|\.\.+|[–;]|,\s|(?<=\d)-|-\s|(?<=\d)\s+(?=[-−.\d]))\s*")


def read_range(parameter: Integer | Real, text: str) -> Any:
    """One number holds the parameter, two narrow it, and none leaves it alone.

    "1,5" is refused, since it may be either.
    """
    bare = text.strip(" ()[]")
    words = _BETWEEN.split(bare) if bare else []
    if len(words) > 2 or any(not word or "," in word for word in words):
        low, high = map(as_text, usual_range(parameter))
        raise refuse(parameter.name, text, f"one number, or a range such as '{low} to {high}'")
    values = tuple(map(parameter.parse, words))
    if len(values) == 2:
        axis_or_value(parameter, values)
    return values[0] if len(values) == 1 else values or None


def _field(form: Form, algorithm: str, parameter: Parameter) -> Any:
    key, label = PREFIX + parameter.name, display.plain(parameter.caption)
    text = display.plain(parameter.help) or None
    if isinstance(parameter, Switch):
        sides = {"both": "Try both", "true": "On", "false": "Off"}
        side = form.choice(key, label, sides, style="segments", scope=algorithm, help=text)
        return None if side == "both" else side == "true"
    if isinstance(parameter, Choice):
        options = {option: parameter.title_of(option) for option in parameter.options}
        return (
            form.several(key, label, options, (), scope=algorithm, optional=True, placeholder="Try all", help=text)
            or None
        )
    read = functools.partial(read_range, replace(parameter, name=parameter.caption))
    usual = " to ".join(map(as_text, usual_range(parameter)))
    text = display.plain(f"{parameter.help} The default is {as_text(parameter.default)}.".strip())
    return form.text(key, label, "", read, None, algorithm, placeholder=usual, help=text)


def restrictions(form: Form, algorithm: str) -> dict[str, Any]:
    """As the `params` of `sc.tune`."""
    display.say("Type one number to hold a parameter, or a range such as “2 to 5” to narrow it.")
    given = {each.name: _field(form, algorithm, each) for each in REGISTRY[algorithm].parameters}
    return {name: value for name, value in given.items() if value is not None}
