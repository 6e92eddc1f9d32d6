"""The stress test's words, against its tables and charts, on made-up runs whose truth is known."""

import re
from collections import Counter

import numpy as np
import pytest

from dashboard.views import replication as views
from swarmcore.analysis import stress

TITLES = ["Sphere", "Rosenbrock", "Ackley", "Griewank", "Rastrigin"]
CAUSES = ["leaving the origin", "leaving the diagonal", "rotation"]
HABITS = ["at the origin", "on the diagonal", "with the axes"]


def made_up(rng, decades, noise=0.5, runs=20, quick=False, label="Mine"):
    """`decades` is the true growth of the errors, by function and move."""
    means = np.column_stack([np.zeros(5), np.cumsum(decades, axis=1)])
    errors = 10 ** (means[:, :, None] + noise * rng.normal(size=(5, 4, runs)))
    return stress.Stress(label, np.maximum(errors, stress.FLOOR), quick)


def at_random(rng, quick, label="Mine"):
    decades = rng.choice([0, 1, 3], 3, p=[0.65, 0.2, 0.15]) + rng.choice([0, 3, -3], (5, 3), p=[0.9, 0.06, 0.04])
    return made_up(rng, decades, rng.choice([0.05, 0.5, 2]), 3 if quick else 20, quick, label)


def number(text):
    return float(text.replace(",", ""))


def test_the_words_agree_with_the_chart_and_the_table():
    rng, openings = np.random.default_rng(1), set()
    for case in range(150):
        found = at_random(rng, quick=case % 5 == 0)
        head, *notes, chart, table = views.stress_test(found)
        said = re.split(r"(?<=\.) ", " ".join([head.words, *(note.words for note in notes)]).lower())
        traces = chart.figures[0]["data"]
        steps = np.diff([trace["y"] for trace in traces if trace["mode"] == "markers"], axis=0)
        assert 10 ** steps.mean(axis=1) == pytest.approx(table.frame.Ratio.to_numpy())
        assert sum(len(trace["y"]) for trace in traces if trace["mode"] == "lines") == 3 * (steps > 1).sum()
        assert np.allclose(steps.T, np.diff(np.log10(found.table.iloc[:, 1:].to_numpy())))
        assert len(head.words.split()) <= 22
        for cause, habit, row, step in zip(CAUSES, HABITS, table.frame.itertuples(), steps, strict=True):
            assert (row.Verdict == "flagged") == (row.From > 10) == ("relies" in head.words and habit in head.words)
            assert (row.Verdict == "passes") == (row.To < 10 and not found.quick)
            about = " ".join(each for each in said if cause in each)
            folds = {name: number(fold) for fold, name in re.findall(r"([\d.,e]+)-fold on (\w+)", about)}
            hurt = {title.lower(): 10**each for title, each in zip(TITLES, step, strict=True) if each > 1}
            if row.Verdict == "flagged":
                assert {title.lower() for title in TITLES if title.lower() not in about} == set(hurt)
            else:
                assert folds == pytest.approx(hurt, rel=0.051)
            if row.Verdict == "unsure" and not found.quick:
                assert any(f"{row.Test.lower()} is unsure" in each for each in said)
        assert ("passes" in head.words) == (set(table.frame.Verdict) == {"passes"})
        if "no move" in head.words:
            assert all(growth.low <= 10 for move in found.moves for growth in move.each.values())
        openings.add(re.search("relies|passes:|passes overall|unsure of|unsure whether|no verdict", head.words)[0])
    assert len(openings) == 6


@pytest.mark.parametrize("quick", [False, True])
def test_the_words_on_many_algorithms_agree_with_the_heat_map(quick):
    rng = np.random.default_rng(2)
    for _ in range(25):
        results = [at_random(rng, quick, f"A{index}") for index in range(rng.integers(1, 8))]
        head, *notes, chart, _, table = views.stress_matrix(results)
        cells, said = chart.figures[0]["data"][0], " ".join(note.words for note in notes)
        flags = np.char.endswith(cells["text"], "!")
        verdicts = table.frame.Verdict.to_numpy().reshape(flags.shape)
        assert (flags == (cells["z"] > 1)).all() and (flags == (verdicts == "flagged")).all()
        assert (np.char.endswith(cells["text"], "?") == (verdicts == "unsure")).all()
        counts = [int(each) for each in re.findall(r"\d+", head.words.replace("none", "0"))]
        if quick:
            assert counts == ([flags.any(axis=1).sum(), len(results)] if flags.any() else [len(results)])
            assert "cannot rule one out" in said
        else:
            assert counts == [len(results), *flags.sum(axis=0)]
        for title, column in zip(stress.RATIOS.values(), flags.T, strict=True):
            listed = re.findall(r"A\d", "".join(re.findall(f"{title} is flagged in [^.]*", said)))
            assert listed == list(table.frame.Algorithm[::3][column])


@pytest.mark.parametrize(("truth", "wrong"), [(0.99, "flagged"), (1.01, "passes")])
def test_a_verdict_is_seldom_wrong_even_at_the_threshold(truth, wrong):
    rng = np.random.default_rng(3)
    verdicts = Counter(each for _ in range(200) for each in made_up(rng, np.full((5, 3), truth), 2).verdicts.values())
    assert verdicts[wrong] <= 0.04 * verdicts.total()


def test_runs_that_split_between_two_basins_bring_no_flag():
    rng = np.random.default_rng(4)
    runs = np.ones((100, 5, 4, 20))
    runs[:, 3] = rng.choice([1e-8, 1e-2], (100, 4, 20))
    results = [stress.Stress("Mine", each) for each in runs]
    assert sum(np.diff(np.log10(each.errors)).mean(axis=0).max() > 1 for each in results) > 30
    assert not any(each.flagged for each in results)


def test_one_run_or_a_run_with_no_result_leaves_the_test_unsure():
    failed = np.ones((5, 4, 20))
    failed[0, :, 0] = np.inf
    for runs in (np.ones((5, 4, 1)), failed):
        found = stress.Stress("Mine", runs)
        assert set(found.verdicts.values()) == {"unsure"} and "unsure" in found.sentence
        assert "–" not in " ".join(found.notes)
