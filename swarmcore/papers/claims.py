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
from swarmcore.papers.remarks import REMARKS
from swarmcore.papers.verdicts import our_figure, rounds_to
from swarmcore.stats.groups import ALPHA, deviation
from swarmcore.stats.means import anom
from swarmcore.stats.ranks import holm, rank_sum, welch
from swarmcore.stats.variance import anova

UNTESTABLE = "cannot be tested"
PLATEAU_FALL = 10.0


class Case(NamedTuple):
    """Whether a claim holds on one problem or coefficient, and the evidence."""

    place: str
    holds: bool
    evidence: str


class JudgedClaim(NamedTuple):
    """A claim with its result in each case."""

    claim: Claim
    cases: list[Case]
    remark: str = ""

    @property
    def verdict(self) -> str:
        if self.claim.untestable:
            return UNTESTABLE
        holding = sum(case.holds for case in self.cases)
        return "holds" if holding == len(self.cases) else "holds in part" if holding else "does not hold"

    @property
    def evidence(self) -> str:
        """The evidence of the cases that fail. If none fails, or they settle nothing, that of all."""
        failing = [case for case in self.cases if not (case.holds or self.claim.untestable)]
        shown = failing or self.cases
        most = 4 if len(shown) == 4 else 3  # never "and 1 more"
        text = "; ".join(f"{case.place}: {case.evidence}" for case in shown[:most])
        text += f"; and {len(shown) - most} more" if len(shown) > most else ""
        if self.claim.untestable:
            text = f"{self.claim.untestable} Our stand-ins, on {text}"
        elif 0 < len(failing) < len(self.cases):
            text = f"In {len(self.cases) - len(failing)} of {len(self.cases)} cases. Not on {text}"
        return f"{text}. {self.remark}".strip()


def _against(ours: float, theirs: float) -> str:
    return f"{wording.number(ours)} against {wording.number(theirs)}"


def _medians(ours: Floats, theirs: Floats) -> str:
    return f"median {_against(*(quantiles(each, [0.5])[0] for each in (ours, theirs)))}"


def _comparisons(claim: Claim, outcome: Outcome) -> Iterator[tuple[str, bool, bool, str]]:
    """For each case: its place, whether the two differ, whether a is ahead, and the evidence."""
    for cell, rival in outcome.pairs(claim):
        ours, theirs = cell.measured(claim.measure), rival.measured(claim.measure)
        if claim.by == "t-test":
            p, ahead = welch(ours, theirs), ours.mean() < theirs.mean()
            middle = f"mean {_against(ours.mean(), theirs.mean())}"
        else:
            p, a = cell.against(rival, claim.measure)
            ahead, middle = a > 0.5, _medians(ours, theirs)
        yield outcome.place(cell), p < ALPHA, bool(ahead), f"{middle}, {wording.p_value(p)}"


def _leads(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    """Whether a is ahead at any of these percents of the budget, with Holm's correction for their number."""
    for cell, rival in outcome.pairs(claim):
        tests = [rank_sum(cell.errors_after(at / 100), rival.errors_after(at / 100)) for at in claim.percents]
        corrected = holm([p for p, _ in tests])
        ahead = [at for at, p, (_, a) in zip(claim.percents, corrected, tests, strict=True) if p < ALPHA and a > 0.5]
        when = f"from {ahead[0]}% to {ahead[-1]}%" if len(ahead) > 1 else "".join(f"at {at}%" for at in ahead)
        looks = f"ahead at {len(ahead)} of {len(tests)} looks"
        yield Case(outcome.place(cell), bool(ahead), f"{looks}, {when} of the budget" if ahead else looks)


def _beats(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    return (Case(place, differ and ahead, evidence) for place, differ, ahead, evidence in _comparisons(claim, outcome))


def _differs(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    return (Case(place, differ, evidence) for place, differ, _, evidence in _comparisons(claim, outcome))


def _beats_quoted(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for row in outcome.printed:
        if row.algorithm == claim.b and row.statistic.startswith("mean") and (cell := outcome.cell_for(row, claim.a)):
            ours = our_figure(cell, row.statistic)
            holds = ours < float(row.value) and not rounds_to(ours, row.value)
            yield Case(outcome.place(cell), holds, _against(ours, float(row.value)))


def _share_case(place: str, successes: Any, claim: Claim) -> Case:
    return Case(place, bool(successes.mean() >= claim.share), f"{successes.sum()} of {len(successes)} runs")


def _solves(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in outcome.covered(claim, claim.a):
        yield _share_case(outcome.place(cell), cell.measured("final") <= claim.error, claim)


def _plateau(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    """Whether runs stall in the second half of the time before `iteration`, and improve after it."""
    for cell in outcome.covered(claim, claim.a):
        start, end = cell.errors_at(claim.iteration // 2), cell.errors_at(claim.iteration - 1)
        final = cell.measured("final")
        case = _share_case(outcome.place(cell), (start < PLATEAU_FALL * end) & (end > PLATEAU_FALL * final), claim)
        error, last = (wording.number(quantiles(each, [0.5])[0]) for each in (final, cell.iterations))
        medians = f"The median error is {error}, and the median last improvement is in iteration {last}"
        yield case._replace(evidence=f"{case.evidence}. {medians}")


def _levels(outcome: Outcome, cell: Cell) -> dict[str, Floats]:
    return {each.config.label: each.measured("final") for each in outcome.on(cell.problem)}


def _matters(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in outcome.covered(claim, outcome.cells[0].config.label):
        p = anova(_levels(outcome, cell)).p
        yield Case(cell.problem.title, p < ALPHA, wording.p_value(p))


def _marked_worse(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in outcome.covered(claim, claim.a):
        mark = anom(_levels(outcome, cell)).table.set_index("level").verdict[cell.config.label]
        yield Case(cell.problem.title, mark == "worse", f"ANOM marks it {mark}")


def _order(claim: Claim, outcome: Outcome) -> Iterator[Case]:
    for cell in outcome.covered(claim, claim.order[0]):
        levels = _levels(outcome, cell)
        found = sorted(claim.order, key=lambda label: levels[label].mean())
        yield Case(cell.problem.title, found == list(claim.order), " < ".join(map(outcome.label, found)))


def _by_coefficient(claim: Claim, outcome: Outcome, size: Callable[[Floats, float], float]) -> Iterator[Case]:
    assert outcome.findings
    for column, name in enumerate(outcome.findings.names):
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
    "leads": _leads,
    "plateau": _plateau,
    "beats-quoted": _beats_quoted,
    "solves": _solves,
    "matters": _matters,
    "marked-worse": _marked_worse,
    "order": _order,
    "steadier": lambda claim, outcome: _by_coefficient(claim, outcome, lambda values, _: deviation(values)),
    "closer": lambda claim, outcome: _by_coefficient(claim, outcome, lambda values, truth: abs(values.mean() - truth)),
    "settles": _settles,
}


def judge(claim: Claim, outcome: Outcome) -> JudgedClaim:
    cases = [case._replace(holds=bool(case.holds) != claim.negate) for case in TESTS[claim.test](claim, outcome)]
    if not cases:
        raise LookupError(f"No runs bear on the claim {claim.text!r}")
    remark = REMARKS[claim.remark](claim, outcome) if claim.remark else ""
    return JudgedClaim(claim, cases, remark and f"{remark} {claim.because}".strip())
