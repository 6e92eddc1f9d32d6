"""The chaotic swarm with resilient step sizes and an inertia for each particle (resilient §3)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms import sources
from swarmcore.algorithms.common import clip
from swarmcore.algorithms.particles import cpso, named
from swarmcore.algorithms.particles import moves as particles
from swarmcore.arrays import Floats, Ints, Record
from swarmcore.kernels.declaration import Algorithm, Gauge, MoveKind, Scene, Shape
from swarmcore.kernels.draws import uniform
from swarmcore.kernels.gate import is_starting, next_iteration, progress
from swarmcore.kernels.jit import entry, inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Real, require_order
from swarmcore.problems.problem import Problem

LEADING, MIDDLE, TRAILING = range(3)
GROUPS = ("leading: low inertia", "middle: base inertia", "trailing: inertia by spread")


class ResilientSwarm(NamedTuple):
    x: Floats
    f: Floats
    swarm: particles.Swarm
    steps: Floats  # Δ¹ and Δ² of each particle, as shares of the width
    signs: Floats
    inertia: Floats
    group: Ints
    factors: Floats  # by which this move stretched its two steps
    sizes: Floats  # of those steps, in the box's units


def allocate(p: Record, problem: Problem) -> ResilientSwarm:
    swarm, count = particles.allocate(p, problem), p["particles"]
    steps, signs = np.zeros((2, count, 2, problem.dim))
    group = np.full(count, MIDDLE, np.int64)
    return ResilientSwarm(swarm.x, swarm.f, swarm, steps, signs, np.zeros(count), group, *np.zeros((2, 2, problem.dim)))


@kernel
def _mean_below(costs: Floats, ceiling: float) -> float:
    """The mean of the finite costs under the ceiling; the ceiling itself if there are none."""
    total, count = 0.0, 0
    for f in costs:
        if -math.inf < f < ceiling:
            total += f
            count += 1
    return total / count if count else ceiling


@kernel
def _set_inertia(gate: Record, state: ResilientSwarm, p: Record) -> None:
    average = _mean_below(state.f, math.inf)  # eq. 5
    better_average = _mean_below(state.f, average)
    spread = abs(average - better_average) if math.isfinite(average) else 0.0
    p.w = p.w_min + (p.w_max - p.w_min) * (1.0 + math.cos(math.pi * progress(gate))) / 2.0
    for i in range(len(state.f)):  # eq. 6
        if state.f[i] < better_average:
            lead = clip(abs((state.f[i] - better_average) / (gate.best_f - better_average)), 0.0, 1.0)
            state.group[i], state.inertia[i] = LEADING, p.w - (p.w - p.w_min) * lead
        elif state.f[i] <= average:
            state.group[i], state.inertia[i] = MIDDLE, p.w
        else:
            state.group[i], state.inertia[i] = TRAILING, 1.5 - 1.0 / (1.0 + p.k1 * math.exp(-p.k2 * spread))


@inlined
def _aim(gate: Record, state: ResilientSwarm, p: Record, i: int, pull: int, goal: Floats) -> None:
    """Eqs. 9, 10: stretch or shrink one pull's steps, and leave their direction for the flight."""
    x, steps, signs = state.x[i], state.steps[i, pull], state.signs[i, pull]
    factors, sizes = state.factors[pull], state.sizes[pull]
    direction = state.swarm.scratch[particles.OWN_PULL + pull]
    stretch, shrink, smallest, largest = p.theta_plus, p.theta_minus, p.delta_min, p.delta_max
    for d in range(len(x)):
        sign = 1.0 * (goal[d] > x[d]) - 1.0 * (goal[d] < x[d])
        agreement = sign * signs[d]
        factors[d] = stretch if agreement > 0.0 else (shrink if agreement < 0.0 else 1.0)
        steps[d], signs[d] = clip(steps[d] * factors[d], smallest, largest), sign
    for d in range(len(x)):
        sizes[d] = steps[d] * gate.width[d]
        direction[d] = sizes[d] * signs[d]


