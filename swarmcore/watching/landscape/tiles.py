"""The objective on a grid, scaled so that its basins show."""

import functools
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import refuse
from swarmcore.problems.problem import Problem
from swarmcore.watching.landscape.limits import Limits, limits_of

Window = tuple[float, float, float, float]
"""Left, right, bottom, top."""

CURVE_POINTS = 600
SMALLEST_SIDE = 9
_NUMBERS_AT_ONCE = 500_000
_ROUGH = 0.008  # mean height by which the grid misses the points between its own, past which ripples alias
_BETWEEN = 0.382  # of a cell; no whole number of ripples fits both this and the cell
_PROBED = np.array([0.13, 0.37, 0.58, 0.81])
_FINER = (1.9, 2.15, 2.45)
_BLUR = 1.1  # a Gaussian's deviation, in cells
_EDGE = 3
_TYPICAL_HEIGHT = 0.68
_KNEES = np.concatenate([np.geomspace(10, 1e-9, 60), -1 - np.geomspace(3, 0.02, 12)])


class Tile(NamedTuple):
    """`heights` runs from 0 at the best cost to 1 at the worst, and is NaN where the objective is not finite.

    A cost is low + knee·(exp(height·span) − 1). For one dimension, `heights` is one row of plain values.
    If ripples were too fine for the grid, the costs are `averaged` over a cell or two.
    Along a `terraced` axis, each whole number has a grid line of its own. A `blind` tile has no costs where forbidden.
    """

    window: Window
    heights: Floats
    low: float = 0.0
    knee: float = 1.0
    span: float = 1.0
    averaged: bool = False
    limits: Limits = Limits()
    terraced: tuple[bool, bool] = (False, False)
    blind: bool = False


def free_coordinates(problem: Problem) -> list[int]:
    """The coordinates that are not fixed. If whole numbers leave one point alone, those whose bounds differ."""
    low, high = problem.search_box.T
    return list(np.flatnonzero(low < high if (low < high).any() else problem.lower < problem.upper).tolist())


def drawn_box(problem: Problem) -> Floats:
    """The box that agents move in, with room around a lone whole number."""
    box = problem.search_box
    return np.where((problem.integrality & (box[:, 0] == box[:, 1]))[:, None], np.add(box, [-0.49, 0.49]), box)


def shown_axes(problem: Problem, wanted: tuple[int, int] = (0, 1)) -> tuple[int, int]:
    """The wanted coordinates, or the first that are free. A lone one is both."""
    free = free_coordinates(problem)
    return wanted if set(wanted) <= set(free) else (free[0], free[:2][-1])


def checked_axes(axes: Any, problem: Problem) -> tuple[int, int]:
    """The two coordinates that a user asked for."""
    free, is_pair = free_coordinates(problem), isinstance(axes, list | tuple) and len(axes) == 2
    are_free = is_pair and all(isinstance(each, int | np.integer) and each in free for each in axes)
    if not are_free or axes[0] == axes[1]:
        raise refuse("axes", axes, f"two different coordinates from 0 to {problem.dim - 1}, neither of them fixed")
    return int(axes[0]), int(axes[1])


def _is_blind(problem: Problem) -> bool:
    """Whether the objective must not be called at infeasible points. Python may raise there; a formula cannot."""
    return bool(problem.constraints) and problem.native is None


def values_at(problem: Problem, points: Floats) -> Floats:
    """The objective at these points. It is NaN where the objective may not be asked, or has no answer."""
    if problem.native:
        return problem.evaluate_many(points)
    values, rows = np.full(len(points), np.nan), problem.rounded(points)
    with np.errstate(all="ignore"):
        for place in np.flatnonzero(problem.violations(points) == 0):
            try:
                values[place] = problem.call_function(rows[place])
            except (ArithmeticError, ValueError):  # a grid meets the edges and the zeros that a run steps past
                continue
    return values


def _spread(costs: Floats, into: Floats) -> Floats:
    """Extends the costs two cells `into` the unknown, so that smooth contours reach its border."""
    for _ in range(2):
        around = np.lib.stride_tricks.sliding_window_view(np.pad(costs, 1, constant_values=np.nan), (3, 3))
        known = np.isfinite(around)
        with np.errstate(all="ignore"):
            costs = np.where(into & np.isnan(costs), around.sum((2, 3), where=known) / known.sum((2, 3)), costs)
    return costs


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


@functools.lru_cache(maxsize=16)
def _blur_weights(side: int, fine: int) -> Floats:
    """The weights that average `fine` even samples down to `side`."""
    away = (np.linspace(0, side - 1, fine) - np.arange(side)[:, None]) / _BLUR
    weights = np.where(np.abs(away) < 5, np.exp(-0.5 * away.clip(-5, 5) ** 2), 0.0)
    weights /= weights.sum(axis=1, keepdims=True)
    # Half a Gaussian lets ripples through, so the cells at each edge continue the slope further in.
    for inward in (weights, weights[::-1]):
        inward[:_EDGE] = inward[_EDGE] + np.arange(_EDGE, 0, -1)[:, None] * (inward[_EDGE] - inward[_EDGE + 1])
    return weights


