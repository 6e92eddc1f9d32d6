"""A search's words, against its table and charts, on made-up runs."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

import swarmcore as sc
from dashboard.charts.tuning import gains
from swarmcore.analysis.fresh_seeds import Check, Feasible
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.tuning import plan as planning
from swarmcore.tuning.checks import FRESH, MOVED, OTHERS, confirmation_of
from swarmcore.tuning.plan import Plan
from swarmcore.tuning.procedure import Procedure
from swarmcore.tuning.scores import Scorer

PLACES = {OTHERS: "other functions", MOVED: "a moved optimum"}


def at_random(rng, title):
    count = rng.integers(1, 5)
    default = rng.choice([-8.0, 0.0], p=[0.15, 0.85]) + np.zeros((count, 30))
    gain = rng.choice([-1, 0, 0.1, 2]) + rng.choice([0, -3, 1], (count, 1), p=[0.7, 0.15, 0.15])
    scores = np.maximum([default, default - gain + rng.choice([0, 0.5]) * rng.normal(size=default.shape)], -8)
    check = Check.of(title, [f"F{index}" for index in range(count)], scores, (scores == -8).all(axis=(1, 2)))
    feasible = {"F0": Feasible(*rng.choice([0, 12, 30], 2), 30)} if title == FRESH and rng.random() < 0.25 else {}
    return check._replace(feasible=feasible, floors=(1e-8,) * count)


def test_the_words_agree_with_the_table_and_the_chart():
    rng, kinds = np.random.default_rng(1), set()
    for _ in range(200):
        found = confirmation_of(tuple(at_random(rng, title) for title in (FRESH, OTHERS, MOVED)))
        table, said = found.table, [found.sentence, *found.notes]
        fresh = table[table.Check == FRESH]
        whole, text = fresh.iloc[0], " ".join(said)
        drawn = gains([check.gain for check in found.checks], "")["layout"]["annotations"]
        assert max(len(each.split()) for each in said) <= 22
        assert ("cuts the default's" in text) == (whole.From > 1) != ("Keep the default" in text)
        if found.improved:
            assert f"error {drawn[0]['text'][:-1]}-fold" in text
        for interval in re.findall(r"(?:-fold \(|has a )95% interval (?:of )?([\d.,e-]*\d) to ([\d.,e-]*\d)", text):
            assert [float(each.replace(",", "")) for each in interval] == pytest.approx(
                [whole.From, whole.To], rel=0.051
            )
        if "every fresh run" in text:
            assert (fresh["Default's score"] == -8).all()
        elif whole["Tuned is"] != "worse":
            named = re.findall(r"F\d", " ".join(each for each in said if re.search("loses on|is worse on", each)))
            assert named == list(fresh.Function[fresh["Tuned is"] == "worse"])
        if "Default feasible" in table:
            counts = fresh[fresh.Function == "F0"].iloc[0]
            default, tuned = (int(counts[f"{side} feasible"].split()[0]) for side in ("Default", "Tuned"))
            assert found.sentence.startswith("Neither") == (default == tuned == 0)
            assert ("feasible less often" in found.sentence) == (found.improved and tuned < default)
        for (title, place), label in zip(PLACES.items(), drawn[1:], strict=True):
            rows, note = table[table.Check == title], "".join(each for each in said if place in each)
            verdict = rows["Tuned is"].iloc[0] if found.improved else ""
            assert ("carries over" in note) == (verdict == "better") and ("does not" in note) == (verdict == "worse")
            if verdict == "better":
                assert f"({label['text'][:-1]}-fold" in note
                assert ("with a loss" in note) == (rows["Tuned is"] == "worse").any()
            kinds.add(re.sub(r" (to|on) (other|a moved).*", "", note))
    assert len(kinds) == 6


def searched(scale, known):
    """A search in which c1 sets the error, on a problem whose values are all multiplied by `scale`."""

    def result(run):
        error = 10 ** (-run.config.values["c1"] - run.seed % 7 / 7)
        return SimpleNamespace(violation=0.0, best_f=scale * error, history=np.array([[1, 0, scale * 0.5]]))

    host = SimpleNamespace(enter=len, report=len, results_of=lambda runs: list(map(result, runs)))
    problem = {"formula": "x^2 + y^2"} | ({"optimum_f": 0} if known else {})
    return Procedure(Plan.of("pso", problem, trials=8), host).carry_out()


@pytest.mark.parametrize("known", [True, False])
def test_a_problem_of_tiny_values_gets_the_same_finding(monkeypatch, known):
    monkeypatch.setattr(planning, "MOST_OTHERS", 1)
    plain = searched(1, known)
    assert plain.improved
    for scale in (1e-12, 1e-200):
        tiny = searched(scale, known)
        assert (tiny.sentence, tiny.notes, tiny.params) == (plain.sentence, plain.notes, plain.params)


@pytest.mark.parametrize("given", [{}, {"optimum_f": 0}, None])
def test_the_second_best_gear_train_is_not_the_optimum(given):
    typed = {"formula": "(1/6.931 - x1*x2/(x3*x4))^2", "bounds": [12, 60], "integrality": True}
    spec = ProblemSpec.from_dict({"function": "gear-train"} if given is None else typed | given)
    gears = sc.benchmark("gear-train")
    finals = np.array([[[gears([16, 19, 43, 49]), gears([13, 30, 51, 53])]]])
    scorer = Scorer.of([spec], finals, starts={spec: [0.7]})
    assert finals.max() < 1e-10 and np.diff(scorer(finals)) > 0.5
    assert not scorer.solved(scorer(finals)[0])


def test_a_wrong_optimum_is_noticed_among_tiny_values():
    spec, finals = ProblemSpec("formula", formula="1e-12*x*y", optimum_f=0.0), np.array([[[-2e-12, -1e-12]]])
    assert Scorer.of([spec], finals, starts={spec: [3e-12]}).quantity(finals) == "gap to the best value seen"
