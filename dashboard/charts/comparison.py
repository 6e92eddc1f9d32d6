"""Charts of many runs: convergence, final results, ranks and the ECDF."""

from typing import TYPE_CHECKING

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import INK, Figure, Look, Looks, axis, figure, line, look_of, named
from swarmcore.analysis.spread import Spread
from swarmcore.convergence import ITERATIONS, Curves, scale_for

if TYPE_CHECKING:  # Explore draws curves too, and must not wait for pandas and SciPy
    from swarmcore.analysis.progress import Ecdf
    from swarmcore.stats.ranks import Friedman

_LONGEST_LABEL = 36
_BAR_GAP = 0.35


def convergence(curves: Curves, looks: Looks, mean: bool = False) -> Figure:
    drawn = [[band.mean] if mean else [band.lower, band.median, band.upper] for band in curves.bands.values()]
    scale = scale_for(curves.goal, [values for each in drawn for values in each])
    shades, lines = [], []
    for label, band in curves.bands.items():
        look = look_of(looks, label)
        lines.append(line(band.moments, scale(band.mean if mean else band.median), look, **named(label)))
        if not mean:
            known = np.isfinite(band.lower) & np.isfinite(band.upper)
            fill = {"fill": "tonexty", "fillcolor": style.translucent(look.colour, 0.18)}
            for values, more in ((band.lower, {}), (band.upper, fill)):
                shades.append(line(band.moments[known], scale(values[known]), look, 0, hoverinfo="skip", **more))
    across = axis("iterations" if curves.axis == ITERATIONS else "evaluations", tickformat="~s")
    if curves.goal.constrained and not any(np.isfinite(each["y"]).any() for each in lines):
        return _blank(curves.goal.label, "No curve: too few runs found a feasible point.")
    return figure(shades + lines, across, axis(scale.label), curves.goal.label, **style.floor_mark(scale))


def _blank(title: str, words: str) -> Figure:
    note = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "text": words, "showarrow": False}
    return figure([], axis(visible=False), axis(visible=False), title, annotations=[note])


def _title(spread: Spread) -> str:
    unsolved = spread.feasible and not any(found for found, _ in spread.feasible.values())
    return f"{spread.function}: none feasible" if unsolved else spread.function


def boxes(spread: Spread, looks: Looks) -> Figure:
    data = [
        {
            "type": "box",
            "x0": place,
            "y": heights,
            "boxpoints": "all",
            "pointpos": 0,
            "jitter": 0.6,
            "marker": {"color": look_of(looks, label).colour, "size": 5, "opacity": 0.75},
            "line": {"color": look_of(looks, label).colour, "width": 1.5},
            "hoverinfo": "y+name",
            **named(label),
        }
        for place, (label, heights) in enumerate(spread.heights.items())
    ]
    short = max(map(len, spread.heights), default=0) * len(data) <= 44
    across = style.categories(list(spread.heights), showticklabels=short)
    if spread.feasible or any(spread.failed.values()):
        counts = [f"{found}/{runs}" for found, runs in spread.feasible.values()]
        counts = counts or [f"{failed} failed" if failed else "" for failed in spread.failed.values()]
        ticks = [
            f"{name}<br>{count}" if short else count for name, count in zip(across["ticktext"], counts, strict=True)
        ]
        across = style.categories(counts, "feasible runs" if spread.feasible else "") | {"ticktext": ticks}
    return figure(data, across, axis(spread.scale.label), _title(spread), **style.floor_mark(spread.scale))


def histogram(spread: Spread, looks: Looks) -> Figure:
    middles = (spread.edges[1:] + spread.edges[:-1]) / 2
    data = [
        {"type": "bar", "x": middles, "y": counts, "marker": {"color": look_of(looks, label).colour}, **named(label)}
        for label, counts in spread.counts.items()
    ]
    floor = style.floor_mark(spread.scale, upright=True)
    return figure(data, axis(spread.scale.label), axis("runs"), _title(spread), bargap=0.08, **floor)


def _shortened(label: str) -> str:
    """Cut in the middle, since variants of one algorithm differ at the end. A subscript stays whole."""
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL or "₍" in label else f"{label[: half - 1]}…{label[-half:]}"


def critical_difference(ranking: "Friedman", looks: Looks) -> Figure:
    """Demšar's diagram: mean ranks on one axis, with a bar across those that the test cannot tell apart."""
    count, data, notes = len(ranking.ranks), [], []
    ends = [0.9, max(count, 1 + ranking.critical_difference * (count > 2)) + 0.1]
    # The names are ticks of two side axes, which make room for them whatever their length.
    sides: list[dict[float, str]] = [{}, {}]
    top = -0.9 - _BAR_GAP * len(ranking.cliques)
    for place, (label, rank) in enumerate(ranking.ranks.items()):
        right = place >= count / 2
        depth, colour = top - (count - 1 - place if right else place), look_of(looks, label).colour
        sides[right][depth] = style.text(f"{_shortened(label)} ({rank:.2f})")
        hover = style.text(f"{label}: {rank:.2f}")
        data += [
            line([rank, rank, ends[right]], [0, depth, depth], Look(colour), 1.6, hoverinfo="skip"),
            style.points([rank], [0], colour, yaxis="y2", hovertext=hover, hoverinfo="text"),
        ]
    for place, clique in enumerate(ranking.cliques, 1):
        span = [ranking.ranks[clique[0]] - 0.004 * count, ranking.ranks[clique[-1]] + 0.004 * count]
        data.append(line(span, [-0.2 - _BAR_GAP * place] * 2, Look(INK), 4, hoverinfo="skip", yaxis="y2"))
    if count > 2:
        data.append(line([1, 1 + ranking.critical_difference], [0.6, 0.6], Look(INK), 2, hoverinfo="skip"))
        words = f"critical difference {ranking.critical_difference:.2f}"
        notes.append({"x": 1, "y": 0.6, "text": words, "showarrow": False, "xanchor": "left", "yanchor": "bottom"})
    low, high = min(sides[0]) - 0.6, 1.6 if count > 2 else 0.5
    plain: Figure = {"range": [low, high], "showgrid": False, "showline": False, "zeroline": False, "automargin": True}
    left, other = (axis(tickvals=list(side), ticktext=list(side.values()), ticks="", **plain) for side in sides)
    across = axis("mean rank (1 is best)", side="top", range=ends, tick0=1, dtick=1 + count // 26)
    other |= {"overlaying": "y", "side": "right", "tickmode": "array"}
    return figure(data, across, left, yaxis2=other, annotations=notes, height=round(90 + 21 * (high - low)))


def ecdf(record: "Ecdf", looks: Looks, title: str = "") -> Figure:
    data = [
        line(record.moments, shares, look_of(looks, label), **named(label)) for label, shares in record.shares.items()
    ]
    unit = "evaluations ÷ dimension" if record.per_dimension else "evaluations"
    across = axis(unit, type="log", dtick=1, tickformat="~s")
    return figure(data, across, axis("targets reached", range=[0, 1.02], tickformat=".0%"), title)


def feasibility(record: "Ecdf", looks: Looks, title: str) -> Figure:
    """With the axis of the convergence chart that it stands under."""
    up = axis("feasible runs", range=[-0.03, 1.03], tickformat=".0%")
    return figure(ecdf(record, looks)["data"], axis("evaluations", tickformat="~s"), up, title)
