"""Each record of findings, and what is said from it, against the tables and charts beside it in random studies.

`python -m tests.core.test_findings` tries ten times as many, and prints the figures in docs/statistics.md.
"""

import itertools
import math
import re
from collections import Counter

import numpy as np
import pytest
from scipy import stats as reference

import swarmcore as sc
from dashboard.views.blocks import Chart, Table, Text
from dashboard.views.comparison import Compared
from dashboard.views.sensitivity import Swept
from swarmcore import wording
from swarmcore.analysis.confirmation import confirmation
from swarmcore.analysis.headline import some, words
from swarmcore.analysis.suite import Descents, Suite, percent
from swarmcore.convergence import Goal
from swarmcore.problems.suites import COLLECTIONS
from swarmcore.stats.ranks import difference_within
from swarmcore.studies.contest import Contest
from swarmcore.studies.runs import Config
from tests.core.test_headlines import graded, made_up, said
from tests.core.test_suite_findings import SOLVES, STALLS, suite_of

ALGORITHMS = ("Ant", "Bee colony", "Crow", "Duck", "Elk herd", "Fox")
LONGEST = 26
"""Words in a headline, with names of up to two words and the four of an assumed direction."""
COUNT = r"(?:(both)|all (\d+)|(\d+)(?: of \d+)?)"


def shown(blocks):
    """The tables' frames and the charts' figures, by name."""
    return {each.name: each[1] for each in blocks if isinstance(each, Table | Chart)}


def heading_texts(blocks):
    return [each.words for each in blocks if isinstance(each, Text)][:2]


def how_many(text):
    """Of the functions in a phrase that either names them or counts them."""
    if names := re.findall(r"F\d+", text):
        return len(names)
    both, *numbers = re.match(COUNT, text).groups()
    return 2 if both else int(next(filter(None, numbers)))


def random_contests(rng):
    def chance(share):
        return bool(rng.random() < share)

    labels, runs = ALGORITHMS[: rng.choice([1, 2, 2, 3, 3, 4, 6])], rng.choice([1, 1, 3, 9, 14, 14])
    functions = rng.choice([1, 1, 2, 3, 5, 9] if runs > 1 else [1, 2, 4, 9, 20])
    assumed, maximize, constrained, failing, gaps, uneven = map(chance, (0.2, 0.3, 0.25, 0.25, 0.2, 0.15))
    known, own, spread = not assumed and not maximize, rng.normal(0, 3, len(labels)), rng.choice([0, 0, 8])
    contests, strength = [], rng.choice([0, 1, 1])
    for number in range(functions):
        centres = strength * own + rng.normal(0, spread, len(labels)) - rng.choice([0, 0, 9])
        finals, violations, feasible = {}, {}, rng.choice([0, 0.6, 1, 1])
        for label, centre in zip(labels, centres, strict=True):
            if gaps and finals and chance(0.25):
                continue
            values = 10 ** rng.normal(centre, 1, runs + (rng.integers(4) if uneven else 0))
            if constrained and (label != "Crow" or not violations):
                violations[label] = rng.random(len(values)) * (rng.random(len(values)) >= feasible)
            lost = (violations.get(label, 0) > 0) | (rng.random(len(values)) < (0.3 if failing else 0))
            finals[label] = np.where(lost, -math.inf if maximize else math.inf, values)
        goal = Goal(f"F{number}", 0.0 if known else None, maximize, constrained, assumed)
        contests.append(Contest(goal, finals, violations=violations))
    return contests


def check_wins(found, total):
    """The wins that the headline states, read back from its words."""
    wins = Counter(found.winners.values())
    clauses = re.findall(rf"({'|'.join(ALGORITHMS)}|\d+ others)(?: wins| is significantly best)? on (\w+[^;]*?)"
                         rf"(?=(?:; |, | and )(?:{'|'.join(ALGORITHMS)}|\d+ others)|\.$)", found.sentence)  # fmt: skip
    assert sum(how_many(where) for _, where in clauses) == len(found.winners)
    for label, where in clauses:
        assert label.endswith("others") or how_many(where) == wins[label]
        assert all(found.winners[function] == label for function in re.findall(r"F\d+", where))
        assert all(int(each) == total for each in re.findall(r"(?:of|all) (\d+)", where))


