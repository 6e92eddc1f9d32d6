"""A landscape and its tiles, in the shape that the JavaScript in this folder reads."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PIL.Image import Image

from dashboard.player.landscape.gif import LandscapeGif
from dashboard.player.traces import flat
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats, Ints
from swarmcore.files.numerals import read_numbers, read_points
from swarmcore.problems.box import as_starts
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.watching.frames import Frame
from swarmcore.watching.landscape.limits import REACH
from swarmcore.watching.landscape.picture import CLOSE_SIDE, TILE_SECONDS, LandscapePicture
from swarmcore.watching.landscape.projection import profile_coordinates
from swarmcore.watching.landscape.tiles import Tile, Window, free_coordinates

_UNDEFINED, _JUMP = 65535, 255


def _distances(grid: Floats) -> Any:
    """Distances in a byte each, with zero between 127 and 128."""
    return np.nan_to_num(np.floor(128 + grid * (126 / REACH)), nan=_JUMP).astype(np.uint8).ravel()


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
    heights = np.nan_to_num(tile.heights * (_UNDEFINED - 1), nan=_UNDEFINED)
    return record | {"heights": heights.astype(np.uint16).ravel()}


def _links(informants: Ints | None) -> Any:
    """Each pair of neighbours once, in one flat array."""
    rows = [] if informants is None else informants.tolist()
    pairs = {(agent, other) for agent, row in enumerate(rows) for other in row if agent < other}
    return np.array(sorted(pairs), np.uint16).ravel() if pairs else None


class LandscapeData:
    """The `PictureData` of a landscape. Its backdrop is a list of tiles, of which the first is the whole box."""

    diversity = "Diversity: the swarm's spread, as a share of the box"

    def __init__(self, picture: LandscapePicture) -> None:
        self.picture, self.problem = picture, picture.problem
        self.run, self.axes = picture.trace.run, list(picture.axes)

    def record(self) -> dict[str, Any]:
        problem, run, scene = self.problem, self.run, self.picture.trace.frames[-1].scene
        free, agent = free_coordinates(problem), find_algorithm(run.config.algorithm).agent
        return {
            "axes": self.axes,
            "dim": len(free),
            "fixed": [[d, problem.search_box[d, 0]] for d in sorted(set(range(problem.dim)) - set(free))],
            "hasEquality": any(each.is_equality.any() for each in problem.constraints),
            "whole": np.flatnonzero(problem.integrality).tolist(),
            "starts": as_starts(run.problem.x0 or None, problem.bounds, problem.integrality)[:, self.axes].tolist(),
            "optima": [optimum[self.axes].tolist() for optimum in problem.optima],
            "diagonal": run.config.follows_diagonal,
            "ranked": scene.ranked,
            "trails": not scene.ranked and agent not in ("point", "sample", "individual"),
            "hasGaussian": scene.gaussian is not None,
            "tabuRadius": None if scene.tabu is None else scene.tabu_radius,
            "links": _links(scene.informants),
            "groupNames": scene.group_names,
            "oddsNames": list(scene.odds or ()),
            "profiled": profile_coordinates(problem),
            "windows": self.picture.windows,
            "shots": np.array(self.picture.shots, np.uint8),
        }

    def frame(self, frame: Frame) -> dict[str, Any]:
        scene, gaussian = frame.scene, frame.scene.gaussian
        return {
            "profile": np.rint(255 * frame.solutions).astype(np.uint8).ravel() if frame.solutions.size else None,
            "kernels": flat(scene.kernels),
            "gaussian": gaussian and np.append(gaussian.centre, gaussian.scales[:, None] * gaussian.root),
            "groups": None if scene.groups is None else scene.groups.astype(np.uint8),
            "odds": np.array(list(scene.odds.values())) if scene.odds and frame.iteration else None,
            "drawn": scene.drawn or None,
        }

    def backdrop(self) -> dict[str, Any]:
        return {"tiles": [_tile(self.picture.overview)]}

    def offline_backdrop(self, opening: Mapping[str, Any]) -> dict[str, Any]:
        tiles = [_tile(each) for each in (self.picture.overview, *self.picture.close_ups())]
        zoomed = opening.get("zoom") and self.answer({"window": opening["zoom"]})
        return {"tiles": [*tiles, zoomed] if zoomed else tiles}

    def _visible(self, window: Sequence[float]) -> Window | None:
        """The part of the box that lies in a window, if any."""
        left, right, bottom, top = seen = self.picture.landscape.clip((window[0], window[1], window[2], window[3]))
        return seen if left < right and (bottom < top or self.picture.landscape.is_flat) else None

    def answer(self, ask: Mapping[str, Any]) -> dict[str, Any] | None:
        """The tile of a window that the user or the camera has zoomed to."""
        seen = self._visible([float(each) for each in ask["window"]])
        return seen and _tile(self.picture.landscape.tile(seen, CLOSE_SIDE, TILE_SECONDS)) | {"asked": ask["window"]}

    def _window(self, text: str) -> list[float] | None:
        """Left, right, bottom and top, if the text gives a window that shows some of the box."""
        try:
            left, right, bottom, top = window = [float(each) for each in text.split(",")]
        except ValueError:
            return None
        is_sound = all(0 < side < math.inf for side in (right - left, top - bottom))
        return window if is_sound and self._visible(window) else None

    def opening(self, view: Mapping[str, str]) -> dict[str, Any]:
        zoom = view.get("zoom", "")
        return {"zoom": self._window(zoom), "follow": zoom == "swarm", "solid": view.get("surface") == "1"}

    def handles(self) -> dict[str, Any]:
        """The start, and the optimum if it can be shifted.

        With no start yet, its other coordinates are the slice's, to about four digits. The optimum has its shift so
        far, and the other fields that then say the same thing.
        """
        low, high = self.problem.bounds.T
        bounds = np.where(self.problem.integrality, [np.ceil(low), np.floor(high)], [low, high]).T
        places = np.ceil(4 - np.log10(np.where(low < high, high - low, 1e-99))).astype(int).tolist()
        on_slice = np.clip(list(map(round, self.picture.trace.best_x.tolist(), places)), *bounds.T)
        handles = {"start": {"rows": self.run.problem.x0 or [on_slice.tolist()], "bounds": bounds[self.axes].tolist()}}
        if plain := self.run.problem.plainly_shifted():
            fields = {"placement": plain.placement, "rotation": "" if plain.rotation is None else str(plain.rotation)}
            return handles | {"optimum": {"shift": plain.shift, "fields": fields}}
        return handles

    def dragged(self, changes: Mapping[str, Any]) -> ProblemSpec:
        problem = self.run.problem
        if "shift" in changes and (plain := problem.plainly_shifted()):
            problem = replace(plain, shift=read_numbers("shift", str(changes["shift"])))
        if "x0" in changes:
            problem = replace(problem, x0=read_points("x0", str(changes["x0"]), problem.dim))
        return problem

    def gif(self, image: Image, left: int, colour: str) -> LandscapeGif:
        return LandscapeGif(self.picture, image, left, colour)
