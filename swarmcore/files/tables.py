"""The one reader of users' tables: turns columns into numbers or names the bad row."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief, unknown
from swarmcore.files import numerals
from swarmcore.files.cells import SPACES, Rows, read_cells
from swarmcore.files.header import Header, find_header

LOOK_AHEAD = 200
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|mean|average|avg|median|min|max|std|sd|合计|总计):?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class FileTable:
    """`rows` are numbered as in the file. `notes` says what was passed over."""

    columns: list[str]
    rows: Rows = field(repr=False)
    delimiter: str
    has_header: bool
    notes: list[str]

    def index(self, name: str) -> int:
        matches = [i for i, column in enumerate(self.columns) if column == name] or self.find([name])
        if not matches:
            raise unknown("column", name, self.columns)
        return matches[0]

    def find(self, names: Iterable[str]) -> list[int]:
        """The columns with one of these names, in any letter case."""
        wanted = {name.casefold() for name in names}
        return [i for i, column in enumerate(self.columns) if column.casefold() in wanted]

    def texts(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.texts(column)[:LOOK_AHEAD] if cell]
        return sum(map(numerals.is_number, cells)) > len(cells) / 2

    def _decimal_mark(self, column: int) -> str:
        texts = self.texts(column)
        everything = itertools.chain.from_iterable(cells for _, cells in self.rows)
        mark = numerals.decimal_mark(texts, self.delimiter)
        if mark == "." and self.delimiter not in (",", "") and not any("," in text for text in texts):
            # "1.234" beside "0,5" in another column is more than a thousand.
            grouped = all(numerals.parse(text, ",") is not None for text in texts if text)
            if grouped and any("." in text for text in texts):
                mark = None
        mark = mark or numerals.decimal_mark(everything, self.delimiter)
        if mark is None:
            example = next(text for text in texts if "," in text or "." in text)
            raise InputError(
                f"In column {brief(self.columns[column])}, the comma of {example!r} may mark decimals or thousands. "
                "Save the file with decimal points.",
                "file",
            )
        return mark

    def numbers(self, column: int, gaps: bool = False, infinite: bool = False) -> Floats:
        """The column's numbers. With `gaps`, an empty cell is NaN instead of an error."""
        mark, values = self._decimal_mark(column), np.empty(len(self.rows))
        for place, text in enumerate(self.texts(column)):
            value = math.nan if gaps and not text else numerals.parse(text, mark)
            if value is None or (math.isinf(value) and not infinite):
                found = (
                    f"has {brief(text)}, which is not a {'' if infinite else 'finite '}number," if text else "is empty"
                )
                where = f"Row {self.rows[place][0]} {found} in column {brief(self.columns[column])}."
                raise InputError(f"{where} Fill it in or remove the row.", "file")
            values[place] = value
        return values


def _check_widths(body: Rows, named: int, delimiter: str) -> None:
    """Where cells can slide into the wrong column, a row of another width is refused."""
    for number, cells in body:
        if len(cells) == named:
            continue
        counted = f"Row {number} has {wording.count(len(cells), 'cell')}"
        if delimiter == SPACES:
            raise InputError(f"{counted} instead of {named}. With spaces between them, a gap has no column.", "file")
        if delimiter == "," and 0 < named < len(cells) and numerals.is_number(cells[-1]):
            raise InputError(
                f"{counted}, but the header has {named}. If its commas mark decimals as well as columns, "
                "save the file with semicolons or decimal points.",
                "file",
            )


def _summaries(body: Rows) -> Rows:
    """The last rows, if they are called Total or the like. A word that labels samples, as "max" may, repeats."""
    last = list(itertools.takewhile(lambda row: _SUMMARY.fullmatch(row[1][0]), reversed(body[1:])))[::-1]
    labels = Counter(cells[0] for _, cells in body) if last else Counter()
    return last if all(labels[cells[0]] == 1 for _, cells in last) else []


def read_table(data: bytes) -> FileTable:
    rows, delimiter, notes = read_cells(data)
    if not rows:
        raise InputError("This file is empty.", "file")
    header = find_header(rows[:LOOK_AHEAD], delimiter)
    body = rows[header.first :]
    if totals := _summaries(body):
        notes.append(f"Passed over as summaries: {row_list([number for number, _ in totals])}.")
        body = body[: -len(totals)]
    return table_of(rows, delimiter, notes, header, body)


def table_of(
    rows: Rows, delimiter: str, notes: list[str], found: Header, body: Rows, more: Collection[int] = ()
) -> FileTable:
    """`body` is those of the `rows` that hold data, and `more` the places of the header's further rows."""
    first, header, names = found
    usual = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    # Decimal commas cut each number into two whole ones, and the header then looks like a title.
    all_whole = not any("." in cell for _, cells in body[:LOOK_AHEAD] for cell in cells)
    above = rows[first - 1][1] if first and all_whole and len(rows[first - 1][1]) > 1 else []
    _check_widths(body, usual if delimiter == SPACES else len(names or above), delimiter)
    columns = [name or f"column {i}" for i, name in enumerate(names + [""] * (usual - len(names)), 1)]
    if header is None:
        notes.append(f"No header was found, so row {body[0][0]} counts as data.")
    elif not any(names):
        notes.append(f"Row {rows[header][0]} was taken for column numbers, not data. If it is data, add a header.")
    if skipped := [number for place, (number, _) in enumerate(rows[:first]) if place not in (header, *more)]:
        notes.append(f"Passed over as titles or units: {row_list(skipped)}.")
    top = body[0][0] if header is None else rows[header][0]
    if blank := sorted(set(range(top, body[-1][0])) - {number for number, _ in rows}):
        notes.append(f"Passed over as blank: {row_list(blank)}.")
    return FileTable(columns, body, delimiter, header is not None, notes)


def row_list(numbers: list[int]) -> str:
    shown = [*numbers[:5], f"{len(numbers) - 5:,} more"] if len(numbers) > 6 else numbers
    return f"row{'s' if len(numbers) > 1 else ''} {wording.listing(shown)}"
