"""The moves that both ant colonies share. Equation numbers are the bee-ant paper's.

The archive is a hive, so that bees can work on it too.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms.bees import moves as bees
from swarmcore.algorithms.common import clip_to_box, index_of_worst, rank, spin, start_move
from swarmcore.arrays import Floats, Ints, Record
from swarmcore.kernels.declaration import Demand, MoveKind, Scene, Shape
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import NOBODY, copy, record
from swarmcore.kernels.jit import inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Integer, Real
from swarmcore.problems.problem import Problem

ANT, SORT, FIRST_FREE_CODE = range(bees.FIRST_FREE_CODE, bees.FIRST_FREE_CODE + 3)
MAX_REDRAWS = 100
Q_VALUES = (1e-4, 1e-3, 1e-2, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)

PARAMETERS = (
    Real(
        "q",
        1e-4,
        1e-9,
        100.0,
        "Small q follows the best member alone; large q, all.",
        (1e-4, 10.0),
        True,
        title="Breadth of guides",
        symbol="q",
    ),
    Real(
        "xi",
        0.85,
        0.0,
        100.0,
        "ξ: how widely an ant samples around its guide.",
        (0.05, 2.0),
        title="Sampling width",
        symbol="ξ",
    ),
    Integer("ants", 10, 1, 1000, "Ants each iteration.", (1, 100), title="Ants"),
    Integer("archive", 50, 2, 1000, "Solutions that the ranked archive keeps.", (2, 200), title="Archive size"),
)
READINGS = (
    "Each ant picks one guide for all its coordinates, and the axes are not rotated.",
    f"A coordinate that leaves the box is drawn again, and clipped after {MAX_REDRAWS} tries.",
)
START_MOVE = start_move("Member", "Fill the archive with uniform points")
ANT_MOVE = MoveKind(
    ANT,
    "Ants",
    "  Each ant samples around a guide, picked by rank",
    "An ant follows the guide of rank {partner}. Along x₍{j}₎:",
    (Equation("raw = origin + sigma * z", "normal draw"),),
    vectors=("sigma", "z", "raw"),
    symbols={"origin": "guide"},
    shapes=(Shape("ellipse", "origin", "guide ± σ", "sigma"),),
    if_kept="f = {after} beats the archive's worst, {before}, and takes its place.",
    if_refused="f = {after} does not beat the archive's worst, {before}.",
)
SORT_MOVE = MoveKind(
    SORT,
    "Ranking",
    "Rank the archive by cost",
    "The archive is ranked by cost, from {after} to {before}.",
    effect="sort",
    evaluated=False,
    if_kept="",
)


class Colony(NamedTuple):
    x: Floats
    f: Floats
    hive: bees.Hive
    wheel: Floats
    sigma: Floats  # a row for each guide; its first number is NaN until an ant needs it
    samples: Floats  # for each ant: its point before clipping, its guide's, and its normal draws
    guides: Ints
    moved: Floats  # room to reorder the archive
    counts: Floats  # of each q: its count, the running total, and the count when last drawn


def demand(size: int, ants: int, q: float, xi: float, dim: int) -> Demand:
    """Each distinct guide is compared with the whole archive, and wide bells are drawn from many times."""
    guides = min(ants, size, 1.0 + 2.0 * q * size)
    redraws = min(xi / 2.0, MAX_REDRAWS)
    work = size * dim * (0.4 * guides + 2.5) + size * (3.0 + 1.5 * ants) + 6.0 * ants * dim * redraws
    return Demand(size, ants, work)


def allocate(p: Record, problem: Problem) -> Colony:
    size, ants, dim = p["archive"], p["ants"], problem.dim
    hive = bees.new_hive(size, dim, by_fitness=False)
    return Colony(
        hive.x,
        hive.f,
        hive,
        np.zeros(size),
        np.zeros((size, dim)),
        np.zeros((ants, 3, dim)),
        np.zeros(ants, np.int64),
        np.zeros((size, 3 * dim + 2)),
        np.ones((3, len(Q_VALUES))),
    )


@kernel
def sort(gate: Record, colony: Colony) -> None:
    hive, dim = colony.hive, gate.dim
    rank(hive.f, hive.order)
    for place in range(len(hive.f)):
        i, row = hive.order[place], colony.moved[place]
        if i != place:
            copy(hive.x[i], row, dim)
            copy(hive.terms[i], row[dim:], 2 * dim)
            row[-2], row[-1] = hive.f[i], hive.failures[i]
    for place in range(len(hive.f)):
        row = colony.moved[place]
        if hive.order[place] != place:
            copy(row, hive.x[place], dim)
            copy(row[dim:], hive.terms[place], 2 * dim)
            hive.f[place], hive.failures[place] = row[-2], int(row[-1])
    record(gate, SORT, NOBODY, hive.x[0], hive.x[0], hive.f[-1], hive.f[0], True)


@kernel
def set_weights(wheel: Floats, q: float) -> None:
    total, spread = 0.0, q * len(wheel)
    for place in range(len(wheel)):
        total += math.exp(-(place * place) / (2.0 * spread * spread))  # eqs. 3, 4
        wheel[place] = total


@inlined
def _set_deviations(archive: Floats, guide: Floats, xi: float, sigma: Floats) -> None:
    for d in range(len(sigma)):
        sigma[d] = 0.0
    for member in range(len(archive)):
        for d in range(len(sigma)):
            sigma[d] += abs(archive[member, d] - guide[d])
    for d in range(len(sigma)):
        sigma[d] = xi * sigma[d] / (len(archive) - 1)  # eq. 5


@kernel
def _sample(gate: Record, rng: Generator, colony: Colony, xi: float) -> None:
    for member in range(len(colony.f)):
        colony.sigma[member, 0] = math.nan
    for ant in range(len(colony.guides)):
        chosen = colony.guides[ant] = spin(rng, colony.wheel)
        guide, sigma, sample = colony.x[chosen], colony.sigma[chosen], colony.samples[ant]
        if math.isnan(sigma[0]):
            _set_deviations(colony.x, guide, xi, sigma)
        for d in range(gate.dim):
            for _ in range(MAX_REDRAWS):
                z = rng.standard_normal()
                value = guide[d] + sigma[d] * z  # eq. 2
                if gate.lo[d] <= value <= gate.hi[d]:
                    break
            sample[0, d], sample[1, d], sample[2, d] = value, guide[d], z


@kernel
def send_ants(gate: Record, rng: Generator, colony: Colony, xi: float) -> bool:
    """All ants sample the same archive, then each may oust its worst member. True if any did."""
    _sample(gate, rng, colony, xi)
    hive, entered = colony.hive, False
    for ant in range(len(colony.guides)):
        sample, worst = colony.samples[ant], index_of_worst(hive.f)
        clip_to_box(gate, sample[0], hive.candidate)
        f = bees.evaluate_candidate(gate, hive, ANT)
        kept = f < hive.f[worst]
        guide = colony.guides[ant]
        note(gate, partner=guide, sigma=colony.sigma[guide], z=sample[2], raw=sample[0])
        record(gate, ANT, worst, sample[1], hive.candidate, hive.f[worst], f, kept)
        if kept:
            bees.settle(gate, hive, worst, f)
            entered = True
    sort(gate, colony)
    return entered


def scene(colony: Colony, p: Record, before: Floats) -> Scene:
    """The Gaussian kernels that this iteration's ants sampled, for the coordinates in `before`."""
    if len(before) < len(colony.f) or not colony.wheel[-1]:
        return Scene(ranked=True)
    weights = np.diff(colony.wheel, prepend=0.0) / colony.wheel[-1]
    guides = before[weights > 1e-4]
    sigma = p["xi"] * np.abs(before[None] - guides[:, None]).sum(axis=1) / (len(before) - 1)
    return Scene(kernels=np.column_stack([weights[: len(guides)], guides, sigma]), ranked=True)
