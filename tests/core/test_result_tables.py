import math
import random

import pytest

import swarmcore as sc
from swarmcore.cli import main
from swarmcore.results.finals import UNNAMED, UnclearTableError
from swarmcore.results.merging import how_read, merge
from swarmcore.results.reading import read_results

BOTH = {"A": [1, 2], "B": [3, math.inf]}


def results(text, **given):
    return read_results(text.replace("|", "\n").encode(), "folder/mine.csv", **given)


def by_function(found):
    return {name: each for (name, _), each in found.finals.items()}


def study(*problems):
    return sc.run_study({"algorithms": ["abc"], "problems": problems, "dim": 3, "runs": 2, "max_evals": 100})


@pytest.mark.parametrize(
    ("text", "finals"),
    [
        ("algorithm,function,run,value|A,Sphere,1,1|A,SPHERE,2,2|B,Sphere,1,3|B,Sphere,2,inf", {"Sphere": BOTH}),
        ("Function;Run;A;B|Sphere;1;1,0;3,0|Sphere;2;2,0;inf", {"Sphere": BOTH}),
        ("Algorithm,Test function,Value|A,F,1|A,G,2", {"F": {"A": [1]}, "G": {"A": [2]}}),
        ("algorithm,fid,value|A,1,1|A,2,2", {"1": {"A": [1]}, "2": {"A": [2]}}),
        ("name,value,memory|A,1,9|A,2,9|B,3,9|B,inf,9", {UNNAMED: BOTH}),
        ("Run #,A,B|1,1,3|2,2,inf", {UNNAMED: BOTH}),
        (",A,B|0,1,3|1,2,inf", {UNNAMED: BOTH}),
        ("A,D|1,0.5|2,", {UNNAMED: {"A": [1, 2], "D": [0.5]}}),
        ("function,Mine|F,1|F,2", {"F": {"Mine": [1, 2]}}),
        ("function,w,value|F,0.4,1|F,0.4,2|F,0.9,3|F,0.9,4", {"F": {"w=0.4": [1, 2], "w=0.9": [3, 4]}}),
        ("algorithm,n,value|A,1,1|A,2,2|B,1,3|B,2,inf", {UNNAMED: BOTH}),
        ("algorithm,value,note|A,1,ok|Ａ.,2,ok|A,3,ok|Total,6", {UNNAMED: {"A": [1, 2, 3]}}),
        ("K,value|10,1|20,2", {UNNAMED: {"K=10": [1], "K=20": [2]}}),
        ("run,10,20|1,0.5,1.5|2,0.6,1.6", {UNNAMED: {"10": [0.5, 0.6], "20": [1.5, 1.6]}}),
    ],
)
def test_long_and_wide_tables(text, finals):
    assert by_function(results(text)) == finals


MEANS = {"F1": {"A": [1], "B": [2]}, "F2": {"A": [30], "B": [40]}}


