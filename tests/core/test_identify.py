import math

import numpy as np
import pytest
from scipy.signal import lfilter

import swarmcore as sc
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import BASELINE, Identification, Plant
from swarmcore.identify.records import PLANT, Measurements, plant_record
from swarmcore.problems.wiener import Structure
from swarmcore.studies.running import run_tasks
from swarmcore.studies.runs import Config

INPUT = np.random.default_rng(0).standard_normal(200)


def identify(source, **settings):
    whole = Identification(source, Structure(), (Config.of("acmpso"),), **settings)
    return FitResults.collect(whole, run_tasks(whole.tasks, store=False))


@pytest.mark.parametrize(
    ("settings", "bend"),
    [
        ({}, lambda u: np.sign(u) * np.sqrt(abs(u) / 2)),
        ({"nonlinearity": "identity"}, lambda u: u),
        ({"nonlinearity": "tanh"}, np.tanh),
        ({"nonlinearity": "saturation", "level": 0.5}, lambda u: u.clip(-0.5, 0.5)),
        ({"nonlinearity": "formula", "formula": "u + 0.1u^3"}, lambda u: u + 0.1 * u**3),
    ],
)
@pytest.mark.parametrize(("a", "b", "delay"), [([-1.5, 0.7], [1, 0.5], 0), ([], [2], 3), ([0.1, 0.2, -0.3], [1], 1)])
def test_the_model_and_its_cost_agree_with_scipys_filter(settings, bend, a, b, delay):
    structure = Structure(len(a), len(b), delay, **settings)
    expected = bend(lfilter([0] * (1 + delay) + b, [1, *a], INPUT))
    np.testing.assert_allclose(structure.simulate(a + b, INPUT), expected, atol=1e-10)
    assert structure.problem(INPUT, expected + 0.5, (-2, 2))(a + b) == pytest.approx(200 * 0.25)


def test_an_unstable_model_is_infinitely_bad():
    record = plant_record()
    assert Structure().problem(record.x, record.y, (-2, 2))([-2, -2, 1, 1]) == math.inf


def test_a_clean_record_gives_back_the_plant():
    found = identify(Plant(300, 0.0, 1), holdout=0.2)
    for model in found.models.values():
        np.testing.assert_allclose(model.estimate.theta, PLANT, atol=0.01)
    assert found.best.fits[1] > 99
    np.testing.assert_allclose(abs(found.best.wiener.poles), math.sqrt(0.7), atol=0.01)
    assert found.warnings == []


def test_the_held_out_part_plays_no_part_in_the_fit():
    record = plant_record()
    spoilt = Measurements(record.x, np.concatenate([record.y[:400], -record.y[400:]]))
    first, second = (identify(each, holdout=0.2, repeats=1).best for each in (record, spoilt))
    assert list(first.estimate.theta) == list(second.estimate.theta)
    assert second.fits[1] < 0 < first.fits[1]


def test_fresh_records_scatter_far_more_than_repeats_on_one():
    same, fresh = (identify(Plant(500, 0.1, 1, each), repeats=9) for each in (False, True))
    spread = [
        np.median(abs(each - np.median(each)))
        for each in (same.thetas("acmpso (reconstruction)")[:, 3], fresh.thetas(BASELINE)[:, 3])
    ]
    assert spread[1] > 5 * spread[0]


def test_tight_bounds_and_short_records_are_named():
    assert "edge of the bounds" in identify(Plant(200, 0.1, 1), bounds=((-1.0, 1.0),), repeats=1).warnings[0]
    with pytest.raises(sc.InputError, match="at least 9 samples"):
        identify(Measurements(INPUT[:5], INPUT[:5]))
