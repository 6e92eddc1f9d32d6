"""Charts for the lessons on stability, chaos and over-tuning."""

from collections.abc import Mapping

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import GREY, INK, Figure, Look, axis, categories, figure, line, named, points
from swarmcore import wording
from swarmcore.teaching.chaos import Diagrams, Sampling
from swarmcore.teaching.overtuning import Tuning
from swarmcore.teaching.stability import BEHAVIOURS, StabilityMap

_BEHAVIOUR_COLOURS = ("#56b4e9", "#f0d060", "#d55e00")
_MAP_COLOURS = ("#1f83c4", "#d55e00", GREY)


def stability(found: StabilityMap, settings: Mapping[str, tuple[float, float]]) -> Figure:
    steps = [[(place + side) / 3, colour] for place, colour in enumerate(_BEHAVIOUR_COLOURS) for side in (0, 1)]
    cells = {"type": "heatmap", "x": found.inertias, "y": found.pulls, "z": found.kinds, "zmin": -0.5, "zmax": 2.5}
    data = [cells | {"colorscale": steps, "showscale": False, "xgap": 1, "ygap": 1, "hoverinfo": "x+y", "opacity": 0.8}]
    data += [
        points([], [], colour, "square", **named(name))
        for name, colour in zip(BEHAVIOURS, _BEHAVIOUR_COLOURS, strict=True)
    ]
    for place, (label, (inertia, pull)) in enumerate(settings.items()):
        data.append(points([inertia], [pull], INK, ("circle", "diamond")[place % 2], 14, **named(label)))
    return figure(data, axis("inertia w", showgrid=False), axis("pulls c₍1₎ = c₍2₎", showgrid=False), height=330)


def bifurcation(diagrams: Diagrams) -> Figure:
    chaotic_map = diagrams.chaotic_map
    data = [points(diagrams.bifurcation[0], diagrams.bifurcation[1], _MAP_COLOURS[0], size=1.6, hoverinfo="skip")]
    here = style.mark(diagrams.growth, "", upright=True)
    across = axis(f"growth {chaotic_map.parameter}")
    return figure(data, across, axis("where the sequence settles"), chaotic_map.name, **here)


def cobweb(diagrams: Diagrams) -> Figure:
    chaotic_map = diagrams.chaotic_map
    data = [
        line([chaotic_map.low, 1], [chaotic_map.low, 1], Look(GREY, "dash"), 1, **named("next = now")),
        line(diagrams.graph[0], diagrams.graph[1], Look(INK), **named("the map")),
        line(diagrams.cobweb[0], diagrams.cobweb[1], Look(_MAP_COLOURS[0]), 1.2, **named("the sequence")),
    ]
    return figure(data, axis("now"), axis("next"), f"Cobweb at {chaotic_map.parameter} = {diagrams.growth:.3g}")


def densities(samplings: Mapping[str, Sampling]) -> Figure:
    data = [
        {"type": "bar", "x": (np.arange(len(each.density)) + 0.5) / len(each.density), "y": each.density}
        | {"marker": {"color": colour}, **named(name)}
        for (name, each), colour in zip(samplings.items(), _MAP_COLOURS, strict=True)
    ]
    return figure(data, axis("place in the box"), axis("density of draws"), height=240)


def places(tuning: Tuning, colour: str) -> Figure:
    """Each setting's place where the winner was picked, on fresh seeds, and on another function."""
    own, fresh, elsewhere = rounds = tuning.own, tuning.fresh, tuning.elsewhere
    across, heights = [0, 1, 2], np.array([each.places for each in rounds]).T
    faint = Look(style.translucent(GREY, 0.45))
    data = [
        line(across, path, faint, 1, hovertemplate=f"{style.text(setting)}<extra>place %{{y}}</extra>")
        for setting, path in zip(tuning.settings, heights, strict=True)
    ]
    marked = {
        "default": (tuning.default, Look(INK, "dash"), "square"),
        "winner": (tuning.winner, Look(colour), "circle"),
    }
    for role, (index, look, symbol) in marked.items():
        rival = heights[tuning.winner + tuning.default - index]
        data.append(
            line(across, heights[index], look, 3.5, **named(f"the {role}: {tuning.settings[index]}"))
            | {"mode": "lines+markers+text", "marker": {"size": 11, "symbol": symbol}, "hoverinfo": "y"}
            | {"text": [wording.number(each.medians[index]) for each in rounds], "cliponaxis": False}
            | {"textposition": np.where(heights[index] <= rival, "top center", "bottom center").tolist()}
        )
    ticks = [
        f"Picked on {own.function}, {wording.count(own.runs, 'seed')}",
        *(f"{each.function}, {wording.count(each.runs, 'fresh seed')}" for each in (fresh, elsewhere)),
    ]
    last = len(tuning.settings)
    up = axis("place, 1 is best", range=[1.08 * last + 0.5, 0.5 - 0.08 * last], tickvals=[1, *range(5, last + 1, 5)])
    return figure(data, categories(ticks, range=[-0.3, 2.3]), up | {"zeroline": False}, height=420)
