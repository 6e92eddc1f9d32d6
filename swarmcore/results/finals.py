"""What a file of results holds, whatever its layout."""

import re
import unicodedata
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.errors import InputError

UNNAMED, YOURS = "Your function", "Your algorithm"
COLUMNS = ("algorithms", "functions", "runs")
"""What the columns of numbers in a wide table can be."""
ROWS = ("runs", "functions", "steps")
"""What rows can be that no column tells apart."""
BLANKS = {"skipped": "Skip the blanks", "failed": "The runs failed"}
"""What the runs can be that are blank at the end of a column."""

Finals = dict[tuple[str, str], dict[str, list[float]]]
"""Values by (function, dimension), then by algorithm. An unknown dimension is empty."""


def folded(name: str) -> str:
    """In lower case, with spaces between its words."""
    return re.sub(r"[\s_.-]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


class Logged(NamedTuple):
    """What a log knows of one function, and a table does not. `spent` has each run's evaluations, by algorithm.

    For one of BBOB's, `function` is our key, and `descents` has each run's rows of (evaluations, best error).
    """

    are_errors: bool
    maximize: bool
    target: float | None
    spent: Mapping[str, list[float]] = MappingProxyType({})
    function: str = ""
    descents: Mapping[str, list[Floats]] = MappingProxyType({})


class Results(NamedTuple):
    """`reading` says how the file was read, and `notes` what was passed over or guessed on the way.

    Where the file says which runs were feasible, `violations` is laid out as `finals` is. An unstated one is infinite.
    A failed run has the worst possible value. The direction is `assumed` if nothing says which way is better.
    """

    finals: Finals
    are_errors: bool
    notes: list[str]
    maximize: bool = False
    reading: str = ""
    logged: Mapping[tuple[str, str], Logged] = MappingProxyType({})
    violations: Mapping[tuple[str, str], dict[str, list[float]]] = MappingProxyType({})
    assumed: bool = False

    @property
    def are_single(self) -> bool:
        """One value, such as a mean, for each function and algorithm."""
        return all(len(each) == 1 for results in self.finals.values() for each in results.values())

    @property
    def timed(self) -> list[str]:
        """For each function our key, if its runs say when they reached each target, and else nothing."""
        kinds = (self.logged.get(place) for place in self.finals)
        return [kind.function if kind and kind.descents else "" for kind in kinds]

    @property
    def sentence(self) -> str:
        """Goes with every finding that rests on these results."""
        if 0 < (larger := sum(each.maximize for each in self.logged.values())) < len(self.logged):
            return f"{self.reading} Larger is better on {larger} of them, and smaller on the rest."
        verb = "is assumed to be" if self.assumed else "is"
        return f"{self.reading} {'Larger' if self.maximize else 'Smaller'} {verb} better.".strip()


class Option(NamedTuple):
    """One way to read a table, with the flag and the arguments of `read_results` that choose it."""

    label: str
    flag: str
    answers: dict[str, Any]


class UnclearTableError(InputError):
    """The table could mean two things. `field` is the argument of `read_results` that settles it.

    The message names the command's flags; `question` is the same without them, for a page.
    `outcomes` has what each of the first few options gives. If it `is_minor`, it matters only if the leader changes.
    """

    def __init__(self, question: str, options: list[Option], is_minor: bool = False) -> None:
        flags = wording.listing((each.flag for each in options[:8]), "or")
        super().__init__(f"{question} Give {flags}.", next(iter(options[0].answers)))
        self.question, self.options, self.is_minor = question, options, is_minor
        self.outcomes: list[tuple[Option, Results | InputError]] = []
