"""A function of a suite as a problem, evaluated by IOHexperimenter's `ioh`."""

import functools
import numbers
from collections.abc import Callable
from importlib import metadata, resources
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.errors import InputError, refuse, whole_number
from swarmcore.problems.problem import Problem
from swarmcore.problems.suites import BBOB, MAX_INSTANCE, SUITE_FUNCTIONS

_STRETCHES = {"cec2022-3": 100 / 0.5, "cec2022-5": 100 / 5.12}
"""`ioh` shrinks these about the optimum. The organisers' code, which published results come from, does not."""


@functools.cache
def library_version() -> str:
    return f"ioh {metadata.version('ioh')}"


def _first_composition(dim: int) -> Callable[[Floats], float]:
    """CEC 2022's F9 from the data that `ioh` ships, since its own F9 is not the organisers'."""
    folder = resources.files("ioh") / "static" / "cec_transformations" / "2022"
    centres = np.loadtxt((folder / "shift_data_9.txt").read_text().splitlines())[:5, :dim]
    turns = np.loadtxt((folder / f"M_9_D{dim}.txt").read_text().splitlines())[: 5 * dim].reshape(5, dim, dim)
    turns[0] *= 2.048 / 100
    turns[4] = np.eye(dim)
    first, ellipsoid = np.arange(dim) == 0, 1e6 ** np.linspace(0, 1, dim)
    cigar, discus = np.where(first, 1, 1e6), np.where(first, 1e6, 1)
    steepness = np.array([np.zeros(dim), 1e-6 * ellipsoid, 1e-26 * cigar, 1e-6 * discus, 1e-6 * ellipsoid])
    reaches, biases = 2.0 * dim * np.arange(10, 60, 10) ** 2, np.array([0.0, 200, 300, 100, 400])

    def composition(x: Floats) -> float:
        away = x - centres
        z = (turns @ away[:, :, None])[:, :, 0]
        values, valley = (steepness * z * z).sum(axis=1) + biases, z[0] + 1
        bend = valley[:-1] ** 2 - valley[1:]
        values[0] = 100 * bend @ bend + z[0, :-1] @ z[0, :-1]
        distances = np.maximum((away * away).sum(axis=1), 1e-198)
        weights = np.exp(-distances / reaches) / np.sqrt(distances) + 1e-300
        return float(weights @ values / weights.sum()) + 2300.0

    return composition


class SuiteProblem(Problem):
    """A function of a suite. It holds its own `ioh` object, which counts its calls, so a copy makes another."""

    def __init__(self, key: str, dim: int, instance: int) -> None:
        import ioh  # only those who use a suite wait for it

        function = SUITE_FUNCTIONS[key]
        family: Any = ioh.problem.BBOB if function.suite is BBOB else ioh.problem.CEC2022
        made = family.create(function.log_id, instance, dim)
        best, stretch = np.array(made.optimum.x), _STRETCHES.get(key)

        def plain(x: Floats) -> Any:
            return made(x.tolist())  # which it reads faster than an array

        def stretched(x: Floats) -> Any:
            return plain(best + (x - best) * stretch)

        evaluate = _first_composition(dim) if key == "cec2022-9" else stretched if stretch else plain
        box = np.tile((-function.suite.edge, function.suite.edge), (dim, 1))
        super().__init__(evaluate, box, name=key, optimum_x=best, optimum_f=made.optimum.y)
        self.rebuild = functools.partial(SuiteProblem, key, dim, instance)

    @property
    def is_predictable(self) -> bool:
        return True

    @property
    def nanoseconds(self) -> float:
        return 20_000.0 if self.name == "cec2022-9" else 2500.0 + 100.0 * self.dim + 2.0 * self.dim**2


def suite_problem(key: str, dim: object, instance: object = None) -> Problem:
    function, dim = SUITE_FUNCTIONS[key], 2 if dim is None else dim
    if not isinstance(dim, numbers.Real) or dim not in function.dims:
        raise refuse("dim", dim, f"{function.dims_in_words} for {key}")
    number = 1 if instance is None else whole_number("instance", instance, 1, MAX_INSTANCE)
    if number != 1 and not function.suite.has_instances:
        raise InputError(f"instance is {number}, but {function.suite.title} has only one of each function.", "instance")
    return SuiteProblem(key, whole_number("dim", dim, 1, function.dims[-1]), number)
