"""The moves that all bee colonies share. Equation numbers are the memetic paper's."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.common import (
    START,
    clip,
    clip_to_box,
    draw_index,
    draw_point,
    draw_signed,
    spin,
    start_move,
)
from swarmcore.arrays import Floats, Ints, Record
from swarmcore.kernels.declaration import Gauge, MoveKind, Shape
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import ALL_COORDINATES, copy, evaluate_changed, evaluate_with_terms, record
from swarmcore.kernels.jit import inlined, kernel, natural
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Choice, Integer
from swarmcore.problems.problem import Problem

EMPLOYED, ONLOOKER, SCOUT, FIRST_FREE_CODE = 1, 2, 3, 4
LARGEST_WEIGHT = 1e300  # thousands of these still add up to a finite wheel
NANOSECONDS = (40.0, 0.0)


def colony(default: int) -> Integer:
    text = "Bees in all. Half are employed, one for each food source; half are onlookers."
    return Integer("colony", default, 4, 10_000, text, slider=(4, 400), even=True, title="Colony size")


def selection(default: str) -> Choice:
    text = "Compare sources by fitness 1/(1+f), which is blind below about 1e-16, or by f itself."
    return Choice(
        "selection", default, ("fitness", "objective"), text, title="Selection", option_titles=("by fitness", "by cost")
    )


LIMIT = Integer(
    "limit", 100, 0, 10**9, "Failed visits in a row that exhaust a food source.", slider=(1, 300), title="Failure limit"
)
SCOUTS = Gauge("scouts", "Scouts sent")
ROULETTE_READING = "Onlookers choose by roulette wheel, with odds computed once an iteration."

START_MOVE = start_move("Source", "Scatter the food sources uniformly")
EMPLOYED_MOVE = MoveKind(
    EMPLOYED,
    "Employed",
    "  Each employed bee shifts one coordinate of its source",
    "The bee at source {agent} shifts x₍{j}₎. Its partner is k = {partner}.",
    (Equation("raw = x + phi * (x - other)", "step"),),
    numbers=("x", "other", "phi", "raw"),
    vectors=("partner_at",),
    symbols={"other": "x₍k₎"},
    shapes=(Shape("link", "partner_at", "partner"),),
)
SCOUT_MOVE = START_MOVE.vary(
    code=SCOUT,
    phase="Scout",
    line="  A scout replaces the most exhausted source, if past limit",
    sentence="Source {agent} has failed {failures} visits in a row, so a scout leaves it. Along x₍{j}₎:",
    numbers=("failures",),
    if_kept="f goes from {before} to {after}.",
)


def as_onlooker(move: MoveKind, line: str = "  Onlookers do the same, favouring good sources") -> MoveKind:
    sentence = move.sentence.replace("The bee at", "An onlooker at")
    return move.vary(code=ONLOOKER, phase="Onlooker", line=line, sentence=sentence)


ONLOOKER_MOVE = as_onlooker(EMPLOYED_MOVE)

# A move that builds every coordinate from one.
SPREAD_NUMBERS = ("from", "x", "other")
SPREAD_VECTORS = ("best", "phi", "raw")
SPREAD_SYMBOLS = {"other": "best"}
SPREAD_SHAPES = (Shape("diagonal"), Shape("link", "best", "best"))


class Hive(NamedTuple):
    x: Floats
    f: Floats
    failures: Ints
    terms: Floats  # a row for each source, and a last one for the candidate
    wheel: Floats
    candidate: Floats
    raw: Floats  # the candidate before clipping
    spare: Floats  # three vectors for a variant's own use
    order: Ints
    by_fitness: bool


def new_hive(sources: int, dim: int, by_fitness: bool) -> Hive:
    return Hive(
        np.zeros((sources, dim)),
        np.full(sources, np.nan),
        np.zeros(sources, np.int64),
        np.zeros((sources + 1, 2 * dim)),
        np.zeros(sources),
        np.zeros(dim),
        np.zeros(dim),
        np.zeros((3, dim)),
        np.zeros(sources, np.int64),
        by_fitness,
    )


def allocate(p: Record, problem: Problem) -> Hive:
    return new_hive(p["colony"] // 2, problem.dim, bool(p["selection_fitness"]))


@inlined
def fitness(f: float) -> float:
    return 1.0 / (1.0 + f) if f >= 0.0 else 1.0 - f  # eq. 4


@inlined
def is_better(hive: Hive, new: float, old: float) -> bool:
    return new < old and (not hive.by_fitness or fitness(new) > fitness(old))


@inlined
def evaluate_candidate(gate: Record, hive: Hive, kind: int) -> float:
    return evaluate_with_terms(gate, kind, hive.candidate, hive.terms[-1], ALL_COORDINATES)


@inlined
def settle(gate: Record, hive: Hive, i: int, f: float) -> None:
    """Make the evaluated candidate source i."""
    copy(hive.candidate, hive.x[i], gate.dim)
    copy(hive.terms[-1], hive.terms[i], 2 * gate.dim)
    hive.f[i], hive.failures[i] = f, 0


@kernel
def replace_source(gate: Record, hive: Hive, kind: int, i: int) -> None:
    """Make the candidate source i, whatever it costs."""
    f = evaluate_candidate(gate, hive, kind)
    record(
        gate,
        kind,
        i,
        hive.candidate if math.isnan(hive.f[i]) else hive.x[i],
        hive.candidate,
        hive.f[i],
        f,
        True,
    )
    settle(gate, hive, i, f)


@inlined
def redraw_source(gate: Record, rng: Generator, hive: Hive, kind: int, i: int) -> None:
    draw_point(gate, rng, hive.candidate)  # eq. 1
    replace_source(gate, hive, int(kind), i)


@inlined
def scatter(gate: Record, rng: Generator, hive: Hive) -> None:
    for i in range(len(hive.f)):
        redraw_source(gate, rng, hive, int(START), i)  # a bare constant would get its own compiled copy


@inlined
def try_vector(gate: Record, hive: Hive, kind: int, i: int) -> bool:
    """Clip `raw`, and keep it as source i if it is better."""
    clip_to_box(gate, hive.raw, hive.candidate)
    f = evaluate_candidate(gate, hive, kind)
    kept = is_better(hive, f, hive.f[i])
    note(gate, raw=hive.raw)
    record(gate, kind, i, hive.x[i], hive.candidate, hive.f[i], f, kept)
    if kept:
        settle(gate, hive, i, f)
    return kept


@inlined
def neighbour_step(gate: Record, rng: Generator, hive: Hive, i: int) -> tuple[int, float]:
    """Eq. 3: a coordinate of source i and its new value, unclipped."""
    j = draw_index(rng, gate.dim)
    k = draw_index(rng, len(hive.f) - 1)
    k += k >= i
    phi = draw_signed(rng)
    note(gate, partner=k, coordinate=j, x=hive.x[i, j], other=hive.x[k, j], phi=phi, partner_at=hive.x[k])
    return j, hive.x[i, j] + phi * (hive.x[i, j] - hive.x[k, j])


@inlined
def propose_coordinate(gate: Record, hive: Hive, i: int, j: int, raw: float) -> None:
    copy(hive.x[i], hive.candidate, gate.dim)
    hive.candidate[j] = clip(raw, gate.lo[j], gate.hi[j])
    note(gate, raw=raw)


@inlined
def try_coordinate(gate: Record, hive: Hive, kind: int, i: int, j: int, raw: float) -> None:
    """Give coordinate j of source i the value `raw`, clipped, if that is better."""
    terms, value = hive.terms[i], clip(raw, gate.lo[j], gate.hi[j])
    touched = terms[j - 1], terms[j], terms[natural(gate.dim + j)]  # the first for a function that links neighbours
    f = evaluate_changed(gate, kind, hive.x[i], terms, j, value)
    kept = is_better(hive, f, hive.f[i])
    if gate.recording:
        propose_coordinate(gate, hive, i, j, raw)
    record(gate, kind, i, hive.x[i], hive.candidate, hive.f[i], f, kept)
    if kept:
        hive.x[i, j], hive.f[i], hive.failures[i] = value, f, 0
    else:
        terms[j - 1], terms[j], terms[natural(gate.dim + j)] = touched
        hive.failures[i] += 1


@inlined
def visit(gate: Record, rng: Generator, hive: Hive, kind: int, i: int) -> None:
    j, raw = neighbour_step(gate, rng, hive, i)
    try_coordinate(gate, hive, kind, i, j, raw)


@kernel
def set_wheel(costs: Floats, wheel: Floats, reverse: bool) -> None:
    """Eq. 5: odds in proportion to fitness, or with `reverse` to its inverse."""
    total = 0.0
    for i in range(len(costs)):
        total += min(1.0 / fitness(costs[i]) if reverse else fitness(costs[i]), LARGEST_WEIGHT)
        wheel[i] = total


@inlined
def next_bee(rng: Generator, hive: Hive, bee: int, reverse: bool = False) -> tuple[int, int]:
    """The role and the source of each bee in turn: first the employed, then the onlookers."""
    if bee < len(hive.f):
        return EMPLOYED, natural(bee)
    if bee == len(hive.f):
        set_wheel(hive.f, hive.wheel, bool(reverse))
    return ONLOOKER, spin(rng, hive.wheel)


@kernel
def forage(gate: Record, rng: Generator, hive: Hive) -> None:
    """The employed and the onlooker phase."""
    for bee in range(2 * len(hive.f)):
        kind, i = next_bee(rng, hive, bee)
        visit(gate, rng, hive, kind, i)


@inlined
def exhausted_source(hive: Hive, limit: int, spared: int = -1) -> int:
    """The source with the most failures, if it has more than `limit`; else −1."""
    source, most = -1, limit
    for i in range(len(hive.f)):
        if hive.failures[i] > most and i != spared:
            source, most = i, hive.failures[i]
    return source


@inlined
def send_scout(gate: Record, rng: Generator, hive: Hive, limit: int) -> int:
    """The scout phase. Returns the number of scouts sent."""
    i = exhausted_source(hive, limit)
    if i < 0:
        return 0
    note(gate, failures=hive.failures[i])
    redraw_source(gate, rng, hive, int(SCOUT), i)
    return 1
