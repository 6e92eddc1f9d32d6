import pytest

from dashboard import links
from swarmcore.engine.driver import Budget
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from tests.ui.test_pages import messages


def recorded(app):
    return app.session_state["visitor"].live.preview.recording.trace.run


def test_a_link_repeats_a_restricted_run(open_page):
    problem = {"formula": "x + y + z", "constraints": ["x^2 + y^2 <= 4", "x = z"], "tolerance": 0.01}
    problem |= {"integrality": [False, True, False], "x0": [[1, 1, 1], [0.5, 0, -1]]}
    run = RunSpec(ProblemSpec.from_dict(problem), Config.of("de"), Budget(200, max_seconds=50, stall=90), 4)
    app = open_page("?" + "&".join(map("=".join, links.explore(run).items())))
    assert not app.error and not app.warning
    assert recorded(app).key == run.key


@pytest.mark.parametrize(
    ("link", "label", "words"),
    [
        ("?x0=9, 0", "Start point", "The start point has 9 in coordinate 1"),
        ("?x0=1, 2, 3", "Start point", "2 numbers for each point"),
        ("compare?a1=pso&a1.particles=4&x0=0;1;2;3;4", "Start point", "has 5 points"),
        ("?constraints=x + y", "Constraints", "The constraint"),
        ("tune?dim=2&integrality=x3", "Whole numbers", "from x1 to x2"),
        ("?integrality=all&bounds=0.1, 0.9&function=formula", "Whole numbers", "there is none between"),
        ("?stall=0", "Stall", "Stall"),
    ],
)
def test_a_refusal_opens_its_fold_and_stands_under_its_field(open_page, link, label, words):
    app = open_page(link)
    shown = [each for each in app.sidebar if each.type in ("text_input", "error")]
    (place,) = [index for index, each in enumerate(shown) if each.type == "error"]
    assert shown[place - 1].label == label and words in messages([shown[place]])
