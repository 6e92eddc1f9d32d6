import pytest

import swarmcore as sc
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.studies.study import cautions
from swarmcore.teaching.stability import behaviour
from swarmcore.watching.recording import RecordingTask


def caution(key, **params):
    return sc.ALGORITHMS[key].caution(sc.ALGORITHMS[key].resolve(params))


def test_no_default_is_warned_of():
    assert not cautions(map(Config.of, sc.ALGORITHMS))


@pytest.mark.parametrize("key", ["pso", "cpso", "acmpso"])
def test_the_stable_region(key):
    assert "cannot settle." in caution(key, w_max=2, w_min=2)
    assert "cannot settle." in caution(key, w_max=-1, w_min=-1)
    assert "for part of the run" in caution(key, w_max=2)
    assert not caution(key, w_max=1.0)
    assert not caution(key, w_max=0.7298, w_min=0.7298, c1=1.4962, c2=1.4962)  # Clerc's constriction
    assert not caution(key, w_max=0.5, w_min=0.5, c1=1.99, c2=1.99)  # 24(1 − w²)/(7 − 5w) = 4
    assert "may not settle" in caution(key, w_max=0.5, w_min=0.5, c1=2.01, c2=2.01)


def test_long_quantum_jumps():
    assert "cannot settle." in caution("qpso", beta_max=1.8, beta_min=1.8)
    assert not caution("qpso", beta_max=1.7, beta_min=1.7)


@pytest.mark.parametrize(("w", "c"), [(2, 2), (1, 0.5), (1.1, 1), (0.9, 3), (0.5, 1), (0.7, 1.4)])
def test_the_warning_agrees_with_a_real_swarm(w, c):
    assert bool(caution("pso", w_max=w, w_min=w, c1=c, c2=c)) == (behaviour(w, c) != "converges")


def test_the_warning_stands_beside_a_film_and_once_in_a_study():
    wild = [Config.of("pso", {"w_max": w, "w_min": w}, f"w={w}") for w in (0.4, 2, 3)]
    (note,) = cautions(wild)
    assert note.startswith("w=2 and w=3: The swarm cannot settle")
    recording = RecordingTask(RunSpec(ProblemSpec.from_dict({"function": "sphere"}), wild[1], Budget(200), 1)).execute()
    assert "cannot settle" in recording.notes[0]
