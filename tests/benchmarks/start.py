"""From the command to the first picture, beside a bare Streamlit page with one Plotly chart."""

import contextlib
import statistics
import time
from pathlib import Path

from tests.benchmarks.timing import empty_store
from tests.harness import PLAYER, PROJECTOR, SCRIPTS, Server, chromium

ROUNDS = 7
BARE_PAGE = """import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Scatter(x=[1, 2, 3], y=[2, 1, 3])))
"""
# The bare page gets the settings of ours that save time.
BARE_COMMAND = [
    *(SCRIPTS / "streamlit", "run", "bare.py", "--server.headless=true", "--server.address=127.0.0.1"),
    *("--server.fileWatcherType=none", "--browser.gatherUsageStats=false", "--runner.magicEnabled=false"),
    *("--runner.postScriptGC=false", "--server.port"),
]
BARE_IS_DRAWN = "document.querySelector('.js-line') && document.querySelector('.xtick text')"
# The contours are on one canvas and the agents on another. Both are copied, and read once the clock has stopped.
OURS_IS_DRAWN = f"""{PLAYER}?.framesDrawn > 0 && {PLAYER}.panels[0].map.shown.length > 0
    && document.querySelectorAll('.sl-map .sl-tick').length > 4
    && (window.layers = [...document.querySelectorAll('.sl-map > canvas')].map((each) => createImageBitmap(each)))"""
LAYERS_WITH_INK = """async () => (await Promise.all(window.layers)).filter((layer) => {
    const context = new OffscreenCanvas(layer.width, layer.height).getContext('2d');
    context.drawImage(layer, 0, 0);
    return context.getImageData(0, 0, layer.width, layer.height).data.some(Boolean);
}).length"""
AFTER_PAINTING = "new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))"


def until_drawn(browser, bare=False, first_time=False):
    """Seconds for a new server, and a tab with an empty cache that opens as soon as the server listens."""
    with empty_store() as folder, browser.new_context(viewport=PROJECTOR) as context:
        Path(folder, "bare.py").write_text(BARE_PAGE)
        page, environment = context.new_page(), {"NUMBA_CACHE_DIR": folder} if first_time else {}
        start = time.perf_counter()
        server = Server(folder, command=BARE_COMMAND if bare else None, environment=environment)
        with contextlib.closing(server):
            page.goto(server.url, wait_until="commit", timeout=120_000)
            page.wait_for_function(f"Boolean({BARE_IS_DRAWN if bare else OURS_IS_DRAWN})", timeout=120_000)
            page.evaluate(AFTER_PAINTING)
            taken = time.perf_counter() - start
            assert bare or page.evaluate(LAYERS_WITH_INK) == 2
            return taken


def measure():
    with chromium() as browser:
        # The sides take turns, so that both meet the same noise. The first round only fills the disk's cache.
        rounds = [(until_drawn(browser), until_drawn(browser, bare=True)) for _ in range(1 + ROUNDS)][1:]
        ours, bare = (statistics.median(side) for side in zip(*rounds, strict=True))
        ratios = [one / other for one, other in rounds]
        yield "Start to first picture", f"{ours:.2f} s"
        yield "The same for a bare Streamlit page with one Plotly chart", f"{bare:.2f} s"
        yield "Their ratio", f"{ours / bare:.2f} (single rounds: {min(ratios):.2f} to {max(ratios):.2f})"
        yield "Start to first picture, the very first time", f"{until_drawn(browser, first_time=True):.1f} s"
