"""A CSV or xlsx file as rows of text cells."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from swarmcore.errors import InputError, brief
from swarmcore.files import formats, numerals
from swarmcore.files.archives import MAX_UNPACKED_MEGABYTES
from swarmcore.files.text import check_size, decode

MAX_MEGABYTES, MAX_ROWS, MAX_COLUMNS = 20, 500_000, 200
SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_SAMPLE_LINES = 300
_SPACED_SPREAD = re.compile(r" ?(?:±|\+/-) ?")
_IGNORED = re.compile("[\u200b\ufeff]|^```[a-z]*$", re.MULTILINE)  # invisible marks, and Markdown's fences
_QUOTED = re.compile(r'(?<![^\n\t;,| ])"[^"]*+(?:""[^"]*+)*+"')
_BRACKETED = re.compile(r"(?<![\w.,])(\d+)([.,]\d+)? ?\(([-+−–]?)(\d{1,3})\)")

Rows = list[tuple[int, list[str]]]
"""Each row with its number, as a spreadsheet would show it."""
IsNumber = Callable[[str], bool]


def _collect(rows: Iterable[tuple[int, list[str]]]) -> Rows:
    kept = []
    for number, cells in rows:
        cells = [cell.strip().replace("\n", " ") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append((number, cells))
        if len(kept) > MAX_ROWS:
            raise InputError(f"A table may have at most {MAX_ROWS:,} rows.", "file")
        if len(cells) > MAX_COLUMNS:
            raise InputError(
                f"Row {number} has {len(cells):,} cells, and a table may have at most {MAX_COLUMNS} columns. "
                "If its signals or runs go along rows, transpose it, so that they go down columns.",
                "file",
            )
    return kept


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may go over several lines, but a stray quote must not swallow rows."""
    reader, number, start = csv.reader([*lines, ""], delimiter=delimiter, skipinitialspace=True), 1, 0
    try:
        for cells in reader:
            spanned, start = lines[start : reader.line_num], reader.line_num
            are_rows = len(spanned) > 1 and all(line.count(delimiter) == len(cells) - 1 > 0 for line in spanned)
            if are_rows or (cells and reader.line_num > len(lines)):
                raise csv.Error
            yield number, cells
            number += 1
    except csv.Error:
        raise InputError(f"Row {number} has a quote that is left open. Close it or remove it.", "file") from None


def _score(lines: list[str], delimiter: str, is_number: IsNumber) -> tuple[bool, float]:
    """Whether a delimiter makes a table of these lines, and the share of its rows that hold a number."""
    split = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
    rows = [cells for _, cells in _collect((0, cells[:MAX_COLUMNS]) for cells in split)]
    if not rows:
        return False, 0.0
    wide = [cells for cells in rows if len(cells) > 1]
    stray = sum(cell.count(mark) for cells in rows[len(rows) // 2 :] for cell in cells for mark in "\t;")
    numeric = sum(any(map(is_number, cells)) for cells in wide) / len(rows)
    return len(wide) >= len(rows) / 2 and numeric > 0, numeric - (0.5 if stray >= len(rows) / 2 else 0.0)


def _are_named_rows(lines: list[str], is_number: IsNumber) -> bool:
    """Whether most lines are a name or two and then numbers, with spaces between them."""
    rows = [_SPACED_SPREAD.sub("±", line).split() for line in lines if not re.search("[,;|\t]", line)]
    widths = Counter(len(each) for each in rows if len(each) > 1 and all(map(is_number, each[2:] or each[1:])))
    return max(widths.values(), default=0) > len(lines) / 2


def _text_rows(text: str, is_number: IsNumber) -> tuple[Rows, str]:
    formats.check_opening(text)
    text = _IGNORED.sub("", text).replace("，", ",").replace("；", ";")
    lines = text.splitlines(keepends=True)
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].strip("\n "), re.IGNORECASE) if lines else None
    if declared:
        lines[0], delimiter = "\n", declared[1]
    else:
        whole_rows = _QUOTED.sub(lambda cell: '"text"' if "\n" in cell[0] else cell[0], text).splitlines()
        sample = list(itertools.islice((line[:20_000] for line in whole_rows if line.strip()), _SAMPLE_LINES))
        scores = {
            each: _score(sample, each, is_number) for each in _DELIMITERS[:-1] if any(each in line for line in sample)
        }
        usable = {each: round(score, 1) for each, (fits, score) in scores.items() if fits}
        words = (line.replace('"', "").split() for line in sample)
        spaced = Counter(len(each) for each in words if all(map(is_number, each)))
        all_numbers = spaced.total() - spaced[1] > len(sample) / 2 and not set(usable) - {","}
        if all_numbers or (not usable and _are_named_rows(sample, is_number)):
            delimiter = SPACES
        else:
            delimiter = max(usable, key=usable.__getitem__, default=",")
            if usable.get(delimiter, 0) <= 0.5:
                formats.check_for_code(sample)
    if delimiter == SPACES:
        lines = [_SPACED_SPREAD.sub("±", line.replace("\t", " ")).strip() + "\n" for line in lines]
    return _collect(_split(lines, delimiter)), delimiter


def _sheet_rows(data: bytes, is_number: IsNumber) -> Rows:
    """The first sheet that holds numbers; or else the first that holds anything."""
    import openpyxl  # slow to import

    first: Rows = []
    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        check_size(unpacked, MAX_UNPACKED_MEGABYTES)
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                texts = (
                    ["" if cell is None else str(cell) for cell in row] for row in sheet.iter_rows(values_only=True)
                )
                rows = _collect(enumerate(texts, 1))
                if sum(any(map(is_number, cells)) for _, cells in rows[:_SAMPLE_LINES]) > 1:
                    return rows
                first = first or rows
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever its XML and zip readers do
        raise InputError("This workbook is damaged or cut short. Save it again as .xlsx or CSV.", "file") from None
    return first


def _expand_exponents(rows: Rows) -> list[str]:
    """Rewrite 9.1(-5) as 9.1e-5. An SD has no sign, so one sign shows what all such brackets hold."""
    places = [
        (cells, i) for _, cells in rows for i, cell in enumerate(cells) if "(" in cell and re.match(r"[-+−–]?\d", cell)
    ]
    found = [each for cells, i in places for each in _BRACKETED.finditer(cells[i])]
    signed = next((each for each in found if each[3]), None)
    if signed is None:
        return []
    if any(len(each[1]) > 1 for each in found):
        raise InputError(
            f"The brackets of {brief(signed[0])} may hold a power of ten or a remark. "
            "Write powers as in 9.1e-5, and remove remarks.",
            "file",
        )
    for cells, i in places:
        cells[i] = _BRACKETED.sub(r"\1\2e\3\4", cells[i])
    return ["Brackets were read as powers of ten: {} is {}.".format(signed[0], signed.expand(r"\1\2e\3\4"))]


def read_cells(data: bytes, is_number: IsNumber = numerals.is_number) -> tuple[Rows, str, list[str]]:
    """The rows that are not blank, the delimiter, and notes on what was guessed from where the numbers are."""
    check_size(len(data), MAX_MEGABYTES)
    formats.check_format(data)
    notes: list[str] = []
    if data.startswith(b"PK\x03\x04"):
        rows, delimiter = _sheet_rows(data, is_number), ""
    else:
        text, notes = decode(data)
        rows, delimiter = _text_rows(text, is_number)
    return rows, delimiter, notes + _expand_exponents(rows)
