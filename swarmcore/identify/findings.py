"""What an identification found: coefficients, their scatter, the fit and the poles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.identify import diagnosis, facts
from swarmcore.identify.facts import SAME_FIT, Facts, SwarmAndBaseline
from swarmcore.identify.fitting import BASELINE, Estimate, Identification, Plant
from swarmcore.identify.model import Auto, Wiener
from swarmcore.identify.records import PLANT
from swarmcore.identify.simulation import Model
from swarmcore.problems.wiener import Structure
from swarmcore.stats.groups import deviation
from swarmcore.studies.names import shown_configs

_NEAR_THE_PLANT = 5.0  # points of fit


@dataclass(frozen=True, eq=False)
class FitResults:
    """The results of an identification. `estimates` holds each method's finished repeats by their number."""

    plan: Identification
    estimates: dict[str, dict[int, Estimate]] = field(repr=False)
    subscripts: bool = False

    @classmethod
    def collect(cls, plan: Identification, results: Mapping[str, Any]) -> "FitResults":
        estimates: dict[str, dict[int, Estimate]] = {}
        for task in sorted(plan.tasks, key=lambda task: task.config is None):
            if task.key in results:
                estimates.setdefault(task.label, {})[task.repeat] = results[task.key]
        return cls(plan, estimates)

    def with_names(self, subscripts: bool = True) -> "FitResults":
        """The same results, for a page: algorithms have their names, and coefficients are written like a₍1₎."""
        configs = shown_configs(self.plan.configs)
        labels = {old.label: new.label for old, new in zip(self.plan.configs, configs, strict=True)}
        estimates = {labels.get(label, label): repeats for label, repeats in self.estimates.items()}
        return FitResults(replace(self.plan, configs=configs), estimates, subscripts)

    @property
    def truth(self) -> tuple[float, ...] | None:
        return PLANT if isinstance(self.plan.source, Plant) and self.plan.structure == Structure() else None

    @property
    def names(self) -> list[str]:
        """The names of the coefficients, which all methods share. An automatic fit has none until its first result."""
        if self.plan.automatic:
            keys = next((model.wiener.names for model in self.models.values()), [])
        else:
            keys = self.plan.given.names
        return [f"{key[0]}₍{key[1:]}₎" for key in keys] if self.subscripts else keys

    def thetas(self, label: str) -> Floats:
        return np.array([estimate.theta for estimate in self.estimates[label].values()])

    def costs(self, label: str) -> Floats:
        return np.array([estimate.cost for estimate in self.estimates[label].values()])

    @cached_property
    def models(self) -> dict[str, Model]:
        """Each method's best repeat. With fresh records it is the first, since costs cannot be compared."""
        models = {}
        for label, repeats in self.estimates.items():
            number = min(repeats) if self.plan.fresh else min(repeats, key=lambda each: repeats[each].cost)
            record = self.plan.record(number)
            models[label] = Model(label, repeats[number], record, self.plan.fitted, self.plan.automatic)
        return models

    @property
    def any_finite(self) -> bool:
        return any(math.isfinite(model.estimate.cost) for model in self.models.values())

    @property
    def best(self) -> Model:
        if not self.any_finite:
            raise InputError("Every model tried was unstable or undefined. Narrow the bounds, or check g.", "bounds")
        best, baseline = min(self.models.values(), key=lambda model: model.estimate.cost), self.baseline
        if self.plan.automatic and baseline and best.fits[0] - baseline.fits[0] < SAME_FIT:
            return baseline  # a swarm gets no credit for rounding
        return best

    @property
    def baseline(self) -> Model | None:
        return self.models.get(BASELINE)

    @cached_property
    def linear(self) -> Model | None:
        """The best linear model, where an automatic fit has a curve."""
        if self.baseline is None or (wiener := self.baseline.estimate.linear) is None:
            return None
        x, y = self.baseline.record.x[: self.plan.fitted], self.baseline.record.y[: self.plan.fitted]
        estimate = Estimate(wiener, float(np.square(y - wiener.simulate(x)).sum()), np.empty((0, 0)))
        return replace(self.baseline, label="linear model", estimate=estimate)

    @cached_property
    def _plant_fits(self) -> tuple[float, float] | None:
        """The fits of the true coefficients on a record of the paper's plant, which only its noise limits."""
        if not isinstance(self.plan.source, Plant):
            return None
        return self.best.fits_of(Wiener.of(Structure(), np.array(PLANT)).simulate(self.best.record.x))

    @property
    def _methods(self) -> SwarmAndBaseline | None:
        swarms = [model for model in self.models.values() if model.label != BASELINE and math.isfinite(model.fits[0])]
        if not swarms or not self.baseline or not math.isfinite(self.baseline.fits[0]) or self.plan.fresh:
            return None
        swarm = min(swarms, key=lambda model: model.estimate.cost)
        return SwarmAndBaseline(swarm.label, swarm.fits[0], swarm.estimate.unpolished, self.baseline.fits[0])

    @property
    def _at_edge(self) -> tuple[str, ...]:
        """The coefficients that lie on a bound, unless the truth is known to lie inside the bounds."""
        if self.plan.automatic:
            return ()
        theta, (lower, upper) = self.best.estimate.theta, self.plan.box.T
        if self.truth and ((lower < self.truth) & (self.truth < upper)).all():
            return ()
        gaps = np.minimum(theta - lower, upper - theta) / (upper - lower)
        return tuple(name for name, gap in zip(self.names, gaps, strict=True) if gap < 1e-4)

    @property
    def _weak_cause(self) -> str:
        best, structure, plant = self.best, self.plan.structure, self._plant_fits
        if best.fits[0] >= diagnosis.WEAK_FIT or (plant and best.fits[0] >= plant[0] - _NEAR_THE_PLANT):
            return ""
        if self.truth:
            return diagnosis.SHORT_SEARCH
        if best.record.time_faults:
            return diagnosis.UNEVEN_TIMES
        if isinstance(structure, Auto):
            return diagnosis.of_chosen_structure(best, structure.overridden)
        return diagnosis.of_given_structure(best)

    @property
    def _held_out_cause(self) -> str:
        best, plant = self.best, self._plant_fits
        if not diagnosis.fails_held_out(best) or best.fits[0] < diagnosis.POOR_FIT:
            return ""
        if plant:  # it is known not to change
            return "" if best.fits[1] >= plant[1] - _NEAR_THE_PLANT else diagnosis.LEARNT_NOISE
        return diagnosis.of_held_out(best)

    @cached_property
    def facts(self) -> Facts:
        best, automatic, plant = self.best, self.plan.automatic, self._plant_fits
        (fitted, held_out), held_out_cause = best.scores, self._held_out_cause
        is_idle = fitted.explained < diagnosis.NO_FIT <= fitted.without_input and not plant
        is_quiet = bool(held_out_cause) and diagnosis.is_quiet_held_out(best)
        tested = math.isfinite(held_out.fit) and not is_quiet and not is_idle
        is_doubtful = diagnosis.NO_FIT <= fitted.explained < diagnosis.SURE_FIT and not plant
        is_confirmed = held_out.explained >= diagnosis.POOR_FIT
        return Facts(
            method=best.label,
            wiener=best.wiener,
            names=self.names,
            automatic=automatic,
            samples=best.fitted,
            fitted=fitted,
            held_out=held_out if best.fitted < len(best.record.y) else None,
            tested=tested,
            methods=self._methods,
            linear=self.linear.fits[tested] if self.linear else None,
            plant=plant[tested] if plant else None,
            at_edge=self._at_edge,
            is_unstable=not automatic and bool((abs(best.wiener.poles) >= 1).any()),
            has_slow_pole=automatic and not is_idle and bool((abs(best.wiener.poles - 1) < 0.5 / best.fitted).any()),
            is_short=automatic and best.fitted < max(30, diagnosis.FEW_SAMPLES * len(self.names)),
            may_be_chance=is_doubtful and not is_confirmed and diagnosis.may_be_chance(best),
            rests_on_mean=not automatic and diagnosis.rests_on_mean(best),
            weak_cause="" if is_idle else self._weak_cause,
            idle_cause=diagnosis.of_idle_input(best) if is_idle else "",
            held_out_cause="" if is_idle else held_out_cause,
            record_notes=best.record.notes,
            time_faults=best.record.time_faults,
        )

    @property
    def sentence(self) -> str:
        return facts.sentence(self.facts)

    @property
    def credit(self) -> str:
        return facts.credit(self.facts)

    @property
    def notes(self) -> list[str]:
        return facts.notes(self.facts)

    @property
    def warnings(self) -> list[str]:
        return facts.warnings(self.facts)

    @property
    def fits_badly(self) -> bool:
        """Whether a structure that was given fits so badly that the automatic fit is worth suggesting."""
        if self.plan.automatic or self.truth:
            return False
        found = self.facts
        middling = found.fitted.fit < diagnosis.GOOD_FIT and diagnosis.leaves_a_pattern(self.best)
        return middling or bool(found.weak_cause or found.at_edge or found.held_out_cause or found.rests_on_mean)

    def as_dict(self) -> dict[str, Any]:
        """The best model, and what is said of it. An automatic fit adds the fits of its rivals."""
        found = self.best.as_dict() | {"sentence": self.sentence, "notes": self.notes, "warnings": self.warnings}
        if self.plan.automatic:
            found["credit"] = self.credit
            for name, rival in (("baseline", self.baseline), ("linear", self.linear)):
                found[name] = rival and {key: value for key, value in rival.as_dict().items() if "fit_percent" in key}
        return found

    @property
    def scatter_table(self) -> pd.DataFrame:
        """Each coefficient's mean and deviation over the repeats."""
        names = self.names
        rows = [["truth", None, *(each for value in self.truth for each in (value, math.nan))]] if self.truth else []
        for label in self.estimates:
            columns = self.thetas(label).T
            rows.append([label, len(columns[0]), *(each for c in columns for each in (float(c.mean()), deviation(c)))])
        table = pd.DataFrame(rows, columns=["Method", "Repeats", *(f"{n} {s}" for n in names for s in ("mean", "SD"))])
        return table.astype({"Repeats": float})

    @property
    def coefficient_table(self) -> pd.DataFrame:
        rows = [[each.label, *each.estimate.theta, each.estimate.cost, *each.fits] for each in self.models.values()]
        table = pd.DataFrame(rows, columns=["Method", *self.names, "Cost", "Fit, %", "Held-out fit, %"])
        if self.plan.automatic:
            for part, title in enumerate(("Explained, %", "Held-out explained, %")):
                table[title] = [model.scores[part].explained for model in self.models.values()]
        return table
