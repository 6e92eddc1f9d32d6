"""Our value for each printed figure, and the verdict on the two."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import ALGORITHMS
from swarmcore.convergence import Goal
from swarmcore.identify.findings import FitResults
from swarmcore.identify.records import PLANT
from swarmcore.papers.catalogue import Printed
from swarmcore.papers.outcome import Cell, Outcome
from swarmcore.stats.groups import ALPHA, deviation
from swarmcore.stats.means import anom
from swarmcore.stats.ranks import welch
from swarmcore.stats.variance import anova

NOISE = 1e-12
FACTORS, ITERATION_SHARES, COEFFICIENT_GAPS = (3.0, 10.0), (0.1, 0.25), (0.005, 0.02)
NOT_RUN, ORDER_ONLY, QUICK = "not run", "order only", "quick size"
RULES = (
    f"An error or a deviation matches within a factor of {FACTORS[0]:g}, or if both are below {NOISE:g} (times the "
    f"optimum's size, where that exceeds 1), or if ours rounds to the printed digits. It is near within a factor of "
    f"{FACTORS[1]:g}; else ours is better or worse than printed.",
    f"An iteration count matches within {ITERATION_SHARES[0]:.0%}, and is near within {ITERATION_SHARES[1]:.0%}.",
    f"A coefficient's mean matches within {COEFFICIENT_GAPS[0]}, and is near within {COEFFICIENT_GAPS[1]}; else the "
    "one closer to the truth is better.",
    f"A p-value matches if both fall on the same side of {ALPHA} and, when significant, favour the same algorithm. "
    "Sums of squares and F go by the factors above, and an ANOM mark must be equal. Otherwise they differ.",
    f"A claim is tested at {ALPHA} on each function it covers. It holds if it does so on all, and in part if on some.",
    "A claim cannot be tested if both its methods and its settings are missing from our copy of the paper.",
)


class CheckedFigure(NamedTuple):
    """A printed figure, our value and the verdict.

    `errors` has the printed and our distance from the optimum, where the figure is one.
    """

    row: Printed
    ours: float | str | None
    verdict: str
    remark: str = ""
    errors: tuple[float, float] | None = None


def _graded(gap: float, limits: tuple[float, float], beyond: str) -> str:
    return "matches" if gap <= limits[0] else "near" if gap <= limits[1] else beyond


def _smaller_is(ours: float, printed: float) -> str:
    return "better" if ours < printed else "worse"


def by_factor(ours: float, printed: float, noise: float = NOISE, beyond: str = "") -> str:
    """A verdict from the ratio of two figures. Two that are both below `noise` match."""
    low, high = sorted((ours, printed))
    if high < noise or low == high:
        return "matches"
    return _graded(high / low if low else math.inf, FACTORS, beyond or _smaller_is(ours, printed))


def rounds_to(ours: float, printed: str) -> bool:
    """Whether our value, rounded to the printed digits, is the printed one."""
    digits = Decimal(printed)
    return bool(digits) and abs(ours - float(digits)) <= 0.5 * 10.0 ** int(digits.as_tuple().exponent)


def _noise(goal: Goal) -> float:
    return NOISE * max(1.0, abs(goal.optimum or 0.0))


def _in_the_noise(ours: float, printed: float, goal: Goal) -> str:
    """A remark for two figures that match only because both are tiny."""
    low, high = sorted((ours, printed))
    return f"both below {wording.number(_noise(goal), 1)}" if FACTORS[0] * low < high < _noise(goal) else ""


def our_figure(cell: Cell, statistic: str) -> float:
    if statistic == "mean_iterations":
        reached = cell.iterations[np.isfinite(cell.iterations)]
        return float(reached.mean()) if len(reached) else math.inf
    summaries = {"mean": np.mean, "best": np.min, "worst": np.max, "sd": deviation}
    return float(summaries[statistic](cell.finals))  # type: ignore[operator]


def _check_result(row: Printed, cell: Cell) -> CheckedFigure:
    ours, printed = our_figure(cell, row.statistic), float(row.value)
    if row.statistic == "mean_iterations":
        verdict = _graded(abs(ours / printed - 1), ITERATION_SHARES, _smaller_is(ours, printed))
        reached = f"{np.isfinite(cell.iterations).sum()} of {len(cell.runs)} runs reach it"
        return CheckedFigure(row, ours, verdict, "" if cell.target is None else reached)
    if row.statistic == "sd":
        verdict = by_factor(ours, printed, _noise(cell.goal))
        return CheckedFigure(row, ours, verdict, _in_the_noise(ours, printed, cell.goal))
    theirs, own = cell.goal.costs([printed, ours]).tolist()
    verdict = "matches" if rounds_to(ours, row.value) else by_factor(own, theirs, _noise(cell.goal))
    return CheckedFigure(row, ours, verdict, _in_the_noise(own, theirs, cell.goal), (theirs, own))


def _check_pair(row: Printed, cell: Cell, outcome: Outcome) -> CheckedFigure:
    rival = next(each for each in outcome.on(cell.problem) if each.config != cell.config)
    p, a = cell.against(rival)
    ahead = a > 0.5
    if row.statistic == "t_test_p":
        p, ahead = welch(cell.finals, rival.finals), bool(cell.finals.mean() < rival.finals.mean())
    same_function = (each for each in outcome.printed if each.function == row.function)
    means = {each.algorithm: float(each.value) for each in same_function if each.statistic == "mean"}
    agree = (p < ALPHA) == (float(row.value) < ALPHA)
    if agree and p < ALPHA and ahead != (means[row.algorithm] < means[rival.config.algorithm]):
        return CheckedFigure(row, p, "differs", "significant the other way")
    return CheckedFigure(row, p, "matches" if agree else "differs")


def _check_levels(row: Printed, cell: Cell, outcome: Outcome) -> CheckedFigure:
    groups = {each.config.label: each.finals for each in outcome.on(cell.problem)}
    if row.statistic == "anom":
        mark = str(anom(groups).table.set_index("level").verdict[cell.config.label])
        return CheckedFigure(row, mark, "matches" if mark == row.value else "differs")
    name, printed = row.statistic.removeprefix("anova_"), float(row.value)
    ours = getattr(anova(groups), name)
    if name in ("p", "df"):
        agree = ours == printed if name == "df" else (ours < ALPHA) == (printed < ALPHA)
        return CheckedFigure(row, ours, "matches" if agree else "differs")
    return CheckedFigure(row, ours, by_factor(ours, printed, 0.0, "differs"))


def _check_coefficient(row: Printed, findings: FitResults) -> CheckedFigure:
    label = next(config.label for config in findings.plan.configs if config.algorithm == row.algorithm)
    column = findings.names.index(row.setting.removeprefix("coefficient="))
    values, printed = findings.thetas(label)[:, column], float(row.value)
    if row.statistic == "sd":
        ours = deviation(values)
        return CheckedFigure(row, ours, by_factor(ours, printed), errors=(printed, ours))
    ours = float(values.mean())
    beyond = _smaller_is(abs(ours - PLANT[column]), abs(printed - PLANT[column]))
    return CheckedFigure(row, ours, _graded(abs(ours - printed), COEFFICIENT_GAPS, beyond))


def check(row: Printed, outcome: Outcome, quick: bool = False) -> CheckedFigure:
    """Our value for a printed figure, and a verdict unless the runs are of the `quick` size."""
    if row.algorithm not in ALGORITHMS:
        return CheckedFigure(row, None, NOT_RUN, "quoted by the paper")
    if quick:
        return check(row, outcome)._replace(verdict=QUICK, remark="")
    if outcome.findings:
        return _check_coefficient(row, outcome.findings)
    cell = outcome.cell_for(row)
    if cell is None:
        raise LookupError(f"{outcome.experiment.title} has no runs for {row}")
    if row.statistic.startswith("ano"):
        return _check_levels(row, cell, outcome)
    if row.statistic.endswith("_p"):
        return _check_pair(row, cell, outcome)
    checked = _check_result(row, cell)
    return checked._replace(verdict=ORDER_ONLY, remark="", errors=None) if outcome.experiment.order_only else checked
