"""A problem as plain data, which a link, a spec file or the store can hold."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from swarmcore.errors import InputError, check_keys, refuse, whole_number
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.kernels.spaces import Space
from swarmcore.plugins import OBJECTIVES
from swarmcore.problems.benchmarks import does_not_apply
from swarmcore.problems.box import as_starts
from swarmcore.problems.constraints import TOLERANCE
from swarmcore.problems.formula_problem import implied_dim
from swarmcore.problems.kinds import Kind, ProblemOption
from swarmcore.problems.problem import Problem
from swarmcore.problems.suite_problem import suite_problem
from swarmcore.problems.suites import COLLECTIONS, SUITE_FUNCTIONS, SuiteFunction, collection_title
from swarmcore.snapshots.snapshot import Registered
from swarmcore.studies.catalogue import (
    CLASSIC,
    FORMULA,
    GIVEN,
    entry_of,
    function_titles,
    kind_of,
    shift_and_rotation,
)
from swarmcore.studies.options import INSTANCE, OPTIONS, as_pairs, check_constraints, check_text


def in_suite(function: str) -> SuiteFunction | None:
    """The suite's function with this key. None if there is none, or if a plugin has taken the key."""
    return None if function in OBJECTIVES else SUITE_FUNCTIONS.get(function)


def members(word: str) -> tuple[str, ...]:
    """The functions of the suite or group that a word names; otherwise the word itself."""
    return (word,) if word in OBJECTIVES else COLLECTIONS.get(word, (word,))


def dim_range(function: str) -> tuple[int, int]:
    dims = entry_of(function).dims
    return dims[0], dims[-1]


def _shortened(text: str) -> str:
    text = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    return text if len(text) <= 32 else text[:31] + "…"


def title_of(name: str, ours: bool) -> str:
    """What people read for a `Problem`'s name. A user's function may share a name with one of `ours`."""
    if ours and name in function_titles():
        return function_titles()[name]
    name = _shortened(str(name))
    return "Your function" if name in ("<lambda>", "function", "") else name


def _usual_dim(function: str, given: Mapping[str, Any]) -> int:
    texts, pairs = check_constraints(given.get("constraints", ())), as_pairs(given.get("bounds", ()))
    (low, high), text = dim_range(function), check_text("formula", given.get("formula", ""))
    return low if low == high or low > 2 else implied_dim(pairs, text, constraints=texts)


def _checked(options: Sequence[ProblemOption], given: Mapping[str, Any], dim: int) -> dict[str, Any]:
    """The options that are given and are not at their defaults."""
    changed = [each for each in options if given.get(each.name, each.default) is not each.default]
    values = ((each, each.check(given[each.name], dim)) for each in changed)
    return {each.name: value for each, value in values if value != each.default}


