"""What an experiment's loops wrote into a table: names, settings, numbers of runs, and the steps of a log."""

import re

import numpy as np

from swarmcore.arrays import Ints
from swarmcore.errors import InputError
from swarmcore.files.numerals import is_number
from swarmcore.results import names, patterns
from swarmcore.results.finals import ROWS
from swarmcore.results.layout import KEYS, PERHAPS, SURELY, Layout, options
from swarmcore.results.patterns import CERTAIN, DOUBTFUL, are_counting, are_far_apart, dependence, one_way
from swarmcore.results.roles import Role, Roles

_FEWEST_ROWS, _FEWEST_STEPS, _FEWEST_MOVES, _FEWEST_CHECKPOINTS = 6, 5, 8, 10
_MOST = 0.85
"""The share of rows that makes a rule, so that a few may be missing."""
_ROUND = re.compile(r"\d0+|\d\d00+|0[.,]0*\d")


def _is_planned(layout: Layout, i: int, rivals: list[int], keys: list[int]) -> int:
    sheet, cells = layout.sheet, layout.cells
    is_named = sheet.is_called(i, names.SETTING, names.INDEX, names.FUNCTION, names.DIMENSION)
    counts = are_counting(sheet.levels(i), 5 if sheet.whole == sheet.numeric else 3)
    if i in sheet.whole and i != sheet.numeric[-1] and ((is_named and sheet.table.has_header) or counts):
        return SURELY
    if len(layout.rows) < _FEWEST_ROWS or cells.count([i]) > len(layout.rows) * _MOST:
        return 0
    if cells.is_same_for(i, rivals, keys):
        return SURELY
    if cells.count(rivals) > 1 and cells.is_fixed(i, rivals + keys) and cells.sizes(rivals + keys).min() > 1:
        # An algorithm's setting is the same on every function, and a result without chance is not.
        return SURELY if cells.count(keys) > 1 and cells.is_fixed(i, rivals) else PERHAPS
    signs = cells.is_balanced(i, rivals + keys) or cells.is_balanced(i, []), cells.is_orderly(i)
    is_shared = cells.count(rivals) > 1 and cells.shared(i, rivals, keys) > _MOST
    return SURELY if all(signs) else PERHAPS if any(signs) or is_shared else 0


def find_planned(layout: Layout) -> None:
    cells = layout.cells
    labels = [i for i in layout.labels if cells.count([i]) <= len(layout.rows) / 2]
    rivals = layout.having(Role.ALGORITHM) or labels[:1]
    keys = [i for i in layout.keys + labels if i not in rivals]
    for i in layout.spare:
        layout.planned[i] = found = _is_planned(layout, i, rivals, [key for key in keys if key != i])
        if found == SURELY and cells.sizes([*rivals, *keys, i]).min() > 1 and cells.shared(i, rivals, keys) > _MOST:
            keys.append(i)


def _doubt(layout: Layout, i: int, keys: list[int]) -> None:
    """Takes a column for results if it may be, and asks unless nothing else looks like it."""
    sheet, cells, is_planned = layout.sheet, layout.cells, layout.planned[i]
    rest = [each for each in layout.results if each != i]
    own, others = sheet.values([i], layout.rows), sheet.values(rest or [i], layout.rows)
    is_near = np.any((others / 3 < own) & (own / 3 < others) | np.isnan(own), axis=1).mean() >= 0.7
    is_rising, is_round = np.all(own[1:] > own[:-1]), all(map(_ROUND.fullmatch, sheet.levels(i)))
    if not is_planned:
        length, *lengths = (np.mean([*map(len, filter(None, sheet.plain.texts(k)))] or 0) for k in [i, *rest])
        if is_near or not (i in sheet.whole or is_rising or length + 2 < min(lengths, default=0)):
            return
    layout.roles[i] = Role.RESULT
    if not own.any() or (own == others).any():
        return
    if cells.is_fixed(i, keys):
        # A setting is on a scale of its own, and a known optimum is never beaten.
        if not (own < others).any() or not (own > others).any() or (is_round and not is_near):
            layout.take(i, Role.RESULT, Role.IGNORED, is_minor=not is_round)
    elif is_planned or is_rising or is_round or patterns.are_scattered(own[:, 0], cells.groups(keys)):
        layout.take(i, Role.RESULT, Role.FUNCTION, Role.RUN, Role.STEP)


