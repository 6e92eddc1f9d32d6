"""What a reader needs beside a claim's verdict. Each is computed from the runs, and empty where it does not apply."""

from collections.abc import Callable

import numpy as np

from swarmcore import wording
from swarmcore.papers.catalogue import Claim
from swarmcore.papers.outcome import Outcome
from swarmcore.papers.verdicts import FACTORS, check

_CURVE = [0, 2]  # a history's evaluations and best values


def _same_curves(claim: Claim, outcome: Outcome) -> str:
    """A remark for when most runs never reach the step in which the two algorithms differ."""
    same = [
        np.array_equal(ours.history[:, _CURVE], theirs.history[:, _CURVE])
        for cell, rival in outcome.pairs(claim)
        for ours, theirs in zip(cell.runs, rival.runs, strict=True)
    ]
    if 2 * sum(same) <= len(same):
        return ""
    return f"From the same seed, the two have the very same curve in {sum(same)} of {len(same)} runs."


def _weak_rival(claim: Claim, outcome: Outcome) -> str:
    """A remark for when our b scatters far more than the paper's, so that beating it says little."""
    checks = [check(row, outcome) for row in outcome.printed if (row.algorithm, row.statistic) == (claim.b, "sd")]
    ratios = [each.errors[1] / each.errors[0] for each in checks if each.errors]
    if max(ratios) <= FACTORS[0]:
        return ""
    least, most = (wording.number(float(f"{each:.2g}")) for each in (min(ratios), max(ratios)))
    rival = outcome.label(claim.b)
    return f"Our {rival} scatters {least} to {most} times as much as printed, so it is a weaker rival than the paper's."


REMARKS: dict[str, Callable[[Claim, Outcome], str]] = {"same-curves": _same_curves, "weak-rival": _weak_rival}
