"""Exact and permuted p-values of rank statistics, for samples too small for χ². Every call gives the same p."""

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from swarmcore.arrays import Floats

SHUFFLES = 20_000
_MOST_EXACT_BLOCKS = {2: 1000, 3: 30, 4: 6, 5: 4, 6: 3}
_MOST_SHUFFLED_RANKS = 400
_ROUNDING = 1e-9


def _exact_blocks(centred: Floats) -> float:
    """Adds one block at a time, in its every order. Totals that differ only in their order are one state."""
    totals: Floats = np.zeros((1, centred.shape[1]))
    chances: Floats = np.ones(1)
    for block in centred:
        orders = np.array(list(itertools.permutations(block)))
        following = np.sort((totals[:, None] + orders).reshape(-1, len(block)), axis=1)
        totals, states = np.unique(following, axis=0, return_inverse=True)
        chances = np.bincount(states.ravel(), chances.repeat(len(orders))) / len(orders)
    return min(1.0, float(chances[np.sum(totals**2, axis=1) >= np.sum(centred.sum(axis=0) ** 2) - _ROUNDING].sum()))


def blocks_p(centred: Floats, by_chi_squared: float) -> float:
    """Friedman's p, from centred ranks with a row for each block: exact, or else no less than shuffling shows."""
    centred = centred[centred.any(axis=1)]
    if len(centred) <= _MOST_EXACT_BLOCKS.get(centred.shape[1], 1):
        return _exact_blocks(centred) if len(centred) > 1 else 1.0
    if centred.size > _MOST_SHUFFLED_RANKS:
        return by_chi_squared
    rng = np.random.default_rng(0)
    totals = sum(rng.permuted(np.tile(block, (SHUFFLES, 1)), axis=1) for block in centred)
    as_far = int(np.sum(np.sum(np.square(totals), axis=1) >= np.sum(centred.sum(axis=0) ** 2) - _ROUNDING))
    return as_far / SHUFFLES if as_far - 2 * math.sqrt(as_far) > by_chi_squared * SHUFFLES else by_chi_squared


@functools.lru_cache(maxsize=64)
def _shuffled_groups(ranks: tuple[float, ...], counts: tuple[int, ...]) -> Floats:
    shuffled = np.random.default_rng(0).permuted(np.tile(ranks, (SHUFFLES, 1)), axis=1)
    sums = np.add.reduceat(shuffled, np.cumsum([0, *counts[:-1]]), axis=1)
    return np.sort(np.sum(sums**2 / counts, axis=1))


def _tail(shuffled: Floats, observed: float) -> float:
    """The share that is as far out, plus two standard errors, so that the shuffles' own luck raises no alarm."""
    as_far = SHUFFLES - int(np.searchsorted(shuffled, observed - _ROUNDING))
    return min(1.0, (as_far + 2 * math.sqrt(as_far) + 1) / SHUFFLES)


def groups_p(ranks: list[Floats]) -> float:
    """Kruskal–Wallis's p by shuffling."""
    shuffled = _shuffled_groups(tuple(np.sort(np.concatenate(ranks))), tuple(sorted(map(len, ranks))))
    return _tail(shuffled, sum(each.sum() ** 2 / len(each) for each in ranks))


def _between_levels(scores: Sequence[Floats], counts: Sequence[Sequence[int]]) -> Floats:
    members = (np.eye(len(sizes)).repeat(sizes, axis=0) for sizes in counts)
    sums = sum(each @ member for each, member in zip(scores, members, strict=True))
    return np.asarray(np.sum(np.square(sums) / np.sum(counts, axis=0), axis=-1))


@functools.lru_cache(maxsize=64)
def _shuffled_strata(scores: tuple[tuple[float, ...], ...], counts: tuple[tuple[int, ...], ...]) -> Floats:
    rng = np.random.default_rng(0)
    return np.sort(_between_levels([rng.permuted(np.tile(each, (SHUFFLES, 1)), axis=1) for each in scores], counts))


def strata_p(scores: Sequence[Floats], counts: Sequence[Sequence[int]]) -> float:
    """By shuffling within each stratum. Its `scores` are centred and go level by level, so many as its `counts` say."""
    shuffled = _shuffled_strata(tuple(tuple(np.sort(each)) for each in scores), tuple(map(tuple, counts)))
    return _tail(shuffled, float(_between_levels(scores, counts)))
