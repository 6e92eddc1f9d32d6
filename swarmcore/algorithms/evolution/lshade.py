"""L-SHADE: differential evolution that learns F and CR, while its population shrinks."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.common import clip, draw_index
from swarmcore.algorithms.evolution import moves as evolution
from swarmcore.algorithms.evolution import named
from swarmcore.arrays import Floats, Ints, Record
from swarmcore.kernels.declaration import Algorithm, Demand, Gauge, MoveKind
from swarmcore.kernels.draws import uniform
from swarmcore.kernels.gate import copy, is_starting, next_iteration, progress, record
from swarmcore.kernels.jit import entry, inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Integer, Real
from swarmcore.problems.problem import Problem

TRIAL, LEAVE = 1, 2
LAST_SIZE = 4
SCALE = 0.1
TERMINAL = -1.0  # the paper's ⊥
LEAST_GAIN, MOST_GAIN = 1e-290, 1e290  # so that weighted sums neither vanish nor overflow


class Shade(NamedTuple):
    """`order` starts with the members that remain, best first. The population's `parents` are in that order."""

    population: evolution.Population
    order: Ints
    archive: Floats
    memory_F: Floats
    memory_CR: Floats

    @property
    def x(self) -> Floats:
        return self.population.x

    @property
    def f(self) -> Floats:
        return self.population.f


def _first_size(per_dimension: int, dim: int) -> int:
    return max(per_dimension * dim, LAST_SIZE)


def _allocate(p: Record, problem: Problem) -> Shade:
    dim = problem.dim
    size = _first_size(p["members"], dim)
    archive = np.zeros((math.ceil((p["archive"] + 1) * size) + 1, dim))  # it overflows until a generation ends
    return Shade(evolution.new_population(size, dim), np.arange(size), archive, *np.full((2, p["memory"]), 0.5))


def _demand(values: Mapping[str, Any], dim: int) -> Demand:
    size = _first_size(values["members"], dim)
    return Demand(size, (size + LAST_SIZE) / 2, 0.05 * size**2, 8.0 * (3 + values["archive"]) * size * dim)


@inlined
def _rounded(value: float) -> int:
    return int(value + 0.5)


@kernel
def _sort(order: Ints, f: Floats) -> None:
    """By insertion, since only the members that have improved are out of place."""
    for place in range(1, len(order)):
        i = order[place]
        while place > 0 and f[order[place - 1]] > f[i]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = i


@kernel
def _shrink(gate: Record, rng: Generator, shade: Shade, p: Record) -> None:
    x, f = shade.population.x, shade.population.f
    size = _rounded(p.first_size + (LAST_SIZE - p.first_size) * progress(gate))
    while p.remaining > size:
        p.remaining -= 1
        i = shade.order[int(p.remaining)]
        note(gate, remaining=p.remaining)
        record(gate, LEAVE, i, x[i], x[i], math.nan, f[i], False)
        f[i] = math.nan
    while p.archived > _rounded(p.archive * size):
        lost = draw_index(rng, int(p.archived))
        p.archived -= 1
        copy(shade.archive[int(p.archived)], shade.archive[lost], gate.dim)


@inlined
def _draw_rates(rng: Generator, shade: Shade) -> tuple[float, float]:
    cell = draw_index(rng, len(shade.memory_F))
    centre = shade.memory_CR[cell]
    CR = 0.0 if centre == TERMINAL else clip(centre + SCALE * rng.standard_normal(), 0.0, 1.0)
    F = 0.0
    while F <= 0.0:
        F = shade.memory_F[cell] + SCALE * math.tan(math.pi * (uniform(rng) - 0.5))
    return min(F, 1.0), CR


@kernel
def _halfway_to_the_wall(gate: Record, x: Floats, trial: Floats) -> None:
    """For each coordinate that is outside the box."""
    for d in range(gate.dim):
        wall = clip(trial[d], gate.lo[d], gate.hi[d])
        trial[d] = trial[d] if wall == trial[d] else x[d] + (wall - x[d]) / 2


@kernel
def _remember(shade: Shade, p: Record, F: float, CR: float) -> None:
    """The cells take their turns."""
    cell, cells = int(p.cell), len(shade.memory_F)
    shade.memory_F[cell] = F
    if shade.memory_CR[cell] != TERMINAL:
        shade.memory_CR[cell] = CR
    p.cell = (cell + 1) % cells
    total_F = total_CR = 0.0
    for cell in range(cells):
        total_F, total_CR = total_F + shade.memory_F[cell], total_CR + max(shade.memory_CR[cell], 0.0)
    p.mean_F, p.mean_CR = total_F / cells, total_CR / cells


