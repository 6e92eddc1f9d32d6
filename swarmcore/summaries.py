"""How results show themselves: one line in a terminal, and a few tables in a notebook."""

import html
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

Summary = Iterator[Any]
"""A title, a sentence, and then any of: facts as a mapping, a DataFrame, a note. Text is plain, never markup."""

Kind = TypeVar("Kind", bound=type)

MOST_ROWS = 30
AS_TEXT = 'class="tex2jax_ignore mathjax_ignore"'
"""Notebooks would otherwise typeset whatever stands between two dollar signs."""
_LEFT = 'style="text-align: left"'


def _facts(facts: Mapping[str, object]) -> str:
    rows = (
        f"<tr><th {_LEFT}>{html.escape(name)}</th><td {_LEFT}>{html.escape(str(value))}</td></tr>"
        for name, value in itertools.islice(facts.items(), MOST_ROWS)
    )
    return f"<table><tbody>{''.join(rows)}</tbody></table>"


def _part(part: Any) -> str:
    from swarmcore.files import export  # only a notebook needs it

    if isinstance(part, Mapping):
        part = {name: value for name, value in part.items() if value != ""}
    if not len(part):
        return ""
    if isinstance(part, str):
        return f'<p style="margin: 0.3em 0; font-size: 0.9em">{html.escape(part)}</p>'
    if isinstance(part, Mapping):
        table = _facts(part)
    else:
        table = re.sub('class="is-(?!number)[a-z-]+"', _LEFT, export.as_html(part.head(MOST_ROWS)))
    cut = f"The first {MOST_ROWS} of {len(part):,} rows." if len(part) > MOST_ROWS else ""
    return f'<div style="display: flex"><div style="overflow-x: auto">{table}</div></div>{_part(cut)}'


def _as_html(result: Any) -> str:
    title, sentence, *parts = result._summary()
    head = f'<p style="margin: 0.3em 0"><b>{html.escape(title)}</b><br>{html.escape(sentence)}</p>'
    return f"<div {AS_TEXT}>{head}{''.join(map(_part, parts))}</div>"


def _as_line(result: Any) -> str:
    title, sentence = itertools.islice(result._summary(), 2)  # so the tables are never made
    more = " See its .notes." if getattr(result, "notes", None) else ""
    return " ".join(f"<{title}: {sentence}{more}>".split())


def summarised(kind: Kind) -> Kind:
    """For a class whose method `_summary` gives a `Summary`."""
    for name, show in (("__repr__", _as_line), ("_repr_html_", _as_html)):
        setattr(kind, name, show)
    return kind
