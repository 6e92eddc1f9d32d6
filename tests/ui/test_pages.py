import re

import pytest

import swarmcore as sc
from dashboard import visitor
from dashboard.views.sensitivity import Swept
from dashboard.widgets.table_preview import Upload
from swarmcore.papers.catalogue import papers
from swarmcore.plugins import load_plugin
from swarmcore.results.reading import open_results
from swarmcore.results.roles import Role
from swarmcore.studies.job import Job
from tests.harness import ROOT
from tests.ui.reading import bare_keys, readable

SMALL = "dim=2&evals=300&runs=3"
FORMULA = "formula=sqrt(x)+y^2"


def text_of(app):
    return " ".join(each.proto.body for each in app.get("html") if not each.proto.body.startswith("<style"))


def messages(elements):
    return " ".join(each.value for each in elements).replace("\\", "")


def views(link, names):
    return [f"{link}&view={name}" for name in names.split()]


@pytest.fixture(scope="module")
def stores():
    return {}


@pytest.fixture
def store_of_the_setting(link, stores, tmp_path, monkeypatch):
    """The first view of a setting does its runs. The other views find them stored, as a visitor's would."""
    store = stores.setdefault(re.sub("&view=[^&]*", "", link), tmp_path / "runs.sqlite")
    monkeypatch.setenv("SWARMLAB_STORE", str(store))


@pytest.mark.parametrize(
    "link",
    [
        *("?dim=1", "?dim=1000&evals=200", "?evals=1", "?evals=&iters=5", "?evals=200000", "?function=easom"),
        f"?function=formula&{FORMULA}&maximize=true",
        *("?function=bbob-21&instance=3&evals=300", "compare?function=cec2022-6&evals=300"),
        "tune?algorithm=abc&functions=bbob-1,cec2022-2&instance=2&dim=2&evals=99&runs=2",
        "compare?count=3&a2=de&a3=cma-es&evals=300&dim=5",
        *views(f"compare?mode=study&{SMALL}", "curves finals tests ranks targets runs export"),
        *views(
            f"compare?mode=study&functions=formula&{FORMULA}&dim=2&evals=99&runs=1", "curves finals tests ranks targets"
        ),
        *views("compare?mode=study&functions=bbob&dim=2&evals=60&runs=2&part=2", "targets curves finals tests"),
        *views("tune?functions=bbob-separable,bbob-moderate&dim=2&evals=60&runs=2&count=2&part=2", "anova"),
        *views(f"tune?{SMALL}", "anom anova finals curves best runs export"),
        *views(f"tune?{SMALL}&parameter2=selection&functions=sphere", "map anom anova best"),
        *views("tune?dim=2&evals=50&runs=1", "anom anova best"),
        *views("tune?algorithm=vabc&functions=rastrigin&dim=2&evals=20000&runs=3&scale=raw", "anom anova finals best"),
        *(
            f"papers?size=quick&paper={key}&view={each.key}"
            for key, paper in papers().items()
            for each in paper.experiments
        ),
        *views("papers?size=quick&paper=bee-ant", "claims readings"),
        "papers?size=quick&paper=memetic&flip=objective",
        "papers?size=quick&mode=stress",
        "papers?mode=matrix&python=false",
        *views("identify?repeats=2&iters=30", "fit checks coefficients"),
        *views("identify?repeats=2&iters=9&fresh=true&n=0&nonlinearity=formula&holdout=0", "fit checks coefficients"),
        *views("identify?model=auto&length=150&n=2&m=2&delay=0&repeats=1&iters=5", "fit checks coefficients"),
        *(
            f"learn?lesson={key}&guess=1"
            for key in ["bee", "inertia", "ants", "chaos", "plateau", "luck", "anova", "diagonal", "overtuning"]
        ),
    ],
)
@pytest.mark.usefixtures("store_of_the_setting")
def test_a_link_shows_a_result_and_no_complaint(open_page, mounted, link):
    app = open_page(link)
    assert not {"Run", "Resume"} & {button.label for button in app.button}
    assert not app.error and "Ignored" not in messages(app.warning)
    assert "sl-finding" in text_of(app) or "sl-heading" in text_of(app)
    assert " nan" not in text_of(app).lower()
    assert bare_keys(app, mounted) == []


