"""`animate` and `plot`, with no notebook. tests/browser/test_notebook.py has one."""

import itertools
import math
import re
import threading

import numpy as np
import plotly.graph_objects as go
import pytest
from PIL import Image

import swarmcore as sc
from dashboard import animate, plot

BOX = [(-2, 3)] * 2
SPHERE = sc.benchmark("sphere", dim=2)


def drifting():
    """Its values depend on how often it has been called."""
    calls = itertools.count()
    return sc.Problem(lambda x: x @ x + 1e-3 * next(calls), BOX)


def locked():
    lock = threading.Lock()
    return sc.Problem(lambda x: x @ x + lock.locked(), BOX)


def same(first, second):
    fields = ("best_f", "evaluations", "iterations", "stop_reason", "seed", "params", "violation")
    assert [getattr(first, name) for name in fields] == [getattr(second, name) for name in fields]
    assert first.best_x.tolist() == second.best_x.tolist() and first.curve.equals(second.curve)


@pytest.mark.parametrize(
    ("make", "algorithm", "options"),
    [
        (lambda: sc.benchmark("rastrigin", dim=5, shift=0.5), "pso", {"stall": 60}),
        (lambda: sc.benchmark("bbob-8", dim=2, instance=3), "de", {"x0": [1, 2]}),
        (lambda: sc.formula("sin(3x)", dim=1, bounds=(-2, 2), maximize=True), "abc", {"target": 0.999}),
        (lambda: sc.Problem(sum, BOX, constraints=[lambda x: x @ x - 1], integrality=[True, False]), "de", {}),
        (lambda: sc.Problem(sum, BOX, constraints=[lambda x: 1 + x @ x]), "pso", {}),
        (lambda: sc.Problem(sum, [(1, 1), *BOX]), "pso", {"x0": np.linspace([1, 0, 0], [1, 2, 1], 50)}),
        (drifting, "abc", {}),
        (locked, "pso", {}),
    ],
)
def test_an_animation_plays_the_run_that_optimize_gives(make, algorithm, options):
    options = {"max_evals": 300, "seed": 4, **options}
    animation, result = animate(make(), algorithm, **options), sc.optimize(make(), algorithm, **options)
    same(animation.result, result)
    last = animation._player_data.playback.recordings[0].trace.frames[-1]
    assert last.evaluations == result.evaluations
    assert ("no feasible point" in repr(animation).lower()) == (not result.feasible)


@pytest.mark.parametrize(("max_evals", "stop_at"), [(40_000, 390), (400, None), (10, None)])
def test_a_callback_hears_the_same_steps_even_where_frames_are_skipped(max_evals, stop_at):
    def heard(run):
        steps = []

        def callback(step):
            steps.append((step.iteration, step.evaluations, step.best_f, step.positions.sum()))
            return step.iteration == stop_at

        return steps, run(SPHERE, "pso", max_evals=max_evals, seed=1, callback=callback)

    (steps, animation), (expected, result) = heard(animate), heard(sc.optimize)
    assert steps == expected
    same(animation.result, result)


def test_a_function_that_fails_only_on_the_maps_edge_leaves_a_gap_there():
    problem = sc.Problem(lambda x: x @ x - math.log(x[0]) + 1 / x[1], [(0, 2)] * 2)
    recording = animate(problem, "random", max_evals=100, seed=1)._player_data.playback.recordings[0]
    known = np.isfinite(recording.picture.overview.heights)
    assert not known[0].any() and not known[:, 0].any() and known[1:, 1:].all()


def test_a_slow_function_is_not_asked_for_close_ups():
    recording = animate(SPHERE, "de", max_evals=2000, seed=1)._player_data.playback.recordings[0]
    assert recording.picture.close_ups()
    recording.picture.landscape.seconds_each = 0.1
    assert not recording.picture.close_ups()


def test_ctrl_c_keeps_an_animations_best_point():
    def interrupt(step):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        animate(SPHERE, "pso", seed=1, callback=interrupt)
    assert caught.value.result.best_f == next(sc.Run(SPHERE, "pso", seed=1)).best_f


