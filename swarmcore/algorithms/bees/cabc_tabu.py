"""The bee colony with a tabu list and a chaotic scout (tabu §2, §3)."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from swarmcore.algorithms import chaos, sources
from swarmcore.algorithms.bees import moves as bees
from swarmcore.algorithms.bees import named
from swarmcore.algorithms.common import clip_to_box, index_of_best
from swarmcore.arrays import Floats, Record
from swarmcore.kernels.declaration import Algorithm, Demand, Gauge, MoveKind, Scene, Shape
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.gate import copy, is_starting, next_iteration, record
from swarmcore.kernels.jit import entry, inlined, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Choice, Integer, Real
from swarmcore.problems.problem import Problem

EMPLOYED_REFUSED, ONLOOKER_REFUSED, RESETTLE = range(bees.FIRST_FREE_CODE, bees.FIRST_FREE_CODE + 3)


class TabuHive(NamedTuple):
    x: Floats
    f: Floats
    hive: bees.Hive
    tabu: Floats  # a ring; the scout count says how far it is filled
    found: Floats  # the scout's best point, then its terms


def allocate(p: Record, problem: Problem) -> TabuHive:
    hive = bees.allocate(p, problem)
    return TabuHive(hive.x, hive.f, hive, np.zeros((p["tabu_size"], problem.dim)), np.zeros(3 * problem.dim))


@inlined
def _is_tabu(gate: Record, tabu: Floats, listed: int, point: Floats, radius: float) -> bool:
    for row in range(listed):
        d = 0
        while d < gate.dim and abs(point[d] - tabu[row, d]) <= radius * gate.width[d]:
            d += 1
        if d == gate.dim:
            return True
    return False


@kernel
def _forage(gate: Record, rng: Generator, hive: bees.Hive, tabu: Floats, p: Record) -> None:
    listed = min(int(p.scouts), len(tabu))
    for bee in range(2 * len(hive.f)):
        kind, i = bees.next_bee(rng, hive, bee)
        j, raw = bees.neighbour_step(gate, rng, hive, i)
        bees.propose_coordinate(gate, hive, i, j, raw)
        if _is_tabu(gate, tabu, listed, hive.candidate, p.tabu_radius):
            refusal = EMPLOYED_REFUSED if kind == bees.EMPLOYED else ONLOOKER_REFUSED
            record(gate, refusal, i, hive.x[i], hive.candidate, hive.f[i], math.nan, False)
            hive.failures[i] += 1
            p.refusals += 1
        else:
            bees.try_coordinate(gate, hive, kind, i, j, raw)


@kernel
def _scout(gate: Record, rng: Generator, hive: bees.Hive, found: Floats, p: Record, i: int) -> None:
    y, reach, dim = hive.spare[0], hive.spare[1], gate.dim
    for d in range(dim):
        y[d] = chaos.seed_logistic(rng)
        reach[d] = p.radius * gate.width[d]
    best = math.nan
    for probe in range(p.chaos_steps):
        for d in range(dim):
            y[d] = chaos.logistic(rng, y[d])  # eq. 3
            hive.raw[d] = hive.x[i, d] + reach[d] * (2.0 * y[d] - 1.0)  # eq. 4
        clip_to_box(gate, hive.raw, hive.candidate)
        f = bees.evaluate_candidate(gate, hive, bees.SCOUT)
        leads = probe == 0 or f < best
        note(gate, probe=probe + 1, y=y, R=reach, raw=hive.raw)
        record(gate, bees.SCOUT, i, hive.x[i], hive.candidate, best, f, leads)
        if leads:
            best = f
            copy(hive.candidate, found, dim)
            copy(hive.terms[-1], found[dim:], 2 * dim)
    copy(found, hive.candidate, dim)
    copy(found[dim:], hive.terms[-1], 2 * dim)
    kept = p.replace_always != 0 or bees.is_better(hive, best, hive.f[i])
    note(gate, found=found)
    record(gate, RESETTLE, i, hive.x[i], hive.candidate, hive.f[i], best, kept)
    if kept:
        bees.settle(gate, hive, i, best)
    hive.failures[i] = 0


@entry
def advance(gate: Record, rng: Generator, state: TabuHive, p: Record) -> None:
    hive = state.hive
    if is_starting(gate):
        bees.scatter(gate, rng, hive)
    while next_iteration(gate):
        _forage(gate, rng, hive, state.tabu, p)
        exhausted = bees.exhausted_source(hive, p.limit, index_of_best(hive.f))
        if exhausted >= 0:
            if p.tabu_size:
                copy(hive.x[exhausted], state.tabu[int(p.scouts) % p.tabu_size], gate.dim)
            p.scouts += 1
            _scout(gate, rng, hive, state.found, p, exhausted)


def _demand(values: Mapping[str, Any], dim: int) -> Demand:
    """A scout flies at most once an iteration, and every visit is checked against the list."""
    colony = values["colony"]
    probes = values["chaos_steps"] * min(1.0, colony / (2.0 * values["limit"] + 1.0))
    return Demand(colony / 2, colony + probes, 4.0 * probes * dim + 0.5 * colony * values["tabu_size"])


def _refusal(code: int, visit: MoveKind) -> MoveKind:
    return visit.vary(
        code=code,
        line="    A candidate on the tabu list is refused",
        evaluated=False,
        if_refused="That point is on the tabu list: refused without an evaluation.",
    )


_PROBE_MOVE = MoveKind(
    bees.SCOUT,
    "Scout",
    "  An exhausted source turns tabu; a scout probes around it",
    "Probe {probe} around exhausted source {agent}. Along x₍{j}₎:",
    (Equation("raw = origin + R * (2 * y - 1)", "chaotic step"),),
    numbers=("probe",),
    vectors=("y", "R", "raw"),
    shapes=(Shape("box", "origin", "scout's box", "R"),),
    effect="none",
    if_kept="f = {after} is the best of its probes so far.",
    if_refused="f = {after} does not beat its best probe, {before}.",
)
_RESETTLE_MOVE = MoveKind(
    RESETTLE,
    "Scout",
    "  Its best probe replaces the source",
    "The scout offers source {agent} its best probe. Along x₍{j}₎:",
    (Equation("candidate = found"),),
    vectors=("found",),
    symbols={"found": "x₍probe₎"},
    evaluated=False,
)

CABC_TABU = Algorithm(
    key="cabc-tabu",
    name="Tabu chaotic bee colony",
    short="Tabu CABC",
    settings=named.CABC_TABU,
    family="Bees",
    summary="Abandoned sources become tabu, and scouts search chaotically near them instead of anywhere.",
    source=f"{sources.TABU}, §2 and §3",
    parameters=(
        bees.colony(50),
        bees.LIMIT,
        Real(
            "radius",
            0.3,
            0.0,
            10.0,
            "Half-width of the scout's box, as a share of the width.",
            (0.01, 1.0),
            title="Scout's reach",
        ),
        Integer("chaos_steps", 50, 1, 10_000, "Points that a scout probes.", (1, 200), title="Chaotic probes"),
        Integer(
            "tabu_size", 50, 0, 1000, "Abandoned sources that the list remembers.", (0, 200), title="Tabu list length"
        ),
        Real(
            "tabu_radius",
            1e-12,
            0.0,
            0.5,
            "How near a listed point is tabu, as a share of the width. Try 0.05 to see refusals.",
            (1e-12, 0.1),
            log=True,
            title="Tabu radius",
        ),
        Choice(
            "replace",
            "always",
            ("always", "if-better"),
            "The scout's best probe replaces the source always (step 4.5), or if better (the paper's prose).",
            title="Scout replaces",
            option_titles=("always", "if better"),
        ),
        bees.selection("fitness"),
    ),
    pseudocode=(
        bees.START_MOVE,
        "Repeat:",
        bees.EMPLOYED_MOVE,
        bees.ONLOOKER_MOVE,
        _refusal(EMPLOYED_REFUSED, bees.EMPLOYED_MOVE),
        _refusal(ONLOOKER_REFUSED, bees.ONLOOKER_MOVE),
        _PROBE_MOVE,
        _RESETTLE_MOVE,
    ),
    readings=(
        bees.ROULETTE_READING,
        "The list holds the latest abandoned positions, up to its length. A candidate is on it if it lies within "
        "the tabu radius of one in every coordinate.",
        "The best source is never abandoned; the scout takes the most exhausted of the others.",
        "The paper does not say how many points a scout probes, so that is a parameter.",
        "If its point must be better, a scout that fails leaves the source in place and zeroes its counter.",
        chaos.LOGISTIC_READING,
    ),
    agent="food source",
    gauges=(Gauge("refusals", "Tabu refusals"), bees.SCOUTS),
    scene=lambda state, p, before: Scene(tabu=state.tabu[: int(p["scouts"])], tabu_radius=p["tabu_radius"]),
    allocate=allocate,
    advance=advance,
    demand=_demand,
    nanoseconds=(70.0, 0.5),
)
