"""The kinds of block. Their text is plain, never markup, but for subscripts."""

import html
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from dashboard import subscripts
from dashboard.charts.style import Figure
from swarmcore.files import export

SMALL_HEIGHT = 235


class Text(NamedTuple):
    """`role` is a class in style.css: finding, heading, answer, body or note."""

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
        figures = self.figures
        if len(figures) > 3:
            figures = [each | {"layout": each["layout"] | {"height": SMALL_HEIGHT}} for each in figures]
        return {
            "kind": "charts",
            "name": self.name,
            "figures": figures,
            "links": self.links,
            "revision": revision,
        }

    def low(self, height: int = SMALL_HEIGHT) -> "Chart":
        return self._replace(figures=[each | {"layout": each["layout"] | {"height": height}} for each in self.figures])


class Table(NamedTuple):
    """`frame` is for people to read. If it has names in place of keys, `keyed` makes the one for downloads.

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


def _reworded_figure(part: Any, reword: Callable[[str], str], is_text: bool = False) -> Any:
    if isinstance(part, dict):
        return {key: _reworded_figure(each, reword, key in ("name", "text", "ticktext")) for key, each in part.items()}
    if isinstance(part, list):
        return [_reworded_figure(each, reword, is_text) for each in part]
    return subscripts.as_tags(reword(part)) if is_text and isinstance(part, str) else part


def reworded(blocks: Iterable[Block], reword: Callable[[str], str]) -> Blocks:
    """With all that is read on screen passed through `reword`. Downloads stay as they were."""

    def cell(value: Any) -> Any:
        return reword(value) if isinstance(value, str) else value

    for block in blocks:
        if isinstance(block, Text):
            yield block._replace(words=reword(block.words))
        elif isinstance(block, Chart):
            yield block._replace(figures=_reworded_figure(list(block.figures), reword))
        else:
            frame = block.frame.rename(columns=cell)
            for name in frame.select_dtypes(exclude="number"):
                frame[name] = frame[name].map(cell).astype(frame[name].dtype)
            yield block._replace(frame=frame, keyed=block.for_download)


def finding(words: str) -> Text:
    return Text(words, "finding")


def headline(sentence: str, notes: Iterable[str] = ()) -> Blocks:
    """A finding, and below it what must be read with it. The notes share a paragraph, to leave room for the chart."""
    yield finding(sentence)
    if said := " ".join(dict.fromkeys(filter(None, notes))):
        yield Text(said)


def heading(words: str) -> Text:
    return Text(words, "heading")
