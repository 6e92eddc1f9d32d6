"""What is read from runs on a suite: targets, running times, ranks and the headline."""

import io
import json
import zipfile

import ioh
import numpy as np
import pytest

import swarmcore as sc
from swarmcore.analysis.suite import ALL, Descents, Suite, pages_of
from swarmcore.cli import main
from swarmcore.problems.suites import COLLECTIONS
from swarmcore.results.merging import as_suite, merge, stand_alone
from swarmcore.results.reading import read_results
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.study_file import study_to_bytes
from tests.core.test_headlines import said
from tests.core.test_logs import dat, zipped

SOLVES = [(1, 500), (10, 0.9), (40, 1e-9), (100, 1e-12)]
STALLS = [(1, 500), (20, 0.9), (100, 0.9)]
"""11 targets lie from 100 down to 1."""


def suite_of(keys, dim=2, **runs):
    arrays = {label: [np.array(run, float) for run in each] for label, each in runs.items()}
    return Suite.of([Descents(key, key, dim, arrays) for key in keys])


def coco_log(name, runs, numbers=(1, 2, 3), suite="bbob"):
    files = {}
    for number in numbers:
        info = f"suite = '{suite}', funcId = {number}, DIM = 2, algId = '{name}'\n%\nf{number}.dat, 1:9|1e-2\n"
        files |= {f"{name}/f{number}.info": info.encode(), f"{name}/f{number}.dat": dat(*runs)}
    return files


@pytest.fixture(scope="module")
def study():
    spec = {"algorithms": ["abc", "random"], "problems": ["bbob-separable", "bbob-moderate"], "dim": 2}
    return sc.run_study(spec | {"runs": 4, "max_evals": 600}, workers=1, store=False)


def test_the_ecdf_and_running_times_of_a_case_worked_by_hand():
    suite = suite_of(COLLECTIONS["bbob-moderate"], a=[SOLVES, STALLS], b=[STALLS, STALLS])
    moments, shares, _ = suite.ecdfs[ALL]
    for moment, pairs in ((4.9, 0), (9, 11), (19, 22), (50, 62)):  # in evaluations ÷ 2
        assert shares["a"][np.searchsorted(moments, moment, "right") - 1] == pytest.approx(pairs / 102)
    assert suite.running_times().iloc[0].tolist() == ["bbob-6", "140 (1/2)", "∞ (0/2)"]
    assert suite.ladder().iloc[0].tolist()[2:4] == ["15 (2/2)", "140 (1/2)"]
    found = sc.compare(suite)
    assert found.sentence == (
        "Inconclusive on BBOB's moderate functions in 2-D: with 2 runs each, no function has a clear winner."
    )
    assert found.notes[0] == "Within 100 evaluations, a reaches 61% of the targets and b 22%."


def test_solved_runs_rank_by_their_evaluations_and_not_by_how_far_they_overshoot():
    slow = [[(1, 500), (60 + n, 0.0), (100, 0.0)] for n in range(12)]
    comparison = sc.compare(suite_of(COLLECTIONS["bbob"], slow=slow, quick=[SOLVES] * 12))
    assert comparison.sentence.endswith(", quick is significantly best on all 24 functions.")
    assert comparison.sentence.startswith("On BBOB in 2-D") and comparison.ranking.ranks == {"quick": 1, "slow": 2}


def test_a_part_is_not_passed_off_as_the_suite_and_a_gap_flatters_nobody():
    whole = suite_of(["bbob-1", "bbob-2", "bbob-10"], a=[STALLS], b=[STALLS])
    gap = Descents("easy", "bbob-5", 2, {"a": [np.array(SOLVES, float)]})
    suite = Suite.of([*whole.functions, gap])
    assert suite.title == "3 of BBOB's 24 functions in 2-D" and "leaves out 1 function" in suite.method
    assert suite.reached == whole.reached and list(suite.reached) == [ALL, "Separable", "Ill-conditioned"]
    assert suite_of(["bbob-1", "bbob-2", "sphere"], a=[STALLS]) is None
    assert suite_of(["bbob-1", "bbob-2", "cec2022-1"], a=[STALLS]) is None


def false_alarms(studies, keys, labels="ab", runs=15):
    """The share of headlines that name a winner among equals. A third of the runs solve their function."""
    rng, claims = np.random.default_rng(1), 0

    def run():
        error = 10 ** rng.uniform(-12, 0)
        return np.array([(1, 500), (rng.integers(2, 1000), error), (1000, error)])

    for _ in range(studies):
        functions = [Descents(key, key, 2, {label: [run() for _ in range(runs)] for label in labels}) for key in keys]
        comparison = sc.compare(Suite.of(functions))
        assert bool(comparison.winners) == ("significantly" in comparison.sentence)
        claims += bool(comparison.winners)
    return claims / studies


def test_equals_seldom_get_a_winner():
    assert false_alarms(20, COLLECTIONS["bbob-separable"]) <= 0.1


def test_many_functions_are_charted_by_group_or_in_handfuls():
    pages = pages_of([ProblemSpec(key) for key in COLLECTIONS["bbob"]])
    assert [len(each) for each in pages.values()] == [5, 4, 5, 5, 5] and pages["Moderate functions"] == [5, 6, 7, 8]
    assert list(pages_of([ProblemSpec("sphere", dim) for dim in range(2, 12)])) == [
        "Functions 1 to 5",
        "Functions 6 to 10",
    ]


