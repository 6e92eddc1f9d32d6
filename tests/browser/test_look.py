import pytest
from playwright.sync_api import expect

from tests.browser.visit import AT_REST
from tests.harness import PHONE, PROJECTOR

FINDINGS = {
    "explore": "ABC reaches",
    "compare": "On this seed",
    "tune": "K matters",
    "papers?size=quick": "Quick size",
    "identify": "finds a1",
    "learn": "Bees usually leave a food source",
}


@pytest.mark.parametrize(("viewport", "scheme"), [(PROJECTOR, "light"), (PHONE, "dark")], ids=["projector", "phone"])
def test_each_page_opens_on_a_picture_that_fits(visit, viewport, scheme):
    tab = visit("explore", viewport=viewport, color_scheme=scheme).drawn()
    for name, finding in FINDINGS.items():
        expect(tab.follow(name).finding).to_contain_text(finding)
        expect(tab.finished().page.locator(".js-plotly-plot .main-svg, .sl-plot .sl-tick").first).to_be_in_viewport()
        expect(tab.page.get_by_role("alert")).to_have_count(0)
        assert tab.page.get_by_test_id("stMain").evaluate("(main) => main.scrollWidth <= main.clientWidth"), name


def test_presenting_hides_the_controls_and_enlarges_the_type(revisit):
    tab = revisit("?seed=1").drawn()
    size = "(node) => parseFloat(getComputedStyle(node).fontSize)"
    before = tab.sentence.evaluate(size)
    tab.button("Present").click()
    expect(tab.page.get_by_test_id("stSidebar")).to_be_hidden()
    assert tab.sentence.evaluate(size) > 1.15 * before
    tab.button("Exit").click()
    expect(tab.page.get_by_test_id("stSidebar")).to_be_visible()


def test_a_lesson_explains_only_after_a_prediction(revisit):
    tab = revisit("learn?lesson=bee").drawn()
    expect(tab.page.locator(".sl-answer")).to_have_count(0)
    tab.choose("Worse")
    expect(tab.page.locator(".sl-answer")).to_contain_text("As you predicted")
    expect(tab.drawn().page.locator(".sl-map").last).to_be_in_viewport(ratio=1)


def test_settings_survive_a_visit_to_another_page(revisit):
    tab = revisit("?algorithm=pso&seed=9").drawn()
    tab.page.get_by_role("link", name="Learn").click()
    expect(tab.page.get_by_text("Your prediction:")).to_be_visible()
    tab.page.get_by_role("link", name="Explore").click()
    expect(tab.finding).to_contain_text("PSO reaches")
    tab.page.wait_for_function("location.search.includes('seed=9')")


def test_back_undoes_one_change_at_a_time(visit):
    tab = visit("?algorithm=pso").drawn()
    tab.page.wait_for_function("location.search.includes('seed=1')")
    assert tab.page.evaluate("history.length") == 2  # The tab's empty first page, and the link once.
    tab.type("Seed", "5")
    tab.page.wait_for_function("location.search.includes('seed=5')")
    tab.choose("Box, optimum and stopping")
    for label, key in (("Iterations", "iters"), ("Stall", "stall")):
        tab.type(label, "900")
        tab.page.wait_for_function(f"location.search.includes('{key}=900')")
    # While the browser is busy, the server sends both the next page's path and its query.
    click_and_stall = "(link) => { link.click(); for (const end = Date.now() + 1000; Date.now() < end; ); }"
    tab.page.get_by_role("link", name="Learn").evaluate(click_and_stall)
    tab.page.wait_for_function("location.search.includes('lesson=')")
    for seed, filled in (("5", 2), ("5", 1), ("5", 0), ("1", 0)):
        tab.page.wait_for_function(AT_REST)  # A late answer to the last step could rewrite the next one's link.
        tab.page.go_back()
        assert tab.page.url.count("=900") == filled
        expect(tab.page.get_by_role("spinbutton", name="Seed")).to_have_value(seed)
        expect(tab.finding).to_contain_text("PSO reaches")


def test_folded_fields_keep_a_links_values_and_work_once_opened(revisit):
    tab = revisit("?bounds=-1,2&iters=7").drawn()
    tab.choose("Box, optimum and stopping")
    expect(tab.page.get_by_role("textbox", name="Bounds")).to_have_value("-1,2")
    tab.type("Iterations", "9")
    tab.page.wait_for_function("location.search.includes('iters=9')")
    assert tab.drawn().read("player.panels[0].map.plot.axes().window") == pytest.approx([-1, 2, -1, 2])
