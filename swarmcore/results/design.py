"""The columns that an experiment's loops wrote: settings, numbers of runs, and the steps of a log."""

import re

import numpy as np

from swarmcore.arrays import Floats, Ints
from swarmcore.files.numerals import is_number
from swarmcore.results import names
from swarmcore.results.layout import KEYS, Layout
from swarmcore.results.measures import OWN_NAME, PERHAPS, SURELY
from swarmcore.results.patterns import CERTAIN, DOUBTFUL, are_counting, are_far_apart, dependence, one_way, trend
from swarmcore.results.roles import Role, spare_labels

_FEWEST_ROWS, _FEWEST_STEPS, _FEWEST_MOVES = 6, 5, 8
_MOST = 0.85
"""The share of rows that makes a rule, so that a few may be missing."""


def _counts(layout: Layout, column: int, fewest: int = 2) -> bool:
    texts = [text for text in dict.fromkeys(layout.sheet.table.texts(column)) if text]
    return len(texts) >= fewest and are_counting(texts)


def find_planned(layout: Layout) -> dict[int, int]:
    """For each column without a role, whether its values were set and not measured: SURELY, PERHAPS or 0."""
    sheet, cells, found = layout.sheet, layout.cells, {}
    labels = [i for i in spare_labels(sheet, layout.roles) if cells.count([i]) <= len(layout.rows) / 2]
    rivals = layout.having(Role.ALGORITHM) or labels[:1]
    keys = [i for i in layout.having(*KEYS) + labels if i not in rivals]
    for i in (i for i in range(len(sheet.header)) if i not in layout.roles):
        others = [key for key in keys if key != i]
        is_whole = i in sheet.whole and i != sheet.numeric[-1]
        is_named = sheet.is_called(i, names.SETTING, names.INDEX, names.FUNCTION, names.DIMENSION)
        fewest = 5 if sheet.whole == sheet.numeric else 3
        if is_whole and ((is_named and sheet.table.has_header) or _counts(layout, i, fewest)):
            found[i] = SURELY
        elif len(layout.rows) < _FEWEST_ROWS or cells.count([i]) > len(layout.rows) * _MOST:
            found[i] = 0
        elif cells.is_same_for(i, rivals, others):
            found[i] = SURELY
        elif cells.count(rivals) > 1 and cells.is_fixed(i, rivals + others) and cells.sizes(rivals + others).min() > 1:
            # An algorithm's setting is the same on every function, and a result without chance is not.
            found[i] = SURELY if cells.count(others) > 1 and cells.is_fixed(i, rivals) else PERHAPS
        else:
            is_balanced = cells.is_balanced(i, rivals + others) or cells.is_balanced(i, [])
            is_shared = cells.count(rivals) > 1 and cells.shared(i, rivals, others) > _MOST
            signs = is_balanced, cells.is_orderly(i)
            found[i] = SURELY if all(signs) else PERHAPS if any(signs) or is_shared else 0
        if found[i] == SURELY and cells.sizes([*rivals, *keys, i]).min() > 1 and cells.shared(i, rivals, keys) > _MOST:
            keys.append(i)
    return found


def _stands_out(layout: Layout, own: Floats, others: Floats) -> bool:
    """Whether the first column of results is of another size than the rest, and is whole, rounder or rising."""
    sheet = layout.sheet
    length, *lengths = (np.mean([*map(len, filter(None, sheet.plain.texts(i)))] or 0) for i in layout.results)
    is_plain = layout.results[0] in sheet.whole or length + 2 < min(lengths) or np.all(own[1:] > own[:-1])
    ratio = 1.5 if set(layout.results) & set(sheet.whole) == {layout.results[0]} else 3
    is_near = np.any((others / ratio < own) & (own / ratio < others) | np.isnan(own), axis=1)
    return bool(is_plain and is_near.mean() < 0.7)


def doubt_results(layout: Layout, planned: dict[int, int]) -> None:
    """In a wide table a setting can look like an algorithm, and an algorithm without chance like a setting."""
    sheet, cells, keys = layout.sheet, layout.cells, layout.having(*KEYS)
    values, results = layout.values, layout.results
    for i in (i for i in sheet.numeric if i in planned and len(layout.rows) >= _FEWEST_ROWS):
        is_fixed = cells.is_fixed(i, keys)
        if planned[i] == SURELY and (i in results or not is_fixed):
            keys += [] if i in results else [i]
        elif not sheet.is_called(i, names.SETTING, names.INDEX, names.SUMMARY, names.MEASURED, OWN_NAME):
            own, others = sheet.values([i], layout.rows), values[:, [each != i for each in results]]
            if planned[i] or (results[1:] and i == results[0] and _stands_out(layout, own, others)):
                layout.roles[i] = Role.RESULT
                if own.any() and not (own == others).any():
                    more = [Role.IGNORED] if planned[i] and is_fixed else [Role.FUNCTION, Role.RUN, Role.STEP]
                    layout.ask_role(i, Role.RESULT, *more)


