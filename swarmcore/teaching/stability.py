"""Where a particle swarm converges, oscillates or explodes, measured by running it."""

import functools
from typing import NamedTuple

import numpy as np

from swarmcore.algorithms.particles.pso import PSO
from swarmcore.arrays import Floats
from swarmcore.engine.driver import Budget, Driver
from swarmcore.problems.benchmarks import benchmark

BEHAVIOURS = ("converges", "oscillates", "explodes")
ITERATIONS, PARTICLES, REPEATS = 200, 30, 10
AT_REST, AT_WALLS = 1e-3, 0.25
METHOD = (
    f"Each cell is a run of {PARTICLES} particles for {ITERATIONS} iterations on a bowl, with no speed limit and "
    f"walls that take no speed away. It converges if the typical particle has come within {AT_REST:.1%} of the box "
    f"of the best point, and explodes if over {AT_WALLS:.0%} of the particles are thrown against the walls."
)


class StabilityMap(NamedTuple):
    """The behaviour for each inertia and pull. `kinds` indexes BEHAVIOURS, with a row for each pull."""

    inertias: Floats
    pulls: Floats
    kinds: Floats

    def at(self, inertia: float, pull: float) -> set[str]:
        """What the cell under a setting shows. A setting on an edge touches several cells, and one off the map none."""
        rows, columns = (
            abs(centres - value) <= 0.501 * (centres[1] - centres[0])
            for centres, value in ((self.pulls, pull), (self.inertias, inertia))
        )
        return {BEHAVIOURS[int(kind)] for kind in self.kinds[rows][:, columns].ravel()}


def behaviour(inertia: float, pull: float, seed: int = 1) -> str:
    """Which of `BEHAVIOURS` a swarm shows with this setting, by the rule in `METHOD`."""
    unhindered = {"v_max": 100.0, "wall": "keep"}
    params = {"particles": PARTICLES, "w_max": inertia, "w_min": inertia, "c1": pull, "c2": pull, **unhindered}
    problem = benchmark("sphere")
    driver = Driver(problem, PSO, params, Budget(max_iters=ITERATIONS), seed=seed)
    driver.advance()
    positions, _ = driver.population()
    if ((positions == problem.lower) | (positions == problem.upper)).any(axis=1).mean() > AT_WALLS:
        return "explodes"
    distances = np.abs((positions - driver.best_x) / (problem.upper - problem.lower)).max(axis=1)
    return "converges" if np.median(distances) < AT_REST else "oscillates"


@functools.cache
def stability_map() -> StabilityMap:
    inertias, pulls = np.arange(0, 25) / 20, np.arange(1, 21) / 5
    kinds = [[BEHAVIOURS.index(behaviour(float(w), float(c))) for w in inertias] for c in pulls]
    return StabilityMap(inertias, pulls, np.array(kinds, dtype=float))
