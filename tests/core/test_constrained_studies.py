"""Studies and tunings under constraints, starts and limits, and of problems given as objects."""

import contextlib
import json
import pickle
import re
import threading

import numpy as np
import pytest

import swarmcore as sc
from dashboard.views.blocks import Chart, Table, as_html
from dashboard.views.comparison import Compared
from dashboard.views.sensitivity import Swept
from swarmcore import cli
from swarmcore.convergence import Goal
from swarmcore.files.export import as_csv
from swarmcore.results.merging import merge
from swarmcore.results.reading import read_results
from swarmcore.studies import pool
from swarmcore.studies.catalogue import function_titles
from swarmcore.studies.contest import Contest
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.job import Job
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import RunRecord, RunSpec
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.store import Store
from swarmcore.studies.study_file import study_from_bytes, study_to_bytes
from swarmcore.tuning.moving import can_be_moved
from swarmcore.tuning.scores import Scorer, final_of
from swarmcore.watching.recording import RecordingTask, race_sentence
from tests.core.test_headlines import said

EASY = {"formula": "x + y", "bounds": [-2, 2], "constraints": ["x^2 + y^2 <= 1"]}
NARROW = {"formula": "x^2 + y", "constraints": ["(x-1)^2 + (y-2)^2 <= 0.002"], "maximize": True}
IMPOSSIBLE = {"formula": "x*y", "bounds": [-2, 2], "constraints": ["x^2 + y^2 <= 1", "x + y >= 3"]}
SPEC = {"algorithms": ["abc", "random"], "runs": 8, "max_evals": 700}
BOX = [(-1, 1)] * 2


def study_of(*problems, how=None, **more):
    return sc.run_study(SPEC | {"problems": list(problems)} | more, **how or {})


def stored(*problems, **more):
    with contextlib.closing(Store()) as store:
        return len(Job(StudySpec.from_dict(SPEC | {"problems": list(problems)} | more).tasks.values(), store).results)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("target", [None, 1.0])
def test_feasible_runs_come_first_and_the_rest_go_by_violation(sign, target):
    finals = {"a": sign * np.array([np.inf, 0.5, np.inf, 1e300]), "theirs": sign * np.array([np.inf, 7.0])}
    spent, violations = {"a": np.full(4, 9.0)}, {"a": np.array([2.0, 0, 1e-300, 0])}
    contest = Contest(Goal("F", None, sign < 0), finals, spent, target and sign * target, violations)
    assert np.concatenate(list(contest.standings().values())).argsort().tolist() == [1, 5, 3, 2, 0, 4]


def test_violations_survive_the_store_the_file_and_the_exports():
    study = study_of(NARROW, IMPOSSIBLE)
    table, sentence = study.table, said(sc.compare(study))
    for (c, p, n), record in study.records.items():
        run = study.spec.run(c, p, n)
        assert record.violation == pytest.approx(run.problem.build().violations(record.best_x[None])[0])
    assert table.feasible.any() and (table.feasible == np.isfinite(table.best_f)).all()
    assert stored(NARROW, IMPOSSIBLE) == 32 and study_of(NARROW, IMPOSSIBLE).table.equals(table)
    loaded = study_from_bytes(study_to_bytes(study))
    assert loaded.table.equals(table) and loaded.spec == study.spec and said(sc.compare(loaded)) == sentence
    logged = read_results(ioh_archive(study), "runs.zip")
    assert said(sc.compare(merge(None, logged))).replace(", 2-D", "").replace(" in 2-D", "") == sentence
    narrow = study_of(NARROW)
    theirs = read_results(as_csv(narrow.table).encode(), "runs.csv", maximize=True)
    assert said(sc.compare(merge(None, theirs))) == said(sc.compare(narrow))
    assert "feasible" not in study_of("sphere").table


def test_a_table_s_infeasible_runs_are_no_results():
    rows = [f"{name},F,{value + n},{flag}" for name, value, flag in (("A", -90, 0), ("B", 5, 1)) for n in range(8)]
    theirs = read_results("\n".join(["algorithm,function,value,feasible", *rows]).encode(), "t.csv")
    assert sc.compare(merge(None, theirs)).winners == {"F": "B"} and "feasibility from" in theirs.sentence


def test_a_file_cannot_give_an_infeasible_run_a_value():
    whole = json.loads(study_to_bytes(study_of(IMPOSSIBLE)))
    whole["runs"][0]["best_f"] = 1.0
    with pytest.raises(sc.InputError, match="violation"):
        study_from_bytes(json.dumps(whole).encode())