def _apart_from(layout: Layout, column: int, design: list[int]) -> list[int]:
    """The other columns that tell rows apart, without those that only repeat this one."""
    cells, keys = layout.cells, layout.having(*KEYS)
    return keys + layout.having(Role.RUN) + [i for i in design if not cells.is_fixed(column, [*keys, i])]


def keep_last_rows(layout: Layout, order: Ints, runs: Ints) -> None:
    """`order` has the rows of each of the `runs` together, from its start to its end."""
    values, rows, last = layout.values[order], layout.rows[order], np.flatnonzero(np.diff(runs, append=-1))
    layout.improves, layout.rows = int(np.sign(one_way(values, runs))), rows[last]
    layout.notes.append("The rows log each run's progress, so its last row was read.")
    # Beside a longer run, one that stopped early has blanks.
    is_written = np.array([layout.sheet.table.texts(i) for i in layout.results], object).T[rows] != ""
    ends = np.maximum.accumulate(
        np.where(is_written | (np.diff(runs, prepend=-1) != 0)[:, None], np.arange(len(rows))[:, None], 0)
    )[last]
    if layout.columns and layout.blanks != "failed" and (ends != last[:, None]).any():
        layout.ends = np.take_along_axis(values, ends, axis=0)
        layout.notes.append("Left out the blanks after a run's last value.")
        layout.ask_about_blanks()


def _along(layout: Layout, step: int, design: list[int]) -> tuple[Ints, Ints]:
    """The rows in the order of their steps, and each one's run. A step that does not rise starts the next run."""
    keys, steps = _apart_from(layout, step, design), layout.sheet.values([step], layout.rows)[:, 0]
    is_set = step in design or (step in layout.roles and layout.having(Role.RUN))
    can_sort, groups = is_set and layout.cells.count([*keys, step]) == len(steps), layout.cells.groups(keys)
    order = np.lexsort((steps if can_sort else layout.rows, groups))
    return order, np.cumsum([0, *((np.diff(groups[order]) != 0) | (steps[order][1:] <= steps[order][:-1]))])


def _find_log(layout: Layout, design: list[int]) -> None:
    """A log has a column that rises within each run, while the results get better."""
    sheet, values, given = layout.sheet, layout.values, layout.having(Role.STEP)
    spare = [i for i in sheet.numeric if i not in layout.roles and not sheet.is_called(i, names.INDEX, names.SETTING)]
    spare = [i for i in spare if all(map(is_number, set(sheet.plain.texts(i))))]
    named = [i for i in spare if sheet.is_called(i, names.PROGRESS, names.TIME)]
    for step in given[:1] or [*named, *(i for i in spare if not sheet.is_called(i, names.MEASURED))]:
        order, runs = _along(layout, step, design)
        length, moves = len(runs) / (runs[-1] + 1), one_way(values[order], runs)
        drift = trend(values[order], runs) if step in design else 0.0
        is_long = length >= _FEWEST_STEPS and (
            abs(moves) >= (1 if step in named else _FEWEST_MOVES) or abs(drift) > CERTAIN
        )
        if step in named:
            is_log = is_long or (length >= 2 and layout.having(Role.RUN) and (step in design or moves))
        else:
            # Costs rise with the size of a problem too, but they seldom fall with a setting.
            is_log = (is_long and (drift <= 0 or not are_far_apart(values))) or (
                length >= 2 and moves <= -_FEWEST_MOVES
            )
            if is_log and not given:
                layout.ask_role(step, Role.STEP, Role.FUNCTION if step in design else Role.IGNORED, Role.RUN)
        if is_log or given:
            layout.roles[step] = Role.STEP
            keep_last_rows(layout, order, runs)
            return


