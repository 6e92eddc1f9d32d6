"""A problem as plain data, which a link, a spec file or the store can hold."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, check_keys, real_number, refuse, true_or_false, unknown, whole_number
from swarmcore.kernels.gate import MAX_DIM
from swarmcore.kernels.spaces import BOX, Space
from swarmcore.plugins import OBJECTIVES
from swarmcore.problems.benchmarks import BENCHMARKS, PLACING, benchmark, does_not_apply, unknown_function
from swarmcore.problems.box import as_box, as_floats, as_integrality, as_rows, as_starts
from swarmcore.problems.constraints import TOLERANCE
from swarmcore.problems.designs import DESIGNS
from swarmcore.problems.formula_problem import DEFAULT_BOUNDS, formula, implied_dim
from swarmcore.problems.problem import Problem
from swarmcore.problems.suite_problem import suite_problem
from swarmcore.problems.suites import COLLECTIONS, MAX_INSTANCE, SUITE_FUNCTIONS, SuiteFunction, collection_title
from swarmcore.snapshots.snapshot import Registered

FORMULA = "formula"
GIVEN = "python:"
"""With its name, the `function` of a `Problem` that was given as an object. No key has a colon."""
PLACEMENTS = {
    "published": "as published",
    "shifted": "off the centre",
    "off-diagonal": "off the diagonal",
    "rotated": "off the diagonal, rotated",
}
SHIFT_SHARE, ROTATION_SEED = 0.1, 1
_FOR_FORMULAS = ("bounds", "formula", "maximize", "optimum_f", "optimum_x")
RESTRICTIONS = ("constraints", "integrality", "tolerance")
MAX_CONSTRAINTS = 100
_BUILT_IN = BENCHMARKS | DESIGNS | SUITE_FUNCTIONS


def function_titles() -> dict[str, str]:
    titles = {key: function.title for key, function in _BUILT_IN.items()}
    return titles | {key: key for key in OBJECTIVES} | {FORMULA: "Your formula"}


def in_suite(function: str) -> SuiteFunction | None:
    """None also where a plugin has taken the key."""
    return None if function in OBJECTIVES else SUITE_FUNCTIONS.get(function)


def members(word: str) -> tuple[str, ...]:
    """The functions of the suite or group that a word names; otherwise the word itself."""
    return (word,) if word in OBJECTIVES else COLLECTIONS.get(word, (word,))


def about(function: str) -> str:
    """A line on a built-in function; empty for any other."""
    entry = None if function in OBJECTIVES else _BUILT_IN.get(function)
    return entry.about if entry else ""


def options_of(function: str) -> tuple[str, ...]:
    """The fields that apply to it, beside `dim` and `x0`."""
    if function in OBJECTIVES or function in DESIGNS:
        return ()
    if listed := in_suite(function):
        return ("instance",) if listed.suite.has_instances else ()
    return (*(_FOR_FORMULAS if function == FORMULA else PLACING), *RESTRICTIONS)


def dim_range(function: str) -> tuple[int, int]:
    if function in OBJECTIVES:
        return (OBJECTIVES[function].thing.dim,) * 2
    if function in DESIGNS:
        return (DESIGNS[function].dim,) * 2
    if listed := in_suite(function):
        return listed.dims[0], listed.dims[-1]
    return BENCHMARKS[function].dims if function in BENCHMARKS else (1, MAX_DIM)


def _numbers(field: str, value: Any) -> tuple[float, ...]:
    numbers = np.atleast_1d(as_floats(field, value, "a list of numbers"))
    if numbers.ndim != 1:
        raise refuse(field, value, "a list of numbers")
    return tuple(numbers.tolist())


def _texts(value: Any) -> tuple[str, ...]:
    texts = [value] if isinstance(value, str) else value
    if (
        not isinstance(texts, list | tuple)
        or len(texts) > MAX_CONSTRAINTS
        or not all(isinstance(t, str) for t in texts)
    ):
        raise refuse("constraints", value, f"a list of up to {MAX_CONSTRAINTS} texts, such as 'x + y <= 1'")
    return tuple(texts)


def _shortened(text: str) -> str:
    text = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    return text if len(text) <= 32 else text[:31] + "…"


def title_of(name: str, ours: bool) -> str:
    """What people read for a `Problem`'s name. A user's function may share a name with one of `ours`."""
    if ours and name in function_titles():
        return function_titles()[name]
    name = _shortened(str(name))
    return "Your function" if name in ("<lambda>", "function", "") else name


def _unless_empty(value: Any) -> Any:
    return None if isinstance(value, list | tuple) and not value else value


@dataclass(frozen=True)
class ProblemSpec:
    """`function` is a benchmark's key, a registered objective's, or "formula". `shift` adds to `placement`.

    With no `instance`, a function of BBOB is its first in a single run, and a study goes over its instances.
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

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> "ProblemSpec":
        """Checks the types alone, so that a saved study opens without its plugins. `build` checks the rest."""
        check_keys("problem key", given, [each.name for each in fields(cls) if each.name != "given"])
        if isinstance(own := given.get("function"), Problem):
            name = title_of(own.name, bool(own.rebuild))
            plain = cls.from_dict({"dim": own.dim, **given, "function": GIVEN + name})
            return replace(plain, given=Registered(f"the objective {name}", own))
        if callable(own):
            raise refuse("function", own, "a key, or a Problem: write Problem(function, bounds)")
        values = {"function": FORMULA if "formula" in given else None, **given}
        for name in ("function", "placement", "formula"):
            if not isinstance(values.get(name, ""), str):
                raise refuse(name, values[name], "text")
        texts = values["constraints"] = _texts(values.get("constraints", ()))
        pairs = np.squeeze(as_floats("bounds", values.get("bounds", ()), "(low, high) pairs"))
        if "dim" not in values:
            low, high = dim_range(values["function"])
            text = values.get("formula", "")
            values["dim"] = low if low == high or low > 2 else implied_dim(pairs, text, constraints=texts)
        values["dim"] = whole_number("dim", values["dim"], 1, MAX_DIM)
        if pairs.size:
            box = as_box(pairs, values["dim"])
            values["bounds"] = tuple(map(tuple, (box[:1] if (box == box[0]).all() else box).tolist()))
        else:
            values["bounds"] = ()
        for name in ("shift", "optimum_x"):
            values[name] = _numbers(name, values.get(name, ()))
        if values.get("rotation") is not None:
            values["rotation"] = whole_number("rotation", values["rotation"], 0, 2**63 - 1)
        if values.get("instance") is not None:
            values["instance"] = whole_number("instance", values["instance"], 1, MAX_INSTANCE)
        if values.get("optimum_f") is not None:
            values["optimum_f"] = real_number("optimum_f", values["optimum_f"])
        values["maximize"] = true_or_false("maximize", values.get("maximize", False))
        whole = as_integrality(_unless_empty(values.get("integrality")), values["dim"])
        values["integrality"] = tuple(whole.tolist()) if whole.any() else ()
        values["tolerance"] = real_number("tolerance", values.get("tolerance", TOLERANCE), 0.0, 1e100)
        starts = as_rows(_unless_empty(values.get("x0")), values["dim"])
        values["x0"] = tuple(map(tuple, starts.tolist()))
        return cls(**values)

    def as_dict(self) -> dict[str, Any]:
        blank = vars(ProblemSpec("", 0))
        return {name: value for name, value in vars(self).items() if value != blank[name] and name != "given"}

    @property
    def title(self) -> str:
        if self.function == FORMULA:
            return _shortened(self.formula)
        return function_titles().get(self.function, self.function.removeprefix(GIVEN))

    @property
    def space(self) -> Space:
        return self.registered.thing.space if self.registered else BOX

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
        return "instance" in options_of(self.function)

    @property
    def goes_over_instances(self) -> bool:
        return self.has_instances and self.instance is None

    def on_instance(self, instance: int) -> "ProblemSpec":
        """Itself, if it has no instances or names its own."""
        return replace(self, instance=instance) if self.goes_over_instances else self

    @property
    def zero(self) -> float:
        """What a study subtracts from each value. Instances differ in their optimum, so suites report errors."""
        return _optimum_value(self) if self.in_suite else 0.0

    def build(self) -> Problem:
        """It may be shared with every caller. A run calls `RunSpec.own_problem`."""
        if self.x0:
            problem = replace(self, x0=()).build()
            as_starts(self.x0, problem.bounds, problem.integrality)
            return problem
        if self.is_given:
            return self._given_problem()
        if self.function not in function_titles():
            raise unknown_function(self.function, function_titles())
        for name in self.as_dict():
            if name not in ("function", "dim", *options_of(self.function)):
                raise does_not_apply(name, self.function)
        if self.in_suite:
            return _of_a_suite(self)
        if self.function in DESIGNS and self.function not in OBJECTIVES:
            return _design(self)
        if self.function not in OBJECTIVES:
            return _formula(self) if self.function == FORMULA else _benchmark(self)
        own: Problem = OBJECTIVES[self.function].thing
        if self.dim != own.dim:
            raise refuse("dim", self.dim, f"{own.dim} for {self.function}")
        return own

    def _given_problem(self) -> Problem:
        if self.given is None:
            cause = f"{self.title} was a Problem given in Python, and no file or link holds its code."
            raise InputError(f"{cause} To run it, put the Problem in the list of problems again.", "function")
        own: Problem = self.given.thing
        for name in self.as_dict():
            if name not in ("function", "dim"):
                raise InputError(f"{name} cannot be set beside a Problem. Give it to the Problem itself.", name)
        if self.dim != own.dim:
            raise refuse("dim", self.dim, f"{own.dim} for {self.title}")
        return own

    def plainly_shifted(self) -> "ProblemSpec | None":
        """The same problem, placed by `shift` and `rotation` alone; None if its optimum cannot be moved."""
        if self.function not in BENCHMARKS or self.constraints or self.integrality or self.build().optimum_x is None:
            return None
        shift, rotation = _placed(self)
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
    """With one title for a whole suite or group."""
    present = {each.function for each in problems if each.in_suite}
    whole: dict[str, str] = {}
    for word, inside in reversed(COLLECTIONS.items()):  # suites last, so that they overrule their groups
        if len(inside) > 1 and present.issuperset(inside):
            whole |= dict.fromkeys(inside, collection_title(word))
    return list(dict.fromkeys(whole.get(each.function, each.title) for each in problems))


