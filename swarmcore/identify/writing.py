"""A fitted model as typeset equations, and as source code that reproduces its output."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.identify.model import LEARNT, Curve, Wiener
from swarmcore.identify.records import Measurements
from swarmcore.problems.formulas.parser import Parser
from swarmcore.problems.formulas.source import as_numpy

DIGITS, MOST_DIGITS = 4, 17
LONGEST_NAME = 24
_DIGITS_IN_A_LINE = 30
_CHECKED_SAMPLES, _ROUNDING_MAY_COST = 20_000, 0.01
_NUMPY = {
    "signed-sqrt": "np.sign(u) * np.sqrt(np.abs(u) / 2)",
    "identity": "u",
    "tanh": "np.tanh(u)",
    "saturation": "np.clip(u, -{0!r}, {0!r})",
}


class Columns(NamedTuple):
    """What the record calls its two signals. This is a user's text."""

    input: str = "x"
    output: str = "y"

    @property
    def shortened(self) -> "Columns":
        return Columns(*(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…" for name in self))

    @property
    def inner(self) -> str:
        """The letter for the signal between the dynamics and g. Some records call their input u."""
        return next(letter for letter in "uwz" if letter not in self)

    @property
    def centred(self) -> str:
        """The letter for the input less its offset."""
        return next(letter for letter in "vrs" if letter not in self)


def _symbol(name: str) -> str:
    """A column's name in LaTeX. Special characters go by their codes, so none is read as LaTeX or Markdown."""
    if len(name) == 1 and name.isascii() and name.isalpha():
        return name
    letters = (each if each.isascii() and each.isalnum() else rf'{{\char"{ord(each):X}}}' for each in name)
    return r"\text{" + "".join(letters).replace(r'{\char"20}', r"\ ") + "}"


def _rounded(values: Iterable[float], digits: int) -> tuple[float, ...]:
    return tuple(float(f"{value:.{digits}g}") for value in values)


def _digits_needed(model: Wiener, x: Floats) -> int:
    """How many digits the coefficients need. Where poles are close, four may describe an unstable model."""
    x = x[:_CHECKED_SAMPLES]
    with np.errstate(all="ignore"):
        exact = model.inner(x)
        for digits in range(DIGITS, MOST_DIGITS):
            written = replace(model, a=_rounded(model.a, digits), b=_rounded(model.b, digits))
            if (written.inner(x) - exact).std() <= _ROUNDING_MAY_COST * exact.std():
                return digits
        return MOST_DIGITS if np.isfinite(exact.std()) else DIGITS


def _size(value: float, digits: int) -> str:
    """A number in LaTeX, without its sign."""
    head, _, exponent = f"{_rounded([abs(value)], digits)[0]:.{max(digits, 6)}g}".partition("e")
    return rf"{{{head}\times10^{{{int(exponent)}}}}}" if exponent else head


def _offset(value: float, spread: float) -> str:
    """An offset in LaTeX, with its sign. It is empty if it is negligible beside a signal of this spread."""
    if not value:
        return ""
    digits = DIGITS + math.floor(math.log10(abs(value))) - math.floor(math.log10(spread or abs(value)))
    return ("+" if value > 0 else "-") + _size(value, min(digits, 15)) if digits > 0 else ""


def _terms(factors: Iterable[float], symbol: str, first_lag: int, digits: int) -> str:
    return "".join(
        rf"{'-' if factor < 0 else '+'}{_size(factor, digits)}\,{symbol}_{{t{f'-{lag}' if lag else ''}}}"
        for lag, factor in enumerate(factors, first_lag)
    )


def _sums(model: Wiener, inner: str, source: str) -> str:
    wait = f"-{1 + model.delay}" if model.delay >= 0 else ""
    past = rf"-\sum_{{k=1}}^{{{len(model.a)}}}a_k\,{inner}_{{t-k}}+" if model.a else ""
    return rf"\textstyle{past}\sum_{{k=0}}^{{{len(model.b) - 1}}}b_k\,{source}_{{t{wait}-k}}"


def equations(model: Wiener, record: Measurements, columns: Columns, brief: bool = False) -> list[str]:
    """The model's equations in LaTeX, in the order in which they are worked out.

    A line can break only between two terms. With `brief`, dynamics that would not fit one line are written as sums.
    """
    source, result = map(_symbol, columns.shortened)
    inner, lines = columns.inner, []
    if shift := _offset(-model.input_offset, float(record.x.std())):
        lines.append(f"{columns.centred}_t={source}_t{shift}")
        source = columns.centred
    digits = _digits_needed(model, record.x)
    if brief and digits * len(model.names) > _DIGITS_IN_A_LINE:
        terms = _sums(model, inner, source)
    else:
        terms = _terms((-a for a in model.a), inner, 1, digits) + _terms(model.b, source, 1 + model.delay, digits)
    lines.append(f"{inner}_t={terms.removeprefix('+')}")
    bent = f"{inner}_t" if model.g.kind == "identity" else f"{{g({inner}_t)}}"
    lines.append(f"{result}_t={bent}{_offset(model.output_offset, float(record.y.std()))}")
    if model.g.kind not in ("identity", LEARNT):
        latex = model.g.alone.latex
        lines.append(f"g(u)={latex}" if model.g.kind == "formula" else f"g(u)={{{latex}}}")
    return lines


def _listed(values: Iterable[float]) -> str:
    return repr([float(each) for each in values])


def _body_of(g: Curve) -> list[str]:
    if g.kind == LEARNT:
        return [
            '"""Straight from knot to knot, and straight on beyond the ends."""',
            f"knots = {_listed(g.knots)}",
            f"values = {_listed(g.values)}",
            "slopes = np.diff(values) / np.diff(knots)",
            "beyond = slopes[0] * np.minimum(u - knots[0], 0) + slopes[-1] * np.maximum(u - knots[-1], 0)",
            "return np.interp(u, knots, values) + beyond",
        ]
    if g.kind == "formula":
        return [f"return {as_numpy(Parser(g.formula, 'u').parse(1), 'u')} + np.zeros_like(u)"]
    return [f"return {_NUMPY[g.kind].format(float(g.level))}"]


def as_python(model: Wiener, columns: Columns) -> str:
    """A module whose `simulate` gives the model's output for an input. Every number is written in full."""
    wait = f"[0.0] * {1 + model.delay} + " if model.delay >= 0 else ""
    start = _listed(model.initial) if model.initial else f"[0.0] * {max(len(model.a), model.delay + len(model.b))}"
    body = "\n    ".join(_body_of(model.g))
    return f'''"""A Wiener model, fitted by Swarm Lab: linear dynamics, then a curve g."""

import numpy as np
from scipy.signal import lfilter

INPUT, OUTPUT = {columns.input!r}, {columns.output!r}
A = {_listed(model.denominator)}
B = {wait}{_listed(model.b)}
START = {start}  # the state at the record's first sample


def g(u):
    {body}


def simulate(x, start=START):
    """OUTPUT for the samples x of INPUT, in the record's units and at its sampling rate."""
    u, _ = lfilter(B, A, np.asarray(x, dtype=float) - {float(model.input_offset)!r}, zi=start)
    return g(u) + {float(model.output_offset)!r}
'''