@pytest.mark.parametrize(
    "text",
    [
        "Dataset,A,B|F1,1,2|F2,30,40",
        ",A,B|F1,1,2|F2,30,40",
        "Whatever A B|F1 1 2|F2 30 40",
        "Algorithm,F1,F2|A,1,30|B,2,40",
        ",F1,F2|A,1,30|B,2,40",
        "Algorithm,A,B|F1,1,2|F2,30,40",
        "Function,A,B,Rank,Best|F1,1,2,1,1|F2,30,40,1,30|Average,15,21|Mean rank,1,2|w/t/l,-,2/0/0",
        "Fun,A,B|Unimodal|F1,1 ± 0.1,2 ± 0.5|Multimodal|F2,3e1±2,4.0E+01 +/- 3|+/−/≈,,2/0/0",
        "Fun;A;B|F1;1,0 (0,1);2,0 (0,2) −|F2;30 (2,5)*;40(3)≈",
        "Fun\tA\tB|F1\t**1** [1]\t2(+)|F2\t3×10^1 (1)\t$40 \\pm 2$",
        "Fun A B|F1 1 ± 0.1 2 ± 0.1|F2 30 ± 1 40 ± 1",
        "Fun,A,B|F1,1,2|,(0.1),(0.2)|F2,30,40|,(3),(4)",
        "Fun,A,,B,|F1,1,,2,+|F2,30,,40,-",
        "Fun,A_mean,A_std,B_mean,B_std|F1,1,9,2,8|F2,30,7,40,6",
        "Fun,Best A,Avg A,Best B,Avg B|F1,0,1,0,2|F2,7,30,6,40",
        "Fun,A,B|,Mean±SD,Mean±SD|F1,1±1,2±1|F2,30±1,40±1",
        "Fun,A,SD,B,SD|F1,1,9,2,8|F2,30,7,40,6",
        "Fun,A,,B|,Mean,Std. Dev.,Mean,Std. Dev.|F1,1,9,2,8|F2,30,7,40,6",
        "Table 3|,A,,B,|Fun,Ave,Std,Ave,Std|F1,1,9,2,8|F2,30,7,40,6",
        ",A,A,B,B|,mean,std,mean,std|function,,,,|F1,1,9,2,8|F2,30,7,40,6",
        ",mean,mean,std,std|algorithm,A,B,A,B|function,,,,|F1,1,2,9,8|F2,30,40,7,6",
        "Fun,,A,B|F1,Best,0,0|,Mean,1,2|,Std,9,8|F2,Best,0,0|,Mean,30,40|,Std,7,6|Average rank,,1,2",
        ",A,B|F1 mean,1,2|F1 std,9,8|F2 mean,30,40|F2 std,7,6",
        "function,algorithm,best,mean,std,time|F1,A,0,1,9,5|,B,0,2,9,5|F2,A,0,30,9,5|,B,0,40,9,5",
        "alg,fid,run,fbest,err,nfe|A,F1,0,101,1,9|B,F1,0,102,2,9|A,F2,0,230,30,9|B,F2,0,240,40,9",
        "alg,problem,fbest_mean,fbest_std,err_mean,err_std|A,F1,1,0,5,0|B,F1,2,0,5,0|A,F2,30,0,,|B,F2,40,0,,",
        "Optimizer,objfname,ExecutionTime,Iter1,Iter2|A,F1,5,9,1|B,F1,5,9,2|A,F2,5,99,30|B,F2,5,99,40",
        "A,F1,1|B,F1,2|A,F2,30|B,F2,40",
        "Fun,A,B,C|F1,1,2,n/a|Fun,A,B,C|F2,30,40,-|F3,nan ± nan,nan ± nan,nan ± nan",
    ],
)
def test_the_layouts_of_papers_give_the_same_means(text):
    found = results(text)
    assert (by_function(found), found.maximize) == (MEANS, False)


def test_a_markdown_table_is_read():
    text = b"| Fun | | A | B |\n|:--|--|--|--|\n| F1 | Mean | 1 | 2(+) |\n| | Std. | 5 | 5 |\n| F2 | Mean | 30 | 40 |"
    assert by_function(read_results(text)) == MEANS


@pytest.mark.parametrize("corner", ["datasets", "No.", "", "Aufgabe"])
def test_numbered_problems_are_neither_runs_nor_an_algorithm(corner):
    rows = "|".join(f"{row},{10.0**row},{2 * 10.0**row}" for row in range(1, 7))
    found = by_function(results(f"{corner},A,B|{rows}"))
    assert len(found) == 6 and found["2"] == {"A": [100], "B": [200]}


RUNS = {"F1": {"mine": [1, 2]}, "F2": {"mine": [3, 4]}}