def _placement_shift(placement: str, problem: Problem) -> Floats:
    step = SHIFT_SHARE * (problem.upper - problem.lower)
    shift = step * (1.0 if placement == "shifted" else (-1.0) ** np.arange(problem.dim))
    leaves_box = problem.optimum_x is not None and (problem.optimum_x + shift > problem.upper).any()
    return np.asarray(shift - 2 * step if leaves_box else shift)  # Schwefel's and Eggholder's lie near the top


def _one_or_each(values: tuple[Any, ...]) -> Any:
    return values[0] if len(values) == 1 else list(values) or None


@functools.lru_cache(maxsize=256)  # a study goes round its problems, which may be 100, once for each run
def _formula(spec: ProblemSpec) -> Problem:
    optimum_x = spec.optimum_x * spec.dim if len(spec.optimum_x) == 1 else spec.optimum_x or None
    box = _one_or_each(spec.bounds) or DEFAULT_BOUNDS
    more: dict[str, Any] = {"constraints": spec.constraints, "integrality": spec.integrality or None}
    more |= {"tolerance": spec.tolerance, "optimum_x": optimum_x, "optimum_f": spec.optimum_f}
    return formula(spec.formula, spec.dim, box, spec.maximize, **more)


def _placed(spec: ProblemSpec) -> tuple[Any, int | None]:
    """A benchmark's whole shift, and its rotation."""
    if spec.placement not in PLACEMENTS:
        raise unknown("placement", spec.placement, PLACEMENTS)
    rotation = ROTATION_SEED if spec.rotation is None and spec.placement == "rotated" else spec.rotation
    shift = _one_or_each(spec.shift)
    if spec.placement != "published":
        home = benchmark(spec.function, spec.dim, bounds=_one_or_each(spec.bounds), shift=shift)
        shift = _placement_shift(spec.placement, home) + np.asarray(shift or 0.0)
    return shift, rotation


@functools.lru_cache(maxsize=32)  # quick to make again, and a rotation can take megabytes
def _benchmark(spec: ProblemSpec) -> Problem:
    shift, rotation = _placed(spec)
    problem = benchmark(spec.function, spec.dim, bounds=_one_or_each(spec.bounds), shift=shift, rotation=rotation)
    problem.restrict(spec.constraints, spec.integrality or None, spec.tolerance)
    problem.optima = [x for x in problem.optima if (problem.rounded(x) == x).all() and not problem.violation_at(x)]
    problem.optimum_x = problem.optima[0] if problem.optima else None
    problem.optimum_f = problem.optimum_f if problem.optima else None
    return problem


@functools.cache
def _design(spec: ProblemSpec) -> Problem:
    return benchmark(spec.function, spec.dim)


@functools.lru_cache(maxsize=256)
def _of_a_suite(spec: ProblemSpec) -> Problem:
    return suite_problem(spec.function, spec.dim, spec.instance)


@functools.lru_cache(maxsize=4096)
def _optimum_value(spec: ProblemSpec) -> float:
    """BBOB's is the same in every dimension, and the smallest is by far the quickest to make."""
    return suite_problem(spec.function, dim_range(spec.function)[0], spec.instance).optimum_f or 0.0
