"""A stored run and a budget can gain fields, and lose nothing that was stored."""

import contextlib
from dataclasses import dataclass, make_dataclass, replace

import numpy as np
import pytest

from swarmcore.engine.driver import Budget
from swarmcore.studies import store, study_file
from swarmcore.studies.runs import RunRecord
from tests.core.test_headlines import graded, made_up


@dataclass(frozen=True, eq=False)
class LaterRecord(RunRecord):
    front: np.ndarray | None = None
    seconds: float = 0.0


PLAIN = 0.1, 9, 3, 1, np.array([1.5, -2.0]), np.array([[1, 0, np.inf], [9, 3, 0.1]])
LATER = [
    LaterRecord(*PLAIN),
    LaterRecord(*PLAIN, front=np.array([[0.0, np.inf], [1 / 3, 2.0]]), seconds=0.25),
    LaterRecord(np.inf, 9, 3, 0, np.zeros(2), np.empty((0, 3)), violation=np.inf, seconds=2.0),
]


def through_the_store(record, path):
    with contextlib.closing(store.Store(path)) as kept:
        kept.put("key", record)
    with contextlib.closing(store.Store(path)) as kept:
        return kept.get(["key"])["key"]


def through_a_study_file(record, path):
    study = made_up(graded(1, 1, 1))
    study = replace(study, goals=(study.goals[0]._replace(constrained=True),), records={(0, 0, 0): record})
    study_file.save_study(study, path)
    return study_file.load_study(path).records[0, 0, 0]


@pytest.mark.parametrize("through", [through_the_store, through_a_study_file])
def test_a_new_field_is_kept_with_no_change_to_the_formats(through, tmp_path, monkeypatch):
    path = tmp_path / "kept"
    np.testing.assert_equal(vars(through(LATER[1], path)), vars(RunRecord(*PLAIN)))  # A reader that lacks the field.
    for module in (store, study_file):
        monkeypatch.setattr(module, "RunRecord", LaterRecord)
    for record in LATER:
        np.testing.assert_equal(vars(through(record, path)), vars(record))


def test_a_key_goes_by_the_limits_that_are_set_and_not_by_their_order():
    limits = {"max_evals": 500, "max_iters": 20, "target": 0.01, "max_seconds": 3.0, "stall": 100}
    later = make_dataclass("Later", [(name, object, None) for name in ("tol", *reversed(limits), "other")], frozen=True)
    run = replace(made_up(graded(1, 1, 1)).spec.run(0, 0, 0), budget=Budget(**limits))
    keys = [replace(run, budget=later(**limits, **more)).key for more in ({}, {"tol": 0}, {"tol": 1}, {"other": 1})]
    assert keys[0] == run.key and len(set(keys)) == 4
