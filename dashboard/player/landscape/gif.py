"""The landscape and its swarm in a GIF, drawn with Pillow."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from dashboard.charts.style import INK
from dashboard.exports.drawing import FINE, SIDE, TOP, extent, to_pixels
from swarmcore.arrays import Floats
from swarmcore.kernels.feasibility import split
from swarmcore.watching.frames import Frame
from swarmcore.watching.landscape.picture import LandscapePicture
from swarmcore.watching.landscape.tiles import Tile, free_coordinates

BANDS = 9
_LOW, _HIGH = np.array([95, 127, 174]), np.array([251, 252, 253])
_WASH, _FORBIDDEN, _EQUALITY = np.array([246, 238, 235]), (158, 74, 60), (150, 82, 0)
_STAR, _START = "#ffd83d", "#00794f"


def _stretched(tile: Tile, grid: Floats, resampling: Image.Resampling) -> Floats:
    """A tile's grid at each pixel, top row first. A terrace takes the grid line nearest to its whole number."""
    shares, last = np.linspace(0, 1, SIDE), grid.shape[1] - 1
    for axis in (0, 1):  # each turn stretches the rows, and then transposes
        low, high = tile.window[2 * axis : 2 * axis + 2]
        if tile.terraced[axis] and grid.shape[1] > 1:
            places = (np.rint(low + shares * (high - low)) - low) / (high - low)
            grid = grid[:, np.rint(places.clip(0, 1) * last).astype(int)].T
        else:
            grid = np.asarray(Image.fromarray(grid.astype(np.float32)).resize((SIDE, len(grid)), resampling)).T
    return grid[::-1]


def _contours(tile: Tile) -> Image.Image:
    colours = np.full((SIDE, SIDE, 3), 255.0)
    if len(tile.heights) > 1:
        heights = _stretched(tile, np.nan_to_num(tile.heights, nan=1.0), Image.Resampling.BICUBIC)
        colours = _LOW + (_HIGH - _LOW) * np.floor(heights.clip(0, 0.999) * BANDS)[..., None] / (BANDS - 1)
    borders, curves = ([_stretched(tile, each, Image.Resampling.BILINEAR) for each in grids] for grids in tile.limits)
    worst, pixel = np.max([np.full((SIDE, SIDE), -np.inf), *borders], axis=0), FINE * tile.heights.shape[1] / SIDE
    colours[worst > 0] += (_WASH - colours[worst > 0]) * (1.0 if tile.blind else 0.55)
    stripes = np.indices(worst.shape).sum(axis=0) % (9 * FINE) < FINE
    colours[((worst > 0) & stripes) | (np.abs(worst) < 0.7 * pixel)] = _FORBIDDEN
    for curve in curves:
        colours[np.abs(curve) < 1.3 * pixel] = _EQUALITY
    return Image.fromarray(colours.astype(np.uint8))


class LandscapeGif:
    """The `GifPicture` of a landscape."""

    def __init__(self, picture: LandscapePicture, image: Image.Image, left: int, colour: str) -> None:
        tile, problem, spec, axes = picture.overview, picture.problem, picture.trace.run.problem, list(picture.axes)
        self.tile, self.problem, self.colour, self.flat = tile, problem, colour, len(tile.heights) == 1
        self.project = to_pixels(left, SIDE, tile.window[:2], extent(tile.heights[0]) if self.flat else tile.window[2:])
        image.paste(_contours(tile), (left, TOP))
        if self.flat:
            curve = self.project(np.linspace(*tile.window[:2], tile.heights.size), tile.heights[0])
            ImageDraw.Draw(image).line(curve, tuple(_LOW), 2 * FINE)
        optima = [[*optimum[axes], problem.sign * (problem.optimum_f or 0)] for optimum in problem.optima]
        starts = [[*np.take(row, axes), np.nan] for row in spec.x0]
        self.optima, self.starts = (self._places(np.reshape(rows, (-1, 3))) for rows in (optima, starts))
        where = f", slice along x{axes[0] + 1} and x{axes[1] + 1} of {problem.dim}"
        self.caption = spec.title + (where if len(free_coordinates(problem)) > 2 else "")
        marks = {
            "Triangle: best so far.": True,
            "Diamond: optimum.": optima,
            "Ring: start.": starts,
            "Hatched: forbidden. Hollow: infeasible.": problem.constraints,
            "Brown line: equality.": tile.limits.curves,
        }
        self.key = " ".join(words for words, drawn in marks.items() if drawn)

    def _places(self, rows: Floats) -> list[tuple[float, float]]:
        """Points as pixels. In one dimension, a point with no cost lies on the curve, or else on the floor."""
        if not self.flat:
            return self.project(rows[:, 0], rows[:, 1])
        (curve,) = self.tile.heights
        known = np.nan_to_num(curve, nan=extent(curve)[0])
        under = np.interp(rows[:, 0], np.linspace(*self.tile.window[:2], len(curve)), known)
        no_cost = self._infeasible(rows) | np.isnan(rows[:, 2])
        return self.project(rows[:, 0], np.where(no_cost, under, self.problem.sign * rows[:, 2]))

    def _infeasible(self, rows: Floats) -> Any:
        return (split(rows[:, 2])[1] > 0) & bool(self.problem.constraints)

    def draw(self, draw: Any, frame: Frame) -> None:
        for place in self.optima:
            draw.regular_polygon((*place, 11 * FINE), 4, 45, outline=INK, width=FINE)
        for place in self.starts:
            draw.circle(place, 10 * FINE, None, _START, 2 * FINE)
        agents, best = frame.after.population, frame.after.best[None]
        infeasible = self._infeasible(agents)
        for place in self._places(agents[infeasible]):
            draw.circle(place, 4.5 * FINE, "white", self.colour, 2 * FINE)
        for place in self._places(agents[~infeasible]):
            draw.circle(place, 4.5 * FINE, self.colour, INK, FINE)
        for place in self._places(best[~self._infeasible(best)]):
            draw.regular_polygon((*place, 7 * FINE), 3, 0, _STAR, INK, FINE)
