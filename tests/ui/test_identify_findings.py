"""What Identify says, held against its tables and charts; and what its page keeps of an upload."""

import re

import numpy as np
import pytest
from scipy.signal import lfilter

from dashboard.views import identification as views
from dashboard.views.blocks import Chart, Table
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import BASELINE, Identification, Plant
from swarmcore.identify.model import Auto
from swarmcore.identify.records import Measurements
from swarmcore.identify.writing import Columns
from swarmcore.problems.wiener import Structure
from swarmcore.studies.runs import Config
from tests.ui.reading import field

TIME = np.arange(150)
X, NOISE = np.random.default_rng(5).standard_normal((2, 150))


def identify(source, structure=None, holdout=0.0, iterations=2):
    swarm = (Config.of("qpso"),)
    whole = Identification(source, structure or Auto(), swarm, iterations=iterations, repeats=1, holdout=holdout)
    return FitResults.collect(whole, {task.key: task.execute() for task in whole.tasks})


def random_findings(seed):
    """A response to the input, a motion of the output's own and noise, each of any size or absent."""
    random = np.random.default_rng(seed)
    x, noise = random.standard_normal((2, 150))
    x = np.repeat(x, random.choice([1, 6]))[:150]
    u = lfilter([0] * random.integers(1, 4) + [1], [1, -random.uniform(0.2, 0.9)], x)
    bend = (np.tanh, np.positive)[random.integers(2)]
    own = (np.sin(TIME / random.uniform(2, 6)), 4 * 0.97**TIME, noise[::-1].cumsum() / 5)[random.integers(3)]
    sizes = random.choice([0, 1, 1]), random.choice([0, 0.3, 3]), random.choice([0.02, 0.4])
    y = np.dot(sizes, [bend(u / u.std()), own, noise])
    structure = (Auto(2, 1), Auto(2, 2, 0, "identity"), Structure(1, 3, 0, "identity"))[seed % 3]
    return identify(Measurements(x, y), structure, random.choice([0, 0.3]))


def figures_in(text):
    return [float(each.replace("−", "-")) for each in re.findall(r"(−?[\d.]+)%", text)]


def fit_of(measured, modelled):
    return 100 * (1 - np.linalg.norm(measured - modelled) / np.linalg.norm(measured - measured.mean()))


@pytest.mark.parametrize("seed", range(45))
def test_the_sentences_agree_with_the_tables_and_charts(seed):
    found = random_findings(seed)
    facts, sentence, notes = found.facts, found.sentence, " ".join(found.notes)
    shown = {view: views.FitView(found, Columns(), "whole", view) for view in views.VIEWS}
    tables = {each.name: each.frame for each in shown["coefficients"].blocks if isinstance(each, Table)}
    row = tables["coefficients"].set_index("Method").loc[shown["fit"].findings.facts.method]
    tested = "held-out" in sentence
    fit = row["Held-out fit, %" if tested else "Fit, %"]
    stated = row["Held-out explained, %" if tested else "Explained, %"] if facts.automatic else fit

    assert len(re.sub(r"\w+ = ", "", sentence).split()) <= 23
    assert (facts.score.fit, facts.score.explained) == pytest.approx((fit, stated)) and stated <= fit
    if "none of" in sentence:
        assert stated < 0.5
    elif stated > -1000:
        assert figures_in(sentence)[0] == pytest.approx(stated, abs=0.5)
    assert ("may be chance" in " ".join(found.warnings)) >= ("chance" in sentence)

    output = next(each for each in shown["fit"].blocks if isinstance(each, Chart)).figures[0]
    lines = {trace["name"].split(":")[0]: np.asarray(trace["y"], float) for trace in output["data"]}
    copied = max(0, facts.wiener.delay + len(facts.wiener.b) - len(facts.wiener.a)) if facts.automatic else 0
    part = slice(facts.samples, None) if tested else slice(copied, facts.samples)
    assert fit_of(lines["measured"][part], lines["modelled"][part]) == pytest.approx(fit, abs=0.01, rel=1e-3)
    if pair := re.search(r"fits \S+ with the input, and \S+ without", f"{sentence} {notes}"):
        idle = fit_of(lines["measured"][part], lines["without the input"][part])
        assert figures_in(pair[0]) == pytest.approx([fit, idle], abs=0.51)
        assert stated == pytest.approx(100 * (1 - (100 - fit) / (100 - idle)), abs=0.1)
        assert tables["methods"].iloc[-1]["Held-out fit, %" if tested else "Fit, %"] == pytest.approx(idle, abs=0.01)

    if facts.automatic and (poles := re.search(r"(\d+) poles?", sentence)):
        drawn = [each for each in shown["checks"].blocks if isinstance(each, Chart)][-1].figures[0]["data"]
        assert {len(trace["x"]) for trace in drawn[1:]} == {int(poles[1])}
    fits = found.coefficient_table.set_index("Method")["Fit, %"]
    lead = fits.drop(BASELINE).max() - fits[BASELINE]
    assert ("swarm did better" in found.credit, "did the work" in found.credit) == (lead >= 0.1, lead <= -0.1)
    assert found.as_dict()["held_out_explained_percent" if tested else "explained_percent"] == pytest.approx(stated)


