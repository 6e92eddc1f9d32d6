"""The standard suites, BBOB and CEC 2022: their functions, their groups, and the words that name several at once."""

from collections.abc import Sequence
from dataclasses import dataclass

MAX_INSTANCE = 100_000  # the seed of an instance is 10,000 times its number, and must fit 31 bits


@dataclass(frozen=True)
class StandardSuite:
    """A published set of test functions.

    `log_name` and `first_id` are the suite's name and its first function's number in IOHprofiler's logs.
    """

    key: str
    title: str
    edge: float
    has_instances: bool
    log_name: str
    first_id: int


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    suite: StandardSuite


@dataclass(frozen=True)
class SuiteFunction:
    group: Group
    number: int
    name: str
    about: str
    dims: Sequence[int]

    @property
    def suite(self) -> StandardSuite:
        return self.group.suite

    @property
    def key(self) -> str:
        return f"{self.suite.key}-{self.number}"

    @property
    def short(self) -> str:
        """The function's number, as each suite's literature writes it: f8, or F8."""
        return f"{'f' if self.suite is BBOB else 'F'}{self.number}"

    @property
    def title(self) -> str:
        return f"{self.suite.title} {self.short} {self.name}"

    @property
    def dims_in_words(self) -> str:
        *most, last = map(str, self.dims)
        return f"from {most[0]} to {last}" if isinstance(self.dims, range) else f"{', '.join(most)} or {last}"

    @property
    def log_id(self) -> int:
        return self.suite.first_id + self.number - 1


BBOB = StandardSuite("bbob", "BBOB", 5.0, has_instances=True, log_name="BBOB", first_id=1)
CEC2022 = StandardSuite("cec2022", "CEC 2022", 100.0, has_instances=False, log_name="CEC2022", first_id=1001)

_BBOB = {  # Hansen, Finck, Ros and Auger 2009
    Group("bbob-separable", "Separable", BBOB): (
        ("Sphere", "One round bowl."),
        ("Separable ellipsoid", "A bowl a million times steeper along one axis than along another."),
        ("Separable Rastrigin", "A grid of local minima along the axes."),
        ("Büche-Rastrigin", "A lopsided grid of local minima, made to mislead symmetric steps."),
        ("Linear slope", "A plane, with the optimum in a corner of the box."),
    ),
    Group("bbob-moderate", "Low or moderate conditioning", BBOB): (
        ("Attractive sector", "Only one narrow cone from the optimum is low."),
        ("Step ellipsoid", "A bowl made of flat terraces."),
        ("Rosenbrock", "A narrow, curved valley."),
        ("Rotated Rosenbrock", "The curved valley, turned away from the axes."),
    ),
    Group("bbob-ill-conditioned", "High conditioning, unimodal", BBOB): (
        ("Rotated ellipsoid", "The steep bowl of f2, turned away from the axes."),
        ("Discus", "One direction is a thousand times more sensitive than the rest."),
        ("Bent cigar", "A very narrow, slightly bent valley."),
        ("Sharp ridge", "A crease that must be followed to the optimum."),
        ("Different powers", "The nearer the optimum, the more the directions differ."),
    ),
    Group("bbob-multimodal", "Multimodal, with global structure", BBOB): (
        ("Rotated Rastrigin", "The grid of f3, turned away from the axes."),
        ("Weierstrass", "Rugged at every scale, with more than one optimum."),
        ("Schaffer F7", "Rings whose height and spacing vary."),
        ("Ill-conditioned Schaffer F7", "The rings of f17, stretched."),
        ("Griewank-Rosenbrock", "A curved valley under fine ripples."),
    ),
    Group("bbob-weak-structure", "Multimodal, with weak structure", BBOB): (
        ("Schwefel", "The best basins lie near the corners."),
        ("Gallagher 101 peaks", "101 basins of random place and depth."),
        ("Gallagher 21 peaks", "21 basins of random place and depth; the best is narrow."),
        ("Katsuura", "Rugged and repetitive, with very many optima."),
        ("Lunacek bi-Rastrigin", "Two rippled funnels, of which the wider is the wrong one."),
    ),
}
_HYBRID = Group("cec2022-hybrid", "Hybrid", CEC2022)
_CEC2022 = {  # Kumar, Price, Mohamed, Hadi and Suganthan 2021
    Group("cec2022-unimodal", "Unimodal", CEC2022): (("Zakharov", "A bowl with one very steep direction."),),
    Group("cec2022-basic", "Basic", CEC2022): (
        ("Rosenbrock", "A narrow, curved valley, rotated."),
        ("Schaffer F7", "Rings whose height and spacing vary."),
        ("Rastrigin", "A rotated grid of local minima."),
        ("Levy", "Long ridges between the basins, rotated."),
    ),
    _HYBRID: tuple(
        (f"Hybrid {number}", f"The coordinates are shared out among {parts} functions.")
        for number, parts in enumerate(("three", "six", "five"), 1)
    ),
    Group("cec2022-composition", "Composition", CEC2022): tuple(
        (f"Composition {number}", f"A blend of {parts} functions, each ruling near its own optimum.")
        for number, parts in enumerate(("five", "three", "five", "six"), 1)
    ),
}


def _dims(group: Group) -> Sequence[int]:
    """Above 64-D `ioh` misplaces the optimum of f19. CEC's data were published for these dimensions alone."""
    return range(2, 65) if group.suite is BBOB else (10, 20) if group is _HYBRID else (2, 10, 20)


def _numbered(groups: dict[Group, tuple[tuple[str, str], ...]]) -> list[SuiteFunction]:
    rows = [(group, *row) for group, members in groups.items() for row in members]
    return [SuiteFunction(group, n, name, about, _dims(group)) for n, (group, name, about) in enumerate(rows, 1)]


SUITE_FUNCTIONS = {each.key: each for each in (*_numbered(_BBOB), *_numbered(_CEC2022))}
SUITES = {suite.key: suite for suite in (BBOB, CEC2022)}
GROUPS = {group.key: group for group in (*_BBOB, *_CEC2022)}
COLLECTIONS = {
    word: tuple(key for key, each in SUITE_FUNCTIONS.items() if word in (each.suite.key, each.group.key))
    for word in SUITES | GROUPS
}
"""The functions that the key of a suite or a group stands for."""


def collection_title(word: str) -> str:
    if word in SUITES:
        return f"{SUITES[word].title} (all {len(COLLECTIONS[word])})"
    return f"{GROUPS[word].suite.title} ({GROUPS[word].title.lower()})"
