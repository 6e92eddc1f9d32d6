"""The search for best settings. Its statistics are tried on made-up runs, whose truth is known."""

import json
import re
import subprocess
import sys
import zlib
from types import SimpleNamespace

import numpy as np
import pytest

import swarmcore as sc
from swarmcore import cli
from swarmcore.analysis.fresh_seeds import Gain
from swarmcore.studies.pool import Pool
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.spec_file import as_toml, read_spec
from swarmcore.tuning import plan as planning
from swarmcore.tuning.plan import Plan
from swarmcore.tuning.procedure import Procedure
from swarmcore.tuning.scores import Scorer
from swarmcore.tuning.search import SearchJob
from swarmcore.tuning.space import Span

SMALL = {"dim": 4, "max_evals": 400, "trials": 24, "runs": 2}
ONLY_C1 = {
    "particles": 40,
    "topology": "global",
    "w_max": 0.9,
    "w_min": 0.4,
    "c2": 2.0,
    "v_max": 0.2,
    "wall": "reflect",
}


@pytest.fixture(autouse=True)
def few_checks(monkeypatch):
    monkeypatch.setattr(planning, "MOST_OTHERS", 1)


def made_up(decades, noise=0.3, **options):
    """A search of pso in which a run's log10 error is `decades(run)`, and luck of its own."""
    asked = []

    def result(run):
        luck = np.random.default_rng(zlib.crc32(repr((run.config.params, run.problem.function, run.seed)).encode()))
        best_f = 10 ** (decades(run) + noise * (luck.exponential() - 1))
        return SimpleNamespace(violation=0.0, best_f=best_f, history=np.array([[1, 0, 1e4]]))

    def results_of(runs):
        asked.append(runs)
        return list(map(result, runs))

    host = SimpleNamespace(enter=asked.append, report=lambda progress: None, results_of=results_of)
    return Procedure(Plan.of("pso", "sphere", **options), host).carry_out(), asked


def test_a_parameter_with_no_effect_rarely_earns_a_gain():
    searches = [made_up(lambda run: 0, params=ONLY_C1, trials=8, seed=2 * seed)[0] for seed in range(60)]
    assert sum(each.best_trial.score < each.default_score for each in searches) > 40  # on its own seeds it seems to
    assert sum(each.improved for each in searches) <= 4
    for each in searches:
        assert each.improved or (each.sentence.startswith("Keep the default") and each.params["c1"] == 2)


def test_the_interval_holds_the_true_gain_19_times_in_20():
    rng = np.random.default_rng(1)
    gains = [Gain.of("", 1 + rng.normal(size=30), rng.normal(size=30)) for _ in range(1000)]
    assert 930 < sum(gain.low < 10 < gain.high for gain in gains) < 970


def test_the_explanations_find_the_parameters_that_were_made_to_matter():
    def decades(run):
        values = run.config.values
        return 1.5 * abs(values["c1"] - 0.5) - (values["wall"] == "stop")

    found, asked = made_up(decades, 0.1, trials=80)
    assert (found.params["c1"], found.params["wall"]) == (pytest.approx(0.5, abs=0.2), "stop")
    assert list(found.importance)[:2] == ["c1", "wall"]
    assert sum(list(found.importance.values())[2:]) < 0.03
    along, idle, both = found.along("c1"), found.along("c2"), found.map("c1", "wall")
    assert along.scores == pytest.approx(1.5 * abs(np.array(along.levels) - 0.5) - 1, abs=0.4, rel=0.15)
    assert np.ptp(idle.scores) < 0.3
    assert both.y_levels[both.scores.mean(axis=1).argmin()] == "stop"
    default, first, second, *_, last = found.ablation
    assert (list(first.changes), list(second.changes)) == (["c1"], ["wall"])
    assert first.share + second.share == pytest.approx(1, abs=0.05)
    assert 10 ** (default.score - last.score) == pytest.approx(found.confirmation.gain.factor)

    check = asked.index("check")
    before = {run.seed for runs in asked[:check] if isinstance(runs, list) for run in runs}
    assert not before & {run.seed for run in asked[check + 1]}
    assert {run.budget.max_evals for runs in asked if isinstance(runs, list) for run in runs} == {1000}


