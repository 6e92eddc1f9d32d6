"""Each control of each lesson is walked over its range, and the text is held against the charts at every step."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from dashboard.lessons.activity import Activity
from dashboard.lessons.lesson import all_lessons
from dashboard.live.sliders import step_of
from dashboard.player.records import Playback
from dashboard.views.blocks import Text
from swarmcore.kernels.parameters import Choice, Integer
from tests.ui.lesson_audit import CLAIMS, FIGURES, RESULTS, Page, audit, shape

LESSONS = all_lessons()[0]
STEPS = {"no-free-lunch": 2, "overtuning": 2, "neighbourhoods": 2, "anova": 3}
"""The slow lessons take fewer steps than the usual five."""
CORNERS = {
    "bee": [{"limit": 28}],
    "inertia": [{"w_max": w, "c1": c} for w, c in ((0.9, 0.4), (0.93, 0.4), (0, 2.4), (0, 3), (0.99, 0.2), (0, 0))],
    "ants": [{"xi": 0.6}, {"xi": 0.62}, {"xi": 0.85}],
    "plateau": [{"dim": 2, "max_evals": 3200}],
    "luck": [{"colony": 4}, {"colony": 20}, {"colony": 22}],
    "anova": [{"max_evals": 6000}, {"max_evals": 100}, {"max_evals": 12_000, "runs": 3}],
    "neighbourhoods": [{"max_evals": 8000}],
    "no-free-lunch": [{"max_evals": 100}, {"max_evals": 100, "seed": 9}],
}
"""Where a text was once wrong, or where an explanation is that the steps would miss."""


def positions(control, steps):
    spec = control.spec
    if isinstance(spec, Choice):
        return spec.options
    low, high = spec.slider or (spec.low, spec.high)
    if control.key == "seed":
        return [low, high]
    if isinstance(spec, Integer):
        return [round(each / step_of(spec)) * step_of(spec) for each in np.linspace(low, high, steps)]
    return [float(f"{each:.2g}") for each in (np.geomspace if spec.log else np.linspace)(low, high, steps)]


@pytest.fixture(scope="module")
def used():
    yield Counter()
    RESULTS.clear()


def walk(key, used):
    lesson, shapes = LESSONS[key], set()
    steps = [{each.key: value} for each in lesson.controls for value in positions(each, STEPS.get(key, 5))]
    if key == "no-free-lunch":
        steps = [{"max_evals": 500} | step for step in steps]
    for place, values in enumerate([{}, *steps, *CORNERS.get(key, ())]):
        page = Page(lesson, values, guess=1 + place % len(lesson.choices))
        try:
            used.update(audit(page))
        except AssertionError as error:
            error.add_note(f"At {values}: {page.text}")
            raise
        shapes.add(tuple(shape(page)))
        assert values or page.marked, "A lesson opens on a clear answer."
    assert len(shapes) == 1, "A held slider can rewrite only as many texts as the page has."
    used[key] += 1


@pytest.mark.parametrize("key", LESSONS)
def test_a_lesson_is_true_wherever_its_controls_stand(key, used):
    walk(key, used)


def test_the_walk_uses_every_check(used):
    for key in LESSONS:
        if not used[key]:
            walk(key, used)
    assert [pattern for pattern in (*CLAIMS, *FIGURES) if not used[pattern]] == []


@pytest.mark.parametrize(
    ("key", "values", "change"),
    [
        ("anova", {"max_evals": 6000}, lambda each: each._replace(when=[])),
        ("bee", {"limit": 28}, lambda each: each._replace(answer=each.answer or 3)),
        ("ants", {"xi": 2.0}, lambda each: each._replace(when=each.when[:1])),
        ("bee", {}, lambda each: each._replace(text=each.text.replace("{median_1}", "{best_1}"))),
    ],
)
def test_the_audit_notices_a_wrong_lesson(key, values, change):
    wrong = replace(LESSONS[key], explanations=list(map(change, LESSONS[key].explanations)))
    with pytest.raises(AssertionError):
        audit(Page(wrong, values))


def test_a_held_slider_shows_what_letting_go_will():
    held, released = Page(LESSONS["ants"], {"xi": 1.5}, guess=2), Activity(LESSONS["ants"], {"xi": 1.5})
    parts = [released.question, *released.parts(2, held.study, Playback(held.recordings))]
    assert [each for each in held.parts if isinstance(each, Text)] == [each for each in parts if isinstance(each, Text)]
    assert "ξ = 1.5" in held.question and held.text.startswith("As you predicted. With ξ = 1.5")
