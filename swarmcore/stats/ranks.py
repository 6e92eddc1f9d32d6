"""Tests that go by ranks, which need no scale and bear infinite results; and Welch's t beside them."""

import functools
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, true_or_false
from swarmcore.stats.groups import ALPHA, Scaled, as_groups, check_alpha
from swarmcore.stats.shuffles import blocks_p, groups_p, strata_p
from swarmcore.summaries import Summary, summarised

_MOST_SHUFFLED_RUNS = 100


def pooled_ranks(arrays: Sequence[Floats]) -> list[Floats]:
    """Each value's rank among all, from 1. Equal values share the mean of their ranks."""
    _, places, counts = np.unique(np.concatenate(arrays), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[places]
    return np.split(ranks, np.cumsum([len(each) for each in arrays])[:-1])


@summarised
class Kruskal(NamedTuple):
    h: float
    df: int
    p: float

    def _summary(self) -> Summary:
        yield from ("Kruskal–Wallis test", f"H({self.df}) = {wording.number(self.h)}, {wording.p_value(self.p)}.")


def kruskal(groups: Mapping[Any, Any]) -> Kruskal:
    """Test whether several groups differ, by their ranks: the Kruskal–Wallis test, corrected for ties.

    Args:
        groups: A mapping from each level or label to its values. They may be infinite.

    Returns:
        The test. All-equal values give H = 0 and p = 1.

        - `h`: the statistic H.
        - `df`: its degrees of freedom.
        - `p`: the p-value, from the χ² distribution.

    Examples:
        >>> import swarmcore as sc
        >>> groups = {"a": [1, 2, 3, 4, 5], "b": [6, 7, 8, 9, 10]}
        >>> found = sc.stats.kruskal(groups)
        >>> round(found.h, 2), round(found.p, 3)
        (6.82, 0.009)
    """
    ranks = pooled_ranks(list(as_groups(groups, finite=False).values()))
    everything = np.concatenate(ranks)
    between = sum(len(each) * (each.mean() - everything.mean()) ** 2 for each in ranks)
    h = float(between / everything.var(ddof=1)) if everything.var() else 0.0
    return Kruskal(h, len(ranks) - 1, float(special.chdtrc(len(ranks) - 1, h)))


def rank_sum(first: Floats, second: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p, and Vargha–Delaney A: the chance that `first` gives the smaller value."""
    from scipy.stats import mannwhitneyu  # slow to import

    ours, theirs = pooled_ranks([first, second])
    a = float((theirs.mean() - (len(theirs) + 1) / 2) / len(ours))
    if a == 0.5:
        return 1.0, a
    # With ties SciPy approximates, and can go below what so few runs could ever show.
    least = 2 / math.comb(len(ours) + len(theirs), len(ours))
    return max(float(mannwhitneyu(ours, theirs).pvalue), least), a


def any_difference(groups: Mapping[Any, Floats]) -> float:
    """The p that all groups are alike, by ranks. Unlike Kruskal–Wallis's χ², it holds for very few runs too."""
    arrays = list(groups.values())
    if len(arrays) == 2:
        return rank_sum(*arrays)[0]
    return groups_p(pooled_ranks(arrays)) if sum(map(len, arrays)) <= _MOST_SHUFFLED_RUNS else kruskal(groups).p


def difference_within(strata: Sequence[Mapping[Any, Floats]]) -> float:
    """The p that the levels are alike, with runs ranked only within their stratum: van Elteren's test, for any number
    of levels. It is NaN if no stratum has two."""
    strata = [each for each in strata if len(each) > 1]
    if not strata:
        return math.nan
    levels = list(dict.fromkeys(level for each in strata for level in each))
    ranks = [pooled_ranks([each.get(level, np.empty(0)) for level in levels]) for each in strata]
    counts = np.array([list(map(len, each)) for each in ranks])
    scores = [np.concatenate(each) / (total + 1) - 0.5 for each, total in zip(ranks, counts.sum(axis=1), strict=True)]
    if counts.sum() <= _MOST_SHUFFLED_RUNS:
        return strata_p(scores, counts.tolist())
    sums, covariance = np.zeros(len(levels)), np.zeros((len(levels), len(levels)))
    for each, sizes in zip(scores, counts, strict=True):
        sums += np.bincount(np.arange(len(levels)).repeat(sizes), each, len(levels))
        covariance += each.var(ddof=1) * (np.diag(sizes) - np.outer(sizes, sizes) / len(each))
    df = np.linalg.matrix_rank(covariance, rtol=1e-9)
    return float(special.chdtrc(df, sums @ np.linalg.pinv(covariance, rtol=1e-9) @ sums)) if df else 1.0


def welch(first: Floats, second: Floats) -> float:
    """Welch's two-sided p; NaN for a single run or an infinite result."""
    if min(len(first), len(second)) < 2 or not (np.isfinite(first).all() and np.isfinite(second).all()):
        return math.nan
    scaled = Scaled.of([first, second])
    errors = np.array([each @ each for each in scaled.residuals]) / (scaled.counts * (scaled.counts - 1))
    gap = abs(scaled.means[0] - scaled.means[1])
    if not errors.any():
        return float(gap == 0)
    df = 1 / np.sum((errors / errors.sum()) ** 2 / (scaled.counts - 1))
    return float(2 * special.stdtr(df, -gap / math.sqrt(errors.sum())))


def holm(p_values: Sequence[float]) -> Floats:
    p = np.array(p_values, dtype=float)
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    p[order] = np.minimum(1.0, np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)))
    return p


