"""Records a run for playback, projected onto two coordinates and thinned to a bounded size."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.engine import gate as log
from swarmcore.engine.declaration import Scene
from swarmcore.engine.driver import Driver
from swarmcore.engine.moves import slots
from swarmcore.studies.runs import RunSpec

MAX_FRAMES = 400
MOVE_BYTES, POPULATION_BYTES = 2_500_000, 1_500_000
PROFILE_AGENTS, PROFILE_COORDINATES = 40, 30
CURVE_ROWS = 1500


class Frame(NamedTuple):
    """One iteration; number 0 is the start. Populations and best points are rows of (a, b, cost).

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
    evaluations: int
    population: Floats
    best: Floats
    gains: Floats
    tabu: Floats | None


@dataclass(frozen=True, eq=False)
class Trace:
    run: RunSpec
    axes: tuple[int, int]
    frames: list[Frame] = field(repr=False)
    history: Floats = field(repr=False)
    best_x: Floats = field(repr=False)
    best_f: float
    bad_points: int

    @property
    def thinning(self) -> str:
        """What was left out for display, or nothing."""
        total, shown = self.frames[-1].iteration, len(self.frames) - 1
        explained = sum(frame.moves is not None for frame in self.frames[1:])
        if explained == total:
            return ""
        kept = (
            f"{shown:,} of {total:,} iterations are shown" if shown < total else f"all {total:,} iterations are shown"
        )
        return f"Thinned for display: {kept}" + (f", {explained:,} move by move." if explained < shown else ".")


def profile_coordinates(dim: int) -> list[int]:
    """Those that the parallel-coordinates chart shows."""
    return [round(place) for place in np.linspace(0, dim - 1, min(dim, PROFILE_COORDINATES))]


class _Recorder:
    def __init__(self, driver: Driver, axes: tuple[int, int]) -> None:
        self.driver, self.axes = driver, list(axes)
        self.numbers, self.vectors = slots(driver.algorithm)
        self.frames: list[Frame] = []
        self.profiled = profile_coordinates(driver.problem.dim) if driver.problem.dim > 2 else []
        self.move_bytes = self.last_move_bytes = 0

    def _project(self, rows: Floats) -> Floats:
        head = rows[:, : log.HEAD + self.numbers]
        vectors = rows[:, head.shape[1] :].reshape(len(rows), self.vectors, -1)
        moved = np.where(head[:, log.COORDINATE] < 0, self.axes[0], head[:, log.COORDINATE]).astype(int)
        along = np.take_along_axis(vectors, moved[:, None, None], axis=2)
        return np.hstack([head, np.concatenate([vectors[:, :, self.axes], along], axis=2).reshape(len(rows), -1)])

    def _scene(self, before: Floats) -> Scene:
        driver = self.driver
        scene = driver.algorithm.scene(driver.state, driver.p, before[:, :2]) if driver.algorithm.scene else Scene()
        groups = None if scene.groups is None or not driver.iteration else scene.groups.copy()
        return scene._replace(groups=groups, tabu=None if scene.tabu is None else scene.tabu[:, self.axes])

    def _moment(self) -> Moment:
        driver = self.driver
        placed = ~np.isnan(driver.state.f)
        population = np.column_stack([driver.state.x[:, self.axes], driver.state.f])[placed]
        best = np.append(driver.best_x[self.axes], driver.gate["best_f"])
        return Moment(
            driver.evaluations,
            population,
            best,
            driver.gate["gains"].copy(),
            self._scene(population[:0]).tabu,
        )

    def record(self, iteration: int, allowance: float) -> None:
        """Run up to this iteration and keep it as a frame, with its moves if `allowance` bytes leave room."""
        driver, chunks = self.driver, []
        skips = iteration > driver.iteration + 1
        if skips:
            driver.advance(iteration - 1)
        before = self._moment() if skips or not self.frames else self.frames[-1].after
        room, size = MOVE_BYTES - self.move_bytes, 0

        def keep(rows: Floats) -> None:
            nonlocal size
            size += len(rows) * 8 * (log.HEAD + self.numbers + 3 * self.vectors)
            if size <= room:
                chunks.append(self._project(rows))

        wanted = not driver.finished and self.move_bytes + self.last_move_bytes <= allowance
        driver.advance(iteration, on_moves=keep if wanted else None)
        moves = np.concatenate(chunks) if chunks and size <= room else None
        self.last_move_bytes = size if size and iteration else self.last_move_bytes
        self.move_bytes += 0 if moves is None else size
        self.frames.append(self._frame(before, skips or not self.frames, moves))

    def _frame(self, before: Moment, own_start: bool, moves: Floats | None) -> Frame:
        driver, problem = self.driver, self.driver.problem
        shares = (driver.population()[0] - problem.lower) / (problem.upper - problem.lower)
        spread = driver.population()[0] - driver.best_x  # near the best, where floats are fine
        spread = (spread - spread.mean(axis=0)) / (problem.upper - problem.lower) if len(spread) else spread
        diversity = float(np.sqrt((spread**2).mean(axis=1)).mean()) if len(spread) else math.nan
        best = (driver.best_x - problem.lower) / (problem.upper - problem.lower)
        profile = np.vstack([best, shares[:PROFILE_AGENTS]])[:, self.profiled]
        gauges = [float(driver.p[gauge.field]) if driver.iteration else math.nan for gauge in driver.algorithm.gauges]
        scene = self._scene(before.population if driver.iteration else before.population[:0])
        start = before if own_start else None
        return Frame(
            driver.iteration,
            driver.evaluations,
            start,
            self._moment(),
            moves,
            scene,
            diversity,
            gauges,
            profile,
        )


def record_trace(run: RunSpec, axes: tuple[int, int] = (0, 1), watch: Callable[[Driver], None] | None = None) -> Trace:
    """Early iterations are all kept; later ones ever more sparsely. The run itself is not affected."""
    driver = run.driver()
    if watch:
        watch(driver)
    axes = (0, 0) if driver.problem.dim == 1 else axes
    recorder = _Recorder(driver, axes)
    recorder.record(0, MOVE_BYTES)
    most = int(np.clip(POPULATION_BYTES // (48 * max(len(driver.state.f), 1)), 6, MAX_FRAMES))
    start = driver.evaluations
    while not driver.finished:
        done, gate = driver.iteration, driver.gate
        pace = max(driver.evaluations - start, 1) / done if done else 1
        left = min(gate["max_iters"] - done, (gate["max_evals"] - driver.evaluations) / pace)
        frames_left = max(most - len(recorder.frames), 1)
        stride = max(1, min(math.ceil(left / frames_left), done // 8 if frames_left > most / 2 else left))
        share = len(recorder.frames) / (len(recorder.frames) + min(left, frames_left))
        recorder.record(done + int(stride), MOVE_BYTES * min(1.0, 0.4 + 0.6 * share))
    return Trace(
        run,
        axes,
        recorder.frames,
        driver.history(CURVE_ROWS),
        driver.best_x,
        driver.best_f,
        driver.bad_points,
    )
