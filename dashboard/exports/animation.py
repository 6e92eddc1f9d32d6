"""A run or a race as a GIF, drawn with Pillow."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from dashboard.charts.style import INK, Look
from dashboard.exports import lettering
from dashboard.player.records import Playback
from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.kernels.feasibility import split
from swarmcore.watching.landscape import Tile, free_coordinates
from swarmcore.watching.recording import Recording

MOST_FRAMES, FRAME_MS, LAST_FRAME_MS = 80, 140, 2000
FINE = 2  # drawn at twice the size and shrunk, since Pillow's lines are not smooth
SIDE, GAP, TOP, BOTTOM, CURVE_WIDTH, CURVE_MARGIN = (FINE * each for each in (320, 16, 36, 44, 400, 48))
BANDS = 9
LINE, MOST_LINES = 18 * FINE, 4  # of the problem's statement
_LOW, _HIGH = np.array([95, 127, 174]), np.array([251, 252, 253])
_WASH, _FORBIDDEN, _EQUALITY = np.array([246, 238, 235]), (158, 74, 60), (150, 82, 0)
_GRID, _FAINT, _STAR, _START = "#dde1e8", "#5b6472", "#ffd83d", "#00794f"

Projection = Callable[[Any, Any], list[tuple[float, float]]]


def _projection(left: int, width: int, across: tuple[float, float], up: tuple[float, float]) -> Projection:
    def project(x: Any, y: Any) -> list[tuple[float, float]]:
        xs, ys = np.interp(x, across, (left, left + width)), np.interp(y, up, (TOP + SIDE, TOP))
        return [(a, b) for a, b in np.column_stack([xs, ys]).tolist() if np.isfinite(a + b)]

    return project


def _write(draw: Any, at: tuple[float, float], words: str, anchor: str, size: int = 13, colour: str = _FAINT) -> None:
    lettering.write(draw, at, words, anchor, size * FINE, colour)


def _extent(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)].clip(-1e300, 1e300)
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    pad = 0.04 * (high - low) or max(1.0, abs(low) * 1e-6)
    return low - pad, high + pad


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


def _ground(tile: Tile) -> Image.Image:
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


def _key(recording: Recording) -> str:
    marks = {
        "Triangle: best so far.": True,
        "Diamond: optimum.": len(recording.landscape.problem.optima),
        "Ring: start.": recording.trace.run.problem.x0,
        "Hatched: forbidden. Hollow: infeasible.": recording.landscape.problem.constraints,
        "Brown line: equality.": recording.ground.limits.curves,
    }
    return " ".join(words for words, drawn in marks.items() if drawn)


class _Map:
    def __init__(self, image: Any, left: int, recording: Recording, look: Look, label: str) -> None:
        self.recording, self.look, tile = recording, look, recording.ground
        self.flat = len(tile.heights) == 1
        self.project = _projection(
            left, SIDE, tile.window[:2], _extent(tile.heights[0]) if self.flat else tile.window[2:]
        )
        image.paste(_ground(tile), (left, TOP))
        draw = ImageDraw.Draw(image)
        if self.flat:
            draw.line(
                self.project(np.linspace(*tile.window[:2], tile.heights.size), tile.heights[0]), tuple(_LOW), 2 * FINE
            )
        draw.rectangle((left, TOP, left + SIDE, TOP + SIDE), outline=_GRID, width=FINE)
        run, (a, b) = recording.trace.run, recording.trace.axes
        _write(draw, (left, TOP - 8 * FINE), lettering.shortened(label[:160], 15 * FINE, SIDE), "ls", 15, INK)
        problem = recording.landscape.problem
        where = f", slice along x{a + 1} and x{b + 1} of {problem.dim}" if len(free_coordinates(problem)) > 2 else ""
        _write(draw, (left, TOP + SIDE + 6 * FINE), run.problem.title + where, "lt")

    def _places(self, rows: Floats) -> list[tuple[float, float]]:
        """In one dimension, a point with no cost of its own lies on the curve, or where that is unknown under it."""
        if not self.flat:
            return self.project(rows[:, 0], rows[:, 1])
        (curve,), window = self.recording.ground.heights, self.recording.ground.window
        known = np.nan_to_num(curve, nan=_extent(curve)[0])
        under = np.interp(rows[:, 0], np.linspace(*window[:2], len(curve)), known)
        no_cost = self._infeasible(rows) | np.isnan(rows[:, 2])
        return self.project(rows[:, 0], np.where(no_cost, under, self.recording.landscape.problem.sign * rows[:, 2]))

    def _infeasible(self, rows: Floats) -> Any:
        return (split(rows[:, 2])[1] > 0) & bool(self.recording.landscape.problem.constraints)

    def draw(self, draw: Any, evaluations: int) -> None:
        frames, problem = self.recording.trace.frames, self.recording.landscape.problem
        moment = max(
            (each for each in frames if each.evaluations <= evaluations),
            key=lambda each: each.evaluations,
            default=frames[0],
        ).after
        optima = [
            [*optimum[list(self.recording.trace.axes)], problem.sign * (problem.optimum_f or 0)]
            for optimum in problem.optima
        ]
        for place in self._places(np.reshape(optima, (-1, 3))):
            draw.regular_polygon((*place, 11 * FINE), 4, 45, outline=INK, width=FINE)
        starts = [[*np.take(row, self.recording.trace.axes), np.nan] for row in self.recording.trace.run.problem.x0]
        for place in self._places(np.reshape(starts, (-1, 3))):
            draw.circle(place, 10 * FINE, None, _START, 2 * FINE)
        infeasible, best = self._infeasible(moment.population), moment.best[None]
        for place in self._places(moment.population[infeasible]):
            draw.circle(place, 4.5 * FINE, "white", self.look.colour, 2 * FINE)
        for place in self._places(moment.population[~infeasible]):
            draw.circle(place, 4.5 * FINE, self.look.colour, INK, FINE)
        for place in self._places(best[~self._infeasible(best)]):
            draw.regular_polygon((*place, 7 * FINE), 3, 0, _STAR, INK, FINE)


def _chart(draw: Any, left: int, curves: dict[str, Any], total: int) -> Projection:
    target = curves["target"]
    up = _extent(np.concatenate([*(run["y"] for run in curves["runs"]), [target["y"]] if target else []]))
    project = _projection(left, CURVE_WIDTH, (0, total), up)
    if curves["empty"]:
        _write(draw, (left + CURVE_WIDTH / 2, TOP + SIDE / 2), curves["empty"], "mm", 15, INK)
        return project
    step = next(
        size
        for digit in (1, 2, 5, 10)
        if (up[1] - up[0]) / (size := digit * 10 ** np.floor(np.log10((up[1] - up[0]) / 6))) <= 6
    )
    for level in np.arange(np.ceil(up[0] / step), up[1] / step) * step:
        ends = project([0, total], [level, level])
        draw.line(ends, _GRID, FINE)
        _write(draw, (left - 6 * FINE, ends[0][1]), wording.number(level), "rm")
    for _, height in project([0], [curves["floor"]]) if curves["floor"] is not None else ():
        _write(draw, (left + 4 * FINE, height), "exactly 0", "lb")
    if target:
        ends = project([0, total], [target["y"]] * 2)
        draw.line(ends, INK, FINE)
        _write(draw, (left + CURVE_WIDTH, TOP - 8 * FINE), f"Black line: {target['label']}", "rs", colour=INK)
    _write(draw, (left, TOP - 8 * FINE), curves["label"], "ls", 15, INK)
    return project


def _curve(draw: Any, project: Projection, run: dict[str, Any], now: int, target: dict[str, Any] | None) -> None:
    """Up to `now`, or to the run's own end. A square marks where it reached the target."""
    past, end = run["evaluations"] <= now, min(now, run["end"]["evaluations"])
    steps = project(np.append(run["evaluations"][past].repeat(2), end)[1:], run["y"][past].repeat(2))
    draw.line(steps, run["colour"], 3 * FINE)
    if target and run["reached"] and now >= run["end"]["evaluations"]:
        for place in project([end], [target["y"]]):
            draw.regular_polygon((*place, 7 * FINE), 4, 0, run["colour"], INK, FINE)


