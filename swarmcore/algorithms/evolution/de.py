"""Differential evolution, with binomial crossover."""

from numpy.random import Generator

from swarmcore.algorithms.common import index_of_best
from swarmcore.algorithms.evolution import moves as evolution
from swarmcore.algorithms.evolution import named
from swarmcore.arrays import Floats, Record
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.draws import uniform
from swarmcore.kernels.gate import is_starting, next_iteration
from swarmcore.kernels.jit import entry, kernel
from swarmcore.kernels.notes import note
from swarmcore.kernels.parameters import Choice, Integer, Real

RAND, BEST, CURRENT_TO_BEST = range(1, 4)


@kernel
def _redraw_outside(gate: Record, rng: Generator, trial: Floats) -> None:
    for d in range(gate.dim):
        if not gate.lo[d] <= trial[d] <= gate.hi[d]:
            trial[d] = min(gate.lo[d] + uniform(rng) * gate.width[d], gate.hi[d])


@entry
def advance(gate: Record, rng: Generator, population: evolution.Population, p: Record) -> None:
    size, parents = len(population.f), population.parents
    kind = RAND if p.strategy_rand1bin else BEST if p.strategy_best1bin else CURRENT_TO_BEST
    if is_starting(gate):
        evolution.scatter(gate, rng, population, size)
    while next_iteration(gate):
        evolution.become_parents(gate, population)
        best = parents[index_of_best(population.f)]
        for i in range(size):
            b = evolution.draw_other(rng, size, i, i, i)
            c = evolution.draw_other(rng, size, i, b, b)
            if kind == RAND:
                base = parents[evolution.draw_other(rng, size, i, b, c)]
                note(gate, base=base)
            elif kind == BEST:
                base = best
                note(gate, leader=best)
            else:
                base = population.candidate
                evolution.pull_towards(gate, parents[i], best, p.F, base)
            evolution.add_difference(gate, base, p.F, parents[b], parents[c], population.mutant)
            if evolution.cross(gate, rng, population, parents[i], p.CR):
                _redraw_outside(gate, rng, population.candidate)
            evolution.select(gate, population, kind, i)


_REDRAW = "A redraw inside the box"

DE = Algorithm(
    key="de",
    name="Differential evolution",
    short="DE",
    settings=named.DE,
    family="Evolution",
    summary="Each member meets a trial point built from the difference of two others.",
    source="Storn and Price 1997",
    parameters=(
        Integer("population", 50, 6, 10_000, "Members of the population.", (6, 200), title="Population"),
        Real(
            "F",
            0.5,
            0.0,
            1.99,
            "Weight of the difference between two members.",
            (0.1, 1.5),
            title="Weight of the difference",
            symbol="F",
        ),
        Real(
            "CR", 0.9, 0.0, 1.0, "Chance that a coordinate comes from the mutant.", title="Crossover rate", symbol="CR"
        ),
        Choice(
            "strategy",
            "rand1bin",
            ("rand1bin", "best1bin", "currenttobest1bin"),
            "What the difference is added to: a random member, the best, or a step towards the best.",
            title="Strategy",
            option_titles=("rand/1", "best/1", "current-to-best/1"),
        ),
    ),
    pseudocode=(
        evolution.START_MOVE,
        "Repeat: for each member x, add F·(b − c), from two others, to",
        evolution.trial_move(RAND, "  a third member (rand/1),", "base", repair=_REDRAW, base="a"),
        evolution.trial_move(BEST, "  or the best (best/1),", "leader", repair=_REDRAW, leader="best"),
        evolution.trial_move(
            CURRENT_TO_BEST,
            "  or x pulled to the best (current-to-best/1)",
            "origin + F * (leader - origin)",
            "pull to the best",
            repair=_REDRAW,
            leader="best",
        ),
        *evolution.TRIAL_LINES,
    ),
    readings=(
        "A generation's trials all come from the one before, and so does its best. So the map may show a, b or c "
        "where a member stood until earlier in this generation.",
        "A trial's coordinate outside the box is drawn again uniformly, and a trial wins a tie, both as in SciPy.",
    ),
    agent="member",
    allocate=lambda p, problem: evolution.new_population(p["population"], problem.dim),
    advance=advance,
    nanoseconds=(50.0, 4.0),
)
