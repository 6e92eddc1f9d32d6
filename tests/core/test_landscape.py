import numpy as np
import pytest

import swarmcore as sc
from swarmcore.watching.landscape.picture import WIDE_SIDE
from swarmcore.watching.landscape.tiles import Landscape


def ground(name, **options):
    problem = sc.benchmark(name, 2, **options)
    landscape = Landscape(problem, problem.optimum_x, (0, 1))
    return landscape.tile(landscape.box, WIDE_SIDE, 10)


@pytest.mark.parametrize("edge", [32.768, 40, 57, 60])
def test_ripples_finer_than_the_grid_leave_no_false_waves(edge):
    tile = ground("ackley", bounds=(-edge, edge))
    assert tile.averaged
    for outward in (tile.heights[60, 60:], tile.heights[40, 60:], tile.heights[60::-1, 75]):
        assert (np.maximum.accumulate(outward) - outward).max() < 0.01


@pytest.mark.parametrize("name", ["rastrigin", "sphere", "rosenbrock", "schwefel"])
def test_what_the_grid_can_show_is_not_averaged(name):
    assert not ground(name).averaged