def as_gif(playback: Playback) -> bytes:
    recordings, curves = playback.recordings, playback.curves()
    chart_left = GAP + len(recordings) * (SIDE + GAP) + CURVE_MARGIN
    statement = lettering.wrapped(
        " ".join(recordings[0].statement), 13 * FINE, chart_left + CURVE_WIDTH - GAP, MOST_LINES
    )
    size = chart_left + CURVE_WIDTH + GAP, TOP + SIDE + BOTTOM + LINE * len(statement)
    background = Image.new("RGB", size, "white")
    maps = [
        _Map(background, GAP + i * (SIDE + GAP), *pair)
        for i, pair in enumerate(zip(recordings, playback.looks, playback.labels, strict=True))
    ]
    moments = max(([frame.evaluations for frame in recording.trace.frames] for recording in recordings), key=max)
    project = _chart(ImageDraw.Draw(background), chart_left, curves, moments[-1])
    for row, line in enumerate([_key(recordings[0]), *statement]):
        _write(ImageDraw.Draw(background), (GAP, TOP + SIDE + 24 * FINE + row * LINE), line, "lt")
    pictures = []
    for index in np.unique(np.linspace(0, len(moments) - 1, MOST_FRAMES).round().astype(int)):
        now, picture = moments[index], background.copy()
        draw = ImageDraw.Draw(picture)
        for each, run in zip(maps, curves["runs"], strict=True):
            each.draw(draw, now)
            _curve(draw, project, run, now, curves["target"])
        _write(
            draw, (chart_left, TOP + SIDE + 6 * FINE), f"{now:,} of {wording.count(moments[-1], 'evaluation')}", "lt"
        )
        pictures.append(picture.reduce(FINE))
    palette = pictures[-1].quantize(255, Image.Quantize.MAXCOVERAGE)
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    buffer = io.BytesIO()
    first.save(
        buffer, "GIF", save_all=True, append_images=rest, duration=[FRAME_MS] * len(rest) + [LAST_FRAME_MS], loop=0
    )
    return buffer.getvalue()
