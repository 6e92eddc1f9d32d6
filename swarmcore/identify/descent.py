"""Least squares over the stable models of one structure, on a record scaled to mean 0 and deviation 1."""

import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.signal import lfilter

from swarmcore.arrays import Floats, Ints
from swarmcore.identify.model import LEARNT, Curve, Wiener, through_knots
from swarmcore.identify.stability import WIDEST_ANGLE, angles_of, denominator, sensitivities, stabilised

STRAIGHT = Curve()
_FEWEST_IN_A_PIECE, _SMALLEST_PIECE = 4, 0.01  # samples, and share of them, between two knots


class Orders(NamedTuple):
    """The numbers of terms in a and in b, and the delay."""

    n: int
    m: int
    delay: int

    @property
    def skipped(self) -> int:
        """How many samples at the start are left out. They depend on inputs from before the record."""
        return max(0, self.delay + self.m - self.n)


@dataclass(frozen=True, eq=False)
class ScaledRecord:
    """A record scaled to mean 0 and deviation 1. `check` is called often, and raises to cancel."""

    x: Floats
    y: Floats
    x_mean: float
    x_size: float
    y_mean: float
    y_size: float
    check: Callable[[], None]
    constant: float = 1.0  # 0 where the offsets were given: they then stand for the means, and none is fitted

    @classmethod
    def of(cls, x: Floats, y: Floats, check: Callable[[], None], offsets: tuple[float, ...] | None = None) -> Self:
        x_size, y_size = (float(np.std(each / np.ptp(each)) * np.ptp(each)) for each in (x, y))  # no underflow
        x_mean, y_mean = offsets or (x.mean(), y.mean())
        scaled = (x - x_mean) / x_size, (y - y_mean) / y_size
        return cls(*scaled, x_mean, x_size, y_mean, y_size, check, 0.0 if offsets else 1.0)

    def head(self, length: int) -> "ScaledRecord":
        return replace(self, x=self.x[:length], y=self.y[:length])


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model fitted to a scaled record.

    `weights` multiply the rows of `ModelFamily.forcing`. `u` and `errors` start after the skipped samples.
    """

    orders: Orders
    angles: Floats
    weights: Floats
    g: Curve
    u: Floats
    errors: Floats
    g_offset: float = 0.0  # added to a g that was given

    @functools.cached_property
    def cost(self) -> float:
        total = float(self.errors @ self.errors)
        return total if math.isfinite(total) else math.inf

    @property
    def bends(self) -> Floats:
        return np.array(self.g.knots[1:-1])


def cheapest(candidates: Iterable[Candidate]) -> Candidate:
    return min(candidates, key=lambda each: each.cost)


def lagged(series: Floats, first: int, count: int) -> Floats:
    """Rows of the series at lag `first` and its successive differences, with zeros before the start.

    They span the same space as `count` plain lags, which on a finely sampled record are all but equal.
    """
    rows = np.zeros((count, len(series)))
    rows[:1, first:] = series[: max(0, len(series) - first)]
    for i in range(1, count):
        rows[i] = rows[i - 1]
        rows[i, 1:] -= rows[i - 1, :-1]
    return rows


@functools.cache
def _as_lags(count: int) -> Floats:
    """Turns weights on the rows of `lagged` into weights on plain lags."""
    return lagged(np.eye(1, count)[0], 0, count) if count else np.empty((0, 0))


def _solve(gram: Floats, right: Floats, damping: Any = 0.0) -> Floats:
    size = np.sqrt(gram.diagonal()) + 1e-150
    scaled = gram / size / size[:, None]
    scaled.flat[:: len(size) + 1] += 1e-13 + damping
    return np.asarray(np.linalg.solve(scaled, right / size) / size)


def regress(rows: Floats, target: Floats) -> Floats:
    """The least-squares weights of the rows."""
    return _solve(rows @ rows.T, rows @ target)


def _pieces(u: Floats, knots: Floats) -> tuple[Ints, Floats]:
    """Each sample's piece of the curve, and how far along that it lies."""
    place = np.interp(u, knots, np.arange(len(knots)))
    piece = np.minimum(place.astype(int), len(knots) - 2)
    return piece, place - piece


