"""A view's words and charts as one Plotly figure. On a page, the browser lays them out and gives them their theme."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from dashboard.charts import style
from dashboard.charts.style import INK, Figure
from dashboard.views.blocks import Block, Chart, Text

_FAINT, _GRID = "#5b6472", "#e4e7ec"
_AXIS = {
    "gridcolor": _GRID,
    "linecolor": _GRID,
    "zeroline": False,
    "automargin": True,
    "tickfont": {"color": _FAINT},
    "title": {"standoff": 6, "font": {"size": 13, "color": _FAINT}},
    "exponentformat": "e",
}
# The paper is white under a dark theme too, since a figure cannot see the page that it is on.
_TEMPLATE = {
    "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
    "paper_bgcolor": "#ffffff",
    "plot_bgcolor": "#ffffff",
    "xaxis": _AXIS,
    "yaxis": _AXIS,
    "hoverlabel": {"namelength": -1},
}
# Plotly breaks no lines, and the figure's width is the reader's. These suit 720 pixels or more.
_LEAST_WIDTH, _LETTER, _TITLE_LETTERS, _NOTE_LETTERS = 720, 6.5, 88, 112
_TITLE_LINE, _NOTE_LINE, _LEGEND_LINE, _PANEL_TITLE, _BELOW_AXIS, _SMALL_PANEL = 20, 17, 22, 30, 56, 200


def _lines(texts: Iterable[str], letters: int) -> list[str]:
    return [style.text(line) for text in texts for line in textwrap.wrap(text, letters, break_on_hyphens=False)]


def _without_mathematics(part: Any) -> Any:
    """Escapes dollar signs. A notebook would typeset whatever stands between two dollar signs."""
    if isinstance(part, dict):
        return {key: _without_mathematics(each) for key, each in part.items()}
    if isinstance(part, list):
        return list(map(_without_mathematics, part))
    return part.replace("$", "&#36;") if isinstance(part, str) else part


def _room_at_the_left(panel: Figure) -> float:
    """The room for a panel's y axis, as a share of the width. Plotly makes room only at the figure's own edge."""
    labels = [re.sub("<.*?>", "", each) for each in panel["layout"]["yaxis"].get("ticktext", ())]
    margin = 44 if panel["layout"]["yaxis"]["title"]["text"] else 24
    return min(0.3, (margin + _LETTER * max(map(len, labels), default=4)) / _LEAST_WIDTH)


def _height(panel: Figure) -> int:
    """The height of a panel among several rows. A bar needs a line for its label."""
    return max(_SMALL_PANEL, _TITLE_LINE * len(panel["layout"]["yaxis"].get("ticktext", ())))


def _columns(panels: Sequence[Figure], count: int) -> list[list[float]]:
    gaps = [0.0, *(max(map(_room_at_the_left, panels[column::count])) for column in range(1, count))]
    width = (1 - sum(gaps)) / count
    starts = [sum(gaps[: column + 1]) + column * width for column in range(count)]
    return [[start, min(1.0, start + width)] for start in starts]


def _place(panel: Figure, number: int, across: list[float], up: list[float], sheet: Figure) -> None:
    """Moves a figure onto axes of its own. Only a lone figure may have a second y axis."""
    x, y = (letter + (str(number) if number > 1 else "") for letter in "xy")
    own, layout = panel["layout"], sheet["layout"]
    traces = panel["data"] or [style.points([], [], INK)]  # Plotly drops the axes that no trace uses
    sheet["data"] += [{"xaxis": x, "yaxis": y} | trace for trace in traces]
    layout |= {key: own[key] for key in own.keys() & {"yaxis2", "bargap", "hovermode"}}
    layout[f"xaxis{x[1:]}"] = own["xaxis"] | {"domain": across, "anchor": y}
    layout[f"yaxis{y[1:]}"] = own["yaxis"] | {"domain": up, "anchor": x}
    marks = {kind: list(own.get(kind, ())) for kind in ("shapes", "annotations")}
    if "title" in own:
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
        marks["annotations"].append(own["title"] | corner | {"showarrow": False, "font": {"size": 14, "weight": 600}})
    axes = {"xref": x, "yref": y}
    for kind, some in marks.items():
        for mark in some:
            homes = {ref: f"{axis} domain" if mark.get(ref) == "paper" else axis for ref, axis in axes.items()}
            layout[kind].append(mark | homes)


def _colour(trace: dict[str, Any]) -> str:
    return str((trace.get("line") or trace.get("marker") or {}).get("color"))


def _share_legend(traces: Sequence[dict[str, Any]]) -> list[str]:
    """Each name appears once. A click on it reaches every panel, and the bands and stems of its colour."""
    owners = {_colour(trace): trace["name"] for trace in traces if trace.get("showlegend")}
    names: list[str] = []
    for trace in traces:
        name = trace.get("name")
        trace["showlegend"] = bool(trace.get("showlegend")) and name not in names
        trace["legendgroup"] = name or owners.get(_colour(trace))
        names += [trace["name"]] if trace["showlegend"] else []
    return names


def as_one_figure(blocks: Iterable[Block]) -> go.Figure:
    """Findings become the title, and other texts the subtitle. Tables are left out."""
    blocks = list(blocks)
    texts = [block for block in blocks if isinstance(block, Text) and block.role != "body"]
    title = _lines((each.words for each in texts if each.role == "finding"), _TITLE_LETTERS)
    notes = _lines((each.words for each in texts if each.role != "finding"), _NOTE_LETTERS)
    panels = [figure for block in blocks if isinstance(block, Chart) for figure in block.figures]
    sheet: Figure = {"data": [], "layout": {"shapes": [], "annotations": []}}
    across = [panel["layout"]["xaxis"] for panel in panels]
    has_tall_ticks = any("<br>" in tick for each in across for tick in each.get("ticktext", ()))
    below = _BELOW_AXIS + (_NOTE_LINE if has_tall_ticks else 0)
    body = _lay_out(panels, below + _PANEL_TITLE, sheet)
    names = _share_legend(sheet["data"])
    legend_rows = math.ceil(sum(50 + _LETTER * len(name) for name in names) / _LEAST_WIDTH)
    top = 22 + _TITLE_LINE * len(title) + _NOTE_LINE * len(notes) + (_PANEL_TITLE if panels else 0)
    top += _TITLE_LINE if any(each.get("side") == "top" for each in across) else 0
    bottom = below + _LEGEND_LINE * legend_rows if panels else 0
    # One text, since Plotly shows no subtitle without a title, and misplaces one under a title of several lines.
    heading = [f"<b>{line}</b>" for line in title]
    heading += [f'<span style="font-size: 12px; color: {_FAINT}">{line}</span>' for line in notes]
    sheet["layout"] |= {
        "template": {"layout": _TEMPLATE},
        "height": top + body + bottom,
        "margin": {"l": 16, "r": 24, "t": top, "b": bottom},
        "title": {"text": "<br>".join(heading), "font": {"size": 14}, "x": 0, "y": 1, "yanchor": "top"}
        | {"pad": {"l": 16, "t": 24 if len(heading) > 1 else 12}},
        "showlegend": bool(legend_rows),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": -(below - 8) / body,
            "yanchor": "top",
            "traceorder": "normal",
        },
    }
    return go.Figure(_without_mathematics(sheet))


def _lay_out(panels: Sequence[Figure], gap: int, sheet: Figure) -> int:
    """Places the panels in a grid, and returns its height in pixels."""
    if not panels:
        sheet["layout"] |= {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
        return 10
    count = 2 if len(panels) == 4 else min(3, len(panels))
    rows = math.ceil(len(panels) / count)
    each = max(map(_height, panels)) if rows > 1 else max(panel["layout"]["height"] for panel in panels) - gap
    body, columns = rows * (each + gap) - gap, _columns(panels, count)
    for place, panel in enumerate(panels):
        row, column = divmod(place, count)
        top = body - row * (each + gap)
        _place(panel, place + 1, columns[column], [(top - each) / body, top / body], sheet)
    return int(body)
