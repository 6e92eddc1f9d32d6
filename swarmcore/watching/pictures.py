"""Which picture each kind of problem gets, and what a picture must do in the core.

A picture is a folder here, and a folder of the same name in dashboard/player.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from swarmcore.arrays import Floats
from swarmcore.engine.driver import Driver
from swarmcore.kernels.declaration import Scene
from swarmcore.problems.problem import Problem
from swarmcore.watching.frames import Trace
from swarmcore.watching.landscape.picture import LandscapePicture
from swarmcore.watching.landscape.projection import LandscapeProjection


class SwarmProjection(Protocol):
    """Reads from a running driver what a picture needs. `Moment` and `Frame` say what the parts are."""

    def points(self) -> tuple[Floats, Floats, float]:
        """The agents that are placed, the best point, and the swarm's diversity."""

    def cut_moves(self, rows: Floats, head: int, into: Floats) -> None:
        """Copies rows of the log: the first `head` columns as they are, and then three numbers for each vector."""

    def memory(self) -> Floats | None: ...
    def scene(self, before: Floats) -> Scene: ...
    def solutions(self) -> Floats: ...


class Picture(Protocol):
    """What a finished run is drawn on. `name` finds the code that draws it, and `notes` are shown under it."""

    name: str
    notes: list[str]


class PictureKind(NamedTuple):
    """How to make both parts. Each is given the two coordinates that the user asked to see, and may ignore them."""

    projection: Callable[[Driver, tuple[int, int]], SwarmProjection]
    picture: Callable[[Problem, Trace, tuple[int, int]], Picture]


PICTURES = {"box": PictureKind(LandscapeProjection, LandscapePicture)}
"""By the key of the problem's space."""
