"""The grey wolf optimiser. Equation numbers are those of Mirjalili, Mirjalili and Lewis (2014)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.bees import moves as bees
from swarmcore.algorithms.common import start_move
from swarmcore.algorithms.others import moves, named
from swarmcore.arrays import Floats, Record
from swarmcore.kernels.declaration import Algorithm, Gauge, MoveKind, Shape
from swarmcore.kernels.draws import fill_in_turn
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import copy, is_starting, next_iteration, progress
from swarmcore.kernels.jit import entry, inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Choice, Integer, Real
from swarmcore.problems.problem import Problem

HUNT = 1
ALPHA, BETA, DELTA, LEADERS = range(4)


class Pack(NamedTuple):
    x: Floats
    f: Floats
    wolves: bees.Hive
    leaders: Floats  # the three best points so far, best first
    leaders_f: Floats  # NaN while a rank is vacant
    A: Floats  # this move's coefficients, a row for each leader
    C: Floats


def allocate(p: Record, problem: Problem) -> Pack:
    wolves = bees.new_hive(p["population"], problem.dim, by_fitness=False)
    leaders, A, C = np.zeros((3, LEADERS, problem.dim))
    return Pack(wolves.x, wolves.f, wolves, leaders, np.full(LEADERS, np.nan), A, C)


@kernel
def _promote(gate: Record, pack: Pack, i: int) -> None:
    """Wolf i's point takes the highest rank that it beats, and those from there on step down."""
    for rank in range(DELTA, ALPHA - 1, -1):
        if not (pack.f[i] < pack.leaders_f[rank] or math.isnan(pack.leaders_f[rank])):
            return
        if rank < DELTA:
            copy(pack.leaders[rank], pack.leaders[rank + 1], gate.dim)
            pack.leaders_f[rank + 1] = pack.leaders_f[rank]
        copy(pack.x[i], pack.leaders[rank], gate.dim)
        pack.leaders_f[rank] = pack.f[i]


@kernel
def _choose_leaders(gate: Record, pack: Pack) -> None:
    for i in range(len(pack.f)):
        if not pack.f[i] >= pack.leaders_f[DELTA]:
            _promote(gate, pack, i)


@kernel
def _note_hunt(gate: Record, pack: Pack) -> None:
    """The player shows eq. 3.7 as the leaders' mean and a third of each one's scatter."""
    amid = pack.wolves.spare[0]
    for d in range(gate.dim):
        amid[d] = (pack.leaders[ALPHA, d] + pack.leaders[BETA, d] + pack.leaders[DELTA, d]) / 3.0
    note(gate, amid=amid, alpha=pack.leaders[ALPHA], beta=pack.leaders[BETA], delta=pack.leaders[DELTA])
    note(gate, A1=pack.A[ALPHA], A2=pack.A[BETA], A3=pack.A[DELTA], C1=pack.C[ALPHA], C2=pack.C[BETA], C3=pack.C[DELTA])


@inlined
def _hunt(gate: Record, rng: Generator, pack: Pack, i: int, a: float) -> None:
    x, raw = pack.x[i], pack.wolves.raw
    for d in range(len(x)):
        raw[d] = 0.0
    for rank in range(LEADERS):
        leader, A, C = pack.leaders[rank], pack.A[rank], pack.C[rank]
        fill_in_turn(rng, A, C)
        for d in range(len(x)):
            A[d] = 2.0 * a * A[d] - a  # eq. 3.3
            C[d] = 2.0 * C[d]  # eq. 3.4
            raw[d] += leader[d] - A[d] * abs(C[d] * leader[d] - x[d])  # eqs. 3.5, 3.6
    for d in range(len(x)):
        raw[d] /= 3.0  # eq. 3.7
    if gate.recording:
        _note_hunt(gate, pack)
    moves.go(gate, pack.wolves, HUNT, i)


@entry
def advance(gate: Record, rng: Generator, pack: Pack, p: Record) -> None:
    if is_starting(gate):
        bees.scatter(gate, rng, pack.wolves)
        _choose_leaders(gate, pack)
    while next_iteration(gate):
        p.a = p.a_max - (p.a_max - p.a_min) * progress(gate)
        for i in range(len(pack.f)):
            _hunt(gate, rng, pack, i, p.a)
            if p.leaders_each_move:
                _promote(gate, pack, i)
        if p.leaders_each_iteration:
            _choose_leaders(gate, pack)


_HUNT_MOVE = MoveKind(
    HUNT,
    "Hunt",
    "  Each wolf goes to the mean of three points, one about each leader, drawing A within ±a and C from 0 to 2",
    "Wolf {agent}; m is the leaders' mean. Along x₍{j}₎:",
    (
        Equation(
            "raw = amid - A1 * abs(C1 * alpha - origin) / 3"
            " - A2 * abs(C2 * beta - origin) / 3 - A3 * abs(C3 * delta - origin) / 3",
            *(f"{leader}'s scatter" for leader in "αβδ"),
        ),
    ),
    vectors=("amid", "alpha", "beta", "delta", "A1", "A2", "A3", "C1", "C2", "C3", "raw"),
    symbols={"amid": "m", "delta": "δ"},
    shapes=(Shape("link", "alpha", "α"), Shape("link", "beta", "β"), Shape("link", "delta", "δ")),
    effect="always",
    if_kept=moves.BETTER,
    if_refused=moves.NO_BETTER,
)

GWO = Algorithm(
    key="gwo",
    name="Grey wolf optimiser",
    short="GWO",
    settings=named.GWO,
    family=moves.FAMILY,
    summary="Wolves scatter about the three best points, ever more narrowly. It favours an optimum at the origin.",
    source="Mirjalili, Mirjalili and Lewis, Grey wolf optimizer, Advances in Engineering Software 69, 2014",
    parameters=(
        Integer("population", 30, LEADERS, 10_000, "Wolves in the pack.", (3, 200), title="Wolves"),
        Real(
            "a_max",
            2.0,
            0.0,
            100.0,
            "Reach a at the start. Above 1, a wolf may land farther from a leader than it was.",
            (0.0, 4.0),
            title="Reach at the start",
            symbol="a₍max₎",
        ),
        Real(
            "a_min",
            0.0,
            0.0,
            100.0,
            "Reach a at the end of the budget. At 0 every wolf lands on the leaders' mean.",
            (0.0, 4.0),
            title="Reach at the end",
            symbol="a₍min₎",
        ),
        Choice(
            "leaders",
            "each-iteration",
            ("each-iteration", "each-move"),
            "The paper chooses the leaders once the whole pack has moved; pygmo does so after each wolf.",
            title="Leaders are chosen",
            option_titles=("each iteration", "after each move"),
        ),
    ),
    pseudocode=(
        start_move("Wolf", "Scatter the wolves uniformly"),
        "Repeat:",
        "  The three best points so far lead: α, β and δ",
        "  Lower the reach a from a₍max₎ towards a₍min₎",
        _HUNT_MOVE,
    ),
    readings=(
        "The leaders are the three best points so far, so a beaten α becomes β. The authors' program drops it instead.",
        "A and C are drawn afresh for each leader and coordinate.",
        "C multiplies a leader's position, not its distance from the wolf. So a wolf that stands on a leader is "
        "scattered in proportion to their distance from the origin, and only there can the pack close in before a "
        "nears 0. This is the paper's rule; the stress test shows what it costs.",
    ),
    agent="wolf",
    gauges=(Gauge("a", "Reach a"),),
    allocate=allocate,
    advance=advance,
    nanoseconds=(60.0, 12.0),
)
