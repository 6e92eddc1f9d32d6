"""The automatic fit: least squares surveys the structures, a swarm searches the chosen one, and both are polished."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.identify.choosing import Survey, with_curve
from swarmcore.identify.descent import STRAIGHT, Candidate, Family, Orders, Scaled, cheapest, learn
from swarmcore.identify.model import LEARNT, SEARCHED_SAMPLES, Auto, Wiener
from swarmcore.identify.stability import WIDEST_ANGLE, angles_of, of_sections
from swarmcore.problems.problem import Problem

_POLISHING_STEPS, _IDLE_BENDS = 100, 4
_LINEAR_ALGEBRA = ThreadpoolController()


def one_thread() -> Any:
    """The matrices are small, so more threads would only wait for each other."""
    return _LINEAR_ALGEBRA.limit(limits=1, user_api="blas")


class Choice(NamedTuple):
    """What the survey found. The orders were chosen on the first `length` samples."""

    chosen: Candidate
    linear: Candidate
    length: int


def choose(record: Scaled, wishes: Auto, report: Callable[[float], None]) -> Choice:
    length = SEARCHED_SAMPLES + 2 * (wishes.delay or 0)
    while any(each[: length * 3 // 4].std() < 0.5 for each in (record.x, record.y)) and length < len(record.x):
        length *= 2  # so far the record is quiet
    chosen, linear = Survey(record.head(length), wishes, report).choose()
    if not math.isfinite(chosen.cost):
        raise InputError("This g is undefined on the record, or has too few values to bend at.", "nonlinearity")
    if length < len(record.x):
        chosen, linear = Survey(record, wishes, report).confirm(chosen, linear)
    return Choice(chosen, linear, length)


def polished(record: Scaled, start: Candidate) -> tuple[Wiener, Candidate]:
    family = Family(record, start.orders)
    final = family.descend(family.again(start), _POLISHING_STEPS)
    return family.in_units(final), final


def _output(record: Scaled, model: Candidate, u: Floats) -> Floats:
    is_given = model.g.kind not in (LEARNT, STRAIGHT.kind)
    return model.g(u) / record.y_size + model.lift if is_given else model.g(u)


def without_input(record: Scaled, model: Candidate, length: int) -> Floats:
    """The output over `length` samples of the same model with b = 0, in the record's units.

    The rest is fitted again: merely striking b out would credit the input with a ramp that its offset makes.
    """
    orders, family = model.orders, Family(replace(record, x=np.zeros(len(record.x))), model.orders)
    fits = [family.linear_fit(hints=[model.angles], steps=_POLISHING_STEPS)]
    if model.g != STRAIGHT and orders.n:
        struck_out = np.append(np.zeros(orders.m), model.weights[orders.m :])
        for weights in (struck_out, family.straight(model.angles, model.u).weights):
            # The curve is also tried as it is, since learning it again fails where a piece has lost its samples.
            u = family.filtered(model.angles, weights @ family.forcing)
            kept = replace(model, weights=weights, u=u, errors=family.y - _output(record, model, u))
            fits += [kept, family.descend(family.through(model.angles, weights, model.g, model.bends))]
        if np.ptp(fits[0].u):  # as a sine that g cuts to a square wave
            fits.append(with_curve(family, fits[0], model.g, min(len(model.bends), _IDLE_BENDS)))
    best, onward = cheapest(fits), Family(replace(record, x=np.zeros(length), y=np.zeros(length)), orders)
    output = _output(record, best, onward.filtered(best.angles, best.weights @ onward.forcing))
    return np.asarray(record.y_mean + record.y_size * np.append(record.y[: orders.skipped], output))


class Search:
    """What a swarm sees: a point in [−1, 1] for each reflection coefficient, and for b's direction if g is bent.

    The rest is solved exactly for each point, so the gain has no bound. Of the survey it knows the structure alone.
    """

    def __init__(self, record: Scaled, chosen: Candidate) -> None:
        self.family = Family(record, chosen.orders)
        self.g, self.bends = chosen.g, len(chosen.bends)
        n, m, delay = self.family.orders
        # With a term in b for each pole, each mode gets its own weight, so a swarm can find them one at a time.
        roomy = len(self.family.y) > 10 * n
        self.modal = Family(self.family.record, Orders(n, max(m, n), delay)) if roomy else self.family
        self.dim = n + (0 if self.g == STRAIGHT else m)

    @property
    def problem(self) -> Problem:
        return Problem(self._cost, [(-1.0, 1.0)] * self.dim, name="wiener")

    def _angles(self, point: Floats) -> Floats:
        """The sine gives more room to poles near the unit circle, where sampled plants have them."""
        return angles_of(of_sections(np.sin(np.pi / 2 * point[: self.family.orders.n]) * math.tanh(WIDEST_ANGLE)))

    def _inner(self, point: Floats) -> Floats:
        n, m, _ = self.family.orders
        rows = self.family.filtered(self._angles(point), self.family.forcing[:m])
        return np.asarray(point[n:] / np.sqrt(np.einsum("ij,ij->i", rows, rows) / rows.shape[1] + 1e-300) @ rows)

    def _cost(self, point: Floats) -> float:
        if self.g == STRAIGHT:
            return self.modal.straight(self._angles(point)).cost
        u = self._inner(point)
        errors = learn(u, self.family.y, np.linspace(u.min(), u.max(), 8)[1:-1])[1]
        return float(errors @ errors)

    def linear_part(self, point: Floats) -> Candidate:
        return self.family.straight(self._angles(point), None if self.g == STRAIGHT else self._inner(point))

    def coefficients(self, point: Floats) -> tuple[float, ...]:
        """a and b at a point, with b such that u is as large as the output."""
        part = self.linear_part(point)
        if self.g != STRAIGHT:
            u = part.u - part.u.mean()
            gain = math.copysign(1 / (u.std() or 1.0), u @ self.family.y)
            part = self.family.straight(part.angles, gain * part.u)
        model = self.family.in_units(part)
        return model.a + model.b

    def candidate(self, point: Floats) -> Candidate:
        start = self.linear_part(point)
        if self.g == STRAIGHT:
            modes = self.modal.descend(self.modal.straight(start.angles))
            return cheapest(self.family.descend(each) for each in (start, self.family.straight(modes.angles)))
        for bends in range(min(2, self.bends), self.bends, 3) if self.g.kind == LEARNT else ():
            start = with_curve(self.family, start, self.g, bends)
        return with_curve(self.family, start, self.g, self.bends)

    def alone(self, point: Floats) -> float:
        """The fit in per cent at a point, before any polish, with a coarse g if that is bent."""
        cost = self.linear_part(point).cost if self.g == STRAIGHT else self._cost(point)
        return 100 * (1 - math.sqrt(cost / len(self.family.y)) / float(self.family.y.std()))
