"""Whether a parameter matters, and what it should be."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.convergence import mean_of, scale_for
from swarmcore.engine.parameters import Value, as_text
from swarmcore.errors import InputError
from swarmcore.stats.groups import ALL_EQUAL, ALPHA
from swarmcore.stats.means import Anom, anom
from swarmcore.stats.ranks import Kruskal, kruskal, pooled_ranks
from swarmcore.stats.variance import Anova, anova, two_way_anova
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.studies.spec import StudySpec, varied
from swarmcore.studies.study import Contest, Study, as_study


class Grid(NamedTuple):
    """Two parameters: the mean at each pair of levels, with a row for each level of the first."""

    means: Floats
    table: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Effect:
    """The settings on one function. `quantity` names what was analysed; `note` says what to beware of."""

    function: str
    quantity: str
    values: dict[str, Floats] = field(repr=False)
    ranks: Kruskal | None = None
    anova: Anova | None = None
    anom: Anom | None = None
    grid: Grid | None = None
    note: str = ""

    @property
    def matters(self) -> bool:
        """By ANOVA; by Kruskal–Wallis where ANOVA cannot be done or its assumptions fail."""
        test = self.anova if self.anova and self.anova.assumptions_hold else self.ranks
        return test is not None and test.p < ALPHA

    def levels(self, marked: str) -> list[str]:
        """Those with this verdict, the farthest from the centre first."""
        if self.anom is None:
            return []
        table = self.anom.table[self.anom.table.verdict == marked]
        return list(table.level.iloc[np.argsort(-abs(table["mean"].to_numpy() - self.anom.center))])


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`best` is the setting with the best mean rank over all runs and functions."""

    sentence: str
    factors: dict[str, list[Value]]
    best: Config
    effects: list[Effect] = field(repr=False)
    summary: pd.DataFrame = field(repr=False)

    def run_at(self, study: Study, grid: int, row: int, column: int) -> RunSpec:
        """The first run behind a cell of one of the effects' grids."""
        function = [effect.function for effect in self.effects if effect.grid][grid]
        cell = {name: levels[place] for (name, levels), place in zip(self.factors.items(), (row, column), strict=True)}
        config = next(i for i, each in enumerate(study.spec.configs) if cell.items() <= each.values.items())
        return study.spec.run(config, [goal.label for goal in study.goals].index(function), 0)


def setting_text(config: Config, names: Sequence[str]) -> str:
    return ", ".join(f"{name}={as_text(config.values[name])}" for name in names)


def factors_of(spec: StudySpec) -> dict[str, list[Value]]:
    if len({config.algorithm for config in spec.configs}) > 1:
        raise InputError("This study compares several algorithms; a sensitivity study varies one.", "levels")
    factors = varied(spec.configs)
    if not factors:
        raise InputError("One level gives nothing to compare. Give at least two different ones.", "levels")
    return factors


def _grid(values: dict[str, Floats], factors: dict[str, list[Value]]) -> Grid | None:
    if len(factors) != 2:
        return None
    (first, rows), (second, columns) = factors.items()
    names = {(a, b): f"{first}={as_text(a)}, {second}={as_text(b)}" for a in rows for b in columns}
    runs = min(len(values.get(name, ())) for name in names.values())
    if runs < 2:
        return None
    cells = {pair: values[name][:runs] for pair, name in names.items()}
    means = mean_of(np.array(list(cells.values())), axis=1).reshape(len(rows), len(columns))
    return Grid(means, two_way_anova(cells, (first, second)))


