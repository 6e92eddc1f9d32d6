"""A notebook run by a real Jupyter kernel, saved, read again, and its outputs shown in Chromium."""

import os

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from tests.harness import ROOT

CELLS = {
    "imports": """
import sys, time
import dashboard
assert not {"swarmcore", "numpy", "plotly"} & set(sys.modules)
import swarmcore as sc
from dashboard import animate, plot
from swarmcore import waiting
own = sc.Problem(lambda x: x @ x, [(-2, 3)] * 2, name="<b>mine</b>", optimum_f=0)
""",
    "first": "animate(own, 'pso', {'c1': 1.5}, max_evals=400, seed=1)",
    "second": "animate(sc.benchmark('ackley', dim=3), 'abc', max_evals=300, seed=2)",
    "figure": "plot(sc.optimize(own, 'pso', max_evals=400, seed=1))",
    "brief": """
waiting.PATIENCE = 1e6
sc.optimize(own, 'pso', max_evals=400, seed=1, callback=lambda _: time.sleep(0.04))
""",
    "long": """
waiting.PATIENCE, waiting.PERIOD = 0, 0.01
def until_shown(x):
    while not sys.modules["swarmcore.waiting"]._bar.wait.shown:
        time.sleep(0.01)
    return x @ x
slow = sc.Problem(until_shown, own.bounds, name=own.name, optimum_f=0)
print("mine")
sc.run_study({"algorithms": ["pso"], "problems": [slow], "runs": 2, "max_evals": 50}, workers=1)
sc.optimize(slow, 'pso', max_evals=400, seed=1)
""",
    "optuna": "import swarmcore.tuning.proposals",
    "interrupted": """
import signal
sc.optimize(own, 'pso', seed=1, callback=lambda _: signal.raise_signal(signal.SIGINT))
""",
    "kept": "sys.last_value.result",
    "modules": "'streamlit' in sys.modules",
}


class Client(NotebookClient):
    """Keeps what was shown on the way, too."""

    def process_message(self, message, cell, index):
        if message["msg_type"] in ("display_data", "update_display_data"):
            cell.metadata.setdefault("shown", []).append(message["content"]["data"].get("text/plain", ""))
        return super().process_message(message, cell, index)


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebook")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    own = {"SWARMLAB_STORE": str(folder / "runs.sqlite"), "IPYTHONDIR": str(folder), "PYTHONPATH": str(ROOT)}
    Client(notebook, kernel_name="python3", allow_error_names=["KeyboardInterrupt"]).execute(
        env=os.environ | own, cwd=folder
    )
    nbformat.write(notebook, folder / "saved.ipynb")
    return dict(zip(CELLS, nbformat.read(folder / "saved.ipynb", 4).cells, strict=True))


def test_nothing_warns_and_streamlit_is_never_loaded(cells):
    assert [each for cell in cells.values() for each in cell.outputs if each.get("name") == "stderr"] == []
    assert cells["modules"].outputs[0].data["text/plain"] == "False"
    assert "application/vnd.plotly.v1+json" in cells["figure"].outputs[-1].data


def test_long_work_shows_progress_and_leaves_only_its_result(cells):
    (result,) = cells["brief"].outputs
    shown = cells["long"].metadata["shown"]
    assert "0 of 2 runs" in shown and any("evaluations" in each for each in shown)
    printed, bar, again = cells["long"].outputs
    assert (printed.text, bar.data, again.data) == ("mine\n", {}, result.data)


def test_an_interrupted_run_says_how_to_get_its_result(cells):
    assert "sys.last_value.result" in "".join(cells["interrupted"].outputs[-1].traceback)
    assert "The best of 80 evaluations" in cells["kept"].outputs[0].data["text/html"]


def test_two_saved_animations_play_apart_with_no_kernel_and_no_network(cells, visit, tmp_path):
    outputs = [cells[name].outputs[-1].data["text/html"] for name in ("first", "second", "brief")]
    assert max(map(len, outputs)) < 1.5e6
    page = tmp_path / "notebook.html"
    page.write_text(f'<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">{"".join(outputs)}', "utf-8")
    tab = visit(page.as_uri(), offline=True).page
    expect(tab.get_by_text("<b>mine</b>")).to_have_count(2)
    first, second = (tab.frame_locator(f"iframe >> nth={place}") for place in (0, 1))
    first.locator(".sl-player").press("End")
    expect(first.locator(".sl-counter")).to_have_text("400 of 400 evaluations")
    tab.locator("iframe").last.scroll_into_view_if_needed()
    expect(second.locator(".sl-counter")).to_contain_text(" of 300 evaluations")
    expect(second.locator(".sl-counter")).not_to_contain_text("300 of")
    tab.set_viewport_size({"width": 600, "height": 768})
    tab.wait_for_function(
        """[...document.querySelectorAll('iframe')].every(({ clientHeight, contentDocument }) =>
            clientHeight > 700 && clientHeight >= contentDocument.body.offsetHeight)"""
    )
    advice = tab.get_by_text("trust the notebook")
    tab.locator("iframe").last.evaluate("frame => frame.remove()")  # as Jupyter does to an untrusted output
    expect(advice.first).to_be_hidden()
    expect(advice.last).to_be_visible()
