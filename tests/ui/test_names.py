"""People read names; Python, downloads and users' own labels keep what they had."""

import pickle

import numpy as np
import pytest

import swarmcore as sc
from dashboard.charts import style
from dashboard.views.blocks import Table, Text, as_html
from dashboard.views.comparison import Compared
from dashboard.views.identification import FitView
from dashboard.views.sensitivity import Swept
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import Identification, Plant
from swarmcore.identify.writing import Columns
from swarmcore.messages import message_of, named
from swarmcore.problems.wiener import Structure
from swarmcore.studies import names
from swarmcore.studies.runs import Config
from swarmcore.studies.spec import StudySpec, labelled
from swarmcore.tuning.plan import Plan


def study_of(*algorithms):
    return sc.run_study({"algorithms": list(algorithms), "problems": ["sphere"], "dim": 2, "runs": 8, "max_evals": 600})


@pytest.mark.parametrize(
    ("configs", "expected"),
    [
        ([("abc", {}), ("abc", {})], ["ABC", "ABC #2"]),
        ([("pso", {"w_max": -0.5, "wall": "stop"})], ["PSO (w₍max₎ = -0.5, velocity at a wall zeroed)"]),
        ([("acmpso", {"adaptive": False})], ["ACMPSO (reconstruction; adaptive cloud off)"]),
        ([("abc-aco", {"q": 1.5e-7})], ["ABC-ACO (q = 1.5e-07)"]),
        (
            [("abc", {}, "pso"), ("pso", {}, "my abc w_max=1"), ("de", {}, "de F=9")],
            ["pso", "my abc w_max=1", "de F=9"],
        ),
        ([("abc", {}), ("pso", {}, "ABC")], ["Artificial bee colony", "ABC"]),
    ],
)
def test_only_automatic_labels_are_reworded(configs, expected):
    configs = labelled([Config.of(*each) for each in configs])
    assert names.labels(configs) == expected == names.labels(names.shown_configs(configs))


def test_an_algorithm_that_is_not_loaded_keeps_its_keys():
    assert names.labels([Config("my_algo", (("a_b", 1),), "my_algo a_b=1")]) == ["my_algo a_b=1"]
    assert names.setting("my_algo", {"a_b": 1}) == "a_b = 1"


def test_only_our_notation_makes_a_subscript():
    text, marked = "my_algo a_{b} <sub>x</sub> w₍max₎", "my_algo a_{b} &lt;sub&gt;x&lt;/sub&gt; w<sub>max</sub>"
    assert style.text(text) == marked and marked in as_html(Text(text))


def test_a_comparison_shows_names_and_downloads_keys():
    study = study_of("pso", "random")
    (contest,) = study.contests
    outside = contest._replace(finals=contest.finals | {"abc": np.arange(8.0) + 900, "PSO": np.arange(8.0) + 900})
    compared = Compared(study, [outside]).named()
    table = next(compared.summary())
    assert list(table.frame.Algorithm) == ["Particle swarm", "Random search", "abc", "PSO"]
    assert list(table.for_download().Algorithm) == ["pso", "random", "abc", "PSO"]
    assert "Particle swarm beats" in compared.comparison.sentence and "pso beats" in sc.compare(study).sentence


def test_a_sweep_shows_symbols_and_downloads_keys():
    study = study_of({"algorithm": "pso", "params": {"w_max": [0.4, 1.5], "particles": [5, 20]}})
    swept, keyed = Swept(study, log=True), sc.sensitivity(study, log=True)
    tables = [block for block in swept.everything() if isinstance(block, Table)]
    assert "particles = 5, w₍max₎ = 0.4" in tables[0].frame and tables[0].for_download().equals(keyed.summary)
    assert "particles × w<sub>max</sub>" in as_html(tables[1])
    assert tables[1].for_download().equals(keyed.effects[0].grid.table)
    assert "w₍max₎" in swept.found.sentence and "w_max" in keyed.sentence


def test_an_error_has_keys_for_code_and_names_for_pages():
    with pytest.raises(sc.InputError, match=r"delta_min is .*, but must not exceed delta_max") as caught:
        Plan.of("crpso", "sphere", params={"delta_min": 0.6})
    from_a_worker = pickle.loads(pickle.dumps(caught.value))
    assert named(message_of(from_a_worker)).endswith("defaults: Δ₍min₎ is 0.6, but must not exceed Δ₍max₎ (0.5).")
    assert named(message_of(sc.InputError("pso delta_min", "params"))) == "pso delta_min"


def test_a_file_of_version_1_is_explained_in_names():
    spec = StudySpec.from_dict({"version": 1, "algorithms": ["cpso"], "problems": ["sphere"], "max_evals": 100})
    assert names.notes(spec) == [
        "CPSO ran with velocities kept at a wall, as in all files of version 1. The default turns them back."
    ]


def test_a_fit_shows_names_and_downloads_keys():
    plan = Identification(Plant(60, 0.1, 1), Structure(), (Config.of("qpso"),), iterations=2, repeats=1)
    results = FitResults.collect(plan, {task.key: task.execute() for task in plan.tasks})
    view = FitView(results, Columns(), "whole", "coefficients")
    table = next(block for block in view.blocks if isinstance(block, Table))
    assert (table.frame.Method[0], table.frame.columns[1]) == ("QPSO", "a₍1₎")
    assert (table.for_download().Method[0], table.for_download().columns[1]) == ("qpso", "a1")
    assert "a₍1₎ = " in view.findings.sentence and "a1 = " in view.keyed.as_dict()["sentence"]
