"""What must be in sight, what a link and a download keep of it, and what a finger does."""

import re

from playwright.sync_api import expect

from tests.browser.test_picture import opened
from tests.harness import PHONE


def test_curves_moves_and_the_lit_step_fit_a_projector(revisit):
    tab = revisit("compare?count=3&function=sphere&target=0.01&at=9999").drawn()
    expect(tab.page.locator(".sl-finish").first).to_have_text(re.compile(r"target at \d+"))
    pixel = """(({ convergence: { canvas } }, axes, { runs: [run], target }, share) => [...canvas.getContext("2d")
        .getImageData(axes.x(share * run.end.evaluations), axes.y(share > 1 ? run.y.at(-1) : target.y), 1, 1).data]
        )(player.layout.curves, player.layout.curves.convergence.axes(), player.record.curves, %d)"""
    assert tab.read(pixel % 1) == [230, 159, 0, 255] and tab.read(pixel % 2)[3] == 0  # a mark, and no line past it
    for link in ("compare?count=2&at=99", "compare?count=4&at=99&present=1", "?algorithm=cabc-tabu&at=99&present=1"):
        page = opened(tab, link).page
        for part in page.locator(".sl-convergence, .sl-sentence, .sl-legend:visible, [aria-current=step]").all():
            expect(part).to_be_in_viewport(ratio=0.98)
    expect(page.locator("[aria-current=step]")).to_have_count(1)
    page.locator(".sl-map").click(position={"x": 150, "y": 150})
    assert tab.read("player.layout.controls.start.timer") == 0  # a click that places a start sets it


def test_a_link_and_a_download_keep_the_zoomed_move(visit, revisit, tmp_path):
    tab = revisit("?algorithm=pso&evals=1500&at=205").drawn()
    tab.page.get_by_role("slider", name="Position in the run").fill("8000")
    tab.read("player.position")
    with tab.page.expect_response(lambda reply: re.search(r'"zoom":"-?\d', reply.request.post_data or "")):
        tab.button("Zoom to this move").click()
    seen = "[player.position, player.settings.zoom]"
    link, picture = tab.page.url, tab.read(seen)
    offline = visit(tab.download(tab.button("plays offline"), tmp_path).as_uri(), offline=True).drawn()
    assert offline.read(seen) == picture and offline.read("player.panels[0].map.tile.asked") == picture[1]
    opened(tab, "?evals=100")
    assert opened(tab, link.split("/")[-1]).read(seen) == picture
    expect(tab.page.get_by_role("alert")).to_have_count(0)


def test_the_end_of_a_run_shows_its_best_point_and_the_key_and_ring_stay_true(revisit):
    tab = revisit("?algorithm=pso&function=sphere&x0=-60,60&at=99999").drawn()
    expect(tab.page.locator(".sl-point code")).to_be_in_viewport(ratio=1)
    inset = tab.read("(({ left, top }) => [left, top])(player.panels[0].map.magnifier.axes)")
    assert max(inset) > 200  # it has left the start's corner
    expect(tab.page.locator(".sl-start")).to_be_visible()
    tab.choose("3-D")
    expect(tab.page.locator(".sl-key i").first).to_have_css("background-color", "rgb(47, 85, 151)")


def test_on_a_phone_a_tap_shuts_the_drawer_and_a_swipe_scrolls(visit):
    tab = visit("?evals=200", viewport=PHONE, has_touch=True, is_mobile=True).drawn()
    page, drawer = tab.page, tab.page.get_by_test_id("stSidebar")
    box = page.locator(".sl-map").bounding_box()
    middle = box["y"] + 0.7 * box["height"]  # clear of the optimum's handle
    page.get_by_test_id("stExpandSidebarButton").tap()
    expect(drawer).to_be_in_viewport(ratio=0.99)
    page.touchscreen.tap(335, middle)
    expect(drawer).not_to_be_in_viewport(ratio=0.05)
    screen = page.context.new_cdp_session(page)
    screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": 200, "y": middle}]})
    for step in range(1, 7):
        point = {"x": 200 + 4 * step, "y": middle - 20 * step}
        screen.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop > 50")
    assert tab.read("[player.settings.zoom, player.layout.controls.start.timer]") == [None, 0]
