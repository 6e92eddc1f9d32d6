import contextlib
import re
import sqlite3
import time
from urllib.parse import parse_qs, quote, urlparse
from xml.etree import ElementTree

from playwright.sync_api import expect

import swarmcore as sc

CHART = "document.querySelector('.sl-chart')"
LONG_STUDY = "compare?mode=study&functions=rastrigin&dim=30&evals=150000&runs=2000&seed=77"


def runs_done(tab):
    return int(
        re.search(r"([\d,]+) of", tab.page.get_by_text(re.compile("of 4,000 runs")).inner_text())[1].replace(",", "")
    )


def test_the_full_k_study_finds_that_k_matters(revisit):
    tab = revisit("tune?mode=sweep").finished()
    expect(tab.finding).to_contain_text("K matters on")
    chart = tab.page.locator(".sl-chart").first.bounding_box()
    assert chart["y"] + chart["height"] < tab.page.viewport_size["height"]
    tab.button("Run at the paper's full size").click()
    tab.page.wait_for_function("location.search.includes('runs=30')")
    expect(tab.button("Cancel")).to_be_visible()
    assert tab.finished().finding.inner_text() == "K matters on all 5 functions."
    worse = tab.page.get_by_text("K = 80 is worse on").inner_text().partition("K = 80 is worse on")[2].split(". ")[0]
    for function in ("Sphere", "Ackley", "Rastrigin"):
        assert function in worse or "all 5 functions" in worse
    expect(tab.page.get_by_text("Recommended: K = ")).to_be_visible()


def test_a_long_study_waits_to_be_asked_keeps_its_zoom_and_resumes(visit, revisit):
    link = LONG_STUDY.replace("150000", "600000")  # far outlasts this test
    tab = visit(link)
    expect(tab.page.get_by_text("4,000 runs will take about")).to_be_visible()
    tab.page.get_by_role("button", name=re.compile(r"\bRun$")).click()
    expect(tab.finding).to_contain_text("So far")
    tab.drag(tab.page.locator(".sl-chart .nsewdrag"), (0.3, 0.3), (0.6, 0.6))
    zoomed = tab.page.evaluate(f"[...{CHART}._fullLayout.xaxis.range]")
    assert zoomed[0] > 20_000
    tab.page.evaluate(f"window.drawing = {CHART}.querySelector('.main-svg'); window.shown = {CHART}.data")
    tab.page.wait_for_function(f"{CHART}.data !== window.shown")
    assert tab.page.evaluate(f"{CHART}._fullLayout.xaxis.range") == zoomed
    assert tab.page.evaluate("window.drawing.isConnected")

    stranger = revisit(link.replace("rastrigin", "ackley"))
    expect(stranger.page.get_by_text("4,000 runs will take about")).to_be_visible()
    expect(stranger.button("Cancel")).to_be_hidden()
    stranger.follow("?seed=1").drawn()

    tab.button("Cancel").click()
    expect(tab.button("Resume")).to_be_visible()
    done = runs_done(tab)
    tab.page.reload()
    assert 0 < done <= runs_done(tab) < 4000
    tab.button("Resume").click()
    expect(tab.button("Cancel")).to_be_visible()
    tab.button("Cancel").click()


def test_closing_a_tab_stops_its_study(visit, server):
    def stored():
        with contextlib.closing(sqlite3.connect(server.log.with_name("runs.sqlite"))) as db:
            return db.execute("SELECT count(*) FROM runs").fetchone()[0]

    tab = visit(LONG_STUDY.replace("seed=77", "seed=78"))
    start = tab.page.get_by_role("button", name=re.compile(r"\bRun$"))
    expect(start).to_be_visible()
    counts = [stored()]
    start.click()
    expect(tab.finding).to_contain_text("So far")
    tab.page.close()
    while len(counts) < 3 or counts[-1] != counts[-2]:
        counts.append(stored())
        time.sleep(1.5)
    assert 0 < counts[-1] - counts[0] < 4000


