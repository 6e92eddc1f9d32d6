"""A record that is too long to draw whole: the stretch to draw in full, and a summary of the rest."""

from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats

ALWAYS_READABLE = 500
MOST_SWEEPS = 40
"""A line that crosses its own range more often than this fills a plot."""
BINS, FEWEST_IN_A_BIN = 125, 16
PLACES = {
    "holdout": "Where the held-out part begins",
    "start": "The start",
    "end": "The end",
    "worst": "Around the largest error",
    "whole": "The whole record",
}


class Quartiles(NamedTuple):
    """The range and quartiles of each bin of samples. `middle` is a bin's place in the record, counted from 1."""

    middle: Floats
    lowest: Floats
    lower_quartile: Floats
    median: Floats
    upper_quartile: Floats
    highest: Floats


def summary(series: Floats) -> Quartiles:
    bins = np.array_split(series, min(BINS, len(series)))
    sizes = np.array([len(each) for each in bins])
    quartiles = np.array([np.quantile(each, (0, 0.25, 0.5, 0.75, 1)) for each in bins])
    return Quartiles(sizes.cumsum() - (sizes - 1) / 2, *quartiles.T)


def readable_length(series: Floats) -> int:
    """How many samples one plot can show as a line. That is more of a slow signal than of a quick one."""
    finite = series[np.isfinite(series)]
    travel = float(abs(np.diff(finite)).sum())
    sweeps = travel / float(np.ptp(np.quantile(finite, (0.01, 0.99))) or np.ptp(finite)) if travel else 0.0
    length = max(ALWAYS_READABLE, round(len(series) * MOST_SWEEPS / max(sweeps, 1.0)))
    return length if 1.5 * length < len(series) else len(series)  # a close-up of nearly all is not worth having


def is_long(series: Floats) -> bool:
    return readable_length(series) < len(series)


def needs_summary(series: Floats) -> bool:
    """Whether to draw quartiles in place of a crowded line. Each bin needs enough samples for that."""
    return len(series) >= FEWEST_IN_A_BIN * BINS and is_long(series)


def close_up(measured: Floats, modelled: Floats, fitted: int, place: str) -> slice:
    """The stretch of samples at one of `PLACES`. The held-out stretch starts a little before that part."""
    length = len(measured) if place == "whole" else readable_length(measured)
    if place == "worst":
        errors = np.nan_to_num(abs(measured - modelled), nan=np.inf)
        start = int(errors.argmax()) - length // 2
    else:
        start = {"holdout": fitted - length // 5, "end": len(measured)}.get(place, 0)
    start = max(0, min(start, len(measured) - length))
    return slice(start, start + length)
