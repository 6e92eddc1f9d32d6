"""Finds a table's layout from what its owner has said, from its cells and from its names."""

import numpy as np

from swarmcore import wording
from swarmcore.errors import InputError, refuse
from swarmcore.results import names
from swarmcore.results.design import account, doubt_results, find_planned, keep_last_rows
from swarmcore.results.direction import find_direction
from swarmcore.results.finals import BLANKS, COLUMNS, ROWS
from swarmcore.results.layout import KEYS, Layout, option
from swarmcore.results.measures import choose_measure, find_results
from swarmcore.results.names import share, split_statistic
from swarmcore.results.patterns import CERTAIN, are_counting, are_far_apart, dependence, one_way
from swarmcore.results.roles import Role, Roles, find_keys, spare_labels
from swarmcore.results.sheet import Sheet

_FEWEST_CHECKPOINTS = 10


def _rows_are_unlike(layout: Layout) -> bool:
    """Runs that were sorted rise and fall together too, but their rows overlap."""
    values, together = layout.values, np.zeros_like(layout.rows)
    is_sorted = one_way(values, together) and not are_far_apart(values)
    is_sorted = is_sorted and np.mean(values[1:].min(axis=1) > values[:-1].max(axis=1)) < 0.7
    return dependence(values, layout.rows, together) > CERTAIN and not is_sorted


def _may_be_long(layout: Layout) -> bool:
    """Whether the rows could name the algorithms, so that the columns are different measures."""
    counts = [layout.cells.count([i]) for i in spare_labels(layout.sheet, layout.roles)]
    return bool(layout.having(Role.ALGORITHM)) or any(1 < count < len(layout.rows) for count in counts)


def _what_columns_are(layout: Layout) -> str | None:
    sheet, has_algorithms, has_functions = layout.sheet, layout.having(Role.ALGORITHM), layout.having(Role.FUNCTION)
    header = [sheet.header[i] for i in layout.results]
    header = [split_statistic(name)[0] or name for name in header] if layout.measures else header
    rests = {rest for rest, _ in names.dimensions(header)}
    if len(rests) == 1 and (has_algorithms or names.means(min(rests), f"|{names.MEASURED}|{names.STATISTIC}")):
        return "dimensions"
    functions, algorithms = share(header, names.A_FUNCTION), share(header, names.AN_ALGORITHM)
    if all(map(sheet.is_unnamed, layout.results)):
        return "runs" if has_algorithms and has_functions else None
    if share(header, names.A_RUN) == 1:
        return "runs"
    if are_counting(header):
        return "runs" if has_functions and (len(header) > 4 or has_algorithms) else None
    labels = spare_labels(sheet, layout.roles)
    lows, highs = np.fmin.reduce(layout.values), np.fmax.reduce(layout.values)
    if _may_be_long(layout) and not algorithms and not functions and lows.max() / 2 > highs.min():
        return None  # on scales of their own, as a cost and a time are
    if has_functions:
        return None if has_algorithms or functions > 0.5 else "algorithms"
    if algorithms > functions:
        return None if has_algorithms else "algorithms"
    if has_algorithms or functions:
        return "functions" if functions >= 0.5 or (has_algorithms and functions) else None
    are_names = labels and not layout.having(Role.RUN) and layout.cells.count(labels[:1]) == len(layout.rows)
    return None if are_names and not _rows_are_unlike(layout) else "algorithms"


def _find_columns(layout: Layout, columns: str | None) -> None:
    if found := columns or _what_columns_are(layout):
        layout.columns = found
        return
    options = [each for each in COLUMNS if not layout.having(Role(each))]
    options = options if len(options) > 1 else list(COLUMNS)
    subject = f"Are the columns {layout.named(layout.results)}"
    subject = subject if layout.sheet.table.has_header else "With no header, are the columns"
    answers = [option("columns", each, each.capitalize()) for each in options]
    question = f"{subject} {wording.listing(options, 'or')}?"
    if _may_be_long(layout):
        question += " Or does just one of them hold the results?"
        alone = [option("value", name, f"Only {name}") for name in (layout.sheet.header[i] for i in layout.results)]
        answers = answers + alone if alone[3:] else alone + answers
    layout.ask(question, answers)
    layout.columns = options[0]


def _name_the_rows(layout: Layout, given: Roles) -> None:
    """Gives columns of names the roles that the columns of results leave open."""
    roles, cells = layout.roles, layout.cells
    wanted = [role for role in (Role.ALGORITHM, Role.FUNCTION) if role != layout.columns]
    wanted = wanted[::-1] if layout.columns in ("runs", "dimensions") else wanted
    for i in layout.having(Role.ALGORITHM, Role.FUNCTION):
        if roles[i] not in wanted and i not in given and not layout.having(wanted[0]):
            roles[i] = wanted[0]  # the corner cell named the header's row
    guessed = []
    for role in (role for role in wanted if not layout.having(role)):
        labels = spare_labels(layout.sheet, roles)
        repeating = [i for i in labels if cells.count([i]) < len(layout.rows)]
        leading = [i for i in labels if i < layout.results[0]]
        if layout.columns == "functions":
            labels = leading
        elif role is not wanted[0] or (role is Role.FUNCTION and layout.having(Role.RUN)):
            labels = repeating
        elif layout.columns == "algorithms":
            labels = [i for i in leading if i not in repeating] or repeating
        # A name that follows from the algorithm or the function only describes it.
        keys = layout.having(Role.ALGORITHM, Role.FUNCTION)
        varied = [i for i in sorted(labels, key=lambda i: i not in repeating) if not cells.is_fixed(i, keys)]
        for i in (varied or [i for i in labels if i in leading and (not keys or cells.count([i]) == 1)])[:1]:
            roles[i] = role
            guessed.append(i)
    if len(guessed) == 2 and all(cells.count([i]) > 1 for i in guessed):
        layout.ask_role(guessed[0], *wanted)


