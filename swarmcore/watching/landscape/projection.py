"""Projects a running swarm onto the two coordinates of the map."""

import math

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.engine.driver import Driver
from swarmcore.kernels import gate as log
from swarmcore.kernels.declaration import Scene
from swarmcore.kernels.jit import entry
from swarmcore.problems.problem import Problem
from swarmcore.watching.landscape.tiles import free_coordinates, shown_axes

PROFILE_AGENTS, PROFILE_COORDINATES = 40, 30
_NO_SCENE, _NO_POINTS = Scene(), np.empty((0, 2))


def profile_coordinates(problem: Problem) -> list[int]:
    """The coordinates that the parallel-coordinates chart shows. It is not needed where the map shows all."""
    free = free_coordinates(problem)
    places = np.linspace(0, len(free) - 1, min(len(free), PROFILE_COORDINATES))
    return [free[round(place)] for place in places] if len(free) > 2 else []


@entry
def _project(rows: Floats, head: int, dim: int, a: int, b: int, cut: Floats) -> None:
    """Cut each of the moves' vectors to its coordinates a, b and j."""
    for n in range(len(rows)):
        for column in range(head):
            cut[n, column] = rows[n, column]
        j = int(rows[n, log.COORDINATE]) if rows[n, log.COORDINATE] >= 0 else a
        for vector in range((rows.shape[1] - head) // dim):
            whole, part = head + vector * dim, head + vector * 3
            cut[n, part], cut[n, part + 1] = rows[n, whole + a], rows[n, whole + b]
            cut[n, part + 2] = rows[n, whole + j]


@entry
def _survey(x: Floats, f: Floats, best: Floats, width: Floats, a: int, b: int, shown: Floats) -> tuple[int, float]:
    """Fill `shown` with the agents that are placed. Returns their number, and their mean distance from their centre."""
    count = 0
    for i in range(len(f)):
        shown[i, 2] = 0.0
    for d in range(len(width)):
        count, centre = 0, 0.0
        for i in range(len(f)):
            if not math.isnan(f[i]):
                count, centre = count + 1, centre + (x[i, d] - best[d])  # from the best, where floats are fine
        for i in range(len(f)):
            shown[i, 2] += ((x[i, d] - best[d] - centre / count) / width[d]) ** 2
    count, distance = 0, 0.0
    for i in range(len(f)):
        if not math.isnan(f[i]):
            distance += math.sqrt(shown[i, 2] / len(width))
            shown[count, 0], shown[count, 1], shown[count, 2] = x[i, a], x[i, b], f[i]
            count += 1
    return count, distance / count


class LandscapeProjection:
    """A `SwarmProjection` in which a and b are two coordinates, and a solution is its shares of the box."""

    def __init__(self, driver: Driver, axes: tuple[int, int]) -> None:
        problem = driver.problem
        self.driver, self.axes, (self.lower, upper) = driver, shown_axes(problem, axes), problem.search_box.T
        self.width = np.where(self.lower < upper, upper - self.lower, np.inf)
        self.undiluted = math.sqrt(problem.dim / len(free_coordinates(problem)))  # by coordinates that cannot vary
        self.profiled, self.best_x = profile_coordinates(problem), driver.gate["best_x"][: problem.dim]

    def points(self) -> tuple[Floats, Floats, float]:
        state, (a, b) = self.driver.state, self.axes
        population = np.empty((len(state.f), 3))
        placed, diversity = _survey(state.x, state.f, self.best_x, self.width, a, b, population)
        best = np.array([self.best_x[a], self.best_x[b], self.driver.gate["best_f"]])
        return population[:placed], best, diversity * self.undiluted

    def cut_moves(self, rows: Floats, head: int, into: Floats) -> None:
        _project(rows, head, len(self.width), *self.axes, into)

    def memory(self) -> Floats | None:
        driver = self.driver
        tabu = driver.algorithm.scene(driver.state, driver.p, _NO_POINTS).tabu if driver.algorithm.scene else None
        return None if tabu is None else tabu[:, self.axes]

    def scene(self, before: Floats) -> Scene:
        driver = self.driver
        if not driver.algorithm.scene:
            return _NO_SCENE
        scene = driver.algorithm.scene(driver.state, driver.p, before[:, :2])
        return scene._replace(
            groups=None if scene.groups is None or not driver.iteration else scene.groups.copy(),
            tabu=None if scene.tabu is None else scene.tabu[:, self.axes],
            gaussian=scene.gaussian and scene.gaussian.along(*self.axes),
        )

    def solutions(self) -> Floats:
        if not self.profiled:
            return _NO_POINTS
        state = self.driver.state
        x = state.x[np.flatnonzero(~np.isnan(state.f))[:PROFILE_AGENTS]]
        shares = (np.vstack([self.best_x, x]) - self.lower) / self.width
        return np.asarray(shares[:, self.profiled])