def check_pairs(found):
    for function in found.record.functions:
        pairs = found.pairs[found.pairs.Function == function.function]
        losers = [*pairs.Second[pairs["First is"] == "better"], *pairs.First[pairs["First is"] == "worse"]]
        assert set(function.beaten) == set(losers)
        assert found.winners.get(function.function, function.winner) == function.winner
        if function.winner:
            own = pairs[(pairs.First == function.winner) | (pairs.Second == function.winner)]
            assert list(own["First is"]) == ["better" if each == function.winner else "worse" for each in own.First]
            assert own["Rank-sum p"].max() == function.p < 0.05
            assert f"{function.winner} beats" in found.sentences[function.function]
            assert wording.p_value(function.p) in found.sentences[function.function]
        else:
            assert " beats " not in found.sentences[function.function]


def check_caveats(found, contests):
    caveats, text = found.record.caveats, said(found)
    summary = found.summary[found.summary.Function.isin(caveats.functions)]
    counted = summary[summary.Function.isin(caveats.counted)]
    if stated := re.search(
        r"(?:All (\d+)|(\d+) of (\d+)) runs[^.]* (?:found a feasible point|count as feasible)", text
    ):
        assert (int(stated[1] or stated[2]), int(stated[1] or stated[3])) == (
            counted.Feasible.sum(),
            counted.Runs.sum(),
        )
    if "Feasible" in summary:
        by_function = summary.groupby("Function")[["Feasible", "Runs"]].sum()
        assert set(caveats.infeasible) == set(by_function.index[by_function.Feasible == 0])
        assert bool(caveats.infeasible) == ("No run found a feasible point" in text)
        assert by_function.Feasible.between(1, by_function.Runs - 1).any() == ("rank last, by violation" in text)
    failing = summary[summary.Failed > 0].Function.unique() if "Failed" in summary else []
    assert caveats.failed_on == list(failing)
    totals = summary[summary.Function.isin(failing)].groupby("Algorithm").sum(numeric_only=True)
    failed = {label: (row.Failed, row.Runs) for label, row in totals.iterrows() if row.get("Failed")}
    assert caveats.failed == failed and bool(failed) == ("Runs that failed" in text)
    assert len(failed) > 4 or all(f"{n:.0f} of {runs:.0f} for {label}" in text for label, (n, runs) in failed.items())
    if contests[0].goal.optimum is not None and "Violation" not in summary:
        solvers = summary[summary.Median < 1e-8].groupby("Function").Algorithm.agg(list)
        assert caveats.solved == {function: labels for function, labels in solvers.items() if len(labels) > 1}
        assert bool(caveats.solved) == ("counts as solved" in text)
    if contests[0].goal.assumed and not found.sentence.startswith("No run found"):
        assert found.sentence.startswith(f"If {'larger' if contests[0].goal.maximize else 'smaller'} is better, ")
    if runs := re.search(r"with (as few as )?(\d+) runs", found.sentence):
        tested = summary[summary.Runs > 1].groupby("Function").filter(lambda rows: len(rows) > 1).Runs
        assert int(runs[2]) == tested.min() and bool(runs[1]) == (tested.min() < tested.max())


def check_ranks(found, beside):
    table, (diagram,) = beside["ranks"], beside["critical-difference"]
    best = table["Mean rank"].min()
    leaders, behind = table[table["Mean rank"] == best], table[table["Against the first"] == "worse"]
    bars = [each["x"] for each in diagram["data"] if each.get("line", {}).get("width") == 4]
    joined = sum(any(low <= best and rank <= high for low, high in bars) for rank in table["Mean rank"])
    assert max(joined, 1) == len(table) - len(behind)
    assert bool(re.search("ranks? first", said(found))) == (found.ranking.p < 0.05)
    if found.ranking.p < 0.05:
        assert len(leaders) > 1 or f"{table.Algorithm[0]} ranks first" in said(found)
        assert ("cannot be told apart" in said(found)) == (joined > len(leaders))
        assert f"best mean rank, {best:.2f}" in said(found)
    assert f"{len(found.ranked.contests)} functions" in said(found)


