"""A rerun paper's words, against its tables, over random verdicts and flips."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from dashboard import visitor
from dashboard.views import replication
from dashboard.views.blocks import Table
from swarmcore.papers.catalogue import find_paper
from swarmcore.papers.replication import Rerun
from swarmcore.studies.job import Job
from swarmcore.studies.runs import RunRecord
from tests.ui.reading import bare_keys, field, readable

CLAIMS = {"holds": "reproduces?(?! in|s)", "holds in part": "reproduces? in part", "does not hold": "do(?:es)? not"}
FIGURES = {
    "matches": "match",
    "near": "comes? near",
    "better": r"\w+ better",
    "worse": r"\w+ worse",
    "differs": "differ",
}


def small(key):
    """The paper with six runs a case, which still gets verdicts."""
    paper = find_paper(key)
    return replace(paper, experiments=[replace(each, study={**each.study, "runs": 6}) for each in paper.experiments])


def made_up(rerun, rng):
    levels, results = {}, {}
    for task in rerun.tasks:
        level = levels.setdefault((task.config, task.problem), rng.choice([-40, -1, 0, 1]))
        final = 10 ** (level + 0.3 * rng.normal())
        history = np.array([[1, 0, 1e6], [100, 10, final]])
        results[task.key] = RunRecord(final, 100, 10, 0, np.zeros(task.problem.dim), history)
    return rerun.collect(results)


def counted(text, patterns):
    return Counter({key: int(count) for key, each in patterns.items() for count in re.findall(rf"(\d+) {each}", text)})


@pytest.mark.parametrize("key", ["bee-ant", "resilient"])
def test_the_counts_are_those_of_the_tables(key):
    paper, rng = small(key), np.random.default_rng(1)
    for rerun in [Rerun(paper, flip=flip) for flip in (None, *paper.flips)] * 2:
        found = made_up(rerun, rng)
        claims, figures = found.claims_table, Counter(found.published_table.verdict)
        del figures["not run"]
        assert counted(found.sentence, CLAIMS) == Counter(claims.Verdict) and f"{len(claims)} claims" in found.sentence
        assert counted(" ".join(found.notes), FIGURES) == figures
        assert ("flip" in found.sentence) == bool(rerun.flip) and len(found.sentence.split()) <= 22
        if rerun.flip:
            table, overturned = found.flip_table, (claims.Verdict != claims["Without the flip"]).sum()
            marks = Counter(table["Flipped is"][table["Flipped is"] != "same"])
            assert (
                counted(found.flip_sentence, {key: rf"(?:of \d+ cases )?{key}" for key in ("better", "worse")}) == marks
            )
            assert f"{len(table)} cases" in found.flip_sentence and f"{overturned or 'no'} claim" in found.flip_notes[0]
            decided = table[table["Flipped is"] != "same"]
            assert ((decided.Flipped < decided["Without the flip"]) == (decided["Flipped is"] == "better")).all()


def test_each_experiment_says_which_of_its_runs_are_flipped():
    paper = small("memetic")
    found = made_up(Rerun(paper, True, paper.flip("objective")), np.random.default_rng(2))
    duel, sweep = (each.key for each in paper.experiments)
    assert found.flip_note(duel).endswith("only to the runs of abc.") and "does not apply" in found.flip_note(sweep)
    table = found.table(duel).query("Statistic == 'mean'")
    assert set(table.Algorithm[table["Ours, with the flip"] != table["Ours, without the flip"]]) == {"abc"}
    assert found.table(sweep).equals(found.unflipped.table(sweep))


def test_a_flip_keeps_the_size_and_opens_its_own_tab(open_page, monkeypatch):
    monkeypatch.setattr(visitor.Work, "start", lambda work: None)
    monkeypatch.setattr(Job, "wait", lambda job, seconds=None: None)
    app = open_page("papers?paper=memetic")
    for flip in find_paper("memetic").flips:
        field(app.selectbox, "Flip one thing").set_value(flip.key).run()
        assert [field(app.get("button_group"), label).value for label in ("Size", "View")] == ["full", "flip"]


def test_the_flips_table_stands_only_in_its_tab(open_page, mounted):
    app = open_page("papers?size=quick&paper=bee-ant&flip=no-bees")
    assert "Flipped is" in " ".join(readable(app, mounted)) and not bare_keys(app, mounted)
    text = " ".join(readable(field(app.get("button_group"), "View").set_value("table-3").run(), mounted))
    assert "Flipped is" not in text and "The flip applies only to" in text and not bare_keys(app, mounted)


def test_a_paper_shows_names_and_downloads_keys():
    paper = small("tabu")
    found = made_up(Rerun(paper, flip=paper.flip("no-list")), np.random.default_rng(3))
    blocks = [*replication.experiment(found, "table-2"), *replication.claims(found), *replication.flip(found)]
    for table in [block for block in blocks if isinstance(block, Table)][:3]:
        shown, saved = table.frame.to_csv(), table.for_download().to_csv()
        assert "colony=" in saved and "colony=" not in shown and "cabc-tabu" not in shown and "Tabu CABC" not in saved
