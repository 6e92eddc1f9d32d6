"""Whether a parameter matters, and what it should be."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from swarmcore import wording
from swarmcore.analysis.caveats import Caveats, solved_note
from swarmcore.analysis.effects import SweepFindings, doubt, headline_of
from swarmcore.analysis.headline import Headline, Shortfall, every, is_tie, some, too_few
from swarmcore.arrays import Floats
from swarmcore.convergence import mean_of, scale_for
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Value, as_text
from swarmcore.stats.groups import ALPHA
from swarmcore.stats.means import Anom, anom
from swarmcore.stats.ranks import Kruskal, any_difference, difference_within, holm, kruskal, pooled_ranks, rank_sum
from swarmcore.stats.variance import Anova, anova, two_way_anova
from swarmcore.studies import names as people
from swarmcore.studies.contest import Contest
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.studies.spec import StudySpec, varied
from swarmcore.studies.study import Study, as_study
from swarmcore.summaries import Summary, summarised

LEVELS_NOTE = (
    "The headline goes by the corrected p: a test of ranks, Holm-corrected across functions and parameters. "
    "The other figures, and better and worse, are not so corrected."
)


class Grid(NamedTuple):
    """Two parameters: the mean at each pair of levels, with a row for each level of the first."""

    means: Floats
    table: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Effect:
    """The settings on one function. `quantity` names what was analysed; `note` says what to beware of.

    `p` is that of the runs' ranks, corrected across the study's functions. `floor` is the log10 given to exact zeros.
    Of several parameters each has its own in `parameter_p`, and `p` is the least of those and that of all settings.
    """

    function: str
    quantity: str
    values: dict[str, Floats] = field(repr=False)
    ranks: Kruskal | None = None
    anova: Anova | None = None
    anom: Anom | None = None
    grid: Grid | None = None
    remarks: tuple[str, ...] = ()
    floor: float | None = None
    p: float = math.nan
    higher_is_better: bool = False
    parameter_p: dict[str, float] = field(default_factory=dict)

    @property
    def note(self) -> str:
        zeros = "" if self.floor is None else f"Exact zeros count as 1e{self.floor:.0f}."
        return " ".join(filter(None, [self.anova.note if self.anova else "", *self.remarks, zeros]))

    @property
    def matters(self) -> bool:
        return self.p < ALPHA

    def levels(self, marked: str) -> list[str]:
        """Those with this verdict, the farthest from the centre first."""
        if self.anom is None:
            return []
        table = self.anom.table[self.anom.table.verdict == marked]
        return list(table.level.iloc[np.argsort(-abs(table["mean"].to_numpy() - self.anom.center))])


@summarised
@dataclass(frozen=True, eq=False)
class Sensitivity:
    """What `sensitivity` returns. `sentence` is the main finding, and `notes` the rest. Both come from the `record`.

    `best` is the setting with the best mean rank over all runs and functions.
    """

    headline: Headline
    factors: dict[str, list[Value]]
    best: Config
    effects: list[Effect] = field(repr=False)
    summary: pd.DataFrame = field(repr=False)
    record: SweepFindings = field(repr=False)
    _study: Study
    _log: bool

    def _summary(self) -> Summary:
        yield from ("Sensitivity", self.sentence, " ".join(self.headline.notes), self.summary)
        yield f"The best mean rank is that of {setting_text(self.best, self.factors)}. {self.doubt}".strip()
        yield from (LEVELS_NOTE, *self.anova_notes)

    @property
    def sentence(self) -> str:
        return self.headline.sentence

    @property
    def notes(self) -> list[str]:
        return [*self.headline.notes, *self.anova_notes]

    @property
    def anova_notes(self) -> list[str]:
        """What the effects' notes say, each thing once, with the functions that it concerns."""
        return _notes(self.effects)

    @property
    def doubt(self) -> str:
        """What to beware of in `best`, if anything."""
        return doubt(self.record)

    @property
    def brief(self) -> str:
        """The same as `sentence`."""
        return self.sentence

    @property
    def solved(self) -> str:
        """The note on the functions that count as solved, if any do."""
        return solved_note(self.record.caveats, "settings")

    @property
    def matters(self) -> list[str]:
        """The functions on which the setting is shown to matter."""
        return [effect.function for effect in self.effects if effect.matters]

    def run_at(self, study: Study, grid: int, row: int, column: int) -> RunSpec:
        """The first run behind a cell of one of the effects' grids."""
        function = [effect.function for effect in self.effects if effect.grid][grid]
        cell = {name: levels[place] for (name, levels), place in zip(self.factors.items(), (row, column), strict=True)}
        config = next(i for i, each in enumerate(study.spec.configs) if cell.items() <= each.values.items())
        return study.spec.run(config, [goal.label for goal in study.goals].index(function), 0)


