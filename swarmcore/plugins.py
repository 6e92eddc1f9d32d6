"""Users' own algorithms and objectives, written in Python and loaded on the machine that runs them."""

import inspect
import re
import runpy
import traceback
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from swarmcore.algorithms import BUILT_IN, REGISTRY, in_python
from swarmcore.errors import InputError, refuse
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.parameters import Parameter
from swarmcore.problems.benchmarks import BENCHMARKS
from swarmcore.problems.kinds import built_in_kinds
from swarmcore.problems.problem import Problem
from swarmcore.problems.suites import COLLECTIONS
from swarmcore.snapshots.snapshot import Registered

Steps = TypeVar("Steps", bound=Callable[..., Iterator[object]])

FAMILY = "Yours"
OBJECTIVES: dict[str, Registered] = {}
"""Each holds a `Problem`."""
STEPS: dict[str, Registered] = {}
"""Each holds the arguments of `as_algorithm`."""
LOADED: set[Path] = set()

# No plugin has ever had these keys, and the papers rest on them. Any other may have been a plugin's before it was ours.
_RESERVED_ALGORITHMS = (
    *("abc", "cabc-memetic", "cabc-tabu", "vabc", "bsf-abc", "gabc", "pso", "cpso", "crpso", "qpso", "acmpso"),
    *("acor", "abc-aco", "random", "de", "cma-es"),
)
_RESERVED_FUNCTIONS = (*BENCHMARKS, "formula")


def _check_key(key: object, reserved: Collection[str]) -> None:
    if not isinstance(key, str) or not re.fullmatch(r"[a-z][a-z0-9-]{0,39}", key) or key in reserved:
        raise refuse("key", key, "a new name of up to 40 lower-case letters, digits and hyphens")


def _note(key: str, built_in: bool) -> str:
    return f"Your {key} takes the place of the built-in {key}; rename yours to have both." if built_in else ""


def note_on_algorithm(key: str) -> str:
    """A warning if a plugin with this key would hide a built-in algorithm, and otherwise no text."""
    return _note(key, any(algorithm.key == key for algorithm in BUILT_IN))


def note_on_objective(key: str) -> str:
    return _note(key, key in built_in_kinds() or key in COLLECTIONS)


def look_afresh() -> None:
    """Runs planned from here on see the user's code as it then is, with its variables and helpers."""
    Registered.forget_all()


def as_algorithm(key: str, name: str, steps: Steps, parameters: tuple[Parameter, ...]) -> Algorithm:
    return in_python.declare(
        steps,
        parameters,
        key=key,
        name=name or key,
        family=FAMILY,
        summary=" ".join(f"{inspect.getdoc(steps) or 'Your own algorithm.'} {note_on_algorithm(key)}".split()),
        source="Your own code",
        pseudocode=(in_python.START_MOVE, "Repeat:", in_python.MOVE, in_python.PROBE_MOVE),
        nanoseconds=(30_000.0, 20.0),
    )


def register(key: str, *, name: str = "", parameters: Sequence[Parameter] = ()) -> Callable[[Steps], Steps]:
    """Make a decorator that adds your own algorithm, written as a Python generator.

    The generator is called as `steps(search, **parameters)`, and yields before each iteration. Its docstring becomes
    the algorithm's summary.

    Args:
        key: A new name, of up to 40 lower-case letters, digits and hyphens.
        name: What people read. The default is the key.
        parameters: An `Integer`, `Real`, `Choice` or `Switch` for each parameter of the generator.

    Returns:
        The decorator. It registers the generator, and returns it unchanged.

    Examples:
        >>> import swarmcore as sc
        >>> @sc.register("climber", parameters=[sc.Real("step", 0.5, 0, 10)])
        ... def climber(search, step):
        ...     search.add(search.rng.uniform(search.lower, search.upper))
        ...     while True:
        ...         yield
        ...         search.move(0, search.positions[0] + step * search.rng.normal(size=search.dim))
        >>> sc.optimize(sc.benchmark("sphere"), "climber", {"step": 2}, max_evals=100, seed=1).evaluations
        100
    """
    _check_key(key, _RESERVED_ALGORITHMS)
    for parameter in parameters:
        if not isinstance(parameter, Parameter) or not parameter.name.isidentifier():
            raise refuse("parameter", parameter, "an Integer, Real, Choice or Switch with a Python name")
        parameter.check(parameter.default)

    def add(steps: Steps) -> Steps:
        if not bool(inspect.isgeneratorfunction(steps)):
            raise InputError(f"{key} must be a generator: put `yield` before each iteration.", "algorithm")
        try:
            inspect.signature(steps).bind(None, **{parameter.name: None for parameter in parameters})
        except TypeError as error:
            raise InputError(f"{key} must take the search and its parameters: {error}.", "algorithm") from None
        parts = key, name, steps, tuple(parameters)
        REGISTRY[key], STEPS[key] = as_algorithm(*parts), Registered(f"the algorithm {key}", parts)
        if note := note_on_algorithm(key):
            warnings.warn(note, stacklevel=2)
        return steps

    return add


def register_objective(key: str, problem: Problem) -> None:
    """Give a problem a key, so that the pages, study specs and the command line can use it.

    Args:
        key: A new name, of up to 40 lower-case letters, digits and hyphens.
        problem: The `Problem`.

    Examples:
        >>> import swarmcore as sc
        >>> sc.register_objective("bowl", sc.formula("x^2 + 2*y^2"))
        >>> spec = {"algorithms": ["pso"], "problems": ["bowl"], "runs": 2, "max_evals": 100}
        >>> len(sc.run_study(spec, store=False).table)
        2
    """
    _check_key(key, _RESERVED_FUNCTIONS)
    if not isinstance(problem, Problem):
        raise refuse("problem", problem, "a Problem")
    OBJECTIVES[key] = Registered(f"the objective {key}", problem)
    if note := note_on_objective(key):
        warnings.warn(note, stacklevel=2)


def load_plugin(file: str | Path) -> None:
    """Run a Python file, once, for what it registers."""
    path = Path(file).resolve()
    if path in LOADED:
        return
    if not path.is_file():
        raise InputError(f"The plugin {file} is not a file.", "plugin")
    before = REGISTRY | OBJECTIVES
    try:
        runpy.run_path(str(path), run_name="swarmlab_plugin")
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f" at line {lines[-1]}" if lines else ""
        raise InputError(f"The plugin {file} failed{place}: {type(error).__name__}: {error}", "plugin") from error
    if all(before.get(key) is value for key, value in (REGISTRY | OBJECTIVES).items()):
        raise InputError(f"The plugin {file} calls neither register nor register_objective.", "plugin")
    LOADED.add(path)
