"""The roles that a column can have, and those that its name or the names in it give away."""

from collections.abc import Sequence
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


def _by_name(sheet: Sheet, roles: Roles) -> None:
    table, columns = sheet.table, range(len(sheet.header))
    texts = [i for i in columns if i not in sheet.numeric and any(table.texts(i))]
    labels = [i for i in columns if i in texts or i in sheet.whole]
    labels = sorted({*labels, 0}) if len(sheet.numeric) > 1 and any(table.texts(0)) else labels
    dims = [i for i in labels if all(map(names.A_DIMENSION.fullmatch, set(table.texts(i)) - {""}))]

    def give(role: Role, pattern: str, among: Sequence[int]) -> None:
        for i in among:
            if (
                i not in roles
                and (role in (Role.RUN, Role.VIOLATION) or role not in roles.values())
                and sheet.is_called(i, pattern)
            ):
                roles[i] = role

    give(Role.ALGORITHM, names.ALGORITHM, columns)
    give(Role.ALGORITHM, names.MODEL, texts)
    give(Role.FUNCTION, names.FUNCTION, labels)
    give(Role.FUNCTION, names.CASE, labels)
    give(Role.DIMENSION, names.DIMENSION, [i for i in dims if sheet.header[i - 1 : i + 1] != ["C", "D"]])
    give(Role.RUN, names.RUN, labels)
    give(Role.RUN, "instance( id)?", [i for i in labels if i not in texts])
    give(Role.MEASURE, names.MEASURE, texts)
    give(Role.FEASIBLE, names.FEASIBLE, labels)
    give(Role.FEASIBLE, names.VIOLATION, texts)
    give(Role.FEASIBLE, ".*", [i for i in texts if share(table.texts(i), "(in)?feasible") == 1])
    give(Role.VIOLATION, names.VIOLATION, sheet.numeric if sheet.numeric[1:] else [])
    for i in (i for i in texts if roles.get(i) is not Role.IGNORED):
        is_free = Role.MEASURE not in roles.values() and (i not in roles or share(table.texts(i), names.SPREAD))
        if is_free and share(table.texts(i), names.STATISTIC) > 0.5:
            roles[i] = Role.MEASURE
        elif i not in roles and share(table.texts(i), names.A_RUN) == 1:
            roles[i] = Role.RUN


def spare_labels(sheet: Sheet, roles: Roles) -> list[int]:
    """Columns of names without a role. A remark, such as a mark of significance or the winner's name, is none."""
    found = []
    for i in (i for i in range(len(sheet.header)) if i not in roles and i not in sheet.numeric):
        texts = set(sheet.table.texts(i))
        is_remark = texts <= {"", *sheet.header} or all(means(text, names.NO_NAME) for text in texts)
        if not is_remark and not sheet.is_called(i, names.ASIDE) and ("" not in texts or i < sheet.numeric[-1]):
            found.append(i)
    return found


def find_keys(sheet: Sheet, given: Roles) -> Roles:
    table, roles = sheet.table, dict(given)
    _by_name(sheet, roles)
    kinds = {Role.FUNCTION: names.A_FUNCTION, Role.ALGORITHM: names.AN_ALGORITHM}
    header = [sheet.header[i] for i in sheet.numeric if i not in roles]
    # A corner cell may name the header's row instead of its own column.
    if 0 not in given and roles.get(0) in kinds and len(header) > 1:
        (other,) = set(kinds) - {roles[0]}
        is_free = share(header, f"{kinds[other]}|{names.MEASURED}|{names.STATISTIC}") < 0.5
        fits = share(table.texts(0), kinds[other]) >= 0.5 > share(table.texts(0), kinds[roles[0]])
        if is_free and fits and other not in roles.values():
            roles[0] = other
    for role, pattern in kinds.items():
        for i in spare_labels(sheet, roles):
            if role not in roles.values() and share(table.texts(i), pattern) >= 0.5:
                roles[i] = role
    return roles
