"""The built-in kinds of problem, and how a function's key leads to its kind."""

import functools
from typing import Any, TypeAlias

import numpy as np

from swarmcore.errors import InputError, refuse, unknown
from swarmcore.plugins import OBJECTIVES, note_on_objective
from swarmcore.problems.benchmarks import BENCHMARKS, check_dim, classic_problem, unknown_function
from swarmcore.problems.designs import DESIGNS, design_problem
from swarmcore.problems.formula_problem import DEFAULT_BOUNDS, formula
from swarmcore.problems.kinds import KINDS, Entry, Kind
from swarmcore.problems.problem import Problem
from swarmcore.problems.suite_problem import library_version, suite_problem
from swarmcore.problems.suites import COLLECTIONS, SUITE_FUNCTIONS, SUITES, StandardSuite
from swarmcore.studies import options as o

Spec: TypeAlias = Any
"""A `ProblemSpec`. Its module imports this one."""
FORMULA = "formula"
GIVEN = "python:"
"""With its name, the `function` of a `Problem` that was given as an object. No key has a colon."""
COMMON = ("sphere", "rastrigin", "rosenbrock", "ackley", "griewank", "schwefel")
SHIFT_SHARE, ROTATION_SEED = 0.1, 1


def _one_or_each(values: tuple[Any, ...]) -> Any:
    return values[0] if len(values) == 1 else list(values) or None


def _entry(title: str, about: str, low: int, high: int, group: str) -> Entry:
    return Entry(title, about, range(low, high + 1), group, f"{about} Dimension {low} only." if low == high else about)


def shift_and_rotation(spec: Spec) -> tuple[Any, int | None]:
    """A classic function's whole shift and its rotation, with what its `placement` adds."""
    if spec.placement not in o.PLACEMENTS:
        raise unknown("placement", spec.placement, o.PLACEMENTS)
    rotation = ROTATION_SEED if spec.rotation is None and spec.placement == "rotated" else spec.rotation
    shift = _one_or_each(spec.shift)
    if spec.placement == "published":
        return shift, rotation
    home = classic_problem(spec.function, spec.dim, _one_or_each(spec.bounds), shift)
    step = SHIFT_SHARE * (home.upper - home.lower)
    added = step * (1.0 if spec.placement == "shifted" else (-1.0) ** np.arange(home.dim))
    if home.optimum_x is not None and (home.optimum_x + added > home.upper).any():
        added = added - 2 * step  # Schwefel's and Eggholder's optima lie near the top of the box.
    return added + np.asarray(shift or 0.0), rotation


@functools.lru_cache(maxsize=32)  # These are quick to make again, and a rotation can take megabytes.
def _build_classic(spec: Spec) -> Problem:
    problem = classic_problem(spec.function, spec.dim, _one_or_each(spec.bounds), *shift_and_rotation(spec))
    problem.restrict(spec.constraints, spec.integrality or None, spec.tolerance)
    problem.optima = [x for x in problem.optima if (problem.rounded(x) == x).all() and not problem.violation_at(x)]
    problem.optimum_x = problem.optima[0] if problem.optima else None
    problem.optimum_f = problem.optimum_f if problem.optima else None
    return problem


@functools.lru_cache(maxsize=256)  # A study goes round its problems, which may be 100, once for each run.
def _build_formula(spec: Spec) -> Problem:
    optimum_x = spec.optimum_x * spec.dim if len(spec.optimum_x) == 1 else spec.optimum_x or None
    box = _one_or_each(spec.bounds) or DEFAULT_BOUNDS
    more: dict[str, Any] = {"constraints": spec.constraints, "integrality": spec.integrality or None}
    more |= {"tolerance": spec.tolerance, "optimum_x": optimum_x, "optimum_f": spec.optimum_f}
    return formula(spec.formula, spec.dim, box, spec.maximize, **more)


def _make_design(key: str, dim: object) -> Problem:
    if dim is not None:
        check_dim(key, dim, (DESIGNS[key].dim,) * 2)
    return design_problem(key)


