import logging
import sys

import plotly.graph_objects as go
import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest, local_script_runner

from dashboard import readiness, visitor
from dashboard.widgets import browser
from swarmcore.studies.job import Job
from tests.harness import ROOT


@pytest.fixture
def mounted(monkeypatch):
    """What the page hands to the browser. Plotly's own schema checks each figure."""
    records = []

    def mount(key, record):
        browser.pack(record)
        records.append(record)
        for figure in record.get("figures", ()):
            go.Figure(figure)

    monkeypatch.setattr(browser, "mount", mount)
    return records


@pytest.fixture
def app_test(monkeypatch):
    """Spares AppTest two costs, and undoes what it leaves behind."""
    # Each AppTest would search every installed package for components. Ours is declared by the page.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    poll = local_script_runner.require_widgets_deltas

    def wait_for_script(runner, timeout):
        """AppTest would look every millisecond, and take the GIL from the script each time."""
        runner._script_thread.join(timeout)
        if not runner.script_stopped():
            poll(runner, 0)  # raises its own error for a timeout

    monkeypatch.setattr(local_script_runner, "require_widgets_deltas", wait_for_script)
    # Streamlit leaves app.py as __main__, which a spawned process would run again.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def open_page(monkeypatch, mounted, caplog, app_test):
    """Each job that starts is waited for, so one run of the script shows the finished page."""
    wait = Job.wait
    monkeypatch.setattr(Job, "wait", lambda job, seconds=None: wait(job, 200))
    monkeypatch.setattr(readiness, "prepare_the_rest", lambda: None)

    def opened(link):
        name, _, query = link.partition("?")
        app = AppTest.from_file(ROOT / "dashboard" / "app.py", default_timeout=200)
        app.query_params.update(pair.split("=", 1) for pair in query.split("&") if pair)
        if name:
            app.switch_page(f"app_pages/{name}.py")
        assert not app.run().exception
        return app

    yield opened
    visitor.shut_down()
    assert [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR] == []