def test_an_animation_saves_by_the_ending_and_names_its_seed(tmp_path):
    animation = animate(SPHERE, "pso", max_evals=120)
    same(animation.result, sc.optimize(SPHERE, "pso", max_evals=120, seed=animation.result.seed))
    animation.save(tmp_path / "run.GIF")
    animation.save(str(tmp_path / "run.html"))
    assert Image.open(tmp_path / "run.GIF").n_frames == 3
    assert "data-record" in (tmp_path / "run.html").read_text("utf-8")
    with pytest.raises(sc.InputError, match=r"\.html or \.gif"):
        animation.save(tmp_path / "run.mp4")


@pytest.mark.parametrize(
    ("problem", "options", "field"),
    [("sphere", {}, "problem"), (SPHERE, {"axes": (0, 2)}, "axes"), (SPHERE, {"x0": [0, 1e3]}, "x0")],
)
def test_bad_arguments_are_named(problem, options, field):
    with pytest.raises(sc.InputError, match=field):
        animate(problem, "pso", **options)


def words(figure):
    return re.sub("<.*?>", "", figure.layout.title.text.replace("<br>", " "))


def test_a_runs_curve_is_its_log_error_or_else_its_value():
    known = sc.optimize(sc.Problem(lambda x: 5 - x @ x, BOX, True, optimum_f=5), "pso", max_evals=300, seed=1)
    (curve,) = plot(known).data
    assert list(curve.x) == list(known.curve.evaluations)
    assert curve.y == pytest.approx(np.log10(5 - known.curve.best_f))
    for optimum in (None, 0):
        result = sc.optimize(sc.Problem(sum, BOX, optimum_f=optimum), "pso", max_evals=300, seed=1)
        figure = plot(result)
        assert list(figure.data[0].y) == list(result.curve.best_f) and figure.layout.yaxis.title.text == "f"
        assert ("beat the stated optimum" in words(figure)) == (optimum == 0)


def test_with_no_feasible_point_a_figure_says_so():
    hopeless = sc.Problem(sum, BOX, name="<i>$x$", constraints=[lambda x: 1 + x @ x])
    figure = plot(sc.optimize(hopeless, "pso", max_evals=100, seed=1))
    assert not figure.data and "no feasible point on &lt;i&gt;&#36;x&#36;" in words(figure)
    study = sc.run_study({"algorithms": ["pso", "de"], "problems": [hopeless], "runs": 3, "max_evals": 100})
    for each in (study, sc.compare(study)):
        assert "feasible" in words(plot(each))


def test_a_study_and_its_findings_have_a_panel_for_each_function():
    algorithms = [{"algorithm": "pso", "params": {"c1": [0.5, 2]}}]
    problems = ["sphere", "ackley", "rastrigin", "griewank"]
    study = sc.run_study({"algorithms": algorithms, "problems": problems, "runs": 4, "max_evals": 200})
    for each, kind in ((study, go.Scatter), (sc.compare(study), go.Box), (sc.sensitivity(study), go.Scatter)):
        figure = plot(each)
        assert [note.text.lower() for note in figure.layout.annotations] == problems
        assert {(type(trace), trace.xaxis) for trace in figure.data} == {(kind, x) for x in ("x", "x2", "x3", "x4")}
        legend = [trace.name for trace in figure.data if trace.showlegend]
        assert len(legend) == len(set(legend)) > 1
    last = plot(sc.compare(study)).data[-1]
    assert last.y == pytest.approx(np.log10(study.table.best_f.tail(4)))


def test_a_tuning_shows_its_trials_and_offers_no_link():
    found = sc.tune("pso", ["sphere"], dim=2, max_evals=100, trials=6, runs=2, seed=1)
    figure = plot(found)
    assert list(figure.data[0].y) == list(found.trials.score.dropna())
    assert found.sentence in words(figure) and "Explore" not in figure.to_json()
    assert found.sentence in repr(found) and "Importance" in found._repr_html_()


@pytest.mark.parametrize("other", [SPHERE, None, [1, 2]])
def test_anything_else_is_refused(other):
    with pytest.raises(sc.InputError, match=f"what optimize.*{type(other).__name__}"):
        plot(other)
