import functools

import numpy as np
import pytest

import swarmcore as sc
from swarmcore.papers import verdicts
from swarmcore.papers.catalogue import find_paper, papers
from swarmcore.papers.replication import QUICK, Rerun
from swarmcore.studies.running import run_tasks


@functools.cache
def rerun(key, quick=True, flip=None):
    plan = Rerun(find_paper(key), quick, find_paper(key).flip(flip))
    return plan.collect(run_tasks(plan.tasks, store=False))


def medians(algorithms, problem, **more):
    spec = {"algorithms": algorithms, "problems": [problem], "dim": 30, "runs": 7, "max_evals": 150_000} | more
    return [np.median(finals) for finals in sc.run_study(spec).contests[0].finals.values()]


@pytest.mark.parametrize("key", papers())
def test_every_printed_figure_is_answered_and_the_quick_size_gives_no_verdict(key):
    found = rerun(key)
    assert len(found.published_table) == len(find_paper(key).printed)
    for checked in found.figure_checks:
        quoted = checked.row.algorithm not in sc.ALGORITHMS
        assert (checked.verdict, checked.ours is None) == (verdicts.NOT_RUN if quoted else QUICK, quoted)
    assert found.claims == []


@pytest.mark.parametrize("key", papers())
def test_every_flip_changes_some_runs(key):
    paper = find_paper(key)
    plain = {task.key for task in Rerun(paper, True).tasks}
    assert paper.flips
    for flip in paper.flips:
        assert {task.key for task in Rerun(paper, True, flip).tasks} > plain


@pytest.mark.parametrize(
    ("ours", "printed", "verdict"),
    [(2.9, 1, "matches"), (0, 1e-13, "matches"), (0.2, 1, "near"), (11, 1, "worse"), (0, 1e-9, "better")],
)
def test_the_verdict_rule(ours, printed, verdict):
    assert verdicts.by_factor(ours, printed) == verdict


def test_the_memetic_papers_rosenbrock_row():
    spec = {"algorithms": ["abc", "cabc-memetic"], "problems": ["rosenbrock"], "dim": 30, "max_evals": 150_000}
    plain, memetic = sc.compare(sc.run_study(spec)).summary.Mean
    assert 5 < plain < 20 and memetic < 1e-4


def test_the_gain_on_sphere_comes_from_selection():
    plain, by_objective = medians([{"algorithm": "abc", "params": {"selection": ["fitness", "objective"]}}], "sphere")
    assert 1e-17 < plain < 1e-14 and by_objective < 1e-45


def test_the_vector_colony_needs_the_diagonal():
    on, off = (
        medians(["vabc"], {"function": "sphere", "placement": placement}, max_evals=50_000)[0]
        for placement in ("shifted", "off-diagonal")
    )
    assert on < 1e-20 and off > 100


def test_bees_help_ants_on_rastrigin():
    ants, both = medians(["acor", "abc-aco"], "rastrigin", max_evals=30_000)
    assert both < ants / 2


def test_claims_at_full_size_get_verdicts_with_evidence():
    found = rerun("resilient", quick=False)
    assert {each.verdict for each in found.claims} >= {"holds", "does not hold"}
    assert all(any(map(str.isdigit, each.evidence)) for each in found.claims)


def test_a_flip_is_set_against_the_runs_without_it():
    row = rerun("memetic", flip="objective").flip_table.iloc[0]
    assert row["Algorithm"] == "abc" and row["Flipped"] < 1e-40 < row["Without the flip"]
