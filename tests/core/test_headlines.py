"""What a headline may claim. `python -m tests.core.test_headlines` prints the rates in docs/statistics.md."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats as reference

import swarmcore as sc
from swarmcore.analysis.confirmation import confirmation
from swarmcore.convergence import Goal
from swarmcore.engine.driver import Budget
from swarmcore.results.finals import Results
from swarmcore.results.merging import merge
from swarmcore.stats.ranks import any_difference, rank_sum
from swarmcore.studies.contest import Contest
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunRecord, RunSpec
from swarmcore.studies.spec import StudySpec, labelled
from swarmcore.studies.study import Study
from swarmcore.teaching.facts import study_facts
from swarmcore.watching.recording import RecordingTask, race_sentence

SPHERE = ProblemSpec.from_dict({"function": "sphere"})
ERRORS = {
    "normal": lambda rng, shape: rng.normal(10, 1, shape),
    "skewed": lambda rng, shape: 10 ** rng.normal(0, 2, shape),
    "tied": lambda rng, shape: rng.poisson(0.7, shape).astype(float),
}


def made_up(finals, spent=1000, target=None, configs=()):
    """A sweep with these results, by setting, function and run."""
    finals = np.asarray(finals, dtype=float)
    spent, (settings, functions, runs) = np.broadcast_to(spent, finals.shape), finals.shape
    configs = configs or tuple(Config.of("abc", {"limit": limit}) for limit in range(1, settings + 1))
    spec = StudySpec(configs, (SPHERE,) * functions, runs, Budget(10**6, None, target))
    records = {
        at: RunRecord(f, int(spent[at]), 1, 0, np.zeros(2), np.array([[spent[at], 1, f]]))
        for at, f in np.ndenumerate(finals)
    }
    return Study(spec, tuple(Goal(f"F{number}", 0.0) for number in range(1, functions + 1)), records)


def said(found):
    """The headline with its notes."""
    return " ".join([found.sentence, *found.notes])


def graded(settings, functions, runs):
    """Results in which every run of a setting beats every run of the next."""
    return np.arange(1.0, settings * runs + 1).reshape(settings, 1, runs).repeat(functions, axis=1)


ANALYSES = {
    "compare": sc.compare,
    "raw": sc.sensitivity,
    "log": lambda study: sc.sensitivity(study, log=True),
    "confirm": confirmation,
}


def alarm_rate(analysis, errors, shape, studies):
    rng = np.random.default_rng(1)
    sentences = (said(ANALYSES[analysis](made_up(ERRORS[errors](rng, shape)))) for _ in range(studies))
    return np.mean(
        [bool(re.search("wins|beats|behind|matter|settings differ|worse|loses", each)) for each in sentences]
    )


@pytest.mark.parametrize(
    ("analysis", "errors", "shape", "studies"),
    [
        ("compare", "normal", (2, 5, 15), 100),
        ("compare", "skewed", (2, 24, 12), 25),
        ("compare", "tied", (4, 1, 15), 100),
        ("raw", "skewed", (4, 5, 6), 60),
        ("log", "skewed", (2, 5, 15), 60),
        ("confirm", "skewed", (2, 5, 15), 150),
    ],
)
def test_equal_settings_raise_an_alarm_in_at_most_one_study_in_twenty(analysis, errors, shape, studies):
    luck = reference.binom.ppf(0.95, studies, 0.05) / studies
    assert alarm_rate(analysis, errors, shape, studies) <= luck


def test_a_real_difference_is_still_found_and_only_where_it_is():
    rng, found, invented = np.random.default_rng(2), [], []
    for _ in range(20):
        errors = ERRORS["skewed"](rng, (2, 5, 20))
        errors[0, 2] /= 1000  # 1.5 standard deviations
        winners, matters = sc.compare(made_up(errors)).winners, sc.sensitivity(made_up(errors)).matters
        holds = confirmation(made_up(errors)).sentence.startswith("The gain holds")
        found.append(winners.get("F3") == "abc limit=1" and "F3" in matters and holds)
        invented.append(bool({*winners, *matters} - {"F3"}))
    assert sum(found) >= 18 and sum(invented) <= 3


def test_three_runs_prove_nothing_however_they_fall():
    assert rank_sum(np.zeros(3), np.ones(3))[0] == pytest.approx(0.1)
    assert not sc.sensitivity(made_up(graded(2, 1, 3))).matters
    assert any_difference(dict(enumerate(graded(3, 1, 2)[:, 0]))) == pytest.approx(6 / 90, abs=0.008)


def test_runs_that_reach_the_target_rank_by_evaluations_ahead_of_the_rest():
    finals, spent = np.array([0.9, 0.1, 1.0, 3.0, 2.0, math.inf]), np.array([10.0, 30, 20, 5, 99, 1])
    for sign in (1, -1):
        contest = Contest(Goal("F", None, sign < 0), {"a": sign * finals}, {"a": spent}, sign * 1.0)
        assert list(np.argsort(contest.standings()["a"])) == [0, 2, 1, 4, 3, 5]


def test_a_target_out_of_reach_changes_nothing():
    errors = graded(2, 2, 10) * 1e-30
    assert said(sc.compare(made_up(errors, target=-1.0))) == said(sc.compare(made_up(errors)))


@pytest.fixture
def quick_but_rough():
    """The first setting arrives sooner, and the second overshoots the target by more."""
    return made_up(graded(2, 2, 10)[::-1] * 1e-12, spent=100 * graded(2, 2, 10), target=1e-6)


def test_every_analysis_crowns_the_quicker(quick_but_rough):
    compared, swept = sc.compare(quick_but_rough), sc.sensitivity(quick_but_rough)
    assert said(compared) == "abc limit=1 wins on both functions. Runs that reach the target rank by evaluations."
    assert compared.winners == {"F1": "abc limit=1", "F2": "abc limit=1"}
    assert compared.ranking.ranks["abc limit=1"] == 1 and list(compared.summary["Against abc limit=1"][:2]) == ["", "−"]
    assert swept.best.values["limit"] == 1 and "limit=2 is worse" in said(swept)
    assert swept.effects[0].quantity == "evaluations" and list(swept.effects[0].anom.table["mean"]) == [550, 1550]
    assert confirmation(quick_but_rough).sentence.startswith("The gain holds")
    assert study_facts(quick_but_rough)["wins"] == 10


def test_ranks_are_analysed_when_only_some_runs_reach_the_target():
    effect = sc.sensitivity(made_up(graded(2, 1, 10), spent=graded(2, 1, 10), target=12.0), log=True).effects[0]
    assert effect.quantity == "rank" and list(effect.anom.table["mean"]) == [5.5, 15.5]


def test_outside_results_do_not_win_by_running_past_the_target(quick_but_rough):
    theirs = Results({("F1", ""): {"theirs": [1e-30] * 10}}, False, [])
    found = sc.compare(merge(quick_but_rough, theirs))
    assert found.winners == {"F2": "abc limit=1"} and "evaluations are unknown" in said(found)
    assert list(found.pairs["First is"][:3]) == ["better", "same", "same"]


def test_a_race_and_other_seeds_go_by_the_same_rule():
    configs = labelled([Config.of("abc", {"colony": colony}) for colony in (10, 100)])
    recordings = [RecordingTask(RunSpec(SPHERE, config, Budget(20_000, None, 1e-3), 1)).execute() for config in configs]
    spent = recordings[0].trace.frames[-1].evaluations
    assert race_sentence(recordings).startswith(
        f"On this seed ABC (colony size = 10) wins, reaching the target in {spent:,} eval"
    )
    others = made_up([[[0.0, 1e-3, 1.0]]], spent=[spent + 1, spent - 1, 1]).records.values()
    assert recordings[0].sentence(list(others)).endswith("1 did better and 2 worse.")


def test_unequal_spending_is_said_and_confirms_no_gain():
    study = made_up(graded(2, 1, 10), spent=[[[20_000]], [[1000]]])
    for found in (sc.compare(study), sc.sensitivity(study), confirmation(study)):
        assert "limit=1 took 20 times the evaluations" in found.notes[0]
    assert confirmation(study).sentence.startswith("Not a fair test")


def test_errors_that_count_as_solved_are_said_and_the_test_stands():
    found = sc.compare(made_up(graded(2, 2, 10) * 1e-17))
    assert len(found.winners) == 2 and "below 1e-8, which counts as solved, for both algorithms" in said(found)
    assert "1e-8" not in said(sc.compare(made_up(graded(2, 2, 10) * [[[1e-17]], [[1]]])))


@pytest.mark.parametrize("analyse", [sc.compare, sc.sensitivity, confirmation])
def test_too_few_runs_are_inconclusive_and_the_number_named_would_do(analyse):
    sentence = said(analyse(made_up(graded(2, 5, 4))))
    assert sentence.startswith("Inconclusive") and "About 8 runs" in sentence and "Keep" not in sentence
    assert "Inconclusive" not in analyse(made_up(graded(2, 5, 8))).sentence


def test_a_win_that_could_be_chance_stays_in_the_table_and_out_of_the_headline():
    found = sc.compare(made_up(graded(2, 5, 4)))
    assert not found.winners and set(found.summary["Against abc limit=1"]) == {"", "−"}
    assert "could be chance among 5 functions" in found.sentences["F1"]


def test_no_level_is_called_worse_where_no_effect_is_claimed():
    errors = graded(4, 2, 10)
    errors[:, 1] = np.arange(1.0, 11)
    errors[3, 1] += 3.3  # enough for ANOM alone
    found = sc.sensitivity(made_up(errors))
    assert found.effects[1].levels("worse") == ["limit=4"] and found.matters == ["F1"]
    assert found.headline == ("limit matters on F1.", ["There is no clear effect on F2.", "limit=4 is worse on F1."])


def test_sentences_stay_short_with_24_functions():
    errors = graded(6, 24, 12)
    for function in range(24):
        errors[:, function] = np.roll(errors[:, function], function, axis=0) if function < 20 else errors[0, 0]
    compared, swept = sc.compare(made_up(errors)), sc.sensitivity(made_up(errors))
    assert list(compared.winners) == swept.matters == [f"F{number}" for number in range(1, 21)]
    assert len(compared.sentence) < 200 and len(swept.sentence) < 200


def test_friedman_is_exact_on_small_tables():
    two = sc.stats.friedman({"a": [1] * 4, "b": [2] * 4})
    assert two.p == pytest.approx(0.125) and two.cliques == [["a", "b"]]
    assert sc.stats.friedman({"a": [1] * 3, "b": [2] * 3, "c": [3] * 3}).p == pytest.approx(1 / 36)
    signs = sc.stats.friedman({"a": [1] * 14 + [3] * 5 + [2] * 3, "b": [2] * 22})
    assert signs.p == pytest.approx(reference.binomtest(14, 19).pvalue)


def test_friedman_shuffles_where_ties_make_chi_squared_liberal():
    found = sc.stats.friedman({label: [float(label > 0)] * 2 for label in range(8)})
    assert reference.chi2.sf(found.chi_squared, 7) < 0.06 and found.p == pytest.approx(1 / 8, abs=0.01)


def test_friedman_pairs_series_by_label():
    a, b = pd.Series({"f": 1, "g": 10, "h": 100}), pd.Series({"h": 200, "f": 2, "g": 20})
    assert sc.stats.friedman({"a": a, "b": b}).ranks == {"a": 1, "b": 2}
    with pytest.raises(sc.InputError, match="by label"):
        sc.stats.friedman({"a": a, "b": b.rename({"h": "k"})})


if __name__ == "__main__":
    for shape, studies in (((2, 5, 20), 1000), ((4, 5, 10), 300), ((2, 24, 20), 100)):
        analyses = [each for each in ANALYSES if each != "confirm" or shape[0] == 2]
        print(shape, {each: f"{alarm_rate(each, 'skewed', shape, studies):.1%}" for each in analyses})
