"""One value for each function. `python -m tests.core.test_ranking` prints the rates in docs/statistics.md."""

import json
import math
import re

import numpy as np
import pytest
from scipy import stats as reference

import swarmcore as sc
from swarmcore.cli import main
from swarmcore.convergence import Goal
from swarmcore.studies.contest import Contest
from tests.core.test_headlines import said


def contests_of(table, maximize=False):
    """A row for each function, and a column for each of A0, A1, … A NaN is a gap."""
    return [
        Contest(Goal(f"F{f}", None, maximize), {f"A{a}": np.array([x]) for a, x in enumerate(row) if not math.isnan(x)})
        for f, row in enumerate(np.asarray(table, dtype=float))
    ]


def in_order(functions, algorithms):
    return np.tile(np.arange(1.0, algorithms + 1), (functions, 1))


def alarm_rate(shape, tables, tied=False, gaps=0.0):
    rng, alarms = np.random.default_rng(1), 0
    for _ in range(tables):
        table = rng.poisson(0.7, shape) if tied else 10 ** rng.normal(0, 2, shape)
        sentence = said(sc.compare(contests_of(np.where(rng.random(shape) < gaps, math.nan, table))))
        alarms += bool(re.search("ranks? first|ahead|better|wins", sentence))
    return alarms / tables


@pytest.mark.parametrize(("shape", "tied", "gaps"), [((12, 2), False, 0), ((6, 3), True, 0), ((9, 3), False, 0.1)])
def test_equal_algorithms_raise_an_alarm_in_at_most_one_table_in_twenty(shape, tied, gaps):
    assert 0 < alarm_rate(shape, 150, tied, gaps) <= reference.binom.ppf(0.95, 150, 0.05) / 150


def test_the_headline_goes_by_ranks_and_tests_no_pair():
    found = sc.compare(contests_of(in_order(5, 3)))
    assert found.by_ranks and found.pairs.empty and not found.winners
    assert found.sentence == "A0 ranks first of 3 algorithms on 5 functions, but cannot be told apart from A1."
    assert found.notes == [
        "A0 has the best mean rank, 1.00 (Friedman p < 0.001).",
        "That is ahead of A2 by more than the critical difference, 1.48.",
    ]
    assert sc.compare(contests_of(in_order(5, 3), maximize=True)).sentence.startswith("A2 ranks first")


def test_chi_squared_is_scipys_with_ties():
    table = np.random.default_rng(3).poisson(np.linspace(1, 2, 10), (50, 10))
    found, expected = sc.compare(contests_of(table)).ranking, reference.friedmanchisquare(*table.T)
    assert (found.chi_squared, found.p) == pytest.approx((expected.statistic, expected.pvalue))


def test_the_critical_difference_is_demsars():
    """His table 5(a), and his example of four classifiers on 14 data sets."""
    for count, q in enumerate([1.960, 2.343, 2.569, 2.728, 2.850, 2.949, 3.031, 3.102, 3.164], 2):
        found = sc.stats.friedman(dict(enumerate(in_order(70, count).T)))
        assert found.critical_difference / math.sqrt(count * (count + 1) / 420) == pytest.approx(q, abs=0.001)
    assert sc.compare(contests_of(in_order(14, 4))).ranking.critical_difference == pytest.approx(1.25, abs=0.005)


def test_two_algorithms_get_the_sign_test_however_many_ties():
    found = sc.compare(contests_of([[1, 2]] * 7 + [[0, 0]] * 23))
    assert found.ranking.p == pytest.approx(2 / 2**7) and not found.ranking.cliques
    assert found.sentence.endswith("better than A1 on 7, and worse on 0.")


@pytest.mark.parametrize(("algorithms", "enough"), [(2, 6), (3, 3)])
def test_too_few_functions_are_inconclusive_and_the_number_named_would_do(algorithms, enough):
    sentence = said(sc.compare(contests_of(in_order(enough - 1, algorithms))))
    assert sentence.startswith("Inconclusive") and f"at least {enough}" in sentence
    assert "ranks first" in sc.compare(contests_of(in_order(enough, algorithms))).sentence


def test_gaps_cost_a_few_functions_or_else_the_algorithm_and_are_named():
    table = in_order(10, 3)
    table[0, 1] = math.nan
    assert re.search(r"3 algorithms on 9 functions.*leave out F0\. ", said(sc.compare(contests_of(table))))
    table[:8, 1] = math.nan
    assert re.search(r"first on 10 functions.*than A2.*leave out A1\. ", said(sc.compare(contests_of(table))))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (np.ones((4, 3)), "all 3 algorithms have the same mean rank"),
        ([[1, 1, 2]] * 9, "A0 and A1 rank first"),
        ([[2, 1]], "A1 did best, but a single value allows no test"),
        ([[1], [2]], "A0 has one value on each of 2 functions. There is no other"),
        ([[1, math.nan], [math.nan, 2]], "Nothing can be tested"),
    ],
)
def test_ties_and_tables_too_small_to_rank(table, words):
    assert words in said(sc.compare(contests_of(table)))


def test_a_single_value_is_not_tested_against_runs():
    runs = np.arange(1.0, 100)
    found = sc.compare([Contest(Goal("F"), {"a": runs, "b": runs + 500, "mean": np.zeros(1)})])
    assert list(found.pairs.Second) == ["b"] and not found.winners and "leaves out mean" in said(found)


@pytest.fixture
def report(tmp_path, capsys):
    def printed(table, *flags, runs=1):
        rows = [f"Algorithm {a},F{f},{x + run / 100}\n" for (f, a), x in np.ndenumerate(table) for run in range(runs)]
        (tmp_path / "table.csv").write_text("algorithm,function,value\n" + "".join(rows))
        assert main(["report", "--results", str(tmp_path / "table.csv"), *flags]) == 0
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize(("shape", "runs"), [((30, 10), 1), ((100, 40), 1), ((12, 4), 3)])
def test_the_command_leads_with_the_finding_and_fits_a_screen(report, shape, runs):
    lines = report(in_order(*shape), "--minimize", runs=runs).splitlines()
    assert len(lines) <= 35 and lines[lines.index("") - 1].endswith("Smaller is better.")
    assert lines[0].startswith("Algorithm 0 ranks first" if runs == 1 else "Inconclusive")


def test_a_format_gives_the_whole_tables(report):
    assert len(re.findall(r"^F\d+,Algorithm", report(in_order(30, 10), "--format", "csv"), re.MULTILINE)) == 300


def test_json_has_the_ranks_and_the_direction(report):
    found = json.loads(report(in_order(5, 3), "--json", "--maximize"))
    assert found["ranks"] == {"Algorithm 2": 1, "Algorithm 1": 2, "Algorithm 0": 3}
    assert found["friedman_p"] == pytest.approx(6 / 6**5)
    assert found["direction"] == "maximize" and found["reading"].endswith("Larger is better.")
    found = json.loads(report(np.array([[math.inf, 1]]), "--json"), parse_constant=pytest.fail)
    assert found["friedman_p"] is None and found["ranks"] == {"Algorithm 1": 1, "Algorithm 0": 2}


if __name__ == "__main__":
    for shape, tables, tied, gaps in (
        ((20, 2), 1000, False, 0),
        ((10, 3), 1000, True, 0.05),
        ((12, 5), 400, False, 0),
        ((45, 10), 400, True, 0),
    ):
        print(shape, tables, tied, gaps, f"{alarm_rate(shape, tables, tied, gaps):.1%}", flush=True)
