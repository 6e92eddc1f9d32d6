"""Lays blocks out on a page. Whatever a user typed stays text."""

import functools
import re
from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from dashboard import subscripts
from dashboard.views.blocks import Block, Chart, Table, Text, as_html
from dashboard.visitor import visitor
from dashboard.widgets import browser
from swarmcore.errors import InputError
from swarmcore.files import export
from swarmcore.messages import message_of, named
from swarmcore.problems.formulas.faults import FormulaError

_TABLE_FORMATS = {
    "CSV": ("csv", export.as_csv),
    "Markdown": ("md", export.as_markdown),
    "LaTeX": ("tex", export.as_latex),
}


def plain(text: object) -> str:
    """Text escaped for the labels and messages that Streamlit reads as Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", subscripts.as_letters(str(text)))


def say(words: str, role: str = "note", inline: bool = False) -> None:
    st.html(as_html(Text(words, role)), width="content" if inline else "stretch")


def refusal(error: BaseException) -> None:
    """Shows an error."""
    if isinstance(error, FormulaError):
        st.error(plain(error.summary))
        st.code(error.pointer, language=None)
    elif isinstance(error, InputError):
        st.error(plain(named(message_of(error))))
    else:
        st.error(plain(f"The run stopped with {type(error).__name__}: {error}"))


def download(label: str, make: Callable[[], bytes | str], file_name: str, **more: Any) -> None:
    """A download button. The file is made only when it is asked for."""
    st.download_button(label, make, file_name, key=f"download {file_name}", on_click="ignore", **more)


def _downloads(table: Table) -> None:
    with st.container(horizontal=True, key=f"downloads-{table.name}"):
        for label, (suffix, write) in _TABLE_FORMATS.items():
            # Excel reads CSV as UTF-8 only with a byte-order mark.
            encoding = "utf-8-sig" if suffix == "csv" else "utf-8"
            make = functools.partial(_encoded, write, table, encoding)
            download(label, make, f"{table.name}.{suffix}", type="tertiary", icon=":material/download:")


def _encoded(write: Callable[[Any], str], table: Table, encoding: str) -> bytes:
    return write(table.for_download()).encode(encoding)


def rewritable(markup: str) -> None:
    """Text that follows a held slider. The turn makes Streamlit write it afresh afterwards, even if it is the same."""
    st.html(f'<div data-turn="{visitor().live.turn}">{markup}</div>')


def show(blocks: Iterable[Block], revision: object = "", write: Callable[[str], object] | None = None) -> None:
    """Shows blocks.

    A chart keeps its zoom for as long as `revision` stays the same. `write` takes the HTML of the others.
    """
    write = write or st.html
    for block in blocks:
        if isinstance(block, Chart):
            browser.mount(block.key, block.record(str(hash(revision))))
        elif isinstance(block, Table):
            write(as_html(block))
            _downloads(block)
        else:
            write(as_html(block))
