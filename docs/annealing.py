"""A plugin: `swarmlab --plugin docs/annealing.py`."""

import numpy as np

import swarmcore as sc


@sc.register(
    "annealing",
    name="Parallel annealing",
    parameters=[
        sc.Integer("walkers", 10, 1, 200, "How many walkers there are."),
        sc.Real("step", 0.1, 0.001, 1.0, "The first step size, as a share of the box."),
        sc.Real("heat", 1.0, 0.0, 100.0, "The rise in cost that a walker typically accepts at first."),
    ],
)
def annealing(search, walkers, step, heat):
    """Walkers take random steps, and accept ever fewer uphill ones."""
    rng, width = search.rng, search.upper - search.lower
    search.add(search.lower + width * rng.random((walkers, search.dim)))
    while True:
        yield  # an iteration begins; the engine ends the run when the budget is spent
        cooling = (1 - search.progress) ** 3
        for walker, position in enumerate(search.positions):
            candidate = position + step * cooling * width * rng.standard_normal(search.dim)
            search.move(walker, candidate, slack=heat * cooling * rng.exponential())


def tilted(x):
    return float(np.sum(x**4 - 4 * x**2 + x))


sc.register_objective("tilted", sc.Problem(tilted, bounds=[(-3, 3)] * 2))