@entry
def advance(gate: Record, rng: Generator, state: ResilientSwarm, p: Record) -> None:
    swarm = state.swarm
    if is_starting(gate):
        cpso.chaotic_start(gate, rng, swarm, p)
        for i in range(len(swarm.f)):
            for pull in range(2):
                for d in range(gate.dim):
                    state.steps[i, pull, d] = 0.01 + 0.09 * uniform(rng)
    while next_iteration(gate):
        _set_inertia(gate, state, p)
        for i in range(len(swarm.f)):
            _aim(gate, state, p, i, 0, swarm.own_best[i])
            _aim(gate, state, p, i, 1, gate.best_x[:])
            note(gate, factor1=state.factors[0], delta1=state.sizes[0], sign1=state.signs[i, 0])
            note(gate, factor2=state.factors[1], delta2=state.sizes[1], sign2=state.signs[i, 1])
            note(gate, g=gate.best_x)
            kind = cpso.FIRST_FREE_CODE + state.group[i]
            particles.fly(gate, rng, swarm, p, kind, i, state.inertia[i])  # eqs. 7, 8
        p.step = 0.0
        for i in range(len(swarm.f)):
            p.step += state.steps[i, 1, 0] / len(swarm.f)
        cpso.chaotic_search(gate, rng, swarm, p.chaos_steps)


def _flight(group: int, name: str, line: str) -> MoveKind:
    flight = particles.FLIGHT_MOVE
    return flight.vary(
        code=cpso.FIRST_FREE_CODE + group,
        line=line,
        sentence=name + " particle {agent} scales its steps along x₍{j}₎ by {factor1} and {factor2}.",
        equations=particles.flight_equations(
            "w * v + c1 * r1 * delta1 * sgn(p - origin) + c2 * r2 * delta2 * sgn(g - origin)"
        ),
        symbols={**flight.symbols, "delta1": "Δ¹", "delta2": "Δ²"},
        vectors=("factor1", "factor2", "delta1", "delta2", "sign1", "sign2", *flight.vectors),
        shapes=(
            Shape("box", "origin", "Δ¹", "delta1"),
            Shape("box", "origin", "Δ²", "delta2"),
            *flight.shapes,
        ),
    )


CRPSO: Algorithm = Algorithm(
    key="crpso",
    name="Chaotic resilient particle swarm",
    short="CRPSO",
    settings=named.CRPSO,
    family="Particles",
    summary="Pulls ignore distance: a step stretches while its direction holds, and shrinks when it flips.",
    source=f"{sources.RESILIENT}, §3",
    parameters=(
        cpso.PARAMETERS[0],
        Real(
            "theta_plus",
            1.1,
            1.0,
            10.0,
            "Stretch of a step whose direction holds.",
            (1.0, 2.0),
            title="Stretch of a step",
            symbol="θ⁺",
        ),
        Real(
            "theta_minus",
            0.5,
            0.0,
            1.0,
            "Shrink of a step whose direction flips.",
            title="Shrink of a step",
            symbol="θ⁻",
        ),
        Real(
            "delta_min",
            0.001,
            0.0,
            10.0,
            "Smallest step, as a share of the width.",
            (1e-9, 0.1),
            log=True,
            title="Smallest step",
            symbol="Δ₍min₎",
        ),
        Real(
            "delta_max",
            0.5,
            0.0,
            10.0,
            "Largest step, as a share of the width.",
            (0.01, 1.0),
            title="Largest step",
            symbol="Δ₍max₎",
        ),
        Real(
            "k1",
            1.5,
            0.0,
            100.0,
            "Raises the inertia of trailing particles.",
            (0.0, 5.0),
            title="Trailing inertia",
            symbol="k₍1₎",
        ),
        Real(
            "k2",
            0.3,
            0.0,
            100.0,
            "How fast a spread of costs lowers that inertia.",
            (0.0, 2.0),
            title="Fall of trailing inertia",
            symbol="k₍2₎",
        ),
        *cpso.PARAMETERS[1:],
    ),
    pseudocode=(
        *cpso.START_LINES,
        "Repeat: each particle stretches or shrinks its steps and flies,",
        _flight(LEADING, "Leading", "    with low inertia if it leads"),
        _flight(MIDDLE, "Middle", "    with the base inertia if it beats the average"),
        _flight(TRAILING, "Trailing", "    else with an inertia set by the spread of costs"),
        *cpso.SEARCH_LINES,
    ),
    readings=(
        "Eq. 10's x_gd is read as x_id, and the w in eq. 6's first branch as the base inertia of its second.",
        "The paper gives no k₁ and k₂: 1.5 and 0.3.",
        "Groups are set once an iteration from the finite costs. A cost equal to the average is in the middle.",
        *cpso.READINGS,
    ),
    agent="particle",
    gauges=(Gauge("step", "Mean step Δ² along x1, share of width", log=True), Gauge("w", "Base inertia w")),
    scene=lambda state, p, before: Scene(groups=state.group, group_names=GROUPS),
    check=lambda values: require_order(CRPSO.parameters, values, "delta_min", "delta_max"),
    allocate=allocate,
    advance=advance,
    demand=cpso.demand,
    nanoseconds=(60.0, 10.0),
)
