from urllib.parse import parse_qs, urlparse

import pytest
from playwright.sync_api import expect

from dashboard.lessons.lesson import all_lessons
from tests.harness import PROJECTOR

SQUARES = """player.panels.slice(0, 2).map(({ map }) => {
    const [{ left, top, width, height }, page] = [map.plot.axes(), map.node.getBoundingClientRect()];
    return { x: page.left + left, y: page.top + top, width, height };
})"""
ERROR = "player.record.curves.runs[0].y.at(-1)"
OPTIMUM = "player.lead.optima[0]"


def opened(tab, link):
    before = tab.read("player.record.id")
    return tab.follow(link).until(f"player.record.id !== '{before}'").drawn()


def assert_fills(tab, side):
    """Waits, since the map takes its size a frame after the text above it."""
    fits = f"Math.min(width, height) >= {side} && x + width <= innerWidth && y >= 0 && y + height + 16 <= innerHeight"
    tab.until(
        f"player.panels.every(({{ map }}) => map.plot.axes()) && {SQUARES}.every(({{ x, y, width, height }}) => {fits})"
    )


def test_the_map_is_large_and_in_view_on_a_projector(revisit):
    tab = revisit("?algorithm=cabc-tabu").drawn()
    tab.finding.evaluate("(node) => node.append(document.createElement('br'), 'A second line.')")
    assert_fills(tab, 520)
    tab.page.set_viewport_size({"width": 1920, "height": 1080})
    assert_fills(tab, 820)
    tab.page.set_viewport_size(PROJECTOR)
    for link, side in {"?algorithm=acor&present=1": 600, "?dim=10": 420, "compare?mode=race": 380}.items():
        assert_fills(opened(tab, link), side)
    for key, lesson in all_lessons()[0].items():
        if "player" in lesson.show:
            assert_fills(opened(tab, f"learn?lesson={key}"), 400)
            assert_fills(opened(tab, f"learn?lesson={key}&guess=1"), 400)


def test_vabc_fails_while_the_optimum_is_held_off_the_diagonal(revisit):
    tab = revisit("?algorithm=vabc&function=sphere").drawn()
    handle, mouse = tab.button("Drag the optimum"), tab.page.mouse
    (square,) = tab.read(SQUARES)
    x, y, tenth = square["x"] + square["width"] / 2, square["y"] + square["height"] / 2, square["width"] / 10
    handle.hover()
    mouse.down()
    mouse.move(x + 2 * tenth, y - 2 * tenth + 5, steps=3)
    tab.until(f"{OPTIMUM}[0] > 39 && {OPTIMUM}[0] === {OPTIMUM}[1]")  # it snapped
    on_diagonal = tab.read(ERROR)
    mouse.move(x + 2 * tenth, y + 2 * tenth, steps=3)
    tab.until(f"{OPTIMUM}[1] < -39")
    held, optimum = tab.read(ERROR), tab.read(OPTIMUM)
    assert held > on_diagonal + 5
    assert optimum == pytest.approx([40, -40], abs=1)
    assert tab.read(SQUARES) == [square] and "shift" not in tab.page.url
    mouse.up()
    tab.page.wait_for_function("location.search.includes('shift=')")
    assert [float(each) for each in parse_qs(urlparse(tab.page.url).query)["shift"][0].split(",")] == optimum
    assert tab.read(ERROR) == held
    handle.press("ArrowLeft")
    tab.until(f"Math.abs({OPTIMUM}[0] - {optimum[0] - 4}) < 0.01")
    handle.hover()
    mouse.down()
    mouse.move(x + 7 * tenth, y, steps=2)
    mouse.up()
    tab.until(f"{OPTIMUM}[0] > 98 && {OPTIMUM}[0] <= 100")
    expect(tab.page.get_by_role("alert")).to_have_count(0)


def test_no_label_covers_another_or_a_mark(revisit):
    tab = revisit("?algorithm=pso&at=205").drawn()
    labels = """await (async () => {
        const found = [];
        for (let position = 200; position < player.lead.length; position += position < 215 ? 1 : 131) {
            player.pauseAt(position);
            do await new Promise(requestAnimationFrame);
            while (player.request || player.loader.busy);
            const { pens } = player.panels[0].map;
            found.push(pens.map(({ labels, reserved }) => [labels, reserved]));
        }
        return found;
    })()"""

    def apart(one, other):
        sides = (("left", "width"), ("top", "height"))
        return any(a[at] + a[size] <= b[at] for a, b in ((one, other), (other, one)) for at, size in sides)

    moves = tab.read(labels)
    assert len(moves[5][0][0]) >= 6  # at 205, none is left out
    for pens in moves:
        assert any(labels for labels, _ in pens)
        for labels, marks in pens:
            assert all(apart(label, other) for label in labels for other in labels + marks if other is not label)


def test_a_shrinking_swarm_stays_spread_out_in_the_magnifier(revisit):
    tab = revisit("?algorithm=acor&function=sphere").drawn()
    for place in ("2500", "6000", "10000"):
        tab.page.get_by_role("slider", name="Position in the run").fill(place)
        left, width, xs = tab.read(
            "(({ map: { magnifier: { axes } }, state }) => "
            "[axes.left, axes.width, state.agents.map(([x]) => axes.x(x))])(player.panels[0])"
        )
        inside = [x for x in xs if left <= x <= left + width]
        assert len(inside) > len(xs) / 2 and max(inside) - min(inside) > 20
        assert tab.read("player.panels[0].map.plot.axes().window") == pytest.approx([-100, 100] * 2)