@pytest.mark.parametrize(
    ("elsewhere", "said"),
    [
        (lambda problem: 1, r"carries over to other functions \(.*carries over to a moved optimum"),
        (
            lambda problem: 1 if problem.function == "sphere" else -1,
            r"does not carry over to other functions: .* worse",
        ),
        (lambda problem: 0 if problem.shift else 1, r"not shown to carry over to a moved optimum"),
        (lambda problem: 0.1 if problem.shift else 1, r"only in part to a moved optimum"),
    ],
)
def test_the_notes_say_where_the_gain_does_not_carry_over(elsewhere, said):
    found, _ = made_up(lambda run: elsewhere(run.problem) * run.config.values["c1"], 0, params=ONLY_C1, trials=8)
    assert re.search(said, " ".join(found.notes))


def test_scores_bear_zeros_maxima_unknown_optima_and_runs_with_no_value():
    finals = np.array([[[0.0, 1e-3, np.inf]]])
    assert Scorer.of([ProblemSpec("sphere")], finals)(finals).ravel().tolist() == [-8, -3, 1]
    finals = np.array([[[-5.0, -6.0, -105.0, -np.inf]]])
    scorer = Scorer.of([ProblemSpec("formula", formula="x+y", maximize=True)], finals)
    assert scorer(finals).ravel().tolist() == [-8, 0, 2, 3]
    assert scorer.quantity(finals) == "gap to the best value seen"


@pytest.mark.parametrize(
    "text", ["x*y^2 + z", "sum(i*x^2) + x2", "sum(100(x[1:] - x[:-1]^2)^2)", "sum(x[::-1]^i) + prod(x[::2]) - max(x)"]
)
def test_a_moved_formula_is_the_same_function_elsewhere(text):
    plan = Plan.of("abc", {"formula": text, "bounds": [(-1, 1), (0, 4), (-5, 5)]})
    (moved,), point = plan.moved, np.array([0.3, 1.7, -2.2])
    assert np.sign(moved.shift).tolist() == [1, -1, 1]
    assert moved.build()(point + moved.shift) == pytest.approx(plan.problems[0].build()(point))


def test_a_tidied_value_stays_in_its_range():
    assert Span("a", 0.12341, 0.12349).tidy(0.1234567) == 0.1234567
    assert Span("a", 1e-12, 0.1, log=True).tidy(1.23456e-9) == 1.23e-9
    assert [Span("a", 4, 10, step=2).tidy(value) for value in (3.0, 6.9, 11.0)] == [4, 6, 10]


def test_the_answer_is_the_same_whatever_the_workers_and_leaves_as_a_spec_and_a_snippet(capfd):
    found = sc.tune("abc", "sphere", **SMALL, params={"limit": (5, 50), "selection": "fitness"}, workers=3)
    assert capfd.readouterr() == ("", "")
    assert found.improved and len(found.trials) == 24
    assert found.trials["limit"].between(5, 50).all() and "selection" not in found.trials
    alone = sc.tune("abc", "sphere", **SMALL, params=found.plan.params, workers=1, store=False)
    assert (alone.tried, alone.sentence, alone.importance) == (found.tried, found.sentence, found.importance)

    table = sc.run_study(read_spec(as_toml(found.spec).encode())).table
    scores = np.log10(table["best_f"].clip(1e-8)).groupby(table["algorithm"]).mean()
    assert 10 ** (scores["default"] - scores["tuned"]) == pytest.approx(found.confirmation.gain.factor)
    trial = found.tried[5]
    errors = [found.plan.run(trial.config, 0, number).execute().best_f for number in range(2)]
    assert np.log10(errors).mean() == pytest.approx(trial.score)
    exec(found.snippet, names := {})
    assert names["found"].params == names["params"] == found.params


