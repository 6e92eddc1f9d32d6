"""A setting against the default on fresh seeds: the one test, and the result that `confirm` and `tune` both give."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.summaries import Summary, summarised

if TYPE_CHECKING:
    import pandas as pd

CONFIDENCE = 0.95
_SWAPS = 2**13  # Its least p is still significant when corrected for the most functions that a study may have.
_MOST_BLOCKS = 40
_MOST_DECADES = 300
_PART = 0.5  # of the gain in decades, below which only part of it has carried over


@functools.lru_cache(maxsize=4)
def _subsets(seeds: int) -> Floats:
    """The subsets of the seeds, or a fixed sample of them. A row times the blocks' totals gives one subset's mean."""
    sizes = np.bincount(np.arange(seeds) % _MOST_BLOCKS)
    codes = 1 + np.random.default_rng(0).choice(2 ** len(sizes) - 1, min(2 ** len(sizes), _SWAPS) - 1, replace=False)
    members = (codes[:, None] >> np.arange(len(sizes))) & 1
    return np.asfortranarray(members / (members @ sizes)[:, None])


def paired_test(differences: Floats, confidence: float = CONFIDENCE) -> tuple[float, float, float]:
    """Fisher's paired permutation test, of one difference in score for each seed. It assumes no law of the scores.

    Returns the two-sided p, and the interval of the mean difference, which leaves out 0 just if p < 1 − confidence.
    To swap the two settings on some seeds raises the total only if those seeds' mean is negative. So both come from
    the means of subsets of the seeds. Very many seeds are swapped in blocks, to bound the memory.
    """
    totals = np.bincount(np.arange(len(differences)) % _MOST_BLOCKS, differences)
    means = np.sort(np.einsum("ij,j", _subsets(len(differences)), totals))  # `@` would start threads, which is slower.
    means[np.abs(means) < 1e-12 * np.abs(differences).max()] = 0.0  # Rounding must not break a tie.
    swaps = len(means) + 1
    p = 2 * (1 + min(np.count_nonzero(means <= 0), np.count_nonzero(means >= 0))) / swaps
    ends, outside = np.concatenate([[-math.inf], means, [math.inf]]), math.ceil(swaps * (1 - confidence) / 2) - 1
    return min(1.0, float(p)), float(ends[outside]), float(ends[-1 - outside])


def _fold(decades: float) -> float:
    return float(10.0 ** np.clip(decades, -_MOST_DECADES, _MOST_DECADES))


class Gain(NamedTuple):
    """How many times smaller the tuned setting's error is than the default's, with its interval. Below 1 is a loss."""

    label: str
    default_score: float
    tuned_score: float
    factor: float
    low: float
    high: float

    @classmethod
    def of(cls, label: str, default: Floats, tuned: Floats, confidence: float = CONFIDENCE) -> "Gain":
        """From each setting's score on each seed, in decades."""
        _, low, high = paired_test(default - tuned, confidence)
        factors = map(_fold, ((default - tuned).mean(), low, high))
        return cls(label, float(default.mean()), float(tuned.mean()), *factors)

    @property
    def verdict(self) -> Literal["better", "worse", "same"]:
        return "better" if self.low > 1 else "worse" if self.high < 1 else "same"


class Feasible(NamedTuple):
    """How many of each setting's `runs` found a feasible point."""

    default: int
    tuned: int
    runs: int


class Check(NamedTuple):
    """The gain over some problems, and on each. The intervals of `each` are widened to hold all at once.

    `feasible` has the constrained problems, by label. `floors` has each problem's floor, below which errors are equal.
    """

    gain: Gain
    each: tuple[Gain, ...]
    default_solves: bool = False
    tuned_solves: bool = False
    feasible: Mapping[str, Feasible] = MappingProxyType({})
    quantity: str = "error"
    floors: tuple[float, ...] = ()

    @classmethod
    def of(cls, title: str, labels: Sequence[str], scores: Floats, solves: Sequence[bool] = (False, False)) -> "Check":
        """`scores` are the default's and then the tuned setting's, by problem and seed."""
        (default, tuned), confidence = scores, 1 - (1 - CONFIDENCE) / len(labels)
        each = tuple(Gain.of(*row, confidence) for row in zip(labels, default, tuned, strict=True))
        return cls(Gain.of(title, default.mean(axis=0), tuned.mean(axis=0)), each, solves[0], solves[1])

    @property
    def losses(self) -> list[str]:
        return [each.label for each in self.each if each.verdict == "worse"]

    @property
    def wins(self) -> list[str]:
        return [each.label for each in self.each if each.verdict == "better"]

    @property
    def unsolved(self) -> list[str]:
        """The problems on which no run of either setting was feasible."""
        return [label for label, each in self.feasible.items() if not each.default and not each.tuned]

    @property
    def feasible_elsewhere(self) -> Feasible:
        """The counts over the other constrained problems."""
        rest = [each for label, each in self.feasible.items() if label not in self.unsolved]
        return Feasible(*(sum(each[part] for each in rest) for part in range(3)))

    def carries(self, home: Gain) -> Literal["wholly", "in part", "unclear", "no room", "reversed"]:
        """How far the gain at `home` carries over to these problems."""
        if self.gain.verdict == "worse":
            return "reversed"
        if self.gain.verdict == "same":
            return "no room" if self.default_solves else "unclear"
        mostly_lost = math.log10(self.gain.high) < _PART * math.log10(home.factor) and not self.tuned_solves
        return "in part" if self.losses or mostly_lost else "wholly"


@summarised
@dataclass(frozen=True, eq=False)
class Confirmation:
    """`sentence` is the main finding, and `notes` must be read with it. It unpacks as a pair, `sentence, table`.

    The words of a sweep come from its `record`, and those of a search from its `checks`. Of these the first is on the
    problems that were tuned on, and gives the `gain` and the `quantity` that it is a gain in.
    """

    sentence: str
    table: "pd.DataFrame"
    notes: list[str] = field(default_factory=list)
    improved: bool = False
    record: Any = None
    checks: tuple[Check, ...] = ()
    gain: Gain | None = None
    quantity: str = "rank"

    def __iter__(self) -> Iterator[Any]:
        return iter((self.sentence, self.table))

    def __getitem__(self, place: int) -> Any:
        return tuple(self)[place]

    def _summary(self) -> Summary:
        yield from ("Confirmation", self.sentence, " ".join(self.notes), self.table)
