"""A table as papers print it, made plain: one header row, no summary rows, and a bare number in each cell."""

import functools
import itertools
import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from swarmcore.arrays import Floats, Ints
from swarmcore.errors import InputError, brief
from swarmcore.files.cells import Rows, read_cells
from swarmcore.files.header import GAP, Header, find_header
from swarmcore.files.numerals import is_number
from swarmcore.files.tables import LOOK_AHEAD, FileTable, row_list, table_of
from swarmcore.results import names
from swarmcore.results.names import means, share, split_statistic
from swarmcore.results.patterns import Cells

_NUMBER = r"[-+−–]?(?:\d[\d.,]*|[.,]\d+|inf|nan)(?:e[-+−–]?\d+)?"
_MARK = r"[-+−–=≈~*†‡§↑↓▲▼•°]"
_SPREAD = rf"(?:±|\+/?[-−])\s*{_NUMBER}\s*%?|[(\[](?:[\d.,;e%±/\s]|nan|{_MARK})+[)\]]"
_DRESSED = re.compile(rf"\**({_NUMBER})\s*%?(?:\s|{_MARK})*(?:(?:{_SPREAD})(?:\s|{_MARK})*){{0,3}}", re.IGNORECASE)
_ASIDE = re.compile(rf"{_SPREAD}|\d+ ?/ ?\d+ ?/ ?\d+", re.IGNORECASE)
_KEY = "|".join([names.ALGORITHM, names.FUNCTION, names.CASE, names.RUN])
_WHOLE = re.compile(r"\d+([.,]0*)?([eE]\+?\d+)?")
_SUMMARY_OF = re.compile(rf"(.+?)[ _-]?\(?(summary|total|{names.MEAN})\)?", re.IGNORECASE)
_LONGEST_CELL = 80


@functools.lru_cache(4096)
def bare(cell: str) -> str:
    """The number that leads "1.2 ± 0.3 (+)" or "95%", nothing for a gap, and any other cell as it is."""
    if len(cell) > _LONGEST_CELL or is_number(cell):
        return cell
    text = re.sub(r"\\(mathrm|mathbf|textbf|text)|[${}]|\\(?=%)", "", cell).replace("\\pm", "±")
    text = re.sub(r"(?<=\d) ?(?:(?:[×x]|\\times) ?10\^|[eE] ?(?=[-+−]))", "e", text).strip()
    found = _DRESSED.fullmatch(text)
    number = found[1] if found else text
    return "" if GAP.fullmatch(number) else number if is_number(number) else cell


