"""Declares a plugin: an algorithm that is written as a Python generator."""

from collections.abc import Callable, Iterator
from typing import Any

from numpy.random import Generator

from swarmcore.algorithms.common import start_move
from swarmcore.arrays import Record
from swarmcore.kernels import search
from swarmcore.kernels.declaration import Algorithm, MoveKind
from swarmcore.kernels.equations import Equation
from swarmcore.kernels.parameters import Parameter, from_record

# The gate sees the points that such an algorithm offers, and not how it came by them.
START_MOVE = start_move("Agent", "Place the agents").vary(
    sentence="Agent {agent} starts with x₍{j}₎ = {raw}.", equations=(), vectors=("raw",)
)
MOVE = MoveKind(
    search.MOVE,
    "Move",
    "  Offer an agent a new point",
    "Agent {agent} is offered a step by the algorithm's own rule. Along x₍{j}₎:",
    (Equation("raw = origin + step", "step"),),
    vectors=("raw", "step"),
    symbols={"step": "Δx"},
)
PROBE_MOVE = MoveKind(
    search.PROBE,
    "Probe",
    "  Evaluate a point without moving anyone",
    "A probe with x₍{j}₎ = {raw}.",
    vectors=("raw",),
    effect="none",
    if_kept="f = {after} is a new best.",
    if_refused="f = {after} does not beat the best, {before}.",
)


def declare(generator: Callable[..., Iterator[object]], parameters: tuple[Parameter, ...], **fields: Any) -> Algorithm:
    def advance(gate: Record, rng: Generator, state: search.Search, p: Record) -> None:
        search.advance_generator(generator, gate, rng, state, from_record(parameters, p))

    return Algorithm(
        parameters=parameters,
        allocate=lambda p, problem: search.Search(problem.dim),
        advance=advance,
        compiled=False,
        **fields,
    )