@pytest.mark.parametrize(
    "link",
    [
        *(f"?algorithm={key}&evals=200" for key in sc.ALGORITHMS),
        *views(f"tune?algorithm=pso&{SMALL}&functions=sphere&parameter=w_max&parameter2=wall", "map anom best curves"),
        *views(f"compare?mode=study&{SMALL}&a1=pso&a1.w_max=1.4&a1.w_min=1.4", "ranks runs"),
        *(f"papers?size=quick&paper={key}&view=readings" for key in papers()),
        *("?algorithm=crpso&p.delta_min=0.9", "tune?algorithm=pso&parameter=c1&levels=1,many"),
    ],
)
@pytest.mark.usefixtures("store_of_the_setting")
def test_people_read_no_keys(open_page, mounted, link):
    assert bare_keys(open_page(link), mounted) == []


@pytest.mark.parametrize(
    ("query", "model"),
    [
        ("repeats=1", "given"),
        ("source=file", "auto"),
        ("source=file&n=3", "given"),
        ("source=file&model=auto&n=3", "auto"),
    ],
)
def test_a_record_is_fitted_automatically_unless_its_link_gives_a_structure(open_page, query, model):
    app = open_page(f"identify?{query}")
    assert next(each for each in app.get("button_group") if each.label == "Model").value == model
    assert not app.warning


def test_a_long_record_opens_on_a_close_up_and_rounding_is_not_tested_as_noise(open_page, mounted):
    link = "identify?length=3000&noise=0&repeats=1"
    assert "Samples 2,301 to 2,800 of 3,000" in text_of(open_page(link))
    assert "measured as bands" in text_of(open_page(f"{link}&stretch=whole"))
    assert "just noise?" not in " ".join(readable(open_page(f"{link}&view=checks"), mounted))
    assert "just noise?" in " ".join(readable(open_page("identify?repeats=1&view=checks"), mounted))


def test_a_label_of_ones_own_stays_as_typed(open_page, mounted):
    app = open_page("compare?a1-label=my_abc <b> pso&a2.w_max=0.5&evals=200")
    assert {"my_abc <b> pso", "PSO (w~max~ = 0.5)"} <= set(readable(app, mounted))
    assert "my_abc <b> pso" in bare_keys(app, mounted)


def test_a_named_setting_sets_every_parameter_and_is_marked_while_they_match(open_page):
    def pills(app):
        return next(each for each in app.get("button_group") if each.label == "Named settings")

    app = open_page("?algorithm=pso&evals=200&p.c1=1")
    assert pills(app).value is None
    pills(app).set_value("Explodes").run()
    assert pills(app).value == "Explodes" and "thrown against the walls" in text_of(app)
    assert [app.query_params[key] in (text, [text]) for key, text in (("p.w_max", "1.3"), ("p.c1", "2"))] == [True] * 2
    next(each for each in app.selectbox if each.label == "Velocity at a wall").set_value("stop").run()
    assert pills(app).value is None


@pytest.mark.parametrize(
    ("link", "ignored"),
    [
        ("?algorithm=nope", "nope"),
        ("?p.limit=-4", "p.limit"),
        ("?sead=2", "sead"),
        ("tune?runs=many&dim=2&evals=99", "many"),
    ],
)
def test_a_damaged_link_says_what_was_ignored(open_page, mounted, link, ignored):
    assert ignored in messages(open_page(link).warning)
    assert mounted


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("?evals=lots", "lots"),
        ("?bounds=5,-5", "bounds"),
        ("?function=formula&formula=x+open(1)", "character 3"),
        ("?dim=3&across=2&up=2", "two different"),
        ("tune?levels=10,ten", "ten"),
        ("tune?levels=10,10", "level"),
        ("tune?from=80&to=10", "must end above"),
        ("tune?from=0", "log scale"),
        ("compare?mode=study&runs=900000", "about"),
        ("identify?length=10&n=12", "samples"),
    ],
)
def test_a_bad_setting_gets_a_message(open_page, link, cause):
    assert cause in messages(open_page(link).error)


