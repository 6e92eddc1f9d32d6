"""The one reader of users' tables: finds the header, and turns columns into numbers or names the bad row."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief, unknown
from swarmcore.files import numerals
from swarmcore.files.cells import Rows, read_cells

_LOOK_AHEAD = 200
_GAPS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "?"}
_UNITS = {"", "s", "ms", "v", "mv", "a", "ma", "m", "mm", "k", "°c", "%", "-", "pa", "bar", "kg", "hz", "w"}


@dataclass(frozen=True, eq=False)
class Table:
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
        cells = [cell for cell in self.texts(column)[:_LOOK_AHEAD] if cell]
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


def _begin_as_numbers(words: list[str]) -> bool:
    return all(re.match(r"[-+(]?\d", word) for word in words)


def _first_data_row(rows: Rows) -> tuple[int, set[int]]:
    """Where the data begins, and which columns hold numbers."""
    head = [cells for _, cells in rows[:_LOOK_AHEAD]]
    patterns = [frozenset(i for i, cell in enumerate(cells) if numerals.is_number(cell)) for cells in head]
    counts = Counter(pattern for pattern in patterns if pattern)
    if not counts:
        raise InputError("No numbers were found in this file.", "file")
    numeric = max(counts, key=lambda pattern: (counts[pattern], len(pattern)))
    first = next(place for place, pattern in enumerate(patterns) if pattern >= numeric)
    # A row with a gap or a word may come first: it is data if the header stands above it.
    for place in range(first - 1, -1, -1):
        words = [cell for i, cell in enumerate(head[place]) if i in numeric and i not in patterns[place]]
        under_a_header = place > 0 and len(head[place - 1]) == len(head[place]) > 1
        spoilt = under_a_header and not _are_units(words) and (len(set(words)) < len(words) or _begin_as_numbers(words))
        if not patterns[place] & numeric and not spoilt and any(word.lower() not in _GAPS for word in words):
            break
        if place or patterns[place] & numeric:
            first = place
    return first, set(numeric)


def _header(above: Rows, numeric: set[int]) -> int | None:
    """Of the full rows just above the data, the first; those under it hold units."""
    chosen = None
    for place in range(len(above) - 1, -1, -1):
        cells = above[place][1]
        named = sum(i < len(cells) and bool(cells[i]) for i in numeric)
        if len(cells) <= max(numeric) or named < len(numeric) - 1 or not named:
            break
        bracketed = all(cell[0] in "([" for cell in cells if cell)
        if chosen is None or not bracketed:
            chosen = place
        if not bracketed and not (place and len(above[place - 1][1]) == len(cells) > 1 and _are_units(cells)):
            break
    return chosen


def _are_units(cells: list[str]) -> bool:
    return all(cell.lower() in _UNITS for cell in cells)


def _check_widths(body: Rows, named: int) -> None:
    for number, cells in body:
        if 0 < named < len(cells) and numerals.is_number(cells[-1]):
            raise InputError(
                f"Row {number} has {len(cells)} cells, but the header has {named}. If its commas mark decimals "
                "as well as columns, save the file with semicolons or decimal points.",
                "file",
            )


def read_table(data: bytes) -> Table:
    rows, delimiter, notes = read_cells(data)
    if not rows:
        raise InputError("This file is empty.", "file")
    first, numeric = _first_data_row(rows)
    header, body = _header(rows[:first], numeric), rows[first:]
    names = [] if header is None else [cell.removeprefix("#").strip() for cell in rows[header][1]]
    widths = Counter(len(cells) for _, cells in body)
    width = max(len(names), widths.most_common(1)[0][0])
    if delimiter == ",":
        # Decimal commas cut each number into two whole ones, and the header then looks like a title.
        all_whole = not any("." in cell for _, cells in body[:_LOOK_AHEAD] for cell in cells)
        above = rows[first - 1][1] if first and all_whole and len(rows[first - 1][1]) > 1 else []
        _check_widths(body, len(names or above))
    columns = [(names[i] if i < len(names) else "") or f"column {i + 1}" for i in range(width)]
    if skipped := [number for place, (number, _) in enumerate(rows[:first]) if place != header]:
        notes.append(f"Passed over as titles: {_row_list(skipped)}.")
    if blank := sorted(set(range(body[0][0], body[-1][0])) - {number for number, _ in body}):
        notes.append(f"Passed over as blank: {_row_list(blank)}.")
    return Table(columns, body, delimiter, header is not None, notes)


def _row_list(numbers: list[int]) -> str:
    shown = [*numbers[:5], f"{len(numbers) - 5:,} more"] if len(numbers) > 6 else numbers
    return f"row{'s' if len(numbers) > 1 else ''} {wording.listing(shown)}"