@pytest.mark.parametrize("holdout", [0, 0.3])
@pytest.mark.parametrize("own", [np.sin(TIME / 3.8), TIME / 50, 0.97**TIME], ids=["cycle", "ramp", "decay"])
def test_an_input_without_effect_gets_no_credit(own, holdout):
    found = identify(Measurements(X, 20 + 5 * own + 0.05 * NOISE), holdout=holdout)
    assert found.facts.fitted.fit > 90 and re.match("The input explains (none|only [0-4]%)", found.sentence)
    assert "b = 0" in found.warnings[0] and found.notes == []


def test_a_step_test_is_credited_one_way_round_only():
    step = np.where(TIME < 15, 3600.0, 1600)
    heat = 1000 + 480 * (1 - np.exp(-np.maximum(TIME - 18, 0) / 8)) + 10 * NOISE
    right, swapped = identify(Measurements(step, heat)), identify(Measurements(heat, step))
    assert right.facts.fitted.explained > 70 and right.warnings == []
    assert swapped.sentence.startswith("The input explains none") and "may be swapped" in swapped.warnings[0]
    quiet_end = identify(Measurements(step, heat), holdout=0.2)
    assert "of the fitted output" in quiet_end.sentence and "too little to test" in quiet_end.warnings[0]


def test_a_given_structure_says_when_only_the_mean_input_counts():
    record = Measurements(5 + 0.1 * X, 5 * (1 - 0.95**TIME) + 0.02 * NOISE)
    assert "held at its mean" in identify(record, Structure(1, 1, 0, "identity")).warnings[0]


@pytest.mark.parametrize("seed", range(1, 5))
def test_the_true_structure_is_not_blamed_for_the_noise(seed):
    found = identify(Plant(500, 50.0, seed), Structure(), 0.2, iterations=100)
    assert found.warnings == [] and "noise is so strong" in found.notes[0]


def test_a_wrong_structure_is_blamed():
    assert "The orders" in identify(Plant(500, 0.1, 1), Structure(1, 1), iterations=30).warnings[0]


def as_file(header="time,level,valve", times=TIME, gain=1.0):
    y = lfilter([0, gain], [1, -0.6], X) + 0.01 * NOISE
    rows = [header, *(",".join(map(str, row)) for row in zip(times, y, X, strict=True))]
    return "record.csv", "\n".join(rows).encode(), "text/csv"


def said(app):
    texts = [each.proto.body for each in app.main.get("html")]
    return " ".join(texts + [each.value.replace("\\", "") for each in (*app.main.error, *app.main.warning)])


def test_the_page_keeps_a_links_columns_and_drops_the_last_files_overrides(open_page):
    app = open_page("identify?source=file&model=auto&input=3&output=2&n=2&nonlinearity=identity&iters=2&repeats=1")
    assert "input" in app.query_params and "Ignored" not in said(app)
    app.file_uploader[0].set_value(as_file()).run()
    assert "“valve” is the input" in said(app) and "2 poles" in said(app)

    app.file_uploader[0].set_value(("record.json", b'[{"x": 1}]', "text/plain")).run()
    assert "This is JSON" in said(app) and "explains" not in said(app)

    app.file_uploader[0].set_value(as_file("time,y,x", TIME + 30 * (TIME > 99), 2.0)).run()
    assert field(app.text_input, "Terms in a").value == "" and "n" not in app.query_params
    assert "1 pole," in said(app) and "longest at row 102" in said(app) and "link" not in said(app)


def test_a_link_to_one_file_does_not_set_the_columns_of_another(open_page):
    app = open_page("identify?source=file&record-file=old.csv&model=auto&input=1&output=2&n=2&iters=2&repeats=1")
    assert "Upload “old.csv” again" in said(app)
    app.file_uploader[0].set_value(as_file("time,y,x")).run()
    assert field(app.selectbox, "Input").value == "3" and "1 pole," in said(app)
