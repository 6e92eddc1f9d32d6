"""The sizes and helpers that a GIF's chart and its pictures share."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from dashboard.exports import lettering
from swarmcore.arrays import Floats
from swarmcore.watching.frames import Frame

FINE = 2  # drawn at twice the size and shrunk, since Pillow's lines are not smooth
SIDE, TOP, _FAINT = 320 * FINE, 36 * FINE, "#5b6472"
ToPixels = Callable[[Any, Any], list[tuple[float, float]]]


class GifPicture(Protocol):
    """One run's square in a GIF. `caption` goes under it, and `key` explains its marks."""

    caption: str
    key: str

    def draw(self, draw: Any, frame: Frame) -> None: ...


def to_pixels(left: int, width: int, across: tuple[float, float], up: tuple[float, float]) -> ToPixels:
    def project(x: Any, y: Any) -> list[tuple[float, float]]:
        xs, ys = np.interp(x, across, (left, left + width)), np.interp(y, up, (TOP + SIDE, TOP))
        return [(a, b) for a, b in np.column_stack([xs, ys]).tolist() if np.isfinite(a + b)]

    return project


def write(draw: Any, at: tuple[float, float], words: str, anchor: str, size: int = 13, colour: str = _FAINT) -> None:
    lettering.write(draw, at, words, anchor, size * FINE, colour)


def extent(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)].clip(-1e300, 1e300)
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    pad = 0.04 * (high - low) or max(1.0, abs(low) * 1e-6)
    return low - pad, high + pad
