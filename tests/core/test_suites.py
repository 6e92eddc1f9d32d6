import io
import json
import pickle
import zipfile

import ioh
import numpy as np
import pytest

import swarmcore as sc
from swarmcore.cli import main
from swarmcore.problems.suites import COLLECTIONS, GROUPS, SUITE_FUNCTIONS
from swarmcore.results.logs import read_log
from swarmcore.results.merging import merge
from swarmcore.results.reading import read_results
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.spec import StudySpec
from swarmcore.tuning.plan import Plan


def study_of(problems, **more):
    spec = {"algorithms": ["abc", "random"], "problems": problems, "dim": 2, "runs": 3, "max_evals": 200}
    return sc.run_study(spec | more, store=False)


@pytest.mark.parametrize("dim", [2, 5, 64])
def test_bbob_is_iohs_and_takes_its_optimum_where_it_says(dim):
    x = np.random.default_rng(dim).uniform(-5, 5, dim)
    for number in range(1, 25):
        problem = sc.benchmark(f"bbob-{number}", dim, instance=3)
        assert problem(x) == ioh.get_problem(number, 3, dim)(x)
        assert problem(problem.optimum_x) == pytest.approx(problem.optimum_f, abs=1e-10, rel=0)


@pytest.mark.parametrize("key", COLLECTIONS["cec2022"])
def test_cec_2022_agrees_with_the_organisers_code(key):
    minionpy = pytest.importorskip("minionpy")
    rng, function = np.random.default_rng(1), SUITE_FUNCTIONS[key]
    for dim in function.dims:
        problem = sc.benchmark(key, dim)
        near = problem.optimum_x + rng.normal(size=(30, dim)) * np.geomspace(1e-6, 10, 30)[:, None]
        points = np.vstack([rng.uniform(-100, 100, (60, dim)), near, problem.optimum_x])
        theirs = minionpy.CEC2022Functions(function_number=function.number, dimension=dim)(points)
        np.testing.assert_allclose(problem.evaluate_many(points), theirs, rtol=1e-11)
        assert problem(problem.optimum_x) == problem.optimum_f


