"""Fields for a record and for a Wiener model's structure."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import streamlit as st

from dashboard.widgets import display, studies
from dashboard.widgets.form import Form
from swarmcore.errors import InputError
from swarmcore.files.cells import MAX_MEGABYTES, MAX_ROWS
from swarmcore.files.numerals import read_bounds, read_numbers
from swarmcore.files.tables import FileTable
from swarmcore.identify import records
from swarmcore.identify.fitting import Plant
from swarmcore.identify.model import LEARNT, Auto
from swarmcore.identify.stretches import PLACES
from swarmcore.identify.writing import Columns
from swarmcore.kernels.parameters import Integer, Real, Switch
from swarmcore.problems.wiener import MAX_DELAY, MAX_ORDER, Structure

_NONLINEARITIES = {
    "signed-sqrt": "Signed square root",
    "identity": "Identity",
    "tanh": "tanh",
    "saturation": "Saturation",
    "formula": "A formula",
}
_SIZES = {
    "Terms in a": Integer("n", 2, 0, MAX_ORDER, "How many past values of u feed back."),
    "Terms in b": Integer("m", 2, 1, MAX_ORDER, "How many past inputs count."),
    "Delay d": Integer("delay", 0, 0, MAX_DELAY, "Samples, beyond the first, before an input acts."),
}
_LENGTH = Integer("length", records.PLANT_LENGTH, records.SHORTEST, MAX_ROWS, "Samples in the record.")
_RECORD_SEED = Integer("record", 1, 0, 2**48, "Another seed gives another input and noise.")
_NOISE = Real("noise", records.PLANT_NOISE, 0.0, 1e6, "Variance of the noise on the output.", (0.0, 1.0))
_FRESH = Switch("fresh", False, "Off, every repeat fits the same record. The paper does not say which it did.")
_LEVEL = Real("level", 1.0, 1e-100, 1e100, "Where the output stops rising.", (0.0, 5.0))
_NO_FILE = "Upload a record in the sidebar: one row for each sample, with a column of inputs and one of outputs."
_STRUCTURE_KEYS = ("n", "m", "delay", "nonlinearity", "level", "formula", "bounds")
_COLUMN_KEYS, _UNCHOSEN = ("input", "output"), "0"


class Source(NamedTuple):
    """The record that the visitor chose.

    Until there is `data`, `missing` says what the visitor has to do, or `refusal` what is wrong with their file.
    `scope` differs for each record, so that what was set for one is not forced on the next.
    """

    kind: str
    data: Plant | records.Measurements | None = None
    columns: Columns = Columns()
    missing: str = _NO_FILE
    refusal: str = ""
    scope: str = "plant"
    note: str = ""


class _Upload(NamedTuple):
    digest: str
    table: FileTable | None
    refusal: str = ""


@dataclass
class _Records:
    """What a visitor has uploaded. Before the first file, a link may have named one, and columns of it."""

    digest: str = ""
    replaced: int = 0
    linked_name: str = ""
    linked: tuple[str, ...] = ("", "")


def _plant(form: Form) -> Plant:
    left, right = st.columns(2, gap="xsmall")
    with left:
        length = form.value(_LENGTH, "Samples")
        seed = form.value(_RECORD_SEED, "Record's seed")
    with right:
        noise = form.value(_NOISE, "Noise")
    return Plant(length, noise, seed, form.value(_FRESH, "A fresh record for each repeat"))


def _read(data: bytes) -> _Upload:
    """Reads an upload. A refusal is kept as a result, so that the page can show it where the model would be."""
    digest = hashlib.sha256(data).hexdigest()
    try:
        return _Upload(digest, records.read_record(data))
    except InputError as error:
        return _Upload(digest, None, str(error))


def _with_columns(form: Form, table: FileTable, linked: tuple[str, ...], source: Source) -> Source:
    options, scope = {str(place): name for place, name in enumerate(table.columns, 1)}, str(table.columns)
    if st.session_state.get("guess for") is not table:  # a long record takes a moment
        st.session_state["guess"], st.session_state["guess for"] = records.guess_columns(table), table
    guessed = tuple(str(column + 1) for column in st.session_state["guess"] or (-1, -1))
    defaults = guessed
    if all(each in options for each in linked if each):
        defaults = tuple(asked or guess for asked, guess in zip(linked, guessed, strict=True))
    if _UNCHOSEN in guessed:
        options = {_UNCHOSEN: "Choose"} | options
    chosen = []
    for side, key, default in zip(st.columns(2, gap="xsmall"), _COLUMN_KEYS, defaults, strict=True):
        with side:
            chosen.append(form.choice(key, key.title(), options, default, scope=scope))
    for note in table.notes:
        display.say(note)
    if _UNCHOSEN in chosen:
        try:
            records.choose_columns(table, None, None)
        except InputError as question:
            return source._replace(missing=str(question))
    columns = tuple(int(each) - 1 for each in chosen)
    if st.session_state.get("record of") != (table, columns):
        try:
            st.session_state["record"] = records.from_table(table, *columns)
        except InputError as error:
            return source._replace(refusal=str(error))
        st.session_state["record of"] = table, columns
    names = Columns(*(table.columns[each] for each in columns))
    if tuple(chosen) == defaults != guessed:
        source = source._replace(note="As the link asks, “{}” is the input and “{}” the output.".format(*names))
    return source._replace(data=st.session_state["record"], columns=names)


def _uploaded(form: Form) -> Source:
    text = "CSV or xlsx, one row for each sample."
    upload: _Upload = studies.upload("Your record", "record", MAX_MEGABYTES, _read, text) or _Upload("", None)
    seen: _Records = st.session_state.setdefault("records seen", _Records())
    name, lost = studies.held("record")[0], studies.lost(form, "record")
    if upload.table is not None and upload.digest != seen.digest:
        if seen.digest or seen.linked_name not in ("", name):
            seen.replaced, seen.linked = seen.replaced + 1, ("", "")
        seen.digest = upload.digest
    source = Source("file", refusal=upload.refusal, scope=f"file {seen.replaced}")
    if upload.table is not None:
        return _with_columns(form, upload.table, seen.linked, source)
    if seen.digest:
        form.passed_over(*_COLUMN_KEYS)
    else:  # A reload loses the file, but the link keeps its columns until it comes again.
        seen.linked_name = lost or seen.linked_name
        seen.linked = tuple("" if each == _UNCHOSEN else each for each in map(form.hidden, _COLUMN_KEYS))
    if lost:
        return source._replace(missing=f"Upload “{lost}” again in the sidebar: a link holds only the name of a file.")
    return source


def source(form: Form) -> Source:
    chosen = form.choice("source", "Data", {"plant": "The paper's plant", "file": "Your record"}, style="segments")
    return Source(chosen, _plant(form)) if chosen == "plant" else _uploaded(form)


def is_automatic(form: Form, source: Source) -> bool:
    """Whether the fit is automatic. That is the default for a file, unless its link gives a structure."""
    link = st.query_params
    spelt_out = "model" not in link and any(key in link for key in _STRUCTURE_KEYS)
    default = "auto" if source.kind == "file" and not spelt_out else "given"
    options = {"auto": "Automatic", "given": "Given"}
    return form.choice("model", "Model", options, default, "segments", source.kind) == "auto"


def _nonlinearity(form: Form, options: Mapping[str, str], scope: str = "") -> tuple[str, float, str]:
    kind = form.choice("nonlinearity", "Nonlinearity g", options, scope=scope)
    level = form.value(_LEVEL, "Level", scope=scope) if kind == "saturation" else _LEVEL.default
    return kind, level, form.text("formula", "g(u)", "u + 0.1*u^3", str, "", scope) if kind == "formula" else ""


def structure(form: Form) -> Structure | None:
    n, m, delay = (form.value(spec, label) for label, spec in _SIZES.items())
    g = _nonlinearity(form, _NONLINEARITIES)
    with form.checking():
        built = Structure(n, m, delay, *g)
        with st.container(key="formula"):
            st.latex(r"u_t=-\textstyle\sum_k a_k u_{t-k}+\sum_k b_k x_{t-1-d-k}")
            st.latex(rf"y={built.latex}")
        return built
    return None


def bounds(form: Form) -> tuple[tuple[float, ...], ...]:
    text = "One pair for all coefficients, or `-2, 0; 0, 1; …` for each."
    return form.text("bounds", "Bounds", "-2, 2", read_bounds, (), help=text)


def _read_offsets(text: str) -> tuple[float, ...] | None:
    return read_numbers("offsets", text) if text.strip() else None


class Overrides:
    """Fields for the choices of the automatic fit. Under each that is left to it, `report` says what it chose."""

    def __init__(self, form: Form, source: Source) -> None:
        self._scope = f"auto {source.scope}"
        self._notes: dict[str, Any] = {}
        self.auto: Auto | None = None
        sizes = [self._size(form, label, spec) for label, spec in _SIZES.items()]
        options = {"auto": "Automatic", LEARNT: "A learnt curve"} | _NONLINEARITIES
        kind, level, text = _nonlinearity(form, options, self._scope)
        if kind == "auto":
            self._notes["nonlinearity"] = st.empty()
        text_help = "An input and the output at which it holds the plant, such as `3, 50`; `0, 0` for no offsets."
        offsets = form.text(
            "offsets", "Offsets", "", _read_offsets, None, self._scope, placeholder="Automatic", help=text_help
        )
        if offsets is None:
            self._notes["offsets"] = st.empty()
        with form.checking():
            self.auto = Auto(sizes[0], sizes[1], sizes[2], None if kind == "auto" else kind, level, text, offsets)

    def _size(self, form: Form, label: str, spec: Integer) -> int | None:
        if spec.name == "delay":
            spec = replace(spec, low=-1, help=f"{spec.help} At −1 it acts at once.")

        def parse(text: str) -> int | None:
            return int(replace(spec, name=label).parse(text)) if text.strip() else None

        size = form.text(spec.name, label, "", parse, None, self._scope, placeholder="Automatic", help=spec.help)
        if size is None:
            self._notes[spec.name] = st.empty()
        return size

    def report(self, chosen: Mapping[str, str]) -> None:
        for key, note in self._notes.items():
            with note:
                display.say(f"Chosen: {chosen[key]}.")


def equations(lines: Iterable[str]) -> None:
    with st.container(key="equations", horizontal=True):
        for line in lines:
            st.latex(line, width="content")


def place(form: Form, offered: bool) -> str:
    """Which stretch of a long record to draw."""
    if not offered:
        return form.choice("stretch", "", PLACES, style="none")
    return form.choice("stretch", "Stretch to show", PLACES, label_visibility="collapsed", width=280)
