"""What a picture must do on the server, and the table of pictures. pictures.js is the browser's table."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from PIL.Image import Image

from dashboard.exports.drawing import GifPicture
from dashboard.player.landscape.records import LandscapeData
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.watching.frames import Frame


class PictureData(Protocol):
    """Turns one run's picture into records for the browser. `diversity` is the label of that gauge."""

    diversity: str

    def record(self) -> dict[str, Any]:
        """The picture's own fields of the recording."""

    def frame(self, frame: Frame) -> dict[str, Any]:
        """The picture's own fields of a frame. Those that are None are not sent."""

    def backdrop(self) -> dict[str, Any]:
        """Further fields of the recording, which are large and seldom change. They are sent only when they do."""

    def offline_backdrop(self, opening: Mapping[str, Any]) -> dict[str, Any]:
        """The backdrop, with whatever a page that has no server could not ask for."""

    def answer(self, ask: Mapping[str, Any]) -> Any:
        """The answer to a request from the picture's JavaScript."""

    def opening(self, view: Mapping[str, str]) -> dict[str, Any]:
        """The view that the player opens on, from the keys of a link."""

    def handles(self) -> dict[str, Any]:
        """What Explore needs so that the user can drag parts of the problem."""

    def dragged(self, changes: Mapping[str, Any]) -> ProblemSpec:
        """The problem, with the fields that such a drag has changed."""

    def gif(self, image: Image, left: int, colour: str) -> GifPicture:
        """Paints the backdrop into a square of the image, and returns what draws the frames over it."""


PICTURES: dict[str, Callable[[Any], PictureData]] = {"landscape": LandscapeData}
"""By the picture's name. Each is given the recording's picture."""
