"""Whether a tuned setting's gain is real, and whether it carries over."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.summaries import Summary, summarised

if TYPE_CHECKING:
    import pandas as pd

CONFIDENCE = 0.95
FRESH, OTHERS, MOVED, OTHERS_MOVED = "Fresh seeds", "Other functions", "Optimum moved", "Other functions, optimum moved"
_KINDS = {FRESH: "fresh", OTHERS: "others", MOVED: "moved", OTHERS_MOVED: "moved"}
_PLACES = {OTHERS: "other functions", MOVED: "a moved optimum", OTHERS_MOVED: "others with a moved optimum"}
DEFAULT = "the default"
_MOST_DECADES = 300
_PART = 0.5  # of the gain in decades, below which only part of it has carried over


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
        """Student's interval for the mean difference, from a score for each seed."""
        from scipy.special import stdtrit  # slow to import

        differences = default - tuned
        mean, spread = differences.mean(), differences.std(ddof=1) / math.sqrt(len(differences))
        half = stdtrit(len(differences) - 1, (1 + confidence) / 2) * spread
        return cls(label, float(default.mean()), float(tuned.mean()), *map(_fold, (mean, mean - half, mean + half)))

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

    kind: str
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
        return cls(_KINDS[title], Gain.of(title, default.mean(axis=0), tuned.mean(axis=0)), each, solves[0], solves[1])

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


def times(factor: float) -> str:
    """Two figures, or as many as tell it from 1."""
    digits = 2 if abs(factor - 1) >= 0.1 or factor == 1 else min(6, 1 - math.floor(math.log10(abs(factor - 1))))
    return wording.number(float(f"{factor:.{digits}g}"), digits)


def _few(labels: Sequence[str], most: int = 3) -> str:
    """Names, or a count where they would make a sentence long. A formula is its own name."""
    short = len(labels) <= most and all(len(label.split()) <= 3 for label in labels)
    return wording.listing(labels) if short else wording.count(len(labels), "function")


def _interval(gain: Gain) -> str:
    return f"95% interval {times(gain.low)} to {times(gain.high)}"


def _solved(check: Check) -> str:
    goal = "the optimum" if check.quantity == "error" else "the best value seen"
    return f"already ends within {wording.number(max(check.floors))} of {goal}"


def _gain_sentences(home: Check) -> list[str]:
    """The gain on the problems that were tuned on, and then what qualifies it."""
    gain, counts = home.gain, home.feasible_elsewhere
    wins = [f"It is better on {_few(home.wins, 5)}."] if home.wins else []
    losses = [f"It is worse on {_few(home.losses, 5)}."] if home.losses else []
    interval = f"The gain has a 95% interval of {times(gain.low)} to {times(gain.high)}, where 1 is no gain."
    if gain.verdict == "better":
        cut = f"On fresh seeds the tuned setting cuts the default's {home.quantity} {times(gain.factor)}-fold"
        if counts.tuned < counts.default:
            return [f"{cut}, but is feasible less often.", *losses, interval]
        if len(home.losses) == 1:
            return [f"{cut}, but loses on {_few(home.losses)}.", interval]
        if home.losses:
            return [f"{cut}, but loses on {len(home.losses)} functions.", *losses, interval]
        return [f"{cut} ({_interval(gain)})."]
    if home.default_solves:
        return [f"Keep the default: every fresh run {_solved(home)}.", "Try a smaller budget or a harder problem."]
    best = "Keep the default: on fresh seeds the best setting found"
    if gain.verdict == "worse":
        return [f"{best} is {times(1 / gain.factor)} times worse.", *wins]
    if gain.low == gain.high:
        return [f"{best} has exactly the same score.", *wins, *losses]
    return [f"{best} cannot be told from it.", *wins, *losses, interval]


def _feasibility_notes(home: Check) -> list[str]:
    default, tuned, runs = home.feasible_elsewhere
    if not runs:
        return []
    which = "runs under constraints" if len(home.feasible) < len(home.each) else "runs"
    if home.unsolved:
        which += " elsewhere"
    if min(default, tuned) == runs:
        return [f"Both found a feasible point in all {runs} {which}."]
    setting = "tuned" if home.gain.verdict == "better" else "best"
    return [
        f"The {setting} setting found a feasible point in {tuned} of {runs} {which}, and the default in {default}.",
        "A run without one counts as worse than any with one.",
    ]


def _carrying_note(check: Check, home: Gain) -> str:
    gain, where, extent = check.gain, _PLACES[check.gain.label], check.carries(home)
    if extent == "no room":
        return f"No gain can show on {where}: there the default {_solved(check)}."
    if extent == "reversed":
        return f"The gain does not carry over to {where}: there the setting is {times(1 / gain.factor)} times worse."
    if extent == "unclear":
        return f"The gain is not shown to carry over to {where} ({_interval(gain)})."
    if extent == "wholly":
        return f"The gain carries over to {where} ({times(gain.factor)}-fold)."
    loss = f", with a loss on {_few(check.losses)}" if check.losses else ""
    return f"The gain carries over only in part to {where} ({times(gain.factor)}-fold{loss})."


@summarised
@dataclass(frozen=True)
class Confirmation:
    """`checks` has the problems that were tuned on first. `default` says what the gain is measured against."""

    checks: tuple[Check, ...]
    default: str = DEFAULT

    def _summary(self) -> Summary:
        yield from ("Confirmation", self.sentence)
        yield self.table
        yield from self.notes

    @property
    def gain(self) -> Gain:
        return self.checks[0].gain

    @property
    def quantity(self) -> str:
        return self.checks[0].quantity

    @property
    def improved(self) -> bool:
        return self.gain.verdict == "better"

    @property
    def _sentences(self) -> list[str]:
        home = self.checks[0]
        said = _gain_sentences(home)
        if home.unsolved:
            where = f" on {_few(home.unsolved)}" if len(home.each) > 1 else ""
            said.insert(0, f"Neither setting found a feasible point{where} in any fresh run.")
        said += _feasibility_notes(home)
        if self.improved:
            said += [_carrying_note(check, self.gain) for check in self.checks[1:]]
        if self.default != DEFAULT:
            said.append(f"Here “the default” means {self.default}.")
        return said

    @property
    def sentence(self) -> str:
        return self._sentences[0]

    @property
    def notes(self) -> list[str]:
        """What to read with the sentence: exceptions, feasible runs, and whether the gain carries over."""
        return self._sentences[1:]

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd  # slow to import

        rows = [
            (check.gain.label, name, *gain[1:], gain.verdict)
            for check in self.checks
            for name, gain in [("All", check.gain), *((each.label, each) for each in check.each)]
            if gain is not check.gain or len(check.each) > 1
        ]
        columns = ["Check", "Function", "Default's score", "Tuned score", "Gain", "From", "To", "Tuned is"]
        table = pd.DataFrame(rows, columns=columns)
        if feasible := self.checks[0].feasible:
            counts = [feasible.get(row[1]) if row[0] == FRESH else None for row in rows]
            table["Default feasible"] = [each and f"{each.default} of {each.runs}" for each in counts]
            table["Tuned feasible"] = [each and f"{each.tuned} of {each.runs}" for each in counts]
        return table
