"""The wolves, the fireflies and the particles' neighbourhoods against pygmo and NiaPy, by distribution of results."""

import functools
from dataclasses import replace

import numpy as np
import pygmo
from niapy.algorithms.basic import FireflyAlgorithm
from niapy.problems import Problem
from niapy.task import Task

import swarmcore as sc
from swarmcore.engine.driver import Budget, Driver
from swarmcore.stats.ranks import rank_sum

DIM, SEEDS = 10, range(1, 41)
FUNCTIONS = ("rastrigin", "ackley", "griewank", "rosenbrock")
CONSTRICTED = {"w_max": 0.7298, "w_min": 0.7298, "c1": 1.49618, "c2": 1.49618, "v_max": 0.5, "wall": "stop"}
PYGMO_TOPOLOGIES = {"global": 1, "ring": 2, "grid": 3}


@functools.cache
def benchmark(function):
    """Ours, in pygmo's box."""
    low, high = (ends[0] for ends in pygmo.problem(getattr(pygmo, function)(DIM)).get_bounds())
    return sc.benchmark(function, DIM, bounds=(low, high))


def ours(algorithm, params, budget, function, seed):
    driver = Driver(benchmark(function), algorithm, params, budget, seed)
    driver.advance()
    return driver.best_f


def by_pygmo(make, size, function, seed):
    # With one seed for both, the algorithm would draw again the very numbers that placed the population.
    population = pygmo.population(getattr(pygmo, function)(DIM), size, seed=1000 + seed)
    return pygmo.algorithm(make(seed=seed)).evolve(population).champion_f[0]


class ForNiaPy(Problem):
    def __init__(self, problem):
        super().__init__(DIM, problem.lower, problem.upper)
        self.problem = problem

    def _evaluate(self, x):
        return self.problem(x)


def by_niapy(iterations, function, seed):
    """Its distances are not scaled to the box, and it shrinks α before the first iteration."""
    problem, theta = benchmark(function), 1e-5 ** (1 / (iterations - 1))
    gamma = 1 / (problem.upper[0] - problem.lower[0]) ** 2
    fireflies = FireflyAlgorithm(20, alpha=1 / theta, gamma=gamma, theta=theta, seed=seed)
    return fireflies.run(Task(ForNiaPy(problem), max_iters=iterations))[1]


def deaf_to_itself(pso):
    """pygmo leaves a particle out of its own neighbourhood."""

    def allocate(p, problem):
        state = pso.allocate(p, problem)
        return state._replace(informants=state.informants[:, 1:].copy())

    return replace(pso, allocate=allocate)


def pairs():
    gwo, pso, firefly = (sc.ALGORITHMS[key] for key in ("gwo", "pso", "firefly"))
    peer = functools.partial(by_pygmo, functools.partial(pygmo.gwo, gen=50), 30)
    for leaders in ("each-move", "each-iteration"):
        yield f"`gwo` with `leaders={leaders}`, pygmo", (gwo, {"leaders": leaders}, Budget(max_iters=50)), peer
    for topology, code in PYGMO_TOPOLOGIES.items():
        peer = functools.partial(by_pygmo, functools.partial(pygmo.pso, gen=250, neighb_type=code, neighb_param=2), 40)
        setting = CONSTRICTED | {"topology": topology}, Budget(max_iters=250)
        yield f"`pso` with `topology={topology}`, pygmo", (pso, *setting), peer
        if topology != "global":
            yield "The same, with a particle left out of its own neighbourhood", (deaf_to_itself(pso), *setting), peer
    yield "`firefly`, NiaPy", (firefly, {}, Budget(max_iters=30)), functools.partial(by_niapy, 30)


def measure():
    for what, setting, peer in pairs():
        parts = []
        for function in FUNCTIONS:
            own = np.array([ours(*setting, function, seed) for seed in SEEDS])
            theirs = np.array([peer(function, seed) for seed in SEEDS])
            medians = f"{np.median(own):.3g} and {np.median(theirs):.3g}"
            parts.append(f"{function.title()} {medians} (p = {rank_sum(own, theirs)[0]:.2g})")
        yield f"{what}: median errors", ", ".join(parts)
