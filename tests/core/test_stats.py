import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats as reference

import swarmcore as sc
from swarmcore.stats import targets
from swarmcore.stats.means import critical_value
from swarmcore.stats.ranks import holm


def sample(seed, counts=(7, 12, 9), gap=1.0):
    rng = np.random.default_rng(seed)
    return {level: rng.normal(gap * level, 1, count) for level, count in enumerate(counts)}


SEEDS = st.integers(0, 10_000)


@given(SEEDS)
def test_the_tests_agree_with_scipy(seed):
    groups = {level: values.round(1) for level, values in sample(seed).items()}
    found = sc.stats.anova(groups)
    assert (found.f, found.p) == pytest.approx(tuple(reference.f_oneway(*groups.values())))
    assert (found.df, found.ms) == (2, pytest.approx(found.ss / 2))
    assert sc.stats.kruskal(groups).p == pytest.approx(reference.kruskal(*groups.values()).pvalue)
    pair = sc.stats.pairwise({0: groups[0], 1: groups[1]}).iloc[0]
    assert pair.welch_p == pytest.approx(reference.ttest_ind(groups[0], groups[1], equal_var=False).pvalue)
    assert pair.rank_sum_p == pytest.approx(reference.mannwhitneyu(groups[0], groups[1]).pvalue)
    assert pair.a == pytest.approx((np.sign(groups[1] - groups[0][:, None]).mean() + 1) / 2)


@pytest.mark.parametrize(
    ("k", "df", "h"), [(2, 10, 2.228), (3, 10, 2.74), (4, 20, 2.68), (5, 20, 2.79), (4, 116, 2.505)]
)
def test_anom_critical_values_are_the_tabulated_ones(k, df, h):
    assert critical_value((5,) * k, df, 0.05) == pytest.approx(h, abs=0.006)


def test_anom_raises_a_false_alarm_one_time_in_twenty_for_unequal_groups():
    counts, rng = np.array([2, 5, 20]), np.random.default_rng(0)
    total, df, trials = counts.sum(), counts.sum() - 3, 400_000
    means = rng.standard_normal((trials, 3)) / np.sqrt(counts)
    deviations = abs(means - (means @ counts / total)[:, None]) / np.sqrt((total - counts) / (total * counts))
    largest = deviations.max(axis=1) / np.sqrt(rng.chisquare(df, trials) / df)
    assert np.mean(largest > critical_value((2, 5, 20), int(df), 0.05)) == pytest.approx(0.05, abs=0.0012)


def test_anom_limits_and_verdicts():
    groups = {10: [1, 2, 3], 20: [5, 6, 7], 40: [9, 10, 11]}
    found = sc.stats.anom(groups)
    assert found.center == 6
    assert found.table.upper[0] == pytest.approx(6 + found.h * math.sqrt(6 / 27))
    assert list(found.table.verdict) == ["better", "same", "worse"]
    assert list(sc.stats.anom(groups, maximize=True).table.verdict) == ["worse", "same", "better"]


@pytest.mark.parametrize(("scale", "offset"), [(1e-200, 0), (1e-300, 0), (1e300, 0), (1, 1e9)])
def test_scale_and_offset_change_nothing(scale, offset):
    groups = sample(1)
    moved = {level: values * scale + offset for level, values in groups.items()}
    assert sc.stats.anova(moved).f == pytest.approx(sc.stats.anova(groups).f, rel=1e-5)
    assert list(sc.stats.anom(moved).table.verdict) == list(sc.stats.anom(groups).table.verdict)
    np.testing.assert_allclose(sc.stats.pairwise(moved).welch_p, sc.stats.pairwise(groups).welch_p, rtol=1e-4)


@pytest.mark.parametrize("value", [0.0, 0.1, 1e-300])
def test_all_equal_results_are_a_tie(value):
    groups = {1: [value] * 3, 2: [value] * 7}
    assert (sc.stats.anova(groups).p, sc.stats.kruskal(groups).p) == (1, 1)
    assert "tie" in sc.stats.anova(groups).note
    assert set(sc.stats.anom(groups).table.verdict) == set(sc.stats.pairwise(groups).verdict) == {"same"}


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ({1: [1, 2]}, "two levels"),
        ({1: [1], 2: [2]}, "one run"),
        ({1: [1, math.inf], 2: [2, 3]}, "infinite"),
        ({1: [1, math.nan], 2: [2, 3]}, "NaN"),
        ({1: [], 2: [2, 3]}, "one or more"),
    ],
)
@pytest.mark.parametrize("test", ["anova", "anom"])
def test_what_has_no_answer_gets_a_sentence(test, groups, cause):
    with pytest.raises(sc.InputError, match=cause):
        getattr(sc.stats, test)(groups)


def test_the_direction_of_a_rank_test_comes_from_ranks_and_bears_infinity():
    groups = {"a": [0] * 30, "b": [0] * 16 + [math.inf] * 14}
    assert np.median(groups["a"]) == np.median(groups["b"])
    assert sc.stats.pairwise(groups).verdict[0] == "better"


def test_anova_says_when_its_assumptions_fail():
    assert "assumptions fail" in sc.stats.anova({level: 10**values for level, values in sample(2, gap=3).items()}).note


def test_holm():
    np.testing.assert_allclose(holm([0.01, 0.04, 0.03, 0.005]), [0.03, 0.06, 0.06, 0.02])


def test_two_way_anova_by_hand():
    table = sc.stats.two_way_anova({(0, 0): [1, 3], (0, 1): [5, 7], (1, 0): [2, 4], (1, 1): [12, 14]})
    assert list(table.SS) == pytest.approx([32, 98, 18, 8])
    assert list(table.F[:3]) == pytest.approx([16, 49, 9])


def test_friedman_and_the_critical_difference():
    groups = sample(3, counts=(14,) * 4)
    found = sc.stats.friedman(groups)
    assert found.p == pytest.approx(reference.friedmanchisquare(*groups.values()).pvalue)
    assert found.critical_difference == pytest.approx(1.25, abs=0.005)  # Demšar 2006: 4 methods on 14 data sets


def test_fixed_target_measures():
    hits = targets.first_hits(np.array([1.0, 10, 50]), np.array([5, 1, 0.1]), np.array([9, 1, 0.5, 0]))
    assert list(hits) == [1, 10, 50, math.inf]
    assert targets.expected_running_time(hits, [100] * 4) == pytest.approx(161 / 3)
    assert list(targets.ecdf(hits, np.array([1, 49, 100]))) == [0.25, 0.5, 0.75]
