"""Records of input and output: the wiener paper's plant, or a user's file."""

import hashlib
import math
import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, real_number, whole_number
from swarmcore.files.cells import MAX_ROWS
from swarmcore.files.tables import Table
from swarmcore.problems.wiener import Structure

PLANT = (-1.5, 0.7, 1.0, 0.5)
PLANT_LENGTH, PLANT_NOISE = 500, 0.1
SHORTEST = 10
LARGEST_VALUE = 1e100
NAMES = (("x", "y"), ("input", "output"))


@dataclass(frozen=True, eq=False)
class Measurements:
    x: Floats = field(repr=False)
    y: Floats = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.x.tobytes() + self.y.tobytes()).hexdigest()[:32]


def plant_record(length: int = PLANT_LENGTH, noise: float = PLANT_NOISE, seed: int = 1) -> Measurements:
    """White input of variance 1 through the paper's plant, with white noise of variance `noise`."""
    size = 2, whole_number("length", length, SHORTEST, MAX_ROWS)
    x, error = np.random.default_rng([whole_number("seed", seed, 0, 2**64), 2]).standard_normal(size)
    return Measurements(x, Structure().simulate(PLANT, x) + math.sqrt(real_number("noise", noise, 0, 1e6)) * error)


def guess_columns(table: Table) -> tuple[int, int] | None:
    """x and y, or input and output, or the only two columns of numbers."""
    for names in NAMES:
        found = [table.find([name]) for name in names]
        if any(len(each) > 1 for each in found):
            return None
        if all(found):
            return found[0][0], found[1][0]
    two = range(2) if len(table.columns) == 2 else [i for i in range(len(table.columns)) if table.is_numeric(i)]
    if len(two) != 2:
        return None
    first, second = (re.split(r"[^a-z]", table.columns[i].lower())[0] for i in two)
    swapped = first in ("y", "out", "output") or second in ("x", "in", "input")
    return (two[1], two[0]) if swapped else (two[0], two[1])


def choose_columns(table: Table, input_column: int | None, output_column: int | None) -> tuple[int, int]:
    if input_column is None or output_column is None:
        guessed = guess_columns(table)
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


def from_table(table: Table, input_column: int | None = None, output_column: int | None = None) -> Measurements:
    x, y = map(table.numbers, choose_columns(table, input_column, output_column))
    for row in np.flatnonzero(np.maximum(abs(x), abs(y)) > LARGEST_VALUE)[:1]:
        raise InputError(f"Row {table.rows[row][0]} holds a number beyond ±{LARGEST_VALUE:g}.", "file")
    if not x.any():
        raise InputError("The input is zero throughout, so the record says nothing about the dynamics.", "columns")
    return Measurements(x, y)
