"""Recordings and their curves, in the shape that player.js reads."""

import hashlib
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dashboard.charts.style import Look, looks
from dashboard.player import traces
from dashboard.player.packing import pack
from dashboard.player.scripts import script
from dashboard.views.blocks import Text, as_html
from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats, Ints
from swarmcore.convergence import EVALUATIONS, ITERATIONS, Scale, band, scale_for
from swarmcore.kernels.declaration import Algorithm
from swarmcore.problems.box import as_starts
from swarmcore.studies import names
from swarmcore.studies.runs import RunRecord
from swarmcore.watching.landscape import Landscape, Tile, free_coordinates
from swarmcore.watching.limits import REACH
from swarmcore.watching.recording import CLOSE_SIDE, TILE_SECONDS, Ghost, Recording
from swarmcore.watching.trace import profile_coordinates

_UNDEFINED, _JUMP = 65535, 255
_UNITS = {"evaluations": EVALUATIONS, "iterations": ITERATIONS}


def _distances(grid: Floats) -> Any:
    """In a byte each, with zero between 127 and 128."""
    return np.nan_to_num(np.floor(128 + grid * (126 / REACH)), nan=_JUMP).astype(np.uint8).ravel()


def _restrictions(recording: Recording) -> dict[str, Any]:
    problem, axes = recording.landscape.problem, list(recording.trace.axes)
    free, equalities = free_coordinates(problem), [each.is_equality.any() for each in problem.constraints]
    starts = as_starts(recording.trace.run.problem.x0 or None, problem.bounds, problem.integrality)
    return {
        "dim": len(free),
        "fixed": [[d, problem.search_box[d, 0]] for d in sorted(set(range(problem.dim)) - set(free))],
        "variables": problem.variables,
        "constrained": bool(problem.constraints),
        "hasEquality": any(equalities),
        "whole": np.flatnonzero(problem.integrality).tolist(),
        "starts": starts[:, axes].tolist(),
    }


def _tile(tile: Tile) -> dict[str, Any]:
    record = {
        "window": tile.window,
        "columns": tile.heights.shape[1],
        "low": tile.low,
        "knee": tile.knee,
        "span": tile.span,
        "averaged": tile.averaged,
        "terraced": tile.terraced,
        "blind": tile.blind,
        "borders": list(map(_distances, tile.limits.borders)),
        "curves": list(map(_distances, tile.limits.curves)),
    }
    if len(tile.heights) == 1:
        return record | {"values": tile.heights[0]}
    return record | {
        "heights": np.nan_to_num(tile.heights * (_UNDEFINED - 1), nan=_UNDEFINED).astype(np.uint16).ravel()
    }


def _gauges(recording: Recording, algorithm: Algorithm) -> list[dict[str, Any]]:
    frames = recording.trace.frames
    series = [("Diversity: the swarm's spread, as a share of the box", True, [frame.diversity for frame in frames])]
    series += [
        (gauge.label, gauge.log, [frame.gauges[i] for frame in frames]) for i, gauge in enumerate(algorithm.gauges)
    ]
    return [{"label": label, "log": log, "values": Scale("", log)(values)} for label, log, values in series]


def _links(informants: Ints | None) -> Any:
    """Each pair of neighbours once, in one flat array."""
    rows = [] if informants is None else informants.tolist()
    pairs = {(agent, other) for agent, row in enumerate(rows) for other in row if agent < other}
    return np.array(sorted(pairs), np.uint16).ravel() if pairs else None


def _recording(recording: Recording, look: Look, label: str) -> dict[str, Any]:
    trace, problem = recording.trace, recording.landscape.problem
    algorithm, scene = find_algorithm(trace.run.config.algorithm), trace.frames[-1].scene
    return script(algorithm) | {
        "label": label,
        "colour": look.colour,
        **_restrictions(recording),
        "axes": trace.axes,
        "sign": problem.sign,
        "optima": [optimum[list(trace.axes)].tolist() for optimum in problem.optima],
        "diagonal": trace.run.config.follows_diagonal,
        "ranked": scene.ranked,
        "trails": not scene.ranked and algorithm.agent not in ("point", "sample", "individual"),
        "hasGaussian": scene.gaussian is not None,
        "tabuRadius": None if scene.tabu is None else scene.tabu_radius,
        "links": _links(scene.informants),
        "groupNames": scene.group_names,
        "oddsNames": list(scene.odds or ()),
        "profiled": profile_coordinates(problem),
        "gainsMeaning": f"Each phase's share of the fall in {'f' if problem.optimum_f is None else 'log10 error'}",
        "gauges": _gauges(recording, algorithm),
        "reel": traces.reel(trace),
        "windows": recording.windows,
        "shots": np.array(recording.shots, np.uint8),
    }


def _window(text: str, landscape: Landscape) -> list[float] | None:
    """Left, right, bottom and top, if the text gives a window that shows some of the box."""
    try:
        left, right, bottom, top = window = [float(each) for each in text.split(",")]
    except ValueError:
        return None
    if not all(0 < side < math.inf for side in (right - left, top - bottom)):
        return None
    left, right, bottom, top = landscape.clip((left, right, bottom, top))
    return window if left < right and (bottom < top or landscape.is_flat) else None


def _shown_target(recording: Recording) -> Floats:
    """The target as the curves show values. It is empty if there is none, or if it lies beyond the optimum."""
    goal, target = recording.goal, recording.trace.run.budget.target
    return goal.shown([] if target is None or goal.checked_against(target) != goal else [target])


