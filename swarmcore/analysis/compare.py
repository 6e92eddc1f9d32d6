"""Which configuration is better, and whether the difference is real."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from swarmcore.analysis.caveats import Caveats
from swarmcore.analysis.headline import SOLVED, Shortfall, is_tie, too_few
from swarmcore.analysis.ranking import Ranked, labels_of
from swarmcore.analysis.suite import Suite
from swarmcore.analysis.winners import Alone, ComparisonFindings, OnFunction, headline_of, paragraph_of
from swarmcore.convergence import mean_of, measure_of, quantiles, shown_values
from swarmcore.errors import InputError
from swarmcore.stats.groups import ALPHA, deviation
from swarmcore.stats.ranks import Friedman, Pair, PairTest, corrected_pairs, holm, rank_sum
from swarmcore.studies.contest import Contest
from swarmcore.studies.study import Study, as_study
from swarmcore.summaries import Summary, summarised

MARKS = {"better": "+", "same": "=", "worse": "−"}
MAX_COMPARED, MAX_RANKED = 24, 200
MARKS_NOTE = (
    "+ is better than the first algorithm, − worse, and = no difference that the rank-sum test can show at 0.05. "
    "Unlike the headline, the marks are not corrected across functions."
)
FEASIBLE_NOTE = (
    "Mean to Worst are of the feasible runs alone, which flatters whoever has few. Violation is the median of the "
    "other runs'. The tests count every run."
)
_OPPOSITE = {"better": "worse", "same": "same", "worse": "better"}
_PAIR_COLUMNS = ["Function", "First", "Second", "Rank-sum p", "Welch p", "Effect size A", "First is"]
_SUMMARY_COLUMNS = ["Function", "Algorithm", "Runs", "Mean", "SD", "Median", "Best", "Worst"]


@summarised
@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns. `sentence` is the main finding, and `notes` the rest. Both come from the `record`.

    `winners` has the wins that `sentence` claims, by function: those that stand when corrected across functions.
    `sentences`, `summary` and `pairs` take each function alone. `ranking` needs two algorithms on two functions.
    With one value for each function there are no pairs to test, and `sentence` goes `by_ranks`.
    On a standard `suite`, runs that solve a function rank by their evaluations.
    """

    sentence: str
    sentences: dict[str, str] = field(repr=False)
    summary: pd.DataFrame = field(repr=False)
    pairs: pd.DataFrame = field(repr=False)
    ranking: Friedman | None = field(repr=False)
    winners: dict[str, str] = field(default_factory=dict)
    ranked: Ranked | None = field(default=None, repr=False)
    by_ranks: bool = False
    suite: Suite | None = field(default=None, repr=False)
    _study: Study | None = None
    notes: list[str] = field(default_factory=list)
    record: ComparisonFindings | None = field(default=None, repr=False)
    measure: str = "f"

    @property
    def findings(self) -> pd.DataFrame:
        return pd.DataFrame(self.sentences.items(), columns=["Function", "Finding"])

    @property
    def shown_summary(self) -> pd.DataFrame:
        """Without the column of marks, if nothing was tested."""
        return self.summary if len(self.pairs) else self.summary.filter(regex="^(?!Against )")

    def _summary(self) -> Summary:
        yield "Comparison"
        yield from (self.sentence, " ".join(self.notes))
        if self.ranked and (self.suite or self.by_ranks):
            yield self.ranked.table
            yield "Its .summary has the results on each function."
        else:
            yield self.shown_summary
            marks = f" {MARKS_NOTE}" if len(self.pairs) else ""
            yield f"Errors {shown_values(self.measure)}.{marks}"
            if "Violation" in self.summary:
                yield FEASIBLE_NOTE


def _figures(contest: Contest, label: str) -> list[float]:
    """From the mean to the worst, of the feasible runs."""
    finals = contest.finals[label][contest.feasible(label)]
    if not len(finals):
        return [math.nan] * 5
    shown, costs = contest.goal.shown(finals), contest.goal.costs(finals)
    middle = [float(mean_of(shown)), deviation(shown), float(quantiles(shown, [0.5])[0])]
    return [*middle, shown[costs.argmin()], shown[costs.argmax()]]


def _median_violation(contest: Contest, label: str) -> float:
    violations = contest.violation(label)[~contest.feasible(label)]
    median = float(quantiles(violations, [0.5])[0]) if len(violations) else math.inf
    return median if median < math.inf else math.nan


