"""Numbers, durations and lists as they read in a sentence."""

import math
import re
from collections.abc import Iterable

BETWEEN_ITEMS = re.compile(r", (?![^()]{0,200}\))")
"""A comma that stands outside brackets."""


def number(value: float, digits: int = 3) -> str:
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10**digits <= abs(value) < 1e7:
        return f"{value:,.0f}".replace("-", "−")
    text = f"{value + 0.0:.{digits}g}" if abs(value) >= 1e-3 or value == 0 else f"{value:.{digits - 1}e}"
    head, _, exponent = text.partition("e")
    if exponent and "." in head:
        head = head.rstrip("0").rstrip(".")
    return head.replace("-", "−") + (f"e{int(exponent)}" if exponent else "")


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def duration(seconds: float) -> str:
    for unit, size in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


def listing(items: Iterable[object], last: str = "and") -> str:
    """Semicolons part the items if one has a comma of its own."""
    words = [str(item) for item in items]
    if len(words) > 2 and any(map(BETWEEN_ITEMS.search, words)):
        return f"{'; '.join(words[:-1])}; {last} {words[-1]}"
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"