def test_a_cancelled_search_resumes_to_the_same_answer():
    search, pool = SearchJob(Plan.of("abc", "sphere", **SMALL)), Pool(2)
    report = search.report
    search.report = lambda progress: (report(progress), len(progress.trials) == 16 and search.cancel())
    assert pool.submit(search).wait(60) and search.cancelled and not search.complete and not search.error
    resumed = search.resumed()
    assert len(resumed.progress.trials) == 16 and 0 < resumed.share_done < 1
    assert pool.submit(resumed).wait(60) and resumed.share_done == 1
    pool.close()
    assert all(resumed.results[key] is record for key, record in search.results.items())
    assert resumed.found.tried == sc.tune("abc", "sphere", **SMALL).tried


def test_a_maximised_formula_with_no_known_optimum_is_tuned():
    found = sc.tune("abc", {"formula": "7 - sum((x - 1)^2)", "maximize": True}, **SMALL)
    problem = sc.formula("7 - sum((x - 1)^2)", 4, maximize=True)
    tuned, default = (
        np.median([sc.optimize(problem, "abc", params, max_evals=400, seed=seed).best_f for seed in range(9)])
        for params in (found.params, None)
    )
    assert 7 - tuned < (7 - default) / 3 and "gap to the best value seen" in found.sentence


def test_an_illegal_combination_costs_a_trial():
    @sc.register("picky", parameters=[sc.Real("step", 0.5, 0.0, 1.0), sc.Switch("bold", False)])
    def picky(search, step, bold):
        if bold and step > 0.5:
            raise ValueError("too bold")
        search.add(np.full((1, search.dim), step))
        yield

    found = sc.tune("picky", "sphere", max_evals=2, trials=16, runs=1, workers=1)
    failed = [each for each in found.tried if each.score is None]
    assert failed and failed == [each for each in found.tried if each.params["bold"] and each.params["step"] > 0.5]
    assert found.params["step"] < 0.2 and any("ValueError: too bold" in note for note in found.notes)


@pytest.mark.parametrize(
    ("algorithm", "problems", "params", "said"),
    [
        ("pso", "sphere", {"c1": (3, 1)}, "range of c1, 3 to 1, is empty"),
        ("pso", "sphere", {"c1": (-1, 1)}, "c1 is -1, but must be"),
        ("pso", "sphere", {"c1": [1, 2, 3]}, "one value to hold, or a range"),
        ("pso", "sphere", {"wall": []}, "at least one of"),
        ("pso", "sphere", {"c3": 1}, "Unknown parameter"),
        ("pso", "sphere", ONLY_C1 | {"c1": (1, 1)}, "nothing to search"),
        ("pso", [len], {}, "Problem.function, bounds"),
        ("abc", ["sphere", {"formula": "sqrt(-1 - x^2 - y^2)"}], {}, "undefined or infinite at every point"),
        ("crpso", "sphere", {"delta_min": (0.3, 0.5), "delta_max": (0.1, 0.2)}, "No setting .* legal.*must not exceed"),
    ],
)
def test_what_cannot_be_searched_is_refused(algorithm, problems, params, said):
    with pytest.raises(sc.InputError, match=said):
        sc.tune(algorithm, problems, params=params, max_evals=50, trials=8, runs=1)


def test_the_command(capsys, tmp_path):
    words = [
        "tune",
        "abc",
        "sphere",
        "--dim",
        "4",
        "--evals",
        "400",
        "--trials",
        "8",
        "--set",
        "colony=4..12",
        "--set",
        "selection=fitness,objective",
    ]
    assert cli.main([*words, "--set", "limit=100", "--json", "--spec", str(tmp_path / "s.toml")]) == 0
    record = json.loads(capsys.readouterr().out)
    assert set(record["confirmation"]) == {"fresh", "others", "moved"} and len(record["trials"]) == 8
    assert record["params"]["colony"] <= 12 and set(record["importance"]) == {"colony", "selection"}
    assert read_spec((tmp_path / "s.toml").read_bytes()).configs[0].values == record["params"]
    assert cli.main([*words, "--set", "limit=100"]) == 0
    assert capsys.readouterr().out.startswith(record["sentence"])
    assert cli.main([*words, "--maximize"]) == 2
    assert "--maximize applies to none" in capsys.readouterr().err


def test_optuna_stays_out_of_start_up():
    code = "import sys, swarmcore.cli; swarmcore.tune; sys.exit('optuna' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
