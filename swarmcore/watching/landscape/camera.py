"""A camera that follows the swarm as it shrinks, in a few steady shots."""

from collections.abc import Sequence

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.watching.frames import Frame
from swarmcore.watching.landscape.tiles import Window

MAX_SHOTS = 80
DEEPEST_ZOOM = 1e30
FOLLOWED_SHARE = 0.7
_MARGIN, _CLOSE_IN = 2.2, 3.0
_FINEST = 1e-13  # of a coordinate's size; a narrower window has too few floats to draw


def _centres_and_reaches(frames: Sequence[Frame], width: Floats) -> tuple[Floats, Floats]:
    """In each frame, the best point, and how far from it most agents lie, as a share of the box."""
    bests = np.array([frame.after.best[:2] for frame in frames])
    sizes, reaches = np.array([len(frame.after.population) for frame in frames]), np.ones(len(frames))
    for size in set(sizes.tolist()) - {0}:
        (alike,) = np.nonzero(sizes == size)
        agents = np.array([frames[index].after.population for index in alike.tolist()])[:, :, :2]
        away = np.abs(agents - bests[alike, None]) / width
        reaches[alike] = np.sort(np.maximum(away[..., 0], away[..., 1]))[:, int(FOLLOWED_SHARE * size)]
    return bests, reaches


def _holds(window: Window, needed: Sequence[float]) -> bool:
    return window[0] <= needed[0] and needed[1] <= window[1] and window[2] <= needed[2] and needed[3] <= window[3]


def shots(frames: Sequence[Frame], box: Window) -> tuple[list[Window], list[int]]:
    """The windows, of which the first is the whole box, and the one to use in each frame."""
    windows, halves, chosen = [box], [0.5], [0]
    if len(frames) < 2:
        return windows, chosen
    lower, upper = np.array(box[::2]), np.array(box[1::2])
    width = upper - lower
    bests, reaches = _centres_and_reaches(frames[1:], width)
    closest = np.maximum(0.5 / DEEPEST_ZOOM, _FINEST * (np.abs(bests) / width).max(axis=1))
    wanted = np.minimum(np.maximum(reaches * _MARGIN, closest), 0.5)

    def around(centres: Floats, half: Floats) -> list[list[float]]:
        edges = np.stack([centres - half[:, None] * width, centres + half[:, None] * width], axis=2)
        return list(edges.clip(lower[:, None], upper[:, None]).reshape(-1, 4).tolist())

    inward = wanted[:, None] * width
    ideals = around(bests.clip(lower + inward, upper - inward), wanted)
    for half, ideal, needed in zip(wanted.tolist(), ideals, around(bests, 0.8 * reaches), strict=True):
        shot = chosen[-1]
        if halves[shot] > half * _CLOSE_IN or not _holds(windows[shot], needed):
            holding = (index for index, window in enumerate(windows) if _holds(window, needed))
            shot = min(holding, key=halves.__getitem__, default=0)
        if halves[shot] > half * _CLOSE_IN and len(windows) < MAX_SHOTS:
            shot = len(windows)
            windows.append((ideal[0], ideal[1], ideal[2], ideal[3]))
            halves.append(half)
        chosen.append(shot)
    return windows, chosen
