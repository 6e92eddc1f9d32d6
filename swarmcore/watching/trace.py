"""Records a run for playback, projected onto two coordinates and thinned to a bounded size."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats, Ints
from swarmcore.engine.driver import Driver, Leg
from swarmcore.engine.moves import slots
from swarmcore.kernels import gate as log
from swarmcore.kernels.declaration import Scene
from swarmcore.kernels.jit import entry
from swarmcore.problems.problem import Problem
from swarmcore.studies.runs import RunSpec
from swarmcore.watching.landscape import free_coordinates, shown_axes

MAX_FRAMES = 400
MOVE_BYTES, POPULATION_BYTES = 2_500_000, 1_500_000
PROFILE_AGENTS, PROFILE_COORDINATES = 40, 30
CURVE_ROWS = 1500
_NO_SCENE, _NO_PROFILE = Scene(), np.empty((0, 0))


class Frame(NamedTuple):
    """One iteration; number 0 is the start. Populations and best points are rows of (a, b, cost).

    Costs are as the algorithm saw them, so under constraints one may stand for a violation.

    `moves` has the log's rows, each vector cut to its coordinates a, b and j; None if they were not recorded.
    `before` is None if the frame before this one is the iteration before.
    """

    iteration: int
    evaluations: int
    before: "Moment | None"
    after: "Moment"
    moves: Floats | None
    scene: Scene
    diversity: float
    gauges: list[float]
    profile: Floats


class Moment(NamedTuple):
    """`agents` has the numbers of the population's rows, where some agents are missing."""

    evaluations: int
    population: Floats
    best: Floats
    gains: Floats
    tabu: Floats | None
    agents: Ints | None


@dataclass(frozen=True, eq=False)
class Trace:
    run: RunSpec
    axes: tuple[int, int]
    frames: list[Frame] = field(repr=False)
    history: Floats = field(repr=False)
    best_x: Floats = field(repr=False)
    best_f: float
    bad_points: int
    violation: float = 0.0
    stop_reason: str | None = None
    caution: str = ""

    @property
    def thinning(self) -> str:
        """What was left out for display, or nothing."""
        total, shown = self.frames[-1].iteration, len(self.frames) - 1
        explained = sum(frame.moves is not None for frame in self.frames[1:])
        if explained == total:
            return ""
        kept = "every iteration is shown"
        if shown < total:
            kept = f"{shown:,} of {total:,} iterations {'is' if shown == 1 else 'are'} shown"
        return f"Thinned for display: {kept}" + (f", {explained:,} move by move." if explained < shown else ".")


def profile_coordinates(problem: Problem) -> list[int]:
    """Those that the parallel-coordinates chart shows. It is not needed where the map shows all."""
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


