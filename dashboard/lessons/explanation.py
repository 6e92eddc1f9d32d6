"""A lesson's explanations: which one the facts allow, and how it reads."""

import operator
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from swarmcore import wording
from swarmcore.errors import InputError, unknown
from swarmcore.teaching.facts import Facts, words_of

RELATIONS = {
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
}
_QUOTED = re.compile(r"\{(\w+)(?::([a-z][a-z ]*))?\}")
_P_VALUE = re.compile(r"p|p_(\d+|early|tenth|half|on_\d+|group_\d+)|(anova|ranks|kruskal|fresh|elsewhere)_p")


class Explanation(NamedTuple):
    """One explanation of a lesson.

    `when` lists comparisons that must all hold. `answer` is the right choice then, or 0 if none is marked.
    """

    when: Sequence[Sequence[Any]]
    text: str
    answer: int = 0


def _fact(known: Facts, name: str) -> float | str:
    if name not in known:
        raise unknown("fact", name, known)
    return known[name]


def quoted(text: str) -> list[str]:
    """The names of the facts that a text quotes."""
    return [found[1] for found in _QUOTED.finditer(text)]


def fill(text: str, known: Facts) -> str:
    """`{runs}` becomes a fact's value, and `{runs:seed}` becomes "1 seed" or "5 seeds"."""

    def words(found: re.Match[str]) -> str:
        name, noun = found.groups()
        if noun and name not in known:  # Older lessons could have such braces as plain text.
            return found[0]
        value = _fact(known, name)
        if isinstance(value, str):
            return value
        if noun:
            return f"{wording.number(value)} {noun}{'' if value == 1 else 's'}"
        return wording.p_value(value) if _P_VALUE.fullmatch(name) else wording.number(value)

    return _QUOTED.sub(words, text)


def _sides(comparison: Sequence[Any], known: Facts) -> tuple[Any, Any]:
    """The two values to compare. The right side is a fact's name, or else a plain value."""
    name, _, other = comparison
    return _fact(known, name), known.get(other, other)


def _mismatch(comparison: Sequence[Any]) -> InputError:
    written = " ".join(map(str, comparison))
    return InputError(f"The lesson's condition “{written}” compares a number with text; is a fact misspelt?", "when")


def _holds(comparison: Sequence[Any], known: Facts) -> bool:
    try:
        return bool(RELATIONS[comparison[1]](*_sides(comparison, known)))
    except TypeError:
        raise _mismatch(comparison) from None


def first_that_holds(explanations: Iterable[Explanation], known: Facts) -> Explanation:
    """The first explanation whose conditions hold. A lesson's last one has none, so there always is one."""
    return next(each for each in explanations if all(_holds(comparison, known) for comparison in each.when))


def check_facts(explanations: Iterable[Explanation], known: Facts) -> None:
    """Finds a misspelt fact at once, so that it does not wait for the student who reaches its explanation."""
    for each in explanations:
        for name in quoted(each.text):
            _fact(known, name)
        for comparison in each.when:
            left, right = _sides(comparison, known)
            if isinstance(left, str) != isinstance(right, str):
                raise _mismatch(comparison)
            allowed = words_of(comparison[0])
            if allowed and right not in allowed and comparison[2] not in known:
                raise unknown(f"value of {comparison[0]}", right, allowed)