def _effect(contest: Contest, factors: dict[str, list[Value]], log: bool) -> Effect:
    goal, notes = contest.goal, []
    values = {level: goal.shown(finals) for level, finals in contest.finals.items()}
    scale, quantity = scale_for(goal, values.values()), goal.quantity
    if log and scale.log:
        values, quantity = {level: scale(each) for level, each in values.items()}, scale.label
        if scale.floor is not None:
            notes.append(f"Exact zeros count as 1e{scale.floor:.0f}.")
    elif log:
        notes.append("These values are not all positive, so they are analysed as they are.")
    effect = Effect(goal.label, quantity, values)
    try:
        effect = replace(effect, ranks=kruskal(values))
        variance = anova(values)
    except InputError as error:
        return replace(effect, note=str(error))
    means = anom(values, maximize=goal.higher_is_better)
    advice = "" if variance.assumptions_hold else " So whether it matters is judged by Kruskal–Wallis."
    note = " ".join([variance.note + advice, *notes]).strip()
    return replace(effect, anova=variance, anom=means, grid=_grid(values, factors), note=note)


def _sentence(subject: str, effects: list[Effect]) -> str:
    if all(effect.note.startswith(ALL_EQUAL) for effect in effects):
        return ALL_EQUAL
    if all(effect.anova is None and not effect.matters for effect in effects):
        return effects[0].note
    others = wording.listing((effect.function for effect in effects if not effect.matters), "or")
    if not any(effect.matters for effect in effects):
        return f"These runs show no effect of {subject} on {others}."
    matter = [
        effect.function
        + " (by ranks alone)" * bool(effect.anova and effect.anova.p >= ALPHA and not effect.levels("worse"))
        for effect in effects
        if effect.matters
    ]
    text = f"{subject if ' ' not in subject else subject[0].upper() + subject[1:]} matters on {wording.listing(matter)}"
    text += f", but shows no effect on {others}." if others else "."
    marked = [(level, effect) for effect in effects for level in effect.levels("worse")]
    for level, _ in Counter(level for level, _ in marked).most_common(1):
        text += f" {level} is worse on {wording.listing(effect.function for each, effect in marked if each == level)}."
    return text


def _summary(effects: list[Effect], levels: list[str]) -> pd.DataFrame:
    rows = []
    for effect in effects:
        variance = [effect.anova.f, effect.anova.p, effect.anova.eta_squared] if effect.anova else [math.nan] * 3
        verdicts = dict(zip(effect.anom.table.level, effect.anom.table.verdict, strict=True)) if effect.anom else {}
        by_ranks = effect.ranks.p if effect.ranks else math.nan
        rows.append([effect.function, *(verdicts.get(level, "–") for level in levels), *variance, by_ranks])
    return pd.DataFrame(rows, columns=["Function", *levels, "F", "ANOVA p", "η²", "Kruskal–Wallis p"])


def _best(contests: list[Contest], configs: dict[str, Config]) -> Config:
    scores: dict[str, list[float]] = {}
    for contest in contests:
        ranks = pooled_ranks([contest.goal.costs(finals) for finals in contest.finals.values()])
        for level, each in zip(contest.finals, ranks, strict=True):
            scores.setdefault(level, []).append(each.mean() / sum(map(len, ranks)))
    return configs[
        min(scores, key=lambda level: (round(float(np.mean(scores[level])), 12), len(configs[level].changed)))
    ]


def sensitivity(study: Study, log: bool = False) -> Sensitivity:
    """ANOVA, ANOM and Kruskal–Wallis for the parameters that a study varies; with `log`, of log10 errors."""
    factors = factors_of(as_study(study).spec)
    levels = {config.label: setting_text(config, list(factors)) for config in study.spec.configs}
    contests = [
        Contest(contest.goal, {levels[label]: finals for label, finals in contest.finals.items()})
        for contest in study.contests
        if contest.finals
    ]
    if not contests:
        raise InputError("No run has finished yet.", "study")
    effects = [_effect(contest, factors, log) for contest in contests]
    configs = {levels[config.label]: config for config in study.spec.configs}
    subject = next(iter(factors)) if len(factors) == 1 else f"the choice of {wording.listing(factors)}"
    return Sensitivity(
        _sentence(subject, effects),
        factors,
        _best(contests, configs),
        effects,
        _summary(effects, list(configs)),
    )
