"""Which configuration is better, and whether the difference is real."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from swarmcore import wording
from swarmcore.convergence import mean_of, quantiles
from swarmcore.errors import InputError
from swarmcore.stats.groups import ALL_EQUAL, ALPHA, deviation
from swarmcore.stats.ranks import Friedman, friedman, pairwise
from swarmcore.studies.study import Contest, Study, as_study

MARKS = {"better": "+", "same": "=", "worse": "−"}
MAX_COMPARED = 24
_OPPOSITE = {"better": "worse", "same": "same", "worse": "better"}
_PAIR_COLUMNS = {
    "first": "First",
    "second": "Second",
    "rank_sum_p": "Rank-sum p",
    "welch_p": "Welch p",
    "a": "Effect size A",
    "verdict": "First is",
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """`sentences` has a finding for each function. `ranking` needs two functions that all have run."""

    sentence: str
    sentences: dict[str, str] = field(repr=False)
    summary: pd.DataFrame = field(repr=False)
    pairs: pd.DataFrame = field(repr=False)
    ranking: Friedman | None = field(repr=False)


def describe(contest: Contest) -> pd.DataFrame:
    goal, rows = contest.goal, []
    for label, finals in contest.finals.items():
        shown, costs = goal.shown(finals), goal.costs(finals)
        middle = [float(mean_of(shown)), deviation(shown), float(quantiles(shown, [0.5])[0])]
        rows.append([goal.label, label, len(shown), *middle, shown[costs.argmin()], shown[costs.argmax()]])
    return pd.DataFrame(rows, columns=["Function", "Algorithm", "Runs", "Mean", "SD", "Median", "Best", "Worst"])


def _finding(contest: Contest, pairs: pd.DataFrame, verdicts: dict[tuple[str, str], str]) -> tuple[str, str]:
    """The outright winner, if there is one, and a sentence."""
    labels = list(contest.finals)
    if len(labels) < 2:
        return "", "Nothing to compare with yet."
    if len(np.unique(contest.goal.costs(np.concatenate(list(contest.finals.values()))))) == 1:
        return "", ALL_EQUAL
    unbeaten = [a for a in labels if all(verdicts[a, b] != "worse" for b in labels if b != a)]
    beaten = [label for label in labels if label not in unbeaten]
    if not beaten or not unbeaten:
        fewest = min(map(len, contest.finals.values()))
        advice = f" With {wording.count(fewest, 'run')} little could show." if fewest < 6 else ""
        return (
            "",
            f"The data cannot tell them apart (smallest {wording.p_value(pairs.rank_sum_p.min())}).{advice}",
        )
    leader = unbeaten[0]
    if len(unbeaten) == 1 and all(verdicts[leader, other] == "better" for other in beaten):
        weakest = pairs[(pairs["first"] == leader) | (pairs["second"] == leader)].rank_sum_p.max()
        rivals = beaten[0] if len(beaten) == 1 else f"all {len(beaten)} others"
        return leader, f"{leader} beats {rivals} ({wording.p_value(weakest)})."
    lead = f"{leader} is unbeaten, but does not beat every other" if len(unbeaten) == 1 else ""
    lead = lead or f"The data cannot tell {wording.listing(unbeaten)} apart"
    return "", f"{lead}; {wording.listing(beaten)} {'falls' if len(beaten) == 1 else 'fall'} behind."


def _overall(winners: dict[str, str], sentences: dict[str, str]) -> str:
    if len(sentences) == 1:
        return "".join(f"{function}: {sentence}" for function, sentence in sentences.items())
    parts = []
    for winner, wins in Counter(filter(None, winners.values())).most_common():
        functions = [function for function, each in winners.items() if each == winner]
        parts.append(
            f"{winner} wins on {f'all {wins} functions' if wins == len(winners) else wording.listing(functions)}"
        )
    if undecided := [function for function, winner in winners.items() if not winner]:
        parts.append(f"{'on' if parts else 'On'} {wording.listing(undecided)} the data cannot name one winner")
    return "; ".join(parts) + "."


def _ranking(contests: Sequence[Contest]) -> Friedman | None:
    labels = list(dict.fromkeys(label for contest in contests for label in contest.finals))
    shared = [contest for contest in contests if len(contest.finals) == len(labels)]
    if len(shared) < 2 or len(labels) < 2:
        return None
    return friedman({label: [quantiles(c.goal.costs(c.finals[label]), [0.5])[0] for c in shared] for label in labels})


def ranking_sentence(ranking: Friedman) -> str:
    p, leader = wording.p_value(ranking.p), next(iter(ranking.ranks))
    if ranking.p >= ALPHA:
        return f"Across functions the ranks could be chance (Friedman {p}). This test needs many functions."
    return f"Across functions the ranks differ (Friedman {p}), and {leader} ranks first."


def compare(results: Study | Sequence[Contest]) -> Comparison:
    """Describe and test every configuration against every other, on each function and across them."""
    if not (isinstance(results, list | tuple) and all(isinstance(each, Contest) for each in results)):
        results = as_study(results).contests
    contests = [each for each in results if each.finals]
    if not contests:
        raise InputError("No run has finished yet.", "study")
    if max(len(contest.finals) for contest in contests) > MAX_COMPARED:
        raise InputError(f"At most {MAX_COMPARED} algorithms can be compared pair by pair.", "study")
    summaries, all_pairs, winners, sentences = [], [], {}, {}
    reference = next(iter(contests[0].finals))
    for contest in contests:
        costs = {label: contest.goal.costs(finals) for label, finals in contest.finals.items()}
        pairs = pairwise(costs) if len(costs) > 1 else pd.DataFrame(columns=list(_PAIR_COLUMNS))
        verdicts = dict(zip(zip(pairs["first"], pairs["second"], strict=True), pairs.verdict, strict=True))
        verdicts |= {(b, a): _OPPOSITE[verdict] for (a, b), verdict in verdicts.items()}
        winners[contest.goal.label], sentences[contest.goal.label] = _finding(contest, pairs, verdicts)
        marks = [MARKS.get(verdicts.get((label, reference), ""), "") for label in costs]
        summaries.append(describe(contest).assign(**{f"Against {reference}": marks}))
        pairs.insert(0, "Function", contest.goal.label)
        all_pairs.append(pairs.rename(columns=_PAIR_COLUMNS))
    summary = pd.concat(summaries, ignore_index=True)
    tested = pd.concat([pairs for pairs in all_pairs if len(pairs)] or all_pairs, ignore_index=True)
    return Comparison(_overall(winners, sentences), sentences, summary, tested, _ranking(contests))