@pytest.mark.parametrize(
    ("text", "given", "finals"),
    [
        ("F1,F2|1,3|2,4|", {}, RUNS),
        ("run,F1,F2|1,1,3|2,2,4|mean,1.5,3.5|std,1,1", {}, RUNS),
        (",Run 1,Run 2,Mean|F1,1,2,1.5|F2,3,4,3.5", {}, RUNS),
        ("Function,1,2|F1,1,2|F2,3,4", {"columns": "runs"}, RUNS),
        ("F1 1 2|F2 3 4", {"columns": "runs"}, RUNS),
        ("algorithm,function,1,2|mine,F1,1,2|mine,F2,3,4", {}, RUNS),
        ("1.5 2|3 4", {"columns": "runs"}, {"Function 1": {"mine": [1.5, 2]}, "Function 2": {"mine": [3, 4]}}),
        ("|".join(f"{9 - i}.5 {19 - i}.5" for i in range(10)), {"columns": "runs"}, {UNNAMED: {"mine": [0.5, 10.5]}}),
        (",F1,F2|avg,1,3|std,9,9|best,0,0|time,5,5", {}, {"F1": {"mine": [1]}, "F2": {"mine": [3]}}),
        ("alg,run,evals,f|A,1,10,9|A,1,20,1|A,2,10,8|A,2,20,2", {}, {UNNAMED: {"A": [1, 2]}}),
        ("Problem,M,A,B|Z,3,1.5,2.5|,5,3,4", {}, {"Z, M=3": {"A": [1.5], "B": [2.5]}, "Z, M=5": {"A": [3], "B": [4]}}),
        ("Sphere,Step|1,2", {}, {"Sphere": {"mine": [1]}, "Step": {"mine": [2]}}),
        ("F1,F2,note|-,-|1,3,seen|2,4,seen", {}, RUNS),
        ("task,A,B|1e0,1,2", {}, {"1e0": {"A": [1], "B": [2]}}),
        ("algorithm,value|Average,1|Average,2|Best,0", {}, {UNNAMED: {"Average": [1, 2], "Best": [0]}}),
        ("A,B,C,D|1,2,3,4", {}, {UNNAMED: {"A": [1], "B": [2], "C": [3], "D": [4]}}),
        ("Fun,A mean,A best,B mean,B best|F1,9,1,9,2|F2,99,30,99,40", {"value": "best"}, MEANS),
        ("algorithm,alpha,beta|A,1,2|B,3,4", {"value": "Beta"}, {UNNAMED: {"A": [2], "B": [4]}}),
        (
            "Algorithm,Problem,IndicatorName,ExecutionId,IndicatorValue|A,Z,EP,0,1|A,Z,HV,0,2",
            {"value": "HV"},
            {"Z": {"A": [2]}},
        ),
        (
            "algorithm,function,noise,value|" + "|".join(f"{a},F,{n},{n}" for a in "AB" for n in (0, 0, 1, 1)),
            {},
            {f"F, noise={n}": {"A": [n, n], "B": [n, n]} for n in (0, 1)},
        ),
    ],
)
def test_runs_are_found_wherever_they_lie(text, given, finals):
    assert by_function(results(text, **given)) == finals


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("0.1 0.2 0.3|1.5 2.5 3.5", "--columns runs"),
        (",north,south|red,1,2|blue,2,1", "--columns functions"),
        ("algorithm,alpha,beta|A,1,2|B,3,4", "--value"),
        ("algorithm,function,accuracy,loss|A,P,0.9,2|B,P,0.8,4", "--value"),
        ("algorithm,problem,metric,value|A,Z,IGD,1|A,Z,HV,2", "--value"),
        ("algorithm,makespan,cost|A,1.5,9.5|B,2.5,7.5", "--value makespan"),
        ("algorithm,score|A,1|B,2", "--maximize or --minimize"),
        ("algorithm,accuracy|A,1e-8|B,1e-3", "--maximize"),
        ("function,A,B|F1,95%,90%|F2,80%,70%", "--maximize"),
        ("dataset,A,B|iris,0.95,0.91|wine,0.88,0.85", "--maximize"),
    ],
)
def test_a_doubt_is_a_question_that_names_its_flag(text, flag):
    with pytest.raises(UnclearTableError, match=flag) as caught:
        results(text)
    assert "--" not in caught.value.question


def test_the_sentence_says_how_the_table_was_read_and_what_is_better():
    text = "name,accuracy,memory|Good,0.9,9|Bad,0.5,9"
    assert results(text).sentence == (
        "Read results from “accuracy” and algorithms from “name”. Ignored “memory”. Larger is better."
    )
    assert results(text, maximize=False).sentence.endswith("Smaller is better.")
    ranked = results("algorithm,problem,accuracy|Good,P,0.9|Bad,P,0.5|Good,Q,0.8|Bad,Q,0.7")
    assert sc.compare(merge(None, ranked)).ranking.ranks == {"Good": 1, "Bad": 2}


def test_an_algorithms_summary_is_no_rival():
    found = results("algorithm,value|GA,1|GA,3|GA summary,2|SA,4|SA,6|SA_mean,5")
    assert list(by_function(found)[UNNAMED]) == ["GA", "SA"]
    assert found.notes == ["Passed over as summaries: rows 4 and 7."]
    variants = results("algorithm,value|DE,1|DE,3|DE mean,2|DE mean,4")
    assert list(by_function(variants)[UNNAMED]) == ["DE", "DE mean"]


