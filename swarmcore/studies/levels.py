"""Levels of a parameter to sweep: as typed, or suggested."""

import re

from swarmcore.engine.parameters import Choice, Integer, Parameter, Switch, Value
from swarmcore.errors import InputError


def read_levels(parameter: Parameter, text: str) -> list[Value]:
    """A repeated level counts once. In "0,5; 0,7" and "0,5 0,7" the commas mark decimals."""
    if ";" in text or re.fullmatch(r"\s*-?\d+,\d+(\s+-?\d+,\d+)+\s*", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    levels: list[Value] = list(dict.fromkeys(parameter.parse(word) for word in re.split(r"[\s,;]+", text) if word))
    if len(levels) < 2:
        raise InputError(f"{parameter.name} needs at least two different levels to compare.", "levels")
    return levels


def suggested_levels(parameter: Parameter) -> list[Value]:
    if isinstance(parameter, Choice):
        return list(parameter.options)
    if isinstance(parameter, Switch):
        return [True, False]
    low, high = parameter.slider or (parameter.low, parameter.high)
    doublings = [parameter.default * factor for factor in (1, 2, 4, 8)]
    if parameter.default > 0 and doublings[-1] <= high and not getattr(parameter, "log", False):
        return list(doublings)
    if isinstance(parameter, Integer):
        step = 2 if parameter.even else 1
        spread = (
            [parameter.default * factor for factor in (0.25, 0.5, 1, 2)]
            if parameter.default
            else [0, high / 8, high / 4]
        )
        return list(
            dict.fromkeys(min(max(step * round(value / step), parameter.low), parameter.high) for value in spread)
        )
    shares = [place / 3 for place in range(4)]
    values = [low * (high / low) ** share if parameter.log else low + (high - low) * share for share in shares]
    return list(dict.fromkeys(min(max(float(f"{value:.2g}"), low), high) for value in values))
