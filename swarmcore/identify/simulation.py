"""An estimate run over its record: its output, residuals and fit."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.identify.fitting import Estimate
from swarmcore.identify.model import Wiener
from swarmcore.identify.records import Measurements
from swarmcore.problems.wiener import OVERFLOW

RESIDUAL_LAGS = 30
EXACT_FIT = 99.99  # beyond it, what is left is probably rounding


def fit_percent(measured: Floats, modelled: Floats) -> float:
    """The fit in per cent.

    100·(1 − |y − ŷ| / |y − mean y|): 100 is perfect, 0 no better than a constant. NaN where undefined.
    """
    if not len(measured) or not (span := np.ptp(measured)):
        return math.nan
    with np.errstate(all="ignore"):
        error, spread = (float(np.linalg.norm((measured - each) / span)) for each in (modelled, measured.mean()))
    return 100 * (1 - error / spread)


class Score(NamedTuple):
    """The fit of a model, and of the same model with b = 0, in per cent on one part of a record."""

    fit: float
    without_input: float

    @property
    def explained(self) -> float:
        """The fit, with its 0 moved up from the best constant to the model with b = 0, where that is better."""
        if not self.without_input > 0:
            return self.fit
        if self.without_input > EXACT_FIT:
            return 0.0
        return 100 * (self.fit - self.without_input) / (100 - self.without_input)


@dataclass(frozen=True, eq=False)
class Model:
    """One estimate, run over the whole of its record."""

    label: str
    estimate: Estimate
    record: Measurements = field(repr=False)
    fitted: int
    automatic: bool = False

    @property
    def wiener(self) -> Wiener:
        return self.estimate.wiener

    @cached_property
    def inner(self) -> Floats:
        return self.wiener.inner(self.record.x)

    @cached_property
    def output(self) -> Floats:
        """The modelled output, with NaN where it overflows."""
        output = self.wiener.simulate(self.record.x)
        return np.where(abs(output) < OVERFLOW, output, np.nan)

    @property
    def residuals(self) -> Floats:
        return np.subtract(self.record.y, self.output, dtype=float)

    @property
    def autocorrelation(self) -> Floats:
        """The residuals' autocorrelation, from lag 1. White noise mostly stays within ±`whiteness_limit`."""
        errors = np.nan_to_num(self.residuals).clip(-1e100, 1e100)
        errors -= errors.mean()
        lags = range(1, min(RESIDUAL_LAGS, len(errors) - 1) + 1)
        power = errors @ errors or 1.0
        return np.array([errors[lag:] @ errors[:-lag] / power for lag in lags])

    @property
    def whiteness_limit(self) -> float:
        return 2 / math.sqrt(len(self.output))

    def fits_of(self, output: Floats) -> tuple[float, float]:
        """An output's fits on the fitted and held-out parts.

        Samples that the initial state only copies are left out.
        """
        y, split = self.record.y, self.fitted
        first = max(0, len(self.wiener.initial) - len(self.wiener.a))
        first = first if np.ptp(y[first:split]) else 0
        return fit_percent(y[first:split], output[first:split]), fit_percent(y[split:], output[split:])

    @cached_property
    def fits(self) -> tuple[float, float]:
        return self.fits_of(self.output)

    @cached_property
    def without_input(self) -> Floats:
        """The output with b = 0. A given structure has no offsets or initial state to fit again."""
        if self.estimate.without_input is not None:
            return self.estimate.without_input
        return self.wiener.simulate(np.zeros(len(self.record.x)))

    @cached_property
    def scores(self) -> list[Score]:
        """The scores on the fitted part and on the held-out part."""
        return list(map(Score, self.fits, self.fits_of(self.without_input)))

    def as_dict(self) -> dict[str, Any]:
        wiener = self.wiener
        figures = (*self.fits, *(score.explained for score in self.scores))
        fit, held_out, explained, held_out_explained = (each if math.isfinite(each) else None for each in figures)
        return {
            "a": list(wiener.a),
            "b": list(wiener.b),
            "cost": self.estimate.cost,
            "algorithm": self.label,
            "delay": wiener.delay,
            "nonlinearity": wiener.g.formula or wiener.g.kind,
            "samples": self.fitted,
            "fit_percent": fit,
            "held_out_fit_percent": held_out,
            "explained_percent": explained,
            "held_out_explained_percent": held_out_explained,
            "stable": bool((abs(wiener.poles) < 1).all()),
        } | (self._chosen if self.automatic else {})

    @property
    def _chosen(self) -> dict[str, Any]:
        wiener = self.wiener
        return {
            "n": len(wiener.a),
            "m": len(wiener.b),
            "input_offset": wiener.input_offset,
            "output_offset": wiener.output_offset,
            "initial_state": list(wiener.initial),
            "g": {"u": list(wiener.g.knots), "g": list(wiener.g.values)} if wiener.g.knots else None,
        }
