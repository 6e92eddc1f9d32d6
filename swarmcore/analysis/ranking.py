"""Mean ranks across functions, as Demšar (2006) recommends: all that one value for each function allows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from swarmcore import wording
from swarmcore.analysis.headline import Headline, every, fitting, named, opening, some
from swarmcore.convergence import quantiles
from swarmcore.stats.groups import ALPHA
from swarmcore.stats.ranks import Friedman, friedman
from swarmcore.studies.contest import Contest

_FEWEST_FUNCTIONS = {2: 6, 3: 3}
"""By the number of algorithms: on fewer functions, even the same order on each could be chance."""


def labels_of(contests: Sequence[Contest]) -> list[str]:
    return list(dict.fromkeys(label for contest in contests for label in contest.finals))


def _complete_part(contests: Sequence[Contest]) -> tuple[list[str], list[Contest]]:
    """Algorithms, and the functions on which they all have results. Only the gaps decide, and never the values.

    Every algorithm stays if that keeps half of the functions. Otherwise it is the part with the most cells.
    """
    labels, counts = labels_of(contests), Counter(label for contest in contests for label in contest.finals)
    commonest = [label for label, _ in counts.most_common()]
    choices = [set(commonest[:size]) for size in range(len(labels), 1, -1)] + [set(each.finals) for each in contests]
    parts = [(kept, [each for each in contests if kept <= each.finals.keys()]) for kept in choices]
    parts = [(kept, shared) for kept, shared in parts if min(len(kept), len(shared)) > 1]
    if not parts:
        return [], []
    whole = len(parts[0][0]) == len(labels) and 2 * len(parts[0][1]) >= len(contests)
    kept, shared = parts[0] if whole else max(parts, key=lambda part: len(part[0]) * len(part[1]))
    return [label for label in labels if label in kept], shared


@dataclass(frozen=True, eq=False)
class Ranked:
    """`costs` has a row for each of the `contests` that are ranked. `left_out` is a sentence on the gaps, if any."""

    test: Friedman
    costs: pd.DataFrame
    contests: Sequence[Contest]
    left_out: str

    @classmethod
    def of(cls, contests: Sequence[Contest]) -> "Ranked | None":
        labels, shared = _complete_part(contests)
        if not shared:
            return None
        standings = [contest.standings(labels) for contest in shared]
        costs = {label: [quantiles(each[label], [0.5])[0] for each in standings] for label in labels}
        everyone = labels_of(contests)
        absent = [label for label in everyone if label not in labels]
        skipped = [each.goal.label for each in contests if not set(labels) <= each.finals.keys()]
        gaps = [some(absent, len(everyone), "algorithms")] if absent else []
        gaps += [some(skipped, len(contests))] if skipped else []
        left_out = f"For lack of results, the ranks leave out {', and '.join(gaps)}." if gaps else ""
        return cls(friedman(costs), pd.DataFrame(costs), shared, left_out)

    @property
    def single(self) -> list[str]:
        """The algorithms with one value for each function."""
        return [label for label in self.costs if all(len(each.finals[label]) == 1 for each in self.contests)]

    @property
    def behind(self) -> list[str]:
        """Those that are shown to be worse than the first."""
        first = next(iter(self.test.ranks))
        near = next((clique for clique in self.test.cliques if first in clique), [first])
        return [label for label in self.test.ranks if label not in near]

    @property
    def table(self) -> pd.DataFrame:
        best, behind = self.costs.eq(self.costs.min(axis=1), axis=0).sum(), self.behind
        rows = [
            [label, rank, int(best[label]), "worse" if label in behind else "no clear gap" if place else ""]
            for place, (label, rank) in enumerate(self.test.ranks.items())
        ]
        return pd.DataFrame(rows, columns=["Algorithm", "Mean rank", "Best or tied on", "Against the first"])

    @property
    def leaders(self) -> list[str]:
        return [label for label, rank in self.test.ranks.items() if rank == min(self.test.ranks.values())]

    @property
    def headline(self) -> Headline:
        """It claims a difference only if Friedman's test shows one, so it errs no more often than that does."""
        (functions, count), p = self.costs.shape, f"Friedman {wording.p_value(self.test.p)}"
        has = "has" if len(self.leaders) == 1 else "share"
        who, rank = some(self.leaders, count, "algorithms"), min(self.test.ranks.values())
        best = f"{who} {has} the best mean rank, {rank:.2f}"
        if len(self.leaders) == count:
            finding = Headline(f"On {functions} functions, {every(count, 'algorithms')} have the same mean rank ({p}).")
        elif self.test.p < ALPHA:
            finding = Headline(fitting(map(self._lead, (3, 1)))).adding(f"{best} ({p}).", self._gap)
        elif functions < (needed := _FEWEST_FUNCTIONS.get(count, 2)):
            sentence = f"Inconclusive: on {functions} functions, any order of {count} algorithms could be chance ({p})."
            finding = Headline(sentence, [f"{best}.", f"It takes at least {needed} functions to show a difference."])
        else:
            sentence = f"The ranks of {count} algorithms on {functions} functions could be chance ({p})."
            finding = Headline(sentence, [f"{best}."])
        return Headline(opening(finding.sentence)).adding(self.left_out, *map(opening, finding.notes))

    @property
    def sentence(self) -> str:
        return self.headline.sentence

    def _lead(self, most: int) -> str:
        (functions, count), leaders = self.costs.shape, self.leaders
        others = [label for label in self.test.ranks if label not in leaders]
        who = some(leaders, count, "algorithms", most=most)
        first = f"{who} {'ranks' if len(leaders) == 1 else 'rank'} first"
        if count == 2:
            ours, theirs = (self.costs[label] for label in self.test.ranks)
            record = f"better than {named(others[0])} on {(ours < theirs).sum()}, and worse on {(ours > theirs).sum()}"
            return f"{first} on {functions} functions: it is {record}."
        first += f"{f' of {count} algorithms' if len(leaders) == 1 else ''} on {functions} functions"
        near = [label for label in others if label not in self.behind]
        if not near:
            return f"{first}, clearly ahead of {every(len(others), 'others') if others[1:] else named(others[0])}."
        rest = wording.listing(map(named, near), "or") if len(near) <= most else f"{len(near)} others"
        return f"{first}, but cannot be told apart from {rest}."

    @property
    def _gap(self) -> str:
        difference = f"the critical difference, {self.test.critical_difference:.2f}"
        if len(self.test.ranks) == 2:
            return ""
        if not self.behind:
            return f"No two are further apart than {difference}."
        behind = some(self.behind, len(self.test.ranks), "algorithms")
        return f"That is ahead of {behind} by more than {difference}."

    @property
    def aside(self) -> str:
        """The finding, under a headline that rests on all runs."""
        return f"By each function's median run alone: {self.headline}"

    @property
    def note(self) -> str:
        """How the ranks were made, with the figures that a paper would quote."""
        count, single = len(self.test.ranks), len(self.single)
        by = "their median run, or their one value" if single else "their median run"
        by = "their one value" if single == count else by
        how = f"Algorithms are ranked on each function by {by}, and ties share a rank."
        if count == 2:
            return f"{how} For two, Friedman's test is the sign test, and no critical difference is needed."
        figures = f"χ² = {self.test.chi_squared:.1f} with {count - 1} degrees of freedom"
        counts = "" if self.test.p < ALPHA else ", but counts only once Friedman's test shows a difference"
        return (
            f"{how} Friedman's {figures}. Nemenyi's critical difference is {self.test.critical_difference:.2f}{counts}."
        )


def ranks_on_one(contests: Sequence[Contest]) -> dict[str, float]:
    """The order of the median runs where there is only one function, and so nothing for Friedman's test."""
    if len(contests) != 1:
        return {}
    medians = pd.Series({label: quantiles(each, [0.5])[0] for label, each in contests[0].standings().items()})
    return {str(label): float(rank) for label, rank in medians.rank().sort_values(kind="stable").items()}
