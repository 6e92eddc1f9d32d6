"""Deb's real-coded genetic algorithm."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.common import clip_to_box, draw_index, index_of_best, start_move
from swarmcore.algorithms.evolution import moves as evolution
from swarmcore.algorithms.evolution import named
from swarmcore.arrays import Floats, Record
from swarmcore.kernels.declaration import Algorithm, MoveKind, Shape
from swarmcore.kernels.draws import uniform
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import copy, evaluate, is_starting, next_iteration, record
from swarmcore.kernels.jit import entry, inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Integer, Real
from swarmcore.problems.problem import Problem

CHILD = 1


class Brood(NamedTuple):
    """`beta` belongs to the couple in hand, and `delta` to its child."""

    population: evolution.Population
    parents_f: Floats
    beta: Floats
    delta: Floats

    @property
    def x(self) -> Floats:
        return self.population.x

    @property
    def f(self) -> Floats:
        return self.population.f


def _allocate(p: Record, problem: Problem) -> Brood:
    size, dim = p["population"], problem.dim
    return Brood(evolution.new_population(size, dim), np.zeros(size), *np.zeros((2, dim)))


@inlined
def _tournament(rng: Generator, f: Floats) -> int:
    one = draw_index(rng, len(f))
    other = evolution.draw_other(rng, len(f), one, one, one)
    return other if f[other] < f[one] else one


@kernel
def _draw_spreads(rng: Generator, beta: Floats, chance: float, eta: float) -> None:
    """Simulated binary crossover. The children's gap is β times their parents', so a negative β swaps them."""
    crosses = uniform(rng) < chance
    for d in range(len(beta)):
        beta[d] = 1.0
        way = uniform(rng) if crosses else 1.0
        if way < 0.5:
            u = uniform(rng)
            spread = (2.0 * u if u <= 0.5 else 0.5 / (1.0 - u)) ** (1.0 / (eta + 1.0))
            beta[d] = spread if way < 0.25 else -spread


@inlined
def _draw_mutations(rng: Generator, delta: Floats, chance: float, eta: float) -> None:
    """Polynomial mutation, in widths of the box."""
    for d in range(len(delta)):
        delta[d] = 0.0
        if uniform(rng) < chance:
            u = uniform(rng)
            size = 1.0 - (2.0 * min(u, 1.0 - u)) ** (1.0 / (eta + 1.0))
            delta[d] = -size if u < 0.5 else size


@inlined
def _bear(gate: Record, brood: Brood, i: int, first: int, second: int) -> None:
    """The child of two parents becomes individual i."""
    population, beta, delta = brood.population, brood.beta, brood.delta
    x, mate, raw = population.parents[first], population.parents[second], population.mutant
    for d in range(gate.dim):
        raw[d] = x[d] + (1.0 - beta[d]) / 2.0 * (mate[d] - x[d]) + delta[d] * gate.width[d]
    note(gate, mate=mate, beta=beta, delta=delta, width=gate.width, raw=raw)
    clip_to_box(gate, raw, population.candidate)
    f = evaluate(gate, CHILD, population.candidate)
    record(gate, CHILD, i, x, population.candidate, brood.parents_f[first], f, f < brood.parents_f[first])
    evolution.place(gate, population, i, f)


@entry
def advance(gate: Record, rng: Generator, brood: Brood, p: Record) -> None:
    population, size = brood.population, len(brood.parents_f)
    if is_starting(gate):
        evolution.scatter(gate, rng, population, size)
    while next_iteration(gate):
        evolution.become_parents(gate, population)
        copy(population.f, brood.parents_f, size)
        survivor, first, second = index_of_best(population.f), 0, 0
        for child in range(size - 1):
            if child % 2:
                first, second = second, first
            else:
                first, second = _tournament(rng, brood.parents_f), _tournament(rng, brood.parents_f)
                _draw_spreads(rng, brood.beta, p.crossover, p.eta_c)
            _draw_mutations(rng, brood.delta, p.mutations / gate.dim, p.eta_m)
            _bear(gate, brood, child + (child >= survivor), first, second)


_CHILD_MOVE = MoveKind(
    CHILD,
    "Breeding",
    "  Cross them into two children, and mutate each",
    "Tournament winners x and y have a child. β = 1 is no crossover, δ = 0 no mutation. Along x₍{j}₎, which is W wide:",
    (Equation("raw = origin + (1 - beta) / 2 * (mate - origin) + delta * width", "crossover", "mutation"),),
    vectors=("mate", "beta", "delta", "width", "raw"),
    symbols={"mate": "y", "delta": "δ", "width": "W"},
    shapes=(Shape("link", "origin", "parent x"), Shape("link", "mate", "mate y")),
    effect="always",
    if_kept="The child beats x: f = {after} against {before}.",
    if_refused="The child lives on, though f = {after} does not beat x's {before}.",
)

GA = Algorithm(
    key="ga",
    name="Genetic algorithm",
    short="GA",
    settings=named.GA,
    family="Evolution",
    summary="The fitter become parents, whose children mix their coordinates, mutate a little and replace them.",
    source="Deb's real-coded form, with the crossover of Deb and Agrawal 1995, from public descriptions",
    parameters=(
        Integer("population", 50, 2, 10_000, "Individuals in a generation.", (2, 200), title="Population"),
        Real(
            "crossover",
            0.9,
            0.0,
            1.0,
            "Chance that a couple is crossed. Otherwise its children start as copies.",
            title="Crossover rate",
            symbol="p₍c₎",
        ),
        Real(
            "eta_c",
            15.0,
            0.0,
            1000.0,
            "The larger, the nearer a crossed coordinate stays to one parent's.",
            (0.0, 50.0),
            title="Crossover's closeness",
            symbol="η₍c₎",
        ),
        Real(
            "mutations",
            1.0,
            0.0,
            1000.0,
            "Coordinates that mutate in a child, on average: each has this chance in D.",
            (0.0, 5.0),
            title="Mutations per child",
        ),
        Real(
            "eta_m",
            20.0,
            0.0,
            1000.0,
            "The larger, the smaller a mutation: on average, the box's width over this plus 2.",
            (0.0, 200.0),
            title="Mutation's closeness",
            symbol="η₍m₎",
        ),
    ),
    pseudocode=(
        start_move("Individual", "Scatter the population uniformly"),
        "Repeat, until children have replaced all but the best:",
        "  Pick two parents, each the better of two at random",
        _CHILD_MOVE,
    ),
    readings=(
        "The best individual survives without a new evaluation, so a generation has one child fewer than the "
        "population. All parents come from the generation before, even those that the map no longer shows.",
        "A crossed couple crosses each coordinate with chance ½. Its two children then swap that coordinate with "
        "chance ½, which shows as a negative β.",
        "Crossover and mutation take their forms for an unbounded variable, and the child is then clipped.",
    ),
    agent="individual",
    allocate=_allocate,
    advance=advance,
    nanoseconds=(70.0, 11.0),
)
