"""A camera that follows the swarm as it shrinks, in a few steady shots."""

from collections.abc import Sequence

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.watching.landscape import Window
from swarmcore.watching.trace import Frame

MAX_SHOTS = 24
DEEPEST_ZOOM = 1e7  # past this, axis labels and most objectives run out of digits
FOLLOWED_SHARE = 0.7
_MARGIN, _CLOSE_IN = 2.2, 3.0


def _subject(frame: Frame, width: Floats) -> tuple[Floats, float]:
    """The best point, and how far from it most agents lie, as a share of the box."""
    best, agents = frame.after.best[:2], frame.after.population[:, :2]
    distances = np.sort(np.abs((agents - best) / width).max(axis=1))
    return best, float(distances[int(FOLLOWED_SHARE * len(distances))]) if len(distances) else 1.0


def shots(frames: Sequence[Frame], box: Window) -> tuple[list[Window], list[int]]:
    """The windows, of which the first is the whole box, and the one to use in each frame."""
    lower, upper = np.array(box[::2]), np.array(box[1::2])
    width = upper - lower
    closest = max(0.5 / DEEPEST_ZOOM, 1e-9 * float((np.maximum(abs(lower), abs(upper)) / width).max()))
    centres, halves, chosen = [lower + width / 2], [0.5], [0]
    for frame in frames[1:]:
        best, reach = _subject(frame, width)
        wanted = float(np.clip(reach * _MARGIN, closest, 0.5))
        slack = np.array(halves) - np.abs((np.array(centres) - best) / width).max(axis=1)
        at_wall = np.minimum(best - lower, upper - best).min() < reach * width.min()
        holding = [i for i in range(len(halves)) if i == 0 or slack[i] >= (0 if at_wall else 0.8 * reach)]
        shot = chosen[-1] if chosen[-1] in holding else min(holding, key=halves.__getitem__)
        if halves[shot] > wanted * _CLOSE_IN:
            shot = min(holding, key=halves.__getitem__)
        if halves[shot] > wanted * _CLOSE_IN and len(halves) < MAX_SHOTS:
            centres.append(np.clip(best, lower + wanted * width, upper - wanted * width))
            halves.append(wanted)
            shot = len(halves) - 1
        chosen.append(shot)
    corners = [(centre - half * width, centre + half * width) for centre, half in zip(centres, halves, strict=True)]
    return [box, *((low[0], high[0], low[1], high[1]) for low, high in corners[1:])], chosen
