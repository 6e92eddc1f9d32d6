"""What would mislead beside any finding, if it were left unsaid: a record of those facts, and their wording."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarmcore import wording
from swarmcore.analysis.headline import SOLVED, Headline, every, named, opening, some
from swarmcore.studies.contest import Contest, Spending

_MOST_COUNTED = 4


class Share(NamedTuple):
    some: int
    runs: int

    @classmethod
    def total(cls, shares: Iterable["Share"]) -> "Share":
        return cls(*map(sum, zip((0, 0), *shares, strict=True)))

    def __str__(self) -> str:
        return f"{self.some:,} of {self.runs:,}"


def _shares(contests: Sequence[Contest], flags: Callable[[Contest, str], NDArray[np.bool_]]) -> dict[str, Share]:
    found: dict[str, list[bool]] = {}
    for contest in contests:
        for label in contest.finals:
            found.setdefault(label, []).extend(flags(contest, label).tolist())
    return {label: Share(sum(each), len(each)) for label, each in found.items()}


def _solvers(contest: Contest) -> list[str]:
    """The configurations whose median error counts as solved, and that are judged by that error."""
    if contest.goal.optimum is None:
        return []
    judged = [label for label in contest.finals if contest.reached(label).mean() <= 0.5]
    return [label for label in judged if contest.median(label) < SOLVED]


def _labels(contests: Iterable[Contest]) -> list[str]:
    return [contest.goal.label for contest in contests]


@dataclass(frozen=True)
class Caveats:
    """The facts that qualify a finding about the runs of the `labels` on the `functions`."""

    functions: Sequence[str]
    labels: Sequence[str]
    assumed: str
    """Which is taken to be better, "smaller" or "larger", if nothing said so."""
    infeasible: Sequence[str]
    """The functions on which no run found a feasible point."""
    least_violation: float
    feasible: Mapping[str, Share]
    """By label, on the `counted` functions: those where only some runs are feasible, or else all with constraints."""
    counted: Sequence[str]
    by_violation: bool
    """Whether the violations of the infeasible runs there differ, and so put those runs in an order."""
    unchecked: Sequence[str]
    """The labels whose runs on a function with constraints come without their violations."""
    failed: Mapping[str, Share]
    """By label, of those with runs that gave no finite value, counted on the functions that they `failed_on`."""
    failed_on: Sequence[str]
    solved: Mapping[str, Sequence[str]]
    """By function, the labels whose errors count as solved, if they are several."""
    single: bool
    """Whether each result is one value, and not a median."""
    cut_off: bool
    untimed: bool
    """Whether the target ended some runs that are compared, and the evaluations of some of those are unknown."""
    spending: Spending | None

    @classmethod
    def of(cls, contests: Sequence[Contest], suite: bool = False) -> "Caveats":
        """A `suite` has a rule of its own for solved functions and the target, which its views state."""
        constrained = [each for each in contests if each.violations]
        hopeless = [each for each in constrained if each.none_feasible]
        hopeful = [each for each in constrained if not each.none_feasible]
        counted = [each for each in hopeful if not each.all_feasible] or hopeful
        failing = [each for each in contests if any(each.failed(label).any() for label in each.finals)]
        plain = [] if suite else contests
        cut_off = [each for each in plain if each.cut_off and len(each.finals) > 1]
        guessed = ["larger" if each.goal.maximize else "smaller" for each in contests if each.goal.assumed]
        violations = [float(each.violation(label).min()) for each in hopeless for label in each.finals]
        unchecked = [label for each in hopeful for label in each.finals if label not in each.violations]
        gaps = [gap for each in contests if (gap := each.spending())]
        return cls(
            functions=_labels(contests),
            labels=list(dict.fromkeys(label for each in contests for label in each.finals)),
            assumed=guessed[0] if guessed else "",
            infeasible=_labels(hopeless),
            least_violation=min(violations, default=math.inf),
            feasible=_shares(counted, Contest.feasible),
            counted=_labels(counted),
            by_violation=any(len(set(np.concatenate(list(each.violations.values()))) - {0}) > 1 for each in counted),
            unchecked=list(dict.fromkeys(unchecked)),
            failed={label: share for label, share in _shares(failing, Contest.failed).items() if share.some},
            failed_on=_labels(failing),
            solved={each.goal.label: solvers for each in plain if len(solvers := _solvers(each)) > 1},
            single=all(len(finals) == 1 for each in contests for finals in each.finals.values()),
            cut_off=bool(cut_off),
            untimed=any(len(each.spent) < len(each.finals) for each in cut_off),
            spending=max(gaps, key=lambda gap: gap.ratio, default=None),
        )


def _on(part: Sequence[str], found: Caveats) -> str:
    return f" on {some(part, len(found.functions), most=3)}" if len(part) < len(found.functions) else ""


def _by_label(shares: Mapping[str, Share]) -> str:
    """If they are many, the first few, and the rest in sum."""
    shown = list(shares)[: _MOST_COUNTED if len(shares) <= _MOST_COUNTED else _MOST_COUNTED - 1]
    parts = [f"{shares[label]} for {named(label)}" for label in shown]
    if rest := [share for label, share in shares.items() if label not in shown]:
        parts.append(f"{Share.total(rest)} for {len(rest)} others")
    return wording.listing(parts)


def _worst_first(shares: Mapping[str, Share], sign: int) -> dict[str, Share]:
    return dict(sorted(shares.items(), key=lambda pair: sign * pair[1].some / pair[1].runs))


def _failed_note(found: Caveats) -> str:
    if not found.failed:
        return ""
    whose = _by_label(_worst_first(found.failed, -1))
    return f"Runs that failed{_on(found.failed_on, found)}, with no finite value, rank last: {whose}."


def _infeasible_note(found: Caveats) -> str:
    if not found.infeasible:
        return ""
    note = f"No run found a feasible point{_on(found.infeasible, found)}"
    if len(found.infeasible) == 1 and found.least_violation < math.inf:
        note += f" (the least violation is {wording.number(found.least_violation)})"
    if len(found.labels) > 1 and found.least_violation < math.inf:
        runs = "runs there" if len(found.infeasible) < len(found.functions) else "runs"
        note += f", so {runs} rank only by how near they came"
    return f"{note}."


def _feasible_note(found: Caveats) -> str:
    whole, where = Share.total(found.feasible.values()), _on(found.counted, found)
    if not whole.runs:
        return ""
    did = "count as feasible" if found.unchecked else "found a feasible point"
    if whole.some == whole.runs:
        return f"{'The run' if whole.runs == 1 else every(whole.runs, 'runs').capitalize()}{where} {did}."
    each = f" ({_by_label(_worst_first(found.feasible, 1))})" if len(found.feasible) > 1 else ""
    return f"{whole} runs{where} {did}{each}; the rest rank last{', by violation' if found.by_violation else ''}."


def _unchecked_note(found: Caveats) -> str:
    if not found.unchecked:
        return ""
    whose = some(found.unchecked, len(found.labels), "algorithms")
    return f"The results of {whose} come without violations, so the finite ones are taken to be feasible."


def solved_note(found: Caveats, noun: str) -> str:
    if not found.solved:
        return ""
    first, *others = found.solved.values()
    if any(set(each) != set(first) for each in others):
        who = f"{min(map(len, found.solved.values()))} or more {noun}"
    elif len(first) == len(found.labels):
        who = every(len(first), noun)
    else:
        who = some(first, len(found.labels), noun, most=3)
    errors = "Errors" if found.single else "Median errors"
    where = f" on {some(list(found.solved), len(found.functions), most=3)}" if len(found.functions) > 1 else ""
    return f"{errors}{where} are below {wording.number(SOLVED)}, which counts as solved, for {who}."


def _target_note(found: Caveats) -> str:
    if not found.cut_off:
        return ""
    but = ", but tie with yours that reach it, whose evaluations are unknown" if found.untimed else ""
    return f"Runs that reach the target rank by evaluations{but}."


def _conditional(sentence: str, found: Caveats) -> str:
    sentence = sentence.removeprefix("Inconclusive: ")
    if not sentence.startswith(tuple(f"{label}{end}" for label in found.labels for end in " ,;")):
        sentence = sentence[0].lower() + sentence[1:]
    return f"If {found.assumed} is better, {sentence}"


def qualified(finding: Headline, found: Caveats, noun: str = "algorithms") -> Headline:
    """The finding with its caveats, of which those that could overturn it come first.

    Where no run at all found a feasible point, that is the headline.
    """
    sentence, infeasible = opening(finding.sentence), _infeasible_note(found)
    if found.infeasible and len(found.infeasible) == len(found.functions):
        sentence, infeasible = infeasible, sentence
    elif found.assumed:
        sentence = _conditional(sentence, found)
    return Headline(sentence).adding(
        infeasible,
        _failed_note(found),
        found.spending.sentence if found.spending else "",
        *map(opening, finding.notes),
        _feasible_note(found),
        _unchecked_note(found),
        solved_note(found, noun),
        _target_note(found),
    )
