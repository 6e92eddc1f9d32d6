"""A trace in few bytes, as recording.js reads it.

A recorded move goes as its kind, agent and outcome, from which the browser replays the population. Its numbers
stay here until someone pauses on it.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.engine.moves import slots
from swarmcore.kernels import gate as log
from swarmcore.watching.frames import Frame, Moment, Trace

_KEPT = 128  # added to the code of a move that was kept


def flat(values: Any) -> Any:
    return None if values is None else np.ravel(values)


def _moment(moment: Moment) -> dict[str, Any]:
    """Each agent has the row of its number. Those that have left are NaN."""
    fields, population = moment._asdict(), moment.population
    if (agents := fields.pop("agents")) is not None:
        population = np.full((agents[-1] + 1, 3), np.nan)
        population[agents] = moment.population
    return fields | {"population": population.ravel(), "memory": flat(moment.memory)}


def _extras(frame: Frame, for_picture: dict[str, Any]) -> dict[str, Any]:
    """The fields of a frame that a replay of its moves cannot give."""
    extras = for_picture | {
        "before": frame.before and _moment(frame.before),
        "after": _moment(frame.after) if frame.moves is None else None,
        "memory": flat(frame.after.memory),
    }
    return {name: value for name, value in extras.items() if value is not None}


def record(trace: Trace, for_picture: Callable[[Frame], dict[str, Any]]) -> dict[str, Any]:
    frames = trace.frames
    candidate = log.HEAD + slots(find_algorithm(trace.run.config.algorithm))[0] + 3
    recorded = [frame.moves[:, : candidate + 2] for frame in frames if frame.moves is not None]
    rows = np.concatenate(recorded or [np.empty((0, candidate + 2))])
    (bests,) = np.nonzero((rows[:, log.AFTER] == rows[:, log.BEST]) & (rows[:, log.GAIN] != 0))
    return {
        "iterations": np.array([frame.iteration for frame in frames], float),
        "evaluations": np.array([frame.evaluations for frame in frames], float),
        "counts": np.array([0 if frame.moves is None else len(frame.moves) for frame in frames], np.uint32),
        "extras": [_extras(frame, for_picture(frame)) for frame in frames],
        "codes": (rows[:, log.KIND] + _KEPT * rows[:, log.KEPT]).astype(np.uint8),
        "agents": (rows[:, log.AGENT] + 1).astype(np.uint16),
        "points": rows[:, [candidate, candidate + 1, log.AFTER]].ravel(),
        "gainers": bests.astype(np.uint32),
        "gains": rows[bests, log.GAIN],
    }


def moves(trace: Trace, frames: Iterable[int]) -> dict[str, Floats]:
    found = {index: trace.frames[index].moves for index in frames if 0 <= index < len(trace.frames)}
    return {str(index): rows.ravel() for index, rows in found.items() if rows is not None}


def frame_at(trace: Trace, place: dict[str, Any]) -> int:
    """The frame under a playhead, which counts either "evaluations" or "iterations"."""
    by_iterations = "iterations" in place
    ends = [frame.iteration if by_iterations else frame.evaluations for frame in trace.frames]
    return min(int(np.searchsorted(ends, place["iterations" if by_iterations else "evaluations"])), len(ends) - 1)
