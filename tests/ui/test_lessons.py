from dataclasses import replace

import numpy as np
import pytest

import swarmcore as sc
from dashboard.launch import LESSONS_SETTING
from dashboard.lessons.activity import Activity
from dashboard.lessons.explanation import first_that_holds
from dashboard.lessons.lesson import all_lessons, read_lesson
from swarmcore.teaching.verdict import judge
from swarmcore.watching.recording import RecordingTask
from tests.harness import ROOT

LESSONS = all_lessons()[0]
FIRST = (ROOT / "dashboard" / "lessons" / "1-bee.toml").read_text("utf-8")


def answer(lesson, values):
    activity = Activity(lesson, values)
    study = activity.spec and sc.run_study(activity.spec)
    return first_that_holds(lesson.explanations, activity.facts(study, [])).answer


def on_seed(key, seed):
    return replace(LESSONS[key], study={**LESSONS[key].study, "seed": seed})


def test_every_lesson_is_sound_and_in_the_order_of_its_number():
    files = {int(path.name.split("-")[0]): path for path in (ROOT / "dashboard" / "lessons").glob("*.toml")}
    assert list(LESSONS) == [read_lesson(files[number].read_bytes()).key for number in sorted(files)]
    assert len(LESSONS) >= 9 and not all_lessons()[1]


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_over_tuning_shows_on_other_seeds_too(seed):
    lesson = on_seed("overtuning", seed)
    on_the_bowl, on_bumps = Activity(lesson, {}), Activity(lesson, {"tuned_on": "Rastrigin"})
    study = sc.run_study(on_the_bowl.spec, workers=1, store=False)
    assert first_that_holds(lesson.explanations, on_the_bowl.facts(study, [])) is lesson.explanations[0]
    lucky = on_bumps.facts(study, [])
    assert lucky["winner_own"] < lucky["winner_fresh"] and lucky["verdict_elsewhere"] != "worse"


@pytest.mark.parametrize(("seed", "max_evals", "overtakes"), [(2, 20_000, True), (3, 20_000, True), (2, 2000, False)])
def test_the_ring_overtakes_on_other_seeds_too_but_only_given_time(seed, max_evals, overtakes):
    assert (answer(on_seed("neighbourhoods", seed), {"max_evals": max_evals}) == 2) == overtakes


@pytest.mark.parametrize(("seed", "max_evals", "each_wins"), [(2, 5000, True), (2, 100, False)])
def test_each_wins_a_group_on_another_seed_too_but_only_given_time(seed, max_evals, each_wins):
    assert (answer(LESSONS["no-free-lunch"], {"seed": seed, "max_evals": max_evals}) == 3) == each_wins


@pytest.mark.parametrize(("seed", "rate", "follows_the_edge"), [(2, 0.9, True), (3, 0.9, True), (2, 0.0, False)])
def test_the_truss_needs_both_bars_to_move_on_other_seeds_too(seed, rate, follows_the_edge):
    assert (answer(LESSONS["constraints"], {"seed": seed, "CR": rate}) == 2) == follows_the_edge


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (range(10), range(20, 30), "better"),
        (range(20, 30), range(10), "worse"),
        (range(10), range(10), "same"),
        (range(10), range(9, -1, -1), "unclear"),
        ([1, 2, 3], [7, 8, 9], "unclear"),
        ([0] * 14 + [5] * 16, [5] * 16 + [9] * 14, "unclear"),  # The test is sure, but the medians are equal.
    ],
)
def test_a_verdict_needs_both_the_test_and_the_medians(first, second, verdict):
    assert judge(np.array(first, dtype=float), np.array(second, dtype=float))[0] == verdict


def test_a_lesson_takes_constraints_whole_numbers_and_a_start():
    given = {"function": "sphere", "dim": 3, "constraints": ["x3 >= 1"], "integrality": True, "x0": [1, 2, 3]}
    lesson = replace(LESSONS["constraints"], study={**LESSONS["constraints"].study, "problems": [given]})
    (run,) = Activity(lesson, {}, preview=True).watched
    assert RecordingTask(run).execute().trace.best_x.tolist() == [0, 0, 1]


def test_a_tuning_picks_its_winner_on_runs_that_do_not_judge_it():
    lesson = replace(LESSONS["overtuning"], study={**LESSONS["overtuning"].study, "runs": 3, "max_evals": 200})
    activity = Activity(lesson, {"tuned_on": "Rastrigin", "tuning_runs": 2})
    study = sc.run_study(activity.spec)
    sphere, rastrigin = (np.array(list(contest.finals.values())) for contest in study.contests)
    winner, known = np.median(rastrigin[:, 3:], axis=1).argmin(), activity.facts(study, [])
    rounds = {"own": rastrigin[:, 3:], "fresh": rastrigin[:, :3], "elsewhere": sphere[:, :3]}
    for name, medians in ((name, np.median(runs, axis=1)) for name, runs in rounds.items()):
        assert [known[f"winner_{name}"], known[f"default_{name}"]] == pytest.approx(medians[[winner, -1]])
        assert known[f"place_{name}"] == 1 + sorted(medians).index(medians[winner])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[10, 20, 40]", "[10, 20]", "defaults"),
        ('"sphere", ', "", "two functions"),
        ('["tuning"]', '["boxes"]', "show"),
    ],
)
def test_a_tuning_that_cannot_be_shown_names_its_cause(old, new, cause):
    text = (ROOT / "dashboard" / "lessons" / "9-overtuning.toml").read_text("utf-8")
    with pytest.raises(sc.InputError, match=cause):
        read_lesson(text.replace(old, new).encode())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("question =", "qestion =", "question"),
        ("answer = 2", "answer = 4", "answer"),
        ('"curves"', '"curve"', "curves"),
        ('sets = "limit"', 'sets = "limt"', "limit"),
        ("version = 3", "version = 99", "newer Swarm Lab"),
        ("version = 3", "", "'version' is missing"),
        ("version = 3", "version = 2", "needs version = 3"),
        ("version = 3", 'version = 3\notherwise = "No."', "in place of 'otherwise'"),
        ("limit of {limit}, how", "limit of {median_1}, how", "control in the question 'median_1'"),
        ('when = [["verdict", "=", "better"]]', "", "Explanation 3: Without a 'when'"),
        ('when = [["verdict", "=", "better"]]', 'when = ["verdict = better"]', "Explanation 3: when"),
        ('"=", "better"', '"is", "better"', "Explanation 3: when .* a comparison"),
        ('"=", "better"', '["="], "better"', "Explanation 3: when .* a comparison"),
        ('"=", "better"', '"=", ["better"]', "Explanation 3: when .* a comparison"),
        ("[[explanations]]\ntext", '[[explanations]]\nwhen = [["p", "<", 1]]\ntext', "Explanation 5: The last"),
    ],
)
def test_a_faulty_lesson_names_its_cause(old, new, cause):
    with pytest.raises(sc.InputError, match=cause):
        read_lesson(FIRST.replace(old, new).encode())


def test_a_teachers_folder_adds_lessons_and_a_bad_one_spoils_no_other(tmp_path, monkeypatch):
    (tmp_path / "week-9.toml").write_text(FIRST.replace('key = "bee"', 'key = "mine"'), "utf-16")
    (tmp_path / "week-10.toml").write_text(FIRST.replace('key = "bee"', 'key = "later"'), "utf-8")
    (tmp_path / "broken.toml").write_text("title = ")
    monkeypatch.setenv(LESSONS_SETTING, str(tmp_path))
    lessons, (trouble,) = all_lessons()
    assert list(lessons) == [*LESSONS, "mine", "later"] and trouble.startswith("broken.toml")
