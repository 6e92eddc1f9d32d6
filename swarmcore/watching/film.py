"""Everything needed to play one run: its trace, its landscape, and the camera's shots of it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from swarmcore import wording
from swarmcore.convergence import Goal
from swarmcore.engine.driver import Driver
from swarmcore.studies.runs import RunSpec, run_seed
from swarmcore.watching.camera import shots
from swarmcore.watching.landscape import Landscape, Tile
from swarmcore.watching.trace import Trace, record_trace

OTHER_SEEDS = 15
WIDE_SIDE, CLOSE_SIDE = 121, 71
TILE_SECONDS = 0.4


@dataclass(frozen=True, eq=False)
class Film:
    """`shots` names the tile that the following camera uses in each frame."""

    trace: Trace
    landscape: Landscape = field(repr=False)
    tiles: list[Tile] = field(repr=False)
    shots: list[int] = field(repr=False)

    @property
    def goal(self) -> Goal:
        problem = self.landscape.problem
        return Goal(self.trace.run.problem.title, problem.optimum_f, problem.maximize).checked_against(
            self.trace.best_f
        )

    @property
    def outcome(self) -> str:
        """Such as "an error of 3e-9"."""
        shown = float(self.goal.shown(self.trace.best_f))
        if self.goal.optimum is None:
            return f"f = {wording.number(shown, 6)}"
        return f"an error of {wording.number(shown)}" if shown else "the optimum exactly"

    @property
    def notes(self) -> list[str]:
        trace, notes = self.trace, [self.trace.thinning]
        if trace.bad_points:
            notes.append(
                f"{trace.bad_points:,} of {trace.frames[-1].evaluations:,} points were bad: the function is "
                "undefined or infinite there, so they count as worst."
            )
        if self.goal.optimum != self.landscape.problem.optimum_f:
            notes.append("This run beat the stated optimum, so that cannot be the optimum. The curve shows f itself.")
        return [note for note in notes if note]


@dataclass(frozen=True)
class Filming:
    """The task of making a film."""

    run: RunSpec
    axes: tuple[int, int] = (0, 1)

    @property
    def key(self) -> str:
        return f"film {self.run.key} {self.axes}"

    @property
    def seconds(self) -> float:
        return self.run.seconds + 0.05

    @property
    def python_parts(self) -> set[str]:
        return set()  # a film holds compiled code, so it cannot be made in another process

    def execute(self, watch: Callable[[Driver], None] | None = None) -> Film:
        trace = record_trace(self.run, self.axes, watch)
        landscape = Landscape(self.run.problem.build(), trace.best_x, trace.axes)
        windows, chosen = shots(trace.frames, landscape.box)
        close = [landscape.tile(window, CLOSE_SIDE, TILE_SECONDS / len(windows)) for window in windows[1:]]
        return Film(trace, landscape, [landscape.tile(landscape.box, WIDE_SIDE, TILE_SECONDS), *close], chosen)


def with_other_seeds(run: RunSpec) -> list[RunSpec]:
    """The same setting on fixed seeds, to show what luck alone does."""
    return [RunSpec(run.problem, run.config, run.budget, run_seed(0, number)) for number in range(OTHER_SEEDS)]