def doubt_results(layout: Layout) -> None:
    """In a wide table a setting can look like an algorithm, and an algorithm without chance like a setting."""
    sheet, keys, results = layout.sheet, layout.keys, layout.results
    for i in (i for i in sheet.numeric if i in layout.planned and len(layout.rows) >= _FEWEST_ROWS):
        is_named = sheet.is_called(i, names.SETTING, names.INDEX, names.SUMMARY, names.MEASURED, names.OWN)
        if layout.planned[i] == SURELY and (i in results or not layout.cells.is_fixed(i, keys)):
            keys += [] if i in results else [i]
        elif not is_named and (layout.planned[i] or (results[1:] and i == results[0])):
            _doubt(layout, i, keys)


def _find_names(layout: Layout, given: Roles) -> None:
    """Gives columns of names the roles that the columns of results leave open."""
    order = [Role.FUNCTION, Role.ALGORITHM] if layout.columns else [Role.ALGORITHM, Role.FUNCTION]
    cells, wanted, guessed = layout.cells, [role for role in order if role != layout.columns], []
    for i in layout.having(Role.ALGORITHM, Role.FUNCTION):
        if layout.roles[i] not in wanted and i not in given and not layout.having(wanted[0]):
            layout.take(i, wanted[0])  # the corner cell named the header's row
    for role in (role for role in wanted if not layout.having(role)):
        labels, keys = layout.labels, layout.having(Role.ALGORITHM, Role.FUNCTION)
        repeating = [i for i in labels if not layout.tell_apart([i])]
        leading = [i for i in labels if i < layout.results[0]]
        if layout.columns == "functions":
            labels = leading
        elif role is not wanted[0] or (role is Role.FUNCTION and layout.having(Role.RUN)):
            labels = repeating
        elif layout.columns == "algorithms":
            labels = [i for i in leading if i not in repeating] or repeating
        # A name that follows from the algorithm or the function only describes it.
        varied = [i for i in sorted(labels, key=lambda i: i not in repeating) if not cells.is_fixed(i, keys)]
        for i in (varied or [i for i in labels if i in leading and (not keys or cells.count([i]) == 1)])[:1]:
            layout.take(i, role)
            guessed.append(i)
    if len(guessed) == 2 and all(cells.count([i]) > 1 for i in guessed):
        layout.take(guessed[0], *wanted)


def _unexplained(layout: Layout) -> list[int]:
    """The columns without a role that may tell rows apart."""
    sheet, cells, found = layout.sheet, layout.cells, []
    for i in layout.spare:
        # With no algorithms, the levels of a parameter may stand for them even in a small table.
        may_be_levels = not layout.has_rivals and i < layout.results[0] and i in sheet.numeric
        is_likely = layout.planned[i] or (may_be_levels and (i in sheet.whole or cells.sizes([i]).min() > 1))
        is_set = layout.planned[i] == SURELY or (is_likely and not sheet.is_called(i, names.MEASURED))
        is_other = sheet.is_called(i, names.INDEX, names.RESULT, names.SUMMARY)
        if is_set and not is_other and not cells.is_fixed(i, layout.having(*KEYS, Role.STEP)):
            found.append(i)
    repeating = [i for i in found if not layout.tell_apart([i])]
    return repeating if repeating or cells.count(layout.keys) > 1 else found


def _apart_from(layout: Layout, column: int, design: list[int]) -> list[int]:
    """The other columns that tell rows apart, without those that only repeat this one."""
    others = [i for i in design if not layout.cells.is_fixed(column, [*layout.keys, i])]
    return layout.keys + layout.having(Role.RUN) + others


def _keep_last_rows(layout: Layout, order: Ints, runs: Ints) -> None:
    """`order` has the rows of each of the `runs` together, from its start to its end."""
    values, rows = layout.values[order], layout.rows[order]
    first, last = np.flatnonzero(np.diff(runs, prepend=-1)), np.flatnonzero(np.diff(runs, append=-1))
    layout.improves, layout.rows = int(np.sign(one_way(values, runs))), rows[last]
    layout.notes.append("The rows log each run's progress, so its last row was read.")
    # Beside a longer run, one that stopped early has blanks.
    written = np.where(layout.sheet.texts[rows][:, layout.results] != "", np.arange(len(rows))[:, None], 0)
    ends = np.maximum(np.maximum.reduceat(written, first), first[:, None])
    if layout.columns and layout.blanks != "failed" and (ends != last[:, None]).any():
        layout.ends = np.take_along_axis(values, ends, axis=0)
        layout.notes.append("Left out the blanks after a run's last value.")
        layout.ask_about_blanks()