def describe(contests: Sequence[Contest]) -> pd.DataFrame:
    cells = [(contest, label) for contest in contests for label in contest.finals]
    rows = [[each.goal.label, label, len(each.finals[label]), *_figures(each, label)] for each, label in cells]
    table = pd.DataFrame(rows, columns=_SUMMARY_COLUMNS)
    if any(failed := [int(contest.failed(label).sum()) for contest, label in cells]):
        table.insert(3, "Failed", failed)
    if any(contest.violations for contest in contests):
        table.insert(3, "Feasible", [int(contest.feasible(label).sum()) for contest, label in cells])
    if not all(contest.all_feasible for contest in contests):
        table["Violation"] = [_median_violation(*cell) for cell in cells]
    return table


def _pair_test(contest: Contest, pair: tuple[str, str]) -> PairTest:
    first, second = contest.standings(pair).values()
    if any((contest.reached(label) | ~contest.feasible(label)).any() for label in pair):  # an order has no mean
        return PairTest(*rank_sum(first, second), math.nan)
    return PairTest.of(*(contest.goal.costs(contest.finals[label]) for label in pair))


class _Judged(NamedTuple):
    """One function alone. `leader` does best in its closest test, with effect size `lead`; `p` is its weakest.

    A single value may be a mean, and has no scatter to test. So `contest` is the `whole` without those.
    """

    whole: Contest
    contest: Contest
    pairs: list[Pair]
    verdicts: dict[tuple[str, str], str]
    leader: str
    lead: float
    p: float

    @classmethod
    def of(cls, whole: Contest) -> "_Judged":
        contest = whole._replace(finals={label: each for label, each in whole.finals.items() if len(each) > 1})
        if len(contest.finals) < 2:
            return cls(whole, contest, [], {}, "", 0.5, 1.0)
        tests = {pair: _pair_test(contest, pair) for pair in itertools.combinations(contest.finals, 2)}
        pairs = corrected_pairs(tests)
        verdicts = {(pair.first, pair.second): pair.verdict for pair in pairs}
        verdicts |= {(b, a): _OPPOSITE[verdict] for (a, b), verdict in verdicts.items()}
        tests |= {(b, a): test._replace(a=1 - test.a) for (a, b), test in tests.items()}
        own = {label: [test for (a, _), test in tests.items() if a == label] for label in contest.finals}
        leads = {label: min((test.a for test in each), default=0.5) for label, each in own.items()}
        leader = max(leads, key=leads.__getitem__)
        p = max(test.p for test in own[leader]) if leads[leader] > 0.5 else 1.0
        return cls(whole, contest, pairs, verdicts, leader, leads[leader], p)

    @property
    def untested(self) -> list[str]:
        return [label for label in self.whole.finals if label not in self.contest.finals]

    @property
    def outright(self) -> bool:
        return {verdict for (a, _), verdict in self.verdicts.items() if a == self.leader} == {"better"}

    @property
    def beaten(self) -> list[str]:
        losers = {a for (a, _), verdict in self.verdicts.items() if verdict == "worse"}
        return [label for label in self.contest.finals if label in losers]

    def record(self, suite: bool) -> OnFunction:
        whole, winner = self.whole, self.leader if self.outright else ""
        medians = {label: quantiles(each, [0.5])[0] for label, each in whole.standings().items()}
        p_values = [pair.rank_sum_p for pair in self.pairs if not winner or winner in (pair.first, pair.second)]
        return OnFunction(
            function=whole.goal.label,
            labels=list(whole.finals),
            untested=self.untested,
            best=[label for label, median in medians.items() if median == min(medians.values())],
            winner=winner,
            beaten=self.beaten,
            p=(max if winner else min)(p_values, default=math.nan),
            tie=bool(self.pairs) and is_tie(self.contest),
            cut_off=self.contest.cut_off,
            shortfall=None if self.beaten else _shortfall([self]),
            alone=_alone(whole) if len(whole.finals) == 1 else None,
            caveats=Caveats.of([whole], suite),
        )


def _alone(contest: Contest) -> Alone:
    ((label, finals),) = contest.finals.items()
    solved = None if contest.goal.optimum is None else contest.median(label) < SOLVED
    _, _, median, best, worst = _figures(contest, label)
    return Alone(len(finals), int(contest.feasible(label).sum()), contest.goal.quantity, median, best, worst, solved)


def _shortfall(functions: Sequence[_Judged]) -> Shortfall | None:
    contested = [each for each in functions if each.pairs]
    if not contested:
        return None
    contests, tests = [each.contest for each in contested], max(len(contested), *(len(e.pairs) for e in contested))
    return Shortfall.of(contests, max(each.lead for each in contested), tests) if too_few(contests, tests) else None


def _winners(functions: Sequence[_Judged]) -> dict[str, str]:
    """A win claims every one of the leader's tests, so its p is their largest. Those are corrected by Holm."""
    contested = [each for each in functions if each.verdicts and not each.untested]
    corrected = zip(contested, holm([each.p for each in contested]), strict=True)
    return {each.contest.goal.label: each.leader for each, p in corrected if each.outright and p < ALPHA}


