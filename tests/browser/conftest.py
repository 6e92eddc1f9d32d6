import contextlib
import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.visit import Visit
from tests.harness import FULL_BROWSERS, HEADLESS_SHELL, PROJECTOR, Server, chromium

PATIENCE_MS = int(os.environ.get("PATIENCE", 90)) * 1000
BLANK_PAGE = "identify?source=file"
expect.set_options(timeout=PATIENCE_MS)


def new_page(browser, moving=False, **options):
    options = {"viewport": PROJECTOR, "reduced_motion": "no-preference" if moving else "reduce"} | options
    context = browser.new_context(**options)
    context.set_default_timeout(PATIENCE_MS)
    return context.new_page()


def photograph(tab, name):
    if (folder := os.environ.get("SCREENSHOTS")) and not tab.page.is_closed():
        tab.page.screenshot(path=Path(folder) / f"{re.sub(r'[^a-z0-9]+', '-', name)}.png")


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with contextlib.closing(Server(tmp_path_factory.mktemp("server"))) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="package")
def browser():
    with chromium((HEADLESS_SHELL, *FULL_BROWSERS)) as launched:
        yield launched


@pytest.fixture
def visit(browser, request):
    """Opens a link as a new visitor. Any console error, or request to another host, fails the test."""
    visits = []

    def open_link(link="", at=None, routes=(), **options):
        page = new_page(browser, **options)
        for pattern, handler in routes:
            page.context.route(pattern, handler)
        base = "" if "://" in link else (at or request.getfixturevalue("server")).url
        visits.append(Visit(page, base + link))
        return visits[-1]

    yield open_link
    for place, each in enumerate(visits):
        photograph(each, f"{request.node.name}{place}")
        each.page.context.close()
    assert [fault for each in visits for fault in each.faults] == []


def wait_until_blank(page):
    """Each of these lasts once it holds, so a slow machine cannot miss it."""
    expect(page.get_by_text("Upload a record in the sidebar")).to_be_visible()
    expect(page).to_have_url(re.compile(re.escape(f"{BLANK_PAGE}&")))  # the page has completed its link
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator(".sl-root")).to_have_class([re.compile("sl-algorithms")])  # its own picker, and no other view


@pytest.fixture(scope="package")
def free_tabs(browser, server):
    """Holds the shared tab between tests."""
    tabs = []
    yield tabs
    for tab in tabs:
        tab.page.context.close()


@pytest.fixture
def revisit(browser, server, free_tabs, request):
    """Follows a link in a tab that tests share, since loading the app costs more than most of them.

    A page remembers its settings, so a link should name at least one. After a failure, the next test gets a new tab.
    """
    tab = free_tabs.pop() if free_tabs else Visit(new_page(browser), server.url + BLANK_PAGE)
    failures = request.session.testsfailed

    def follow(link, moving=False):
        tab.page.emulate_media(reduced_motion="no-preference" if moving else "reduce")
        return tab.follow(link)

    try:
        wait_until_blank(tab.page)
        yield follow
        photograph(tab, request.node.name)
        if request.session.testsfailed == failures:
            wait_until_blank(follow(BLANK_PAGE).page)
            assert tab.faults == []
            free_tabs.append(tab)
    finally:
        if not free_tabs:
            tab.page.context.close()