@dataclass(frozen=True)
class ProblemSpec:
    """A function's key, its dimension, and the values of its kind's options.

    The options of the built-in kinds are fields. Those of any other kind are in `extras`, as pairs of name and value.
    With no `instance`, a function that has instances is its first in a single run, and a study goes over them.
    `x0` has rows of start points. It is the run's to use, and no part of what `build` returns.
    `given` holds a `Problem` that stood in the place of a key. It is not plain data, so no file has it.
    """

    function: str
    dim: int = 2
    bounds: tuple[tuple[float, ...], ...] = ()
    placement: str = "published"
    shift: tuple[float, ...] = ()
    rotation: int | None = None
    formula: str = ""
    maximize: bool = False
    optimum_f: float | None = None
    optimum_x: tuple[float, ...] = ()
    instance: int | None = None
    constraints: tuple[str, ...] = ()
    integrality: tuple[bool, ...] = ()
    tolerance: float = TOLERANCE
    x0: tuple[tuple[float, ...], ...] = ()
    given: Registered | None = field(default=None, repr=False)
    extras: tuple[tuple[str, Any], ...] = field(default=(), repr=False)

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> "ProblemSpec":
        """Checks the types alone, so that a saved study opens without its plugins. `build` checks the rest."""
        key = given.get("function") if isinstance(given, Mapping) else None
        added = [option for option in kind_of(str(key)).options if option not in OPTIONS]
        names = [each.name for each in fields(cls) if each.repr]
        check_keys("problem key", given, [*names, *(option.name for option in added)])
        if isinstance(own := given.get("function"), Problem):
            name = title_of(own.name, bool(own.rebuild))
            plain = cls.from_dict({"dim": own.dim, **given, "function": GIVEN + name})
            return replace(plain, given=Registered(f"the objective {name}", own))
        if callable(own):
            raise refuse("function", own, "a key, or a Problem: write Problem(function, bounds)")
        function = check_text("function", given.get("function", FORMULA if "formula" in given else None))
        dim = whole_number("dim", given["dim"] if "dim" in given else _usual_dim(function, given), 1, MAX_DIM)
        return cls(function, dim, **_checked(OPTIONS, given, dim), extras=tuple(_checked(added, given, dim).items()))

    def as_dict(self) -> dict[str, Any]:
        """What differs from the defaults. It is part of a run's key."""
        blank = vars(ProblemSpec("", 0))
        values = {name: value for name, value in vars(self).items() if value != blank[name]}
        return {name: value for name, value in values.items() if name not in ("given", "extras")} | dict(self.extras)

    @property
    def kind(self) -> Kind:
        return kind_of(self.function)

    @property
    def title(self) -> str:
        return _shortened(self.formula) if self.function == FORMULA else entry_of(self.function).title

    @property
    def space(self) -> Space:
        return self.given.thing.space if self.given else entry_of(self.function).space

    @property
    def is_given(self) -> bool:
        return self.function.startswith(GIVEN)

    @property
    def registered(self) -> Registered | None:
        """The user's own Python, if the problem is that."""
        return self.given or OBJECTIVES.get(self.function)

    @property
    def in_suite(self) -> SuiteFunction | None:
        return in_suite(self.function)

    @property
    def has_instances(self) -> bool:
        return INSTANCE in self.kind.options

    @property
    def goes_over_instances(self) -> bool:
        return self.has_instances and self.instance is None

    def on_instance(self, instance: int) -> "ProblemSpec":
        """The problem on that instance. It is unchanged if it has no instances, or names its own."""
        return replace(self, instance=instance) if self.goes_over_instances else self

    @property
    def zero(self) -> float:
        """What a study subtracts from each value. Instances differ in their optimum, so suites report errors."""
        return _optimum_value(self) if self.in_suite else 0.0

    def build(self) -> Problem:
        """The problem, which may be shared with every caller. A run calls `RunSpec.own_problem`."""
        kind = self.kind
        allowed = ("function", "dim", *(option.name for option in kind.options))
        if name := next((name for name in self.as_dict() if name not in allowed), None):
            if self.is_given:
                raise InputError(f"{name} cannot be set beside a Problem. Give it to the Problem itself.", name)
            raise does_not_apply(name, self.function)
        if not self.x0:
            return kind.build(self)
        problem = replace(self, x0=()).build()
        as_starts(self.x0, problem.bounds, problem.integrality)
        return problem

    def build_own(self) -> Problem:
        """As `build`, but a problem that keeps state is made afresh."""
        return self.kind.build_own(self) if self.kind.build_own else self.build()

    def plainly_shifted(self) -> "ProblemSpec | None":
        """The same problem, placed by `shift` and `rotation` alone; None if its optimum cannot be moved."""
        if self.kind is not CLASSIC or self.constraints or self.integrality or self.build().optimum_x is None:
            return None
        shift, rotation = shift_and_rotation(self)
        each = tuple(np.broadcast_to(0.0 if shift is None else shift, self.dim).tolist())
        return replace(self, placement="published", shift=each, rotation=rotation)

    @property
    def optimum_on_diagonal(self) -> bool:
        problem = self.build()
        if problem.optimum_x is None or problem.dim == 1:
            return False
        free = problem.lower < problem.upper
        return bool(np.ptp((problem.optimum_x - problem.lower)[free] / (problem.upper - problem.lower)[free]) < 1e-9)


def titles_in_brief(problems: Sequence[ProblemSpec]) -> list[str]:
    """The problems' titles, with one title for a whole suite or group."""
    present = {each.function for each in problems if each.in_suite}
    whole: dict[str, str] = {}
    for word, inside in reversed(COLLECTIONS.items()):  # suites last, so that they overrule their groups
        if len(inside) > 1 and present.issuperset(inside):
            whole |= dict.fromkeys(inside, collection_title(word))
    return list(dict.fromkeys(whole.get(each.function, each.title) for each in problems))


@functools.lru_cache(maxsize=4096)
def _optimum_value(spec: ProblemSpec) -> float:
    """BBOB's is the same in every dimension, and the smallest is by far the quickest to make."""
    return suite_problem(spec.function, dim_range(spec.function)[0], spec.instance).optimum_f or 0.0
