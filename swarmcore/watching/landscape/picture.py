"""The landscape under one finished run, and the camera's shots of it."""

import functools

from swarmcore import wording
from swarmcore.problems.problem import Problem
from swarmcore.watching.frames import Trace
from swarmcore.watching.landscape.camera import shots
from swarmcore.watching.landscape.tiles import SMALLEST_SIDE, Landscape, Tile, drawn_box, shown_axes

WIDE_SIDE, CLOSE_SIDE = 121, 71
TILE_SECONDS, MOST_CLOSE_UP_SECONDS = 0.4, 3.0


@functools.lru_cache(maxsize=32)
def _shared_overview(problem: Problem, axes: tuple[int, int]) -> Tile:
    landscape = Landscape(problem, drawn_box(problem).mean(axis=1), axes)
    return landscape.tile(landscape.box, WIDE_SIDE, TILE_SECONDS)


class LandscapePicture:
    """The slice through a run's best point.

    `overview` is the tile of the whole box. `shots` names the one of the `windows` that holds the swarm in each frame.
    """

    name = "landscape"

    def __init__(self, problem: Problem, trace: Trace, axes: tuple[int, int]) -> None:
        self.problem, self.trace, self.axes, spec = problem, trace, shown_axes(problem, axes), trace.run.problem
        self.landscape = Landscape(problem, trace.best_x, self.axes)
        shared = spec.build() if spec.in_suite else problem
        if shared.is_predictable and shared.dim <= 2:
            self.overview = _shared_overview(shared, self.axes)
        else:
            self.overview = self.landscape.tile(self.landscape.box, WIDE_SIDE, TILE_SECONDS)
        self.windows, self.shots = shots(trace.frames, self.landscape.box)
        self.notes = []
        if len(spec.x0) == 1 and len(start := spec.x0[0]) > 2:
            point = ", ".join(wording.number(each, 6) for each in start[:10]) + (", …" if len(start) > 10 else "")
            self.notes.append(f"The start is given in every coordinate, not only those of the map: ({point}).")

    def close_ups(self) -> list[Tile]:
        """A tile for each shot; or none, if the objective is so slow that even the coarsest would take long."""
        if len(self.windows) * SMALLEST_SIDE**2 * self.landscape.seconds_each > MOST_CLOSE_UP_SECONDS:
            return []
        return [self.landscape.tile(each, CLOSE_SIDE, TILE_SECONDS / len(self.windows)) for each in self.windows[1:]]
