"""Results from outside against a study's, by final value alone.

A study that ranks its solved runs by their evaluations cannot rank among them runs whose evaluations are unknown.
To drop its rule for their sake would change the findings among its own algorithms, so they are judged apart.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from swarmcore import wording
from swarmcore.analysis.compare import MAX_COMPARED
from swarmcore.convergence import measure_of, quantiles, shown_values
from swarmcore.errors import InputError
from swarmcore.stats.ranks import holm, rank_sum, verdict
from swarmcore.studies.contest import Contest

_MOST_NAMED = 3
_PAIR_COLUMNS = ["Function", "Yours", "Its median", "Against", "That median", "Rank-sum p", "Yours is"]
UNTESTED = "Where a single value allows no test, a verdict goes by the medians, and could be chance."


class Match(NamedTuple):
    """One outside algorithm against one of the study's, on one function. `p` is NaN where nothing was tested."""

    function: str
    outsider: str
    median: float
    rival: str
    rival_median: float
    p: float
    verdict: str


class WinsAndLosses(NamedTuple):
    """Of the `functions`, those on which an outside algorithm is ahead of every rival, and behind at least one."""

    outsider: str
    functions: int
    ahead: int
    behind: int
    tested: bool

    @property
    def sentence(self) -> str:
        beats, loses = ("beats", "loses to") if self.tested else ("is ahead of", "is behind")
        lead = f"By final result, {self.outsider}" if self.tested else f"By final result, untested, {self.outsider}"
        functions = wording.count(self.functions, "function")
        if self.ahead:
            rest = f", and {loses} at least one on {self.behind}" if self.behind else ""
            return f"{lead} {beats} all of the study's algorithms on {self.ahead} of {functions}{rest}."
        if self.behind:
            return f"{lead} {loses} at least one of the study's algorithms on {self.behind} of {functions}."
        return f"{lead} is not shown to be ahead of all of the study's algorithms, or behind any, on {functions}."


@dataclass(frozen=True, eq=False)
class Beside:
    """`contests` have the study's runs and those of the `outsiders`. Runs that reach a contest's target tie."""

    contests: Sequence[Contest]
    outsiders: Sequence[str]

    def _matches_of(self, outsider: str) -> list[Match]:
        """If any of its pairs can be tested, then only a test gives a verdict."""
        pairs = [
            (contest._replace(spent={}), rival)
            for contest in self.contests
            for rival in contest.finals
            if outsider in contest.finals and rival not in self.outsiders
        ]
        scores = [list(contest.standings([outsider, rival]).values()) for contest, rival in pairs]
        tests = [rank_sum(*each) if min(map(len, each)) > 1 else (math.nan, 0.5) for each in scores]
        p_values = holm([p for p, _ in tests]).tolist()
        tested, matches = not all(map(math.isnan, p_values)), []
        for (contest, rival), each, p, (_, a) in zip(pairs, scores, p_values, tests, strict=True):
            mine, other = (quantiles(runs, [0.5])[0] for runs in each)
            by_median = "same" if tested or mine == other else "better" if mine < other else "worse"
            median, rival_median = contest.median(outsider), contest.median(rival)
            said = by_median if math.isnan(p) else verdict(p, a)
            matches.append(Match(contest.goal.label, outsider, median, rival, rival_median, p, said))
        return matches

    @cached_property
    def matches(self) -> dict[str, list[Match]]:
        """By outsider, for those that share a function with the study."""
        for contest in self.contests:
            if sum(len(contest.finals.get(label, ())) > 1 for label in self.outsiders) > MAX_COMPARED:
                raise InputError(f"At most {MAX_COMPARED} algorithms can be compared pair by pair.", "file")
        return {label: found for label in self.outsiders if (found := self._matches_of(label))}

    @cached_property
    def tallies(self) -> list[WinsAndLosses]:
        """The strongest first."""
        tallies = []
        for outsider, matches in self.matches.items():
            verdicts: dict[str, set[str]] = {}
            for match in matches:
                verdicts.setdefault(match.function, set()).add(match.verdict)
            ahead = sum(each == {"better"} for each in verdicts.values())
            behind = sum("worse" in each for each in verdicts.values())
            tested = not all(math.isnan(match.p) for match in matches)
            tallies.append(WinsAndLosses(outsider, len(verdicts), ahead, behind, tested))
        return sorted(tallies, key=lambda each: (-each.ahead, each.behind))

    @property
    def sentences(self) -> list[str]:
        named, others = self.tallies[:_MOST_NAMED], len(self.tallies) - _MOST_NAMED
        rest = [f"The table of tests has {others} more of yours."] if others > 0 else []
        return [each.sentence for each in named] + rest

    @property
    def notes(self) -> list[str]:
        stops = {each.target for each in self.contests if each.goal.optimum == 0 and not each.goal.maximize}
        stop = stops.pop() if len(stops) == 1 and len({each.target for each in self.contests}) == 1 else None
        reach = "the target" if stop is None else f"an error of {wording.number(stop)}"
        return [
            f"The headline and the ranks leave yours out, because they count a run's evaluations to {reach}.",
            "Yours are judged apart, and there all runs that get so far tie.",
        ]

    @property
    def method(self) -> str:
        method = (
            f"Medians are errors {shown_values(measure_of(each.goal for each in self.contests))}. Each p is "
            "Holm-corrected over all the tests of that one of your algorithms, and “same” means that the test shows "
            "no difference at 0.05."
        )
        return method if all(each.tested for each in self.tallies) else f"{method} {UNTESTED}"

    @property
    def pairs(self) -> pd.DataFrame:
        return pd.DataFrame([match for each in self.matches.values() for match in each], columns=_PAIR_COLUMNS)
