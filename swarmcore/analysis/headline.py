"""What every headline shares: its length, readable lists of names, and too few runs."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from swarmcore import wording
from swarmcore.stats.groups import ALPHA
from swarmcore.studies.contest import Contest

SOLVED = 1e-8
LARGE_LEAD = 0.71
"""Vargha and Delaney's A from which an effect is called large."""
MOST_WORDS = 21
_POWER = 0.8
_LONGEST_LIST = 64
_NUMBER = re.compile(r"[\d.]+($|,| \()")


class Headline(NamedTuple):
    """One finding, and the short sentences that must be read with it."""

    sentence: str
    notes: Sequence[str] = ()

    def __str__(self) -> str:
        return " ".join([self.sentence, *self.notes])

    def adding(self, *notes: str) -> "Headline":
        return Headline(self.sentence, [*self.notes, *filter(None, notes)])


def words(sentence: str) -> int:
    return sum(any(map(str.isalnum, word)) for word in sentence.split())


def fitting(wordings: Iterable[str]) -> str:
    """The first of these ways to say one thing that is short enough for a headline, or else the shortest."""
    return min(wordings, key=lambda each: max(words(each), MOST_WORDS))


def named(name: str, noun: str = "algorithm") -> str:
    """A name that is only a number gets its noun, or it would read as a count."""
    return f"{noun} {name}" if _NUMBER.match(name) else name


def opening(text: str) -> str:
    """For text that begins with a name. A user's name keeps its case, and the noun before a number takes a capital."""
    return text[0].upper() + text[1:] if re.match(r"(algorithm|function)s? [\d.]", text) else text


def _listed(names: Sequence[str], noun: str, last: str) -> str:
    if len(names) > 1 and all(map(_NUMBER.match, names)):
        return f"{noun} {wording.listing(names, last)}"
    return wording.listing((named(name, noun.removesuffix("s")) for name in names), last)


def _functions(labels: Sequence[str], last: str) -> str:
    """The details in a label, as in "Sphere, 10-D", would read as further functions."""
    parts = [wording.BETWEEN_ITEMS.split(label) for label in labels]
    details = {", ".join(each[1:]) for each in parts}
    if len(details) == 1 and re.fullmatch(r"\d+-D", shared := details.pop()):
        return f"{_listed([each[0] for each in parts], 'functions', last)} in {shared}"
    return _listed([f"{name} ({', '.join(rest)})" if rest else name for name, *rest in parts], "functions", last)


def some(names: Sequence[str], total: int, noun: str = "functions", last: str = "and", most: int = 5) -> str:
    """The names if they are few, else how many of the total they are."""
    if total == 1 or len(names) <= min(most, 5 if total <= 5 else 3):
        listed = _functions(names, last) if noun == "functions" else _listed(names, noun, last)
        if len(names) == 1 or len(listed) <= _LONGEST_LIST:
            return listed
    if len(names) < total:
        return f"{len(names)} of {total} {noun}"
    return f"any of the {total} {noun}" if last == "or" else every(total, noun)


def every(total: int, noun: str = "functions") -> str:
    return f"both {noun}" if total == 2 else f"all {total:,} {noun}"


def is_tie(contest: Contest) -> bool:
    return len(np.unique(np.concatenate(list(contest.standings().values())))) == 1


def runs_to_show(lead: float, tests: int) -> int:
    """Runs of each for the rank-sum test to show an effect size A four times in five, as one of so many tests.

    Noether's formula. A lead that is less than large counts as large.
    """
    reach = float(special.ndtri(1 - ALPHA / (2 * tests)) + special.ndtri(_POWER))
    return math.ceil(reach**2 / (6 * (max(lead, LARGE_LEAD) - 0.5) ** 2))


def _run_counts(contests: Sequence[Contest]) -> list[int]:
    return [len(finals) for contest in contests for finals in contest.finals.values()]


def too_few(contests: Sequence[Contest], tests: int) -> bool:
    """Whether even the clearest difference could well be missed."""
    return min(_run_counts(contests)) < runs_to_show(1.0, tests)


class Shortfall(NamedTuple):
    """The fewest and the most runs that a configuration has on a function, and how many could show the lead seen."""

    fewest: int
    most: int
    needed: int

    @classmethod
    def of(cls, contests: Sequence[Contest], lead: float, tests: int) -> "Shortfall":
        counts = _run_counts(contests)
        needed = max(runs_to_show(lead, tests), min(counts) + 2)
        return cls(min(counts), max(counts), needed if needed <= 20 else 5 * math.ceil(needed / 5))

    def inconclusive(self, finding: str) -> Headline:
        runs = "one run" if self.fewest == 1 else f"{self.fewest} runs"
        so_far = f"{runs} each" if self.fewest == self.most else f"as few as {runs}"
        return Headline(f"Inconclusive: with {so_far}, {finding}.", [f"About {self.needed} runs each may settle it."])
