"""The two chaotic maps, looked at on their own and beside uniform draws."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms import chaos
from swarmcore.arrays import Floats
from swarmcore.kernels.jit import entry

DRAWS, BINS, PROBES, COBWEB_STEPS = 20_000, 20, 20, 40
START, LONGEST_PERIOD = 0.3141, 32


class Family(NamedTuple):
    """A map with a growth parameter. The papers use its largest value."""

    name: str
    parameter: str
    step: Callable[[Any, Any], Any]
    low: float
    growth: tuple[float, float]

    def growth_at(self, share: float) -> float:
        """`share` runs from 0, at the least growth, to 1 at the papers'."""
        return float(np.interp(share, (0, 1), self.growth))


FAMILIES = (
    Family("Logistic map, r·y·(1 − y)", "r", lambda r, y: r * y * (1 - y), 0.0, (2.6, 4.0)),
    Family("Self-map, 1 − a·z²", "a", lambda a, z: 1 - a * z * z, -1.0, (0.39, 2.0)),
)


class Portrait(NamedTuple):
    """One map at one growth. Each array has a row of x and a row of y."""

    family: Family
    growth: float
    bifurcation: Floats
    graph: Floats
    cobweb: Floats


class Sampling(NamedTuple):
    """Draws scaled to (0, 1): their density in each bin, the share in the outer fifth, and a search's miss."""

    density: Floats
    at_edges: float
    miss: float


def portrait(family: Family, share: float) -> Portrait:
    growths = np.linspace(*family.growth, 180)
    orbit = [np.full_like(growths, START)]
    for _ in range(240):
        orbit.append(family.step(growths, orbit[-1]))
    late = np.array(orbit[-40:])
    growth, path = family.growth_at(share), [START]
    for _ in range(COBWEB_STEPS):
        path.append(family.step(growth, path[-1]))
    doubled, across = np.repeat(path, 2), np.linspace(family.low, 1, 101)
    bifurcation = np.array([np.tile(growths, len(late)), late.ravel()])
    graph = np.array([across, family.step(growth, across)])
    return Portrait(family, growth, bifurcation, graph, np.array([doubled[:-1], doubled[1:]]))


def period(family: Family, share: float) -> int:
    """The length of the cycle that the sequence settles on, or 0 if it has found no short one in 2,000 steps."""
    growth, path = family.growth_at(share), [START]
    for _ in range(2000):
        path.append(family.step(growth, path[-1]))
    late = np.array(path[-4 * LONGEST_PERIOD :])
    cycles = (steps for steps in range(1, LONGEST_PERIOD + 1) if abs(late[steps:] - late[:-steps]).max() < 1e-4)
    return next(cycles, 0)


@entry
def _draw(rng: Generator, logistic: Floats, self_map: Floats) -> None:
    y, z = chaos.seed_logistic(rng), chaos.seed_self_map(rng)
    for n in range(len(logistic)):
        y, z = chaos.logistic(rng, y), chaos.self_map(rng, z)
        logistic[n], self_map[n] = y, (z + 1.0) / 2.0


@functools.lru_cache(maxsize=8)
def samplings(seed: int) -> dict[str, Sampling]:
    """The engine's own sequences. The miss is the mean distance from a uniform target to the nearest probe."""
    rng = np.random.Generator(np.random.SFC64(seed))
    draws = {"logistic map": np.empty(DRAWS), "self-map": np.empty(DRAWS), "uniform": rng.random(DRAWS)}
    _draw(rng, draws["logistic map"], draws["self-map"])
    targets = rng.random((DRAWS // PROBES, 1))
    return {
        name: Sampling(
            np.histogram(values, BINS, (0, 1), density=True)[0],
            float((abs(values - 0.5) > 0.4).mean()),
            float(abs(values.reshape(-1, PROBES) - targets).min(axis=1).mean()),
        )
        for name, values in draws.items()
    }
