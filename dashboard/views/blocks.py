"""Blocks are the texts, charts and tables of a page or a report. Their text has no markup, except for subscripts."""

import html
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from dashboard import subscripts
from dashboard.charts.style import Figure
from swarmcore.files import export

SMALL_HEIGHT = 235


class Text(NamedTuple):
    """A paragraph or a heading. `role` is a class in style.css: finding, heading, answer, body or note."""

    words: str
    role: str = "note"


class Chart(NamedTuple):
    """Figures in a grid, under one legend. `name` is for its files, and tells it from the others on a page.

    `links` has the address that a heat map's cell opens, by figure, row and column. For dots it is one list, in which
    each dot's `customdata` is its place.
    """

    name: str
    figures: Sequence[Figure]
    links: Sequence[list[list[str]]] | Sequence[str] = ()

    @property
    def key(self) -> str:
        return f"chart {self.name}"

    def record(self, revision: str = "") -> dict[str, Any]:
        figures = self.low().figures if len(self.figures) > 3 else self.figures
        return {"kind": "charts", "name": self.name, "figures": figures, "links": self.links, "revision": revision}

    def low(self, height: int = SMALL_HEIGHT) -> "Chart":
        return self._replace(figures=[each | {"layout": each["layout"] | {"height": height}} for each in self.figures])


class Table(NamedTuple):
    """A table with its downloads.

    `frame` is for people to read. If it has names in place of keys, `keyed` makes the frame for downloads.
    `links` has the address that each row's first cell opens.
    """

    name: str
    frame: Any
    keyed: Callable[[], Any] | None = None
    links: Sequence[str] = ()

    def for_download(self) -> Any:
        return self.keyed() if self.keyed else self.frame


Block = Text | Chart | Table
Blocks = Iterator[Block]


def as_html(block: Text | Table, most_rows: int = 400) -> str:
    if isinstance(block, Text):
        tag = "h2" if block.role == "heading" else "p"
        unbroken = re.sub(r"[\d.]+e-\d+", r'<span class="sl-number">\g<0></span>', html.escape(block.words))
        return f'<{tag} class="sl-{block.role}">{subscripts.as_tags(unbroken)}</{tag}>'
    cut = Text(f"The first {most_rows} of {len(block.frame):,} rows. The downloads have them all.")
    table = f'<div class="sl-table" tabindex="0">{export.as_html(block.frame.head(most_rows), block.links)}</div>'
    return subscripts.as_tags(table) + (as_html(cut) if len(block.frame) > most_rows else "")


def finding(words: str) -> Text:
    return Text(words, "finding")


def headline(sentence: str, notes: Iterable[str] = ()) -> Blocks:
    """A finding, and below it what must be read with it. The notes share a paragraph, to leave room for the chart."""
    yield finding(sentence)
    if said := " ".join(dict.fromkeys(filter(None, notes))):
        yield Text(said)


def heading(words: str) -> Text:
    return Text(words, "heading")
