import numpy as np
import pytest

import swarmcore as sc
from swarmcore.convergence import Goal
from swarmcore.studies.contest import Contest


def said(violations):
    violations = {"a": np.array(violations), "b": np.array(violations)}
    finals = {label: np.where(each > 0, np.inf, 1.0) for label, each in violations.items()}
    found = sc.compare([Contest(Goal("F", constrained=True), finals, violations=violations)])
    return " ".join([found.sentence, *found.notes])


@pytest.mark.parametrize(("violations", "known"), [([1.0, 2.0], True), ([np.inf, np.inf], False)])
def test_runs_are_said_to_rank_by_violation_only_if_it_is_known(violations, known):
    assert ("rank last, by violation." if known else "rank last.") in said([0.0, *violations])
    assert ("how near they came" in said(violations)) == known
