import numpy as np
import pytest
from PIL import Image, ImageChops
from playwright.sync_api import expect

import swarmcore as sc

AGENTS = "player.panels[0].state.agents.map((agent) => [...agent])"
WINDOW = "player.panels[0].map.plot.axes().window"
BEE_ORANGE = [230, 159, 0, 255]


def test_the_front_page_opens_on_moving_bees_and_fits_a_projector(visit):
    tab = visit(moving=True).drawn()
    start = tab.read(AGENTS)
    tab.until("player.position > 200")
    assert tab.read(AGENTS) != start
    expect(tab.finding).to_contain_text("ABC reaches an error of")
    pixels = "player.panels[0].map.plot.backdrop.getContext('2d').getImageData(100, 100, 300, 1).data"
    assert tab.read(f"new Set(new Uint32Array({pixels}.buffer)).size") > 3
    box = tab.page.locator(".sl-player").bounding_box()
    assert box["y"] + box["height"] <= 768
    tab.button("Pause").click()
    paused = tab.read("player.position")
    tab.page.wait_for_timeout(300)
    assert tab.read("player.position") == paused


def test_steps_draw_the_population_that_the_engine_has(revisit):
    steps = list(sc.Run(sc.benchmark("rastrigin", 2), "abc", max_evals=3000, seed=1))
    tab = revisit("?seed=1").drawn()
    assert tab.read("player.playing") is False  # this visitor asks for reduced motion
    tab.page.keyboard.press("i")
    for _ in range(3):
        tab.page.keyboard.press("ArrowRight")
    tab.button("Step back").click()
    step = next(each for each in steps if each.iteration == 2)
    np.testing.assert_allclose(np.array(tab.read(AGENTS))[:, :2], step.positions)
    assert sum(tab.colour_at(point) == BEE_ORANGE for point in step.positions) >= 12  # marks hide the others
    expect(tab.page.locator(".sl-counter")).to_have_text("100 of 3,000 evaluations")
    tab.page.keyboard.press("p")
    tab.button("Step forward").click()
    expect(tab.page.locator(".sl-counter")).to_have_text("120 of 3,000 evaluations")
    expect(tab.page.locator(".sl-code li[aria-current]")).to_contain_text("employed")
    tab.page.keyboard.press("m")
    tab.page.keyboard.press("ArrowRight")
    expect(tab.page.locator(".sl-code li[aria-current]")).to_contain_text("Onlookers")


def test_scrubbing_and_zooming(revisit):
    tab = revisit("?seed=1").drawn()
    tab.page.get_by_role("slider", name="Position in the run").fill("5000")
    assert 1400 < tab.read("player.panels[0].state.evaluations") < 1600
    tab.drag(tab.page.locator(".sl-map .sl-plot-area"), (0.35, 0.35), (0.65, 0.65))
    tab.until("player.panels[0].map.tile.asked")
    left, right, bottom, top = tab.read(WINDOW)
    assert (right - left, top - bottom) == pytest.approx((3.07, 3.07), abs=0.2)
    seen = [agent for agent in tab.read(AGENTS) if left < agent[0] < right and bottom < agent[1] < top]
    assert BEE_ORANGE in [tab.colour_at(agent) for agent in seen]
    tab.page.keyboard.press("End")
    assert tab.read(WINDOW) == [left, right, bottom, top]
    tab.button("Whole box").click()
    assert tab.read(WINDOW) == pytest.approx([-5.12, 5.12] * 2)


def test_zooming_to_a_move_frames_its_pulls(revisit):
    tab = revisit("?algorithm=pso&at=2000").drawn()
    tab.button("Zoom to this move").click()
    left, right, bottom, top = tab.read(WINDOW)
    assert right - left < 5
    for x, y, _ in tab.read(
        "(({ origin, candidate }) => [[...origin], [...candidate]])(player.panels[0].state.move.vectors)"
    ):
        assert left < x < right and bottom < y < top