def _numbers_runs(layout: Layout, column: int) -> bool:
    """Runs are counted one by one, or have seeds in no order. A setting's levels rise in wider steps."""
    numbers = [int(text) for text in dict.fromkeys(layout.sheet.table.texts(column)) if re.fullmatch(r"\d{1,18}", text)]
    steps = np.diff(numbers)
    return len(numbers) > 2 and bool(np.ptp(numbers) < len(numbers) or (len(steps) > 3 and min(steps) < 0 < max(steps)))


def _find_runs(layout: Layout, design: list[int]) -> None:
    """The column that tells apart rows that are otherwise alike, and on which the results do not depend."""
    sheet, cells, evidence = layout.sheet, layout.cells, {}
    has_rivals = layout.columns or layout.having(Role.ALGORITHM)
    for i in design:
        others = _apart_from(layout, i, design)
        is_single = cells.count([*others, i]) == len(layout.rows)
        if is_single and (_counts(layout, i) or (has_rivals and not sheet.is_called(i, names.SETTING))):
            evidence[i] = dependence(layout.values, cells.groups([i]), cells.groups(others))
    free = [i for i in evidence if evidence[i] < CERTAIN]
    # Runs that share their seeds rise and fall together too, so with other functions at hand that proves nothing.
    paired = [i for i in evidence if _numbers_runs(layout, i) and (design[1:] or layout.having(Role.FUNCTION))]
    numbering = [i for i in free if _numbers_runs(layout, i)] or paired or [i for i in free if _counts(layout, i)]
    if likely := numbering or free:
        run = max(likely, key=lambda i: (evidence[i] < DOUBTFUL, cells.count([i])))
        is_bare = layout.columns == "algorithms" and not layout.having(Role.FUNCTION) and not design[1:]
        if len(numbering) != 1 or evidence[run] > DOUBTFUL or (is_bare and not sheet.is_called(run, names.PROGRESS)):
            layout.ask_role(run, Role.RUN, Role.FUNCTION)
        layout.roles[run] = Role.RUN


def _unexplained(layout: Layout, planned: dict[int, int]) -> list[int]:
    """The columns without a role that may tell rows apart."""
    sheet, cells, keys, found = layout.sheet, layout.cells, layout.having(*KEYS), []
    is_open = not layout.columns and not layout.having(Role.ALGORITHM)
    for i in planned.keys() - layout.roles.keys():
        # With no algorithms, the levels of a parameter may stand for them even in a small table.
        is_level = (
            is_open
            and i < layout.results[0]
            and i in sheet.numeric
            and (i in sheet.whole or cells.sizes([i]).min() > 1)
        )
        is_set = planned[i] == SURELY or ((planned[i] or is_level) and not sheet.is_called(i, names.MEASURED))
        is_other = sheet.is_called(i, names.INDEX, names.RESULT, names.SUMMARY)
        if is_set and not is_other and not cells.is_fixed(i, keys + layout.having(Role.STEP)):
            found.append(i)
    repeating = [i for i in found if cells.count([i]) < len(layout.rows)]
    return sorted(repeating if repeating or cells.count(keys) > 1 else found)


def account(layout: Layout, planned: dict[int, int]) -> None:
    """Gives a role to every column that tells rows apart, since to pool such rows as runs would mislead."""
    _find_log(layout, _unexplained(layout, planned))
    if not layout.having(Role.RUN) and layout.columns != "runs":
        _find_runs(layout, _unexplained(layout, planned))
    cells, design = layout.cells, _unexplained(layout, planned)
    for i in design:
        keys, rivals = layout.having(*KEYS[1:]), layout.having(Role.ALGORITHM)
        are_told_apart = cells.count(layout.having(*KEYS, Role.RUN)) == len(layout.rows)
        is_unsure = planned[i] == PERHAPS and not layout.having(Role.RUN)
        if cells.is_fixed(i, keys + rivals) or (are_told_apart and not cells.is_balanced(i, keys + rivals)):
            continue
        if is_unsure and i > layout.results[-1] and not cells.is_orderly(i):
            continue  # one more outcome of each run, with few values
        shared, is_open = cells.shared(i, rivals, keys), not rivals and not layout.columns
        layout.roles[i] = (
            Role.ALGORITHM if is_open or shared < _MOST or layout.columns == "functions" else Role.FUNCTION
        )
        if is_unsure:
            layout.ask_role(i, layout.roles[i], Role.IGNORED)
        elif 0.5 < shared < _MOST or (
            is_open and not layout.having(Role.FUNCTION) and (design[1:] or _counts(layout, i))
        ):
            layout.ask_role(i, Role.ALGORITHM, Role.FUNCTION)
