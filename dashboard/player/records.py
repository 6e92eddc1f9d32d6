"""Films and their curves, in the shape that player.js reads."""

import hashlib
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dashboard.charts.style import Look, looks
from dashboard.player import reels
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
from swarmcore.watching.film import CLOSE_SIDE, TILE_SECONDS, Film, Ghost
from swarmcore.watching.landscape import Landscape, Tile, free_coordinates
from swarmcore.watching.limits import REACH
from swarmcore.watching.trace import profile_coordinates

_UNDEFINED, _JUMP = 65535, 255
_UNITS = {"evaluations": EVALUATIONS, "iterations": ITERATIONS}


def _distances(grid: Floats) -> Any:
    """In a byte each, with zero between 127 and 128."""
    return np.nan_to_num(np.floor(128 + grid * (126 / REACH)), nan=_JUMP).astype(np.uint8).ravel()


def _restrictions(film: Film) -> dict[str, Any]:
    problem, axes = film.landscape.problem, list(film.trace.axes)
    free, equalities = free_coordinates(problem), [each.is_equality.any() for each in problem.constraints]
    starts = as_starts(film.trace.run.problem.x0 or None, problem.bounds, problem.integrality)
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


def _gauges(film: Film, algorithm: Algorithm) -> list[dict[str, Any]]:
    frames = film.trace.frames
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


def _film(film: Film, look: Look, label: str) -> dict[str, Any]:
    trace, problem = film.trace, film.landscape.problem
    algorithm, scene = find_algorithm(trace.run.config.algorithm), trace.frames[-1].scene
    return script(algorithm) | {
        "label": label,
        "colour": look.colour,
        **_restrictions(film),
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
        "gauges": _gauges(film, algorithm),
        "reel": reels.reel(trace),
        "windows": film.windows,
        "shots": np.array(film.shots, np.uint8),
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


def _shown_target(film: Film) -> Floats:
    """The target as the curves show values. It is empty if there is none, or if it lies beyond the optimum."""
    goal, target = film.goal, film.trace.run.budget.target
    return goal.shown([] if target is None or goal.checked_against(target) != goal else [target])


def _finish(film: Film) -> dict[str, Any]:
    """When the run ended, and whether it had reached its target."""
    last = film.trace.frames[-1]
    end = {"evaluations": last.evaluations, "iterations": last.iteration}
    return {"end": end, "reached": film.trace.stop_reason == "target"}


class Screening:
    """One film, or several as a race, ready to be sent."""

    def __init__(self, films: Sequence[Film]) -> None:
        self.films = films
        self.looks = list(looks([film.trace.run.config for film in films]).values())
        self.labels = names.labels([film.trace.run.config for film in films])
        described = [film.key for film in films]
        self.id = hashlib.sha256(repr(described).encode()).hexdigest()[:16]
        self.view: Mapping[str, str] | None = None
        """Where the browser last said that its player stands, in a link's keys."""

    @property
    def can_be_linked(self) -> bool:
        return not any(film.trace.run.is_timed for film in self.films)

    def opening(self, view: Mapping[str, str]) -> dict[str, Any]:
        """The part of a record that says where the player opens, from a link's keys. What is unsound is left out."""
        at, zoom = view.get("at", ""), view.get("zoom", "")
        return {
            "at": int(at) if at.isdecimal() and len(at) < 10 else None,
            "zoom": _window(zoom, self.films[0].landscape),
            "follow": zoom == "swarm",
            "solid": view.get("surface") == "1",
        }

    @cached_property
    def _packed(self) -> bytes:
        return pack([_film(*each) for each in zip(self.films, self.looks, self.labels, strict=True)])

    @cached_property
    def _grounds(self) -> bytes:
        return pack([_tile(film.ground) for film in self.films])

    def curves(self, others: Sequence[RunRecord] = (), ghost: Ghost | None = None) -> dict[str, Any]:
        shown = [film.goal.shown(film.trace.history[:, 2]) for film in self.films]
        goal = self.films[0].goal
        bands = {unit: band([run.history for run in others], goal, axis) for unit, axis in _UNITS.items() if others}
        spread = [line for each in bands.values() for line in (each.lower, each.upper)]
        target = _shown_target(self.films[0])
        scale = scale_for(goal, [*shown, *spread, target[target > 0], *([ghost.shown] if ghost else [])])
        targets = [
            {"y": height, "label": f"target, f = {wording.number(self.films[0].trace.run.budget.target or 0, 6)}"}
            for height in scale(target).tolist()
            if math.isfinite(height)
        ]

        def line(history: Floats, values: Floats, label: str) -> dict[str, Any]:
            return {unit: history[:, axis] for unit, axis in _UNITS.items()} | {"y": scale(values), "label": label}

        runs = [
            line(film.trace.history, values, label) | look._asdict() | _finish(film)
            for film, values, look, label in zip(self.films, shown, self.looks, self.labels, strict=True)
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
            "empty": "No feasible point was found" if all(film.trace.violation for film in self.films) else "",
            "runs": runs,
            "target": targets[0] if targets else None,
            "ghost": ghost and line(*ghost),
            "band": quartiles | {"label": f"{len(others)} other seeds: median, quartiles"} if others else None,
        }

    def tiles(self, window: Sequence[float]) -> list[dict[str, Any]]:
        """Each film's contours for a window that the user or the camera has zoomed to."""
        left, right, bottom, top = self.films[0].landscape.clip((window[0], window[1], window[2], window[3]))
        if not (left < right and (bottom < top or self.films[0].landscape.is_flat)):
            return []
        return [_tile(film.landscape.tile((left, right, bottom, top), CLOSE_SIDE, TILE_SECONDS)) for film in self.films]

    def moves(self, frames: Sequence[Iterable[int]]) -> list[dict[str, Floats]]:
        """For each film, the whole rows of the moves in these frames, which are needed only to explain one."""
        return [reels.moves(film.trace, wanted) for film, wanted in zip(self.films, frames, strict=False)]

    def record(self, others: Sequence[RunRecord] = (), ghost: Ghost | None = None) -> dict[str, Any]:
        """Enough to play. `setting` stays the same for as long as the playhead should keep its place."""
        runs = [film.trace.run for film in self.films]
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
        close_ups = [list(map(_tile, film.close_ups())) for film in self.films]
        for tiles, tile in zip(close_ups, self.tiles(zoom) if zoom else (), strict=False):
            tiles.append(tile | {"asked": zoom})
        return {"moves": self.moves([range(len(film.trace.frames)) for film in self.films]), "closeUps": close_ups}


class Showing(NamedTuple):
    """A screening with the record that a page made of it."""

    screening: Screening
    record: dict[str, Any]

    @property
    def notes(self) -> str:
        """As HTML."""
        notes = dict.fromkeys(note for film in self.screening.films for note in film.notes)
        return "".join(as_html(Text(note)) for note in notes)