def test_what_is_passed_over_is_named():
    assert results("run,A,B|1,1,2|2,1,|mean,1,2").notes == [
        "Passed over as summaries: row 4.",
        "Left out 1 cell without a number, of “B”.",
    ]


@pytest.mark.parametrize(
    ("text", "given", "cause"),
    [
        ("Fun,A,B|D=10|F1,1,2|D=30|F1,3,4", {}, "Row 4 starts a section"),
        ("Fun,A,B|F1,1,2|,5,5|F2,3,4|,5,5", {}, "Row 3 is empty"),
        ("Fun,A,B|F1,1,2|F2,failed,4|F3,1,2", {}, "Row 3 has 'failed'"),
        ("Fun,A,B|F1,1 ± 1,2 ± 1|F1,3 ± 1,4 ± 1", {}, "Rows 2 and 3 both give a mean"),
        ("Fun,A,B|F1,95%,0.9", {"maximize": True}, "percentages throughout"),
        ("algorithm,value|A,1", {"value": "valeu"}, "Did you mean 'value'"),
        ("algorithm,function,a,b|A,F,1,2", {"columns": "functions"}, "cannot be functions"),
        ("number,value,params_x,state|0,1.5,3,COMPLETE|1,2.5,4,COMPLETE", {}, "trials of one search"),
        ("algorithm,cost,feasible|A,1,yes|A,2,perhaps", {}, "Row 3 has 'perhaps'"),
        ("PSO,DE,feasible|1,2,yes|3,4,no", {}, "give each run a row"),
    ],
)
def test_what_would_mislead_is_refused(text, given, cause):
    with pytest.raises(sc.InputError, match=cause):
        results(text, **given)


def test_a_direction_that_is_not_the_studys_is_never_applied_in_silence():
    assert len(merge(study("sphere"), results("algorithm,value|A,1", maximize=True))) == 2
    hill = study({"formula": "-sum(x^2)", "bounds": [-1, 1], "maximize": True})
    assert how_read(hill, results("algorithm,value|A,1")).endswith("which the study maximises.")


def test_results_join_ours_by_function_and_dimension():
    ours, other = merge(study("sphere"), results("algorithm,function,dim,value|abc,sphere,3,1|abc,sphere,30,2"))
    assert list(ours.finals) == ["abc", "abc (yours)"]
    assert (other.goal.label, list(other.finals)) == ("sphere, 30-D", ["abc (yours)"])


def test_a_column_of_errors_is_measured_from_the_optimum():
    contests = merge(study("schwefel"), results("algorithm,error|Mine,1e-6|Mine,1e-6"))
    assert sc.compare(contests).summary.Mean[1] == pytest.approx(1e-6, rel=1e-5)


def table(header, rows):
    return "|".join([header, *(",".join(map(str, row)) for row in rows)])


def noise(*seeds):
    return random.Random(str(seeds)).random()


GRID = [(100, 0.1), (100, 0.2), (1000, 0.2), (1000, 0.3)]


@pytest.mark.parametrize("is_wide", [False, True])
def test_settings_are_neither_results_nor_algorithms_and_keep_instances_apart(is_wide):
    runs = [(n, r, n + noise(n, r, k), 2 * n + noise(k, n, r)) for n, r in GRID for k in range(4)]
    long = [(n, r, name, value) for n, r, *pair in runs for name, value in zip(("Up", "On"), pair, strict=True)]
    found = results(table("Order,Radius,Up,On", runs) if is_wide else table("Order,Radius,Algorithm,Evaluation", long))
    assert list(by_function(found)) == [f"Order={n}, Radius={r}" for n, r in GRID]
    assert by_function(found)["Order=100, Radius=0.1"] == {
        "Up": [row[2] for row in runs[:4]],
        "On": [row[3] for row in runs[:4]],
    }


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("Mean_D2,Std_D2,Mean_D10,Std_D10", "mine"),
        ("D2_Mean Cost,D2_Std Dev,D10_Mean Cost,D10_Std Dev", "mine"),
        ("DE_2D,time,DE_10D,rank", "DE"),
    ],
)
def test_dimensions_in_the_header_are_no_rivals(header, label):
    assert results(f"Function,{header}|F1,1,9,3,8").finals == {("F1", "2"): {label: [1]}, ("F1", "10"): {label: [3]}}


