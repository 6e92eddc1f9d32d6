"""Takes the manual's pictures of Explore, one still and one moving: `python -m assets.write_explore`."""

import contextlib
import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.visit import Visit
from tests.harness import PROJECTOR, Server, chromium

ASSETS = Path(__file__).parent
# What one step is, how many are taken, and the milliseconds for which each is shown.
SCENES = [("Move", 4, 1400), ("Iteration", 68, 110)]


def screenshot(tab):
    tab.read("null")  # Waits until the picture is up to date.
    return Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")


def save_gif(frames, durations, path):
    """All frames share one palette, so that the parts that stand still are stored once."""
    palette = frames[0].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


with tempfile.TemporaryDirectory() as folder, contextlib.closing(Server(folder)) as server, chromium() as browser:
    page = browser.new_page(viewport=PROJECTOR)
    page.set_default_timeout(120_000)
    tab = Visit(page, f"{server.url}?algorithm=pso&at=205").drawn()
    page.wait_for_timeout(20_000)  # The sliders' curves come last.
    screenshot(tab).save(ASSETS / "explore.png")
    frames, durations = [], []
    for unit, steps, milliseconds in SCENES:
        page.keyboard.press(unit[0].lower())
        for _ in range(steps):
            frames.append(screenshot(tab))
            durations.append(milliseconds)
            page.keyboard.press("ArrowRight")
    save_gif(frames, durations, ASSETS / "explore.gif")
