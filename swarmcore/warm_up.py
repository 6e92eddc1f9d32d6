"""Compiles every kernel into the disk cache: `python -m swarmcore.warm_up`."""

import os
import subprocess
import sys

import numpy as np

from swarmcore.algorithms import BUILT_IN, COMMON_ALGORITHMS, REGISTRY
from swarmcore.engine.driver import Budget
from swarmcore.engine.run import optimize
from swarmcore.kernels.gate import GATE
from swarmcore.kernels.jit import is_on_disk
from swarmcore.kernels.search import _progress
from swarmcore.parent import leave_with
from swarmcore.problems.benchmarks import benchmark
from swarmcore.problems.problem import Problem
from swarmcore.problems.wiener import Structure
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.teaching.chaos import samplings
from swarmcore.watching.trace import record_trace

# The first picture's colony comes third, when the server that is compiling it will have done so. The memetic colony
# is on Compare's and Tune's first pictures, so it does not wait for all the common ones.
LIKELIEST = tuple(
    dict.fromkeys(("pso", "acor", "abc", "cabc-memetic", *COMMON_ALGORITHMS, "random", "gabc", "qpso", "cpso"))
)


def _compile_algorithms(keys: list[str]) -> None:
    """One kernel serves every objective, with or without recording, so one run is enough."""
    sphere = benchmark("sphere")
    for key in keys:
        sphere(optimize(sphere, key, max_iters=1, seed=0).best_x)


def _compile_picture(key: str) -> None:
    run = RunSpec(ProblemSpec("rastrigin"), Config.of(key), Budget(max_iters=1), 0)
    run.problem.build()(record_trace(run).best_x)


def is_first_start() -> bool:
    return not is_on_disk(REGISTRY["abc"].advance)


def compile_first_picture() -> None:
    """The colony comes first and alone. A warm-up in the background begins with the rest, so they share the work."""
    optimize(Problem(sum, [(0, 1)]), "abc", max_iters=1, seed=0)
    _compile_picture("abc")


def _compile_helpers() -> None:
    _progress(np.ones(1, GATE)[0])  # only plugins ask for it
    structure, record = Structure(), np.ones(10)
    structure.problem(record, record, (-1, 1))
    structure.simulate(np.zeros(len(structure.names)), record)
    samplings(0)


def warm_up() -> None:
    _compile_picture("pso")
    _compile_algorithms(list(LIKELIEST))
    _compile_helpers()
    _compile_algorithms([algorithm.key for algorithm in BUILT_IN if algorithm.key not in LIKELIEST])


def start_in_background() -> "subprocess.Popen[bytes]":
    """Warm up in another process, which gives way to other work and ends with this one.

    Each copy of the package has its own cache. So the child searches our path, and -P keeps its working
    directory, which may hold the sources, off the front.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "swarmcore.warm_up", str(os.getpid())],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(each or os.curdir for each in map(str, sys.path))},
        stdin=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        leave_with(int(sys.argv[1]))
    if hasattr(os, "nice"):
        os.nice(10)
    warm_up()
