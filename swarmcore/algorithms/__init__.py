"""The registry of algorithms, and which of them fit a problem."""

from collections.abc import Iterator, Mapping

from swarmcore.algorithms.ants.abc_aco import ABC_ACO
from swarmcore.algorithms.ants.acor import ACOR
from swarmcore.algorithms.bees.abc import ABC
from swarmcore.algorithms.bees.bsf_abc import BSF_ABC
from swarmcore.algorithms.bees.cabc_memetic import CABC_MEMETIC
from swarmcore.algorithms.bees.cabc_tabu import CABC_TABU
from swarmcore.algorithms.bees.gabc import GABC
from swarmcore.algorithms.bees.vabc import VABC
from swarmcore.algorithms.evolution.cma_es import CMA_ES
from swarmcore.algorithms.evolution.de import DE
from swarmcore.algorithms.evolution.ga import GA
from swarmcore.algorithms.evolution.lshade import LSHADE
from swarmcore.algorithms.others.firefly import FIREFLY
from swarmcore.algorithms.others.gwo import GWO
from swarmcore.algorithms.others.random_search import RANDOM
from swarmcore.algorithms.particles.acmpso import ACMPSO
from swarmcore.algorithms.particles.cpso import CPSO
from swarmcore.algorithms.particles.crpso import CRPSO
from swarmcore.algorithms.particles.pso import PSO
from swarmcore.algorithms.particles.qpso import QPSO
from swarmcore.errors import InputError, refuse, unknown
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.spaces import BOX, Space
from swarmcore.messages import joined, message
from swarmcore.problems.problem import Problem

BUILT_IN = (
    *(ABC, CABC_MEMETIC, CABC_TABU, VABC, BSF_ABC, GABC),
    *(PSO, CPSO, CRPSO, QPSO, ACMPSO),
    *(ACOR, ABC_ACO),
    *(GWO, FIREFLY),
    *(RANDOM, DE, LSHADE, GA, CMA_ES),
)
COMMON_ALGORITHMS = ("abc", "pso", "acor", "ga", "de", "lshade", "cma-es")
"""Offered first, and compiled first."""
REGISTRY = {algorithm.key: algorithm for algorithm in BUILT_IN}
"""Every algorithm by its key, whatever it searches. Plugins are added here."""


def algorithms_in(space: Space) -> dict[str, Algorithm]:
    """The algorithms that fit the problems of this space, by key."""
    return {key: algorithm for key, algorithm in REGISTRY.items() if algorithm.space == space}


class _BoxAlgorithms(Mapping[str, Algorithm]):
    """A read-only view of the registry, so that it also shows plugins that are registered later."""

    def __getitem__(self, key: str) -> Algorithm:
        if REGISTRY[key].space != BOX:
            raise KeyError(key)
        return REGISTRY[key]

    def __iter__(self) -> Iterator[str]:
        return iter(algorithms_in(BOX))

    def __len__(self) -> int:
        return len(algorithms_in(BOX))

    def __reversed__(self) -> Iterator[str]:
        return reversed(self.copy())

    def __or__(self, other: Mapping[str, Algorithm]) -> dict[str, Algorithm]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Algorithm]) -> dict[str, Algorithm]:
        return {**other, **self}

    def __repr__(self) -> str:
        return repr(self.copy())

    def copy(self) -> dict[str, Algorithm]:
        return algorithms_in(BOX)


ALGORITHMS: Mapping[str, Algorithm] = _BoxAlgorithms()
"""The algorithms for one objective in a box, by key."""


def algorithms_for(problem: Problem) -> list[str]:
    """List the algorithms that can run on a problem.

    Args:
        problem: A `Problem`, such as one from `benchmark` or `formula`.

    Returns:
        Their keys, as `optimize` takes them. Registered plugins are included.

    Examples:
        >>> import swarmcore as sc
        >>> keys = sc.algorithms_for(sc.benchmark("sphere"))
        >>> "pso" in keys, "de" in keys
        (True, True)
    """
    if not isinstance(problem, Problem):
        raise refuse("problem", problem, "a Problem, such as benchmark('sphere', dim=2)")
    return list(algorithms_in(problem.space))


def check_fit(algorithm: Algorithm, problem: Problem) -> None:
    """Refuse an algorithm that cannot search the problem's space, and name those that can."""
    if isinstance(problem, Problem) and algorithm.space == problem.space:
        return
    fitting = algorithms_for(problem)  # It refuses anything that is not a Problem.
    listed = message(", ".join(fitting), ", ".join(REGISTRY[key].short_name for key in fitting))
    cause = f" searches {algorithm.space.title}, but this problem's solutions are {problem.space.title}. "
    subject = message(algorithm.key, algorithm.short_name)
    raise InputError(joined(subject, cause, "The algorithms that fit: ", listed or "none", "."), "algorithm")


def find_algorithm(key: object) -> Algorithm:
    if not isinstance(key, str) or key not in REGISTRY:
        raise unknown("algorithm", key, REGISTRY)
    return REGISTRY[key]
