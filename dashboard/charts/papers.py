"""Printed figures beside ours, and the stress test."""

from collections.abc import Sequence

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import GREY, INK, Figure, Look, axis, categories, figure, line, named, points
from swarmcore.analysis import stress
from swarmcore.convergence import Goal, Scale, scale_for
from swarmcore.papers.outcome import Outcome
from swarmcore.papers.verdicts import CheckedFigure
from swarmcore.studies.options import PLACEMENTS

_PLACEMENT_STYLES = (("#0072b2", "circle"), ("#56b4e9", "square"), ("#d55e00", "diamond"), ("#e69f00", "triangle-up"))
_JUMPS = ("cost of leaving the origin", "cost of leaving the diagonal", "cost of rotating")
_SHADES = [
    [0, "#d3e4f5"],
    [1 / 12, "#d3e4f5"],
    [1 / 12, "#eeeeee"],
    [1 / 6, "#eeeeee"],
    [1 / 6, "#fbd9b5"],
    [1, "#b34700"],
]
_MARKS = {"flagged": " !", "unsure": " ?", "passes": ""}
_DRAWN = {"mean": "mean error", "mean_iterations": "mean iterations", "anova_f": "ANOVA F", "sd": "SD"}


def _pair(checked: CheckedFigure) -> tuple[float, float] | None:
    if checked.row.statistic in ("mean_iterations", "anova_f") and isinstance(checked.ours, float):
        return float(checked.row.value), checked.ours
    return checked.errors


def printed_against_ours(checks: Sequence[CheckedFigure], outcome: Outcome) -> Figure | None:
    """The table's main statistic, as printed and from our runs. None if no statistic can be drawn."""
    drawable = [(each.row, pair) for each in checks if (pair := _pair(each))]
    statistic = next((name for name in _DRAWN if any(row.statistic == name for row, _ in drawable)), None)
    if statistic is None:
        return None
    rows = [row for row, _ in drawable if row.statistic == statistic]
    values = np.array([pair for row, pair in drawable if row.statistic == statistic])
    scale = Scale("", False) if statistic == "mean_iterations" else scale_for(Goal("", 0.0), [values])
    heights, places = scale(values), np.arange(len(rows))
    data = [line(pair, [place, place], Look(GREY), 2, hoverinfo="skip") for place, pair in enumerate(heights)]
    data.append(points(heights[:, 0], places, INK, "diamond-open", 13, **named("printed")))
    for algorithm in dict.fromkeys(row.algorithm for row in rows):
        own = [place for place, row in enumerate(rows) if row.algorithm == algorithm]
        label = named(f"ours: {outcome.algorithm_of(rows[own[0]])}")
        data.append(points(heights[own, 1], own, style.colour_of(algorithm), **label))
    ticks = [f"{outcome.case_of(row)} · {outcome.algorithm_of(row)}" for row in rows]
    up = categories(ticks, range=[len(rows) - 0.4, -1.2]) | {"showgrid": True}
    across = axis(("log10 " if scale.log else "") + _DRAWN[statistic])
    floor = style.floor_mark(scale, upright=True)
    return figure(data, across, up, height=90 + 21 * len(rows), **floor)


def placements(found: stress.Stress) -> Figure:
    """The errors for each function and placement.

    A line marks each move that makes a function's errors grow by more than the threshold.
    """
    heights, places = Scale("", True)(found.means), np.arange(len(found.means))
    across = places[:, None].astype(float) + (np.arange(len(PLACEMENTS)) - 1.5) * 0.16
    jumps = []
    for step, (move, words) in enumerate(zip(found.moves, _JUMPS, strict=True)):
        if rows := [row for row, name in enumerate(move.each) if name in move.hurt]:
            gaps = np.full(len(rows), np.nan)
            x, y = (np.column_stack([table[rows, step : step + 2], gaps]).ravel() for table in (across, heights))
            jumps.append(line(x, y, Look(_PLACEMENT_STYLES[step + 1][0]), **named(words)))
    data = jumps + [
        points(across[:, column], heights[:, column], colour, symbol, 12, **named(name))
        for column, (name, (colour, symbol)) in enumerate(zip(PLACEMENTS.values(), _PLACEMENT_STYLES, strict=True))
    ]
    floor = style.mark(float(np.log10(stress.FLOOR)), "floor")
    up = axis("mean log10 error")
    up["title"]["standoff"] = 18
    margin = {"l": 80, "r": 14, "t": 18, "b": 10}
    return figure(data, categories(list(found.table.Function)), up, height=250, margin=margin, **floor)


def _shade(move: stress.OptimumMove) -> float:
    """A cell's place on the colour scale. Only a flagged ratio is orange, and deeper the larger it is."""
    if move.verdict == "flagged":
        return float(np.log10(move.growth.ratio))
    return 0.75 if move.verdict == "unsure" else 0.0


def _cell(move: stress.OptimumMove) -> str:
    """A cell's text, short enough for a phone."""
    ratio = move.growth.ratio
    number = f"{ratio:.0e}".replace("e+0", "e").replace("+", "") if ratio >= 1e5 else stress.rounded(ratio)
    return f"×{number}{_MARKS[move.verdict]}"


def bias_matrix(results: Sequence[stress.Stress]) -> Figure:
    cells = {
        "type": "heatmap",
        "z": np.array([[_shade(move) for move in each.moves] for each in results]),
        "text": [[_cell(move) for move in each.moves] for each in results],
        "texttemplate": "%{text}",
        "hoverinfo": "skip",
        "zmin": 0,
        "zmax": 6,
        "colorscale": _SHADES,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    up = categories([each.label for each in results], range=[len(results) - 0.5, -0.5])
    return figure([cells], categories(list(stress.RATIOS.values()), side="top"), up, height=60 + 26 * len(results))
