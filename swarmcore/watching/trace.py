"""Records a run for playback, thinned to a bounded size."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.engine.driver import Driver, Leg
from swarmcore.engine.moves import slots
from swarmcore.kernels import gate as log
from swarmcore.studies.runs import RunSpec
from swarmcore.watching.frames import Frame, Moment, Trace
from swarmcore.watching.pictures import PICTURES, SwarmProjection

MAX_FRAMES = 400
MOVE_BYTES, POPULATION_BYTES = 2_500_000, 1_500_000
CURVE_ROWS = 1500


class _Recorder:
    """Collects the frames of a run. A held slider waits for this work, so it makes few NumPy calls."""

    def __init__(self, driver: Driver, projection: SwarmProjection) -> None:
        self.driver, self.projection, self.gains = driver, projection, driver.gate["gains"]
        self.frames: list[Frame] = []
        self.move_bytes = self.last_move_bytes = 0
        numbers, vectors = slots(driver.algorithm)
        self.head = log.HEAD + numbers
        self.columns = self.head + 3 * vectors

    def _moment(self) -> tuple[Moment, float]:
        """The swarm now, and its diversity."""
        driver, (population, best, diversity) = self.driver, self.projection.points()
        agents = np.flatnonzero(~np.isnan(driver.state.f)) if 0 < len(population) < len(driver.state.f) else None
        moment = Moment(driver.evaluations, population, best, self.gains.copy(), self.projection.memory(), agents)
        return moment, diversity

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
                self.projection.cut_moves(rows, self.head, chunks[-1])

        wanted = not driver.finished and self.move_bytes + self.last_move_bytes <= allowance
        yield iteration, keep if wanted else None
        moves = np.concatenate(chunks) if chunks and size <= room else None
        self.last_move_bytes = size if size and iteration else self.last_move_bytes
        self.move_bytes += 0 if moves is None else size
        self.frames.append(self._frame(before, skips or not self.frames, moves))

    def _frame(self, before: Moment, own_start: bool, moves: Floats | None) -> Frame:
        driver, iteration, (after, diversity) = self.driver, self.driver.iteration, self._moment()
        scene = self.projection.scene(before.population if iteration else before.population[:0])
        gauges = [float(driver.p[gauge.field]) if iteration else math.nan for gauge in driver.algorithm.gauges]
        start, solutions = before if own_start else None, self.projection.solutions()
        return Frame(iteration, after.evaluations, start, after, moves, scene, diversity, gauges, solutions)


def _legs(driver: Driver, recorder: _Recorder) -> Iterator[Leg]:
    """The stretches of a run between its frames. Early iterations are all kept; later ones ever more sparsely."""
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
    """Makes the run and records it, which does not change its course. `axes` is passed to the picture."""
    driver = run.driver()
    if watch:
        watch(driver)
    recorder = _Recorder(driver, PICTURES[driver.problem.space.key].projection(driver, axes))
    driver.follow(_legs(driver, recorder))
    return Trace(
        run,
        recorder.frames,
        driver.history(CURVE_ROWS),
        driver.best_x,
        driver.best_f,
        driver.bad_points,
        driver.violation,
        driver.stop_reason,
        driver.caution,
    )