def test_every_new_field_changes_the_key():
    problems = [{"constraints": ["x <= 1"]}, {"integrality": [1, 0]}, {"tolerance": 0.5}, {"x0": [0, 0]}]
    changes = [{}, {"stall": 5}, {"max_seconds": 5}, *({"problems": [EASY | each]} for each in problems)]
    specs = [StudySpec.from_dict(SPEC | {"problems": [EASY]} | each) for each in changes]
    assert len({spec.run(0, 0, 0).key for spec in specs}) == len(specs)
    assert all(StudySpec.from_dict(spec.as_dict()) == spec for spec in specs)


def test_timed_runs_are_estimated_and_never_reused():
    timed = {"max_evals": None, "max_seconds": 0.002, "runs": 2}
    assert study_of("sphere", **timed).complete and stored("sphere", **timed) == 0
    spec = StudySpec.from_dict(SPEC | timed | {"problems": ["sphere"], "max_seconds": 100})
    assert spec.core_seconds == pytest.approx(400, rel=0.01) and 1e7 < spec.run(0, 0, 0).evaluations < 1e11


def test_a_stall_is_unequal_spending():
    assert "Unequal spending: abc" in said(sc.compare(study_of("sphere", max_evals=3000, stall=300)))


@pytest.mark.parametrize(
    ("problem", "words"),
    [(EASY, "All 16 runs found a"), (NARROW, "0 of 8 for random"), (IMPOSSIBLE, "No run found a feasible point")],
)
def test_reports_count_the_feasible_runs_and_show_no_infinity(problem, words):
    study = study_of(problem)
    sweep = study_of(problem, algorithms=[{"algorithm": "abc", "params": {"colony": [6, 200]}}])
    assert words in said(sc.compare(study)) and "feasible point" in said(sc.sensitivity(sweep))
    assert sc.sensitivity(sweep).effects[0].anom is not None
    blocks = [*Compared(study, study.contests).everything(), *Swept(sweep, True).everything()]
    shown = " ".join(as_html(block) for block in blocks if not isinstance(block, Chart))
    assert not re.search(r"∞|\b(inf|nan)\b", shown, re.IGNORECASE)
    summary = next(block.frame for block in blocks if isinstance(block, Table))
    assert summary.Feasible.tolist() == study.table.groupby("algorithm").feasible.sum().tolist()
    assert (summary.Best.isna() == (summary.Feasible == 0)).all()


def test_a_race_names_who_found_nothing():
    def race(problem):
        spec = StudySpec.from_dict(SPEC | {"problems": [problem]})
        return race_sentence([RecordingTask(spec.run(config, 0, 0)).execute() for config in (0, 1)])

    assert re.search("ABC wins.*found no feasible point", race(NARROW))
    assert "none found a feasible point. ABC came nearest" in race(IMPOSSIBLE)


@pytest.mark.parametrize("problem", [EASY, NARROW])
def test_scores_keep_the_order_of_runs(problem):
    spec, empty = ProblemSpec.from_dict(problem), np.empty((0, 3))
    sign = spec.build().sign
    ends = [(-3.0, 0), (50.0, 0), (np.inf, 1e-12), (np.inf, 1e-11), (np.inf, 1e9), (np.inf, np.inf)]
    finals = np.array([[[final_of(RunRecord(sign * f, 1, 1, 0, empty, empty, v), 0.0) for f, v in ends]]])
    assert (np.diff(Scorer.of([spec], finals)(finals)) > 0).all()
    unsolved = Scorer.of([spec], finals[..., 2:])
    assert unsolved(finals).ravel()[2:5] == pytest.approx([-12, -11, 9]) and unsolved.quantity(finals) == "violation"


def test_a_tuning_counts_the_feasible_runs_of_its_own_study():
    found = sc.tune("abc", [NARROW, IMPOSSIBLE], max_evals=400, trials=8, params={"limit": 20})
    table = sc.run_study(found.spec).table
    counts = table.groupby("algorithm").feasible.sum()
    assert found.sentence.startswith("Neither setting found a feasible point on x*y") and counts["default"] < 30
    assert re.search(f"in {counts['tuned']} of 30 runs.* the default in {counts['default']}[.]", " ".join(found.notes))
    assert any("because of the constraints" in note for note in found.notes)


@pytest.mark.parametrize(
    "more", [{"constraints": "x1 < 1"}, {"integrality": True}, {"x0": [0, 0]}, {"bounds": [[0, 0], [0, 1]]}]
)
def test_a_problem_is_not_moved_away_from_what_defines_it(more):
    plain = {"formula": "sum(x^2)", "dim": 2}
    assert can_be_moved(ProblemSpec.from_dict(plain)) and not can_be_moved(ProblemSpec.from_dict(plain | more))