def _find_rows(layout: Layout, rows: str | None) -> None:
    """Rows that no column tells apart are runs, unless their numbers show them to be steps or functions."""
    sheet, values, runs = layout.sheet, layout.values, layout.cells.groups(layout.having(*KEYS, Role.RUN))
    is_bare = layout.columns in ("algorithms", "runs") and not layout.having(*KEYS[:3], Role.RUN, Role.STEP)
    order = np.argsort(runs, kind="stable")
    # A CEC file has a row for each checkpoint. Since 2022, a row of evaluations follows.
    is_count = (values[-1] == values[-1].round()).all() and (values[-1:] > values[-2:-1]).any()
    order = order[:-1] if is_bare and layout.columns == "runs" and is_count else order
    moves, are_runs_named = one_way(values[order], runs[order]), layout.having(Role.RUN) or layout.columns == "runs"
    improves = moves < -4 or (moves and layout.having(Role.RUN))
    is_log = improves and len(order) >= _FEWEST_CHECKPOINTS * (runs.max() + 1)
    if rows == "steps" or (is_log and not rows and not layout.having(Role.STEP)):
        if not rows and not are_runs_named:
            options = [option("rows", each, each.capitalize()) for each in ROWS if is_bare or each != "functions"]
            layout.ask("The results only fall from row to row. What is each row?", options)
        keep_last_rows(layout, order, runs[order])
    elif rows == "functions" or (is_bare and not rows and (are_runs_named or _rows_are_unlike(layout))):
        if not is_bare:
            raise InputError("The rows cannot be functions, since columns already say what they are.", "rows")
        if not rows and not are_runs_named:
            layout.notes.append(
                "Each row was taken for a function, because the columns rise and fall together. "
                "If the rows are runs, number them in a column named run."
            )
        layout.numbered = 0 in layout.roles or not sheet.is_called(0, names.INDEX) or 0 not in sheet.numeric
        layout.roles |= {} if layout.numbered else {0: Role.FUNCTION}


def find_layout(
    sheet: Sheet,
    columns: str | None = None,
    value: str | None = None,
    maximize: bool | None = None,
    roles: Roles | None = None,
    blanks: str | None = None,
    rows: str | None = None,
) -> Layout:
    """What is given is taken as it is, and the rest is found."""
    for field, answer, allowed in (("columns", columns, COLUMNS), ("blanks", blanks, BLANKS), ("rows", rows, ROWS)):
        if answer not in (None, *allowed):
            raise refuse(field, answer, wording.listing(allowed, "or"))
    if not sheet.numeric:
        raise InputError("No column of results was found.", "file")
    table, given = sheet.table, dict.fromkeys(sheet.table.find([value or ""])[:1], Role.RESULT) | (roles or {})
    if not roles and table.find(["number", "state"]) and share(sheet.header, "params .+"):
        raise InputError("These rows are the trials of one search, so there are no algorithms to compare.", "file")
    layout = Layout(sheet, find_keys(sheet, given), np.arange(len(table.rows)), blanks=blanks)
    for i in layout.having(Role.MEASURE)[:1]:
        called = [names.words(text) for text in table.texts(i)]
        offered = {each: table.texts(i)[called.index(each)] for each in dict.fromkeys(called) if each}
        choose_measure(layout, list(offered.values()) or [""], None if table.find([value or ""]) else value)
        layout.rows = np.flatnonzero([each == names.words(layout.measure) for each in called])
    planned = find_planned(layout)
    found = find_results(layout, planned, columns, value)
    layout.roles |= dict.fromkeys(layout.results, Role.IGNORED) | dict.fromkeys(found, Role.RESULT)
    is_named = sheet.is_called(found[0], names.MEASURED, names.STATISTIC) or layout.having(Role.ALGORITHM) or value
    # One column under a name of its own is that algorithm's, or that function's.
    if found[1:] or (not is_named and (columns or (table.has_header and not spare_labels(sheet, layout.roles)))):
        _find_columns(layout, columns)
        if layout.columns in ("algorithms", "functions") and not layout.measures[1:]:
            doubt_results(layout, planned)
    _name_the_rows(layout, given)
    account(layout, planned)
    _find_rows(layout, rows)
    layout.maximize = find_direction(layout) if maximize is None else maximize
    return layout