def filled_down(texts: list[str]) -> list[str]:
    """A merged cell is saved as its text and then blanks."""
    above = ""
    return [above := text or above for text in texts]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`table` has the cells as written, and `plain` has them bare. `title` is the text around the table."""

    table: FileTable
    plain: FileTable
    name: str
    title: str
    _parsed: dict[tuple[int, bytes], Floats] = field(default_factory=dict)

    @functools.cached_property
    def numeric(self) -> list[int]:
        filled = ([*itertools.islice(filter(None, self.plain.texts(i)), LOOK_AHEAD)] for i in range(len(self.header)))
        return [i for i, texts in enumerate(filled) if sum(map(is_number, texts)) > len(texts) / 2]

    @functools.cached_property
    def texts(self) -> NDArray[np.object_]:
        return np.array([self.table.texts(i) for i in range(len(self.header))], object).T

    @functools.cached_property
    def cells(self) -> Cells:
        columns = ([*map(names.spelling, filled_down(texts))] for texts in self.texts.T.tolist())
        return Cells(np.column_stack([np.unique(np.array(each, object), return_inverse=True)[1] for each in columns]))

    @property
    def header(self) -> list[str]:
        return self.table.columns

    def levels(self, column: int) -> list[str]:
        """The different texts in a column, in their order."""
        return [text for text in dict.fromkeys(self.texts[:, column]) if text]

    def is_called(self, column: int, *patterns: str) -> bool:
        return any(means(self.header[column], pattern) for pattern in patterns)

    @functools.cached_property
    def whole(self) -> list[int]:
        """The columns of whole numbers, none of them negative."""
        heads = {i: set(self.plain.texts(i)[:LOOK_AHEAD]) - {""} for i in self.numeric}
        return [i for i, texts in heads.items() if all(map(_WHOLE.fullmatch, texts))]

    def values(self, columns: list[int], rows: Ints) -> Floats:
        """NaN at a gap."""
        for i in (i for i in columns if (i, rows.tobytes()) not in self._parsed):
            chosen = replace(self.plain, rows=[self.plain.rows[row] for row in rows])
            self._parsed[i, rows.tobytes()] = chosen.numbers(i, gaps=True, infinite=True)
        return np.column_stack([self._parsed[i, rows.tobytes()] for i in columns])

    def is_unnamed(self, column: int) -> bool:
        return self.table.columns[column] == f"column {column + 1}"


def _bared(rows: Rows) -> Rows:
    return [(number, [bare(cell) for cell in cells]) for number, cells in rows]


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _is_numbered_header(cells: list[str], below: list[str]) -> bool:
    """As "Function,1,2,3" is, or what pandas writes over unnamed columns."""
    counts = [[str(i) for i in range(start, start + len(cells) - 1)] for start in (0, 1)]
    counting = len(cells) > 2 and cells[1:] in counts and not cells[0] and bool(below[0])
    return counting or (means(cells[0], _KEY) and cells[0] != below[0])


def _joined(upper: list[str], lower: list[str]) -> list[str] | None:
    """Two header rows as one, if one has statistics under or over the names in the other."""
    width = max(len(upper), len(lower))
    upper, lower = _padded(upper, width), _padded(lower, width)
    for statistics in (lower, upper):
        places = [i for i, cell in enumerate(statistics) if cell and not split_statistic(cell)[0]]
        found = [split_statistic(statistics[i])[1] for i in places]
        if len(found) < 2 or len({*upper[places[0] :]} - {""}) < 2 or not upper[places[0]]:
            continue
        if statistics is lower and len(set(found)) == len(found):
            continue
        joined, merged = [], filled_down(["" if top.startswith("Unnamed: ") else top for top in upper])
        for i, (top, above, bottom) in enumerate(zip(upper, merged, lower, strict=True)):
            label, statistic = (above, bottom) if statistics is lower else (bottom, above)
            statistic = split_statistic(statistic)[1] or statistic
            joined.append(f"{label} {statistic}".strip() if i >= places[0] and bottom else bottom or top)
        return joined
    return None


def _header(rows: Rows, delimiter: str) -> tuple[Header, list[int]]:
    """With the places of any further rows that belong to it."""
    head = [cells for _, cells in rows[:LOOK_AHEAD]]
    first, place, found = find_header(_bared(rows[:LOOK_AHEAD]), delimiter)
    if first + 1 < len(head) and _is_numbered_header(head[first], head[first + 1]):
        if any(map(is_number, head[first])):
            first, place, found = first + 1, first, head[first]
    elif place is None and first and len(head[first - 1]) > max(2, len(head[first]) - 2):
        place, found = first - 1, head[first - 1]
    if place is not None and first + 1 < len(head) and _joined(head[place], head[first]):
        first += not any(is_number(bare(cell)) for cell in head[first])  # its repeats made it look like spoilt data
    if place is None:
        return Header(first, None, []), []
    if len(found) == len(head[place]):
        found = [cell.removeprefix("#").strip() or cell for cell in head[place]]
    more = []
    for other in (place + 1, place - 1):
        if 0 <= other < first and (joined := _joined(head[min(other, place)], head[max(other, place)])):
            found, more = joined, [other]
            break
    # pandas gives the index's name a row of its own.
    if first + 1 < len(head) and all(means(cell, f"{_KEY}|{names.DIMENSION}") for cell in head[first]):
        found, more, first = head[first] + found[len(head[first]) :], [*more, first], first + 1
    return Header(first, place, found), more


def _summaries(body: Rows, header: list[str]) -> set[int]:
    """Rows such as Average or w/t/l. A column in which every row names a statistic has no such rows."""
    leads = {number: next((i, cell) for i, cell in enumerate(cells) if cell) for number, cells in body}
    found = set()
    for column in {i for i, cell in set(leads.values()) if means(cell, names.SUMMARY)}:
        name = _padded(header, column + 1)[column]
        texts = [cells[column] for _, cells in body if column < len(cells) and cells[column]]
        has_runs = any(is_number(text) or means(text, f"{names.A_RUN}|{names.A_FUNCTION}") for text in set(texts))
        if share(texts, names.STATISTIC) > 0.5 and not has_runs and len(texts) > len(body) / 2:
            continue
        pattern = names.SUMMARY
        if means(name, names.ALGORITHM) and not share(texts, names.A_FUNCTION):  # one may be called Best or Final
            pattern = rf"{names.MEAN}|total|.* rank(ing)?|w t l" if len(set(texts)) == len(texts) else "total"
        found |= {number for number, (i, cell) in leads.items() if i == column and means(cell, pattern)}
    return found


def _summaries_of_runs(body: Rows) -> set[int]:
    """Rows such as "GA summary" below the runs of "GA"."""
    counts = Counter(place for _, cells in body for place in enumerate(cells))
    found = ((i, cell, _SUMMARY_OF.fullmatch(cell)) for i, cell in counts if len(cell) <= _LONGEST_CELL)
    marks = {(i, cell) for i, cell, match in found if match and counts[i, match[1]] >= 2 * counts[i, cell]}
    return {number for number, cells in body if marks.intersection(enumerate(cells))} if marks else set()


def _check_sections(body: Rows, titles: set[int]) -> None:
    """Blocks under titles such as "D = 30" would be pooled as runs."""
    sections: dict[str, int] = {}
    section = 0
    for number, cells in body:
        if number in titles:
            section = number
        elif sections.setdefault(cells[0], section) != section and cells[0]:
            cause = f"Row {section} starts a section in which {brief(cells[0])} occurs again."
            raise InputError(f"{cause} Put what sets the sections apart in a column, such as dim.", "file")


def _is_aside(cells: list[str]) -> bool:
    """A row of SDs in brackets, of tallies such as 12/3/5, or of dashes alone."""
    if not any(map(bare, cells)):
        return len(cells) > 1
    if is_number(bare(cells[-1])) or any(is_number(bare(cell)) for cell in cells[1:]):
        return False
    return sum(bool(_ASIDE.fullmatch(cell)) for cell in cells) >= (2 if cells[0] and len(cells) > 2 else 1)


def _without_asides(body: Rows, header: list[str]) -> tuple[Rows, list[str]]:
    summaries = _summaries(body, header) | _summaries_of_runs(body)
    labels = {cells[0] for _, cells in body if len(cells) > 1}
    lone = {number: cells[0] for number, cells in body if labels and len(cells) == 1 and cells[0] not in labels}
    titles = {number for number, cell in lone.items() if bare(cell) and not is_number(bare(cell))} - summaries
    others = {number for number, cells in body if cells == header or _is_aside(cells)}
    dropped = summaries | others
    _check_sections([row for row in body if row[0] not in dropped] if titles else [], titles)
    kinds = {"summaries": summaries, "holding no results": (titles | others) - summaries}
    notes = [f"Passed over as {kind}: {row_list(sorted(each))}." for kind, each in kinds.items() if each]
    dropped |= titles
    return [row for row in body if row[0] not in dropped], notes


def _with_statistics_apart(table: FileTable) -> FileTable:
    """Row names such as "F1 mean" and "F1 std" as two columns."""
    if not all(all(split_statistic(text)) for text in table.texts(0)):
        return table
    rows = [(number, [*split_statistic(cells[0]), *cells[1:]]) for number, cells in table.rows]
    if not any(means(cells[1], names.SPREAD) for _, cells in rows):
        return table
    return replace(table, columns=[table.columns[0], "statistic", *table.columns[1:]], rows=rows)


def read_sheet(data: bytes, name: str = "") -> Sheet:
    rows, delimiter, notes = read_cells(data, lambda cell: is_number(bare(cell)))
    if delimiter == "|":  # Markdown
        rows = [(number, cells[not cells[0] :]) for number, cells in rows if set("".join(cells)) - set(":-")]
    if not rows:
        raise InputError("This file is empty.", "file")
    header, more = _header(rows, delimiter)
    body, passed = _without_asides(rows[header.first :], header.names)
    if not body:
        raise InputError("This table has summaries, but no results.", "file")
    table = _with_statistics_apart(table_of(rows, delimiter, notes, header, body, more))
    table.notes.extend(passed)
    inside = {number for number, _ in body} | {rows[place][0] for place in (header.place, *more) if place is not None}
    around = [(place, cells) for place, (number, cells) in enumerate(rows) if number not in inside]
    title = " ".join(" ".join(cells) for place, cells in around if place < header.first or not cells[1:])
    return Sheet(table, replace(table, rows=_bared(table.rows)), name, title)