def test_our_own_log_reads_as_its_study_does(study):
    logged, ours = as_suite(None, read_results(ioh_archive(study))), sc.compare(study)
    assert logged.reached == ours.suite.reached and said(sc.compare(logged)) == said(ours)
    assert logged.ladder().iloc[:, 1:].equals(ours.suite.ladder().iloc[:, 1:])


def test_iohinspector_finds_the_same_running_times_and_ecdf(study, tmp_path):
    import iohinspector

    zipfile.ZipFile(io.BytesIO(ioh_archive(study))).extractall(tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folders([str(path) for path in tmp_path.iterdir()])
    data, suite = manager.load(monotonic=True, include_meta_data=True), sc.compare(study).suite
    limits, functions = {"f_min": 1e-8, "f_max": 1e2, "return_as_pandas": False}, {f.label: f for f in suite.shared}
    by = ["algorithm_name", "function_name"]
    times = iohinspector.metrics.aggregate_running_time(data, free_vars=by, eval_max=600, **limits)
    assert len(times) > 800
    for label, function, error, expected, successes in times[[*by, "raw_y", "ERT", "success_count"]].rows():
        assert functions[function].running_time(label, error) == f"{expected:,.0f} ({successes}/4)".replace("inf", "∞")
    # Its ECDF is the limit of infinitely many targets, so it may differ from ours by one of the 51.
    moments, shares, _ = suite.ecdfs[ALL]
    counts = {int(2 * moment): place for place, moment in enumerate(moments)}
    data = data["data_id", "algorithm_name", "evaluations", "raw_y"]
    curves = iohinspector.metrics.get_data_ecdf(data, eval_values=list(counts), **limits)
    for label, count, share in curves[["algorithm_name", "evaluations", "eaf"]].rows():
        assert shares[label][counts[count]] == pytest.approx(share, abs=1 / 51)


def test_a_coco_log_joins_a_study_of_its_functions(study):
    theirs = read_results(zipped(coco_log("abc", [SOLVES, STALLS])))
    suite = as_suite(study, theirs)
    assert not stand_alone(theirs, study.spec.problems) and len(merge(study, theirs)) == 9
    assert suite.reached[ALL]["abc (yours)"] == pytest.approx(62 / 102) and len(suite.shared) == 3
    assert set(suite.running_times()["abc (yours)"]) == {"140 (1/2)"}
    assert "Unequal spending" in sc.compare(suite).notes[0]


def test_a_log_that_cannot_give_targets_keeps_its_final_results():
    files = coco_log("mine", [SOLVES[:2] + STALLS[2:]])
    assert as_suite(None, read_results(zipped(files)))
    files["mine/f2.dat"] = files["mine/f2.dat"].replace(b"\n10 ", b"\nten ")
    damaged = read_results(zipped(files))
    assert as_suite(None, damaged) is None and "no ECDF" in damaged.notes[0] and len(damaged.finals) == 3
    assert as_suite(None, read_results(zipped(coco_log("mine", [STALLS], suite="bbob-mixint")))) is None


def test_a_log_written_by_ioh_gives_the_running_times_of_its_runs(tmp_path):
    logger = ioh.logger.Analyzer(root=str(tmp_path), algorithm_name="walk")
    for number in (1, 2, 3):
        problem = ioh.get_problem(number, 4, 2)
        problem.attach_logger(logger)
        for point in [[5, 5]] * number + [problem.optimum.x, [0, 0]]:
            problem(point)
        problem.reset()
    logger.close()
    files = {str(path.relative_to(tmp_path)): path.read_bytes() for path in tmp_path.rglob("*.*")}
    assert list(as_suite(None, read_results(zipped(files))).running_times().walk) == ["2 (1/1)", "3 (1/1)", "4 (1/1)"]


def test_the_command_leads_with_the_targets_and_fits_a_screen(study, tmp_path, capsys):
    (path := tmp_path / "study.json").write_bytes(study_to_bytes(study))
    main(["report", str(path)])
    lines, comparison = capsys.readouterr().out.splitlines(), sc.compare(study)
    assert lines[0] == comparison.sentence and "Targets reached" in lines[lines.index("") + 1] and len(lines) < 30
    main(["report", str(path), "--json"])
    assert json.loads(capsys.readouterr().out)["targets"] == comparison.suite.reached


def test_the_command_explains_no_table_of_running_times_where_there_is_none(tmp_path, capsys):
    (path := tmp_path / "log.zip").write_bytes(zipped(coco_log("mine", [STALLS])))
    main(["report", "--results", str(path)])
    printed = capsys.readouterr().out
    assert "No run reached an error of 1e-8" in printed and "Brackets" not in printed
    main(["report", "--results", str(path), "--target", "1"])
    assert capsys.readouterr().out.count("20 (1/1)") == 3


if __name__ == "__main__":
    for studies, word, labels in ((1000, "bbob-separable", "ab"), (400, "bbob", "ab"), (200, "bbob", "abcd")):
        print(len(labels), word, studies, f"{false_alarms(studies, COLLECTIONS[word], labels):.1%}")
