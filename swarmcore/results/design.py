"""The columns that an experiment's loops wrote: settings, numbers of runs, and the steps of a log."""

import numpy as np

from swarmcore.arrays import Floats, Ints
from swarmcore.errors import InputError
from swarmcore.results import names
from swarmcore.results.layout import KEYS, Layout
from swarmcore.results.measures import OWN_NAME
from swarmcore.results.patterns import CERTAIN, DOUBTFUL, are_counting, are_far_apart, dependence, one_way, trend
from swarmcore.results.roles import Role, spare_labels

_FEWEST_ROWS, _FEWEST_STEPS, _FEWEST_CHECKPOINTS = 6, 5, 10
_MOST = 0.85
"""The share of rows that makes a rule, so that a few may be missing."""


def _counts(layout: Layout, column: int, fewest: int = 2) -> bool:
    texts = [text for text in dict.fromkeys(layout.sheet.table.texts(column)) if text]
    return len(texts) >= fewest and are_counting(texts)


def find_planned(layout: Layout) -> dict[int, int]:
    """For each column without a role: 2 if its values were surely set and not measured, 1 if perhaps, and else 0."""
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
            found[i] = 2
        elif len(layout.rows) < _FEWEST_ROWS or cells.count([i]) > len(layout.rows) * _MOST:
            found[i] = 0
        elif cells.is_same_for(i, rivals, others):
            found[i] = 2
        elif cells.count(rivals) > 1 and cells.is_fixed(i, rivals + others) and cells.sizes(rivals + others).min() > 1:
            # An algorithm's setting is the same on every function, and a result without chance is not.
            found[i] = 2 if cells.count(others) > 1 and cells.is_fixed(i, rivals) else 1
        else:
            is_balanced = cells.is_balanced(i, rivals + others) or cells.is_balanced(i, [])
            is_shared = cells.count(rivals) > 1 and cells.shared(i, rivals, others) > _MOST
            found[i] = max(is_balanced + cells.is_orderly(i), is_shared)
        if found[i] == 2 and cells.sizes([*rivals, *keys, i]).min() > 1 and cells.shared(i, rivals, keys) > _MOST:
            keys.append(i)
    return found


def _stands_out(layout: Layout, own: Floats, others: Floats) -> bool:
    """Whether the first column of results alone rises, or has much rounder numbers, or whole ones of another size."""
    sheet = layout.sheet
    length, *lengths = (np.mean([*map(len, filter(None, sheet.plain.texts(i)))] or 0) for i in layout.results)
    is_apart = layout.results[0] in sheet.whole and np.mean((others < 3 * own) & (own < 3 * others)) < 0.5
    return bool(is_apart or length + 2 < min(lengths) or np.all(own[1:] > own[:-1]) > np.all(others[1:] > others[:-1]))


def doubt_results(layout: Layout, planned: dict[int, int]) -> None:
    """In a wide table a setting can look like an algorithm, and an algorithm without chance like a setting."""
    sheet, cells, keys = layout.sheet, layout.cells, layout.having(*KEYS)
    values, results = layout.values, layout.results
    for i in (i for i in sheet.numeric if i in planned and len(layout.rows) >= _FEWEST_ROWS):
        is_fixed = cells.is_fixed(i, keys)
        if planned[i] == 2 and (i in results or not is_fixed):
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


def _along(layout: Layout, step: int | None, design: list[int]) -> tuple[Ints, Ints]:
    """The rows in the order of a log, and a number for each one's run. A step that does not rise starts a run."""
    keys = layout.having(*KEYS, Role.RUN) + design if step is None else _apart_from(layout, step, design)
    groups = layout.cells.groups(keys)
    steps = layout.rows if step is None else layout.sheet.values([step], layout.rows)[:, 0]
    is_whole = step in design and layout.cells.count([*keys, step]) == len(groups)
    order = np.lexsort((steps if is_whole else layout.rows, groups))
    goes_on = (np.diff(groups[order]) == 0) & (steps[order][1:] > steps[order][:-1])
    return order, np.cumsum([0, *~goes_on])


