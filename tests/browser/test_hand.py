"""The page follows a slider while it is held."""

import contextlib
import re

import numpy as np
from playwright.sync_api import expect

import swarmcore as sc
from swarmcore.algorithms import BUILT_IN
from tests.harness import PLAIN_STREAMLIT, Server

AGENTS = "player.panels[0].state.agents.filter(Boolean).map((agent) => [agent[0], agent[1]])"
INERTIA, AT_20 = "p.w_max", "?algorithm=pso&at=840"


def swarm_at_20(w_max):
    steps = sc.Run(sc.benchmark("rastrigin"), "pso", {"w_max": w_max}, max_evals=3000, seed=1)
    return next(step for step in steps if step.iteration == 20).positions.tolist()


def shows(tab, w_max):
    tab.until(f"JSON.stringify({AGENTS}) === JSON.stringify({swarm_at_20(w_max)})")


def follows_a_held_slider(tab):
    before = tab.drawn().finding.inner_text()
    curve = tab.read("[...player.record.curves.runs[0].y]")
    w_max = tab.hold(INERTIA, 0.2)
    shows(tab, w_max)
    assert w_max < 0.5 and "p.w_max=0.9" in tab.page.url
    assert tab.finding.inner_text() != before and tab.read("[...player.record.curves.runs[0].y]") != curve
    assert tab.read("player.panels[0].state.move.numbers.w") < 0.5
    held = tab.finding.inner_text()
    tab.page.mouse.up()
    tab.page.wait_for_url(re.compile(rf"p\.w_max={w_max}&.*at=840"))
    assert tab.finding.inner_text() == held and tab.read(AGENTS) == swarm_at_20(w_max)


def test_the_swarm_the_curve_and_the_sentence_follow_a_held_slider(revisit):
    follows_a_held_slider(revisit(AT_20))


def test_they_do_under_plain_streamlit_too(visit, tmp_path):
    with contextlib.closing(Server(tmp_path, command=PLAIN_STREAMLIT)) as server:
        tab = visit(AT_20, at=server)
        follows_a_held_slider(tab)
        expect(tab.slider(INERTIA)).to_have_attribute("data-curve", "drawn")
        tab.page.goto("about:blank")


def test_keys_and_a_typed_value_move_a_slider_and_its_link(revisit):
    tab = revisit(AT_20).drawn()
    tab.slider(INERTIA).get_by_role("slider").focus()
    for _ in range(3):
        tab.page.keyboard.press("ArrowLeft")
    tab.page.wait_for_url(re.compile(r"p\.w_max=0\.87&.*at=840"))
    shows(tab, 0.87)
    typed = tab.slider(INERTIA).get_by_role("textbox")
    typed.fill("-2.5")
    typed.press("Enter")
    shows(tab, -2.5)
    typed.fill("lots")
    typed.press("Enter")
    expect(tab.page.get_by_role("alert")).to_contain_text("lots")
    expect(typed).to_have_value("-2.5")


def test_a_finger_moves_a_slider(revisit):
    tab = revisit(AT_20).drawn()
    slider, screen = tab.slider(INERTIA).get_by_role("slider"), tab.page.context.new_cdp_session(tab.page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    box = slider.bounding_box()
    for kind, share in (("touchStart", 0.59), ("touchMove", 0.45), ("touchMove", 0.3)):
        point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] - 8}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(slider).to_have_value(re.compile(r"^0\.[34]"))
    shows(tab, w_max := float(slider.input_value()))
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.page.wait_for_url(re.compile(rf"p\.w_max={w_max}&"))
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": False})


def test_a_slow_run_waits_for_the_release(revisit):
    tab = revisit("?algorithm=pso&evals=4000000").drawn()
    before = tab.read("player.record.id")
    tab.hold(INERTIA, 0.2)
    expect(tab.slider(INERTIA)).to_contain_text("Let go to run")
    assert tab.read("player.record.id") == before
    tab.page.mouse.up()
    tab.until(f"player.record.id !== '{before}'")


def test_a_lesson_follows_its_control(revisit):
    tab = revisit("learn?lesson=bee&guess=2").drawn()
    before = tab.read("player.record.id")
    limit = tab.hold("c.limit", 0.7)
    expect(tab.page.locator(".sl-answer")).to_contain_text(f"of {limit:g} the colony sent")
    tab.until(f"player.record.id !== '{before}'")
    assert "c.limit=2" in tab.page.url
    tab.page.mouse.up()
    tab.page.wait_for_url(re.compile(rf"c\.limit={limit:g}"))


def test_a_replay_in_the_browser_gives_every_algorithms_population(revisit):
    tab = revisit("?seed=1").drawn()
    for algorithm in BUILT_IN:
        tab.follow(f"?algorithm={algorithm.key}&evals=700&at=999999")
        tab.until(f"player.record.setting.includes(\"'{algorithm.key}'\") && player.position === player.lead.length")
        *_, last = sc.Run(sc.benchmark("rastrigin"), algorithm.key, max_evals=700, seed=1)
        np.testing.assert_array_equal(tab.read(AGENTS), last.positions, algorithm.key)
        assert tab.read("[...player.panels[0].state.best]") == [*last.best_x, last.best_f]
