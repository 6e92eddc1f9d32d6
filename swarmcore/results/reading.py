"""The one way in for a file of another tool's results."""

import functools
from collections.abc import Callable, Mapping
from pathlib import PurePath
from statistics import median_low
from typing import Any

from swarmcore.analysis.compare import compare
from swarmcore.errors import InputError
from swarmcore.results.extraction import extract
from swarmcore.results.finals import Results, UnclearTableError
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


def _tried(layout: Callable[[], Layout]) -> Results | InputError:
    try:
        return extract(layout())
    except InputError as error:
        return error


def finding(outcome: Results | InputError) -> str:
    """What one reading gives, for its owner to choose by."""
    try:
        return compare(merge(None, outcome)).sentence if isinstance(outcome, Results) else str(outcome)
    except InputError as error:
        return str(error)


def _gist(question: UnclearTableError, found: Results) -> object:
    """What must be the same under every answer for a question to need none."""
    if question.field == "blanks":
        return compare(merge(None, found)).winners
    if question.is_minor:
        best = max if found.maximize else min
        return [best(each, key=lambda label: median_low(each[label])) for each in found.finals.values()]
    return found.finals, found.maximize


def settle(layout: Layout, answers: Mapping[str, Any]) -> Results:
    """The results, unless there is a question whose answers make a difference. That is raised."""
    found = _tried(lambda: layout)
    for question in layout.questions:
        for option in question.options[:_MOST_TRIED]:
            other = functools.partial(find_layout, layout.sheet, **with_answers(answers, option.answers))
            question.outcomes.append((option, _tried(other)))
        gists = [_gist(question, outcome) for _, outcome in question.outcomes if isinstance(outcome, Results)]
        if len(gists) < len(question.options) or any(gist != gists[0] for gist in gists):
            raise question
    if isinstance(found, InputError):
        raise found
    return found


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
