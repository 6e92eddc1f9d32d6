"""The verdicts that a paper's authors could dispute, at full size where that is cheap."""

import functools
from dataclasses import replace

import numpy as np
import pytest

from swarmcore.identify.records import PLANT
from swarmcore.papers.catalogue import find_paper, papers
from swarmcore.papers.claims import UNTESTABLE, judge
from swarmcore.papers.replication import Rerun
from swarmcore.studies.running import run_tasks


@functools.cache
def rerun(key, experiment, flip=None, **smaller):
    """One experiment of a paper, with its verdicts."""
    paper = find_paper(key)
    (whole,) = (each for each in paper.experiments if each.key == experiment)
    part = "identification" if whole.identification else "study"
    kept = replace(whole, **{part: {**getattr(whole, part), **smaller}})
    claims = [claim for claim in paper.claims if claim.experiment == experiment]
    plan = Rerun(replace(paper, experiments=[kept], claims=claims), flip=paper.flip(flip))
    return plan.collect(run_tasks(plan.tasks, store=False))


def claim_on(found, words):
    (judged,) = (each for each in found.claims if words in each.claim.text)
    return judged


@pytest.fixture(scope="module")
def vector():
    return rerun("vector", "table-2", runs=6, problems=("rosenbrock",))


def test_stand_ins_settle_no_claim():
    found = rerun("wiener", "table-2", runs=3, max_evals=1000)
    assert [each.verdict for each in found.claims] == [UNTESTABLE] * 2
    assert all("Our copy defines" in each.evidence and "stand-ins" in each.evidence for each in found.claims)


def test_a_win_over_our_quantum_swarm_says_how_weak_it_is():
    found = rerun("wiener", "table-3", "no-noise", runs=8)
    findings = found.outcomes["table-3"].findings
    ratios = findings.thetas("qpso").std(axis=0, ddof=1) / [0.0032, 0.0045, 0.0035, 0.0021]
    least, most = (float(f"{each:.2g}") for each in (ratios.min(), ratios.max()))
    assert f"scatters {least:g} to {most:g} times" in claim_on(found, "scatter less").evidence


def test_without_noise_the_means_are_the_truth():
    found = rerun("wiener", "table-3", "no-noise", runs=8)
    noisy, clean = (each.outcomes["table-3"] for each in (found.unflipped, found))
    misses = [
        abs(each.findings.thetas("acmpso (reconstruction)").mean(axis=0) - PLANT).max() for each in (noisy, clean)
    ]
    assert misses[1] < 0.002 < 0.02 < misses[0]
    assert "without noise" in clean.setting and "noise" not in noisy.setting
    assert set(found.flip_table["Our median"]) == {"worst coefficient's error"}


def test_the_plain_colony_overtakes_in_mid_run_but_not_on_rosenbrock():
    found = rerun("memetic", "table-3", runs=8, problems=("sphere", "rosenbrock", "rastrigin"))
    overtakes = claim_on(found, "overtakes")
    assert overtakes.verdict == claim_on(found, "ahead early").verdict == "holds"
    assert (
        judge(replace(overtakes.claim, functions=["rosenbrock"]), found.outcomes["table-3"]).verdict == "does not hold"
    )


def test_the_vector_colony_is_fast_and_has_no_plateau(vector):
    assert claim_on(vector, "fewer iterations than the best-so-far").verdict == "holds"
    assert claim_on(vector, "plateau").verdict == "does not hold"


def test_a_plateau_is_found_where_there_is_one_and_stalling_is_not_speed(vector):
    outcome = replace(vector.outcomes["table-2"])
    (cell,) = outcome.find("vabc")

    def with_history(*rows):
        run = replace(cell.runs[0], history=np.array(rows), best_f=rows[-1][2])
        outcome.cells[-1] = cell._replace(runs=[run] * 6)
        return outcome

    plateau, faster = (claim_on(vector, words).claim for words in ("plateau", "iterations than the best-so-far"))
    assert judge(plateau, with_history([1, 1, 1e-4], [900, 900, 1e-29])).verdict == "holds"
    assert judge(plateau, with_history([1, 1, 1e-4], [700, 700, 1e-9], [900, 900, 0])).verdict == "does not hold"
    assert judge(plateau, with_history([1, 1, 5.0])).verdict == "does not hold"
    assert judge(faster, with_history([1, 1, 5.0])).verdict == "does not hold"


def test_the_tabu_colonys_failed_claim_has_its_reason():
    found = rerun("tabu", "table-3")
    judged = claim_on(found, "than the plain")
    assert judged.verdict == "does not hold" and "of 60 runs" in judged.evidence and "scout" in judged.evidence
    others = rerun("tabu", "table-2", runs=2).outcomes["table-2"]
    assert judge(replace(judged.claim, measure="final"), others).remark == ""


def test_a_flip_shows_the_verdict_that_hangs_on_a_reading():
    found = rerun("bee-ant", "table-3", "after-stall-fixed-q", runs=6, problems=("sphere", "rastrigin"))
    row = found.claims_table.iloc[1]
    assert (row["Without the flip"], row["Verdict"]) == ("does not hold", "holds")
    assert found.overturned[1] and "no claim" not in found.flip_notes[0]


@pytest.mark.parametrize("key", papers())
def test_no_reading_says_what_the_authors_must_have_done(key):
    assert not any("must have" in reading for reading in find_paper(key).all_readings)


@pytest.mark.parametrize("key", ["resilient", "wiener"])
def test_the_papers_swarms_keep_their_velocity_at_a_wall_unless_flipped(key):
    paper = find_paper(key)
    for flip, wall in ((None, "keep"), (paper.flip("reflect"), "reflect")):
        configs = [each for plans in Rerun(paper, True, flip).plans.values() for plan in plans for each in plan.configs]
        assert {each.values["wall"] for each in configs if "wall" in each.values} == {wall}
        assert not any("wall" in each.label for each in configs)


def test_runs_that_reach_a_target_rank_by_what_they_spent():
    cell = rerun("tabu", "table-3").outcomes["table-3"].cells[0]
    dearer = cell._replace(runs=[replace(run, best_f=0.0, evaluations=10 * run.evaluations) for run in cell.runs])
    assert cell.against(dearer)[1] == 1.0
    assert cell.against(dearer, "iterations")[1] == 0.5
