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


class ChaoticMap(NamedTuple):
    """A map with a growth parameter. The papers use its largest value."""

    name: str
    parameter: str
    step: Callable[[Any, Any], Any]
    low: float
    growth: tuple[float, float]

    def growth_at(self, share: float) -> float:
        """The growth parameter at a `share` from 0, the least, to 1, the papers' value."""
        return float(np.interp(share, (0, 1), self.growth))

    def orbit(self, growth: Any, steps: int) -> Floats:
        """The sequence from `START`. For an array of growths, it has a column for each."""
        values = [np.full_like(growth, START)]
        for _ in range(steps):
            values.append(self.step(growth, values[-1]))
        return np.array(values)


MAPS = (
    ChaoticMap("Logistic map, r·y·(1 − y)", "r", lambda r, y: r * y * (1 - y), 0.0, (2.6, 4.0)),
    ChaoticMap("Self-map, 1 − a·z²", "a", lambda a, z: 1 - a * z * z, -1.0, (0.39, 2.0)),
)


class Diagrams(NamedTuple):
    """The bifurcation and cobweb diagrams of one map at one growth. Each array has a row of x and a row of y."""

    chaotic_map: ChaoticMap
    growth: float
    bifurcation: Floats
    graph: Floats
    cobweb: Floats


class Sampling(NamedTuple):
    """Draws scaled to (0, 1): their density in each bin, the share in the outer fifth, and a search's miss."""

    density: Floats
    at_edges: float
    miss: float


def diagrams(chaotic_map: ChaoticMap, share: float) -> Diagrams:
    growths = np.linspace(*chaotic_map.growth, 180)
    late, growth = chaotic_map.orbit(growths, 240)[-40:], chaotic_map.growth_at(share)
    doubled, across = np.repeat(chaotic_map.orbit(growth, COBWEB_STEPS), 2), np.linspace(chaotic_map.low, 1, 101)
    bifurcation = np.array([np.tile(growths, len(late)), late.ravel()])
    graph = np.array([across, chaotic_map.step(growth, across)])
    return Diagrams(chaotic_map, growth, bifurcation, graph, np.array([doubled[:-1], doubled[1:]]))


def period(chaotic_map: ChaoticMap, share: float) -> int:
    """The length of the cycle that the sequence settles on, or 0 if it has found no short one in 2,000 steps."""
    late = chaotic_map.orbit(chaotic_map.growth_at(share), 2000)[-4 * LONGEST_PERIOD :]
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
    """Draws from the engine's own chaotic sequences, and uniform ones.

    The miss is the mean distance from a uniform target to the nearest of `PROBES` draws.
    """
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
