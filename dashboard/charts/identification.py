"""Charts of a fitted Wiener model."""

from typing import Any

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import GREY, INK, Figure, Look, axis, figure, line, named, points
from swarmcore.arrays import Floats
from swarmcore.identify import stretches
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import BASELINE
from swarmcore.identify.simulation import Model
from swarmcore.identify.writing import Columns

MOST_POINTS, MOST_DOTS = 4000, 800
_COEFFICIENT_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_HELD_OUT_COLOUR, _IDLE_COLOUR = "#1f83c4", "#d55e00"


def look(findings: FitResults, label: str) -> Look:
    return Look(INK if label == BASELINE else style.looks(findings.plan.configs)[label].colour)


def _thinned(series: Floats, stretch: slice) -> tuple[Floats, Floats]:
    """The points to draw. Many samples are cut down to the lowest and highest of each few, so no spike is lost."""
    series, first = series[stretch], stretch.start + 1.0
    if len(series) <= MOST_POINTS:
        return first + np.arange(len(series)), series
    starts = np.linspace(0, len(series), MOST_POINTS // 2, endpoint=False).astype(int)
    extremes = np.column_stack([np.minimum.reduceat(series, starts), np.maximum.reduceat(series, starts)])
    return first + starts.repeat(2), extremes.ravel()


def _bands(series: Floats, name: str) -> list[dict[str, Any]]:
    """The range, quartiles and median of a record whose line would fill the plot."""
    bins, data = stretches.summary(series), []
    for lower, upper, opacity in ((bins.lowest, bins.highest, 0.2), (bins.lower_quartile, bins.upper_quartile, 0.45)):
        outline = np.append(bins.middle, bins.middle[::-1]), np.append(lower, upper[::-1])
        fill = {"fill": "toself", "fillcolor": style.translucent(GREY, opacity), "hoverinfo": "skip"}
        data.append(line(*outline, Look(GREY), 0, **fill))
    return [*data, line(bins.middle, bins.median, Look(GREY), 1.6, name=style.text(name))]


def _held_out(model: Model, stretch: slice) -> dict[str, Any]:
    # A long record fills the plot and would hide a label inside it.
    mark = style.mark(model.fitted + 0.5, "held out →", upright=True, outside=True)
    return mark if stretch.start < model.fitted < stretch.stop else {}


def _samples() -> dict[str, Any]:
    return axis("sample", tickformat=",~f")


def estimates(findings: FitResults, label: str) -> Figure:
    """The first repeat's best coefficients, by iteration."""
    path, data = findings.estimates[label][min(findings.estimates[label])].path, []
    for column, name in enumerate(findings.names if len(path) else ()):
        colour = _COEFFICIENT_COLOURS[column % len(_COEFFICIENT_COLOURS)]
        its_look = Look(colour, "dash" if column > 5 else "solid")
        data.append(line(path[:, 0], path[:, 1 + column], its_look, **named(name)))
        if findings.truth:
            data.append(line(path[[0, -1], 0], [findings.truth[column]] * 2, Look(GREY, "dot"), 1.2, **named("truth")))
    data.sort(key=lambda trace: trace["name"] == "truth")
    return figure(data, axis("iterations"), axis("estimate"), label)


def output(model: Model, its_look: Look, columns: Columns, stretch: slice, with_idle: bool) -> Figure:
    """The measured and the modelled output. `with_idle` adds the same model with b = 0."""
    measured, modelled = model.record.y, named(f"modelled: {model.label}")
    if stretch == slice(0, len(measured)) and stretches.needs_summary(measured):
        bins = stretches.summary(model.output)
        data = _bands(measured, "measured")
        data[-1]["showlegend"] = True
        data += [
            line(bins.middle, each, its_look, 1.2, **modelled)
            for each in (bins.lowest, bins.lower_quartile, bins.median, bins.upper_quartile, bins.highest)
        ]
    else:
        data = [
            line(*_thinned(measured, stretch), Look(GREY), 3, opacity=0.6, **named("measured")),
            line(*_thinned(model.output, stretch), its_look, 1.4, **modelled),
        ]
        if with_idle:
            idle = _thinned(model.without_input, stretch)
            data.append(line(*idle, Look(_IDLE_COLOUR, "dash"), 1.4, **named("without the input")))
    return figure(data, _samples(), axis(columns.shortened.output), height=250, **_held_out(model, stretch))


def curve(model: Model, its_look: Look, columns: Columns) -> Figure:
    """g, with the output's offset, over the samples at their modelled inner signal."""
    inner, wiener, data = model.inner, model.wiener, []
    parts = ("fitted samples", GREY, "circle"), ("held-out samples", _HELD_OUT_COLOUR, "diamond")
    # They are picked at random, since every nth sample of a periodic record would be the same few.
    drawn = np.random.default_rng(0).permutation(len(inner))[:MOST_DOTS]
    for (name, colour, symbol), chosen in zip(parts, (drawn < model.fitted, drawn >= model.fitted), strict=True):
        if len(at := drawn[chosen]):
            data.append(points(inner[at], model.record.y[at], colour, symbol, 4.5, opacity=0.6, **named(name)))
    finite = inner[np.isfinite(inner)]
    grid = np.union1d(np.linspace(finite.min(), finite.max(), 201), wiener.g.knots)
    data.append(line(grid, wiener.output_offset + wiener.g(grid), its_look, **named("g")))
    title = {"identity": "g, a straight line,", "learnt": "The learnt g"}.get(wiener.g.kind, "The given g")
    across = axis(f"{columns.inner}, the output of the dynamics")
    return figure(data, across, axis(columns.shortened.output), f"{title} over the data")


def residuals(model: Model) -> Figure:
    errors, whole = model.residuals, slice(0, len(model.output))
    if stretches.needs_summary(errors):
        data, title = _bands(errors, "median residual"), "Residuals: range, quartiles, median"
    else:
        data, title = [line(*_thinned(errors, whole), Look(GREY), 1, name="residual")], "Residuals"
    return figure(data, _samples(), axis("measured − modelled", exponentformat="e"), title, **_held_out(model, whole))


def autocorrelation(model: Model) -> Figure:
    values, limit = model.autocorrelation, model.whiteness_limit
    data = [{"type": "bar", "x0": 1, "y": values, "marker": {"color": GREY}, "name": "correlation"}]
    data += [
        line([0.5, len(values) + 0.5], [side * limit] * 2, Look(INK, "dash"), 1, **named("limits for pure noise"))
        for side in (-1, 1)
    ]
    return figure(data, axis("lag"), axis("correlation"), "Are the residuals just noise?")


def poles(findings: FitResults) -> Figure:
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 121))
    data = [line(circle.real, circle.imag, Look(GREY, "dash"), 1.2, hoverinfo="skip", **named("edge of stability"))]
    for place, (label, model) in enumerate(findings.models.items()):
        symbol, colour = ("circle-open", "square-open", "diamond-open")[place % 3], look(findings, label).colour
        roots = model.wiener.poles
        data.append(points(roots.real, roots.imag, colour, symbol, 9 + 4 * place, **named(label)))
    return figure(data, axis("real part"), axis("imaginary part", scaleanchor="x"), "Poles")
