"""The axes that the player draws, and what the mouse does to them."""

import pytest

MAP, CURVE = "player.panels[0].map.plot.axes().window", "player.layout.curves.convergence.axes().window"


def test_a_drag_zooms_or_pans_and_a_double_click_resets(revisit):
    tab = revisit("?at=300").drawn()
    landscape, curve = (tab.page.locator(f"{name} .sl-plot-area") for name in (".sl-map", ".sl-convergence"))
    heights = tab.read(CURVE)[2:]
    tab.drag(curve, (0.2, 0.5), (0.6, 0.51))  # a thin box zooms one axis
    assert tab.read(CURVE) == pytest.approx([600, 1800, *heights], rel=0.02)
    tab.drag(landscape, (0.6, 0.6), (0.85, 0.7))  # the map keeps its shape
    assert tab.read(MAP) == pytest.approx([1.02, 3.58, -3.58, -1.02], abs=0.03)
    tab.drag(landscape, (0.75, 1.02), (0.25, 1.02))
    assert tab.read("player.settings.zoom") == pytest.approx([2.3, 4.86, -3.58, -1.02], abs=0.03)
    label = tab.page.locator(".sl-map .sl-tick").get_by_text("3", exact=True)
    middle = "(label) => parseFloat(label.style.left)"
    assert label.evaluate(middle) == pytest.approx(tab.read("player.panels[0].map.plot.axes().x(3)"), abs=0.1)
    curve.dblclick()
    assert tab.read(CURVE) == [0, 3000, *heights]
    landscape.dblclick(position={"x": 40, "y": 40})
    assert tab.read(MAP) == pytest.approx([-5.12, 5.12] * 2)