def _summary(functions: Sequence[_Judged]) -> pd.DataFrame:
    """With the spending too, where the final values alone would not explain the marks."""
    contests = [each.whole for each in functions]
    summary, reference = describe(contests), next(iter(contests[0].finals))
    summary[f"Against {reference}"] = [
        MARKS.get(each.verdicts.get((label, reference), ""), "") for each in functions for label in each.whole.finals
    ]
    cells = [(contest, label) for contest in contests for label in contest.finals]
    alone = len(labels_of(contests)) == 1
    if any(contest.cut_off or contest.spending() or (alone and contest.spent) for contest in contests):
        summary["Median evaluations"] = [np.median(contest.spent.get(label, math.nan)) for contest, label in cells]
    if any(contest.cut_off for contest in contests):
        summary["On target, %"] = [100 * contest.reached(label).mean() for contest, label in cells]
    return summary


def values(contests: Sequence[Contest]) -> pd.DataFrame:
    """Functions by algorithms, as papers print them: the median of each cell."""
    labels = labels_of(contests)
    rows = [[each.goal.label, *(each.median(label) for label in labels)] for each in contests]
    return pd.DataFrame(rows, columns=["Function " if "Function" in labels else "Function", *labels])


def compare(results: Study | Suite | Sequence[Contest]) -> Comparison:
    """Say which algorithm or setting is better, by rank tests on each function and across the functions.

    Args:
        results: What `run_study` or `load_study` returns. Results that were uploaded beside a study are left out.

    Returns:
        The comparison.

        - `sentence`: the main finding, corrected across functions.
        - `notes`: what must be read with it, such as failed runs or unequal budgets.
        - `winners`: the winner that the sentence claims, for each function that has one.
        - `summary`: a DataFrame with the mean, SD, median, best and worst of each algorithm on each function.
        - `pairs`: a DataFrame with the tests of each pair on each function.
        - `ranking`: the result of `stats.friedman`. It is None without two algorithms on two functions.
        - `suite`: the running times and shares of targets on BBOB or CEC 2022, and otherwise None.

    Examples:
        >>> import swarmcore as sc
        >>> spec = {"algorithms": ["abc", "random"], "problems": ["sphere"], "dim": 2, "runs": 8, "max_evals": 4000}
        >>> sc.compare(sc.run_study(spec)).winners
        {'Sphere': 'abc'}
    """
    suite = study = None
    if isinstance(results, Suite):
        suite, results = results, results.contests
    elif not (isinstance(results, list | tuple) and all(isinstance(each, Contest) for each in results)):
        suite = Suite.of_study(study := as_study(results))
        results = (suite or study).contests
    contests = [each for each in results if each.finals]
    if not contests:
        raise InputError("No run has finished yet.", "study")
    if len(labels_of(contests)) > MAX_RANKED:
        raise InputError(f"At most {MAX_RANKED} algorithms can be ranked.", "study")
    if max(sum(len(each) > 1 for each in contest.finals.values()) for contest in contests) > MAX_COMPARED:
        raise InputError(f"At most {MAX_COMPARED} algorithms can be compared pair by pair.", "study")
    functions = [_Judged.of(contest) for contest in contests]
    everyone = len(labels_of(contests))
    counted = [each for each in functions if not suite or len(each.whole.finals) == everyone]
    ranked = Ranked.of(contests)
    by_ranks = ranked if ranked and ranked.single and not suite else None
    winners = {} if by_ranks else _winners(counted)
    each_alone = [each.record(bool(suite)) for each in functions]
    record = ComparisonFindings(
        labels=labels_of(contests),
        functions=[each for each in each_alone if not suite or len(each.labels) == everyone],
        winners=winners,
        shortfall=None if winners else _shortfall(counted),
        ranked=by_ranks,
        reach=suite.reach if suite else None,
        caveats=Caveats.of(by_ranks.contests if by_ranks else [each.whole for each in counted], bool(suite)),
    )
    sentence, notes = headline_of(record)
    pairs = [(each.contest.goal.label, *pair) for each in functions for pair in each.pairs]
    return Comparison(
        sentence=sentence,
        sentences={each.function: paragraph_of(each, record) for each in each_alone},
        summary=_summary(functions),
        pairs=pd.DataFrame(pairs, columns=_PAIR_COLUMNS),
        ranking=ranked.test if ranked else None,
        winners=winners,
        ranked=ranked,
        by_ranks=bool(by_ranks),
        suite=suite,
        _study=study,
        notes=list(notes),
        record=record,
        measure=measure_of(each.goal for each in contests),
    )