def _along(layout: Layout, step: int, design: list[int]) -> tuple[Ints, Ints]:
    """The rows in the order of their steps, and each one's run. A step that does not rise starts the next run."""
    keys, steps = _apart_from(layout, step, design), layout.sheet.values([step], layout.rows)[:, 0]
    is_set, groups = step in design or (step in layout.roles and layout.having(Role.RUN)), layout.cells.groups(keys)
    order = np.lexsort((steps if is_set and layout.tell_apart([*keys, step]) else layout.rows, groups))
    return order, np.cumsum([0, *((np.diff(groups[order]) != 0) | (steps[order][1:] <= steps[order][:-1]))])


def _find_steps(layout: Layout) -> None:
    """A log has a column that rises within each run, while the results get better."""
    sheet, values, given, design = layout.sheet, layout.values, layout.having(Role.STEP), _unexplained(layout)
    spare = [i for i in layout.spare if i in sheet.numeric and not sheet.is_called(i, names.INDEX, names.SETTING)]
    spare = [i for i in spare if all(map(is_number, set(sheet.plain.texts(i))))]
    named = [i for i in spare if sheet.is_called(i, names.PROGRESS, names.TIME)]
    for step in given[:1] or [*named, *(i for i in spare if not sheet.is_called(i, names.MEASURED))]:
        order, runs = _along(layout, step, design)
        length, moves = len(runs) / (runs[-1] + 1), one_way(values[order], runs)
        drift = patterns.trend(values[order], runs) if step in design else 0.0
        is_steady = abs(moves) >= (1 if step in named else _FEWEST_MOVES) or abs(drift) > CERTAIN
        if step in named:
            is_short_log = bool(layout.having(Role.RUN) and (step in design or moves))
        else:
            # Costs rise with the size of a problem too, but they seldom fall with a setting.
            is_steady, is_short_log = is_steady and (drift <= 0 or not are_far_apart(values)), moves <= -_FEWEST_MOVES
        if given or (length >= _FEWEST_STEPS and is_steady) or (length >= 2 and is_short_log):
            other = Role.FUNCTION if step in design else Role.IGNORED
            roles = [other, Role.STEP, Role.RUN] if drift > 0 else [Role.STEP, other, Role.RUN]
            layout.take(step, *([Role.STEP] if given or step in named else roles))
            if layout.having(Role.STEP):
                _keep_last_rows(layout, order, runs)
            return


def _find_runs(layout: Layout) -> None:
    """The column that tells apart rows that are otherwise alike, and on which the results do not depend."""
    sheet, cells, design, evidence = layout.sheet, layout.cells, _unexplained(layout), {}
    for i in design:
        others = _apart_from(layout, i, design)
        is_setting = any(sheet.is_called(each, names.SETTING) and cells.is_fixed(i, [each]) for each in design)
        may_number = are_counting(sheet.levels(i)) or (layout.has_rivals and not is_setting)
        if may_number and layout.tell_apart([*others, i]):
            evidence[i] = dependence(layout.values, cells.groups([i]), cells.groups(others))
    free = [i for i in evidence if evidence[i] < CERTAIN]
    numbers = [i for i in evidence if patterns.are_run_numbers(sheet.levels(i))]
    # Runs that share their seeds rise and fall together too, so with other functions at hand that proves nothing.
    has_functions = design[1:] or layout.having(Role.FUNCTION)
    counting = [i for i in free if are_counting(sheet.levels(i))]
    likely = [i for i in numbers if i in free] or (numbers if has_functions else []) or counting
    if likely or free:
        run = max(likely or free, key=lambda i: (evidence[i] < DOUBTFUL, cells.count([i])))
        is_bare = layout.columns == "algorithms" and not has_functions and not sheet.is_called(run, names.PROGRESS)
        is_sure = len(likely) == 1 and evidence[run] <= DOUBTFUL and not is_bare
        layout.take(run, Role.RUN, *([] if is_sure else [Role.FUNCTION]))


