"""The one test of a setting against the default. Run as a module, it prints the false-alarm rates in the manual."""

import numpy as np
import pytest
from scipy import stats as reference

from swarmcore.analysis.confirmation import confirmation
from swarmcore.analysis.fresh_seeds import Check, Gain, paired_test
from tests.core.test_headlines import graded, made_up

SCORES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "skewed": lambda rng, shape: rng.lognormal(0, 1.5, shape),
    "mostly at the floor": lambda rng, shape: np.where(rng.random(shape) < 0.1, 0.0, -8.0),
    "shared by seed": lambda rng, shape: rng.normal(size=shape) + 3 * rng.normal(size=shape[1:]),
}


def search_claims(scores):
    return Check.of("", [""] * scores.shape[1], scores).gain.verdict != "same"


def sweep_claims(scores):
    record = confirmation(made_up(scores + 1e3)).record
    return bool(record.better or record.worse)


def alarm_rate(claims, law, shape, cases):
    rng = np.random.default_rng(1)
    return np.mean([claims(SCORES[law](rng, (2, *shape))) for _ in range(cases)])


@pytest.mark.parametrize("law", SCORES)
def test_equal_settings_seldom_differ_in_a_search_or_a_sweep(law):
    for claims in (search_claims, sweep_claims):
        assert alarm_rate(claims, law, (1, 12), 80) <= reference.binom.ppf(0.99, 80, 0.05) / 80


def test_the_p_is_scipys_and_the_interval_agrees_with_it():
    rng, outcomes = np.random.default_rng(1), set()
    for count in list(range(2, 11)) * 3:
        differences = rng.normal(1, 1, count).round(1)
        p, low, high = paired_test(differences)
        assert p == pytest.approx(reference.permutation_test([differences], np.mean, permutation_type="samples").pvalue)
        assert (p < 0.05) == (low > 0 or high < 0)
        outcomes.add(p < 0.05)
    assert outcomes == {True, False}


@pytest.mark.parametrize("count", [30, 500])
def test_on_normal_scores_the_interval_is_close_to_students(count):
    differences = np.random.default_rng(1).normal(1, 1, count)
    low, high = reference.ttest_1samp(differences, 0).confidence_interval()
    assert paired_test(differences)[1:] == pytest.approx((low, high), abs=0.15 * (high - low))


@pytest.mark.parametrize(("seeds", "verdict"), [(5, "same"), (6, "better")])
def test_five_seeds_that_differ_prove_nothing_and_six_can(seeds, verdict):
    """Five heads in a row, or five tails, come once in 16 times. Student's t would claim the gain from four."""
    assert Gain.of("", np.where(np.arange(30) < seeds, 0.0, -8.0), np.full(30, -8.0)).verdict == verdict
    swept = confirmation(made_up(graded(2, 1, seeds)))
    assert swept.table.iloc[0, -1] == verdict and swept.improved == (verdict == "better")
    assert swept.table["Effect size A"][0] == 1


if __name__ == "__main__":
    for claims, shape in ((search_claims, (1, 30)), (sweep_claims, (1, 10)), (sweep_claims, (5, 20))):
        rates = (f"{law} {alarm_rate(claims, law, shape, 1000):.1%}" for law in SCORES)
        print(claims.__name__, shape, *rates, sep="; ", flush=True)
