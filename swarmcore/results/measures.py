"""Which of a table's columns of numbers, and which of its measures, are the results."""

from collections import Counter

from swarmcore.errors import InputError, unknown
from swarmcore.results import names
from swarmcore.results.layout import KEYS, Layout, option, quoted
from swarmcore.results.names import means, share, split_statistic
from swarmcore.results.patterns import are_counting
from swarmcore.results.roles import Role, spare_labels

PERHAPS, SURELY = 1, 2
OWN_NAME = "|".join([names.AN_ALGORITHM, names.A_FUNCTION, names.A_RUN, names.A_STEP, names.STATISTIC, r"\d+"])


def choose_measure(layout: Layout, offered: list[str], value: str | None) -> None:
    typical = [each for pattern in (names.MEAN, "median") for each in offered if means(each, f"({pattern})( .*)?")]
    asked = [each for each in offered if value and names.words(each) == names.words(value)]
    if value and not asked:
        raise unknown("value", value, offered)
    layout.measures, layout.measure = offered, (asked or typical or offered)[0]
    if offered[1:] and not asked and not typical:
        layout.ask(f"Which is to be compared: {quoted(offered, 'or')}?", [option("value", each) for each in offered])


def _one_statistic(layout: Layout, spare: list[int], value: str | None) -> list[int]:
    """Of "A mean", "A std", "B mean" and "B std", the means."""
    parts = {i: split_statistic(layout.sheet.header[i]) for i in spare}
    counts = Counter(statistic for rest, statistic in parts.values() if rest and statistic)
    shared = [statistic for statistic, count in counts.items() if count > 1]
    if len(shared) < 2 or layout.having(Role.MEASURE):
        return spare
    choose_measure(layout, shared, value)
    return [i for i in spare if parts[i][0] and parts[i][1] == layout.measure]


def _value_columns(layout: Layout, spare: list[int], has_runs: bool) -> list[int]:
    """The columns whose names make them the results of a long table. More than one leaves a doubt."""
    sheet, header = layout.sheet, layout.sheet.header
    parts = {i: split_statistic(header[i]) for i in spare}
    typical = [i for pattern in (names.MEAN, "median") for i in spare if means(parts[i][1], pattern)]
    typical = [i for i in typical if parts[i][1] == parts[typical[0]][1]]
    if typical and not has_runs and not any(sheet.is_called(i, "value|best f") for i in spare):
        spare = typical
    called = {i: parts[i][0] if i in typical else header[i] for i in spare}
    for pattern in names.VALUES:
        if found := [i for i in spare if means(called[i], pattern)]:
            # A failed run must not vanish because its error is blank while its f is there.
            full = [i for i in spare if all(sheet.plain.texts(i)) and means(called[i], names.MEASURED)]
            if pattern == names.ERROR and full and found[0] not in full:
                continue
            if means(called[found[0]], "value|best f"):
                return found[:1]
            rivals = [i for i in spare if means(called[i], names.LARGER) != means(called[found[0]], names.LARGER)]
            doubts = [i for i in rivals if means(called[i], names.MEASURED)]
            return sorted({*found[: 1 if pattern == names.VALUES[0] else None], *doubts})
    return spare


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
    if spare_labels(layout.sheet, layout.roles) and share(filter(str.isalpha, header), names.MEASURED):
        return True
    endings = {names.words(rest).rpartition(" ")[2] for rest in rests}  # "A error" and "B error" are algorithms
    return all(measured) and (len(endings) > 1 or "" in endings)


def find_results(layout: Layout, planned: dict[int, int], columns: str | None, value: str | None) -> list[int]:
    """`planned` is as `find_planned` gives it. What was planned was not measured, whatever it is called."""
    sheet, given, cells = layout.sheet, layout.results, layout.cells
    if named := [i for i, name in enumerate(sheet.header) if value and names.words(name) == names.words(value)]:
        return [i for i in named if sheet.header[i] == value][:1] or named[:1]
    spare = [i for i in sheet.numeric if i not in layout.roles]
    if not spare and given:
        return given
    if not spare:
        raise InputError("No column of results was found.", "file")
    with_names = [i for i in spare if not sheet.is_unnamed(i)]
    spare = with_names if len(with_names) > 1 else spare
    spare = [i for i in spare if sheet.is_called(i, names.A_STEP)][-1:] or _one_statistic(layout, spare, value)
    if value and not layout.measures:
        raise unknown("value", value, [sheet.header[i] for i in spare])
    spare = [i for i in spare if planned[i] < SURELY or sheet.is_called(i, OWN_NAME, names.RESULT)] or spare
    spare = sorted(given + [i for i in spare if not sheet.is_called(i, names.ASIDE)]) or spare
    if share([sheet.header[i] for i in spare], names.A_RUN) > 0.5:
        return [i for i in spare if sheet.is_called(i, names.A_RUN) or i in given]
    if columns or not _is_long(layout, spare):
        own = [i for i in spare if not sheet.is_called(i, names.SUMMARY) or i in given]
        return own if len(own) > 1 else spare
    rivals, keys = layout.having(Role.ALGORITHM), layout.having(*KEYS[1:])
    differing = [i for i in spare if sheet.is_called(i, *names.VALUES[:2]) or not cells.is_same_for(i, rivals, keys)]
    # In a run's row, or a log's, a mean is the population's and no summary of runs.
    steps = [i for i in planned if planned[i] == SURELY and sheet.is_called(i, names.PROGRESS) and cells.count([i]) > 4]
    found = given or _value_columns(layout, differing or spare, bool(steps or layout.having(Role.RUN)))
    if found[1:] and not given:
        kind = "runs" if layout.having(Role.FUNCTION) else "functions"
        options = [option("value", sheet.header[i]) for i in found] + [option("columns", kind, f"All, as {kind}")]
        layout.ask(f"Which column holds the results: {layout.named(found, 'or')}?", options)
    return given or found[:1]
