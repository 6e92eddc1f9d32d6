"""Saved studies and uploads on Compare and Tune."""

from dataclasses import replace

import pytest

import swarmcore as sc
from swarmcore.results.reading import read_results
from swarmcore.results.saving import with_results
from swarmcore.studies.study_file import study_to_bytes
from tests.ui.reading import bare_keys, field

SIZE = {"problems": [{"function": "ackley", "dim": 3, "bounds": [-7, 7]}], "runs": 4, "max_evals": 333, "seed": 42}
SMALL = "functions=sphere&dim=2&evals=200&runs=3"
PAGES = {"compare": f"compare?mode=study&{SMALL}", "tune": f"tune?{SMALL}"}


@pytest.fixture(scope="module")
def sweep():
    return sc.run_study(SIZE | {"algorithms": [{"algorithm": "abc", "params": {"colony": [10, 20]}}]}, store=False)


def text_of(part):
    shown = [each.proto.body for each in part.get("html") if not each.proto.body.startswith(("<style", "<script"))]
    return " ".join([*shown, *(each.value.replace("\\", "") for each in (*part.warning, *part.error))])


def upload(app, label, name, content):
    return field(app.file_uploader, label).set_value((name, content, "text/plain")).run()


def link_of(app, page):
    return f"{page}?" + "&".join(f"{key}={''.join(text)}" for key, text in app.query_params.items())


@pytest.mark.parametrize("page", PAGES)
def test_a_saved_study_shows_its_settings_resumes_and_is_missed_after_a_reload(open_page, mounted, sweep, page):
    half = replace(sweep, records=dict(list(sweep.records.items())[:5]))
    app = upload(open_page(PAGES[page]), "Open a saved study", "half.json", study_to_bytes(half))
    assert "5 of 8 runs" in text_of(app) and "So far" in text_of(app) and not bare_keys(app, mounted)
    assert not app.sidebar.number_input
    for words in ("Ackley", "dimension 3 · bounds -7, 7", "Runs: 4", "Evaluations: 333", "Seed: 42"):
        assert words in text_of(app.sidebar)
    field(app.button, "Resume").click().run()
    assert "with 8 runs" in text_of(app.run()) and "So far" not in text_of(app)

    reloaded = open_page(link_of(app, page))
    assert "“half.json” is no longer open" in text_of(reloaded) and not reloaded.warning
    upload(reloaded, "Open a saved study", "notes.txt", b"notes")
    assert "“notes.txt” cannot be opened" in text_of(reloaded) and "not a study file" in text_of(reloaded)
    upload(reloaded, "Open a saved study", "half.json", study_to_bytes(half))
    assert "5 of 8 runs" in text_of(reloaded)

    field(app.button, r"Close half\.json").click().run()
    assert "file" not in app.query_params and field(app.number_input, "Runs").value == 3


def test_a_saved_study_brings_its_upload_back_until_another_takes_its_place(open_page, sweep):
    table = b"algorithm,error\n" + b"Mine,1e-9\n" * 9
    saved = study_to_bytes(with_results(sweep, read_results(table, "mine.csv")))
    app = upload(open_page(PAGES["compare"]), "Open a saved study", "study.json", saved)
    assert "Mine beats" in text_of(app) and "uploaded beside it" in text_of(app)
    upload(app, "Your own results", "new.csv", table.replace(b"Mine", b"New"))
    assert "New beats" in text_of(app) and "“new.csv” takes the place" in text_of(app) and "Mine" not in text_of(app)


def test_an_upload_that_a_reload_loses_is_missed(open_page):
    app = upload(open_page(PAGES["compare"]), "Your own results", "mine.csv", b"algorithm,error\nMine,1\nMine,2\n")
    reloaded = open_page(link_of(app, "compare"))
    assert not app.warning and "“mine.csv” are left out" in text_of(reloaded)
    assert not field(reloaded.button, "Go on without it").click().run().warning


def test_an_upload_is_no_link_though_the_browser_sends_an_old_address_with_it(open_page):
    app = open_page(PAGES["compare"])
    app.query_params["error"] = "0.01"  # as from a view that the page has left since
    upload(app, "Your own results", "mine.csv", b"algorithm,error\nMine,1\nMine,2\n")
    assert not app.warning


def test_the_runs_view_gives_the_chosen_run_s_best_point(open_page):
    app = open_page("compare?mode=study&functions=spring&evals=500&runs=2&view=runs")
    first = text_of(app)
    assert "wire diameter = 0." in first and "surge frequency" in first
    assert text_of(field(app.number_input, "Run").set_value(2).run()) != first
