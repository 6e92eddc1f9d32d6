"""The objective on a grid, scaled so that its basins show."""

import time
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.problems.problem import Problem

Window = tuple[float, float, float, float]
"""Left, right, bottom, top."""

CURVE_POINTS = 600
SMALLEST_SIDE = 9
_NUMBERS_AT_ONCE = 500_000
_ROUGH = 0.035  # mean height between a point and its neighbours' mean, past which ripples alias
_BLUR = 4
_TYPICAL_HEIGHT = 0.68
_KNEES = np.concatenate([np.geomspace(10, 1e-9, 60), -1 - np.geomspace(3, 0.02, 12)])


class Tile(NamedTuple):
    """`heights` runs from 0 at the best cost to 1 at the worst, and is NaN where the objective is not finite.

    A cost is low + knee·(exp(height·span) − 1). For one dimension, `heights` is one row of plain values.
    """

    window: Window
    heights: Floats
    low: float = 0.0
    knee: float = 1.0
    span: float = 1.0


def _scale(window: Window, costs: Floats) -> Tile:
    finite = np.isfinite(costs)
    costs = np.where(finite, costs.clip(-1e300, 1e300), np.nan)
    low = float(np.nanmin(costs)) if finite.any() else 0.0
    rise = costs - low
    if not (rise[finite] > 0).any():
        return Tile(window, rise + 0.5, low, 0.0)
    # Bend the scale until the typical point has a set height: steep walls then leave room for the basin,
    # and a plateau (a negative knee) for its ripples.
    top = max(float(np.nanmax(rise)), 1e-290)
    typical = np.log1p(np.median(rise[finite]) / top / _KNEES) / np.log1p(1 / _KNEES)
    knee = top * float(_KNEES[np.abs(typical - _TYPICAL_HEIGHT).argmin()])
    heights = np.log1p(rise / knee)
    span = float(np.log1p(top / knee))
    return Tile(window, heights / span, low, knee, span)


class Landscape:
    """The slice through `anchor` along two coordinates. In two dimensions that is the whole function."""

    def __init__(self, problem: Problem, anchor: Floats, axes: tuple[int, int]) -> None:
        self.problem, self.anchor, self.axes = problem, anchor, axes
        a, b = axes
        self.box: Window = (problem.lower[a], problem.upper[a], problem.lower[b], problem.upper[b])
        self.seconds_each = problem.nanoseconds * 1e-9
        if not problem.native:
            started = time.perf_counter()
            problem.evaluate_many(np.tile(anchor, (3, 1)))
            self.seconds_each = (time.perf_counter() - started) / 3

    def _values(self, across: Floats, up: Floats) -> Floats:
        values, batch = [], max(1, _NUMBERS_AT_ONCE // self.problem.dim)
        for first in range(0, len(across), batch):
            points = np.tile(self.anchor, (len(across[first : first + batch]), 1))
            points[:, self.axes[1]], points[:, self.axes[0]] = (
                up[first : first + batch],
                across[first : first + batch],
            )
            values.append(self.problem.evaluate_many(points))
        return np.concatenate(values)

    def _grid(self, window: Window, side: int) -> Floats:
        across, up = np.meshgrid(np.linspace(*window[:2], side), np.linspace(*window[2:], side))
        return self.problem.sign * self._values(across.ravel(), up.ravel()).reshape(side, side)

    def clip(self, window: Window) -> Window:
        (left, right), (bottom, top) = (np.array(window[i : i + 2]).clip(self.box[i], self.box[i + 1]) for i in (0, 2))
        return left, right, bottom, top

    def tile(self, window: Window, side: int, seconds: float) -> Tile:
        """A grid of up to side × side, or as fine as the objective allows in about `seconds`."""
        window, affordable = self.clip(window), seconds / max(self.seconds_each, 1e-9)
        if self.problem.dim == 1:
            across = np.linspace(*window[:2], int(np.clip(affordable, SMALLEST_SIDE, CURVE_POINTS)))
            return Tile(window, self._values(across, across)[None])
        side = int(np.clip(affordable**0.5, SMALLEST_SIDE, side))
        tile = _scale(window, self._grid(window, side))
        bends = np.abs(np.nan_to_num(np.diff(tile.heights, 2))).mean() / 2
        if bends > _ROUGH and (side * _BLUR) ** 2 < 4 * affordable:
            # Ripples finer than the grid would alias into patterns that are not there, so average them.
            with np.errstate(all="ignore"):
                blurred = self._grid(window, side * _BLUR).reshape(side, _BLUR, side, _BLUR).mean(axis=(1, 3))
            return _scale(window, blurred)
        return tile
