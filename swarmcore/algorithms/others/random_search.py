"""Uniform sampling: what any algorithm has to beat."""

from numpy.random import Generator

from swarmcore.algorithms.bees import moves as bees
from swarmcore.algorithms.common import start_move
from swarmcore.algorithms.others import named
from swarmcore.arrays import Record
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.gate import is_starting, next_iteration
from swarmcore.kernels.jit import entry
from swarmcore.kernels.parameters import Integer

SAMPLE = 1


@entry
def advance(gate: Record, rng: Generator, batch: bees.Hive, p: Record) -> None:
    if is_starting(gate):
        bees.scatter(gate, rng, batch)
    while next_iteration(gate):
        for i in range(len(batch.f)):
            bees.redraw_source(gate, rng, batch, SAMPLE, i)


_START_MOVE = start_move("Point", "Draw a batch of uniform points")

RANDOM = Algorithm(
    key="random",
    name="Random search",
    short="Random search",
    settings=named.RANDOM,
    family="Yardsticks",
    summary="Uniform points, with no learning at all. Only the best is remembered.",
    source="Uniform sampling",
    parameters=(Integer("points", 40, 1, 10_000, "Points that count as one iteration.", (1, 200), title="Batch size"),),
    pseudocode=(
        _START_MOVE,
        "Repeat:",
        _START_MOVE.vary(
            code=SAMPLE,
            phase="Sampling",
            line="  Draw another batch, and remember the best point",
            sentence="Point {agent} is drawn afresh. Along x₍{j}₎:",
        ),
    ),
    agent="point",
    allocate=lambda p, problem: bees.new_hive(p["points"], problem.dim, by_fitness=False),
    advance=advance,
    nanoseconds=(30.0, 3.0),
)
