"""Swarm optimisation: compiled algorithms, benchmarks, studies and statistics."""

from swarmcore.algorithms import ALGORITHMS
from swarmcore.engine.run import Run, optimize
from swarmcore.errors import InputError
from swarmcore.problems.benchmarks import benchmark
from swarmcore.problems.problem import Problem

__all__ = ["ALGORITHMS", "InputError", "Problem", "Run", "benchmark", "optimize"]
