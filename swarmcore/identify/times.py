"""A table's column of times. The model counts in rows, so times that say otherwise must be mended or reported."""

import re
import warnings
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, brief
from swarmcore.files.numerals import parse
from swarmcore.files.tables import FileTable, row_list

_NAMES = re.compile(
    r"(time|timestamp|date|datetime|elapsed|seconds|minutes|hours|zeit|tiempo|temps|时间)(?![^\W_])", re.IGNORECASE
)
_T = re.compile(r"t(?![^\W_])", re.IGNORECASE)  # which may as well be a temperature
_TIMESTAMP = re.compile(r"\d+[-/.]\w+[-/.]\d+|\d{4}-\d\d$|\d+:\d\d")
_TIME_OF_DAY = re.compile(r"\d+:\d\d")
_DAY = 86_400
_FEWEST_STEPS = 9  # before even steps alone make a clock
_MOSTLY = 0.9


class Times(NamedTuple):
    """A column of times.

    `steps` go from each row of the file to the next. They are seconds if the times are dates or times of day.
    """

    name: str
    steps: Floats
    are_seconds: bool = False

    @property
    def order(self) -> float:
        """From 1 if every change is a rise, to −1 if every change is a fall."""
        return float(np.sign(self.steps).sum() / max(1, np.count_nonzero(self.steps)))

    @property
    def progress(self) -> float:
        """1 if every step goes the same way, and less for each that stands still or goes back."""
        return abs(float(np.sign(self.steps).mean()))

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


def _times(name: str, values: Floats, are_seconds: bool = False) -> Times | None:
    """The steps of a column, or None if most of it is unreadable. Missing times are filled in evenly."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < max(3, len(values) / 2):
        return None
    inner = np.repeat(np.diff(values[known]) / np.diff(known), np.diff(known))
    return Times(name, np.pad(inner, (known[0], len(values) - 1 - known[-1]), "median"), are_seconds)


def _numeric(table: FileTable, column: int) -> Times | None:
    if not table.is_numeric(column):
        return None
    try:
        values = table.numbers(column, gaps=True)
    except InputError:
        values = np.array([parse(text.replace(",", "."), ".") for text in table.texts(column)], dtype=float)
    return _times(table.columns[column], values)


def _middle_cell(table: FileTable, column: int) -> str:
    """A cell from the middle of a column, since the first ones may be headings or errors."""
    return next((text for text in table.texts(column)[len(table.rows) // 2 :] if text), "")


def _seconds(texts: list[str]) -> Iterator[Floats]:
    """Each way to read dates or times of day, since day and month may come in either order."""
    import pandas as pd  # slow to import

    is_time_of_day = bool(_TIME_OF_DAY.match(texts[len(texts) // 2]))
    if is_time_of_day:
        texts = [text and f"2000-01-02 {text}" for text in texts]
    # pandas guesses a format with AM, but none with PM.
    sample = re.sub(r"\d+(:[\d:.]+ ?)[AP]M", r"09\1AM", texts[len(texts) // 2])
    is_year_first = bool(re.match(r"\d{4}", sample))
    for day_first in (False,) if is_year_first else (False, True):
        with warnings.catch_warnings(action="ignore"):
            form = pd.tseries.api.guess_datetime_format(sample, dayfirst=day_first) or "mixed"
            if form.startswith("%Y-%m") and "%p" not in form:
                form = "ISO8601"  # which lets fractions of a second come and go
            stamps = pd.to_datetime(texts, format=form, dayfirst=day_first, utc=True, errors="coerce")
        if (known := stamps.notna()).any():
            seconds = (stamps - stamps.min()).total_seconds().to_numpy(copy=True)
            if is_time_of_day:
                seconds[known] = np.unwrap(seconds[known], period=_DAY)  # past midnight
            yield seconds


def _from_timestamps(table: FileTable) -> Times | None:
    """The times in a column of dates, of times of day, or one of each. The most even reading is taken."""
    typical = {i: _middle_cell(table, i) for i in range(len(table.columns)) if not table.is_numeric(i)}
    columns = [i for i in typical if _TIMESTAMP.match(typical[i])]
    columns.sort(key=lambda i: bool(_TIME_OF_DAY.match(typical[i])))
    readings = []
    for used in (columns[:count] for count in (2, 1) if count <= len(columns)):
        texts = [" ".join(parts).replace(",", ".") for parts in zip(*map(table.texts, used), strict=True)]
        for seconds in _seconds(texts):
            if times := _times(table.columns[used[-1]], seconds, True):
                readings.append((np.isfinite(seconds).sum(), times.evenness, abs(times.order), times))
    return max(readings, key=lambda reading: reading[:3])[3] if readings else None


def is_clock(table: FileTable, column: int) -> bool:
    """Whether a column is named for time and keeps its order, or counts in even steps."""
    name, times = table.columns[column], _numeric(table, column)
    if times is None:
        return bool(_NAMES.match(name) or _TIMESTAMP.match(_middle_cell(table, column)))
    if _NAMES.match(name):
        return times.is_ordered or not times.steps.any()
    if _T.match(name) and times.progress > _MOSTLY:
        return True
    if len(times.steps) < _FEWEST_STEPS:
        return False
    # A ramp may be an input. Only a first column of three may also fall or jump, and still be a clock.
    leads = column == 0 and len(table.columns) > 2
    return times.evenness >= _MOSTLY if leads else times.evenness == 1 and times.order > 0


def find(table: FileTable, signals: Collection[int] = ()) -> Times | None:
    """The table's clock, which is none of the `signals`. Dates and names count for more than a row number."""
    others = [i for i in range(len(table.columns)) if i not in signals]
    named = [_numeric(table, i) for i in others if _NAMES.match(table.columns[i]) or _T.match(table.columns[i])]
    found = filter(None, (_from_timestamps(table), *named))
    if clocks := [each for each in found if each.progress > _MOSTLY or not _T.match(each.name)]:
        return max(clocks, key=lambda times: times.progress)
    first = _numeric(table, 0) if 0 in others else None
    return first if first and (first.progress == 1 or is_clock(table, 0)) else None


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