def check_comparison(rng):
    contests = random_contests(rng)
    compared = Compared(None, contests)
    found = compared.comparison
    assert heading_texts(compared.verdict()) == [found.sentence, " ".join(found.notes)][: 1 + bool(found.notes)]
    check_pairs(found)
    check_caveats(found, contests)
    if found.by_ranks:
        check_ranks(found, shown(compared.ranks()))
    elif len(contests) > 1 and not found.sentence.startswith("No run found"):
        assert bool(found.winners) == (" wins on " in found.sentence)
        if found.winners:
            check_wins(found, len(contests))
    rows = found.summary.set_index(["Function", "Algorithm"])
    for contest, boxes in zip(contests, shown(compared.finals()).get("final-results", ()), strict=False):
        for box in boxes["data"] if contest.all_feasible else ():
            row = rows.loc[contest.goal.label, box["name"]]
            assert len(box["y"]) == row.Runs - row.get("Failed", 0)
            tick = boxes["layout"]["xaxis"]["ticktext"][box["x0"]]
            assert tick.endswith(f"{row.Failed} failed") if row.get("Failed") else "failed" not in tick
    return found


def check_suite(rng):
    labels, runs = ALGORITHMS[: rng.choice([1, 2, 2, 3, 5])], rng.choice([3, 10, 10])
    keys, dims = rng.choice(COLLECTIONS["bbob"], rng.choice([3, 4]), replace=False), [2, 5][: rng.choice([1, 1, 2])]

    def descents(centre):
        return [np.array([(1, 500), (rng.integers(2, 500), e), (500, e)]) for e in 10 ** rng.normal(centre, 1, runs)]

    places, spread = list(itertools.product(keys, dims)), rng.choice([0, 5])
    suite = Suite.of(
        [
            Descents(f"F{n}", key, dim, {label: descents(rng.normal(-3, spread)) for label in labels})
            for n, (key, dim) in enumerate(places)
        ]
    )
    compared = Compared(None, suite.contests, suite=suite)
    found, beside = compared.comparison, shown(compared.targets())
    ends = {curve["name"]: curve["y"][-1] for curve in beside["ecdf"][0]["data"]}
    table = beside["targets"].set_index("Algorithm")["Targets reached, %"]
    assert found.record.reach.shares == ends and table.to_dict() == pytest.approx(
        {k: 100 * v for k, v in ends.items()}, abs=0.051
    )
    assert f"{table.index[0]} reaches {percent(max(ends.values()))}" in said(found) and suite.title in said(found)
    assert all(
        share == percent(ends[label]) for label, share in re.findall(rf"({'|'.join(labels)}) (\d+%)", said(found))
    )
    assert bool(found.winners) == ("significantly" in found.sentence)
    check_pairs(found)
    if found.winners:
        check_wins(found, len(places))
    return found


def grid_of(errors):
    """A sweep of the colony's size and the limit, from errors by those two, by function and by run."""
    rows, columns, *rest = errors.shape
    levels = itertools.product(range(10, 10 * rows + 1, 10), range(1, columns + 1))
    configs = tuple(Config.of("abc", {"colony": colony, "limit": limit}) for colony, limit in levels)
    return made_up(errors.reshape(-1, *rest), configs=configs)


def random_errors(rng, levels):
    """Each parameter has an effect on about half of the functions."""
    functions, runs = rng.choice([1, 2, 3, 6]), rng.choice([2, 7, 13, 13])
    logs = rng.normal(0, 1, (*levels, functions, runs))
    for axis, count in enumerate(levels):
        shape = [count if each == axis else 1 for each in range(len(levels))]
        logs += rng.choice([0, 3, 3]) * rng.normal(0, 1, (*shape, functions, 1)) * (rng.random((functions, 1)) < 0.6)
    return 10**logs


def check_sweep(rng):
    errors = random_errors(rng, [(2,), (5,), (2, 2), (3, 3), (2, 4)][rng.integers(5)])
    swept = Swept(grid_of(errors) if errors.ndim == 4 else made_up(errors), log=True)
    found, beside = swept.found, shown(swept.means())
    table, record = beside["sensitivity"].set_index("Function"), found.record
    assert heading_texts(swept.verdict(swept.study))[0] == found.sentence
    assert record.matters == list(table.index[table["Corrected p"] < 0.05])
    for name, functions in record.parameters.items():
        assert functions == list(table.index[table.get(f"{name}: corrected p", table["Corrected p"]) < 0.05])
        clause = next((each for each in found.sentence.lower().split("; ") if name in each), "")
        assert bool(functions) == ("matter" in clause)
        if functions:
            where = clause.partition(" on ")[2].replace("f", "F")
            assert how_many(where.replace(" oF ", " of ")) == len(functions)
            assert set(re.findall(r"F\d+", where)) <= set(functions)
    assert set(record.worse_on) <= set(record.matters) and bool(record.worst) == ("is worse on" in said(found))
    for function in record.worse_on:
        (chart,) = [each for each in beside["anom"] if each["layout"]["title"]["text"] == function]
        (marked,) = [each for each in chart["data"] if each.get("name") == "worse"]
        assert table.loc[function, record.worst] == "worse" and record.worst in marked["hovertext"]
    return found


