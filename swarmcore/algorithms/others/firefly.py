"""The firefly algorithm: each moves towards every brighter one, less so the farther off it is."""

import math
from collections.abc import Mapping
from typing import Any

from numpy.random import Generator

from swarmcore.algorithms.bees import moves as bees
from swarmcore.algorithms.common import start_move
from swarmcore.algorithms.others import moves, named
from swarmcore.arrays import Floats, Record
from swarmcore.kernels.declaration import Algorithm, Demand, Gauge, MoveKind, Shape
from swarmcore.kernels.draws import uniform
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import is_starting, next_iteration, progress
from swarmcore.kernels.jit import entry, inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Integer, Real

ATTRACTION, WANDER = 1, 2


@inlined
def _squared_distance(gate: Record, one: Floats, other: Floats) -> float:
    """In a box scaled to sides of 1."""
    total = 0.0
    for d in range(gate.dim):
        if gate.width[d] > 0.0:
            total += ((one[d] - other[d]) / gate.width[d]) ** 2
    return total


@kernel
def _move(gate: Record, rng: Generator, flies: bees.Hive, p: Record, i: int, k: int) -> None:
    """Firefly i moves towards k. Towards itself, only the random step is left."""
    x, brighter, u, alpha = flies.x[i], flies.x[k], flies.spare[0], p.alpha
    r_squared = _squared_distance(gate, x, brighter)
    beta = p.beta0 * math.exp(-p.gamma * r_squared)
    for d in range(gate.dim):
        u[d] = uniform(rng)
        flies.raw[d] = x[d] + beta * (brighter[d] - x[d]) + alpha * (u[d] - 0.5) * gate.width[d]
    note(gate, alpha=alpha, u=u, width=gate.width)
    if k != i:
        note(gate, partner=k, partner_at=brighter, beta=beta, beta0=p.beta0, gamma=p.gamma, r=math.sqrt(r_squared))
    moves.go(gate, flies, WANDER if k == i else ATTRACTION, i)


@entry
def advance(gate: Record, rng: Generator, flies: bees.Hive, p: Record) -> None:
    if is_starting(gate):
        bees.scatter(gate, rng, flies)
    while next_iteration(gate):
        for i in range(len(flies.f)):
            p.alpha = p.alpha0 * p.decay ** progress(gate)
            attracted = False
            for k in range(len(flies.f)):
                if flies.f[k] < flies.f[i]:
                    _move(gate, rng, flies, p, i, k)
                    attracted = True
            if not attracted:
                _move(gate, rng, flies, p, i, i)


def demand(values: Mapping[str, Any], dim: int) -> Demand:
    """At most about one move for each pair: fewer once a firefly outshines some of those it has yet to see."""
    count = values["population"]
    return Demand(count, count * (count - 1) / 2 + 1, start_nanoseconds=8.0 * count * dim)


_RANDOM_STEP = "alpha * (u - 0.5) * width"
_WANDER_MOVE = MoveKind(
    WANDER,
    "Wandering",
    "  One that sees none brighter takes only the random step",
    "Firefly {agent} sees none brighter. Along x₍{j}₎, where the box is W wide:",
    (Equation(f"raw = origin + {_RANDOM_STEP}", "random step"),),
    numbers=("alpha",),
    vectors=("u", "width", "raw"),
    symbols={"width": "W"},
    effect="always",
    if_kept=moves.BETTER,
    if_refused=moves.NO_BETTER,
)
_ATTRACTION_MOVE = _WANDER_MOVE.vary(
    code=ATTRACTION,
    phase="Attraction",
    line="  Each moves towards every brighter one, plus a random step",
    sentence="Firefly {agent} sees the brighter firefly {partner}. Along x₍{j}₎, where the box is W wide:",
    equations=(
        Equation("beta = beta0 * exp(-(gamma * r ** 2))"),
        Equation(f"raw = origin + beta * (partner_at - origin) + {_RANDOM_STEP}", "attraction", "random step"),
    ),
    numbers=("alpha", "beta", "beta0", "gamma", "r"),
    vectors=("partner_at", "u", "width", "raw"),
    symbols={"width": "W", "partner_at": "x₍k₎"},
    shapes=(Shape("link", "partner_at", "brighter"),),
)

FIREFLY = Algorithm(
    key="firefly",
    name="Firefly algorithm",
    short="FA",
    settings=named.FIREFLY,
    family=moves.FAMILY,
    summary="Each firefly is drawn to every brighter one, by an attraction that fades with distance.",
    source="Yang, Nature-Inspired Metaheuristic Algorithms, Luniver Press, 2008",
    parameters=(
        Integer(
            "population",
            20,
            1,
            1000,
            "Fireflies in the swarm. An iteration takes about one evaluation for each pair.",
            (2, 60),
            title="Fireflies",
        ),
        Real(
            "beta0",
            1.0,
            0.0,
            100.0,
            "The share of the gap that a firefly closes to a brighter one nearby.",
            (0.0, 2.0),
            title="Attraction",
            symbol="β₍0₎",
        ),
        Real(
            "gamma",
            1.0,
            0.0,
            1e6,
            "How fast attraction fades with distance. Distances grow with the dimension, so lower it for many.",
            (0.01, 1000.0),
            log=True,
            title="Absorption of light",
            symbol="γ",
        ),
        Real(
            "alpha0",
            1.0,
            0.0,
            100.0,
            "Range α of the random step at the start, as a share of the box's width.",
            (0.0, 2.0),
            title="Random step at the start",
            symbol="α₍0₎",
        ),
        Real(
            "decay",
            1e-5,
            1e-16,
            1.0,
            "The share of α that is left at the end of the budget. At 1 it never shrinks.",
            (1e-10, 1.0),
            log=True,
            title="Share of α left at the end",
        ),
    ),
    pseudocode=(
        start_move("Firefly", "Scatter the fireflies uniformly; a better f is brighter"),
        "Repeat:",
        "  Shrink the random step α",
        _ATTRACTION_MOVE,
        _WANDER_MOVE,
    ),
    readings=(
        "A firefly is evaluated after each of its moves, and goes on with its new brightness. Programs that evaluate "
        "it once an iteration make many more moves for the same budget.",
        "The distance r and the random step are measured in a box scaled to sides of 1. Two random points are "
        "then about √(D/6) apart, so in 100 dimensions γ = 1 leaves no attraction: take 0.1 there.",
        "α falls geometrically with progress, so that it suits any budget. Yang's program multiplies it by a constant "
        "each iteration, and suggests the one that leaves 1e-5 of it.",
        "Only a strictly brighter firefly attracts, and the fireflies are not sorted between iterations. Yang's "
        "program and NiaPy also pair each with itself, which adds a random step.",
    ),
    agent="firefly",
    gauges=(Gauge("alpha", "Random step α, share of width", log=True),),
    allocate=lambda p, problem: bees.new_hive(p["population"], problem.dim, by_fitness=False),
    advance=advance,
    demand=demand,
    nanoseconds=(90.0, 6.0),
)
