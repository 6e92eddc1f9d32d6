"""A table's column of times. The model counts in rows, so times that say otherwise must be mended or reported."""

import contextlib
import re
import warnings
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief
from swarmcore.files.tables import Table, row_list

_NAMES = re.compile(
    r"(time|timestamp|date|datetime|elapsed|seconds|minutes|hours|zeit|tiempo|temps|时间)(?![^\W_])", re.IGNORECASE
)
_STAMP = re.compile(r"\d+[-/.]\w+[-/.]\d+|\d{4}-\d\d$|\d+:\d\d")
_TIME_OF_DAY = re.compile(r"\d+:[\d:.]+")
_DAY = 86_400
_FEWEST_STEPS = 9  # before even steps alone make a clock
_MOSTLY = 0.9


class Times(NamedTuple):
    """`steps` go from each row of the file to the next. They are seconds if the times are dates or times of day."""

    name: str
    steps: Floats
    are_seconds: bool = False

    @property
    def order(self) -> float:
        """From 1 if every change is a rise, to −1 if every change is a fall."""
        return float(np.sign(self.steps).sum() / max(1, np.count_nonzero(self.steps)))

    @property
    def is_ordered(self) -> bool:
        return abs(self.order) >= 2 * _MOSTLY - 1

    @property
    def is_newest_first(self) -> bool:
        return self.is_ordered and self.order < 0

    @property
    def evenness(self) -> float:
        """The share of the steps that are near the usual one."""
        usual = np.median(self.steps)
        return float(np.mean(abs(self.steps - usual) < 0.1 * abs(usual)))


def _numeric(table: Table, column: int) -> Times | None:
    if table.is_numeric(column) and len(table.rows) > 2:
        with contextlib.suppress(InputError):
            values = table.numbers(column, gaps=True)
            known = np.flatnonzero(~np.isnan(values))
            return Times(table.columns[column], np.diff(np.interp(np.arange(len(values)), known, values[known])))
    return None


def _stamped(table: Table) -> Times | None:
    """Dates or times of day, or a column of each. Day and month go whichever way gives the steadier clock."""
    columns = [i for i, cell in enumerate(table.rows[0][1]) if _STAMP.match(cell) and not table.is_numeric(i)]
    if not columns or len(table.rows) < 3:
        return None
    import pandas as pd  # slow to import

    columns.sort(key=lambda i: bool(_TIME_OF_DAY.match(table.rows[0][1][i])))
    readings = []
    for used in {tuple(columns[:2]), tuple(columns[:1])}:
        name = table.columns[used[-1]]
        texts = [" ".join(parts).replace(",", ".") for parts in zip(*map(table.texts, used), strict=True)]
        if all(map(_TIME_OF_DAY.fullmatch, texts)):
            with contextlib.suppress(ValueError):
                seconds = [np.polyval([float(part) for part in f"{text}:0".split(":")[:3]], 60) for text in texts]
                readings.append(Times(name, (np.diff(seconds) + _DAY / 2) % _DAY - _DAY / 2, True))  # past midnight
            continue
        for form, day_first in (("ISO8601", False), (None, False), (None, True)):
            with contextlib.suppress(ValueError), warnings.catch_warnings(action="ignore"):
                stamps = pd.to_datetime(pd.Series(texts), format=form, dayfirst=day_first, utc=True)
                readings.append(
                    Times(name, stamps.interpolate().diff().dt.total_seconds().fillna(0).to_numpy()[1:], True)
                )
                if form:
                    break
    return max(readings, key=lambda times: (times.evenness, abs(times.order), times.name), default=None)


def is_clock(table: Table, column: int) -> bool:
    """Whether a column is named for time and keeps its order, or counts in even steps."""
    name, times = table.columns[column], _numeric(table, column)
    if times is None:
        return bool(_NAMES.match(name) or _STAMP.match(table.texts(column)[0]))
    if _NAMES.match(name):
        return times.is_ordered or not times.steps.any()
    if re.match(r"t(?![^\W_])", name, re.IGNORECASE) and abs(np.sign(times.steps).mean()) > _MOSTLY:
        return True
    if len(times.steps) < _FEWEST_STEPS:
        return False
    # A ramp may be an input. Only a first column of three may also fall or jump, and still be a clock.
    leads = column == 0 and len(table.columns) > 2
    return times.evenness >= _MOSTLY if leads else times.evenness == 1 and times.order > 0


def find(table: Table, signals: Collection[int] = ()) -> Times | None:
    """The table's clock, which is none of the `signals`. Dates and names count for more than a row number."""
    others = [i for i in range(len(table.columns)) if i not in signals]
    named = [_numeric(table, i) for i in others if re.match(rf"{_NAMES.pattern}|t(?![^\W_])", table.columns[i], re.I)]
    clocks = [each for each in (_stamped(table), *named) if each and (each.is_ordered or _NAMES.match(each.name))]
    if clocks:
        return max(clocks, key=lambda times: abs(np.sign(times.steps).mean()))
    first = _numeric(table, 0) if 0 in others else None
    return first if first and (abs(np.sign(first.steps).mean()) == 1 or is_clock(table, 0)) else None


def faults(times: Times, rows: list[int]) -> str:
    """What is wrong with the times once the oldest is first, or nothing. `rows` has each row's number in the file."""
    steps, later = (-times.steps, rows[:-1]) if times.is_newest_first else (times.steps, rows[1:])
    back, forward = np.flatnonzero(steps < 0), steps[steps >= 0]
    found = []
    if len(back):
        found.append(f"{brief(times.name)} steps back at {row_list([later[i] for i in back])}")
    if len(forward) and np.ptp(forward) > 0.5 * np.median(forward):
        unit = " s" if times.are_seconds else ""
        sizes = f"{wording.number(forward.min())} to {wording.number(forward.max())}{unit}"
        whose = "its steps" if found else f"The steps of {brief(times.name)}"
        found.append(f"{whose} range from {sizes}, with the longest at row {later[steps.argmax()]}")
    return f"{', and '.join(found)}. The model takes the rows as evenly spaced." if found else ""
