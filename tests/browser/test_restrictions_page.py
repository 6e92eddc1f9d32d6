import re
from urllib.parse import parse_qs, urlparse

import pytest
from playwright.sync_api import expect

import swarmcore as sc


def start_in_link(tab):
    text = parse_qs(urlparse(tab.page.url).query).get("x0", [""])[0]
    return [float(each) for each in text.split(",") if each]


def on_screen(tab, x, y):
    corner = tab.page.locator(".sl-map").bounding_box()
    across, down = tab.read(f"(axes => [axes.x({x}), axes.y({y})])(player.panels[0].map.plot.axes())")
    return corner["x"] + across, corner["y"] + down


def test_a_click_places_the_start_and_a_zoom_does_not(revisit):
    tab = revisit("?function=rastrigin&algorithm=de&evals=200&at=1").drawn()
    mouse, handle = tab.page.mouse, tab.page.locator(".sl-start")
    tab.drag(tab.page.locator(".sl-map"), (0.2, 0.1), (0.9, 0.8))
    tab.until("player.settings.zoom")
    tab.page.wait_for_timeout(400)
    mouse.dblclick(*on_screen(tab, 2, 2))
    tab.until("!player.settings.zoom").page.wait_for_timeout(500)
    expect(handle).to_be_hidden()
    mouse.click(*on_screen(tab, 3, -2))
    tab.page.wait_for_url(re.compile("x0="))
    assert start_in_link(tab) == pytest.approx([3, -2], abs=0.03)
    expect(tab.sentence).to_contain_text("it was given, not drawn")
    expect(tab.sentence.locator(".sl-equation")).to_have_count(0)
    mouse.down()
    mouse.move(*on_screen(tab, 7, 1), steps=2)
    tab.until("player.lead.starts[0][0] === 5.12")  # while it is still held
    mouse.up()
    tab.page.wait_for_url(re.compile("x0=5.12"))
    handle.press("Delete")
    tab.until("!player.lead.starts.length && !location.search.includes('x0')")
    tab.button("Set a start").press("Enter")
    expect(handle).to_be_focused()
    tab.page.wait_for_url(re.compile("x0="))


def test_each_verdict_gives_the_engines_violations_and_the_rule_that_decided(revisit):
    tab = revisit("?function=formula&formula=x%2By&constraints=x*y>=3&integrality=x1&algorithm=de&evals=90&at=60")
    shown = tab.drawn().read(
        """Array.from({ length: 40 }, (_, place) => {
            const { narration, recording } = player.panels[0];
            narration.draw(recording.state(51 + place), recording, player.theme, { explaining: true });
            return narration.outcome.textContent;
        })"""
    )
    problem = sc.formula("x+y", constraints="x*y>=3", integrality=[True, False])
    moves = [move for step in sc.Run(problem, "de", max_evals=90, seed=1, record=True) for move in step.moves][50:]
    for text, move in zip(shown, moves, strict=True):
        broken = [each for each in (move.previous_violation, move.violation) if each]
        said = [float(each) for each in re.findall(r"violation of ([\d.]+\d|\d)", text)]
        assert said == pytest.approx(broken, rel=6e-3)
        assert ("Feasible beats" in text, "Neither is feasible" in text) == (len(broken) == 1, len(broken) == 2)
        assert "Rounded" not in text or f"to {move.candidate[0]:.0f}.".replace("-", "−") in text
    assert all(any(words in text for text in shown) for words in ("Rounded", "Feasible beats", "violation wins"))