def _suite_kind(suite: StandardSuite) -> Kind:
    def build(spec: Spec) -> Problem:
        return suite_problem(spec.function, spec.dim, spec.instance)

    entries = {}
    for key in COLLECTIONS[suite.key]:
        each = SUITE_FUNCTIONS[key]
        hint, label = f"{each.about} Dimension {each.dims_in_words}.", f"{each.short} {each.name}"
        sets = each.group.key, suite.key
        entries[key] = Entry(each.title, each.about, each.dims, each.group.title, hint, label, sets)
    options, shared = (o.INSTANCE, o.START) if suite.has_instances else (o.START,), functools.lru_cache(256)(build)
    return Kind(lambda: entries, options, shared, suite.title, suite_problem, build, lambda: [library_version()])


def _plugin_entries() -> dict[str, Entry]:
    entries = {}
    for key, registered in OBJECTIVES.items():
        dim, space = registered.thing.dim, registered.thing.space
        hint = f"From a plugin. Dimension {dim} only. {note_on_objective(key)}".strip()
        entries[key] = Entry(key, dims=(dim,), hint=hint, space=space)
    return entries


def _build_users(spec: Spec) -> Problem:
    """The user's own `Problem`, whether it was registered or given."""
    if spec.registered is None:
        cause = f"{spec.title} was a Problem given in Python, and no file or link holds its code."
        raise InputError(f"{cause} To run it, put the Problem in the list of problems again.", "function")
    own: Problem = spec.registered.thing
    if spec.dim != own.dim:
        raise refuse("dim", spec.dim, f"{own.dim} for {spec.title}")
    return own


def _refuse_unknown(spec: Spec) -> Problem:
    raise unknown_function(spec.function, function_titles())


_CLASSICS = {
    key: _entry(each.title, each.about, *each.dims, "Common" if key in COMMON else each.suite)
    for key, each in BENCHMARKS.items()
}
_DESIGNS = {
    key: _entry(each.title, each.about, each.dim, each.dim, "With constraints or whole numbers")
    for key, each in DESIGNS.items()
}
_FORMULAS = {FORMULA: Entry("Your formula", hint="Type any function of the coordinates.")}
_PLACING, _OPTIMUM = (o.BOUNDS, o.PLACEMENT, o.SHIFT, o.ROTATION), (o.MAXIMIZE, o.OPTIMUM_F, o.OPTIMUM_X)
_build_design = functools.cache(lambda spec: _make_design(spec.function, spec.dim))

CLASSIC = Kind(lambda: _CLASSICS, (*_PLACING, *o.RESTRICTIONS), _build_classic, make=classic_problem)
KINDS.extend(
    [
        CLASSIC,
        Kind(lambda: _DESIGNS, (o.START,), _build_design, "Design", _make_design),
        *map(_suite_kind, SUITES.values()),
        Kind(_plugin_entries, (o.START,), _build_users),  # A new kind goes above this, so that plugins keep their keys.
        Kind(lambda: _FORMULAS, (o.TEXT, o.BOUNDS, *_OPTIMUM, *o.RESTRICTIONS), _build_formula),
    ]
)
# These two list no functions. A saved study opens even if its function is unknown here.
_GIVEN, _UNKNOWN = Kind(dict, (o.START,), _build_users), Kind(dict, o.OPTIONS, _refuse_unknown)


def kind_of(function: str) -> Kind:
    unlisted = _GIVEN if function.startswith(GIVEN) else _UNKNOWN
    return next((kind for kind in reversed(KINDS) if function in kind.entries()), unlisted)


def entry_of(function: str) -> Entry:
    return kind_of(function).entries().get(function) or Entry(function.removeprefix(GIVEN))


def function_titles() -> dict[str, str]:
    """The title of every function, by its key."""
    return {key: entry.title for kind in KINDS for key, entry in kind.entries().items()}