def test_the_tabu_list_can_be_seen_at_work(revisit):
    tab = revisit("?algorithm=cabc-tabu").drawn()
    tab.choose("Tabu list at work")
    tab.until("player.lead.gauges.find(({ label }) => label === 'Tabu refusals').values.at(-1) > 0")
    tab.page.get_by_role("slider", name="Position in the run").fill("5000")
    assert tab.read("player.panels[0].state.memory.length") > 0


def test_a_playing_run_gives_way_to_a_message(revisit):
    tab = revisit("?function=formula&formula=x%2By", moving=True).drawn().until("player.playing")
    tab.type("Formula", "1/0")
    expect(tab.page.get_by_role("alert")).to_contain_text("finite")


def test_the_camera_follows_a_shrinking_swarm_and_the_surface_shows_the_same_frame(revisit):
    tab = revisit("?algorithm=pso&function=sphere").drawn()
    tab.page.keyboard.press("End")
    tab.choose("View")
    tab.choose("Follow the swarm")
    expect(tab.page.locator(".sl-zoom")).to_contain_text("zoom ×")
    left, right, _, _ = tab.read(WINDOW)
    assert right - left < 20
    tab.choose("3-D")
    tab.until("player.panels[0].surface?.shown.length")
    assert tab.read("player.panels[0].surface.shown.map(([x]) => x)") == [agent[0] for agent in tab.read(AGENTS)]
    surface, turn = tab.page.get_by_role("img", name="in 3-D"), "player.panels[0].surface.painted.turn"
    before, agents = tab.read(turn), tab.read(AGENTS)
    tab.drag(surface, (0.3, 0.5), (0.6, 0.5))
    dragged = tab.until(f"{turn} < {before} - 0.5").read(turn)
    surface.press("ArrowLeft")
    assert tab.until(f"{turn} > {dragged}").read(AGENTS) == agents


def test_a_changed_setting_leaves_a_ghost_and_a_link_keeps_the_paused_move(visit, revisit):
    tab = revisit("?seed=1").drawn()
    tab.type("Seed", "5")
    tab.until("player.record.curves.earlier && player.record.curves.band")
    tab.page.locator(".sl-player").focus()
    for _ in range(7):
        tab.page.keyboard.press("ArrowRight")
    tab.page.wait_for_function("location.search.includes('at=27')")
    other = visit(tab.page.url, moving=True).drawn()
    assert other.read("player.playing") is False
    assert other.sentence.inner_text() == tab.sentence.inner_text()
    assert other.read(AGENTS) == tab.read(AGENTS)


def test_one_dimension_is_a_curve_and_ten_are_a_slice(revisit):
    tab = revisit("?dim=1").drawn()
    assert tab.read(WINDOW)[3] > 40  # the vertical axis is f
    tab.type("Dimension", "10")
    expect(tab.page.get_by_text("Slice along x₁ and x₂")).to_be_visible()
    tab.drawn().button("Coordinates").click()
    expect(tab.page.get_by_role("img", name="Parallel coordinates")).to_be_in_viewport()


def test_a_race_keeps_its_panels_at_the_same_evaluation(revisit):
    tab = revisit("compare?count=4").drawn()
    tab.page.get_by_role("slider", name="Position in the run").fill("4000")
    assert tab.read("player.panels.map((panel) => panel.state.evaluations)") == [1200] * 4


def test_an_animation_downloads_as_an_offline_page_and_a_gif(visit, revisit, tmp_path):
    tab = revisit("compare?mode=race").drawn()
    offline = visit(tab.download(tab.button("plays offline"), tmp_path).as_uri(), offline=True).drawn()
    for each in (tab, offline):
        each.button("Step forward").click()
    assert offline.read(AGENTS) == tab.read(AGENTS)
    assert offline.sentence.inner_text() == tab.sentence.inner_text()
    offline.update_and_release()
    with Image.open(tab.download(tab.button("GIF for slides"), tmp_path)) as gif:
        first = gif.convert("RGB")
        gif.seek(20)
        assert ImageChops.difference(first, gif.convert("RGB")).getbbox()
