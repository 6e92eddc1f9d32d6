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

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, true_or_false
from swarmcore.stats.groups import ALPHA, Scaled, as_groups, check_alpha


def pooled_ranks(arrays: Sequence[Floats]) -> list[Floats]:
    """Each value's rank among all, from 1. Equal values share the mean of their ranks."""
    _, places, counts = np.unique(np.concatenate(arrays), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[places]
    return np.split(ranks, np.cumsum([len(each) for each in arrays])[:-1])


class Kruskal(NamedTuple):
    h: float
    df: int
    p: float


def kruskal(groups: Mapping[Any, Any]) -> Kruskal:
    """Kruskal–Wallis, corrected for ties. All-equal data gives H = 0 and p = 1."""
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
    return (1.0 if a == 0.5 else float(mannwhitneyu(ours, theirs).pvalue)), a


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


def pairwise(groups: Mapping[Any, Any], alpha: float = ALPHA, maximize: bool = False) -> pd.DataFrame:
    """Every pair: Holm-corrected rank-sum and Welch p, the chance A that the first wins, and its verdict."""
    sign = -1 if true_or_false("maximize", maximize) else 1
    costs = {level: sign * values for level, values in as_groups(groups, finite=False).items()}
    pairs = list(itertools.combinations(costs, 2))
    tests = [rank_sum(costs[first], costs[second]) for first, second in pairs]
    corrected = holm([p for p, _ in tests])
    table = {
        "first": [first for first, _ in pairs],
        "second": [second for _, second in pairs],
        "rank_sum_p": corrected,
        "welch_p": holm([welch(costs[first], costs[second]) for first, second in pairs]),
        "a": [a for _, a in tests],
        "verdict": [verdict(p, a, check_alpha(alpha)) for p, (_, a) in zip(corrected, tests, strict=True)],
    }
    return pd.DataFrame(table)


@dataclass(frozen=True, eq=False)
class Friedman:
    """`ranks` runs from best to worst. No two members of a clique differ by the critical difference."""

    ranks: dict[Any, float]
    chi_squared: float
    p: float
    critical_difference: float
    cliques: list[list[Any]] = field(repr=False)


@functools.cache
def _nemenyi(count: int, alpha: float) -> float:
    from scipy.stats import studentized_range  # slow to import

    return float(studentized_range.ppf(1 - alpha, count, np.inf)) / math.sqrt(2)


def friedman(groups: Mapping[Any, Any], alpha: float = ALPHA) -> Friedman:
    """Friedman's test with Nemenyi's critical difference. Each level has one cost for each function."""
    arrays = as_groups(groups, finite=False)
    if len(set(map(len, arrays.values()))) > 1:
        raise InputError("Friedman's test needs one result of every level on every function.", "groups")
    ranks = np.array([pooled_ranks([block])[0] for block in np.column_stack(list(arrays.values()))])
    functions, count = ranks.shape
    centred = ranks - (count + 1) / 2
    statistic = float((count - 1) * np.sum(centred.sum(axis=0) ** 2) / np.sum(centred**2)) if centred.any() else 0.0
    difference = _nemenyi(count, check_alpha(alpha)) * math.sqrt(count * (count + 1) / (6 * functions))
    mean_ranks = dict(sorted(zip(arrays, ranks.mean(axis=0).tolist(), strict=True), key=lambda pair: pair[1]))
    cliques: list[list[Any]] = []
    for rank in mean_ranks.values():
        clique = [level for level, other in mean_ranks.items() if 0 <= other - rank < difference]
        if len(clique) > 1 and not (cliques and clique[-1] == cliques[-1][-1]):
            cliques.append(clique)
    return Friedman(mean_ranks, statistic, float(special.chdtrc(count - 1, statistic)), difference, cliques)
