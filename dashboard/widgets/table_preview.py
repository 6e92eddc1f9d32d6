"""An uploaded table of results with each column's role, to confirm or change."""

import contextlib
import html
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.widgets import display, studies
from dashboard.widgets.changes import watched
from swarmcore.errors import InputError
from swarmcore.files.cells import MAX_MEGABYTES
from swarmcore.results.finals import BLANKS, Option, Results, UnclearTableError
from swarmcore.results.inference import find_layout
from swarmcore.results.layout import Layout
from swarmcore.results.reading import finding, open_results, settle, with_answers
from swarmcore.results.roles import Role
from swarmcore.results.sheet import Sheet

HELP = (
    "CSV, text or xlsx: a row for each run, or a table of functions and algorithms as papers print it. "
    "Or a log of COCO or IOHprofiler."
)
_ROLES = {
    Role.RESULT: "Results",
    Role.ALGORITHM: "Algorithm",
    Role.FUNCTION: "Function",
    Role.DIMENSION: "Dimension",
    Role.RUN: "Run number",
    Role.STEP: "Step of a log",
    Role.MEASURE: "Measure",
    Role.FEASIBLE: "Feasible",
    Role.VIOLATION: "Violation",
    Role.IGNORED: "Ignored",
}
_COLUMNS = {"algorithms": "An algorithm", "functions": "A function", "runs": "A run"}
_ROWS = {"runs": "A run", "functions": "A function", "steps": "A step of a log"}
_DIRECTIONS = {False: "Smaller", True: "Larger"}
_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 60


@dataclass
class Upload:
    """A file and what its owner has said of it, as arguments of `find_layout`."""

    opened: Sheet | Results
    answers: dict[str, Any] = field(default_factory=dict)
    turn: int = 0
    is_edited: bool = False
    layout: Layout | None = None
    outcome: Results | InputError = field(init=False)
    findings: list[tuple[Option, str]] = field(default_factory=list)
    """What each answer to the open question would give."""

    def __post_init__(self) -> None:
        self.answer()

    def answer(self, **answers: Any) -> None:
        self.answers, self.findings = with_answers(self.answers, answers), []
        self.turn += 1
        if not isinstance(self.opened, Sheet):
            self.outcome = self.opened
            return
        try:
            self.layout = find_layout(self.opened, **self.answers)
            self.outcome = settle(self.layout, self.answers)
        except InputError as error:
            self.outcome = error
            if isinstance(error, UnclearTableError):
                self.findings = [(option, finding(outcome)) for option, outcome in error.outcomes]

    def edit(self, **answers: Any) -> None:
        self.is_edited = True
        self.answer(**answers)

    @property
    def roles(self) -> dict[int, Role]:
        return {**(self.layout.roles if self.layout else {}), **self.answers.get("roles", {})}


def uploader() -> Upload | None:
    def read(data: bytes) -> Upload:
        return Upload(open_results(data, st.session_state["upload results"].name))

    upload: Upload | None = studies.upload("Your own results", "results", MAX_MEGABYTES, read, HELP)
    return upload


def _key(upload: Upload, name: str) -> str:
    """One answer can change what the other fields show, so each turn has fields of its own."""
    return f"reading {name} {id(upload)} {upload.turn}"


