import csv
import io
import json
import subprocess
import sys

import pytest

import swarmcore as sc
from swarmcore.cli import main
from swarmcore.identify.records import plant_record


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def printed(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()[bool(status)]

    return printed


def test_run_gives_what_python_gives(run):
    found = json.loads(run("run cabc-memetic rastrigin --dim 5 --evals 9e2 --seed 3 --set K=20 --json"))
    result = sc.optimize(sc.benchmark("rastrigin", 5), "cabc-memetic", {"K": 20}, max_evals=900, seed=3)
    assert (found["best_f"], found["evaluations"]) == (result.best_f, 900)


def test_run_takes_a_formula_and_negative_bounds(run):
    found = json.loads(run("run pso -x^2-y^2 --bounds -3,-1 --maximize --evals 900 --json"))
    assert found["best_f"] == -2


def test_study_then_report(run, tmp_path):
    (tmp_path / "spec.toml").write_text(
        'algorithms = [{algorithm = "abc", params = {limit = [1, 100]}}]\nproblems = ["sphere"]\n'
        "dim = 3\nruns = 8\nmax_evals = 2000"
    )
    assert "limit matters on Sphere" in run("study spec.toml --out study.json --workers 1")
    assert r"\begin{tabular}" in run("report study.json --format latex --ioh runs.zip")
    assert (tmp_path / "runs.zip").exists()
    assert "replace the input" in run("study spec.toml --out spec.toml", status=2)
    assert run("report study.json --confirm").endswith("The best setting is the default.\n")


def test_replicate_writes_the_published_columns_then_ours(run):
    head, *rows = csv.reader(io.StringIO(run("replicate bee-ant --quick --csv")))
    assert head[0] == "paper" and head[-2:] == ["ours", "verdict"]
    assert {row[0] for row in rows} == {"bee-ant"}


def test_stress(run):
    found = json.loads(run("stress vabc --quick --json"))
    assert found["diagonal_bias"] > 10 > found["centre_bias"] and found["axis_dependence"] > 0
    assert found["flagged"] == ["diagonal_bias"] and found["median_errors"]["sphere"]["published"] == 1e-8
    assert found["verdicts"] == {"centre_bias": "unsure", "diagonal_bias": "flagged", "axis_dependence": "unsure"}


def test_identify_needs_no_options(run, tmp_path):
    record = plant_record(noise=0.01)
    (tmp_path / "data.csv").write_text("Y,X\n" + "".join(f"{y},{x}\n" for x, y in zip(record.x, record.y, strict=True)))
    found = json.loads(run("identify data.csv --json"))
    assert found["a"] + found["b"] == pytest.approx([-1.5, 0.7, 1, 0.5], abs=0.06)
    assert found["cost"] == pytest.approx(5, rel=0.3) and found["samples"] == 500


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run abd sphere", "abc"),
        ("run cabc sphere", "'cabc-memetic' or 'cabc-tabu'"),
        ("report study.json --ioh ./study.json", "replace the input"),
        ("run abc spere", "sphere"),
        ("run abc sphere --set limit=-1", "limit"),
        ("run abc sphere --dim 1001", "1,000"),
        ("study missing.toml", "missing.toml"),
        ("replicate memtic", "memetic"),
        ("identify .", "."),
        ("report", "study file"),
    ],
)
def test_bad_input_is_one_message_and_status_2(run, line, cause):
    assert cause in run(line, status=2)


def test_the_core_knows_nothing_of_the_dashboard():
    script = """
import importlib, pkgutil, sys, swarmcore
for module in pkgutil.walk_packages(swarmcore.__path__, "swarmcore."):
    if module.name != "swarmcore.__main__":
        importlib.import_module(module.name)
print(sorted({"streamlit", "plotly", "dashboard"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