def _finish(recording: Recording) -> dict[str, Any]:
    """When the run ended, and whether it had reached its target."""
    last = recording.trace.frames[-1]
    end = {"evaluations": last.evaluations, "iterations": last.iteration}
    return {"end": end, "reached": recording.trace.stop_reason == "target"}


class Playback:
    """One recording, or several as a race, ready to be sent."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.recordings = recordings
        self.looks = list(looks([recording.trace.run.config for recording in recordings]).values())
        self.labels = names.labels([recording.trace.run.config for recording in recordings])
        described = [recording.key for recording in recordings]
        self.id = hashlib.sha256(repr(described).encode()).hexdigest()[:16]
        self.view: Mapping[str, str] | None = None
        """Where the browser last said that its player stands, in a link's keys."""

    @property
    def can_be_linked(self) -> bool:
        return not any(recording.trace.run.is_timed for recording in self.recordings)

    def opening(self, view: Mapping[str, str]) -> dict[str, Any]:
        """The part of a record that says where the player opens, from a link's keys. What is unsound is left out."""
        at, zoom = view.get("at", ""), view.get("zoom", "")
        return {
            "at": int(at) if at.isdecimal() and len(at) < 10 else None,
            "zoom": _window(zoom, self.recordings[0].landscape),
            "follow": zoom == "swarm",
            "solid": view.get("surface") == "1",
        }

    @cached_property
    def _packed(self) -> bytes:
        return pack([_recording(*each) for each in zip(self.recordings, self.looks, self.labels, strict=True)])

    @cached_property
    def _grounds(self) -> bytes:
        return pack([_tile(recording.ground) for recording in self.recordings])

    def curves(self, others: Sequence[RunRecord] = (), ghost: Ghost | None = None) -> dict[str, Any]:
        shown = [recording.goal.shown(recording.trace.history[:, 2]) for recording in self.recordings]
        goal = self.recordings[0].goal
        bands = {unit: band([run.history for run in others], goal, axis) for unit, axis in _UNITS.items() if others}
        spread = [line for each in bands.values() for line in (each.lower, each.upper)]
        target = _shown_target(self.recordings[0])
        scale = scale_for(goal, [*shown, *spread, target[target > 0], *([ghost.shown] if ghost else [])])
        targets = [
            {"y": height, "label": f"target, f = {wording.number(self.recordings[0].trace.run.budget.target or 0, 6)}"}
            for height in scale(target).tolist()
            if math.isfinite(height)
        ]

        def line(history: Floats, values: Floats, label: str) -> dict[str, Any]:
            return {unit: history[:, axis] for unit, axis in _UNITS.items()} | {"y": scale(values), "label": label}

        runs = [
            line(recording.trace.history, values, label) | look._asdict() | _finish(recording)
            for recording, values, look, label in zip(self.recordings, shown, self.looks, self.labels, strict=True)
        ]
        quartiles: dict[str, Any] = {
            unit: {
                "x": each.moments,
                "lower": scale(each.lower),
                "median": scale(each.median),
                "upper": scale(each.upper),
            }
            for unit, each in bands.items()
        }
        return {
            "label": scale.label,
            "floor": scale.floor,
            "empty": "No feasible point was found"
            if all(recording.trace.violation for recording in self.recordings)
            else "",
            "runs": runs,
            "target": targets[0] if targets else None,
            "ghost": ghost and line(*ghost),
            "band": quartiles | {"label": f"{len(others)} other seeds: median, quartiles"} if others else None,
        }

    def tiles(self, window: Sequence[float]) -> list[dict[str, Any]]:
        """Each recording's contours for a window that the user or the camera has zoomed to."""
        left, right, bottom, top = self.recordings[0].landscape.clip((window[0], window[1], window[2], window[3]))
        if not (left < right and (bottom < top or self.recordings[0].landscape.is_flat)):
            return []
        return [
            _tile(recording.landscape.tile((left, right, bottom, top), CLOSE_SIDE, TILE_SECONDS))
            for recording in self.recordings
        ]

    def moves(self, frames: Sequence[Iterable[int]]) -> list[dict[str, Floats]]:
        """For each recording, the whole rows of the moves in these frames, which are needed only to explain one."""
        return [
            traces.moves(recording.trace, wanted) for recording, wanted in zip(self.recordings, frames, strict=False)
        ]

    def record(self, others: Sequence[RunRecord] = (), ghost: Ghost | None = None) -> dict[str, Any]:
        """Enough to play. `setting` stays the same for as long as the playhead should keep its place."""
        runs = [recording.trace.run for recording in self.recordings]
        return {
            "kind": "player",
            "id": self.id,
            "setting": repr([(run.config.algorithm, run.problem.title, run.problem.dim) for run in runs]),
            "films": self._packed,
            "groundsId": zlib.crc32(self._grounds),
            "grounds": self._grounds,
            "curves": self.curves(others, ghost),
            "at": None,
        }

    def everything(self, zoom: Sequence[float] | None = None) -> dict[str, Any]:
        """What a page with no server needs beside the record, with the contours of the `zoom` that it opens on."""
        close_ups = [list(map(_tile, recording.close_ups())) for recording in self.recordings]
        for tiles, tile in zip(close_ups, self.tiles(zoom) if zoom else (), strict=False):
            tiles.append(tile | {"asked": zoom})
        return {
            "moves": self.moves([range(len(recording.trace.frames)) for recording in self.recordings]),
            "closeUps": close_ups,
        }


class PlayerData(NamedTuple):
    """A playback with the record that a page made of it."""

    playback: Playback
    record: dict[str, Any]

    @property
    def notes(self) -> str:
        """As HTML."""
        notes = dict.fromkeys(note for recording in self.playback.recordings for note in recording.notes)
        return "".join(as_html(Text(note)) for note in notes)