@pytest.mark.parametrize(
    "link", ["?evals=900000000", "papers?paper=vector&size=full", "tune?runs=300", "identify?repeats=1000"]
)
def test_a_link_never_starts_an_expensive_job(open_page, link):
    assert {"Run", "Resume"} & {button.label for button in open_page(link).button}


@pytest.mark.parametrize(
    ("link", "size"),
    [
        ("papers", "full"),
        ("papers?mode=stress", "full"),
        ("papers?paper=vector", "quick"),
        ("papers?mode=stress&algorithm=cma-es", "quick"),
        ("papers?size=quick", "quick"),
    ],
)
def test_papers_starts_at_the_full_size_where_that_takes_seconds(open_page, monkeypatch, link, size):
    started = []
    monkeypatch.setattr(visitor.Work, "start", lambda work: started.append(work))
    monkeypatch.setattr(Job, "wait", lambda job, seconds=None: None)
    assert open_page(link).query_params["size"] in (size, [size])
    assert any(work.job.size > 20 for work in started)


def test_the_address_bar_holds_the_whole_setting(open_page):
    app = open_page("?algorithm=pso")
    next(each for each in app.number_input if each.label == "Seed").set_value(7).run()
    link = {key: value if isinstance(value, str) else value[0] for key, value in app.query_params.items()}
    assert (link["seed"], link["p.w_max"], link["function"]) == ("7", "0.9", "rastrigin")
    assert text_of(open_page("?" + "&".join(map("=".join, link.items())))) == text_of(app)


def test_bad_points_are_counted_on_the_page(open_page):
    assert "points were bad" in text_of(open_page(f"?function=formula&{FORMULA}"))


@pytest.mark.parametrize(
    "link",
    [
        "?algorithm=annealing&function=tilted&evals=200",
        "compare?a1=annealing&evals=200",
        "compare?mode=study&a1=annealing&functions=tilted&evals=200&runs=2",
        f"tune?algorithm=annealing&functions=sphere&{SMALL}",
        "identify?algorithms=annealing&repeats=1&iters=5",
    ],
)
def test_a_plugin_is_at_home_on_every_page(open_page, mounted, link):
    load_plugin(ROOT / "docs" / "annealing.py")
    app = open_page(link)
    assert mounted and not app.error and "Ignored" not in messages(app.warning)


def test_a_report_invites_no_click_that_it_cannot_answer():
    grid = {"algorithm": "pso", "params": {"c1": [1, 2], "c2": [1, 2]}}
    swept = Swept(sc.run_study({"algorithms": [grid], "problems": ["sphere"], "runs": 2, "max_evals": 99}), log=True)
    on_page, in_report = repr(list(swept.grids())), repr(list(swept.everything()))
    for sign in ("Click to open", "Click a cell", "algorithm=pso"):
        assert sign in on_page and sign not in in_report


def test_an_unclear_table_is_asked_about_and_its_roles_can_be_changed(open_page):
    app = open_page(f"compare?mode=study&{SMALL}")
    table = b",north,south,west\n<i>red,1,2,3\nblue,2,1,3\n"
    app.session_state["read results"] = "mine.csv", Upload(open_results(table, "mine.csv"))
    assert "algorithms, functions or runs?" in text_of(app.run()) and "Read " not in text_of(app)
    assert "&lt;i&gt;red" in text_of(app)
    next(each for each in app.button_group if each.label == "Each column of results is").set_value("functions")
    assert "Read functions from “north”, “south” and “west”, and algorithms from" in text_of(app.run())
    next(each for each in app.selectbox if each.label == "west").set_value(Role.IGNORED).run()
    next(each for each in app.button_group if each.label == "Better is").set_value(True)
    assert "Ignored “west”. Larger is better." in text_of(app.run())