def learn(u: Floats, y: Floats, bends: Floats, fewest: float = 0) -> tuple[Curve, Floats]:
    """The best g with these bends, and its errors. They are infinite if a piece has under `fewest` samples."""
    knots = np.concatenate([[u.min()], bends, [u.max()]])
    if (np.diff(knots) > 0).all():
        piece, right = _pieces(u, knots)
        total = functools.partial(np.bincount, piece, minlength=len(knots) - 1)
        if (counts := total()).min() >= fewest:
            sums, squares, moment = total(right), total(right * right), total(right * y)
            gram = np.diag(np.append(counts - 2 * sums + squares, 0) + np.append(0, squares) + 1e-9)
            gram += np.diag(sums - squares, 1) + np.diag(sums - squares, -1)
            values = _solve(gram, np.append(total(y) - moment, 0) + np.append(0, moment))
            errors = y - values[piece] - np.diff(values)[piece] * right
            return Curve(LEARNT, knots=tuple(knots.tolist()), values=tuple(values.tolist())), errors
    return STRAIGHT, np.full(len(u), math.inf)


class ModelFamily:
    """All models with one set of orders.

    A·u is a weighted sum of the rows of `forcing`: the inputs, a constant, and the initial state.
    """

    def __init__(self, record: ScaledRecord, orders: Orders) -> None:
        self.record, self.orders, self.y = record, orders, record.y[orders.skipped :]
        inputs = lagged(record.x, 1 + orders.delay, orders.m)[:, orders.skipped :]
        # The tiny constant keeps a decaying response clear of subnormal numbers, which are slow.
        state = lagged(np.eye(1, len(self.y))[0], 0, orders.n) + 1e-60
        self.forcing = np.vstack([inputs, np.full(len(self.y), record.constant), state])

    def filtered(self, angles: Floats, series: Floats) -> Floats:
        self.record.check()
        return np.asarray(lfilter([1.0], denominator(angles), series)) if len(angles) else series

    def straight(self, angles: Floats, target: Floats | None = None) -> Candidate:
        """The best model with these poles and a linear g, which can be solved for exactly."""
        target, basis = self.y if target is None else target, self.filtered(angles, self.forcing)
        weights = regress(basis, target)
        u = weights @ basis
        return Candidate(self.orders, angles, weights, STRAIGHT, u, target - u)

    def with_g(self, angles: Floats, weights: Floats, g: Curve, bends: Floats) -> Candidate:
        """The model with these poles and weights, and a g that is given or else learnt for these bends."""
        u, g_offset = self.filtered(angles, weights @ self.forcing), 0.0
        if g.kind == LEARNT:
            g, errors = learn(u, self.y, bends, max(_FEWEST_IN_A_PIECE, _SMALLEST_PIECE * min(len(u), 2000)))
        else:
            errors = self.y - g(u) / self.record.y_size
            g_offset = self.record.constant * float(errors.mean())
            errors -= g_offset
        return Candidate(self.orders, angles, weights, g, u, errors, g_offset)

    def slope(self, at: Candidate) -> Floats:
        """The slope of g at each sample."""
        if at.g.kind == LEARNT:
            return np.asarray((np.diff(at.g.values) / np.diff(at.g.knots))[_pieces(at.u, np.array(at.g.knots))[0]])
        step = 1e-3 * at.u.std()  # coarse, since a square root's slope is unbounded at zero
        return np.asarray(np.nan_to_num((at.g(at.u + step) - at.g(at.u - step)) / (2 * step * self.record.y_size)))

    def linear_fit(self, target: Floats | None = None, hints: Iterable[Floats] = (), steps: int = 25) -> Candidate:
        """The best linear model from several stable starts, some by Steiglitz and McBride (1965)."""
        n, target = self.orders.n, self.y if target is None else target
        if not n:
            return self.straight(np.empty(0), target)
        starts = [np.append(hint, np.zeros(n))[:n] for hint in hints]
        starts = starts or [np.append(-angle, np.zeros(n - 1)) for angle in (0.0, 1.5, 3.0)]
        tried = [self.straight(angles, target) for angles in starts]
        for angles, rounds in ((cheapest(tried).angles, 4), (np.zeros(n), 4)):
            for _ in range(rounds):
                rows = self.filtered(angles, np.vstack([target, self.forcing]))
                feedback = regress(np.vstack([lagged(rows[0], 1, n), rows[1:]]), rows[0])[:n]
                angles = angles_of(stabilised(-feedback @ _as_lags(n)))
            tried.append(self.straight(angles, target))
        return self.descend(cheapest(tried), steps, target)

    def _jacobian(self, at: Candidate) -> tuple[Floats, int]:
        """Rows for the angles, weights and bends; and how many rows at the end are solved for exactly, not stepped."""
        n, rows = self.orders.n, self.filtered(at.angles, np.vstack([at.u, self.forcing]))
        past = np.zeros((n, len(at.u)))
        for lag in range(1, n + 1):
            past[lag - 1, lag:] = rows[0, :-lag]
        rows = np.vstack([-sensitivities(at.angles) @ past, rows[1:]])
        if at.g == STRAIGHT:
            return rows, len(at.weights)
        slope, hats = self.slope(at), np.full((1, len(at.u)), self.record.constant)
        if at.g.kind == LEARNT:
            piece, right = _pieces(at.u, np.array(at.g.knots))
            hats, samples = np.zeros((len(at.g.knots), len(at.u))), np.arange(len(at.u))
            hats[piece, samples], hats[piece + 1, samples] = 1 - right, right
        return np.vstack([rows * slope, -hats[1:-1] * slope, hats]), len(hats)

    def descend(self, at: Candidate, steps: int = 25, target: Floats | None = None) -> Candidate:
        """Improves a fit by Levenberg–Marquardt. Every step stays stable, since it moves the angles."""
        n, size, damping = self.orders.n, len(at.weights), 1e-4
        for _ in range(steps if math.isfinite(at.cost) else 0):
            rows, exact = self._jacobian(at)
            gram, right, stepped = rows @ rows.T, rows @ at.errors, np.arange(len(rows)) < len(rows) - exact
            for _ in range(8):
                step = np.nan_to_num(_solve(gram, right, damping * stepped))
                step /= max(1.0, abs(step[:n]).max(initial=0.0))
                angles = (at.angles + step[:n]).clip(-WIDEST_ANGLE, WIDEST_ANGLE)
                if at.g == STRAIGHT:
                    trial = self.straight(angles, target)
                else:
                    weights, bends = at.weights + step[n : n + size], at.bends + step[n + size : -exact]
                    trial = self.with_g(angles, weights, at.g, bends)
                if trial.cost < at.cost:
                    break
                damping = max(10 * damping, 1e-8)
            else:
                break
            settled, at, damping = trial.cost > at.cost * (1 - 0.01 / steps), trial, damping / 10
            if settled:
                break
        return at

    def refit(self, at: Candidate, steps: int = 25) -> Candidate:
        """Fits a candidate from the start of this record again, on the whole of it."""
        start = self.straight(at.angles) if at.g == STRAIGHT else self.with_g(at.angles, at.weights, at.g, at.bends)
        return self.descend(start, steps)

    def in_units(self, at: Candidate) -> Wiener:
        """The candidate as a model in the units of the record."""
        record, (n, m, delay), a = self.record, self.orders, denominator(at.angles)
        b, constant, g = at.weights[:m] @ _as_lags(m), at.weights[m] * record.constant, at.g
        # u in the record's units is scale·(u − centre).
        scale, centre, shift, level = 1.0, 0.0, 0.0, record.y_mean + record.y_size * at.g_offset
        if g.kind in (LEARNT, STRAIGHT.kind):
            modelled, middle, centre = self.y - at.errors, at.u.mean(), constant / a.sum()
            sign = math.copysign(1.0, (at.u - middle) @ modelled)
            scale = record.y_size * (sign * modelled.std() / at.u.std() if g.knots else 1.0)
            if abs(centre - middle) * abs(b.sum()) > abs(constant - middle * a.sum()) * max(at.u.std(), 1e-9) * 10:
                # It all but integrates, so the mean input has no steady state anywhere near.
                centre = middle * record.constant
        if excess := constant - centre * a.sum():
            shift = -excess / b.sum() if abs(b.sum()) > 1e-12 * abs(excess) else 0.0
        start = record.y[: self.orders.skipped]
        if g != STRAIGHT:
            grid = np.linspace(at.u.min(), at.u.max(), 2001)
            heights = np.nan_to_num(g(grid) if g.knots else g(grid) / record.y_size + at.g_offset, nan=math.inf)
            start = np.array([grid[abs(heights - each).argmin()] for each in start])
        if g.kind in (LEARNT, STRAIGHT.kind):
            height = record.constant * float(through_knots(np.array(centre), g.knots, g.values)) if g.knots else centre
            level += record.y_size * height
        if g.knots:
            pairs = sorted(zip(scale * (np.array(g.knots) - centre), np.array(g.values) - height, strict=True))
            knots, values = (np.array(pairs) * [1.0, record.y_size]).T.tolist()
            g = replace(g, knots=tuple(knots), values=tuple(values))
        model = Wiener(
            tuple(a[1:].tolist()),
            tuple((b * scale / record.x_size).tolist()),
            delay,
            g,
            float(record.x_mean + record.x_size * shift),
            float(level),
        )
        size = max(n, delay + m)
        u, v = scale * (np.append(start, at.u)[: size + 1] - centre), record.x_size * (record.x[: size + 1] - shift)
        initial = np.convolve(a, u)[:size] - np.convolve(model.numerator, v)[:size]
        return replace(model, initial=tuple(initial.tolist()))
