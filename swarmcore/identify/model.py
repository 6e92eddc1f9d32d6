"""A fitted Wiener model in the units of its record, and what may be asked of an automatic fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, unknown, whole_number
from swarmcore.problems.wiener import MAX_DELAY, MAX_ORDER, NONLINEARITIES, Structure

LEARNT = "learnt"
SEARCHED_SAMPLES = 4000  # of a longer record, an automatic fit searches the start and polishes on the whole


def through_knots(u: Floats, knots: Any, values: Any) -> Floats:
    """A piecewise linear function of u, which goes straight on beyond its first and last knots."""
    first, last = ((values[i + 1] - values[i]) / (knots[i + 1] - knots[i]) for i in (0, -2))
    beyond = first * np.minimum(u - knots[0], 0) + last * np.maximum(u - knots[-1], 0)
    return np.asarray(np.interp(u, knots, values) + beyond)


@dataclass(frozen=True)
class Curve:
    """The nonlinearity g. Its `kind` is one of `NONLINEARITIES`, or `LEARNT` if it goes `through_knots`."""

    kind: str = "identity"
    level: float = 1.0
    formula: str = ""
    knots: tuple[float, ...] = ()
    values: tuple[float, ...] = ()

    @property
    def alone(self) -> Structure:
        """A given g as a structure with no dynamics, except for a delay of one sample."""
        return Structure(0, 1, 0, self.kind, self.level, self.formula)

    def __call__(self, u: Floats) -> Floats:
        if self.kind == LEARNT:
            return through_knots(u, self.knots, self.values)
        return u if self.kind == "identity" else self.alone.simulate([1.0], np.append(u, 0.0))[1:]


@dataclass(frozen=True)
class Auto:
    """A structure to be chosen from the record, apart from what is not None here. `LEARNT` insists on a curve."""

    n: int | None = None
    m: int | None = None
    delay: int | None = None
    nonlinearity: str | None = None
    level: float = 1.0
    formula: str = ""
    offsets: tuple[float, ...] | None = None  # of the input and the output

    def __post_init__(self) -> None:
        if self.offsets is not None and not (len(self.offsets) == 2 and (np.abs(self.offsets) < 1e100).all()):
            raise InputError("Give two finite offsets, the input's and the output's, such as 3, 50.", "offsets")
        n, m, delay = self.orders()
        whole_number("n", n, 0, MAX_ORDER)
        whole_number("m", m, 1, MAX_ORDER)
        whole_number("delay", delay, -1, MAX_DELAY)
        if self.g.kind not in (*NONLINEARITIES, LEARNT):
            raise unknown("nonlinearity", self.g.kind, [*NONLINEARITIES, LEARNT])
        if self.g.kind != LEARNT:
            _ = self.g.alone  # a bad formula or level is refused now

    def orders(self, n: int = 0, m: int = 1, delay: int = -1) -> tuple[int, int, int]:
        """These orders, except those that the user has fixed. The defaults are the smallest allowed."""
        return (
            n if self.n is None else self.n,
            m if self.m is None else self.m,
            delay if self.delay is None else self.delay,
        )

    @property
    def g(self) -> Curve:
        kind = self.nonlinearity or LEARNT
        return Curve(kind) if kind in (LEARNT, "identity") else Curve(kind, self.level, self.formula)

    @property
    def overridden(self) -> bool:
        return any(each is not None for each in (self.n, self.m, self.delay, self.nonlinearity, self.offsets))


@dataclass(frozen=True)
class Wiener:
    """A Wiener model: linear dynamics, and then a curve g.

    u(t) = −a1·u(t−1) − … + b0·v(t−1−delay) + …, where v = x − input_offset; y = output_offset + g(u).

    A `delay` of −1 gives a term in x(t). `initial` is the `zi` of SciPy's `lfilter`, or empty for a start from rest.
    """

    a: tuple[float, ...]
    b: tuple[float, ...]
    delay: int = 0
    g: Curve = Curve()
    input_offset: float = 0.0
    output_offset: float = 0.0
    initial: tuple[float, ...] = ()

    @classmethod
    def of(cls, structure: Structure, theta: Floats) -> "Wiener":
        g, values = Curve(structure.nonlinearity, structure.level, structure.formula), tuple(theta.tolist())
        return cls(values[: structure.n], values[structure.n :], structure.delay, g)

    @property
    def names(self) -> list[str]:
        return Structure(len(self.a), len(self.b)).names

    @property
    def numerator(self) -> list[float]:
        return [0.0] * (1 + self.delay) + list(self.b)

    @property
    def denominator(self) -> list[float]:
        return [1.0, *self.a]

    @property
    def poles(self) -> Any:
        return np.roots(self.denominator).astype(complex)

    def inner(self, x: Floats) -> Floats:
        """u, the signal between the dynamics and g."""
        from scipy.signal import lfilter  # slow to import

        state = self.initial or np.zeros(max(len(self.a), self.delay + len(self.b)))
        return np.asarray(lfilter(self.numerator, self.denominator, x - self.input_offset, zi=state)[0])

    def simulate(self, x: Floats) -> Floats:
        """The output without noise."""
        with np.errstate(all="ignore"):
            return self.output_offset + self.g(self.inner(x))
