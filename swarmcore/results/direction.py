"""Whether larger or smaller results are better."""

import re

import numpy as np

from swarmcore.results import names
from swarmcore.results.finals import Option
from swarmcore.results.layout import Layout
from swarmcore.results.names import share
from swarmcore.results.roles import Role

_STATED = r"\b({0})( \w+){{0,3}} better|(?<![a-z]){1}imi[sz]|越{2}越好|{3}"
_SAYS = {
    True: re.compile(_STATED.format("higher|larger|bigger|greater|more", "max", "大", "↑|uparrow"), re.IGNORECASE),
    False: re.compile(_STATED.format("lower|smaller|less|fewer", "min", "小", "↓|downarrow"), re.IGNORECASE),
}


def _ask(layout: Layout) -> bool | None:
    options = [Option("Larger", "--maximize", {"maximize": True}), Option("Smaller", "--minimize", {"maximize": False})]
    layout.ask("Is a larger or a smaller value better in this table?", options)
    return None


def find_direction(layout: Layout) -> bool | None:
    """None where nothing says. Where names or numbers suggest that larger may be better, it is also asked."""
    sheet, header, keys = layout.sheet, layout.headings, layout.having(Role.FUNCTION)
    functions = {text for i in keys for text in sheet.table.texts(i)} | set(header)
    around = [sheet.title, sheet.name, *(sheet.header[i] for i in keys)]
    # What is said of only some functions or columns does not hold for the rest.
    groups = [header, functions - set(header), *([text] for text in (layout.measure, *around, sheet.header[0]))]
    ways = {
        way: [np.mean([bool(says.search(text)) for text in each]) for each in groups if each]
        for way, says in _SAYS.items()
    }
    if any(ways[True]):
        return True if 1 in ways[True] and not any(ways[False]) else _ask(layout)
    if 1 in ways[False]:
        return False
    is_common = not layout.columns or 1 in (share(header, each) for each in (names.RESULT, "(max|min)(imum)? .+"))
    called = [f"{layout.measure} {name}" for name in (header if is_common else [""])]
    values = layout.values[np.isfinite(layout.values)]
    if not len(values) or share(called, names.SMALLER):
        return False
    if share(called, names.LARGER):
        # To an optimiser, an accuracy or a precision of 1e-8 is an error.
        is_error = values.min() < 0 or values.max() > 100 or ((values > 0) & (values < 1e-3)).any() or not values.any()
        return _ask(layout) if is_error and share(called, r".*(accuracy|acc|precision).*") else True
    # Beside a minimum, a maximum is only a statistic.
    extremes = [way for way, word in ((True, "max"), (False, "min")) if share(sheet.header, f"{word}(imum)?( .+)?")]
    if len(extremes) == 1 and share(called, "(max|min)(imum)? .+"):
        return _ask(layout) if extremes[0] and not share(called, names.RESULT) else extremes[0]
    if layout.improves:
        return bool(layout.improves > 0)
    if share(around, names.SMALLER):
        return False
    hints = f"{names.LARGER}|{names.EITHER_WAY}|.*knapsack.*"
    is_hinted = share(around, hints) and not share(called, r"best f|.*(fitness|objective)")
    has_percentages = any("%" in text for i in layout.results for text in sheet.table.texts(i))
    if is_hinted or has_percentages or share(called, names.EITHER_WAY):
        return _ask(layout)
    if share(functions - set(header) or header, names.A_BENCHMARK) > 0.5:
        return False
    top = 1 if values.max() <= 1 else 100
    like_accuracies = values.min() >= 0 and values.max() <= top and np.median(values) > 0.6 * top
    of_functions = share(around[2:], names.FUNCTION) or share(functions, names.A_FUNCTION)
    has_cases = keys or layout.numbered or layout.columns == "functions"
    return _ask(layout) if like_accuracies and has_cases and not of_functions else None
