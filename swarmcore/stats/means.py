"""Analysis of means (ANOM), with exact decision limits."""

import functools
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from swarmcore import wording
from swarmcore.convergence import mean_of
from swarmcore.errors import true_or_false
from swarmcore.stats.groups import ALL_EQUAL, ALPHA, Scaled, as_groups, check_alpha
from swarmcore.summaries import Summary, summarised

_CELLS = 8192
_LARGEST_DEVIATION = 8.0


@summarised
@dataclass(frozen=True, eq=False)
class Anom:
    """`table` has the columns level, mean, lower, upper and verdict: better, worse or same."""

    center: float
    h: float
    table: pd.DataFrame = field(repr=False)
    note: str = ""

    def _summary(self) -> Summary:
        yield "Analysis of means"
        marked = [f"{row.level} is {row.verdict}" for row in self.table.itertuples() if row.verdict != "same"]
        found = wording.listing(marked) or "no level stands out"
        yield f"Against the grand mean, {wording.number(self.center)}, {found}. {self.note}".strip()
        yield self.table


def _chance_all_within(limit: float, counts: tuple[int, ...]) -> float:
    """P(every standardised deviation from the grand mean ≤ limit), for a known variance.

    The deviations are distributed like independent group sums, given that those add up to zero. So this is
    the density at zero of a sum of truncated normals, over that of the whole ones: a convolution.
    """
    total = sum(counts)
    width = 2 * _LARGEST_DEVIATION * math.sqrt(total) / _CELLS
    edges = (np.arange(_CELLS + 1) - _CELLS // 2 - 0.5) * width
    spectra = np.ones((2, _CELLS // 2 + 1))
    for count, repeats in Counter(counts).items():
        reach = limit * math.sqrt(1 - count / total)
        standard = edges / math.sqrt(count)
        masses = np.diff(special.ndtr([standard.clip(-reach, reach), standard]))
        spectra *= np.fft.rfft(np.fft.ifftshift(masses, axes=1)).real ** repeats
    truncated, whole = np.fft.irfft(spectra)[:, 0]
    return float(truncated / whole)


@functools.lru_cache(maxsize=256)
def critical_value(counts: tuple[int, ...], df: int, alpha: float) -> float:
    """h: the two-sided critical value of the largest standardised deviation. No random numbers are used."""
    from scipy.interpolate import CubicSpline  # slow to import
    from scipy.optimize import brentq

    single = float(special.stdtrit(df, 1 - alpha / 2))
    if len(counts) == 2:
        return single
    knots = _LARGEST_DEVIATION * np.linspace(0, 1, 90) ** 1.5
    limits = _LARGEST_DEVIATION * np.linspace(0, 1, 8000) ** 2
    masses = np.diff(CubicSpline(knots, [_chance_all_within(knot, counts) for knot in knots])(limits))
    middles = (limits[1:] + limits[:-1]) / 2

    def excess(h: float) -> float:
        return float(masses @ special.chdtr(df, df * (middles / h) ** 2)) - alpha

    return float(brentq(excess, 0.9 * single, 1.1 * special.stdtrit(df, 1 - alpha / (2 * len(counts)))))


def anom(groups: Mapping[Any, Any], alpha: float = ALPHA, maximize: bool = False) -> Anom:
    """Say which levels differ from the grand mean: the analysis of means.

    Args:
        groups: A mapping from each level or label to its values. They must be finite.
        alpha: The chance of a false alarm that is allowed, over all the comparisons.
        maximize: Whether larger values are better.

    Returns:
        The analysis.

        - `table`: a DataFrame with each `level`, its `mean`, its decision limits `lower` and `upper`, and its
          `verdict`: better, worse or same.
        - `center`: the grand mean.
        - `h`: the exact critical value from which the limits come.

    Examples:
        >>> import swarmcore as sc
        >>> groups = {"a": [1, 2, 3, 4, 5], "b": [6, 7, 8, 9, 10]}
        >>> found = sc.stats.anom(groups)
        >>> found.center, list(found.table.verdict)
        (5.5, ['better', 'worse'])
    """
    arrays = as_groups(groups, finite=True)
    scaled = Scaled.of(list(arrays.values()))
    counts, total = scaled.counts, scaled.counts.sum()
    h = critical_value(tuple(sorted(map(int, counts))), scaled.df_within, check_alpha(alpha))
    reach = h * np.sqrt(scaled.ss_within / scaled.df_within * (total - counts) / (total * counts))
    gains = (scaled.means - scaled.grand_mean) * (1 if true_or_false("maximize", maximize) else -1)
    outside = np.abs(gains) > np.maximum(reach, 1e-12)
    center = float(mean_of(np.concatenate(list(arrays.values()))))
    table = {
        "level": list(arrays),
        "mean": [float(mean_of(values)) for values in arrays.values()],
        "lower": center - scaled.length(reach),
        "upper": center + scaled.length(reach),
        "verdict": np.where(outside, np.where(gains > 0, "better", "worse"), "same"),
    }
    return Anom(center, h, pd.DataFrame(table), "" if scaled.ss_within or scaled.means.any() else ALL_EQUAL)
