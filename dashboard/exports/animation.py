"""A run or a race as a GIF, drawn with Pillow."""

import io
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from dashboard.charts.style import INK
from dashboard.exports import lettering
from dashboard.exports.drawing import FINE, SIDE, TOP, ToPixels, extent, to_pixels, write
from dashboard.player.records import Playback
from swarmcore import wording
from swarmcore.watching.frames import Frame

MOST_FRAMES, FRAME_MS, LAST_FRAME_MS = 80, 140, 2000
GAP, BOTTOM, CURVE_WIDTH, CURVE_MARGIN = (FINE * each for each in (16, 44, 400, 48))
LINE, MOST_LINES = 18 * FINE, 4  # of the problem's statement
_GRID = "#dde1e8"


def _frame_at(frames: list[Frame], evaluations: int) -> Frame:
    past = (each for each in frames if each.evaluations <= evaluations)
    return max(past, key=lambda each: each.evaluations, default=frames[0])


def _chart(draw: Any, left: int, curves: dict[str, Any], total: int) -> ToPixels:
    target = curves["target"]
    up = extent(np.concatenate([*(run["y"] for run in curves["runs"]), [target["y"]] if target else []]))
    project = to_pixels(left, CURVE_WIDTH, (0, total), up)
    if curves["empty"]:
        write(draw, (left + CURVE_WIDTH / 2, TOP + SIDE / 2), curves["empty"], "mm", 15, INK)
        return project
    step = next(
        size
        for digit in (1, 2, 5, 10)
        if (up[1] - up[0]) / (size := digit * 10 ** np.floor(np.log10((up[1] - up[0]) / 6))) <= 6
    )
    for level in np.arange(np.ceil(up[0] / step), up[1] / step) * step:
        ends = project([0, total], [level, level])
        draw.line(ends, _GRID, FINE)
        write(draw, (left - 6 * FINE, ends[0][1]), wording.number(level), "rm")
    for _, height in project([0], [curves["floor"]]) if curves["floor"] is not None else ():
        write(draw, (left + 4 * FINE, height), "exactly 0", "lb")
    if target:
        ends = project([0, total], [target["y"]] * 2)
        draw.line(ends, INK, FINE)
        write(draw, (left + CURVE_WIDTH, TOP - 8 * FINE), f"Black line: {target['label']}", "rs", colour=INK)
    write(draw, (left, TOP - 8 * FINE), curves["label"], "ls", 15, INK)
    return project


def _curve(draw: Any, project: ToPixels, run: dict[str, Any], now: int, target: dict[str, Any] | None) -> None:
    """Draws a run's curve up to `now`, or to the run's own end. A square marks where it reached the target."""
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
    draw, squares = ImageDraw.Draw(background), []
    for i, (picture, look, label) in enumerate(zip(playback.pictures, playback.looks, playback.labels, strict=True)):
        left = GAP + i * (SIDE + GAP)
        squares.append(picture.gif(background, left, look.colour))
        draw.rectangle((left, TOP, left + SIDE, TOP + SIDE), outline=_GRID, width=FINE)
        write(draw, (left, TOP - 8 * FINE), lettering.shortened(label[:160], 15 * FINE, SIDE), "ls", 15, INK)
        write(draw, (left, TOP + SIDE + 6 * FINE), squares[-1].caption, "lt")
    moments = max(([frame.evaluations for frame in recording.trace.frames] for recording in recordings), key=max)
    project = _chart(draw, chart_left, curves, moments[-1])
    for row, line in enumerate([squares[0].key, *statement]):
        write(draw, (GAP, TOP + SIDE + 24 * FINE + row * LINE), line, "lt")
    images = []
    for index in np.unique(np.linspace(0, len(moments) - 1, MOST_FRAMES).round().astype(int)):
        now, image = moments[index], background.copy()
        draw = ImageDraw.Draw(image)
        for square, recording, run in zip(squares, recordings, curves["runs"], strict=True):
            square.draw(draw, _frame_at(recording.trace.frames, now))
            _curve(draw, project, run, now, curves["target"])
        write(draw, (chart_left, TOP + SIDE + 6 * FINE), f"{now:,} of {wording.count(moments[-1], 'evaluation')}", "lt")
        images.append(image.reduce(FINE))
    palette = images[-1].quantize(255, Image.Quantize.MAXCOVERAGE)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    buffer = io.BytesIO()
    first.save(
        buffer, "GIF", save_all=True, append_images=rest, duration=[FRAME_MS] * len(rest) + [LAST_FRAME_MS], loop=0
    )
    return buffer.getvalue()