def _setting_roles(layout: Layout, i: int, is_alone: bool) -> list[Role]:
    """A setting that all algorithms share splits the functions, and any other is part of an algorithm's name."""
    cells, keys = layout.cells, layout.keys
    is_unsure = layout.planned[i] == PERHAPS and not layout.having(Role.RUN)
    is_needless = layout.tell_apart(layout.having(*KEYS, Role.RUN)) and not cells.is_balanced(i, keys)
    if is_needless or cells.is_fixed(i, keys):
        return []
    if is_unsure and i > layout.results[-1] and not cells.is_orderly(i):
        return []  # one more outcome of each run, with few values
    shared = cells.shared(i, layout.having(Role.ALGORITHM), layout.having(*KEYS[1:]))
    is_own = not layout.has_rivals or shared < _MOST or layout.columns == "functions"
    role = Role.ALGORITHM if is_own else Role.FUNCTION
    if is_unsure:
        return [role, Role.IGNORED]
    may_be_functions = not is_alone or are_counting(layout.sheet.levels(i))
    is_open = may_be_functions and not layout.has_rivals and not layout.having(Role.FUNCTION)
    return [Role.ALGORITHM, Role.FUNCTION] if is_open or 0.5 < shared < _MOST else [role]


def rows_are_unlike(layout: Layout) -> bool:
    """Runs that were sorted rise and fall together too, but their rows overlap."""
    values, together = layout.values, np.zeros_like(layout.rows)
    rising = values[::-1] if (moves := one_way(values, together)) < 0 else values
    if moves and not are_far_apart(values) and np.mean(rising[1:].min(axis=1) > rising[:-1].max(axis=1)) < 0.7:
        return False
    return dependence(values, layout.rows, together) > CERTAIN


def _find_rows(layout: Layout, rows: str | None) -> None:
    """Rows that no column tells apart are runs, unless their numbers show them to be steps or functions."""
    sheet, values, runs = layout.sheet, layout.values, layout.cells.groups(layout.having(*KEYS, Role.RUN))
    is_bare = layout.columns in ("algorithms", "runs") and not layout.having(*KEYS[:3], Role.RUN, Role.STEP)
    order = np.argsort(runs, kind="stable")
    # A CEC file has a row for each checkpoint. Since 2022, a row of evaluations follows.
    is_count = (values[-1] == values[-1].round()).all() and (values[-1:] > values[-2:-1]).any()
    order = order[:-1] if is_bare and layout.columns == "runs" and is_count else order
    moves, are_runs_named = one_way(values[order], runs[order]), layout.having(Role.RUN) or layout.columns == "runs"
    is_long = not rows and not layout.having(Role.STEP) and len(order) >= _FEWEST_CHECKPOINTS * (runs.max() + 1)
    is_log = is_long and (moves < -4 or (moves and layout.having(Role.RUN)))
    if is_log and not are_runs_named:
        if patterns.are_sorted_draws(values[order], runs[order]) and not (is_bare and rows_are_unlike(layout)):
            layout.notes.append("The results only fall from row to row. They were taken for runs that were sorted.")
            return
        kinds = [each for each in ROWS if is_bare or each != "functions"]
        layout.ask("The results only fall from row to row. What is each row?", options("rows", kinds, str.capitalize))
    if rows == "steps" or is_log:
        _keep_last_rows(layout, order, runs[order])
    elif rows == "functions" or (is_bare and not rows and (are_runs_named or rows_are_unlike(layout))):
        if not is_bare:
            raise InputError("The rows cannot be functions, since columns already say what they are.", "rows")
        if not rows and not are_runs_named:
            cause = "Each row was taken for a function, because the columns rise and fall together."
            layout.notes.append(f"{cause} If the rows are runs, number them in a column named run.")
        layout.numbered = 0 in layout.roles or not sheet.is_called(0, names.INDEX) or 0 not in sheet.numeric
        layout.roles |= {} if layout.numbered else {0: Role.FUNCTION}


def explain_rows(layout: Layout, given: Roles, rows: str | None) -> None:
    """Gives a role to every column that tells rows apart, since to pool such rows as runs would mislead."""
    _find_names(layout, given)
    _find_steps(layout)
    if not layout.having(Role.RUN) and layout.columns != "runs":
        _find_runs(layout)
    for i in set(layout.having(Role.RUN)) - set(given):
        if layout.sheet.is_called(i, "experiment") and not layout.keys and rows_are_unlike(layout):
            layout.take(i, Role.RUN, Role.FUNCTION)
    for i in (design := _unexplained(layout)):
        layout.take(i, *_setting_roles(layout, i, is_alone=len(design) == 1))
    _find_rows(layout, rows)
