"""Where a table's header is, among titles, units and spoilt first rows."""

import re
from collections import Counter
from typing import NamedTuple

from swarmcore.errors import InputError
from swarmcore.files.cells import SPACES, Rows
from swarmcore.files.numerals import is_number

GAP = re.compile(r"|n/?a|nan|null|none|[-–—−]+|[?/]|#[\w/]+[!?]|#n/a", re.IGNORECASE)
_USUAL_NAME = re.compile(r"(x|y|t|time|input|output|algorithm|function|value|run|seed)( *[(\[].*)?", re.IGNORECASE)
_UNIT = (
    r"[kmµμuc]?(s|v|a|m|g|l|w|n|pa|hz|bar|nm|wh|ohm|ω)|k|h|min|secs?|seconds|volts?|amps?|rpm|rad|deg ?[cf]?|°[cf]?"
    r"|%|psi|ppm|db|counts"
)
_UNITS = re.compile(
    rf"|-+|[–—]|[(\[](?!\d*[.,]\d+\)).*|(1(?=/)|{_UNIT})(\^?[23²³])?([/·*. ]({_UNIT})(\^?[23²³])?)*", re.IGNORECASE
)


class Header(NamedTuple):
    """The places, among the rows, of the first row of data and of the header."""

    first: int
    place: int | None
    names: list[str]


def _has_usual_name(cells: list[str]) -> bool:
    return any(map(_USUAL_NAME.fullmatch, cells))


def _are_units(cells: list[str]) -> bool:
    return all(map(_UNITS.fullmatch, cells))


def _has_unit(cells: list[str]) -> bool:
    """Capitals alone, such as A or MA, may as well be names."""
    return any(_UNITS.fullmatch(cell) and cell.strip("-–—") and not cell.isupper() for cell in cells)


def _is_spoilt_sample(words: list[str]) -> bool:
    """Rather than names: they repeat, or begin as numbers do."""
    alike = len(set(words)) < len(words) or all(re.match(r"[-+(]?\d", word) for word in words)
    return alike and not _are_units(words)


def _first_data_row(head: list[list[str]]) -> tuple[int, frozenset[int]]:
    """Where the data begins, and which columns hold numbers."""
    patterns = [frozenset(i for i, cell in enumerate(cells) if is_number(cell)) for cells in head]
    counts = Counter(pattern for pattern in patterns if pattern)
    if not counts:
        raise InputError("No numbers were found in this file: it holds only text.", "file")
    numeric = max(counts, key=lambda pattern: (counts[pattern], len(pattern)))
    first = next(place for place, pattern in enumerate(patterns) if pattern >= numeric)
    # The rows just above may be samples too, with a gap or a word in them.
    for place in range(first - 1, -1, -1):
        words = [cell for i, cell in enumerate(head[place]) if i in numeric - patterns[place]]
        under_a_header = place > 0 and len(head[place - 1]) == len(head[place]) > 1
        all_gaps = all(map(GAP.fullmatch, words)) and (place > 0 or any(words))
        is_sample = patterns[place] & numeric or all_gaps or (under_a_header and _is_spoilt_sample(words))
        if under_a_header and not patterns[place - 1] and any(words) and _are_units(head[place]):
            break  # dashes, for quantities without a unit
        if _has_usual_name(words) or not is_sample:
            break
        first = place
    return first, numeric


def _among(above: list[list[str]], numeric: frozenset[int]) -> int | None:
    """The full row just above the data; or the one above that, if this one holds its units."""
    if not above:
        return None
    cells = above[-1]
    if len(above) > 1 and len(upper := above[-2]) > max(numeric) and len(cells) <= len(upper) > 1:
        are_names = all(upper[i] for i in numeric) and not _has_unit(upper)
        if are_names and _has_unit(cells) and not _has_usual_name(cells):
            return len(above) - 2
    named = sum(i < len(cells) and bool(cells[i]) for i in numeric)
    if len(cells) <= max(numeric) or named < max(1, len(numeric) - 1):
        return None
    if len(above) > 1 and len(above[-2]) == len(cells) > 1:
        outranked = _has_usual_name(above[-2]) and not _has_usual_name(cells)
        if outranked or _are_units(cells):
            return len(above) - 2
    return len(above) - 1


def find_header(rows: Rows, delimiter: str) -> Header:
    head = [cells for _, cells in rows]
    # pandas numbers unnamed columns. It would have written a sample as 0.0,1.0.
    counting = len(head) > 2 and head[0] == [str(i) for i in range(max(2, len(head[1])))]
    if counting and all("." in cell for cells in head[1:] for cell in cells):
        return Header(1, 0, [""] * len(head[0]))
    first, numeric = _first_data_row(head)
    above, width = head[:first], len(head[first])
    if above and delimiter in (SPACES, "\t"):
        if above[-1][0] in ("#", "%") and len(above[-1]) > width:  # NumPy's comment mark
            above[-1] = above[-1][1:]
        elif len(above[-1]) == width - 1 > 1 and head[first][0] == "1":  # R leaves its row numbers unnamed
            above[-1] = ["", *above[-1]]
    place = _among(above, numeric)
    return Header(
        first, place, [] if place is None else [cell.removeprefix("#").strip() or cell for cell in above[place]]
    )
