"""The registry of algorithms."""

from collections.abc import Mapping
from types import MappingProxyType

from swarmcore.algorithms.abc import ABC
from swarmcore.algorithms.cabc_memetic import CABC_MEMETIC
from swarmcore.algorithms.pso import PSO
from swarmcore.engine.declaration import Algorithm
from swarmcore.errors import unknown

BUILT_IN = (ABC, CABC_MEMETIC, PSO)
REGISTRY = {algorithm.key: algorithm for algorithm in BUILT_IN}
ALGORITHMS: Mapping[str, Algorithm] = MappingProxyType(REGISTRY)


def find_algorithm(key: object) -> Algorithm:
    if not isinstance(key, str) or key not in REGISTRY:
        raise unknown("algorithm", key, REGISTRY)
    return REGISTRY[key]
