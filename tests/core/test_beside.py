"""Uploaded results beside a study, and inside its file."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import swarmcore as sc
from swarmcore.results.finals import Logged, Results
from swarmcore.results.merging import combine
from swarmcore.results.reading import read_results
from swarmcore.results.saving import results_in, with_results
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.resuming import Resumption
from swarmcore.studies.study_file import study_from_bytes, study_to_bytes

SPEC = {"algorithms": ["de", "cma-es", "acor"], "dim": 2, "runs": 6, "max_evals": 1500}


@pytest.fixture(scope="module")
def bbob():
    return sc.run_study(SPEC | {"problems": ["bbob-1", "bbob-2", "bbob-5"]}, store=False)


@pytest.fixture(scope="module")
def classic():
    return sc.run_study(SPEC | {"problems": ["sphere", "ackley"]}, store=False)


def errors(names, **algorithms):
    return Results({(name, ""): {k: list(v) for k, v in algorithms.items()} for name in names}, True, [])


def compared(study, theirs=None):
    joined = combine(study, theirs)
    return sc.compare(joined.suite or joined.contests)


def assert_same_findings(found, expected):
    assert (found.sentence, found.notes, found.winners) == (expected.sentence, expected.notes, expected.winners)
    assert found.ranking.ranks == expected.ranking.ranks and found.pairs.equals(expected.pairs)


@pytest.mark.parametrize("values", [[500.0] * 8, [0.0] * 8, [1e-3]])
def test_an_upload_does_not_change_the_findings_of_a_study_that_ranks_by_evaluations(bbob, values):
    stopped = sc.run_study(SPEC | {"problems": ["sphere", "ackley"], "target": 0.01}, store=False)
    for study in (bbob, stopped):
        theirs = errors([goal.label for goal in study.goals], Mine=values)
        assert_same_findings(compared(study, theirs), sc.compare(study))
        (tally,) = combine(study, theirs).beside.tallies
        assert tally.functions == len(study.goals) and (tally.behind == tally.functions or values[0] < 500)
        assert tally.tested == (len(values) > 1) == ("untested" not in tally.sentence)


def test_solved_runs_tie_with_solved_runs_from_outside(bbob):
    assert (bbob.table.query("function == 'BBOB f1 Sphere' and algorithm == 'cma-es'").error < 1e-8).all()
    matches = combine(bbob, errors(["bbob-1"], Mine=[9e-9] * 20)).beside.matches["Mine"]
    assert [each.verdict for each in matches if each.rival == "cma-es"] == ["same"]


def test_the_sentence_on_an_upload_agrees_with_its_table(bbob):
    random, seen = np.random.default_rng(1), set()
    for _ in range(15):
        finals = {
            (goal.label, ""): {"Mine": list(10 ** random.normal(random.uniform(-12, 3), 1, random.integers(2, 30)))}
            for goal in bbob.goals
        }
        beside = combine(bbob, Results(finals, True, [])).beside
        for row in beside.pairs.itertuples(index=False):
            ours = bbob.table[(bbob.table.function == row[0]) & (bbob.table.algorithm == row[3])].error
            mine = finals[row[0], ""]["Mine"]
            assert (row[2], row[4]) == pytest.approx((np.median(mine), ours.median()))
            if row[6] != "same":
                side = "less" if row[6] == "better" else "greater"
                assert mannwhitneyu(np.maximum(mine, 1e-8), np.maximum(ours, 1e-8), alternative=side).pvalue < 0.025
        verdicts = beside.pairs.groupby("Function")["Yours is"].agg(set)
        ahead, behind = (verdicts == {"better"}).sum(), sum("worse" in each for each in verdicts)
        claims = re.findall(r"(beats all|loses to)\D+(\d)", beside.sentences[0])
        assert claims == [(verb, str(count)) for verb, count in (("beats all", ahead), ("loses to", behind)) if count]
        seen |= set(beside.pairs["Yours is"])
    assert seen == {"better", "same", "worse"}


def test_names_that_match_nothing_are_said_and_change_nothing(bbob, classic):
    theirs = errors(["f1", "f2"], Mine=range(9))
    for study in (bbob, classic):
        joined = combine(study, theirs)
        assert "matches “f1” or “f2”" in joined.unmatched and study.goals[0].label in joined.unmatched
        assert joined.beside is None
        assert_same_findings(compared(study, theirs), sc.compare(study))
    assert not combine(classic, errors(["sphere"], Mine=range(9))).unmatched


def test_a_failed_run_is_the_worst_on_a_function_that_the_study_maximises():
    study = sc.run_study(SPEC | {"problems": [{"formula": "-x^2 - y^2", "maximize": True}], "runs": 1}, store=False)
    (contest,) = combine(study, Results({("Your function", ""): {"Mine": [-1.0, np.inf]}}, False, [])).contests
    assert contest.finals["Mine"].tolist() == [-1, -np.inf]


def test_a_study_file_keeps_every_part_of_an_upload(bbob):
    place = "Sphere", "2"
    log = Logged(True, True, 0.5, {"A": [3.0, 4.0]}, "bbob-1", {"A": [np.array([[1, np.inf], [3, 0.25]])] * 2})
    parts = {"finals": {place: {"A": [0.1, np.inf]}}, "notes": ["A note."], "reading": "Read.", "logged": {place: log}}
    parts |= {"violations": {place: {"A": [0.0, np.inf]}}}
    theirs = Results(**dict.fromkeys(Results._fields, True) | parts)
    saved = study_from_bytes(study_to_bytes(with_results(bbob, theirs)))
    assert repr(results_in(study_from_bytes(study_to_bytes(saved)))) == repr(theirs)
    assert results_in(study_from_bytes(study_to_bytes(bbob))) is None


def test_a_study_file_reopens_with_the_verdict_that_its_upload_gave(bbob, classic):
    log = read_results(ioh_archive(bbob), "runs.zip")
    for study, theirs in ((bbob, log), (classic, errors(["Sphere", "Ackley"], Mine=[0.0] * 9))):
        saved = study_from_bytes(study_to_bytes(with_results(study, theirs)))
        assert_same_findings(compared(saved, results_in(saved)), compared(study, theirs))
        assert compared(study, theirs).ranking.ranks != sc.compare(study).ranking.ranks


@pytest.mark.parametrize("change", [{"finals": {"Mine": []}}, {"finals": {"Mine": ["nan"]}}, {"dim": "x"}, {"log": {}}])
def test_a_damaged_upload_in_a_study_file_is_named(classic, change):
    whole = json.loads(study_to_bytes(with_results(classic, errors(["Sphere"], Mine=[1.0]))))
    whole["results"]["functions"][0] |= change
    with pytest.raises(sc.InputError, match="damaged"):
        results_in(study_from_bytes(json.dumps(whole).encode()))


def test_a_half_done_study_resumes_to_the_whole_one_unless_another_engine_began_it(bbob):
    theirs = errors(["bbob-1"], Mine=[1.0])
    half = with_results(replace(bbob, records=dict(list(bbob.records.items())[:-5])), theirs)
    resumption = Resumption(study_from_bytes(study_to_bytes(half)))
    assert len(resumption.tasks) == 5 and not resumption.why_afresh
    whole = resumption.study({run.key: run.execute() for run in resumption.tasks})
    assert whole.table.equals(bbob.table) and results_in(whole).finals == theirs.finals
    older = Resumption(replace(half, engine=half.engine - 1))
    assert len(older.tasks) == bbob.spec.size and "engine" in older.why_afresh and not older.study({}).records
