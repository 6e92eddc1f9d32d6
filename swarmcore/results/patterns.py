"""What the cells of a column show about it, whatever its name: what is constant, what repeats and what counts up."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from swarmcore.arrays import Floats, Ints

DOUBTFUL, CERTAIN = 1.8, 3.6
"""Strengths of evidence, in standard deviations of what chance gives."""


class Cells(NamedTuple):
    """A table with a code in place of each text. Equal texts in a column have equal codes."""

    codes: Ints

    def groups(self, columns: Sequence[int]) -> Ints:
        """A number for each row, which is the same for rows that agree in these columns."""
        found = np.zeros(len(self.codes), dtype=np.int64)
        for i in columns:
            found = np.unique(found * (self.codes[:, i].max() + 1) + self.codes[:, i], return_inverse=True)[1]
        return found

    def count(self, columns: Sequence[int]) -> int:
        return int(self.groups(columns).max()) + 1

    def sizes(self, columns: Sequence[int]) -> Ints:
        """For each row, how many rows agree with it."""
        groups = self.groups(columns)
        return np.bincount(groups)[groups]

    def levels(self, columns: Sequence[int], keys: Sequence[int]) -> Ints:
        """For each row, how many values the columns take among the rows with its keys."""
        groups = self.groups(keys)
        return np.bincount(groups, 1 / self.sizes([*keys, *columns])).round().astype(np.int64)[groups]

    def is_fixed(self, column: int, keys: Sequence[int]) -> bool:
        return self.count([*keys, column]) == self.count(keys)

    def is_balanced(self, column: int, keys: Sequence[int]) -> bool:
        """Whether, for the same keys, its values occur equally often and more than once."""
        sizes = self.sizes([*keys, column])
        return bool(sizes.min() > 1 and (sizes * self.levels([column], keys) == self.sizes(keys)).all())

    def is_orderly(self, column: int) -> bool:
        """Whether its values stand in blocks or go round in a cycle, as a program's loops write them."""
        codes, period = self.codes[:, column], self.count([column])
        blocks = np.diff(np.flatnonzero(np.diff(codes, prepend=-1, append=-1)))
        is_cycle = 2 * period <= len(codes) and (codes[period:] == codes[:-period]).all()
        return bool(is_cycle or blocks.min() > 2 or blocks.min() == blocks.max() == 2)

    def shared(self, column: int, rivals: Sequence[int], keys: Sequence[int]) -> float:
        """The share of rows whose value occurs for every rival that has their keys."""
        return float(np.mean(self.levels(rivals, [*keys, column]) == self.levels(rivals, keys)))

    def is_same_for(self, column: int, rivals: Sequence[int], keys: Sequence[int]) -> bool:
        """Whether all rivals with the same keys have the same values, equally often."""
        each, count = self.sizes([*rivals, *keys, column]), self.levels(rivals, keys)
        return bool(np.median(count) > 1 and (each * count == self.sizes([*keys, column])).all())


def are_counting(texts: Sequence[str], fewest: int = 2) -> bool:
    """From 0 or 1, perhaps with some left out, as CEC 2017 leaves out its second function."""
    if len(texts) < fewest or not all(text.isdecimal() and len(text) < 9 for text in texts):
        return False
    numbers = [int(text) for text in texts]
    return numbers[0] <= 1 and numbers == sorted(set(numbers)) and numbers[-1] <= 1.25 * len(numbers) + 1


def are_run_numbers(texts: Sequence[str]) -> bool:
    """Runs are counted one by one, or have seeds in no order. A setting's levels rise in wider steps."""
    numbers = [int(text) for text in texts if re.fullmatch(r"\d{1,18}", text)]
    steps = np.diff(numbers)
    return len(numbers) > 2 and bool(np.ptp(numbers) < len(numbers) or (len(steps) > 3 and min(steps) < 0 < max(steps)))


def are_scattered(values: Floats, groups: Ints) -> bool:
    """As seeds are. The results of one algorithm on one function lie closer together, or repeat."""
    each = pd.Series(values).groupby(groups)
    return bool(((each.max() > 2 * each.min()) & (each.nunique() == each.count())).mean() > 0.5)


def are_sorted_draws(values: Floats, runs: Ints) -> bool:
    """Of values that only fall. A search gains most at its start, or stalls, or else gains evenly."""
    each = pd.DataFrame(values).groupby(runs)
    falls = -each.diff()
    middle = (each.median() - each.min()) / (each.max() - each.min())
    are_uneven = (falls.groupby(runs).std() / falls.groupby(runs).mean()).mean(axis=None) > 0.5
    return bool(middle.mean(axis=None) > 0.4 and are_uneven and (falls == 0).mean(axis=None) < 0.2)


def _standard_ranks(values: Floats, groups: Ints) -> tuple[Floats, Ints]:
    """The ranks within each group and column, with mean 0 and SD 1, and their rows. Gaps and full ties are left out."""
    rows, columns = np.nonzero(~np.isnan(values))
    groups = np.unique(groups[rows] * values.shape[1] + columns, return_inverse=True)[1]
    order = np.unique(values[rows, columns], return_inverse=True)[1]
    ranks, sizes = np.unique(groups * len(rows) + order, return_inverse=True)[1], np.bincount(groups)
    centred = ranks - (np.bincount(groups, ranks) / sizes)[groups]
    spread = np.sqrt(np.bincount(groups, centred**2) / sizes)[groups]
    return centred[spread > 0] / spread[spread > 0], rows[spread > 0]


def are_far_apart(values: Floats) -> bool:
    sizes = np.fmax.reduce(abs(values), axis=1)
    return bool(np.fmax.reduce(sizes) / 100 > np.fmin.reduce(sizes))


def dependence(values: Floats, levels: Ints, groups: Ints) -> float:
    """The evidence that results rise and fall with the level in every group, as over problems and never over runs."""
    ranks, rows = _standard_ranks(values, groups)
    counts = np.bincount(levels[rows])
    pairs = int((counts * (counts - 1)).sum())
    agreement = ((np.bincount(levels[rows], ranks) ** 2).sum() - (ranks**2).sum()) / max(pairs, 1)
    if agreement < 0.5 or np.count_nonzero(counts) < 3:
        return 0.0
    return float(agreement * math.sqrt(pairs / 2) * (2 if are_far_apart(values) and agreement > 0.6 else 1))


def trend(values: Floats, runs: Ints) -> float:
    """The evidence that results rise from row to row within each run. It is negative if they fall."""
    ranks, rows = _standard_ranks(values, runs)
    correlation = (ranks * _standard_ranks(rows[:, None].astype(float), runs[rows])[0]).sum() / max(len(rows), 1)
    return float(correlation * math.sqrt(len(rows))) if abs(correlation) > 0.6 else 0.0


def one_way(values: Floats, runs: Ints) -> int:
    """How often results change within a run, if they only rise. It is negative if they only fall, and else 0."""
    rises, falls = (int(each(values[1:], values[:-1])[np.diff(runs) == 0].sum()) for each in (np.greater, np.less))
    return 0 if rises and falls else rises - falls