def check_confirmation(rng):
    found = confirmation(made_up(random_errors(rng, (2,))))
    marks = found.table.set_index("Function").iloc[:, -1]
    for verb, mark, claimed in (("beats", "better", found.record.better), ("loses", "worse", found.record.worse)):
        where = re.search(rf"{verb}[a-z ]* on (.*?)(, but|\.$)", found.sentence)
        assert claimed == list(marks.index[marks == mark]) and (how_many(where[1]) if where else 0) == len(claimed)
    assert found.sentence.startswith("The gain holds") == (set(marks) - {"same"} == {"better"})
    assert "Keep the default" not in said(found) or "better" not in set(marks)
    return found


CHECKS = {check_comparison: 100, check_suite: 15, check_sweep: 25, check_confirmation: 40}


def lengths(check, studies):
    found = [check(np.random.default_rng([seed, 1])) for seed in range(studies)]
    assert all(len(re.findall(r"\.(?: |$)", each.sentence)) == 1 for each in found)
    return [words(each.sentence) for each in found]


@pytest.mark.parametrize("check", CHECKS)
def test_a_headline_is_one_short_sentence_and_agrees_with_what_is_beside_it(check):
    found = lengths(check, CHECKS[check])
    assert max(found) <= LONGEST and np.mean(found) <= 20


def limit_is_idle(rng, functions=3, runs=6):
    return 10 ** (rng.normal(0, 1, (3, 3, functions, runs)) + 3 * np.arange(3).reshape(3, 1, 1, 1))


def test_a_sweep_says_which_parameter_matters():
    errors = limit_is_idle(np.random.default_rng(0))
    found = sc.sensitivity(grid_of(errors))
    assert found.headline == ("colony matters on all 3 functions; limit shows no clear effect.", [])
    assert found.doubt.startswith("No effect of limit is shown")
    assert sc.sensitivity(grid_of(errors.swapaxes(0, 1))).sentence.startswith(
        "limit matters on all 3 functions; colony"
    )


def test_an_effect_that_reverses_is_credited_to_neither_parameter():
    errors = np.arange(1.0, 11) + 100 * np.eye(2).reshape(2, 2, 1, 1)
    assert sc.sensitivity(grid_of(errors)).sentence.startswith(
        "The settings differ on F1, but the data cannot say which"
    )


def test_parameters_that_change_together_are_not_told_apart():
    configs = tuple(Config.of("abc", {"colony": 10 * n, "limit": n}) for n in (1, 2, 3))
    found = sc.sensitivity(made_up(graded(3, 1, 10), configs=configs))
    assert "cannot say which" in found.sentence and "No two settings differ only in colony or limit." in found.notes


def test_the_test_within_strata_is_the_usual_one_where_there_is_one():
    rng = np.random.default_rng(1)
    groups = {level: rng.poisson(3 + level / 2, 40 + level).astype(float) for level in range(3)}
    assert difference_within([groups]) == pytest.approx(reference.kruskal(*groups.values()).pvalue)
    blocks = rng.normal(np.arange(4) / 4, 1, (30, 4))
    strata = [dict(enumerate(block[:, None])) for block in blocks]
    assert difference_within(strata) == pytest.approx(reference.friedmanchisquare(*blocks.T).pvalue)
    apart = {"a": np.zeros(2), "b": np.ones(2)}
    assert difference_within([apart, apart]) == pytest.approx(2 / 36, abs=0.008)


def test_an_anom_of_two_parameters_has_a_short_tick_for_each_group():
    swept = Swept(grid_of(limit_is_idle(np.random.default_rng(0), 1, 2)), log=True)
    chart, note = swept.means_chart()
    across = chart.figures[0]["layout"]["xaxis"]
    assert (across["ticktext"], across["tickvals"]) == (["10", "20", "30"], [1, 4, 7])
    assert "failure limit is 1, 2 and then 3" in note.words


