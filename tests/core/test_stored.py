"""Files in tests/stored were written by released versions, and are never changed."""

import contextlib
import json
import shutil
import sqlite3

import numpy as np
import pytest

import swarmcore as sc
from dashboard.lessons.lesson import read_lesson
from swarmcore.algorithms import BUILT_IN
from swarmcore.engine.driver import ENGINE_VERSION
from swarmcore.results.saving import results_in
from swarmcore.studies import catalogue, runs
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.spec_file import read_spec
from swarmcore.studies.store import Store
from swarmcore.studies.study_file import study_from_bytes, study_to_bytes
from tests.harness import ROOT

FOLDERS = sorted((ROOT / "tests" / "stored").iterdir())
SAVED = (FOLDERS[0] / "study.json").read_bytes()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_released_files_open_whole(folder, tmp_path):
    study, written = sc.load_study(folder / "study.json"), json.loads((folder / "study.json").read_bytes())
    assert [record.history.tolist() for record in study.records.values()] == [run["history"] for run in written["runs"]]
    points = study.table.filter(regex=r"^(x\d|x|y|z)$").to_numpy()
    assert [row[~np.isnan(row)].tolist() for row in points] == [run["best_x"] for run in written["runs"]]
    rerun = StudySpec.from_dict(study.spec.as_dict())  # with the defaults of parameters that came later
    assert study.complete and rerun == read_spec((folder / "spec.toml").read_bytes())
    assert read_lesson((folder / "lesson.toml").read_bytes()).controls

    shutil.copy(folder / "runs.sqlite", copy := tmp_path / "runs.sqlite")
    with contextlib.closing(sqlite3.connect(copy)) as db:
        keys = [key for (key,) in db.execute("SELECT key FROM runs")]
    with contextlib.closing(Store(copy)) as store:
        found = [(record.best_f, record.violation) for record in store.get(keys).values()]
    assert sorted(found) == sorted((float(run["best_f"]), run.get("violation", 0)) for run in written["runs"])


def test_results_change_only_with_the_engines_version():
    """If this fails after a deliberate change, raise ENGINE_VERSION and add a folder. A new algorithm needs one too."""
    saved = sc.load_study(FOLDERS[-1] / "study.json")
    assert saved.engine == ENGINE_VERSION
    assert {config.algorithm for config in saved.spec.configs} == {algorithm.key for algorithm in BUILT_IN}
    assert list(sc.run_study(saved.spec).table.best_f) == pytest.approx(list(saved.table.best_f), rel=1e-6)


def test_a_file_of_version_3_keeps_its_upload_and_the_names_of_a_problem_in_python():
    theirs = results_in(sc.load_study(FOLDERS[2] / "study.json"))
    assert theirs.finals == {("Rastrigin", ""): {"Theirs": [0.5, 2.5, np.inf]}} and theirs.are_errors
    assert theirs.violations == {("Rastrigin", ""): {"Theirs": [0, 0, np.inf]}} and "“feasible”" in theirs.sentence
    table = sc.load_study(FOLDERS[2] / "python-problem.json").table
    outer = (table["wire diameter"] + table["coil diameter"]) / 1.5
    assert list(table["slack: outer diameter"]) == pytest.approx(list(1 - outer))


PLACED = {"function": "ackley", "dim": 5, "placement": "rotated", "shift": 0.5, "bounds": [-9, 9]}
LIMITS = {"max_evals": 500, "max_iters": 20, "target": 0.01, "stall": 100, "seed": 7}
TYPED = {"formula": "x*y", "maximize": True, "constraints": ["x + y = 1"], "tolerance": 0.01, "x0": [0, 1]}


@pytest.mark.parametrize(
    ("algorithm", "problem", "more", "key"),
    [
        ("abc", "sphere", {}, "5b9bb3c1c56adbb3fdf6cc6cb1ccc692"),
        ({"algorithm": "pso", "params": {"c1": 1.5}}, PLACED, LIMITS, "4b63d1162b409b90ab385b3430da9e73"),
        ("cma-es", TYPED | {"integrality": [True, False]}, {}, "b62c80cbbf54fd7232b871cf52c68956"),
        ("lshade", "bbob-8", {"dim": 5, "instances": [3]}, "2c074f2cfaeedd0f2b4c793c656b0ec1"),
    ],
)
def test_a_run_keeps_its_key(monkeypatch, algorithm, problem, more, key):
    """Another key orphans every stored run. Only a new engine or library may do that, so their versions are held."""
    monkeypatch.setattr(runs, "ENGINE_VERSION", 2)
    monkeypatch.setattr(catalogue, "library_version", lambda: "ioh 0")
    assert StudySpec.from_dict({"algorithms": [algorithm], "problems": [problem]} | more).run(0, 0, 0).key == key


def test_infinite_results_survive_saving():
    spec = {"algorithms": ["abc"], "problems": [{"formula": "ln(-1-x1^2)"}], "runs": 2, "max_evals": 50}
    assert list(study_from_bytes(study_to_bytes(sc.run_study(spec))).table.best_f) == [float("inf")] * 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (SAVED[:-9], "cut short"),
        (SAVED.replace(b'"w_max":0.9', b'"w_max":NaN', 1), "plain value"),
        (b"[1]", "not a study file"),
        (SAVED.replace(b'"version":1', b'"version":99', 1), "version"),
        (SAVED.replace(b'"history"', b'"story"', 1), "'history' is missing"),
        (SAVED.replace(b'"place":[0', b'"place":[77', 1), "damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_damaged_study_file_is_named(data, cause):
    with pytest.raises(sc.InputError, match=cause):
        study_from_bytes(data)
