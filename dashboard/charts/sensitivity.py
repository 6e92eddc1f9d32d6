"""Charts of a parameter's effect: ANOM, and for two parameters a heat map and an interaction plot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import GREY, INK, Figure, Look, axis, categories, figure, line, named, points
from swarmcore import wording
from swarmcore.analysis.sensitivity import Effect, Grid
from swarmcore.stats.means import Anom

_SYMBOLS = {"better": "diamond", "same": "circle", "worse": "square"}
_MOST_LARGE_POINTS = 12
_SHADES = ((0.0, "#4f9bd6"), (1.0, "#f3f7fb"))
_LEVEL_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")


class Factor(NamedTuple):
    """A swept parameter in words: for an axis, and for each level its tick and its entry in a legend."""

    caption: str
    ticks: list[str]
    settings: list[str]


def _group(level: str, factor: Factor) -> int:
    return next(place for place, setting in enumerate(factor.settings) if f"{level}, ".startswith(f"{setting}, "))


def anom(effect: Effect, means: Anom, factors: Sequence[Factor]) -> Figure:
    """Only the first parameter has ticks, one for each group of settings. Whole settings would squeeze the plot."""
    first, places = factors[0], np.arange(len(means.table))
    groups = np.array([_group(level, first) for level in means.table.level])
    table, groups = means.table.iloc[np.argsort(groups, kind="stable")], np.sort(groups)
    edges = np.column_stack([places - 0.5, places + 0.5]).ravel()
    limit = Look(GREY, "dash")
    fill = {"fill": "tonexty", "fillcolor": style.translucent(GREY, 0.15)}
    data = [
        line(edges, table.lower.to_numpy().repeat(2), limit, 1.5, **named("decision limits")),
        line(edges, table.upper.to_numpy().repeat(2), limit, 1.5, name="decision limits", **fill),
        line(edges[[0, -1]], [means.center] * 2, Look(INK), 1.2, **named("grand mean")),
    ]
    for verdict, symbol in _SYMBOLS.items():
        chosen, colour = (table.verdict == verdict).to_numpy(), style.VERDICT_COLOURS[verdict]
        heights = table["mean"].to_numpy()[chosen]
        for place, height in zip(places[chosen], heights, strict=True):
            data.append(line([place, place], [means.center, height], Look(colour), 2, hoverinfo="skip"))
        if chosen.any():
            hover = {"hovertext": [style.text(level) for level in table.level[chosen]], "hoverinfo": "text+y"}
            size = 11 if len(table) <= _MOST_LARGE_POINTS else 7
            data.append(points(places[chosen], heights, colour, symbol, size, **named(verdict), **hover))
    drawn = np.unique(groups)
    middles = [float(places[groups == group].mean()) for group in drawn]
    across = categories([first.ticks[group] for group in drawn], first.caption, tickvals=middles)
    across["range"] = [-0.6, len(table) - 0.4]
    borders = np.flatnonzero(np.diff(groups)) + 0.5 if len(drawn) < len(table) else ()
    rule = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": GREY, "width": 1}}
    shapes = [rule | {"x0": float(border), "x1": float(border)} for border in borders]
    return figure(data, across, axis(f"mean {effect.quantity}"), effect.function, shapes=shapes)


def heat_map(effect: Effect, grid: Grid, factors: Sequence[Factor], linked: bool) -> Figure:
    rows, columns = factors
    cells = {
        "type": "heatmap",
        "z": grid.means,
        "text": [[wording.number(value) for value in row] for row in grid.means],
        "texttemplate": "%{text}",
        "hovertemplate": "%{text}<extra>" + ("Click to open in Explore" if linked else "") + "</extra>",
        "colorscale": _SHADES,
        "reversescale": effect.higher_is_better,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    across, up = categories(columns.ticks, columns.caption), categories(rows.ticks, rows.caption)
    return figure([cells], across, up, effect.function)


def interaction(effect: Effect, grid: Grid, factors: Sequence[Factor]) -> Figure:
    rows, columns = factors
    data, across = [], np.arange(len(rows.ticks))
    for place, setting in enumerate(columns.settings):
        look = Look(_LEVEL_COLOURS[place % 6], "dash" if place > 5 else "solid")
        data.append(line(across, grid.means[:, place], look, mode="lines+markers", **named(setting)))
    return figure(data, categories(rows.ticks, rows.caption), axis(f"mean {effect.quantity}"), effect.function)
