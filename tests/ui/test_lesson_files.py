"""Lesson files of every version, and a teacher's own on the page."""

import pytest

import swarmcore as sc
from dashboard.lessons.activity import Activity
from dashboard.lessons.explanation import fill
from dashboard.lessons.lesson import NOT_MARKED, read_lesson
from swarmcore.watching.recording import RecordingTask
from tests.harness import ROOT

SAMPLES = {version: (ROOT / f"tests/stored/{version}/lesson.toml").read_text("utf-8") for version in (1, 2, 3)}


def said(text, guess, **values):
    activity = Activity(read_lesson(text.encode()), values)
    recordings = [RecordingTask(run).execute() for run in activity.watched]
    return activity.explanation(guess, sc.run_study(activity.spec), recordings).words


@pytest.mark.parametrize(
    ("version", "guess", "values", "opening"),
    [
        (1, 2, {}, "As you predicted. With limit = 2 the colony sent "),
        (1, 1, {}, "The runs say: “Worse: it never digs deep”. With limit = 2 "),
        (1, 2, {"limit": 100}, "With limit = 100 the colony sent "),
        (2, 3, {}, "As you predicted. At w = 1.1 with pulls of 1.4 the swarm explodes: it gains"),
        (2, 3, {"w_max": 0.5}, "At w = 0.5 with pulls of 1.4 the swarm converges, and its median"),
        (3, 1, {}, "As you predicted. They win on 15 seeds of 15, "),
        (3, 2, {}, "The runs say: “Better”. They win on "),
        (3, 1, {"runs": 2}, f"{NOT_MARKED} With C = 1.5 there is no clear difference in 2 runs (p = 0.33)."),
    ],
)
def test_each_version_reads_as_its_author_saw_it(version, guess, values, opening):
    assert said(SAMPLES[version], guess, **values).startswith(opening)


def test_only_version_3_fills_in_the_question():
    old = read_lesson(SAMPLES[1].replace("after 2 failed", "after {limit} of {these} failed").encode())
    assert "after {limit} of {these} failed" in Activity(old, {"limit": 7}).question.words
    assert "C = 0.25." in Activity(read_lesson(SAMPLES[3].encode()), {"C": 0.25}).question.words


def test_a_count_agrees_with_its_noun_and_other_braces_stay():
    assert fill("{a:scout}, {b:food source}, {x:x even}", {"a": 1.0, "b": 1200}) == (
        "1 scout, 1,200 food sources, {x:x even}"
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{losses:seed}", "{loses:seed}", "Did you mean 'losses'"),
        ('["wins", "<=", "losses"]', '["wns", "<=", "losses"]', "Did you mean 'wins'"),
        ('["wins", "<=", "losses"]', '["wins", "=", "loses"]', "wins = loses.* misspelt"),
        ('"worse"]', '"wors"]', "Did you mean 'worse'"),
    ],
)
def test_a_mistake_in_an_explanation_that_is_not_shown_is_reported_at_once(old, new, cause):
    with pytest.raises(sc.InputError, match=cause):
        said(SAMPLES[3].replace(old, new), 1)


def is_answered(app):
    return any('class="sl-answer"' in each.proto.body for each in app.get("html"))


def upload(app, version):
    app.session_state["read lesson"] = "mine.toml", read_lesson(SAMPLES[version].encode())
    return app.run()


def test_a_reload_in_ones_own_lesson_gives_no_other_away(open_page):
    app = upload(open_page("learn?lesson=bee&guess=2"), 1)
    assert not is_answered(app)  # The file has the key of our first lesson, but not its prediction.
    app.button_group[0].set_value("1").run()
    assert is_answered(app) and "lesson" not in app.query_params
    link = {key: value if isinstance(value, str) else value[0] for key, value in app.query_params.items()}
    assert link["guess"] == "1"
    reloaded = open_page("learn?" + "&".join(f"{key}={value}" for key, value in link.items()))
    assert not is_answered(reloaded) and not reloaded.warning
    assert "upload its file again" in reloaded.info[0].value


def test_a_link_to_a_missing_lesson_gives_no_other_away(open_page):
    app = open_page("learn?lesson=week3&guess=2&c.C=1")
    assert not is_answered(app) and "week3" in app.warning[0].value
