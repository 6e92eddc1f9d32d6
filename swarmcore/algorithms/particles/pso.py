"""Particle swarm optimisation with falling inertia."""

from typing import NamedTuple

from numpy.random import Generator

from swarmcore.algorithms import sources
from swarmcore.algorithms.particles import moves as particles
from swarmcore.algorithms.particles import named, neighbourhoods, settling
from swarmcore.arrays import Floats, Ints, Record
from swarmcore.kernels.declaration import Algorithm, Scene
from swarmcore.kernels.gate import is_starting, next_iteration
from swarmcore.kernels.jit import entry
from swarmcore.problems.problem import Problem


class InformedSwarm(NamedTuple):
    x: Floats
    f: Floats
    swarm: particles.Swarm
    informants: Ints


def allocate(p: Record, problem: Problem) -> InformedSwarm:
    swarm, topology = (
        particles.allocate(p, problem),
        "ring" if p["topology_ring"] else "grid" if p["topology_grid"] else "global",
    )
    return InformedSwarm(swarm.x, swarm.f, swarm, neighbourhoods.informants(topology, len(swarm.f)))


@entry
def advance(gate: Record, rng: Generator, state: InformedSwarm, p: Record) -> None:
    swarm = state.swarm
    if is_starting(gate):
        particles.scatter(gate, rng, swarm)
        particles.draw_velocities(gate, rng, swarm.velocity, p.v_max)
    while next_iteration(gate):
        if p.topology_global:
            particles.fly_all(gate, rng, swarm, p)
        else:
            neighbourhoods.fly_all(gate, rng, swarm, state.informants, p)


def scene(state: InformedSwarm, p: Record, before: Floats) -> Scene:
    return Scene(informants=state.informants)


PSO = Algorithm(
    key="pso",
    name="Particle swarm",
    short="PSO",
    settings=named.PSO,
    family="Particles",
    summary="Particles coast, pulled towards their own best point and the swarm's, or their neighbours'.",
    source=f"Kennedy and Eberhart 1995, as given in §2.1 of {sources.RESILIENT}",
    parameters=(particles.size(40), neighbourhoods.TOPOLOGY, *particles.FLIGHT_PARAMETERS),
    pseudocode=(
        particles.START_MOVE,
        "Repeat:",
        "  Lower the inertia w from w₍max₎ towards w₍min₎",
        particles.FLIGHT_MOVE,
        neighbourhoods.FLIGHT_MOVE,
        "  and updates its own best p and the shared best, g or ℓ",
    ),
    readings=(particles.VELOCITY_READING, *neighbourhoods.READINGS),
    agent="particle",
    gauges=(particles.INERTIA_GAUGE,),
    caution=settling.flight_caution,
    allocate=allocate,
    scene=scene,
    advance=advance,
)
