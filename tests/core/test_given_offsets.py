import numpy as np
import pytest

from swarmcore.errors import InputError
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import Identification
from swarmcore.identify.model import Auto, Curve, Wiener
from swarmcore.identify.records import Measurements
from swarmcore.studies.runs import Config


def fitted(plant, wishes):
    x, noise = np.random.default_rng(1).standard_normal((2, 200))
    record = Measurements(3.5 + x, plant.simulate(3.5 + x) + 0.005 * noise)
    whole = Identification(record, wishes, (Config.of("qpso"),), iterations=5, repeats=1)
    return FitResults.collect(whole, {task.key: task.execute() for task in whole.tasks}).best


@pytest.mark.parametrize(("g", "wish"), [("identity", "identity"), ("tanh", "tanh"), ("tanh", "learnt")])
def test_offsets_that_are_given_are_kept_exactly(g, wish):
    best = fitted(Wiener((-0.7,), (0.5,), 0, Curve(g), 3.0, 50.0), Auto(1, 1, 0, wish, offsets=(3.0, 50.0)))
    assert (best.wiener.input_offset, best.wiener.output_offset) == (3.0, 50.0)
    assert best.wiener.a == pytest.approx((-0.7,), abs=0.01) and best.fits[0] > 95


def test_wrong_offsets_are_not_mended_unseen():
    best = fitted(Wiener((-0.7,), (0.5,), 0, Curve(), 3.0, 50.0), Auto(1, 1, 0, "identity", offsets=(0.0, 0.0)))
    assert (best.wiener.input_offset, best.wiener.output_offset) == (0.0, 0.0) and best.fits[0] < 60


@pytest.mark.parametrize("offsets", [(), (1.0,), (1.0, np.inf)])
def test_offsets_are_two_finite_numbers(offsets):
    with pytest.raises(InputError, match="two finite offsets"):
        Auto(offsets=offsets)
