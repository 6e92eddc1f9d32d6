"""A problem names its measure, and what is said of its runs takes that name."""

import re
from dataclasses import replace

import pytest

import swarmcore as sc
from dashboard.charts.comparison import convergence
from dashboard.views.blocks import Text
from dashboard.views.comparison import Compared
from swarmcore.analysis.progress import curves
from swarmcore.convergence import Goal
from swarmcore.studies.study_file import study_from_bytes, study_to_bytes
from tests.core.test_headlines import graded, made_up


def of_lengths(settings, optimum=None):
    """It has been through a file, which must keep the measure."""
    study = made_up(graded(settings, 1, 8))
    goal = study.goals[0]._replace(optimum=optimum, measure="length")
    return study_from_bytes(study_to_bytes(replace(study, goals=(goal,))))


def test_a_goal_has_the_measure_of_its_problem():
    class Trip(sc.Problem):
        measure = "length"

    assert [Goal.of(kind(sum, [(0, 1)]), "").quantity for kind in (Trip, sc.Problem)] == ["length", "f"]


def test_the_sentence_and_the_tables_name_the_measure():
    study = of_lengths(1)
    found = sc.compare(study)
    assert "has a median length of 4.5" in found.sentence and study.goals[0].outcome(7542) == "length = 7542"
    assert ">length</td>" in study._repr_html_()
    captions = [block[0] for block in Compared(study, study.contests).summary() if isinstance(block, Text)]
    for shown in (study._repr_html_(), found._repr_html_(), *captions):
        assert "else length" in shown and not re.search(r"\bf\b", shown)


@pytest.mark.parametrize(("optimum", "title"), [(None, "log10 length"), (0.5, "log10(length − length*)")])
def test_the_axes_name_the_measure(optimum, title):
    study = of_lengths(2, optimum)
    figure = convergence(curves(study, 0), Compared(study, study.contests).looks)
    assert figure["layout"]["yaxis"]["title"]["text"] == title == sc.sensitivity(study, log=True).effects[0].quantity
