"""Tests of a paper's claims. Each yields, for every case it covers, whether it holds and the evidence."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.convergence import quantiles
from swarmcore.identify.records import PLANT
from swarmcore.papers.catalogue import Claim
from swarmcore.papers.outcome import Cell, Outcome
from swarmcore.papers.verdicts import our_figure, rounds_to
from swarmcore.stats.groups import ALPHA, deviation
from swarmcore.stats.means import anom
from swarmcore.stats.ranks import rank_sum, welch
from swarmcore.stats.variance import anova


class Case(NamedTuple):
    place: str
    holds: bool
    evidence: str


class Judged(NamedTuple):
    claim: Claim
    cases: list[Case]

    @property
    def verdict(self) -> str:
        holding = sum(case.holds for case in self.cases)
        return "holds" if holding == len(self.cases) else "holds in part" if holding else "does not hold"

    @property
    def evidence(self) -> str:
        """The cases that fail; or all of them, if none does."""
        failing = [case for case in self.cases if not case.holds]
        shown = failing or self.cases
        text = "; ".join(f"{case.place}: {case.evidence}" for case in shown[:3])
        text += f"; and {len(shown) - 3} more" if len(shown) > 3 else ""
        some = 0 < len(failing) < len(self.cases)
        return f"In {len(self.cases) - len(failing)} of {len(self.cases)} cases. Not on {text}." if some else text + "."


def _against(ours: float, theirs: float) -> str:
    return f"{wording.number(ours)} against {wording.number(theirs)}"


def _covered(claim: Claim, outcome: Outcome, name: str) -> list[Cell]:
    return [cell for cell in outcome.named(name) if not claim.functions or cell.problem.function in claim.functions]


def _duels(claim: Claim, outcome: Outcome) -> Iterator[tuple[str, bool, bool, str]]:
    """For each case: its place, whether the two differ, whether a is ahead, and the evidence."""
    rivals = {(cell.problem, cell.setting): cell for cell in outcome.named(claim.b)}
    for cell in _covered(claim, outcome, claim.a):
        if rival := rivals.get((cell.problem, cell.setting)):
            ours, theirs = cell.measured(claim.measure), rival.measured(claim.measure)
            if claim.by == "t-test":
                p, ahead, middle = (
                    welch(ours, theirs),
                    ours.mean() < theirs.mean(),
                    f"mean {_against(ours.mean(), theirs.mean())}",
                )
            else:
                p, a = rank_sum(ours, theirs)
                ahead, middle = (
                    a > 0.5,
                    f"median {_against(*(quantiles(each, [0.5])[0] for each in (ours, theirs)))}",
                )
            yield outcome.place(cell), p < ALPHA, bool(ahead), f"{middle}, {wording.p_value(p)}"


def _beats(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    return (Case(place, differ and ahead, evidence) for place, differ, ahead, evidence in _duels(claim, outcome))


def _differs(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    return (Case(place, differ, evidence) for place, differ, _, evidence in _duels(claim, outcome))


def _beats_quoted(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for row in outcome.printed:
        if row.algorithm == claim.b and row.statistic.startswith("mean") and (cell := outcome.behind(row, claim.a)):
            ours = our_figure(cell, row.statistic)
            holds = ours < float(row.value) and not rounds_to(ours, row.value)
            yield Case(outcome.place(cell), holds, _against(ours, float(row.value)))


def _share_case(place: str, successes: Any, claim: Claim) -> Case:
    return Case(place, bool(successes.mean() >= claim.share), f"{successes.sum()} of {len(successes)} runs")


def _solves(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in _covered(claim, outcome, claim.a):
        yield _share_case(outcome.place(cell), cell.measured("final") <= claim.error, claim)


def _levels(outcome: Outcome, cell: Cell) -> dict[str, Floats]:
    return {each.config.label: each.measured("final") for each in outcome.on(cell.problem)}


def _matters(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in _covered(claim, outcome, outcome.cells[0].config.label):
        p = anova(_levels(outcome, cell)).p
        yield Case(cell.problem.title, p < ALPHA, wording.p_value(p))


def _marked_worse(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in _covered(claim, outcome, claim.a):
        mark = anom(_levels(outcome, cell)).table.set_index("level").verdict[cell.config.label]
        yield Case(cell.problem.title, mark == "worse", f"ANOM marks it {mark}")


def _order(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in _covered(claim, outcome, claim.order[0]):
        levels = _levels(outcome, cell)
        found = sorted(claim.order, key=lambda label: levels[label].mean())
        yield Case(cell.problem.title, found == list(claim.order), " < ".join(found))


def _by_coefficient(claim: Claim, outcome: Outcome, size: Callable[[Floats, float], float]) -> Iterator[Case]:
    assert outcome.findings
    for column, name in enumerate(outcome.findings.whole.structure.names):
        ours, theirs = (size(outcome.findings.thetas(label)[:, column], PLANT[column]) for label in (claim.a, claim.b))
        yield Case(name, ours < theirs, _against(ours, theirs))


def _settles(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    assert outcome.findings
    paths = [estimate.path for estimate in outcome.findings.estimates[claim.a].values()]
    then = np.array([path[path[:, 0] <= claim.iteration][-1, 1:] for path in paths])
    yield _share_case("All four coefficients", (np.abs(then - PLANT) <= claim.error).all(axis=1), claim)


TESTS: dict[str, Callable[[Claim, Outcome], Iterator[Case]]] = {
    "beats": _beats,
    "differs": _differs,
    "beats-quoted": _beats_quoted,
    "solves": _solves,
    "matters": _matters,
    "marked-worse": _marked_worse,
    "order": _order,
    "steadier": lambda claim, outcome: _by_coefficient(claim, outcome, lambda values, _: deviation(values)),
    "closer": lambda claim, outcome: _by_coefficient(claim, outcome, lambda values, truth: abs(values.mean() - truth)),
    "settles": _settles,
}


def judge(claim: Claim, outcome: Outcome) -> Judged:
    cases = [case._replace(holds=bool(case.holds) != claim.negate) for case in TESTS[claim.test](claim, outcome)]
    if not cases:
        raise LookupError(f"No runs bear on the claim {claim.text!r}")
    return Judged(claim, cases)