def test_updates_in_quick_succession_do_not_break_a_chart(visit, revisit, tmp_path):
    tab = revisit("compare?mode=study&runs=3&view=export").finished()
    report = visit(tab.download(tab.button("HTML report"), tmp_path).as_uri(), offline=True)
    expect(report.page.locator(".sl-chart .boxlayer .point")).to_have_count(18)
    report.update_and_release()


def test_a_heat_map_cell_opens_in_explore(revisit):
    tab = revisit("tune?functions=sphere&dim=2&evals=500&levels=5,50&parameter2=colony&levels2=10,20").finished()
    cells = tab.page.locator(".sl-chart .nsewdrag").first
    box = cells.bounding_box()
    place = {"x": 0.25 * box["width"], "y": 0.25 * box["height"]}
    tab.hover_for("Click to open in Explore", cells, position=place)
    with tab.page.context.expect_page() as opened:
        cells.click(position=place, force=True)
    expect(opened.value.locator(".sl-finding")).to_contain_text("Memetic CABC reaches")
    query = parse_qs(urlparse(opened.value.url).query)
    assert (query["p.K"], query["p.colony"], query["function"]) == (["50"], ["10"], ["sphere"])


def test_a_trial_of_a_search_opens_in_explore(revisit):
    tab = revisit("tune?mode=best&functions=sphere&dim=2&evals=200&trials=8&runs=1&search.particles=11").finished()
    dot = tab.page.locator(".sl-chart .points path").first
    tab.hover_for("Trial 1:", dot)
    with tab.page.context.expect_page() as opened:
        dot.click(force=True)
    query = parse_qs(urlparse(opened.value.url).query)
    opened.value.close()
    assert (query["algorithm"], query["p.particles"], query["evals"]) == (["pso"], ["11"], ["200"])


def test_a_label_stays_text_and_a_saved_study_reopens(visit, revisit, tmp_path):
    label = "<b>A</b> *&* $x$"
    tab = revisit(f"compare?mode=study&runs=4&functions=sphere&a1-label={quote(label)}").finished()
    expect(tab.page.locator(".sl-charts .sl-legend")).to_contain_text(label)
    expect(tab.page.get_by_role("cell", name=label, exact=True)).to_be_visible()
    tab.page.locator(".sl-chart").hover()
    assert (
        label
        in ElementTree.parse(tab.download(tab.page.get_by_label("Download as SVG"), tmp_path)).getroot().itertext()
    )
    assert tab.download(tab.page.get_by_label("Download as PNG"), tmp_path).read_bytes().startswith(b"\x89PNG")
    tab.choose("Export")
    saved = tab.download(tab.button("Study file"), tmp_path)
    assert len(sc.load_study(saved).records) == 8

    # Plotly comes late, so three charts and then the saved study's one are waiting for it.
    held = []
    other = visit("compare?mode=study&runs=2", routes=[("**/plotly.min.js", lambda route: held.append(route))])
    expect(other.finished().page.locator('script[src$="plotly.min.js"]')).to_be_attached()
    while not held:
        other.page.wait_for_timeout(50)
    other.choose("Open a study, or your own results")
    other.upload("Open a saved study", "study.json", saved.read_bytes())
    expect(other.finding).to_have_text(tab.finding.inner_text())
    expect(other.page.get_by_role("cell", name=label, exact=True)).to_be_visible()
    held[0].continue_()
    expect(other.page.locator(".sl-chart.js-plotly-plot")).to_have_count(1)
    expect(other.page.locator(".sl-charts .sl-legend")).to_contain_text(label)


def test_own_results_join_the_comparison_for_their_owner_alone(visit, revisit):
    link = "compare?mode=study&runs=5&functions=sphere"
    tab = visit(link).finished()
    tab.page.wait_for_function("location.search.includes('seed=')")  # The page has completed its link.
    tab.choose("Open a study, or your own results")
    rows = "".join(f"mine;sphere;{run},5\r\n" for run in range(5))
    tab.upload("Your own results", "mine.csv", f"algorithm;function;value\r\n{rows}".encode("utf-16"))
    expect(tab.page.get_by_role("row").filter(has_text="mine")).to_contain_text("2.5")
    expect(revisit(link).finished().page.get_by_role("row").filter(has_text="mine")).to_have_count(0)
