"""What do I show my class?"""

import streamlit as st

from dashboard.lessons.activity import PLAYER, Activity
from dashboard.lessons.lesson import all_lessons, read_lesson
from dashboard.live.lesson_preview import LessonPreview
from dashboard.player.records import PlayerData
from dashboard.views.blocks import Text
from dashboard.visitor import visitor
from dashboard.widgets import display, jobs, player, studies
from dashboard.widgets.form import Form

form = Form("learn")
lessons, errors = all_lessons()
with st.sidebar:
    chooser = st.container()
    with st.expander("Your own lesson", expanded="own" in st.query_params):
        own = studies.upload(
            "A lesson file", "lesson", 1, read_lesson, "A .toml file, as described in docs/teaching.md."
        )
    for error in errors:
        st.warning(display.plain(error))

# A link's prediction belongs to the lesson that it names. On any other, it would give the answer away.
linked_own, linked = st.query_params.get("own"), st.query_params.get("lesson")
if linked_own != (own.key if own else None) or (linked is not None and linked not in lessons):
    form.passed_over("own", "guess", *(key for key in st.query_params if key.startswith("c.")))
if linked_own is not None and not own:
    st.info("Your own lesson is no longer open. To go on with it, upload its file again in the sidebar.")
if own:
    form.passed_over("lesson")
    form.hidden("own", own.key)
    lesson, scope = own, f"own {own.key}"
else:
    with chooser:
        titles = {key: f"{place}. {each.title}" for place, (key, each) in enumerate(lessons.items(), 1)}
        scope = form.choice("lesson", "Lesson", titles, style="list")
        lesson = lessons[scope]

question = st.container()
introduction = st.container(key="lesson-background")
choices = {str(place): display.plain(text) for place, text in enumerate(lesson.choices, 1)}
with st.container(horizontal=True, key="lesson-controls"):
    guess = form.choice("guess", "Your prediction:", choices, style="quiz", scope=scope)
    values = {}
    for control in lesson.controls if guess else ():
        with st.container(width=230):
            values[control.key] = form.value(
                control.spec, control.label, f"c.{control.key}", scope, slider=control.key != "seed"
            )
activity = Activity(lesson, values, preview=not guess)
with question:
    display.show([activity.question], write=display.rewritable)
form.close()
# After the prediction, the answer takes the background's place above the picture.
with st.sidebar if guess else introduction:
    display.show([Text(lesson.background, "note" if guess else "body")])

recordings = player.recording("lesson-films", form, activity.watched) if activity.watched else None
study = studies.begin("lesson", activity.spec, form) if guess and activity.spec else None
works = [work for work in (recordings, study) if work]


def results() -> None:
    for place, work in enumerate(works):
        jobs.controls(work, f"lesson-{place}")
    if not all(work.job.complete for work in works):
        return
    playback = player.playback_of(recordings) if recordings else None
    finished = studies.so_far(study) if study else None
    visitor().live.preview = LessonPreview(activity, int(guess or 0))
    for part in activity.parts(int(guess or 0), finished, playback):
        if isinstance(part, PlayerData):
            player.show(part, PLAYER, activity.question.words)
        else:
            display.show([part], (lesson.key, *values.values()), display.rewritable)


jobs.live(results, *works)