class Keys:
    """How an analysis speaks of an algorithm's parameters: by their keys, as Python and the command line do."""

    def __init__(self, algorithm: str) -> None:
        self.algorithm = algorithm

    def parameter(self, name: str) -> str:
        return name

    def setting(self, values: Mapping[str, Value]) -> str:
        return ", ".join(f"{name}={as_text(value)}" for name, value in values.items())

    def opening(self, text: str) -> str:
        return text


class Titles(Keys):
    """Speaks of parameters by their titles and symbols, as the dashboard does."""

    def parameter(self, name: str) -> str:
        return people.brief(self.algorithm, name)

    def setting(self, values: Mapping[str, Value]) -> str:
        return people.setting(self.algorithm, values)

    def opening(self, text: str) -> str:
        return people.opening(self.algorithm, text)


def setting_text(config: Config, names: Iterable[str], naming: type[Keys] = Keys) -> str:
    return naming(config.algorithm).setting({name: config.values[name] for name in names})


def factors_of(spec: StudySpec) -> dict[str, list[Value]]:
    if len({config.algorithm for config in spec.configs}) > 1:
        raise InputError("This study compares several algorithms; a sensitivity study varies one.", "levels")
    factors = varied(spec.configs)
    if not factors:
        raise InputError("One level gives nothing to compare. Give at least two different ones.", "levels")
    return factors


def _grid(values: dict[str, Floats], factors: dict[str, list[Value]], words: Keys) -> Grid | None:
    if len(factors) != 2:
        return None
    (first, rows), (second, columns) = factors.items()
    names = {(a, b): words.setting({first: a, second: b}) for a in rows for b in columns}
    runs = min(len(values.get(name, ())) for name in names.values())
    if runs < 2:
        return None
    cells = {pair: values[name][:runs] for pair, name in names.items()}
    means = mean_of(np.array(list(cells.values())), axis=1).reshape(len(rows), len(columns))
    return Grid(means, two_way_anova(cells, (words.parameter(first), words.parameter(second))))


def _ranks(contest: Contest) -> dict[str, Floats]:
    return dict(zip(contest.finals, pooled_ranks(list(contest.standings().values())), strict=True))


def _measured(contest: Contest, log: bool) -> Effect:
    """What ANOVA and ANOM are to analyse. Never a final value that the target cut off, or that no solution has."""
    goal = contest.goal
    if contest.none_feasible and all(np.isfinite(contest.violation(level)).all() for level in contest.finals):
        values = {level: np.log10(each) if log else each for level, each in contest.violations.items()}
        note = "No run found a feasible point, so the violations are analysed."
        return Effect(goal.label, "log10 violation" if log else "violation", values, remarks=(note,))
    if not contest.all_feasible:
        note = "Some runs found no feasible point, so ranks are analysed: 1 is best, and those runs come last."
        return Effect(goal.label, "rank", _ranks(contest), remarks=(note,))
    if all(contest.reached(level).all() for level in contest.finals):
        values = {level: np.log10(each) if log else each for level, each in contest.spent.items()}
        note = "Every run reached the target, so the evaluations that it took are analysed."
        return Effect(goal.label, "log10 evaluations" if log else "evaluations", values, remarks=(note,))
    if contest.cut_off:
        note = "Only some runs reached the target, so ranks are analysed: 1 is the quickest to reach it."
        return Effect(goal.label, "rank", _ranks(contest), remarks=(note,))
    values = {level: goal.shown(finals) for level, finals in contest.finals.items()}
    scale = scale_for(goal, values.values())
    effect = Effect(goal.label, goal.quantity, values, higher_is_better=goal.higher_is_better)
    if log and scale.log:
        logs = {level: scale(each) for level, each in values.items()}
        return replace(effect, quantity=scale.label, values=logs, floor=scale.floor)
    if log:
        return replace(effect, remarks=("These values are not all positive, so they are analysed as they are.",))
    return effect


