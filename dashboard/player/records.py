"""Films and their curves, in the shape that player.js reads."""

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.charts.style import Look, looks
from dashboard.player.packing import pack
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.convergence import EVALUATIONS, ITERATIONS, Scale, band, scale_for
from swarmcore.engine.declaration import Algorithm, MoveKind
from swarmcore.engine.moves import slots
from swarmcore.studies.runs import RunRecord
from swarmcore.watching.film import CLOSE_SIDE, TILE_SECONDS, Film, Ghost
from swarmcore.watching.landscape import Tile
from swarmcore.watching.trace import Frame, Moment, profile_coordinates

_UNDEFINED = 65535
_UNITS = {"evaluations": EVALUATIONS, "iterations": ITERATIONS}


def _flat(values: Any) -> Any:
    return None if values is None else np.ravel(values)


def _tile(tile: Tile) -> dict[str, Any]:
    record = {
        "window": tile.window,
        "columns": tile.heights.shape[1],
        "low": tile.low,
        "knee": tile.knee,
        "span": tile.span,
    }
    if len(tile.heights) == 1:
        return record | {"values": tile.heights[0]}
    return record | {
        "heights": np.nan_to_num(tile.heights * (_UNDEFINED - 1), nan=_UNDEFINED).astype(np.uint16).ravel()
    }


def _moment(moment: Moment) -> dict[str, Any]:
    return moment._asdict() | {"population": moment.population.ravel(), "tabu": _flat(moment.tabu)}


def _frame(frame: Frame) -> dict[str, Any]:
    scene = frame.scene
    return {
        "iteration": frame.iteration,
        "before": frame.before and _moment(frame.before),
        "after": _moment(frame.after),
        "moves": _flat(frame.moves),
        "profile": np.rint(255 * frame.profile).astype(np.uint8).ravel() if frame.profile.size else None,
        "kernels": _flat(scene.kernels),
        "groups": None if scene.groups is None else scene.groups.astype(np.uint8),
        "odds": np.array(list(scene.odds.values())) if scene.odds and frame.iteration else None,
        "drawn": scene.drawn,
    }


def _script(algorithm: Algorithm) -> dict[str, Any]:
    lines = list(dict.fromkeys(line.line if isinstance(line, MoveKind) else line for line in algorithm.pseudocode))
    kinds = {
        str(code): {
            **{
                name: getattr(kind, name) for name in ("phase", "sentence", "numbers", "vectors", "effect", "evaluated")
            },
            "line": lines.index(kind.line),
            "shapes": [shape._asdict() for shape in kind.shapes],
            "ifKept": kind.if_kept,
            "ifRefused": kind.if_refused,
        }
        for code, kind in algorithm.moves.items()
    }
    number_slots, vector_slots = slots(algorithm)
    return {
        "agent": algorithm.agent,
        "pseudocode": lines,
        "kinds": kinds,
        "phases": list(dict.fromkeys(kind.phase for kind in algorithm.moves.values() if kind.evaluated)),
        "leavesCandidates": any(kind.effect in ("if-kept", "none") for kind in algorithm.moves.values()),
        "numberSlots": number_slots,
        "vectorSlots": vector_slots,
    }


def _gauges(film: Film, algorithm: Algorithm) -> list[dict[str, Any]]:
    frames = film.trace.frames
    series = [("Diversity: the swarm's spread, as a share of the box", True, [frame.diversity for frame in frames])]
    series += [
        (gauge.label, gauge.log, [frame.gauges[i] for frame in frames]) for i, gauge in enumerate(algorithm.gauges)
    ]
    return [{"label": label, "log": log, "values": Scale("", log)(values)} for label, log, values in series]


def _film(film: Film, look: Look) -> dict[str, Any]:
    trace, problem = film.trace, film.landscape.problem
    algorithm, scene = find_algorithm(trace.run.config.algorithm), trace.frames[-1].scene
    return _script(algorithm) | {
        "label": trace.run.config.label,
        "colour": look.colour,
        "dim": problem.dim,
        "axes": trace.axes,
        "sign": problem.sign,
        "optima": [optimum[list(trace.axes)].tolist() for optimum in problem.optima],
        "diagonal": trace.run.config.follows_diagonal,
        "ranked": scene.ranked,
        "trails": not scene.ranked and algorithm.agent not in ("point", "sample"),
        "tabuRadius": None if scene.tabu is None else scene.tabu_radius,
        "groupNames": scene.group_names,
        "oddsNames": list(scene.odds or ()),
        "profiled": profile_coordinates(problem.dim),
        "gainsMeaning": f"Each phase's share of the fall in {'f' if problem.optimum_f is None else 'log10 error'}",
        "gauges": _gauges(film, algorithm),
        "frames": [_frame(frame) for frame in trace.frames],
        "tiles": [_tile(tile) for tile in film.tiles],
        "shots": film.shots,
    }


class Screening:
    """One film, or several as a race, ready to be sent."""

    def __init__(self, films: Sequence[Film]) -> None:
        self.films = films
        self.looks = list(looks([film.trace.run.config for film in films]).values())
        described = [(film.trace.run.key, film.trace.run.config.label, film.trace.axes) for film in films]
        self.id = hashlib.sha256(repr(described).encode()).hexdigest()[:16]

    @cached_property
    def _packed(self) -> bytes:
        return pack([_film(film, look) for film, look in zip(self.films, self.looks, strict=True)])

    def _curves(self, others: Sequence[RunRecord], ghost: Ghost | None) -> dict[str, Any]:
        shown = [film.goal.shown(film.trace.history[:, 2]) for film in self.films]
        goal = self.films[0].goal
        bands = {unit: band([run.history for run in others], goal, axis) for unit, axis in _UNITS.items() if others}
        spread = [line for each in bands.values() for line in (each.lower, each.upper)]
        scale = scale_for(goal, [*shown, *spread, *([ghost.shown] if ghost else [])])

        def line(history: Floats, values: Floats, label: str) -> dict[str, Any]:
            return {unit: history[:, axis] for unit, axis in _UNITS.items()} | {"y": scale(values), "label": label}

        runs = [
            line(film.trace.history, values, film.trace.run.config.label) | look._asdict()
            for film, values, look in zip(self.films, shown, self.looks, strict=True)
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
            "runs": runs,
            "ghost": ghost and line(*ghost),
            "band": quartiles | {"label": f"{len(others)} other seeds: median, quartiles"} if others else None,
        }

    def close_up(self, window: Sequence[float]) -> dict[str, Any] | None:
        """Fresh contours for a window that the user zoomed to."""
        left, right, bottom, top = self.films[0].landscape.clip((window[0], window[1], window[2], window[3]))
        if not (left < right and (bottom < top or self.films[0].landscape.problem.dim == 1)):
            return None
        tiles = [film.landscape.tile((left, right, bottom, top), CLOSE_SIDE + 30, TILE_SECONDS) for film in self.films]
        return {"window": list(window), "tiles": [_tile(tile) for tile in tiles]}

    def record(self, others: Sequence[RunRecord] = (), ghost: Ghost | None = None) -> dict[str, Any]:
        return {
            "kind": "player",
            "id": self.id,
            "films": self._packed,
            "curves": self._curves(others, ghost),
            "at": None,
        }
