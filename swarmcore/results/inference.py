"""Finds a table's layout: first its columns of results, and then what its rows are."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from swarmcore import wording
from swarmcore.errors import InputError, refuse, unknown
from swarmcore.results import names
from swarmcore.results.design import doubt_results, explain_rows, find_planned, rows_are_unlike
from swarmcore.results.direction import find_direction
from swarmcore.results.finals import BLANKS, COLUMNS, ROWS
from swarmcore.results.layout import SURELY, Layout, options, quoted
from swarmcore.results.names import means, share, split_statistic
from swarmcore.results.patterns import are_counting
from swarmcore.results.roles import Role, Roles, hinted_roles
from swarmcore.results.sheet import Sheet


def _repeated(texts: Iterable[str]) -> list[str]:
    return [text for text, count in Counter(texts).items() if count > 1]


def _typical(statistics: list[str]) -> str | None:
    """The mean, or else the median."""
    found = (each for pattern in (names.MEAN, "median") for each in statistics if means(each, f"({pattern})( .*)?"))
    return next(found, None)


def _choose_measure(layout: Layout, offered: list[str], value: str | None) -> None:
    asked = next((each for each in offered if value and names.words(each) == names.words(value)), None)
    if value and not asked:
        raise unknown("value", value, offered)
    likely = [each for each in offered if not means(each, names.ASIDE)] or offered
    chosen = asked or _typical(offered)
    layout.measures, layout.measure = offered, chosen or likely[0]
    if likely[1:] and not chosen:
        layout.ask(f"Which is to be compared: {quoted(offered, 'or')}?", options("value", offered))


def _one_measure(layout: Layout, spare: list[int], value: str | None) -> list[int]:
    """Of "A mean", "A std", "B mean" and "B std", the means. Of each one's cost and time, the costs."""
    header = layout.sheet.header
    parts = {i: split_statistic(header[i]) for i in spare}
    shared = _repeated(statistic for rest, statistic in parts.values() if rest and statistic)
    if len(shared) < 2:
        parts = {i: names.split_measure(header[i]) for i in spare}
        parts = {i: part for i, part in parts.items() if not means(part[0], f"|{names.STATISTIC}|{names.MEASURED}")}
        shared, owners = _repeated(what for _, what in parts.values()), _repeated(who for who, _ in parts.values())
        is_grid = any(who in owners and means(what, names.MEASURED) for who, what in parts.values())
        is_aside = share(shared, f"{names.ASIDE}|{names.OWN}") == 1 or layout.sheet.table.find(owners)
        shared = shared if is_grid and not is_aside and not layout.having(Role.ALGORITHM) else []
    if not shared or layout.having(Role.MEASURE):
        return spare
    _choose_measure(layout, shared, value)
    return [i for i, (whose, measure) in parts.items() if whose and measure == layout.measure]


def _value_columns(layout: Layout, spare: list[int]) -> list[int]:
    """The columns whose names make them the results of a long table. More than one leaves a doubt."""
    sheet, cells = layout.sheet, layout.cells
    called, parts = {i: sheet.header[i] for i in spare}, {i: split_statistic(sheet.header[i]) for i in spare}
    # In a run's row, or a log's, a mean is the population's and no summary of runs.
    steps = [i for i in layout.planned if layout.planned[i] == SURELY and sheet.is_called(i, names.PROGRESS)]
    has_runs = layout.having(Role.RUN) or any(cells.count([i]) > 4 for i in steps)
    typical = _typical([statistic for _, statistic in parts.values()])
    if typical and not has_runs and not share(called.values(), "value|best f"):
        called = {i: rest for i, (rest, statistic) in parts.items() if statistic == typical}
    measured = [i for i in called if means(called[i], names.MEASURED)]
    # A failed run must not vanish because its error is blank while its f is there.
    full = [i for i in measured if all(sheet.plain.texts(i))]
    for pattern in names.VALUES:
        found = [i for i in called if means(called[i], pattern)]
        if not found or (pattern == names.ERROR and full and found[0] not in full):
            continue
        if means(called[found[0]], "value|best f"):
            return found[:1]
        opposed = [i for i in measured if means(called[i], names.LARGER) != means(called[found[0]], names.LARGER)]
        if means(called[found[0]], "(.* )?cost"):  # It may be one of several objectives, whatever they are called.
            opposed += [i for i in called if not means(called[i], rf"{names.MEASURED}|{names.STATISTIC}|.*\d|.")]
        return sorted({*found[: 1 if pattern == names.VALUES[0] else None], *opposed})
    return list(called)


def _is_long(layout: Layout, spare: list[int]) -> bool:
    header = [layout.sheet.header[i] for i in spare]
    if len(spare) == 1 or share(header, names.VALUES[0]):
        return True
    if share(header, f"{names.A_RUN}|{names.A_FUNCTION}") > 0.5 or are_counting(header) or names.dimensions(header):
        return False
    rests = [split_statistic(name)[0] for name in header]
    measured = [not rest or means(rest, names.MEASURED) for rest in rests]
    if layout.having(Role.ALGORITHM):
        return bool(layout.having(Role.FUNCTION)) or any(measured)
    if layout.labels and share(filter(str.isalpha, header), names.MEASURED):
        return True
    endings = {names.words(rest).rpartition(" ")[2] for rest in rests}  # "A error" and "B error" are algorithms
    return all(measured) and (len(endings) > 1 or "" in endings)