def _analysed(effect: Effect, factors: dict[str, list[Value]], words: Keys) -> Effect:
    values = effect.values
    try:
        effect = replace(effect, ranks=kruskal(values))
        variance = anova(values)
    except InputError as error:
        return replace(effect, remarks=(str(error),), floor=None)
    effect = replace(effect, anova=variance, anom=anom(values, maximize=effect.higher_is_better))
    effect = replace(effect, grid=_grid(values, factors, words))
    return replace(effect, remarks=(*_disagreements(effect, variance), *effect.remarks))


def _disagreements(effect: Effect, variance: Anova) -> list[str]:
    """Remarks on the claims that the ANOVA table beside them does not bear out."""
    if effect.grid:
        by_means = dict(zip(effect.grid.table.Source, effect.grid.table.p, strict=True))
        if unseen := [name for name, p in effect.parameter_p.items() if p < ALPHA <= by_means[name]]:
            return [f"The ranks show an effect of {wording.listing(unseen)} that the means do not."]
    return ["The ranks show an effect that the means do not."] if effect.matters and variance.p >= ALPHA else []


def _named(functions: Sequence[str], total: int) -> str:
    return every(total) if len(functions) == total > 2 else some(functions, total)


def _notes(effects: list[Effect]) -> list[str]:
    failures: dict[str, list[str]] = {}
    remarks: dict[str, list[str]] = {}
    floors: dict[str, list[str]] = {}
    for effect in effects:
        failed = effect.anova.failures if effect.anova else []
        tied = [effect.anova.note] if effect.anova and effect.anova.note and not failed else []
        floor = [] if effect.floor is None else [f"1e{effect.floor:.0f}"]
        for found, texts in ((failures, failed), (remarks, [*tied, *effect.remarks]), (floors, floor)):
            for text in texts:
                found.setdefault(text, []).append(effect.function)

    def placed(found: dict[str, list[str]]) -> str:
        texts: dict[tuple[str, ...], list[str]] = {}
        for text, where in found.items():
            texts.setdefault(tuple(where), []).append(text)
        return ", and ".join(f"{wording.listing(each)} on {_named(at, len(effects))}" for at, each in texts.items())

    notes = [f"ANOVA's assumptions fail: {placed(failures)}. The headline goes by ranks instead."] if failures else []
    notes += [f"On {_named(where, len(effects))}: {text}" for text, where in remarks.items()]
    return [*notes, f"Exact zeros count as {placed(floors)}."] if floors else notes


def _parameter_p(contest: Contest, configs: dict[str, Config], name: str, factors: Iterable[str]) -> float:
    """Runs are set only against those whose settings differ in this one parameter."""
    strata: dict[tuple[Value, ...], dict[Value, Floats]] = {}
    for level, scores in contest.standings().items():
        values = configs[level].values
        strata.setdefault(tuple(values[other] for other in factors if other != name), {})[values[name]] = scores
    return difference_within(list(strata.values()))


def _corrected(contests: list[Contest], configs: dict[str, Config], factors: Sequence[str]) -> Floats:
    """A row for each function: the p of all settings, and then of each parameter if there are several."""
    tests = [
        [
            any_difference(contest.standings()) if len(contest.finals) > 1 else math.nan,
            *(_parameter_p(contest, configs, name, factors) for name in factors if len(factors) > 1),
        ]
        for contest in contests
    ]
    return holm(np.ravel(tests).tolist()).reshape(len(contests), -1)


def _shortfall(contested: list[Contest]) -> Shortfall | None:
    if not contested or not too_few(contested, len(contested)):
        return None
    orders = [sorted(_ranks(contest).values(), key=np.mean) for contest in contested]
    lead = max(rank_sum(order[0], np.concatenate(order[1:]))[1] for order in orders)
    return Shortfall.of(contested, lead, len(contested))


def _worse(effect: Effect, contest: Contest) -> list[str]:
    """The levels that ANOM marks worse, unless their ranks say otherwise, as after one stray run.

    There are none if only some parameters matter, since a level would name the others too.
    """
    if len({p < ALPHA for p in effect.parameter_p.values()}) > 1:
        return []
    ranks = _ranks(contest)
    middle = np.concatenate(list(ranks.values())).mean()
    return [level for level in effect.levels("worse") if ranks[level].mean() > middle]


