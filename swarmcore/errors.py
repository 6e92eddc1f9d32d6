"""The errors that users see, and the checks that raise them."""

import difflib
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


class InputError(ValueError):
    """The error for bad input. It is a `ValueError`.

    Args:
        message: Names the cause, and what is allowed.
        field: The setting that holds the bad value. It is kept as the attribute `field`.

    Examples:
        >>> import swarmcore as sc
        >>> try:
        ...     sc.benchmark("rosenbrock", dim=1)
        ... except sc.InputError as error:
        ...     print(error.field, "|", error)
        dim | dim is 1, but must be at least 2 for rosenbrock.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class NeverFiniteError(InputError):
    """A run ended without one finite value."""


def brief(value: object, limit: int = 60) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= limit else text[: limit - 1] + "…"


def in_full(number: float) -> str:
    """A number with as many digits as tell it from its neighbours, for a message that compares it with a limit."""
    short = f"{number:g}"
    return short if float(short) == number else repr(float(number)).removesuffix(".0")


def refuse(field: str, value: object, allowed: str) -> InputError:
    return InputError(f"{field} is {brief(value)}, but must be {allowed}.", field)


def unknown(field: str, name: object, known: Iterable[str]) -> InputError:
    """An error for a misspelt name, with the nearest right one."""
    names = list(known)
    by_lower_case = {each.lower(): each for each in names}
    typed = str(name).lower()[:100]
    longer = [typed] if typed in by_lower_case else [each for each in by_lower_case if each.startswith(f"{typed}-")]
    nearest = longer[:4] or difflib.get_close_matches(typed, by_lower_case, n=1, cutoff=0.55)
    hint = f" Did you mean {' or '.join(repr(by_lower_case[each]) for each in nearest)}?" if nearest else ""
    return InputError(f"Unknown {field} {brief(name)}.{hint} Allowed: {', '.join(names) or 'none'}.", field)


def check_keys(what: str, table: object, known: Iterable[str], required: Iterable[str] = ()) -> None:
    """Refuse anything but a table of known keys."""
    names = list(known)
    if not isinstance(table, Mapping):
        raise InputError(f"Expected a table with keys such as {names[0]!r}, but found {brief(table)}.", what)
    for key in table:
        if key not in names:
            raise unknown(what, key, names)
    for key in required:
        if key not in table:
            raise InputError(f"The {what} {key!r} is missing.", key)


def _as_float(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def whole_number(field: str, value: Any, low: int, high: int) -> int:
    if not (_as_float(value).is_integer() and low <= value <= high):
        raise refuse(field, value, f"a whole number from {low:,} to {high:,}")
    return int(value)


def real_number(field: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    number = _as_float(value)
    if not (math.isfinite(number) and low <= number <= high):
        bounded = math.isfinite(low) or math.isfinite(high)
        allowed = f"a number from {in_full(low)} to {in_full(high)}" if bounded else "a finite number"
        raise refuse(field, value, allowed)
    return number


def check_version(what: str, version: Any, known: int) -> None:
    if whole_number("version", version, 1, 10**6) > known:
        raise InputError(f"This {what} has version {version}, and needs a newer Swarm Lab than this one.", "version")


def true_or_false(field: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refuse(field, value, "true or false")
    return bool(value)
