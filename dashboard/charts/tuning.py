"""Charts of a search for the best settings. A dot is a trial, and its `customdata` is its place among the trials."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import GREY, INK, Figure, Look, axis, categories, figure, line, named, points
from swarmcore import wording
from swarmcore.analysis.fresh_seeds import Gain
from swarmcore.kernels.parameters import Value
from swarmcore.studies import names
from swarmcore.tuning.checks import OTHERS_MOVED, times
from swarmcore.tuning.found import Found, Progress, Trial
from swarmcore.tuning.plan import Plan
from swarmcore.tuning.space import Axis, Span

_DEFAULT = Look(GREY, "dash")
_VERDICTS = {
    "better": ("diamond", "tuned is better"),
    "same": ("circle", "no clear difference"),
    "worse": ("square", "tuned is worse"),
}
_HOVER_LABEL = {"bgcolor": "#2b3240", "font": {"color": "#ffffff"}, "align": "left"}
_NEAR_TICKS, _LONGEST_LABEL = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20], 18
_GOLDEN = 0.618034  # its multiples fill an interval evenly
_LEAST_HEIGHT, _ROW_HEIGHT = 300, 42


def _hover(plan: Plan, trial: Trial) -> str:
    lines = [f"Trial {trial.number}: {wording.number(trial.score or 0.0)}"]
    lines += [names.setting(plan.algorithm, {name: value}) for name, value in trial.params.items()]
    return "<br>".join(map(style.text, [*lines, "Click to open in Explore"]))


def _dots(plan: Plan, trials: Sequence[Trial], x: Any, y: Any, **marker: Any) -> dict[str, Any]:
    dots = points(x, y, style.translucent(style.colour_of(plan.algorithm), 0.85), size=7, **named("a trial"))
    dots |= {"customdata": [each.number - 1 for each in trials], "text": [_hover(plan, each) for each in trials]}
    dots |= {"hoverlabel": _HOVER_LABEL, "hovertemplate": "%{text}<extra></extra>"}
    return dots | {"marker": dots["marker"] | marker}


def _star(plan: Plan, best: Trial, x: Any, y: Any) -> dict[str, Any]:
    look = {"color": "#ffc20a", "symbol": "star", "size": 16, "line": {"color": INK, "width": 1}}
    return _dots(plan, [best], x, y, **look) | named("the one chosen")


def _scored(trials: Sequence[Trial]) -> list[Trial]:
    return [each for each in trials if each.score is not None]


def history(plan: Plan, progress: Progress, best: Trial | None = None) -> Figure:
    trials, ends = _scored(progress.trials), [0, plan.trials + 1]
    numbers = [each.number for each in trials]
    record = line(numbers, [each.best_so_far for each in trials], Look(INK), 1.8, hoverinfo="skip")
    record["line"]["shape"] = "hv"
    data = [
        _dots(plan, trials, numbers, [each.score for each in trials]),
        record | named("best so far"),
        line(ends, [progress.default_score] * 2, _DEFAULT, hoverinfo="skip", **named("the default")),
    ]
    if best:
        data.append(_star(plan, best, [best.number], [best.score]))
    across = axis("Trial", range=[-0.02 * plan.trials, 1.02 * plan.trials + 1], tickformat="d")
    if plan.trials < 10:
        across["dtick"] = 1
    return figure(data, across, axis(progress.measure), "The search")


def _rows(labels: Sequence[str]) -> dict[str, Any]:
    return categories(labels, range=[len(labels) - 0.4, -0.6], ticklabelstandoff=8)


def _shortened(label: str) -> str:
    """A formula is its own name, and would leave its panel no room."""
    if label == OTHERS_MOVED:
        return "Others, moved"
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _height(rows: int) -> int:
    return max(_LEAST_HEIGHT, 90 + _ROW_HEIGHT * rows)


def gains(rows: Sequence[Gain], title: str, among: Sequence[Gain] = ()) -> Figure:
    """Each gain with its interval, on a scale that also holds those `among`."""
    data = []
    for place, gain in enumerate(rows):
        (symbol, meaning), colour = _VERDICTS[gain.verdict], style.VERDICT_COLOURS[gain.verdict]
        interval = f"{times(gain.factor)}-fold ({times(gain.low)} to {times(gain.high)})"
        words = {"mode": "markers", "hovertemplate": f"{interval}<extra></extra>"}
        data.append(line([gain.low, gain.high], [place] * 2, Look(colour), 3, hoverinfo="skip"))
        data.append(points([gain.factor], [place], colour, symbol, 11, **named(meaning)) | words)
    decades = np.log10([1.0, *(end for gain in (*rows, *among) for end in (gain.low, gain.high))])
    margin = 0.15 * max(float(np.ptp(decades)), 0.3)
    across = axis("Gain over the default", type="log", range=[decades.min() - margin, decades.max() + margin])
    across |= {"ticksuffix": "×", "exponentformat": "power"}
    if np.ptp(decades) > 1.5:
        across["dtick"] = int(np.ceil(np.ptp(decades) / 4))
    else:  # within a decade or so, Plotly's own ticks run into each other
        across |= {"tickvals": _NEAR_TICKS, "ticktext": [f"{each:g}×" for each in _NEAR_TICKS]}
    layout = style.mark(1, "", upright=True)
    layout["annotations"] = [
        {"x": np.log10(gain.factor), "y": place, "text": f"{times(gain.factor)}×", "showarrow": False, "yshift": 16}
        for place, gain in enumerate(rows)
    ]
    up = _rows([_shortened(gain.label) for gain in rows])
    return figure(data, across, up, title, height=_height(len(rows)), **layout)


def _bars(labels: Sequence[str], shares: Sequence[float], colours: Any, title: str, measure: str) -> Figure:
    bars = {"type": "bar", "orientation": "h", "x": list(shares), "y": list(range(len(shares))), "width": 0.6}
    bars |= {"marker": {"color": colours}, "textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
    bars["text"] = [f"{round(100 * share)}%".replace("-", "−") for share in shares]
    low, high = min(0.0, *shares), max(shares)
    room = 0.16 * (high - low)
    across = axis(measure, tickformat=".0%", range=[low - room if low < 0 else low, high + room])
    return figure([bars], across, _rows(labels), title, height=_height(len(labels)))


def importance(algorithm: str, shares: Mapping[str, float]) -> Figure:
    ranked = sorted(shares, key=lambda name: -shares[name])
    labels, colour = [names.caption(algorithm, name) for name in ranked], style.colour_of(algorithm)
    return _bars(labels, [shares[name] for name in ranked], colour, "Which parameters matter", "Share of the effect")


def ablation(found: Found) -> Figure:
    """A waterfall: each bar starts where the changes above it left off."""
    key, steps = found.plan.algorithm, found.ablation[1:]
    shares = [step.share for step in steps]
    colours = [style.VERDICT_COLOURS[step.gain.verdict] for step in steps]
    labels = [names.opening(key, names.setting(key, step.changes)) for step in steps]
    drawn = _bars(labels, shares, colours, "Which changes earn the gain", "Share of the gain, on fresh seeds")
    reached = np.cumsum([0.0, *shares])
    room = 0.16 * np.ptp(reached)
    drawn["data"][0]["base"] = reached[:-1].tolist()
    drawn["layout"]["xaxis"]["range"] = [reached.min() - (room if reached.min() < 0 else 0), reached.max() + room]
    return drawn


def _parameter_axis(algorithm: str, searched: Axis) -> dict[str, Any]:
    caption = names.caption(algorithm, searched.name)
    if not isinstance(searched, Span):
        return categories([names.level(algorithm, searched.name, each) for each in searched.options], caption)
    if searched.log:
        sparse = {"dtick": "D2"} if 10 < searched.high / searched.low <= 300 else {}
        return axis(caption, type="log", minorloglabels="complete", **sparse)
    return axis(caption, **{"dtick": searched.step} if searched.step and searched.high - searched.low < 6 else {})


def _places(searched: Axis, values: Sequence[Value]) -> list[Any]:
    return list(values) if isinstance(searched, Span) else [searched.options.index(each) for each in values]


def _trial_places(searched: Axis, trials: Sequence[Trial], turn: float = _GOLDEN) -> list[Any]:
    """Trials with the same option stand side by side."""
    places = _places(searched, [each.params[searched.name] for each in trials])
    if isinstance(searched, Span):
        return places
    return [place + 0.5 * (each.number * turn % 1 - 0.5) for place, each in zip(places, trials, strict=True)]


def along(found: Found, searched: Axis) -> Figure:
    plan, trials, best = found.plan, _scored(found.tried), found.best_trial
    data = [_dots(plan, trials, _trial_places(searched, trials), [each.score for each in trials], size=5)]
    if found.surface.trusted:
        model = found.along(searched.name)
        x: list[Any] = _places(searched, model.levels)
        curves: Any = model.low, model.high, model.scores
        if not isinstance(searched, Span):  # a level stretch for each option, with nothing between them
            x = [place + side for place in x for side in (-0.35, 0.35, np.nan)]
            curves = [np.repeat(each, 3) for each in curves]
        else:
            fill = {"fill": "toself", "fillcolor": style.translucent(GREY, 0.25), "hoverinfo": "skip"}
            data.insert(0, line([*x, *x[::-1]], [*model.low, *model.high[::-1]], Look(GREY), 0, **fill))
        data.append(line(x, curves[2], Look(INK), 2, hoverinfo="skip", **named("model, with the rest as chosen")))
    if searched.holds(default := plan.default.values[searched.name]):
        data.append(_default_mark(_places(searched, [default]), [found.default_score]))
    data.append(_star(plan, best, _trial_places(searched, [best]), [best.score]))
    return figure(data, _parameter_axis(plan.algorithm, searched), axis(found.measure))


def _default_mark(x: Any, y: Any) -> dict[str, Any]:
    mark = points(x, y, GREY, "diamond", 11, hovertemplate="The default<extra></extra>", **named("the default"))
    mark["marker"]["line"] = {"color": INK, "width": 1.5}
    return mark


def _tight(searched: Axis) -> dict[str, Any]:
    """The range searched, with just room for a dot at either end."""
    if not isinstance(searched, Span):
        return {}
    low, high = np.log10(searched.given) if searched.log else searched.given
    room = max(0.02 * (high - low), 0 if searched.log else searched.step / 2)
    return {"range": [low - room, high + room]}


def parameter_map(found: Found, across: Axis, up: Axis) -> Figure:
    plan, trials, best = found.plan, _scored(found.tried), found.best_trial

    def places(some: Sequence[Trial]) -> tuple[list[Any], list[Any]]:
        return _trial_places(across, some), _trial_places(up, some, 2**0.5)

    scores = [each.score or 0.0 for each in trials]
    outline = {"color": "#ffffff", "width": 0.8}
    dots = _dots(plan, trials, *places(trials), color=scores, coloraxis="coloraxis", size=8, line=outline)
    data = [dots | {"showlegend": False}]
    if found.surface.trusted:
        model = found.map(across.name, up.name)
        cells = {"x": _places(across, model.x_levels), "y": _places(up, model.y_levels), "z": model.scores}
        data.insert(0, {"type": "heatmap", "coloraxis": "coloraxis", "hoverinfo": "skip", **cells})
    default = plan.default.values
    if across.holds(default[across.name]) and up.holds(default[up.name]):
        mark = _default_mark(*(_places(each, [default[each.name]]) for each in (across, up)))
        data.append(mark | {"marker": mark["marker"] | {"size": 15, "line": outline | {"width": 2}}})
    data.append(_star(plan, best, *places([best])))
    bar = {"title": {"text": found.measure, "side": "right"}, "thickness": 14, "outlinewidth": 0}
    colours = {"colorscale": "Viridis", "cmin": min(scores), "cmax": max(scores), "colorbar": bar}
    x, y = (
        _parameter_axis(plan.algorithm, each) | {"showgrid": False, "ticks": ""} | _tight(each) for each in (across, up)
    )
    return figure(data, x, y, height=440, coloraxis=colours)
