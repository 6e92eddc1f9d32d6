"""The automatic fit. Least squares chooses a structure, a swarm searches it, and least squares polishes both fits."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.identify.choosing import StructureSearch, with_curve
from swarmcore.identify.descent import STRAIGHT, Candidate, ModelFamily, Orders, ScaledRecord, cheapest, learn
from swarmcore.identify.model import LEARNT, SEARCHED_SAMPLES, Auto, Wiener
from swarmcore.identify.stability import WIDEST_ANGLE, angles_of, of_sections
from swarmcore.problems.problem import Problem

_POLISHING_STEPS, _IDLE_BENDS = 100, 4
_LINEAR_ALGEBRA = ThreadpoolController()


def one_thread() -> Any:
    """A context in which linear algebra uses one thread. The matrices are too small to gain from more."""
    return _LINEAR_ALGEBRA.limit(limits=1, user_api="blas")


class ChosenStructure(NamedTuple):
    """The chosen model and the best linear one. The orders were chosen on the first `length` samples."""

    chosen: Candidate
    linear: Candidate
    length: int


def choose(record: ScaledRecord, given: Auto, report: Callable[[float], None]) -> ChosenStructure:
    """Chooses a structure on the start of a record, and checks it on the whole."""
    length = SEARCHED_SAMPLES + 2 * (given.delay or 0)
    while any(each[: length * 3 // 4].std() < 0.5 for each in (record.x, record.y)) and length < len(record.x):
        length *= 2  # so far the record is quiet
    chosen, linear = StructureSearch(record.head(length), given, report).choose()
    if not math.isfinite(chosen.cost):
        raise InputError("This g is undefined on the record, or has too few values to bend at.", "nonlinearity")
    if length < len(record.x):
        chosen, linear = StructureSearch(record, given, report).confirm(chosen, linear)
    return ChosenStructure(chosen, linear, length)


def polished(record: ScaledRecord, start: Candidate) -> tuple[Wiener, Candidate]:
    """The nearest least-squares optimum, in the record's units and as a candidate."""
    family = ModelFamily(record, start.orders)
    final = family.refit(start, _POLISHING_STEPS)
    return family.in_units(final), final


def _output(record: ScaledRecord, model: Candidate, u: Floats) -> Floats:
    is_given = model.g.kind not in (LEARNT, STRAIGHT.kind)
    return model.g(u) / record.y_size + model.g_offset if is_given else model.g(u)


def without_input(record: ScaledRecord, model: Candidate, length: int) -> Floats:
    """The output over `length` samples of the same model with b = 0, in the record's units.

    The rest is fitted again: merely striking b out would credit the input with a ramp that its offset makes.
    """
    orders, family = model.orders, ModelFamily(replace(record, x=np.zeros(len(record.x))), model.orders)
    fits = [family.linear_fit(hints=[model.angles], steps=_POLISHING_STEPS)]
    if model.g != STRAIGHT and orders.n:
        struck_out = np.append(np.zeros(orders.m), model.weights[orders.m :])
        for weights in (struck_out, family.straight(model.angles, model.u).weights):
            # The curve is also tried as it is, since learning it again fails where a piece has lost its samples.
            u = family.filtered(model.angles, weights @ family.forcing)
            kept = replace(model, weights=weights, u=u, errors=family.y - _output(record, model, u))
            fits += [kept, family.descend(family.with_g(model.angles, weights, model.g, model.bends))]
        if np.ptp(fits[0].u):  # as a sine that g cuts to a square wave
            fits.append(with_curve(family, fits[0], model.g, min(len(model.bends), _IDLE_BENDS)))
    best, onward = cheapest(fits), ModelFamily(replace(record, x=np.zeros(length), y=np.zeros(length)), orders)
    output = _output(record, best, onward.filtered(best.angles, best.weights @ onward.forcing))
    return np.asarray(record.y_mean + record.y_size * np.append(record.y[: orders.skipped], output))


class SwarmProblem:
    """The problem that a swarm solves for a chosen structure.

    It has a variable in [−1, 1] for each reflection coefficient, and for b's direction if g is not linear. The rest is
    solved exactly for each point, so the gain has no bound. The swarm is given the structure, but no coefficients.
    """

    def __init__(self, record: ScaledRecord, chosen: Candidate) -> None:
        self.family = ModelFamily(record, chosen.orders)
        self.g, self.bends = chosen.g, len(chosen.bends)
        n, m, delay = self.family.orders
        # With a term in b for each pole, each mode gets its own weight, so a swarm can find them one at a time.
        enough_samples = len(self.family.y) > 10 * n
        self.modal = ModelFamily(self.family.record, Orders(n, max(m, n), delay)) if enough_samples else self.family
        self.dim = n + (0 if self.g == STRAIGHT else m)

    @property
    def problem(self) -> Problem:
        return Problem(self._cost, [(-1.0, 1.0)] * self.dim, name="wiener")

    def _angles(self, point: Floats) -> Floats:
        """The poles at a point, as angles.

        The sine gives more room to poles near the unit circle, where sampled plants have them.
        """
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
