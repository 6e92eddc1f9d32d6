import re
import runpy

import numpy as np
from playwright.sync_api import expect

from swarmcore.identify.model import Curve, Wiener
from swarmcore.identify.simulation import fit_percent

HELD_OUT_PLACE = """() => {
    const label = [...document.querySelectorAll(".annotation-text")].find((each) => /held out/.test(each.textContent));
    const plot = label?.closest(".js-plotly-plot").querySelector(".nsewdrag");
    return plot && (label.getBoundingClientRect().bottom <= plot.getBoundingClientRect().top + 1 ? "above" : "inside");
}"""
OUTPUT = r"output <b>$\pso_%"


def test_an_upload_is_fitted_unasked_and_its_python_reproduces_it(visit, tmp_path):
    x, noise = np.random.default_rng(1).standard_normal((2, 300))
    y = Wiener((-0.7,), (0.5,), 3, Curve("tanh"), 0.0, 50.0).simulate(x) + 0.01 * noise
    rows = [f"{3 + each},{other}" for each, other in zip(x, y, strict=True)]
    tab = visit("identify?source=file")
    page = tab.page
    page.wait_for_url(re.compile("source=file&"))  # the page has finished opening
    tab.upload("Your record", "plant.csv", "\n".join([f"flow,{OUTPUT}", *rows]).encode())
    tab.finished()
    assert page.wait_for_function(HELD_OUT_PLACE).json_value() == "above"
    expect(page.locator(".st-key-equations .katex-html").last).to_contain_text(OUTPUT)
    expect(page.locator(".gtitle").first).to_have_text("The learnt g over the data")
    box = page.locator(".sl-chart").last.bounding_box()
    assert box["y"] + box["height"] <= page.viewport_size["height"]
    simulate = runpy.run_path(str(tab.download(tab.button("The model, as Python"), tmp_path)))["simulate"]
    assert fit_percent(y[240:], simulate(3 + x)[240:]) > 95

    tab.choose("Orders, delay and g")
    expect(page.get_by_text("Chosen: 3.")).to_be_visible()
    tab.type("Delay d", "20")
    expect(page.get_by_role("alert").filter(has_text="delay")).to_be_visible()

    rows[40] = "0.5,"
    tab.upload("Your record", "gap.csv", "\n".join(["Input,Output", *rows]).encode())
    expect(page.get_by_role("alert").filter(has_text=re.compile("[Rr]ow 42")).first).to_be_visible()
