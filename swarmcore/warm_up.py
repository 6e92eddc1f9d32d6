"""Compiles every kernel into the disk cache: `python -m swarmcore.warm_up`."""

import os

from swarmcore.algorithms import BUILT_IN
from swarmcore.engine.run import optimize
from swarmcore.problems.benchmarks import benchmark


def warm_up() -> None:
    sphere = benchmark("sphere")
    sphere([0.0, 0.0])
    for algorithm in BUILT_IN:
        optimize(sphere, algorithm.key, max_iters=1, seed=0)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    warm_up()
