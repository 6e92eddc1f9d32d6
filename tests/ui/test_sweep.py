"""Tune's sweep: where its levels come from, and that its notes are said once."""

import pytest

import swarmcore as sc
from dashboard.exports.pages import report_page
from dashboard.views.sensitivity import Swept
from dashboard.widgets import studies
from swarmcore.cli import main
from swarmcore.studies.study_file import study_to_bytes
from tests.core.test_headlines import graded, made_up
from tests.ui.reading import field, readable

SWEEP = "tune?algorithm=abc&parameter=limit&dim=2&evals=200&runs=3&functions=sphere"
ASSUMPTIONS = "assumptions fail"


def levels(mounted):
    chart = next(record for record in reversed(mounted) if record.get("name") == "anom")
    return chart["figures"][0]["layout"]["xaxis"]["ticktext"]


@pytest.mark.parametrize(("log", "middle"), [("false", "25"), ("true", "20")])
def test_levels_lie_in_equal_steps_or_equal_ratios(open_page, mounted, log, middle):
    app = open_page(f"{SWEEP}&from=10&to=40&count=3&log={log}")
    assert levels(mounted) == ["10", middle, "40"] and not app.warning
    assert any(f"Levels: 10, {middle}, 40" in text for text in readable(app, []))


def test_typed_levels_override_the_range_until_they_are_cleared(open_page, mounted):
    app = open_page(f"{SWEEP}&from=10&to=40&count=2")
    field(app.number_input, "To").set_value(80).run()
    assert levels(mounted) == ["10", "80"]
    field(app.text_input, "Typed levels").set_value("7, 3").run()
    assert levels(mounted) == ["7", "3"] and "From" not in [each.label for each in app.number_input]
    field(app.text_input, "Typed levels").set_value("").run()
    assert "7" not in levels(mounted) and "From" in [each.label for each in app.number_input]


def test_typed_levels_in_a_link_override_its_range(open_page, mounted):
    app = open_page(f"{SWEEP}&levels=7, 3&from=0&count=9")
    assert levels(mounted) == ["7", "3"] and not app.warning


@pytest.mark.parametrize(("function", "offered"), [("sphere", True), ("cec2022-1", False)])
def test_the_papers_size_is_not_offered_for_a_suite_which_may_lack_its_dimension(open_page, function, offered):
    app = open_page(SWEEP.replace("sphere", function) + "&count=2")
    assert any("full size" in button.label for button in app.button) == offered


@pytest.mark.parametrize("view", ["anom", "anova"])
def test_a_view_says_the_assumptions_once(open_page, view):
    link = "tune?algorithm=abc&parameter=colony&levels=4,100&dim=2&evals=600&runs=10&functions=sphere,rosenbrock"
    (note,) = [text for text in readable(open_page(f"{link}&scale=raw&view={view}"), []) if ASSUMPTIONS in text]
    assert "Sphere and Rosenbrock" in note


def test_the_report_has_the_recommendation_and_its_test(open_page, monkeypatch):
    reports = []
    monkeypatch.setattr(studies, "more", lambda view, study, report: reports.append(report_page(None, report())))
    open_page("tune?algorithm=abc&parameter=colony&levels=10,200&dim=5&evals=2000&runs=8&functions=sphere&view=export")
    assert b"Recommended: colony size = 10" in reports[-1] and b"The gain holds" in reports[-1]


def test_a_report_says_when_the_recommendation_is_untested_and_could_be_luck():
    report = report_page(None, Swept(made_up(graded(2, 1, 2)), log=True).everything())
    assert b"may be luck" in report and b"has not been tested against the default" in report


def test_the_report_and_the_command_say_the_assumptions_once(tmp_path, capsys):
    spec = {"problems": ["sphere", "rosenbrock"], "dim": 2, "max_evals": 600, "runs": 10}
    study = sc.run_study(spec | {"algorithms": [{"algorithm": "abc", "params": {"colony": [4, 100]}}]}, store=False)
    assert report_page(study.spec, Swept(study, log=False).everything()).decode().count(ASSUMPTIONS) == 1
    (tmp_path / "study.json").write_bytes(study_to_bytes(study))
    main(["report", str(tmp_path / "study.json")])
    assert "".join(capsys.readouterr()).count(ASSUMPTIONS) == 1
