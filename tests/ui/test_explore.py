"""What Explore and a race hand to the player, and what follows a change of function."""

import base64
import gzip
import io
import math
import re

import pytest
from PIL import Image

from dashboard.exports.animation import as_gif
from dashboard.exports.pages import player_page
from dashboard.player.records import Playback, PlayerData
from dashboard.widgets.settings import leading_parameters
from swarmcore.algorithms import ALGORITHMS
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.studies.spec import labelled
from swarmcore.watching.recording import RecordingTask, race_notes, race_sentence
from tests.ui.test_restrictions import recorded


def playback(problem, budget, algorithms=("abc",)):
    spec, configs = ProblemSpec.from_dict(problem), labelled([Config.of(key) for key in algorithms])
    return Playback([RecordingTask(RunSpec(spec, config, budget, 1)).execute() for config in configs])


def changed(app, **fields):
    """As the browser does, when a card is chosen or the optimum is let go."""
    app.session_state["visitor"].live.amendments |= fields
    assert not app.run().exception and not app.error and not app.warning
    return recorded(app)


def test_each_function_keeps_its_own_settings(open_page):
    app = open_page("?function=ackley&evals=100&bounds=-30,30&target=3&constraints=x>9&integrality=x1&rotation=2")
    ackley = changed(app, shift="20, -15")
    assert ackley.problem.shift == (20, -15) and ackley.problem.constraints and ackley.budget.target == 3
    rastrigin = changed(app, function="rastrigin")
    assert (rastrigin.problem, rastrigin.budget) == (ProblemSpec("rastrigin", rotation=2), Budget(100))
    assert changed(app, function="ackley") == ackley
    assert changed(app, dim="3").problem.shift == ()


def test_a_known_optimum_does_not_follow_to_another_formula(open_page):
    app = open_page("?function=formula&formula=x^2-3-y&optimum_f=-8&optimum_x=0,5&bounds=-5,5&evals=100")
    assert recorded(app).problem.optimum_f == -8
    other = changed(app, formula="x^2 + y^2").problem
    assert (other.optimum_f, other.optimum_x, other.bounds) == (None, (), ((-5, 5),))


def test_the_best_point_travels_with_the_run_of_a_held_slider(open_page):
    live = open_page("?algorithm=pso&evals=200").session_state["visitor"].live
    points = set()
    for pull in ("0.5", "3"):
        record = live.answer({"want": "preview", "changes": {"p.c2": pull}})["views"]["run"]
        recording = next(each for key, each in live.previewed.items() if key.startswith("recording"))
        point = re.search('data-copy="([^"]+)"', record["solution"])[1]
        assert [float(each) for each in point.split(",")] == pytest.approx(recording.trace.best_x, rel=1e-5)
        points.add(point)
    assert len(points) == 2


def test_the_parameters_of_a_moves_equation_are_in_view():
    assert [each.name for each in leading_parameters(ALGORITHMS["pso"])] == ["particles", "w_max", "c1", "c2"]
    for key in ("cpso", "crpso", "acmpso"):
        assert {"c1", "c2"} <= {each.name for each in leading_parameters(ALGORITHMS[key])}
    assert leading_parameters(ALGORITHMS["abc"]) == list(ALGORITHMS["abc"].parameters)


@pytest.mark.parametrize(
    ("problem", "target", "height"),
    [
        ({"function": "sphere"}, 0.01, -2),
        ({"formula": "x^2 + y^2 + 5", "optimum_f": 5}, 5.1, -1),
        ({"formula": "-x^2 - y^2", "maximize": True}, -0.25, -0.25),
        ({"function": "sphere"}, 1e-200, -200),
        ({"function": "sphere"}, -1, None),
    ],
)
def test_the_target_is_drawn_on_the_curves_scale_and_only_those_that_cross_it_finish(problem, target, height):
    race = playback(problem, Budget(700, target=target), ("abc", "random"))
    curves = race.curves()
    assert (curves["target"] and curves["target"]["y"]) == pytest.approx(height)
    for run, recording in zip(curves["runs"], race.recordings, strict=True):
        sign = -1 if problem.get("maximize") else 1
        assert run["reached"] == (sign * run["y"][-1] <= sign * (-math.inf if height is None else height))
        assert run["end"]["evaluations"] == (run["evaluations"][-1] if run["reached"] else 700)
        assert run["reached"] == (sign * recording.trace.best_f <= sign * target)


def test_unequal_spending_is_a_note_under_a_races_sentence():
    recordings = playback({"function": "sphere"}, Budget(max_iters=5), ("abc", "acor")).recordings
    assert "Unequal" in race_notes(recordings)[0] and "Unequal" not in race_sentence(recordings)


@pytest.mark.parametrize("zoom", ["", "1,2,3", "2,1,0,1", "0,1,0,inf", "nan,1,0,1", "200,300,0,1", "a,b,c,d"])
def test_an_unsound_zoom_in_a_link_shows_the_whole_box(zoom):
    assert playback({"function": "sphere"}, Budget(50)).opening({"zoom": zoom})["zoom"] is None


def test_downloads_state_the_problem_and_a_page_opens_on_the_last_view():
    problem = {"formula": "x + y", "constraints": ["x*y >= 3", "x < 4"], "integrality": [False, True]}
    shown = playback(problem, Budget(60))
    shown.view = {"at": "41", "zoom": "0,1.5,-2,2"}
    page = player_page("Title", PlayerData(shown, shown.record() | {"at": 7})).decode()
    assert "Minimise x + y. Subject to 2 constraints: x*y &gt;= 3; x &lt; 4. Whole numbers: y." in page
    record = gzip.decompress(base64.b64decode(re.search('data-record="(.*?)"', page)[1])).replace(b" ", b"")
    assert b'"at":41' in record and b'"zoom":[0.0,1.5,-2.0,2.0]' in record and b'"asked":[0.0,1.5' in record
    free = playback({"function": "sphere"}, Budget(1))
    heights = [Image.open(io.BytesIO(as_gif(each))).height for each in (shown, free)]
    assert heights[0] > heights[1]


def test_one_is_singular():
    (recording,) = playback({"function": "sphere"}, Budget(500, stall=1)).recordings
    assert "at least 1 evaluation without" in recording.notes[0]
    (recording,) = playback({"formula": "sqrt(x) + y", "x0": [[-1, 0], [1, 0]]}, Budget(2)).recordings
    assert recording.notes[-1].startswith("1 of 2 points was bad")
