"""The roles that a column can have, and the hints that give them away."""

from enum import StrEnum

from swarmcore.results import names
from swarmcore.results.names import means, share
from swarmcore.results.sheet import Sheet


class Role(StrEnum):
    RESULT = "results"
    ALGORITHM = "algorithms"
    FUNCTION = "functions"
    DIMENSION = "dimensions"
    RUN = "runs"
    STEP = "steps"
    MEASURE = "measures"
    """Says what each row holds: a mean or an SD, say."""
    FEASIBLE = "feasibility"
    VIOLATION = "violations"
    IGNORED = "ignored"


Roles = dict[int, Role]

_HINTS = (
    (Role.MEASURE, "means and spreads", ".*"),
    # A corner cell may name the header's row instead of its own column.
    (Role.FUNCTION, "functions in a corner", names.ALGORITHM),
    (Role.ALGORITHM, "algorithms in a corner", f"{names.FUNCTION}|{names.CASE}"),
    (Role.ALGORITHM, "anything", names.ALGORITHM),
    (Role.ALGORITHM, "words", names.MODEL),
    (Role.FUNCTION, "labels", names.FUNCTION),
    (Role.FUNCTION, "labels", names.CASE),
    (Role.DIMENSION, "dimensions", names.DIMENSION),
    (Role.RUN, "labels", names.RUN),
    (Role.RUN, "whole numbers", "instance( id)?"),
    (Role.MEASURE, "words", names.MEASURE),
    (Role.FEASIBLE, "labels", names.FEASIBLE),
    (Role.FEASIBLE, "words", names.VIOLATION),
    (Role.FEASIBLE, "verdicts", ".*"),
    (Role.VIOLATION, "amounts", names.VIOLATION),
    (Role.MEASURE, "statistics", ".*"),
    (Role.RUN, "runs", ".*"),
    (Role.FUNCTION, "functions", ".*"),
    (Role.ALGORITHM, "algorithms", ".*"),
)
"""A role, what its cells must hold, and the names that hint at it. The surest come first."""


def is_label(sheet: Sheet, column: int) -> bool:
    """Whether it holds names. A remark, such as a mark of significance or the winner's name, is none."""
    texts = set(sheet.texts[:, column])
    if (
        column in sheet.numeric
        or sheet.is_called(column, names.ASIDE)
        or ("" in texts and column > max(sheet.numeric, default=0))
    ):
        return False
    return not (texts <= {"", *sheet.header} or all(means(text, names.NO_NAME) for text in texts))


def _holds(sheet: Sheet, column: int) -> dict[str, bool]:
    texts, has_rivals = set(sheet.texts[:, column]) - {""}, len(sheet.numeric) > 1
    words = set() if column in sheet.numeric else texts
    are_labels = bool(words) or column in sheet.whole or (column == 0 and has_rivals and bool(texts))
    functions, algorithms = share(words, names.A_FUNCTION) >= 0.5, share(words, names.AN_ALGORITHM) >= 0.5
    header = [sheet.header[i] for i in sheet.numeric if not sheet.is_called(i, names.RUN, names.DIMENSION)]
    taken = f"{names.A_FUNCTION if functions else names.AN_ALGORITHM}|{names.MEASURED}|{names.STATISTIC}"
    is_corner = column == 0 and functions != algorithms and len(header) > 1 and share(header, taken) < 0.5
    is_letter = sheet.header[column - 1 : column + 1] == ["C", "D"]
    return {
        "anything": True,
        "words": bool(words),
        "labels": are_labels,
        "whole numbers": column in sheet.whole,
        "amounts": column in sheet.numeric and has_rivals,
        "dimensions": are_labels and not is_letter and all(map(names.A_DIMENSION.fullmatch, texts)),
        "verdicts": share(words, "(in)?feasible") == 1,
        "statistics": share(words, names.STATISTIC) > 0.5,
        "runs": share(words, names.A_RUN) == 1,
        "means and spreads": share(words, names.STATISTIC) > 0.5 and share(words, names.SPREAD) > 0,
        "functions": functions and is_label(sheet, column),
        "algorithms": algorithms and is_label(sheet, column),
        "functions in a corner": functions and is_corner,
        "algorithms in a corner": algorithms and is_corner,
    }


def hinted_roles(sheet: Sheet, given: Roles) -> Roles:
    roles, free = dict(given), {i: _holds(sheet, i) for i in range(len(sheet.header)) if i not in given}
    for role, cells, name in _HINTS:
        for i, holds in free.items():
            is_open = i not in roles and (role in (Role.RUN, Role.VIOLATION) or role not in roles.values())
            if is_open and holds[cells] and sheet.is_called(i, name):
                roles[i] = role
    return roles