def _record(parameters: list[str], effects: list[Effect], contests: list[Contest]) -> SweepFindings:
    found = [(effect, contest) for effect, contest in zip(effects, contests, strict=True) if effect.matters]
    marked = [(level, effect.function) for effect, contest in found for level in _worse(effect, contest)]
    worst = next((level for level, _ in Counter(level for level, _ in marked).most_common(1)), "")
    tests = {name: {each.function: each.parameter_p.get(name, each.p) for each in effects} for name in parameters}
    contested = [contest for contest in contests if len(contest.finals) > 1]
    return SweepFindings(
        functions=[effect.function for effect in effects],
        parameters={name: [function for function, p in each.items() if p < ALPHA] for name, each in tests.items()},
        entangled=[name for name, each in tests.items() if all(map(math.isnan, each.values()))],
        matters=[effect.function for effect, _ in found],
        worst=worst,
        worse_on=[function for level, function in marked if level == worst],
        contested=bool(contested),
        tie=all(map(is_tie, contested)),
        shortfall=None if found else _shortfall(contested),
        caveats=Caveats.of(contests),
    )


def _summary(effects: list[Effect], levels: list[str]) -> pd.DataFrame:
    rows = []
    for effect in effects:
        variance = [effect.anova.f, effect.anova.p, effect.anova.eta_squared] if effect.anova else [math.nan] * 3
        verdicts = dict(zip(effect.anom.table.level, effect.anom.table.verdict, strict=True)) if effect.anom else {}
        by_ranks = [effect.ranks.p if effect.ranks else math.nan, effect.p, *effect.parameter_p.values()]
        rows.append([effect.function, *(verdicts.get(level, "–") for level in levels), *variance, *by_ranks])
    tests = ["Kruskal–Wallis p", "Corrected p", *(f"{name}: corrected p" for name in effects[0].parameter_p)]
    return pd.DataFrame(rows, columns=["Function", *levels, "F", "ANOVA p", "η²", *tests])


def _best(contests: list[Contest], configs: dict[str, Config]) -> Config:
    scores: dict[str, list[float]] = {}
    for contest in contests:
        ranks = _ranks(contest)
        for level, each in ranks.items():
            scores.setdefault(level, []).append(each.mean() / sum(map(len, ranks.values())))
    best = min(scores, key=lambda level: (round(float(np.mean(scores[level])), 12), len(configs[level].changed)))
    return configs[best]


def sensitivity(study: Study, log: bool = False) -> Sensitivity:
    """Say whether the parameters that a study varies matter, and which setting did best.

    Args:
        study: A study of one algorithm at several settings.
        log: Whether ANOVA and ANOM take the log10 of the results. The sentence goes by ranks, on either scale.

    Returns:
        The analysis.

        - `sentence`: the main finding, corrected across functions and parameters.
        - `notes`: what must be read with it.
        - `matters`: the functions on which the setting is shown to matter.
        - `summary`: a DataFrame with each function's tests, and a verdict for each setting.
        - `effects`: for each function its `anova`, its `anom`, its Kruskal–Wallis test `ranks`, and its corrected `p`.
        - `best`: the setting with the best mean rank, whose `values` are its parameters. `confirm` tests it.

    Examples:
        >>> import swarmcore as sc
        >>> sweep = {"algorithm": "abc", "params": {"colony": [10, 200]}}
        >>> spec = {"algorithms": [sweep], "problems": ["sphere"], "dim": 5, "runs": 10, "max_evals": 1500}
        >>> study = sc.run_study(spec)
        >>> found = sc.sensitivity(study, log=True)
        >>> found.sentence, found.best.values["colony"]
        ('colony matters on Sphere.', 10)
    """
    return sensitivity_in(Keys, study, log)


def sensitivity_in(naming: type[Keys], study: Study, log: bool) -> Sensitivity:
    factors, words = factors_of(as_study(study).spec), naming(study.spec.configs[0].algorithm)
    levels = {config.label: setting_text(config, factors, naming) for config in study.spec.configs}
    contests = [contest.relabelled(levels) for contest in study.contests if contest.finals]
    if not contests:
        raise InputError("No run has finished yet.", "study")
    configs = {levels[config.label]: config for config in study.spec.configs}
    parameters, effects = [words.parameter(name) for name in factors], []
    for contest, tests in zip(contests, _corrected(contests, configs, list(factors)), strict=True):
        each = dict(zip(parameters, tests[1:].tolist(), strict=False))
        effect = replace(_measured(contest, bool(log)), p=float(np.fmin.reduce(tests)), parameter_p=each)
        effects.append(_analysed(effect, factors, words))
    record, summary = _record(parameters, effects, contests), _summary(effects, list(configs))
    best = _best(contests, configs)
    return Sensitivity(headline_of(record, words.opening), factors, best, effects, summary, record, study, bool(log))
