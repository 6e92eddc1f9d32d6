"""Analysis of variance, one-way and two-way."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.stats.groups import ALL_EQUAL, ALPHA, Scaled, as_groups
from swarmcore.summaries import Summary, summarised

_FAILURE = "ANOVA's assumptions fail"
_COLUMNS = ["Source", "SS", "DF", "MS", "F", "p", "η²"]


@summarised
@dataclass(frozen=True, eq=False)
class Anova:
    """`ss`, `df` and `ms` are those between levels. `note` says what to beware of, if anything."""

    ss: float
    df: int
    ms: float
    f: float
    p: float
    eta_squared: float
    ss_within: float
    df_within: int
    ms_within: float
    note: str
    table: pd.DataFrame = field(repr=False)

    def _summary(self) -> Summary:
        yield "ANOVA"
        test = f"F({self.df}, {self.df_within}) = {wording.number(self.f)}, {wording.p_value(self.p)}"
        yield f"{test}, η² = {wording.number(self.eta_squared)}. {self.note}".strip()
        yield self.table

    @property
    def assumptions_hold(self) -> bool:
        return not self.note.startswith(_FAILURE)

    @property
    def failures(self) -> list[str]:
        """The assumptions that fail, as `note` words them."""
        return [] if self.assumptions_hold else self.note.removeprefix(f"{_FAILURE}: ")[:-1].split(" and ")


def _f_test(ss: float, df: int, scaled: Scaled) -> tuple[float, float]:
    if scaled.ss_within == 0:
        return (math.inf, 0.0) if ss > 1e-24 else (0.0, 1.0)
    f = (ss / df) / (scaled.ss_within / scaled.df_within)
    return f, float(special.fdtrc(df, scaled.df_within, f))


def _between(scaled: Scaled) -> tuple[float, int]:
    return float(scaled.counts @ (scaled.means - scaled.grand_mean) ** 2), len(scaled.counts) - 1


def _table(effects: dict[str, tuple[float, int]], scaled: Scaled) -> pd.DataFrame:
    total, cell = sum(ss for ss, _ in effects.values()) + scaled.ss_within, scaled.square_cell
    rows = [
        [name, cell(ss), df, cell(ss / df), *_f_test(ss, df, scaled), ss / total if total else 0.0]
        for name, (ss, df) in effects.items()
    ]
    within = ["Within", cell(scaled.ss_within), scaled.df_within, cell(scaled.ss_within / scaled.df_within)]
    return pd.DataFrame([*rows, within + [math.nan] * 3], columns=_COLUMNS)


def _note(scaled: Scaled) -> str:
    from scipy.stats import shapiro  # slow to import

    if scaled.ss_within == 0:
        return "Runs of one level all gave the same result." if scaled.means.any() else ALL_EQUAL
    failures = []
    spreads = Scaled.of([np.abs(each - np.median(each)) for each in scaled.residuals])
    if scaled.counts.min() > 2 and _f_test(*_between(spreads), spreads)[1] < ALPHA:
        failures.append("the levels scatter unequally (Brown–Forsythe)")
    residuals = np.concatenate(scaled.residuals)
    with warnings.catch_warnings(action="ignore"):  # of a rough p past 5,000 values
        if shapiro(residuals / np.abs(residuals).max()).pvalue < ALPHA:
            failures.append("the residuals are not normal (Shapiro–Wilk)")
    return f"{_FAILURE}: {' and '.join(failures)}." if failures else ""


def anova(groups: Mapping[Any, Any]) -> Anova:
    """Test whether the means of several groups differ: one-way analysis of variance.

    Args:
        groups: A mapping from each level or label to its values. They must be finite.

    Returns:
        The analysis. All-equal values give F = 0 and p = 1.

        - `ss`: the sum of squares between the levels. `ss_within` is that within them.
        - `df`: its degrees of freedom. There is also `df_within`.
        - `ms`: its mean square. There is also `ms_within`.
        - `f`: the statistic F.
        - `p`: the p-value.
        - `eta_squared`: the share of the variance that the levels explain.
        - `table`: these figures as a DataFrame.
        - `note`: the assumptions that fail, if any do.

    Examples:
        >>> import swarmcore as sc
        >>> groups = {"a": [1, 2, 3, 4, 5], "b": [6, 7, 8, 9, 10]}
        >>> found = sc.stats.anova(groups)
        >>> round(found.f, 1), round(found.p, 3)
        (25.0, 0.001)
    """
    scaled = Scaled.of(list(as_groups(groups, finite=True).values()))
    ss, df = _between(scaled)
    table = _table({"Between": (ss, df)}, scaled)
    within = scaled.square(scaled.ss_within), scaled.df_within, scaled.square(scaled.ss_within / scaled.df_within)
    between = scaled.square(ss), df, scaled.square(ss / df)
    f, p = _f_test(ss, df, scaled)
    return Anova(*between, f, p, float(table["η²"][0]), *within, _note(scaled), table)


def two_way_anova(cells: Mapping[tuple[Any, Any], Any], names: tuple[str, str] = ("A", "B")) -> pd.DataFrame:
    """Test two factors and their interaction: two-way analysis of variance.

    Args:
        cells: A mapping from each pair of levels to its values. Every pair needs equally many, and at least two.
        names: What the table calls the two factors.

    Returns:
        A DataFrame with the columns Source, SS, DF, MS, F, p and η². It has a row for each factor, one for their
        interaction, and one for the scatter within cells.

    Examples:
        >>> import swarmcore as sc
        >>> cells = {(10, "on"): [1, 2], (10, "off"): [1, 2], (20, "on"): [5, 6], (20, "off"): [5, 6]}
        >>> table = sc.stats.two_way_anova(cells, names=("size", "switch"))
        >>> list(table.Source[table.p < 0.05])
        ['size']
    """
    groups = as_groups(cells, finite=True)
    if not all(isinstance(key, tuple) and len(key) == 2 for key in groups):
        raise InputError("Each key must be a pair of levels.", "cells")
    rows, columns = (list(dict.fromkeys(key[side] for key in groups)) for side in (0, 1))
    balanced = len(groups) == len(rows) * len(columns) and len(set(map(len, groups.values()))) == 1
    if not balanced or min(len(rows), len(columns)) < 2:
        raise InputError(
            "Two-way ANOVA needs two levels or more of each factor, and equal runs in every cell.", "cells"
        )
    scaled = Scaled.of([groups[row, column] for row in rows for column in columns])
    means: Floats = scaled.means.reshape(len(rows), len(columns)) - scaled.grand_mean
    by_row, by_column = means.mean(axis=1, keepdims=True), means.mean(axis=0, keepdims=True)
    parts = {
        names[0]: (by_row, len(rows) - 1),
        names[1]: (by_column, len(columns) - 1),
        f"{names[0]} × {names[1]}": (means - by_row - by_column, (len(rows) - 1) * (len(columns) - 1)),
    }
    total_runs = scaled.counts.sum()
    return _table({name: (float(total_runs * np.mean(part**2)), df) for name, (part, df) in parts.items()}, scaled)