@inlined
def _generation(gate: Record, rng: Generator, shade: Shade, p: Record) -> None:
    population, size, pool = shade.population, int(p.remaining), int(p.remaining + p.archived)
    parents, leaders = population.parents, max(_rounded(p.p * size), 2)
    for n in range(size):
        copy(population.x[shade.order[n]], parents[n], gate.dim)
    sum_F = sum_FF = sum_CR = sum_CRCR = 0.0
    for n in range(size):
        i, x = shade.order[n], parents[n]
        F, CR = _draw_rates(rng, shade)
        evolution.pull_towards(gate, x, parents[draw_index(rng, leaders)], F, population.candidate)
        b = evolution.draw_other(rng, size, n, n, n)
        c = evolution.draw_other(rng, pool, n, b, b)
        minus = parents[c] if c < size else shade.archive[c - size]
        evolution.add_difference(gate, population.candidate, F, parents[b], minus, population.mutant)
        if evolution.cross(gate, rng, population, x, CR):
            _halfway_to_the_wall(gate, x, population.candidate)
        note(gate, CR=CR)
        before = population.f[i]
        evolution.select(gate, population, TRIAL, i)
        if population.f[i] < before:
            copy(x, shade.archive[int(p.archived)], gate.dim)
            p.archived += 1
            gain = clip(before - population.f[i], LEAST_GAIN, MOST_GAIN)
            sum_F, sum_FF = sum_F + gain * F, sum_FF + gain * F * F
            sum_CR, sum_CRCR = sum_CR + gain * CR, sum_CRCR + gain * CR * CR
    if sum_F > 0.0:
        _remember(shade, p, sum_FF / sum_F, sum_CRCR / sum_CR if sum_CR > 0.0 else TERMINAL)


@entry
def advance(gate: Record, rng: Generator, shade: Shade, p: Record) -> None:
    if is_starting(gate):
        p.first_size = p.remaining = min(len(shade.order), max(gate.max_evals // 4, LAST_SIZE, gate.starts))
        p.mean_F = p.mean_CR = 0.5
        evolution.scatter(gate, rng, shade.population, int(p.remaining))
    while next_iteration(gate):
        _sort(shade.order[: int(p.remaining)], shade.population.f)
        if gate.iteration > 1:
            _shrink(gate, rng, shade, p)
        _generation(gate, rng, shade, p)


_TRIAL_MOVE = evolution.trial_move(
    TRIAL,
    "  Mutant: x pulled to one of the best, plus F·(b − c)",
    "origin + F * (leader - origin)",
    "pull to a leader",
    repair="Going halfway to the wall",
    leader="p₍best₎",
).vary(
    sentence="Member {agent} crosses with a mutant v, at CR = {CR}. Along x₍{j}₎:",
    numbers=("F", "CR"),
)
_LEAVE_MOVE = MoveKind(
    LEAVE,
    "Shrinking",
    "  The worst leave, so that 4 remain at the end",
    "Member {agent} is the worst, and leaves the population.",
    numbers=("remaining",),
    effect="remove",
    evaluated=False,
    if_refused="It had f = {after}, and {remaining} remain.",
)

LSHADE = Algorithm(
    key="lshade",
    name="Self-tuning differential evolution",
    short="L-SHADE",
    settings=named.LSHADE,
    family="Evolution",
    summary="It learns F and CR from its successes, while its population shrinks to four.",
    source="Tanabe and Fukunaga 2014, from public descriptions and not from the paper",
    parameters=(
        Integer(
            "members",
            18,
            1,
            10_000,
            "Members at the start, for each dimension. There are at least 4 in all.",
            (1, 50),
            title="Members per dimension",
        ),
        Real(
            "p",
            0.11,
            0.0,
            1.0,
            "Each mutant is pulled to one of this share of the best members, which is at least two.",
            title="Share of leaders",
            symbol="p",
        ),
        Real(
            "archive",
            2.6,
            0.0,
            10.0,
            "Replaced members that are kept to serve as c, as a multiple of the population.",
            (0.0, 5.0),
            title="Archive per member",
        ),
        Integer(
            "memory",
            6,
            1,
            1000,
            "Generations whose successful F and CR are remembered.",
            (1, 30),
            title="Memory",
            symbol="H",
        ),
    ),
    pseudocode=(
        evolution.START_MOVE,
        "Repeat:",
        _LEAVE_MOVE,
        "  Each member x draws F and CR near remembered ones",
        _TRIAL_MOVE,
        *evolution.TRIAL_LINES,
        "  Archive the replaced; remember the F and CR that gained",
    ),
    readings=(
        "The population falls linearly with progress: by evaluations as in the paper, by iterations if those are the "
        "budget, and by the larger share if both are. With a target alone it falls over the default budget, which "
        "is the paper's 10,000·D evaluations. So a shorter run is not the beginning of a longer one.",
        "The start takes at most a quarter of an evaluation budget, and at least 4 members. By default this acts "
        "below 72·D evaluations, where the paper's start would leave little or nothing for evolving.",
        "A trial's coordinate outside the box goes halfway from the member to the wall.",
        "A memory cell whose successes all had CR = 0 gives CR = 0 for the rest of the run.",
        "Members take their turns from best to worst, and keep their numbers when others leave. A generation's "
        "trials all come from the one before. c may be in the archive, which the map does not show.",
    ),
    agent="member",
    gauges=(Gauge("remaining", "Population"), Gauge("mean_F", "Remembered F"), Gauge("mean_CR", "Remembered CR")),
    variables=("first_size", "archived", "cell"),
    allocate=_allocate,
    advance=advance,
    nanoseconds=(130.0, 4.5),
    demand=_demand,
)