def _find_results(layout: Layout, columns: str | None, value: str | None) -> list[int]:
    """What was planned was not measured, whatever it is called."""
    sheet, given = layout.sheet, layout.results
    if named := [i for i, name in enumerate(sheet.header) if value and names.words(name) == names.words(value)]:
        return [i for i in named if sheet.header[i] == value][:1] or named[:1]
    spare = [i for i in sheet.numeric if i not in layout.roles]
    if not spare:
        return given
    with_names = [i for i in spare if not sheet.is_unnamed(i)]
    spare = with_names if len(with_names) > 1 else spare
    spare = [i for i in spare if sheet.is_called(i, names.A_STEP)][-1:] or _one_measure(layout, spare, value)
    if value and not layout.measures:
        raise unknown("value", value, [sheet.header[i] for i in spare])
    spare = [i for i in spare if layout.planned[i] < SURELY or sheet.is_called(i, names.OWN, names.RESULT)] or spare
    spare = sorted(given + [i for i in spare if not sheet.is_called(i, names.ASIDE)]) or spare
    if share([sheet.header[i] for i in spare], names.A_RUN) > 0.5:
        return [i for i in spare if sheet.is_called(i, names.A_RUN) or i in given]
    if columns or not _is_long(layout, spare):
        own = [i for i in spare if not sheet.is_called(i, names.SUMMARY) or i in given]
        return own if len(own) > 1 else spare
    if not given and (found := _value_columns(layout, spare))[1:]:
        alone = options("value", [sheet.header[i] for i in found])
        together = options("columns", ["runs" if layout.having(Role.FUNCTION) else "functions"], "All, as {}".format)
        layout.ask(f"Which column holds the results: {layout.named(found, 'or')}?", alone + together)
    return given or found[:1]


def _may_be_long(layout: Layout) -> bool:
    """Whether the rows could name the algorithms, so that the columns are different measures."""
    return bool(layout.having(Role.ALGORITHM)) or 1 < layout.cells.count(layout.labels[:1]) < len(layout.rows)


def _what_columns_are(layout: Layout) -> str | None:
    sheet, has_algorithms, has_functions = layout.sheet, layout.having(Role.ALGORITHM), layout.having(Role.FUNCTION)
    header = [split_statistic(name)[0] or name for name in layout.headings] if layout.measures else layout.headings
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
    lows, highs = np.fmin.reduce(layout.values), np.fmax.reduce(layout.values)
    if _may_be_long(layout) and not algorithms and not functions and lows.max() / 2 > highs.min():
        return None  # on scales of their own, as a cost and a time are
    if has_functions or algorithms > functions:
        return None if has_algorithms or (has_functions and functions > 0.5) else "algorithms"
    if has_algorithms or functions:
        return "functions" if functions >= 0.5 or (has_algorithms and functions) else None
    are_names = layout.labels and not layout.having(Role.RUN) and layout.tell_apart(layout.labels[:1])
    return None if are_names and not rows_are_unlike(layout) else "algorithms"


def _ask_about_columns(layout: Layout) -> str:
    """Returns the first of the answers."""
    kinds = [each for each in COLUMNS if not layout.having(Role(each))]
    kinds = kinds if len(kinds) > 1 else list(COLUMNS)
    subject = f"Are the columns {layout.named(layout.results)}"
    subject = subject if layout.sheet.table.has_header else "With no header, are the columns"
    question, answers = f"{subject} {wording.listing(kinds, 'or')}?", options("columns", kinds, str.capitalize)
    if layout.sheet.table.has_header:
        question += " Or does just one of them hold the results?"
        alone = options("value", layout.headings, "Only {}".format)
        answers = alone + answers if _may_be_long(layout) and not alone[3:] else answers + alone
    layout.ask(question, answers)
    return kinds[0]


def _add_failures(layout: Layout) -> None:
    """In a wide table, a column without any number may be an algorithm whose runs all failed."""
    sheet = layout.sheet
    for i in (i for i in layout.spare if not any(sheet.plain.texts(i)) and not sheet.is_unnamed(i)):
        rest, statistic = split_statistic(sheet.header[i])
        if rest and statistic in ("", layout.measure) and not sheet.is_called(i, names.ASIDE, names.SETTING):
            if share(sheet.texts[layout.rows, i], "nan.*") == 1:
                layout.roles[i] = Role.RESULT
            layout.notes.append(f"Column {layout.named([i])} has no number at all.")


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
    table, given = sheet.table, dict.fromkeys(sheet.table.find([value or ""])[:1], Role.RESULT) | (roles or {})
    if not roles and table.find(["number", "state"]) and share(sheet.header, "params .+"):
        raise InputError("These rows are the trials of one search, so there are no algorithms to compare.", "file")
    layout = Layout(sheet, hinted_roles(sheet, given), np.arange(len(table.rows)), blanks=blanks)
    for i in layout.having(Role.MEASURE)[:1]:
        called = [names.words(text) for text in table.texts(i)]
        offered = [sheet.texts[called.index(each), i] for each in dict.fromkeys(called) if each]
        _choose_measure(layout, offered or [""], None if table.find([value or ""]) else value)
        layout.rows = np.flatnonzero([each == names.words(layout.measure) for each in called])
    find_planned(layout)
    if not (found := _find_results(layout, columns, value)):
        raise InputError("No column of results was found.", "file")
    layout.roles |= dict.fromkeys(layout.results, Role.IGNORED) | dict.fromkeys(found, Role.RESULT)
    is_named = sheet.is_called(found[0], names.MEASURED, names.STATISTIC) or layout.having(Role.ALGORITHM) or value
    # One column under a name of its own is that algorithm's, or that function's.
    if found[1:] or (not is_named and (columns or (table.has_header and not layout.labels))):
        layout.columns = columns or _what_columns_are(layout) or _ask_about_columns(layout)
        if layout.columns in ("algorithms", "functions") and not layout.measures[1:]:
            doubt_results(layout)
        _add_failures(layout)
    explain_rows(layout, given, rows)
    layout.maximize = find_direction(layout) if maximize is None else maximize
    return layout