@pytest.mark.parametrize("step", ["milestone", "generation", "time"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_log_gives_one_result_a_run_and_shows_the_direction(step, sign):
    rows = [(k, at, k + run + sign * 100 / at) for k in (1, 2) for run in (0, 5) for at in (1, 2, 5, 20, 100)]
    found = results(table(f"funcid,{step},fitness", rows))
    assert by_function(found) == {str(k): {"mine": [k + sign, k + 5 + sign]} for k in (1, 2)}
    assert (found.maximize, found.assumed) == (sign < 0, False)


@pytest.mark.parametrize(
    ("text", "maximize", "assumed"),
    [
        ("algorithm,max_fitness|A,1", True, False),
        ("algorithm,Coverage ↑|A,1", True, False),
        ("algorithm,Score ↓|A,1", False, False),
        ("algorithm,Sharpe ratio (higher is better)|A,1", True, False),
        ("algorithm,Objective (maximize)|A,1", True, False),
        ("Higher is better|algorithm,value|A,1", True, False),
        ("task,A,B|x,1,2|y,3,4|Larger values are better", True, False),
        ("algorithm,max_error|A,1", False, False),
        ("algorithm,function,value|A,Rastrigin,1", False, False),
        ("algorithm,max_iter,fitness|A,9,1", False, True),
        ("algorithm,problem,fitness|A,OneMax,1", False, True),
    ],
)
def test_the_direction_is_stated_or_else_assumed(text, maximize, assumed):
    contest = merge(None, results(text))[0]
    assert (contest.goal.maximize, contest.goal.assumed) == (maximize, assumed)
    assert not results(text, maximize=False).assumed


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [
        ("feasible", "1.0", "0.0"),
        ("Feasible?", "Y", "N"),
        ("feasible", "True", ""),
        ("violation", "1e-12", "3.2"),
        ("infeasible", "0", "1"),
        ("state", "feasible", "infeasible"),
    ],
)
def test_an_infeasible_run_is_no_result_however_that_is_said(column, yes, no):
    found = results(f"algorithm,cost,{column}|A,1,{no}|A,2,{yes}|B,5,{yes}")
    assert by_function(found) == {UNNAMED: {"A": [math.inf, 2], "B": [5]}}


@pytest.mark.parametrize("text", ["algorithm,value|A,1|A,NaN|A,|B,3|B,4|B,5", "run,A,B|1,1,3|2,,4|3,nan,5"])
@pytest.mark.parametrize("worst", [math.inf, -math.inf])
def test_a_failed_run_has_the_worst_value(text, worst):
    assert by_function(results(text, maximize=worst < 0)) == {UNNAMED: {"A": [1, worst, worst], "B": [3, 4, 5]}}


def test_a_slip_of_letter_case_makes_no_algorithm():
    found = results("algorithm,value|mine,1|Mine,2|Mine,3|mDE,4|MDE,5")
    assert by_function(found) == {UNNAMED: {"Mine": [1, 2, 3], "mDE": [4], "MDE": [5]}}
    assert found.notes == ["Took “mine” for “Mine”."]


SIMULATIONS = table("Lauf,GA,SA", [(k, noise(k), 2 + noise(k, k)) for k in range(1, 13)])
SHORT = table("GA,SA", [(noise(k) if k < 6 else "", 2 + noise(k, k)) for k in range(30)])


@pytest.mark.parametrize(
    ("text", "flags", "findings"),
    [
        (SIMULATIONS, ["--role Lauf=runs", "--role Lauf=functions"], ["GA beats SA", "12 functions"]),
        (SHORT, ["--blanks skipped", "--blanks failed"], ["GA beats SA", "SA beats GA"]),
        (
            table("A,B", [(40.5 - k, 200.5 - 13 * k) for k in range(15)]),
            ["--rows runs", "--rows steps"],
            ["A beats B", "B did best"],
        ),
        ("algorithm,max_load|A,1|B,2", ["--maximize", "--minimize"], ["B did best", "A did best"]),
    ],
)
def test_a_question_shows_what_each_of_its_flags_then_gives(tmp_path, capsys, text, flags, findings):
    (path := tmp_path / "mine.csv").write_text(text.replace("|", "\n"))
    assert main(["report", "--results", str(path)]) == 2
    question = capsys.readouterr().err
    for flag, finding in zip(flags, findings, strict=True):
        assert main(["report", "--results", str(path), *flag.split()]) == 0
        headline = capsys.readouterr().out.splitlines()[0]
        assert f"With {flag}: {headline}" in question and finding in headline


def test_a_curve_that_stops_early_ends_at_its_last_value():
    text = table("iteration,A,B", [(k, 9 - k if k < 6 else "", 14 - k) for k in range(1, 9)])
    assert by_function(results(text, blanks="skipped")) == {UNNAMED: {"A": [4], "B": [6]}}
    assert by_function(results(text, blanks="failed")) == {UNNAMED: {"A": [math.inf], "B": [6]}}


def test_answers_that_give_the_same_results_need_no_question():
    assert by_function(results("algorithm,metric,value|A,x,1|A,y,1")) == {UNNAMED: {"A": [1]}}


def beside_two(header, first):
    return table(f"{header},GA,SA", [(*first(k), 10 + noise(k), 10.5 + noise(k, k)) for k in range(12)])


@pytest.mark.parametrize(
    ("header", "first"),
    [
        ("run,Greedy", lambda k: (k + 1, 10.75)),
        ("run,Greedy", lambda k: (k + 1, 12.5)),
        ("Greedy", lambda k: (7542,)),
        ("Greedy", lambda k: (900 + int(90 * noise(k, 0)),)),
        ("Greedy", lambda k: (2 + int(1.9 * noise(k, 0)),)),
    ],
)
def test_an_algorithm_without_chance_or_on_another_scale_needs_no_question(header, first):
    assert by_function(results(beside_two(header, first)))[UNNAMED]["Greedy"] == [first(k)[-1] for k in range(12)]


@pytest.mark.parametrize("first", [lambda k: (9.87,), lambda k: (5000,), lambda k: (int(9999 * noise(k, 0)),)])
def test_what_may_be_an_optimum_a_budget_or_a_seed_is_no_algorithm_unasked(first):
    with pytest.raises(UnclearTableError, match="--role Zahl=results"):
        results(beside_two("Zahl", first))


@pytest.mark.parametrize("is_wide", [False, True])
def test_runs_in_falling_order_are_runs(is_wide):
    runs = {name: sorted((noise(name, k) for k in range(20)), reverse=True) for name in "AB"}
    long = table("algorithm,value", [(name, value) for name in runs for value in runs[name]])
    found = results(table("A,B", zip(*runs.values(), strict=True)) if is_wide else long)
    assert by_function(found) == {UNNAMED: runs} and "sorted" in found.notes[0]


def test_a_search_that_gains_most_at_its_start_is_not_taken_for_sorted_runs():
    with pytest.raises(UnclearTableError, match="--rows steps"):
        results(table("A,B", [(9 / (k + noise(k)), 8 / (k + noise(k, k))) for k in range(1, 20)]))


@pytest.mark.parametrize(("gap", "failed"), [("NaN", {"Mine": [math.inf] * 2}), ("", {})])
def test_a_column_without_any_number_is_named(gap, failed):
    found = results(f"run,Mine,A,B|1,{gap},1,3|2,{gap},2,inf")
    assert by_function(found) == {UNNAMED: failed | BOTH}
    assert found.notes == ["Column “Mine” has no number at all."]


@pytest.mark.parametrize(
    ("header", "given"), [("A cut,A time,B cut,Gap (%)", {}), ("A cut,A error,B cut,B error", {"value": "Cut"})]
)
def test_an_algorithms_other_measures_are_no_rivals(header, given):
    found = results(f"function,{header}|F1,1,9,2,8|F2,30,7,40,6", **given)
    assert by_function(found) == {"F1": {"A cut": [1], "B cut": [2]}, "F2": {"A cut": [30], "B cut": [40]}}


def test_variants_of_algorithms_are_no_measures():
    assert len(by_function(results("PSO ring,PSO star,DE ring,DE star|1.5,2.5,3.5,4.5"))[UNNAMED]) == 4


def test_experiments_on_which_the_results_depend_may_be_functions():
    rows = [(k, 9 * noise(k) + noise(k, 1), 9 * noise(k) + noise(k, 2)) for k in range(1, 31)]
    with pytest.raises(UnclearTableError, match="--role Experiment=functions"):
        results(table("Experiment,GA,SA", rows))


def test_what_follows_from_a_size_numbers_no_runs():
    rows = [(n, 25 * n - 7, name, n + noise(n, name)) for n in (10, 50, 90) for name in "AB"]
    assert list(by_function(results(table("N,capacity,algorithm,value", rows)))) == ["10", "50", "90"]