def _find_log(layout: Layout, design: list[int]) -> None:
    """If the rows log the progress of runs, keeps each run's last."""
    sheet, values, given = layout.sheet, layout.values, layout.having(Role.STEP)
    spare = [i for i in sheet.numeric if i not in layout.roles and not sheet.is_called(i, names.INDEX, names.SETTING)]
    named = [i for i in spare if sheet.is_called(i, names.PROGRESS, names.TIME)]
    for step in given[:1] or [*named, *(i for i in spare if not sheet.is_called(i, names.MEASURED)), None]:
        try:
            order, runs = _along(layout, step, design)
        except InputError:  # a column with words in it counts no steps
            continue
        length, moves = len(runs) / (runs[-1] + 1), one_way(values[order], runs)
        drift = trend(values[order], runs) if step in design else 0.0
        if step is None:
            is_log = length >= _FEWEST_CHECKPOINTS and (
                moves <= -_FEWEST_STEPS or (moves > 0 and layout.having(Role.RUN))
            )
        elif step in named:
            is_numbered = layout.having(Role.RUN) and length >= 2 and (step in design or moves)
            is_log = is_numbered or (length >= _FEWEST_STEPS and (moves or abs(drift) > CERTAIN))
        else:
            is_log = bool(given) or (length >= _FEWEST_STEPS and (abs(moves) > 7 or abs(drift) > CERTAIN))
            is_log = (is_log and (given or drift <= 0 or not are_far_apart(values))) or (length >= 2 and moves < -7)
            if is_log and not given:
                layout.ask_role(step, Role.STEP, Role.FUNCTION if step in design else Role.IGNORED, Role.RUN)
        if is_log:
            layout.roles |= {} if step is None else {step: Role.STEP}
            layout.rows, layout.improves = np.sort(layout.rows[order][np.diff(runs, append=-1) != 0]), np.sign(moves)
            layout.notes.append("The rows log each run's progress, so its last row was read.")
            return


def _find_runs(layout: Layout, design: list[int]) -> None:
    """The column that tells apart rows that are otherwise alike, and on which the results do not depend."""
    sheet, cells, evidence = layout.sheet, layout.cells, {}
    has_rivals = layout.columns or layout.having(Role.ALGORITHM)
    for i in design:
        others = _apart_from(layout, i, design)
        is_single = cells.count([*others, i]) == len(layout.rows)
        if is_single and (_counts(layout, i) or (has_rivals and not sheet.is_called(i, names.SETTING))):
            evidence[i] = dependence(layout.values, cells.groups([i]), cells.groups(others))
    likely = [i for i in evidence if evidence[i] < CERTAIN]
    likely = [i for i in likely if _counts(layout, i, 3)] or likely
    if not likely:
        return
    run = max(likely, key=lambda i: (evidence[i] < DOUBTFUL, cells.count([i])))
    is_bare = layout.columns == "algorithms" and not layout.having(Role.FUNCTION) and not design[1:]
    if likely[1:] or evidence[run] > DOUBTFUL or is_bare or not _counts(layout, run):
        layout.ask_role(run, Role.RUN, Role.FUNCTION)
    layout.roles[run] = Role.RUN


def account(layout: Layout, planned: dict[int, int]) -> None:
    """Gives a role to every column that tells rows apart, since to pool such rows as runs would mislead."""
    sheet = layout.sheet

    def unexplained() -> list[int]:
        cells, keys = layout.cells, layout.having(*KEYS)
        is_open = not layout.columns and not layout.having(Role.ALGORITHM)
        found = [i for i in planned if i not in layout.roles and not cells.is_fixed(i, keys + layout.having(Role.STEP))]
        found = [i for i in found if planned[i] == 2 or not sheet.is_called(i, names.MEASURED)]
        found = [i for i in found if planned[i] or sheet.is_called(i, names.SETTING) or i < layout.results[0]]
        found = [
            i
            for i in found
            if planned[i] or (i in sheet.numeric and is_open and (i in sheet.whole or cells.sizes([i]).min() > 1))
        ]
        repeating = [i for i in found if cells.count([i]) < len(layout.rows)]
        found = repeating if repeating or cells.count(keys) > 1 else found
        return [i for i in found if not sheet.is_called(i, names.INDEX, names.RESULT, names.SUMMARY)]

    _find_log(layout, unexplained())
    if not layout.having(Role.RUN) and layout.columns != "runs":
        _find_runs(layout, unexplained())
    cells, design = layout.cells, unexplained()
    for i in design:
        keys, rivals = layout.having(*KEYS[1:]), layout.having(Role.ALGORITHM)
        are_told_apart = cells.count(layout.having(*KEYS, Role.RUN)) == len(layout.rows)
        if cells.is_fixed(i, keys + rivals) or (are_told_apart and not cells.is_balanced(i, keys + rivals)):
            continue
        shared, is_open = cells.shared(i, rivals, keys), not rivals and not layout.columns
        role = Role.ALGORITHM if is_open or shared < _MOST or layout.columns == "functions" else Role.FUNCTION
        if planned[i] == 1 and not layout.having(Role.RUN):
            layout.ask_role(i, role, Role.IGNORED)
        elif 0.5 < shared < _MOST or (
            is_open and (design[1:] or (_counts(layout, i) and not layout.having(Role.FUNCTION)))
        ):
            layout.ask_role(i, Role.ALGORITHM, Role.FUNCTION)
        layout.roles[i] = role