def _field(upload: Upload, name: str, answers: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
    key = _key(upload, name)
    return {"key": key, "on_change": lambda: upload.edit(**answers(st.session_state[key]))}


def _choice(upload: Upload, label: str, name: str, options: Mapping[Any, str], chosen: Any) -> None:
    changed = _field(upload, name, lambda answer: {name: answer})
    watched(
        st.segmented_control,
        label,
        list(options),
        default=chosen,
        format_func=options.__getitem__,
        required=True,
        **changed,
    )


def _choices(upload: Upload, layout: Layout) -> None:
    """A field whose question is open shows no answer."""
    options = upload.outcome.options if isinstance(upload.outcome, UnclearTableError) else []
    asked = {name for option in options for name in option.answers}
    with st.container(horizontal=True, gap="medium"):
        if layout.measures[1:]:
            place = None if "value" in asked else layout.measures.index(layout.measure)
            changed = _field(upload, "value", lambda answer: {"value": answer})
            watched(st.selectbox, "Compare by", layout.measures, place, placeholder="Choose", width=220, **changed)
        if layout.columns:
            chosen = layout.columns if layout.columns in _COLUMNS and "columns" not in asked else None
            _choice(upload, "Each column of results is", "columns", _COLUMNS, chosen)
        if layout.numbered or "rows" in upload.answers or (layout.improves and not layout.having(Role.STEP)):
            found = "functions" if layout.numbered else "steps"
            _choice(
                upload, "Each row is", "rows", _ROWS, None if "rows" in asked else upload.answers.get("rows", found)
            )
        if layout.blanks or any(question.field == "blanks" for question in layout.questions):
            chosen = None if "blanks" in asked else layout.blanks or "skipped"
            _choice(upload, "Blank runs at the end", "blanks", BLANKS, chosen)
        _choice(upload, "Better is", "maximize", _DIRECTIONS, layout.maximize)


def _column(upload: Upload, sheet: Sheet, column: int) -> None:
    def chosen(role: Role) -> dict[str, Any]:
        """The other columns keep the roles that they show. A column that was chosen by name has its role by now."""
        roles = dict.fromkeys(range(len(sheet.header)), Role.IGNORED) | upload.roles | {column: role}
        return {"roles": roles} | ({} if Role.MEASURE in roles.values() else {"value": None})

    name, role = sheet.header[column], upload.roles.get(column, Role.IGNORED)
    cells = [row[column] if column < len(row) else "" for _, row in sheet.table.rows[:_ROWS_SHOWN]]
    changed = _field(upload, f"role {column}", chosen)
    with st.container(width=140, gap=None):
        watched(
            st.selectbox,
            display.plain(name[:40]),
            list(_ROLES),
            list(_ROLES).index(role),
            _ROLES.__getitem__,
            **changed,
        )
        shown = "".join(f'<div title="{cell}">{cell or "&nbsp;"}</div>' for cell in map(html.escape, cells))
        st.html(f'<div class="sl-cells is-{role}">{shown}</div>')


def _preview(upload: Upload, sheet: Sheet) -> None:
    if upload.layout:
        _choices(upload, upload.layout)
    width = len(sheet.table.columns)
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="table-preview"):
        for column in range(min(width, _COLUMNS_SHOWN)):
            _column(upload, sheet, column)
    rows = len(sheet.table.rows)
    cut = f" and {_COLUMNS_SHOWN} of {width} columns" if width > _COLUMNS_SHOWN else ""
    if rows > _ROWS_SHOWN or cut:
        display.say(f"The first {min(rows, _ROWS_SHOWN)} of {rows:,} rows{cut}.")


def _question(upload: Upload, question: UnclearTableError) -> None:
    display.say(question.question, "finding")
    for place, (option, sentence) in enumerate(upload.findings):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            label, key = display.plain(option.label[:40]), _key(upload, f"option {place}")
            if st.button(label, key, width=190):
                upload.answer(**option.answers)
                st.rerun()
            display.say(sentence)
    if question.options[len(upload.findings) :]:
        display.say("Or choose another in the table below.")


def settled(upload: Upload) -> Results | None:
    """The results, or None while a question is open. The preview is folded away unless it is needed or in use."""
    outcome, is_read = upload.outcome, isinstance(upload.outcome, Results)
    if isinstance(outcome, UnclearTableError):
        _question(upload, outcome)
    elif isinstance(outcome, InputError):
        display.refusal(outcome)
    if isinstance(upload.opened, Sheet):
        with st.expander("Your table, and each column's role", expanded=not is_read or upload.is_edited):
            _preview(upload, upload.opened)
    return outcome if isinstance(outcome, Results) else None


@contextlib.contextmanager
def beside_switch(upload: Upload | None, is_assumed: bool) -> Iterator[None]:
    """What is drawn inside gets the switch of direction beside it, if that is assumed or was chosen by the owner."""
    if upload is None or not isinstance(upload.opened, Sheet) or not (is_assumed or "maximize" in upload.answers):
        yield
        return
    with st.container(horizontal=True, wrap=False):
        with st.container():
            yield
        now, key = upload.answers.get("maximize"), _key(upload, "switch")
        chosen = st.segmented_control(
            "Which is better?",
            list(_DIRECTIONS),
            default=now,
            format_func=_DIRECTIONS.__getitem__,
            required=True,
            key=key,
        )
    if chosen != now:
        upload.answer(maximize=chosen)
        st.rerun()  # this may be a fragment, and the whole page depends on the answer