def raised(level):
    return sc.Problem(lambda x: x @ x + level, BOX)


def test_problems_go_straight_into_a_study():
    titles = function_titles()
    study = study_of(raised(10), {"function": raised(20), "x0": [0, 0]}, sc.benchmark("spring"), dim=7, runs=2)
    worst = study.table.groupby("function", sort=False).best_f.max()
    assert worst.index.tolist() == ["Your function, 2-D", "Your function #2, 2-D", "Coil spring, 3-D"]
    assert 10 < worst.iloc[0] < 11 and worst.iloc[1] == 20 and function_titles() == titles
    assert stored(raised(10), runs=2) == 4 and stored(raised(11), runs=2) == 0
    for copy in (study_from_bytes(study_to_bytes(study)), pickle.loads(pickle.dumps(study))):
        assert copy.table.equals(study.table) and said(sc.compare(copy)) == said(sc.compare(study))
        assert len(read_results(ioh_archive(copy), "runs.zip").finals) == 3
        with pytest.raises(sc.InputError, match="put the Problem in the list"):
            sc.run_study(copy.spec)


def test_a_given_problem_is_frozen_afresh_for_each_study():
    level = [0.0]
    spec = study_of(sc.Problem(np.sum, BOX, constraints=lambda x: level[0] - x[0]), runs=1).spec
    level[0] = 2.0
    assert not sc.run_study(spec).table.feasible.any()


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (np.sum, r"Problem\(function, bounds\)"),
        ({"function": raised(0), "dim": 3}, "dim is 3"),
        ({"function": raised(0), "x0": [0, 5]}, "x0 has 5"),
        ({"function": raised(0), "constraints": ["x < 1"]}, "constraints cannot be set"),
    ],
)
def test_a_wrong_entry_is_named(entry, words):
    with pytest.raises(sc.InputError, match=words):
        study_of(entry)


def test_a_constraint_with_state_starts_afresh_in_threads_and_processes(monkeypatch):
    calls = []
    problem = sc.formula("x + y", constraints=lambda x: calls.append(0) or len(calls) / 500 - x[0])
    alone = study_of(problem, runs=2, how={"workers": 1, "store": False}).table
    monkeypatch.setattr(pool, "WORTH_A_PROCESS", 0.0)
    assert study_of(problem, runs=2, how={"workers": 1, "store": False}).table.equals(alone) and not calls


def test_a_constraint_that_cannot_be_copied_is_left_as_it_was():
    lock = threading.Lock()
    problem = sc.formula("x + y", constraints=[(g := lambda x: lock.locked() - x[0]), "y >= 0"])
    assert study_of(problem, runs=1).table.best_f.min() >= 0 and problem.constraints[0].function is g
    assert stored(problem, runs=1) == 0


@pytest.fixture
def interrupt_after(monkeypatch):
    def arrange(runs):
        execute, left = RunSpec.execute, iter(range(runs))

        def until_interrupted(run, watch=None):
            if next(left, None) is None:
                raise KeyboardInterrupt
            return execute(run, watch)

        monkeypatch.setattr(RunSpec, "execute", until_interrupted)

    return arrange


@pytest.mark.parametrize(("store", "words"), [(True, "runs.sqlite"), (False, "not in the run store")])
def test_ctrl_c_keeps_a_study_s_finished_runs(interrupt_after, store, words):
    interrupt_after(5)
    with pytest.raises(KeyboardInterrupt, match=f"5 of 16 runs.*{words}") as caught:
        study_of(EASY, how={"workers": 1, "store": store})
    assert len(caught.value.result.table) == 5 and stored(EASY) == 5 * store


def test_ctrl_c_keeps_a_search_s_trials(interrupt_after, capsys):
    interrupt_after(40)
    assert cli.main(["tune", "abc", "sphere", "--evals", "50", "--workers", "1"]) == cli.INTERRUPTED
    assert re.search(r"best of 8 trials was colony=.*runs\.sqlite", capsys.readouterr().err)


def test_ctrl_c_saves_a_study_beside_its_file_and_spares_that(interrupt_after, tmp_path, capsys):
    (spec := tmp_path / "spec.toml").write_text('algorithms = ["abc"]\nproblems = ["sphere"]\nmax_seconds = 0.001')
    (out := tmp_path / "out.json").write_text("earlier")
    interrupt_after(3)
    assert cli.main(["study", str(spec), "--out", str(out), "--workers", "1"]) == cli.INTERRUPTED
    assert "out.partial.json" in capsys.readouterr().err and out.read_text() == "earlier"
    assert len(sc.load_study(tmp_path / "out.partial.json").records) == 3