def verdict(p: float, a: float, alpha: float = ALPHA) -> str:
    return "same" if p >= alpha else "better" if a > 0.5 else "worse"


class PairTest(NamedTuple):
    """The rank-sum and Welch p of a pair, uncorrected, and the chance A that the first wins."""

    p: float
    a: float
    welch_p: float

    @classmethod
    def of(cls, first: Floats, second: Floats) -> "PairTest":
        return cls(*rank_sum(first, second), welch(first, second))


class Pair(NamedTuple):
    """A test with its p-values corrected over all pairs."""

    first: Any
    second: Any
    rank_sum_p: float
    welch_p: float
    a: float
    verdict: str


def corrected_pairs(tests: Mapping[tuple[Any, Any], PairTest], alpha: float = ALPHA) -> list[Pair]:
    by_ranks, by_means = holm([test.p for test in tests.values()]), holm([test.welch_p for test in tests.values()])
    return [
        Pair(*pair, p, welch_p, test.a, verdict(p, test.a, alpha))
        for (pair, test), p, welch_p in zip(tests.items(), by_ranks, by_means, strict=True)
    ]


def pairwise(groups: Mapping[Any, Any], alpha: float = ALPHA, maximize: bool = False) -> pd.DataFrame:
    """Test every pair of groups, with Holm's correction over the pairs.

    Args:
        groups: A mapping from each level or label to its values.
        alpha: The chance of a false alarm that is allowed, over all the comparisons.
        maximize: Whether larger values are better.

    Returns:
        A DataFrame with a row for each pair: `first`, `second`, `rank_sum_p`, `welch_p`, the chance `a` that a value
        of the first beats one of the second, and the first's `verdict` by the rank-sum test: better, worse or same.

    Examples:
        >>> import swarmcore as sc
        >>> groups = {"a": [1, 2, 3, 4, 5], "b": [6, 7, 8, 9, 10]}
        >>> pair = sc.stats.pairwise(groups).iloc[0]
        >>> print(pair["first"], pair["verdict"], round(pair["rank_sum_p"], 3))
        a better 0.008
    """
    sign = -1 if true_or_false("maximize", maximize) else 1
    costs = {level: sign * values for level, values in as_groups(groups, finite=False).items()}
    tests = {(a, b): PairTest.of(costs[a], costs[b]) for a, b in itertools.combinations(costs, 2)}
    return pd.DataFrame(corrected_pairs(tests, check_alpha(alpha)))