def compared(goal=Goal("F", 0.0), violations=None, **finals):  # noqa: B008
    arrays = {label: np.array(each, float) for label, each in finals.items()}
    return sc.compare([Contest(goal, arrays, violations=violations or {})])


def test_an_assumed_direction_is_in_the_headline_and_names_keep_their_case():
    goal = Goal("F", assumed=True)
    assert compared(goal, The=range(9), B=range(9, 18)).sentence == "If smaller is better, The beats B (p < 0.001)."
    assert compared(goal, A=range(9), B=range(9)).sentence.startswith("If smaller is better, the data cannot tell")


@pytest.mark.parametrize("sign", [1, -1])
def test_failed_runs_rank_last_and_are_said_to(sign):
    crashy, solid = sign * np.array([1.0] * 6 + [math.inf] * 24), sign * np.arange(3.0, 33)
    found = compared(Goal("F", None, sign < 0), Crashy=crashy, Solid=solid)
    assert found.winners == {"F": "Solid"} and found.notes[0].endswith("rank last: 24 of 30 for Crashy.")
    contest = Contest(Goal("F", None, sign < 0), {"a": crashy[5:8]}, violations={"a": np.array([0, 0, 9.0])})
    assert contest.standings()["a"].argsort().tolist() == [0, 2, 1]


def test_every_run_in_the_table_is_counted_and_unchecked_ones_are_named():
    found = compared(violations={"ours": np.zeros(40)}, ours=range(1, 41), mine=range(1, 9))
    assert "All 48 runs count as feasible. The results of mine come without violations" in said(found)


def test_a_suite_of_single_runs_says_why_it_has_no_winner():
    found = sc.compare(suite_of(COLLECTIONS["bbob-moderate"], a=[SOLVES], b=[STALLS]))
    assert "no function has a clear winner" in found.sentence and "allows no test" in found.notes[-1]


def test_all_that_solve_a_function_are_counted():
    tiny = np.arange(1, 9) * 1e-12
    assert "solved, for 4 of 5 algorithms." in said(compared(a=tiny, b=tiny, c=tiny, d=tiny, e=tiny + 1))
    assert "solved, for a and b." in said(compared(a=tiny, b=tiny, e=tiny + 1))


@pytest.mark.parametrize(
    ("names", "noun", "expected"),
    [
        (["1, 10-D", "10, 10-D"], "functions", "functions 1 and 10 in 10-D"),
        (["1, 10-D", "1, 30-D"], "functions", "functions 1 (10-D) and 1 (30-D)"),
        (["3"], "functions", "function 3"),
        (["Sphere, 2-D, rotated", "max(x, y)", "7"], "functions", "Sphere (2-D, rotated), max(x, y) and function 7"),
        (["K=1, w=2", "K=2, w=2", "K=3, w=2"], "settings", "K=1, w=2; K=2, w=2; and K=3, w=2"),
        (["1", "2"], "algorithms", "algorithms 1 and 2"),
    ],
)
def test_names_in_a_list_can_be_told_apart(names, noun, expected):
    assert some(names, 5, noun) == expected


def test_a_notebook_shows_the_notes_with_the_headline():
    study = made_up(graded(2, 1, 10), spent=[[[20_000]], [[1000]]])
    for found in (sc.compare(study), sc.sensitivity(study), confirmation(study)):
        assert "Unequal spending" in found._repr_html_() and ".notes" in repr(found)
    sentence, table = confirmation(study)
    assert sentence.startswith("Not a fair test") and len(table) == 1


if __name__ == "__main__":
    for each, studies in CHECKS.items():
        counts = lengths(each, 10 * studies)
        print(f"{each.__name__}: {len(counts)} studies, {np.mean(counts):.1f} words, at most {max(counts)}", flush=True)
    rng = np.random.default_rng(1)
    for runs in (6, 12):
        sweeps = [sc.sensitivity(grid_of(limit_is_idle(rng, 5, runs))).record.parameters for _ in range(300)]
        print(runs, "runs:", {name: f"{np.mean([bool(each[name]) for each in sweeps]):.1%}" for name in sweeps[0]})
