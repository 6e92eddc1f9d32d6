"""What a comparison found: a record of the facts, and the sentences that are made from it alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from swarmcore import wording
from swarmcore.analysis.caveats import Caveats, qualified
from swarmcore.analysis.headline import MOST_WORDS, SOLVED, Headline, Shortfall, every, fitting, named, some, words
from swarmcore.analysis.ranking import Ranked
from swarmcore.analysis.suite import Reach
from swarmcore.stats.groups import ALL_EQUAL

_MOST_NAMED = 3


class Alone(NamedTuple):
    """The only algorithm's results on a function. The figures are of its feasible runs."""

    runs: int
    feasible: int
    quantity: str
    median: float
    best: float
    worst: float
    solved: bool | None
    """Whether the median run solved the function; None if its optimum is not known."""


@dataclass(frozen=True)
class OnFunction:
    """One function, taken alone. The `untested` algorithms have a single value there."""

    function: str
    labels: Sequence[str]
    untested: Sequence[str]
    best: Sequence[str]
    """Those with the best median run."""
    winner: str
    """The one that beats every other that was tested, if any does."""
    beaten: Sequence[str]
    p: float
    """The largest of the winner's, or without one the smallest of all."""
    tie: bool
    cut_off: bool
    shortfall: Shortfall | None
    alone: Alone | None
    caveats: Caveats

    @property
    def tested(self) -> list[str]:
        """None, unless there are two."""
        tested = [label for label in self.labels if label not in self.untested]
        return tested if len(tested) > 1 else []


@dataclass(frozen=True)
class ComparisonFindings:
    """`winners` are corrected across the `functions`. The headline goes by `reach` or `ranked` if there is one."""

    labels: Sequence[str]
    functions: Sequence[OnFunction]
    winners: Mapping[str, str]
    shortfall: Shortfall | None
    ranked: Ranked | None
    reach: Reach | None
    caveats: Caveats


def _described(label: str, found: Alone) -> str:
    median, best, worst = map(wording.number, (found.median, found.best, found.worst))
    if not found.feasible:
        return f"{named(label)} has no solution in {wording.count(found.runs, 'run')}."
    if found.runs == 1:
        return f"{named(label)} has one value, {median}."
    runs = wording.count(found.feasible, "run" if found.feasible == found.runs else "feasible run")
    return f"{named(label)} has a median {found.quantity} of {median} in {runs} (best {best}, worst {worst})."


def _alone(label: str, functions: Sequence[OnFunction]) -> Headline:
    results, total = {each.function: each.alone for each in functions if each.alone}, len(functions)
    if total == 1:
        sentence = _described(label, *results.values())
    else:
        runs = sum(each.runs for each in results.values())
        results_on = "one value on each of" if runs == total else f"{runs:,} runs on"
        sentence = f"{named(label)} has {results_on} {total} functions"
        if any(each.solved is not None for each in results.values()):
            solved = [function for function, each in results.items() if each.solved]
            where = some(solved, total, most=2) if solved else "none"
            sentence += f", with a median error below {wording.number(SOLVED)} on {where}"
        sentence += "."
    return Headline(sentence, ["There is no other algorithm to compare it with."])


def _tie(functions: Sequence[OnFunction]) -> Headline:
    if all(each.cut_off for each in functions):
        return Headline("Every run reached the target: a tie.")
    return Headline(ALL_EQUAL if len(functions) == 1 else "On each function every run did equally well: a tie.")


def _without_winner(found: OnFunction, most: int) -> str:
    tested, beaten = found.tested, found.beaten
    unbeaten = [label for label in tested if label not in beaten]
    if not unbeaten:
        return "Each algorithm is beaten by another, so none is best."
    lead = f"The data cannot tell {some(unbeaten, len(tested), 'algorithms', most=most)} apart"
    if len(unbeaten) == 1:
        lead = f"{named(unbeaten[0])} is unbeaten, but does not beat every other"
    behind = some(beaten, len(tested), "algorithms", most=most)
    return f"{lead}; {behind} {'falls' if len(beaten) == 1 else 'fall'} behind."


def _tested(found: OnFunction) -> Headline:
    p = wording.p_value(found.p)
    if found.winner:
        rivals = named(found.beaten[0]) if len(found.beaten) == 1 else every(len(found.beaten), "others")
        return Headline(f"{named(found.winner)} beats {rivals} ({p}).")
    if found.beaten:
        return Headline(fitting(_without_winner(found, most) for most in (5, 2, 1)))
    if found.tie:
        return _tie([found])
    untold = f"data cannot tell them apart (smallest {p})"
    return found.shortfall.inconclusive(f"the {untold}") if found.shortfall else Headline(f"The {untold}.")


def _on_function(found: OnFunction) -> Headline:
    total = len(found.labels)
    if found.alone:
        return _alone(found.labels[0], [found])
    if not found.tested and len(found.best) == total:
        return Headline("A tie, but a single value allows no test.")
    if not found.tested:
        return Headline(f"{some(found.best, total, 'algorithms', most=3)} did best, but a single value allows no test.")
    if found.untested:
        left_out = some(found.untested, total, "algorithms")
        return _tested(found).adding(f"That leaves out {left_out}: a single value allows no test.")
    return _tested(found)


