import math

import numpy as np
import pytest

import swarmcore as sc
from swarmcore.analysis import stress
from swarmcore.analysis.confirmation import confirmation_spec
from swarmcore.convergence import Goal
from swarmcore.studies.levels import read_levels
from swarmcore.studies.runs import Config
from swarmcore.studies.study import Contest


def contest(maximize=False, **finals):
    return Contest(Goal("F", None, maximize), {label: np.array(each, float) for label, each in finals.items()})


def swept(params, **more):
    spec = {"algorithms": [{"algorithm": "abc", "params": params}], "problems": ["sphere"], "dim": 5}
    return sc.run_study(spec | {"runs": 10, "max_evals": 3000} | more)


def test_the_sentence_names_a_winner_only_when_the_data_can():
    low, high = np.arange(10), np.arange(10) + 20
    assert "a beats b" in sc.compare([contest(a=low, b=high)]).sentence
    assert "b beats a" in sc.compare([contest(True, a=low, b=high)]).sentence
    assert "cannot tell" in sc.compare([contest(a=low, b=low + 0.5)]).sentence
    assert "cannot tell a and b apart; c falls behind" in sc.compare([contest(a=low, b=low, c=high)]).sentence
    assert "tie" in sc.compare([contest(a=[3, 3], b=[3, 3])]).sentence


def test_the_summary_and_its_marks():
    table = sc.compare([contest(a=range(10, 19), b=range(9), c=range(20, 29), d=range(10, 19))]).summary
    assert list(table["Against a"]) == ["", "+", "−", "="]
    assert list(table.iloc[1, 2:8]) == [9, 4, pytest.approx(math.sqrt(7.5)), 4, 0, 8]


@pytest.mark.parametrize("finals", [[1.0], [math.inf] * 6, [1e-300, 2e-300, math.inf]])
def test_awkward_results_get_a_sentence(finals):
    found = sc.compare([contest(a=finals, b=[3e-300] * len(finals))])
    assert found.sentence.endswith(".") and "nan" not in found.sentence
    assert not found.pairs["Rank-sum p"].isna().any()


def test_success_counts_runs_that_reach_the_target():
    study = sc.run_study({"algorithms": ["abc", "random"], "problems": ["sphere"], "dim": 2, "runs": 5})
    table = sc.success_table(study, 1e-8)
    assert list(table["Success, %"]) == [100, 0]
    assert 100 < table["Expected evaluations"][0] < 5000 and table["Expected evaluations"][1] == math.inf


def test_a_harmful_level_is_marked_and_the_default_needs_no_confirmation():
    study = swept({"limit": [1, 100, 1]})
    found = sc.sensitivity(study, log=True)
    assert found.headline == ("limit matters on Sphere.", ["limit=1 is worse on Sphere."])
    assert sc.confirm(study).sentence == "The best setting is the default."


def test_a_recommendation_is_confirmed_on_fresh_seeds():
    study = swept({"colony": [10, 200]})
    check = sc.run_study(confirmation_spec(study.spec, sc.sensitivity(study, log=True)))
    assert not set(check.table.seed) & set(study.table.seed)
    assert sc.confirm(study).sentence.startswith("The gain holds: on fresh seeds colony=10")


def test_a_gain_that_does_not_hold_is_said_so():
    study = swept({"colony": [150, 200]})
    assert sc.confirm(study).sentence.startswith("The gain does not hold")


def test_two_parameters_and_a_switch():
    study = swept({"limit": [1, 100], "selection": ["fitness", "objective"]})
    found = sc.sensitivity(study, log=True)
    assert list(found.effects[0].grid.table.Source) == ["limit", "selection", "limit × selection", "Within"]
    assert found.run_at(study, 0, 0, 1).config.changed == {"limit": 1, "selection": "objective"}


def test_one_level_and_one_run_get_sentences():
    with pytest.raises(sc.InputError, match="One level"):
        sc.sensitivity(swept({"limit": [5, 5]}))
    assert "one run" in sc.sensitivity(swept({"limit": [5, 9]}, runs=1)).sentence


@pytest.mark.parametrize(("key", "flagged"), [("abc", False), ("vabc", True), ("cabc-memetic", True)])
def test_the_stress_test_flags_those_that_ride_the_diagonal(key, flagged):
    spec = stress.stress_spec([Config.of(key)])
    runs = spec.runs if key == "cabc-memetic" else 5  # its bias is the smallest, and takes all the runs to show
    (found,) = stress.stress_results(sc.run_study(spec.as_dict() | {"runs": runs}))
    assert ("diagonal_bias" in found.flagged) == flagged
    assert "centre_bias" not in found.flagged


def test_the_stress_test_names_the_wolves_pull_to_the_origin():
    spec = stress.stress_spec([Config.of("gwo"), Config.of("firefly")], quick=True)
    wolves, fireflies = stress.stress_results(sc.run_study(spec.as_dict()))
    assert wolves.flagged == ["centre_bias"] and "optimum at the origin" in wolves.sentence
    assert "centre_bias" not in fireflies.flagged


def test_stress_ratios_are_geometric_means_of_successive_placements():
    means = np.array([[1, 32, 32, 3200.0], [1, 1, 1e5, 1e5], [1, 1, 1, 1000], [5, 5, 5, 5], [9, 9, 9, 9]])
    runs = means[:, :, None] * [[1, 1, 1], [0.01, 10, 10], [1, 1, 1], [2, 2, 0.25]]
    assert list(stress.Stress("a", runs).ratios.values()) == pytest.approx([2, 10, 10])


@pytest.mark.parametrize("call", [sc.compare, sc.sensitivity, sc.confirm, sc.success_table, sc.load_study])
def test_what_is_not_a_study_is_refused(call):
    with pytest.raises(sc.InputError, match="must be"):
        call({"a": [1, 2]})


@pytest.mark.parametrize("text", ["0.5, 0.7", "0.5,0.7", "0,5; 0,7", "0,5 0,7", "0.5 0.7 0.5"])
def test_levels_as_people_type_them(text):
    assert read_levels(sc.Real("w", 1.0, 0.0, 10.0), text) == [0.5, 0.7]
