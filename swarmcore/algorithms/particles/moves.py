"""The moves that all particle swarms share. Equation numbers are the resilient paper's.

The swarm's best point g is the gate's best point, so it is up to date after each particle.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.common import START, clip, draw_point, draw_signed, start_move
from swarmcore.arrays import Floats, Record
from swarmcore.kernels.declaration import Gauge, MoveKind, Shape
from swarmcore.kernels.draws import fill_in_turn
from swarmcore.kernels.equations import Equation, Limit
from swarmcore.kernels.gate import copy, evaluate, progress, record
from swarmcore.kernels.jit import inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Choice, Integer, Real
from swarmcore.problems.problem import Problem

FLIGHT, FIRST_FREE_CODE = 1, 2
R1, R2, INERTIA, OWN_PULL, SOCIAL_PULL, WANTED, STEP, RAW, SPARE = range(9)
SCRATCH_ROWS = SPARE + 3


def size(default: int) -> Integer:
    return Integer("particles", default, 1, 10_000, "Particles in the swarm.", slider=(2, 200), title="Particles")


FLIGHT_PARAMETERS = (
    Real(
        "w_max",
        0.9,
        -10.0,
        10.0,
        "Inertia at the start: the share of its velocity a particle keeps.",
        (0.0, 1.5),
        title="Inertia at the start",
        symbol="w₍max₎",
    ),
    Real(
        "w_min",
        0.4,
        -10.0,
        10.0,
        "Inertia at the end of the budget.",
        (0.0, 1.5),
        title="Inertia at the end",
        symbol="w₍min₎",
    ),
    Real(
        "c1",
        2.0,
        0.0,
        100.0,
        "Strength of the pull to the particle's own best point.",
        (0.0, 4.0),
        title="Own pull",
        symbol="c₍1₎",
    ),
    Real(
        "c2",
        2.0,
        0.0,
        100.0,
        "Strength of the pull to the swarm's best point.",
        (0.0, 4.0),
        title="Swarm's pull",
        symbol="c₍2₎",
    ),
    Real(
        "v_max",
        0.2,
        1e-9,
        100.0,
        "Speed limit, as a share of the box's width.",
        (0.01, 1.0),
        title="Speed limit",
        symbol="v₍max₎",
    ),
    Choice(
        "wall",
        "reflect",
        ("reflect", "stop", "keep"),
        "At a wall, a particle's velocity turns back at half its speed, falls to zero, or stays as it is.",
        title="Velocity at a wall",
        option_titles=("turned back", "zeroed", "kept"),
    ),
)
INERTIA_GAUGE = Gauge("w", "Inertia w")
VELOCITY_READING = (
    "Starting velocities are uniform within the speed limit. The papers do not say what a wall does to a velocity. "
    "By default it is multiplied by −0.5, as in Standard PSO 2011: left as it is, it can pin the swarm to the wall."
)

START_MOVE = start_move("Particle", "Scatter the particles uniformly")


def flight_equations(velocity: str, social: str = "swarm's pull") -> tuple[Equation, Equation]:
    """Eqs. 1 and 2, given the three terms of the new velocity."""
    limit = Limit("The speed limit", "step")
    return (
        Equation(f"wanted = {velocity}", "inertia", "own pull", social, limit=limit),
        Equation("raw = origin + step"),
    )


FLIGHT_MOVE = MoveKind(
    FLIGHT,
    "Flight",
    "  Each particle flies: inertia + own pull + swarm's pull",
    "Particle {agent}, along x₍{j}₎:",
    flight_equations("w * v + c1 * r1 * (p - origin) + c2 * r2 * (g - origin)"),
    numbers=("w", "c1", "c2"),
    vectors=("v", "p", "g", "r1", "r2", "inertia", "own", "social", "wanted", "step", "raw"),
    symbols={"wanted": "v′", "step": "Δx"},
    shapes=(Shape("link", "p", "p"), Shape("link", "g", "g")),
    effect="always",
    if_kept="A new personal best: f = {after} beats {before}.",
    if_refused="f = {after} does not beat its best, {before}.",
)


class Swarm(NamedTuple):
    x: Floats
    f: Floats
    velocity: Floats
    own_best: Floats
    own_best_f: Floats
    candidate: Floats
    scratch: Floats


def allocate(p: Record, problem: Problem) -> Swarm:
    count, dim = p["particles"], problem.dim
    return Swarm(
        np.zeros((count, dim)),
        np.full(count, np.nan),
        np.zeros((count, dim)),
        np.zeros((count, dim)),
        np.full(count, np.inf),
        np.zeros(dim),
        np.zeros((SCRATCH_ROWS, dim)),
    )


@inlined
def place(gate: Record, swarm: Swarm, i: int, point: Floats, f: float) -> None:
    """Put particle i at an evaluated point, which becomes its own best if it is better, or its first."""
    if f < swarm.own_best_f[i] or math.isnan(swarm.f[i]):
        copy(point, swarm.own_best[i], gate.dim)
        swarm.own_best_f[i] = f
    copy(point, swarm.x[i], gate.dim)
    swarm.f[i] = f


@inlined
def land(gate: Record, swarm: Swarm, kind: int, i: int) -> None:
    """Evaluate the candidate and move particle i there."""
    f = evaluate(gate, kind, swarm.candidate)
    record(gate, kind, i, swarm.x[i], swarm.candidate, swarm.own_best_f[i], f, f < swarm.own_best_f[i])
    place(gate, swarm, i, swarm.candidate, f)


@kernel
def scatter(gate: Record, rng: Generator, swarm: Swarm) -> None:
    for i in range(len(swarm.f)):
        draw_point(gate, rng, swarm.candidate)
        f = evaluate(gate, START, swarm.candidate)
        record(gate, START, i, swarm.candidate, swarm.candidate, math.nan, f, True)
        place(gate, swarm, i, swarm.candidate, f)


@kernel
def draw_velocities(gate: Record, rng: Generator, velocity: Floats, v_max: float) -> None:
    for i in range(len(velocity)):
        for d in range(gate.dim):
            velocity[i, d] = draw_signed(rng) * v_max * gate.width[d]


@inlined
def _limited(gate: Record, speed: float, v_max: float, d: int) -> float:
    return clip(speed, -v_max * gate.width[d], v_max * gate.width[d])


@kernel
def _note_flight(gate: Record, swarm: Swarm, p: Record, i: int, w: float) -> None:
    """Keeping the three terms, the step and the unclipped point in `fly` would slow every run by a tenth."""
    rows = swarm.scratch
    for d in range(gate.dim):
        rows[INERTIA, d] = w * swarm.velocity[i, d]
        rows[OWN_PULL, d] *= p.c1 * rows[R1, d]
        rows[SOCIAL_PULL, d] *= p.c2 * rows[R2, d]
        rows[STEP, d] = _limited(gate, rows[WANTED, d], p.v_max, d)
        rows[RAW, d] = swarm.x[i, d] + rows[STEP, d]
    note(gate, w=w, v=swarm.velocity[i], inertia=rows[INERTIA])
    note(gate, c1=p.c1, r1=rows[R1], p=swarm.own_best[i], own=rows[OWN_PULL])
    note(gate, c2=p.c2, r2=rows[R2], social=rows[SOCIAL_PULL])
    note(gate, wanted=rows[WANTED], step=rows[STEP], raw=rows[RAW])


@inlined
def fly(gate: Record, rng: Generator, swarm: Swarm, p: Record, kind: int, i: int, w: float) -> None:
    """Move particle i. The scratch rows of the two pulls hold their directions."""
    scratch, x, velocity = swarm.scratch, swarm.x[i], swarm.velocity[i]
    r1, r2, own, social = scratch[R1], scratch[R2], scratch[OWN_PULL], scratch[SOCIAL_PULL]
    wanted, dim, c1, c2, v_max = scratch[WANTED], gate.dim, p.c1, p.c2, p.v_max
    fill_in_turn(rng, r1, r2)
    for d in range(dim):
        wanted[d] = w * velocity[d] + c1 * r1[d] * own[d] + c2 * r2[d] * social[d]  # eq. 1
    if gate.recording:
        _note_flight(gate, swarm, p, i, w)
    rebound = -0.5 if p.wall_reflect else 0.0 if p.wall_stop else 1.0
    for d in range(dim):
        step = _limited(gate, wanted[d], v_max, d)
        free = x[d] + step  # eq. 2
        walled = swarm.candidate[d] = clip(free, gate.lo[d], gate.hi[d])
        velocity[d] = step if walled == free else rebound * step
    land(gate, swarm, kind, i)


@inlined
def lower_inertia(gate: Record, p: Record) -> None:
    p.w = p.w_max - (p.w_max - p.w_min) * progress(gate)


@kernel
def fly_all(gate: Record, rng: Generator, swarm: Swarm, p: Record) -> None:
    """One iteration of the standard swarm."""
    lower_inertia(gate, p)
    own, social = swarm.scratch[OWN_PULL], swarm.scratch[SOCIAL_PULL]
    for i in range(len(swarm.f)):
        x, own_best = swarm.x[i], swarm.own_best[i]
        for d in range(len(x)):
            own[d] = own_best[d] - x[d]
            social[d] = gate.best_x[d] - x[d]
        note(gate, g=gate.best_x)
        fly(gate, rng, swarm, p, FLIGHT, i, p.w)
