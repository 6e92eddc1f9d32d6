import html
import re
from urllib.parse import parse_qs, urlparse

import pytest

import swarmcore as sc
from dashboard import links
from dashboard.views.blocks import as_html
from dashboard.views.tuning import Tuned
from dashboard.widgets.search_space import read_range
from swarmcore.errors import InputError
from swarmcore.plugins import load_plugin
from tests.harness import ROOT
from tests.ui.reading import bare_keys, readable

SMALL = "tune?mode=best&functions=sphere&dim=2&evals=200&trials=24&runs=2"


def work_of(app):
    return app.session_state["visitor"].slots["best settings"]


def words(app, mounted):
    return " ".join(" ".join(readable(app, mounted)).split())


def press(app, label):
    return next(each for each in app.button if each.label == label).click().run()


def choose_view(app, view):
    return next(each for each in app.get("button_group") if each.label == "View").set_value(view).run()


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("", None),
        ("0.5", 0.5),
        ("1e-3", 0.001),
        ("-2", -2),
        *((text, (0.5, 2)) for text in ("0.5 to 2", "0.5-2", "0.5 – 2", "0.5..2", "(0.5, 2)", "0.5 2", "0.5 - 2")),
        ("-2 to -1", (-2, -1)),
        ("-2 -1", (-2, -1)),
    ],
)
def test_a_range_is_read_as_people_type_it(text, meaning):
    assert read_range(sc.Real("c", 1, -4, 4), text) == meaning


@pytest.mark.parametrize("text", ["1,5", "1 2 3", "2 to 1", "1 to 9", "some", "1 to", "to 2"])
def test_an_unclear_or_impossible_range_is_refused(text):
    with pytest.raises(InputError):
        read_range(sc.Real("c", 1, -4, 4), text)


def test_every_view_shows_what_sc_tune_finds_and_no_keys(open_page, mounted):
    app = open_page(f"{SMALL}&search.particles=10&search.c1=1 to 2&search.wall=reflect,stop")
    params = {"particles": 10, "c1": (1, 2), "wall": ["reflect", "stop"]}
    found = sc.tune("pso", ["sphere"], dim=2, max_evals=200, trials=24, runs=2, params=params)
    assert found.improved and work_of(app).job.found.params == found.params
    for view in ("matters", "each", "map", "checks", "trials", "export", "result"):
        assert found.sentence in words(choose_view(app, view), mounted)
        assert bare_keys(app, mounted) == [] and not app.error and not app.warning
    charts = {record["name"]: record for record in mounted if record["kind"] == "charts"}
    assert charts.keys() >= {"search", "what-matters", "each-parameter", "parameter-map", "checks"}
    dots = charts["search"]["figures"][0]["data"][0]
    assert dots["y"] == found.trials.score.tolist()
    query = parse_qs(urlparse(charts["search"]["links"][dots["customdata"][5]]).query)
    assert (float(query["p.c1"][0]), query["p.particles"]) == (found.trials.c1[5], ["10"])


def test_the_race_runs_the_tuned_setting_and_the_default_on_a_fresh_seed(open_page):
    found = work_of(open_page(SMALL)).job.found
    runs = [found.spec.run(config, 0, 0) for config in range(2)]
    app = open_page("compare?" + "&".join(map("=".join, links.race(runs, ["Tuned", "Default"]).items())))
    raced = app.session_state["visitor"].slots["race"].plan
    assert [each.run.key for each in raced] == [run.key for run in runs] and not app.warning
    assert runs[0].seed not in found.plan.search_seeds


@pytest.mark.parametrize(
    "query",
    [
        "algorithm=random&view=matters",
        "algorithm=annealing&functions=tilted&evals=30&trials=3&view=each",
        "functions=formula&formula=sqrt(x)+y^2&maximize=true&trials=1&view=map",
        "algorithm=abc-aco&trials=8&view=map&across=adaptive_q&up=bees",
    ],
)
def test_any_algorithm_and_problem_can_be_searched(open_page, mounted, query):
    load_plugin(ROOT / "docs" / "annealing.py")
    app = open_page(f"{SMALL}&{query}")
    if not work_of(app).job.complete:  # a plugin's cost is only guessed
        work_of(press(app, "Find the best settings")).job.wait()
    assert work_of(app).job.found.sentence in words(app.run(), mounted)
    assert not app.error and not app.warning and bare_keys(app, mounted) == []


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("search.c1=3 to 1", "put the low end first"),
        ("algorithm=random&search.points=5", "nothing to search"),
        ("functions=formula&formula=sqrt(-1-x^2)+y", "undefined"),
    ],
)
def test_a_search_that_cannot_be_made_says_why(open_page, mounted, query, cause):
    app = open_page(f"{SMALL}&{query}")
    assert cause in words(app, mounted) and bare_keys(app, mounted) == []


def test_a_doubt_about_importance_stands_beside_it(open_page, mounted):
    app = open_page(f"{SMALL}&trials=8")
    assert "no pattern clear enough" not in words(app, mounted)
    assert words(choose_view(app, "matters"), mounted).count("no pattern clear enough") == 1


def test_a_long_search_waits_for_its_button(open_page):
    app = open_page("tune?mode=best&trials=500")
    assert "Find the best settings" in {each.label for each in app.button} and work_of(app).job.started is None


def test_each_row_of_the_trials_opens_that_trial(open_page):
    found = work_of(open_page(SMALL)).job.found
    *_, table = Tuned(found).trials()
    rows = re.findall(r'<a href="([^"]+)" target="_blank">(\d+)</a>', as_html(table))
    opened = {int(number): float(parse_qs(html.unescape(address))["p.c1"][0]) for address, number in rows}
    assert opened and opened == {each.number: each.params["c1"] for each in found.tried if each.config}
