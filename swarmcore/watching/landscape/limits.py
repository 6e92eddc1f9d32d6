"""Constraints on a grid: where they forbid, and where an equality holds."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.problems.constraints import Constraint

REACH = 4.0
_MOST_BORDERS = 8


class Limits(NamedTuple):
    """Grids of signed distances, in cells and up to `REACH`, whose zeros lie truly between the grid's points.

    A place is forbidden where any of the `borders` is above zero; kept apart, they keep corners and slivers sharp.
    Each of the `curves` is zero along an equality that is too thin to shade around, and NaN where it jumps.
    """

    borders: Sequence[Floats] = ()
    curves: Sequence[Floats] = ()


def _distance(excess: Floats, smooth: Sequence[int]) -> Floats:
    """Along the `smooth` axes of the grid. Where a constraint is undefined it is broken."""
    slope = np.zeros_like(excess)
    for axis in smooth:
        slope = np.hypot(slope, np.gradient(excess, axis=axis))
    side, cells = np.where(excess <= 0, -1.0, 1.0), np.abs(excess) / slope
    cells = np.where(slope == 0, REACH, np.where(np.isfinite(slope) & np.isfinite(cells), cells, 0.5))
    return np.asarray(side * cells.clip(1e-6, REACH))


def _jumps(gap: Floats, smooth: Sequence[int]) -> Floats:
    """Beside a pole, such as tan's, where the sign changes against the slope on both sides."""
    found = ~np.isfinite(gap)
    for axis in smooth:
        along, marks = np.moveaxis(gap, axis, 0), np.moveaxis(found, axis, 0)
        rise = np.sign(np.diff(along, axis=0))
        against = (rise[1:-1] * rise[:-2] < 0) & (rise[1:-1] * rise[2:] < 0) & (along[1:-2] * along[2:-1] < 0)
        marks[1:-2] |= against
        marks[2:-1] |= against
    return found


def _is_a_curve(gap: Floats, tolerance: float, smooth: Sequence[int]) -> bool:
    """Whether it crosses the grid, in a band less than three points wide."""
    within = np.abs(gap) <= tolerance
    crosses = False
    for axis in smooth:
        along, within = np.moveaxis(gap, axis, 0), np.moveaxis(within, axis, 0)
        crosses |= bool((np.sign(along[1:]) * np.sign(along[:-1]) <= 0).any())
        within = np.moveaxis(within[2:] & within[1:-1] & within[:-2], 0, axis)
    return crosses and not within.any()


def _columns(constraint: Constraint, values: Floats) -> Iterator[tuple[Floats, float, float]]:
    lower, upper = (np.broadcast_to(each, values.shape[-1]) for each in (constraint.lower, constraint.upper))
    return zip(np.moveaxis(values, -1, 0), lower, upper, strict=True)


def limits_of(
    constraints: Sequence[Constraint], values: Sequence[Floats], tolerance: float, smooth: Sequence[int]
) -> Limits:
    """`values` has each constraint's, by row, column and component."""
    borders, curves = [], []
    with np.errstate(all="ignore"):
        for constraint, its_values in zip(constraints, values, strict=True):
            for grid, lower, upper in _columns(constraint, its_values):
                slack = tolerance if lower == upper else 0.0
                if lower == upper and _is_a_curve(grid - lower, tolerance, smooth):
                    curves.append(np.where(_jumps(grid - lower, smooth), np.nan, _distance(grid - lower, smooth)))
                    continue
                sides = [sign * (grid - end) - slack for sign, end in ((-1, lower), (1, upper)) if np.isfinite(end)]
                borders += [_distance(excess, smooth) for excess in sides if not (excess <= 0).all()]
    if len(borders) > _MOST_BORDERS:
        borders[_MOST_BORDERS - 1 :] = [np.max(borders[_MOST_BORDERS - 1 :], axis=0)]
    return Limits(borders, curves[:_MOST_BORDERS])