class _Recorder:
    """Its work for each frame outweighs a default run, and a slider waits for it, so it makes few NumPy calls."""

    def __init__(self, driver: Driver, axes: tuple[int, int]) -> None:
        problem = driver.problem
        self.driver, self.axes, (self.lower, upper) = driver, axes, problem.search_box.T
        self.width = np.where(self.lower < upper, upper - self.lower, np.inf)
        self.undiluted = math.sqrt(problem.dim / len(free_coordinates(problem)))  # by coordinates that cannot vary
        self.frames: list[Frame] = []
        self.profiled = profile_coordinates(problem)
        self.move_bytes = self.last_move_bytes = 0
        numbers, vectors = slots(driver.algorithm)
        self.head = log.HEAD + numbers
        self.columns = self.head + 3 * vectors
        self.best_x, self.gains = driver.gate["best_x"][: problem.dim], driver.gate["gains"]

    def _scene(self, before: Floats) -> Scene:
        driver = self.driver
        if not driver.algorithm.scene:
            return _NO_SCENE
        scene = driver.algorithm.scene(driver.state, driver.p, before[:, :2])
        groups = None if scene.groups is None or not driver.iteration else scene.groups.copy()
        return scene._replace(groups=groups, tabu=None if scene.tabu is None else scene.tabu[:, self.axes])

    def _moment(self) -> tuple[Moment, float]:
        """With the population's diversity."""
        driver, (a, b) = self.driver, self.axes
        population = np.empty((len(driver.state.f), 3))
        placed, diversity = _survey(driver.state.x, driver.state.f, self.best_x, self.width, a, b, population)
        best = np.array([self.best_x[a], self.best_x[b], driver.gate["best_f"]])
        tabu = self._scene(population[:0]).tabu
        agents = np.flatnonzero(~np.isnan(driver.state.f)) if 0 < placed < len(population) else None
        moment = Moment(driver.evaluations, population[:placed], best, self.gains.copy(), tabu, agents)
        return moment, diversity * self.undiluted

    def record(self, iteration: int, allowance: float) -> Iterator[Leg]:
        """Run up to this iteration and keep it as a frame, with its moves if `allowance` bytes leave room."""
        driver, chunks = self.driver, []
        skips = iteration > driver.iteration + 1
        if skips:
            yield iteration - 1, None
        before = self._moment()[0] if skips or not self.frames else self.frames[-1].after
        room, size = MOVE_BYTES - self.move_bytes, 0

        def keep(rows: Floats) -> None:
            nonlocal size
            size += len(rows) * 8 * self.columns
            if size <= room:
                chunks.append(np.empty((len(rows), self.columns)))
                _project(rows, self.head, len(self.width), *self.axes, chunks[-1])

        wanted = not driver.finished and self.move_bytes + self.last_move_bytes <= allowance
        yield iteration, keep if wanted else None
        moves = np.concatenate(chunks) if chunks and size <= room else None
        self.last_move_bytes = size if size and iteration else self.last_move_bytes
        self.move_bytes += 0 if moves is None else size
        self.frames.append(self._frame(before, skips or not self.frames, moves))

    def _profile(self) -> Floats:
        if not self.profiled:
            return _NO_PROFILE
        state = self.driver.state
        x = state.x[np.flatnonzero(~np.isnan(state.f))[:PROFILE_AGENTS]]
        shares = (np.vstack([self.best_x, x]) - self.lower) / self.width
        return np.asarray(shares[:, self.profiled])

    def _frame(self, before: Moment, own_start: bool, moves: Floats | None) -> Frame:
        driver, iteration, (after, diversity) = self.driver, self.driver.iteration, self._moment()
        scene = self._scene(before.population if iteration else before.population[:0])
        return Frame(
            iteration,
            after.evaluations,
            before if own_start else None,
            after,
            moves,
            scene._replace(gaussian=scene.gaussian.along(*self.axes)) if scene.gaussian else scene,
            diversity,
            [float(driver.p[gauge.field]) if iteration else math.nan for gauge in driver.algorithm.gauges],
            self._profile(),
        )


def _legs(driver: Driver, recorder: _Recorder) -> Iterator[Leg]:
    """Early iterations are all kept; later ones ever more sparsely."""
    yield from recorder.record(0, MOVE_BYTES)
    most = int(np.clip(POPULATION_BYTES // (48 * max(len(driver.state.f), 1)), 6, MAX_FRAMES))
    start, max_iters, max_evals = driver.evaluations, int(driver.gate["max_iters"]), int(driver.gate["max_evals"])
    while not driver.finished:
        done, spent = driver.iteration, driver.evaluations
        pace = max(spent - start, 1) / done if done else 1
        if 0 < (size := len(recorder.frames[-1].after.population)) < len(recorder.frames[0].after.population):
            pace = min(pace, size)  # a shrinking population has more iterations to come than its past suggests
        left = min(max_iters - done, (max_evals - spent) / pace)
        frames_left = max(most - len(recorder.frames), 1)
        stride = max(1, min(math.ceil(left / frames_left), done // 8 if frames_left > most / 2 else left))
        share = len(recorder.frames) / (len(recorder.frames) + min(left, frames_left))
        yield from recorder.record(done + int(stride), MOVE_BYTES * min(1.0, 0.4 + 0.6 * share))


def record_trace(run: RunSpec, axes: tuple[int, int] = (0, 1), watch: Callable[[Driver], None] | None = None) -> Trace:
    """The run itself is not affected."""
    driver = run.driver()
    if watch:
        watch(driver)
    axes = shown_axes(driver.problem, axes)
    recorder = _Recorder(driver, axes)
    driver.follow(_legs(driver, recorder))
    return Trace(
        run,
        axes,
        recorder.frames,
        driver.history(CURVE_ROWS),
        driver.best_x,
        driver.best_f,
        driver.bad_points,
        driver.violation,
        driver.stop_reason,
        driver.caution,
    )
