import contextlib
import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.visit import Visit
from tests.harness import PROJECTOR, Server, chromium

PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with contextlib.closing(Server(tmp_path_factory.mktemp("server"))) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, request):
    """Opens a link as a new visitor. Any console error, or request to another host, fails the test.

    With SCREENSHOTS set to a folder, each visit's last state is saved there.
    """
    visits = []

    def open_link(link="", moving=False, at=None, **options):
        options = {"viewport": PROJECTOR, "reduced_motion": "no-preference" if moving else "reduce"} | options
        context = browser.new_context(**options)
        context.set_default_timeout(PATIENCE_MS)
        base = "" if "://" in link else (at or request.getfixturevalue("server")).url
        visits.append(Visit(context.new_page(), base + link))
        return visits[-1]

    yield open_link
    for place, each in enumerate(visits):
        if (folder := os.environ.get("SCREENSHOTS")) and not each.page.is_closed():
            each.page.screenshot(path=Path(folder) / f"{re.sub(r'[^a-z0-9]+', '-', request.node.name)}{place}.png")
        each.page.context.close()
    assert [fault for each in visits for fault in each.faults] == []
