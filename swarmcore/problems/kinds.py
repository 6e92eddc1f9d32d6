"""Where a problem comes from. Specs, links, the sidebar, the gallery and `benchmark` all follow from `KINDS`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from swarmcore.kernels.gate import MAX_DIM
from swarmcore.kernels.parameters import Parameter, as_text
from swarmcore.kernels.spaces import BOX, Space
from swarmcore.problems.problem import Problem


class TextField(NamedTuple):
    """A field that is typed in. `read(text, dim)` gives the value, as a spec would have it.

    The text is forgotten when something in `belongs_to` changes, since it would then be false.
    """

    label: str
    read: Callable[[str, int], Any]
    help: str = ""
    placeholder: str = "None"
    belongs_to: tuple[Literal["function", "functions", "formula", "dim"], ...] = ()


class ProblemOption(NamedTuple):
    """One setting of a problem. It has the same `name` in a spec and in a link.

    `check(value, dim)` refuses a bad value from a spec, and returns a good one as plain, hashable data. `field` is
    what the sidebar shows, and `write` gives the text for a link. A spec leaves out a value that is the `default`.
    """

    name: str
    check: Callable[[Any, int], Any]
    field: TextField | Parameter
    default: Any = None
    write: Callable[[Any], str] = as_text


class Entry(NamedTuple):
    """One function that a kind offers. `about` describes it, and `dims` are the dimensions that it can have.

    Its card in the gallery stands under the heading `group`, and shows `hint`, and `label` if the title is too long.
    `sets` are the words that choose its whole group and its whole tab, if there are such words.
    """

    title: str
    about: str = ""
    dims: Sequence[int] = range(1, MAX_DIM + 1)
    group: str = "Your own"
    hint: str = ""
    label: str = ""
    sets: tuple[str, str] = ("", "")
    space: Space = BOX


class Kind(NamedTuple):
    """A source of problems. `entries()` gives its functions by key, and the gallery shows them on its `tab`.

    `build(spec)` returns the problem of a `ProblemSpec`, and may give the same object to every caller. If a problem
    keeps state, `build_own(spec)` makes another for each run. `make(key, dim, **options)` serves `benchmark`, for
    built-in functions. `libraries()` names other packages whose versions are part of a run's key.
    """

    entries: Callable[[], Mapping[str, Entry]]
    options: tuple[ProblemOption, ...]
    build: Callable[[Any], Problem]
    tab: str = "Classics"
    make: Callable[..., Problem] | None = None
    build_own: Callable[[Any], Problem] | None = None
    libraries: Callable[[], list[str]] = list


KINDS: list[Kind] = []
"""Filled by `studies/catalogue.py`. If two kinds have one key, the later kind has it."""


def built_in_kinds() -> dict[str, Kind]:
    """The kind of each built-in function, even of one that a plugin hides."""
    return {key: kind for kind in KINDS if kind.make for key in kind.entries()}