def test_bbob_has_its_five_groups():
    sizes = [len(COLLECTIONS[key]) for key, group in GROUPS.items() if group.suite.key == "bbob"]
    assert sizes == [5, 4, 5, 5, 5]
    assert SUITE_FUNCTIONS["bbob-10"].group.key == "bbob-ill-conditioned" and "sphere" not in SUITE_FUNCTIONS


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("bbob-8", {"dim": 1}, "from 2 to 64 for bbob-8"),
        ("bbob-8", {"dim": 2.5}, "from 2 to 64"),
        ("cec2022-1", {"dim": 5}, "2, 10 or 20"),
        ("cec2022-6", {"dim": 2}, "must be 10 or 20"),
        ("bbob-8", {"instance": 0}, "instance is 0"),
        ("cec2022-1", {"instance": 2}, "only one of each"),
        ("sphere", {"instance": 2}, "instance does not apply"),
        ("bbob-8", {"shift": 1}, "shift does not apply"),
        ("bbob-25", {}, "bbob-1 to bbob-24"),
        ("BBOB", {}, r"Did you mean 'bbob'\?"),
        ("bbob", {}, "choose one from bbob-1 to bbob-24"),
    ],
)
def test_what_a_suite_lacks_is_refused(name, options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.benchmark(name, **options)


def test_a_copy_is_the_same_instance():
    problem = sc.benchmark("bbob-21", 3, instance=7)
    assert pickle.loads(pickle.dumps(problem))([1, 2, 3]) == problem([1, 2, 3])


def test_a_word_names_a_suite_or_a_group():
    def problems(*entries, **more):
        spec = StudySpec.from_dict({"algorithms": ["abc"], "problems": entries, **more})
        return [(each.function, each.dim, each.instance) for each in spec.problems]

    assert problems("bbob", dim=5) == [(f"bbob-{n}", 5, None) for n in range(1, 25)]
    assert problems({"function": "bbob-moderate", "instance": 4}) == [(f"bbob-{n}", 2, 4) for n in range(6, 10)]
    assert problems("cec2022") == [(f"cec2022-{n}", 10, None) for n in range(1, 13)]


@pytest.mark.parametrize(("more", "instances"), [({}, [1, 2, 3]), ({"instances": [7, 9]}, [7, 9, 7])])
def test_each_run_is_on_its_instance_and_is_measured_from_its_optimum(more, instances, tmp_path):
    sc.save_study(study_of(["bbob-3"], **more), tmp_path / "study.json")
    study = sc.load_study(tmp_path / "study.json")
    assert study.table.instance.tolist() == 2 * instances
    for row in study.table.itertuples():
        problem = sc.benchmark("bbob-3", instance=row.instance)
        alone = sc.optimize(problem, row.algorithm, max_evals=200, seed=row.seed)
        assert (row.best_f, row.error) == (alone.best_f, alone.best_f - problem.optimum_f)
        assert study.goals[0].costs(study.contest(0).finals[row.algorithm])[row.run - 1] == row.error


def test_a_studys_target_is_an_error_on_a_suite():
    study = study_of(["bbob-1", "cec2022-2"], algorithms=["abc"], target=0.5, max_evals=20_000)
    assert study.table.error.between(1e-6, 0.5).all()
    assert all(contest.reached("abc").all() for contest in study.contests)


def test_every_run_has_its_own_key_and_its_own_ioh_object():
    spec = StudySpec.from_dict({"algorithms": ["abc"], "problems": ["bbob-1", {"function": "bbob-1", "instance": 2}]})
    assert spec.run(0, 0, 0).key != spec.run(0, 1, 0).key
    assert spec.run(0, 0, 1).key == spec.run(0, 1, 1).key
    assert spec.run(0, 0, 0).own_problem().func is not spec.run(0, 0, 0).own_problem().func


def test_the_export_has_true_numbers_and_instances_and_joins_its_study_again():
    study = study_of(["sphere", "bbob-1", "bbob-21", "cec2022-2"], algorithms=["abc"], instances=[4, 5, 6])
    data = ioh_archive(study)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        indexes = [json.loads(archive.read(name)) for name in archive.namelist() if name.endswith(".json")]
    found = [(i["suite"], i["function_id"], [run["instance"] for run in i["scenarios"][0]["runs"]]) for i in indexes]
    once, each = [1, 1, 1], [4, 5, 6]
    assert found == [("swarmlab", 101, once), ("BBOB", 1, each), ("BBOB", 21, each), ("CEC2022", 1002, once)]
    for contest in merge(study, read_log(data)):
        np.testing.assert_array_equal(contest.finals["abc"], contest.finals["abc (yours)"])


def test_values_of_f_are_not_taken_for_errors():
    theirs = read_results(b"algorithm,function,value\nMine,CEC 2022 F1 Zakharov,301\nMine,CEC 2022 F1 Zakharov,302\n")
    with pytest.raises(sc.InputError, match="compared as errors"):
        merge(study_of(["cec2022-1"]), theirs)


def test_a_search_is_checked_on_instances_and_functions_that_it_never_saw():
    plan = Plan.of("abc", "bbob-separable", dim=3)
    searched = {plan.instances[seed] for seed in plan.search_seeds + plan.final_seeds}
    fresh = set(plan.against_default(plan.default).instances)
    assert len(fresh) == 30
    assert searched.isdisjoint(fresh)
    assert (searched | fresh).isdisjoint(each.instance for each in plan.moved)
    assert [each.function for each in plan.others] == ["bbob-6", "bbob-10", "bbob-15", "bbob-20"]
    assert all(each.shift for each in Plan.of("abc", "cec2022-1").moved)


def test_a_search_scores_errors_and_its_spec_repeats_its_check():
    found = sc.tune("abc", "bbob-3", max_evals=60, trials=2, runs=2, store=False)
    table = sc.run_study(found.spec, store=False).table
    errors = table.error[table.algorithm == "default"]
    assert found.confirmation.gain.default_score == pytest.approx(np.log10(errors).mean())


def test_the_command_line_takes_an_instance(capsys):
    main(["run", "abc", "bbob-8", "--instance", "3", "--evals", "99", "--seed", "1", "--json"])
    alone = sc.optimize(sc.benchmark("bbob-8", instance=3), "abc", max_evals=99, seed=1)
    assert json.loads(capsys.readouterr().out)["best_f"] == alone.best_f
