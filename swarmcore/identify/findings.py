"""What an identification found: coefficients, their scatter, the fit and the poles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.identify.fitting import Estimate, Identification, Plant
from swarmcore.identify.records import PLANT, Measurements
from swarmcore.problems.wiener import Structure
from swarmcore.stats.groups import deviation

POOR_FIT = 30.0
RESIDUAL_LAGS = 30


def fit_percent(measured: Floats, modelled: Floats) -> float:
    """100·(1 − |y − ŷ| / |y − mean y|): 100 is perfect, 0 no better than a constant. NaN where undefined."""
    spread = float(np.linalg.norm(measured - measured.mean())) if len(measured) else 0.0
    with np.errstate(all="ignore"):
        return 100 * (1 - float(np.linalg.norm(measured - modelled)) / spread) if spread else math.nan


@dataclass(frozen=True, eq=False)
class Model:
    """One estimate, run over the whole of its record."""

    label: str
    estimate: Estimate
    structure: Structure
    record: Measurements = field(repr=False)
    fitted: int

    @cached_property
    def output(self) -> Floats:
        return self.structure.simulate(self.estimate.theta, self.record.x)

    @property
    def residuals(self) -> Floats:
        return np.subtract(self.record.y, self.output, dtype=float)

    @property
    def autocorrelation(self) -> Floats:
        """Of the residuals, at lags from 1. White noise mostly stays within ±`whiteness_limit`."""
        errors = np.nan_to_num(self.residuals).clip(-1e100, 1e100)
        errors -= errors.mean()
        lags = range(1, min(RESIDUAL_LAGS, len(errors) - 1) + 1)
        power = errors @ errors or 1.0
        return np.array([errors[lag:] @ errors[:-lag] / power for lag in lags])

    @property
    def whiteness_limit(self) -> float:
        return 2 / math.sqrt(len(self.output))

    @property
    def fits(self) -> tuple[float, float]:
        """On the fitted part, and on the held-out part."""
        y, split = self.record.y, self.fitted
        return fit_percent(y[:split], self.output[:split]), fit_percent(y[split:], self.output[split:])

    @property
    def poles(self) -> Any:
        return np.roots([1.0, *self.estimate.theta[: self.structure.n]]).astype(complex)

    def as_dict(self) -> dict[str, Any]:
        theta, n = self.estimate.theta.tolist(), self.structure.n
        fit, held_out = (value if math.isfinite(value) else None for value in self.fits)
        return {
            "a": theta[:n],
            "b": theta[n:],
            "cost": self.estimate.cost,
            "algorithm": self.label,
            "delay": self.structure.delay,
            "nonlinearity": self.structure.formula or self.structure.nonlinearity,
            "samples": self.fitted,
            "fit_percent": fit,
            "held_out_fit_percent": held_out,
            "stable": bool((abs(self.poles) < 1).all()),
        }


@dataclass(frozen=True, eq=False)
class Findings:
    """`estimates` holds each method's finished repeats by their number."""

    whole: Identification
    estimates: dict[str, dict[int, Estimate]] = field(repr=False)

    @classmethod
    def collect(cls, whole: Identification, results: Mapping[str, Any]) -> "Findings":
        estimates: dict[str, dict[int, Estimate]] = {}
        for task in sorted(whole.tasks, key=lambda task: task.config is None):
            if task.key in results:
                estimates.setdefault(task.label, {})[task.repeat] = results[task.key]
        return cls(whole, estimates)

    @property
    def truth(self) -> tuple[float, ...] | None:
        return PLANT if isinstance(self.whole.source, Plant) and self.whole.structure == Structure() else None

    def thetas(self, label: str) -> Floats:
        return np.array([estimate.theta for estimate in self.estimates[label].values()])

    def costs(self, label: str) -> Floats:
        return np.array([estimate.cost for estimate in self.estimates[label].values()])

    @cached_property
    def models(self) -> dict[str, Model]:
        """Each method's best repeat; with fresh records its first, since their costs cannot be compared."""
        models = {}
        for label, repeats in self.estimates.items():
            number = min(repeats) if self.whole.fresh else min(repeats, key=lambda each: repeats[each].cost)
            models[label] = Model(
                label, repeats[number], self.whole.structure, self.whole.record(number), self.whole.fitted
            )
        return models

    @property
    def any_finite(self) -> bool:
        return any(math.isfinite(model.estimate.cost) for model in self.models.values())

    @property
    def best(self) -> Model:
        if not self.any_finite:
            raise InputError("Every model tried was unstable or undefined. Narrow the bounds, or check g.", "bounds")
        return min(self.models.values(), key=lambda model: model.estimate.cost)

    @property
    def sentence(self) -> str:
        best = self.best
        terms = (
            f"{name} = {wording.number(value, 4)}"
            for name, value in zip(self.whole.structure.names, best.estimate.theta, strict=True)
        )
        fit, held_out = best.fits
        quality = f"{held_out:.0f}% on the held-out part" if math.isfinite(held_out) else f"{fit:.0f}%"
        return f"{best.label} finds {wording.listing(terms)}" + (
            f", a fit of {quality}." if math.isfinite(fit) else "."
        )

    @property
    def warnings(self) -> list[str]:
        best, (lower, upper), found = self.best, self.whole.box.T, []
        gaps = np.minimum(best.estimate.theta - lower, upper - best.estimate.theta) / (upper - lower)
        if at_edge := [name for name, gap in zip(self.whole.structure.names, gaps, strict=True) if gap < 1e-4]:
            found.append(f"At the edge of the bounds: {wording.listing(at_edge)}. Widen them.")
        if (abs(best.poles) >= 1).any():
            found.append("The model is unstable: a pole lies on or outside the unit circle.")
        if best.fits[0] < POOR_FIT:
            found.append("The fit is poor. Try other orders, another delay or another nonlinearity.")
        return found

    @property
    def scatter_table(self) -> pd.DataFrame:
        """Mean and deviation over the repeats."""
        names = self.whole.structure.names
        rows = [["truth", None, *(each for value in self.truth for each in (value, math.nan))]] if self.truth else []
        for label in self.estimates:
            columns = self.thetas(label).T
            rows.append([label, len(columns[0]), *(each for c in columns for each in (float(c.mean()), deviation(c)))])
        table = pd.DataFrame(rows, columns=["Method", "Repeats", *(f"{n} {s}" for n in names for s in ("mean", "SD"))])
        return table.astype({"Repeats": float})

    @property
    def coefficient_table(self) -> pd.DataFrame:
        rows = [
            [label, *model.estimate.theta, model.estimate.cost, *model.fits] for label, model in self.models.items()
        ]
        return pd.DataFrame(rows, columns=["Method", *self.whole.structure.names, "Cost", "Fit, %", "Held-out fit, %"])
