"""What is kept of a run for playback. It has the same form for every picture."""

from dataclasses import dataclass, field
from typing import NamedTuple

from swarmcore.arrays import Floats, Ints
from swarmcore.kernels.declaration import Scene
from swarmcore.studies.runs import RunSpec


class Moment(NamedTuple):
    """The swarm between two iterations.

    A point is a row of (a, b, cost), where the picture chooses a and b. The cost is as the algorithm saw it, so under
    constraints it may stand for a violation. `memory` is what the algorithm remembers, such as its tabu points.
    `agents` has the numbers of the population's rows, where some agents are missing.
    """

    evaluations: int
    population: Floats
    best: Floats
    gains: Floats
    memory: Floats | None
    agents: Ints | None


class Frame(NamedTuple):
    """One iteration; number 0 is the start.

    `before` is None if the frame before this one is the iteration before. `moves` has the log's rows, with each
    vector cut to three numbers; it is None if they were not recorded. `solutions` has as much of the agents' whole
    solutions as the picture shows.
    """

    iteration: int
    evaluations: int
    before: Moment | None
    after: Moment
    moves: Floats | None
    scene: Scene
    diversity: float
    gauges: list[float]
    solutions: Floats


@dataclass(frozen=True, eq=False)
class Trace:
    """A run's frames, with its curve and its result."""

    run: RunSpec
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