class Landscape:
    """The slice through `anchor` along two coordinates. In two dimensions that is the whole function."""

    def __init__(self, problem: Problem, anchor: Floats, axes: tuple[int, int]) -> None:
        self.problem, self.anchor, self.axes = problem, anchor, axes
        (left, right), (bottom, top) = drawn_box(problem)[list(axes)]
        self.box: Window = (left, right, bottom, top)
        self.is_flat = axes[0] == axes[1]
        self.seconds_each = problem.nanoseconds * 1e-9
        if not problem.is_predictable:
            timed = self._feasible_point() if _is_blind(problem) else anchor
            started = time.perf_counter()
            problem.violations(np.tile(timed, (3, 1)))
            values_at(problem, np.tile(timed, (3, 1)))
            self.seconds_each = (time.perf_counter() - started) / 3

    def _feasible_point(self) -> Floats:
        """The anchor, or else one of a coarse grid, if either is."""
        if not self.problem.violations(self.anchor[None])[0]:
            return self.anchor
        shares = np.linspace(0, 1, SMALLEST_SIDE)
        points = self._over(np.asarray, self.box, shares, shares).reshape(-1, self.problem.dim)
        return np.asarray(points[self.problem.violations(points).argmin()])

    def _over(self, function: Callable[[Floats], Floats], window: Window, across: Floats, up: Floats) -> Floats:
        """A function of points, on the grid of these shares of the window, a row for each of `up`."""
        xs, ys = np.meshgrid(np.interp(across, (0, 1), window[:2]), np.interp(up, (0, 1), window[2:]))
        across, up = xs.ravel(), ys.ravel()
        values, batch = [], max(1, _NUMBERS_AT_ONCE // self.problem.dim)
        for first in range(0, len(across), batch):
            points = np.tile(self.anchor, (len(across[first : first + batch]), 1))
            points[:, self.axes[1]], points[:, self.axes[0]] = (
                up[first : first + batch],
                across[first : first + batch],
            )
            values.append(function(points))
        return np.concatenate(values).reshape(*xs.shape, *values[0].shape[1:])

    def _costs(self, window: Window, across: Floats, up: Floats) -> Floats:
        return self.problem.sign * self._over(functools.partial(values_at, self.problem), window, across, up)

    def _limits(self, window: Window, across: Floats, up: Floats, terraced: tuple[bool, bool]) -> Limits:
        problem = self.problem
        values = [
            self._over(lambda points, each=each: each.values(problem.rounded(points)), window, across, up)  # type: ignore[misc]
            for each in problem.constraints
        ]
        smooth = [axis for axis, stepped in ((1, terraced[0]), (0, terraced[1] or self.is_flat)) if not stepped]
        return limits_of(problem.constraints, values, problem.tolerance, smooth)

    def _lines(self, window: Window, shares: Floats) -> Floats:
        """The costs along a few rows, and as many columns."""
        return np.concatenate([self._costs(window, shares, _PROBED), self._costs(window, _PROBED, shares).T])

    def _aliases(self, tile: Tile) -> bool:
        """Whether there are ripples finer than the grid, which it would turn into patterns that are not there."""
        shares = np.linspace(0, 1, len(tile.heights))
        on, between = (
            np.log1p((self._lines(tile.window, each) - tile.low) / tile.knee) / tile.span
            for each in (shares, shares[:-1] + _BETWEEN * shares[1])
        )
        missed = between - (on[:, :-1] + _BETWEEN * np.diff(on))
        return bool(np.where(np.isfinite(missed), np.abs(missed), 0).mean() > _ROUGH)

    def _averaged(self, tile: Tile) -> Tile:
        side = len(tile.heights)

        def leftover(fine: int) -> float:
            """How wavy the average of a finer grid is. That grid may beat with the ripples too."""
            lines = self._lines(tile.window, np.linspace(0, 1, fine)) @ _blur_weights(side, fine).T
            return float(np.nansum(np.abs(np.diff(lines, 2))))

        fine = min((int(side * factor) for factor in _FINER), key=leftover)
        shares, weights = np.linspace(0, 1, fine), _blur_weights(side, fine)
        costs = self._costs(tile.window, shares, shares)
        known = np.isfinite(costs)
        means = weights @ np.where(known, costs, 0) @ weights.T
        if not known.all():  # beside a hole, the plain sample stands
            means = np.where(
                np.abs(weights) @ ~known @ np.abs(weights).T > 0,
                self._costs(tile.window, *[np.linspace(0, 1, side)] * 2),
                means,
            )
        return _scale(tile.window, means)._replace(averaged=True)

    def clip(self, window: Window) -> Window:
        (left, right), (bottom, top) = (np.array(window[i : i + 2]).clip(self.box[i], self.box[i + 1]) for i in (0, 2))
        return left, right, bottom, top

    def tile(self, window: Window, side: int, seconds: float) -> Tile:
        """A grid of up to side × side, or as fine as the objective allows in about `seconds`."""
        window, affordable = self.clip(window), seconds / max(self.seconds_each, 1e-9)
        wanted, most = (affordable, CURVE_POINTS) if self.is_flat else (affordable**0.5, side)
        side = int(np.clip(wanted, SMALLEST_SIDE, most))
        across = np.linspace(0, 1, side)
        up = across[:1] if self.is_flat else across
        fine = np.subtract(window[1::2], window[::2]) < side - 1
        first, second = (self.problem.integrality[list(self.axes)] & fine).tolist()
        costs, blind = self._costs(window, across, up), _is_blind(self.problem)
        limits = self._limits(window, across, up, (first, second))
        if self.is_flat:
            tile = Tile(window, self.problem.sign * costs)
        elif blind:
            tile = _scale(window, _spread(costs, np.max([np.zeros_like(costs), *limits.borders], axis=0) > 0))
        else:
            tile, has_time = _scale(window, costs), (side * _FINER[-1]) ** 2 < 4 * affordable
            with np.errstate(all="ignore"):
                if has_time and not (first or second) and self._aliases(tile):
                    tile = self._averaged(tile)
        return tile._replace(limits=limits, terraced=(first, second), blind=blind)