def _wins(winners: Mapping[str, str]) -> tuple[list[tuple[str, int]], list[tuple[str, int]]]:
    """Those to name, with the most wins first, and the others."""
    wins = Counter(winners.values()).most_common()
    shown = len(wins) if len(wins) <= _MOST_NAMED else _MOST_NAMED - 1
    return wins[:shown], wins[shown:]


def _counted_wins(winners: Mapping[str, str], total: int, noun: str = "functions", verb: str = "wins") -> str:
    ((first, count), *more), others = _wins(winners)
    parts = [f"{named(first)} {verb} on {every(total, noun) if count == total else f'{count} of {total} {noun}'}"]
    parts += [f"{named(label)} on {count}" for label, count in more]
    rest = f"; {len(others)} others on {sum(count for _, count in others)}" if others else ""
    return wording.listing(parts) + rest


def _won(found: ComparisonFindings) -> Headline:
    names, (shown, others) = [each.function for each in found.functions], _wins(found.winners)
    wordings = [_counted_wins(found.winners, len(names))]
    if not others and shown[0][1] < len(names):
        won = {label: [name for name, winner in found.winners.items() if winner == label] for label, _ in shown}
        wordings.insert(0, "; ".join(f"{named(label)} wins on {some(at, len(names))}" for label, at in won.items()))
    finding = Headline(f"{fitting(wordings)}.")
    if undecided := [name for name in names if name not in found.winners]:
        return finding.adding(f"On {some(undecided, len(names))} the data cannot name one winner.")
    return finding


def _no_winner(found: ComparisonFindings) -> Headline:
    tested, names = [each for each in found.functions if each.tested], [each.function for each in found.functions]
    if not tested:
        return Headline("Nothing can be tested: no two algorithms share two functions, or have several runs on one.")
    if all(each.tie and each.tested == list(each.labels) for each in found.functions):
        return _tie(tested)
    if found.shortfall:
        return found.shortfall.inconclusive("the data cannot name one winner on any function")
    wheres = (some(names, len(names), last="or", most=most) for most in (5, 1))
    return Headline(fitting(f"The data cannot name one winner on {where}." for where in wheres))


def _gaps(found: ComparisonFindings) -> list[str]:
    """Where a win is over fewer than all, or none could be tested."""
    notes, total = [], len(found.functions)
    if partial := [each for each in found.functions if len(each.labels) < len(found.labels)]:
        absent = {tuple(label for label in found.labels if label not in each.labels) for each in partial}
        who, *others = absent
        subject = "Some algorithms" if others else some(who, len(found.labels), "algorithms")
        verb = "has" if len(who) == 1 and not others else "have"
        notes.append(f"{subject} {verb} no results on {some([each.function for each in partial], total)}.")
    if single := [each.function for each in found.functions if each.untested and not each.alone]:
        notes.append(f"On {some(single, total)} some algorithm has a single value, which allows no test.")
    return notes


def _on_suite(found: ComparisonFindings, reach: Reach) -> Headline:
    """The shares of the targets only describe, so the wins are the finding."""
    if len(found.labels) == 1:
        return Headline(f"On {reach.title}, {reach.description}.")
    if found.winners:
        noun = "pairs of function and dimension" if reach.mixed else "functions"
        finding = Headline(f"{_counted_wins(found.winners, len(found.functions), noun, 'is significantly best')}.")
    elif found.shortfall:
        finding = found.shortfall.inconclusive("no function has a clear winner")
    else:
        finding = Headline("no function has a clear winner.")
    placed = f"On {reach.title}, {finding.sentence}"
    if found.shortfall:
        placed = finding.sentence.replace("Inconclusive", f"Inconclusive on {reach.title}")
    if words(placed) <= MOST_WORDS or not (found.winners or found.shortfall):
        return Headline(placed, [f"{reach.description[0].upper()}{reach.description[1:]}.", *finding.notes])
    return Headline(finding.sentence, [f"On {reach.title}, {reach.description}.", *finding.notes])


def _overall(found: ComparisonFindings) -> Headline:
    if found.reach:
        return _on_suite(found, found.reach).adding(found.reach.left_out, *_gaps(found))
    if found.ranked:
        return found.ranked.headline
    if len(found.functions) == 1:
        return _on_function(found.functions[0])
    if len(found.labels) == 1:
        return _alone(found.labels[0], found.functions)
    return (_won(found) if found.winners else _no_winner(found)).adding(*_gaps(found))


def headline_of(found: ComparisonFindings) -> Headline:
    sentence, notes = qualified(_overall(found), found.caveats)
    if len(found.functions) == 1 and not found.caveats.assumed:
        sentence = f"{named(found.functions[0].function, 'Function')}: {sentence}"
    return Headline(sentence, notes)


def paragraph_of(function: OnFunction, found: ComparisonFindings) -> str:
    """All that is said of one function."""
    finding = _on_function(function)
    if function.winner and not function.untested and function.function not in found.winners:
        if found.ranked:
            finding = finding.adding("That is not corrected across functions.")
        elif found.reach and len(function.labels) < len(found.labels):
            finding = finding.adding("The headline leaves it out, since some algorithm has no run here.")
        else:
            finding = finding.adding(f"That could be chance among {len(found.functions)} functions.")
    return str(qualified(finding, function.caveats))