@summarised
@dataclass(frozen=True, eq=False)
class Friedman:
    """`ranks` runs from best to worst. A clique's members cannot be told apart."""

    ranks: dict[Any, float]
    chi_squared: float
    p: float
    critical_difference: float
    cliques: list[list[Any]] = field(repr=False)

    def _summary(self) -> Summary:
        yield "Friedman's test"
        test = f"χ² = {wording.number(self.chi_squared)}, {wording.p_value(self.p)}"
        yield f"{test}. The critical difference is {wording.number(self.critical_difference)}."
        yield pd.DataFrame(self.ranks.items(), columns=["Level", "Mean rank"])


@functools.cache
def _nemenyi(count: int, alpha: float) -> float:
    from scipy.stats import studentized_range  # slow to import

    return float(studentized_range.ppf(1 - alpha, count, np.inf)) / math.sqrt(2)


def _by_function(groups: Mapping[Any, Any]) -> dict[Any, Floats]:
    """Each level's costs in one order of the functions. Series are paired by label, and lists by position."""
    arrays = as_groups(groups, finite=False)
    indexes = {level: each.index for level, each in groups.items() if isinstance(each, pd.Series)}
    first = next(iter(indexes.values()), pd.Index([]))
    if all(index.equals(first) for index in indexes.values()):
        return arrays
    if len(indexes) < len(arrays) or not all(each.is_unique and set(each) == set(first) for each in indexes.values()):
        raise InputError(
            "Series are paired by label, so every level needs the same functions in its index, each once. "
            "To pair them by position, give lists.",
            "groups",
        )
    return {level: arrays[level][index.get_indexer(first)] for level, index in indexes.items()}


def friedman(groups: Mapping[Any, Any], alpha: float = ALPHA) -> Friedman:
    """Rank several algorithms across functions: Friedman's test, with Nemenyi's critical difference.

    Args:
        groups: A mapping from each algorithm to one cost for each function, where less is better. Lists are paired by
            position. pandas Series are paired by label, and are refused if their labels differ.
        alpha: The chance of a false alarm that is allowed, over all the comparisons.

    Returns:
        The test.

        - `ranks`: each algorithm's mean rank, from best to worst.
        - `chi_squared`: the statistic, corrected for ties.
        - `p`: the p-value, which is exact for small tables.
        - `critical_difference`: how far apart two mean ranks must be to differ.
        - `cliques`: the lists of algorithms that cannot be told apart.

    Examples:
        >>> import swarmcore as sc
        >>> found = sc.stats.friedman({"a": [1, 5, 2, 7, 1, 3], "b": [2, 6, 4, 9, 3, 8]})
        >>> found.ranks, round(found.p, 3)
        ({'a': 1.0, 'b': 2.0}, 0.031)
    """
    arrays = _by_function(groups)
    if len(set(map(len, arrays.values()))) > 1:
        raise InputError("Friedman's test needs one result of every level on every function.", "groups")
    ranks = np.array([pooled_ranks([block])[0] for block in np.column_stack(list(arrays.values()))])
    functions, count = ranks.shape
    centred = ranks - (count + 1) / 2
    statistic = float((count - 1) * np.sum(centred.sum(axis=0) ** 2) / np.sum(centred**2)) if centred.any() else 0.0
    difference = _nemenyi(count, check_alpha(alpha)) * math.sqrt(count * (count + 1) / (6 * functions))
    mean_ranks = dict(sorted(zip(arrays, ranks.mean(axis=0).tolist(), strict=True), key=lambda pair: pair[1]))
    p = blocks_p(centred, float(special.chdtrc(count - 1, statistic)))
    # Nemenyi's test may follow only a significant Friedman test, which for two levels is already the answer.
    reach = math.inf if p >= alpha else difference if count > 2 else 0.0
    cliques: list[list[Any]] = []
    for rank in mean_ranks.values():
        clique = [level for level, other in mean_ranks.items() if 0 <= other - rank < reach]
        if len(clique) > 1 and not (cliques and clique[-1] == cliques[-1][-1]):
            cliques.append(clique)
    return Friedman(mean_ranks, statistic, p, difference, cliques)
