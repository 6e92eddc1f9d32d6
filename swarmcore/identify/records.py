"""Records of input and output: the wiener paper's plant, or a user's file."""

import hashlib
import math
import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief, real_number, whole_number
from swarmcore.files.cells import MAX_ROWS
from swarmcore.files.numerals import is_number
from swarmcore.files.tables import LOOK_AHEAD, FileTable, read_table
from swarmcore.identify import times
from swarmcore.problems.wiener import Structure

PLANT = (-1.5, 0.7, 1.0, 0.5)
PLANT_LENGTH, PLANT_NOISE = 500, 0.1
SHORTEST = 10
LARGEST_VALUE = 1e100
NAMES = (("x", "y"), ("input", "output"))
_OTHER_NAMES = (("u", "y"), ("in", "out"))


@dataclass(frozen=True, eq=False)
class Measurements:
    """A record of input `x` and output `y`.

    `notes` says what was done to the file's rows, and `time_faults` what is wrong with its times.
    """

    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    notes: tuple[str, ...] = ()
    time_faults: str = ""

    @cached_property
    def digest(self) -> str:
        said = repr((self.notes, self.time_faults)).encode()
        return hashlib.sha256(self.x.tobytes() + self.y.tobytes() + said).hexdigest()[:32]


def plant_record(length: int = PLANT_LENGTH, noise: float = PLANT_NOISE, seed: int = 1) -> Measurements:
    """White input of variance 1 through the paper's plant, with white noise of variance `noise`."""
    size = 2, whole_number("length", length, SHORTEST, MAX_ROWS)
    x, error = np.random.default_rng([whole_number("seed", seed, 0, 2**64), 2]).standard_normal(size)
    return Measurements(x, Structure().simulate(PLANT, x) + math.sqrt(real_number("noise", noise, 0, 1e6)) * error)


def _is_clock(table: FileTable, column: int) -> bool:
    name = re.split(r"[\W_]", table.columns[column].casefold())[0]
    return not any(name in names for names in NAMES + _OTHER_NAMES) and times.is_clock(table, column)


def _signals(table: FileTable) -> list[int]:
    """The columns that could be an input or an output. Of only two, a bad cell is named once they are read."""
    columns = [i for i in range(len(table.columns)) if not _is_clock(table, i)]
    return columns if len(columns) == 2 else [i for i in columns if table.is_numeric(i)]


def read_record(data: bytes) -> FileTable:
    """Reads a file as a table. Refuses it if no choice of columns could be a record."""
    table = read_table(data)
    names, length = table.columns, len(table.rows)
    if length < SHORTEST < len(names):
        raise InputError(
            f"This file has {wording.count(length, 'row')} of numbers and {len(names)} columns, so its signals seem "
            "to go along rows. Transpose it, so that each sample has a row.",
            "file",
        )
    needed = "A record needs two: the input that drove the plant, and its output."
    if len(names) == 1:
        raise InputError(f"This file has only one column. {needed}", "file")
    numeric = [i for i in range(len(names)) if any(map(is_number, table.texts(i)[:LOOK_AHEAD]))]
    if len(numeric) == 1:
        raise InputError(f"This file has only one column of numbers, {brief(names[numeric[0]])}. {needed}", "file")
    return table


def guess_columns(table: FileTable) -> tuple[int, int] | None:
    """The input and output columns, if their names tell or there are only two besides time."""
    for names in NAMES + _OTHER_NAMES:
        found = [table.find([name]) for name in names]
        if any(len(each) > 1 for each in found):
            return None
        if all(found):
            return found[0][0], found[1][0]
    two = _signals(table)
    if len(two) != 2:
        return None
    first, second = (re.split(r"[^a-z]", table.columns[i].lower())[0] for i in two)
    swapped = first in ("y", "out", "output") or second in ("x", "in", "input")
    return (two[1], two[0]) if swapped else (two[0], two[1])


def choose_columns(table: FileTable, input_column: int | None, output_column: int | None) -> tuple[int, int]:
    """The input and output columns, with a guess for each that is not given."""
    if input_column is None or output_column is None:
        guessed = guess_columns(table)
        rest = [name for i, name in enumerate(table.columns) if guessed is None and not _is_clock(table, i)]
        if len(rest) == 1 < len(table.columns) and input_column is None:
            raise InputError(
                f"This file has no input column: it holds only time and {rest[0]!r}. "
                "Add a column with what drove the plant, or choose both columns.",
                "columns",
            )
        if guessed is None:
            raise InputError(
                f"Which columns are the input and the output? This file has: {', '.join(table.columns)}. "
                "Name one x and one y, or choose them.",
                "columns",
            )
        input_column = guessed[0] if input_column is None else input_column
        output_column = guessed[1] if output_column is None else output_column
    if input_column == output_column:
        raise InputError(f"Input and output are both {table.columns[input_column]!r}; choose two columns.", "columns")
    return input_column, output_column


def from_table(table: FileTable, input_column: int | None = None, output_column: int | None = None) -> Measurements:
    """The record, with its oldest sample first."""
    columns = choose_columns(table, input_column, output_column)
    x, y = map(table.numbers, columns)
    rows = [number for number, _ in table.rows]
    if (too_large := np.maximum(abs(x), abs(y)) > LARGEST_VALUE).any():
        raise InputError(f"Row {rows[too_large.argmax()]} holds a number beyond ±{LARGEST_VALUE:g}.", "file")
    if not x.any():
        raise InputError("The input is zero throughout, so the record says nothing about the dynamics.", "columns")
    clock = times.find(table, columns)
    if clock is None:
        return Measurements(x, y)
    if not clock.is_newest_first:
        return Measurements(x, y, (), times.faults(clock, rows))
    turned = f"The times in {brief(clock.name)} fall, so the rows were turned round to put the oldest first."
    return Measurements(x[::-1].copy(), y[::-1].copy(), (turned,), times.faults(clock, rows))
