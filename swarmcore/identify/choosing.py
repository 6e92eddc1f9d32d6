"""Chooses the orders, the delay and g. It compares least-squares fits, with a penalty for each parameter."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.signal import correlate, lfilter

from swarmcore.arrays import Floats
from swarmcore.identify import descent
from swarmcore.identify.descent import STRAIGHT, Candidate, ModelFamily, Orders, ScaledRecord, cheapest, lagged
from swarmcore.identify.model import LEARNT, Auto, Curve
from swarmcore.problems.wiener import MAX_DELAY

HIGHEST_ORDER = 8
BENDS = (1, 2, 4, 7, 11, 16)
GOOD_ENOUGH = 1e-6  # of the output's variance: nothing is added to gain on a fit of 99.9%
MAX_CURVE_COST = 0.9  # as a share of the linear model's squared error
SELECTION_PENALTY = 2.0  # added to the penalty on a parameter, since among so many structures some gain by luck
_MOVES = (
    *((-1, 0, 0), (0, -1, 0), (0, -1, 1), (-1, -1, 0), (-1, -1, 1), (-2, -2, 0), (0, 0, 1), (0, 0, -1)),
    *((1, 0, 0), (0, 1, 0), (0, 1, -1), (1, 1, 0), (1, 0, -1), (-1, 0, 1), (2, 2, 0), (0, 0, 4), (0, 0, -4)),
)


def _products(later: Floats, earlier: Floats, lags: int) -> Floats:
    """Σ later(t)·earlier(t − lag), for lags from 0."""
    return np.asarray(correlate(later, earlier, method="fft")[len(earlier) - 1 :][:lags])


def _redundancy(errors: Floats, change: Floats) -> float:
    """How many samples are worth one independent sample as evidence for a change of the output (Bartlett's formula).

    It is 1 for white errors, and large where a slow change could as well be slow noise.
    """
    lags = max(2, min(len(errors) // 5, 400))
    first, second = (_products(each, each, lags) for each in (errors, change))
    overlap = (first * second * np.linspace(1, 0, lags))[1:].sum() / (first[0] * second[0] + 1e-300)
    return max(1.0, 1 + 2 * float(overlap))


def _parameters(fit: Candidate) -> int:
    return 2 * fit.orders.n + fit.orders.m + 1 + 2 * len(fit.bends)


def _skipping_penalty(fit: Candidate, rival: Candidate, y: Floats) -> float:
    """The penalty on a longer delay for skipping samples that its rival explains."""
    count = fit.orders.skipped - rival.orders.skipped
    if count < 5:
        return 0.0
    unexplained = y[rival.orders.skipped : fit.orders.skipped].var() + GOOD_ENOUGH
    return count * max(0.0, math.log(unexplained / (np.mean(rival.errors[:count] ** 2) + GOOD_ENOUGH)))


def is_better(new: Candidate, old: Candidate, y: Floats) -> bool:
    """Whether `new` is the better model, by Schwarz's criterion (BIC).

    The criterion is corrected for short records, and its penalty is higher where the errors are correlated.
    """
    if not math.isfinite(new.cost + old.cost):
        return new.cost < old.cost
    # Both are judged on the samples that neither can match through its initial state alone.
    kept = min(len(fit.errors) - fit.orders.n for fit in (new, old))
    redundancy = _redundancy(cheapest([new, old]).errors[-kept:], new.errors[-kept:] - old.errors[-kept:])
    penalty = redundancy * (math.log(max(kept / redundancy, 8.0)) + SELECTION_PENALTY)

    def score(fit: Candidate) -> float:
        count, errors = _parameters(fit), fit.errors[-kept:]
        total_penalty = penalty * count * kept / max(kept - count - 1, 0.5) + fit.orders.skipped / 2
        total_penalty += _skipping_penalty(fit, old if fit is new else new, y)
        return kept * math.log(errors @ errors / kept + GOOD_ENOUGH) + total_penalty

    return score(new) < score(old)


def _whitened(series: Floats, order: int) -> Floats:
    """The part of a series that its own past does not predict."""
    series = series - series.mean()
    past = lagged(series, 1, order)[:, order:]
    return np.append(np.zeros(order), series[order:] - descent.regress(past, series[order:]) @ past)


def likely_delays(x: Floats, y: Floats) -> list[int]:
    """Three guesses at the delay.

    Two are the start and the peak of the correlation between the whitened signals. The third is the lag at which x,
    filtered by one pole of any speed, looks most like y.
    """
    lags, order = min(len(x) // 3, MAX_DELAY) + 1, min(6, len(x) // 10)
    correlation = abs(_products(_whitened(y, order), _whitened(x, order), lags))
    onset = peak = int(correlation.argmax())
    while onset and correlation[onset - 1] > max(0.25 * correlation[peak], 4 * np.median(correlation)):
        onset -= 1
    best, kept = (0.0, 0), len(x) - np.arange(lags)
    tail = np.cumsum(y[::-1])[kept - 1]
    for pole in 1 - 0.5 ** np.arange(math.log2(len(x))):
        slow = lfilter([1.0], [1.0, -pole], x, zi=[pole * x[0] / (1 - pole)])[0]
        sums, squares = np.cumsum(slow)[kept - 1], np.cumsum(slow**2)[kept - 1]
        spread = np.maximum(squares - sums**2 / kept, 1e-9 * squares[0])
        explained = (_products(y, slow, lags) - tail * sums / kept) ** 2 / spread
        best = max(best, (explained.max(), int(explained.argmax())))
    return [onset - 1, peak - 1, best[1] - 1]


def with_curve(family: ModelFamily, start: Candidate, g: Curve, bends: int) -> Candidate:
    """Fits g on top of `start`: a learnt one with so many bends, or a given one at the gain that suits it."""
    u, y, angles = start.u, family.y, start.angles
    if g.kind == LEARNT:
        chosen, places = start.bends, np.unique(np.quantile(u, [0.03, 0.97, *np.linspace(0.08, 0.92, 17)]))
        fewest = max(5, min(len(u), 2000) / 80)
        for _ in range(bends - len(chosen)):
            options = [np.sort(np.append(chosen, place)) for place in places]
            costs = [np.square(descent.learn(u, y, option, fewest)[1]).sum() for option in options]
            chosen = options[int(np.argmin(costs))] if math.isfinite(min(costs)) else chosen
        return family.descend(family.with_g(angles, start.weights, g, chosen))
    one, size = family.straight(angles, np.ones(len(u))).weights, family.record.y_size
    unit = (start.weights - u.mean() * one) / (u.std() or 1.0)
    gains = [sign * gain for gain in (size, size**2, g.level, *np.logspace(-1.5, 1.5, 7)) for sign in (1, -1)]
    weights = [gain * (unit + shift * one) for gain in gains for shift in (0, -1, 1, -4, 4)]
    tried = [family.with_g(angles, each, g, np.empty(0)) for each in weights]
    return cheapest(family.descend(each, 50) for each in sorted(tried, key=lambda each: each.cost)[:3])


class StructureSearch:
    """Searches the structures that `given` allows. It calls `report` with the share that is done."""

    def __init__(self, record: ScaledRecord, given: Auto, report: Callable[[float], None]) -> None:
        self.record, self.given, self.report = record, given, report

    def _allowed(self, n: int, m: int, delay: int) -> Orders | None:
        given, length = self.given, len(self.record.y)
        if not (0 <= n <= HIGHEST_ORDER and 1 <= m <= HIGHEST_ORDER and delay >= -1):
            return None
        orders = Orders(*given.orders(n, m, delay))
        enough_samples = length - orders.skipped >= 2.5 * (2 * orders.n + orders.m + 1) and orders.delay <= length // 2
        return orders if enough_samples or orders == given.orders() else None

    def _best(self, fits: list[Candidate]) -> Candidate:
        best, *others = sorted(fits, key=_parameters)
        for other in others:
            best = other if is_better(other, best, self.record.y) else best
        return best

    def _refit(self, orders: Orders, near: Candidate) -> Candidate:
        """A fit with other orders, started from a similar fit."""
        family = ModelFamily(self.record, orders)
        if near.g == STRAIGHT:
            return family.linear_fit(hints=[near.angles])
        slope = ModelFamily(self.record, near.orders).slope(near)
        wanted = near.u + near.errors * slope / (slope**2 + 0.2 * np.mean(slope**2) + 1e-300)
        targets = (np.pad(each, (near.orders.skipped, 0), "edge")[orders.skipped :] for each in (wanted, near.u))
        starts = (family.linear_fit(target, [near.angles], 5) for target in targets)
        return family.descend(cheapest(family.with_g(at.angles, at.weights, near.g, near.bends) for at in starts), 15)

    def _hill_climb(self, best: Candidate) -> Candidate:
        """Takes any small change of the orders that is better, until none is."""
        seen, moves = {best.orders}, list(_MOVES)
        while len(seen) < 80:
            for move in moves:
                orders = self._allowed(*(have + more for have, more in zip(best.orders, move, strict=True)))
                if orders is None or orders in seen:
                    continue
                seen.add(orders)
                if is_better(trial := self._refit(orders, best), best, self.record.y):
                    best, moves = trial, [move, *_MOVES]
                    break
            else:
                break
        return best

    def _linear(self) -> Candidate:
        delays = sorted({-1, *likely_delays(self.record.x, self.record.y)})
        starts = [self._allowed(n, m, delay) for delay in delays for n, m in ((0, 1), (1, 1), (2, 3), (4, 5), (6, 7))]
        wanted = dict.fromkeys([Orders(*self.given.orders()), *filter(None, starts)])
        fits = [ModelFamily(self.record, orders).linear_fit() for orders in wanted]
        self.report(0.2)
        best = self._best(fits)
        small = [fit for fit in fits if fit.orders.n <= max(2, self.given.n or 0)]
        prompt = [fit for fit in small if fit.orders.delay <= max(best.orders.delay // 2, self.given.delay or 0)]
        leaders = dict.fromkeys([best, self._best(small), self._best(prompt)])
        return self._best([self._hill_climb(fit) for fit in leaders])

    def _even_starts(self) -> Iterator[Candidate]:
        """Starting fits for an even g, such as u².

        Such a g hides the dynamics from a linear fit. They show in the principal Hessian direction (Li, 1992).
        """
        x, y, count = self.record.x, self.record.y, min(16, len(self.record.x) // 15)
        for delay in {-1, max(-1, likely_delays(x**2 - 1, y)[0] - 2)} if count > 1 else ():
            rows = lagged(x, 1 + delay, 1)[0]
            rows = np.array([np.append(np.zeros(lag), rows)[: len(x)] for lag in range(count)])
            powers, axes = np.linalg.eigh(rows @ rows.T)
            strong = powers > 1e-3 * powers[-1]
            rows = (axes[:, strong] / np.sqrt(powers[strong])).T @ rows
            curvatures, axes = np.linalg.eigh((rows * (y - y.mean())) @ rows.T)
            u = axes[:, abs(curvatures).argmax()] @ rows * math.sqrt(len(x))
            for orders in filter(None, {self._allowed(2, 3, each) for each in (delay, likely_delays(x, u)[0])}):
                yield ModelFamily(self.record, orders).linear_fit(u[orders.skipped :])

    def _with_best_curve(self, start: Candidate, g: Curve) -> Candidate:
        """Fits g on top of `start`. A learnt g gets as many bends as improve the criterion."""
        family, misses = ModelFamily(self.record, start.orders), 0
        if g.kind != LEARNT:
            return with_curve(family, start, g, 0)
        best = last = with_curve(family, family.straight(start.angles, start.u), g, 1)
        for bends in BENDS[1:]:
            if misses == 2 or not math.isfinite(last.cost) or 12 * bends > len(family.y):
                break
            last = with_curve(family, last, g, bends)
            best, misses = (last, 0) if is_better(last, best, self.record.y) else (best, misses + 1)
        return best

    def choose(self) -> tuple[Candidate, Candidate]:
        """The chosen model, and the best linear one."""
        linear, g, y = self._linear(), self.given.g, self.record.y
        if g == STRAIGHT:
            return linear, linear
        self.report(0.5)
        starts = [linear]
        if linear.cost > 0.1 * len(y):
            starts += self._even_starts()
            if orders := self._allowed(2, 2, linear.orders.delay):
                starts.append(ModelFamily(self.record, orders).linear_fit())
        curved = self._best([self._with_best_curve(start, g) for start in starts])
        self.report(0.7)
        free = self.given.nonlinearity is None
        if math.isfinite(curved.cost) and not (free and curved.cost > 0.95 * linear.cost):
            curved = self._hill_climb(curved)
            curved = self._best([curved, self._with_best_curve(curved, g)])
        return self._curved_or_linear(curved, linear), linear

    def _curved_or_linear(self, curved: Candidate, linear: Candidate) -> Candidate:
        is_clearly_better = curved.cost < MAX_CURVE_COST * linear.cost and is_better(curved, linear, self.record.y)
        return curved if is_clearly_better or self.given.nonlinearity else linear

    def confirm(self, chosen: Candidate, linear: Candidate) -> tuple[Candidate, Candidate]:
        """Refits a choice on the whole record, where u may reach a bend that the start did not show."""
        chosen, linear = (ModelFamily(self.record, fit.orders).refit(fit) for fit in (chosen, linear))
        if self.given.g == STRAIGHT:
            return linear, linear
        if self.given.g.kind != LEARNT:
            return chosen, linear
        curves = [self._with_best_curve(chosen, self.given.g), *([chosen] if chosen.g.knots else [])]
        return self._curved_or_linear(self._best(curves), linear), linear
