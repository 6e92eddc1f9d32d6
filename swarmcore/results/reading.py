"""The one way in for a file of another tool's results."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from swarmcore.analysis.compare import compare
from swarmcore.errors import InputError
from swarmcore.results.extraction import extract
from swarmcore.results.finals import Results
from swarmcore.results.inference import find_layout
from swarmcore.results.layout import Layout
from swarmcore.results.logs import is_log, read_log
from swarmcore.results.merging import merge
from swarmcore.results.roles import Role
from swarmcore.results.sheet import Sheet, read_sheet

_MOST_TRIED = 6


def open_results(data: bytes, name: str = "", maximize: bool | None = None) -> Sheet | Results:
    """A table, whose layout is still to be found; or the results themselves, if the format leaves no doubt."""
    return read_log(data, name, maximize) if is_log(data) else read_sheet(data, PurePath(name).stem)


def with_answers(answers: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    roles = answers.get("roles", {}) | more.get("roles", {})
    return {**answers, **more, **({"roles": roles} if roles else {})}


def _tried(sheet: Sheet, answers: Mapping[str, Any]) -> Results | InputError:
    try:
        return extract(find_layout(sheet, **answers))
    except InputError as error:
        return error


def finding(outcome: Results | InputError) -> str:
    """What one reading gives, for its owner to choose by."""
    try:
        return compare(merge(None, outcome)).sentence if isinstance(outcome, Results) else str(outcome)
    except InputError as error:
        return str(error)


def settle(layout: Layout, answers: Mapping[str, Any]) -> Results:
    """The results; or the first question whose answers make a difference is raised."""
    own = None if layout.questions else extract(layout)
    for question in layout.questions:
        tried = [_tried(layout.sheet, with_answers(answers, each.answers)) for each in question.options[:_MOST_TRIED]]
        read = [each for each in tried if isinstance(each, Results)]
        if question.field == "blanks" and len(read) == 2:
            is_moot = compare(merge(None, read[0])).winners == compare(merge(None, read[1])).winners
        else:
            is_moot = sum((each.finals, each.maximize) == (read[0].finals, read[0].maximize) for each in read) == len(
                question.options
            )
        if not is_moot:
            question.outcomes = list(zip(question.options, tried, strict=False))
            raise question
    return own or extract(layout)


def read_results(
    data: bytes,
    name: str = "",
    columns: str | None = None,
    value: str | None = None,
    maximize: bool | None = None,
    roles: Mapping[str, Role] | None = None,
    **answers: Any,
) -> Results:
    """Raises UnclearTableError where a table could mean two things. An algorithm without a name takes the file's."""
    opened = open_results(data, name, maximize)
    if not isinstance(opened, Sheet):
        return opened
    given = {opened.table.index(column): Role(role) for column, role in (roles or {}).items()}
    answers |= {"columns": columns, "value": value, "maximize": maximize, "roles": given}
    return settle(find_layout(opened, **answers), answers)
