"""Files in tests/stored were written by released versions, and are never changed."""

import contextlib
import json
import shutil
import sqlite3

import pytest

import swarmcore as sc
from dashboard.lessons.lesson import read_lesson
from swarmcore.engine.driver import ENGINE_VERSION
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.spec_file import read_spec
from swarmcore.studies.store import Store
from swarmcore.studies.study_file import study_from_bytes, study_to_bytes
from tests.harness import ROOT

FOLDERS = sorted(path.parent for path in (ROOT / "tests" / "stored").glob("*/study.json"))
SAVED = (FOLDERS[0] / "study.json").read_bytes()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_released_files_open_whole(folder, tmp_path):
    study, written = sc.load_study(folder / "study.json"), json.loads((folder / "study.json").read_bytes())
    assert [record.history.tolist() for record in study.records.values()] == [run["history"] for run in written["runs"]]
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
    """If this fails after a deliberate change, raise ENGINE_VERSION and add a folder."""
    saved = sc.load_study(FOLDERS[-1] / "study.json")
    assert saved.engine == ENGINE_VERSION
    assert list(sc.run_study(saved.spec).table.best_f) == pytest.approx(list(saved.table.best_f), rel=1e-6)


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
