"""A run's best point, to read and to copy. copy.js works its buttons."""

import html
import math
from collections.abc import Mapping

from dashboard.views.blocks import Text, as_html
from swarmcore import wording
from swarmcore.problems.solution import SLACK_DIGITS, Solution

_SLACK = "Slack is how far the point is inside a constraint's limit. It is 0 on the limit, and negative beyond it."


def _slack_row(label: str, slack: float) -> str:
    state = "holds" if slack >= 0 else "does not hold"
    amount = "undefined" if math.isnan(slack) else wording.number(slack, SLACK_DIGITS)
    return (
        f'<tr><td class="is-text">{html.escape(label)}</td><td class="is-number">{amount}</td>'
        f'<td class="is-{state.replace(" ", "-")}">{state}</td></tr>'
    )


def _slack_table(slacks: Mapping[str, float]) -> str:
    head = '<tr><th>Constraint</th><th class="is-number">Slack</th><th>State</th></tr>'
    rows = "".join(_slack_row(*each) for each in slacks.items())
    table = f'<table class="results"><thead>{head}</thead><tbody>{rows}</tbody></table>'
    return f'<div class="sl-table" tabindex="0">{table}</div>{as_html(Text(_SLACK))}'


def solution_html(solution: Solution) -> str:
    """Plain HTML, so that it can follow a held slider and go into an offline page."""
    parts = [as_html(Text(solution.sentence, "body"))]
    if solution.exists:
        pairs = (f"<span>{html.escape(name)} = {text}</span>" for name, text in solution.texts.items())
        parts += [
            f'<div class="sl-point"><code tabindex="0">{", ".join(pairs)}</code>',
            '<button type="button" data-copy="">Copy</button>',
            f'<button type="button" data-copy="{solution.numbers}">Copy numbers only</button></div>',
        ]
        if solution.slacks:
            parts.append(_slack_table(solution.slacks))
    return f'<div class="sl-solution">{"".join(parts)}</div>'
